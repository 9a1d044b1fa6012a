//! Tables of sites as people save them, from delimited text or a spreadsheet.

#[cfg(feature = "report")]
mod classes;
mod columns;
mod comments;
mod crs;
mod delimited;
mod deviations;
mod formula;
mod header;
mod heading;
mod layout;
mod number;
mod ods;
mod rows;
mod shapes;
mod sites;
mod wkt;
mod workbook;
mod zones;

#[cfg(feature = "report")]
pub(super) use classes::classes;
pub(super) use delimited::split;
pub(super) use deviations::deviations;
pub(super) use number::{Cell, parse_all};
pub(super) use shapes::{polygons, split_shapes};
pub(super) use sites::list_sites;
pub(super) use workbook::{is_compound_file, workbook};

use csv::StringRecord;

use super::{Cause, Error, ReadOptions, text};

/// The header is looked for, and the layout judged, in this many rows. It was set by judgement: more would allow longer
/// titles, and make each guess slower.
const SAMPLE: usize = 100;

/// Rows of cells of text. Blank rows are left out.
#[derive(Debug, Default)]
pub(super) struct Table {
    rows: Vec<Row>,
    /// The delimiter, or `None` for a spreadsheet.
    delimiter: Option<u8>,
    /// The name of the sheet, if it is one.
    sheet: Option<String>,
    /// The lines left out because all their formulas give nothing, as uncalculated ones do in some formats.
    blank_formulas: Vec<usize>,
}

#[derive(Debug)]
struct Row {
    line: usize,
    cells: StringRecord,
    is_comment: bool,
    /// The columns in which a spreadsheet holds a number. Those have a decimal point, whatever its text has.
    typed: Vec<usize>,
}

/// The table in a workbook or in delimited text.
pub(super) fn of_bytes(bytes: &[u8], options: &ReadOptions) -> Result<Table, Error> {
    workbook(bytes, options)?
        .map_or_else(|| split(&text::decode(bytes, options)?.0, 1, options), Ok)
}

fn broken(problem: impl ToString, line: usize) -> Error {
    Cause::malformed("as a table", problem).at(line)
}

impl Table {
    fn sample(&self) -> &[Row] {
        &self.rows[..self.rows.len().min(SAMPLE)]
    }
}

impl Row {
    /// `start` is the row's text as the file has it, with any quotes.
    fn new(line: usize, cells: StringRecord, start: &str) -> Self {
        let is_comment = comments::starts_comment(start, &cells);
        Self { line, cells, is_comment, typed: Vec::new() }
    }

    fn cell(&self, column: usize) -> &str {
        self.cells.get(column).unwrap_or_default().trim()
    }

    /// The number of cells up to the last one that holds anything.
    fn width(&self) -> usize {
        (0..self.cells.len())
            .rfind(|&column| !self.cell(column).is_empty())
            .map_or(0, |last| last + 1)
    }

    /// The number of cells that hold a number. A geometry counts as two.
    fn number_count(&self) -> usize {
        let count =
            |cell: &str| match number::is_number(cell) || number::compass_axis(cell).is_some() {
                true => 1,
                false => 2 * usize::from(wkt::recognises(cell)),
            };
        self.cells.iter().map(count).sum()
    }
}
