//! Melzak's construction is linear over the complex numbers. So a component's length is the modulus of a linear form in
//! its sites, and each of the Steiner conditions is the sign of a product of two such forms.

use smallvec::{SmallVec, smallvec};

use crate::network::geometry::Vec2;

/// A position, a shift or a coefficient.
pub(super) type Complex = nalgebra::Complex<f64>;

/// A shift for some of the sites, in the order of their numbers.
pub(super) type Shifts = SmallVec<[(u32, Complex); 6]>;

pub(super) fn complex(vector: Vec2) -> Complex {
    Complex::new(vector.x, vector.y)
}

pub(super) fn modulus(number: Complex) -> f64 {
    number.norm_sqr().sqrt()
}

/// The number of modulus 1 in the same direction, or 0.
pub(super) fn unit(number: Complex) -> Complex {
    number / modulus(number).max(f64::MIN_POSITIVE)
}

pub(super) fn dot(a: Complex, b: Complex) -> f64 {
    a.re * b.re + a.im * b.im
}

/// A linear function of the sites' shifts.
#[derive(Debug, Clone, Default)]
pub(super) struct Form {
    /// Its value where nothing has moved.
    pub value: Complex,
    pub terms: Shifts,
}

impl Form {
    pub fn of_site(site: u32, position: Complex) -> Self {
        Self { value: position, terms: smallvec![(site, Complex::ONE)] }
    }

    pub fn times(&self, factor: Complex) -> Self {
        let terms = self.terms.iter().map(|&(site, term)| (site, term * factor)).collect();
        Self { value: self.value * factor, terms }
    }

    pub fn plus(&self, factor: Complex, other: &Self) -> Self {
        let scaled = other.times(factor);
        Self { value: self.value + scaled.value, terms: summed([&self.terms, &scaled.terms]) }
    }

    pub fn coefficient(&self, site: u32) -> Complex {
        at(&self.terms, site)
    }

    pub fn change(&self, shifts: &Shifts) -> Complex {
        self.terms.iter().map(|&(site, term)| term * at(shifts, site)).sum()
    }

    /// The most that it changes when every site moves by 1.
    pub fn spread(&self) -> f64 {
        total(&self.terms)
    }
}

fn at(shifts: &Shifts, site: u32) -> Complex {
    shifts.binary_search_by_key(&site, |it| it.0).map_or(Complex::ZERO, |place| shifts[place].1)
}

pub(super) fn total(shifts: &Shifts) -> f64 {
    shifts.iter().map(|it| modulus(it.1)).sum()
}

pub(super) fn summed<'a>(parts: impl IntoIterator<Item = &'a Shifts>) -> Shifts {
    let mut all: Shifts = parts.into_iter().flatten().copied().collect();
    all.sort_by_key(|it| it.0);
    all.dedup_by(|later, first| {
        first.1 += if later.0 == first.0 { later.1 } else { Complex::ZERO };
        later.0 == first.0
    });
    all
}

/// The move in which each site goes 1 against its part of a gradient.
pub(super) fn steepest_descent(gradient: &Shifts) -> Shifts {
    let negligible = 1e-12 * total(gradient);
    let matters = gradient.iter().filter(|it| modulus(it.1) > negligible);
    matters.map(|&(site, slope)| (site, -unit(slope))).collect()
}

/// The least t ≥ 0 at which `value` − `slope`·t − `bend`·t² falls below 0.
pub(super) fn first_root(value: f64, slope: f64, bend: f64) -> f64 {
    let value = value.max(0.0);
    let denominator = slope + (slope * slope + 4.0 * bend * value).sqrt();
    match denominator > 0.0 {
        true => 2.0 * value / denominator,
        false if bend > 0.0 => -slope / bend,
        false => f64::INFINITY,
    }
}

/// The condition that two forms are at most 90° apart.
#[derive(Debug, Clone)]
pub(super) struct Condition {
    forms: [Form; 2],
    /// It holds where this is not negative.
    pub value: f64,
    pub gradient: Shifts,
}

impl Condition {
    pub fn new(a: Form, b: Form) -> Self {
        let pulls = [(&a, b.value), (&b, a.value)].map(|(form, other)| {
            form.terms.iter().map(|&(site, term)| (site, term.conj() * other)).collect()
        });
        Self { value: dot(a.value, b.value), gradient: summed(&pulls), forms: [a, b] }
    }

    /// While all sites move by less than this, it neither starts nor ceases to hold.
    pub fn steady_radius(&self) -> f64 {
        let [a, b] = &self.forms;
        first_root(self.value.abs(), total(&self.gradient), a.spread() * b.spread())
    }

    /// How many times these shifts it takes to break it.
    pub fn end_along(&self, shifts: &Shifts) -> f64 {
        let [a, b] = &self.forms;
        let [da, db] = [a, b].map(|form| form.change(shifts));
        first_root(self.value, -dot(da, b.value) - dot(a.value, db), -dot(da, db))
    }

    pub fn for_site(&self, site: u32) -> Fence {
        let [a, b] = self.forms.each_ref().map(|form| form.coefficient(site));
        Fence { value: self.value, gradient: at(&self.gradient, site), curvature: dot(a, b) }
    }
}

/// A condition on the shift δ of one site: `value` + `gradient`·δ + `curvature`·|δ|² ≥ 0. Its border is a circle or a line.
#[derive(Debug, Clone, Copy)]
pub(super) struct Fence {
    pub value: f64,
    pub gradient: Complex,
    pub curvature: f64,
}

impl Fence {
    pub fn at(&self, shift: Complex) -> f64 {
        self.value + dot(self.gradient, shift) + self.curvature * shift.norm_sqr()
    }

    /// Whether it may hold somewhere in a disc.
    pub fn admits(&self, centre: Complex, radius: f64) -> bool {
        let slope = modulus(self.gradient + centre * (2.0 * self.curvature));
        self.at(centre) + radius * (slope + radius * self.curvature.max(0.0)) >= 0.0
    }

    /// The distance to its border, and the direction.
    pub fn nearest_end(&self) -> (f64, Complex) {
        let slope = modulus(self.gradient);
        let direction = if slope > 0.0 { -self.gradient / slope } else { Complex::ONE };
        (first_root(self.value, slope, -self.curvature), direction)
    }
}
