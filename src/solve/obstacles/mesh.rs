//! A graph over the ground, fine enough to tell which way round a link should go. Its nodes are the terminals,
//! the corners, points along the walls that can be crossed, and the jittered cells of a quadtree. An existing network
//! is many nodes that all bear the number of its anchor.

use std::collections::{BTreeMap, HashMap};

use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;
use rayon::prelude::*;
use rstar::primitives::GeomWithData;
use rstar::{AABB, RTree};

use super::sketch::Sketch;
use super::thinning::Thinned;
use crate::Point;
use crate::ground::{Map, Place, SOLID, envelope};
use crate::network::geometry::{Vec2, bounds, distance_to_segment};
use crate::parallel;
use crate::solve::control::Budget;

// These were set by judgement. More neighbours give straighter routes, and cost time and memory.
/// How many of the nearest nodes other than corners a node is joined to, by its own kind. Unless it lies in the
/// open, it is also joined to up to `NEIGHBOURS` of the nearest nodes of any kind.
const NEIGHBOURS: usize = 24;
const NEIGHBOURS_OF_CORNER: usize = 12;
const NEIGHBOURS_OF_TERMINAL: usize = 60;
/// How far a node may lie from the middle of its cell, as a share of the cell. This evens out the directions.
const JITTER: f64 = 0.25;
/// The most times that a cell or a wall is halved.
const DEEPEST: u32 = 40;

pub(super) type Index = RTree<GeomWithData<Point<2>, u32>>;

#[derive(Clone)]
pub(super) struct Mesh {
    /// The nodes, with the terminals first.
    pub nodes: Vec<(Vec2, Place)>,
    /// For each node, its neighbours and the cost of the way to each, which is straight or a run of walls.
    pub edges: Vec<Vec<(u32, f64)>>,
    terminals: Index,
    fineness: f64,
    /// The node of each corner that has one, counted from the first that is no terminal.
    corner_nodes: Vec<Option<u32>>,
    /// The corners of each run that is an edge, by its first and its last. The lower of those comes first.
    runs: HashMap<[u32; 2], Vec<u32>>,
    /// All nodes but corners that have no wall.
    all: Index,
    /// The nodes of the existing network, each with the price of a tap there.
    pub tap_prices: BTreeMap<u32, f64>,
}

impl Mesh {
    /// Nodes lie `fineness` times closer together than the terminals near them do. Once the budget is spent,
    /// only what holds the terminals together is added.
    pub fn new(map: &Map, sites: &[Vec2], fineness: f64, seed: u64, budget: &Budget) -> Self {
        let (terminals, network) = (&with_nearest_taps(sites, map), sites.len() as u32);
        let places = (0..).map(|number: u32| Place::Terminal(number.min(network)));
        let nodes: Vec<_> = terminals.iter().copied().zip(places).collect();
        let (edges, corner_nodes, runs, all, tap_prices) = Default::default();
        let mut mesh = Self {
            terminals: index(&nodes, |_| true),
            nodes,
            edges,
            fineness,
            corner_nodes,
            runs,
            all,
            tap_prices,
        };
        let needed = terminals.iter().flat_map(|&at| map.corners_round(at));
        let Thinned { is_kept, runs } = Thinned::new(map, needed, |at| mesh.spacing(at));
        for (corner, is_kept) in (0..).zip(is_kept) {
            mesh.corner_nodes.push(is_kept.then_some((mesh.nodes.len() - terminals.len()) as u32));
            mesh.nodes
                .extend(is_kept.then_some((map.corners[corner as usize], Place::Corner(corner))));
        }
        let of_corners = |ends: [u32; 2]| Some([mesh.node_of(ends[0])?, mesh.node_of(ends[1])?]);
        let mut pairs: Vec<[u32; 2]> = map.open_edges().filter_map(of_corners).collect();
        if !budget.is_spent() {
            pairs.extend(mesh.sample_walls(map));
            mesh.scatter(map, terminals, seed);
        }
        mesh.sample_network(map, network);
        mesh.edges.resize(mesh.nodes.len(), Vec::new());
        mesh.connect(map, &Vec::from_iter(0..mesh.nodes.len() as u32), pairs, budget);
        runs.into_iter().for_each(|run| mesh.add_run(run, map));
        mesh
    }

