//! Rasters of weights and heights, read as grids in the plane of some sites.

mod ascii;
mod geokeys;
mod geotiff;
mod provenance;
mod window;

use std::fs::File;
use std::io::Read;
use std::ops::Range;
use std::path::Path;

pub(crate) use provenance::find_beside;
pub(crate) use window::Margin;

use super::earth::{System, Unit};
use super::{Cause, Error, ReadOptions, Sites, Source, table, text};
use crate::Point;
use crate::ground::terrain::{Grid, Raster, Terrain};
use crate::ground::{SOLID, is_weight};
use crate::network::geometry::{Matrix, Vec2};
use window::Georeference;

/// The most cells that are unpacked from one raster. It was set by judgement, to keep a search within some gigabytes.
const MOST_CELLS: u64 = 50_000_000;
/// No ground is further above or below its datum, in any unit. A cell that is, holds an undeclared mark for no data.
const MOST_HEIGHT: f64 = 1e9;

/// What a raster's file says of its cells.
struct Header {
    size: [usize; 2],
    /// The outer corner of the first cell, and as columns the steps to the next column and the next row.
    corner: Vec2,
    steps: Matrix<2>,
    system: Option<System>,
    height_unit: Option<Unit>,
    warnings: Vec<String>,
}

/// Some columns and some rows.
type Window = [Range<usize>; 2];

trait Format {
    fn header(&self) -> &Header;

    /// How many cells must be unpacked to get at a window.
    fn unpacked(&self, window: &Window) -> u64;

    /// The window row by row, with NaN for no data.
    fn cells(&self, window: &Window) -> Result<Vec<f64>, Error>;
}

#[derive(Clone, Copy, PartialEq)]
enum Quantity {
    Weight,
    Height,
}

/// What a window has to hold.
#[derive(Clone, Copy)]
pub(crate) struct Need<'a> {
    pub sites: &'a Sites,
    /// The sites in their plane, and after them any other points.
    pub points: &'a [Point<2>],
    pub margin: Margin,
}

/// The terrain with its cells. Those that it has already are kept, if they meet the need.
pub(crate) fn read_terrain(terrain: &Terrain, need: Need) -> Result<Terrain, Error> {
    let read = |raster: &Option<Raster>, quantity| {
        let read = |raster: &Raster| {
            read_raster(raster, quantity, terrain, need).map_err(|it| it.in_file(&raster.path))
        };
        raster.as_ref().map(read).transpose()
    };
    let (weights, heights) =
        (read(&terrain.weights, Quantity::Weight)?, read(&terrain.heights, Quantity::Height)?);
    Ok(Terrain { weights, heights, ..terrain.clone() })
}

/// Reads a table of the values in a raster and their weights.
pub(crate) fn read_classes(source: &Source) -> Result<Vec<(f64, f64)>, Error> {
    let (file, options) = &source.with_layer_in(&ReadOptions::default());
    let read = || table::classes(&table::of_bytes(&file.contents()?, options)?);
    read().map_err(|error| error.in_file(source.name()))
}

fn read_raster(
    raster: &Raster,
    quantity: Quantity,
    terrain: &Terrain,
    need: Need,
) -> Result<Raster, Error> {
    let holds = |grid: &Grid| {
        let is_inside = |(index, &point): (usize, &Point<2>)| {
            !grid.is_near_crop(point.into(), window::LEAST_CLEAR)
                && (index >= need.sites.count()
                    || grid.reaches(grid.placement.to_grid(point.into()), 0.0))
        };
        need.margin == Margin::Usual && need.points.iter().enumerate().all(is_inside)
    };
    if raster.grid.as_deref().is_some_and(holds) {
        return Ok(raster.clone());
    }
    let flag = if quantity == Quantity::Weight { "--cost-raster" } else { "--elevation" };
    provenance::check_is_there(raster, flag)?;
    let opened = open(&raster.path).and_then(|file| {
        let grid = read_grid(&*file, quantity, terrain, need)?;
        Ok(Some(grid.into()))
    });
    // A file that has changed may well have become unreadable, and then the change is what to tell.
    match opened {
        Err(error) if raster.is_named => Err(error),
        _ => provenance::verified(raster, flag)
            .and_then(|raster| Ok(Raster { grid: opened?, ..raster })),
    }
}

fn open(path: &Path) -> Result<Box<dyn Format>, Error> {
    if path.is_dir() {
        return Err(Cause::Unsupported(format!("a folder as a raster; {CONVERT}")).into());
    }
    let mut start = Vec::new();
    File::open(path)?.take(4096).read_to_end(&mut start)?;
    if geotiff::recognises(&start) {
        Ok(Box::new(geotiff::GeoTiff::open(path)?))
    } else if ascii::recognises(&start) {
        Ok(Box::new(ascii::AsciiGrid::open(path)?))
    } else {
        Err(Cause::Unsupported(format!(
            "it as a raster, since it is no GeoTIFF and no ASCII grid; {CONVERT}"
        ))
        .into())
    }
}

const CONVERT: &str = "GDAL converts other rasters: gdal_translate FILE raster.tif";

