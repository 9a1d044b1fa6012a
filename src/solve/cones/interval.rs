//! The directions that are still possible for an edge, and this project's own algebra for narrowing them.
//!
//! A direction is (1, τ)/√(1 + τ²) in some frame. Times √(1 + τ²), every length in a branch is linear
//! in τ; times 1 + τ², every squared distance is quadratic. So each test is solved in closed form.

use std::ops::{Add, Mul, Sub};

/// A test prunes only if it fails by this fraction, which is far above rounding, so no component is lost to
/// that.
pub(crate) const SLACK: f64 = 1e-9;

/// c₀ + c₁τ.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Linear(pub f64, pub f64);

/// c₀ + c₁τ + c₂τ².
#[derive(Debug, Clone, Copy)]
pub(crate) struct Quadratic(f64, f64, f64);

/// A range of τ.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Interval {
    pub low: f64,
    pub high: f64,
}

impl Linear {
    pub fn at(self, tau: f64) -> f64 {
        self.0 + self.1 * tau
    }
}

impl Quadratic {
    /// A squared length that does not depend on the direction.
    pub fn constant(squared: f64) -> Self {
        Self(squared, 0.0, squared)
    }

    fn at(self, tau: f64) -> f64 {
        self.0 + tau * (self.1 + tau * self.2)
    }

    /// The nearest τ above `from` at which the form is not positive. It must be positive at `from`.
    fn positive_until(self, from: f64) -> f64 {
        let (value, slope) = (self.at(from), self.1 + 2.0 * self.2 * from);
        let denominator = (slope * slope - 4.0 * self.2 * value).sqrt() - slope;
        if denominator > 0.0 { from + 2.0 * value / denominator } else { f64::INFINITY }
    }

    fn mirrored(self) -> Self {
        Self(self.0, -self.1, self.2)
    }
}

impl Interval {
    /// A form that is at least the given length throughout: √(1 + τ²) is convex, so its chord will do.
    pub fn at_least(self, length: f64) -> Linear {
        let [low, high] = [self.low, self.high].map(|tau| (1.0 + tau * tau).sqrt());
        let slope = (self.low + self.high) / (low + high);
        Linear(low - slope * self.low, slope) * length
    }

    /// Keeps the part where `form` is not negative. `None` if there is none.
    pub fn keep(&mut self, form: Linear) -> Option<()> {
        match (form.at(self.low) >= 0.0, form.at(self.high) >= 0.0) {
            (true, true) => {}
            (true, false) => self.high = (-form.0 / form.1).max(self.low),
            (false, true) => self.low = (-form.0 / form.1).min(self.high),
            (false, false) => return None,
        }
        Some(())
    }

    /// Trims from both ends the part where all `forms` are positive. A hole in the middle stays, which
    /// errs toward keeping. `None` if nothing is left.
    pub fn exclude<const N: usize>(&mut self, forms: [Quadratic; N]) -> Option<()> {
        let advance = |forms: [Quadratic; N], from: f64| {
            if forms.iter().all(|form| form.at(from) > 0.0) {
                forms.iter().map(|form| form.positive_until(from)).fold(f64::INFINITY, f64::min)
            } else {
                from
            }
        };
        self.low = advance(forms, self.low);
        self.high = -advance(forms.map(Quadratic::mirrored), -self.high);
        (self.low <= self.high).then_some(())
    }

    /// Trims both ends by bisection, for a test that has no closed form. `is_pruned` must hold for all of a range or
    /// say no. `None` if nothing is left.
    pub fn trimmed(self, halvings: u32, is_pruned: &impl Fn(Self) -> bool) -> Option<Self> {
        let low = first_kept([self.low, self.high], halvings, is_pruned)?;
        let high = first_kept([self.high, low], halvings, is_pruned)?;
        Some(Self { low, high })
    }
}

/// The first value that the test cannot prune, going from one end of a range toward the other.
fn first_kept(ends: [f64; 2], halvings: u32, is_pruned: &impl Fn(Interval) -> bool) -> Option<f64> {
    if !is_pruned(Interval { low: ends[0], high: ends[0] }) {
        return Some(ends[0]);
    }
    let mut open = vec![(ends, 0)];
    while let Some(([from, to], depth)) = open.pop() {
        if !is_pruned(Interval { low: from.min(to), high: from.max(to) }) {
            if depth == halvings {
                return Some(from);
            }
            let middle = from.midpoint(to);
            open.extend([([middle, to], depth + 1), ([from, middle], depth + 1)]);
        }
    }
    None
}

impl Add<f64> for Linear {
    type Output = Self;

    fn add(self, constant: f64) -> Self {
        Self(self.0 + constant, self.1)
    }
}

impl Sub for Linear {
    type Output = Self;

    fn sub(self, other: Self) -> Self {
        Self(self.0 - other.0, self.1 - other.1)
    }
}

impl Mul<f64> for Linear {
    type Output = Self;

    fn mul(self, factor: f64) -> Self {
        Self(self.0 * factor, self.1 * factor)
    }
}

impl Mul for Linear {
    type Output = Quadratic;

    fn mul(self, other: Self) -> Quadratic {
        Quadratic(self.0 * other.0, self.0 * other.1 + self.1 * other.0, self.1 * other.1)
    }
}

impl Sub for Quadratic {
    type Output = Self;

    fn sub(self, other: Self) -> Self {
        Self(self.0 - other.0, self.1 - other.1, self.2 - other.2)
    }
}
