//! The figures that every tree has, written out.

use std::io::{self, Write};

use serde_json::{Value, json};

use crate::Point;
use crate::adapt::{Block, Margin, Uncertainty};
use crate::io::Sites;
use crate::io::links_csv::as_text;
use crate::io::tree_json::{breach_json, field, frame_json, list};

const AXES: [&str; 3] = ["x", "y", "z"];

pub(super) struct Sheet<'a, const D: usize> {
    pub sites: &'a Sites,
    /// What the gradient and the deviation are of.
    pub measure: &'static str,
    pub ranking: &'a [usize],
    pub influence: &'a [f64],
    pub gradient: &'a [Point<D>],
    /// Or words on why there is none.
    pub margins: Vec<Result<Limit<D>, &'static str>>,
    pub uncertainty: &'a Option<Uncertainty<D>>,
}

pub(super) struct Limit<const D: usize> {
    pub distance: f64,
    pub direction: Point<D>,
    pub json: Value,
    pub words: String,
}

pub(super) fn limits<const D: usize>(
    margins: &[Margin<D>],
    sites: &Sites,
) -> Vec<Result<Limit<D>, &'static str>> {
    let limit = |margin: &Margin<D>| match *margin {
        Margin::Limited { distance, direction, breach } => Ok(Limit {
            distance,
            direction,
            json: breach_json(&breach),
            words: breach.describe(|node| sites.label(node)),
        }),
        Margin::Unlimited => Err("nothing"),
        Margin::NotComputed => Err("not computed"),
    };
    margins.iter().map(limit).collect()
}

/// The most influential first. They are rounded, so that terminals that are alike stay in order.
pub(super) fn ranked(influence: &[f64]) -> Vec<usize> {
    let mut ranking: Vec<usize> = (0..influence.len()).collect();
    ranking.sort_by_key(|&terminal| std::cmp::Reverse((influence[terminal] * 1e9).round() as u64));
    ranking
}

impl<const D: usize> Sheet<'_, D> {
    pub fn write_json(
        &self,
        length: f64,
        more: &[(&str, Value)],
        out: &mut dyn Write,
    ) -> io::Result<()> {
        write!(out, "{{ \"format\": \"steiner-adapt-sensitivity/1\"")?;
        field(out, "length", &length)?;
        frame_json(self.sites)
            .iter()
            .chain(more)
            .try_for_each(|(name, value)| field(out, name, value))?;
        field(out, "ranking", &self.ranking)?;
        list(
            out,
            "terminals",
            (0..self.ranking.len()).map(|terminal| self.terminal_json(terminal)),
        )?;
        if let Some(uncertainty) = &self.uncertainty {
            field(out, &format!("{}_deviation", self.measure), &uncertainty.length_deviation)?;
            let rows = |matrix: [[f64; D]; D]| matrix.map(Vec::from).to_vec();
            let ellipses = uncertainty.ellipses.iter().map(|ellipse| {
                json!({ "semi_axes": ellipse.semi_axes[..], "directions": rows(ellipse.directions), "covariance": rows(ellipse.covariance) })
            });
            list(out, "ellipses", ellipses)?;
        }
        writeln!(out, " }}")
    }

    pub fn write_terminals_csv(&self, out: &mut dyn Write) -> io::Result<()> {
        let sites = self.sites;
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
        for &terminal in self.ranking {
            let (margin, breaks_first) = match &self.margins[terminal] {
                Ok(limit) => (format!("{:?}", limit.distance), limit.words.clone()),
                Err(words) => (String::new(), (*words).to_owned()),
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

    fn terminal_json(&self, terminal: usize) -> Value {
        let mut entry = json!({ "name": self.sites.name(terminal), "influence": self.influence[terminal], "margin": null });
        entry[format!("{}_gradient", self.measure)] = json!(self.gradient[terminal][..]);
        if let Ok(Limit { distance, direction, json, .. }) = &self.margins[terminal] {
            (entry["margin"], entry["direction"], entry["breaks_first"]) =
                (json!(distance), json!(direction[..]), json.clone());
        }
        entry
    }
}

pub(crate) fn write_blocks<const D: usize>(
    blocks: impl Iterator<Item = Block<D>>,
    sites: &Sites,
    out: &mut dyn Write,
) -> io::Result<()> {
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
    for block in blocks {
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
