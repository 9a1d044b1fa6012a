//! The ground as the solver sees it: *walls* between areas of one weight, and the queries that it makes of them.

use rstar::RTree;
use rstar::primitives::{GeomWithData, Line};
use smallvec::SmallVec;
use spade::handles::FixedVertexHandle;
use spade::{PositionInTriangulation, Triangulation};

use super::subdivision::{Subdivision, Triangles, Wall, vertex};
use super::{Existing, Ground, Outlines, SOLID, envelope, legs};
use crate::network::geometry::{Vec2, bounds, magnitude};
use crate::{Point, Result, parallel};

/// It was set by judgement, and affects only the time.
const MOST_WALKED: usize = 30_000;

/// What holds a point of a link where it is.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Place {
    Terminal(u32),
    Corner(u32),
    /// The point may slide along this wall.
    Wall(u32),
    Free,
}

pub(crate) struct Map {
    triangles: Triangles,
    /// For each triangle, its weight and its owner.
    faces: Vec<(f64, Option<usize>)>,
    pub corners: Vec<Vec2>,
    pub walls: Vec<Wall>,
    /// The walls at each corner. A corner of the input that is buried in another obstacle has none.
    pub walls_at: Vec<SmallVec<[u32; 2]>>,
    pub(super) wall_index: RTree<GeomWithData<Line<Point<2>>, u32>>,
    corner_index: RTree<GeomWithData<Point<2>, u32>>,
    /// Points this near each other count as one.
    pub tolerance: f64,
    /// The most that rounding moves a point by.
    pub rounding: f64,
    pub existing: Option<Existing>,
    pub junction_cost: f64,
}

impl Map {
    /// The shares of the tolerance to [snap](Self::snapping) by, in turn, where a gap is so narrow that it matters.
    pub const SNAPPINGS: [f64; 3] = [1.0, 0.25, 0.05];

    pub fn new(ground: &Ground, terminals: &[Point<2>]) -> Result<Self> {
        Self::snapping(1.0, ground, terminals)
    }

    /// Sides are made one only within this `share` of the tolerance.
    pub fn snapping(share: f64, ground: &Ground, terminals: &[Point<2>]) -> Result<Self> {
        let outlines = Outlines::new(ground, ground.areas(terminals));
        let mut sides: Vec<_> = outlines.parting_sides().into_iter().map(|it| (it, None)).collect();
        for (owner, corridor) in ground.numbered_corridors() {
            sides.extend(legs(&corridor.points).map(|leg| (leg, Some((corridor.weight, owner)))));
        }
        let existing = ground.existing.iter().flat_map(|asset| &asset.points);
        let points: Vec<_> =
            sides.iter().flat_map(|it| it.0).chain(existing.chain(terminals).copied()).collect();
        let everything = bounds(&points);
        let rounding = 8.0 * f64::EPSILON * magnitude(&everything);
        let tolerance = ground.wall_tolerance(terminals, magnitude(&everything)).max(1e-70);
        let mut subdivision = Subdivision::new(&sides, &outlines, &everything, share * tolerance)?;
        // Most sides of these lie within other areas, and would only put corners on straight walls.
        if ground.openings.len() + ground.zones.len() + ground.barriers.len() > 0 {
            let sides = subdivision.bare_sides(tolerance);
            subdivision = Subdivision::new(&sides, &outlines, &everything, share * tolerance)?;
        }
        let Subdivision { triangles, faces, corners, walls, walls_at, .. } = subdivision;
        let line = |(index, wall): (u32, &Wall)| {
            let [from, to] = wall.ends.map(|end| corners[end as usize].into());
            GeomWithData::new(Line::new(from, to), index)
        };
        let used = (0..corners.len()).filter(|&corner| !walls_at[corner].is_empty());
        let point = |corner: usize| GeomWithData::new(corners[corner].into(), corner as u32);
        let (wall_index, corner_index) = parallel::join(
            || RTree::bulk_load((0..).zip(&walls).map(line).collect()),
            || RTree::bulk_load(used.map(point).collect()),
        );
        let map = Self {
            existing: None,
            junction_cost: ground.junction_cost,
            wall_index,
            corner_index,
            tolerance,
            rounding,
            triangles,
            faces,
            corners,
            walls,
            walls_at,
        };
        Ok(Self { existing: Existing::of(ground, terminals).map(|it| it.cut_by(&map)), ..map })
    }

