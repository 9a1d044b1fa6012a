//! What a coordinate system is made of. proj-core projects and shifts, but knows only degrees from Greenwich and axes to
//! the east and north, so the meridian and the axes are applied here.

use proj_core::{
    CrsDef, DatumToWgs84, Ellipsoid, GeographicCrsDef, LinearUnit, ProjectedCrsDef,
    ProjectionMethod, Transform,
};

use super::datum::Datum;
use super::method;
use crate::Point;
use crate::network::geometry::distance;

/// Two systems are alike if they agree within this many metres. It was set by judgement, above what the rounding of
/// parameters in a definition changes.
const ALIKE: f64 = 0.02;
/// The rounds that make Cassini's inverse undo its projection. Both are series, and 30° from the central meridian
/// they are over a kilometre apart. Each round gains about two digits there.
const CASSINI_CORRECTIONS: usize = 4;

/// A system's horizontal part.
#[derive(Debug, Clone)]
pub(super) struct Model {
    /// The registry's name for the system.
    pub name: Option<String>,
    pub datum: Datum,
    /// Its prime meridian, in degrees east of Greenwich.
    pub meridian: f64,
    /// A system without one is in angles.
    pub grid: Option<Grid>,
    pub axes: Axes,
    /// What in its definition was not understood.
    pub doubts: Vec<String>,
    /// Why GDAL may convert it otherwise, if there is a reason.
    pub caveat: Option<&'static str>,
}

#[derive(Debug, Clone, Copy)]
pub(super) struct Grid {
    pub method: ProjectionMethod,
    /// It is the datum's, unless the method takes the Earth for a sphere.
    pub ellipsoid: Ellipsoid,
    pub unit: LinearUnit,
}

/// A file's coordinates become eastings and northings, or degrees, when they are scaled and then perhaps swapped.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) struct Axes {
    scale: [f64; 2],
    is_swapped: bool,
}

/// A transform with its inverse.
pub(super) struct Step([Transform; 2]);

/// Takes a file's coordinates to degrees from Greenwich on the system's own datum, and back.
pub(super) struct Locator {
    axes: Axes,
    meridian: f64,
    projection: Option<Step>,
    corrections: usize,
}

impl Axes {
    pub const USUAL: Self = Self::scaled(1.0);

    pub const fn scaled(scale: f64) -> Self {
        Self { scale: [scale; 2], is_swapped: false }
    }

    /// The axes that point these ways, each given by its initial. As in GDAL, north and east are stored as east and north.
    /// So are the axes of a polar grid, which both point north or both south.
    pub fn pointing(directions: [char; 2]) -> Self {
        let sign = |direction: char| if matches!(direction, 'w' | 's') { -1.0 } else { 1.0 };
        match directions {
            ['e' | 'w', 'n' | 's'] => Self { scale: directions.map(sign), is_swapped: false },
            ['s', 'e' | 'w'] | ['n', 'w'] => Self { scale: directions.map(sign), is_swapped: true },
            _ => Self::USUAL,
        }
    }

    fn swapped(self, [x, y]: Point<2>) -> Point<2> {
        if self.is_swapped { [y, x] } else { [x, y] }
    }
}

impl Step {
    pub fn new(there: Transform) -> Option<Self> {
        let back = there.inverse().ok()?;
        Some(Self([there, back]))
    }

    pub fn reversed(self) -> Self {
        let [there, back] = self.0;
        Self([back, there])
    }

    pub fn there(&self, point: Point<2>) -> Option<Point<2>> {
        apply(&self.0[0], point)
    }

    pub fn back(&self, point: Point<2>) -> Option<Point<2>> {
        apply(&self.0[1], point)
    }
}

fn apply(transform: &Transform, [x, y]: Point<2>) -> Option<Point<2>> {
    transform.convert((x, y)).ok().filter(|(x, y)| x.is_finite() && y.is_finite()).map(Point::from)
}

impl Locator {
    pub fn to_degrees(&self, [x, y]: Point<2>) -> Option<Point<2>> {
        let usual = self.axes.swapped([x * self.axes.scale[0], y * self.axes.scale[1]]);
        let unprojected = |projection: &Step| {
            let first = projection.there(usual)?;
            (0..self.corrections).try_fold(first, |place, _| {
                let again = projection.there(projection.back(place)?)?;
                Some([0, 1].map(|axis| place[axis] + (first[axis] - again[axis])))
            })
        };
        let [x, y] = self.projection.as_ref().map_or(Some(usual), unprojected)?;
        Some(wrapped([x + self.meridian, y]))
    }

