//! The figures of a tree's sensitivity, in one shape for every ground and dimension.

use std::io::{self, Write};

use serde_json::{Value, json};

use crate::Point;
use crate::adapt::{Margin, Stability, Uncertainty};
use crate::io::Sites;
use crate::io::links_csv::as_text;
use crate::io::tree_json::{breach_json, field, frame_json, list};
use crate::network::geometry::padded;

pub(super) const AXES: [&str; 3] = ["x", "y", "z"];

/// Its vectors have three coordinates, and in the plane the third is 0.
pub(crate) struct Sheet {
    pub dimension: usize,
    pub length: f64,
    /// What the gradient and the deviation are of: `length` or `cost`.
    pub measure: &'static str,
    pub ranking: Vec<usize>,
    pub influence: Vec<f64>,
    pub gradient: Vec<Point<3>>,
    pub margins: Vec<Limit>,
    pub stability: Stability,
    /// The public reports make no study of stability, and their files have no place for it.
    pub is_studied: bool,
    pub uncertainty: Option<Uncertainty<3>>,
    /// The fields that only this ground has.
    pub more: Vec<(&'static str, Value)>,
}

/// A terminal's margin, with what breaks there for a file and for a person.
pub(crate) enum Limit {
    At { distance: f64, direction: Point<3>, json: Value, words: String },
    Unlimited,
    NotComputed,
}

impl Limit {
    #[cfg(feature = "report")]
    pub fn distance(&self) -> Option<f64> {
        if let Self::At { distance, .. } = self { Some(*distance) } else { None }
    }

    pub(super) fn all<const D: usize>(margins: &[Margin<D>], sites: &Sites) -> Vec<Self> {
        let limit = |margin: &Margin<D>| match *margin {
            Margin::Limited { distance, direction, breach } => Self::At {
                distance,
                direction: padded(&direction),
                json: breach_json(&breach),
                words: breach.describe(|node| sites.label(node)),
            },
            Margin::Unlimited => Self::Unlimited,
            Margin::NotComputed => Self::NotComputed,
        };
        margins.iter().map(limit).collect()
    }
}

impl Sheet {
    /// Writes everything but X.
    pub fn write_json(&self, sites: &Sites, out: &mut dyn Write) -> io::Result<()> {
        write!(out, "{{ \"format\": \"steiner-adapt-sensitivity/1\"")?;
        field(out, "length", &self.length)?;
        for (name, value) in frame_json(sites).iter().chain(&self.more) {
            field(out, name, value)?;
        }
        for (name, value) in self.stability_json().into_iter().filter(|_| self.is_studied) {
            field(out, name, &value)?;
        }
        field(out, "ranking", &self.ranking)?;
        list(out, "terminals", (0..self.ranking.len()).map(|it| self.terminal_json(it, sites)))?;
        if let Some(uncertainty) = &self.uncertainty {
            field(out, &format!("{}_deviation", self.measure), &uncertainty.length_deviation)?;
            let size = self.dimension;
            let rows =
                |matrix: [Point<3>; 3]| matrix.map(|row| row[..size].to_vec())[..size].to_vec();
            let ellipses = uncertainty.ellipses.iter().map(|ellipse| {
                json!({ "semi_axes": ellipse.semi_axes[..size], "directions": rows(ellipse.directions), "covariance": rows(ellipse.covariance) })
            });
            list(out, "ellipses", ellipses)?;
        }
        writeln!(out, " }}")
    }

    /// Writes one row for each terminal, the most influential first.
    pub fn write_terminals_csv(&self, sites: &Sites, out: &mut dyn Write) -> io::Result<()> {
        let mut writer = csv::Writer::from_writer(out);
        let unit = sites.unit().filter(|_| !sites.frame.is_in_degrees());
        let mut header =
            ["terminal", "name", "influence", "margin", "breaks_first"].map(String::from).to_vec();
        header.extend(AXES[..self.dimension].iter().map(|axis| format!("gradient_{axis}")));
        header.extend(unit.map(|_| "length_unit".to_owned()));
        header.extend(self.radius_header().into_iter().filter(|_| self.is_studied));
        writer.write_record(header)?;
        for &terminal in &self.ranking {
            let name = as_text(sites.name(terminal).unwrap_or_default()).into_owned();
            let mut cells =
                vec![terminal.to_string(), name, format!("{:?}", self.influence[terminal])];
            cells.extend(match &self.margins[terminal] {
                Limit::At { distance, words, .. } => [format!("{distance:?}"), words.clone()],
                Limit::Unlimited => ["", "nothing"].map(String::from),
                Limit::NotComputed => ["", "not computed"].map(String::from),
            });
            let gradient = &self.gradient[terminal][..self.dimension];
            cells.extend(gradient.iter().map(|slope| format!("{slope:?}")));
            cells.extend(unit.map(str::to_owned));
            cells
                .extend(self.radius_cells(terminal, sites).into_iter().filter(|_| self.is_studied));
            writer.write_record(cells)?;
        }
        writer.flush()
    }

    fn terminal_json(&self, terminal: usize, sites: &Sites) -> Value {
        let mut entry = json!({ "name": sites.name(terminal), "influence": self.influence[terminal], "margin": null });
        entry[format!("{}_gradient", self.measure)] =
            json!(self.gradient[terminal][..self.dimension]);
        if let Limit::At { distance, direction, json, .. } = &self.margins[terminal] {
            entry["margin"] = json!(distance);
            entry["direction"] = json!(direction[..self.dimension]);
            entry["breaks_first"] = json.clone();
        }
        if self.is_studied {
            self.add_radius(terminal, &mut entry);
        }
        entry
    }
}
