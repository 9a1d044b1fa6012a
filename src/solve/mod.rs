//! The shortest tree over all topologies.

mod control;
pub(crate) mod draft;
mod enumerate;
pub(crate) mod relax;
pub(crate) mod settle;

use std::time::Duration;

use crate::network::geometry::check_terminals;
use crate::{Error, Optimality, Point, Result, Tree};
use control::Budget;
use draft::Draft;
use settle::Settler;

/// `proven` means that no tree is shorter by more than this fraction of the length.
pub const PROOF_TOLERANCE: f64 = 1e-9;

/// How to solve.
#[derive(Debug, Clone, Default)]
#[non_exhaustive]
pub struct SolveOptions {
    /// When to stop and return the best tree so far.
    pub time_limit: Option<Duration>,
}

/// A tree, and what is known about it.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Solution<const D: usize> {
    /// Its terminals are the input, in order.
    pub tree: Tree<D>,
    /// Whether it is the shortest.
    pub optimality: Optimality,
    /// No tree is shorter than this.
    pub lower_bound: Option<f64>,
}

/// Finds the shortest tree that joins the terminals.
pub fn solve<const D: usize>(
    terminals: &[Point<D>],
    options: &SolveOptions,
) -> Result<Solution<D>> {
    check_terminals(terminals)?;
    if terminals.len() > 12 {
        return Err(Error::TooManyTerminals {
            method: "branch and bound",
            limit: 12,
            found: terminals.len(),
        });
    }
    let mut draft = Draft::new(terminals);
    (1..terminals.len()).for_each(|node| draft.link(node - 1, node));
    let mut lower_bound = draft.to_tree()?.length();
    if terminals.len() > 2 {
        let found;
        (found, lower_bound) =
            enumerate::search(terminals, lower_bound, &Budget::new(options.time_limit));
        draft = found.unwrap_or(draft);
    }
    Settler::default().settle_all(&mut draft);
    let tree = draft.to_tree()?;
    let proven = tree.length() * (1.0 - PROOF_TOLERANCE) <= lower_bound;
    let optimality = if proven { Optimality::Proven } else { tree.local_optimality() };
    Ok(Solution { tree, optimality, lower_bound: Some(lower_bound) })
}
