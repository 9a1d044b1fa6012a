//! How often the shortest tree keeps its topology, and how far above the new optimum each method ends.

use rayon::prelude::*;

use super::convergence::Spread;
use super::perturb::Motion;
use super::sweep::{BASELINE, CONTINUATION, Method, TRACK, UNDER_TEST};
use super::table::{Table, floored};
use super::{Findings, Settings};
use crate::adapt::{Continuation, LeaveInPlace, range};
use crate::solve::PROOF_TOLERANCE;
use crate::{Adapter, Optimality, Result, SolveOptions, Track, Tree, solve, truth};

const MAGNITUDES: [f64; 6] = [0.001, 0.003, 0.01, 0.03, 0.1, 0.3];
/// An excess under this is no excess.
pub(crate) const EXCESS_FLOOR: f64 = PROOF_TOLERANCE;
const TRACK_LIMIT: f64 = 1e-3;
pub(crate) const SAME_TOPOLOGY: &str = "same topology, exact";

#[derive(Debug, Clone)]
pub(crate) struct Survival {
    pub network: String,
    pub terminals: usize,
    pub samples: usize,
    pub methods: Vec<&'static str>,
    /// It stops at the first magnitude at which no sample could be solved with proof.
    pub levels: Vec<Level>,
}

#[derive(Debug, Clone)]
pub(crate) struct Level {
    pub sigma: f64,
    pub proven: usize,
    pub survived: usize,
    /// By proven sample, then by method: length ÷ optimum − 1.
    excesses: Vec<Vec<f64>>,
}

impl Level {
    pub fn excesses(&self, method: usize) -> impl Iterator<Item = f64> {
        self.excesses.iter().map(move |sample| sample[method])
    }

    pub fn mean_excess(&self, method: usize) -> f64 {
        self.excesses(method).sum::<f64>() / self.proven as f64
    }
}

/// Moves each of `trees` once at each magnitude.
pub(super) fn run<const D: usize, A: Adapter<D> + Sync>(
    name: &str,
    trees: &[&Tree<D>],
    method: &impl Fn(usize) -> A,
    settings: &Settings,
    findings: &mut Findings,
) -> Result<()> {
    let Some(first) = trees.first() else { return Ok(()) };
    let (one_step, ten_steps, continuation, track) =
        (method(1), method(10), Continuation::default(), Track::default());
    let methods: [(&str, Method<D>); 5] = [
        (UNDER_TEST, &one_step),
        (BASELINE, &LeaveInPlace),
        (CONTINUATION, &continuation),
        (TRACK, &track),
        ("10 steps", &ten_steps),
    ];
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
                methods.iter().map(|(_, method)| Ok(excess(&method.adapt(tree, &moved)?.tree)));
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
    let methods = methods.iter().map(|&(name, _)| name).chain([SAME_TOPOLOGY]).collect();
    let terminals = first.terminals().len();
    record::<D>(
        Survival { network: name.to_owned(), terminals, samples: trees.len(), methods, levels },
        findings,
    );
    Ok(())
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
    if D == 2
        && let Some(track) = survival.methods.iter().position(|&method| method == TRACK)
    {
        let worst = survival.levels.iter().flat_map(|level| level.excesses(track)).reduce(f64::max);
        findings.judge_at_most(place, "track above the optimum", worst, TRACK_LIMIT);
    }
    findings.survival.push(survival);
}