    pub fn ends(&self, wall: u32) -> [Vec2; 2] {
        self.walls[wall as usize].ends.map(|end| self.corners[end as usize])
    }

    pub fn lowest_weight(&self) -> f64 {
        let lanes = self.walls.iter().filter_map(|wall| Some(wall.lane?.0));
        self.faces.iter().map(|face| face.0).chain(lanes).fold(SOLID, f64::min)
    }

    /// Whether all ground is solid or of weight 1.
    pub fn is_solid_or_plain(&self) -> bool {
        self.faces.iter().all(|face| [1.0, SOLID].contains(&face.0)) && !self.has_corridors()
    }

    pub fn has_corridors(&self) -> bool {
        self.walls.iter().any(|wall| wall.lane.is_some())
    }

    /// Whether a place is on a corridor.
    pub fn is_on_corridor(&self, place: Place) -> bool {
        let is_corridor = |&wall: &u32| self.walls[wall as usize].lane.is_some();
        match place {
            Place::Wall(wall) => is_corridor(&wall),
            Place::Corner(corner) => self.walls_at[corner as usize].iter().any(is_corridor),
            Place::Terminal(_) | Place::Free => false,
        }
    }

    /// The wall from one place to another, if they are its two corners.
    pub fn wall_between(&self, from: Place, to: Place) -> Option<u32> {
        let (Place::Corner(from), Place::Corner(to)) = (from, to) else { return None };
        let leads_there = |&wall: &u32| from != to && self.walls[wall as usize].ends.contains(&to);
        self.walls_at[from as usize].iter().copied().find(leads_there)
    }

    /// The weight that a link along a wall pays, and its owner.
    pub fn along(&self, wall: u32) -> (f64, Option<usize>) {
        let lane = self.walls[wall as usize].lane;
        lane.map_or_else(|| self.sides_of(wall)[0], |(weight, owner)| (weight, Some(owner)))
    }

    /// The weight at a point, and the obstacle that sets it. On a wall, it is that of either side.
    pub fn ground_at(&self, point: Vec2) -> (f64, Option<usize>) {
        // Nothing lies between the point and its nearest wall, and a walk to there is short.
        let nearest = self.is_detailed().then(|| self.nearest_wall(point)).flatten();
        let Some((foot, wall)) = nearest else { return self.faces[self.face_at(point)] };
        let [from, to] = self.ends(wall);
        let share = ((to - from).norm() / 8.0).max(8.0 * self.tolerance) / (point - foot).norm();
        self.ground_beside(wall, if share < 1.0 { foot + (point - foot) * share } else { point })
    }

    /// Whether it has so many corners that a walk over its triangles can be long.
    pub(super) fn is_detailed(&self) -> bool {
        self.corners.len() > MOST_WALKED
    }

    /// The weight and its obstacle on the left of a wall, and then on its right.
    pub fn sides_of(&self, wall: u32) -> [(f64, Option<usize>); 2] {
        self.walls[wall as usize].faces.map(|face| self.faces[face])
    }

    /// As [`Map::ground_at`], found sooner from a wall nearby.
    pub(super) fn ground_beside(&self, wall: u32, point: Vec2) -> (f64, Option<usize>) {
        let hint = FixedVertexHandle::from_index(self.walls[wall as usize].ends[0] as usize);
        self.faces[self.face_of(self.triangles.locate_with_hint(vertex(point.into()), hint))]
    }

    /// The nearest point of the nearest wall, and that wall.
    pub fn nearest_wall(&self, point: Vec2) -> Option<(Vec2, u32)> {
        let wall = self.wall_index.nearest_neighbor(point.into())?;
        Some((wall.geom().nearest_point(&point.into()).into(), wall.data))
    }

