//! The ground, which is polygons of solid, costly or cheap land and lines to follow or keep to one side of, and trees
//! whose links are routed over it.
//!
//! The costs are those of the weighted region problem (Mitchell and Papadimitriou, 1991).

mod areas;
mod barrier;
mod change;
mod clearance;
pub(crate) mod escape;
mod existing;
#[cfg(feature = "io")]
mod joining;
mod let_out;
mod map;
mod noding;
mod outlines;
mod routed;
mod side_index;
mod structure;
mod subdivision;
#[cfg_attr(not(feature = "report"), allow(dead_code, reason = "only commands read rasters"))]
pub(crate) mod terrain;
mod tolerance;
mod trace;
mod vicinity;

pub(crate) use areas::{Opening, Zone};
pub use change::Change;
pub(crate) use change::Homotopy;
pub(crate) use existing::{Asset, Existing, Tap, TapNodes, foot};
pub(crate) use map::{Map, Place};
#[cfg(feature = "io")]
pub(crate) use noding::crosses_itself;
pub(crate) use outlines::Outlines;
pub use routed::RoutedTree;
pub(crate) use structure::{Constraint, Joint, Structure};
pub(crate) use vicinity::Vicinity;

use std::collections::BTreeMap;

use rstar::AABB;

use crate::network::geometry::{bounds, check_coordinates};
use crate::{Error, Point, Result};

/// The weight of ground that no link may enter.
pub const SOLID: f64 = f64::INFINITY;
/// The junction cost that allows no junction away from a site.
pub const NEVER: f64 = f64::INFINITY;
/// The most corners that a [`Ground`] may have. The limit was set by judgement, to bound time and memory.
pub const MOST_CORNERS: usize = 1_000_000;
/// Finite weights lie within this factor of 1. It was set by judgement: with weights much further apart, rounding
/// in one length would outweigh another length.
const WIDEST_WEIGHT: f64 = 1e9;

/// An outline and its holes, each a ring of corners in either direction. A point is inside if a ray from
/// it crosses the rings an odd number of times, which also gives a ring that crosses itself a meaning.
pub type Rings = Vec<Vec<Point<2>>>;

/// A polygon in which a unit of length costs its weight.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Obstacle {
    /// What messages call it.
    pub name: String,
    /// Its shape.
    pub rings: Rings,
    /// The cost of a unit of length inside it. That is under 1 for cheap ground, and may be [`SOLID`].
    pub weight: f64,
}

impl Obstacle {
    /// An obstacle with no name.
    pub fn new(rings: Rings, weight: f64) -> Self {
        Self { name: String::new(), rings, weight }
    }

    /// Gives it a name.
    #[must_use]
    pub fn named(self, name: impl Into<String>) -> Self {
        Self { name: name.into(), ..self }
    }
}

/// A line along which a unit of length costs its weight, whatever lies under it. A link may join it or leave it
/// anywhere.
///
/// ```
/// use steiner_adapt::ground::{Corridor, Ground};
/// use steiner_adapt::solve::{SolveOptions, solve_among};
///
/// let mut ground = Ground::default();
/// ground.corridors.push(Corridor::new(vec![[-9.0, 0.0], [19.0, 0.0]], 0.6));
/// let solution = solve_among(&[[0.0, 1.0], [10.0, 1.0]], &ground, &SolveOptions::default())?;
/// assert!((solution.costing.cost() - 7.6).abs() < 1e-12);
/// # Ok::<(), steiner_adapt::Error>(())
/// ```
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Corridor {
    /// What messages call it.
    pub name: String,
    /// Its course.
    pub points: Vec<Point<2>>,
    /// The cost of a unit of length along it.
    pub weight: f64,
}

impl Corridor {
    /// A corridor with no name.
    pub fn new(points: Vec<Point<2>>, weight: f64) -> Self {
        Self { name: String::new(), points, weight }
    }
}

/// A line that no link crosses, unless a corridor does. A link may follow it, or go round its end.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Barrier {
    /// What messages call it.
    pub name: String,
    /// Its course.
    pub points: Vec<Point<2>>,
}

impl Barrier {
    /// A barrier with no name.
    pub fn new(points: Vec<Point<2>>) -> Self {
        Self { name: String::new(), points }
    }
}

/// The plane with its obstacles and lines. Where obstacles overlap the highest weight holds, and outside them it is 1.
/// A link on a boundary pays the cheaper side.
///
/// Where a result names a part of the ground by number, the obstacles come first, then the corridors, then the barriers.
#[derive(Debug, Clone, PartialEq, Default)]
#[non_exhaustive]
pub struct Ground {
    /// The obstacles, which may touch, nest and overlap.
    pub obstacles: Vec<Obstacle>,
    /// If there are any, everything outside these polygons is solid.
    pub within: Vec<Rings>,
    /// The corridors. Where they cross, a link may pass from one to another.
    pub corridors: Vec<Corridor>,
    /// The barriers.
    pub barriers: Vec<Barrier>,
    /// For each terminal that is let out of solid ground, the end of its shortest *way out*. [`Ground::let_out`]
    /// finds these points, and opens the ground round them. If they are set by hand, each terminal goes straight to
    /// its point, and solid ground on that way has weight 1.
    pub exits: BTreeMap<usize, Point<2>>,
    pub(crate) openings: Vec<Opening>,
    pub(crate) clearance: f64,
    pub(crate) zones: Vec<Zone>,
    pub(crate) existing: Vec<Asset>,
    /// What each place costs at which links meet away from a site, taps included. It may be [`NEVER`].
    pub(crate) junction_cost: f64,
    pub(crate) terrain: terrain::Terrain,
    /// If the points were rounded in other coordinates than these, the size of those.
    pub(crate) stored_magnitude: f64,
}

