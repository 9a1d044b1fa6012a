//! The error ellipses against Monte Carlo, and the margins against bisection, both with exact optima.

use rayon::prelude::*;

use crate::adapt::{Batch, Breach, Margin, Sensitivity, range};
use crate::harness::perturb::{gaussian, random_stream};
use crate::harness::table::{Table, fixed, floored};
use crate::harness::{Findings, Network, Settings};
use crate::network::geometry::{Matrix, Vector, between, shifted};
use crate::{Error, Point, Result, Tree, truth};

const DRAWS: usize = 2000;
/// The draws of one parallel job. Fixed, so that sums do not depend on the thread count.
const BATCH: usize = 100;
/// Position errors, and the edges that they must not come near to closing, in typical edges.
const DEVIATION: f64 = 1e-4;
const SHORTEST_EDGE: f64 = 30.0 * DEVIATION;
/// Some five standard errors of so many draws.
const COVARIANCE_LIMIT: f64 = 0.2;
const LENGTH_LIMIT: f64 = 0.08;

const TERMINALS_TRIED: usize = 8;
const DIRECTIONS_TRIED: usize = 24;
/// In typical edges.
const MARGIN_LIMIT: f64 = 1e-4;

pub(in crate::harness) fn run<const D: usize>(
    network: &Network<D>,
    settings: &Settings,
) -> Result<Findings> {
    let mut findings = Findings::default();
    match Sensitivity::new(&network.tree) {
        Err(Error::NotSteinerTree { .. }) => {
            findings.judge_at_most(
                ("sensitivity", network.name),
                "it needs a Steiner tree",
                None,
                MARGIN_LIMIT,
            );
        }
        sensitivity => {
            let sensitivity = sensitivity?;
            ellipses(network, &sensitivity, settings.seed, &mut findings)?;
            margins(network, &sensitivity, settings.seed, &mut findings)?;
        }
    }
    Ok(findings)
}

fn ellipses<const D: usize>(
    network: &Network<D>,
    sensitivity: &Sensitivity<D>,
    seed: u64,
    findings: &mut Findings,
) -> Result<()> {
    let tree = &network.tree;
    // Unequal, so that a mix-up of terminals shows.
    let deviations: Vec<f64> = (0..tree.terminals().len())
        .map(|i| DEVIATION * network.unit * (1 + i % 3) as f64 / 2.0)
        .collect();
    let predicted = sensitivity.errors(&deviations)?;
    let batch = |batch: usize| -> Result<(Vec<Matrix<D>>, f64)> {
        let mut random = random_stream(seed, batch);
        let (mut spreads, mut squared_change) = (vec![Matrix::zeros(); tree.steiner().len()], 0.0);
        let noisy =
            |(&point, sigma): (&Point<D>, &f64)| shifted(point, gaussian(&mut random) * *sigma);
        let moved: Vec<Point<D>> = tree
            .terminals()
            .iter()
            .zip(&deviations)
            .cycle()
            .take(BATCH * deviations.len())
            .map(noisy)
            .collect();
        for exact in optima(tree, &moved)? {
            for ((spread, &before), &after) in
                spreads.iter_mut().zip(tree.steiner()).zip(exact.steiner())
            {
                *spread +=
                    between(before, after) * between(before, after).transpose() / DRAWS as f64;
            }
            squared_change += (exact.length() - tree.length()).powi(2) / DRAWS as f64;
        }
        Ok((spreads, squared_change))
    };
    let batches = (0..DRAWS / BATCH).into_par_iter().map(batch).collect::<Result<Vec<_>>>()?;
    let is_long = |edge: [usize; 2]| tree.edge_length(edge) >= SHORTEST_EDGE * network.unit;
    let smooth = tree.topology().components().filter(|junctions| {
        junctions.iter().all(|j| j.neighbours().iter().all(|&n| is_long([j.node, n])))
    });
    let error = |steiner: usize| {
        let expected = Matrix::from(predicted.ellipses[steiner].covariance);
        (batches.iter().map(|batch| batch.0[steiner]).sum::<Matrix<D>>() - expected).norm()
            / expected.trace()
    };
    let errors: Vec<f64> =
        smooth.flatten().map(|junction| error(junction.node - tree.terminals().len())).collect();
    let worst = errors.iter().copied().reduce(f64::max);
    // Repeated terminals put a kink in the length, which no gradient describes.
    let has_gradient =
        tree.edges().iter().all(|&edge| edge[0].max(edge[1]) >= deviations.len() || is_long(edge));
    let ratio =
        batches.iter().map(|batch| batch.1).sum::<f64>().sqrt() / predicted.length_deviation;
    let ratio = (has_gradient && ratio.is_finite()).then_some(ratio);

    let mut table = Table::new(
        "ellipses",
        "network draws steiner_points checked covariance_error_worst length_deviation_ratio",
    );
    let [worst_text, ratio_text] =
        [worst, ratio].map(|value| value.map_or_else(String::new, |value| fixed(value, 3)));
    table.push(&[
        &network.name,
        &DRAWS,
        &tree.steiner().len(),
        &errors.len(),
        &worst_text,
        &ratio_text,
    ]);
    findings.add_rows(table);
    let place = ("sensitivity", network.name);
    findings.judge_at_most(
        place,
        "covariance against Monte Carlo, relative",
        worst,
        COVARIANCE_LIMIT,
    );
    findings.judge_at_most(
        place,
        "deviation of the length against Monte Carlo, relative",
        ratio.map(|r| (r - 1.0).abs()),
        LENGTH_LIMIT,
    );
    Ok(())
}

