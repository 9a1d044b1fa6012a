//! What moves when a terminal does, by the matrix X of Rosenberg, Ye and Anderson, and how far it may go.

mod affected;
mod ellipse;
pub(super) mod margin;

pub use ellipse::Ellipse;
pub use margin::Margin;

use affected::AffectedPart;

use super::linearization::spring;
use super::stability::{self, Arena, Open, Range};
use super::{Linearization, Stability, range};
use crate::draft::{Draft, Settler};
use crate::elimination::Factor;
use crate::network::Component;
use crate::network::geometry::{Matrix, Vector, along_axis, between};
use crate::solve::control::Budget;
use crate::{Error, Point, Result, Tree};

/// The first-order behaviour of a Steiner tree, and its limits.
///
/// All but [`Sensitivity::stability`] holds for the tree's own topology. Another may become shorter sooner.
///
/// ```
/// use steiner_adapt::{SolveOptions, adapt::Sensitivity, solve};
///
/// let tree = solve(&[[0.0, 0.0], [1.0, 0.0], [0.0, 1.0]], &SolveOptions::default())?.tree;
/// let sensitivity = Sensitivity::new(&tree)?;
/// // Three unit vectors, and an error of 0.01 in each terminal.
/// let errors = sensitivity.errors(&[0.01; 3])?;
/// assert!((errors.length_deviation - 0.01 * 3.0_f64.sqrt()).abs() < 1e-12);
/// # Ok::<(), steiner_adapt::Error>(())
/// ```
#[derive(Debug, Clone)]
pub struct Sensitivity<const D: usize> {
    tree: Tree<D>,
    x: Linearization<D>,
    /// The same nodes with the edges of length zero merged away.
    merged: Draft<D>,
}

/// What errors in the terminals' positions do to the tree, to first order.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Uncertainty<const D: usize> {
    /// The error ellipse of each Steiner point.
    pub ellipses: Vec<Ellipse<D>>,
    /// The standard deviation of the total length.
    pub length_deviation: f64,
}

/// One D×D block of X: how a Steiner point follows a terminal.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Block<const D: usize> {
    /// An index into [`Tree::steiner`].
    pub steiner: usize,
    /// An index into [`Tree::terminals`].
    pub terminal: usize,
    /// For each axis, the Steiner point's move when the terminal moves a unit along it.
    pub columns: [Point<D>; D],
}

impl<const D: usize> Sensitivity<D> {
    /// Steiner points that are rounded or estimated are first put at the optimum of the topology.
    /// If that is no Steiner tree, there is nothing to be sensitive about, and it is refused.
    pub fn new(tree: &Tree<D>) -> Result<Self> {
        let tree = range::at_optimum(tree)?;
        tree.check_conditions()?;
        let mut merged = Draft::from_tree(&tree);
        Settler::default().settle_all(&mut merged);
        Ok(Self { x: Linearization::new(&tree), tree, merged })
    }

    /// The tree that is analysed.
    pub fn tree(&self) -> &Tree<D> {
        &self.tree
    }

    /// X, for products with vectors.
    pub fn matrix(&self) -> &Linearization<D> {
        &self.x
    }

    /// The blocks of X within each full component; all others are zero. There are k(k + 2) for a
    /// component with k Steiner points, made one column at a time.
    pub fn blocks(&self) -> impl Iterator<Item = Block<D>> {
        let resolution = self.tree.resolution();
        let factor = move |component: &Component<D>| {
            let mut factor = Factor::default();
            let spring = |a, b| spring(component.edge([a, b]), resolution);
            factor.refactor(&component.junctions, component.terminal_count(), spring);
            factor
        };
        blocks(&self.tree, factor, |_, vector| vector, |_, vector| vector)
    }

    /// The gradient of the total length at each terminal, with the Steiner points following.
    pub fn length_gradient(&self) -> Vec<Point<D>> {
        length_gradient(&self.merged, &|terminal, other| self.toward(terminal, other))
    }

    /// For each terminal, how far the Steiner points move in all for a unit move of it: the root of the
    /// sum of their squared moves, averaged over directions. O(k) for all terminals together.
    pub fn influence(&self) -> Vec<f64> {
        self.x.factor.influence()
    }

    /// How far each terminal can move, alone and in any direction, before the topology stops giving a
    /// Steiner tree. These are not first-order figures: each comes from a search with exact optima.
    pub fn margins(&self) -> Vec<Margin<D>> {
        self.margins_within(&Budget::default())
    }

    pub(crate) fn margins_within(&self, budget: &Budget) -> Vec<Margin<D>> {
        margin::each_within(self.merged.terminals.len(), budget, |terminal| self.margin(terminal))
    }

    pub(crate) fn margin(&self, terminal: usize) -> Margin<D> {
        let toward = |other: usize| self.toward(terminal, other);
        margin::search(&self.merged, terminal, toward, || {
            let mut affected = AffectedPart::new(&self.merged, terminal)?;
            Some(move |shift| affected.breach(shift))
        })
    }

