//! What a search returns.

use crate::{Optimality, Tree};

/// `proven` means that no tree is shorter by more than this fraction of the length.
pub const PROOF_TOLERANCE: f64 = 1e-9;

/// A tree, and what is known about it.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Solution<const D: usize> {
    /// Its terminals are the input, in order.
    pub tree: Tree<D>,
    /// Whether it is the shortest.
    pub optimality: Optimality,
    /// No tree is shorter than this. There is none from the heuristic, or from a search that was
    /// stopped early.
    pub lower_bound: Option<f64>,
}

impl<const D: usize> Solution<D> {
    pub(crate) fn judged(tree: Tree<D>, lower_bound: Option<f64>) -> Self {
        let length = tree.length();
        let is_proven = lower_bound.is_some_and(|bound| length * (1.0 - PROOF_TOLERANCE) <= bound);
        let optimality = if is_proven { Optimality::Proven } else { tree.local_optimality() };
        Self { tree, optimality, lower_bound: lower_bound.map(|bound| bound.clamp(0.0, length)) }
    }
}
