//! The ground as a search sees it: about a local origin, and without what no good tree can reach.
//!
//! Leaving out dear ground can only make a tree cheaper. So a tree that comes near none of it is as good on the whole
//! ground, and a proof holds there too. Cheap ground is left out only if a tree of that cost cannot reach it.

use rstar::AABB;

use crate::draft::minimum_spanning_tree;
use crate::ground::{Existing, Ground, Map, RoutedTree, Vicinity, envelope, legs};
use crate::network::geometry::{Vec2, bounds, distance, extent, magnitude};
use crate::{Error, Point, Result};

/// How far the ground is kept round each edge of the straight spanning tree, in lengths of that edge. Each is tried
/// if a tree has strayed beyond the one before. They were set by judgement.
pub(super) const BREADTHS: [f64; 4] = [1.0, 4.0, 16.0, f64::INFINITY];

pub(super) struct Locale {
    origin: Vec2,
    vicinity: Vicinity,
    /// No cheap ground was left out that a tree of this cost could reach.
    affordable: f64,
    /// The ground that is kept, about the origin.
    pub ground: Ground,
    pub map: Map,
}

impl Locale {
    /// Its map has this `share` of the usual tolerance.
    pub fn new(terminals: &[Point<2>], ground: &Ground, breadth: f64, share: f64) -> Result<Self> {
        let (vicinity, affordable) = match breadth.is_finite() {
            true => near(terminals, ground, breadth),
            false => (Vicinity::whole(ground), f64::INFINITY),
        };
        let origin = origin(terminals);
        let mut local =
            vicinity.ground.mapped(|at| Ok::<_, Error>((Vec2::from(at) - origin).into()))?;
        local.stored_magnitude = ground.stored_magnitude.max(magnitude(terminals));
        let mut map = Map::snapping(share, &local, &shifted(terminals, -origin)).map_err(
            |error| match error {
                Error::Tangled { near } => Error::Tangled { near: shifted(&[near], origin)[0] },
                other => other,
            },
        )?;
        map.tolerance *= share;
        Ok(Self { origin, vicinity, affordable, ground: local, map })
    }

    pub fn is_whole(&self) -> bool {
        self.vicinity.is_whole()
    }

    /// Whether what was left out has no bearing on a tree of this cost. Its segments are about the local origin.
    pub fn suffices_for(
        &self,
        mut segments: impl Iterator<Item = [Point<2>; 2]>,
        cost: f64,
    ) -> bool {
        let is_covered = |ends: [Point<2>; 2]| {
            self.vicinity.covers(envelope(&shifted(&ends, self.origin), 64.0 * self.map.tolerance))
        };
        self.is_whole() || (cost <= self.affordable && segments.all(is_covered))
    }

    pub fn suffices_for_tree(&self, tree: &RoutedTree, cost: f64) -> bool {
        let paths: Vec<_> = tree.paths().map(|path| self.local(&path)).collect();
        self.suffices_for(paths.iter().flat_map(|path| legs(path)), cost)
    }

    pub fn local(&self, points: &[Point<2>]) -> Vec<Point<2>> {
        shifted(points, -self.origin)
    }

    pub fn local_tree(&self, tree: &RoutedTree) -> Result<RoutedTree> {
        shifted_tree(tree, &self.local(tree.tree().terminals()), -self.origin)
    }

    /// A tree that was found here, in the coordinates of its `terminals`.
    pub fn restored(&self, tree: &RoutedTree, terminals: &[Point<2>]) -> Result<RoutedTree> {
        shifted_tree(tree, terminals, self.origin)
    }
}

fn near(terminals: &[Point<2>], ground: &Ground, breadth: f64) -> (Vicinity, f64) {
    let existing = Existing::of(ground, terminals);
    let taps =
        existing.iter().flat_map(|it| terminals.iter().filter_map(|&at| it.cheapest(at.into())));
    let terminals = &Vec::from_iter(terminals.iter().copied().chain(taps.map(|tap| tap.at.into())));
    let edges =
        minimum_spanning_tree(terminals).into_iter().map(|ends| ends.map(|end| terminals[end]));
    let (mut windows, mut length): (Vec<_>, f64) = (vec![AABB::from_point(terminals[0])], 0.0);
    for ends in edges {
        windows.push(envelope(&ends, breadth * distance(ends[0], ends[1])));
        length += distance(ends[0], ends[1]);
    }
    let has_cheap_ground =
        !ground.corridors.is_empty() || ground.obstacles.iter().any(|it| it.weight < 1.0);
    let affordable = if has_cheap_ground { 2.0 * breadth * length } else { f64::INFINITY };
    if has_cheap_ground {
        windows.extend(Vicinity::cheap_ground(ground, envelope(terminals, 0.0), affordable));
    }
    (Vicinity::new(ground, windows), affordable)
}

/// A round point near the terminals, so that taking it from a coordinate there is exact. It is zero if that is near.
fn origin(terminals: &[Point<2>]) -> Vec2 {
    let step = libm::exp2(libm::log2(8.0 * extent(terminals)).ceil());
    let [low, high] = bounds(terminals).map(Vec2::from);
    let rounded = ((low + high) / 2.0 / step).map(|it| it.round() * step + 0.0);
    if rounded.sum().is_finite() { rounded } else { Vec2::zeros() }
}

fn shifted(points: &[Point<2>], by: Vec2) -> Vec<Point<2>> {
    points.iter().map(|&point| (Vec2::from(point) + by).into()).collect()
}

fn shifted_tree(tree: &RoutedTree, terminals: &[Point<2>], by: Vec2) -> Result<RoutedTree> {
    let nodes = tree.tree().with_positions(terminals, &shifted(tree.tree().steiner(), by))?;
    RoutedTree::new(nodes, tree.routes().iter().map(|route| shifted(route, by)).collect())
}
