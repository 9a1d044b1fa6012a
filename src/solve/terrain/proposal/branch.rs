//! A *branch* is the cheapest tree from some vertices to each node that it can be of use at.
//!
//! Take a branch away, and its vertices can be joined by the bottleneck edges that it replaces. Its far end can be joined
//! to the nearest vertex, or else that vertex to one of its own. So a branch that costs more than this goes no further.

use super::dijkstra::Search;
use super::mesh::Mesh;
use super::voronoi::Voronoi;
use crate::solve::concatenation::Vertices;
use crate::solve::control::Budget;
use crate::solve::terrain::continuum::{Link, Role, Sketch};

// These were set by judgement.
/// Bottleneck distances are taken this much longer, since the lattice is unfair to some directions.
pub(super) const LEEWAY: f32 = 1.03;
/// Junctions are tried on a coarser lattice, with about this many steps from there to the nearest vertex.
const STEPS_TO_VERTEX: f32 = 5.0;

/// A branch's arrival at a node.
#[derive(Debug, Clone, Copy)]
pub(super) struct Visit {
    pub node: u32,
    pub cost: f32,
    pub branch: u32,
    /// Its place among the branch's steps.
    step: u32,
    /// Whether a junction or a tap of the branch lies at this very node.
    pub is_at_origin: bool,
}

/// A junction of two smaller branches, from which a larger one grows.
#[derive(Debug, Clone, Copy)]
pub(super) struct Seed {
    pub cost: f32,
    pub parts: [Visit; 2],
}

pub(super) struct Branch {
    pub vertices: Vertices,
    /// What the bottleneck edges of its vertices cost.
    pub replaced: f32,
    /// They are in the order of their nodes. A single vertex has none.
    seeds: Vec<Seed>,
    /// The ways back from its visits: each step is a node, and the place of the step before. The first is its own.
    steps: Vec<(u32, u32)>,
}

impl Branch {
    pub fn new(vertices: Vertices, seeds: Vec<Seed>, voronoi: &Voronoi) -> Self {
        Self { replaced: voronoi.replaced(&vertices), vertices, seeds, steps: Vec::new() }
    }

    /// Grows it as far as it is of use, and returns its visits to the nodes where a junction is tried.
    pub fn grow(
        &mut self,
        number: u32,
        (mesh, voronoi): (&Mesh, &Voronoi),
        search: &mut Search,
        budget: &Budget,
    ) -> Vec<Visit> {
        let root = self.seeds.is_empty().then(|| (mesh.node_of(self.vertices[0]), 0.0));
        search.start(self.seeds.iter().map(|seed| (seed.parts[0].node, seed.cost)).chain(root));
        let (mut visits, mut last, mut count) = (Vec::new(), (u32::MAX, 0.0), 0_u32);
        // A larger branch that just equals the way from its nearest vertex has its junction on that vertex.
        let share_of_nearest = if root.is_some() { 1.0 + 1e-5 } else { 1.0 - 1e-3 };
        while let Some((node, cost)) = search.settle_within(f32::INFINITY) {
            let is_root = root.is_some_and(|it| it.0 == node);
            let Some((vertex, nearest)) =
                voronoi.nearest(node).filter(|_| is_root || mesh.vertex_of(node).is_none())
            else {
                continue;
            };
            if last.0 != vertex {
                last = (vertex, LEEWAY * voronoi.bottleneck(&self.vertices, &[vertex]));
            }
            if cost - self.replaced > last.1.max(share_of_nearest * nearest) {
                continue;
            }
            if !is_root && is_junction_site(mesh, node, nearest) {
                let parent = search.parents[node as usize];
                let is_at_origin = parent == node || Some(parent) == mesh.network;
                visits.push(Visit {
                    node,
                    cost,
                    branch: number,
                    step: self.record(node, search),
                    is_at_origin,
                });
            }
            mesh.edges(node, |next, step| search.offer(next, cost + step, node));
            count += 1;
            if count.is_multiple_of(1 << 14) && budget.is_spent() {
                break;
            }
        }
        visits
    }

