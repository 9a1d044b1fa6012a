//! `sensitivity` on a surface.

use steiner_adapt::adapt::Margin;
use steiner_adapt::adapt::surface::SurfaceSensitivity;
use steiner_adapt::io::{SurfaceSensitivityReport, TreeFile};
use steiner_adapt::report::Picture;

use super::{Arguments, deviations, explain, influences, summary, warn_if_moved, warn_of_margins};
use crate::Outcome;
use crate::output::{Format, Outputs};

pub(super) fn run(arguments: &Arguments, file: &TreeFile, outputs: &Outputs) -> Outcome {
    let given = file.on_surface().map_err(|error| error.in_file(&arguments.tree))?;
    let (sites, (_, surface)) = (file.sites(), file.sites().on_surface()?);
    let sensitivity = SurfaceSensitivity::new(&given).map_err(|error| explain(error, sites))?;
    let tree = sensitivity.tree();
    warn_if_moved(given.in_space(), tree.in_space());
    let deviations = deviations(arguments, sites)?;
    let uncertainty = deviations.as_deref().map(|it| sensitivity.errors(it)).transpose()?;
    let report = SurfaceSensitivityReport::new(&sensitivity, uncertainty);

    let SurfaceSensitivityReport { ranking, influence, gradient, margins, uncertainty, .. } =
        &report;
    let influences = influences(ranking, influence, gradient, "length", sites);
    let summary =
        summary((tree.in_space(), tree.length()), influences, margins, uncertainty, sites);
    let ellipses = uncertainty.as_ref().map_or(&[][..], |it| &it.ellipses);
    let picture = Picture::on_surface(tree, surface).with_ellipses(ellipses).with_sites(sites);
    outputs.write(&summary, |format, out| match format {
        Format::Svg => out.write_all(picture.svg()?.as_bytes()),
        Format::Csv => report.write_matrix_csv(sites, out),
        Format::TerminalsCsv => report.write_terminals_csv(sites, out),
        _ => report.write_json(sites, out),
    })?;
    warn_of_margins(margins.iter().map(Margin::distance), deviations.as_deref());
    Ok(true)
}
