//! Polygons in a table: a column of WKT, or a weight and then a row for each corner.

use csv::StringRecord;
use geo::{CoordsIter, LineString, Polygon};
use serde_json::Value;

use super::layout::Layout;
use super::number::{Cell, parse_all};
use super::{Row, Table, crs, split, wkt};
use crate::Point;
use crate::io::features::{Feature, Layer};
use crate::io::listing::Origins;
use crate::io::{Cause, Error, ReadOptions};

/// Splits text as [`split`] does, except that a geometry which has its line to itself needs no quotes.
pub(in crate::io) fn split_shapes(text: &str) -> Result<Table, Error> {
    if !text.lines().take(super::SAMPLE).any(|line| wkt::recognises(line.trim_matches(['"', ' '])))
    {
        return split(text, 2, &ReadOptions::default());
    }
    let row = |(line, content): (usize, &str)| {
        Row::new(line, StringRecord::from(vec![content.trim_matches(['"', ' '])]), content)
    };
    Ok(Table {
        rows: (1..).zip(text.lines()).map(row).filter(|row| row.width() > 0).collect(),
        ..Table::default()
    })
}

pub(in crate::io) fn polygons(table: &Table) -> Result<(Layer, Origins), Error> {
    let has_wkt = table.sample().iter().any(|row| row.cells.iter().any(wkt::recognises));
    let (layer, lines) = if has_wkt { in_a_column(table)? } else { corner_by_corner(table)? };
    let part = table.sheet.as_ref().map(|sheet| format!("sheet {sheet:?}"));
    Ok((Layer { part, ..layer }, Origins::Lines(lines)))
}

fn in_a_column(table: &Table) -> Result<(Layer, Vec<usize>), Error> {
    let mut layout = Layout::of(table)?;
    let column = layout.wkt_column().ok_or(Cause::NoPolygons)?;
    layout.columns = vec![column];
    // A name may start with a hash.
    let is_meant = |row: &&Row| {
        !row.is_comment
            || (column > 0
                && row.cell(0).starts_with('#')
                && !row.cell(0).starts_with("# ")
                && wkt::recognises(row.cell(column)))
    };
    let rows: Vec<&Row> = layout.body.iter().filter(is_meant).collect();
    let others: Vec<usize> = (0..layout.width()).filter(|&other| other != column).collect();
    if layout.header.is_none() && !others.is_empty() {
        layout
            .warnings
            .push("it has no header, so only its geometries were read, and no weights".to_owned());
    }
    let feature = |row: &&Row| {
        if row.width() > layout.width() {
            return Err(
                Cause::WideRow { expected: layout.width(), found: row.width() }.at(row.line)
            );
        }
        let geometry = wkt::parse(row.cell(column), &layout.heading(column))
            .map_err(|cause| cause.at(row.line))?;
        let properties = others
            .iter()
            .map(|&other| (layout.heading(other).into(), Value::from(row.cell(other))))
            .collect();
        Ok(Feature { geometry: Some(geometry), properties, ..Feature::default() })
    };
    let features = rows.iter().map(feature).collect::<Result<Vec<_>, _>>()?;
    let places: Vec<Point<2>> = features
        .iter()
        .filter_map(|it| Some(it.geometry.as_ref()?.coords_iter().next()?.into()))
        .collect();
    let system = crs::stated(&layout, &rows, &places, &ReadOptions::default())?;
    let lines = rows.iter().map(|row| row.line).collect();
    Ok((Layer { features, system, warnings: layout.warnings, ..Layer::default() }, lines))
}

/// Reads the form of Rosenberg et al.'s benchmark: each polygon is a line with its weight, then a line for each corner.
fn corner_by_corner(table: &Table) -> Result<(Layer, Vec<usize>), Error> {
    let broken = |problem: &str, row: &Row| Cause::malformed("as a polygon", problem).at(row.line);
    let rows: Vec<&Row> = table.rows.iter().filter(|row| !row.is_comment).collect();
    if rows.first().is_some_and(|row| row.width() > 1) {
        return Err(Cause::NoPolygons.into());
    }
    let mut layer = Layer::default();
    let mut lines = Vec::new();
    for block in rows.chunk_by(|_, next| next.width() > 1) {
        let (weight, corners) = (block[0], &block[1..]);
        let step = corners.first().map_or(1, |first| first.line - weight.line);
        let is_blank =
            |line: usize| table.rows.binary_search_by_key(&line, |row| row.line).is_err();
        let is_parted = |pair: &&[&Row]| {
            (pair[0].line..pair[1].line).filter(|&line| is_blank(line)).count() >= step
        };
        if let Some(pair) = corners.windows(2).find(is_parted) {
            return Err(broken("it must start with its weight, or `max`", pair[1]));
        }
        if let Some(row) = corners.iter().find(|row| row.width() > 2) {
            return Err(Cause::WideRow { expected: 2, found: row.width() }.at(row.line));
        }
        if corners.len() < 3 {
            return Err(broken("it has fewer than three corners", weight));
        }
        let cells = corners.iter().flat_map(|row| [Cell::of(row, 0, "x"), Cell::of(row, 1, "y")]);
        let values = parse_all(cells, None, table.delimiter, false)?;
        let ring: LineString = values.as_chunks::<2>().0.iter().copied().collect();
        let properties = [("weight".into(), Value::from(weight.cell(0)))].into_iter().collect();
        let geometry = Some(Polygon::new(ring, Vec::new()).into());
        layer.push(Feature { geometry, properties, ..Feature::default() })?;
        lines.push(weight.line);
    }
    Ok((layer, lines))
}
