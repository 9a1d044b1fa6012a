//! What a file holds, before its dimension is known to the compiler.

use super::{Cause, Error};
use crate::{Point, Tree};

/// The terminals in a file.
#[derive(Debug, Clone, PartialEq)]
pub struct Sites {
    pub(super) dimension: usize,
    pub(super) coordinates: Vec<f64>,
    pub(super) source: String,
}

impl Sites {
    pub(super) fn new(dimension: usize, coordinates: Vec<f64>, source: impl Into<String>) -> Self {
        Self { dimension, coordinates, source: source.into() }
    }

    /// What was read, in a few words: the columns, or the instance.
    pub fn source(&self) -> &str {
        &self.source
    }

    /// 2 or 3.
    pub fn dimension(&self) -> usize {
        self.dimension
    }

    /// The positions, if they have `D` coordinates.
    pub fn points<const D: usize>(&self) -> Result<Vec<Point<D>>, Error> {
        if self.dimension != D {
            let what = "each point".to_owned();
            return Err(Cause::MixedDimensions { what, expected: D, found: self.dimension }.into());
        }
        Ok(self.coordinates.as_chunks::<D>().0.to_vec())
    }
}

/// The tree in a file.
#[derive(Debug, Clone, PartialEq)]
pub struct TreeFile {
    pub(super) sites: Sites,
    pub(super) steiner: Vec<f64>,
    pub(super) edges: Vec<[usize; 2]>,
}

impl TreeFile {
    /// Its terminals.
    pub fn sites(&self) -> &Sites {
        &self.sites
    }

    /// The tree, if it is one and has `D` dimensions.
    pub fn tree<const D: usize>(&self) -> Result<Tree<D>, Error> {
        Ok(Tree::new(
            self.sites.points()?,
            self.steiner.as_chunks::<D>().0.to_vec(),
            self.edges.clone(),
        )?)
    }
}
