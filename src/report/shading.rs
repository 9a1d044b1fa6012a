//! The ground under a tree, shaded by weight.

use std::fmt::Write;
use std::ops::Range;

use geo::orient::Direction;
use geo::{LineString, Orient, Polygon, unary_union};
use plotters::style::RGBColor;

use super::canvas::{FINE, Marker, Pen, Pixel, hex, printable};
use super::relief;
use crate::Point;
use crate::ground::terrain::Terrain;
use crate::ground::{Ground, Obstacle, Rings, SOLID, legs};
use crate::network::geometry::distance;
use crate::sorting::Sort;

/// Solid ground is cool or grey, so that it is not taken for ground that can be crossed.
const SOLIDS: [RGBColor; 5] = [
    RGBColor(0xA9, 0xBF, 0xD3),
    RGBColor(0xC9, 0xB8, 0xD9),
    RGBColor(0xA6, 0xA6, 0xA6),
    RGBColor(0x9F, 0xCF, 0xD0),
    RGBColor(0xBF, 0xB0, 0xA8),
];
const OUTLINE_SHADE: f64 = 0.7;
const OUTSIDE: RGBColor = RGBColor(0xD9, 0xD7, 0xD2);
pub(super) const SOLID_CELLS: RGBColor = RGBColor(0xAE, 0xB8, 0xC4);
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
pub(super) enum Style {
    Inside,
    /// Each shape also has an outline of this colour, which parts it from its neighbours.
    Outlined(RGBColor),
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
    pub colour: RGBColor,
    pub shapes: Vec<Rings>,
    pub style: Style,
}

impl Shade {
    /// There is none without shapes.
    fn of(
        label: &str,
        colour: RGBColor,
        style: Style,
        shapes: impl IntoIterator<Item = Rings>,
    ) -> Option<Self> {
        let shade =
            Self { label: printable(label), colour, shapes: shapes.into_iter().collect(), style };
        (!shade.shapes.is_empty()).then_some(shade)
    }
}

/// The shades from the bottom up. The highest weight comes last, since it applies where obstacles overlap, and lines go over all.
pub(super) fn shades(ground: &Ground) -> Vec<Shade> {
    let (solid, weighted): (Vec<&Obstacle>, _) =
        ground.obstacles.iter().partition(|it| it.weight == SOLID);
    let border = (!ground.within.is_empty()).then(|| united(&ground.within));
    let corridor = Style::Line(CORRIDOR_WIDTHS[usize::from(ground.corridors.len() > MOST_WIDE)]);
    let barriers = ground.barriers.iter().map(|it| vec![it.points.clone()]);
    let mut shades = Vec::from_iter(of_terrain(&ground.terrain));
    shades.extend(of_weights(weighted, if ground.terrain.is_empty() { "weight" } else { "times" }));
    shades.extend(Shade::of(
        "clearance",
        CLEARANCE,
        Style::Inside,
        ground.zones.iter().map(|it| it.rings.clone()),
    ));
    shades.extend(Shade::of("outside the border (solid)", OUTSIDE, Style::Outside, border));
    shades.extend(of_solids(&solid));
    shades.extend(Shade::of("barrier", BARRIER, Style::Line(BARRIER_WIDTH), barriers));
    shades.extend(Shade::of(
        "corridor",
        CORRIDOR,
        corridor,
        ground.corridors.iter().map(|it| vec![it.points.clone()]),
    ));
    shades
}

fn of_weights(mut obstacles: Vec<&Obstacle>, noun: &str) -> Vec<Shade> {
    obstacles.sort_by_number(|it| it.weight);
    let groups: Vec<_> = obstacles.chunk_by(|a, b| a.weight == b.weight).collect();
    let weights: Vec<f64> = groups.iter().map(|alike| alike[0].weight).collect();
    let shade = |(rank, alike): (usize, &&[&Obstacle])| {
        let is_listed =
            rank % weights.len().div_ceil(MOST_IN_LEGEND) == 0 || rank + 1 == weights.len();
        let name = Some(kind(alike[0])).filter(|&name| alike.iter().all(|it| kind(it) == name));
        let label = labelled(name.unwrap_or(""), &format!("{noun} {}", weights[rank] as f32));
        let rings = alike.iter().map(|it| it.rings.clone());
        Shade::of(
            if is_listed { &label } else { "" },
            colour(weights[rank], &weights),
            Style::Inside,
            rings,
        )
    };
    groups.iter().enumerate().filter_map(shade).collect()
}

