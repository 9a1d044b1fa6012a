//! The adapters among obstacles.

use std::collections::HashMap;

use super::continuation::{self, PRECISION, PathFollower};
use super::end::first_non_singular;
use super::{End, RoutedStepper};
use crate::adapt::changes::numbered_like;
use crate::adapt::{Changes, Continuation, FirstOrder, LeaveInPlace, Reoptimise, Track};
use crate::ground::{Change, Homotopy, RoutedTree};
use crate::solve::{RoutedSolution, track_with_obstacles};
use crate::{ANGLE_TOLERANCE_DEGREES, Adapter, Error, Optimality, Result, truth};

/// A way to update a tree among obstacles, when its terminals move or its ground changes.
///
/// Implement it to put your own method through the [`harness`](crate::harness).
pub trait RoutedAdapter: Adapter<2> {
    /// A tree for the terminals and the ground after the change.
    fn adapt_among(&self, change: &Change) -> Result<RoutedAdapted>;
}

/// An updated tree among obstacles, and what is known about it.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct RoutedAdapted {
    /// The tree, and its cost on the new ground. Past its range, a tree may enter solid ground.
    pub solution: RoutedSolution,
    /// Where the change left the range of the structure that was kept, the earliest first: at most one
    /// place in each full component and at each terminal.
    pub ends: Vec<End>,
    /// [The residual](truth::RoutedOptimum::imbalance), from a method that optimises.
    pub imbalance: Option<f64>,
}

impl RoutedAdapted {
    /// A result that claims nothing.
    pub fn estimate(tree: RoutedTree, change: &Change) -> Result<Self> {
        let costing = truth::cost(&tree, change.after)?;
        let solution =
            RoutedSolution { tree, costing, optimality: Optimality::Estimate, lower_bound: None };
        Ok(Self { solution, ends: Vec::new(), imbalance: None })
    }

    /// The fraction of the change at which the structure ends, if it does. A singular H is no end.
    pub fn structure_ends(&self) -> Option<f64> {
        first_non_singular(&self.ends).map(|end| end.fraction)
    }

    /// The optimum of the structure after a change that has these `ends`.
    pub(super) fn followed(homotopy: &Homotopy, ends: Vec<End>, change: &Change) -> Result<Self> {
        let tree = match ends.is_empty() {
            true => homotopy.structure.placed(change.moved, |joints, positions| {
                let mut follower = PathFollower::new(homotopy, vec![joints], None);
                follower.find_end(1.0, PRECISION);
                *positions = follower.into_positions().concat();
            })?,
            false => truth::optimum_of(homotopy)?.tree,
        };
        Self::optimum(tree, ends, change)
    }

    /// Wraps the optimum of the structure, which is `local` if the structure holds and the forces balance.
    fn optimum(tree: RoutedTree, ends: Vec<End>, change: &Change) -> Result<Self> {
        let worst =
            truth::imbalances(&tree, change.after)?.first().map_or(0.0, |worst| worst.force);
        let mut adapted = Self { ends, ..Self::estimate(tree, change)? };
        if adapted.structure_ends().is_none()
            && worst <= ANGLE_TOLERANCE_DEGREES.to_radians()
            && adapted.solution.costing.cost().is_finite()
        {
            adapted.solution.optimality = Optimality::Local;
        }
        Ok(adapted)
    }
}

impl RoutedAdapter for FirstOrder {
    fn adapt_among(&self, change: &Change) -> Result<RoutedAdapted> {
        let mut stepper = RoutedStepper::new(change)?;
        let tree = stepper.estimate(change.moved, self.steps)?;
        let ends = continuation::ends(&stepper.homotopy)?;
        Ok(RoutedAdapted { ends, ..RoutedAdapted::estimate(tree, change)? })
    }
}

/// Among obstacles the tolerance is checked but has no effect: every step is corrected to near rounding.
impl RoutedAdapter for Continuation {
    fn adapt_among(&self, change: &Change) -> Result<RoutedAdapted> {
        self.check()?;
        let homotopy = Homotopy::new(change)?;
        let ends = continuation::ends(&homotopy)?;
        RoutedAdapted::followed(&homotopy, ends, change)
    }
}

impl RoutedAdapter for Reoptimise {
    fn adapt_among(&self, change: &Change) -> Result<RoutedAdapted> {
        let optimum = match self {
            Self::Melzak => Err(Error::Setting {
                setting: "the method",
                requirement: "another than Melzak's, which knows no obstacles",
            }),
            Self::Newton => truth::newton_among(change),
            Self::Bfgs => truth::bfgs_among(change),
        }?;
        let ends = continuation::ends(&Homotopy::new(change)?)?;
        let adapted = RoutedAdapted::optimum(optimum.tree, ends, change)?;
        Ok(RoutedAdapted { imbalance: Some(optimum.imbalance), ..adapted })
    }
}

impl RoutedAdapter for LeaveInPlace {
    fn adapt_among(&self, change: &Change) -> Result<RoutedAdapted> {
        let tree = Homotopy::new(change)?.structure.placed(change.moved, |_, _| {})?;
        RoutedAdapted::estimate(tree, change)
    }
}

/// Obstacles may appear, vanish, move or change their weight.
impl RoutedAdapter for Track {
    fn adapt_among(&self, change: &Change) -> Result<RoutedAdapted> {
        change.tree.tree().check_move(change.moved)?;
        self.revise_among(change, &[])
    }
}

impl Track {
    /// As [`Track::revise`], among obstacles. The change's terminals are the survivors, then the new ones.
    pub fn revise_among(&self, change: &Change, removed: &[usize]) -> Result<RoutedAdapted> {
        let solution =
            track_with_obstacles(change, removed, self.options(), self.full_proof().is_some())?;
        let solution = renumbered(solution, removed, change.tree)?;
        Ok(RoutedAdapted { solution, ends: Vec::new(), imbalance: None })
    }
}

/// The solution, with its tree numbered as much like `old` as can be. Taps and priced junctions keep their numbers.
pub(super) fn renumbered(
    mut solution: RoutedSolution,
    removed: &[usize],
    old: &RoutedTree,
) -> Result<RoutedSolution> {
    let new = &solution.tree;
    if !(old.tree().taps().is_empty()
        && new.tree().taps().is_empty()
        && solution.costing.junctions.0.is_empty())
    {
        return Ok(solution);
    }
    let tree = numbered_like(old.tree(), removed, new.tree())?;
    let origins = Changes::between(&tree, new.tree())?.successors;
    let numbers: HashMap<_, _> = new.tree().edges().iter().zip(0_usize..).collect();
    let link = |&[from, to]: &[usize; 2]| {
        let [from, to] = [origins[from]?, origins[to]?];
        let forward = numbers.get(&[from, to]).map(|&edge| (edge, new.routes()[edge].clone()));
        let backward = || {
            numbers
                .get(&[to, from])
                .map(|&edge| (edge, new.routes()[edge].iter().rev().copied().collect()))
        };
        forward.or_else(backward).map(|(edge, route)| (solution.costing.links[edge].clone(), route))
    };
    if let Some((links, routes)) = tree.edges().iter().map(link).collect() {
        (solution.costing.links, solution.tree) = (links, RoutedTree::new(tree, routes)?);
    }
    Ok(solution)
}
