//! Following a series of changes among obstacles.

use std::sync::Arc;

use super::methods::renumbered;
use crate::ground::{Ground, RoutedTree};
use crate::network::geometry::check_terminals;
use crate::network::survivors;
use crate::solve::control::Budget;
use crate::solve::{RoutedMemory, RoutedSolution};
use crate::{Error, Point, Result};

/// A tree among obstacles that follows its terminals as they move, come and go, as a [`Tracker`](crate::Tracker) does
/// in the open.
///
/// It keeps the cleaned ground and the components that it has found, so a small move costs a fraction of a search.
/// Making it takes about as long as the heuristic. After an error nothing has changed.
///
/// ```
/// use steiner_adapt::adapt::among::RoutedTracker;
/// use steiner_adapt::ground::{Ground, Obstacle, SOLID};
/// use steiner_adapt::solve::{SolveOptions, solve_among};
///
/// let lake = Obstacle::new(vec![vec![[4.0, 3.0], [3.0, -9.0], [5.0, -9.0]]], SOLID);
/// let ground = Ground::new(vec![lake]);
/// let tree = solve_among(&[[0.0, 0.0], [8.0, 0.0]], &ground, &SolveOptions::default())?.tree;
/// let mut tracker = RoutedTracker::new(&tree, &ground)?;
/// tracker.move_all(&[[0.0, 3.0], [8.0, 0.0]])?;
/// assert_eq!(tracker.solution()?.costing.cost(), 9.0);
/// # Ok::<(), steiner_adapt::Error>(())
/// ```
#[derive(Clone)]
pub struct RoutedTracker {
    memory: RoutedMemory,
    ground: Arc<Ground>,
    /// The first tree, which later ones are numbered like, and those of its terminals that are left.
    first: Arc<RoutedTree>,
    left: Vec<usize>,
    /// Whether each search ends after its first round.
    pub(crate) is_brief: bool,
}

impl RoutedTracker {
    /// Starts from any tree, and first makes it locally cheapest. If the ground lets terminals out, it goes on doing so.
    pub fn new(tree: &RoutedTree, ground: &Ground) -> Result<Self> {
        Self::within(tree, ground, &Budget::default())
    }

    pub(crate) fn within(tree: &RoutedTree, ground: &Ground, budget: &Budget) -> Result<Self> {
        ground.check()?;
        let terminals = tree.tree().terminals();
        let numbers: Vec<Option<usize>> = (0..terminals.len()).map(Some).collect();
        let memory = RoutedMemory::new(terminals, ground, (tree, &numbers), budget)?;
        let left = (0..terminals.len()).collect();
        Ok(Self {
            memory,
            ground: ground.clone().into(),
            first: tree.clone().into(),
            left,
            is_brief: false,
        })
    }

    /// The current tree, its cost, and what can be claimed for it with no proof.
    pub fn solution(&self) -> Result<RoutedSolution> {
        let all = 0..self.first.tree().terminals().len();
        let removed: Vec<usize> = all.filter(|it| self.left.binary_search(it).is_err()).collect();
        renumbered(self.memory.solution(&self.ground)?, &removed, &self.first)
    }

    /// The ground, with the ways out that the terminals need now.
    pub fn ground(&self) -> &Ground {
        &self.ground
    }

    /// Moves every terminal; `moved` is in the tree's order.
    pub fn move_all(&mut self, moved: &[Point<2>]) -> Result<()> {
        let count = self.memory.terminals().len();
        Error::check_count("moved points, one per terminal", count, moved.len())?;
        self.revise(&[], moved)
    }

    /// Removes, moves and adds in one step. `terminals` lists the survivors in their order, and then any new ones.
    pub fn revise(&mut self, removed: &[usize], terminals: &[Point<2>]) -> Result<()> {
        self.revise_within(removed, terminals, &Budget::default())
    }

    /// The tree that a brief search finds for this move. The tracker stays as it is.
    #[cfg(feature = "report")]
    pub(crate) fn glance(&self, moved: &[Point<2>], budget: &Budget) -> Result<RoutedSolution> {
        let mut next = self.clone();
        let numbers: Vec<Option<usize>> = (0..moved.len()).map(Some).collect();
        let keeps_ground =
            self.ground.exits.keys().all(|&it| moved[it] == self.memory.terminals()[it]);
        match keeps_ground.then(|| self.memory.after(moved, &numbers, true, budget)).flatten() {
            Some(memory) => next.memory = memory,
            None => next.revise_within(&[], moved, budget)?,
        }
        next.solution()
    }

    pub(crate) fn revise_within(
        &mut self,
        removed: &[usize],
        terminals: &[Point<2>],
        budget: &Budget,
    ) -> Result<()> {
        check_terminals(terminals)?;
        let before = self.memory.terminals();
        let numbers = survivors(before.len(), removed, terminals.len())?;
        let stays = |&it: &usize| numbers[it] == Some(it) && terminals[it] == before[it];
        let keeps_ground = self.ground.exits.keys().all(|it| *it < numbers.len() && stays(it));
        let followed = keeps_ground
            .then(|| self.memory.after(terminals, &numbers, self.is_brief, budget))
            .flatten();
        (self.memory, self.ground) = match followed {
            Some(memory) => (memory, self.ground.clone()),
            None => {
                let mut ground = Ground::clone(&self.ground);
                if !ground.exits.is_empty() {
                    ground.let_out(terminals)?;
                }
                let start = (&self.memory.tree()?, &numbers[..]);
                (RoutedMemory::new(terminals, &ground, start, budget)?, ground.into())
            }
        };
        let mut survives = numbers.iter().map(Option::is_some);
        self.left.retain(|_| survives.next() == Some(true));
        Ok(())
    }
}
