//! Maps of the globe, with a graticule: azimuthal equidistant for a region, and Hammer's equal-area projection for the
//! world. The constants were set by judgement, and only affect how a map looks.

use std::f64::consts::SQRT_2;

use crate::network::geometry::{Point, Vector, between, bounds, distance};
use crate::sorting::Sort;
use crate::surface::{Ellipsoid, Surface, offset};

const EARTH_RADIUS: f64 = 6.371e6;
/// The projection of the world is taken if a node is more than this many metres from the centre.
const WIDEST_REGION: f64 = 8e6;
/// All of the world is shown if the nodes span more than this share of its width.
const MOST_OF_WORLD: f64 = 0.7;
/// Within this many metres of its centre, a regional map's scale is off by less than a reader could measure.
const TRUE_TO_SCALE: f64 = 1e6;
/// The greatest distance between the points of a drawn geodesic, in metres.
const GEODESIC_STEP: f64 = 1e5;
/// The spacing of the graticule on a map of the world, in degrees.
const WORLD_GRID: f64 = 30.0;
/// The number of segments in each line of the graticule.
const GRATICULE_STEPS: u32 = 120;

pub(super) struct Atlas {
    pub surface: Ellipsoid,
    /// The centre of a regional map, and the distance to the farthest node. It is `None` for a map of the world.
    region: Option<(Point<3>, f64)>,
    /// The longitude in the middle of a map of the world.
    middle: f64,
    is_whole_world: bool,
}

/// A meridian or a parallel.
pub(super) struct GridLine {
    pub label: String,
    pub is_meridian: bool,
    pub points: Vec<Point<2>>,
}

impl Atlas {
    pub fn fitting(surface: Ellipsoid, nodes: &[Point<3>]) -> Self {
        let [low, high] = bounds(nodes).map(Vector::from);
        let centre = surface.point(surface.degrees(((low + high) / 2.0).into()));
        let reach =
            nodes.iter().map(|&node| surface.geodesic(centre, node).length).fold(1.0, f64::max);
        let middle = middle_longitude(nodes.iter().map(|&node| surface.degrees(node)[0]).collect());
        let region = (reach <= WIDEST_REGION).then_some((centre, reach));
        let atlas = Self { surface, region, middle, is_whole_world: false };
        let [west, east] =
            bounds(&Vec::from_iter(nodes.iter().map(|&it| atlas.place(it)))).map(|it| it[0]);
        let is_wide = east - west > MOST_OF_WORLD * 2.0 * hammer([180.0, 0.0])[0];
        Self { is_whole_world: region.is_none() && is_wide, ..atlas }
    }

    /// The map whose plane is that of sites in a projection, out to `reach` metres.
    pub fn about(degrees: Point<2>, reach: f64) -> Self {
        let surface = Ellipsoid::wgs84();
        let region = Some((surface.point(degrees), reach.max(1.0)));
        Self { surface, region, middle: degrees[0], is_whole_world: false }
    }

    /// The projection, and where its scale holds if that is not everywhere.
    pub fn title(&self) -> String {
        let Some((centre, reach)) = self.region else {
            let middle = angle(libm::remainder(self.middle, 360.0), 1.0, "EW");
            return format!(
                "Hammer's equal-area projection; the scale holds on the equator at {middle}"
            );
        };
        let [longitude, latitude] = self.surface.degrees(centre);
        let [longitude, latitude] = [angle(longitude, 0.01, "EW"), angle(latitude, 0.01, "NS")];
        let scale = if reach > TRUE_TO_SCALE { "; the scale holds from there outward" } else { "" };
        format!("azimuthal equidistant projection about {longitude}, {latitude}{scale}")
    }

    /// Points that the picture must hold, besides the tree.
    pub fn frame(&self) -> Vec<Point<2>> {
        let rim = [[-180.0, 0.0], [180.0, 0.0], [0.0, -90.0], [0.0, 90.0]];
        rim.into_iter().filter(|_| self.is_whole_world).map(hammer).collect()
    }

    pub fn place(&self, point: Point<3>) -> Point<2> {
        match self.region {
            Some((centre, _)) => offset(&self.surface, centre, point).into(),
            None => hammer(self.centred(point)),
        }
    }

    /// The longitude and the latitude of a place on the map, unless it lies beyond the rim of the world.
    #[cfg(feature = "view")]
    pub fn degrees(&self, place: Point<2>) -> Option<Point<2>> {
        let Some((centre, _)) = self.region else {
            let [longitude, latitude] = inverse_hammer(place)?;
            return Some([libm::remainder(longitude + self.middle, 360.0), latitude]);
        };
        let is_on_earth = distance(place, [0.0; 2]) < std::f64::consts::PI * EARTH_RADIUS;
        is_on_earth.then(|| self.surface.degrees(self.surface.travel(centre, place)))
    }

    /// A point's longitude, counted from the middle of the map, and its latitude.
    fn centred(&self, point: Point<3>) -> Point<2> {
        let [longitude, latitude] = self.surface.degrees(point);
        [libm::remainder(longitude - self.middle, 360.0), latitude]
    }

    pub fn geodesic(&self, [from, to]: [Point<3>; 2]) -> Vec<Vec<Point<2>>> {
        let way = offset(&self.surface, from, to);
        let steps = (way.norm() / GEODESIC_STEP).ceil().max(1.0);
        let point = |step: u32| self.surface.travel(from, (way * (f64::from(step) / steps)).into());
        self.line((0..steps as u32).map(point).chain([to]))
    }

