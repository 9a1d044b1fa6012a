//! The nearest vertex of each node, and from that a minimum spanning tree of the vertices (Mehlhorn, 1988).

use std::collections::BTreeMap;

use super::dijkstra::{Queue, Search};
use super::mesh::Mesh;
use crate::network::DisjointSets;
use crate::solve::concatenation::{Dendrogram, Edge, spanning_tree};

/// The regions grow to this share of the tree's longest edge. Half finds that tree, and the rest is room for junctions. It
/// was set by judgement.
const RADIUS: f32 = 0.7;
/// They take turns to grow by this factor, and may take nodes from each other within a turn. One front for them all would
/// miss the processor's cache at every node.
const GROWTH: f32 = 1.1;

/// The cost of the cheapest way between two vertices, and the edge at which it passes from one region to the other.
type Bridge = (f32, [u32; 2]);

pub(super) struct Voronoi {
    /// A settled node is marked with its vertex, counted from 1.
    search: Search,
    /// There is one for each two vertices whose regions meet.
    pub bridges: BTreeMap<[u32; 2], Bridge>,
    pub tree: Vec<Edge>,
    dendrogram: Dendrogram,
    /// The number of nodes in all regions.
    pub area: usize,
}

impl Voronoi {
    /// If the vertices cannot all be joined, it returns one that is cut off from most of them, or from the network.
    pub fn new(mesh: &Mesh) -> Result<Self, u32> {
        let (mut search, mut bridges, mut area) = (Search::new(mesh), BTreeMap::new(), 0);
        let start = |vertex: u32| {
            search.offer(mesh.node_of(vertex), 0.0, mesh.node_of(vertex));
            std::mem::take(&mut search.queue)
        };
        let (mut fronts, mut radius, mut tree) =
            (Vec::from_iter((0..mesh.vertex_count as u32).map(start)), 0.0, Vec::new());
        while let Some(nearest) = fronts.iter().filter_map(Queue::least).reduce(f32::min) {
            radius = nearest.max(GROWTH * radius);
            let mut border = Vec::new();
            for (own, front) in (1..).zip(&mut fronts) {
                std::mem::swap(&mut search.queue, front);
                area += spread(own, radius, mesh, &mut search, &mut border);
                std::mem::swap(&mut search.queue, front);
            }
            border.into_iter().for_each(|node| add_bridges(node, mesh, &search, &mut bridges));
            let edges = bridges
                .iter()
                .map(|(&ends, bridge): (_, &Bridge)| Edge { ends, length: bridge.0.into() });
            tree = spanning_tree(mesh.vertex_count, edges.collect());
            if tree.len() + 1 == mesh.vertex_count
                && tree.iter().all(|it| RADIUS * it.length as f32 <= radius)
            {
                break;
            }
        }
        match tree.len() + 1 == mesh.vertex_count {
            true => Ok(Self { dendrogram: Dendrogram::new(&tree), search, bridges, tree, area }),
            false => Err(cut_off(mesh, &tree)),
        }
    }

    /// A node's nearest vertex and the cost from there, if a region holds it.
    #[inline]
    pub fn nearest(&self, node: u32) -> Option<(u32, f32)> {
        Some((self.search.marks[node as usize].checked_sub(1)?, self.search.cost(node)))
    }

    /// The nodes of the way over a bridge, from one vertex to the other.
    pub fn way_over(&self, [from, to]: [u32; 2]) -> Vec<u32> {
        let mut way: Vec<u32> = self.search.trail(from).collect();
        way.reverse();
        way.extend(self.search.trail(to));
        way
    }

    /// The least bottleneck Steiner distance from one of some vertices to one of some others.
    pub fn bottleneck(&self, some: &[u32], others: &[u32]) -> f32 {
        let between = |a: u32, b: u32| {
            let [a, b] = [a, b].map(|vertex| self.dendrogram.places[vertex as usize]);
            if a == b {
                0.0
            } else {
                self.tree[self.dendrogram.between(a.min(b), a.max(b)) as usize].length as f32
            }
        };
        some.iter()
            .flat_map(|&a| others.iter().map(move |&b| between(a, b)))
            .fold(f32::INFINITY, f32::min)
    }

    /// What the edges of the tree cost that a component on these vertices replaces.
    pub fn replaced(&self, vertices: &[u32]) -> f32 {
        self.dendrogram
            .bottlenecks(vertices)
            .iter()
            .map(|&edge| self.tree[edge as usize].length as f32)
            .sum()
    }
}

/// Grows the region with this mark as far as a radius, and lists its nodes that meet another. It returns how many it took.
fn spread(own: u32, radius: f32, mesh: &Mesh, search: &mut Search, border: &mut Vec<u32>) -> usize {
    let mut count = 0;
    while let Some((node, cost)) = search.settle_within(radius) {
        let mut is_on_border = false;
        mesh.edges(node, |next, step| {
            is_on_border |= ![0, own].contains(&search.marks[next as usize]);
            search.offer(next, cost + step, node);
        });
        border.extend(is_on_border.then_some(node));
        (search.marks[node as usize], count) = (own, count + 1);
    }
    count
}

fn add_bridges(node: u32, mesh: &Mesh, search: &Search, bridges: &mut BTreeMap<[u32; 2], Bridge>) {
    mesh.edges(node, |next, step| {
        let [own, other] = [node, next].map(|it| search.marks[it as usize]);
        if other != 0 && other != own && step.is_finite() {
            let bridge = (search.cost(node) + step + search.cost(next), [node, next]);
            let best = bridges.entry([own.min(other) - 1, own.max(other) - 1]).or_insert(bridge);
            *best = if bridge.0 < best.0 { bridge } else { *best };
        }
    });
}

fn cut_off(mesh: &Mesh, forest: &[Edge]) -> u32 {
    let (mut parts, mut sizes) = (DisjointSets::new(mesh.vertex_count), vec![0; mesh.vertex_count]);
    forest.iter().for_each(|edge| _ = parts.join(edge.ends[0] as usize, edge.ends[1] as usize));
    (0..mesh.vertex_count).for_each(|vertex| sizes[parts.find(vertex)] += 1);
    let largest = (0..mesh.vertex_count).rev().max_by_key(|&part| sizes[part]).unwrap_or(0);
    let main = parts.find(if mesh.network.is_some() { mesh.vertex_count - 1 } else { largest });
    (0..mesh.vertex_count).find(|&vertex| parts.find(vertex) != main).unwrap_or(0) as u32
}
