//! Finding the header, and the columns that hold coordinates.

use super::header::{self, Family};
use super::number::{is_number, is_placeholder, wkt_point};
use super::{Row, Table};
use crate::io::listing::Meaning;
use crate::io::{Cause, Coordinates, Error, ReadOptions};

const COLUMNS_FLAG: &str = "--columns X,Y (or X,Y,Z), by header or counted from 1";

pub(super) struct Layout<'a> {
    pub header: Option<&'a Row>,
    /// The rows after it, comments included.
    pub body: &'a [Row],
    /// One column of WKT, or two or three of numbers.
    pub columns: Vec<usize>,
    pub meaning: Meaning,
    pub warnings: Vec<String>,
}

/// The columns that a row names for each axis of one family.
fn axes(row: &Row, family: Family) -> [Vec<usize>; 3] {
    let named: Vec<_> = row.cells.iter().map(header::axis).collect();
    [0, 1, 2].map(|axis| {
        (0..named.len()).filter(|&column| named[column] == Some((family, axis))).collect()
    })
}

fn names_a_pair(row: &Row) -> bool {
    let named: Vec<(Family, usize)> = row.cells.iter().filter_map(header::axis).collect();
    // A sentence of a title may mention x and y too, but then they are few among its words.
    let is_sentence = row.is_comment && row.width() > named.len() + 2;
    !is_sentence && named.iter().any(|&(family, axis)| axis == 0 && named.contains(&(family, 1)))
}

/// The last row that names a pair of coordinates before the numbers start.
fn header_row(table: &Table) -> Option<usize> {
    let first = table.sample().iter().position(names_a_pair)?;
    let headings =
        table.sample()[first..].iter().take_while(|row| row.is_comment || row.number_count() < 2);
    let best = headings
        .enumerate()
        .filter(|(_, row)| names_a_pair(row))
        .max_by_key(|(_, row)| !row.is_comment);
    Some(first + best.map_or(0, |(later, _)| later))
}

pub(super) fn has_header(table: &Table) -> bool {
    header_row(table).is_some()
}

impl<'a> Layout<'a> {
    /// With `shifts`, columns of dx and dy are taken too.
    pub fn find(table: &'a Table, options: &ReadOptions, shifts: bool) -> Result<Self, Error> {
        let (header, body) = match header_row(table) {
            Some(row) => (Some(&table.rows[row]), &table.rows[row + 1..]),
            None => split_off_titles(table),
        };
        let mut layout = Self {
            header,
            body,
            columns: Vec::new(),
            meaning: Meaning::Unstated { from_gis: false },
            warnings: Vec::new(),
        };
        if let Some(title) = table.rows[..table.rows.len() - body.len()]
            .iter()
            .rfind(|row| header.is_none() && !row.is_comment)
        {
            layout.warnings.push(format!(
                "line {} holds no coordinates, and was taken for a title",
                title.line
            ));
        }
        if layout.sample().next().is_none() {
            return Err(Cause::NoCoordinates("no row holds a pair of numbers").into());
        }
        if !options.columns.is_empty() {
            layout.take_stated(&options.columns)?;
        } else if !layout.take_named(options, shifts)? && !layout.take_wkt() {
            layout.take_unnamed()?;
        }
        // Numbers above the header would be sites that go unread.
        let is_site = |row: &&Row| {
            !row.is_comment
                && row.width() > 1
                && layout.columns.iter().all(|&column| is_number(row.cell(column)))
        };
        if let Some(row) = table.rows[..table.rows.len() - body.len()].iter().find(is_site) {
            return Err(Cause::malformed(
                "as a table",
                "this row of numbers stands above the header",
            )
            .at(row.line));
        }
        Ok(layout)
    }

    pub fn sample(&self) -> impl Iterator<Item = &'a Row> + Clone + use<'a> {
        self.body.iter().filter(|row| !row.is_comment).take(super::SAMPLE)
    }

    pub fn heading(&self, column: usize) -> String {
        let given = self
            .header
            .map(|row| row.cell(column).trim_start_matches('#').trim())
            .filter(|heading| !heading.is_empty());
        given.map_or_else(
            || format!("column {}", column + 1),
            |heading| format!("{heading:.60}").replace(char::is_control, " "),
        )
    }

    pub fn width(&self) -> usize {
        self.header.map_or_else(|| usual_width(self.sample()), |row| row.cells.len())
    }

