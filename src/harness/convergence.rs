//! A convergence study as one value: its errors and its fitted orders.
//!
//! An order is the slope of log(error) against the log of the move's size, or of the number of steps.

use super::entrant::{Profile, Role};
use super::perturb::Motion;
use super::problem::GroundKind;
use super::table::fixed;
use super::trial::{ByComponent, Errors, Measures, Quantity, Trial};
use crate::statistics::{self, Estimate, Spread};

/// The share by which a fitted order may fall short. It was set by judgement, well under the gap between two orders.
pub(crate) const ORDER_TOLERANCE: f64 = 0.05;
/// An order describes the limit, so it is fitted on the points nearest to it. The number was set by judgement: more
/// points average out noise, but let the terms of higher order in.
const FITTED_POINTS: usize = 4;
/// A method is exact if its errors are under this share of those of leaving the points in place. The share was set
/// by judgement, to admit a method that iterates to a tolerance.
const EXACT: f64 = 1e-7;
/// First order is exact for a rigid motion of the plane, so what is left there is the residual of a linear solver.
const EXACT_IF_RIGID: f64 = 1e-5;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Axis {
    Size,
    Steps,
}

/// The samples at one magnitude or step count.
#[derive(Debug, Clone)]
pub(crate) struct Level {
    pub x: f64,
    pub trials: Vec<Trial>,
}

impl Level {
    /// The spread over the components whose topology held.
    pub fn spread(&self, quantity: Quantity) -> Option<Spread> {
        self.spread_over(|measures| measures.held, quantity)
    }

    pub fn spread_over(
        &self,
        part: fn(&Measures) -> Option<Errors>,
        of: Quantity,
    ) -> Option<Spread> {
        Spread::of(self.measures().filter_map(part).map(|errors| errors.of(of)))
    }

    pub fn measures(&self) -> impl Iterator<Item = &Measures> + Clone {
        self.trials.iter().map(|trial| &trial.measures)
    }

    pub fn broken_samples(&self) -> usize {
        self.trials.iter().filter(|trial| !trial.in_range).count()
    }

    /// How many components held and how many broke, in all samples.
    pub fn components(&self) -> [usize; 2] {
        [0, 1].map(|part| self.measures().map(|it| it.components[part]).sum())
    }
}

/// One method under one motion on one network, against size or against steps.
#[derive(Debug, Clone)]
pub(crate) struct Study {
    pub network: String,
    pub method: Profile,
    pub ground: GroundKind,
    pub motion: Motion,
    pub axis: Axis,
    /// The levels rise in x, and all have the same samples.
    pub levels: Vec<Level>,
    /// By [`Quantity`]: the median of the slopes of each component in each sample.
    pub(super) orders: [Option<Estimate>; 2],
    /// Whether the fit had to use moves that were not smooth throughout.
    pub(super) is_fit_rough: bool,
    pub(super) position_floor: f64,
}

impl Study {
    pub fn trials(&self) -> impl Iterator<Item = &Trial> + Clone {
        self.levels.iter().flat_map(|level| &level.trials)
    }

    /// The size of the move, in a study against steps.
    pub fn sigma(&self) -> f64 {
        self.trials().next().map_or(0.0, |trial| trial.origin.sigma)
    }

    pub fn floor(&self, quantity: Quantity) -> f64 {
        floor(self.position_floor, quantity)
    }

    /// The slope that the method claims, or that leaving the points in place has. J is stationary at the optimum, so
    /// the excess goes as the square of the position error.
    pub fn theory(&self, quantity: Quantity) -> Option<f64> {
        let [by_size, by_steps] = self.method.orders;
        let order = if self.axis == Axis::Size { by_size } else { -by_steps };
        let factor = if quantity == Quantity::Excess { 2.0 } else { 1.0 };
        (self.method.role != Role::Exact && order != 0.0).then_some(factor * order)
    }

    pub fn order(&self, quantity: Quantity) -> Option<Estimate> {
        self.orders[quantity as usize]
    }

    /// The orders of the position error and of the excess, as text.
    pub fn orders(&self) -> String {
        if self.is_exact() {
            return "exact".to_owned();
        }
        let fitted = |order: Option<Estimate>| {
            order.map_or("–".into(), |it| fixed(it.value, 2).to_string())
        };
        self.orders.map(fitted).join(", ")
    }

    /// In smooth components: the largest position error, and the largest of leaving the points in place.
    pub fn largest(&self) -> [f64; 2] {
        let of = |side: usize| self.trials().map(move |it| it.measures.smooth.largest[side]);
        [0, 1].map(|side| of(side).fold(0.0, f64::max))
    }

    pub fn is_exact(&self) -> bool {
        let [error, idle] = self.largest();
        let share = if self.motion == Motion::Rigid { EXACT_IF_RIGID } else { EXACT };
        idle > self.position_floor && error <= share * idle
    }
}

fn floor(position_floor: f64, quantity: Quantity) -> f64 {
    match quantity {
        Quantity::Position => position_floor,
        Quantity::Excess => position_floor * position_floor,
    }
}

/// By [`Quantity`]: the slope of each component of one sample. `levels` holds x and the errors there, and ends with
/// the level that is nearest to the limit.
pub(super) fn slopes(levels: &[(f64, &ByComponent)], position_floor: f64) -> [Vec<f64>; 2] {
    let components = levels.iter().map(|level| level.1.len()).max().unwrap_or(0);
    let slope = |component: usize, quantity: Quantity| {
        // The run ends at the first error under the floor, so that noise which rises above it later is left out.
        let points: Vec<(f64, f64)> = (levels.iter())
            .filter_map(|(x, errors)| Some((*x, (*errors.get(component)?)?)))
            .take_while(|(_, errors)| errors.of(Quantity::Position) > position_floor)
            .map(|(x, errors)| (x, errors.of(quantity)))
            .filter(|&(_, error)| error > floor(position_floor, quantity) / 1e4)
            .collect();
        statistics::power_law(&points[points.len().saturating_sub(FITTED_POINTS)..])
    };
    [Quantity::Position, Quantity::Excess].map(|quantity| {
        (0..components).filter_map(|it| slope(it, quantity)).map(|fit| fit.value).collect()
    })
}
