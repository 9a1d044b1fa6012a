//! Whether a move meets the hypothesis of Rosenberg, Ye and Anderson's theorem: that the shortest tree keeps its topology.

use super::range;
use crate::solve::{PROOF_TOLERANCE, prove_if_brief};
use crate::{Optimality, Point, Result, Tree};

/// What a brief search tells of a move that leaves the topology in range.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum Hypothesis {
    /// The topology is proven the shortest before the move and after it.
    Holds,
    /// Before the move, another tree was shorter by this much.
    WasBeaten(f64),
    /// After the move, another tree is shorter by this much.
    IsOvertaken(f64),
    Unknown,
}

impl Hypothesis {
    pub fn of<const D: usize>(tree: &Tree<D>, moved: &[Point<D>]) -> Result<Self> {
        let mut is_proven = true;
        for (terminals, beaten) in
            [(tree.terminals(), Self::WasBeaten as fn(f64) -> Self), (moved, Self::IsOvertaken)]
        {
            let kept = range::relaxed(tree, terminals)?;
            let (length, best) = (kept.length(), prove_if_brief(kept)?);
            if length - best.tree.length() > PROOF_TOLERANCE * length {
                return Ok(beaten(length - best.tree.length()));
            }
            is_proven &= best.optimality == Optimality::Proven;
        }
        Ok(if is_proven { Self::Holds } else { Self::Unknown })
    }
}