    pub fn walls_near(&self, point: Vec2, reach: f64) -> impl Iterator<Item = u32> {
        self.wall_index.locate_within_distance(point.into(), reach * reach).map(|wall| wall.data)
    }

    /// The corners in the box round some points.
    pub fn corners_near<const N: usize>(&self, points: [Vec2; N]) -> impl Iterator<Item = u32> {
        let wider = envelope(&points.map(Point::from), self.tolerance);
        self.corner_index.locate_in_envelope(wider).map(|corner| corner.data)
    }

    /// The triangulation's edges that a link may follow, as a sparse visibility graph. It connects all corners that
    /// any route does.
    pub fn open_edges(&self) -> impl Iterator<Item = [u32; 2]> {
        let edges = self.triangles.undirected_edges().map(|edge| edge.as_directed());
        let beside_open = edges.filter(|edge| {
            [*edge, edge.rev()].iter().any(|side| self.faces[side.face().index()].0 != SOLID)
        });
        let bridges =
            (0..self.walls.len()).filter(|&wall| self.sides_of(wall as u32)[0].0 == SOLID);
        let ends = beside_open.map(|edge| edge.vertices().map(|vertex| vertex.index() as u32));
        ends.chain(bridges.map(|wall| self.walls[wall].ends))
    }

    /// The walls as *chains*: lists of corners that end where walls branch, or the weight along them changes.
    pub fn chains(&self) -> Vec<Vec<u32>> {
        let onward = |wall: u32, corner: u32| match self.walls_at[corner as usize][..] {
            [a, b] if self.along(a).0 == self.along(b).0 => Some(if a == wall { b } else { a }),
            _ => None,
        };
        let (mut chains, mut is_taken) = (Vec::new(), vec![false; self.walls.len()]);
        // Chains that have ends come first, so that only rings are left to be cut open anywhere.
        for takes_rings in [false, true] {
            for (first, start) in
                (0..).zip(&self.walls).flat_map(|(it, wall)| wall.ends.map(|end| (it, end)))
            {
                let mut chain = vec![start];
                let mut next = (takes_rings || onward(first, start).is_none()).then_some(first);
                while let Some(wall) = next.filter(|&wall| !is_taken[wall as usize]) {
                    let [a, b] = self.walls[wall as usize].ends;
                    let corner = if chain.last() == Some(&a) { b } else { a };
                    chain.push(corner);
                    (is_taken[wall as usize], next) = (true, onward(wall, corner));
                }
                chains.extend((chain.len() > 1).then_some(chain));
            }
        }
        chains
    }

    /// Some corners near a point: those of its triangle and of its nearest wall.
    pub fn corners_round(&self, point: Vec2) -> Vec<u32> {
        let nearest = self.nearest_wall(point).map(|(_, wall)| self.walls[wall as usize].ends);
        let face = match self.triangles.locate(vertex(point.into())) {
            PositionInTriangulation::OnFace(face) => self.triangles.face(face).vertices().to_vec(),
            PositionInTriangulation::OnEdge(edge) => {
                self.triangles.directed_edge(edge).vertices().to_vec()
            }
            PositionInTriangulation::OnVertex(at) => vec![self.triangles.vertex(at)],
            _ => Vec::new(),
        };
        let corners = face.iter().map(|vertex| vertex.index() as u32);
        corners.chain(nearest.into_iter().flatten()).collect()
    }

    fn face_at(&self, point: Vec2) -> usize {
        self.face_of(self.triangles.locate(vertex(point.into())))
    }

    fn face_of(&self, position: PositionInTriangulation) -> usize {
        let triangles = &self.triangles;
        match position {
            PositionInTriangulation::OnFace(face) => face.index(),
            PositionInTriangulation::OnEdge(edge) => triangles.directed_edge(edge).face().index(),
            PositionInTriangulation::OnVertex(at) => {
                triangles.vertex(at).out_edge().map_or(0, |edge| edge.face().index())
            }
            _ => triangles.outer_face().index(),
        }
    }
}
