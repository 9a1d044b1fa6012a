//! Which terminals surround a terminal, kept up to date as they move.

use smallvec::{SmallVec, smallvec};
use spade::handles::FixedVertexHandle;
use spade::{DelaunayTriangulation, HasPosition, Point2, Triangulation, mitigate_underflow};

use crate::Point;
use crate::network::Distinct;
use crate::solve::plane::delaunay::{sort_spatially, triangulate};

/// Rings of Delaunay neighbours are added until a neighbourhood has this many places.
const NEIGHBOURHOOD: usize = 20;

#[derive(Debug, Clone)]
struct Place {
    position: Point2<f64>,
    /// Empty at the triangulation's four far corners.
    terminals: SmallVec<[usize; 1]>,
}

impl HasPosition for Place {
    type Scalar = f64;

    fn position(&self) -> Point2<f64> {
        self.position
    }
}

/// Delaunay neighbours, unlike nearest ones, reach across a gap of any width.
#[derive(Debug, Clone)]
pub(super) struct Nearby {
    triangulation: DelaunayTriangulation<Place>,
    /// By terminal.
    places: Vec<FixedVertexHandle>,
}

const IN_RANGE: &str = "coordinates are checked on entry";

fn planar<const D: usize>(point: Point<D>) -> Point2<f64> {
    // Adding zero turns −0 into 0.
    mitigate_underflow(Point2::new(point[0] + 0.0, point[1] + 0.0))
}

impl Nearby {
    pub fn new<const D: usize>(terminals: &[Point<D>]) -> Self {
        let Distinct { points, firsts, repeats, .. } =
            Distinct::unscaled(terminals.iter().map(|&point| planar(point).into()));
        let mut ranked: Vec<(Point<2>, u32)> = points.into_iter().zip(firsts).collect();
        sort_spatially(&mut ranked);
        let places = ranked.into_iter().map(|(point, first)| Place {
            position: point.into(),
            terminals: smallvec![first as usize],
        });
        let triangulation =
            triangulate(places, |position| Place { position, terminals: SmallVec::new() });
        let mut nearby =
            Self { triangulation, places: vec![FixedVertexHandle::from_index(0); terminals.len()] };
        nearby.triangulation.fixed_vertices().for_each(|place| nearby.register(place));
        for [earlier, repeat] in repeats.into_iter().map(|ends| ends.map(|end| end as usize)) {
            nearby.places[repeat] = nearby.places[earlier];
            nearby.triangulation.vertex_data_mut(nearby.places[repeat]).terminals.push(repeat);
        }
        nearby
    }

    pub fn relocate<const D: usize>(&mut self, terminal: usize, point: Point<D>) {
        let (old, position) = (self.places[terminal], planar(point));
        self.triangulation.vertex_data_mut(old).terminals.retain(|other| *other != terminal);
        let new = match self.triangulation.locate_with_hint(position, old) {
            spade::PositionInTriangulation::OnVertex(occupied) => occupied,
            _ => self
                .triangulation
                .insert_with_hint(Place { position, terminals: SmallVec::new() }, old)
                .expect(IN_RANGE),
        };
        self.triangulation.vertex_data_mut(new).terminals.push(terminal);
        self.places[terminal] = new;
        if self.triangulation.vertex(old).data().terminals.is_empty() {
            // The last vertex takes the number of the one removed.
            self.triangulation.remove(old);
            if old.index() < self.triangulation.num_vertices() {
                self.register(old);
            }
        }
    }

    /// One terminal from each neighbouring place.
    pub fn neighbours(&self, terminal: usize) -> impl Iterator<Item = usize> {
        self.triangulation
            .vertex(self.places[terminal])
            .out_edges()
            .filter_map(|edge| edge.to().data().terminals.first().copied())
    }

    /// Appends the terminal and those around it.
    pub fn collect_around(&self, terminal: usize, region: &mut Vec<usize>) {
        let mut places = vec![self.places[terminal]];
        let mut known = 0;
        while (known + 1..NEIGHBOURHOOD).contains(&places.len()) {
            known = places.len();
            let ring = places.iter().flat_map(|&place| {
                self.triangulation
                    .vertex(place)
                    .out_edges()
                    .map(|edge| edge.to())
                    .filter(|next| !next.data().terminals.is_empty())
                    .map(|next| next.fix())
            });
            places.extend(ring.collect::<Vec<_>>());
            places.sort_unstable();
            places.dedup();
        }
        places
            .into_iter()
            .for_each(|place| region.extend(&self.triangulation.vertex(place).data().terminals));
    }

    fn register(&mut self, place: FixedVertexHandle) {
        self.triangulation
            .vertex(place)
            .data()
            .terminals
            .iter()
            .for_each(|&terminal| self.places[terminal] = place);
    }
}
