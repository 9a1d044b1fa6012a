//! A move of the terminals, a change of the ground, or both.

use std::sync::Arc;

use super::{Ground, Map, RoutedTree, SOLID, Structure, Vicinity, envelope};
use crate::network::geometry::{Vec2, distance, extent};
use crate::{Error, Point, Result};

// These constants were set by judgement.
/// The map is built at this fraction of the change, not at 0, so that it has the walls of an obstacle that starts
/// at the same weight as its surroundings.
const JUST_AFTER: f64 = 1e-6;
/// Two polygons are the same if no corner is further off than this share of the terminals' extent.
const SAME_CORNER: f64 = 1e-8;
/// The map holds the ground within this many extents of the tree, which is further than any margin is followed.
const MAPPED_REACH: f64 = 3.0;

/// A tree on its ground, and the terminals and the ground that it is wanted for.
#[derive(Debug, Clone, Copy)]
#[non_exhaustive]
pub struct Change<'a> {
    /// The tree before.
    pub tree: &'a RoutedTree,
    /// The ground that it lies on.
    pub ground: &'a Ground,
    /// The terminals after, in the tree's order.
    pub moved: &'a [Point<2>],
    /// The ground after. For a method that keeps the structure it has the same polygons, or else the tree has
    /// none and they start at weight 1.
    pub after: &'a Ground,
}

impl<'a> Change<'a> {
    /// No change at all.
    pub fn of(tree: &'a RoutedTree, ground: &'a Ground) -> Self {
        Self { tree, ground, moved: tree.tree().terminals(), after: ground }
    }

    /// Moves the terminals.
    #[must_use]
    pub fn moving_to(self, moved: &'a [Point<2>]) -> Self {
        Self { moved, ..self }
    }

    /// Replaces the ground.
    #[must_use]
    pub fn on(self, after: &'a Ground) -> Self {
        Self { after, ..self }
    }
}

/// A change as a linear homotopy in the terminals and the weights, from fraction 0 to 1, with the tree's structure.
#[derive(Clone)]
pub(crate) struct Homotopy {
    pub structure: Arc<Structure>,
    pub map: Arc<Map>,
    /// The terminals before and after.
    pub terminals: [Vec<Point<2>>; 2],
    /// The weight of each obstacle and corridor, before and after.
    pub weights: [Vec<f64>; 2],
    /// The ground near the tree, with the weights that the map has.
    pub ground: Arc<Ground>,
}

impl Homotopy {
    pub fn new(change: &Change) -> Result<Self> {
        let &Change { tree, ground, moved, after } = change;
        let terminals = tree.tree().terminals();
        tree.tree().check_move(moved)?;
        ground.check().and_then(|()| after.check())?;
        let mut start = ground.clone();
        if ground.obstacles.is_empty() && !after.obstacles.is_empty() {
            let weights = [vec![1.0; after.obstacles.len()], ground.weights()].concat();
            let Ground { obstacles, zones, openings, .. } = after.clone();
            start = Ground { obstacles, zones, openings, ..start }.with_weights(&weights);
        }
        let near = SAME_CORNER * extent(terminals);
        let corners = |ground: &Ground| ground.paths().flatten().copied().collect::<Vec<_>>();
        let (old, new) = (corners(&start), corners(after));
        let weights = [start.weights(), after.weights()];
        let are_same = weights[0].len() == weights[1].len()
            && old.len() == new.len()
            && old.iter().zip(&new).all(|(a, b)| distance(*a, *b) <= near);
        let keeps_solid =
            weights[0].iter().zip(&weights[1]).all(|(a, b)| (*a == SOLID) == (*b == SOLID));
        let keeps_exits = ground
            .fixed_exits()
            .keys()
            .all(|&terminal| moved.get(terminal) == terminals.get(terminal));
        let tied = tree.tree().topology().tied_terminals();
        let keeps_tied = tied.iter().all(|&terminal| moved[terminal] == terminals[terminal]);
        for (holds, problem) in [
            (
                ground.existing.len() == after.existing.len(),
                "the existing network is not the tree's own",
            ),
            (keeps_tied, "a terminal that lies on the existing network has moved"),
            (are_same, "the polygons are not the tree's own"),
            (keeps_solid, "no weight can go in steps to or from solid"),
            (keeps_exits, "a terminal that was let out has moved"),
        ] {
            holds.then_some(()).ok_or(Error::StructureLost { problem })?;
        }
        for (weight, &to) in start.weights_mut().zip(&weights[1]) {
            *weight = between(*weight, to, JUST_AFTER);
        }
        let points = [tree.tree().nodes(), &tree.routes().concat(), moved].concat();
        let window = envelope(&points, MAPPED_REACH * extent(&points));
        let start = Vicinity::new(&start, vec![window]).ground;
        let mapped = |share: f64| {
            let map = Map::snapping(share, &start, terminals)?;
            Structure::new(tree, &start, &map).map(|structure| (structure, map))
        };
        // A gap as narrow as the tolerance may have been open to the search, which had another origin.
        let [usual, finer @ ..] = Map::SNAPPINGS;
        let (structure, map) = finer.iter().fold(mapped(usual), |result, &share| {
            result.or_else(|error| mapped(share).map_err(|_| error))
        })?;
        Ok(Self {
            structure: structure.into(),
            map: map.into(),
            terminals: [terminals.to_vec(), moved.to_vec()],
            weights,
            ground: start.into(),
        })
    }

    /// The same change for another tree that lies as near to the same terminals.
    pub fn for_tree(&self, tree: &RoutedTree) -> Result<Self> {
        Ok(Self {
            structure: Structure::new(tree, &self.ground, &self.map)?.into(),
            ..self.clone()
        })
    }

    pub fn terminal_at(&self, terminal: usize, fraction: f64) -> Vec2 {
        let [from, to] = self.terminals.each_ref().map(|all| Vec2::from(all[terminal]));
        if fraction == 1.0 { to } else { from + (to - from) * fraction }
    }

    /// The weight of `owner` at a fraction of the change. `None` stands for plain ground.
    pub fn weight_at(&self, owner: Option<usize>, fraction: f64) -> f64 {
        owner.map_or(1.0, |owner| between(self.weights[0][owner], self.weights[1][owner], fraction))
    }
}

fn between(from: f64, to: f64, fraction: f64) -> f64 {
    if from == to || fraction == 1.0 { to } else { from + (to - from) * fraction }
}
