//! Findings and trees as CSV tables, SVG charts and a page.

mod advice;
mod canvas;
mod chart;
mod charts;
mod figures;
mod page;
mod scene;
mod story;

use std::path::Path;

use crate::harness::{Findings, Table};
use crate::io::{Error, write_file};

pub use chart::{Chart, Line, Scale, Stroke, draw_charts};

/// Writes a CSV file for each table, the charts, and the page as `README.md` and `index.html`.
pub fn write_report(findings: &Findings, folder: &Path) -> Result<(), Error> {
    std::fs::create_dir_all(folder).map_err(|error| Error::from(error).in_file(folder))?;
    let write = |name: &str, text: &str| {
        write_file(&folder.join(name), |out| out.write_all(text.as_bytes()))
    };
    let page = story::tell(findings)?;
    for table in findings.tables() {
        write_file(&folder.join(format!("{}.csv", table.name)), |out| write_csv(&table, out))?;
    }
    for (name, svg) in &page.pictures {
        write(name, svg)?;
    }
    write("README.md", &page.markdown)?;
    write("index.html", &page.html())
}

fn write_csv(table: &Table, out: &mut dyn std::io::Write) -> std::io::Result<()> {
    let mut writer = csv::Writer::from_writer(out);
    writer.write_record(&table.columns)?;
    for row in &table.rows {
        writer.write_record(row)?;
    }
    writer.flush()
}
