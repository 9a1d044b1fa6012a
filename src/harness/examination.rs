//! All that a method is put through on one network, whatever its ground.

use super::convergence::Study;
use super::entrant::{Entrant, Profile};
use super::experiments::{ends, invariance};
use super::findings::Findings;
use super::judge::{self, Judge, Reproduce};
use super::parallel::in_parallel;
use super::perturb::Motion;
use super::problem::{Plan, Problem, Testbed};
use super::sweep;
use super::trial::Quantity;
use super::verdict::Outcome;
use crate::Result;

/// A method of high order is near rounding at the usual move of the sweep against steps. The sweep is then made again
/// at the largest of these sizes at which enough moves are smooth throughout. They were set by judgement.
const LARGER_MOVES: [f64; 3] = [0.1, 0.03, 0.01];

/// `references` are the built-in methods that are swept by size beside those under test.
pub(crate) fn run<'a, P: Problem>(
    testbed: &Testbed<P>,
    methods: &[Entrant<'a, P>],
    references: &[Entrant<'a, P>],
) -> Result<Findings> {
    let mut findings = sweeps(testbed, methods, references)?;
    for method in methods.iter().chain(references) {
        findings.extend(ends::run(testbed, method, &findings)?);
    }
    Ok(findings)
}

/// All but the trial of the ends, for a ground whose truth cannot place them.
pub(super) fn sweeps<'a, P: Problem>(
    testbed: &Testbed<P>,
    methods: &[Entrant<'a, P>],
    references: &[Entrant<'a, P>],
) -> Result<Findings> {
    let mut findings = by_size(testbed, methods, references)?;
    findings.extend(by_steps(testbed, methods)?);
    for method in methods {
        findings.extend(invariance::run(testbed, method)?);
        let (Plan { ground, network, motions, .. }, profile) = (testbed.plan, &method.profile);
        if motions.contains(&Motion::Weights) && !profile.takes_weights {
            let check = format!("{}, weights: order of position error", profile.name);
            let result = ("it takes no weights", Outcome::NotJudged);
            findings.checks_of(profile, ground.experiments[0], network).judge(
                &check,
                "its claim",
                result,
            );
        }
    }
    Ok(findings)
}

pub(super) fn by_size<'a, P: Problem>(
    testbed: &Testbed<P>,
    methods: &[Entrant<'a, P>],
    references: &[Entrant<'a, P>],
) -> Result<Findings> {
    let mut studies = Vec::new();
    for &motion in testbed.plan.motions {
        let entrants = taking_part(methods.iter().chain(references), motion);
        studies.extend(sweep::by_size(
            testbed,
            &entrants,
            motion,
            &testbed.plan.settings.sorted().0,
        )?);
    }
    Ok(judged(studies, &|origin| testbed.case(origin)))
}

fn by_steps<P: Problem>(testbed: &Testbed<P>, methods: &[Entrant<P>]) -> Result<Findings> {
    let mut studies = Vec::new();
    let (step_counts, sigma) =
        (testbed.plan.settings.sorted().1, testbed.plan.settings.step_magnitude);
    for &motion in testbed.plan.motions.iter().filter(|&&motion| motion != Motion::Rigid) {
        let entrants = taking_part(methods.iter(), motion);
        let study = |sigma, samples: &[usize]| {
            sweep::by_steps(testbed, &entrants, motion, sigma, &step_counts, samples)
        };
        let usual = study(sigma, &testbed.plan.all_samples())?;
        let is_repeated = step_counts.len() > 1 && usual.iter().any(is_near_rounding);
        studies.extend(usual);
        if is_repeated && let Some((larger, samples)) = larger_move(testbed, motion)? {
            studies.extend(study(larger, &samples)?);
        }
    }
    Ok(judged(studies, &|origin| testbed.case(origin)))
}

/// One of [`LARGER_MOVES`], and the samples that are smooth throughout at it. They are at least a quarter of all.
fn larger_move<P: Problem>(
    testbed: &Testbed<P>,
    motion: Motion,
) -> Result<Option<(f64, Vec<usize>)>> {
    let Plan { samples, settings, .. } = testbed.plan;
    for sigma in LARGER_MOVES.into_iter().filter(|&sigma| sigma > settings.step_magnitude) {
        let is_smooth = in_parallel(samples, |it| {
            Ok((testbed.pose)(motion, sigma, it)?.ground_truth()?.is_smooth())
        })?;
        let smooth: Vec<usize> = (0..samples).filter(|&sample| is_smooth[sample]).collect();
        if 4 * smooth.len() >= samples {
            return Ok(Some((sigma, smooth)));
        }
    }
    Ok(None)
}

fn taking_part<'a, 'b, P>(
    all: impl Iterator<Item = &'b Entrant<'a, P>>,
    motion: Motion,
) -> Vec<&'b Entrant<'a, P>> {
    all.filter(|entrant| motion != Motion::Weights || entrant.profile.takes_weights).collect()
}

fn is_near_rounding(study: &Study) -> bool {
    let is_fitted =
        !study.is_exact() && judge::order(study, Quantity::Position).1 != Outcome::NotJudged;
    study.theory(Quantity::Position).is_some() && study.largest()[1] > 0.0 && !is_fitted
}

fn judged(studies: Vec<Study>, reproduce: Reproduce) -> Findings {
    let (mut findings, mut seen) = (Findings::default(), Vec::<&Profile>::new());
    for Study { method, network, .. } in &studies {
        if !seen.contains(&method) {
            seen.push(method);
            let own: Vec<&Study> = studies.iter().filter(|study| study.method == *method).collect();
            Judge { findings: &mut findings, method, network, reproduce }.studies(&own);
        }
    }
    studies.into_iter().for_each(|study| findings.add_study(study));
    findings
}
