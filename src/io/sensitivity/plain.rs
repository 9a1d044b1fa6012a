//! The sensitivity of a tree with straight links.

use std::io::{self, Write};

use super::sheet::{Sheet, limits, ranked, write_blocks};
use crate::Point;
use crate::adapt::{Margin, Sensitivity, Uncertainty};
use crate::io::Sites;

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
        let ranking = ranked(&influence);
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
        self.sheet(sites).write_json(self.sensitivity.tree().length(), &[], out)
    }

    /// X, one entry to a row. Entries that are left out are zero.
    pub fn write_matrix_csv(&self, sites: &Sites, out: &mut dyn Write) -> io::Result<()> {
        write_blocks(self.sensitivity.blocks(), sites, out)
    }

    /// One row to a terminal, the most influential first.
    pub fn write_terminals_csv(&self, sites: &Sites, out: &mut dyn Write) -> io::Result<()> {
        self.sheet(sites).write_terminals_csv(out)
    }

    fn sheet<'b>(&'b self, sites: &'b Sites) -> Sheet<'b, D> {
        let Self { ranking, influence, gradient, uncertainty, .. } = self;
        Sheet {
            sites,
            measure: "length",
            ranking,
            influence,
            gradient,
            margins: limits(&self.margins, sites),
            uncertainty,
        }
    }
}
