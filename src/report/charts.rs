//! The harness's measurements as charts.

use super::chart::Scale::{Linear, Log};
use super::chart::{Chart, Line, Stroke};
use crate::harness::convergence::{Axis, Quantity, Spread, Study};
use crate::harness::limits::{Path, Station};
use crate::harness::survival::{EXCESS_FLOOR, Survival};
use crate::harness::sweep::{BASELINE, CONTINUATION};
use crate::harness::table::fixed;
use crate::harness::work::WorkCurve;

pub(super) const SIGMA: &str = "size of the move σ (typical edges)";

/// Position error and excess length for studies that share an axis, medians solid and worst cases dashed.
pub(super) fn convergence(studies: &[(String, &Study)]) -> Vec<Chart> {
    let panels = [
        (Quantity::Position, "Position error", "error (typical edges)"),
        (Quantity::Excess, "Excess length", "excess ÷ length"),
    ];
    let axis = studies.first().map_or(Axis::Size, |(_, study)| study.axis);
    let chart = |(quantity, title, y): (Quantity, &str, &str)| {
        let mut lines = Vec::new();
        for (index, (name, study)) in studies.iter().enumerate() {
            let spreads =
                || study.levels.iter().filter_map(|level| Some((level.x, level.spread(quantity)?)));
            let visible = |&(_, error): &(f64, f64)| error > study.floor(quantity);
            let orders = [Quantity::Position, Quantity::Excess]
                .map(|of| study.order(of).map(|order| fixed(order, 2)));
            let label = match orders {
                [Some(position), Some(excess)] => {
                    format!("{name}: median (orders {position}, {excess})")
                }
                _ => format!("{name}: median"),
            };
            let medians: Vec<(f64, f64)> =
                spreads().map(|(x, spread)| (x, spread.median)).filter(visible).collect();
            let worst = spreads().map(|(x, spread)| (x, spread.worst)).filter(visible);
            if axis == Axis::Size || index + 1 == studies.len() {
                lines.extend(reference_slope(study, quantity, &medians));
            }
            if !medians.is_empty() {
                lines.push(Line::new(label, Stroke::Solid(index), medians));
                lines.push(Line::new("worst case", Stroke::Dashed(index), worst));
            }
        }
        let x = if axis == Axis::Size { SIGMA } else { "number of steps" };
        Chart::new(title, (x, Log), (y, Log), lines)
    };
    panels.map(chart).into()
}

/// A guide of the theory's slope beside the medians, on the side where its label has room.
fn reference_slope(study: &Study, quantity: Quantity, medians: &[(f64, f64)]) -> Option<Line> {
    let slope = study.theory(quantity)?;
    let (&(x0, y0), &(x1, _)) =
        (medians.get(medians.len() / 3)?, medians.get(2 * medians.len() / 3)?);
    let gap: f64 = match (study.axis, study.method) {
        (Axis::Size, BASELINE) => 20.0,
        (Axis::Size, _) => 0.1,
        (Axis::Steps, _) => 0.5,
    };
    let y0 = y0 * if quantity == Quantity::Excess { gap * gap } else { gap };
    let mut ends = [(x0, y0), (x1, y0 * libm::pow(x1 / x0, slope))];
    if slope > 0.0 && gap < 1.0 {
        ends.reverse();
    }
    Some(Line::new(format!("slope {slope}"), Stroke::Reference, ends))
}

pub(super) fn limits(paths: &[Path]) -> Vec<Chart> {
    let line = |path: &Path, label: &str, index: usize, of: fn(&Station) -> f64| {
        Line::new(
            label,
            Stroke::Solid(index),
            path.stations.iter().map(|at| (at.parameter, of(at))),
        )
    };
    let alarms = |path: &Path| {
        vec![
            line(path, "cond(H)", 0, |at| at.condition),
            line(path, "‖X‖₂", 1, |at| at.x_norm),
            line(path, "shortest edge", 2, |at| at.shortest_edge),
        ]
    };
    let [collapse, flip] = paths else { return Vec::new() };
    let (remaining, inward) =
        (("move left before the collapse", Log), ("move of each side", Linear));
    let lengths = |path: &Path| {
        vec![
            line(path, "length, topology kept", 3, |at| at.length),
            line(path, "length, shortest tree", 4, |at| at.optimal_length),
        ]
    };
    vec![
        Chart::new("Into a collapse (triangle)", remaining, ("value", Log), alarms(collapse)),
        Chart::new("Through the flip at 0.5 (rectangle)", inward, ("value", Log), alarms(flip)),
        Chart::new(
            "Length on the way to the collapse",
            remaining,
            ("length", Linear),
            lengths(collapse),
        ),
        Chart::new("Length through the flip", inward, ("length", Linear), lengths(flip)),
    ]
}

pub(super) fn survival(networks: &[&Survival]) -> Chart {
    let line = |(index, network): (usize, &&Survival)| {
        let shares = network
            .levels
            .iter()
            .map(|level| (level.sigma, 100.0 * level.survived as f64 / level.proven as f64));
        Line::new(&network.network, Stroke::Solid(index), shares)
    };
    let lines = networks.iter().enumerate().map(line).collect();
    Chart::new(
        "Moves after which the topology is still the shortest",
        (SIGMA, Log),
        ("% of moves", Linear),
        lines,
    )
}

/// A panel for each of the smallest and the largest network.
pub(super) fn above_optimum(networks: &[&Survival]) -> Vec<Chart> {
    let mut measured: Vec<&Survival> =
        networks.iter().copied().filter(|network| !network.levels.is_empty()).collect();
    measured.sort_by_key(|network| network.terminals);
    measured.drain(1..measured.len().max(2) - 1);
    let chart = |network: &Survival| {
        let line = |(index, method): (usize, &&str)| {
            let means = network
                .levels
                .iter()
                .map(|level| (level.sigma, level.mean_excess(index).max(EXCESS_FLOOR)));
            Line::new(*method, Stroke::Solid(index), means)
        };
        // The continuation ends at the optimum of the same topology, so its line would hide that one.
        let lines = network
            .methods
            .iter()
            .enumerate()
            .filter(|&(_, &method)| method != CONTINUATION)
            .map(line)
            .collect();
        Chart::new(
            &network.network,
            (SIGMA, Log),
            ("mean excess over the optimum (floor 1e-9)", Log),
            lines,
        )
    };
    measured.into_iter().map(chart).collect()
}

pub(super) fn work(curves: &[&WorkCurve]) -> Chart {
    let lines = curves.iter().enumerate().flat_map(|(index, curve)| {
        let points = |of: fn(&Spread) -> f64| {
            curve.points.iter().map(move |(work, spread)| (*work, of(spread).max(curve.floor)))
        };
        [
            Line::new(
                format!("{}: median", curve.method),
                Stroke::Solid(2 * index),
                points(|spread| spread.median),
            ),
            Line::new("worst case", Stroke::Dashed(2 * index), points(|spread| spread.worst)),
        ]
    });
    Chart::new(
        "Error against work",
        ("factorisations of H", Log),
        ("position error (typical edges)", Log),
        lines.collect(),
    )
}
