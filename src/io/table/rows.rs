//! Reading every row under the header as a site. None is dropped quietly.

use csv::StringRecord;

use super::header::{self, FIRM_NAMES};
use super::layout::Layout;
use super::number::{Cell, is_number, parse_all, wkt_point};
use super::{Row, Table};
use crate::io::listing::{Listing, Meaning};
use crate::io::sites::index_names;
use crate::io::{Cause, Coordinates, DecimalMark, Error, ReadOptions, Sites};

pub(in crate::io) fn list_sites(
    mut table: Table,
    options: &ReadOptions,
    shifts: bool,
) -> Result<Listing, Error> {
    even_out(&mut table, options, shifts)?;
    let mut layout = Layout::find(&table, options, shifts)?;
    let rows = site_rows(&mut layout)?;
    let headings: Vec<String> =
        layout.columns.iter().map(|&column| layout.heading(column)).collect();
    let (columns, dimension) = (&layout.columns, layout.columns.len().max(2));
    let cells = rows.iter().flat_map(|row| {
        let headings = &headings;
        (0..dimension).map(move |axis| {
            let text = match columns[..] {
                [wkt] => wkt_point(row.cell(wkt)).map_or(row.cell(wkt), |(words, _)| words[axis]),
                _ => row.cell(columns[axis]),
            };
            Cell { text, column: &headings[axis.min(headings.len() - 1)], line: row.line }
        })
    });
    let in_degrees = options
        .coordinates
        .map_or(layout.meaning == Meaning::Degrees, |kind| kind == Coordinates::LonLat);
    let decimal = options.decimal.or((columns.len() == 1).then_some(DecimalMark::Point));
    let coordinates = parse_all(cells, decimal, table.delimiter, in_degrees)?;

    let names = names(&layout, &rows, options)?;
    let source = describe(&table, &layout, &headings, names.as_ref().map(|(column, _)| *column));
    let lines: Vec<usize> = rows.iter().map(|row| row.line).collect();
    let mut sites = Sites::new(dimension, coordinates, source)?
        .named(names.map(|(_, names)| names).unwrap_or_default(), |site| Some(lines[site]))?;
    sites.warnings = layout.warnings;
    Ok(Listing { sites, meaning: layout.meaning, lines })
}

/// Mends the two harmless ways in which rows come out wider than their header.
fn even_out(table: &mut Table, options: &ReadOptions, shifts: bool) -> Result<(), Error> {
    let layout = Layout::find(table, options, shifts)?;
    let Some(header) = layout.header else { return Ok(()) };
    let (width, line, first) =
        (header.cells.len(), header.line, table.rows.len() - layout.body.len());
    let names = (0..width).find(|&column| header::name_rank(header.cell(column)) == Some(0));
    if layout.is_index(0)
        && layout.sample().count() > 1
        && layout.sample().all(|row| row.width() == width + 1)
    {
        // R writes no heading over its row numbers.
        table
            .rows
            .iter_mut()
            .filter(|row| row.line == line)
            .for_each(|row| row.cells = std::iter::once("").chain(&row.cells).collect());
    } else if let (Some(b' '), Some(column)) = (table.delimiter, names) {
        // Between blanks, a name of several words is several cells.
        for row in table.rows[first..]
            .iter_mut()
            .filter(|row| row.cells.len() > width && !is_number(row.cell(column)))
        {
            let mut cells: Vec<String> = row.cells.iter().map(str::to_owned).collect();
            let name =
                cells.drain(column..=column + cells.len() - width).collect::<Vec<_>>().join(" ");
            cells.insert(column, name);
            row.cells = StringRecord::from(cells);
        }
    }
    Ok(())
}

