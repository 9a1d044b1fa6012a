//! The error ellipses against Monte Carlo, and the margins against bisection, both with exact optima.

use crate::adapt::{Batch, Breach, Margin, Sensitivity};
use crate::harness::Findings;
use crate::harness::grounds::euclidean::{Move, Network};
use crate::harness::parallel::in_parallel;
use crate::harness::problem::Problem;
use crate::harness::table::{Cell, Table, fixed, floored};
use crate::network::geometry::{Matrix, Vector, between, shifted};
use crate::statistics::{gaussian, random_stream};
use crate::{Error, Point, Result, Tree, truth};

/// The count was set by judgement, and trades running time against the limits below.
const DRAWS: usize = 2000;
/// The draws of one parallel job are fixed, so that sums do not depend on the thread count.
const BATCH: usize = 100;
/// The position errors, in typical edges. They were set by judgement, small enough for first order to hold.
const DEVIATION: f64 = 1e-4;
/// The errors must not come near to closing an edge, so components with a shorter one are left out.
const SHORTEST_EDGE: f64 = 30.0 * DEVIATION;
// Each of these two is some five standard errors of so many draws.
const COVARIANCE_LIMIT: f64 = 0.2;
const LENGTH_LIMIT: f64 = 0.08;

// These were set by judgement. The counts trade evidence for running time, and the limit is in typical edges.
const TERMINALS_TRIED: usize = 8;
const DIRECTIONS_TRIED: usize = 24;
const MARGIN_LIMIT: f64 = 1e-4;

const EXPERIMENT: &str = "sensitivity";

pub(in crate::harness) fn run<const D: usize>(
    name: &str,
    network: &Network<D>,
    seed: u64,
) -> Result<Findings> {
    let sensitivity = Sensitivity::new(&network.tree);
    let mut findings = Findings::default();
    if let Err(Error::NotSteinerTree { .. }) = sensitivity {
        let mut checks = findings.checks(EXPERIMENT, name);
        checks.at_most("it needs a Steiner tree", None, MARGIN_LIMIT);
        return Ok(findings);
    }
    let sensitivity = sensitivity?;
    findings.extend(ellipses(name, network, &sensitivity, seed)?);
    findings.extend(margins(name, network, &sensitivity, seed)?);
    Ok(findings)
}

fn ellipses<const D: usize>(
    name: &str,
    network: &Network<D>,
    sensitivity: &Sensitivity<D>,
    seed: u64,
) -> Result<Findings> {
    let tree = &network.tree;
    // The deviations are unequal, so that a mix-up of terminals shows.
    let deviations: Vec<f64> = (0..tree.terminals().len())
        .map(|i| DEVIATION * network.unit * (1 + i % 3) as f64 / 2.0)
        .collect();
    let predicted = sensitivity.errors(&deviations)?;
    let batch = |batch: usize| -> Result<(Vec<Matrix<D>>, f64)> {
        let mut random = random_stream(seed, batch);
        let (mut spreads, mut squared_change) = (vec![Matrix::zeros(); tree.steiner().len()], 0.0);
        let noisy =
            |(&point, sigma): (&Point<D>, &f64)| shifted(point, gaussian(&mut random) * *sigma);
        let draws = tree.terminals().iter().zip(&deviations).cycle().take(BATCH * deviations.len());
        let moved: Vec<Point<D>> = draws.map(noisy).collect();
        for exact in optima(tree, &moved)? {
            for (index, spread) in spreads.iter_mut().enumerate() {
                let shift = between(tree.steiner()[index], exact.steiner()[index]);
                *spread += shift * shift.transpose() / DRAWS as f64;
            }
            squared_change += (exact.length() - tree.length()).powi(2) / DRAWS as f64;
        }
        Ok((spreads, squared_change))
    };
    let batches = in_parallel(DRAWS / BATCH, batch)?;
    let is_long = |edge: [usize; 2]| tree.edge_length(edge) >= SHORTEST_EDGE * network.unit;
    let smooth =
        tree.topology().components().filter(|it| network.has_no_edge_under(it, SHORTEST_EDGE));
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
    let values = [worst, ratio].map(|value| value.map_or_else(Cell::default, |it| fixed(it, 3)));
    table.push_with(&[&name, &DRAWS, &tree.steiner().len(), &errors.len()], &values);
    let mut findings = Findings::of_table(table);
    let mut checks = findings.checks(EXPERIMENT, name);
    checks.at_most("covariance against Monte Carlo, relative", worst, COVARIANCE_LIMIT);
    let error = ratio.map(|ratio| (ratio - 1.0).abs());
    checks.at_most("deviation of the length against Monte Carlo, relative", error, LENGTH_LIMIT);
    Ok(findings)
}

