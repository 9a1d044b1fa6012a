//! The ground under a tree, shaded by weight.

use std::fmt::Write;
use std::ops::Range;

use geo::orient::Direction;
use geo::{LineString, Orient, Polygon, unary_union};
use plotters::style::RGBColor;

use super::canvas::{FINE, Marker, Pen, Pixel};
use super::relief;
use crate::Point;
use crate::ground::terrain::Terrain;
use crate::ground::{Ground, Obstacle, Rings, SOLID, legs};
use crate::network::geometry::distance;
use crate::sorting::Sort;

const SOLID_COLOUR: RGBColor = RGBColor(0xB4, 0xBC, 0xC4);
/// The ends of the colour ramps for weights above 1 and below 1. Each starts at the weight nearest to 1.
const COSTLY: [RGBColor; 2] = [RGBColor(0xFD, 0xEB, 0xC8), RGBColor(0xF0, 0x9E, 0x54)];
const CHEAP: [RGBColor; 2] = [RGBColor(0xDD, 0xF3, 0xE4), RGBColor(0x86, 0xD0, 0xA8)];
const CLEARANCE: RGBColor = RGBColor(0xE4, 0xE7, 0xEA);
const CORRIDOR: RGBColor = RGBColor(0xA3, 0xDB, 0xBC);
const BARRIER: RGBColor = RGBColor(0x8C, 0x2D, 0x2D);
/// Widths in pixels. A corridor is wider than a link, so that it shows beside one that follows it.
const CORRIDOR_WIDTHS: [u32; 2] = [5, 2];
/// More corridors than this get the narrower width, or the streets of a town would hide its houses.
const MOST_WIDE: usize = 500;
const BARRIER_WIDTH: u32 = 2;
/// A polygon that is narrower than this is outlined, or it would vanish.
const LEAST_WIDTH: u32 = 2;
/// The legend lists about this many weights at most. It was set by judgement, to keep the legend short.
const MOST_IN_LEGEND: usize = 8;

#[derive(Clone, PartialEq)]
enum Style {
    Inside,
    /// What lies outside the one shape is shaded.
    Outside,
    /// The shapes are lines of this width.
    Line(u32),
    /// There are no shapes, but these rasters.
    Relief(Terrain),
}

/// Polygons of one weight, or lines of one kind.
pub(super) struct Shade {
    pub label: String,
    colour: RGBColor,
    shapes: Vec<Rings>,
    style: Style,
}

/// Returns a shade for each weight. The highest comes last, since it applies where obstacles overlap.
/// Lines go over them.
pub(super) fn shades(ground: &Ground) -> Vec<Shade> {
    let mut obstacles: Vec<_> = ground.obstacles.iter().collect();
    obstacles.sort_by_number(|it| it.weight);
    let groups: Vec<_> = obstacles.chunk_by(|a, b| a.weight == b.weight).collect();
    let weights: Vec<f64> = groups.iter().map(|alike| alike[0].weight).collect();
    let shade = |(rank, alike): (usize, &&[&Obstacle])| {
        let weight = alike[0].weight;
        let is_listed =
            rank % weights.len().div_ceil(MOST_IN_LEGEND) == 0 || rank + 1 == weights.len();
        let label = match (weight, is_listed) {
            (SOLID, _) => "solid".to_owned(),
            (_, true) => format!("weight {}", weight as f32),
            (_, false) => String::new(),
        };
        Shade {
            label,
            colour: colour(weight, &weights),
            shapes: alike.iter().map(|it| it.rings.clone()).collect(),
            style: Style::Inside,
        }
    };
    let outside = (!ground.within.is_empty()).then(|| Shade {
        label: "solid".to_owned(),
        colour: SOLID_COLOUR,
        shapes: vec![united(&ground.within)],
        style: Style::Outside,
    });
    let other = |label: &str, colour: RGBColor, style: Style, shapes: Vec<Rings>| {
        (!shapes.is_empty()).then(|| Shade { label: label.to_owned(), colour, shapes, style })
    };
    let corridors = ground.corridors.iter().map(|it| vec![it.points.clone()]).collect();
    let barriers = ground.barriers.iter().map(|it| vec![it.points.clone()]).collect();
    let corridor_width = CORRIDOR_WIDTHS[usize::from(ground.corridors.len() > MOST_WIDE)];
    let mut shades: Vec<Shade> = groups.iter().enumerate().map(shade).collect();
    let zones = other(
        "clearance",
        CLEARANCE,
        Style::Inside,
        ground.zones.iter().map(|it| it.rings.clone()).collect(),
    );
    let finite = weights.partition_point(|&weight| weight < SOLID);
    shades.splice(finite..finite, zones);
    shades.extend(outside);
    shades.extend(other("barrier", BARRIER, Style::Line(BARRIER_WIDTH), barriers));
    shades.extend(other("corridor", CORRIDOR, Style::Line(corridor_width), corridors));
    if !ground.terrain.is_empty() {
        let weighted = shades.iter_mut().filter(|it| it.label.starts_with("weight"));
        weighted.for_each(|it| it.label = it.label.replace("weight", "times"));
        shades.splice(..0, of_terrain(&ground.terrain));
    }
    shades
}

