//! FST concatenation: choosing the full components that make the shortest tree. This is the minimum spanning
//! tree in a hypergraph (Warme, 1998), and knows no geometry. Start at [`concatenate`].
//!
//! Whatever components are chosen, edges of the ordinary minimum spanning tree complete them best. A component
//! on k terminals replaces k − 1 of those edges, its *bottleneck edges*, and its *gain* is their length less
//! its own. The task is to choose for the greatest total gain.

mod blocks;
mod bottleneck;
mod branch_and_cut;
mod constrained;
mod depth_first;
mod dominated;
mod flow;
#[cfg(feature = "report")]
pub(crate) mod frugal;
mod greedy;
mod local_search;
mod regions;
mod relaxation;
mod separate;
mod strategy;
mod subproblem;
mod subsets;
#[cfg(test)]
mod tests;
mod warm_start;
mod windows;

use smallvec::SmallVec;

pub(crate) use bottleneck::Dendrogram;
pub(crate) use constrained::{Choices, Constrained, Next};
pub(crate) use dominated::undominated;
pub(crate) use strategy::{Effort, concatenate};
pub(crate) use subsets::{Catalogue, Subset};
pub(crate) use warm_start::WarmStart;

use crate::network::DisjointSets;
use crate::network::geometry::compensated_sum;
use crate::sorting::Sort;

/// Lengths closer than this fraction differ only by rounding, and are a tie.
const ROUNDING: f64 = 1e-13;

pub(crate) type Vertices = SmallVec<[u32; 6]>;

#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Edge {
    pub ends: [u32; 2],
    pub length: f64,
}

/// A full component, reduced to what concatenation needs.
#[derive(Debug, Clone, Default, PartialEq)]
pub(crate) struct Hyperedge {
    pub vertices: Vertices,
    pub length: f64,
}

#[derive(Debug, Clone, Default)]
pub(crate) struct Hypergraph {
    /// A minimum spanning tree, shortest edge first.
    pub tree: Vec<Edge>,
    pub hyperedges: Vec<Hyperedge>,
}

/// Kruskal's algorithm. The sort is stable, so ties go to the earlier edge.
pub(crate) fn spanning_tree(vertex_count: usize, mut edges: Vec<Edge>) -> Vec<Edge> {
    edges.sort_by_number(|it| it.length);
    let mut joined = DisjointSets::new(vertex_count);
    edges.retain(|edge| joined.join(edge.ends[0] as usize, edge.ends[1] as usize));
    edges
}

/// A tree without its last vertex, in which the other vertices have the same bottlenecks. Edges come shortest first.
pub(crate) fn without_last_vertex(tree: &[Edge]) -> Vec<Edge> {
    let (last, mut nearest) = (tree.len() as u32, None);
    let bypass = |&Edge { ends: [a, b], length }: &Edge| match a.max(b) == last {
        true => nearest.replace(a.min(b)).map(|earlier| Edge { ends: [earlier, a.min(b)], length }),
        false => Some(Edge { ends: [a, b], length }),
    };
    tree.iter().filter_map(bypass).collect()
}

impl Hyperedge {
    /// Orders hyperedges by their vertices, and then the shortest first.
    pub fn order(&self, other: &Self) -> std::cmp::Ordering {
        self.vertices.cmp(&other.vertices).then(self.length.total_cmp(&other.length))
    }
}

impl Hypergraph {
    pub fn vertex_count(&self) -> usize {
        self.tree.len() + 1
    }

    /// Completes `chosen` to a spanning tree: unchooses any hyperedge that closes a cycle, and
    /// returns the edges that are still needed.
    pub fn complete(&self, chosen: &mut [bool]) -> Vec<Edge> {
        let mut joined = DisjointSets::new(self.vertex_count());
        for (hyperedge, chosen) in self.hyperedges.iter().zip(chosen).filter(|(_, chosen)| **chosen)
        {
            let mut sets: SmallVec<[usize; 6]> =
                hyperedge.vertices.iter().map(|&v| joined.find(v as usize)).collect();
            sets.sort_unstable();
            *chosen = sets.windows(2).all(|pair| pair[0] != pair[1]);
            if *chosen {
                sets.iter().for_each(|&set| _ = joined.join(sets[0], set));
            }
        }
        let is_needed = |edge: &Edge| joined.join(edge.ends[0] as usize, edge.ends[1] as usize);
        self.tree.iter().copied().filter(is_needed).collect()
    }

    /// The length of the tree that [`Hypergraph::complete`] makes.
    pub fn length(&self, chosen: &mut [bool]) -> f64 {
        let edges = self.complete(chosen);
        let components = self.hyperedges.iter().zip(chosen).filter(|(_, chosen)| **chosen);
        compensated_sum(
            edges.iter().map(|edge| edge.length).chain(components.map(|(h, _)| h.length)),
        )
    }

    /// Puts `rival` in the place of `chosen` if it is shorter by more than rounding.
    fn keep_shorter(&self, chosen: &mut [bool], mut rival: Vec<bool>) {
        if self.length(&mut rival) < self.length(chosen) * (1.0 - ROUNDING) {
            chosen.copy_from_slice(&rival);
        }
    }

    fn hyperedges_at(&self) -> Incidence {
        Incidence::of_lists(self.vertex_count(), self.hyperedges.iter().map(|h| &h.vertices))
    }

    /// Each hyperedge's bottleneck edges, and its gain if it alone is chosen. Hyperedges that share
    /// no bottleneck edge add their gains.
    pub fn gains(&self) -> (Vec<Vertices>, Vec<f64>) {
        let dendrogram = Dendrogram::new(&self.tree);
        let gain = |hyperedge: &Hyperedge| {
            let edges = dendrogram.bottlenecks(&hyperedge.vertices);
            let saved: f64 = edges.iter().map(|&edge| self.tree[edge as usize].length).sum();
            (edges, saved - hyperedge.length)
        };
        self.hyperedges.iter().map(gain).unzip()
    }
}

/// For each of `count` items, the lists that hold it.
#[derive(Debug, Clone)]
pub(crate) struct Incidence {
    starts: Vec<u32>,
    entries: Vec<u32>,
}

impl Incidence {
    /// Builds the lists from (item, entry) pairs.
    pub fn from_pairs(count: usize, pairs: impl Iterator<Item = (u32, u32)> + Clone) -> Self {
        let mut starts = vec![0; count + 2];
        pairs.clone().for_each(|(item, _)| starts[item as usize + 2] += 1);
        (2..starts.len()).for_each(|item| starts[item] += starts[item - 1]);
        let mut entries = vec![0; starts[count + 1] as usize];
        for (item, entry) in pairs {
            entries[starts[item as usize + 1] as usize] = entry;
            starts[item as usize + 1] += 1;
        }
        Self { starts, entries }
    }

    fn of_lists<'a>(count: usize, lists: impl Iterator<Item = &'a Vertices> + Clone) -> Self {
        Self::from_pairs(
            count,
            (0..).zip(lists).flat_map(|(index, list)| list.iter().map(move |&item| (item, index))),
        )
    }

    pub fn of(&self, item: u32) -> &[u32] {
        &self.entries[self.starts[item as usize] as usize..self.starts[item as usize + 1] as usize]
    }
}