    /// A column by its heading, or counted from 1.
    pub fn column(&self, wanted: &str) -> Result<usize, Cause> {
        let by_heading = (0..self.width())
            .find(|&column| self.heading(column).to_lowercase() == wanted.trim().to_lowercase());
        let by_number = || {
            wanted
                .trim()
                .parse::<usize>()
                .ok()
                .filter(|number| (1..=self.width()).contains(number))
                .map(|number| number - 1)
        };
        let known = || (0..self.width().min(30)).map(|column| self.heading(column)).collect();
        by_heading.or_else(by_number).ok_or_else(|| Cause::NoSuch {
            what: "column",
            wanted: wanted.to_owned(),
            known: known(),
        })
    }

    pub fn holds_numbers(&self, column: usize) -> bool {
        let numbers = self
            .sample()
            .filter(|row| is_number(row.cell(column)) || is_placeholder(row.cell(column)));
        2 * numbers.count() >= self.sample().count()
    }

    /// Whether a column counts up in ones.
    pub fn is_index(&self, column: usize) -> bool {
        let values: Option<Vec<u32>> =
            self.sample().map(|row| row.cell(column).parse().ok()).collect();
        values.is_some_and(|values| {
            values.windows(2).all(|pair| pair[1].checked_sub(pair[0]) == Some(1))
        })
    }

    fn take_stated(&mut self, wanted: &[String]) -> Result<(), Error> {
        crate::Error::require(
            (2..=3).contains(&wanted.len()),
            "--columns",
            "two or three columns",
        )?;
        self.columns = wanted.iter().map(|wanted| self.column(wanted)).collect::<Result<_, _>>()?;
        if let [Some((family, first)), Some((other, second))] =
            [0, 1].map(|axis| header::axis(&self.heading(self.columns[axis])))
            && family == other
        {
            self.meaning = meaning(family);
            if family == Family::Degrees && first > second {
                self.columns.swap(0, 1);
            }
        }
        Ok(())
    }

    fn take_named(&mut self, options: &ReadOptions, shifts: bool) -> Result<bool, Error> {
        let Some(header) = self.header else { return Ok(false) };
        let mut families = vec![Family::Degrees, Family::Grid, Family::Plain, Family::Gis];
        if options.coordinates == Some(Coordinates::Planar) {
            families.rotate_left(1);
        }
        families.extend([Family::Shift, Family::ShiftInDegrees].into_iter().filter(|_| shifts));
        let pairs: Vec<(Family, [Vec<usize>; 3])> = families
            .into_iter()
            .map(|family| (family, axes(header, family)))
            .filter(|(_, axes)| !axes[0].is_empty() && !axes[1].is_empty())
            .collect();
        let ambiguous =
            |problem: String| Err(Cause::Ambiguous { problem, flag: COLUMNS_FLAG }.at(header.line));
        let Some((family, [first, second, third])) = pairs.first() else {
            return match (0..header.cells.len()).find(|&column| {
                header::axis(header.cell(column))
                    .is_some_and(|(family, axis)| axis < 2 && family != Family::Grid)
            }) {
                Some(lone) if !self.take_wkt() => ambiguous(format!(
                    "{} has no partner among the columns of positions",
                    self.heading(lone)
                )),
                _ => Ok(false),
            };
        };
        if let Some(repeated) = [first, second].into_iter().find(|columns| columns.len() > 1) {
            return ambiguous(format!(
                "both {} and {} name the same axis",
                self.heading(repeated[0]),
                self.heading(repeated[1])
            ));
        }
        if let [_, .., (Family::Shift | Family::ShiftInDegrees, _)] = pairs[..] {
            return ambiguous("there are columns of positions and columns of shifts".to_owned());
        }
        (self.columns, self.meaning) = (vec![first[0], second[0]], meaning(*family));
        self.columns.extend(third.first().filter(|_| {
            matches!(family, Family::Plain | Family::Shift)
                && options.coordinates != Some(Coordinates::LonLat)
        }));
        let mut units: Vec<&str> = self
            .columns
            .iter()
            .filter_map(|&column| header::length_unit(header.cell(column)))
            .collect();
        units.dedup();
        match units[..] {
            [first, second, ..] => Err(Cause::malformed(
                "as a table",
                format!("one coordinate is in {first} and another in {second}"),
            )
            .at(header.line)),
            _ => Ok(true),
        }
    }

