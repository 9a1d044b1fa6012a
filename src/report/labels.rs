//! Placing names beside their points, greedily: each takes the best free spot on the nearest ring that has one. Sizes are in
//! pixels, and were set by judgement.

use std::collections::HashMap;
use std::f64::consts::TAU;
use std::fmt::Write;
use std::ops::Range;

use rstar::primitives::Rectangle;
use rstar::{AABB, RTree};

use super::canvas::{LABEL_PIXELS, escaped, text_width};

type Spot = [i32; 2];

/// Half the height of a name, to suit the size of the font.
const HALF_HEIGHT: i32 = 8;
/// The distance from a point to the first ring, and from ring to ring.
const GAP: i32 = 9;
const RING_STEP: i32 = 14;
/// A name keeps this far from the centre of any site.
const MARKER_REACH: i32 = 4;
/// What is drawn is counted in squares of this side.
const INK_CELL: i32 = 5;

/// Names to put on a scene, the most important first.
#[derive(Default)]
pub(super) struct Lettering {
    pub names: Vec<(crate::Point<2>, String)>,
    /// How many rings are tried beyond the first. A name on one of those gets a leader line.
    pub further_rings: i32,
}

pub(super) struct LabelPlacer {
    bounds: (Range<i32>, Range<i32>),
    ink: HashMap<Spot, usize>,
    /// The names so far, and the sites.
    taken: RTree<Rectangle<[f64; 2]>>,
    pub svg: String,
}

impl LabelPlacer {
    /// Each path comes with whether its points are joined by lines.
    pub fn new(
        bounds: (Range<i32>, Range<i32>),
        paths: impl Iterator<Item = (Vec<Spot>, bool)>,
        sites: impl Iterator<Item = Spot>,
    ) -> Self {
        let mut ink = HashMap::new();
        let mut mark = |spot: Spot| *ink.entry(spot.map(|it| it / INK_CELL)).or_insert(0) += 1;
        for (path, is_line) in paths {
            for &[from, to] in path.array_windows().filter(|_| is_line) {
                let steps = (to[0] - from[0]).abs().max((to[1] - from[1]).abs()) / INK_CELL;
                (1..steps).for_each(|step| {
                    mark([0, 1].map(|it| from[it] + (to[it] - from[it]) * step / steps))
                });
            }
            path.into_iter().for_each(&mut mark);
        }
        let taken =
            RTree::bulk_load(sites.map(|site| boxed(site, [MARKER_REACH; 2]).into()).collect());
        Self { bounds, ink, taken, svg: String::new() }
    }

    /// Writes a name near a point, and says whether there was room.
    pub fn place(&mut self, point: Spot, text: &str, further_rings: i32) -> bool {
        let half = [text_width(text) / 2 + 1, HALF_HEIGHT];
        let best_on = |ring: i32| {
            let free = spots(point, half, ring).filter(|&spot| self.is_free(spot, half));
            Some((free.min_by_key(|&spot| self.covered(spot, half))?, ring))
        };
        let Some(([x, y], ring)) = (0..=further_rings).find_map(best_on) else { return false };
        self.taken.insert(boxed([x, y], half).into());
        let ([left, top], [width, height]) = ([x - half[0], y - half[1]], half.map(|it| 2 * it));
        if ring > 0 {
            let [near_x, near_y] =
                [point[0].clamp(left, left + width), point[1].clamp(top, top + height)];
            let leader = format!("M{},{} {near_x},{near_y}", point[0], point[1]);
            let _ =
                writeln!(self.svg, r##"<path d="{leader}" stroke="#606060" stroke-width="0.6"/>"##);
        }
        if self.covered([x, y], half) > 0 {
            let place = format!(r#"x="{left}" y="{top}" width="{width}" height="{height}""#);
            let _ = writeln!(self.svg, r##"<rect {place} rx="3" fill="#FFFFFF" opacity="0.7"/>"##);
        }
        // The text hugs the side that faces its point, since its true width is less than the estimate.
        let (x, anchor) = match point[0] {
            across if across < left => (left, "start"),
            across if across > left + width => (left + width, "end"),
            _ => (x, "middle"),
        };
        let font =
            format!(r##"font-family="sans-serif" font-size="{LABEL_PIXELS}" fill="#222222""##);
        let _ = writeln!(
            self.svg,
            r#"<text x="{x}" y="{y}" dy="0.35em" text-anchor="{anchor}" {font}>{}</text>"#,
            escaped(text)
        );
        true
    }

    fn is_free(&self, spot: Spot, half: Spot) -> bool {
        let holds = |range: &Range<i32>, axis: usize| {
            range.contains(&(spot[axis] - half[axis])) && range.contains(&(spot[axis] + half[axis]))
        };
        holds(&self.bounds.0, 0)
            && holds(&self.bounds.1, 1)
            && self.taken.locate_in_envelope_intersecting(boxed(spot, half)).next().is_none()
    }

    /// How much of the drawing a name would cover.
    fn covered(&self, spot: Spot, half: Spot) -> usize {
        let cells = |axis: usize| {
            (spot[axis] - half[axis]) / INK_CELL..=(spot[axis] + half[axis]) / INK_CELL
        };
        cells(0).flat_map(|x| cells(1).filter_map(move |y| self.ink.get(&[x, y]))).sum()
    }
}

fn boxed(centre: Spot, half: Spot) -> AABB<[f64; 2]> {
    let corner = |side: i32| [0, 1].map(|axis| f64::from(centre[axis] + side * half[axis]));
    AABB::from_corners(corner(-1), corner(1))
}

/// The centres of the boxes that touch a ring round a point. The sides come first, since a name reads best there.
fn spots(point: Spot, half: Spot, ring: i32) -> impl Iterator<Item = Spot> {
    const SIXTEENTHS: [u8; 16] = [0, 8, 12, 4, 14, 10, 2, 6, 1, 3, 5, 7, 9, 11, 13, 15];
    let radius = f64::from(GAP + ring * RING_STEP);
    SIXTEENTHS.into_iter().take(if ring == 0 { 8 } else { 16 }).map(move |turn| {
        let (down, right) = libm::sincos(TAU * f64::from(turn) / 16.0);
        let shift = |share: f64, half: i32| {
            let along = (radius * share).round() as i32;
            along + along.signum() * half
        };
        [point[0] + shift(right, half[0]), point[1] + shift(down, half[1])]
    })
}
