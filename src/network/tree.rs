//! A tree with positions.

use std::sync::Arc;

use super::Topology;
use super::geometry::{self, Point, distance};
use crate::{Error, Result};

/// A tree that joins terminals through Steiner points of degree three.
///
/// Nodes count from 0, terminals first. The structure is checked on construction; whether the
/// angles are right is a separate question, which [`Tree::violations`] answers.
///
/// ```
/// use steiner_adapt::Tree;
///
/// let corners = vec![[0.0, 0.0], [4.0, 0.0], [4.0, 3.0]];
/// let tree = Tree::new(corners, vec![], vec![[0, 1], [1, 2]])?;
/// assert_eq!(tree.length(), 7.0);
/// assert!(!tree.meets_conditions()); // a right angle at node 1
/// # Ok::<(), steiner_adapt::Error>(())
/// ```
#[derive(Debug, Clone, PartialEq)]
pub struct Tree<const D: usize> {
    nodes: Vec<Point<D>>,
    topology: Arc<Topology>,
}

impl<const D: usize> Tree<D> {
    /// Builds a tree, or says why the edges do not form one.
    pub fn new(
        terminals: Vec<Point<D>>,
        steiner: Vec<Point<D>>,
        edges: Vec<[usize; 2]>,
    ) -> Result<Self> {
        Self::tapped(terminals, steiner, edges, Vec::new())
    }

    /// The pieces that tie terminals on to an existing network, at the nodes `taps`. Only the code for a
    /// [`Ground`](crate::ground::Ground) knows taps, so such a tree is never handed to a caller.
    pub(crate) fn tapped(
        terminals: Vec<Point<D>>,
        steiner: Vec<Point<D>>,
        edges: Vec<[usize; 2]>,
        taps: Vec<usize>,
    ) -> Result<Self> {
        geometry::check_terminals(&terminals)?;
        let topology = Arc::new(Topology::new(terminals.len(), steiner.len(), edges, taps)?);
        let mut nodes = terminals;
        nodes.extend(steiner);
        geometry::check_coordinates(&nodes)?;
        Ok(Self { nodes, topology })
    }

    /// The same topology at other positions.
    pub fn with_positions(&self, terminals: &[Point<D>], steiner: &[Point<D>]) -> Result<Self> {
        self.check_move(terminals)?;
        Error::check_count("Steiner points", self.steiner().len(), steiner.len())?;
        self.with_nodes([terminals, steiner].concat())
    }

    /// The terminals, then the Steiner points.
    pub fn nodes(&self) -> &[Point<D>] {
        &self.nodes
    }

    /// The points that the tree has to join.
    pub fn terminals(&self) -> &[Point<D>] {
        &self.nodes[..self.topology.terminal_count]
    }

    /// The junctions that it adds.
    pub fn steiner(&self) -> &[Point<D>] {
        &self.nodes[self.topology.terminal_count..]
    }

    /// Pairs of indices into [`Tree::nodes`].
    pub fn edges(&self) -> &[[usize; 2]] {
        &self.topology.edges
    }

    /// The lengths of [`Tree::edges`], in their order.
    pub fn edge_lengths(&self) -> impl ExactSizeIterator<Item = f64> {
        self.edges().iter().map(|&edge| self.edge_length(edge))
    }

    /// The total length, the paper's J.
    pub fn length(&self) -> f64 {
        geometry::compensated_sum(self.edge_lengths())
    }

    /// The diagonal of the terminals' bounding box.
    pub fn extent(&self) -> f64 {
        geometry::extent(self.terminals())
    }

    /// Length ÷ terminals: the unit in which moves are measured.
    pub fn typical_edge(&self) -> f64 {
        self.length() / self.terminals().len() as f64
    }

    /// The greatest distance between nodes of the same number; infinite if the trees differ in size.
    pub fn distance_to(&self, other: &Self) -> f64 {
        if self.nodes.len() != other.nodes.len() {
            return f64::INFINITY;
        }
        self.nodes.iter().zip(&other.nodes).map(|(&a, &b)| distance(a, b)).fold(0.0, f64::max)
    }

    pub(crate) fn edge_length(&self, [a, b]: [usize; 2]) -> f64 {
        distance(self.nodes[a], self.nodes[b])
    }

    pub(crate) fn shortest_edge(&self) -> f64 {
        self.edge_lengths().fold(f64::INFINITY, f64::min)
    }

    pub(crate) fn topology(&self) -> &Arc<Topology> {
        &self.topology
    }

    pub(crate) fn taps(&self) -> &[usize] {
        &self.topology.taps
    }

    /// Edges no longer than this count as having length zero.
    pub(crate) fn resolution(&self) -> f64 {
        geometry::resolution(self.terminals())
    }

    pub(crate) fn check_move(&self, moved: &[Point<D>]) -> Result<()> {
        Error::check_count("moved points, one per terminal", self.terminals().len(), moved.len())?;
        geometry::check_terminals(moved)
    }

    pub(crate) fn with_nodes<const OTHER: usize>(
        &self,
        nodes: Vec<Point<OTHER>>,
    ) -> Result<Tree<OTHER>> {
        Tree::sharing(&self.topology, nodes)
    }

    /// The same tree with only the first coordinates, or with zeros for further ones.
    pub(crate) fn in_dimension<const OTHER: usize>(&self) -> Result<Tree<OTHER>> {
        let recast =
            |node: &Point<D>| std::array::from_fn(|axis| node.get(axis).copied().unwrap_or(0.0));
        self.with_nodes(self.nodes.iter().map(recast).collect())
    }

    pub(crate) fn sharing(topology: &Arc<Topology>, nodes: Vec<Point<D>>) -> Result<Self> {
        geometry::check_coordinates(&nodes)?;
        Ok(Self { nodes, topology: Arc::clone(topology) })
    }
}
