//! How often the shortest tree keeps its topology, and how far above the new optimum each method ends.

use rayon::prelude::*;

use crate::adapt::{Continuation, LeaveInPlace, range};
use crate::harness::convergence::Spread;
use crate::harness::methods::{Method, SAME_TOPOLOGY};
use crate::harness::perturb::Motion;
use crate::harness::series::Series;
use crate::harness::table::{Table, floored};
use crate::harness::{Findings, Settings};
use crate::solve::PROOF_TOLERANCE;
use crate::{Adapter, Optimality, Result, SolveOptions, Track, Tree, solve, truth};

const MAGNITUDES: [f64; 6] = [0.001, 0.003, 0.01, 0.03, 0.1, 0.3];
/// An excess under this is no excess.
const EXCESS_FLOOR: f64 = PROOF_TOLERANCE;
/// Its place among the methods.
const TRACK: usize = 3;
const TRACK_LIMIT: f64 = 1e-3;

#[derive(Debug, Clone)]
struct Survival {
    network: String,
    terminals: usize,
    samples: usize,
    methods: Vec<&'static str>,
    /// It stops at the first magnitude at which no sample could be solved with proof.
    levels: Vec<Level>,
}

#[derive(Debug, Clone)]
struct Level {
    sigma: f64,
    proven: usize,
    survived: usize,
    /// By proven sample, then by method: length ÷ optimum − 1.
    excesses: Vec<Vec<f64>>,
}

impl Level {
    fn excesses(&self, method: usize) -> impl Iterator<Item = f64> {
        self.excesses.iter().map(move |sample| sample[method])
    }

    fn mean_excess(&self, method: usize) -> f64 {
        self.excesses(method).sum::<f64>() / self.proven as f64
    }
}

/// Moves each of `trees` once at each magnitude.
pub(in crate::harness) fn run<const D: usize, A: Adapter<D> + Sync>(
    name: &str,
    trees: &[&Tree<D>],
    method: &impl Fn(usize) -> A,
    settings: &Settings,
) -> Result<Findings> {
    let mut findings = Findings::default();
    let Some(first) = trees.first() else { return Ok(findings) };
    let (one_step, ten_steps, continuation, track) =
        (method(1), method(10), Continuation::default(), Track::default());
    let methods: [Method<D>; 5] = [&one_step, &LeaveInPlace, &continuation, &track, &ten_steps];
    let mut levels = Vec::new();
    for sigma in MAGNITUDES {
        let trial = |(sample, &tree): (usize, &&Tree<D>)| -> Result<Option<(bool, Vec<f64>)>> {
            let moved = Motion::All.apply(tree, sigma, settings.seed, sample);
            let optimum = solve(&moved, &SolveOptions::default())?;
            if optimum.optimality != Optimality::Proven {
                return Ok(None);
            }
            let shortest = optimum.tree.length();
            let excess =
                |tree: &Tree<D>| if shortest > 0.0 { tree.length() / shortest - 1.0 } else { 0.0 };
            let kept = truth::optimise(tree, &moved)?.tree;
            let adapted =
                methods.iter().map(|method| Ok(excess(&method.adapt(tree, &moved)?.tree)));
            let survived = excess(&kept) <= EXCESS_FLOOR && range::breaches(tree, &kept).is_empty();
            Ok(Some((survived, adapted.chain([Ok(excess(&kept))]).collect::<Result<_>>()?)))
        };
        let trials = trees.par_iter().enumerate().map(trial).collect::<Result<Vec<_>>>()?;
        let (survived, excesses): (Vec<bool>, Vec<Vec<f64>>) = trials.into_iter().flatten().unzip();
        if excesses.is_empty() {
            break;
        }
        levels.push(Level {
            sigma,
            proven: excesses.len(),
            survived: survived.iter().filter(|&&kept| kept).count(),
            excesses,
        });
    }
    let methods = methods[..=TRACK]
        .iter()
        .map(|method| method.method_name())
        .chain(["10 steps", SAME_TOPOLOGY])
        .collect();
    let terminals = first.terminals().len();
    record::<D>(
        Survival { network: name.to_owned(), terminals, samples: trees.len(), methods, levels },
        &mut findings,
    );
    Ok(findings)
}

fn record<const D: usize>(survival: Survival, findings: &mut Findings) {
    let mut table = Table::new(
        "survival",
        "network terminals sigma samples proven topology_survived method optimal excess_median excess_mean excess_worst",
    );
    for level in &survival.levels {
        for (index, method) in survival.methods.iter().enumerate() {
            let Some(spread) = Spread::of(level.excesses(index)) else { continue };
            let optimal = level.excesses(index).filter(|&excess| excess <= EXCESS_FLOOR).count();
            let [median, mean, worst] = [spread.median, level.mean_excess(index), spread.worst]
                .map(|x| floored(x, EXCESS_FLOOR));
            table.push(&[
                &survival.network,
                &survival.terminals,
                &level.sigma,
                &survival.samples,
                &level.proven,
                &level.survived,
                method,
                &optimal,
                &median,
                &mean,
                &worst,
            ]);
        }
    }
    findings.add_rows(table);
    let place = ("against the optimum", survival.network.as_str());
    let undercuts = survival
        .levels
        .iter()
        .flat_map(|level| level.excesses.concat())
        .map(|excess| (-excess).max(0.0));
    findings.judge_at_most(
        place,
        "how far any method undercuts the proof",
        undercuts.reduce(f64::max),
        PROOF_TOLERANCE,
    );
    if D == 2 {
        let worst = survival.levels.iter().flat_map(|level| level.excesses(TRACK)).reduce(f64::max);
        findings.judge_at_most(place, "track above the optimum", worst, TRACK_LIMIT);
    }
    let series = |kind, label, of: &dyn Fn(&Level) -> f64| Series {
        terminals: survival.terminals,
        samples: survival.samples,
        ..Series::new(
            kind,
            &survival.network,
            label,
            survival.levels.iter().map(|level| (level.sigma, of(level))),
        )
    };
    findings
        .series
        .push(series("survival", "", &|level| 100.0 * level.survived as f64 / level.proven as f64));
    for (index, method) in survival.methods.iter().enumerate() {
        findings.series.extend([
            series("mean excess", method, &|level| level.mean_excess(index).max(EXCESS_FLOOR)),
            series("worst excess", method, &|level| level.excesses(index).fold(0.0, f64::max)),
        ]);
    }
}