/// The exact tree for each of the scenarios, which lie one after another.
fn optima<const D: usize>(tree: &Tree<D>, moved: &[Point<D>]) -> Result<Vec<Tree<D>>> {
    let (scenarios, k) = (moved.chunks(tree.terminals().len()), tree.steiner().len());
    if D != 2 {
        return scenarios.map(|moved| Ok(truth::newton(tree, moved)?.tree)).collect();
    }
    let mut steiner = vec![[0.0; D]; scenarios.len() * k];
    Batch::new(tree).melzak(moved, &mut steiner)?;
    let placed =
        |(index, moved): (usize, _)| tree.with_positions(moved, &steiner[index * k..][..k]);
    scenarios.enumerate().map(placed).collect()
}

fn margins<const D: usize>(
    name: &str,
    network: &Network<D>,
    sensitivity: &Sensitivity<D>,
    seed: u64,
) -> Result<Findings> {
    let count = network.tree.terminals().len();
    // A trial gives the terminal, its margin, the margin by bisection, and whether another direction breaks sooner.
    let trial = |terminal: usize| -> Result<Option<(usize, f64, f64, bool)>> {
        // A repeated terminal has no margin by definition, so there is nothing to bisect.
        let Margin::Limited { distance, direction, breach } = sensitivity.margin(terminal) else {
            return Ok(None);
        };
        if !matches!(breach, Breach::Collapsed { .. } | Breach::Angle { .. }) {
            return Ok(None);
        }
        let holds = |shift: Vector<D>| {
            let mut moved = network.tree.terminals().to_vec();
            moved[terminal] = shifted(moved[terminal], shift);
            Move { tree: network.tree.clone(), moved }.holds(&|_| true)
        };
        let (mut safe, mut broken) = (0.0, 1.5 * distance + 10.0 * MARGIN_LIMIT * network.unit);
        for _ in 0..24 {
            let middle = f64::midpoint(safe, broken);
            *if holds(Vector::from(direction) * middle)? { &mut safe } else { &mut broken } =
                middle;
        }
        let mut random = random_stream(seed, terminal);
        let mut breaks_sooner = false;
        for _ in 0..DIRECTIONS_TRIED {
            breaks_sooner |= !holds(gaussian::<D>(&mut random).normalize() * (0.98 * distance))?;
        }
        Ok(Some((terminal, distance / network.unit, safe / network.unit, breaks_sooner)))
    };
    let terminals: Vec<usize> = (0..count).step_by(count.div_ceil(TERMINALS_TRIED)).collect();
    let trials = in_parallel(terminals.len(), |index| trial(terminals[index]))?;
    let trials: Vec<_> = trials.into_iter().flatten().collect();

    let mut table = Table::new("margins", "network terminal margin by_bisection");
    for (terminal, margin, bisected, _) in &trials {
        table.push(&[&name, terminal, &floored(*margin, 1e-5), &floored(*bisected, 1e-5)]);
    }
    let mut findings = Findings::of_table(table);
    let mut checks = findings.checks(EXPERIMENT, name);
    let worst = trials.iter().map(|trial| (trial.1 - trial.2).abs()).reduce(f64::max);
    checks.at_most("margin against bisection, in typical edges", worst, MARGIN_LIMIT);
    let breaks_sooner = trials.iter().map(|trial| trial.3).collect();
    checks.none("terminals that break something within their margin", breaks_sooner);
    Ok(findings)
}
