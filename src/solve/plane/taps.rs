//! Closing branches on the existing network. A link taps a line at 90° or at a vertex (Althaus, Rauterberg and Ziegler,
//! 2020). Where taps have a price, several branches can share one, in a [hub](super::hubs).

use rstar::AABB;

use super::branch::{Branch, DEGENERATE, Shape};
use super::close::Candidate;
use super::extent::Extent;
use super::sites::Sites;
use crate::Point;
use crate::ground::{Existing, Tap, foot};
use crate::network::geometry::Vec2;
use crate::solve::concatenation::{Hyperedge, Vertices};
use crate::solve::cones::SLACK;

/// A full component that may tap the network. It then has the network for its last vertex, and its shape lists the
/// subtrees that end at the tap.
#[derive(Debug, Clone)]
pub(super) struct Piece {
    pub hyperedge: Hyperedge,
    pub shape: Shape,
    pub tap: Option<Vec2>,
}

impl From<Candidate> for Piece {
    fn from(Candidate { hyperedge, shape }: Candidate) -> Self {
        Self { hyperedge, shape, tap: None }
    }
}

impl AsRef<Hyperedge> for Piece {
    fn as_ref(&self) -> &Hyperedge {
        &self.hyperedge
    }
}

/// The existing network beside some sites, which are scaled by a power of two. Taps keep its own coordinates.
#[derive(Clone, Copy)]
pub(super) struct Network<'a> {
    pub existing: &'a Existing,
    pub sites: &'a Sites,
    pub unit: f64,
}

impl Network<'_> {
    /// The offset from a branch's equilateral point to a place on the network.
    pub fn offset(self, branch: &Branch, at: Vec2) -> Vec2 {
        (at / self.unit - branch.origin) - branch.eq_point
    }

    /// The box in which a branch may tap it. The heuristic's end boxes are too small to reach across a gap.
    pub fn window(self, branch: &Branch) -> AABB<Point<2>> {
        let [low, high] = branch.end_box.corners();
        let margin = if self.sites.extent == Extent::All { 0.0 } else { (high - low).max() };
        let [low, high] = branch.end_box.padded(margin).corners().map(|it| (it * self.unit).into());
        AABB::from_corners(low, high)
    }

    /// The length of the open edge if it ends at this place, unless it cannot.
    pub fn edge_to(self, branch: &Branch, at: Vec2) -> Option<f64> {
        let ray = self.offset(branch, at);
        let length = ray.norm() - branch.diameter.dot(&ray.try_normalize(0.0)?);
        (branch.points_along(ray) && length > DEGENERATE * ray.norm()).then_some(length)
    }

    /// The cheapest tap for a branch on its own, and what the branch then costs.
    pub fn best_tap(self, branch: &Branch) -> Option<(Tap, f64)> {
        let (existing, window) = (self.existing, self.window(branch));
        let on_leg = |leg: [Vec2; 2]| Tap {
            at: foot(leg, branch.position() * self.unit),
            price: existing.price,
        };
        let at_ports = existing.ports_in(window).map(|at| Tap { at, price: 0.0 });
        let taps = at_ports.chain(existing.legs_in(window).map(on_leg));
        let costed = taps.filter(|tap| self.edge_to(branch, tap.at).is_some()).map(|tap| {
            (tap, self.offset(branch, tap.at).norm() + branch.surcharge + tap.price / self.unit)
        });
        costed.min_by(|a, b| a.1.total_cmp(&b.1))
    }

    /// The component in which a branch of several sites taps the network alone, if it passes the tests.
    pub fn close(self, branch: &Branch) -> Option<Piece> {
        let bottleneck = self.sites.bottleneck_to_network(&branch.sites)?;
        let (tap, cost) = branch.cone.and_then(|_| self.best_tap(branch))?;
        if cost >= (branch.best_cost + bottleneck) * (1.0 + SLACK) {
            return None;
        }
        // No other tap may be cheaper from where the last edge starts.
        let edge = self.offset(branch, tap.at).normalize() * self.edge_to(branch, tap.at)?;
        let start = tap.at - edge * self.unit;
        let margin = SLACK * cost * self.unit + self.existing.tolerance;
        (tap.cost(start) <= self.existing.cheapest(start)?.cost(start) + margin)
            .then(|| self.piece(&branch.sites, branch.shape.clone(), tap.at, cost))
    }

    pub fn piece(self, sites: &[u32], shape: Shape, tap: Vec2, cost: f64) -> Piece {
        let network = self.sites.points.len() as u32;
        let vertices: Vertices = sites.iter().copied().chain([network]).collect();
        Piece { hyperedge: Hyperedge { vertices, length: cost }, shape, tap: Some(tap) }
    }
}