    /// How far the terminals can move while the tree stays the shortest. With `deviations`, as for
    /// [`Sensitivity::errors`], it also says how likely that is.
    ///
    /// ```
    /// use steiner_adapt::{SolveOptions, adapt::Sensitivity, solve};
    ///
    /// let rectangle = [[0.0, 0.0], [1.02, 0.0], [0.0, 1.0], [1.02, 1.0]];
    /// let tree = solve(&rectangle, &SolveOptions::default())?.tree;
    /// let stability = Sensitivity::new(&tree)?.stability(None)?;
    /// let radius = stability.radii[0].as_ref().unwrap();
    /// assert!(radius.is_guaranteed && (0.027..0.029).contains(&radius.distance));
    /// # Ok::<(), steiner_adapt::Error>(())
    /// ```
    pub fn stability(&self, deviations: Option<&[f64]>) -> Result<Stability> {
        deviations.map(|it| self.errors(it)).transpose()?;
        let ranges: Vec<Range> = self.margins().iter().map(Margin::range).collect();
        Ok(stability::study(
            &self.arena(),
            &ranges,
            stability::Scope { deviations, only: None },
            &Budget::default(),
        )?
        .0)
    }

    /// The guarantees alone, if the proof takes no more than this work. Only counted work limits them, so they are the same on every machine.
    pub(crate) fn guarantees(&self, proof_work: usize) -> Result<Stability> {
        let ranges: Vec<Range> = self.margins().iter().map(Margin::range).collect();
        let found =
            Open { proof_work, ..self.arena() }.guarantees(&ranges, None, &Budget::default())?;
        Ok(found.map_or_else(|| Stability::unknown(ranges.len()), |it| it.0))
    }

    pub(crate) fn arena(&self) -> Open<'_, D> {
        Open::new(&self.tree, &self.merged)
    }

    /// Propagates independent errors in O(k). `deviations` holds, for each terminal, the standard
    /// deviation of each of its coordinates.
    pub fn errors(&self, deviations: &[f64]) -> Result<Uncertainty<D>> {
        Uncertainty::new(deviations, &self.length_gradient(), || {
            self.x.factor.covariances(deviations)
        })
    }

    fn toward(&self, terminal: usize, other: usize) -> Vector<D> {
        between(self.merged.points[terminal], self.merged.points[other])
    }
}

impl<const D: usize> Uncertainty<D> {
    pub(super) fn new(
        deviations: &[f64],
        gradient: &[Point<D>],
        covariances: impl FnOnce() -> Vec<Matrix<D>>,
    ) -> Result<Self> {
        Error::check_count("position errors, one per terminal", gradient.len(), deviations.len())?;
        let are_sound = deviations.iter().all(|sigma| (0.0..1e60).contains(sigma));
        Error::require(are_sound, "each position error", "finite and not negative")?;
        let variance =
            |(&slope, &sigma): (&Point<D>, &f64)| (Vector::from(slope) * sigma).norm_squared();
        let length_deviation = gradient.iter().zip(deviations).map(variance).sum::<f64>().sqrt();
        Ok(Self {
            ellipses: covariances().into_iter().map(Ellipse::new).collect(),
            length_deviation,
        })
    }
}

/// The blocks of X, from the `factor` of each full component. `to_tree` turns a vector from a node's own axes
/// to the tree's, and `to_node` turns it back.
pub(super) fn blocks<const D: usize>(
    tree: &Tree<D>,
    factor: impl Fn(&Component<D>) -> Factor<D>,
    to_tree: impl Fn(usize, Vector<D>) -> Vector<D> + Copy,
    to_node: impl Fn(usize, Vector<D>) -> Vector<D> + Copy,
) -> impl Iterator<Item = Block<D>> {
    let terminal_count = tree.terminals().len();
    tree.topology().components().flat_map(move |junctions| {
        let mut component = Component::default();
        component.load(tree.nodes(), terminal_count, junctions);
        let factor = factor(&component);
        (0..component.terminal_count()).flat_map(move |local| {
            let terminal = component.tree_nodes[local];
            let columns: [Vec<Vector<D>>; D] = std::array::from_fn(|axis| {
                let mut moves = vec![Vector::zeros(); component.points.len()];
                moves[local] = to_tree(terminal, along_axis(axis, 1.0));
                factor.solve(&mut moves);
                moves
            });
            (component.terminal_count()..).zip(junctions).map(move |(row, junction)| Block {
                steiner: junction.node - terminal_count,
                terminal,
                columns: columns.each_ref().map(|moves| to_node(junction.node, moves[row]).into()),
            })
        })
    })
}

/// At each terminal, minus the sum of the unit vectors `toward` its neighbours.
pub(super) fn length_gradient<const D: usize, const SPACE: usize>(
    draft: &Draft<SPACE>,
    toward: &dyn Fn(usize, usize) -> Vector<D>,
) -> Vec<Point<D>> {
    let gradient = |terminal: usize| -> Vector<D> {
        let pull = |other: usize| toward(terminal, other).try_normalize(draft.resolution);
        draft.neighbours(terminal).filter_map(pull).fold(Vector::zeros(), |sum, pull| sum - pull)
    };
    (0..draft.terminals.len()).map(|terminal| gradient(terminal).into()).collect()
}
