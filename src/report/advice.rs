//! What a user should do, with the figures that say so taken from the findings.

use super::page::escape;
use crate::harness::Findings;
use crate::harness::convergence::{Axis, Study};
use crate::harness::perturb::Motion;
use crate::harness::survival::Survival;
use crate::harness::sweep::{BASELINE, UNDER_TEST};
use crate::harness::table::floored;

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
        "**In the plane, prefer `--method melzak` for a single move.** It is exact for the topology and also takes \
         O(k). First order earns its place for sensitivities, for many small moves on one tree, and in 3-D."
            .to_owned(),
    );
    points.iter().map(|point| format!("- {point}")).collect::<Vec<_>>().join("\n")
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
        "**Trust first order while it raises no warning.** With every terminal moved by σ = {sigma} of a typical \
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