    /// The same mesh for other terminals, which are joined to it afresh.
    pub fn with_terminals(&self, map: &Map, terminals: &[Vec2], budget: &Budget) -> Self {
        let (old, new) = (self.terminals.size() as u32, terminals.len() as u32);
        let mut nodes: Vec<_> = terminals.iter().copied().zip((0..).map(Place::Terminal)).collect();
        let terminal_index = index(&nodes, |_| true);
        nodes.extend(&self.nodes[old as usize..]);
        let renumbered = |edges: &Vec<(u32, f64)>| {
            edges
                .iter()
                .filter_map(|&(node, cost)| Some((node.checked_sub(old)? + new, cost)))
                .collect()
        };
        let kept = self.edges[old as usize..].iter().map(renumbered);
        let mut mesh = Self {
            nodes,
            edges: std::iter::repeat_n(Vec::new(), terminals.len()).chain(kept).collect(),
            terminals: terminal_index,
            fineness: self.fineness,
            corner_nodes: self.corner_nodes.clone(),
            runs: self.runs.clone(),
            all: Index::new(),
            tap_prices: BTreeMap::new(),
        };
        mesh.connect(map, &Vec::from_iter(0..new), Vec::new(), budget);
        mesh
    }

    /// How far apart the nodes are meant to be near a point.
    pub fn spacing(&self, at: Vec2) -> f64 {
        let second = self.terminals.nearest_neighbor_iter_with_distance_2(at.into()).take(2).last();
        second.map_or(0.0, |(_, squared)| squared.sqrt()) / self.fineness
    }

    /// The terminals, the nearest to a point first.
    pub fn terminals_near(&self, at: Vec2) -> impl Iterator<Item = u32> {
        self.terminals.nearest_neighbor_iter(at.into()).map(|found| found.data)
    }

    /// The nodes, the nearest to a point first.
    pub fn nodes_near(&self, at: Vec2) -> impl Iterator<Item = u32> {
        self.all.nearest_neighbor_iter(at.into()).map(|found| found.data)
    }

    pub fn nodes_on(&self, segment: [Point<2>; 2], reach: f64) -> impl Iterator<Item = u32> {
        on_segment(&self.all, segment, reach)
    }

    pub fn node_of(&self, corner: u32) -> Option<u32> {
        Some(self.corner_nodes[corner as usize]? + self.terminals.size() as u32)
    }

    /// The corners that the edge between two places passes, in order.
    pub fn passed(&self, from: Place, to: Place, map: &Map) -> Vec<(Vec2, Place)> {
        let (Place::Corner(from), Place::Corner(to)) = (from, to) else { return Vec::new() };
        let inner = self
            .runs
            .get(&[from.min(to), from.max(to)])
            .map_or(&[][..], |run| &run[1..run.len() - 1]);
        let stops =
            inner.iter().map(|&corner| (map.corners[corner as usize], Place::Corner(corner)));
        if from < to { stops.collect() } else { stops.rev().collect() }
    }

    /// Leads a sketch on from one of its nodes along an edge of the mesh, and returns the node at its end.
    pub fn extend(&self, sketch: &mut Sketch, from: usize, to: u32, map: &Map) -> usize {
        let end = self.nodes[to as usize];
        let stops = self.passed(sketch.nodes[from].place, end.1, map).into_iter().chain([end]);
        stops.fold(from, |last, stop| sketch.extend_from(Some(last), stop))
    }

    /// Puts nodes on the walls that can be met anywhere. Returns the pairs that follow each other on a corridor.
    fn sample_walls(&mut self, map: &Map) -> Vec<[u32; 2]> {
        let mut pairs = Vec::new();
        for (number, wall) in (0..).zip(&map.walls).filter(|(_, wall)| wall.is_soft) {
            let [Some(first), Some(last)] = wall.ends.map(|end| self.node_of(end)) else {
                continue;
            };
            let mut open = vec![([first, last], DEEPEST)];
            while let Some(([a, b], depth)) = open.pop() {
                let [from, to] = [a, b].map(|end| self.nodes[end as usize].0);
                let (middle, node) = ((from + to) / 2.0, self.nodes.len() as u32);
                if depth > 0 && (to - from).norm() > self.spacing(middle) {
                    self.nodes.push((middle, Place::Wall(number)));
                    open.extend([([node, b], depth - 1), ([a, node], depth - 1)]);
                } else if wall.lane.is_some() {
                    pairs.push([a, b]);
                }
            }
        }
        pairs
    }

