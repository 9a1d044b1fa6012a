//! Do the three ground truths agree with each other, collapses included?

use rayon::prelude::*;

use crate::harness::perturb::Motion;
use crate::harness::table::{Table, floored, optional};
use crate::harness::{Findings, Network, Settings};
use crate::{Result, truth};

/// No move, a move that mostly keeps the topology, and one that collapses many edges.
const MAGNITUDES: [f64; 3] = [0.0, 0.01, 0.3];
const MOST_SAMPLES: usize = 4;
/// Distances as fractions of the network's extent.
const EXACT_LIMIT: f64 = 1e-9;
const BFGS_LIMIT: f64 = 1e-6;

#[derive(Clone, Copy, Default)]
struct Comparison {
    melzak_to_newton: Option<f64>,
    bfgs_to_newton: f64,
    newton_residual: f64,
    bfgs_residual: f64,
    collapsed_edges: usize,
}

impl Comparison {
    fn worst(self, other: Self) -> Self {
        Self {
            melzak_to_newton: self
                .melzak_to_newton
                .into_iter()
                .chain(other.melzak_to_newton)
                .reduce(f64::max),
            bfgs_to_newton: self.bfgs_to_newton.max(other.bfgs_to_newton),
            newton_residual: self.newton_residual.max(other.newton_residual),
            bfgs_residual: self.bfgs_residual.max(other.bfgs_residual),
            collapsed_edges: self.collapsed_edges + other.collapsed_edges,
        }
    }
}

pub(in crate::harness) fn run<const D: usize>(
    network: &Network<D>,
    settings: &Settings,
) -> Result<Findings> {
    let mut findings = Findings::default();
    let mut table = Table::new(
        "agreement",
        "network sigma samples collapsed_edges melzak_to_newton bfgs_to_newton newton_residual bfgs_residual",
    );
    let mut overall = Comparison::default();
    for sigma in MAGNITUDES {
        let samples = if sigma == 0.0 { 1 } else { settings.samples.min(MOST_SAMPLES) };
        let each: Result<Vec<Comparison>> = (0..samples)
            .into_par_iter()
            .map(|sample| compare(network, sigma, settings.seed, sample))
            .collect();
        let worst = each?.into_iter().fold(Comparison::default(), Comparison::worst);
        table.push(&[
            &network.name,
            &sigma,
            &samples,
            &worst.collapsed_edges,
            &optional(worst.melzak_to_newton, EXACT_LIMIT / 100.0),
            &floored(worst.bfgs_to_newton, BFGS_LIMIT / 100.0),
            &floored(worst.newton_residual, EXACT_LIMIT / 100.0),
            &floored(worst.bfgs_residual, BFGS_LIMIT / 100.0),
        ]);
        overall = overall.worst(worst);
    }
    findings.add_rows(table);
    let place = ("ground truths agree", network.name);
    if D == 2 {
        findings.judge_at_most(
            place,
            "Melzak to Newton ÷ extent",
            overall.melzak_to_newton,
            EXACT_LIMIT,
        );
    }
    findings.judge_at_most(
        place,
        "BFGS to Newton ÷ extent",
        Some(overall.bfgs_to_newton),
        BFGS_LIMIT,
    );
    findings.judge_at_most(
        place,
        "Newton's own residual",
        Some(overall.newton_residual),
        EXACT_LIMIT,
    );
    Ok(findings)
}

fn compare<const D: usize>(
    network: &Network<D>,
    sigma: f64,
    seed: u64,
    sample: usize,
) -> Result<Comparison> {
    let tree = &network.tree;
    let moved = Motion::All.apply(tree, sigma, seed, sample);
    let (newton, bfgs) = (truth::newton(tree, &moved)?, truth::bfgs(tree, &moved)?);
    let melzak = if D == 2 { Some(truth::melzak(tree, &moved)?) } else { None };
    let extent = tree.extent().max(f64::MIN_POSITIVE);
    Ok(Comparison {
        melzak_to_newton: melzak.map(|melzak| melzak.tree.distance_to(&newton.tree) / extent),
        bfgs_to_newton: bfgs.tree.distance_to(&newton.tree) / extent,
        newton_residual: newton.evidence.residual(),
        bfgs_residual: bfgs.evidence.residual(),
        collapsed_edges: newton.evidence.collapsed_edges,
    })
}
