//! Where a tree's nodes and links go in a picture.

use super::atlas::Atlas;
use super::canvas::Pen;
use super::scene::{Layer, from_above};
use crate::Point;
use crate::layout::{Layout, Links};
use crate::surface::Surface;

type Path = Vec<Point<2>>;

pub(super) struct Drawn<'a> {
    pub tree: Layout<'a>,
    /// The map, for a tree on the globe.
    atlas: Option<&'a Atlas>,
}

impl<'a> Drawn<'a> {
    pub fn new(tree: Layout<'a>, atlas: Option<&'a Atlas>) -> Self {
        let atlas = atlas.filter(|_| matches!(tree.links, Links::Geodesics(_)));
        Self { tree, atlas }
    }

    pub fn place(&self, node: usize) -> Point<2> {
        match self.atlas {
            Some(atlas) => atlas.place(self.tree.node(node)),
            None => from_above(self.tree.flat_node(node)),
        }
    }

    /// The links with these indices. `label` is given their length.
    pub fn links(
        &self,
        links: impl Iterator<Item = usize> + Clone,
        pen: Pen,
        label: impl Fn(f64) -> String,
    ) -> Layer {
        let lines = |link: usize| match (self.tree.links, self.tree.edges()[link]) {
            (Links::Polylines(_), _) => {
                vec![self.tree.path(link).into_iter().map(from_above).collect()]
            }
            (Links::Straight | Links::Geodesics(_), [from, to]) => self.way(from, self, to),
        };
        Layer {
            label: label(self.tree.length_of(links.clone())),
            pen,
            paths: links.flat_map(lines).collect(),
        }
    }

    pub fn nodes(&self, nodes: impl IntoIterator<Item = usize>, pen: Pen, label: &str) -> Layer {
        Layer::points(label, pen, nodes.into_iter().map(|node| self.place(node)))
    }

    /// The direct way from one of its nodes to a node of `other`.
    pub fn way(&self, from: usize, other: &Self, to: usize) -> Vec<Path> {
        match self.atlas.and(other.atlas) {
            Some(atlas) => atlas.geodesic([self.tree.node(from), other.tree.node(to)]),
            None => vec![vec![self.place(from), other.place(to)]],
        }
    }

    /// A line through points that are given relative to a node.
    pub fn around(&self, node: usize, shifts: impl Iterator<Item = Point<2>>) -> Vec<Path> {
        let Some(atlas) = self.atlas else {
            let [x, y] = self.place(node);
            return vec![shifts.map(|[right, up]| [x + right, y + up]).collect()];
        };
        atlas.line(shifts.map(|shift| atlas.surface.travel(self.tree.node(node), shift)))
    }
}