impl Ground {
    /// The whole plane, with these obstacles.
    pub fn new(obstacles: Vec<Obstacle>) -> Self {
        Self { obstacles, ..Self::default() }
    }

    /// Whether it is the plain, open plane.
    pub fn is_empty(&self) -> bool {
        !(self.has_shapes() || self.has_rules())
    }

    /// Whether anything lies on it that changes the cost of a link.
    pub(crate) fn has_shapes(&self) -> bool {
        self.has_outlines() || !self.terrain.is_empty()
    }

    /// Whether it has polygons, corridors or barriers.
    pub(crate) fn has_outlines(&self) -> bool {
        self.owner_count() + self.within.len() > 0
    }

    /// Whether it has an existing network or a junction cost, so that the best tree need not be a Steiner tree.
    pub(crate) fn has_rules(&self) -> bool {
        !self.existing.is_empty() || self.junction_cost > 0.0
    }

    /// Whether it has a part that the public functions on a `Ground` know nothing of, so that only a `Network` may hold it.
    #[cfg(feature = "io")]
    pub(crate) fn needs_network(&self) -> bool {
        self.has_rules() || !self.terrain.is_empty()
    }

    /// What is left of it without all that was worked out from its shapes, which an edit of those makes void.
    #[cfg(feature = "gis")]
    pub(crate) fn without_derived(self) -> Self {
        let (exits, openings, zones) = Default::default();
        Self { exits, openings, zones, clearance: 0.0, ..self }
    }

    /// What so many junctions cost.
    pub(crate) fn price_of(&self, junctions: usize) -> f64 {
        price_of(junctions, self.junction_cost)
    }

    /// The same ground in other coordinates.
    pub(crate) fn mapped<E>(
        &self,
        map: impl Fn(Point<2>) -> Result<Point<2>, E>,
    ) -> Result<Self, E> {
        let mut mapped = Self { stored_magnitude: 0.0, ..self.clone() };
        let polygons = mapped.obstacles.iter_mut().map(|obstacle| &mut obstacle.rings);
        let zones = mapped.zones.iter_mut().map(|zone| &mut zone.rings);
        let paths = (polygons.chain(&mut mapped.within).chain(zones).flatten())
            .chain(mapped.corridors.iter_mut().map(|corridor| &mut corridor.points))
            .chain(mapped.barriers.iter_mut().map(|barrier| &mut barrier.points))
            .chain(mapped.existing.iter_mut().map(|asset| &mut asset.points))
            .chain(mapped.openings.iter_mut().map(|opening| &mut opening.ring));
        for point in paths.flatten().chain(mapped.exits.values_mut()) {
            *point = map(*point)?;
        }
        Ok(mapped)
    }

    /// Every ring and every line.
    fn paths(&self) -> impl Iterator<Item = &Vec<Point<2>>> {
        let polygons = self.obstacles.iter().map(|obstacle| &obstacle.rings);
        let zones = self.zones.iter().map(|zone| &zone.rings);
        (polygons.chain(&self.within).chain(zones).flatten())
            .chain(self.corridors.iter().map(|corridor| &corridor.points))
            .chain(self.barriers.iter().map(|barrier| &barrier.points))
            .chain(self.existing.iter().map(|asset| &asset.points))
            .chain(self.openings.iter().map(|opening| &opening.ring))
    }

    /// An *owner* is the number of an obstacle, a corridor or a barrier.
    fn owner_count(&self) -> usize {
        self.obstacles.len() + self.corridors.len() + self.barriers.len()
    }

    /// Each corridor with its number as an owner.
    pub(crate) fn numbered_corridors(&self) -> impl Iterator<Item = (usize, &Corridor)> {
        (self.obstacles.len()..).zip(&self.corridors)
    }

    fn numbered_barriers(&self) -> impl Iterator<Item = (usize, &Barrier)> {
        (self.obstacles.len() + self.corridors.len()..).zip(&self.barriers)
    }

    pub(crate) fn is_corridor(&self, owner: usize) -> bool {
        (self.obstacles.len()..self.obstacles.len() + self.corridors.len()).contains(&owner)
    }

    /// The weights of the obstacles, and then of the corridors.
    pub(crate) fn weights(&self) -> Vec<f64> {
        let of_obstacles = self.obstacles.iter().map(|obstacle| obstacle.weight);
        of_obstacles.chain(self.corridors.iter().map(|corridor| corridor.weight)).collect()
    }

