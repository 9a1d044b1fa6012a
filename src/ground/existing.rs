//! The network that is there already, and the places at which new work can tap it.
//!
//! All of it is free and live, so a search takes it for one more terminal (Althaus, Rauterberg and Ziegler, 2020).

use std::collections::HashMap;

use rstar::primitives::{GeomWithData, Line};
use rstar::{AABB, RTree};

use super::{Ground, Map, SOLID, legs};
use crate::Point;
use crate::network::Wiring;
use crate::network::geometry::{Vec2, distance_to_segment, magnitude};
use crate::sorting::Sort;

/// A line of the existing network, or with a single point, a place such as a substation.
#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Asset {
    pub name: String,
    pub points: Vec<Point<2>>,
    /// Whether it was a link of an earlier phase. Only then is it known what it serves.
    pub is_built: bool,
}

/// A place on the existing network, and the price of the junction there.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Tap {
    pub at: Vec2,
    pub price: f64,
}

/// The existing network as a search sees it. Its *ports* are its single points and the terminals that lie on it. They
/// are sites, so a link that ends at one pays for no junction.
pub(crate) struct Existing {
    legs: RTree<Line<Point<2>>>,
    ports: RTree<GeomWithData<Point<2>, Option<usize>>>,
    /// Whether each terminal lies on it.
    pub is_tied: Vec<bool>,
    /// The price of a tap on a line.
    pub price: f64,
    pub tolerance: f64,
}

impl Existing {
    /// The ground's existing network, if it has one.
    pub fn of(ground: &Ground, terminals: &[Point<2>]) -> Option<Self> {
        let assets = Some(&ground.existing).filter(|all| !all.is_empty())?;
        let lines = assets.iter().flat_map(|asset| legs(&asset.points));
        let legs = RTree::bulk_load(lines.map(|[from, to]| Line::new(from, to)).collect());
        let mut ports: Vec<_> =
            assets.iter().filter_map(Asset::point).map(|at| GeomWithData::new(at, None)).collect();
        let tolerance = ground.boundary_tolerance(terminals, magnitude(terminals));
        let points = RTree::bulk_load(ports.clone());
        let lies_on_it = |&at: &Point<2>| {
            legs.locate_within_distance(at, tolerance * tolerance).next().is_some()
                || points.locate_within_distance(at, tolerance * tolerance).next().is_some()
        };
        let is_tied: Vec<bool> = terminals.iter().map(lies_on_it).collect();
        let tied = (0..terminals.len()).filter(|&terminal| is_tied[terminal]);
        ports.extend(tied.map(|terminal| GeomWithData::new(terminals[terminal], Some(terminal))));
        let (ports, price) = (RTree::bulk_load(ports), ground.junction_cost);
        Some(Self { legs, ports, is_tied, price, tolerance })
    }

    /// The terminals that lie on it, in ascending order.
    pub fn tied_terminals(&self) -> impl Iterator<Item = usize> {
        (0..self.is_tied.len()).filter(|&terminal| self.is_tied[terminal])
    }

    /// Leaves out what lies in solid ground, and cuts the rest at walls and corners. The cost of a link then changes
    /// smoothly as its tap slides along a leg.
    pub fn cut_by(mut self, map: &Map) -> Self {
        if map.walls.is_empty() {
            return self;
        }
        let mut open = Vec::new();
        for leg in &self.legs {
            let ends @ [start, _] = [leg.from, leg.to].map(Vec2::from);
            let corners = map.corners_near(ends).map(|corner| map.corners[corner as usize]);
            let is_on =
                |at: &Vec2| distance_to_segment((*at).into(), [leg.from, leg.to]) <= map.tolerance;
            let crossings = map.trace(ends[0], ends[1]).into_iter().map(|stretch| stretch.end);
            let mut stops: Vec<Vec2> =
                corners.filter(is_on).chain(crossings).chain([start]).collect();
            stops.sort_by_number(|at| (at - start).norm());
            stops.dedup_by(|later, earlier| (*later - *earlier).norm() <= map.tolerance);
            let pieces = stops.windows(2).filter(|pair| map.cost(pair[0], pair[1]) != SOLID);
            open.extend(pieces.map(|pair| Line::new(pair[0].into(), pair[1].into())));
        }
        self.legs = RTree::bulk_load(open);
        self
    }

