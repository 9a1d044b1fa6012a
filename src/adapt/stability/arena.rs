//! What a study of stability needs from a kind of ground.

use super::Stability;
use crate::solve::control::Budget;
use crate::{Point, Result, Tree};

/// Where the range of the topology ends, as one terminal moves alone.
#[derive(Debug, Clone, Copy)]
pub(crate) enum Range {
    /// The margin, and its direction.
    Ends(f64, Point<3>),
    Endless,
    Unknown,
}

/// A tree under study, the *design*, on its ground. Shifts are of its terminals, one for each.
pub(crate) trait Arena: Sync {
    type Tree: Clone + Send + Sync;

    /// How many of a shift's coordinates count.
    const AXES: usize;

    fn design(&self) -> &Self::Tree;

    fn cost(tree: &Self::Tree) -> f64;

    fn in_space(tree: &Self::Tree) -> Result<Tree<3>>;

    /// The optimum of a tree's topology after the shifts.
    fn optimum(&self, tree: &Self::Tree, shifts: &[Point<3>]) -> Result<Self::Tree>;

    /// Whether a tree's topology is in range after the shifts.
    fn holds(&self, tree: &Self::Tree, shifts: &[Point<3>]) -> bool;

    /// The best tree that a quick search finds after the shifts, and whether it is proven.
    fn best(&self, shifts: &[Point<3>], budget: &Budget) -> Result<(Self::Tree, bool)>;

    /// What can be proven on this ground, with the next-best tree.
    fn guarantees(
        &self,
        _ranges: &[Range],
        _only: Option<usize>,
        _budget: &Budget,
    ) -> Result<Option<(Stability, Option<Self::Tree>)>> {
        Ok(None)
    }
}

pub(super) fn shifted<const D: usize>(points: &[Point<D>], shifts: &[Point<3>]) -> Vec<Point<D>> {
    points
        .iter()
        .zip(shifts)
        .map(|(point, by)| std::array::from_fn(|axis| point[axis] + by[axis]))
        .collect()
}