    pub fn to_file(&self, [longitude, latitude]: Point<2>) -> Option<Point<2>> {
        let own = wrapped([longitude - self.meridian, latitude]);
        let [x, y] =
            self.axes.swapped(self.projection.as_ref().map_or(Some(own), |it| it.back(own))?);
        Some([x / self.axes.scale[0], y / self.axes.scale[1]])
    }
}

pub(super) fn wrapped([longitude, latitude]: Point<2>) -> Point<2> {
    let turn = if longitude.abs() > 180.0 { 360_f64.copysign(longitude) } else { 0.0 };
    [longitude - turn, latitude]
}

impl Model {
    pub fn in_degrees(datum: Datum) -> Self {
        Self {
            name: None,
            datum,
            meridian: 0.0,
            grid: None,
            axes: Axes::USUAL,
            doubts: Vec::new(),
            caveat: None,
        }
    }

    /// The horizontal part of what proj-core has listed or parsed, if there is one.
    pub fn of(crs: &CrsDef) -> Option<Self> {
        let crs = crs.horizontal_crs().filter(|_| !crs.is_geocentric())?;
        let (datum, meridian) = Datum::of(crs.datum());
        let grid = crs.as_projected().map(|grid| Grid {
            method: grid.method(),
            ellipsoid: datum.ellipsoid,
            unit: grid.linear_unit(),
        });
        let name = (crs.epsg() != 0).then(|| crs.name().to_owned());
        Self { name, meridian, grid, ..Self::in_degrees(datum) }.checked()
    }

    /// Refuses a system of another planet, and parameters that make no projection.
    pub fn checked(self) -> Option<Self> {
        let is_earth = (6.3e6..6.4e6).contains(&self.datum.ellipsoid.semi_major_axis());
        (is_earth && self.locator().is_some()).then_some(self)
    }

    pub fn locator(&self) -> Option<Locator> {
        let projection = |grid: Grid| {
            let datum = proj_core::Datum::new(grid.ellipsoid, DatumToWgs84::Identity).ok()?;
            let degrees = CrsDef::Geographic(GeographicCrsDef::new(0, datum.clone(), ""));
            let grid =
                CrsDef::Projected(ProjectedCrsDef::new(0, datum, grid.method, grid.unit, ""));
            Step::new(Transform::from_crs_defs(&grid, &degrees).ok()?)
        };
        let projection = self.grid.map_or(Some(None), |grid| projection(grid).map(Some))?;
        let corrections = match self.grid.map(|grid| grid.method) {
            Some(ProjectionMethod::CassiniSoldner { .. }) => CASSINI_CORRECTIONS,
            _ => 0,
        };
        Some(Locator { axes: self.axes, meridian: self.meridian, projection, corrections })
    }

    /// Whether both give the same coordinates to places near its origin, each on its own datum. Comparing parameters is
    /// not enough, since a definition may round them, or list its parallels the other way round.
    pub fn maps_like(&self, other: &Self) -> bool {
        let (Some(own), Some(theirs)) = (self.locator(), other.locator()) else { return false };
        let [longitude, latitude] = self.grid.map_or([0.0; 2], |it| method::origin(it.method));
        let metres = self.grid.map_or(1e5, |grid| grid.unit.meters_per_unit());
        let agrees = |[east, north]: Point<2>| {
            let place = [longitude + self.meridian + east, latitude.clamp(-85.0, 85.0) + north];
            let points = own.to_file(place).zip(theirs.to_file(place));
            points.is_some_and(|(own, theirs)| distance(own, theirs) * metres < ALIKE)
        };
        self.grid.is_some() == other.grid.is_some()
            && [[0.0, 0.0], [2.0, 3.0], [-1.0, -2.0]].into_iter().all(agrees)
    }

    /// Its definition in WKT 1, if proj-core can express it.
    #[cfg(feature = "gis")]
    pub fn to_wkt(&self) -> Option<String> {
        let datum = self.datum.for_proj_core()?;
        let crs = match self.grid {
            Some(Grid { method, unit, .. }) => {
                CrsDef::Projected(ProjectedCrsDef::new(0, datum, method, unit, "unnamed"))
            }
            None => CrsDef::Geographic(GeographicCrsDef::new(0, datum, "unnamed")),
        };
        proj_wkt::to_wkt(&crs).ok().filter(|_| self.axes == Axes::USUAL && self.meridian == 0.0)
    }
}
