//! Solving part of an existing tree again, with the heuristic's own parts and a warm start.

use std::collections::HashMap;

use super::control::Budget;
use super::join::{self, Edge, Hyperedge, Hypergraph, Vertices, spanning_tree};
use super::plane::{Candidates, Extent, add_shape};
use crate::Point;
use crate::draft::{Draft, Settler, minimum_spanning_tree};
use crate::network::geometry::{careful_sum, distance};
use crate::network::{DisjointSets, Tree};

/// A change must gain this fraction of the part's length, so that ties leave the tree as it is.
const WORTHWHILE: f64 = 1e-13;
/// In a small tree one wrong choice is a large share of the length, and the exact join is cheap. Its
/// rounds are limited for the sake of lattices.
const MOST_JOINED_EXACTLY: usize = 200;
const EXACT_ROUNDS: usize = 12;

/// [`rework`] on all terminals, settled.
pub(crate) fn rework_whole<const D: usize>(draft: &mut Draft<D>) {
    let (terminals, steiner): (Vec<usize>, Vec<usize>) =
        ((0..draft.terminal_count).collect(), draft.steiner_nodes().collect());
    let dirty = rework(draft, &terminals, &steiner);
    Settler::default().settle(draft, dirty);
}

/// Chooses anew how to join `terminals`. `others` are the further nodes of a connected part of the
/// tree that holds them all. Full components among the terminals may be replaced, and any other edge
/// of the part may be cut. Returns the nodes that now need settling.
pub(crate) fn rework<const D: usize>(
    draft: &mut Draft<D>,
    terminals: &[usize],
    others: &[usize],
) -> Vec<usize> {
    let part = Part::new(draft, terminals, others);
    let points: Vec<Point<D>> = terminals.iter().map(|&node| draft.points[node]).collect();
    let Candidates { graph: Hypergraph { tree, mut hyperedges }, shapes, .. } = candidates(&points);
    let old_numbers =
        adopt(&mut hyperedges, part.components.iter().map(|component| &component.hyperedge));
    let graph = Hypergraph {
        tree: spanning_tree(part.vertices.len(), [part.edges.clone(), tree].concat()),
        hyperedges,
    };

    let improved_from = |start: &[usize]| {
        let mut chosen = vec![false; graph.hyperedges.len()];
        start.iter().for_each(|&number| chosen[number] = true);
        join::improve(&graph, &mut chosen, &Budget::default());
        (graph.length(&mut chosen), chosen)
    };
    // The cold start keeps a tree that has been adapted many times from drifting.
    let (warm, cold) = rayon::join(|| improved_from(&old_numbers), || improved_from(&[]));
    let mut chosen = if cold.0 < warm.0 * (1.0 - WORTHWHILE) { cold.1 } else { warm.1 };
    if draft.terminal_count <= MOST_JOINED_EXACTLY {
        join::prove(&graph, &mut chosen, EXACT_ROUNDS, &Budget::default());
    }
    if graph.length(&mut chosen) >= part.length() * (1.0 - WORTHWHILE) {
        return Vec::new();
    }

    let mut dirty = Vec::new();
    let ends = |edge: &Edge| {
        let [a, b] = edge.ends.map(|end| part.vertices[end as usize]);
        [a.min(b), a.max(b)]
    };
    let mut wanted: Vec<[usize; 2]> = graph.complete(&mut chosen).iter().map(ends).collect();
    wanted.sort_unstable();
    for [a, b] in part.edges.iter().map(ends).filter(|edge| wanted.binary_search(edge).is_err()) {
        draft.unlink(a, b);
        dirty.extend([a, b]);
    }
    for (component, &number) in part.components.iter().zip(&old_numbers) {
        if !std::mem::take(&mut chosen[number]) {
            component.steiner.iter().for_each(|&node| draft.remove_steiner(node));
        }
    }
    for [a, b] in wanted {
        if !draft.neighbours(a).any(|other| other == b) {
            draft.link(a, b);
            dirty.extend([a, b]);
        }
    }
    for (shape, _) in shapes.iter().zip(chosen).filter(|&(_, is_new)| is_new) {
        dirty.push(add_shape(draft, shape, |vertex| terminals[vertex as usize]));
    }
    dissolve_loose_ends(draft, &mut dirty);
    dirty
}

/// In space there are no components to offer, only the edges of the spanning tree.
fn candidates<const D: usize>(points: &[Point<D>]) -> Candidates {
    if D == 2 {
        return Candidates::generate(points, Extent::Small, &Budget::default());
    }
    let edge = |[a, b]: [usize; 2]| Edge {
        ends: [a as u32, b as u32],
        length: distance(points[a], points[b]),
    };
    let tree = minimum_spanning_tree(points).into_iter().map(edge).collect();
    Candidates {
        graph: Hypergraph { tree, hyperedges: Vec::new() },
        shapes: Vec::new(),
        complete: false,
    }
}

/// Adds existing components to the candidates and returns their numbers. One that was generated again
/// takes its twin's place.
fn adopt<'a>(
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
struct Part {
    /// The node of each vertex: the terminals, then the nodes that must stay.
    vertices: Vec<usize>,
    components: Vec<OldComponent>,
    edges: Vec<Edge>,
}

#[derive(Clone)]
struct OldComponent {
    hyperedge: Hyperedge,
    steiner: Vec<usize>,
}

impl Part {
    fn new<const D: usize>(draft: &Draft<D>, terminals: &[usize], others: &[usize]) -> Self {
        let mut numbers: HashMap<usize, u32> = terminals.iter().copied().zip(0..).collect();
        let components = if D == 2 { full_components(draft, others, &numbers) } else { Vec::new() };
        let mut replaceable: Vec<usize> =
            components.iter().flat_map(|component| component.steiner.clone()).collect();
        replaceable.sort_unstable();
        let staying = others.iter().filter(|node| replaceable.binary_search(node).is_err());
        let vertices: Vec<usize> = terminals.iter().chain(staying).copied().collect();
        numbers.extend(vertices.iter().copied().zip(0..).skip(terminals.len()));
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

    fn length(&self) -> f64 {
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

/// Removes the Steiner points that a cut has left with fewer than three edges.
fn dissolve_loose_ends<const D: usize>(draft: &mut Draft<D>, dirty: &mut Vec<usize>) {
    let mut next = 0;
    while let Some(&node) = dirty.get(next) {
        if !draft.is_terminal(node) && (1..3).contains(&draft.degree(node)) {
            let ends: Vec<usize> = draft.neighbours(node).collect();
            draft.remove_steiner(node);
            if let [a, b] = ends[..] {
                draft.link(a, b);
            }
            dirty.extend(ends);
        }
        next += 1;
    }
}