/// The exact tree for each of the scenarios, which lie one after another.
fn optima<const D: usize>(tree: &Tree<D>, moved: &[Point<D>]) -> Result<Vec<Tree<D>>> {
    let (scenarios, k) = (moved.chunks(tree.terminals().len()), tree.steiner().len());
    if D != 2 {
        return scenarios.map(|moved| Ok(truth::newton(tree, moved)?.tree)).collect();
    }
    let mut steiner = vec![[0.0; D]; scenarios.len() * k];
    Batch::new(tree).melzak(moved, &mut steiner)?;
    scenarios
        .enumerate()
        .map(|(index, moved)| tree.with_positions(moved, &steiner[index * k..][..k]))
        .collect()
}

fn margins<const D: usize>(
    network: &Network<D>,
    sensitivity: &Sensitivity<D>,
    seed: u64,
    findings: &mut Findings,
) -> Result<()> {
    let count = network.tree.terminals().len();
    let trial = |terminal: usize| -> Result<Option<(usize, f64, f64, bool)>> {
        // A repeated terminal has no margin by definition, so there is nothing to bisect.
        let Margin::Limited {
            distance,
            direction,
            breach: Breach::Collapsed { .. } | Breach::Angle { .. },
        } = sensitivity.margin(terminal)
        else {
            return Ok(None);
        };
        let holds = |shift: Vector<D>| holds_after(&network.tree, terminal, shift);
        let (mut safe, mut broken) = (0.0, 1.5 * distance + 10.0 * MARGIN_LIMIT * network.unit);
        for _ in 0..24 {
            let middle = f64::midpoint(safe, broken);
            *if holds(Vector::from(direction) * middle)? { &mut safe } else { &mut broken } =
                middle;
        }
        let (mut random, mut breaks_sooner) = (random_stream(seed, terminal), false);
        for _ in 0..DIRECTIONS_TRIED {
            breaks_sooner |= !holds(gaussian::<D>(&mut random).normalize() * (0.98 * distance))?;
        }
        Ok(Some((terminal, distance / network.unit, safe / network.unit, breaks_sooner)))
    };
    let terminals: Vec<usize> = (0..count).step_by(count.div_ceil(TERMINALS_TRIED)).collect();
    let trials: Vec<_> = terminals
        .into_par_iter()
        .map(trial)
        .collect::<Result<Vec<_>>>()?
        .into_iter()
        .flatten()
        .collect();

    let mut table = Table::new("margins", "network terminal margin by_bisection");
    for (terminal, margin, bisected, _) in &trials {
        table.push(&[&network.name, terminal, &floored(*margin, 1e-5), &floored(*bisected, 1e-5)]);
    }
    findings.add_rows(table);
    let place = ("sensitivity", network.name);
    let worst = trials.iter().map(|trial| (trial.1 - trial.2).abs()).reduce(f64::max);
    findings.judge_at_most(
        place,
        "margin against bisection, in typical edges",
        worst,
        MARGIN_LIMIT,
    );
    findings.judge_none(
        place,
        "terminals that break something within their margin",
        &trials.iter().map(|trial| trial.3).collect::<Vec<_>>(),
    );
    Ok(())
}

fn holds_after<const D: usize>(tree: &Tree<D>, terminal: usize, shift: Vector<D>) -> Result<bool> {
    let mut moved = tree.terminals().to_vec();
    moved[terminal] = shifted(moved[terminal], shift);
    Ok(range::breaches(tree, &truth::optimise(tree, &moved)?.tree).is_empty())
}
