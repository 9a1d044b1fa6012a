//! Flags that say how to read a point file.

use crate::io::{Coordinates, DecimalMark, ReadOptions};

#[derive(Clone, clap::Args)]
#[command(next_help_heading = "Reading points (needed only where a message asks)")]
pub struct Input {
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
    /// The coordinate system of a file that states none: an EPSG code, a PROJ string, WKT or a .prj file
    #[arg(long, value_name = "SYSTEM", value_parser = definition)]
    crs: Option<String>,
    /// The layer of a GeoPackage, the file in a zip archive, or the folder in KML
    #[arg(long, value_name = "NAME")]
    layer: Option<String>,
    #[command(flatten)]
    table: TableInput,
}

/// The flags that apply to any table, whatever it lists.
#[derive(Clone, clap::Args)]
pub struct TableInput {
    /// The decimal mark
    #[arg(long, value_enum)]
    decimal: Option<Decimal>,
    /// What parts the cells: one character, `tab` or `space`
    #[arg(long, value_name = "CHARACTER", value_parser = delimiter)]
    delimiter: Option<u8>,
    /// The text's encoding, such as windows-1251
    #[arg(long, value_name = "NAME")]
    encoding: Option<String>,
    /// The sheet of a workbook
    #[arg(long, value_name = "NAME")]
    sheet: Option<String>,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Decimal {
    Point,
    Comma,
}

fn delimiter(word: &str) -> Result<u8, &'static str> {
    match word.as_bytes() {
        b"tab" | b"\\t" => Ok(b'\t'),
        b"space" => Ok(b' '),
        &[byte] => Ok(byte),
        _ => Err("expected one character, `tab` or `space`"),
    }
}

fn definition(word: &str) -> std::io::Result<String> {
    if word.to_lowercase().ends_with(".prj") {
        std::fs::read_to_string(word)
    } else {
        Ok(word.to_owned())
    }
}

impl Input {
    pub fn options(&self) -> ReadOptions {
        let mut options = self.table.options();
        (options.columns, options.names) = (self.columns.clone(), self.names.clone());
        (options.instance, options.crs, options.layer) =
            (self.instance, self.crs.clone(), self.layer.clone());
        options.coordinates = self
            .lonlat
            .then_some(Coordinates::LonLat)
            .or(self.planar.then_some(Coordinates::Planar));
        options
    }
}

impl TableInput {
    pub fn options(&self) -> ReadOptions {
        let mut options = ReadOptions::default();
        (options.encoding, options.sheet) = (self.encoding.clone(), self.sheet.clone());
        options.delimiter = self.delimiter;
        options.decimal = self.decimal.map(|mark| match mark {
            Decimal::Point => DecimalMark::Point,
            Decimal::Comma => DecimalMark::Comma,
        });
        options
    }
}

pub fn not_negative(word: &str) -> Result<f64, &'static str> {
    word.parse()
        .ok()
        .filter(|number| (0.0..1e15).contains(number))
        .ok_or("expected a number from 0 to 1e15")
}
