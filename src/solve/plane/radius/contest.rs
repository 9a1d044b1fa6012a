//! Where one rival overtakes the design as one site moves, by branch and bound over squares of shifts.
//!
//! Each side's length is a constant plus the site's distances from one to three foci. Both are convex, so the
//! rival's tangent plane less the design's length is a concave lower bound, whose least value is at a corner.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use smallvec::SmallVec;

use super::form::{Complex, Fence, dot, modulus, unit};

/// A radius is within this share of the nearest shift at which a rival wins.
pub(super) const PRECISION: f64 = 1e-3;
/// After this many squares, the distance of the nearest open one stands. It was set by judgement, at ten times
/// what a plain contest takes.
const MOST_SQUARES: usize = 20_000;
const CORNERS: [Complex; 4] = [
    Complex::new(1.0, 1.0),
    Complex::new(1.0, -1.0),
    Complex::new(-1.0, 1.0),
    Complex::new(-1.0, -1.0),
];

pub(super) struct Contest {
    design: SmallVec<[Complex; 3]>,
    rival: SmallVec<[Complex; 2]>,
    /// Outside any of these, the rival is not the shortest tree.
    fences: SmallVec<[Fence; 8]>,
    tolerance: f64,
}

impl Contest {
    pub fn new(design: &[Complex], rival: &[Complex], fences: &[Fence], tolerance: f64) -> Self {
        let (mut design, mut rival) = (SmallVec::from(design), SmallVec::from(rival));
        // A focus that both have would only weaken the bound.
        rival.retain(|focus: &mut Complex| {
            let shared = design.iter().position(|it| modulus(it - *focus) < tolerance / 64.0);
            shared.map(|place| design.remove(place)).is_none()
        });
        Self { design, rival, fences: fences.into(), tolerance }
    }

    /// How much longer the rival's components at the site are than the design's.
    pub fn excess(&self, shift: Complex) -> f64 {
        length(&self.rival, shift) - length(&self.design, shift)
    }

    /// A lower bound on the excess in a square.
    pub fn least_excess(&self, centre: Complex, half_side: f64) -> f64 {
        let slope: Complex = self.rival.iter().map(|focus| unit(centre - focus)).sum();
        let below = |corner: Complex| dot(slope, corner) - length(&self.design, centre + corner);
        let least =
            CORNERS.map(|it| below(it * half_side)).into_iter().fold(f64::INFINITY, f64::min);
        length(&self.rival, centre) + least
    }

    /// Whether it may win within `limit`, if the rest of its tree is longer by `handicap`.
    pub fn may_win(&self, handicap: f64, limit: f64) -> bool {
        let is_inside = |shift: Complex| self.fences.iter().all(|fence| fence.at(shift) >= 0.0);
        self.search(handicap, limit, &mut |shift| is_inside(shift).then_some(0.0)) < limit
    }

    /// The distance, at most `limit`, within which the rival does not win. `confirm` sees each shift at which it
    /// seems to, and may answer with a lower limit.
    pub fn search(
        &self,
        handicap: f64,
        mut limit: f64,
        confirm: &mut dyn FnMut(Complex) -> Option<f64>,
    ) -> f64 {
        let mut squares = vec![(Complex::ZERO, limit)];
        // Distances are not negative, so their bits sort as they do.
        let mut waiting = BinaryHeap::from([Reverse((0_u64, 0_usize))]);
        while let Some(Reverse((bits, index))) = waiting.pop() {
            let (distance, (centre, half_side)) = (f64::from_bits(bits), squares[index]);
            if distance >= limit || squares.len() > MOST_SQUARES {
                return distance.min(limit);
            }
            let radius = half_side * std::f64::consts::SQRT_2;
            if !self.fences.iter().all(|fence| fence.admits(centre, radius))
                || handicap + self.least_excess(centre, half_side) >= -2.0 * self.tolerance
            {
                continue;
            }
            if handicap + self.excess(centre) < -self.tolerance {
                limit = confirm(centre).map_or(limit, |lower| lower.min(limit));
            }
            for corner in CORNERS {
                let (centre, half_side) = (centre + corner * (half_side / 2.0), half_side / 2.0);
                let [x, y] = [centre.re, centre.im].map(|it| (it.abs() - half_side).max(0.0));
                waiting.push(Reverse((modulus(Complex::new(x, y)).to_bits(), squares.len())));
                squares.push((centre, half_side));
            }
        }
        limit
    }
}

fn length(foci: &[Complex], shift: Complex) -> f64 {
    foci.iter().map(|focus| modulus(shift - focus)).sum()
}
