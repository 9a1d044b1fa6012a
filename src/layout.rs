//! A tree as files, pictures and summaries see it, whatever its ground and its dimension.

use std::ops::Range;
use std::sync::Arc;

use crate::adapt::Ellipse;
use crate::ground::{Ground, RoutedTree};
use crate::network::Topology;
use crate::network::geometry::{compensated_sum, distance, padded};
#[cfg(feature = "report")]
use crate::network::{Wire, Wiring};
use crate::surface::SurfaceTree;
use crate::truth::Costing;
use crate::{Point, Result, Tree};

/// The nodes, links, lengths and costs of a tree. Its points have three coordinates, and in the
/// plane the third is 0.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Layout<'a> {
    /// How many coordinates a node has in a file.
    pub dimension: usize,
    /// One node after another. A tree on a surface is laid flat for this.
    pub coordinates: &'a [f64],
    pub topology: &'a Arc<Topology>,
    pub links: Links<'a>,
    /// What the links cost and the ground that sets it, unless a link costs just its length.
    pub costs: Option<(&'a Costing, &'a Ground)>,
}

/// The shape of a link.
#[derive(Debug, Clone, Copy)]
pub(crate) enum Links<'a> {
    Straight,
    Polylines(&'a RoutedTree),
    Geodesics(&'a SurfaceTree),
}

impl<'a> Layout<'a> {
    pub fn straight<const D: usize>(tree: &'a Tree<D>) -> Self {
        let coordinates = tree.nodes().as_flattened();
        Self {
            dimension: D,
            coordinates,
            topology: tree.topology(),
            links: Links::Straight,
            costs: None,
        }
    }

    pub fn polylines(tree: &'a RoutedTree, costs: Option<(&'a Costing, &'a Ground)>) -> Self {
        Self { links: Links::Polylines(tree), costs, ..Self::straight(tree.tree()) }
    }

    pub fn geodesics(tree: &'a SurfaceTree) -> Self {
        Self { links: Links::Geodesics(tree), ..Self::straight(tree.flat()) }
    }

    pub fn terminals(self) -> Range<usize> {
        0..self.topology.terminal_count
    }

    pub fn steiner(self) -> Range<usize> {
        self.topology.terminal_count..self.coordinates.len() / self.dimension
    }

    pub fn edges(self) -> &'a [[usize; 2]] {
        &self.topology.edges
    }

    /// Where a node lies in space.
    pub fn node(self, node: usize) -> Point<3> {
        match self.links {
            Links::Geodesics(tree) => tree.in_space().nodes()[node],
            Links::Straight | Links::Polylines(_) => self.flat_node(node),
        }
    }

    /// Where a node lies once the tree is laid flat.
    pub fn flat_node(self, node: usize) -> Point<3> {
        padded(&self.coordinates[node * self.dimension..][..self.dimension])
    }

    /// The distance between two nodes, with no regard for obstacles.
    pub fn distance(self, [from, to]: [usize; 2]) -> f64 {
        match self.links {
            Links::Geodesics(tree) => tree.distance([from, to]),
            Links::Straight | Links::Polylines(_) => distance(self.node(from), self.node(to)),
        }
    }

    pub fn length(self) -> f64 {
        match self.links {
            Links::Polylines(tree) => tree.length(),
            Links::Straight | Links::Geodesics(_) => self.direct_length(),
        }
    }

    /// The length that the tree would have if no link turned aside.
    pub fn direct_length(self) -> f64 {
        compensated_sum(self.edges().iter().map(|&edge| self.distance(edge)))
    }

    pub fn cost(self) -> f64 {
        self.costs.map_or_else(|| self.length(), |(costing, _)| costing.cost())
    }

    /// The length of the link with this index, and its cost if that can differ.
    pub fn measure(self, link: usize) -> (f64, Option<f64>) {
        match self.costs {
            Some((costing, _)) => (costing.links[link].length, Some(costing.links[link].cost)),
            None => (self.distance(self.edges()[link]), None),
        }
    }

    /// The nodes and edges as a tree in space.
    pub fn in_space(self) -> Result<Tree<3>> {
        Tree::sharing(self.topology, (0..self.steiner().end).map(|node| self.node(node)).collect())
    }

    pub fn ground(self) -> Option<&'a Ground> {
        self.costs.map(|(_, ground)| ground)
    }

    /// The taps that are no terminals.
    pub fn taps(self) -> &'a [usize] {
        &self.topology.taps[self.topology.tied_terminals().len()..]
    }

    /// The inner points of the link with this index.
    pub fn route(self, link: usize) -> &'a [Point<2>] {
        if let Links::Polylines(tree) = self.links { &tree.routes()[link] } else { &[] }
    }

    /// The points of the link with this index, from end to end.
    pub fn course(
        self,
        link: usize,
    ) -> impl DoubleEndedIterator<Item = Point<3>> + Clone + use<'a> {
        let [from, to] = self.edges()[link].map(|end| self.node(end));
        [from].into_iter().chain(self.route(link).iter().map(|it| padded(it))).chain([to])
    }

    pub fn path(self, link: usize) -> Vec<Point<3>> {
        self.course(link).collect()
    }

    pub fn link_length(self, link: usize) -> f64 {
        match (self.costs, self.route(link)) {
            (None, [_, ..]) => self.path(link).windows(2).map(|it| distance(it[0], it[1])).sum(),
            _ => self.measure(link).0,
        }
    }

    /// The tree in a form that can be edited.
    #[cfg(feature = "report")]
    pub fn wiring(self) -> Wiring<3> {
        let wire =
            |(link, &ends): (usize, &[usize; 2])| Wire { ends, route: self.route(link).to_vec() };
        Wiring {
            nodes: (0..self.steiner().end).map(|node| self.node(node)).collect(),
            terminal_count: self.terminals().len(),
            wires: self.edges().iter().enumerate().map(wire).collect(),
            taps: self.topology.taps.clone(),
        }
    }

    /// The length of the links with these indices.
    pub fn length_of(self, links: impl IntoIterator<Item = usize>) -> f64 {
        compensated_sum(links.into_iter().map(|link| self.link_length(link)))
    }
}

/// An ellipse or an ellipsoid as one in space.
pub(crate) fn padded_ellipse<const D: usize>(ellipse: &Ellipse<D>) -> Ellipse<3> {
    let [covariance, directions] = [ellipse.covariance, ellipse.directions]
        .map(|rows| [0, 1, 2].map(|row| rows.get(row).map_or([0.0; 3], |row| padded(row))));
    Ellipse { covariance, semi_axes: padded(&ellipse.semi_axes), directions }
}
