//! A tree laid over a mesh, so that a route on the mesh can start from it or end on it anywhere.

use std::collections::HashMap;

use super::mesh::{Mesh, index, on_segment};
use super::sketch::{Node, Sketch};
use crate::ground::{Map, Place};
use crate::network::geometry::Vec2;
use crate::parallel;
use crate::solve::concatenation::Edge;
use crate::sorting::Sort;

// Both were set by judgement. More give straighter joins, and take longer.
/// How many nodes of the mesh a point of the tree is joined to.
const NEIGHBOURS: usize = 16;
const MOST_STATIONS_ON_SEGMENT: f64 = 32.0;

pub(super) struct Overlay<'a> {
    mesh: &'a Mesh,
    map: &'a Map,
    /// The mesh's nodes, and then the tree's own.
    nodes: Vec<(Vec2, Place)>,
    /// For each node, its edges that the mesh lacks.
    further: Vec<Vec<(u32, f64)>>,
}

impl<'a> Overlay<'a> {
    /// Returns it with the tree's segments. Where two components follow one wall, they have the same segments. A chain
    /// of free segments through all taps stands for the existing network.
    pub fn new<'s>(
        mesh: &'a Mesh,
        map: &'a Map,
        tree: impl Iterator<Item = &'s Sketch>,
    ) -> (Self, Vec<Edge>) {
        let mut overlay = Self { mesh, map, nodes: mesh.nodes.clone(), further: Vec::new() };
        let (mut corners, mut whole) = (HashMap::new(), Vec::new());
        let network = mesh.tap_prices.keys().next().map(|&node| mesh.nodes[node as usize].1);
        for sketch in tree {
            let number = |&Node { at, place, .. }: &Node| match place {
                Place::Terminal(terminal) if Some(place) != network => terminal,
                Place::Corner(corner) => (mesh.node_of(corner)).unwrap_or_else(|| {
                    *corners.entry(corner).or_insert_with(|| overlay.add(at, place))
                }),
                _ => overlay.add(at, place),
            };
            let numbers: Vec<u32> = sketch.nodes.iter().map(number).collect();
            whole.extend(sketch.segments().into_iter().map(|ends| ends.map(|end| numbers[end])));
        }
        let segments = overlay.cut(&whole);
        let edge = |&ends: &[u32; 2]| Edge { ends, length: overlay.cost(ends) };
        let nodes = (0..).zip(&overlay.nodes);
        let taps: Vec<u32> = nodes.filter(|(_, it)| Some(it.1) == network).map(|it| it.0).collect();
        let chain = taps.windows(2).map(|pair| Edge { ends: [pair[0], pair[1]], length: 0.0 });
        let segments: Vec<Edge> = chain.chain(parallel::map(&segments, edge)).collect();
        overlay.connect(&segments);
        (overlay, segments)
    }

    pub fn node_count(&self) -> usize {
        self.nodes.len()
    }

    pub fn is_terminal(&self, node: u32) -> bool {
        matches!(self.nodes[node as usize].1, Place::Terminal(_))
    }

    pub fn edges(&self, node: u32) -> impl Iterator<Item = (u32, f64)> {
        let of_mesh = self.mesh.edges.get(node as usize).into_iter().flatten();
        of_mesh.chain(&self.further[node as usize]).copied()
    }

    /// Whether a segment follows a wall, where the mesh can do so too.
    pub fn follows_wall(&self, ends: [u32; 2]) -> bool {
        let [from, to] = ends.map(|end| self.nodes[end as usize].0);
        self.map.walls_near((from + to) / 2.0, self.map.tolerance).next().is_some()
    }

    /// The full components of a tree of its edges.
    pub fn components(&self, edges: impl Iterator<Item = [u32; 2]>) -> Vec<Sketch> {
        let (mut whole, mut numbers) = (Sketch::default(), HashMap::new());
        for ends in edges {
            let stops = ends.map(|end| self.nodes[end as usize]);
            if self.is_terminal(ends[0]) && stops[0].1 == stops[1].1 {
                continue;
            }
            let [a, b] = [0, 1].map(|end| {
                *numbers.entry(ends[end]).or_insert_with(|| whole.extend_from(None, stops[end]))
            });
            whole.divert([a, b], self.mesh.passed(stops[0].1, stops[1].1, self.map));
        }
        whole.pieces(Node::is_terminal).iter().map(|members| whole.part(members)).collect()
    }

    fn add(&mut self, at: Vec2, place: Place) -> u32 {
        self.nodes.push((at, place));
        self.nodes.len() as u32 - 1
    }

    fn cost(&self, ends: [u32; 2]) -> f64 {
        let [from, to] = ends.map(|end| self.nodes[end as usize]);
        match self.map.wall_between(from.1, to.1) {
            Some(wall) => self.map.along(wall).0 * (to.0 - from.0).norm(),
            None => self.map.cost(from.0, to.0),
        }
    }

    /// Cuts the segments that follow a wall at every node on them, and the others at the mesh's spacing.
    fn cut(&mut self, whole: &[[u32; 2]]) -> Vec<[u32; 2]> {
        let (first, reach) = (self.mesh.nodes.len(), self.map.tolerance / 2.0);
        let (own, mut segments) = (index(&self.nodes[first..], |_| true), Vec::new());
        for &[a, b] in whole {
            let [from, to] = [a, b].map(|end| self.nodes[end as usize].0);
            let mut stops: Vec<u32> = Vec::new();
            if self.follows_wall([a, b]) {
                let line = [from.into(), to.into()];
                stops.extend(on_segment(&own, line, reach).map(|node| node + first as u32));
                stops.extend(self.mesh.nodes_on(line, reach));
                stops.retain(|&stop| stop != a && stop != b);
                stops.sort_by_number(|&stop| (self.nodes[stop as usize].0 - from).norm());
            } else {
                let spacing = self.mesh.spacing((from + to) / 2.0);
                let count = ((to - from).norm() / spacing)
                    .ceil()
                    .clamp(1.0, MOST_STATIONS_ON_SEGMENT) as u32;
                let station = |step: u32| from + (to - from) * f64::from(step) / f64::from(count);
                stops.extend((1..count).map(|step| self.add(station(step), Place::Free)));
            }
            let path = [&[a], &stops[..], &[b]].concat();
            segments.extend(path.windows(2).map(|pair| [pair[0], pair[1]]));
        }
        segments
    }

    /// Joins the tree's own nodes to the mesh, but for the corners that it was thinned of.
    fn connect(&mut self, segments: &[Edge]) {
        let joins = |node: usize| {
            let (at, place) = self.nodes[node];
            let near = self.mesh.nodes_near(at).take(if matches!(place, Place::Corner(_)) {
                0
            } else {
                NEIGHBOURS
            });
            near.map(move |other| [node as u32, other])
                .map(|ends| Edge { ends, length: self.cost(ends) })
        };
        let first = self.mesh.nodes.len();
        let joins: Vec<Edge> = parallel::in_ranges(self.nodes.len() - first, 16, |range| {
            range.flat_map(|own| joins(first + own)).collect()
        });
        self.further = vec![Vec::new(); self.nodes.len()];
        for &Edge { ends: [a, b], length } in
            joins.iter().chain(segments).filter(|it| it.length.is_finite())
        {
            self.further[a as usize].push((b, length));
            self.further[b as usize].push((a, length));
        }
    }
}
