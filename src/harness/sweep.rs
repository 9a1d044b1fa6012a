//! Error against the size of the move, and against the number of steps.

use rayon::prelude::*;

use super::convergence::{Axis, Level, ORDER_TOLERANCE, Quantity, Spread, Study};
use super::measure::{Errors, Reference};
use super::perturb::Motion;
use super::table::{Table, fixed, optional};
use super::{Findings, Network, Outcome, Settings};
use crate::adapt::LeaveInPlace;
use crate::{Adapter, Error, Result};

pub(crate) const UNDER_TEST: &str = "first order";
pub(crate) const BASELINE: &str = "left in place";

pub(super) type Method<'a, const D: usize> = &'a (dyn Adapter<D> + Sync);

/// One method on one move.
struct Trial {
    held: Option<Errors>,
    smooth: Option<Errors>,
    broken: Option<Errors>,
    components: [usize; 2],
    in_range: bool,
    warned: bool,
}

pub(super) fn run<const D: usize, A: Adapter<D> + Sync>(
    network: &Network<D>,
    method: &impl Fn(usize) -> A,
    settings: &Settings,
    findings: &mut Findings,
) -> Result<()> {
    let mut magnitudes = settings.magnitudes.clone();
    magnitudes.sort_by(f64::total_cmp);
    magnitudes.dedup();
    let mut step_counts = settings.step_counts.clone();
    step_counts.sort_unstable();
    step_counts.dedup();
    let stepped: Vec<A> = step_counts.iter().map(|&steps| method(steps)).collect();
    let one_step = method(1);
    let methods: [(&str, Method<D>); 2] = [(UNDER_TEST, &one_step), (BASELINE, &LeaveInPlace)];

    let mut warnings = Vec::new();
    for motion in [Motion::All, Motion::One, Motion::Rigid] {
        let study = |method: &'static str, axis: Axis| Study {
            network: network.name.to_owned(),
            method,
            motion,
            axis,
            samples: settings.samples,
            levels: Vec::new(),
            position_order: position_order::<D>(method, motion, axis, settings),
            position_floor: network.floor,
        };
        let mut by_size = methods.map(|(name, _)| study(name, Axis::Size));
        for &sigma in &magnitudes {
            let trials =
                trials(network, &methods.map(|(_, method)| method), motion, sigma, settings)?;
            warnings.extend(trials[0].iter().map(|trial| (trial.in_range, trial.warned)));
            by_size
                .iter_mut()
                .zip(&trials)
                .for_each(|(study, trials)| study.levels.push(level(sigma, trials)));
        }
        by_size.into_iter().for_each(|study| record(study, findings));
        if motion != Motion::Rigid {
            let adapters: Vec<Method<D>> =
                stepped.iter().map(|adapter| adapter as Method<D>).collect();
            let trials = trials(network, &adapters, motion, settings.step_magnitude, settings)?;
            let levels = step_counts
                .iter()
                .zip(&trials)
                .map(|(&k, trials)| level(k as f64, trials))
                .collect();
            record(Study { levels, ..study(UNDER_TEST, Axis::Steps) }, findings);
        }
    }
    judge_warnings(network.name, &warnings, findings);
    Ok(())
}

/// By method, then by sample.
fn trials<const D: usize>(
    network: &Network<D>,
    methods: &[Method<D>],
    motion: Motion,
    sigma: f64,
    settings: &Settings,
) -> Result<Vec<Vec<Trial>>> {
    let sample = |sample: usize| -> Result<Vec<Trial>> {
        let moved = motion.apply(&network.tree, sigma, settings.seed, sample);
        let reference = Reference::new(network, &moved)?;
        let smooth = reference.smooth(settings.smooth_edge());
        let trial = |method: &Method<D>| {
            let adapted = method.adapt(&network.tree, &moved)?;
            let nodes = adapted.tree.nodes();
            Error::check_count("nodes from the adapter", network.tree.nodes().len(), nodes.len())?;
            Ok(Trial {
                held: reference.errors(nodes, &reference.held),
                smooth: reference.errors(nodes, &smooth),
                broken: reference.errors(nodes, &reference.broken),
                components: [reference.held.len(), reference.broken.len()],
                in_range: reference.breaches.is_empty(),
                warned: !adapted.breaches.is_empty(),
            })
        };
        methods.iter().map(trial).collect()
    };
    let mut by_method: Vec<Vec<Trial>> = methods.iter().map(|_| Vec::new()).collect();
    for trials in (0..settings.samples).into_par_iter().map(sample).collect::<Result<Vec<_>>>()? {
        by_method.iter_mut().zip(trials).for_each(|(list, trial)| list.push(trial));
    }
    Ok(by_method)
}