    /// The tap with the least sum of its straight distance and its price. There is none if no tap is allowed.
    pub fn cheapest(&self, from: Vec2) -> Option<Tap> {
        self.taps_near(from).min_by(|a, b| a.cost(from).total_cmp(&b.cost(from)))
    }

    /// The nearest tap that is allowed, whatever its price.
    pub fn nearest(&self, from: Vec2) -> Option<Tap> {
        self.taps_near(from).min_by(|a, b| (a.at - from).norm().total_cmp(&(b.at - from).norm()))
    }

    /// The nearest port, and the nearest place on a line.
    pub fn taps_near(&self, from: Vec2) -> impl Iterator<Item = Tap> + use<> {
        let at_port = self.ports.nearest_neighbor(from.into());
        let at_port = at_port.map(|port| Tap { at: (*port.geom()).into(), price: 0.0 });
        let leg = self.legs.nearest_neighbor(from.into()).filter(|_| self.price.is_finite());
        let on_line = leg.map(|leg| Tap { at: foot(ends(leg), from), price: self.price });
        at_port.into_iter().chain(on_line)
    }

    /// The price of a tap at this place.
    pub fn price_at(&self, at: Vec2) -> f64 {
        if self.ports_at(at).next().is_some() { 0.0 } else { self.price }
    }

    /// The legs that may be tapped and whose boxes meet this one.
    pub fn legs_in(&self, window: AABB<Point<2>>) -> impl Iterator<Item = [Vec2; 2]> {
        let near = self.legs.locate_in_envelope_intersecting(window);
        near.filter(|_| self.price.is_finite()).map(ends)
    }

    pub fn ports_in(&self, window: AABB<Point<2>>) -> impl Iterator<Item = Vec2> {
        self.ports.locate_in_envelope(window).map(|port| (*port.geom()).into())
    }

    /// The legs along which a tap at this place can slide. One at a port would lose its free junction.
    pub fn legs_at(&self, at: Vec2) -> impl Iterator<Item = [Vec2; 2]> {
        let is_held = self.price > 0.0 && self.ports_at(at).next().is_some();
        let near = self.legs.locate_within_distance(at.into(), self.tolerance * self.tolerance);
        near.filter(move |_| !is_held).map(ends)
    }

    /// The ends of those legs that are not at this place.
    pub fn ways_from(&self, at: Vec2) -> impl Iterator<Item = Vec2> {
        self.legs_at(at).flatten().filter(move |end| (end - at).norm() > self.tolerance)
    }

    fn ports_at(&self, at: Vec2) -> impl Iterator<Item = Option<usize>> {
        let near = self.ports.locate_within_distance(at.into(), self.tolerance * self.tolerance);
        near.map(|port| port.data)
    }
}

fn ends(leg: &Line<Point<2>>) -> [Vec2; 2] {
    [leg.from, leg.to].map(Vec2::from)
}

/// The point of a leg that is nearest to another point.
pub(crate) fn foot([from, to]: [Vec2; 2], point: Vec2) -> Vec2 {
    let share = (point - from).dot(&(to - from)) / (to - from).norm_squared();
    if share >= 1.0 { to } else { from + (to - from) * share.max(0.0) }
}

impl Asset {
    /// Its place, unless it is a line.
    pub fn point(&self) -> Option<Point<2>> {
        self.points.first().copied().filter(|first| self.points.iter().all(|it| it == first))
    }
}

impl Tap {
    /// What a straight link from a point to it costs in the open.
    pub fn cost(self, from: Vec2) -> f64 {
        (self.at - from).norm() + self.price
    }
}

/// The nodes at which a wiring taps the network, so that links to one place share a node.
pub(crate) struct TapNodes<'a> {
    existing: Option<&'a Existing>,
    by_place: HashMap<[u64; 2], usize>,
}

impl<'a> TapNodes<'a> {
    /// Marks the wiring's terminals that lie on the network.
    pub fn new(existing: Option<&'a Existing>, wiring: &mut Wiring<2>) -> Self {
        wiring.taps.extend(existing.into_iter().flat_map(Existing::tied_terminals));
        Self { existing, by_place: HashMap::new() }
    }

    pub fn at(&mut self, at: Vec2, wiring: &mut Wiring<2>) -> usize {
        let terminal = self.existing.and_then(|it| it.ports_at(at).flatten().min());
        let key = [at.x + 0.0, at.y + 0.0].map(f64::to_bits);
        terminal.unwrap_or_else(|| {
            *self.by_place.entry(key).or_insert_with(|| wiring.add_tap(at.into()))
        })
    }
}
