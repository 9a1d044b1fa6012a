//! The Voronoi regions of the terminals on the mesh, and from them the terminals' spanning tree (Mehlhorn,
//! 1988).

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::mesh::Mesh;
use super::sketch::Sketch;
use crate::ground::Map;
use crate::network::DisjointSets;
use crate::solve::concatenation::Edge;
use crate::sorting::Sort;

#[derive(Debug, Clone, Copy)]
pub(super) struct Nearest {
    pub terminal: u32,
    pub cost: f64,
    /// The next node on the way there.
    toward: u32,
}

pub(super) struct Voronoi {
    /// Each node's nearest terminal. The cost is infinite where no terminal can reach.
    pub nearest: Vec<Nearest>,
    /// The spanning tree, cheapest edge first. It is a forest if some terminals are cut off.
    pub tree: Vec<Edge>,
    /// For each edge of the tree, the mesh edge at which it passes from one Voronoi region to the other.
    borders: Vec<[u32; 2]>,
}

impl Voronoi {
    pub fn new(mesh: &Mesh, terminal_count: usize) -> Self {
        let start = |node: u32| {
            let (terminal, cost) = mesh.terminal_at(node).unwrap_or((node, f64::INFINITY));
            Nearest { terminal, cost, toward: node }
        };
        let mut nearest: Vec<Nearest> = (0..mesh.nodes.len() as u32).map(start).collect();
        let sources = nearest.iter().filter(|it| it.cost.is_finite());
        // The bits of numbers that are not negative sort as the numbers do.
        let mut queue: BinaryHeap<_> =
            sources.map(|it| Reverse((it.cost.to_bits(), it.toward))).collect();
        while let Some(Reverse((bits, node))) = queue.pop() {
            let here = nearest[node as usize];
            let is_current = here.cost.to_bits() == bits;
            for &(next, step) in mesh.edges[node as usize].iter().filter(|_| is_current) {
                // A tap keeps its own region, however dear it is.
                if here.cost + step < nearest[next as usize].cost
                    && mesh.terminal_at(next).is_none()
                {
                    nearest[next as usize] =
                        Nearest { cost: here.cost + step, toward: node, ..here };
                    queue.push(Reverse(((here.cost + step).to_bits(), next)));
                }
            }
        }
        let mut crossings: Vec<(Edge, [u32; 2])> = Vec::new();
        for (node, edges) in (0..).zip(&mesh.edges) {
            for &(next, step) in edges {
                let [a, b] = [node, next].map(|end| nearest[end as usize]);
                if a.terminal < b.terminal && (a.cost + b.cost).is_finite() {
                    let length = a.cost + step + b.cost;
                    crossings.push((Edge { ends: [a.terminal, b.terminal], length }, [node, next]));
                }
            }
        }
        crossings.sort_by_number(|it| it.0.length);
        let mut joined = DisjointSets::new(terminal_count);
        crossings.retain(|(edge, _)| joined.join(edge.ends[0] as usize, edge.ends[1] as usize));
        let (tree, borders) = crossings.into_iter().unzip();
        Self { nearest, tree, borders }
    }

    /// The route of one edge of the tree.
    pub fn link(&self, edge: usize, mesh: &Mesh, map: &Map) -> Sketch {
        let way_home = |start: u32| {
            std::iter::successors(Some(start), |&node| {
                Some(self.nearest[node as usize].toward).filter(|&next| next != node)
            })
        };
        let [a, b] = self.borders[edge];
        let mut path: Vec<u32> = way_home(a).collect();
        path.reverse();
        let mut sketch = Sketch::default();
        let start = sketch.extend_from(None, mesh.nodes[path[0] as usize]);
        let onward = path[1..].iter().copied().chain(way_home(b));
        onward.fold(start, |last, node| mesh.extend(&mut sketch, last, node, map));
        sketch
    }
}
