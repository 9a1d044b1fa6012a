//! Rasters of weights and heights. A route over them costs ∫ weight ds, where ds follows the ground's rise and fall.

mod grid;
mod placement;
mod structure;

pub(crate) use grid::{Grid, Patch};
pub(crate) use placement::Placement;
pub(crate) use structure::{Freedom, Structure};

use std::path::PathBuf;
use std::sync::Arc;

use super::is_weight;
use crate::sorting::Sort;
use crate::{Error, Result};

/// The rasters of a ground, and how they are read.
#[derive(Debug, Clone, PartialEq, Default)]
pub(crate) struct Terrain {
    pub weights: Option<Raster>,
    /// The weight of each value in the raster of weights. Without any, the values are the weights.
    pub classes: Vec<(f64, f64)>,
    pub heights: Option<Raster>,
    /// The steepest that a link may rise or fall along its own course, in degrees.
    pub max_slope: Option<f64>,
    /// Whether the user has just changed one of these, so that the tree was made on other ground.
    pub is_revised: bool,
}

/// A raster's file, and the window of it that has been read.
#[derive(Debug, Clone, Default)]
pub(crate) struct Raster {
    pub path: PathBuf,
    pub checksum: Option<String>,
    pub grid: Option<Arc<Grid>>,
    /// Whether the user has just named the file, so that it is taken whatever its checksum.
    pub is_named: bool,
    /// Whether it proved to differ from the one that the tree was made on.
    pub is_changed: bool,
}

/// Two rasters are the same if their files hold the same, wherever those lie.
impl PartialEq for Raster {
    fn eq(&self, other: &Self) -> bool {
        self.checksum == other.checksum
    }
}

impl Raster {
    /// A raster that has no file.
    pub fn holding(grid: Grid) -> Self {
        Self { grid: Some(grid.into()), ..Self::default() }
    }

    /// What messages call it.
    pub fn name(&self) -> String {
        self.path.file_name().map_or("the raster".to_owned(), |name| name.display().to_string())
    }
}

impl Terrain {
    pub fn is_empty(&self) -> bool {
        self.rasters().next().is_none()
    }

    /// Whether the tree was made on other rasters, or with other settings.
    pub fn is_new(&self) -> bool {
        self.is_revised || self.rasters().any(|raster| raster.is_changed)
    }

    pub fn rasters(&self) -> impl Iterator<Item = &Raster> {
        self.weights.iter().chain(&self.heights)
    }

    /// The cells of the weights and of the heights.
    pub fn grids(&self) -> [Option<&Arc<Grid>>; 2] {
        [&self.weights, &self.heights].map(|raster| raster.as_ref()?.grid.as_ref())
    }

    /// Whether a raster goes on beyond the window that was read.
    pub fn is_cropped(&self) -> bool {
        self.grids().into_iter().flatten().any(|grid| grid.is_cropped != [[false; 2]; 2])
    }

    /// Whether it has the very windows that another has.
    pub fn has_cells_of(&self, other: &Self) -> bool {
        self.grids().map(|grid| grid.map(Arc::as_ptr))
            == other.grids().map(|grid| grid.map(Arc::as_ptr))
    }

    /// The greatest rise per unit of length in plan.
    pub fn max_grade(&self) -> f64 {
        self.max_slope.map_or(f64::INFINITY, |degrees| libm::tan(degrees.to_radians()))
    }

    /// A function from a cell's value to its weight, if it has one.
    pub fn classifier(&self) -> impl Fn(f64) -> Option<f64> {
        // A raster may hold a class such as 0.1 in single precision.
        let is_class = |class: f64, value: f64| class == value || f64::from(class as f32) == value;
        let mut classes = self.classes.clone();
        classes.sort_by_number(|it| it.0);
        move |value| {
            let above = classes.partition_point(|it| it.0 < value);
            let mut near = classes[above.saturating_sub(1)..].iter().take(2);
            near.find(|it| is_class(it.0, value))
                .map(|it| it.1)
                .or(classes.is_empty().then_some(value))
        }
    }

    pub(super) fn check(&self) -> Result<()> {
        let is_slope = self.max_slope.is_none_or(|degrees| degrees > 0.0 && degrees < 90.0);
        Error::require(is_slope, "the steepest slope", "above 0 and under 90 degrees")?;
        let are_weights = self.classes.iter().all(|it| is_weight(it.1));
        Error::require(are_weights, "the weight of a class", "from 1e-9 to 1e9, or solid")
    }
}
