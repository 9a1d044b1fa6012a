//! The cheapest way to put each point of a structure at one of a few places, by dynamic programming from the leaves
//! (as Amini, Weymouth and Jain, 1990, do for a curve). Staying is always among them, so the cost never rises.

use super::{Field, Spot};
use crate::ground::terrain::Structure;
use crate::network::geometry::Vec2;

/// A place must be cheaper by this share to count, so that rounding moves nothing.
const ROUNDING: f64 = 1e-14;

/// The places of each point, and what it costs to be at each. The first is where it is.
pub(super) struct Trellis<'a> {
    field: &'a Field,
    starts: Vec<usize>,
    spots: Vec<Spot>,
    costs: Vec<f64>,
}

impl<'a> Trellis<'a> {
    pub fn new(field: &'a Field) -> Self {
        Self { field, starts: vec![0], spots: Vec::new(), costs: Vec::new() }
    }

    /// Lists the places of the next point.
    pub fn add(&mut self, at: Vec2, others: impl IntoIterator<Item = Vec2>, is_tap: bool) {
        let existing = self.field.existing.as_ref().filter(|_| is_tap);
        for place in [at].into_iter().chain(others.into_iter().filter(|&it| it != at)) {
            self.spots.push(self.field.spot(place));
            self.costs.push(existing.map_or(0.0, |it| it.price_at(place)));
        }
        self.starts.push(self.spots.len());
    }

    /// Moves the points to their cheapest places.
    pub fn choose(self, Structure { points, segments, .. }: &mut Structure) {
        let Self { field, starts, spots, mut costs } = self;
        let places = |point: usize| starts[point]..starts[point + 1];
        // For each segment from the last, and each place of its parent, the best place of its child.
        let mut picks = Vec::with_capacity(spots.len());
        for &[parent, child] in segments.iter().rev() {
            // Below a point that cannot move, nothing needs to be compared with what lies above.
            if places(child).len() == 1 {
                costs[starts[child]] = 0.0;
            }
            let is_settled = places(parent).len() == 1 && places(child).len() == 1;
            for from in places(parent) {
                let mut best = (f64::INFINITY, starts[child]);
                for to in places(child).filter(|&to| !is_settled && costs[to].is_finite()) {
                    let cost = costs[to] + field.cost_between(&spots[from], &spots[to]);
                    best = if cost < best.0 * (1.0 - ROUNDING) { (cost, to) } else { best };
                }
                costs[from] += if is_settled { 0.0 } else { best.0 };
                picks.push(best.1);
            }
        }
        let mut chosen = starts.clone();
        for &[parent, child] in segments.iter() {
            let first = picks.len() - places(parent).len();
            chosen[child] = picks[first + chosen[parent] - starts[parent]];
            picks.truncate(first);
            points[child] = spots[chosen[child]].at.into();
        }
    }
}
