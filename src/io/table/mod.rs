//! Tables of sites as people save them, from delimited text or a spreadsheet.

mod delimited;
mod deviations;
mod header;
mod layout;
mod number;
mod rows;
mod workbook;

pub(super) use delimited::split;
pub(super) use deviations::deviations;
pub(super) use header::{FIRM_NAMES, name_rank};
pub(super) use rows::list_sites;
pub(super) use workbook::{is_workbook, sheet};

use csv::StringRecord;

/// The header is looked for, and the layout judged, in this many rows.
const SAMPLE: usize = 100;

/// Cells of text. Blank rows are left out.
#[derive(Debug, Default)]
pub(super) struct Table {
    rows: Vec<Row>,
    /// `None` for a spreadsheet.
    delimiter: Option<u8>,
    /// The name of the sheet, if it is one.
    sheet: Option<String>,
}

#[derive(Debug)]
struct Row {
    line: usize,
    cells: StringRecord,
    is_comment: bool,
}

/// Whether a row that starts with this text is a comment. `#N/A` and `#REF!` are failed formulas.
fn starts_comment(text: &str) -> bool {
    const FAILURES: [&str; 10] = [
        "#N/A", "#DIV/0!", "#VALUE!", "#REF!", "#NAME?", "#NUM!", "#NULL!", "#SPILL!", "#NV",
        "#WERT!",
    ];
    let text = text.trim_start();
    (text.starts_with('#') || text.starts_with("//"))
        && !FAILURES.iter().any(|failure| text.starts_with(failure))
}

impl Table {
    fn sample(&self) -> &[Row] {
        &self.rows[..self.rows.len().min(SAMPLE)]
    }
}

impl Row {
    fn cell(&self, column: usize) -> &str {
        self.cells.get(column).unwrap_or_default().trim()
    }

    /// Up to the last cell that holds anything.
    fn width(&self) -> usize {
        (0..self.cells.len())
            .rfind(|&column| !self.cell(column).is_empty())
            .map_or(0, |last| last + 1)
    }

    /// A WKT point counts as two.
    fn number_count(&self) -> usize {
        self.cells
            .iter()
            .map(|cell| {
                if number::wkt_point(cell).is_some() {
                    2
                } else {
                    usize::from(number::is_number(cell))
                }
            })
            .sum()
    }
}
