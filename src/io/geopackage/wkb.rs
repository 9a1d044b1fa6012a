//! Geometries as GeoPackage stores them: a short header, and well-known binary (WKB).
//!
//! The `wkb` crate has no curved kinds, and takes a multisurface for a multipoint. Cadastres use those kinds even for
//! shapes whose sides are all straight.

use std::f64::consts::TAU;

use geo::{Coord, Geometry, GeometryCollection, LineString, Polygon};

use crate::Point;
use crate::io::features::Feature;
use crate::network::geometry::{Vec2, between};

const POINT: u32 = 1;
const LINE: u32 = 2;
const POLYGON: u32 = 3;
const LINES: u32 = 5;
const ARCS: u32 = 8;
const COMPOUND_CURVE: u32 = 9;
const CURVE_POLYGON: u32 = 10;
const TRIANGLE: u32 = 17;
/// Multipoints, multilines, multipolygons, collections, multicurves, multisurfaces and two kinds of mesh.
const COLLECTIONS: [u32; 8] = [4, LINES, 6, 7, 11, 12, 15, 16];
/// It was set by judgement: a real geometry nests three or four deep.
const MOST_NESTING: u32 = 32;
/// An arc becomes chords of at most this angle, which stray from it by under 4e-5 of its radius.
const ARC_STEP: f64 = TAU / 360.0;

/// What is written. The points of a ring do not repeat the first.
pub(super) enum Shape {
    Point(Point<3>),
    Line(Vec<Point<3>>),
    Lines(Vec<Vec<Point<3>>>),
    Polygon(Vec<Vec<Point<3>>>),
}

struct Reader<'a> {
    rest: &'a [u8],
    is_big_endian: bool,
    /// The number of coordinates of each point, and whether the third is a height.
    width: usize,
    has_heights: bool,
    height: Option<f64>,
}

/// A feature with this geometry, unless the blob is damaged.
pub(super) fn decode(blob: &[u8]) -> Option<Feature> {
    let &[b'G', b'P', _, flags, ..] = blob else { return None };
    let numbers_in_box = [0, 4, 6, 6, 8].get(usize::from(flags >> 1 & 0b111))?;
    let rest = blob.get(8 + 8 * numbers_in_box..)?;
    let mut reader =
        Reader { rest, is_big_endian: false, width: 2, has_heights: false, height: None };
    let geometry = Some(reader.geometry(MOST_NESTING)?);
    Some(Feature { geometry, height: reader.height, ..Feature::default() })
}

impl Reader<'_> {
    fn bytes<const N: usize>(&mut self) -> Option<[u8; N]> {
        let mut bytes: [u8; N] = self.rest.split_off(..N)?.try_into().ok()?;
        if self.is_big_endian {
            bytes.reverse();
        }
        Some(bytes)
    }

    fn number(&mut self) -> Option<f64> {
        self.bytes().map(f64::from_le_bytes)
    }

    fn several<T>(&mut self, mut one: impl FnMut(&mut Self) -> Option<T>) -> Option<Vec<T>> {
        (0..u32::from_le_bytes(self.bytes()?)).map(|_| one(self)).collect()
    }

    fn position(&mut self) -> Option<(Coord, Option<f64>)> {
        let place = Coord { x: self.number()?, y: self.number()? };
        let third = if self.width > 2 { Some(self.number()?) } else { None };
        self.rest.split_off(..8 * self.width.saturating_sub(3))?;
        Some((place, third.filter(|it| self.has_heights && it.is_finite())))
    }

    fn line(&mut self) -> Option<LineString> {
        self.several(|reader| Some(reader.position()?.0)).map(LineString)
    }

    fn curves(&mut self, depth: u32) -> Option<Vec<LineString>> {
        self.several(|reader| reader.geometry(depth)?.try_into().ok())
    }

    fn geometry(&mut self, depth: u32) -> Option<Geometry> {
        let depth = depth.checked_sub(1)?;
        self.is_big_endian = self.bytes()? == [0];
        // The standard adds 1,000 for heights and 2,000 for measures. Older programs set the two highest bits.
        let code = u32::from_le_bytes(self.bytes()?);
        let (kind, further) = ((code & 0xFFFF) % 1000, (code & 0xFFFF) / 1000);
        self.has_heights = further & 1 != 0 || code >> 31 != 0;
        self.width = 2
            + usize::from(self.has_heights)
            + usize::from(further & 2 != 0 || code >> 30 & 1 != 0);
        let polygon = |mut rings: Vec<LineString>| {
            let outline = if rings.is_empty() { LineString::empty() } else { rings.remove(0) };
            Polygon::new(outline, rings).into()
        };
        Some(match kind {
            POINT => match self.position()? {
                (place, _) if place.x.is_nan() && place.y.is_nan() => collection(Vec::new()),
                (place, height) => {
                    self.height = self.height.filter(|&it| it != 0.0).or(height);
                    geo::Point(place).into()
                }
            },
            LINE => self.line()?.into(),
            ARCS => chords(&self.line()?.0).into(),
            COMPOUND_CURVE => {
                let mut points: Vec<Coord> = self.curves(depth)?.into_iter().flatten().collect();
                points.dedup();
                LineString(points).into()
            }
            POLYGON | TRIANGLE => polygon(self.several(Self::line)?),
            CURVE_POLYGON => polygon(self.curves(depth)?),
            LINES => geo::MultiLineString(self.curves(depth)?).into(),
            _ if COLLECTIONS.contains(&kind) => collection(self.several(|it| it.geometry(depth))?),
            _ => return None,
        })
    }
}

