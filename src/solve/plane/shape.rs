//! A component's topology apart from its terminals' positions.

use smallvec::SmallVec;

use super::branch::{FORK, Shape};
use super::sites::Vec2;
use crate::draft::Draft;
use crate::network::geometry::{Point, SQRT_3, between, cross, turned_60};
use crate::network::{Junction, Tree};
use crate::solve::join::Vertices;

/// A subtree's equilateral point, and the token at which the subtree starts.
type StandIn = (Vec2, usize);

/// The length that Melzak's construction gives it at these positions. Once an edge has passed through zero
/// that is more than the topology needs, but it is still the length of a tree, and changes smoothly.
pub(super) fn length<const D: usize>(shape: &[u32], terminals: &[Point<D>]) -> f64 {
    let origin = terminals[shape[0] as usize];
    if let [_, other] = *shape {
        return between(origin, terminals[other as usize]).norm();
    }
    let mut nodes: SmallVec<[StandIn; 16]> = SmallVec::new();
    for (index, &token) in shape.iter().enumerate() {
        nodes.push(if token == FORK {
            let (b, start) = nodes[index - 1];
            let (a, start) = nodes[start - 1];
            (a + turned_60(b - a, 1.0), start)
        } else {
            let offset = between(origin, terminals[token as usize]);
            (Vec2::new(offset[0], offset[1]), index)
        });
    }
    let last = shape.len() - 1;
    let first = nodes[last].1 - 1;
    let span = nodes[last].0 - nodes[first].0;
    let (length, heading) = (span.norm(), span.try_normalize(0.0).unwrap_or(Vec2::x()));
    let [a, b] =
        [(first, heading), (last, -heading)].map(|(top, heading)| unfold(&nodes, top, heading));
    length + 2.0 * (a.1 + b.1 + (a.0 + b.0 - length).max(0.0))
}

/// How far the top is from its equilateral point, and the length of the edges under it that point backward.
fn unfold(nodes: &[StandIn], top: usize, heading: Vec2) -> (f64, f64) {
    if nodes[top].1 == top {
        return (0.0, 0.0);
    }
    let (a, b) = (nodes[top - 1].1 - 1, top - 1);
    let (base, [from_a, from_b]) =
        (nodes[b].0 - nodes[a].0, [1.0, -1.0].map(|side| turned_60(heading, side)));
    let arm = |child: usize, own: Vec2, other: Vec2| {
        let (reach, (chord, backward)) =
            (-2.0 / SQRT_3 * cross(base, other), unfold(nodes, child, own));
        (reach, backward + (chord - reach).max(0.0))
    };
    let (a, b) = (arm(a, from_a, from_b), arm(b, from_b, from_a));
    (a.0 + b.0, a.1 + b.1)
}

/// Its terminals, sorted.
pub(super) fn vertices(shape: &[u32]) -> Vertices {
    let mut vertices: Vertices = shape.iter().copied().filter(|&token| token != FORK).collect();
    vertices.sort_unstable();
    vertices
}

/// The shapes of a tree's full components that have a Steiner point.
pub(super) fn all_in<const D: usize>(tree: &Tree<D>) -> impl Iterator<Item = Shape> {
    let (nodes, first_steiner) = (tree.nodes(), tree.terminals().len());
    let links = Draft::from_tree(tree);
    tree.topology().components().map(move |junctions| {
        let Junction { node: top, parent: root, .. } = junctions[junctions.len() - 1];
        // It is written backward, each Steiner point before its children.
        let (mut shape, mut pending) = (Shape::from_slice(&[root as u32]), vec![(top, root)]);
        while let Some((node, from)) = pending.pop() {
            if node < first_steiner {
                shape.push(node as u32);
                continue;
            }
            shape.push(FORK);
            let mut children: SmallVec<[usize; 2]> =
                links.neighbours(node).filter(|&next| next != from).collect();
            if cross(
                between(nodes[node], nodes[children[0]]),
                between(nodes[node], nodes[children[1]]),
            ) > 0.0
            {
                children.reverse();
            }
            pending.extend(children.into_iter().map(|child| (child, node)));
        }
        shape.reverse();
        shape
    })
}
