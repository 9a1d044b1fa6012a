//! The plane with obstacles as an [`Arena`].

use std::sync::OnceLock;

use super::Arena;
use super::arena::shifted;
use crate::adapt::Continuation;
use crate::adapt::among::{RoutedAdapter, RoutedTracker};
use crate::ground::{Change, Ground};
use crate::solve::RoutedSolution;
use crate::solve::control::Budget;
use crate::{Optimality, Point, Result, Tree, truth};

pub(crate) struct Among<'a> {
    pub solution: &'a RoutedSolution,
    pub ground: &'a Ground,
    /// It is made by the first search, which then takes about as long as the heuristic.
    pub tracker: OnceLock<RoutedTracker>,
}

impl Among<'_> {
    fn moved(&self, shifts: &[Point<3>]) -> Vec<Point<2>> {
        shifted(self.solution.tree.tree().terminals(), shifts)
    }
}

impl Arena for Among<'_> {
    type Tree = RoutedSolution;

    const AXES: usize = 2;

    fn design(&self) -> &RoutedSolution {
        self.solution
    }

    fn cost(tree: &RoutedSolution) -> f64 {
        tree.costing.cost()
    }

    fn in_space(tree: &RoutedSolution) -> Result<Tree<3>> {
        tree.tree.tree().in_dimension()
    }

    fn optimum(&self, tree: &RoutedSolution, shifts: &[Point<3>]) -> Result<RoutedSolution> {
        let tree = truth::newton_among(
            &Change::of(&tree.tree, self.ground).moving_to(&self.moved(shifts)),
        )?
        .tree;
        let costing = truth::cost(&tree, self.ground)?;
        Ok(RoutedSolution { tree, costing, optimality: Optimality::Estimate, lower_bound: None })
    }

    fn holds(&self, tree: &RoutedSolution, shifts: &[Point<3>]) -> bool {
        let followed = Continuation::default()
            .adapt_among(&Change::of(&tree.tree, self.ground).moving_to(&self.moved(shifts)));
        followed.is_ok_and(|it| it.structure_ends().is_none())
    }

    fn best(&self, shifts: &[Point<3>], budget: &Budget) -> Result<(RoutedSolution, bool)> {
        let (moved, budget) = (self.moved(shifts), &budget.silent());
        if let Some(tracker) = self.tracker.get() {
            return Ok((tracker.glance(&moved, budget)?, false));
        }
        let tracker = RoutedTracker::within(&self.solution.tree, self.ground, budget)?;
        let found = tracker.glance(&moved, budget)?;
        if !budget.is_spent() {
            self.tracker.get_or_init(|| tracker);
        }
        Ok((found, false))
    }
}
