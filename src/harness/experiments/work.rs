//! Error against work, counted in factorisations: Euler steps and the continuation.
//!
//! Each full component is taken as a tree of its own, so that a large move can stay in range.

use rayon::prelude::*;

use crate::adapt::{Continuation, range};
use crate::harness::convergence::Spread;
use crate::harness::perturb::Motion;
use crate::harness::series::Series;
use crate::harness::table::{Table, fixed, floored};
use crate::harness::{Findings, Network, Settings};
use crate::network::Component;
use crate::network::geometry::part_way;
use crate::{Adapter, Point, Result, Tree, truth};

const MAGNITUDE: f64 = 0.1;
/// Large enough to end most topologies.
const BREAKING_MAGNITUDE: f64 = 1.0;
const TOLERANCES: [f64; 4] = [1e-1, 1e-3, 1e-5, 1e-9];
/// The end of a topology must be right to this fraction of the move.
const END_PRECISION: f64 = 1e-5;

struct Case<const D: usize> {
    tree: Tree<D>,
    moved: Vec<Point<D>>,
    exact: Tree<D>,
}

pub(in crate::harness) fn run<const D: usize, A: Adapter<D> + Sync>(
    network: &Network<D>,
    method: &impl Fn(usize) -> A,
    settings: &Settings,
) -> Result<Findings> {
    let mut findings = Findings::default();
    let parts = parts(&network.tree, settings.samples)?;
    let mut cases = Vec::new();
    for (sample, tree) in parts.iter().enumerate() {
        let moved = Motion::All.apply(tree, MAGNITUDE, settings.seed, sample);
        let exact = truth::optimise(tree, &moved)?.tree;
        if range::breaches(tree, &exact).is_empty() {
            cases.push(Case { tree: tree.clone(), moved, exact });
        }
    }
    let mut table = Table::new(
        "work",
        "network method setting samples samples_broken factorisations position_median position_worst",
    );
    let names = [method(1).method_name(), Adapter::<D>::method_name(&Continuation::default())];
    let mut curves = names.map(|name| {
        ["median by work", "worst by work"].map(|kind| Series::new(kind, network.name, name, []))
    });
    let mut record = |curve: usize, setting: String, point: Option<(f64, Spread)>| {
        if let Some((work, spread)) = point {
            let [median, worst] =
                [spread.median, spread.worst].map(|error| floored(error, network.floor));
            let broken = parts.len() - cases.len();
            table.push(&[
                &network.name,
                &names[curve],
                &setting,
                &parts.len(),
                &broken,
                &fixed(work, 1),
                &median,
                &worst,
            ]);
            for (series, error) in curves[curve].iter_mut().zip([spread.median, spread.worst]) {
                series.points.push((work, error.max(network.floor)));
            }
        }
    };
    for &steps in &settings.step_counts {
        record(0, format!("{steps} steps"), measure(&cases, &method(steps), steps)?);
    }
    let mut overshoots = Vec::new();
    for tolerance in TOLERANCES {
        let point = measure(&cases, &Continuation::with_tolerance(tolerance), 0)?;
        overshoots.extend(point.map(|(_, spread)| spread.worst / tolerance));
        record(1, format!("tolerance {tolerance:e}"), point);
    }
    findings.add_rows(table);
    findings.series.extend(curves.into_iter().flatten());

    let place = ("continuation", network.name);
    findings.judge_at_most(
        place,
        "position error ÷ tolerance",
        overshoots.into_iter().reduce(f64::max),
        1.0,
    );
    let misplaced = parts
        .par_iter()
        .enumerate()
        .map(|(sample, tree)| misplaces_the_end(tree, settings.seed, sample));
    let misplaced: Vec<bool> = misplaced.collect::<Result<_>>()?;
    findings.judge_none(
        place,
        "ends of a topology that the ground truth puts elsewhere",
        &misplaced,
    );
    Ok(findings)
}

/// So many components, taken in turn and again if there are too few.
fn parts<const D: usize>(tree: &Tree<D>, count: usize) -> Result<Vec<Tree<D>>> {
    let (components, mut component): (Vec<_>, _) =
        (tree.topology().components().collect(), Component::default());
    let part = |junctions| {
        component.load(tree.nodes(), tree.terminals().len(), junctions);
        component.to_tree()
    };
    components.iter().copied().cycle().take(count).map(part).collect()
}

fn measure<const D: usize>(
    cases: &[Case<D>],
    method: &(impl Adapter<D> + Sync),
    steps: usize,
) -> Result<Option<(f64, Spread)>> {
    let trial = |case: &Case<D>| {
        let adapted = method.adapt(&case.tree, &case.moved)?;
        let error =
            adapted.tree.distance_to(&case.exact) / case.tree.typical_edge().max(f64::MIN_POSITIVE);
        Ok((adapted.factorisations.unwrap_or(steps), error))
    };
    let (work, errors): (Vec<usize>, Vec<f64>) =
        cases.par_iter().map(trial).collect::<Result<Vec<_>>>()?.into_iter().unzip();
    Ok(Spread::of(errors)
        .map(|spread| (work.iter().sum::<usize>() as f64 / work.len() as f64, spread)))
}

/// The topology must hold just before the reported end, and not just after it.
fn misplaces_the_end<const D: usize>(tree: &Tree<D>, seed: u64, sample: usize) -> Result<bool> {
    let moved = Motion::All.apply(tree, BREAKING_MAGNITUDE, seed, sample);
    let holds = |fraction: f64| -> Result<bool> {
        let terminals = part_way(tree.terminals(), &moved, fraction.max(0.0));
        Ok(range::breaches(tree, &truth::optimise(tree, &terminals)?.tree).is_empty())
    };
    Ok(match Continuation::default().adapt(tree, &moved)?.topology_ends {
        Some(end) => !holds(end - END_PRECISION)? || holds(end + END_PRECISION)?,
        None => !holds(1.0)?,
    })
}
