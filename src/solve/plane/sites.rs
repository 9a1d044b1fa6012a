//! Distinct planar terminals, with their Delaunay neighbours and minimum spanning tree.

use spade::{DelaunayTriangulation, HasPosition, Point2, Triangulation};

use crate::Point;
use crate::network::geometry::{Vector, bounds};
use crate::solve::join::{Dendrogram, Edge, Incidence, spanning_tree};

pub(super) type Vec2 = Vector<2>;

/// Sites are numbered by their place in the dendrogram, so a sorted list of them gives its
/// bottleneck edges directly.
pub(super) struct Sites {
    pub points: Vec<Vec2>,
    /// The number that each site has in the input.
    pub inputs: Vec<u32>,
    /// Each site's rank in an order that keeps near points near.
    pub spatial_ranks: Vec<u32>,
    /// Shortest edge first.
    pub tree: Vec<Edge>,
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
    pub fn new(points: &[Point<2>]) -> Self {
        let mut ranked: Vec<(Point<2>, u32)> = points.iter().copied().zip(0..).collect();
        sort_spatially(&mut ranked);
        let point = |rank: u32| Vec2::from(ranked[rank as usize].0);
        let links = delaunay_links(&ranked);
        let edges =
            links.iter().map(|&[a, b]| Edge { ends: [a, b], length: (point(a) - point(b)).norm() });
        let mut tree = spanning_tree(points.len(), edges.collect());

        let dendrogram = Dendrogram::new(&tree);
        let site = |rank: u32| dendrogram.places[rank as usize];
        tree.iter_mut().for_each(|edge| edge.ends = edge.ends.map(site));
        let both_ways = links.iter().flat_map(|&[a, b]| [(site(a), site(b)), (site(b), site(a))]);
        let mut spatial_ranks = vec![0; points.len()];
        (0..points.len() as u32).for_each(|rank| spatial_ranks[site(rank) as usize] = rank);
        Self {
            points: spatial_ranks.iter().map(|&rank| point(rank)).collect(),
            inputs: spatial_ranks.iter().map(|&rank| ranked[rank as usize].1).collect(),
            neighbours: Incidence::from_pairs(points.len(), both_ways),
            spatial_ranks,
            tree,
            dendrogram,
        }
    }

    pub fn point(&self, site: u32) -> Vec2 {
        self.points[site as usize]
    }

    pub fn neighbours(&self, site: u32) -> &[u32] {
        self.neighbours.of(site)
    }

    /// No shortest tree has a longer edge between these two sites, the lower first.
    pub fn bottleneck(&self, low: u32, high: u32) -> f64 {
        self.tree[self.bottleneck_edge(low, high) as usize].length
    }

    pub fn bottleneck_edge(&self, low: u32, high: u32) -> u32 {
        self.dendrogram.between(low, high)
    }

    /// The site nearest to `target`, by walking the triangulation from `start`.
    pub fn nearest(&self, target: Vec2, start: u32) -> u32 {
        let (mut best, mut least) = (start, (self.point(start) - target).norm_squared());
        loop {
            let from = best;
            for &next in self.neighbours(from) {
                let distance = (self.point(next) - target).norm_squared();
                (best, least) = if distance < least { (next, distance) } else { (best, least) };
            }
            if best == from {
                return best;
            }
        }
    }
}

fn delaunay_links(points: &[(Point<2>, u32)]) -> Vec<[u32; 2]> {
    let vertices =
        (0..).zip(points).map(|(index, &([x, y], _))| Vertex(Point2::new(x, y), index)).collect();
    let triangulation = DelaunayTriangulation::<Vertex>::bulk_load(vertices)
        .expect("the caller scales the coordinates");
    triangulation
        .undirected_edges()
        .map(|edge| edge.vertices().map(|vertex| vertex.data().1))
        .collect()
}

/// The leaf order of a k-d tree. It splits at powers of two, so aligned runs are compact boxes.
fn sort_spatially(points: &mut [(Point<2>, u32)]) {
    if points.len() > 1 {
        let sample: smallvec::SmallVec<[Point<2>; 32]> =
            points.iter().step_by(points.len().div_ceil(32)).map(|&(point, _)| point).collect();
        let [low, high] = bounds(&sample);
        let axis = usize::from(high[1] - low[1] > high[0] - low[0]);
        let half = points.len().next_power_of_two() / 2;
        points.select_nth_unstable_by(half, |a, b| {
            a.0[axis].total_cmp(&b.0[axis]).then(a.1.cmp(&b.1))
        });
        let (first, second) = points.split_at_mut(half);
        sort_spatially(first);
        sort_spatially(second);
    }
}