    /// Puts nodes along the existing network and at its ports. A detailed line gets no more than a plain one.
    fn sample_network(&mut self, map: &Map, network: u32) {
        let Some(existing) = &map.existing else { return };
        let everywhere = AABB::from_corners([f64::MIN; 2], [f64::MAX; 2]);
        let mut open: Vec<_> = existing.legs_in(everywhere).map(|leg| (leg, DEEPEST)).collect();
        let mut places: Vec<Vec2> = existing.ports_in(everywhere).collect();
        places.extend(open.iter().flat_map(|it| it.0));
        while let Some(([from, to], depth)) = open.pop() {
            let middle = (from + to) / 2.0;
            if depth > 0 && (to - from).norm() > self.spacing(middle) {
                places.push(middle);
                open.extend([([middle, to], depth - 1), ([from, middle], depth - 1)]);
            }
        }
        let mut taken = index(&self.nodes, |place| place == Place::Terminal(network));
        for at in places {
            // Where a line meets a wall, it may be the only way on to a corridor or into a yard.
            let is_on_wall = map.walls_near(at, map.tolerance).next().is_some();
            let is_end = is_on_wall && existing.ways_from(at).count() != 2;
            let is_free = existing.price > 0.0 && existing.price_at(at) == 0.0;
            let reach = if is_end || is_free { map.tolerance } else { self.spacing(at) / 3.0 };
            if taken.locate_within_distance(at.into(), reach * reach).next().is_none() {
                taken.insert(GeomWithData::new(at.into(), 0));
                self.nodes.push((at, Place::Terminal(network)));
            }
        }
        let taps = (0..).zip(&self.nodes).filter(|(_, it)| it.1 == Place::Terminal(network));
        self.tap_prices = taps.map(|(node, &(at, _))| (node, existing.price_at(at))).collect();
    }

    /// The terminal at a node, and the price of ending there, which only a tap has.
    pub fn terminal_at(&self, node: u32) -> Option<(u32, f64)> {
        let (_, Place::Terminal(terminal)) = self.nodes[node as usize] else { return None };
        Some((terminal, self.tap_prices.get(&node).copied().unwrap_or(0.0)))
    }

    /// Puts a node in each cell of a quadtree over the terminals, where the ground is not solid.
    fn scatter(&mut self, map: &Map, terminals: &[Vec2], seed: u64) {
        let mut random = ChaCha8Rng::seed_from_u64(seed);
        let mut shake =
            || Vec2::new(random.random_range(-1.0..1.0), random.random_range(-1.0..1.0));
        let [low, high] = bounds(&terminals.iter().map(|&at| at.into()).collect::<Vec<Point<2>>>())
            .map(Vec2::from);
        let size = (high - low).max();
        let mut cells =
            vec![((low + high) / 2.0 + shake() * 0.1 * size, size * (1.7 + 0.3 * shake().x), 0)];
        while let Some((middle, size, depth)) = cells.pop() {
            if size > self.spacing(middle) && depth < DEEPEST {
                let quarters = [[-1.0, -1.0], [1.0, -1.0], [-1.0, 1.0], [1.0, 1.0]].map(Vec2::from);
                let cell = |toward: Vec2| (middle + toward * size / 4.0, size / 2.0, depth + 1);
                cells.extend(quarters.map(cell));
            } else {
                let at = middle + shake() * JITTER * size;
                self.nodes.extend((map.ground_at(at).0 != SOLID).then_some((at, Place::Free)));
            }
        }
    }

    /// Adds the edges between these `pairs`, and from each of the `new` nodes to those near it.
    fn connect(&mut self, map: &Map, new: &[u32], mut pairs: Vec<[u32; 2]>, budget: &Budget) {
        let is_buried = |place: Place| match place {
            Place::Corner(corner) => map.walls_at[corner as usize].is_empty(),
            _ => false,
        };
        self.all = index(&self.nodes, |place| !is_buried(place));
        let open = index(&self.nodes, |place| !matches!(place, Place::Corner(_)));
        let neighbours = |&node: &u32| {
            let (at, place) = self.nodes[node as usize];
            let (count, further) = match place {
                Place::Terminal(_) => (NEIGHBOURS_OF_TERMINAL, map.corners_round(at)),
                _ if budget.is_spent() => (0, Vec::new()),
                Place::Wall(wall) => (NEIGHBOURS, map.walls[wall as usize].ends.to_vec()),
                Place::Corner(_) => (NEIGHBOURS_OF_CORNER, Vec::new()),
                Place::Free => (NEIGHBOURS, Vec::new()),
            };
            let nearest = |index: &Index, count: usize| {
                let found = index.nearest_neighbor_iter(at.into()).map(|found| found.data);
                found.take(count + usize::from(count > 0)).collect::<Vec<u32>>()
            };
            let corners = match place {
                Place::Free => Vec::new(),
                _ => nearest(&self.all, count.min(NEIGHBOURS)),
            };
            let further = further.into_iter().filter_map(|corner| self.node_of(corner));
            nearest(&open, count)
                .into_iter()
                .chain(corners)
                .chain(further)
                .map(move |other| [other, node])
        };
        pairs.extend(parallel::in_ranges(new.len(), 1, |range| {
            new[range].iter().flat_map(neighbours).collect()
        }));
        pairs.iter_mut().for_each(|ends| ends.sort_unstable());
        pairs.retain(|[a, b]| a != b);
        pairs.par_sort_unstable();
        pairs.dedup();
        pairs.shrink_to_fit();

        let costs = self.costs(map, &pairs, budget);
        let mut degrees = vec![0; self.nodes.len()];
        pairs.as_flattened().iter().for_each(|&end| degrees[end as usize] += 1);
        self.edges.iter_mut().zip(degrees).for_each(|(edges, more)| edges.reserve_exact(more));
        for (&[a, b], cost) in pairs.iter().zip(costs).filter(|(_, cost)| cost.is_finite()) {
            self.edges[a as usize].push((b, cost));
            self.edges[b as usize].push((a, cost));
        }
    }

