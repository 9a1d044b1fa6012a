//! Where a tree's nodes and links go in a picture.

use std::collections::HashSet;

use super::atlas::Atlas;
use super::canvas::Pen;
use super::scene::{Layer, from_above};
use crate::ground::RoutedTree;
use crate::network::geometry::distance;
use crate::surface::{Surface, SurfaceTree};
use crate::{Point, Tree};

type Path = Vec<Point<2>>;

/// A tree, along its routes or its geodesics if it has any.
#[derive(Clone, Copy)]
pub(super) struct Drawn<'a, const D: usize> {
    pub tree: &'a Tree<D>,
    pub routed: Option<&'a RoutedTree>,
    pub curved: Option<(&'a SurfaceTree, &'a Atlas)>,
}

impl<const D: usize> Drawn<'_, D> {
    pub fn place(&self, node: usize) -> Point<2> {
        match self.curved {
            Some((tree, atlas)) => atlas.place(tree.in_space().nodes()[node]),
            None => from_above(self.tree.nodes()[node]),
        }
    }

    /// `label` is given their length.
    pub fn links(&self, edges: &[[usize; 2]], pen: Pen, label: impl Fn(f64) -> String) -> Layer {
        let Some(routed) = self.routed else {
            let length = edges.iter().map(|&edge| self.tree.edge_length(edge)).sum();
            let paths = edges.iter().flat_map(|&[from, to]| self.way(from, self, to)).collect();
            return Layer { label: label(length), pen, paths };
        };
        let wanted: HashSet<&[usize; 2]> = edges.iter().collect();
        let paths = routed.paths().zip(self.tree.edges()).filter(|(_, edge)| wanted.contains(edge));
        let paths: Vec<Path> = paths.map(|(path, _)| path).collect();
        let steps = paths.iter().flat_map(|path| path.windows(2));
        Layer { label: label(steps.map(|step| distance(step[0], step[1])).sum()), pen, paths }
    }

    pub fn nodes(&self, nodes: impl IntoIterator<Item = usize>, pen: Pen, label: &str) -> Layer {
        Layer::points(label, pen, nodes.into_iter().map(|node| self.place(node)))
    }

    /// The direct way from one of its nodes to a node of `other`.
    pub fn way(&self, from: usize, other: &Self, to: usize) -> Vec<Path> {
        match self.curved.zip(other.curved) {
            Some(((own, atlas), (theirs, _))) => {
                atlas.geodesic([own.in_space().nodes()[from], theirs.in_space().nodes()[to]])
            }
            None => vec![vec![self.place(from), other.place(to)]],
        }
    }

    pub fn is_at(&self, node: usize, other: &Self, theirs: usize) -> bool {
        match self.curved.zip(other.curved) {
            Some(((own, _), (other, _))) => {
                own.in_space().nodes()[node] == other.in_space().nodes()[theirs]
            }
            None => self.tree.nodes()[node] == other.tree.nodes()[theirs],
        }
    }

    /// A line through points that are given relative to a node.
    pub fn around(&self, node: usize, shifts: impl Iterator<Item = Point<2>>) -> Vec<Path> {
        let Some((tree, atlas)) = self.curved else {
            let [x, y] = self.place(node);
            return vec![shifts.map(|[right, up]| [x + right, y + up]).collect()];
        };
        atlas.line(shifts.map(|shift| atlas.surface.travel(tree.in_space().nodes()[node], shift)))
    }
}
