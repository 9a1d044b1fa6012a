//! *Settling*: changing a draft locally, by steps that only shorten it, until the Steiner conditions hold. It
//! is the classic insertion of Steiner points into sharp angles, with optimisation in between.
//!
//! Each round optimises the full components that changed, merges the ends of edges that collapsed,
//! and splits a Steiner point off wherever two edges meet at under 120°. Two Steiner points that
//! merge and split again have swapped neighbours.

use smallvec::SmallVec;

use super::relax::Relaxer;
use super::{Draft, Geometry};
use crate::network::geometry::Vector;
use crate::network::{ANGLE_TOLERANCE_DEGREES, Component, Junction, hang};
use crate::{Result, Tree};

/// Real inputs settle in about ten rounds; the limit only guards against a cycle of ties.
const MOST_ROUNDS: usize = 1000;
/// At most this many edges of a node are compared at a time. It was set by judgement, to keep hubs from taking
/// long.
const MOST_EDGES_COMPARED: usize = 16;

/// Working memory, reusable between calls.
#[derive(Debug, Clone)]
pub(crate) struct Settler<const D: usize, T = Relaxer<D>> {
    geometry: T,
    component: Component<D>,
    junctions: Vec<Junction>,
    pending: Vec<[usize; 2]>,
    /// For each node, the round in which it was last optimised.
    relaxed_in: Vec<u64>,
    round: u64,
}

impl<const D: usize> Default for Settler<D> {
    fn default() -> Self {
        Self::on(Relaxer::default())
    }
}

impl<const D: usize, T: Geometry<D>> Settler<D, T> {
    pub fn on(geometry: T) -> Self {
        let (component, junctions, pending, relaxed_in) = Default::default();
        Self { geometry, component, junctions, pending, relaxed_in, round: 0 }
    }

    pub fn settle_all(&mut self, draft: &mut Draft<D>) {
        self.settle(draft, (0..draft.points.len()).collect());
    }

    /// Restores the conditions, given that they can be broken only at the `dirty` nodes.
    pub fn settle(&mut self, draft: &mut Draft<D>, mut dirty: Vec<usize>) {
        for _ in 0..MOST_ROUNDS {
            self.round += 1;
            self.relaxed_in.resize(draft.points.len(), 0);
            let (mut terminals, steiner): (Vec<usize>, Vec<usize>) =
                dirty.drain(..).partition(|&node| draft.is_terminal(node));
            let mut collapsed = Vec::new();
            for node in steiner {
                if draft.degree(node) > 0 && self.relaxed_in[node] != self.round {
                    self.relax_around(draft, node);
                    terminals.extend(&self.component.tree_nodes[..self.component.terminal_count()]);
                    let nodes = self.junctions.iter().map(|junction| junction.node);
                    collapsed
                        .extend(nodes.filter(|&node| coincident_neighbour(draft, node).is_some()));
                }
            }
            for node in collapsed {
                self.merge(draft, node, &mut dirty);
            }
            terminals.sort_unstable();
            terminals.dedup();
            for terminal in terminals {
                self.open_angles(draft, terminal, &mut dirty);
            }
            if dirty.is_empty() {
                break;
            }
        }
    }

    fn relax_around(&mut self, draft: &mut Draft<D>, steiner: usize) {
        self.junctions.clear();
        let around = |node: usize| draft.three_neighbours(node);
        let root = edge_to_terminal(draft, steiner);
        let is_junction = |node: usize| !draft.is_terminal(node);
        hang(root, is_junction, around, &mut self.pending, &mut self.junctions);
        self.component.load(&draft.points, draft.first_steiner, &self.junctions);
        self.geometry.optimise(&mut self.component, &mut draft.points);
        for junction in &self.junctions {
            self.relaxed_in[junction.node] = self.round;
        }
    }

