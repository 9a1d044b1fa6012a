//! The paper's plan: start from weight 1, and raise the weight in steps.

use crate::adapt::Continuation;
use crate::adapt::among::RoutedAdapter;
use crate::ground::{Change, Ground, Obstacle};
use crate::harness::entrant::{LEFT_IN_PLACE, TRACK};
use crate::harness::grounds::obstacles::Network;
use crate::harness::parallel::in_parallel;
use crate::harness::series::{ACCEPTED_EXCESS, STEPWISE, Series, Tally};
use crate::harness::suite::{MEMBERS_PER_EXACT_SAMPLE, random_points};
use crate::harness::table::{Cell, Table, fixed, floored, optional};
use crate::harness::{Findings, Settings};
use crate::solve::{Method, solve_among};
use crate::statistics::Spread;
use crate::{Error, FirstOrder, Result, SolveOptions, Track, truth};

const WEIGHTS: [f64; 9] = [1.01, 1.03, 1.1, 1.2, 1.35, 1.5, 2.0, 2.5, 3.0];
/// So many steps were chosen by judgement, to keep the method's own error from deciding the outcome.
const STEPS: usize = 64;
/// How far above a fresh search `track` may end. It was set by judgement.
const TRACK_LIMIT: f64 = 1e-3;
const FLOOR: f64 = 1e-9;
const LABELS: [&str; 3] = ["cheapest tree", STEPWISE, TRACK];
// The ensemble was sized by judgement, to trade evidence for running time.
const ENSEMBLE_WEIGHTS: [f64; 5] = [1.01, 1.03, 1.1, 1.35, 2.0];
const ENSEMBLE_TERMINALS: usize = 6;

pub(in crate::harness) fn run(name: &str, network: &Network) -> Result<Findings> {
    if !network.has_soft_obstacles() {
        return Ok(Findings::default());
    }
    let search = |ground: &Ground| {
        solve_among(network.tree.tree().terminals(), ground, &SolveOptions::default())
    };
    let plain = network.with_obstacles_at(1.0);
    let start = search(&plain)?;
    let change = Change::of(&start.tree, &plain);
    // At each weight, the costs are in the order of the labels.
    let costs = in_parallel(WEIGHTS.len(), |index| {
        let ground = network.with_obstacles_at(WEIGHTS[index]);
        let tracked = Track::default().adapt_among(&change.on(&ground))?.solution;
        let stepwise = stepwise_cost(&change.on(&ground))?;
        Ok([search(&ground)?.costing.cost(), stepwise, tracked.costing.cost()])
    })?;
    let stations = || WEIGHTS.into_iter().zip(&costs);
    let excess =
        |costs: &[f64; 3], of: usize| if costs[0] > 0.0 { costs[of] / costs[0] - 1.0 } else { 0.0 };
    let mut table =
        Table::new("stepwise", "network weight cheapest_cost stepwise_excess track_excess");
    for (weight, costs) in stations() {
        let cell = |of: usize| costs[of].is_finite().then(|| floored(excess(costs, of), FLOOR));
        let cells = [1, 2].map(|of| cell(of).unwrap_or_else(|| Cell::of("no finite cost")));
        table.push_with(
            &[&name, &weight, &Cell::new(costs[0], format!("{:.6e}", costs[0]))],
            &cells,
        );
    }
    let mut findings = Findings::of_table(table);

    let highest = WEIGHTS[WEIGHTS.len() - 1];
    let followed =
        Continuation::default().adapt_among(&change.on(&network.with_obstacles_at(highest)))?;
    let ends = followed.structure_ends().map(|fraction| 1.0 + fraction * (highest - 1.0));
    let trusted = stations().take_while(|(_, costs)| excess(costs, 1) <= ACCEPTED_EXCESS).last();
    let trusted = trusted.map_or(1.0, |(weight, _)| weight);
    let warning = ends.map_or(Cell::of(format!("none up to {highest}")), |weight| fixed(weight, 3));
    let mut table =
        Table::new("stepwise_range", "network trusted_up_to_weight first_warning_at_weight");
    table.push(&[&name, &trusted, &warning]);
    findings.add_rows(table);

    let is_finite = |point: &(f64, f64)| point.1.is_finite();
    for (of, label) in LABELS.into_iter().enumerate() {
        let cost = stations().map(|(weight, costs)| (weight, costs[of])).filter(is_finite);
        let cost = [(1.0, start.costing.cost())].into_iter().chain(cost);
        findings.series.push(Series::new("cost by weight", name, label, cost));
        let above = stations().map(|(weight, costs)| (weight, excess(costs, of).max(FLOOR)));
        let above = above.filter(is_finite);
        findings.series.push(Series::new("excess by weight", name, label, above));
    }
    let worst = costs.iter().map(|costs| excess(costs, 2).max(0.0)).reduce(f64::max);
    let mut checks = findings.checks("against the optimum", name);
    checks.at_most("track above a fresh search, as weights rise", worst, TRACK_LIMIT);
    Ok(findings)
}