fn site_rows<'a>(layout: &mut Layout<'a>) -> Result<Vec<&'a Row>, Error> {
    let (width, columns) = (layout.width(), &layout.columns);
    let is_units = |row: &Row| {
        let is_blank = |cell: &str| ["", "-"].contains(&cell.trim());
        let is_all_units = row.width() > columns.len()
            && row.cells.iter().all(|cell| is_blank(cell) || header::is_unit(cell));
        layout.header.is_some()
            && (is_all_units || columns.iter().all(|&column| header::is_unit(row.cell(column))))
    };
    let body = layout
        .body
        .split_first()
        .filter(|(first, _)| is_units(first))
        .map_or(layout.body, |(_, rest)| rest);
    let (mut rows, mut commented_out) = (Vec::with_capacity(body.len()), None);
    for row in body {
        if row.is_comment {
            let is_whole = !columns.contains(&0)
                && row.width() <= width
                && columns.iter().all(|&column| is_number(row.cell(column)));
            // "#12" is a site's name.
            if !(is_whole
                && row
                    .cell(0)
                    .strip_prefix('#')
                    .is_some_and(|rest| rest.starts_with(|c: char| c.is_ascii_digit())))
            {
                commented_out = commented_out.or(is_whole.then_some(row.line));
                continue;
            }
        }
        // A further number would shift the columns, as a decimal comma does between commas.
        if (width..row.width()).any(|column| layout.header.is_some() || is_number(row.cell(column)))
        {
            return Err(Cause::WideRow { expected: width, found: row.width() }.at(row.line));
        }
        rows.push(row);
    }
    let is_total = |cell: &str| {
        ["total", "totals", "sum", "summe", "average", "mean", "grand total"]
            .contains(&cell.trim().trim_end_matches(':').to_lowercase().as_str())
    };
    if let Some(last) = rows
        .last()
        .filter(|last| last.cells.iter().find(|cell| !cell.trim().is_empty()).is_some_and(is_total))
    {
        return Err(Cause::malformed(
            "as a table",
            "the last row is a total, not a site; remove it",
        )
        .at(last.line));
    }
    layout.warnings.extend(commented_out.map(|line| format!("line {line} looks like a site but is a comment, and was left out; quote its name to keep it")));
    Ok(rows)
}

/// The column of names, and the names.
fn names(
    layout: &Layout,
    rows: &[&Row],
    options: &ReadOptions,
) -> Result<Option<(usize, Vec<String>)>, Error> {
    let read = |column: usize| {
        (column, rows.iter().map(|row| row.cell(column).to_owned()).collect::<Vec<_>>())
    };
    match options.names.as_deref() {
        Some("none") => return Ok(None),
        Some(wanted) => return Ok(Some(read(layout.column(wanted)?))),
        None => {}
    }
    let rank = |column: usize| {
        let by_heading = layout.header.and_then(|row| header::name_rank(row.cell(column)));
        let is_text = !layout.holds_numbers(column)
            && layout
                .sample()
                .all(|row| !row.cell(column).is_empty() && wkt_point(row.cell(column)).is_none());
        Some((by_heading.or(is_text.then_some(usize::MAX))?, column))
    };
    let mut ranked: Vec<(usize, usize)> = (0..layout.width())
        .filter(|column| !layout.columns.contains(column))
        .filter_map(rank)
        .collect();
    ranked.sort_unstable();
    // Without a header the first text is the names, so that a repeat in it is an error too.
    let is_firm =
        |rank: usize| rank < FIRM_NAMES || (layout.header.is_none() && layout.columns[0] > 0);
    let usable = |(rank, (_, names)): &(usize, (usize, Vec<String>))| {
        names.iter().any(|name| !name.is_empty()) && (is_firm(*rank) || index_names(names).is_ok())
    };
    Ok(ranked
        .into_iter()
        .map(|(rank, column)| (rank, read(column)))
        .find(usable)
        .map(|(_, names)| names))
}

fn describe(table: &Table, layout: &Layout, headings: &[String], names: Option<usize>) -> String {
    let mut source = format!("coordinates from {}", headings.join(", "));
    source.extend(names.map(|column| format!("; names from {}", layout.heading(column))));
    let is_unused_height = |&column: &usize| {
        layout.header.is_some()
            && !layout.columns.contains(&column)
            && header::is_elevation(&layout.heading(column))
    };
    source.extend(
        (0..layout.width())
            .find(is_unused_height)
            .map(|column| format!("; {} is not used", layout.heading(column))),
    );
    source.extend(table.sheet.as_ref().map(|sheet| format!(" (sheet {sheet:?})")));
    source
}
