//! The tree that a command starts from.

use std::path::{Path, PathBuf};

use super::request::GroundOptions;
use super::{Result, refuse};
use crate::ground::Ground;
use crate::io::{Error, Sites, Source, TreeFile};

/// A tree file that names itself in any error.
pub struct Saved {
    pub(super) file: TreeFile,
    name: PathBuf,
}

impl Saved {
    pub fn read(source: &Source) -> Result<Self> {
        Ok(Self::new(source.read_tree()?, source.name()))
    }

    pub(super) fn new(file: TreeFile, name: &Path) -> Self {
        Self { file, name: name.to_owned() }
    }

    pub fn sites(&self) -> &Sites {
        self.file.sites()
    }

    /// The ground that the tree remembers, or `None` if it has no routes and `other` brings no ground either.
    /// A tree with routes must remember a ground, unless `other` replaces it.
    pub(super) fn ground(&self, other: &GroundOptions) -> Result<Option<Ground>> {
        let ground = self.get(TreeFile::ground)?;
        let problem =
            "it has routes and no obstacles; pass --obstacles, or `solve` it again with them";
        let lacks_ground = self.file.is_routed() && ground.is_empty() && !other.are_given();
        refuse(lacks_ground, &format!("{}: {problem}", self.name.display()))?;
        Ok((self.file.has_ground() || other.are_given()).then_some(ground))
    }

    pub(super) fn get<T>(&self, part: fn(&TreeFile) -> std::result::Result<T, Error>) -> Result<T> {
        Ok(part(&self.file).map_err(|error| error.in_file(&self.name))?)
    }
}
