//! The graph of a search: the lattice, and *extra* nodes for all that lies between its nodes. Those are the terminals,
//! points along walls and along the existing network, and one node that stands for that whole network.

use std::collections::HashMap;

use rstar::RTree;
use rstar::primitives::GeomWithData;

use super::Lattice;
use crate::ground::{Map, envelope};
use crate::network::geometry::{Vec2, bounds, extent};
use crate::solve::terrain::continuum::Field;
use crate::solve::{Method, SolveOptions, solve};
use crate::{Point, Result, parallel};

// These were set by judgement. The lengths are in steps of the lattice.
/// An extra node is linked to the lattice this far round it. A terminal reaches further, since all its links start there.
const REACH: f64 = 1.5;
const TERMINAL_REACH: f64 = 3.0;
/// It is also linked to so many of the other extra nodes there.
const NEAREST: usize = 6;
/// The lattice cannot resolve links that are shorter than this, so those of the shortest tree in the plane are added.
const UNRESOLVED: f64 = 8.0;

pub(super) struct Mesh<'a> {
    pub field: &'a Field,
    pub lattice: &'a Lattice,
    /// The places of the extra nodes, whose numbers follow those of the lattice.
    extras: Vec<Vec2>,
    /// The first so many extra nodes are the vertices of the concatenation: the terminals, and then the network if there is one.
    pub vertex_count: usize,
    pub network: Option<u32>,
    /// The edges that are not the lattice's own, and whether each node has any.
    edges: HashMap<u32, Vec<(u32, f32)>>,
    has_edges: Vec<bool>,
}

/// The extra nodes as they are gathered, and pairs of them to be linked.
#[derive(Default)]
struct Extras {
    places: Vec<Vec2>,
    pairs: Vec<[usize; 2]>,
}

impl<'a> Mesh<'a> {
    /// No terminal lies on the existing network.
    pub fn new(field: &'a Field, lattice: &'a Lattice, terminals: &[Point<2>]) -> Result<Self> {
        let mut extras =
            Extras { places: terminals.iter().map(|&it| it.into()).collect(), pairs: Vec::new() };
        let (first, has_network) = (lattice.len() as u32, field.existing.is_some());
        extras.places.extend(has_network.then_some(Vec2::from(terminals[0])));
        let (vertex_count, network) = (extras.places.len(), has_network.then_some(terminals.len()));
        extras.add_short_links(terminals, UNRESOLVED * lattice.spacing)?;
        field.map.iter().for_each(|map| extras.add_walls(map, lattice));
        let taps = extras.add_taps(field, lattice, terminals);

        let is_placed = |&extra: &usize| Some(extra) != network;
        let entry = |extra: usize| GeomWithData::new(<[f64; 2]>::from(extras.places[extra]), extra);
        let placed: Vec<usize> = (0..extras.places.len()).filter(is_placed).collect();
        let index = RTree::bulk_load(placed.iter().copied().map(entry).collect());
        let mut mesh = Self {
            field,
            lattice,
            has_edges: vec![false; lattice.len() + extras.places.len()],
            extras: extras.places,
            vertex_count,
            network: network.map(|it| first + it as u32),
            edges: HashMap::new(),
        };
        let node = |extra: usize| first + extra as u32;
        let around = |&extra: &usize| {
            let (at, reach) =
                (mesh.extras[extra], if extra < vertex_count { TERMINAL_REACH } else { REACH });
            let others = index
                .nearest_neighbor_iter(at.into())
                .map(|it| it.data)
                .filter(|&it| it != extra)
                .take(NEAREST);
            let others = others
                .filter(|&it| (mesh.extras[it] - at).norm() <= TERMINAL_REACH * lattice.spacing);
            Vec::from_iter(
                lattice
                    .nodes_near(at, reach)
                    .chain(others.map(node))
                    .map(|other| mesh.costed([node(extra), other])),
            )
        };
        let mut edges = parallel::map(&placed, around).concat();
        edges.extend(parallel::map(&extras.pairs, |pair| mesh.costed(pair.map(node))));
        edges.extend(
            mesh.network.iter().flat_map(|&it| {
                taps.iter().map(move |&(tap, price)| ([it, node(tap)], price as f32))
            }),
        );
        for ([a, b], cost) in edges.into_iter().filter(|it| it.1.is_finite()) {
            for (from, to) in [(a, b), (b, a)] {
                mesh.edges.entry(from).or_default().push((to, cost));
                mesh.has_edges[from as usize] = true;
            }
        }
        Ok(mesh)
    }

    fn costed(&self, ends: [u32; 2]) -> ([u32; 2], f32) {
        let [from, to] = ends.map(|end| self.field.spot(self.position(end)));
        (ends, self.field.estimate(&from, &to) as f32)
    }

    pub fn len(&self) -> usize {
        self.has_edges.len()
    }

    /// The node of a vertex.
    pub fn node_of(&self, vertex: u32) -> u32 {
        self.lattice.len() as u32 + vertex
    }

