//! Ways to update a tree when its terminals move, behind one trait.

pub mod among;
mod batch;
mod changes;
mod continuation;
pub mod dense;
mod events;
mod first_order;
mod fixed;
#[cfg(feature = "report")]
pub(crate) mod hypothesis;
mod linearization;
pub(crate) mod range;
mod second_order;
mod sensitivity;
pub(crate) mod stability;
mod stepper;
pub mod surface;
mod taylor;
#[cfg_attr(
    not(feature = "report"),
    allow(dead_code, unused_imports, reason = "only commands use all")
)]
pub(crate) mod terrain;
mod track;

pub use batch::Batch;
pub use changes::Changes;
pub use continuation::Continuation;
pub use first_order::FirstOrder;
pub use fixed::{LeaveInPlace, Reoptimise};
pub use linearization::Linearization;
pub use range::Breach;
pub use second_order::SecondOrder;
pub use sensitivity::{Block, Ellipse, Margin, Sensitivity, Uncertainty};
pub use stability::{NextBest, Radius, Rival, Stability, Survival};
pub use stepper::Stepper;
pub use track::{Track, Tracker};

pub use crate::statistics::Estimate;
use crate::truth::Evidence;
use crate::{Optimality, Point, Result, Tree};

/// A way to update a tree when its terminals move.
///
/// Implement it to put your own method through the [`harness`](crate::harness).
pub trait Adapter<const D: usize> {
    /// A tree for the terminals at `moved`, which lists them in the tree's order.
    fn adapt(&self, tree: &Tree<D>, moved: &[Point<D>]) -> Result<Adapted<D>>;

    /// What tables and charts call it. By default it is the name of the type.
    fn method_name(&self) -> &'static str {
        let path = std::any::type_name::<Self>().split('<').next().unwrap_or_default();
        path.rsplit("::").next().unwrap_or(path)
    }
}

/// An updated tree, and what is known about it.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Adapted<const D: usize> {
    /// The tree for the moved terminals.
    pub tree: Tree<D>,
    /// What can be claimed for its length.
    pub optimality: Optimality,
    /// Where the move left the range of the topology that was kept. Empty if it stayed inside.
    pub breaches: Vec<Breach>,
    /// The residuals, from a method that optimises.
    pub evidence: Option<Evidence>,
    /// No tree is shorter than this, from a method that tries for a proof.
    pub lower_bound: Option<f64>,
    /// Short of a proof: a shorter tree would need a full component of more terminals than this.
    pub proven_up_to: Option<usize>,
    /// The fraction of the move at which the topology ends, from [`Continuation`] if it does.
    pub topology_ends: Option<f64>,
    /// How often H was factored along the way, from a method that counts.
    pub factorisations: Option<usize>,
    /// About how far each Steiner point is from the optimum of the topology, from a method that can tell.
    pub error_estimates: Option<Vec<f64>>,
}

impl<const D: usize> Adapted<D> {
    /// A result that claims nothing.
    pub fn estimate(tree: Tree<D>) -> Self {
        Self {
            tree,
            optimality: Optimality::Estimate,
            breaches: Vec::new(),
            evidence: None,
            lower_bound: None,
            proven_up_to: None,
            topology_ends: None,
            factorisations: None,
            error_estimates: None,
        }
    }
}
