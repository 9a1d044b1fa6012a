//! The tree that a command starts from.

use std::path::PathBuf;

use super::{Failure, Result};
use crate::Tree;
use crate::ground::{Ground, RoutedTree};
use crate::io::{Error, Sites, Source, TreeFile};
use crate::surface::SurfaceTree;

/// A tree file that names itself in any error.
pub struct Saved {
    pub(super) file: TreeFile,
    name: PathBuf,
}

impl Saved {
    pub fn read(source: &Source) -> Result<Self> {
        Ok(Self::new(source.read_tree()?, source))
    }

    pub(super) fn new(file: TreeFile, source: &Source) -> Self {
        Self { file, name: source.name().to_owned() }
    }

    pub fn sites(&self) -> &Sites {
        self.file.sites()
    }

    pub(super) fn steiner_count(&self) -> usize {
        self.file.links.steiner.len() / self.sites().dimension()
    }

    pub(super) fn is_routed(&self) -> bool {
        self.file.is_routed()
    }

    pub(super) fn tree<const D: usize>(&self) -> Result<Tree<D>> {
        self.located(self.file.tree())
    }

    pub(super) fn on_surface(&self) -> Result<SurfaceTree> {
        self.located(self.file.on_surface())
    }

    /// With the ground that it remembers, which it must unless `has_other_ground`.
    pub(super) fn routed(&self, has_other_ground: bool) -> Result<(RoutedTree, Ground)> {
        let (tree, ground) = self.located(self.file.routed())?;
        if ground.is_empty() && !has_other_ground {
            return Err(Failure::Usage(format!(
                "{}: it has routes and no obstacles; `solve` it again with them",
                self.name.display()
            )));
        }
        Ok((tree, ground))
    }

    fn located<T>(&self, result: std::result::Result<T, Error>) -> Result<T> {
        Ok(result.map_err(|error| error.in_file(&self.name))?)
    }
}
