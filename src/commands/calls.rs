//! The commands as a Rust program calls them. Their warnings come with their results.

use super::check::Checked;
use super::observer::Warnings;
use super::request::{Adapt, Check, Deviations, Solve, TerrainOptions};
use super::{Analysis, Network, Result, adapt, check, open, open_over, sensitivity, solve};
use crate::SolveOptions;
use crate::io::Source;

impl Network {
    /// Finds the shortest tree that joins the sites, or the cheapest among obstacles.
    pub fn solve(request: &Solve) -> Result<Self> {
        Warnings::during(|observer| solve::run(request, observer)).map(Self::warned)
    }

    /// Opens a tree's JSON, GeoJSON or GeoPackage, or a GIS file that was made of its GeoJSON. It keeps the
    /// optimality that the file claims, as long as it still has the length that is stated there.
    pub fn open(file: impl Into<Source>) -> Result<Self> {
        Warnings::during(|observer| open(&file.into(), observer)).map(Self::warned)
    }

    /// As [`Network::open`], for a tree whose rasters have moved or changed.
    pub fn open_over(file: impl Into<Source>, rasters: &TerrainOptions) -> Result<Self> {
        Warnings::during(|observer| open_over(&file.into(), rasters, observer)).map(Self::warned)
    }

    /// The tree after its sites have moved, come or gone, or its ground has changed.
    pub fn adapt(&self, request: &Adapt) -> Result<Self> {
        Warnings::during(|observer| adapt::run(&*self.saved()?, request, observer))
            .map(Self::warned)
    }

    /// Tests the tree's angles or forces, then solves its sites afresh and compares.
    pub fn check(&self, request: &Check) -> Result<Checked> {
        let (warnings, checked) = Warnings::during(|observer| {
            check::run(&*self.saved()?, request, &mut |_| Ok(()), observer)
        })?;
        Ok(Checked { warnings, ..checked })
    }

    /// The derivatives of the tree by its terminals, and the margins within which they hold.
    pub fn sensitivity(&self, deviations: Option<&Deviations>) -> Result<Analysis> {
        self.sensitivity_within(deviations, &SolveOptions::default())
    }

    /// As [`Network::sensitivity`], with the time limit and the handle of these options. What there was no time for
    /// is left out, with a warning.
    pub fn sensitivity_within(
        &self,
        deviations: Option<&Deviations>,
        limits: &SolveOptions,
    ) -> Result<Analysis> {
        let (earlier, mut analysis) = Warnings::during(|observer| {
            sensitivity::run(&*self.saved()?, deviations, limits, observer)
        })?;
        analysis.warnings.splice(..0, earlier);
        Ok(analysis)
    }

    fn warned((earlier, mut network): (Vec<String>, Self)) -> Self {
        network.warnings.splice(..0, earlier);
        network
    }
}