/// A colour for each kind, if there are few enough.
fn of_solids(obstacles: &[&Obstacle]) -> Vec<Shade> {
    let mut kinds: Vec<&str> = obstacles.iter().map(|it| kind(it)).collect();
    kinds.sort_unstable();
    kinds.dedup();
    let are_few = kinds.len() <= SOLIDS.len();
    let shade = |(name, colour): (&str, RGBColor)| {
        let darker = |part: u8| (f64::from(part) * OUTLINE_SHADE) as u8;
        let style = Style::Outlined(RGBColor(darker(colour.0), darker(colour.1), darker(colour.2)));
        let own = obstacles.iter().filter(|it| !are_few || kind(it) == name);
        Shade::of(&labelled(name, "solid"), colour, style, own.map(|it| it.rings.clone()))
    };
    if are_few { kinds } else { vec![""] }.into_iter().zip(SOLIDS).filter_map(shade).collect()
}

/// An obstacle's own name. One that has none was named by the reader, after its number and its file, and goes by that file.
fn kind(obstacle: &Obstacle) -> &str {
    match obstacle.name.strip_prefix("obstacle ") {
        Some(rest) => rest
            .split_once(" of ")
            .and_then(|(_, file)| file.rsplit_once('.'))
            .map_or("", |it| it.0),
        None => &obstacle.name,
    }
}

fn labelled(name: &str, rule: &str) -> String {
    if name.is_empty() { rule.to_owned() } else { format!("{name:.40} ({rule})") }
}

/// The picture of the rasters, and entries for the legend.
fn of_terrain(terrain: &Terrain) -> impl Iterator<Item = Shade> {
    let shade = |(label, colour), style| Shade { label, colour, shapes: Vec::new(), style };
    let picture = (!terrain.is_empty()).then(|| {
        shade(("solid cells, or no data".to_owned(), SOLID_CELLS), Style::Relief(terrain.clone()))
    });
    relief::legend(terrain).into_iter().map(move |entry| shade(entry, Style::Inside)).chain(picture)
}

/// Colours a weight by its rank among the sorted `weights` on its side of 1, so that close weights can be told apart.
fn colour(weight: f64, weights: &[f64]) -> RGBColor {
    let below = |limit: f64| weights.partition_point(|&other| other < limit);
    let (ramp, rank, count) = match weight {
        1.0 => return RGBColor(0xF7, 0xF7, 0xF7),
        ..1.0 => (CHEAP, below(1.0) - 1 - below(weight), below(1.0)),
        _ => {
            let first = below(1.0_f64.next_up());
            (COSTLY, below(weight) - first, weights.len() - first)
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
        let (colour, scale) = (hex(self.colour), 1.0 / f64::from(FINE));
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
        let stroke = |colour: RGBColor, width: u32| {
            let (colour, width) = (hex(colour), width * FINE);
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
                    &stroke(self.colour, width),
                );
                continue;
            }
            let mut rings: Vec<_> =
                shape.iter().chain(&frame).map(|it| pixels(&clipped(it, view))).collect();
            if rings.first().is_some_and(|outline| self.style != Style::Outside && is_thin(outline))
            {
                draw(&rings[..1], &stroke(self.colour, LEAST_WIDTH));
            }
            rings.retain(|ring| ring.len() > 2);
            draw(&rings, &format!(r#"fill="{colour}" fill-rule="evenodd""#));
            if let Style::Outlined(edge) = self.style {
                let closed =
                    shape.iter().map(|ring| [&ring[..], &ring[..ring.len().min(1)]].concat());
                let parts =
                    closed.flat_map(|ring| parts_in_view(&ring, view)).map(|part| pixels(&part));
                draw(&Vec::from_iter(parts), &stroke(edge, 1));
            }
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
