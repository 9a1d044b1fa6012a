//! Melzak's construction (1961) on a shape: first its equilateral points, and then, once the heading of one edge is
//! known, its junctions.

use smallvec::{SmallVec, smallvec};

use super::branch::{CROSS, FORK};
use crate::network::geometry::{SQRT_3, Vec2, cross, turned_60};

/// A token of a shape, with its equilateral point and the token at which its subtree starts.
pub(super) struct Node {
    pub token: u32,
    pub eq_point: Vec2,
    pub first: usize,
}

/// The subtrees that meet at a junction, each with the heading in which its edge arrives.
type Arrivals = SmallVec<[(usize, Vec2); 3]>;

pub(super) struct Construction {
    pub nodes: SmallVec<[Node; 8]>,
}

impl Construction {
    /// `place` gives the position of each site.
    pub fn new(shape: &[u32], place: impl Fn(u32) -> Vec2) -> Self {
        let mut nodes: SmallVec<[Node; 8]> = SmallVec::new();
        for (index, &token) in shape.iter().enumerate() {
            let (eq_point, first) = match token {
                FORK => {
                    let b = &nodes[index - 1];
                    let a = &nodes[b.first - 1];
                    (a.eq_point + turned_60(b.eq_point - a.eq_point, 1.0), a.first)
                }
                CROSS => {
                    let [a, _, c] = children_of_crossing(&nodes, index);
                    (nodes[c].eq_point, nodes[a].first)
                }
                site => (place(site), index),
            };
            nodes.push(Node { token, eq_point, first });
        }
        Self { nodes }
    }

    /// Where the node `top` lies if its open edge has this heading, and what meets there. Nothing does at a site.
    pub fn junction(&self, top: usize, heading: Vec2) -> (Vec2, Arrivals) {
        let (nodes, eq_point) = (&self.nodes, |node: usize| self.nodes[node].eq_point);
        match nodes[top].token {
            FORK => {
                let (a, b) = (nodes[top - 1].first - 1, top - 1);
                let [from_a, from_b] = [1.0, -1.0].map(|side| turned_60(heading, side));
                let back = cross(eq_point(b) - eq_point(a), from_b) * 2.0 / SQRT_3;
                (eq_point(a) - from_a * back, smallvec![(a, from_a), (b, from_b)])
            }
            CROSS => {
                let [a, b, c] = children_of_crossing(nodes, top);
                let along = (eq_point(b) - eq_point(a)).normalize();
                let reach = cross(along, eq_point(a) - eq_point(c)) / cross(along, heading);
                (eq_point(c) + heading * reach, smallvec![(a, along), (b, -along), (c, heading)])
            }
            _ => (eq_point(top), Arrivals::new()),
        }
    }

    /// The top of each whole subtree, the last first.
    pub fn tops(&self) -> impl Iterator<Item = usize> {
        let last = self.nodes.len().checked_sub(1);
        std::iter::successors(last, |&top| self.nodes[top].first.checked_sub(1))
    }
}

fn children_of_crossing(nodes: &[Node], crossing: usize) -> [usize; 3] {
    let b = nodes[crossing - 1].first - 1;
    [nodes[b].first - 1, b, crossing - 1]
}
