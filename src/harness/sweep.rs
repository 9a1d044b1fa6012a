//! Error against the size of the move and against the number of steps, on any ground.

use super::convergence::{Axis, Level, Study, slopes};
use super::entrant::{Entrant, Profile, Runner};
use super::parallel::in_parallel;
use super::perturb::Motion;
use super::problem::{Plan, Problem, Testbed};
use super::trial::{ByComponent, Trial};
use crate::Result;
use crate::statistics::median;

/// One method on one sample: its trial at each level, and the slopes of its components.
struct Course {
    trials: Vec<Trial>,
    slopes: [Vec<f64>; 2],
    /// The same, through only the levels at which every component is smooth.
    smooth_slopes: [Vec<f64>; 2],
}

/// A study of each entrant, in one step, at each of the rising magnitudes.
pub(crate) fn by_size<P: Problem>(
    testbed: &Testbed<P>,
    entrants: &[&Entrant<P>],
    motion: Motion,
    magnitudes: &[f64],
) -> Result<Vec<Study>> {
    let runners: Vec<_> = entrants.iter().map(|entrant| vec![entrant.in_steps(1)]).collect();
    run(testbed, &runners, (motion, Axis::Size), magnitudes, &testbed.plan.all_samples())
}

/// A study of each entrant at one magnitude, in each of the rising numbers of steps.
pub(crate) fn by_steps<P: Problem>(
    testbed: &Testbed<P>,
    entrants: &[&Entrant<P>],
    motion: Motion,
    sigma: f64,
    step_counts: &[usize],
    samples: &[usize],
) -> Result<Vec<Study>> {
    let stepped = entrants.iter().map(|entrant| step_counts.iter().map(|&it| entrant.in_steps(it)));
    let runners: Vec<Vec<_>> = stepped.map(Iterator::collect).collect();
    run(testbed, &runners, (motion, Axis::Steps), &[sigma], samples)
}

/// Each method has a list of runners. All of them share each sample's ground truth.
fn run<P: Problem>(
    testbed: &Testbed<P>,
    methods: &[Vec<Runner<P>>],
    (motion, axis): (Motion, Axis),
    magnitudes: &[f64],
    samples: &[usize],
) -> Result<Vec<Study>> {
    let plan = &testbed.plan;
    let mut by_sample = in_parallel(samples.len(), |index| {
        let sample = samples[index];
        let mut results: Vec<Vec<_>> = vec![Vec::new(); methods.len()];
        for &sigma in magnitudes {
            let problem = (testbed.pose)(motion, sigma, sample)?;
            let truth = problem.ground_truth()?;
            for (runners, results) in methods.iter().zip(&mut results) {
                for runner in runners.iter().filter(|runner| sample < runner.most_samples) {
                    results.push(runner.trial(
                        &problem,
                        &truth,
                        (motion, sigma, sample),
                        plan.floor,
                    )?);
                }
            }
        }
        Ok(results
            .into_iter()
            .map(|results| course(results, axis, plan.floor))
            .collect::<Vec<_>>()
            .into_iter())
    })?;
    let study = |runners: &Vec<Runner<P>>| {
        let courses = by_sample.iter_mut().filter_map(Iterator::next).collect();
        study(plan, &runners[0].profile, (motion, axis), courses)
    };
    Ok(methods.iter().map(study).collect())
}

fn position(trial: &Trial, axis: Axis) -> f64 {
    if axis == Axis::Size { trial.origin.sigma } else { trial.origin.steps as f64 }
}

fn course(results: Vec<(Trial, ByComponent)>, axis: Axis, floor: f64) -> Course {
    let (trials, errors): (Vec<_>, Vec<_>) = results.into_iter().unzip();
    let mut levels: Vec<_> = trials.iter().zip(&errors).collect();
    if axis == Axis::Size {
        levels.reverse();
    }
    let through = |is_wanted: fn(&Trial) -> bool| {
        let wanted = levels.iter().filter(|(trial, _)| is_wanted(trial));
        slopes(
            &Vec::from_iter(wanted.map(|&(trial, errors)| (position(trial, axis), errors))),
            floor,
        )
    };
    Course { slopes: through(|_| true), smooth_slopes: through(|trial| trial.is_smooth), trials }
}

fn study(
    plan: &Plan,
    method: &Profile,
    (motion, axis): (Motion, Axis),
    courses: Vec<Course>,
) -> Study {
    let is_fit_rough = courses.iter().all(|course| course.smooth_slopes[0].is_empty());
    let pooled = |of: usize| {
        let slopes =
            courses.iter().map(|it| if is_fit_rough { &it.slopes } else { &it.smooth_slopes });
        slopes.flat_map(|slopes| &slopes[of]).copied().collect()
    };
    let orders = [0, 1].map(pooled).map(median);
    let level = |trial: &Trial| Level { x: position(trial, axis), trials: Vec::new() };
    let mut levels: Vec<Level> =
        courses.iter().take(1).flat_map(|it| &it.trials).map(level).collect();
    for course in courses {
        levels.iter_mut().zip(course.trials).for_each(|(level, trial)| level.trials.push(trial));
    }
    let (network, method) = (plan.network.to_owned(), method.clone());
    Study {
        network,
        method,
        ground: plan.ground,
        motion,
        axis,
        levels,
        orders,
        is_fit_rough,
        position_floor: plan.floor,
    }
}
