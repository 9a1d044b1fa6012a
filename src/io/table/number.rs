//! Numbers as people write them.

use std::borrow::Cow;

use unicode_normalization::UnicodeNormalization;

use super::Row;
use super::formula::is_failure;
use crate::io::{Cause, DecimalMark, Error};

const MARKS: [DecimalMark; 2] = [DecimalMark::Point, DecimalMark::Comma];
pub(super) const HEMISPHERES: [char; 4] = ['N', 'S', 'E', 'W'];

pub(super) fn is_number(cell: &str) -> bool {
    MARKS.iter().any(|&mark| parse(cell, mark, false).is_some())
}

/// Whether a number can have been written with a decimal comma, so that any points in it part thousands.
pub(super) fn fits_decimal_comma(cell: &str) -> bool {
    !cell.contains('.') || grouped(cell, DecimalMark::Comma).is_some()
}

/// Parses an angle with either decimal mark.
pub(super) fn degrees(cell: &str) -> Option<f64> {
    MARKS.iter().find_map(|&mark| parse(cell, mark, true))
}

/// Whether a cell stands in for a missing number, as "n/a", NaN or a failed formula does.
pub(super) fn is_placeholder(cell: &str) -> bool {
    let lower = cell.trim().to_lowercase();
    ["na", "n/a", "#n/a", "null", "none", "-", "?", "tbd"].contains(&lower.as_str())
        || lower.parse::<f64>().is_ok()
        || is_failure(cell.trim())
}

/// Whether a cell that should hold a coordinate has nothing like one: it is blank, a word or a failed formula.
pub(super) fn is_missing(cell: &str) -> bool {
    !cell.chars().any(char::is_numeric) || is_failure(cell.trim())
}

/// The axis that the letter of an angle such as 51°10.2'N shows: 0 for longitude and 1 for latitude. N1 and E2 are
/// names, and have none.
pub(super) fn compass_axis(cell: &str) -> Option<usize> {
    let cell = cell.trim();
    let letter = [cell.chars().last()?, cell.chars().next()?]
        .into_iter()
        .find(|c| HEMISPHERES.contains(c))?;
    let is_fine = cell.contains(['°', 'º']) || (cell.contains(['.', ',']) && cell.len() > 6);
    let is_angle = is_fine && degrees(cell).is_some();
    is_angle.then_some(usize::from(matches!(letter, 'N' | 'S')))
}

/// Parses a finite number with the given decimal mark. With `degrees`, it may be an angle such as 52°31'12"N.
fn parse(cell: &str, mark: DecimalMark, degrees: bool) -> Option<f64> {
    let cell = cell.trim();
    let value = match cell.parse::<f64>() {
        Ok(value)
            if mark == DecimalMark::Point || !cell.contains('.') || cell.contains(['e', 'E']) =>
        {
            value
        }
        _ if !cell.chars().any(char::is_numeric) => return None,
        _ => {
            // NFKC turns full-width digits and no-break spaces into plain ones, but also 2² into 22.
            let plain = |c: char| {
                if matches!(c, '\u{FF00}'..='\u{FF5E}') || c.is_whitespace() {
                    c.nfkc().next().unwrap_or(c)
                } else {
                    c
                }
            };
            let text: String = cell.split(" #").next()?.chars().map(plain).collect();
            let text = text.replace(['−', '–'], "-");
            if degrees {
                angle(&text, mark)?
            } else {
                grouped(text.strip_suffix('m').unwrap_or(&text).trim_end(), mark)?
            }
        }
    };
    value.is_finite().then_some(value)
}

/// Parses a number with separators of thousands, which count only between groups of three digits.
fn grouped(text: &str, mark: DecimalMark) -> Option<f64> {
    let (mark, separator) = if mark == DecimalMark::Point { ('.', ',') } else { (',', '.') };
    let (whole, fraction) = text.split_once(mark).unwrap_or((text, ""));
    let digits = whole.strip_prefix(['-', '+']).unwrap_or(whole);
    let groups: Vec<&str> = digits.split([separator, ' ', '\'', '’', '_']).collect();
    let in_threes = (1..=3).contains(&groups[0].len())
        && !groups[0].starts_with('0')
        && groups[1..].iter().all(|group| group.len() == 3);
    let sign = &whole[..whole.len() - digits.len()];
    let point = if fraction.is_empty() { "" } else { "." };
    let is_whole = (groups.len() == 1 || in_threes) && !text.ends_with(mark);
    is_whole.then(|| format!("{sign}{}{point}{fraction}", groups.concat()).parse().ok())?
}

