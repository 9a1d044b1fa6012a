//! An existing tree, or a part of it, as a hypergraph.

use std::collections::HashMap;

use super::join::{Edge, Hyperedge, Vertices};
use crate::draft::Draft;
use crate::network::geometry::careful_sum;
use crate::network::{DisjointSets, Tree};

/// Adds existing components to the candidates and returns their numbers. One that was generated again
/// takes its twin's place.
pub(super) fn adopt<'a>(
    hyperedges: &mut Vec<Hyperedge>,
    old: impl Iterator<Item = &'a Hyperedge>,
) -> Vec<usize> {
    let numbers = by_vertices(hyperedges);
    let mut number = |old: &Hyperedge| match numbers.get(&old.vertices) {
        Some(&twin) if old.length <= hyperedges[twin].length * (1.0 + 1e-12) => {
            hyperedges[twin].length = old.length;
            twin
        }
        _ => {
            hyperedges.push(old.clone());
            hyperedges.len() - 1
        }
    };
    old.map(&mut number).collect()
}

fn by_vertices(hyperedges: &[Hyperedge]) -> HashMap<Vertices, usize> {
    let sorted = |hyperedge: &Hyperedge| {
        let mut vertices = hyperedge.vertices.clone();
        vertices.sort_unstable();
        vertices
    };
    hyperedges.iter().map(sorted).zip(0..).collect()
}

/// Marks the candidates that are full components of `tree`.
pub(super) fn chosen_in<const D: usize>(tree: &Tree<D>, hyperedges: &[Hyperedge]) -> Vec<bool> {
    let (terminals, steiner): (Vec<usize>, Vec<usize>) =
        (0..tree.nodes().len()).partition(|&node| node < tree.terminals().len());
    let (numbers, mut chosen) = (by_vertices(hyperedges), vec![false; hyperedges.len()]);
    for component in full_components(
        &Draft::from_tree(tree),
        &steiner,
        &terminals.iter().map(|&t| (t, t as u32)).collect(),
    ) {
        numbers
            .get(&component.hyperedge.vertices)
            .into_iter()
            .for_each(|&number| chosen[number] = true);
    }
    chosen
}

/// A connected part of a draft, as a hypergraph.
pub(super) struct Part {
    /// The node of each vertex: the terminals, then the nodes that must stay.
    pub vertices: Vec<usize>,
    pub components: Vec<OldComponent>,
    pub edges: Vec<Edge>,
}

#[derive(Clone)]
pub(super) struct OldComponent {
    pub hyperedge: Hyperedge,
    pub steiner: Vec<usize>,
}

impl Part {
    /// The full components among the terminals stay or go whole, and any other edge may be cut.
    pub fn new<const D: usize>(draft: &Draft<D>, terminals: &[usize], others: &[usize]) -> Self {
        let numbers = terminals.iter().copied().zip(0..).collect();
        Self::with(full_components(draft, others, &numbers), draft, terminals, others)
    }

    /// Every edge may be cut.
    pub fn of_edges<const D: usize>(
        draft: &Draft<D>,
        terminals: &[usize],
        others: &[usize],
    ) -> Self {
        Self::with(Vec::new(), draft, terminals, others)
    }

    fn with<const D: usize>(
        components: Vec<OldComponent>,
        draft: &Draft<D>,
        terminals: &[usize],
        others: &[usize],
    ) -> Self {
        let mut replaceable: Vec<usize> =
            components.iter().flat_map(|component| component.steiner.clone()).collect();
        replaceable.sort_unstable();
        let staying = others.iter().filter(|node| replaceable.binary_search(node).is_err());
        let vertices: Vec<usize> = terminals.iter().chain(staying).copied().collect();
        let numbers: HashMap<usize, u32> = vertices.iter().copied().zip(0..).collect();
        let mut edges = Vec::new();
        for (a, &node) in (0..).zip(&vertices) {
            for other in draft.neighbours(node).filter(|&other| other > node) {
                edges.extend(
                    numbers
                        .get(&other)
                        .map(|&b| Edge { ends: [a, b], length: draft.distance(node, other) }),
                );
            }
        }
        Self { vertices, components, edges }
    }

    pub fn length(&self) -> f64 {
        careful_sum(
            self.edges
                .iter()
                .map(|edge| edge.length)
                .chain(self.components.iter().map(|c| c.hyperedge.length)),
        )
    }
}

/// The full components made of `nodes` whose terminals all have a vertex number.
fn full_components<const D: usize>(
    draft: &Draft<D>,
    nodes: &[usize],
    vertices: &HashMap<usize, u32>,
) -> Vec<OldComponent> {
    let steiner: Vec<usize> =
        nodes.iter().copied().filter(|&node| !draft.is_terminal(node)).collect();
    let slots: HashMap<usize, usize> = steiner.iter().copied().zip(0..).collect();
    let mut same = DisjointSets::new(steiner.len());
    for (slot, &node) in steiner.iter().enumerate() {
        draft
            .neighbours(node)
            .filter(|&other| other > node)
            .filter_map(|other| slots.get(&other))
            .for_each(|&other| _ = same.join(slot, other));
    }
    let empty = OldComponent {
        hyperedge: Hyperedge { vertices: Vertices::new(), length: 0.0 },
        steiner: Vec::new(),
    };
    let mut components = vec![empty; steiner.len()];
    for (slot, &node) in steiner.iter().enumerate() {
        let component = &mut components[same.find(slot)];
        component.steiner.push(node);
        for other in draft.neighbours(node).filter(|&other| other < node) {
            component.hyperedge.length += draft.distance(node, other);
            component.hyperedge.vertices.extend(vertices.get(&other).copied());
        }
    }
    components.retain(|component| {
        !component.steiner.is_empty()
            && component.hyperedge.vertices.len() == component.steiner.len() + 2
    });
    components.iter_mut().for_each(|component| component.hyperedge.vertices.sort_unstable());
    components
}