/// The picture of the rasters, and entries for the legend.
fn of_terrain(terrain: &Terrain) -> impl Iterator<Item = Shade> {
    let shade = |(label, colour), style| Shade { label, colour, shapes: Vec::new(), style };
    let picture = shade(("solid".to_owned(), SOLID_COLOUR), Style::Relief(terrain.clone()));
    relief::legend(terrain)
        .into_iter()
        .map(move |entry| shade(entry, Style::Inside))
        .chain([picture])
}

/// Colours a weight by its rank among the sorted `weights` on its side of 1, so that close weights can be told apart.
fn colour(weight: f64, weights: &[f64]) -> RGBColor {
    let below = |limit: f64| weights.partition_point(|&other| other < limit);
    let (ramp, rank, count) = match weight {
        SOLID => return SOLID_COLOUR,
        1.0 => return RGBColor(0xF7, 0xF7, 0xF7),
        ..1.0 => (CHEAP, below(1.0) - 1 - below(weight), below(1.0)),
        _ => {
            let first = below(1.0_f64.next_up());
            (COSTLY, below(weight) - first, below(SOLID) - first)
        }
    };
    let share = if count == 1 { 0.4 } else { rank as f64 / (count - 1) as f64 };
    let mix =
        |from: u8, to: u8| (f64::from(from) + share * (f64::from(to) - f64::from(from))) as u8;
    RGBColor(mix(ramp[0].0, ramp[1].0), mix(ramp[0].1, ramp[1].1), mix(ramp[0].2, ramp[1].2))
}

fn united(shapes: &[Rings]) -> Rings {
    if let [only] = shapes {
        return only.clone();
    }
    let polygon = |rings: &Rings| {
        let mut lines = rings.iter().cloned().map(LineString::from);
        Some(Polygon::new(lines.next()?, lines.collect()).orient(Direction::Default))
    };
    let union = unary_union(&shapes.iter().filter_map(polygon).collect::<Vec<_>>());
    let rings = union.iter().flat_map(|part| part.interiors().iter().chain([part.exterior()]));
    rings.map(|ring| ring.coords().map(|&corner| corner.into()).collect()).collect()
}

impl Shade {
    pub fn pen(&self) -> Pen {
        match self.style {
            Style::Line(width) => Pen::line(self.colour, width),
            _ => Pen::marks(self.colour, Marker::Square, 8),
        }
    }

