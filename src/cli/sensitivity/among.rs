//! `sensitivity` among obstacles.

use steiner_adapt::adapt::among::{End, RoutedSensitivity, WeightEffect};
use steiner_adapt::io::{RoutedSensitivityReport, Sites, TreeFile};
use steiner_adapt::report::Picture;

use super::{Arguments, deviations, influences, spread, tightest, warn_of_margins};
use crate::console::{self, significant};
use crate::output::{Format, Outputs};
use crate::{Outcome, obstacles};

pub(super) fn run(arguments: &Arguments, file: &TreeFile, outputs: &Outputs) -> Outcome {
    let (sites, (tree, ground)) = (file.sites(), obstacles::routed(file, &arguments.tree, false)?);
    let sensitivity = RoutedSensitivity::new(&tree, &ground)?;
    let deviations = deviations(arguments, sites)?;
    let uncertainty =
        deviations.as_deref().map(|deviations| sensitivity.errors(deviations)).transpose()?;
    let report = RoutedSensitivityReport::new(&sensitivity, uncertainty)?;

    let ellipses = report.uncertainty.as_ref().map_or(&[][..], |uncertainty| &uncertainty.ellipses);
    let picture =
        Picture::among(sensitivity.solution(), &ground).with_ellipses(ellipses).with_sites(sites);
    outputs.write(&summary(&report, sites), |format, out| match format {
        Format::Csv => report.write_matrix_csv(sites, out),
        Format::TerminalsCsv => report.write_terminals_csv(sites, out),
        Format::Svg => out.write_all(picture.svg()?.as_bytes()),
        _ => report.write_json(sites, out),
    })?;
    if sensitivity.is_singular() {
        console::note(
            "warning: H is singular: some points can slide at no cost, and the figures take them to stay",
        );
    }
    warn_of_margins(
        report.margins.iter().map(|margin| margin.map(|it| it.distance)),
        deviations.as_deref(),
    );
    Ok(true)
}

fn summary(report: &RoutedSensitivityReport, sites: &Sites) -> String {
    let (solution, ground, unit) =
        (report.sensitivity.solution(), report.sensitivity.ground(), console::unit(sites));
    let margins = report.margins.iter().enumerate().filter_map(|(terminal, margin)| {
        margin.map(|it| {
            (
                terminal,
                it.distance,
                it.end.describe(&solution.tree, ground, |node| sites.label(node)),
            )
        })
    });
    let effect = |effect: &&WeightEffect| {
        let obstacle = &ground.obstacles[effect.obstacle];
        let farthest = effect.moves.iter().map(|(_, [x, y])| x.hypot(*y)).fold(0.0, f64::max);
        let limit = |limit: Option<(f64, End)>| limit.map(|(weight, _)| significant(weight, 5));
        let range = match effect.limits.map(limit) {
            [Some(low), Some(high)] => format!("from {low} to {high}"),
            [Some(low), None] => format!("from {low} up"),
            [None, Some(high)] => format!("up to {high}"),
            [None, None] => "at any weight".to_owned(),
        };
        let [cost, junctions] = [effect.cost_slope, farthest].map(|value| significant(value, 4));
        format!(
            "{} ({}): cost {cost}{unit}, junctions up to {junctions}{unit}; the structure holds {range}",
            obstacle.name, obstacle.weight
        )
    };
    let mut weights: Vec<&WeightEffect> = report.weights.iter().collect();
    weights.sort_by(|a, b| b.cost_slope.total_cmp(&a.cost_slope));
    let mut lines = console::caveats(sites);
    lines.push(obstacles::describe(&solution.tree, &solution.costing, ground, sites));
    lines.push(influences(&report.ranking, &report.influence, &report.gradient, "cost", sites));
    let heading = "how far each terminal can move before the structure ends:";
    lines.extend(margins.clone().next().map(|_| tightest(heading, margins, sites)));
    lines.extend(
        (!weights.is_empty()).then(|| {
            console::list("per unit of an obstacle's weight:", weights.iter().map(effect))
        }),
    );
    lines.push(
        "another topology or way round may become cheaper sooner; `adapt` finds that".to_owned(),
    );
    lines.extend(report.uncertainty.iter().flat_map(|it| spread(it, "cost", sites)));
    lines.join("\n")
}