fn read_grid(
    file: &dyn Format,
    quantity: Quantity,
    terrain: &Terrain,
    need: Need,
) -> Result<Grid, Error> {
    let header = file.header();
    let georeference = Georeference::new(header, need.sites)?;
    let (window, placement) = georeference.window(need, |window| file.unpacked(window))?;
    let (mut notes, mut warnings) = georeference.account();
    warnings.extend(header.warnings.iter().cloned());
    let (mut cells, size) = (file.cells(&window)?, window.each_ref().map(Range::len));
    let place = |index: usize| {
        header.name_cell([window[0].start + index % size[0], window[1].start + index / size[0]])
    };
    match quantity {
        Quantity::Weight => weigh(&mut cells, terrain, place)?,
        Quantity::Height => {
            let factor = height_factor(header, need.sites, &mut notes, &mut warnings);
            if let Some(index) = cells.iter().position(|height| height.abs() > MOST_HEIGHT) {
                let problem = format!("{} has the height {:e}", place(index), cells[index]);
                return Err(Cause::Terrain(problem)
                    .with_remedy("if that stands for no data, the file must say so"));
            }
            cells.iter_mut().for_each(|height| *height *= factor);
        }
    }
    let is_cropped = [
        window.each_ref().map(|it| it.start > 0),
        [0, 1].map(|axis| window[axis].end < header.size[axis]),
    ];
    if size != header.size {
        notes.insert(0, format!("a window of its {} × {}", header.size[0], header.size[1]));
    }
    let mut grid = Grid::new(size, &cells, placement, is_cropped);
    (grid.notes, grid.warnings) = (notes, warnings);
    Ok(grid)
}

/// Turns the cells into weights. A solid one becomes a gap.
fn weigh(
    cells: &mut [f64],
    terrain: &Terrain,
    place: impl Fn(usize) -> String,
) -> Result<(), Error> {
    let weight_of = terrain.classifier();
    for (index, cell) in cells.iter_mut().enumerate().filter(|(_, cell)| !cell.is_nan()) {
        let problem = |what: String| Cause::Terrain(format!("{} has the {what}", place(index)));
        *cell = match weight_of(*cell) {
            Some(SOLID) => f64::NAN,
            Some(weight) if is_weight(weight) => weight,
            Some(weight) => {
                let remedy = "a weight must be positive, from 1e-9 to 1e9, and --classes can give each value one";
                return Err(problem(format!("weight {weight}")).with_remedy(remedy));
            }
            None => {
                let remedy = "give it one in the file of --classes, or `solid`";
                return Err(
                    problem(format!("class {cell}, which has no weight")).with_remedy(remedy)
                );
            }
        };
    }
    Ok(())
}

/// How many of the tree's units of length make one of the heights. Heights that state none have that of their map.
fn height_factor(
    header: &Header,
    sites: &Sites,
    notes: &mut Vec<String>,
    warnings: &mut Vec<String>,
) -> f64 {
    let of_raster = header.system.as_ref().map(|it| it.unit().unwrap_or(Unit::METRE));
    let of_tree = sites.frame.length_unit().cloned().or(of_raster.clone());
    let of_map = of_raster.or(sites.frame.unit.clone()).or(of_tree.clone());
    let Some(unit) = header.height_unit.clone().or(of_map) else { return 1.0 };
    if header.height_unit.is_none() && unit != Unit::METRE {
        warnings
            .push(format!("its heights state no unit, and were taken to be in {}", unit.symbol));
    }
    if of_tree.is_none() && unit != Unit::METRE {
        warnings.push(format!(
            "its heights are in {}, and the sites were taken to be in m; --crs says otherwise",
            unit.symbol
        ));
    }
    notes.extend((Some(&unit) != of_tree.as_ref()).then(|| format!("read in {}", unit.symbol)));
    unit.metres / of_tree.map_or(1.0, |it| it.metres)
}

impl Header {
    /// Refuses cells of no size. Where the file states no system, that of a .prj beside it is taken.
    fn completed(mut self, path: &Path) -> Result<Self, Error> {
        let is_sound = self.size.iter().all(|&count| count > 0)
            && self.corner.iter().all(|it| it.abs() < 1e60)
            && self.steps.determinant().is_normal()
            && self.steps.amax() < 1e50;
        if !is_sound {
            return Err(
                Cause::malformed("as a raster", "its cells have no size or no place").into()
            );
        }
        if let Some(bytes) = text::beside(path, "prj")?.filter(|_| self.system.is_none()) {
            let (system, height_unit) = geokeys::of_prj(&String::from_utf8_lossy(&bytes));
            (self.system, self.height_unit) = (system, self.height_unit.or(height_unit));
        }
        Ok(self)
    }

    /// The file's coordinates of a point that is so many columns and rows from the first corner.
    fn place(&self, cells: Vec2) -> Vec2 {
        self.corner + self.steps * cells
    }

    /// Rows and columns count from 1, as the file holds them.
    fn name_cell(&self, [column, row]: [usize; 2]) -> String {
        let centre = self.place(Vec2::new(column as f64, row as f64).add_scalar(0.5));
        format!(
            "the cell in row {}, column {} (at {})",
            row + 1,
            column + 1,
            self.name_place(centre)
        )
    }

    /// Coordinates, to a hundredth of a cell.
    fn name_place(&self, place: Vec2) -> String {
        let decimals = (2.0 - self.steps.amax().log10()).ceil().clamp(0.0, 12.0) as usize;
        format!("{:.decimals$}, {:.decimals$}", place.x, place.y)
    }
}
