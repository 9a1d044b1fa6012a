//! The `-o` flag of the commands that make a tree.

use std::path::PathBuf;

use steiner_adapt::io::{Document, Error, Sites};
use steiner_adapt::report::Picture;

use crate::Failure;
use crate::output::{Format, Outputs};

#[derive(clap::Args)]
pub struct TreeOutput {
    /// Write the tree as .json, .geojson, .csv (its links) or .svg; `-` is JSON on standard output.
    /// May be repeated
    #[arg(short = 'o', long = "output", value_name = "FILE")]
    files: Vec<PathBuf>,
}

impl TreeOutput {
    pub fn check(&self) -> Result<Outputs, Failure> {
        Outputs::new(&self.files, &[Format::Json, Format::GeoJson, Format::Csv, Format::Svg])
    }
}

pub fn write_tree<const D: usize>(
    outputs: &Outputs,
    summary: &str,
    sites: &Sites,
    document: Document<D>,
    picture: Picture<D>,
) -> Result<(), Error> {
    let (document, picture) = (document.with_sites(sites), picture.with_sites(sites));
    outputs.write(summary, |format, out| match format {
        Format::Svg => out.write_all(picture.svg()?.as_bytes()),
        Format::GeoJson => document.write_geojson(out),
        Format::Csv => document.write_links_csv(out),
        _ => document.write_json(out),
    })
}
