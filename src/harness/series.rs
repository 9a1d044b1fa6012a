//! Measurements for a chart.

use crate::Tree;

/// One line of a chart.
#[derive(Debug, Clone, Default)]
pub(crate) struct Series {
    /// What is measured against what.
    pub kind: &'static str,
    /// The network, or the path.
    pub subject: String,
    /// The method, or the quantity.
    pub label: &'static str,
    pub terminals: usize,
    pub samples: usize,
    pub points: Vec<(f64, f64)>,
}

impl Series {
    pub fn new(
        kind: &'static str,
        subject: &str,
        label: &'static str,
        points: impl IntoIterator<Item = (f64, f64)>,
    ) -> Self {
        Self {
            kind,
            subject: subject.to_owned(),
            label,
            points: points.into_iter().collect(),
            ..Self::default()
        }
    }

    pub fn largest(&self) -> f64 {
        self.points.iter().map(|point| point.1).fold(0.0, f64::max)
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
