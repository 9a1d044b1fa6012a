//! The tree that a command starts from.

use std::path::{Path, PathBuf};

use super::ground::check_is_planar;
use super::request::{GroundOptions, TerrainOptions};
use super::{Result, refuse, terrain};
use crate::ground::Ground;
use crate::io::{Error, Sites, Source, TreeFile};

/// A tree file that names itself in any error.
pub struct Saved {
    pub(super) file: TreeFile,
    name: PathBuf,
    /// What takes the place of its own rasters.
    rasters: TerrainOptions,
}

impl Saved {
    pub fn read(source: &Source) -> Result<Self> {
        Ok(Self::new(source.read_tree()?, source.name()))
    }

    pub(super) fn new(file: TreeFile, name: &Path) -> Self {
        Self { file, name: name.to_owned(), rasters: TerrainOptions::default() }
    }

    /// The same tree over these rasters, as when its own have moved.
    #[must_use]
    pub fn over(self, rasters: TerrainOptions) -> Self {
        Self { rasters, ..self }
    }

    pub fn sites(&self) -> &Sites {
        self.file.sites()
    }

    /// The ground that the tree remembers, or `None` if it has no routes and `other` brings no ground either.
    /// A tree with routes must remember a ground, unless `other` replaces it.
    pub(super) fn ground(&self, other: &GroundOptions) -> Result<Option<Ground>> {
        let mut ground = self.get(TreeFile::ground)?;
        // The tree's own rasters may be gone, so it is opened over those that replace them.
        terrain::recall(&mut ground.terrain, &self.name);
        ground.terrain = other.terrain.applied(self.rasters.applied(ground.terrain)?)?;
        if !ground.terrain.is_empty() {
            check_is_planar(self.sites(), "a raster")?;
        }
        let problem =
            "it has routes and no obstacles; pass --obstacles, or `solve` it again with them";
        let lacks_ground = self.file.is_routed() && ground.is_empty() && !other.are_given();
        refuse(lacks_ground, &format!("{}: {problem}", self.name.display()))?;
        Ok((self.file.has_ground() || other.are_given() || !ground.is_empty()).then_some(ground))
    }

    pub(super) fn get<T>(&self, part: fn(&TreeFile) -> std::result::Result<T, Error>) -> Result<T> {
        Ok(part(&self.file).map_err(|error| error.in_file(&self.name))?)
    }
}
