//! Geometries in a cell, as well-known text (WKT), perhaps with the prefix that PostGIS writes.

use std::str::SplitAsciiWhitespace;

use geo::{Geometry, Point};
use wkt::TryFromWkt;

use crate::io::Cause;

const KINDS: [&str; 4] = ["POINT", "POLYGON", "LINESTRING", "GEOMETRYCOLLECTION"];
const CURVED: [&str; 5] = ["CIRCULARSTRING", "COMPOUNDCURVE", "CURVEPOLYGON", "CURVE", "SURFACE"];
/// The most collections within one geometry, since the parser recurses. It was set by judgement: a real collection
/// holds only a few others.
const MOST_COLLECTIONS: u64 = 32;

/// Splits a cell into the prefix that PostGIS writes, such as `SRID=4326;`, and the geometry.
pub(super) fn split(cell: &str) -> (Option<&str>, &str) {
    let cell = cell.trim();
    let has_srid = cell.get(..5).is_some_and(|start| start.eq_ignore_ascii_case("SRID="));
    cell.split_once(';')
        .filter(|_| has_srid)
        .map_or((None, cell), |(srid, rest)| (Some(srid), rest.trim()))
}

/// Returns a geometry's kind, without `MULTI`, `Z` and `M`, and what its brackets hold.
fn outline(cell: &str) -> Option<(String, &str)> {
    let (kind, inside) = split(cell).1.strip_suffix(')')?.split_once('(')?;
    let kind = kind.trim().to_ascii_uppercase();
    Some((kind.trim_start_matches("MULTI").trim_end_matches([' ', 'Z', 'M']).to_owned(), inside))
}

pub(super) fn recognises(cell: &str) -> bool {
    outline(cell).is_some_and(|(kind, inside)| {
        (KINDS.contains(&&*kind) || CURVED.contains(&&*kind))
            && inside.contains(' ')
            && inside.matches('(').count() == inside.matches(')').count()
    })
}

/// Parses a cell's geometry. `column` is the heading that an error names.
pub(super) fn parse(cell: &str, column: &str) -> Result<Geometry, Cause> {
    let Some((kind, inside)) = outline(cell) else { return Err(Cause::not_a_number(column, cell)) };
    if CURVED.contains(&&*kind) {
        let way = "straighten it with ogr2ogr -nlt CONVERT_TO_LINEAR, or save it as a GeoPackage";
        return Err(Cause::Unsupported(format!("WKT of a curved kind; {way}")));
    }
    // A point may have further coordinates that its kind does not announce.
    if kind == "POINT" && !inside.contains(',') {
        let mut words = inside.trim_matches(['(', ')']).split_whitespace();
        let [x, y] = [(); 2].map(|()| words.next().unwrap_or_default());
        let number = |word: &str| word.parse().map_err(|_| Cause::not_a_number(column, word));
        return Ok(Point::new(number(x)?, number(y)?).into());
    }
    // The letter C occurs twice in GEOMETRYCOLLECTION, and in no other keyword that is read.
    let letters = inside.bytes().filter(|byte| byte.eq_ignore_ascii_case(&b'c')).count() as u64;
    Cause::check_limit("collections in one geometry", letters.div_ceil(2), MOST_COLLECTIONS)?;
    Geometry::try_from_wkt_str(&in_plan(split(cell).1))
        .map_err(|error| Cause::malformed("WKT", error))
}

/// The words between one mark and the next, with the mark that ends them. They are keywords, or one position.
fn phrases(text: &str) -> impl Iterator<Item = (SplitAsciiWhitespace<'_>, &str)> {
    text.split_inclusive(['(', ')', ',']).map(|phrase| {
        let (words, mark) = phrase.split_at(phrase.trim_end_matches(['(', ')', ',']).len());
        (words.split_ascii_whitespace(), mark)
    })
}

/// The geometry with two coordinates to a position. PostGIS writes further ones without announcing them.
fn in_plan(text: &str) -> String {
    let mut plain = String::with_capacity(text.len());
    for (words, mark) in phrases(text) {
        let words =
            words.filter(|word| !["Z", "M", "ZM"].iter().any(|it| word.eq_ignore_ascii_case(it)));
        for word in words.take(2) {
            let is_kind = mark == "(";
            plain.extend([if is_kind { word.trim_end_matches(['Z', 'M']) } else { word }, " "]);
        }
        plain.push_str(mark);
    }
    plain
}

pub(super) fn has_height(cell: &str) -> bool {
    let is_measured =
        cell.split('(').next().is_some_and(|it| it.trim_end().ends_with('M') && !it.contains('Z'));
    let mut thirds = phrases(cell).filter_map(|(mut words, _)| words.nth(2)?.parse::<f64>().ok());
    !is_measured && thirds.any(|height| height != 0.0)
}
