//! The existing network as a graph, to tell what is spare and how far it is from one tap to another.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use rstar::RTree;
use rstar::primitives::GeomWithData;

use crate::Point;
use crate::ground::{Asset, Ground, envelope, legs};
use crate::layout::Layout;
use crate::network::geometry::{distance, distance_to_segment, magnitude};
use crate::sorting::Sort;

/// Lines meet if a vertex of one is within this many tolerances of the other. It covers a round trip through a file.
const MEETING: f64 = 4.0;

/// A part of an existing line, or a single point.
#[derive(Debug, Clone)]
pub(crate) struct Stretch {
    pub asset: Asset,
    /// Whether it was built in an earlier phase, and leads to no site now.
    pub is_spare: bool,
}

/// The lines, cut wherever a vertex or a tap lies on one. Lines that only cross do not meet.
pub(crate) struct Assets<'a> {
    all: &'a [Asset],
    nodes: Vec<Point<2>>,
    /// The ends of each edge and the asset that it is part of, in order along each asset.
    edges: Vec<([usize; 2], usize)>,
    edges_at: Vec<Vec<usize>>,
    /// The node of each of the tree's taps, in their order.
    taps: Vec<usize>,
    /// The nodes of the single points.
    points: Vec<usize>,
}

impl Stretch {
    pub fn length(&self) -> f64 {
        legs(&self.asset.points).map(|[from, to]| distance(from, to)).sum()
    }

    /// The existing network of a tree, with its spare stretches apart.
    pub fn all_of(tree: Layout) -> Vec<Self> {
        let Some(ground) = tree.ground() else { return Vec::new() };
        match ground.existing.iter().any(|asset| asset.is_built) {
            true => Assets::new(tree, ground).stretches(),
            false => ground
                .existing
                .iter()
                .map(|it| Self { asset: it.clone(), is_spare: false })
                .collect(),
        }
    }
}

impl<'a> Assets<'a> {
    pub fn new(tree: Layout, ground: &'a Ground) -> Self {
        let (places, all) = (tree.coordinates.as_chunks::<2>().0, &ground.existing[..]);
        let reach =
            MEETING * ground.boundary_tolerance(&places[tree.terminals()], magnitude(places));
        let taps = tree.topology.taps.iter().map(|&tap| places[tap]);
        let nodes: Vec<Point<2>> =
            all.iter().flat_map(|it| it.points.iter().copied()).chain(taps.clone()).collect();
        let index = RTree::bulk_load(
            nodes.iter().zip(0..).map(|(&at, node)| GeomWithData::new(at, node)).collect(),
        );
        // Of the points in one place, the first stands for all.
        let node_at = |at: Point<2>| {
            index.locate_within_distance(at, reach * reach).map(|it| it.data).min().unwrap_or(0)
        };
        let (mut edges, mut edges_at) = (Vec::new(), vec![Vec::new(); nodes.len()]);
        for (asset, leg) in all
            .iter()
            .enumerate()
            .flat_map(|(asset, it)| legs(&it.points).map(move |leg| (asset, leg)))
        {
            let near = index.locate_in_envelope(envelope(&leg, reach)).map(|it| *it.geom());
            let mut stops: Vec<usize> =
                near.filter(|&at| distance_to_segment(at, leg) <= reach).map(node_at).collect();
            stops.sort_by_number(|&node| distance(leg[0], nodes[node]));
            stops.dedup();
            for pair in stops.windows(2) {
                pair.iter().for_each(|&end| edges_at[end].push(edges.len()));
                edges.push(([pair[0], pair[1]], asset));
            }
        }
        let points = all.iter().filter_map(Asset::point).map(node_at).collect();
        Self { all, points, taps: taps.map(node_at).collect(), nodes, edges, edges_at }
    }

    fn far_end(&self, edge: usize, from: usize) -> usize {
        let [a, b] = self.edges[edge].0;
        if a == from { b } else { a }
    }

    /// The distance along the lines from the tap with this place in the tree's list to each one, where they join them.
    pub fn distances_from(&self, tap: usize) -> Vec<Option<f64>> {
        let (mut found, mut queue) =
            (vec![None; self.nodes.len()], BinaryHeap::from([Reverse((0, self.taps[tap]))]));
        // The bits of numbers that are not negative sort as the numbers do.
        while let Some(Reverse((bits, node))) = queue.pop() {
            if found[node].is_none() {
                let so_far = *found[node].insert(f64::from_bits(bits));
                let onward = self.edges_at[node].iter().map(|&edge| self.far_end(edge, node));
                let step = |next: usize| {
                    Reverse((
                        (so_far + distance(self.nodes[node], self.nodes[next])).to_bits(),
                        next,
                    ))
                };
                queue.extend(onward.map(step));
            }
        }
        self.taps.iter().map(|&node| found[node]).collect()
    }

    /// Dead ends of built lines are cut back until they reach a site, a tap or a line that was not built here.
    fn spare_edges(&self) -> Vec<bool> {
        let mut is_live = vec![false; self.nodes.len()];
        let given = self.edges.iter().filter(|(_, asset)| !self.all[*asset].is_built);
        given
            .flat_map(|it| it.0)
            .chain(self.points.iter().chain(&self.taps).copied())
            .for_each(|it| is_live[it] = true);
        let mut is_spare = vec![false; self.edges.len()];
        for start in 0..self.nodes.len() {
            let mut node = start;
            while !is_live[node] {
                let mut left = self.edges_at[node].iter().filter(|&&edge| !is_spare[edge]);
                let (Some(&only), None) = (left.next(), left.next()) else { break };
                (is_spare[only], node) = (true, self.far_end(only, node));
            }
        }
        is_spare
    }

    fn stretches(&self) -> Vec<Stretch> {
        let is_spare = self.spare_edges();
        let edges: Vec<_> = self.edges.iter().zip(is_spare).collect();
        let mut by_asset = edges.chunk_by(|a, b| a.0.1 == b.0.1).peekable();
        let mut stretches = Vec::new();
        for (number, asset) in self.all.iter().enumerate() {
            let own = by_asset.next_if(|it| it[0].0.1 == number).unwrap_or_default();
            let runs: Vec<_> = own.chunk_by(|a, b| a.1 == b.1).collect();
            if runs.len() < 2 {
                stretches
                    .push(Stretch { asset: asset.clone(), is_spare: own.iter().any(|it| it.1) });
                continue;
            }
            for run in runs {
                let nodes = [run[0].0.0[0]].into_iter().chain(run.iter().map(|it| it.0.0[1]));
                let points = nodes.map(|node| self.nodes[node]).collect();
                stretches
                    .push(Stretch { asset: Asset { points, ..asset.clone() }, is_spare: run[0].1 });
            }
        }
        stretches
    }
}
