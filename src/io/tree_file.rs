//! The tree in a file, before its dimension is known to the compiler.

use super::{Error, Sites};
use crate::{Tree, truth};

/// In metres: far more than writing a position in degrees can lose, far less than any survey resolves.
const ROUNDING_OF_DEGREES: f64 = 1e-6;

/// A tree as a file gives it.
#[derive(Debug, Clone, PartialEq)]
pub struct TreeFile {
    pub(super) sites: Sites,
    /// In the file's own units.
    pub(super) steiner: Vec<f64>,
    pub(super) edges: Vec<[usize; 2]>,
}

impl TreeFile {
    /// Its terminals.
    pub fn sites(&self) -> &Sites {
        &self.sites
    }

    /// The tree, if it is one and has `D` dimensions. It comes in the [unit](Sites::unit) of its sites.
    pub fn tree<const D: usize>(&self) -> Result<Tree<D>, Error> {
        let terminals = self.sites.points()?;
        let tree =
            Tree::new(terminals, self.sites.frame.to_plane(&self.steiner)?, self.edges.clone())?;
        if self.sites.projection().is_some() && !tree.meets_conditions() {
            let exact = truth::optimise(&tree, tree.terminals())?.tree;
            if exact.distance_to(&tree) <= ROUNDING_OF_DEGREES {
                return Ok(exact);
            }
        }
        Ok(tree)
    }
}
