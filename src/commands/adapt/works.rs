//! What to build and what to take out, in words.

use std::collections::HashMap;

use crate::adapt::Changes;
use crate::commands::words;
use crate::ground::RoutedTree;
use crate::io::Sites;
use crate::network::geometry::distance;
use crate::surface::SurfaceTree;
use crate::{Point, Tree};

/// A link that shifts by less than this share of its length is where it was.
const UNMOVED: f64 = 1e-9;

/// A tree with its sites and the course of each link.
pub struct Courses<'a, const D: usize> {
    tree: &'a Tree<D>,
    sites: &'a Sites,
    /// Of the links that are not straight.
    routes: HashMap<[usize; 2], &'a [Point<D>]>,
    curved: Option<&'a SurfaceTree>,
}

impl<'a> Courses<'a, 2> {
    pub fn routed(routed: &'a RoutedTree, sites: &'a Sites) -> Self {
        let routes =
            routed.tree().edges().iter().copied().zip(routed.routes().iter().map(Vec::as_slice));
        Self { tree: routed.tree(), sites, routes: routes.collect(), curved: None }
    }
}

impl<'a> Courses<'a, 3> {
    pub fn curved(tree: &'a SurfaceTree, sites: &'a Sites) -> Self {
        Self { curved: Some(tree), ..Self::straight(tree.in_space(), sites) }
    }
}

impl<'a, const D: usize> Courses<'a, D> {
    pub fn straight(tree: &'a Tree<D>, sites: &'a Sites) -> Self {
        Self { tree, sites, routes: HashMap::new(), curved: None }
    }

    fn path(&self, [from, to]: [usize; 2]) -> Vec<Point<D>> {
        let route =
            |ends: [usize; 2]| self.routes.get(&ends).copied().unwrap_or_default().iter().copied();
        let between = route([from, to]).chain(route([to, from]).rev());
        [self.tree.nodes()[from]]
            .into_iter()
            .chain(between)
            .chain([self.tree.nodes()[to]])
            .collect()
    }

    fn length(&self, links: &[[usize; 2]]) -> String {
        let measure = |&link: &[usize; 2]| {
            self.curved.map_or_else(|| length(&self.path(link)), |tree| tree.distance(link))
        };
        words::length(links.iter().map(measure).sum(), self.sites)
    }

    fn terminals(&self, heading: &str, terminals: &[usize]) -> Option<String> {
        let names = terminals.iter().map(|&terminal| self.sites.label(terminal));
        (!terminals.is_empty())
            .then(|| words::list(&format!("{heading}: {}", terminals.len()), names))
    }

    fn links(&self, heading: &str, age: &str, links: &[[usize; 2]]) -> String {
        if links.is_empty() {
            return format!("{heading}: nothing");
        }
        let line = |&link: &[usize; 2]| {
            let [from, to] = link.map(|node| self.sites.label(node));
            format!("{from} to {to}: {}", self.length(&[link]))
        };
        let (count, length) = (words::count(links.len(), "link"), self.length(links));
        words::list(
            &format!("{heading}: {count}, length {length} (numbers are the {age} tree's)"),
            links.iter().map(line),
        )
    }
}

fn length<const D: usize>(path: &[Point<D>]) -> f64 {
    path.windows(2).map(|step| distance(step[0], step[1])).sum()
}

pub fn describe<const D: usize>(changes: &Changes, old: &Courses<D>, new: &Courses<D>) -> String {
    let mut lines = Vec::new();
    lines.extend(old.terminals("terminals removed from the old tree", &changes.terminals_removed));
    lines.extend(new.terminals("terminals added in the new tree", &changes.terminals_added));
    let [moved, added, removed] = [&changes.moved, &changes.added, &changes.removed].map(Vec::len);
    lines.push(format!("Steiner points: {moved} moved, {added} added, {removed} removed"));
    if changes.keeps_topology() {
        lines.push("links: all kept".to_owned());
    } else {
        lines.push(old.links("to take out", "old", &changes.links_removed));
        lines.push(new.links("to build", "new", &changes.links_added));
    }
    let (from, to) = shifted(changes, old, new);
    if !from.is_empty() {
        let (count, before, after) =
            (words::count(from.len(), "link"), old.length(&from), new.length(&to));
        lines.push(format!("to shift: {count}, length {before} before, {after} after"));
    }
    lines.join("\n")
}

/// The links that join the same nodes by another course, in the old tree and in the new.
fn shifted<const D: usize>(
    changes: &Changes,
    old: &Courses<D>,
    new: &Courses<D>,
) -> (Vec<[usize; 2]>, Vec<[usize; 2]>) {
    // They are in the order of the tree's edges.
    let mut removed = changes.links_removed.iter().peekable();
    let kept = old.tree.edges().iter().filter(|edge| removed.next_if_eq(edge).is_none());
    let heir =
        |&[a, b]: &[usize; 2]| Some(([a, b], [changes.successors[a]?, changes.successors[b]?]));
    let has_shifted = |&(from, to): &([usize; 2], [usize; 2])| {
        let (before, after) = (old.path(from), new.path(to));
        let limit = UNMOVED * length(&before);
        before.len() != after.len()
            || before.iter().zip(&after).any(|(&a, &b)| distance(a, b) > limit)
    };
    kept.filter_map(heir).filter(has_shifted).unzip()
}
