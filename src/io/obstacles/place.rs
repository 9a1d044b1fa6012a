//! Putting polygons and lines in the plane of the sites. A side is straight in its file, so it becomes a curve.

use geo::{Contains, LineString, Polygon, Winding};
use rstar::{AABB, RTree};

use super::drawing::{Drawing, Part};
use crate::Point;
use crate::ground::{MOST_CORNERS, Rings, legs};
use crate::io::earth::{Conversion, Curve, System};
use crate::io::{Cause, Error, Sites};
use crate::network::geometry::{between, bounds, distance, distance_to_segment, extent};
use crate::sorting::Sort;

/// A corner is on a side if it is within this share of the side's length. It was set by judgement, well above rounding.
const ON_SIDE: f64 = 1e-9;
/// Half the side, in metres, of a square round the projection's centre. Its corners are 19,800 km out, just short of
/// the antipode.
const EDGE_OF_THE_WORLD: f64 = 1.4e7;
/// A polygon more than this many degrees from the first site is left out if the sites' grid cannot hold it; a nearer
/// one is an error. It was set by judgement.
const FAR_DEGREES: f64 = 20.0;
/// An existing network may lie this many times further off than an obstacle, and raise no doubt. It was set by judgement.
const REMOTEST: f64 = 25.0;

pub(super) fn in_plane(drawings: &mut [Drawing], sites: &Sites) -> Result<(), Error> {
    let frame = &sites.frame;
    let terminals = sites.points::<2>()?;
    let is_curved = |drawing: &Drawing| drawing.system.is_some() || frame.projection.is_some();
    // Sides that share a stretch must be cut alike, or a gap would open between them.
    let marks = |drawing: &Drawing| {
        let alike =
            drawings.iter().filter(|other| is_curved(drawing) && other.system == drawing.system);
        let places = sites.places().into_owned().into_iter().filter(|_| drawing.system.is_none());
        RTree::bulk_load(alike.flat_map(Drawing::corners).chain(places).collect())
    };
    let marks: Vec<RTree<Point<2>>> = drawings.iter().map(marks).collect();
    for (drawing, marks) in drawings.iter_mut().zip(&marks) {
        if is_curved(drawing) {
            project(drawing, marks, sites, &terminals)
                .map_err(|cause| Error::from(cause).in_file(&drawing.path))?;
        }
        let corners: Vec<Point<2>> = drawing.corners().collect();
        // A hamlet may well lie many times its own size from the network that it is tied on to.
        let size = match drawing.part {
            Part::Existing => {
                Some(REMOTEST * extent(&terminals).max(extent(&corners))).filter(|&it| it > 0.0)
            }
            _ => Some(extent(&terminals)),
        };
        if !corners.is_empty() && size.is_some_and(|size| are_far_apart(&corners, &terminals, size))
        {
            drawing.warnings.push(format!("its {}s lie far from the sites; check the coordinate systems and the order of the axes", drawing.part.shape()));
        }
    }
    Ok(())
}

fn are_far_apart(corners: &[Point<2>], terminals: &[Point<2>], size: f64) -> bool {
    let [low, high] = bounds(corners);
    let [from, to] = bounds(terminals);
    let reach = 2.0 * size;
    (0..2).any(|axis| low[axis] > to[axis] + reach || high[axis] < from[axis] - reach)
}

