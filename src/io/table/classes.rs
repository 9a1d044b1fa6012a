//! A table of the values in a raster, and the weight of each.

use std::collections::HashMap;

use super::number::{Cell, is_number, parse_all};
use super::{Row, Table};
use crate::ground::{SOLID, is_weight};
use crate::io::{Cause, Error};

/// The headings of the two columns, the likeliest first.
const HEADINGS: [&[&str]; 2] =
    [&["value", "code", "class", "id"], &["weight", "cost", "factor", "friction", "multiplier"]];

fn is_solid(cell: &str) -> bool {
    ["solid", "max", "inf"].iter().any(|word| cell.eq_ignore_ascii_case(word))
}

/// Reads each class and its weight. Other columns, such as one of names, are passed over.
pub(in crate::io) fn classes(table: &Table) -> Result<Vec<(f64, f64)>, Error> {
    let is_entry =
        |row: &Row| !row.is_comment && row.cells.iter().any(|cell| is_number(cell.trim()));
    let start = table.rows.iter().position(is_entry);
    let (above, rows) =
        table.rows.split_at(start.ok_or(Cause::malformed("as classes", "it lists none"))?);
    let rows: Vec<&Row> = rows.iter().filter(|row| !row.is_comment).collect();
    let columns = columns(above.last(), rows[0])?;
    let width = above.last().map_or(0, Row::width).max(rows[0].cells.len());
    if let Some(wide) = rows.iter().find(|row| row.width() > width) {
        return Err(Cause::WideRow { expected: width, found: wide.width() }.at(wide.line));
    }
    let values = parse_all(
        rows.iter().map(|row| Cell::of(row, columns[0], "the class")),
        None,
        table.delimiter,
        false,
    )?;
    let finite = rows.iter().filter(|row| !is_solid(row.cell(columns[1])));
    let finite = parse_all(
        finite.map(|row| Cell::of(row, columns[1], "the weight")),
        None,
        table.delimiter,
        false,
    )?;
    let (mut finite, mut seen, mut classes) = (finite.into_iter(), HashMap::new(), Vec::new());
    for (row, value) in rows.iter().zip(values) {
        let text = row.cell(columns[1]);
        let weight = if is_solid(text) { Some(SOLID) } else { finite.next() };
        let weight = weight
            .filter(|&it| is_weight(it))
            .ok_or_else(|| Cause::NotAWeight(format!("{text:.40}")).at(row.line))?;
        match seen.insert((value + 0.0).to_bits(), weight) {
            None => classes.push((value, weight)),
            Some(earlier) if earlier == weight => {}
            Some(_) => {
                return Err(Cause::malformed(
                    "as classes",
                    format!("the class {value} has two weights"),
                )
                .at(row.line));
            }
        }
    }
    Ok(classes)
}

/// The columns of the class and of the weight: by their headings, or else the only two that hold numbers.
fn columns(header: Option<&Row>, first: &Row) -> Result<[usize; 2], Error> {
    let is_figure = |&column: &usize| is_number(first.cell(column)) || is_solid(first.cell(column));
    let figures: Vec<usize> = (0..first.width()).filter(is_figure).collect();
    let [class, weight] = HEADINGS.map(|words| {
        let is_headed = |column: usize, word: &str| {
            header.is_some_and(|it| it.cell(column).to_lowercase().starts_with(word))
        };
        words
            .iter()
            .find_map(|word| figures.iter().copied().find(|&column| is_headed(column, word)))
    });
    match (class, weight, &figures[..]) {
        (Some(class), Some(weight), _) => Ok([class, weight]),
        (_, _, &[a, b]) if class == Some(b) || weight == Some(a) => Ok([b, a]),
        (_, _, &[a, b]) => Ok([a, b]),
        (_, _, [_]) => {
            Err(Cause::malformed("as classes", "a row needs a class and its weight").at(first.line))
        }
        _ => Err(Cause::malformed("as classes", "give two columns the headings class and weight")
            .at(first.line)),
    }
}
