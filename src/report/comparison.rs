//! The layers of a picture that show how a tree differs from the one before.

use std::collections::HashSet;

use super::canvas::{GREY, INK, Marker, Pen, SEA_GREEN, VERMILION};
use super::scene::{Layer, from_above};
use crate::adapt::Changes;
use crate::ground::RoutedTree;
use crate::network::geometry::distance;
use crate::{Point, Tree};

/// A tree, along its routes if it has any.
pub(super) struct Drawn<'a, const D: usize> {
    pub tree: &'a Tree<D>,
    pub routed: Option<&'a RoutedTree>,
}

pub(super) struct Comparison<'a, const D: usize> {
    pub old: Drawn<'a, D>,
    pub new: Drawn<'a, D>,
    pub changes: Changes,
}

impl<const D: usize> Drawn<'_, D> {
    /// `label` is given their length.
    fn links(&self, edges: &[[usize; 2]], pen: Pen, label: impl Fn(f64) -> String) -> Layer {
        let Some(routed) = self.routed else {
            let length = edges.iter().map(|&edge| self.tree.edge_length(edge)).sum();
            return Layer::edges(label(length), pen, self.tree, edges);
        };
        let wanted: HashSet<&[usize; 2]> = edges.iter().collect();
        let paths = routed.paths().zip(self.tree.edges()).filter(|(_, edge)| wanted.contains(edge));
        let paths: Vec<Vec<Point<2>>> = paths.map(|(path, _)| path).collect();
        let steps = paths.iter().flat_map(|path| path.windows(2));
        Layer { label: label(steps.map(|step| distance(step[0], step[1])).sum()), pen, paths }
    }

    fn nodes(&self, nodes: &[usize], pen: Pen, label: &str) -> Layer {
        Layer::points(label, pen, nodes.iter().map(|&node| self.tree.nodes()[node]))
    }
}

impl<const D: usize> Comparison<'_, D> {
    pub fn underneath(
        &self,
        width: u32,
        radius: i32,
        amount: impl Fn(f64) -> String,
    ) -> [Layer; 5] {
        let Self { old, new, changes } = self;
        let moves = (old.tree.terminals().iter().zip(&changes.successors))
            .filter_map(|(&from, &heir)| Some([from, new.tree.nodes()[heir?]]))
            .filter(|[from, to]| from != to);
        let paths: Vec<Vec<Point<2>>> = moves.map(|ends| ends.map(from_above).to_vec()).collect();
        let origins: Vec<Point<2>> = paths.iter().map(|path| path[0]).collect();
        let dashed = |pen: Pen| Pen { dashed: true, ..pen };
        [
            old.links(old.tree.edges(), Pen::line(GREY, 1), |_| "link before".to_owned()),
            old.links(&changes.links_removed, dashed(Pen::line(VERMILION, width)), |length| {
                format!("to take out: {}", amount(length))
            }),
            new.links(&changes.links_added, Pen::line(SEA_GREEN, 2 * width + 2), |length| {
                format!("to build: {}", amount(length))
            }),
            Layer { label: "move".to_owned(), pen: dashed(Pen::line(INK, 1)), paths },
            Layer::points("terminal before", Pen::marks(GREY, Marker::Ring, radius), origins),
        ]
    }

    pub fn on_top(&self, radius: i32) -> [Layer; 4] {
        let Self { old, new, changes } = self;
        [
            old.nodes(
                &changes.removed,
                Pen::marks(VERMILION, Marker::Cross, radius + 1),
                "Steiner point removed",
            ),
            new.nodes(
                &changes.added,
                Pen::marks(SEA_GREEN, Marker::Ring, radius + 3),
                "Steiner point added",
            ),
            old.nodes(
                &changes.terminals_removed,
                Pen::marks(VERMILION, Marker::Disc, radius + 2),
                "terminal removed",
            ),
            new.nodes(
                &changes.terminals_added,
                Pen::marks(SEA_GREEN, Marker::Disc, radius + 2),
                "terminal added",
            ),
        ]
    }
}