fn project(
    drawing: &mut Drawing,
    marks: &RTree<Point<2>>,
    sites: &Sites,
    terminals: &[Point<2>],
) -> Result<(), Cause> {
    if drawing.obstacles.is_empty() {
        return Ok(());
    }
    let frame = &sites.frame;
    let system = drawing.system.clone();
    let own = frame.conversion()?;
    let first_site = own.to_wgs84(sites.places()[0])?;
    let foreign = system.as_ref().map(|it| own.for_points_in(it, first_site)).transpose()?;
    if let Some((note, warnings)) = foreign.as_ref().map(Conversion::note) {
        drawing.notes.push(note);
        drawing.warnings.extend(warnings);
    }
    let in_degrees = system.as_ref().map_or(frame.is_in_degrees(), System::is_geographic);
    let to_plane = |point: Point<2>| {
        let point = if in_degrees { on_the_map(point) } else { point };
        let place = foreign.as_ref().unwrap_or(&own).to_wgs84(point)?;
        frame
            .projection
            .map_or_else(|| own.to_system(place), |plane| Ok(plane.to_plane(&[place])[0]))
    };
    let curve = Curve::near(terminals);
    let [mut left_out, mut long_ways, mut short_ways] = [(); 3].map(|()| Vec::new());
    let (mut count, is_line) = (0, drawing.part.has_lines());
    for obstacle in &mut drawing.obstacles {
        let is_long = |[from, to]: [Point<2>; 2]| the_short_way(from, to) != to;
        let mut wraps_round = drawing.wraps_round;
        if in_degrees
            && !wraps_round
            && !drawing.is_straight
            && obstacle.rings.iter().flat_map(|it| legs(it)).any(is_long)
        {
            wraps_round = is_uncut(&obstacle.rings[0], is_line, first_site);
            if wraps_round { &mut short_ways } else { &mut long_ways }.push(obstacle.name.clone());
        }
        let ring = |ring: &Vec<Point<2>>| {
            if drawing.is_straight {
                return ring.iter().copied().map(to_plane).collect();
            }
            let mut corners = Vec::new();
            for (&from, &to) in
                ring.iter().zip(ring.iter().cycle().skip(1)).take(ring.len() - usize::from(is_line))
            {
                let to = if wraps_round { the_short_way(from, to) } else { to };
                for pair in stops([from, to], marks).windows(2) {
                    curve.follow([pair[0], pair[1]], &to_plane, &mut corners)?;
                }
                let what = "corners once its sides are curved";
                Cause::check_limit(what, (count + corners.len()) as u64, MOST_CORNERS as u64)?;
            }
            corners.extend(ring.last().filter(|_| is_line).map(|&end| to_plane(end)).transpose()?);
            count += corners.len();
            Ok(corners)
        };
        let is_far = |corner: &Point<2>| in_degrees && distance(*corner, first_site) > FAR_DEGREES;
        match obstacle.rings.iter().map(ring).collect::<Result<Rings, Cause>>() {
            Ok(mut rings) => {
                // What surrounds the far side of the Earth is turned inside out in the plane.
                let antipode = frame
                    .projection
                    .map(|plane| [(plane.centre[0] + 360.0) % 360.0 - 180.0, -plane.centre[1]]);
                if in_degrees
                    && !is_line
                    && antipode
                        .is_some_and(|antipode| contains(&obstacle.rings, antipode, wraps_round))
                {
                    let square = [[1.0, 1.0], [-1.0, 1.0], [-1.0, -1.0], [1.0, -1.0]];
                    rings.push(square.map(|it| it.map(|sign| sign * EDGE_OF_THE_WORLD)).to_vec());
                }
                obstacle.rings = rings;
            }
            Err(Cause::OutsideSystem { .. })
                if obstacle.rings.iter().flatten().all(is_far)
                    && (is_line || !contains(&obstacle.rings, first_site, wraps_round)) =>
            {
                left_out.push(obstacle.name.clone());
                obstacle.rings.clear();
            }
            Err(cause) => return Err(Cause::WrongSystem(format!("{}: {cause}", obstacle.name))),
        }
    }
    drawing.obstacles.retain(|obstacle| !obstacle.rings.is_empty());
    drawing.warn_of(long_ways, "a side runs the long way round the Earth, as it is drawn (a shape that crosses the date line must be cut there)");
    drawing.warn_of(
        short_ways,
        "a side was taken to cross the date line, where it should have been cut",
    );
    drawing.warn_of(left_out, "what lies too far off for the sites' system was left out");
    Ok(())
}

/// The points at which a side is cut, in order: its ends, and the `marks` (corners and sites) that lie on it.
fn stops(side @ [from, to]: [Point<2>; 2], marks: &RTree<Point<2>>) -> Vec<Point<2>> {
    let [low, high] = bounds(&side);
    let reach = ON_SIDE * distance(from, to);
    let envelope = AABB::from_corners(low.map(|it| it - reach), high.map(|it| it + reach));
    let near = marks.locate_in_envelope(envelope).copied();
    let on_side = near.filter(|&mark| distance_to_segment(mark, side) <= reach);
    let mut stops: Vec<Point<2>> = on_side.chain(side).collect();
    let progress = |stop: Point<2>| between(from, stop).dot(&between(from, to));
    stops.sort_by_number(|it| progress(*it));
    stops.dedup();
    stops
}

/// Whether a shape with a side across most of the map was meant to cross the date line. By RFC 7946 it was not, unless
/// it breaks that standard's rule that outlines run anticlockwise. Even then it is taken so only for sites on that side
/// of the Earth.
fn is_uncut(outline: &[Point<2>], is_line: bool, [longitude, _]: Point<2>) -> bool {
    let mut ring: LineString = outline.iter().copied().collect();
    ring.close();
    (90.0..270.0).contains(&longitude.abs()) && (is_line || !ring.is_ccw())
}

/// Moves a side's second end by a full turn if the side runs from near one edge of the map to near the other. It
/// then crosses the date line.
fn the_short_way(from: Point<2>, [longitude, latitude]: Point<2>) -> Point<2> {
    let span = longitude - from[0];
    let crosses = (270.0..359.999).contains(&span.abs());
    [if crosses { longitude - 360.0_f64.copysign(span) } else { longitude }, latitude]
}

/// Undoes [`the_short_way`], and rounding past a pole. What is further out is left to be refused.
fn on_the_map([longitude, latitude]: Point<2>) -> Point<2> {
    let turn = if (-270.0..-180.0).contains(&longitude) {
        360.0
    } else if (360.0..450.0).contains(&longitude) {
        -360.0
    } else {
        0.0
    };
    [longitude + turn, if latitude.abs() < 90.001 { latitude.clamp(-90.0, 90.0) } else { latitude }]
}

/// Whether rings in degrees enclose a place, by the even-odd rule.
fn contains(rings: &Rings, [longitude, latitude]: Point<2>, wraps_round: bool) -> bool {
    let is_round = |ring: &&Vec<Point<2>>| {
        let unwrapped = ring.iter().zip(&ring[1..]).scan(0.0, |turns: &mut f64, (&from, &to)| {
            *turns += if wraps_round { the_short_way(from, to)[0] - to[0] } else { 0.0 };
            Some([to[0] + *turns, to[1]])
        });
        let unwrapped = std::iter::once(ring[0]).chain(unwrapped);
        let polygon = Polygon::new(unwrapped.collect::<LineString>(), Vec::new());
        // The point is moved a little aside, since a map is cut at round numbers.
        [-360.0, 0.0, 360.0].iter().any(|turn| {
            polygon.contains(&geo::Point::new(longitude + turn + 1e-7, latitude * (1.0 - 1e-9)))
        })
    };
    rings.iter().filter(is_round).count() % 2 == 1
}
