//! Findings and trees as CSV tables, SVG charts and a page.

mod advice;
mod amount;
mod atlas;
mod canvas;
mod chart;
mod charts;
mod comparison;
mod drawn;
mod existing;
mod figures;
mod graticule;
mod labels;
mod map;
mod obstacles;
mod options;
mod page;
mod painter;
mod picture;
mod radius;
mod relief;
mod scale_bar;
mod scene;
#[cfg(feature = "view")]
pub(crate) mod screen;
mod shading;
mod story;
mod surface;
mod sweeps;
mod taps;
mod terrain;
mod verdicts;

use std::path::Path;

use crate::harness::{Findings, Table};
use crate::io::links_csv::as_text;
use crate::io::{Error, Staged};

pub(crate) use amount::{Amount, significant};
// For the benchmark's charts, and no part of the promised interface.
#[doc(hidden)]
pub use chart::{Chart, Line, Scale, Stroke, draw_charts};
pub use options::{Labels, MapOptions};
pub(crate) use painter::Painter;
// It is released, and `Network::write` has taken its place.
#[doc(hidden)]
pub use picture::Picture;

/// Writes a CSV file for each table, the charts, and the page as `README.md` and `index.html`.
pub fn write_report(findings: &Findings, folder: &Path) -> Result<(), Error> {
    std::fs::create_dir_all(folder).map_err(|error| Error::from(error).in_file(folder))?;
    let page = story::tell(findings)?;
    let pages =
        [("README.md".to_owned(), page.markdown.clone()), ("index.html".to_owned(), page.html())];
    let mut staged = Vec::new();
    for table in findings.tables() {
        staged.push(Staged::write(&folder.join(format!("{}.csv", table.name)), |out| {
            write_csv(&table, out)
        })?);
    }
    for (name, text) in page.pictures.iter().chain(&pages) {
        staged.push(Staged::write(&folder.join(name), |out| out.write_all(text.as_bytes()))?);
    }
    staged.into_iter().try_for_each(Staged::commit)
}

fn write_csv(table: &Table, out: &mut dyn std::io::Write) -> std::io::Result<()> {
    let mut writer = csv::Writer::from_writer(out);
    writer.write_record(&table.columns)?;
    for row in &table.rows {
        // These cells hold the names of the user's files and methods.
        let cell = |(column, cell): (&&str, &String)| {
            if ["network", "subject", "method", "check"].contains(column) {
                as_text(cell).into_owned()
            } else {
                cell.clone()
            }
        };
        writer.write_record(table.columns.iter().zip(row).map(cell))?;
    }
    writer.flush()
}
