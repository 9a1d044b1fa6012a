//! The figures of each kind of sensitivity, gathered for a [`Sheet`].

use std::io::{self, Write};

use super::matrix::write_blocks;
use super::obstacles;
use super::sheet::{Limit, Sheet};
use crate::Point;
use crate::adapt::among::{RoutedMargin, RoutedSensitivity, WeightEffect};
use crate::adapt::surface::SurfaceSensitivity;
use crate::adapt::{Margin, Sensitivity, Stability, Uncertainty};
use crate::io::Sites;
use crate::layout::padded_ellipse;
use crate::network::geometry::padded;
use crate::solve::control::Budget;
use crate::sorting::Sort;

/// The figures of a [`Sensitivity`], computed once for every output. The lists go by terminal, but for
/// `ranking`, which has the most influential first.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct SensitivityReport<'a, const D: usize> {
    pub sensitivity: &'a Sensitivity<D>,
    pub ranking: Vec<usize>,
    pub influence: Vec<f64>,
    pub gradient: Vec<Point<D>>,
    pub margins: Vec<Margin<D>>,
    pub uncertainty: Option<Uncertainty<D>>,
}

/// As [`SensitivityReport`], on a surface. There x is east and y north.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct SurfaceSensitivityReport<'a> {
    pub sensitivity: &'a SurfaceSensitivity,
    pub ranking: Vec<usize>,
    pub influence: Vec<f64>,
    pub gradient: Vec<Point<2>>,
    pub margins: Vec<Margin<2>>,
    pub uncertainty: Option<Uncertainty<2>>,
}

/// As [`SensitivityReport`], among obstacles. The gradient is that of the cost.
#[non_exhaustive]
pub struct RoutedSensitivityReport<'a> {
    pub sensitivity: &'a RoutedSensitivity,
    pub ranking: Vec<usize>,
    pub influence: Vec<f64>,
    pub gradient: Vec<Point<2>>,
    pub margins: Vec<Option<RoutedMargin>>,
    are_computed: Vec<bool>,
    pub weights: Vec<WeightEffect>,
    pub uncertainty: Option<Uncertainty<2>>,
}

/// The methods that the three reports have alike, given their dimension.
macro_rules! writers {
    ($dimension:expr) => {
        /// Writes everything but X and the radii, which `Network::sensitivity` has.
        pub fn write_json(&self, sites: &Sites, out: &mut dyn Write) -> io::Result<()> {
            self.sheet(sites)?.write_json(sites, out)
        }

        /// Writes X, one entry to a row.
        pub fn write_matrix_csv(&self, sites: &Sites, out: &mut dyn Write) -> io::Result<()> {
            write_blocks::<$dimension>(self.sensitivity.blocks(), sites, out)
        }

        /// Writes one row for each terminal, the most influential first.
        pub fn write_terminals_csv(&self, sites: &Sites, out: &mut dyn Write) -> io::Result<()> {
            self.sheet(sites)?.write_terminals_csv(sites, out)
        }

        fn sheet_with(&self, length: f64, margins: Vec<Limit>) -> Sheet {
            let uncertainty = self.uncertainty.as_ref().map(|it| Uncertainty {
                ellipses: it.ellipses.iter().map(padded_ellipse).collect(),
                length_deviation: it.length_deviation,
            });
            Sheet {
                dimension: $dimension,
                length,
                measure: "length",
                ranking: self.ranking.clone(),
                influence: self.influence.clone(),
                gradient: self.gradient.iter().map(|it| padded(it)).collect(),
                stability: Stability::unknown(margins.len()),
                is_studied: false,
                margins,
                uncertainty,
                more: Vec::new(),
            }
        }
    };
}

impl<'a, const D: usize> SensitivityReport<'a, D> {
    writers!(D);

    /// Computes everything but the uncertainty.
    pub fn new(sensitivity: &'a Sensitivity<D>, uncertainty: Option<Uncertainty<D>>) -> Self {
        Self::within(sensitivity, uncertainty, &Budget::default())
    }