/// Past the end of its structure the plan can diverge, and then it has no finite cost.
fn stepwise_cost(change: &Change) -> Result<f64> {
    match FirstOrder::steps(STEPS).adapt_among(change) {
        Err(Error::Coordinate { .. }) => Ok(f64::INFINITY),
        adapted => Ok(adapted?.solution.costing.cost()),
    }
}

/// The same plan on random terminals with a random triangle among them, against leaving the tree as it is.
pub(in crate::harness) fn in_ensemble(settings: &Settings) -> Result<Findings> {
    let members = in_parallel(MEMBERS_PER_EXACT_SAMPLE * settings.exact_samples, |index| {
        let seed = settings.seed.wrapping_mul(1_000_003).wrapping_add(index as u64);
        let mut terminals = random_points(ENSEMBLE_TERMINALS + 3, seed);
        let triangle = vec![terminals.split_off(ENSEMBLE_TERMINALS)];
        let ground = |weight: f64| Ground::new(vec![Obstacle::new(triangle.clone(), weight)]);
        let search = |ground: &Ground| {
            solve_among(&terminals, ground, &SolveOptions::new(Method::Heuristic))
        };
        let (plain, start) = (ground(1.0), search(&ground(1.0))?.tree);
        let excesses = |after: Ground| {
            let stepwise = stepwise_cost(&Change::of(&start, &plain).on(&after))?;
            let costs = [truth::cost(&start, &after)?.cost(), stepwise];
            let cheapest = costs.into_iter().fold(search(&after)?.costing.cost(), f64::min);
            Ok(costs.map(|cost| cost / cheapest - 1.0))
        };
        ENSEMBLE_WEIGHTS.map(ground).into_iter().map(excesses).collect::<Result<Vec<_>>>()
    })?;
    let (mut findings, trials) = (Findings::default(), members.len());
    let mut table =
        Table::new("stepwise_ensemble", "weight method networks accepted excess_median");
    for (station, x) in ENSEMBLE_WEIGHTS.into_iter().enumerate() {
        for (index, method) in [LEFT_IN_PLACE, STEPWISE].into_iter().enumerate() {
            let excesses = members.iter().map(|member| member[station][index]);
            let Some(spread) = Spread::of(excesses.clone()) else { return Ok(findings) };
            let successes = excesses.filter(|&excess| excess <= ACCEPTED_EXCESS).count();
            table.push(&[
                &x,
                &method,
                &trials,
                &successes,
                &optional(Some(spread.median).filter(|it| it.is_finite()), FLOOR),
            ]);
            let (subject, method) = (
                format!("{ENSEMBLE_TERMINALS} random terminals and a triangle"),
                method.to_owned(),
            );
            findings.tallies.push(Tally {
                kind: "accepted by weight",
                subject,
                is_ensemble: true,
                x,
                method,
                successes,
                trials,
            });
        }
    }
    findings.add_rows(table);
    Ok(findings)
}