    /// Projects a line. It is cut into pieces where it leaves one side of the world and comes in at the other.
    pub fn line(&self, points: impl Iterator<Item = Point<3>>) -> Vec<Vec<Point<2>>> {
        let mut pieces = Vec::new();
        let mut piece = Vec::new();
        let mut last = None;
        for point in points {
            let [longitude, latitude] = self.centred(point);
            if let Some([before, its_latitude]) = last.replace([longitude, latitude])
                && self.region.is_none()
                && (longitude - before).abs() > 180.0
            {
                let [near, far] = [before, longitude].map(|it| 180.0 - it.abs());
                let crossing = its_latitude
                    + (latitude - its_latitude) * near / (near + far).max(f64::MIN_POSITIVE);
                let [leaving, entering] =
                    [before, longitude].map(|side| hammer([180_f64.copysign(side), crossing]));
                piece.push(leaving);
                pieces.push(std::mem::replace(&mut piece, vec![entering]));
            }
            piece.push(self.place(point));
        }
        pieces.push(piece);
        pieces
    }

    pub fn graticule(&self) -> Vec<GridLine> {
        let [longitudes, latitudes] = self.spans();
        let place = |degrees: Point<2>| {
            if self.region.is_some() {
                self.place(self.surface.point(degrees))
            } else {
                hammer([degrees[0] - self.middle, degrees[1]])
            }
        };
        let mut lines = Vec::new();
        for (is_meridian, [low, high], [from, to]) in
            [(true, longitudes, latitudes), (false, latitudes, longitudes)]
        {
            let step =
                if self.region.is_some() { round_step((high - low) / 14.0) } else { WORLD_GRID };
            for value in ((low / step).ceil() as i64..=(high / step).floor() as i64)
                .map(|index| index as f64 * step)
            {
                let point = |index: u32| {
                    let other = from + (to - from) * f64::from(index) / f64::from(GRATICULE_STEPS);
                    place(if is_meridian { [value, other] } else { [other, value] })
                };
                let sides = if is_meridian { "EW" } else { "NS" };
                let label = angle(libm::remainder(value, 360.0), step, sides);
                let points = (0..=GRATICULE_STEPS).map(point).collect();
                lines.push(GridLine { label, is_meridian, points });
            }
        }
        // A parallel at a pole is a point.
        lines
            .retain(|line| line.points.iter().any(|&point| distance(point, line.points[0]) > 1e-3));
        lines
    }

    /// The longitudes and latitudes that the picture can show.
    fn spans(&self) -> [[f64; 2]; 2] {
        let Some((centre, reach)) = self.region else {
            return [[self.middle - 180.0, self.middle + 180.0], [-90.0, 90.0]];
        };
        let [longitude, latitude] = self.surface.degrees(centre);
        let half = (2.2 * reach / between([0.0; 3], centre).norm()).to_degrees();
        let across = if latitude.abs() + half >= 90.0 {
            180.0
        } else {
            (half / libm::cos((latitude.abs() + half / 2.0).to_radians())).min(180.0)
        };
        [
            [longitude - across, longitude + across],
            [(latitude - half).max(-90.0), (latitude + half).min(90.0)],
        ]
    }
}

/// The meridian opposite the widest gap between the longitudes, or Greenwich if they go all round.
fn middle_longitude(mut longitudes: Vec<f64>) -> f64 {
    longitudes.sort_by_number(|&it| it);
    longitudes.push(longitudes[0] + 360.0);
    let widest = longitudes.windows(2).max_by(|a, b| (a[1] - a[0]).total_cmp(&(b[1] - b[0])));
    let gap = widest.filter(|gap| gap[1] - gap[0] > 2.0 * WORLD_GRID);
    gap.map_or(0.0, |gap| WORLD_GRID * ((gap[0].midpoint(gap[1]) - 180.0) / WORLD_GRID).round())
}

/// Hammer's projection of a longitude and a latitude, in metres on a sphere of the Earth's size.
fn hammer([longitude, latitude]: Point<2>) -> Point<2> {
    let ((east, toward), (north, across)) =
        (libm::sincos(longitude.to_radians() / 2.0), libm::sincos(latitude.to_radians()));
    let scale = EARTH_RADIUS * SQRT_2 / (1.0 + across * toward).sqrt();
    [2.0 * scale * across * east, scale * north]
}

#[cfg(feature = "view")]
fn inverse_hammer(place: Point<2>) -> Option<Point<2>> {
    let [x, y] = place.map(|it| it / EARTH_RADIUS);
    let square = 1.0 - x * x / 16.0 - y * y / 4.0;
    let z = (square >= 0.5).then(|| square.sqrt())?;
    let longitude = 2.0 * libm::atan2(z * x, 2.0 * (2.0 * square - 1.0));
    Some([longitude, libm::asin((z * y).clamp(-1.0, 1.0))].map(f64::to_degrees))
}

/// The least round number of degrees that is no smaller.
fn round_step(least: f64) -> f64 {
    let fine = (-9..1).flat_map(|power| [1.0, 2.0, 5.0].map(|digit| digit * 10_f64.powi(power)));
    fine.chain([10.0, 15.0]).find(|&step| step >= least).unwrap_or(30.0)
}

/// Formats an angle, such as 30°W. `sides` has the letters for above and below zero.
fn angle(degrees: f64, step: f64, sides: &str) -> String {
    let is_border = degrees.abs() < step / 2.0 || degrees.abs() > 180.0 - step / 2.0;
    let side = if is_border {
        ""
    } else if degrees > 0.0 {
        &sides[..1]
    } else {
        &sides[1..]
    };
    format!("{}°{side}", super::canvas::tick(degrees.abs(), step))
}
