//! Reading files as people save them.

mod degrees;
mod forms;
#[cfg(feature = "gis")]
mod gis;
mod mangled;
#[cfg(feature = "report")]
mod network;
mod systems;
#[cfg(all(feature = "gis", feature = "report"))]
mod written;

use std::io::{Cursor, Write};

use steiner_adapt::io::{Error, ReadOptions, Sites, parse};

fn read(bytes: impl AsRef<[u8]>) -> Result<Sites, Error> {
    read_with(bytes, |_| {})
}

fn read_with(bytes: impl AsRef<[u8]>, set: impl FnOnce(&mut ReadOptions)) -> Result<Sites, Error> {
    let mut options = ReadOptions::default();
    set(&mut options);
    parse(bytes.as_ref(), &options).map(|contents| contents.sites().clone())
}

fn case(name: &str) -> Vec<u8> {
    std::fs::read(format!("{}/tests/cases/{name}", env!("CARGO_MANIFEST_DIR"))).unwrap()
}

fn zipped(files: &[(&str, &[u8])]) -> Vec<u8> {
    let mut archive = zip::ZipWriter::new(Cursor::new(Vec::new()));
    for (name, bytes) in files {
        archive.start_file(*name, zip::write::SimpleFileOptions::default()).unwrap();
        archive.write_all(bytes).unwrap();
    }
    archive.finish().unwrap().into_inner()
}

/// A workbook whose sheets each hold the rows of the same CSV text, a little way in from the corner.
fn workbook(sheets: &[(&str, &str)]) -> Vec<u8> {
    let mut workbook = rust_xlsxwriter::Workbook::new();
    for &(name, text) in sheets {
        let sheet = workbook.add_worksheet().set_name(name).unwrap();
        for (row, line) in (2..).zip(text.lines()) {
            for (column, cell) in (1..).zip(line.split(',')) {
                match cell.parse::<f64>() {
                    Ok(number) => sheet.write(row, column, number),
                    Err(_) => sheet.write(row, column, cell),
                }
                .unwrap();
            }
        }
    }
    workbook.save_to_buffer().unwrap()
}
