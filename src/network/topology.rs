//! Which node joins which, and the order in which Steiner points can be eliminated.

use std::ops::Range;

use super::DisjointSets;
use crate::{Error, Result};

/// A Steiner point in a full component that hangs from one of its terminals.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct Junction {
    pub node: usize,
    pub children: [usize; 2],
    pub parent: usize,
}

impl Junction {
    /// The two children, then the parent.
    pub fn neighbours(&self) -> [usize; 3] {
        [self.children[0], self.children[1], self.parent]
    }
}

/// A checked tree without positions. With taps it is several pieces, which an existing network makes one tree.
#[derive(Debug, PartialEq)]
pub(crate) struct Topology {
    pub terminal_count: usize,
    pub edges: Vec<[usize; 2]>,
    /// The nodes that lie on the existing network, in ascending order. One that is no terminal may have any degree.
    pub taps: Vec<usize>,
    /// The Steiner points but for taps, component by component. Within one, every child comes before its parent.
    pub junctions: Vec<Junction>,
    component_starts: Vec<usize>,
}

impl Topology {
    pub fn new(
        terminal_count: usize,
        steiner_count: usize,
        edges: Vec<[usize; 2]>,
        taps: Vec<usize>,
    ) -> Result<Self> {
        let count = terminal_count + steiner_count;
        let are_nodes = taps.is_sorted_by(|a, b| a < b) && taps.last() < Some(&count);
        Error::require(are_nodes, "the taps", "nodes of the tree, in ascending order")?;
        let is_junction =
            |node: usize| node >= terminal_count && taps.binary_search(&node).is_err();
        check_is_tree(count, &edges, &taps)?;
        let neighbours = steiner_neighbours(terminal_count..count, &edges, is_junction)?;
        let mut junctions = Vec::with_capacity(steiner_count);
        let mut component_starts = vec![0];
        let mut placed = vec![false; steiner_count];
        let mut pending = Vec::new();
        for (first, around) in neighbours.iter().enumerate() {
            let Some(&root) = around.iter().find(|&&node| !is_junction(node)) else { continue };
            if placed[first] || !is_junction(terminal_count + first) {
                continue;
            }
            let start = junctions.len();
            let around = |node: usize| neighbours[node - terminal_count];
            let top = [terminal_count + first, root];
            hang(top, is_junction, around, &mut pending, &mut junctions);
            for junction in &junctions[start..] {
                placed[junction.node - terminal_count] = true;
            }
            component_starts.push(junctions.len());
        }
        Ok(Self { terminal_count, edges, taps, junctions, component_starts })
    }

    pub fn is_tap(&self, node: usize) -> bool {
        self.taps.binary_search(&node).is_ok()
    }

    /// Whether a node is a tap and no terminal.
    pub fn is_steiner_tap(&self, node: usize) -> bool {
        node >= self.terminal_count && self.is_tap(node)
    }

    /// The terminals that lie on the existing network.
    pub fn tied_terminals(&self) -> &[usize] {
        &self.taps[..self.taps.partition_point(|&tap| tap < self.terminal_count)]
    }

    /// The full components that have a Steiner point.
    pub fn components(&self) -> impl ExactSizeIterator<Item = &[Junction]> {
        self.component_starts.windows(2).map(|range| &self.junctions[range[0]..range[1]])
    }
}

/// Roots a full component at the edge `top`, from a Steiner point to a terminal, and appends its junctions in
/// elimination order. `pending` is working memory.
pub(crate) fn hang(
    top: [usize; 2],
    is_junction: impl Fn(usize) -> bool,
    neighbours: impl Fn(usize) -> [usize; 3],
    pending: &mut Vec<[usize; 2]>,
    junctions: &mut Vec<Junction>,
) {
    let start = junctions.len();
    pending.push(top);
    while let Some([node, parent]) = pending.pop() {
        let children = match neighbours(node) {
            [a, b, c] if a == parent => [b, c],
            [a, b, c] if b == parent => [a, c],
            [a, b, _] => [a, b],
        };
        junctions.push(Junction { node, children, parent });
        let inner = children.into_iter().filter(|&child| is_junction(child));
        pending.extend(inner.map(|child| [child, node]));
    }
    junctions[start..].reverse();
}

fn check_is_tree(nodes: usize, edges: &[[usize; 2]], taps: &[usize]) -> Result<()> {
    let mut joined = DisjointSets::new(nodes);
    taps.iter().for_each(|&tap| _ = joined.join(taps[0], tap));
    for (edge, &ends) in edges.iter().enumerate() {
        if let Some(&node) = ends.iter().find(|&&node| node >= nodes) {
            return Err(Error::IndexOutOfRange { edge, node, nodes });
        }
        if !joined.join(ends[0], ends[1]) {
            return Err(Error::Cycle { edge, ends });
        }
    }
    match (0..nodes).find(|&node| joined.find(node) != 0) {
        Some(node) => Err(Error::Disconnected { node }),
        None => Ok(()),
    }
}

fn steiner_neighbours(
    steiner: Range<usize>,
    edges: &[[usize; 2]],
    is_junction: impl Fn(usize) -> bool,
) -> Result<Vec<[usize; 3]>> {
    let (terminal_count, steiner_count) = (steiner.start, steiner.len());
    let mut neighbours = vec![[0; 3]; steiner_count];
    let mut degrees = vec![0; steiner_count];
    for (node, other) in edges.iter().flat_map(|&[a, b]| [(a, b), (b, a)]) {
        if let Some(steiner) = node.checked_sub(terminal_count) {
            neighbours[steiner][degrees[steiner] % 3] = other;
            degrees[steiner] += 1;
        }
    }
    match steiner.zip(degrees).find(|&(node, degree)| degree != 3 && is_junction(node)) {
        Some((node, degree)) => Err(Error::SteinerDegree { node, degree }),
        None => Ok(neighbours),
    }
}