    fn take_wkt(&mut self) -> bool {
        let is_wkt = |column: usize| {
            self.sample()
                .find_map(|row| wkt_point(row.cell(column)))
                .map(|(_, in_degrees)| (column, in_degrees))
        };
        let Some((column, in_degrees)) = (0..self.width()).find_map(is_wkt) else { return false };
        let stated = in_degrees
            .map(|in_degrees| if in_degrees { Meaning::Degrees } else { Meaning::Planar });
        (self.columns, self.meaning) =
            (vec![column], stated.unwrap_or(Meaning::Unstated { from_gis: true }));
        true
    }

    /// With no heading to go by, the columns of numbers are the coordinates, less any that count rows.
    fn take_unnamed(&mut self) -> Result<(), Error> {
        let is_other = |heading: String| {
            header::name_rank(&heading).is_some() || header::is_elevation(&heading)
        };
        let mut columns: Vec<usize> = (0..self.width())
            .filter(|&c| {
                self.holds_numbers(c) && !(self.header.is_some() && is_other(self.heading(c)))
            })
            .collect();
        let is_whole =
            |&column: &usize| self.sample().all(|row| row.cell(column).parse::<i64>().is_ok());
        let (rows, all_whole) = (self.sample().count(), columns.iter().all(is_whole));
        let ambiguous =
            |problem: String| Err(Cause::Ambiguous { problem, flag: COLUMNS_FLAG }.into());
        if let [first, _, .., last] = columns[..]
            && rows > 2
        {
            let is_id = |&column: &usize| {
                is_whole(&column)
                    && !all_whole
                    && columns.iter().filter(|other| is_whole(other)).count() == 1
            };
            match [first, last].into_iter().find(|&column| self.is_index(column)) {
                Some(index) if rows > 4 || !all_whole => {
                    columns.retain(|&column| column != index);
                    let heading = self.heading(index);
                    self.warnings.extend(self.header.is_none().then(|| format!("{heading} counts the rows, and was taken for an id; if it is a coordinate, pass --columns")));
                }
                index => {
                    if let Some(doubtful) = index
                        .or(Some(first).filter(is_id).filter(|&column| self.is_distinct(column)))
                    {
                        return ambiguous(format!(
                            "{} may be an id or a coordinate",
                            self.heading(doubtful)
                        ));
                    }
                }
            }
        }
        match (columns.len(), self.header) {
            (0 | 1, _) => return Err(Cause::NoCoordinates("it has no two columns of numbers").into()),
            (2, None) => {}
            (2, Some(_)) => self.meaning = Meaning::Unstated { from_gis: true },
            (3, None) => self.warnings.push("three columns without a header were read as x, y, z; if one is an id or an elevation, pass --columns".to_owned()),
            (count, _) => return ambiguous(format!("{count} columns hold numbers, and no header names x and y")),
        }
        self.columns = columns;
        Ok(())
    }

    fn is_distinct(&self, column: usize) -> bool {
        self.sample().map(|row| row.cell(column)).collect::<std::collections::HashSet<_>>().len()
            == self.sample().count()
    }
}

fn meaning(family: Family) -> Meaning {
    match family {
        Family::Shift => Meaning::Shifts,
        Family::ShiftInDegrees => Meaning::ShiftsInDegrees,
        Family::Degrees => Meaning::Degrees,
        Family::Grid => Meaning::Planar,
        Family::Plain | Family::Gis => Meaning::Unstated { from_gis: family == Family::Gis },
    }
}

fn usual_width<'a>(rows: impl Iterator<Item = &'a Row>) -> usize {
    let widths: Vec<usize> = rows.map(Row::width).collect();
    widths
        .iter()
        .rev()
        .copied()
        .max_by_key(|width| widths.iter().filter(|&other| other == width).count())
        .unwrap_or(0)
}

/// Passes over leading rows that cannot be sites. The last of them is the header if it is as wide as the rest.
fn split_off_titles(table: &Table) -> (Option<&Row>, &[Row]) {
    let width =
        usual_width(table.sample().iter().filter(|row| !row.is_comment && row.number_count() > 1));
    let is_words = |row: &Row| row.number_count() == 0 && !row.cells.iter().any(is_placeholder);
    let is_note = |row: &Row| {
        row.width() < width
            && row.number_count() < 2
            && !is_number(row.cell(0))
            && !(row.width() + 1 == width && is_number(row.cell(row.width() - 1)))
    };
    let (titles, body) = table.rows.split_at(
        table.rows.iter().take_while(|row| row.is_comment || is_words(row) || is_note(row)).count(),
    );
    (
        titles
            .iter()
            .rfind(|row| !row.is_comment)
            .filter(|row| is_words(row) && row.width() >= width),
        body,
    )
}
