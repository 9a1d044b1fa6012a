//! How near is near enough to count as touching. Each figure is a share of the terminals' extent, or more where
//! rounding calls for it, and each lies well above the one before. All were set by judgement.

use super::{Asset, Ground, legs};
use crate::Point;
use crate::network::geometry::{distance_to_segment, extent, magnitude};

/// It lies between rounding and a proof's tolerance.
const ON_WALL: f64 = 1e-10;
const ON_BOUNDARY: f64 = 1e-9;

impl Ground {
    /// The terminals' extent, or the way from them to the existing network if that is longer.
    fn span(&self, terminals: &[Point<2>]) -> f64 {
        let points = self.existing.iter().filter_map(Asset::point).map(|at| [at; 2]);
        let all = self.existing.iter().flat_map(|asset| legs(&asset.points)).chain(points);
        let ways = all.filter_map(|leg| Some(distance_to_segment(*terminals.first()?, leg)));
        extent(terminals).max(ways.reduce(f64::min).unwrap_or(0.0))
    }

    /// For the solver, a point this near a wall is on it. `largest` is the largest coordinate on its map.
    pub(crate) fn wall_tolerance(&self, terminals: &[Point<2>], largest: f64) -> f64 {
        (ON_WALL * self.span(terminals))
            .max(8.0 * f64::EPSILON * largest.max(self.stored_magnitude))
    }

    /// For the ground truth, a link this near a boundary is on it. So is any link that the solver puts on a wall.
    pub(crate) fn boundary_tolerance(&self, terminals: &[Point<2>], largest: f64) -> f64 {
        ON_BOUNDARY * self.span(terminals)
            + 64.0 * f64::EPSILON * largest.max(self.stored_magnitude)
    }

    /// Links keep this far from a barrier. It is a power of four, so that a move of the terminals seldom changes it.
    pub(crate) fn hairbreadth(&self, terminals: &[Point<2>]) -> f64 {
        let least = 8.0 * self.boundary_tolerance(terminals, magnitude(terminals));
        libm::exp2(2.0 * (libm::log2(least) / 2.0).ceil())
    }
}
