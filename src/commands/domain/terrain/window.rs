//! The part of the rasters that a tree needs.

use crate::Point;
use crate::commands::Result;
use crate::ground::terrain::Terrain;
use crate::ground::{Existing, Ground, RoutedTree};
use crate::io::Sites;
use crate::io::raster::{Margin, Need, read_terrain};

/// A tree that comes within so many cells of where its window was cropped may have been held back by that. It was set by
/// judgement.
const NEAR_CROP: f64 = 1.0;

pub(super) fn points_of(tree: &RoutedTree) -> Vec<Point<2>> {
    [tree.tree().nodes(), &tree.routes().concat()].concat()
}

/// The ground with the cells round the sites, their nearest taps and some other points.
pub(super) fn read(
    ground: &Ground,
    sites: &Sites,
    others: &[Point<2>],
    margin: Margin,
) -> Result<Ground> {
    let terminals = sites.points()?;
    let existing = Existing::of(ground, &terminals);
    let taps = existing
        .iter()
        .flat_map(|it| terminals.iter().filter_map(|&at| Some(it.nearest(at.into())?.at.into())));
    let points: Vec<Point<2>> = terminals.iter().chain(others).copied().chain(taps).collect();
    Ok(Ground {
        terrain: read_terrain(&ground.terrain, Need { sites, points: &points, margin })?,
        ..ground.clone()
    })
}

pub(super) fn meets_crop(tree: &RoutedTree, terrain: &Terrain) -> bool {
    let points = points_of(tree);
    terrain
        .grids()
        .into_iter()
        .flatten()
        .any(|grid| points.iter().any(|&at| grid.is_near_crop(at.into(), NEAR_CROP)))
}
