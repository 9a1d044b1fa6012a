//! The paper's method.

use super::linearization::spring;
use super::{Adapted, Adapter, range};
use crate::elimination::Factor;
use crate::network::geometry::{Vector, between, shifted};
use crate::{Error, Point, Result, Tree};

/// δs ≈ X δt in equal Euler steps, with X refreshed before each and no corrector (Rosenberg, Ye and
/// Anderson, "Optimum adaptation of a Steiner network"). A step takes O(k) time and memory.
///
/// ```
/// use steiner_adapt::{Adapter, FirstOrder, SolveOptions, solve};
///
/// let tree = solve(&[[0.0, 0.0], [1.0, 0.0], [0.0, 1.0]], &SolveOptions::default())?.tree;
/// let near = FirstOrder::steps(10).adapt(&tree, &[[0.4, 0.0], [1.0, 0.0], [0.0, 1.0]])?;
/// assert!(near.breaches.is_empty());
/// let far = FirstOrder::steps(10).adapt(&tree, &[[0.7, 0.0], [1.0, 0.0], [0.0, 1.0]])?;
/// assert_eq!(far.breaches.len(), 1); // the Steiner point has run into the terminal
/// # Ok::<(), steiner_adapt::Error>(())
/// ```
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct FirstOrder {
    steps: usize,
}

impl Default for FirstOrder {
    fn default() -> Self {
        Self::steps(1)
    }
}

impl FirstOrder {
    /// Splits the move into this many steps. Zero is refused when the method runs.
    pub fn steps(steps: usize) -> Self {
        Self { steps }
    }

    /// The formula alone. [`Adapter::adapt`] adds the check on the topology's range, which costs more
    /// than a step.
    pub fn estimate<const D: usize>(&self, tree: &Tree<D>, moved: &[Point<D>]) -> Result<Tree<D>> {
        Error::require(self.steps > 0, "the number of steps", "at least 1")?;
        tree.check_move(moved)?;
        let (start, resolution) = (tree.nodes(), tree.resolution());
        let stride =
            |terminal: usize| between(start[terminal], moved[terminal]) / self.steps as f64;
        // Displacements add up apart from positions, whose large common part would swallow their digits.
        let mut travelled = vec![Vector::<D>::zeros(); start.len()];
        let mut moves = travelled.clone();
        let mut factor = Factor::default();
        for _ in 0..self.steps {
            factor.refactor(&tree.topology().junctions, moved.len(), |a, b| {
                spring(between(start[a], start[b]) + (travelled[b] - travelled[a]), resolution)
            });
            for (node, shift) in moves.iter_mut().enumerate() {
                *shift = if node < moved.len() { stride(node) } else { Vector::zeros() };
            }
            factor.solve(&mut moves);
            travelled.iter_mut().zip(&moves).for_each(|(total, shift)| *total += shift);
        }
        let steiner = (moved.len()..start.len()).map(|node| shifted(start[node], travelled[node]));
        tree.with_nodes(moved.iter().copied().chain(steiner).collect())
    }
}

impl<const D: usize> Adapter<D> for FirstOrder {
    fn adapt(&self, tree: &Tree<D>, moved: &[Point<D>]) -> Result<Adapted<D>> {
        let estimate = self.estimate(tree, moved)?;
        Ok(Adapted {
            breaches: range::check(tree, &estimate)?,
            factorisations: Some(self.steps),
            ..Adapted::estimate(estimate)
        })
    }
}