    pub(crate) fn within(
        sensitivity: &'a Sensitivity<D>,
        uncertainty: Option<Uncertainty<D>>,
        budget: &Budget,
    ) -> Self {
        let (influence, gradient) = (sensitivity.influence(), sensitivity.length_gradient());
        let (ranking, margins) = (ranked(&influence), sensitivity.margins_within(budget));
        Self { sensitivity, ranking, influence, gradient, margins, uncertainty }
    }

    pub(crate) fn sheet(&self, sites: &Sites) -> io::Result<Sheet> {
        Ok(self.sheet_with(self.sensitivity.tree().length(), Limit::all(&self.margins, sites)))
    }
}

impl<'a> SurfaceSensitivityReport<'a> {
    writers!(2);

    /// Computes everything but the uncertainty.
    pub fn new(sensitivity: &'a SurfaceSensitivity, uncertainty: Option<Uncertainty<2>>) -> Self {
        Self::within(sensitivity, uncertainty, &Budget::default())
    }

    pub(crate) fn within(
        sensitivity: &'a SurfaceSensitivity,
        uncertainty: Option<Uncertainty<2>>,
        budget: &Budget,
    ) -> Self {
        let (influence, gradient) = (sensitivity.influence(), sensitivity.length_gradient());
        let (ranking, margins) = (ranked(&influence), sensitivity.margins_within(budget));
        Self { sensitivity, ranking, influence, gradient, margins, uncertainty }
    }

    pub(crate) fn sheet(&self, sites: &Sites) -> io::Result<Sheet> {
        Ok(self.sheet_with(self.sensitivity.tree().length(), Limit::all(&self.margins, sites)))
    }
}

impl<'a> RoutedSensitivityReport<'a> {
    writers!(2);

    /// Computes everything but the uncertainty.
    pub fn new(
        sensitivity: &'a RoutedSensitivity,
        uncertainty: Option<Uncertainty<2>>,
    ) -> crate::Result<Self> {
        Self::within(sensitivity, uncertainty, &Budget::default())
    }

    pub(crate) fn within(
        sensitivity: &'a RoutedSensitivity,
        uncertainty: Option<Uncertainty<2>>,
        budget: &Budget,
    ) -> crate::Result<Self> {
        let (influence, gradient) = (sensitivity.influence(), sensitivity.cost_gradient());
        let (mut ranking, margins) = (ranked(&influence), sensitivity.margins_within(budget));
        let topology = sensitivity.solution().tree.tree().topology();
        ranking.sort_by_key(|&terminal| topology.is_tap(terminal));
        let (are_computed, margins) = margins.iter().map(|it| (it.is_some(), it.flatten())).unzip();
        let weights = sensitivity.weights_within(budget)?.into_iter().flatten().collect();
        Ok(Self {
            sensitivity,
            ranking,
            influence,
            gradient,
            margins,
            are_computed,
            weights,
            uncertainty,
        })
    }

    pub(crate) fn sheet(&self, sites: &Sites) -> io::Result<Sheet> {
        let margins = obstacles::limits(self.sensitivity, &self.margins, sites)?.into_iter();
        let or_skipped =
            |(limit, &is_computed)| if is_computed { limit } else { Limit::NotComputed };
        let margins = margins.zip(&self.are_computed).map(or_skipped).collect();
        let more = obstacles::fields(self.sensitivity, &self.weights, sites)?;
        let length = self.sensitivity.solution().tree.length();
        Ok(Sheet { measure: "cost", more, ..self.sheet_with(length, margins) })
    }
}

/// The most influential terminal comes first. The figures are rounded, so that equals stay in order.
fn ranked(influence: &[f64]) -> Vec<usize> {
    let mut ranking: Vec<usize> = (0..influence.len()).collect();
    ranking.sort_by_number(|&terminal| -(influence[terminal] * 1e9).round());
    ranking
}
