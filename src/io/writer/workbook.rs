//! Writing a tree as an .xlsx workbook. Text is written as text, so no name becomes a number, a date or a formula.

use std::io::{self, Write};

use rust_xlsxwriter::{DocProperties, ExcelDateTime, Format, Workbook, XlsxError};
use serde_json::{Value, json};

use super::records::Records;
use super::{Context, TreeWriter};
use crate::Point;
use crate::ground::Ground;
use crate::io::tree_json::Price;
use crate::layout::Links;
use crate::works::Status;

/// The rows of a sheet below its header, and the widest that a column is made, in pixels.
const MOST_ROWS: usize = (1 << 20) - 1;
const WIDEST: u32 = 300;
/// A spreadsheet keeps 15 digits, so a longer whole number, such as an id, is written as text.
const LARGEST_WHOLE: f64 = 1e15;

impl TreeWriter<'_> {
    /// Writes a sheet each for the totals, the links, the sites and the junctions, and one each for any routes, existing
    /// network and removed links.
    pub fn write_workbook(&self, out: &mut dyn Write) -> io::Result<()> {
        let (positions, axes) = (self.positions()?, self.axes());
        let mut nodes = positions.chunks(self.layout.dimension);
        let system = self.sites.and_then(|it| it.system()).filter(|it| it.code().is_some());
        let mut placed = |mut records: Records| {
            records.columns.splice(3..3, axes.iter().map(|&axis| axis.into()));
            records.columns.extend(system.map(|_| "crs".into()));
            for (row, position) in records.rows.iter_mut().zip(&mut nodes) {
                row.splice(3..3, position.iter().map(|&it| json!(it)));
                row.extend(system.map(|it| json!(it.definition())));
            }
            records
        };
        let sites = placed(self.site_records(&[axes, &["crs"]].concat()));
        let mut sheets =
            vec![self.totals(), self.link_records(), sites, placed(self.junction_records())];
        if matches!(self.layout.links, Links::Polylines(_))
            && self.layout.ground().is_some_and(Ground::has_shapes)
        {
            sheets.push(self.route_records(self.courses(&positions)?));
        }
        sheets.extend(self.context()?.into_iter().map(|context| self.with_ends(context)));
        if let Some(Records { name, .. }) = sheets.iter().find(|it| it.rows.len() > MOST_ROWS) {
            let problem = format!(
                "a sheet holds {MOST_ROWS} rows, too few for the {name}; write .gpkg or .csv"
            );
            return Err(io::Error::other(problem));
        }
        out.write_all(&bytes(&sheets).map_err(io::Error::other)?)
    }

    fn totals(&self) -> Records {
        let (layout, sites) = (self.layout, self.sites);
        let totals = [
            ("sites", json!(layout.terminals().len())),
            ("junctions", json!(layout.steiner().len())),
            ("length", json!(layout.length())),
            ("cost", json!(layout.costs.map(|_| layout.cost()))),
            ("junction_cost", json!(layout.ground().and_then(Price::of))),
            (
                "junctions_paid_for",
                json!(
                    layout.costs.filter(|it| it.1.junction_cost > 0.0).map(|it| it
                        .0
                        .junctions
                        .0
                        .len())
                ),
            ),
            ("length_new", json!(self.works.map(|it| layout.length_of(it.0.with(Status::New))))),
            ("length_kept", json!(self.works.map(|it| layout.length_of(it.0.with(Status::Kept))))),
            (
                "length_shifted",
                json!(self.works.map(|it| layout.length_of(it.0.with(Status::Shifted)))),
            ),
            (
                "length_removed",
                json!(self.works.map(|it| it.1.length_of(it.0.removed.iter().map(|it| it.0)))),
            ),
            ("length_unit", json!(sites.and_then(|it| it.unit()))),
            ("optimality", json!(self.optimality.to_string())),
            ("lower_bound", json!(self.lower_bound)),
            (
                "system",
                json!(self.frame().and_then(|it| it.system.as_ref()).map(ToString::to_string)),
            ),
        ];
        let rows =
            totals.into_iter().filter(|it| !it.1.is_null()).map(|(key, it)| vec![json!(key), it]);
        Records::new("totals", &["what", "value"], rows.collect())
    }

    /// A table with the positions of each thing's two ends.
    fn with_ends(&self, Context { mut records, shapes }: Context) -> Records {
        let axes = self.axes();
        let keys = ["from", "to"]
            .iter()
            .flat_map(|end| axes.iter().map(move |axis| format!("{end}_{axis}")));
        records.columns.extend(keys.map(Into::into));
        for (row, parts) in records.rows.iter_mut().zip(shapes) {
            let course = parts.concat();
            let ends = [course[0], course[course.len() - 1]];
            row.extend(ends.iter().flat_map(|end| &end[..axes.len()]).map(|&it| json!(it)));
        }
        records
    }

    /// A row for each point of each link, since a cell is too short for a long route.
    fn route_records(&self, courses: Vec<Vec<Point<3>>>) -> Records {
        let rows = self.layout.edges().iter().zip(courses).flat_map(|(&[from, to], course)| {
            course
                .into_iter()
                .map(move |[x, y, _]| vec![json!(from), json!(to), json!(x), json!(y)])
        });
        Records::new("routes", &[&["from", "to"], self.axes()].concat(), rows.collect())
    }
}

fn bytes(sheets: &[Records]) -> Result<Vec<u8>, XlsxError> {
    let (mut workbook, bold) = (Workbook::new(), Format::new().set_bold());
    // The time is left at zero, so that a tree always gives the same bytes.
    let no_time = ExcelDateTime::from_ymd(1970, 1, 1)?;
    workbook.set_properties(&DocProperties::new().set_creation_datetime(&no_time));
    for Records { name, columns, rows } in sheets {
        let sheet = workbook.add_worksheet().set_name(*name)?.set_freeze_panes(1, 0)?;
        for (key, column) in columns.iter().zip(0..=u16::MAX) {
            sheet.write_string_with_format(0, column, &**key, &bold)?;
        }
        for (values, row) in rows.iter().zip(1..) {
            for (value, column) in values.iter().zip(0..=u16::MAX) {
                match (
                    value,
                    value.as_f64().filter(|it| value.is_f64() || it.abs() < LARGEST_WHOLE),
                ) {
                    (Value::Null, _) => continue,
                    (_, Some(number)) => sheet.write_number(row, column, number),
                    (Value::Bool(flag), _) => sheet.write_boolean(row, column, *flag),
                    (Value::String(text), _) => sheet.write_string(row, column, text),
                    _ => sheet.write_string(row, column, value.to_string()),
                }?;
            }
        }
        sheet.set_autofit_max_width(WIDEST).autofit();
    }
    workbook.save_to_buffer()
}
