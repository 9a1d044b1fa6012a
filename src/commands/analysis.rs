//! The result of `sensitivity`.

use std::io::{self, Write};
use std::path::Path;

use super::domain::Derivatives;
use super::{Format, Outputs, Product, Result};
use crate::Point;
use crate::adapt::Uncertainty;
use crate::io::{Limit, Sites};
use crate::report::Painter;

/// What moves when a terminal does, and how far it may go. It holds for the tree's own topology.
///
/// Vectors have three coordinates. In the plane the third is 0, and on a surface the first two are east and north.
pub struct Analysis {
    pub(super) summary: String,
    pub(super) warnings: Vec<String>,
    pub(super) sites: Sites,
    pub(super) derivatives: Derivatives,
}

impl Analysis {
    /// The formats that a file's extension can ask for.
    #[doc(hidden)]
    pub const FORMATS: &[Format] = &[Format::Json, Format::Csv, Format::Svg];

    /// By terminal: how far the Steiner points move, in root sum of squares, per unit of its move.
    pub fn influence(&self) -> &[f64] {
        &self.derivatives.sheet.influence
    }

    /// By terminal: the gradient of the cost.
    pub fn gradient(&self) -> &[Point<3>] {
        &self.derivatives.sheet.gradient
    }

    /// By terminal: how far it can move before the topology ends, where there is a figure.
    pub fn margins(&self) -> Vec<Option<f64>> {
        self.derivatives.sheet.margins.iter().map(Limit::distance).collect()
    }

    /// If deviations were given: the error ellipses, and the deviation of the cost.
    pub fn uncertainty(&self) -> Option<&Uncertainty<3>> {
        self.derivatives.sheet.uncertainty.as_ref()
    }

    /// What the command line prints.
    pub fn summary(&self) -> &str {
        &self.summary
    }

    /// Guesses about the input, and limits on the figures.
    pub fn warnings(&self) -> &[String] {
        &self.warnings
    }

    /// Writes .json (every figure but X), .csv (X) or .svg (the ellipses).
    pub fn write(&self, paths: &[impl AsRef<Path>]) -> Result<()> {
        Outputs::new(paths, Self::FORMATS)?.write(self)
    }
}

impl Product for Analysis {
    fn summary(&self) -> &str {
        &self.summary
    }

    fn warnings(&self) -> &[String] {
        &self.warnings
    }

    fn write_as(&self, format: Format, out: &mut dyn Write) -> io::Result<()> {
        let (sites, Derivatives { tree, sheet, write_matrix, .. }) =
            (&self.sites, &self.derivatives);
        match format {
            Format::Csv => write_matrix(sites, out),
            Format::TerminalsCsv => sheet.write_terminals_csv(sites, out),
            Format::Svg => {
                let ellipses = sheet.uncertainty.as_ref().map_or(&[][..], |it| &it.ellipses);
                out.write_all(Painter::new(tree.layout(), Some(sites)).svg(ellipses)?.as_bytes())
            }
            _ => sheet.write_json(sites, out),
        }
    }
}