fn angle(text: &str, mark: DecimalMark) -> Option<f64> {
    let bare =
        text.strip_suffix(HEMISPHERES).or(text.strip_prefix(HEMISPHERES)).unwrap_or(text).trim();
    let has_minus = bare.starts_with('-');
    let is_south_or_west = bare != text && text.contains(['S', 'W']);
    let parts = bare
        .trim_start_matches('-')
        .split(['°', 'º', '\'', '′', '’', '"', '″', '”', ' ', ':'])
        .map(str::trim)
        .filter(|part| !part.is_empty());
    let parts: Vec<f64> = parts.map(|part| grouped(part, mark)).collect::<Option<_>>()?;
    let is_sound = (1..=3).contains(&parts.len())
        && parts.iter().rev().skip(1).all(|part| part.fract() == 0.0)
        && parts[1..].iter().all(|part| (0.0..60.0).contains(part))
        && !(has_minus && bare != text);
    let size: f64 =
        parts.iter().zip([1.0, 60.0, 3600.0]).map(|(part, per_degree)| part / per_degree).sum();
    is_sound.then_some(if has_minus || is_south_or_west { -size } else { size })
}

/// A cell that must hold a number, with its column's heading and its line for an error message.
#[derive(Clone)]
pub(in crate::io) struct Cell<'a> {
    pub text: Cow<'a, str>,
    /// Whether a spreadsheet holds it as a number.
    pub is_typed: bool,
    pub column: &'a str,
    pub line: usize,
}

impl<'a> Cell<'a> {
    pub(super) fn of(row: &'a Row, column: usize, heading: &'a str) -> Self {
        let is_typed = row.typed.contains(&column);
        Self { text: row.cell(column).into(), is_typed, column: heading, line: row.line }
    }

    fn value(&self, mark: DecimalMark, degrees: bool) -> Option<f64> {
        parse(&self.text, if self.is_typed { DecimalMark::Point } else { mark }, degrees)
    }
}

/// Reads all cells with one decimal mark: the one stated, or the one that fits them all.
pub(in crate::io) fn parse_all<'a>(
    cells: impl Iterator<Item = Cell<'a>> + Clone,
    stated: Option<DecimalMark>,
    delimiter: Option<u8>,
    degrees: bool,
) -> Result<Vec<f64>, Error> {
    let read = |mark: DecimalMark| {
        let value =
            |(index, cell): (usize, Cell<'a>)| cell.value(mark, degrees).ok_or((index, cell));
        cells.clone().enumerate().map(value).collect::<Result<Vec<f64>, _>>()
    };
    match [DecimalMark::Point, DecimalMark::Comma].map(|mark| read(stated.unwrap_or(mark))) {
        [Ok(by_point), Ok(by_comma)] => {
            let Some((cell, _)) =
                cells.zip(by_point.iter().zip(&by_comma)).find(|(_, (a, b))| a != b)
            else {
                return Ok(by_point);
            };
            // The numbers look like 1.234 or 1,234. Semicolons go with decimal commas, and degrees have no thousands.
            match (cell.text.contains(','), delimiter == Some(b';'), degrees) {
                (false, false, _) | (false, _, true) => Ok(by_point),
                (true, true, _) | (true, _, true) => Ok(by_comma),
                _ => {
                    let problem = format!(
                        "{:?} may have a decimal mark or a separator of thousands",
                        cell.text
                    );
                    Err(Cause::Ambiguous { problem, flag: "--decimal point or --decimal comma" }
                        .at(cell.line))
                }
            }
        }
        [Ok(values), Err(_)] | [Err(_), Ok(values)] => Ok(values),
        [Err(first), Err(second)] => {
            // The mark that got further is the file's, unless a cell is no number with either.
            let (_, cell) = if second.0 > first.0 { second } else { first };
            let hopeless = cells
                .clone()
                .find(|cell| MARKS.iter().all(|&mark| cell.value(mark, degrees).is_none()));
            if let Some(cell) = hopeless {
                return Err(Cause::not_a_number(cell.column, &cell.text).at(cell.line));
            }
            let Cell { column, text, line, .. } = cell;
            let problem = format!("{column} is {text:?}, with another decimal mark than the rest");
            Err(super::broken(problem, line))
        }
    }
}
