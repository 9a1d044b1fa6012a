//! The sensitivity of a tree on a surface.

use std::io::{self, Write};

use super::sheet::{Sheet, limits, ranked, write_blocks};
use crate::Point;
use crate::adapt::surface::SurfaceSensitivity;
use crate::adapt::{Margin, Uncertainty};
use crate::io::Sites;

/// The figures of a [`SurfaceSensitivity`], computed once for every output. In them x is east and y north.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct SurfaceSensitivityReport<'a> {
    /// Where they come from.
    pub sensitivity: &'a SurfaceSensitivity,
    /// The terminals, the most influential first.
    pub ranking: Vec<usize>,
    /// By terminal.
    pub influence: Vec<f64>,
    /// By terminal.
    pub gradient: Vec<Point<2>>,
    /// By terminal.
    pub margins: Vec<Margin<2>>,
    /// If position errors were given.
    pub uncertainty: Option<Uncertainty<2>>,
}

impl<'a> SurfaceSensitivityReport<'a> {
    /// Computes everything but the uncertainty.
    pub fn new(sensitivity: &'a SurfaceSensitivity, uncertainty: Option<Uncertainty<2>>) -> Self {
        let (influence, gradient) = (sensitivity.influence(), sensitivity.length_gradient());
        let (ranking, margins) = (ranked(&influence), sensitivity.margins());
        Self { sensitivity, ranking, influence, gradient, margins, uncertainty }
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

    fn sheet<'b>(&'b self, sites: &'b Sites) -> Sheet<'b, 2> {
        let Self { ranking, influence, gradient, uncertainty, .. } = self;
        let margins = limits(&self.margins, sites);
        Sheet { sites, measure: "length", ranking, influence, gradient, margins, uncertainty }
    }
}
