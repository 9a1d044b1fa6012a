//! A tree's sensitivity as JSON and CSV.

use std::io::{self, Write};

use serde_json::{Value, json};

use super::Sites;
use super::links_csv::as_text;
use super::tree_json::{breach_json, field, frame_json, list};
use crate::Point;
use crate::adapt::{Margin, Sensitivity, Uncertainty};

const AXES: [&str; 3] = ["x", "y", "z"];

/// The figures of a [`Sensitivity`], computed once for every output.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct SensitivityReport<'a, const D: usize> {
    /// Where they come from.
    pub sensitivity: &'a Sensitivity<D>,
    /// The terminals, the most influential first.
    pub ranking: Vec<usize>,
    /// By terminal.
    pub influence: Vec<f64>,
    /// By terminal.
    pub gradient: Vec<Point<D>>,
    /// By terminal.
    pub margins: Vec<Margin<D>>,
    /// If position errors were given.
    pub uncertainty: Option<Uncertainty<D>>,
}

impl<'a, const D: usize> SensitivityReport<'a, D> {
    /// Computes everything but the uncertainty.
    pub fn new(sensitivity: &'a Sensitivity<D>, uncertainty: Option<Uncertainty<D>>) -> Self {
        let influence = sensitivity.influence();
        let mut ranking: Vec<usize> = (0..influence.len()).collect();
        // Rounded, so that terminals that are alike stay in order.
        ranking
            .sort_by_key(|&terminal| std::cmp::Reverse((influence[terminal] * 1e9).round() as u64));
        Self {
            sensitivity,
            ranking,
            influence,
            gradient: sensitivity.length_gradient(),
            margins: sensitivity.margins(),
            uncertainty,
        }
    }

    /// Everything but X.
    pub fn write_json(&self, sites: &Sites, out: &mut dyn Write) -> io::Result<()> {
        write!(out, "{{ \"format\": \"steiner-adapt-sensitivity/1\"")?;
        field(out, "length", &self.sensitivity.tree().length())?;
        frame_json(sites).iter().try_for_each(|(name, value)| field(out, name, value))?;
        field(out, "ranking", &self.ranking)?;
        list(
            out,
            "terminals",
            (0..self.ranking.len()).map(|terminal| self.terminal_json(terminal, sites)),
        )?;
        if let Some(uncertainty) = &self.uncertainty {
            field(out, "length_deviation", &uncertainty.length_deviation)?;
            let rows = |matrix: [[f64; D]; D]| matrix.map(Vec::from).to_vec();
            let ellipses = uncertainty.ellipses.iter().map(|ellipse| {
                json!({ "semi_axes": ellipse.semi_axes[..], "directions": rows(ellipse.directions), "covariance": rows(ellipse.covariance) })
            });
            list(out, "ellipses", ellipses)?;
        }
        writeln!(out, " }}")
    }

    /// X, one entry to a row. Entries that are left out are zero.
    pub fn write_matrix_csv(&self, sites: &Sites, out: &mut dyn Write) -> io::Result<()> {
        let mut writer = csv::Writer::from_writer(out);
        writer.write_record([
            "row",
            "column",
            "value",
            "steiner",
            "steiner_axis",
            "terminal",
            "terminal_axis",
            "name",
        ])?;
        for block in self.sensitivity.blocks() {
            for (along, column) in block.columns.iter().enumerate() {
                for (axis, value) in column.iter().enumerate().filter(|&(_, &value)| value != 0.0) {
                    let (steiner, terminal) = (block.steiner, block.terminal);
                    let (row, column) = (D * steiner + axis, D * terminal + along);
                    let name = as_text(sites.name(terminal).unwrap_or_default());
                    writer.serialize((
                        row,
                        column,
                        value,
                        steiner,
                        AXES[axis],
                        terminal,
                        AXES[along],
                        name,
                    ))?;
                }
            }
        }
        writer.flush()
    }

    /// One row to a terminal, the most influential first.
    pub fn write_terminals_csv(&self, sites: &Sites, out: &mut dyn Write) -> io::Result<()> {
        let mut writer = csv::Writer::from_writer(out);
        let unit = sites.unit().filter(|_| !sites.frame.is_in_degrees());
        let gradient_columns = AXES[..D].iter().map(|axis| format!("gradient_{axis}"));
        writer.write_record(
            ["terminal", "name", "influence", "margin", "breaks_first"]
                .map(String::from)
                .into_iter()
                .chain(gradient_columns)
                .chain(unit.map(|_| "length_unit".to_owned())),
        )?;
        for &terminal in &self.ranking {
            let (margin, breaks_first) = match self.margins[terminal] {
                Margin::Limited { distance, breach, .. } => {
                    (format!("{distance:?}"), breach.describe(|node| sites.label(node)))
                }
                Margin::Unlimited => (String::new(), "nothing".to_owned()),
                Margin::NotComputed => (String::new(), "not computed".to_owned()),
            };
            let cells = [
                terminal.to_string(),
                as_text(sites.name(terminal).unwrap_or_default()).into_owned(),
                format!("{:?}", self.influence[terminal]),
                margin,
                breaks_first,
            ];
            writer.write_record(
                cells
                    .into_iter()
                    .chain(self.gradient[terminal].map(|slope| format!("{slope:?}")))
                    .chain(unit.map(str::to_owned)),
            )?;
        }
        writer.flush()
    }

    fn terminal_json(&self, terminal: usize, sites: &Sites) -> Value {
        let mut entry = json!({ "name": sites.name(terminal), "influence": self.influence[terminal], "length_gradient": self.gradient[terminal][..], "margin": null });
        if let Margin::Limited { distance, direction, breach } = self.margins[terminal] {
            (entry["margin"], entry["direction"], entry["breaks_first"]) =
                (json!(distance), json!(direction[..]), breach_json(&breach));
        }
        entry
    }
}