    /// The nodes from a visit back to its origin, and the seed there if there is one.
    fn way_back(&self, visit: Visit) -> (Vec<u32>, Option<&Seed>) {
        let before = |&place: &u32| Some(self.steps[place as usize].1).filter(|&it| it != place);
        let way: Vec<u32> = std::iter::successors(Some(visit.step), before)
            .map(|place| self.steps[place as usize].0)
            .collect();
        let seed = self.seeds.binary_search_by_key(&way[way.len() - 1], |seed| seed.parts[0].node);
        (way, seed.ok().map(|it| &self.seeds[it]))
    }

    /// Keeps the way back from a node, and returns its place. A node that is kept already is marked with its place, from 1.
    fn record(&mut self, node: u32, search: &mut Search) -> u32 {
        let (first, mut node) = (self.steps.len() as u32, node);
        while search.marks[node as usize] == 0 {
            let (place, parent) = (self.steps.len() as u32, search.parents[node as usize]);
            search.marks[node as usize] = place + 1;
            self.steps
                .push((node, search.marks[parent as usize].checked_sub(1).unwrap_or(place + 1)));
            node = parent;
        }
        first
    }
}

/// Whether a junction is tried at a node that is so far from the nearest vertex. It is at each node of a coarser lattice,
/// and where a line of that crosses a valley of the cost, such as a road.
fn is_junction_site(mesh: &Mesh, node: u32, nearest: f32) -> bool {
    if mesh.is_extra(node) {
        return true;
    }
    let (at, lattice) = (mesh.lattice.indices(node), mesh.lattice);
    let own = lattice.costs(at, mesh.field);
    let stride =
        1 << ((nearest / own[0].min(own[1]) / STEPS_TO_VERTEX) as usize).clamp(1, 64).ilog2();
    let is_in_valley = |axis: usize| {
        let cost = |by: isize| {
            let mut other = at;
            other[axis] = at[axis].wrapping_add_signed(by);
            lattice.costs(other, mesh.field)[axis]
        };
        let here = cost(-1) + cost(0);
        1.01 * here < cost(-2) + cost(-1) && here <= cost(0) + cost(1)
    };
    match at.map(|index| index & (stride - 1) == 0) {
        [true, true] => true,
        [true, false] => is_in_valley(1),
        [false, true] => is_in_valley(0),
        [false, false] => false,
    }
}

/// The two vertices of a visit's branch that share a junction, if it has more than one.
pub(super) fn cherry(visit: Visit, branches: &[Branch]) -> Option<Vertices> {
    match &branches[visit.branch as usize] {
        pair if pair.vertices.len() <= 2 => Some(pair.vertices.clone()).filter(|it| it.len() == 2),
        larger => {
            larger.way_back(visit).1?.parts.into_iter().find_map(|part| cherry(part, branches))
        }
    }
}

/// Adds to a sketch the tree of a visit, which ends at one of its nodes.
pub(super) fn draw(
    visit: Visit,
    end: usize,
    (mesh, branches): (&Mesh, &[Branch]),
    sketch: &mut Sketch,
) {
    let (way, seed) = branches[visit.branch as usize].way_back(visit);
    let origin = draw_way(&way, end, mesh, sketch);
    seed.iter()
        .flat_map(|it| it.parts)
        .for_each(|part| draw(part, origin, (mesh, branches), sketch));
}

/// Adds a link along some nodes of the mesh, from a node of the sketch at the first. It returns the node at the last.
pub(super) fn draw_way(way: &[u32], start: usize, mesh: &Mesh, sketch: &mut Sketch) -> usize {
    let last = way[way.len() - 1];
    let (way, role) = match mesh.vertex_of(last) {
        _ if Some(last) == mesh.network => (&way[..way.len() - 1], Role::Tap),
        Some(vertex) => (way, Role::Terminal(vertex)),
        None => (way, Role::Junction),
    };
    let [_, inner @ .., last] = way else {
        if role == Role::Tap {
            sketch.nodes[start].role = role;
        }
        return start;
    };
    let end = sketch.add_node(mesh.position(*last), role);
    sketch.links.push(Link {
        ends: [start, end],
        bends: inner.iter().map(|&node| mesh.position(node)).collect(),
    });
    end
}
