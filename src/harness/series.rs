//! Measurements for a chart, and for the advice.

use crate::Tree;
use crate::statistics::{self, Estimate, Spread};

/// One line of a chart.
#[derive(Debug, Clone, Default)]
pub(crate) struct Series {
    /// What is measured against what.
    pub kind: &'static str,
    /// The network, or the path.
    pub subject: String,
    /// The method, or the quantity.
    pub label: String,
    pub samples: usize,
    /// The size of the moves, unless that is x.
    pub sigma: f64,
    pub points: Vec<(f64, f64)>,
    /// Where each point is a median or a mean, these are the worst of its samples.
    pub worst: Vec<(f64, f64)>,
}

impl Series {
    pub fn new(
        kind: &'static str,
        subject: &str,
        label: &str,
        points: impl IntoIterator<Item = (f64, f64)>,
    ) -> Self {
        let points = points.into_iter().collect();
        Self {
            kind,
            subject: subject.to_owned(),
            label: label.to_owned(),
            points,
            ..Self::default()
        }
    }

    /// Adds the median and the worst of some samples. Values under the floor are drawn at it.
    pub fn push_spread(&mut self, x: f64, spread: Spread, floor: f64) {
        self.points.push((x, spread.median.max(floor)));
        self.worst.push((x, spread.worst.max(floor)));
    }

    pub fn largest(&self) -> f64 {
        self.points.iter().map(|point| point.1).fold(0.0, f64::max)
    }
}

/// The kinds of series that hold an error constant for each component.
pub(crate) const CONSTANT_AGAINST: [&str; 2] = ["shortest edge", "cond(H)"];
pub(crate) const JOINT_RADIUS: &str = "radius by size";
pub(crate) const STEPWISE: &str = "first order, from weight 1";

/// An excess cost that the advice accepts. It was set by judgement, and the report states it.
pub(crate) const ACCEPTED_EXCESS: f64 = 1e-4;

/// How often a method ended within [`ACCEPTED_EXCESS`] of the best tree.
#[derive(Debug, Clone)]
pub(crate) struct Tally {
    pub kind: &'static str,
    pub subject: String,
    pub is_ensemble: bool,
    /// The size of the move, or the weight.
    pub x: f64,
    pub method: String,
    pub successes: usize,
    pub trials: usize,
}

impl Tally {
    pub fn share(&self) -> Option<Estimate> {
        statistics::share(self.successes, self.trials)
    }
}

/// A tree on its way to new terminals.
#[derive(Debug, Clone)]
pub(crate) struct Figure {
    pub title: &'static str,
    /// The starting tree, then the estimate after each step.
    pub path: Vec<Tree<2>>,
    /// The shortest tree for the final terminals.
    pub optimum: Tree<2>,
}