    pub(crate) fn weight_of(&self, owner: usize) -> f64 {
        match owner.checked_sub(self.obstacles.len()) {
            None => self.obstacles[owner].weight,
            Some(line) => self.corridors.get(line).map_or(SOLID, |corridor| corridor.weight),
        }
    }

    pub(crate) fn weights_mut(&mut self) -> impl Iterator<Item = &mut f64> {
        let of_obstacles = self.obstacles.iter_mut().map(|obstacle| &mut obstacle.weight);
        of_obstacles.chain(self.corridors.iter_mut().map(|corridor| &mut corridor.weight))
    }

    /// The same ground with other [weights](Self::weights).
    pub(crate) fn with_weights(&self, weights: &[f64]) -> Self {
        let mut ground = self.clone();
        ground.weights_mut().zip(weights).for_each(|(own, &weight)| *own = weight);
        ground
    }

    /// The same ground with corridors that are cheaper than any polygon, in their own order. A raster can make the
    /// ground beside any corridor dearer, so none may be dropped as useless.
    pub(crate) fn with_corridors_on_top(&self) -> Self {
        let mut ground = self.clone();
        ground.corridors.iter_mut().for_each(|it| it.weight /= 2.0 * WIDEST_WEIGHT.powi(2));
        ground
    }

    /// Words for an owner, or with `None` for what lies outside the border.
    pub(crate) fn label(&self, owner: Option<usize>) -> String {
        let obstacles = (1..).zip(&self.obstacles).map(|(it, own)| ("obstacle", it, &own.name));
        let corridors = (1..).zip(&self.corridors).map(|(it, own)| ("corridor", it, &own.name));
        let barriers = (1..).zip(&self.barriers).map(|(it, own)| ("barrier", it, &own.name));
        match owner.and_then(|owner| obstacles.chain(corridors).chain(barriers).nth(owner)) {
            Some((kind, number, name)) if name.is_empty() => format!("{kind} {number}"),
            Some((.., name)) => name.clone(),
            None => "the ground outside the border".to_owned(),
        }
    }

    pub(crate) fn check(&self) -> Result<()> {
        let found = self.paths().map(Vec::len).sum();
        if found > MOST_CORNERS {
            return Err(Error::TooManyCorners { limit: MOST_CORNERS, found });
        }
        let are_sound = self.obstacles.iter().all(|obstacle| is_weight(obstacle.weight));
        Error::require(are_sound, "an obstacle's weight", "from 1e-9 to 1e9, or solid")?;
        let are_sound = self.corridors.iter().all(|it| is_weight(it.weight) && it.weight != SOLID);
        Error::require(are_sound, "a corridor's weight", "from 1e-9 to 1e9")?;
        clearance::check(self.clearance)?;
        self.terrain.check()?;
        let is_sound = is_junction_cost(self.junction_cost);
        Error::require(is_sound, "the junction cost", "from 0 to 1e60, or never")?;
        let are_sound = self.existing.iter().all(|asset| !asset.points.is_empty());
        Error::require(are_sound, "each part of the existing network", "a point or a line")?;
        check_coordinates(&self.exits.values().copied().collect::<Vec<_>>())?;
        self.paths().try_for_each(|path| check_coordinates(path))
    }
}

/// Whether an obstacle may have this weight, which must be from 1e-9 to 1e9, or [`SOLID`].
#[doc(hidden)]
pub fn is_weight(weight: f64) -> bool {
    weight == SOLID || (1.0 / WIDEST_WEIGHT..=WIDEST_WEIGHT).contains(&weight)
}

/// Whether a junction may have this price, which must be from 0 to 1e60, or [`NEVER`].
pub(crate) fn is_junction_cost(price: f64) -> bool {
    price == NEVER || (0.0..=1e60).contains(&price)
}

/// What so many junctions cost at this price. None cost nothing, even at [`NEVER`].
pub(crate) fn price_of(junctions: usize, price: f64) -> f64 {
    if junctions == 0 { 0.0 } else { junctions as f64 * price }
}

/// The sides of all rings. A ring need not repeat its first corner.
pub(crate) fn sides(rings: &[Vec<Point<2>>]) -> impl Iterator<Item = [Point<2>; 2]> + Clone {
    let sides = rings.iter().flat_map(|ring| ring.iter().zip(ring.iter().cycle().skip(1)));
    sides.map(|(&from, &to)| [from, to]).filter(|[from, to]| from != to)
}

/// The sides of a line.
pub(crate) fn legs(points: &[Point<2>]) -> impl Iterator<Item = [Point<2>; 2]> + Clone {
    points.windows(2).map(|pair| [pair[0], pair[1]]).filter(|[from, to]| from != to)
}

/// The box round some points, widened by `margin`.
pub(crate) fn envelope(points: &[Point<2>], margin: f64) -> AABB<Point<2>> {
    let [low, high] = bounds(points);
    AABB::from_corners(low.map(|it| it - margin), high.map(|it| it + margin))
}
