//! Visibility between points, and the upper bounds on distances round obstacles that follow from it: short
//! routes from each terminal to nearby bends, and bottleneck Steiner distances. No full visibility graph is
//! built.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BinaryHeap};

use rstar::RTree;
use rstar::primitives::GeomWithData;

use super::corner::Bend;
use super::counter::WorkCounter;
use crate::ground::Map;
use crate::network::geometry::Vec2;
use crate::parallel;
use crate::solve::concatenation::{Dendrogram, Edge, Vertices};
use crate::solve::obstacles::mesh::Index;
use crate::sorting::Sort;

// These were set by judgement. More detours prune more, and make each test slower.
/// Each terminal has a known route to at most this many bends.
const MOST_DETOURS: usize = 32;
/// The branches near this many terminals are sorted by heading together, so that a box holds like headings.
const SORTED_TOGETHER: u32 = 2;
const WORK_PER_BEND: usize = 10;
const WORK_PER_QUERY: usize = 100;

/// Terminals are numbered by their place in the dendrogram.
pub(super) struct Visibility<'a> {
    pub map: &'a Map,
    pub counter: &'a WorkCounter<'a>,
    pub terminals: Vec<Vec2>,
    /// Each terminal's number outside this module.
    pub anchors: Vec<u32>,
    pub bends: Vec<Bend>,
    /// No link of a shortest tree is longer.
    pub longest: f64,
    pub terminal_index: Index,
    pub bend_index: Index,
    /// For each terminal, nearby bends and the length of a route to each.
    detours: Vec<Vec<(Vec2, f64)>>,
    tree: &'a [Edge],
    dendrogram: Dendrogram,
}

fn index(points: impl Iterator<Item = Vec2>) -> Index {
    let entry = |(at, number): (Vec2, u32)| GeomWithData::new(at.into(), number);
    RTree::bulk_load(points.zip(0..).map(entry).collect())
}

impl<'a> Visibility<'a> {
    pub fn new(
        map: &'a Map,
        places: &[Vec2],
        (tree, longest): (&'a [Edge], f64),
        counter: &'a WorkCounter<'a>,
    ) -> Option<Self> {
        let dendrogram = Dendrogram::new(tree);
        let mut anchors: Vec<u32> = (0..places.len() as u32).collect();
        anchors.sort_by_number(|&anchor| dendrogram.places[anchor as usize].into());
        let terminals: Vec<Vec2> = anchors.iter().map(|&anchor| places[anchor as usize]).collect();
        let terminal_index = index(terminals.iter().copied());
        let is_taken = |at: Vec2| {
            terminal_index.locate_within_distance(at.into(), map.tolerance.powi(2)).next().is_some()
        };
        let bends: Vec<Bend> = (0..map.corners.len() as u32)
            .filter_map(|corner| Bend::at(corner, map))
            .filter(|bend| !is_taken(bend.at))
            .collect();
        let bend_index = index(bends.iter().map(|bend| bend.at));
        let longest = Some(longest * (1.0 + 1e-6)).filter(|&it| it > 0.0)?;
        let mut visibility = Self {
            map,
            counter,
            terminals,
            anchors,
            bends,
            longest,
            terminal_index,
            bend_index,
            detours: Vec::new(),
            tree,
            dendrogram,
        };
        let detours = |&at: &Vec2| counter.check().map(|()| visibility.detours_from(at));
        visibility.detours =
            parallel::map(&visibility.terminals, detours).into_iter().collect::<Option<_>>()?;
        Some(visibility)
    }

    fn detours_from(&self, terminal: Vec2) -> Vec<(Vec2, f64)> {
        let (mut reached, mut queue) = (BTreeMap::new(), BinaryHeap::new());
        let mut last = Some((terminal, 0.0));
        while let Some((from, length)) = last.filter(|_| reached.len() < MOST_DETOURS) {
            let start = [from.x, from.y].map(f64::to_bits);
            for near in self.bend_index.nearest_neighbor_iter(from.into()).take(4 * MOST_DETOURS) {
                let bend = &self.bends[near.data as usize];
                let total = length + (bend.at - from).norm();
                if total < self.longest && bend.is_grazed_from(from) {
                    queue.push(Reverse((total.to_bits(), near.data, start)));
                }
            }
            self.counter.spend(4 * MOST_DETOURS * WORK_PER_BEND);
            last = std::iter::from_fn(|| queue.pop()).find_map(|Reverse((total, bend, start))| {
                let (at, from) = (self.bends[bend as usize].at, start.map(f64::from_bits).into());
                let is_new = !reached.contains_key(&bend) && self.sees(from, at);
                is_new.then(|| *reached.entry(bend).or_insert((at, f64::from_bits(total))))
            });
        }
        reached.into_values().collect()
    }

    /// Whether a straight link can join two points.
    pub fn sees(&self, from: Vec2, to: Vec2) -> bool {
        !self.is_walled_off([(from, 0.0), (to, 0.0)]) && self.map.cost(from, to).is_finite()
    }

    /// Whether no straight link can join any points of two discs.
    pub fn is_walled_off(&self, discs: [(Vec2, f64); 2]) -> bool {
        self.counter.spend(WORK_PER_QUERY);
        self.map.is_walled_off(discs)
    }

    /// Whether a route shorter than `limit` is known from a point to a terminal.
    pub fn reaches(&self, from: Vec2, terminal: u32, limit: f64) -> bool {
        let serves =
            |&(at, rest): &(Vec2, f64)| (at - from).norm() + rest < limit && self.sees(from, at);
        let at = self.terminals[terminal as usize];
        (at - from).norm() < limit
            && (serves(&(at, 0.0)) || self.detours[terminal as usize].iter().any(serves))
    }

    /// An upper bound on the bottleneck Steiner distance between two terminals. `low` must be less than `high`.
    pub fn bottleneck(&self, low: u32, high: u32) -> f64 {
        self.tree[self.dendrogram.between(low, high) as usize].length
    }

    /// The least bottleneck from a terminal to any of a sorted set.
    pub fn bottleneck_to(&self, set: &[u32], terminal: u32) -> f64 {
        let Err(place) = set.binary_search(&terminal) else { return 0.0 };
        let below = set[..place].last().map(|&low| self.bottleneck(low, terminal));
        let above = set.get(place).map(|&high| self.bottleneck(terminal, high));
        below.into_iter().chain(above).fold(f64::INFINITY, f64::min)
    }

    /// The least bottleneck between two sets, unless they share a terminal.
    pub fn least_bottleneck(&self, a: &[u32], b: &[u32]) -> Option<f64> {
        a.iter()
            .map(|&terminal| self.bottleneck_to(b, terminal))
            .reduce(f64::min)
            .filter(|&bottleneck| bottleneck > 0.0)
    }

    /// Two sets as one, and what joining it along the spanning tree costs at most.
    pub fn union(&self, a: &[u32], b: &[u32]) -> (Vertices, f64) {
        let mut all: Vertices = a.iter().chain(b).copied().collect();
        all.sort_unstable();
        let cost = all.windows(2).map(|pair| self.bottleneck(pair[0], pair[1])).sum();
        (all, cost)
    }

    /// A key that tends to sort near points together.
    pub fn neighbourhood(&self, point: Vec2) -> u32 {
        let nearest = self.terminal_index.nearest_neighbor(point.into());
        nearest.map_or(0, |found| found.data / SORTED_TOGETHER)
    }
}