fn level(x: f64, trials: &[Trial]) -> Level {
    let held = || trials.iter().filter_map(|trial| trial.held);
    Level {
        x,
        position: Spread::of(held().map(|errors| errors.position)),
        excess: Spread::of(held().map(|errors| errors.excess)),
        smooth_excess: Spread::of(
            trials.iter().filter_map(|trial| trial.smooth).map(|errors| errors.excess),
        ),
        broken_excess: Spread::of(
            trials.iter().filter_map(|trial| trial.broken).map(|errors| errors.excess),
        ),
        fitted: trials
            .iter()
            .map(|t| [t.held.map(|e| e.position), t.smooth.map(|e| e.excess)])
            .collect(),
        broken_samples: trials.iter().filter(|trial| !trial.in_range).count(),
        held_components: trials.iter().map(|trial| trial.components[0]).sum(),
        broken_components: trials.iter().map(|trial| trial.components[1]).sum(),
    }
}

/// `None` where the method should be exact.
fn position_order<const D: usize>(
    method: &str,
    motion: Motion,
    axis: Axis,
    settings: &Settings,
) -> Option<f64> {
    match (method, axis) {
        (BASELINE, _) => Some(1.0),
        // A turn of the plane is a scaling plus an infinitesimal turn, and X is exact for both.
        _ if D == 2 && motion == Motion::Rigid => None,
        (_, Axis::Size) => Some(f64::from(settings.order) + 1.0),
        (_, Axis::Steps) => Some(-f64::from(settings.order)),
    }
}

fn record(study: Study, findings: &mut Findings) {
    findings.add_rows(table(&study));
    let experiment =
        if study.axis == Axis::Size { "error against size" } else { "error against steps" };
    let place = (experiment, study.network.as_str());
    let check = |what: &str| format!("{}, {}: {what}", study.method, study.motion);
    if study.position_order.is_none() {
        let limit = 100.0 * study.floor(Quantity::Position);
        findings.judge_at_most(place, &check("position error"), study.worst_position(), limit);
    }
    for (quantity, what) in [
        (Quantity::Position, "order of position error"),
        (Quantity::Excess, "order of excess length"),
    ] {
        if let Some(theory) = study.theory(quantity) {
            let expected = format!("{} ± {ORDER_TOLERANCE}", fixed(theory, 0));
            findings.judge(place, check(what), expected, study.judge_order(quantity, theory));
        }
    }
    findings.studies.push(study);
}

/// Each entry says whether a move stayed in range, and whether the method warned.
fn judge_warnings(network: &str, warnings: &[(bool, bool)], findings: &mut Findings) {
    let count = |case: (bool, bool)| warnings.iter().filter(|&&entry| entry == case).count();
    let (raised, missed, needless) =
        (count((false, true)), count((false, false)), count((true, true)));
    let result = if raised + needless == 0 && missed > 0 {
        (format!("the method gave no warning in {missed} broken samples"), Outcome::NotJudged)
    } else {
        (
            format!("{raised} raised, {missed} missed, {needless} needless"),
            Outcome::of(missed + needless == 0),
        )
    };
    findings.judge(
        ("range warnings", network),
        "warns just when the topology breaks",
        "0 missed, 0 needless",
        result,
    );
}

fn table(study: &Study) -> Table {
    let mut table = Table::new(
        "",
        "network method motion x samples samples_broken components_held components_broken position_median \
         position_worst excess_median excess_worst smooth_excess_median broken_excess_median broken_excess_worst",
    );
    (table.name, table.columns[3]) = match study.axis {
        Axis::Size => ("error_by_size", "sigma"),
        Axis::Steps => ("error_by_steps", "steps"),
    };
    let cells = |spread: Option<Spread>, floor: f64| {
        [optional(spread.map(|s| s.median), floor), optional(spread.map(|s| s.worst), floor)]
    };
    for level in &study.levels {
        let position = cells(level.position, study.floor(Quantity::Position));
        let excess = cells(level.excess, study.floor(Quantity::Excess));
        let broken = cells(level.broken_excess, 1e-12);
        table.push(&[
            &study.network,
            &study.method,
            &study.motion,
            &level.x,
            &study.samples,
            &level.broken_samples,
            &level.held_components,
            &level.broken_components,
            &position[0],
            &position[1],
            &excess[0],
            &excess[1],
            &cells(level.smooth_excess, study.floor(Quantity::Excess))[0],
            &broken[0],
            &broken[1],
        ]);
    }
    table
}
