//! The paper's plan: start from weight 1, and raise the weight in steps.

use rayon::prelude::*;

use crate::adapt::Continuation;
use crate::adapt::among::RoutedAdapter;
use crate::ground::Change;
use crate::harness::network::RoutedNetwork;
use crate::harness::series::Series;
use crate::harness::table::{Table, fixed, floored};
use crate::harness::{Findings, Settings};
use crate::solve::solve_among;
use crate::{Result, SolveOptions, Track};

const WEIGHTS: [f64; 9] = [1.01, 1.03, 1.1, 1.2, 1.35, 1.5, 2.0, 2.5, 3.0];
const STEPS: usize = 64;
/// The plan is trusted while it costs at most this fraction more than the cheapest tree found.
const TRUSTED: f64 = 1e-4;
const FLOOR: f64 = 1e-9;
const TRACK_LIMIT: f64 = 1e-3;

pub(in crate::harness) fn run<A: RoutedAdapter + Sync>(
    network: &RoutedNetwork,
    method: &impl Fn(usize) -> A,
    settings: &Settings,
) -> Result<Findings> {
    let mut findings = Findings::default();
    if !network.has_weights() || settings.exact_samples == 0 {
        return Ok(findings);
    }
    let (terminals, plain) = (network.tree.tree().terminals(), network.reweighted(|_| 1.0));
    let (start, plan) = (solve_among(terminals, &plain, &SolveOptions::default())?, method(STEPS));
    let change = Change::of(&start.tree, &plain);
    let station = |&weight: &f64| {
        let ground = network.reweighted(|_| weight);
        let [stepwise, tracked] = [
            plan.adapt_among(&change.on(&ground))?,
            Track::default().adapt_among(&change.on(&ground))?,
        ]
        .map(|it| it.solution.costing.cost());
        Ok([
            solve_among(terminals, &ground, &SolveOptions::default())?.costing.cost(),
            stepwise,
            tracked,
        ])
    };
    let costs = WEIGHTS.par_iter().map(station).collect::<Result<Vec<[f64; 3]>>>()?;
    let excess =
        |costs: &[f64; 3], of: usize| if costs[0] > 0.0 { costs[of] / costs[0] - 1.0 } else { 0.0 };
    let mut table =
        Table::new("stepwise", "network weight cheapest_cost stepwise_excess track_excess");
    for (weight, costs) in WEIGHTS.iter().zip(&costs) {
        let [stepwise, tracked] = [1, 2].map(|of| {
            if costs[of].is_finite() {
                floored(excess(costs, of), FLOOR)
            } else {
                "in solid ground".to_owned()
            }
        });
        table.push(&[&network.name, weight, &format!("{:.6e}", costs[0]), &stepwise, &tracked]);
    }
    findings.add_rows(table);

    let highest = WEIGHTS[WEIGHTS.len() - 1];
    let followed =
        Continuation::default().adapt_among(&change.on(&network.reweighted(|_| highest)))?;
    let ends = followed.structure_ends().map(|fraction| 1.0 + fraction * (highest - 1.0));
    let trusted = WEIGHTS
        .iter()
        .zip(&costs)
        .take_while(|(_, costs)| excess(costs, 1) <= TRUSTED)
        .last()
        .map_or(1.0, |(&weight, _)| weight);
    let mut table =
        Table::new("stepwise_range", "network trusted_up_to_weight first_warning_at_weight");
    table.push(&[
        &network.name,
        &trusted,
        &ends.map_or(format!("none up to {highest}"), |weight| fixed(weight, 3)),
    ]);
    findings.add_rows(table);

    for (of, label) in ["cheapest tree", "stepwise from weight 1", "track"].into_iter().enumerate()
    {
        let along = |value: &dyn Fn(&[f64; 3]) -> f64| {
            WEIGHTS
                .iter()
                .copied()
                .zip(costs.iter().map(value))
                .filter(|point| point.1.is_finite())
                .collect::<Vec<_>>()
        };
        let from_one = [(1.0, start.costing.cost())].into_iter().chain(along(&|costs| costs[of]));
        findings.series.push(Series::new("cost by weight", network.name, label, from_one));
        findings.series.push(Series::new(
            "excess by weight",
            network.name,
            label,
            along(&|costs| excess(costs, of).max(FLOOR)),
        ));
    }
    findings.series.push(Series::new(
        "trusted weight",
        network.name,
        "",
        [(trusted, ends.unwrap_or(f64::INFINITY))],
    ));
    let worst = costs.iter().map(|costs| excess(costs, 2).max(0.0)).reduce(f64::max);
    findings.judge_at_most(
        ("against the optimum", network.name),
        "track above a fresh search, as weights rise",
        worst,
        TRACK_LIMIT,
    );
    Ok(findings)
}
