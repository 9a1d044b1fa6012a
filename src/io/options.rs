//! What to assume where a file does not say.

use super::Figure;

/// Settings for reading points. Each is needed only where an error asks for it.
#[derive(Debug, Clone, Default)]
#[non_exhaustive]
pub struct ReadOptions {
    /// Which of several instances to read, counted from 1. The default is the first.
    pub instance: Option<usize>,
    /// The columns of x, y and perhaps z, by header or counted from 1.
    pub columns: Vec<String>,
    /// The column or property of names, by header or counted from 1; `none` reads no names.
    pub names: Option<String>,
    /// What the coordinates are.
    pub coordinates: Option<Coordinates>,
    /// The decimal mark.
    pub decimal: Option<DecimalMark>,
    /// The byte between cells. A space stands for any run of blanks.
    pub delimiter: Option<u8>,
    /// The encoding of a file that has no byte-order mark, such as `windows-1251`.
    pub encoding: Option<String>,
    /// The sheet of a workbook.
    pub sheet: Option<String>,
    /// The layer of a GeoPackage, the file in a zip archive, or the folder in KML.
    pub layer: Option<String>,
    /// The coordinate system of a file that states none: an EPSG code, WKT or a PROJ string.
    pub crs: Option<String>,
    /// Conditions on a property or a column, as `KEY=VALUE` or `KEY!=VALUE`. A site is taken if under each key it has one
    /// of the values that are asked for, and none of the others.
    pub conditions: Vec<String>,
    /// Whether a row or a feature without a position is left out, with a warning, and does not stop the run.
    pub skip_unplaced: bool,
    /// What to solve on. By default that is a saved tree's own surface, or else the plane, unless the sites
    /// are too far apart for one: then it is the ellipsoid.
    pub surface: Option<Figure>,
}

/// What a pair of coordinates means.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Coordinates {
    /// Lengths along straight axes.
    Planar,
    /// Longitude and latitude in degrees, on WGS 84.
    LonLat,
}

/// The character before the fraction.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum DecimalMark {
    /// A point, as in 1,234.5.
    Point,
    /// A comma, as in 1.234,5.
    Comma,
}
