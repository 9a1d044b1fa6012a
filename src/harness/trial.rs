//! From the errors of single samples to a level of a study.

use super::convergence::{Level, Spread};

/// One method on one change: the position error and the excess, over the components that held.
pub(super) struct Trial {
    pub held: Option<[f64; 2]>,
    pub broken: Option<[f64; 2]>,
    /// How many held, and how many broke.
    pub components: [usize; 2],
}

/// `trials` is by sample, then by method.
pub(super) fn level(x: f64, trials: &[Vec<Trial>], method: usize) -> Level {
    let trials = || trials.iter().map(|sample| &sample[method]);
    let held =
        |quantity: usize| Spread::of(trials().filter_map(|trial| Some(trial.held?[quantity])));
    Level {
        x,
        position: held(0),
        excess: held(1),
        smooth_excess: held(1),
        broken_excess: Spread::of(trials().filter_map(|trial| Some(trial.broken?[1]))),
        fitted: trials().map(|trial| [0, 1].map(|quantity| Some(trial.held?[quantity]))).collect(),
        broken_samples: trials().filter(|trial| trial.components[1] > 0).count(),
        held_components: trials().map(|trial| trial.components[0]).sum(),
        broken_components: trials().map(|trial| trial.components[1]).sum(),
    }
}
