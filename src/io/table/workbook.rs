//! A sheet of an .xlsx, .ods or .xls workbook as a table.

use std::io::Cursor;

use calamine::{Data, Ods, Reader, SheetVisible, Sheets, Xls, XlsOptions, Xlsx};
use csv::StringRecord;

use super::comments::{starts_comment, uncomment_names};
use super::formula::NO_VALUE;
use super::header::has_header;
use super::{Row, SAMPLE, Table, ods};
use crate::io::archive::Archive;
use crate::io::sites::check_count;
use crate::io::{Cause, Error, ReadOptions};

/// The number of columns in an Excel sheet.
const MOST_COLUMNS: usize = 16_384;
/// The most cells in an .ods or .xls workbook, whose readers hold every cell, empty or not. It is the size of a full
/// .xls sheet: 65,536 rows of 256.
const MOST_CELLS: usize = 1 << 24;
/// The first bytes of an .xls file, and of any Office file with a password.
const COMPOUND_FILE: &[u8] = &[0xD0, 0xCF, 0x11, 0xE0];

struct Workbook<'a> {
    sheets: Sheets<Cursor<&'a [u8]>>,
    failures: ods::Failures,
}

fn broken(problem: impl ToString) -> Error {
    Cause::malformed("as a workbook", problem).into()
}

/// If the bytes are a workbook, reads the sheet that was asked for, or else the only one that looks like sites.
pub(in crate::io) fn workbook(bytes: &[u8], options: &ReadOptions) -> Result<Option<Table>, Error> {
    open(bytes)?.map(|workbook| sheet(workbook, options)).transpose()
}

pub(in crate::io) fn is_compound_file(bytes: &[u8]) -> bool {
    bytes.starts_with(COMPOUND_FILE)
}

fn open(bytes: &[u8]) -> Result<Option<Workbook<'_>>, Error> {
    let source = Cursor::new(bytes);
    let plain = |sheets| Ok(Some(Workbook { sheets, failures: ods::Failures::new() }));
    if is_compound_file(bytes) {
        let mut limits = XlsOptions::default();
        limits.max_cells = MOST_CELLS;
        let unreadable = |error| broken(format!("{error}; if it has a password, save it without"));
        return plain(Sheets::Xls(Xls::new_with_options(source, limits).map_err(unreadable)?));
    }
    if !Archive::holds(bytes, &["workbook.xml", "content.xml"]) {
        return Ok(None);
    }
    let Some(content) = Archive::open(bytes)?.file("content.xml")? else {
        return plain(Sheets::Xlsx(Xlsx::new(source).map_err(broken)?));
    };
    let (cells, failures) = ods::survey(&content)?;
    check_cells(cells)?;
    drop(content);
    Ok(Some(Workbook { sheets: Sheets::Ods(Ods::new(source).map_err(broken)?), failures }))
}

fn check_cells(count: u64) -> Result<(), Cause> {
    Cause::check_limit("cells, empty ones included", count, MOST_CELLS as u64)
}

fn sheet(mut workbook: Workbook, options: &ReadOptions) -> Result<Table, Error> {
    let sheets = workbook
        .sheets
        .sheets_metadata()
        .iter()
        .filter(|sheet| sheet.typ == calamine::SheetType::WorkSheet);
    let sheets: Vec<(String, bool)> =
        sheets.map(|sheet| (sheet.name.clone(), sheet.visible == SheetVisible::Visible)).collect();
    if let Some(wanted) = &options.sheet {
        let known = || sheets.iter().map(|(name, _)| name.clone()).collect();
        let found = sheets.iter().find(|(name, _)| name.eq_ignore_ascii_case(wanted));
        let (name, _) = found.ok_or_else(|| Cause::no_such("sheet", wanted, known()))?;
        return read(&mut workbook, name, usize::MAX);
    }
    let mut merits = Vec::new();
    for (name, _) in sheets.iter().filter(|(_, visible)| *visible) {
        let start = read(&mut workbook, name, SAMPLE)?;
        let has_numbers = start.rows.iter().any(|row| row.number_count() > 1);
        merits.push(((has_header(&start), has_numbers), name.as_str()));
    }
    let best =
        merits.iter().map(|&(merit, _)| merit).max().filter(|&(header, numbers)| header || numbers);
    let best_sheets = merits.iter().filter(|&&(merit, _)| Some(merit) == best);
    match best_sheets.map(|&(_, name)| name).collect::<Vec<_>>()[..] {
        [] => Err(Cause::NoCoordinates("no sheet holds a pair of numbers").into()),
        [only] => read(&mut workbook, only, usize::MAX),
        ref several => {
            let problem = format!("the sheets {several:?} all hold sites");
            Err(Cause::Ambiguous { problem, flag: "--sheet" }.into())
        }
    }
}

