//! Adapting through changes of topology.

mod local;
mod nearby;
mod rivals;
mod rooted;
mod spatial;
mod tracker;

pub use tracker::Tracker;

use super::changes::numbered_like;
use super::{Adapted, Adapter, range};
use crate::solve::{Solution, SolveOptions, solve_from};
use crate::{Point, Result, Tree};

/// A Steiner tree for the moved terminals, whatever the size of the move.
///
/// It works from the old tree, near what moved, and changes the topology wherever that makes the tree
/// shorter. Where nothing needs to change, topology and numbering stay. The result is never longer than
/// the optimum of the old topology, and is usually the shortest tree, but only [`Track::proving`] says
/// so. For a series of moves, a [`Tracker`] keeps its state.
///
/// ```
/// use steiner_adapt::{Adapter, SolveOptions, Track, solve};
///
/// let rectangle = |w: f64| [[-w, 0.0], [-w, 1.0], [w, 0.0], [w, 1.0]];
/// let tree = solve(&rectangle(1.0), &SolveOptions::default())?.tree;
/// let adapted = Track::default().adapt(&tree, &rectangle(0.4))?;
/// assert!((adapted.tree.length() - 2.385641).abs() < 1e-6);
/// assert!(!adapted.changes_from(&tree)?.keeps_topology());
/// # Ok::<(), steiner_adapt::Error>(())
/// ```
#[derive(Debug, Clone, Default)]
pub struct Track {
    pub(super) proof: Option<SolveOptions>,
}

impl Track {
    /// Finishes with the solver, started from the tracked tree.
    pub fn proving(options: SolveOptions) -> Self {
        Self { proof: Some(options) }
    }
}

impl<const D: usize> Adapter<D> for Track {
    fn method_name(&self) -> &'static str {
        "track"
    }

    fn adapt(&self, before: &Tree<D>, moved: &[Point<D>]) -> Result<Adapted<D>> {
        let mut tracker = Tracker::new(before);
        tracker.move_all(moved)?;
        let mut tree = tracker.tree()?;
        // Tracking merges edges of length zero, which a caller's numbering may count on.
        if before.shortest_edge() <= before.resolution() {
            let kept = range::relaxed(before, moved)?;
            if kept.length() <= tree.length() * (1.0 + 1e-13)
                && kept.meets_conditions()
                && range::breaches(before, &kept).is_empty()
            {
                tree = kept;
            }
        }
        let solution = match &self.proof {
            Some(options) => solve_from(&tree, options)?,
            None => Solution::judged(tree, None),
        };
        let tree = numbered_like(before, &solution.tree)?;
        Ok(Adapted {
            optimality: solution.optimality,
            lower_bound: solution.lower_bound,
            proven_up_to: solution.proven_up_to,
            ..Adapted::estimate(tree)
        })
    }
}