    /// SVG paths of what lies in view. `pixel` gives places on the fine layer.
    pub fn paths(&self, [xs, ys]: &[Range<f64>; 2], pixel: impl Fn(&Point<2>) -> Pixel) -> String {
        let RGBColor(red, green, blue) = self.colour;
        let (colour, scale) = (format!("#{red:02X}{green:02X}{blue:02X}"), 1.0 / f64::from(FINE));
        let view = [[xs.start, ys.start], [xs.end, ys.end]];
        if let Style::Relief(terrain) = &self.style {
            let [(left, bottom), (right, top)] = view.each_ref().map(&pixel);
            let place =
                [left, top, right - left, bottom - top].map(|it| f64::from(it) / f64::from(FINE));
            return relief::image(terrain, view.map(Into::into), place, self.colour)
                .unwrap_or_default();
        }
        let frame = (self.style == Style::Outside)
            .then(|| vec![view[0], [xs.end, ys.start], view[1], [xs.start, ys.end]]);
        let pixels = |points: &[Point<2>]| {
            let mut pixels: Vec<Pixel> = points.iter().map(&pixel).collect();
            pixels.dedup();
            pixels
        };
        let stroke = |width: u32| {
            let width = f64::from(width) * f64::from(FINE);
            format!(
                r#"fill="none" stroke="{colour}" stroke-width="{width}" stroke-linecap="round" stroke-linejoin="round""#
            )
        };
        let mut svg = String::new();
        let mut draw = |paths: &[Vec<Pixel>], paint: &str| {
            let mut path = String::new();
            for (index, (x, y)) in paths.iter().flat_map(|it| it.iter().enumerate()) {
                let _ = write!(path, "{}{x},{y}", if index == 0 { 'M' } else { ' ' });
            }
            if !path.is_empty() {
                let _ = writeln!(svg, r#"<path transform="scale({scale})" {paint} d="{path}"/>"#);
            }
        };
        for shape in &self.shapes {
            if let Style::Line(width) = self.style {
                let parts = shape.iter().flat_map(|line| parts_in_view(line, view));
                draw(
                    &parts.map(|part| part.iter().map(&pixel).collect()).collect::<Vec<_>>(),
                    &stroke(width),
                );
                continue;
            }
            let mut rings: Vec<_> =
                shape.iter().chain(&frame).map(|it| pixels(&clipped(it, view))).collect();
            if rings.first().is_some_and(|outline| self.style == Style::Inside && is_thin(outline))
            {
                draw(&rings[..1], &stroke(LEAST_WIDTH));
            }
            rings.retain(|ring| ring.len() > 2);
            draw(&rings, &format!(r#"fill="{colour}" fill-rule="evenodd""#));
        }
        svg
    }
}

/// Whether a ring on the fine layer is long, and on average narrower than a pixel.
fn is_thin(ring: &[Pixel]) -> bool {
    let (mut twice_area, mut perimeter) = (0.0, 0.0);
    for (&(x, y), &(next_x, next_y)) in ring.iter().zip(ring.iter().cycle().skip(1)) {
        twice_area += f64::from(x) * f64::from(next_y) - f64::from(next_x) * f64::from(y);
        perimeter += f64::from(next_x - x).hypot(f64::from(next_y - y));
    }
    perimeter > 40.0 * f64::from(FINE) && f64::abs(twice_area) < perimeter * f64::from(FINE)
}

/// The stretches of a line that lie in view.
fn parts_in_view(line: &[Point<2>], view: [Point<2>; 2]) -> Vec<Vec<Point<2>>> {
    let mut parts: Vec<Vec<Point<2>>> = Vec::new();
    for leg in legs(line) {
        let mut seen = clipped(&leg, view);
        seen.sort_by_number(|&point| distance(leg[0], point));
        match (parts.last_mut(), &seen[..]) {
            (Some(part), &[first, .., last]) if part.last() == Some(&first) => part.push(last),
            (_, &[first, .., last]) => parts.push(vec![first, last]),
            _ => {}
        }
    }
    parts
}

/// Sutherland and Hodgman's clipping, against one edge of the view after another.
fn clipped(ring: &[Point<2>], view: [Point<2>; 2]) -> Vec<Point<2>> {
    let mut ring = ring.to_vec();
    for (axis, end) in [(0, 0), (0, 1), (1, 0), (1, 1)] {
        let depth =
            |point: Point<2>| (point[axis] - view[end][axis]) * if end == 0 { 1.0 } else { -1.0 };
        let cut = |(&from, &to): (&Point<2>, &Point<2>)| {
            let [a, b] = [from, to].map(depth);
            let crossing = ((a < 0.0) != (b < 0.0))
                .then(|| [0, 1].map(|it| from[it] + (to[it] - from[it]) * a / (a - b)));
            (a >= 0.0).then_some(from).into_iter().chain(crossing)
        };
        ring = ring.iter().zip(ring.iter().cycle().skip(1)).flat_map(cut).collect();
    }
    ring
}
