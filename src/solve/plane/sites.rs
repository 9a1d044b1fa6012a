//! Distinct planar terminals, with their Delaunay neighbours and their bottleneck Steiner distances.

use spade::{HasPosition, Point2, Triangulation};

use super::delaunay::{sort_spatially, triangulate};
use super::extent::Extent;
use crate::Point;
use crate::network::geometry::Vec2;
use crate::solve::concatenation::{Dendrogram, Edge, Incidence, spanning_tree};

/// The most steps of the heuristic's walk to a nearest site. It was set by judgement, to keep the time linear.
const HEURISTIC_WALK: usize = 24;

/// Sites are numbered by their place in the dendrogram, so a sorted list of them gives its
/// bottleneck edges directly.
pub(super) struct Sites {
    pub points: Vec<Vec2>,
    /// The number that each site has in the input.
    pub inputs: Vec<u32>,
    /// Each site's rank in an order that keeps near points near.
    pub spatial_ranks: Vec<u32>,
    /// The minimum spanning tree, shortest edge first.
    pub tree: Vec<Edge>,
    /// The distance from each site to the nearest other.
    pub clearances: Vec<f64>,
    overshoots: Vec<f64>,
    reaches: Vec<f64>,
    pub extent: Extent,
    /// The factor by which tests are relaxed: one plus the extent's slack.
    pub leniency: f64,
    /// What a junction costs.
    pub price: f64,
    /// If there is an existing network, the site with the cheapest way to it, and the cost of that way.
    nearest_to_network: Option<(u32, f64)>,
    neighbours: Incidence,
    dendrogram: Dendrogram,
}

struct Vertex(Point2<f64>, u32);

impl HasPosition for Vertex {
    type Scalar = f64;

    fn position(&self) -> Point2<f64> {
        self.0
    }
}

impl Sites {
    /// `points` must be distinct, finite, and each coordinate zero or between 1e-42 and 1e60.
    pub fn new(points: &[Point<2>], extent: Extent) -> Self {
        Self::loose(points, extent, &vec![0.0; points.len()])
    }

    /// Sites of which any one may stand elsewhere, within its *reach*. No test then rests on its exact place, and
    /// the tree's edges are as long as they can become.
    pub fn loose(points: &[Point<2>], extent: Extent, reaches: &[f64]) -> Self {
        Self::with(points, extent, reaches, &[])
    }

    /// Sites whose junctions have a price. `drops` is empty, or holds what it costs to tie each site straight on to an
    /// existing network. The tree then has an edge wherever the way through that network is the bottleneck.
    pub fn priced(points: &[Point<2>], extent: Extent, price: f64, drops: &[f64]) -> Self {
        Self { price, ..Self::with(points, extent, &vec![0.0; points.len()], drops) }
    }

    fn with(points: &[Point<2>], extent: Extent, reaches: &[f64], drops: &[f64]) -> Self {
        let mut ranked: Vec<(Point<2>, u32)> = points.iter().copied().zip(0..).collect();
        sort_spatially(&mut ranked);
        let point = |rank: u32| Vec2::from(ranked[rank as usize].0);
        let links = delaunay_links(&ranked);
        let reach = |rank: u32| reaches[ranked[rank as usize].1 as usize];
        let length = |a: u32, b: u32| (point(a) - point(b)).norm() + reach(a).max(reach(b));
        let edges = links.iter().map(|&[a, b]| Edge { ends: [a, b], length: length(a, b) });
        let drops = (0..drops.len() as u32).map(|it| (it, drops[ranked[it as usize].1 as usize]));
        let nearest = drops.clone().min_by(|a, b| a.1.total_cmp(&b.1));
        let through =
            drops.filter_map(|(rank, length)| Some(Edge { ends: [nearest?.0, rank], length }));
        let mut tree = spanning_tree(points.len(), edges.chain(through).collect());

        let dendrogram = Dendrogram::new(&tree);
        let site = |rank: u32| dendrogram.places[rank as usize];
        tree.iter_mut().for_each(|edge| edge.ends = edge.ends.map(site));
        let both_ways = links.iter().flat_map(|&[a, b]| [(site(a), site(b)), (site(b), site(a))]);
        let mut spatial_ranks = vec![0; points.len()];
        (0..points.len() as u32).for_each(|rank| spatial_ranks[site(rank) as usize] = rank);
        let mut clearances = vec![0.0; points.len()];
        for edge in tree.iter().rev() {
            edge.ends.iter().for_each(|&end| clearances[end as usize] = edge.length);
        }
        let mut overshoots = vec![0.0; points.len()];
        for edge in &tree {
            let overshoot = extent.slack() * edge.length;
            edge.ends.iter().for_each(|&end| overshoots[end as usize] = overshoot);
        }
        Self {
            price: 0.0,
            nearest_to_network: nearest.map(|(rank, drop)| (site(rank), drop)),
            overshoots,
            clearances,
            reaches: spatial_ranks.iter().map(|&rank| reach(rank)).collect(),
            points: spatial_ranks.iter().map(|&rank| point(rank)).collect(),
            inputs: spatial_ranks.iter().map(|&rank| ranked[rank as usize].1).collect(),
            neighbours: Incidence::from_pairs(points.len(), both_ways),
            spatial_ranks,
            tree,
            dendrogram,
            extent,
            leniency: 1.0 + extent.slack(),
        }
    }

