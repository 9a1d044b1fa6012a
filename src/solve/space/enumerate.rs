//! The shortest tree over all topologies by branch and bound (Smith, 1992), in any dimension.
//!
//! Every full topology arises in exactly one way by inserting the terminals one at a time into an
//! edge, and an insertion never shortens the optimum. Other topologies are full ones with collapsed
//! edges. A branch is cut only on a dual bound, never on a length that may not have converged.

use crate::Point;
use crate::draft::{Draft, Relaxer};
use crate::network::geometry::{between, distance, shifted};
use crate::network::{Component, Junction};
use crate::solve::control::Budget;
use crate::solve::solution::PROOF_TOLERANCE;

/// An unfinished topology needs a length only good enough to rank it among its siblings.
const RANKING_GAP: f64 = 0.01;

/// A full topology on the first few terminals of the insertion order.
#[derive(Clone)]
struct Partial<const D: usize> {
    nodes: Vec<Point<D>>,
    junctions: Vec<Junction>,
    length: f64,
    lower_bound: f64,
}

/// The best tree found, if any beat `to_beat`, and a lower bound on every tree.
pub(super) fn search<const D: usize>(
    terminals: &[Point<D>],
    to_beat: f64,
    budget: &Budget,
) -> (Option<Draft<D>>, f64) {
    let order = farthest_first(terminals);
    let local: Vec<Point<D>> =
        terminals.iter().map(|&point| between(terminals[0], point).into()).collect();
    let (mut relaxer, mut component) = (Relaxer::default(), Component::default());
    let (mut best, mut shortest, mut lowest_cut) = (None, to_beat, to_beat);
    let mut open = vec![Partial::star(local, [order[0], order[1], order[2]])];
    while !budget.is_spent() {
        let Some(partial) = open.pop() else { break };
        let cutoff = shortest * (1.0 - PROOF_TOLERANCE / 2.0);
        let next = order.get(partial.junctions.len() + 2);
        let Some(&terminal) = next.filter(|_| partial.lower_bound < cutoff) else {
            lowest_cut = lowest_cut.min(partial.lower_bound);
            if next.is_none() && partial.length < cutoff {
                (shortest, best) = (partial.length, Some(partial));
            }
            continue;
        };
        let is_last = partial.junctions.len() + 3 == order.len();
        let first_child = open.len();
        for mut child in partial.insertions(terminal) {
            component.load(&child.nodes, terminals.len(), &child.junctions);
            let bound = relaxer.iterate(&mut component, |lower, length| {
                lower >= cutoff
                    || (!is_last && length < cutoff && length - lower < RANKING_GAP * length)
            });
            component.store(&mut child.nodes);
            (child.length, child.lower_bound) =
                (component.length(), bound.max(partial.lower_bound));
            open.push(child);
        }
        open[first_child..].sort_by(|a, b| b.length.total_cmp(&a.length));
    }
    let lower_bound = open.iter().map(|partial| partial.lower_bound).fold(lowest_cut, f64::min);
    (best.map(|partial| partial.to_draft(terminals)), lower_bound)
}

/// Far-flung terminals first, so that short partial trees already have most of the length.
fn farthest_first<const D: usize>(terminals: &[Point<D>]) -> Vec<usize> {
    let mut rest: Vec<usize> = (0..terminals.len()).collect();
    let mut order: Vec<usize> = Vec::new();
    loop {
        let remoteness = |&node: &usize| -> f64 {
            let to = |&other: &usize| distance(terminals[node], terminals[other]);
            order.iter().map(to).reduce(f64::min).unwrap_or_else(|| rest.iter().map(to).sum())
        };
        let farthest = rest.iter().map(remoteness).enumerate().max_by(|a, b| a.1.total_cmp(&b.1));
        let Some((position, _)) = farthest else { return order };
        order.push(rest.remove(position));
    }
}

impl<const D: usize> Partial<D> {
    fn star(mut nodes: Vec<Point<D>>, [parent, a, b]: [usize; 3]) -> Self {
        let corners = [parent, a, b].map(|node| nodes[node]);
        let centre = crate::truth::fermat_point(corners);
        let length = corners.iter().map(|&corner| distance(corner, centre)).sum();
        let junctions = vec![Junction { node: nodes.len(), children: [a, b], parent }];
        nodes.push(centre);
        Self { nodes, junctions, length, lower_bound: length }
    }

    /// One child for each edge that `terminal` can be attached to.
    fn insertions(&self, terminal: usize) -> impl Iterator<Item = Self> {
        let top = self.junctions[self.junctions.len() - 1];
        let below = self.junctions.iter().flat_map(|j| j.children.map(|child| [child, j.node]));
        below.chain([[top.node, top.parent]]).map(move |edge| self.inserted(terminal, edge))
    }

    fn inserted(&self, terminal: usize, [child, parent]: [usize; 2]) -> Self {
        let mut next = self.clone();
        let node = next.nodes.len();
        next.nodes
            .push(crate::truth::fermat_point([child, parent, terminal].map(|n| self.nodes[n])));
        // The new junction goes right after its subtree, which keeps the elimination order.
        let position =
            |node: usize| self.junctions.iter().position(|junction| junction.node == node);
        let (below, above) = (position(child), position(parent));
        if let Some(below) = below {
            next.junctions[below].parent = node;
        }
        if let Some(above) = above {
            let [first, second] = self.junctions[above].children;
            next.junctions[above].children = match (first == child, below) {
                (true, Some(_)) => [node, second],
                (true, None) => [second, node],
                (false, _) => [first, node],
            };
        }
        let slot = below.map(|below| below + 1).or(above).unwrap_or_default();
        next.junctions.insert(slot, Junction { node, children: [child, terminal], parent });
        next
    }

    fn to_draft(&self, terminals: &[Point<D>]) -> Draft<D> {
        let mut draft = Draft::new(terminals);
        for &point in &self.nodes[terminals.len()..] {
            draft.add_steiner(shifted(terminals[0], point.into()));
        }
        for junction in &self.junctions {
            draft.link(junction.node, junction.parent);
            for child in junction.children.into_iter().filter(|&child| child < terminals.len()) {
                draft.link(junction.node, child);
            }
        }
        draft
    }
}
