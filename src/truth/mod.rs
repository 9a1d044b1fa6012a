//! The ground truth: the exact optimum of one topology, by Melzak's construction, Newton's method and BFGS.
//!
//! Everything here is plain and shares no derivative or factorisation with [`adapt`](crate::adapt):
//! a mistake that both shared would cancel, and the harness would pass it.

mod bfgs;
mod collapse;
mod cost;
#[cfg(feature = "report")]
pub(crate) mod doubts;
mod evidence;
mod fermat;
mod forces;
pub(crate) mod melzak;
mod newton;
mod objective;
mod obstacles;
mod probe;
mod range;
mod rings;
mod sparse;
mod surface;
mod taps;
pub(crate) mod terrain;

pub use cost::{Costing, LinkCost, cost};
pub use evidence::Evidence;
pub use fermat::fermat_point;
pub use forces::{Imbalance, imbalances};
pub(crate) use obstacles::optimum_of;
pub use obstacles::{RoutedOptimum, bfgs_among, newton_among};
pub(crate) use probe::Probe;
pub(crate) use range::out_of_range;
pub use surface::{SurfaceOptimum, bfgs_on, newton_on};
pub(crate) use taps::Contacts;

use crate::network::Component;
use crate::{Error, Point, Result, Tree};

/// The shortest tree of a given topology. Some of its edges may have length zero.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Optimum<const D: usize> {
    /// The tree, numbered as the one it came from.
    pub tree: Tree<D>,
    /// The residuals that show how near the optimum it is.
    pub evidence: Evidence,
}

/// Moves the terminals and minimises the length with argmin's Newton method, one full component
/// at a time, starting from the tree's Steiner points.
pub fn newton<const D: usize>(tree: &Tree<D>, moved: &[Point<D>]) -> Result<Optimum<D>> {
    optimum(tree, moved, |component| collapse::minimise(component, newton::descend, newton::finish))
}

/// As [`newton`], for a tree that is at its optimum. A full component whose terminals stay is left as it is.
pub(crate) fn newton_where_moved<const D: usize>(
    tree: &Tree<D>,
    moved: &[Point<D>],
) -> Result<Tree<D>> {
    tree.placed(moved, |component| {
        let terminals = &component.tree_nodes[..component.terminal_count()];
        if terminals.iter().any(|&node| moved[node] != tree.nodes()[node]) {
            collapse::minimise(component, newton::descend, newton::finish);
        }
    })
}

/// As [`newton`], with argmin's BFGS, which never sees a second derivative. Components of more than
/// 40 Steiner points get the limited-memory form.
pub fn bfgs<const D: usize>(tree: &Tree<D>, moved: &[Point<D>]) -> Result<Optimum<D>> {
    optimum(tree, moved, |component| collapse::minimise(component, bfgs::descend, bfgs::descend))
}

/// Moves the terminals and places the Steiner points by ruler and compass, in O(k): Melzak's
/// construction (1961) with Hwang's rule for the sides (1986).
///
/// The construction exists only while every edge keeps a length. Where one collapses, three
/// terminals get the closed form and larger components get [`newton`].
///
/// ```
/// use steiner_adapt::{Tree, truth};
///
/// let corners = vec![[0.0, 0.0], [1.0, 0.0], [0.0, 1.0]];
/// let rough = Tree::new(corners, vec![[0.3, 0.3]], vec![[0, 3], [1, 3], [2, 3]])?;
/// let exact = truth::melzak(&rough, &[[0.1, 0.0], [1.0, 0.0], [0.0, 1.0]])?;
/// assert!((exact.tree.steiner()[0][0] - 0.256796771).abs() < 1e-9);
/// # Ok::<(), steiner_adapt::Error>(())
/// ```
pub fn melzak<const D: usize>(tree: &Tree<D>, moved: &[Point<D>]) -> Result<Optimum<D>> {
    if D != 2 {
        return Err(Error::PlanarOnly { method: "Melzak's construction" });
    }
    let mut construction = melzak::Construction::default();
    optimum(tree, moved, |component| {
        if let [a, b, c, ref mut steiner] = component.points[..] {
            *steiner = fermat_point([a.into(), b.into(), c.into()]).into();
        } else if !construction.place(component) {
            return collapse::minimise(component, newton::descend, newton::finish);
        }
        Evidence::of(component, None)
    })
}

/// [`melzak`](fn@melzak) in the plane, [`newton`] in space.
pub fn optimise<const D: usize>(tree: &Tree<D>, moved: &[Point<D>]) -> Result<Optimum<D>> {
    if D == 2 { melzak(tree, moved) } else { newton(tree, moved) }
}

fn optimum<const D: usize>(
    tree: &Tree<D>,
    moved: &[Point<D>],
    mut minimise: impl FnMut(&mut Component<D>) -> Evidence,
) -> Result<Optimum<D>> {
    let mut evidence = Evidence::default();
    let tree = tree.placed(moved, |component| evidence.include(minimise(component)))?;
    Ok(Optimum { tree, evidence })
}