    pub fn point(&self, site: u32) -> Vec2 {
        self.points[site as usize]
    }

    pub fn reach(&self, site: u32) -> f64 {
        self.reaches[site as usize]
    }

    pub fn neighbours(&self, site: u32) -> &[u32] {
        self.neighbours.of(site)
    }

    /// Adds `rings` rings of Delaunay neighbours to the sorted `members`, with at most `most` sites in a ring.
    pub fn widen(
        &self,
        members: &mut Vec<u32>,
        rings: usize,
        most: usize,
        is_wanted: impl Fn(u32) -> bool,
    ) {
        for _ in 0..rings {
            let ring = members.iter().flat_map(|&site| self.neighbours(site)).copied();
            members.extend(ring.filter(|&site| is_wanted(site)).take(most).collect::<Vec<u32>>());
            members.sort_unstable();
            members.dedup();
        }
    }

    /// The bottleneck Steiner distance between two sites, times the leniency. `low` must be less than `high`.
    pub fn bottleneck(&self, low: u32, high: u32) -> f64 {
        self.tree[self.dendrogram.between(low, high) as usize].length * self.leniency
    }

    /// The least bottleneck Steiner distance from any of these sites to the existing network, if there is one.
    pub fn bottleneck_to_network(&self, sites: &[u32]) -> Option<f64> {
        let (nearest, drop) = self.nearest_to_network?;
        let between = |&site: &u32| match site == nearest {
            true => 0.0,
            false => self.bottleneck(site.min(nearest), site.max(nearest)),
        };
        Some(sites.iter().map(between).fold(f64::INFINITY, f64::min).max(drop))
    }

    pub fn has_network(&self) -> bool {
        self.nearest_to_network.is_some()
    }

    /// How far a Steiner point may lie behind the site: the extent's slack times the site's longest tree edge.
    pub fn overshoot(&self, site: u32) -> f64 {
        self.overshoots[site as usize]
    }

    /// The site nearest to `target`, by walking the triangulation from `start`. The heuristic may stop
    /// short: it then finds fewer reasons to drop a branch, never a wrong one.
    pub fn nearest(&self, target: Vec2, start: u32) -> u32 {
        let (mut best, mut least) = (start, (self.point(start) - target).norm_squared());
        for _ in 0..if self.extent == Extent::All { usize::MAX } else { HEURISTIC_WALK } {
            let from = best;
            for &next in self.neighbours(from) {
                let distance = (self.point(next) - target).norm_squared();
                (best, least) = if distance < least { (next, distance) } else { (best, least) };
            }
            if best == from {
                break;
            }
        }
        best
    }
}

fn delaunay_links(points: &[(Point<2>, u32)]) -> Vec<[u32; 2]> {
    const NO_SITE: u32 = u32::MAX;
    let vertices = (0..).zip(points).map(|(index, &([x, y], _))| Vertex(Point2::new(x, y), index));
    let triangulation = triangulate(vertices, |position| Vertex(position, NO_SITE));
    let edges = triangulation.undirected_edges();
    let links = edges.map(|edge| edge.vertices().map(|vertex| vertex.data().1));
    links.filter(|ends| !ends.contains(&NO_SITE)).collect()
}
