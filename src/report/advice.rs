//! What a user should do, with the figures that say so taken from the findings.

use super::page::escape;
use crate::harness::convergence::{Axis, Study};
use crate::harness::perturb::Motion;
use crate::harness::survival::{Level, SAME_TOPOLOGY, Survival};
use crate::harness::sweep::{BASELINE, TRACK, UNDER_TEST};
use crate::harness::table::floored;
use crate::harness::{Findings, Table};

pub(super) fn advise(findings: &Findings) -> String {
    let mut points = Vec::new();
    if !findings.passed() {
        points.push(
            "**Do not rely on the advice below until the failed checks are understood.**"
                .to_owned(),
        );
    }
    points.extend(accuracy(findings));
    points.extend(fragility(findings));
    points.push(
        "**Heed the range warning; do not watch X.** X stays bounded into a collapse, more steps do not help past \
         one, and another topology can become shorter with no local sign at all."
            .to_owned(),
    );
    points.push(
        "**To keep the topology in the plane, prefer `--method melzak`.** It is exact, and costs less than a plain \
         first-order step. First order earns its place for sensitivities, for many small moves on one tree, and in 3-D."
            .to_owned(),
    );
    points.iter().map(|point| format!("- {point}")).collect::<Vec<_>>().join("\n")
}

/// The excess length that the advice accepts, and the methods from the cheapest up.
const ACCEPTED_EXCESS: f64 = 1e-4;
const BY_COST: [(&str, &str); 3] =
    [(UNDER_TEST, "first-order"), (SAME_TOPOLOGY, "melzak or newton"), (TRACK, "track")];

pub(super) const METHOD_BY_SIZE: &str = "**When in doubt use `track`, the default.** For each size of move σ (noise on \
    every terminal, in units of tree length ÷ terminals), this is the simplest method that ended within 0.01% of the \
    proven shortest tree in every sample at that size and below:";

pub(super) fn method_by_size(findings: &Findings) -> Option<Table> {
    let mut table = Table::new("", "network moves method");
    for network in survival_shown(findings) {
        let suffices = |level: &Level, method: &str| {
            let index = network.methods.iter().position(|&name| name == method);
            index.is_some_and(|index| level.excesses(index).all(|excess| excess <= ACCEPTED_EXCESS))
        };
        let mut needed = 0;
        let choose = |level: &Level| {
            needed = (needed..BY_COST.len())
                .find(|&rank| suffices(level, BY_COST[rank].0))
                .unwrap_or(BY_COST.len());
            (level.sigma, BY_COST.get(needed).map_or("track --prove", |method| method.1))
        };
        for run in network.levels.iter().map(choose).collect::<Vec<_>>().chunk_by(|a, b| a.1 == b.1)
        {
            let (first, last) = (run[0].0, run[run.len() - 1].0);
            let sizes = if run.len() == 1 {
                format!("σ = {first}")
            } else {
                format!("σ = {first} to {last}")
            };
            table.push(&[&network.network, &sizes, &run[0].1]);
        }
    }
    (!table.rows.is_empty()).then_some(table)
}

/// The built-in suite is told by its families of random networks, and a user's own by each of them.
pub(super) fn survival_shown(findings: &Findings) -> Vec<&Survival> {
    let most_samples = findings.survival.iter().map(|survival| survival.samples).max();
    findings.survival.iter().filter(|survival| Some(survival.samples) == most_samples).collect()
}

fn by_size<'a>(findings: &'a Findings, method: &'a str) -> impl Iterator<Item = &'a Study> {
    let wanted = move |study: &&Study| {
        (study.axis, study.motion, study.method) == (Axis::Size, Motion::All, method)
    };
    findings.studies.iter().filter(wanted)
}

/// The index and value of the magnitude nearest to 1% of an edge.
fn one_percent(findings: &Findings) -> Option<(usize, f64)> {
    let sizes =
        by_size(findings, UNDER_TEST).next()?.levels.iter().map(|level| level.x).enumerate();
    sizes.min_by(|a, b| libm::log(a.1 / 0.01).abs().total_cmp(&libm::log(b.1 / 0.01).abs()))
}

fn accuracy(findings: &Findings) -> Option<String> {
    let (index, sigma) = one_percent(findings)?;
    let worst = |method: &str| {
        let errors = by_size(findings, method).filter_map(|study| study.levels[index].position);
        errors.map(|spread| spread.worst).reduce(f64::max).map(|error| floored(error, 1e-12))
    };
    Some(format!(
        "**First order is accurate for its topology while it raises no warning.** With every terminal moved by σ = {sigma} of a typical \
         edge, no Steiner point whose topology held was off by more than {} of an edge; left in place, {}.",
        escape(&worst(UNDER_TEST)?),
        escape(&worst(BASELINE)?),
    ))
}

fn fragility(findings: &Findings) -> Option<String> {
    let (index, sigma) = one_percent(findings)?;
    let study =
        by_size(findings, UNDER_TEST).max_by_key(|study| study.levels[index].broken_samples)?;
    let level = &study.levels[index];
    (level.broken_samples > 0).then(|| {
        format!(
            "**Expect warnings near short edges and on large networks.** At σ = {sigma}, {} of {} moves broke the \
             topology of {} somewhere.",
            level.broken_samples,
            study.samples,
            escape(&study.network),
        )
    })
}
