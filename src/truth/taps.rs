//! Where a tree meets the existing network, told from that network's own lines and points.

use rstar::RTree;
use rstar::primitives::Line;

use crate::ground::{Asset, Ground, legs};
use crate::network::geometry::{Vec2, between, magnitude};
use crate::{Point, Tree};

pub(crate) struct Contacts {
    legs: RTree<Line<Point<2>>>,
    points: RTree<Point<2>>,
    tolerance: f64,
    is_priced: bool,
}

impl Contacts {
    pub fn new(tree: &Tree<2>, ground: &Ground) -> Self {
        let lines = ground.existing.iter().flat_map(|asset| legs(&asset.points));
        Self {
            legs: RTree::bulk_load(lines.map(|[from, to]| Line::new(from, to)).collect()),
            points: RTree::bulk_load(ground.existing.iter().filter_map(Asset::point).collect()),
            // What the solver just takes to be on the network must pass.
            tolerance: 2.0 * ground.boundary_tolerance(tree.terminals(), magnitude(tree.nodes())),
            is_priced: ground.junction_cost > 0.0,
        }
    }

    #[cfg(feature = "report")]
    pub fn is_on_network(&self, at: Point<2>) -> bool {
        self.is_at_point(at) || self.legs_at(at).next().is_some()
    }

    fn is_at_point(&self, at: Point<2>) -> bool {
        self.points.locate_within_distance(at, self.tolerance.powi(2)).next().is_some()
    }

    fn legs_at(&self, at: Point<2>) -> impl Iterator<Item = &Line<Point<2>>> {
        self.legs.locate_within_distance(at, self.tolerance.powi(2))
    }

    /// The most that a unit step along a line would gain, for a tap with these pulls on it. Links that share a tap
    /// with a price must go together, and leaving a site would cost that price.
    pub fn gain_of_sliding(&self, at: Point<2>, pulls: &[Vec2], is_terminal: bool) -> f64 {
        let ends = self.legs_at(at).flat_map(|leg| [[leg.from, leg.to], [leg.to, leg.from]]);
        let ways = ends.filter(|[_, to]| between(at, *to).norm() > self.tolerance);
        let gain = |[from, to]: [Point<2>; 2]| {
            let gains = pulls.iter().map(|pull| pull.dot(&between(from, to).normalize()));
            if self.is_priced { gains.sum() } else { gains.fold(0.0, f64::max) }
        };
        let is_held = self.is_priced && (is_terminal || self.is_at_point(at));
        if is_held { 0.0 } else { ways.map(gain).fold(0.0, f64::max) }
    }

    /// One node of each place that pays the junction cost: where links meet or tap a line, away from a site.
    pub fn paid_junctions(&self, tree: &Tree<2>) -> Vec<usize> {
        let mut places = tree.junction_places();
        places.retain(|&node| {
            !(tree.topology().is_tap(node) && self.is_at_point(tree.nodes()[node]))
        });
        places
    }
}