    /// The vertex that a node is, if any.
    pub fn vertex_of(&self, node: u32) -> Option<u32> {
        node.checked_sub(self.lattice.len() as u32)
            .filter(|&extra| (extra as usize) < self.vertex_count)
    }

    pub fn is_extra(&self, node: u32) -> bool {
        node as usize >= self.lattice.len()
    }

    pub fn position(&self, node: u32) -> Vec2 {
        match (node as usize).checked_sub(self.lattice.len()) {
            Some(extra) => self.extras[extra],
            None => self.lattice.position(self.lattice.indices(node)),
        }
    }

    /// Calls `visit` with the far end and the cost of each edge of a node, which may be infinite.
    #[inline]
    pub fn edges(&self, node: u32, mut visit: impl FnMut(u32, f32)) {
        if !self.is_extra(node) {
            self.lattice.edges(node, self.field, &mut visit);
        }
        if self.has_edges[node as usize] {
            self.edges[&node].iter().for_each(|&(other, cost)| visit(other, cost));
        }
    }
}

impl Extras {
    fn add(&mut self, at: Vec2) -> usize {
        self.places.push(at);
        self.places.len() - 1
    }

    fn add_short_links(&mut self, terminals: &[Point<2>], longest: f64) -> Result<()> {
        let tree = solve(terminals, &SolveOptions::new(Method::Heuristic))?.tree;
        let mut numbers: Vec<Option<usize>> =
            (0..tree.nodes().len()).map(|it| (it < terminals.len()).then_some(it)).collect();
        for &edge in tree.edges().iter().filter(|&&edge| tree.edge_length(edge) <= longest) {
            let pair = edge
                .map(|end| *numbers[end].get_or_insert_with(|| self.add(tree.nodes()[end].into())));
            self.pairs.push(pair);
        }
        Ok(())
    }

    /// Adds the corners, with edges through each passage between them, and points along the walls that a link may use.
    fn add_walls(&mut self, map: &Map, lattice: &Lattice) {
        let mut numbers = vec![None; map.corners.len()];
        let mut corner = |extras: &mut Self, corner: u32| {
            *numbers[corner as usize]
                .get_or_insert_with(|| extras.add(map.corners[corner as usize]))
        };
        for wall in 0..map.walls.len() as u32 {
            let inner = points_along(map.ends(wall), lattice.bounds(), lattice.spacing);
            let [first, last] = map.walls[wall as usize].ends.map(|end| corner(self, end));
            let chain: Vec<usize> =
                [first].into_iter().chain(inner.map(|at| self.add(at))).chain([last]).collect();
            self.pairs.extend(chain.windows(2).map(|pair| [pair[0], pair[1]]));
        }
        let is_used = |corner: u32| {
            map.walls_at.get(corner as usize).is_some_and(|it| !it.is_empty())
                && lattice.holds(map.corners[corner as usize])
        };
        for ends in map.open_edges().filter(|ends| ends.iter().all(|&end| is_used(end))) {
            let pair = ends.map(|end| corner(self, end));
            self.pairs.push(pair);
        }
    }

    /// Adds places on the existing network that are near enough to matter, and returns each with its price.
    fn add_taps(
        &mut self,
        field: &Field,
        lattice: &Lattice,
        terminals: &[Point<2>],
    ) -> Vec<(usize, f64)> {
        let Some(existing) = &field.existing else { return Vec::new() };
        let feet: Vec<Vec2> = terminals
            .iter()
            .flat_map(|&it| existing.taps_near(it.into()))
            .map(|tap| tap.at)
            .collect();
        let near: Vec<Point<2>> =
            terminals.iter().copied().chain(feet.iter().map(|&it| it.into())).collect();
        let ([low, high], [from, to], margin) =
            (lattice.bounds(), bounds(&near).map(Vec2::from), 2.0 * extent(&near));
        let corners = [low.sup(&from.add_scalar(-margin)), high.inf(&to.add_scalar(margin))];
        let window = envelope(&corners.map(Into::into), 0.0);
        let on_legs = existing
            .legs_in(window)
            .flat_map(|leg| points_along(leg, corners, lattice.spacing).chain(leg));
        let mut places: Vec<Vec2> = on_legs.chain(existing.ports_in(window)).chain(feet).collect();
        places.dedup();
        places.into_iter().map(|at| (self.add(at), existing.price_at(at))).collect()
    }
}

/// Points at most `spacing` apart between the ends of a line, as far as it lies in a box.
fn points_along(
    [from, to]: [Vec2; 2],
    [low, high]: [Vec2; 2],
    spacing: f64,
) -> impl Iterator<Item = Vec2> + use<> {
    let (way, mut first, mut last) = (to - from, 0.0_f64, 1.0_f64);
    for axis in 0..2 {
        let [a, b] = [low, high].map(|side| (side[axis] - from[axis]) / way[axis]);
        (first, last) = (first.max(a.min(b)), last.min(a.max(b)));
    }
    let count = ((last - first) * way.norm() / spacing).ceil().max(0.0) as usize;
    (1..count).map(move |step| from + way * (first + (last - first) * step as f64 / count as f64))
}
