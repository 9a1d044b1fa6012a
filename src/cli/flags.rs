//! The flags that several commands share.

use std::path::PathBuf;
use std::time::Duration;

use clap::Args;
use clap::builder::{PossibleValue, PossibleValuesParser, Resettable, TypedValueParser};

use super::values::{self, Choices};
use crate::commands::request::{GroundOptions, Labels, MapOptions, Supply, TerrainOptions};
use crate::io::{Coordinates, DecimalMark, Figure, ReadOptions, Source};

const CHOOSING: &str = "Choosing sites";

#[derive(Args)]
#[command(next_help_heading = "Reading points (needed only where a message asks)")]
pub struct ReadingFlags {
    /// Take only the sites with this value of a property or a column, or with KEY!=VALUE those without it. May be
    /// repeated
    #[arg(long = "where", value_name = "KEY=VALUE", value_parser = values::condition, help_heading = CHOOSING)]
    conditions: Vec<String>,
    /// Leave out the rows and features that have no position, and name them
    #[arg(long, help_heading = CHOOSING)]
    skip_unplaced: bool,
    /// Which instance of a file that holds several, counted from 1
    #[arg(long, value_name = "N")]
    instance: Option<usize>,
    /// The columns of x, y and perhaps z, by header or counted from 1
    #[arg(long, value_name = "X,Y[,Z]", value_delimiter = ',')]
    columns: Vec<String>,
    /// The column or property of names, or `none`
    #[arg(long, value_name = "COLUMN")]
    names: Option<String>,
    /// The coordinates are longitude and latitude
    #[arg(long, conflicts_with = "planar")]
    lonlat: bool,
    /// The coordinates are lengths along straight axes
    #[arg(long)]
    planar: bool,
    /// The coordinate system of a file that states none: an EPSG or ESRI code, a PROJ string, WKT or a .prj file
    #[arg(long, value_name = "SYSTEM", value_parser = values::definition)]
    crs: Option<String>,
    /// The layer of a GeoPackage, the file in a zip archive, or the folder in KML
    #[arg(long, value_name = "NAME")]
    layer: Option<String>,
    #[command(flatten)]
    table: TableFlags,
}

/// The flags that apply to any table, whatever it lists.
#[derive(Args)]
pub struct TableFlags {
    /// The decimal mark
    #[arg(long, value_parser = one_of(values::DECIMAL_MARKS))]
    decimal: Option<DecimalMark>,
    /// What parts the cells: one character, `tab` or `space`
    #[arg(long, value_name = "CHARACTER", value_parser = values::delimiter)]
    delimiter: Option<u8>,
    /// The text's encoding, such as windows-1251
    #[arg(long, value_name = "NAME")]
    encoding: Option<String>,
    /// The sheet of a workbook
    #[arg(long, value_name = "NAME")]
    sheet: Option<String>,
}

/// The flags that replace a tree's ground, and so give `adapt` something to do.
pub const GROUND_FILES: [&str; 11] = [
    "obstacles",
    "within",
    "corridors",
    "barriers",
    "clearance",
    "existing",
    "junction_cost",
    "cost_raster",
    "classes",
    "elevation",
    "max_slope",
];

#[derive(Args)]
#[command(next_help_heading = "Ground")]
pub struct GroundFlags {
    /// Polygons in which a unit of length costs their property `weight`: a GIS file, WKT in a table, or a
    /// weight and its corners row by row. FILE:LAYER picks a layer. May be repeated
    #[arg(long, value_name = "FILE")]
    obstacles: Vec<Source>,
    /// The weight of an obstacle that states none; under 1 is cheap ground [default: solid]
    #[arg(long, value_name = "W|solid", value_parser = values::weight, allow_negative_numbers = true)]
    weight: Option<f64>,
    /// Polygons outside which everything is solid
    #[arg(long, value_name = "FILE")]
    within: Option<Source>,
    /// Lines along which a unit of length costs their property `weight`, whatever lies under them. May be repeated
    #[arg(long, value_name = "FILE")]
    corridors: Vec<Source>,
    /// The weight of a corridor that states none [default: 1]
    #[arg(long, value_name = "W", value_parser = values::corridor_weight, allow_negative_numbers = true)]
    corridor_weight: Option<f64>,
    /// Lines that cannot be crossed, such as fences. May be repeated
    #[arg(long, value_name = "FILE")]
    barriers: Vec<Source>,
    /// The column or property that holds the weights [default: weight]
    #[arg(long, value_name = "NAME")]
    weight_column: Option<String>,
    /// Keep links this far from solid ground and barriers, in the unit of the tree's length
    #[arg(long, value_name = "D", value_parser = values::not_negative, allow_negative_numbers = true)]
    clearance: Option<f64>,
    /// Let a site that lies in solid ground, or is cut off by it, cross that ground within three times its
    /// shortest way out
    #[arg(long)]
    let_out: bool,
    /// Lines and points that are there already, or a saved tree. They are free and live, and may be tapped anywhere. May
    /// be repeated
    #[arg(long, value_name = "FILE")]
    existing: Vec<Source>,
    /// What each junction away from a site costs, taps included, in the unit of the tree's length [default: 0]
    #[arg(long, value_name = "C|never", value_parser = values::junction_cost, allow_negative_numbers = true)]
    junction_cost: Option<f64>,
    #[command(flatten)]
    terrain: TerrainFlags,
}