fn collection(parts: Vec<Geometry>) -> Geometry {
    Geometry::GeometryCollection(GeometryCollection(parts))
}

/// Each arc is given by its start, a point on it and its end, which starts the next.
fn chords(points: &[Coord]) -> LineString {
    let mut line = Vec::from_iter(points.first().map(|&it| Point::from(it)));
    for arc in points.windows(3).step_by(2) {
        let [start, through, end] = [arc[0], arc[1], arc[2]].map(Point::from);
        let (a, b) = (between(start, through), between(start, end));
        let turn = a.perp(&b);
        let to_centre = match start == end {
            true => a / 2.0,
            false => {
                let sum = a * b.norm_squared() - b * a.norm_squared();
                Vec2::new(-sum.y, sum.x) / (2.0 * turn)
            }
        };
        if start == end || turn.abs() > 1e-9 * a.norm() * b.norm() {
            let (from, to) = (-to_centre, b - to_centre);
            let angle = libm::atan2(from.perp(&to) * turn.signum(), from.dot(&to));
            let sweep = (if angle > 0.0 { angle } else { angle + TAU }).copysign(turn);
            let count = (sweep.abs() / ARC_STEP).ceil();
            line.extend((1..count as u32).map(|step| {
                let (sine, cosine) = libm::sincos(sweep * f64::from(step) / count);
                let spoke = from * cosine + Vec2::new(-from.y, from.x) * sine;
                Point::from(Vec2::from(start) + to_centre + spoke)
            }));
        }
        line.push(end);
    }
    line.into()
}

impl Shape {
    pub fn points(&self) -> Vec<Point<3>> {
        match self {
            Self::Point(point) => vec![*point],
            Self::Line(points) => points.clone(),
            Self::Lines(parts) | Self::Polygon(parts) => parts.concat(),
        }
    }

    pub fn encode(&self, system: i32, dimension: usize) -> Vec<u8> {
        const LITTLE_ENDIAN: u8 = 1;
        let count = |count: usize| (count as u32).to_le_bytes().to_vec();
        let start = |kind: u32| {
            [vec![LITTLE_ENDIAN], count(kind as usize + 1000 * (dimension - 2))].concat()
        };
        let position = |point: &Point<3>| -> Vec<u8> {
            point[..dimension].iter().flat_map(|it| it.to_le_bytes()).collect()
        };
        let path = |points: &[Point<3>]| {
            [count(points.len()), points.iter().flat_map(position).collect()].concat()
        };
        let line = |points: &Vec<Point<3>>| [start(LINE), path(points)].concat();
        let ring =
            |points: &Vec<Point<3>>| path(&[points, &points[..points.len().min(1)]].concat());
        let body = match self {
            Self::Point(point) => [start(POINT), position(point)].concat(),
            Self::Line(points) => line(points),
            Self::Lines(parts) => {
                [start(LINES), count(parts.len()), parts.iter().flat_map(line).collect()].concat()
            }
            Self::Polygon(rings) => {
                [start(POLYGON), count(rings.len()), rings.iter().flat_map(ring).collect()].concat()
            }
        };
        [&[b'G', b'P', 0, LITTLE_ENDIAN][..], &system.to_le_bytes(), &body].concat()
    }
}