    /// Merges a Steiner point with whatever it sits on, and restores degree three.
    fn merge(&self, draft: &mut Draft<D>, mut node: usize, dirty: &mut Vec<usize>) {
        while let (false, Some(twin)) = (draft.is_terminal(node), coincident_neighbour(draft, node))
        {
            let (kept, gone) = (node.min(twin), node.max(twin));
            draft.hand_over(gone, kept);
            draft.remove_steiner(gone);
            node = kept;
        }
        while !draft.is_terminal(node) && draft.degree(node) > 3 {
            let Some((pair, _)) = self.sharpest_pair(draft, node) else { break };
            self.split(draft, node, pair);
        }
        dirty.push(node);
        dirty.extend(draft.neighbours(node));
    }

    fn open_angles(&self, draft: &mut Draft<D>, mut terminal: usize, dirty: &mut Vec<usize>) {
        // Repeated terminals act as one: the lowest-numbered takes all the edges. The newest are looked at
        // first, which keeps a long chain of repeats linear.
        loop {
            let repeats = |&other: &usize| {
                draft.is_terminal(other)
                    && draft.degree(other.max(terminal)) > 1
                    && draft.distance(terminal, other) <= draft.resolution
            };
            let Some(twin) = draft.neighbours(terminal).rfind(repeats) else { break };
            // The two may differ by rounding, which turns the edges that change hands.
            dirty.extend(draft.neighbours(terminal.max(twin)));
            draft.hand_over(terminal.max(twin), terminal.min(twin));
            terminal = terminal.min(twin);
        }
        while let Some((pair, true)) = self.sharpest_pair(draft, terminal) {
            dirty.push(self.split(draft, terminal, pair));
        }
    }

    /// The two neighbours at the smallest angle, and whether that is under 120° beyond doubt.
    fn sharpest_pair(&self, draft: &Draft<D>, node: usize) -> Option<([usize; 2], bool)> {
        let rays: SmallVec<[(usize, Vector<D>, f64); 4]> = (draft.neighbours(node))
            .filter_map(|other| {
                let edge = self.geometry.toward(draft.points[node], draft.points[other]);
                let length = edge.norm();
                (length > draft.resolution)
                    .then(|| (other, edge / length, draft.resolution / length))
            })
            .take(MOST_EDGES_COMPARED)
            .collect();
        let pairs =
            rays.iter().enumerate().flat_map(|(i, a)| rays[i + 1..].iter().map(move |b| (a, b)));
        // This is stricter than the check on the finished tree, yet a point that splits off clears the
        // resolution.
        let allowed = |blur: f64| -0.5 + 0.1 * ANGLE_TOLERANCE_DEGREES.to_radians() + 0.85 * blur;
        pairs
            .map(|(a, b)| ([a.0, b.0], a.1.dot(&b.1) - allowed(a.2 + b.2)))
            .max_by(|x, y| x.1.total_cmp(&y.1))
            .map(|(pair, excess)| (pair, excess > 0.0))
    }

    fn split(&self, draft: &mut Draft<D>, node: usize, [a, b]: [usize; 2]) -> usize {
        let corners = [node, a, b].map(|corner| draft.points[corner]);
        let steiner = draft.add_steiner(self.geometry.junction(corners));
        for end in [a, b] {
            draft.unlink(node, end);
            draft.link(steiner, end);
        }
        draft.link(steiner, node);
        steiner
    }
}

/// The Steiner tree that a draft settles into.
pub(crate) fn settled<const D: usize>(mut draft: Draft<D>) -> Result<Tree<D>> {
    Settler::default().settle_all(&mut draft);
    draft.to_tree()
}

/// Walks from a Steiner point, never turning back, until it meets a terminal.
fn edge_to_terminal<const D: usize>(draft: &Draft<D>, steiner: usize) -> [usize; 2] {
    let (mut from, mut node) = (usize::MAX, steiner);
    while !draft.is_terminal(node) {
        let onward = draft.neighbours(node).filter(|&next| next != from).min();
        (from, node) = (node, onward.unwrap_or(from));
    }
    [from, node]
}

fn coincident_neighbour<const D: usize>(draft: &Draft<D>, node: usize) -> Option<usize> {
    draft.neighbours(node).filter(|&other| draft.distance(node, other) <= draft.resolution).min()
}