    fn costs(&self, map: &Map, pairs: &[[u32; 2]], budget: &Budget) -> Vec<f64> {
        // Two nodes that are nearer to each other than to any wall need no tracing.
        let clearing = |&(at, place): &(Vec2, Place)| match place {
            Place::Wall(_) | Place::Corner(_) => (0.0, SOLID),
            _ => {
                let radius =
                    map.nearest_wall(at).map_or(f64::INFINITY, |(wall, _)| (wall - at).norm());
                (radius, map.ground_at(at).0)
            }
        };
        let clearings: Vec<(f64, f64)> = parallel::map(&self.nodes, clearing);
        let cost = |ends: &[u32; 2]| {
            let [from, to] = ends.map(|end| self.nodes[end as usize]);
            let [a, b] = ends.map(|end| clearings[end as usize]);
            let is_needed = |place: Place| matches!(place, Place::Terminal(_) | Place::Corner(_));
            if !(is_needed(from.1) && is_needed(to.1)) && budget.is_spent() {
                return SOLID;
            }
            let length = (to.0 - from.0).norm();
            match length + 4.0 * map.tolerance < a.0 + b.0 {
                true => a.1.min(b.1) * length,
                false => map.cost(from.0, to.0),
            }
        };
        parallel::map(pairs, cost)
    }

    /// Adds an edge for a run of walls, or for its chord if that is as cheap.
    fn add_run(&mut self, mut run: Vec<u32>, map: &Map) {
        if run[0] > run[run.len() - 1] {
            run.reverse();
        }
        let (ends, at) = ([run[0], run[run.len() - 1]], |corner: u32| map.corners[corner as usize]);
        let [Some(a), Some(b)] = ends.map(|end| self.node_of(end)) else { return };
        let Some(wall) = map.wall_between(Place::Corner(run[0]), Place::Corner(run[1])) else {
            return;
        };
        let length: f64 = run.windows(2).map(|pair| (at(pair[1]) - at(pair[0])).norm()).sum();
        let (along, chord) = (map.along(wall).0 * length, map.cost(at(ends[0]), at(ends[1])));
        let cost = along.min(chord);
        if !self.edges[a as usize].iter().any(|&(node, known)| node == b && known <= cost) {
            self.edges[a as usize].push((b, cost));
            self.edges[b as usize].push((a, cost));
            self.runs.extend((along < chord).then_some((ends, run)));
        }
    }
}

/// The sites, and then the cheapest tap for each. The mesh must be fine between the two as well.
fn with_nearest_taps(sites: &[Vec2], map: &Map) -> Vec<Vec2> {
    let Some(existing) = &map.existing else { return sites.to_vec() };
    let (mut places, mut taken) = (sites.to_vec(), RTree::<Point<2>>::new());
    for (site, tap) in sites.iter().filter_map(|&site| Some((site, existing.cheapest(site)?.at))) {
        if taken.locate_within_distance(tap.into(), (tap - site).norm_squared()).next().is_none() {
            taken.insert(tap.into());
            places.push(tap);
        }
    }
    places
}

pub(super) fn index(nodes: &[(Vec2, Place)], is_wanted: impl Fn(Place) -> bool) -> Index {
    let wanted = (0..).zip(nodes).filter(|(_, (_, place))| is_wanted(*place));
    RTree::bulk_load(wanted.map(|(node, &(at, _))| GeomWithData::new(at.into(), node)).collect())
}

/// The entries within `reach` of a segment.
pub(super) fn on_segment(
    index: &Index,
    segment: [Point<2>; 2],
    reach: f64,
) -> impl Iterator<Item = u32> {
    let near = index.locate_in_envelope(envelope(&segment, reach));
    near.filter(move |it| distance_to_segment(*it.geom(), segment) <= reach).map(|it| it.data)
}
