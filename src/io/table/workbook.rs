//! A sheet of an .xlsx workbook as a table.

use std::io::Cursor;

use calamine::{DataRef, Reader, SheetVisible, Xlsx};
use csv::StringRecord;

use super::layout::has_header;
use super::{Row, SAMPLE, Table, starts_comment};
use crate::io::sites::check_count;
use crate::io::text::check_size;
use crate::io::{Cause, Error, ReadOptions};

const MOST_COLUMNS: usize = 16_384;

pub(in crate::io) fn is_workbook(bytes: &[u8]) -> bool {
    bytes.starts_with(b"PK\x03\x04")
}

fn broken(problem: impl ToString) -> Error {
    Cause::malformed("as an .xlsx workbook", problem).into()
}

/// The sheet that was asked for, or the only one that looks like sites.
pub(in crate::io) fn sheet(bytes: &[u8], options: &ReadOptions) -> Result<Table, Error> {
    let unpacked = zip::ZipArchive::new(Cursor::new(bytes)).map_err(broken)?.decompressed_size();
    check_size(unpacked.map_or(0, |size| size.try_into().unwrap_or(u64::MAX)))?;
    let mut workbook = Xlsx::new(Cursor::new(bytes)).map_err(broken)?;
    let sheets = workbook
        .sheets_metadata()
        .iter()
        .filter(|sheet| sheet.typ == calamine::SheetType::WorkSheet);
    let sheets: Vec<(String, bool)> =
        sheets.map(|sheet| (sheet.name.clone(), sheet.visible == SheetVisible::Visible)).collect();
    if let Some(wanted) = &options.sheet {
        let known = || sheets.iter().map(|(name, _)| name.clone()).collect();
        let found = sheets.iter().find(|(name, _)| name.eq_ignore_ascii_case(wanted));
        let (name, _) = found.ok_or_else(|| Cause::NoSuch {
            what: "sheet",
            wanted: wanted.clone(),
            known: known(),
        })?;
        return read(&mut workbook, name, usize::MAX);
    }
    let mut merits = Vec::new();
    for (name, _) in sheets.iter().filter(|(_, visible)| *visible) {
        let start = read(&mut workbook, name, SAMPLE)?;
        merits.push((
            (has_header(&start), start.rows.iter().any(|row| row.number_count() > 1)),
            name.as_str(),
        ));
    }
    let best =
        merits.iter().map(|&(merit, _)| merit).max().filter(|&(header, numbers)| header || numbers);
    match merits
        .iter()
        .filter(|&&(merit, _)| Some(merit) == best)
        .map(|&(_, name)| name)
        .collect::<Vec<_>>()[..]
    {
        [] => Err(Cause::NoCoordinates("no sheet holds a pair of numbers").into()),
        [only] => read(&mut workbook, only, usize::MAX),
        ref several => Err(Cause::Ambiguous {
            problem: format!("the sheets {several:?} all hold sites"),
            flag: "--sheet",
        }
        .into()),
    }
}

/// Cell by cell, so that the size which a sheet claims costs nothing.
fn read(workbook: &mut Xlsx<Cursor<&[u8]>>, name: &str, most_rows: usize) -> Result<Table, Error> {
    let mut cells = workbook.worksheet_cells_reader(name).map_err(broken)?;
    let mut rows: Vec<Row> = Vec::new();
    while let Some(cell) = cells.next_cell().map_err(broken)? {
        let (line, column) = (cell.get_position().0 as usize + 1, cell.get_position().1 as usize);
        let text = text(cell.get_value());
        if text.trim().is_empty() {
            continue;
        }
        if rows.last().is_none_or(|row| row.line != line) {
            if rows.len() == most_rows {
                break;
            }
            check_count(rows.len())?;
            rows.push(Row {
                line,
                cells: StringRecord::new(),
                is_comment: column == 0 && starts_comment(&text),
            });
        }
        let Some(row) =
            rows.last_mut().filter(|row| (row.cells.len()..MOST_COLUMNS).contains(&column))
        else {
            return Err(broken("its cells are out of order"));
        };
        (row.cells.len()..column).for_each(|_| row.cells.push_field(""));
        row.cells.push_field(&text);
    }
    Ok(Table { rows, delimiter: None, sheet: Some(name.to_owned()) })
}

fn text(value: &DataRef) -> String {
    match value {
        // With an exponent, a number reads back the same under either decimal mark.
        DataRef::Float(number) if number.fract() != 0.0 => format!("{number:e}"),
        DataRef::DateTime(_) => "a date".to_owned(),
        other => calamine::Data::from(other.clone()).to_string(),
    }
}