#[derive(Args)]
#[command(next_help_heading = "Terrain")]
pub struct TerrainFlags {
    /// A GeoTIFF or an ASCII grid of what a unit of length costs. Cells without data are solid
    #[arg(long, value_name = "FILE")]
    cost_raster: Option<PathBuf>,
    /// A table that gives each value in the cost raster its weight, or `solid`
    #[arg(long, value_name = "FILE")]
    classes: Option<Source>,
    /// A GeoTIFF or an ASCII grid of heights. Costs then follow the ground's rise and fall
    #[arg(long, value_name = "FILE")]
    elevation: Option<PathBuf>,
    /// The steepest that a link may rise or fall along its own course. It crosses steeper ground at a slant, or in switchbacks
    #[arg(long, value_name = "DEGREES", value_parser = values::slope, allow_negative_numbers = true)]
    max_slope: Option<f64>,
}

impl From<TerrainFlags> for TerrainOptions {
    fn from(TerrainFlags { cost_raster, classes, elevation, max_slope }: TerrainFlags) -> Self {
        Self { cost_raster, classes, elevation, max_slope }
    }
}

#[derive(Args)]
#[command(next_help_heading = "What each link serves")]
pub struct SupplyFlags {
    /// The site that feeds the tree. Each link then gets its distance from there, and the sites that it serves
    #[arg(long, value_name = "NAME")]
    source: Option<String>,
    /// The column or property that holds what each site draws. Each link gets the sum that it serves
    #[arg(long, value_name = "COLUMN")]
    load: Option<String>,
}

impl From<SupplyFlags> for Supply {
    fn from(SupplyFlags { source, load }: SupplyFlags) -> Self {
        Self { source, load }
    }
}

#[derive(Args)]
#[command(next_help_heading = "Pictures")]
pub struct MapFlags {
    /// The heading of a picture
    #[arg(long, value_name = "TEXT")]
    title: Option<String>,
    /// Which sites get their names on a picture. No name lies on another
    #[arg(long, value_parser = one_of(values::LABELS), default_value = "auto")]
    labels: Labels,
}

impl From<MapFlags> for MapOptions {
    fn from(MapFlags { title, labels }: MapFlags) -> Self {
        Self { title, labels }
    }
}

#[derive(Args)]
pub struct SurfaceFlag {
    /// What sites on the Earth are solved on [default: a tree's own, or else the plane, or the ellipsoid if
    /// they are too far apart for a plane]
    #[arg(long, value_parser = one_of(values::SURFACES))]
    pub surface: Option<Figure>,
}

#[derive(Args)]
pub struct TimeLimitFlag {
    /// Stop searching after this long and take the best tree so far, as Ctrl-C does
    #[arg(long, value_name = "SECONDS", value_parser = values::seconds)]
    pub time_limit: Option<Duration>,
}

impl ReadingFlags {
    pub fn options(self, surface: Option<Figure>) -> ReadOptions {
        let Self {
            instance,
            columns,
            names,
            lonlat,
            planar,
            crs,
            layer,
            table,
            conditions,
            skip_unplaced,
        } = self;
        let coordinates =
            lonlat.then_some(Coordinates::LonLat).or(planar.then_some(Coordinates::Planar));
        ReadOptions {
            instance,
            columns,
            names,
            coordinates,
            crs,
            layer,
            surface,
            conditions,
            skip_unplaced,
            ..table.into()
        }
    }
}

impl From<TableFlags> for ReadOptions {
    fn from(TableFlags { decimal, delimiter, encoding, sheet }: TableFlags) -> Self {
        Self { decimal, delimiter, encoding, sheet, ..Self::default() }
    }
}

impl From<GroundFlags> for GroundOptions {
    fn from(flags: GroundFlags) -> Self {
        let GroundFlags {
            obstacles,
            weight,
            within,
            corridors,
            corridor_weight,
            barriers,
            weight_column,
            clearance,
            let_out,
            existing,
            junction_cost,
            terrain,
        } = flags;
        let add_obstacles = Vec::new();
        Self {
            obstacles,
            weight,
            within,
            let_out,
            add_obstacles,
            corridors,
            corridor_weight,
            barriers,
            weight_column,
            clearance,
            existing,
            junction_cost,
            terrain: terrain.into(),
        }
    }
}

pub fn one_of<T: Copy + Send + Sync>(choices: Choices<T>) -> impl TypedValueParser<Value = T> {
    let value = |&(name, _, help): &(&'static str, T, &'static str)| {
        PossibleValue::new(name).help(Resettable::from((!help.is_empty()).then(|| help.into())))
    };
    PossibleValuesParser::new(choices.iter().map(value))
        .try_map(move |word| values::chosen(choices, &word).ok_or("no such choice"))
}
