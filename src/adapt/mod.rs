//! Ways to update a tree when its terminals move, behind one trait.

pub mod dense;
mod first_order;
mod fixed;
mod linearization;
pub(crate) mod range;

pub use first_order::FirstOrder;
pub use fixed::{LeaveInPlace, Reoptimise};
pub use linearization::Linearization;
pub use range::Breach;

use crate::truth::Evidence;
use crate::{Optimality, Point, Result, Tree};

/// A way to update a tree when its terminals move.
///
/// Implement it to put your own method through the [`harness`](crate::harness).
pub trait Adapter<const D: usize> {
    /// A tree for the terminals at `moved`, which lists them in the tree's order.
    fn adapt(&self, tree: &Tree<D>, moved: &[Point<D>]) -> Result<Adapted<D>>;
}

/// An updated tree, and what is known about it.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Adapted<const D: usize> {
    /// The tree for the moved terminals.
    pub tree: Tree<D>,
    /// What can be claimed for its length.
    pub optimality: Optimality,
    /// Where the move left the range of the topology that was kept. Empty if it stayed inside.
    pub breaches: Vec<Breach>,
    /// The residuals, from a method that optimises.
    pub evidence: Option<Evidence>,
}

impl<const D: usize> Adapted<D> {
    /// A result that claims nothing.
    pub fn estimate(tree: Tree<D>) -> Self {
        Self { tree, optimality: Optimality::Estimate, breaches: Vec::new(), evidence: None }
    }
}
