//! The rasters that a request asks for, and what a summary says of them.

use std::path::{Path, PathBuf};

use super::words::{self, significant};
use super::{Result, refuse};
use crate::ground::terrain::{Raster, Terrain};
use crate::io::raster::{find_beside, read_classes};
use crate::io::{Sites, Source};
use crate::network::geometry::compensated_sum;
use crate::truth::Costing;

/// Rasters of weights and heights, as GeoTIFF or Esri's ASCII grid. What is left out stays as a tree has it.
#[derive(Debug, Clone, Default)]
#[non_exhaustive]
pub struct TerrainOptions {
    /// What a unit of length costs at each place. The weights of obstacles multiply it.
    pub cost_raster: Option<PathBuf>,
    /// A table that gives each value in the cost raster its weight, or `solid`.
    pub classes: Option<Source>,
    /// The heights. A link's cost follows the ground's rise and fall.
    pub elevation: Option<PathBuf>,
    /// The steepest that a link may rise or fall along its own course, in degrees.
    pub max_slope: Option<f64>,
}

impl TerrainOptions {
    pub(super) fn are_given(&self) -> bool {
        self.cost_raster.is_some()
            || self.classes.is_some()
            || self.elevation.is_some()
            || self.max_slope.is_some()
    }

    /// The terrain that a tree remembers, with the parts that these options replace. No raster is read yet.
    pub(super) fn applied(&self, old: Terrain) -> Result<Terrain> {
        let classes = self.classes.as_ref().map_or(Ok(old.classes.clone()), read_classes)?;
        let max_slope = self.max_slope.or(old.max_slope);
        let is_added = |new: &Option<PathBuf>, old: &Option<Raster>| new.is_some() && old.is_none();
        let is_revised = old.is_revised
            || (&classes, max_slope) != (&old.classes, old.max_slope)
            || is_added(&self.cost_raster, &old.weights)
            || is_added(&self.elevation, &old.heights);
        let named = |path: &Option<PathBuf>, old: Option<Raster>| match path.clone() {
            Some(path) => Some(Raster {
                path,
                checksum: old.and_then(|it| it.checksum),
                is_named: true,
                ..Raster::default()
            }),
            None => old,
        };
        let (weights, heights) =
            (named(&self.cost_raster, old.weights), named(&self.elevation, old.heights));
        let lacking = "the following required arguments were not provided:";
        refuse(
            !classes.is_empty() && weights.is_none(),
            &format!("{lacking} --cost-raster <FILE>"),
        )?;
        refuse(max_slope.is_some() && heights.is_none(), &format!("{lacking} --elevation <FILE>"))?;
        Ok(Terrain { weights, classes, heights, max_slope, is_revised })
    }
}

/// Makes a saved tree's terrain its own again, and looks beside the tree's file for a raster that has moved.
pub(super) fn recall(terrain: &mut Terrain, tree: &Path) {
    terrain.is_revised = false;
    for raster in terrain.weights.iter_mut().chain(&mut terrain.heights) {
        raster.is_changed = false;
        find_beside(raster, tree).into_iter().for_each(|path| raster.path = path);
    }
}

/// A line for each raster.
pub(super) fn describe(terrain: &Terrain, sites: &Sites) -> Vec<String> {
    let unit = words::unit(sites);
    let line = |raster: &Option<Raster>,
                title: &str,
                (values, of_values): (&str, &str),
                rule: Option<String>| {
        let (name, grid) = (raster.as_ref()?.name(), raster.as_ref()?.grid.as_ref()?);
        let ([columns, rows], cell) = (grid.size, significant(grid.cell(), 3));
        let [least, most] = grid
            .range
            .map(|value| if value.is_finite() { significant(value, 4) } else { "none".to_owned() });
        let parts = [
            format!("{title} {name}: {columns} × {rows} cells of {cell}{unit}"),
            format!("{values} from {least} to {most}{of_values}"),
        ];
        Some(Vec::from_iter(parts.into_iter().chain(grid.notes.clone()).chain(rule)).join("; "))
    };
    let classes =
        (!terrain.classes.is_empty()).then(|| format!("{} classes", terrain.classes.len()));
    let slope = terrain.max_slope.map(|degrees| format!("no grade over {degrees}°"));
    let lines = [
        line(&terrain.weights, "cost raster", ("weights", ""), classes),
        line(&terrain.heights, "elevation", ("heights", &unit), slope),
    ];
    lines.into_iter().flatten().collect()
}

/// The length on the ground and the steepest grade, if there are heights.
pub(super) fn describe_relief(
    terrain: &Terrain,
    costing: &Costing,
    sites: &Sites,
) -> Option<String> {
    terrain.heights.as_ref()?;
    let measure = |index: usize| costing.links.iter().map(move |link| link.measures[index].1);
    let (length, steepest) =
        (words::amount(compensated_sum(measure(0)), sites), measure(1).fold(0.0, f64::max));
    Some(format!("on the ground {length}, and at its steepest {steepest:.1}°"))
}
