//! The result of `sensitivity`.

use std::io::{self, Write};
use std::path::Path;

use super::domain::Derivatives;
use super::{Format, Outputs, Product, Result};
use crate::Point;
use crate::adapt::{Stability, Uncertainty};
use crate::io::{Limit, Sites};
use crate::report::{MapOptions, Painter};

/// What moves when a terminal does, and how far it may go. All but its stability holds for the tree's own topology.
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

    /// How far the terminals can move, each alone and all at once, while the tree stays the best.
    pub fn stability(&self) -> &Stability {
        &self.derivatives.sheet.stability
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

    /// Writes .json (every figure but X), .csv (X) or .svg (the radii and the ellipses).
    pub fn write(&self, paths: &[impl AsRef<Path>]) -> Result<()> {
        self.write_with(paths, &MapOptions::default())
    }

    /// As [`Self::write`], with this title and these labels on a picture.
    pub fn write_with(&self, paths: &[impl AsRef<Path>], map: &MapOptions) -> Result<()> {
        Outputs::new(paths, Self::FORMATS)?.write(self, map)
    }

    /// An SVG picture of the next-best tree, over this one.
    pub fn next_best_svg(&self) -> Result<String> {
        Ok(self.to_text(Format::NextBestSvg, &MapOptions::default())?)
    }
}

impl Product for Analysis {
    fn summary(&self) -> &str {
        &self.summary
    }

    fn warnings(&self) -> &[String] {
        &self.warnings
    }

    fn write_as(&self, format: Format, map: &MapOptions, out: &mut dyn Write) -> io::Result<()> {
        let (sites, Derivatives { tree, sheet, next_best, write_matrix, .. }) =
            (&self.sites, &self.derivatives);
        let painter = Painter::new(tree.layout(), Some(sites));
        match format {
            Format::Csv => write_matrix(sites, out),
            Format::TerminalsCsv => sheet.write_terminals_csv(sites, out),
            Format::Svg => {
                let ellipses = sheet.uncertainty.as_ref().map_or(&[][..], |it| &it.ellipses);
                let radii = &sheet.stability.radii;
                out.write_all(Painter { ellipses, radii, ..painter }.svg(map)?.as_bytes())
            }
            Format::NextBestSvg => {
                let painter = match next_best {
                    Some(other) => Painter {
                        layout: other.layout(),
                        before: Some(tree.layout()),
                        heading: Some("The next-best tree"),
                        ..painter
                    },
                    None => Painter { heading: Some("No next-best tree was found"), ..painter },
                };
                out.write_all(painter.svg(map)?.as_bytes())
            }
            _ => sheet.write_json(sites, out),
        }
    }
}