fn read(workbook: &mut Workbook, name: &str, most_rows: usize) -> Result<Table, Error> {
    let Workbook { sheets: workbook, failures } = workbook;
    let mut rows: Vec<Row> = Vec::new();
    let mut blank_formulas: Vec<usize> = Vec::new();
    if let Sheets::Xlsx(workbook) = workbook {
        // The sheet is read cell by cell, so that the size which it claims costs nothing.
        let mut cells = workbook.worksheet_cells_reader(name).map_err(broken)?;
        while rows.len() <= most_rows
            && let Some(cell) = cells.next_cell_with_formula_metadata().map_err(broken)?
        {
            push(&mut rows, cell.pos, &cell.value.into(), cell.formula.is_some())?;
        }
    } else {
        let (values, formulas) = (workbook.worksheet_range(name), workbook.worksheet_formula(name));
        let (values, formulas) = (values.map_err(broken)?, formulas.map_err(broken)?);
        let ends = [values.end(), formulas.end()].into_iter().flatten();
        let (height, width) =
            ends.fold((0, 0), |(rows, columns), end| (rows.max(end.0 + 1), columns.max(end.1 + 1)));
        check_cells(u64::from(height) * u64::from(width))?;
        let sheet = workbook.sheet_names().iter().position(|other| other == name).unwrap_or(0);
        for at in (0..height).flat_map(|row| (0..width).map(move |column| (row, column))) {
            let is_formula = formulas.get_value(at).is_some_and(|formula| !formula.is_empty());
            let failure =
                failures.get(&(sheet, at.0.into(), at.1.into())).cloned().map(Data::String);
            let value = failure.as_ref().or(values.get_value(at)).unwrap_or(&Data::Empty);
            push(&mut rows, at, value, is_formula)?;
            blank_formulas.extend(is_formula.then_some(at.0 as usize + 1));
            if rows.len() > most_rows {
                break;
            }
        }
    }
    for row in &mut rows {
        row.is_comment = starts_comment(row.cell(0), &row.cells);
    }
    uncomment_names(&mut rows);
    blank_formulas.dedup();
    blank_formulas.retain(|line| rows.binary_search_by_key(line, |row| row.line).is_err());
    Ok(Table { rows, delimiter: None, sheet: Some(name.to_owned()), blank_formulas })
}

/// Appends a cell. Cells must come row by row, from left to right.
fn push(
    rows: &mut Vec<Row>,
    (row, column): (u32, u32),
    value: &Data,
    is_formula: bool,
) -> Result<(), Error> {
    let (line, column) = (row as usize + 1, column as usize);
    let text = match value {
        Data::Empty if is_formula => NO_VALUE.to_owned(),
        Data::DateTime(date) => match date.to_ymd_hms_milli() {
            (year, month, day, 0, 0, 0, _) => format!("{year}-{month:02}-{day:02}"),
            (year, month, day, hour, minute, second, _) => {
                format!("{year}-{month:02}-{day:02}T{hour:02}:{minute:02}:{second:02}")
            }
        },
        other => other.to_string(),
    };
    if text.trim().is_empty() {
        return Ok(());
    }
    if rows.last().is_none_or(|row| row.line != line) {
        check_count(rows.len())?;
        rows.push(Row::new(line, StringRecord::new(), ""));
    }
    let Some(row) = rows.last_mut().filter(|row| (row.cells.len()..MOST_COLUMNS).contains(&column))
    else {
        return Err(broken("its cells are out of order"));
    };
    (row.cells.len()..column).for_each(|_| row.cells.push_field(""));
    row.cells.push_field(&text);
    row.typed.extend(matches!(value, Data::Float(_)).then_some(column));
    Ok(())
}
