//! Meridians and parallels in place of a scene's axes.

use std::ops::Range;

use plotters::style::text_anchor::HPos;

use super::atlas::GridLine;
use super::canvas::{self, Area, Drawn, FINE, Pen, Pixel, SILVER};
use crate::Point;

/// The distance from a line's end to its label, in pixels. It was set by judgement, as was the next.
const GAP: i32 = 12;
/// Two labels must be this many pixels apart, either across or down.
const LABEL_ROOM: Pixel = (56, 16);

pub(super) struct Graticule {
    pub lines: Vec<GridLine>,
    /// Points that the scene must hold. If there are any, it shows the whole world.
    pub frame: Vec<Point<2>>,
}

impl Graticule {
    pub fn is_of_world(&self) -> bool {
        !self.frame.is_empty()
    }

    /// `pixel` places a point on the `fine` layer.
    pub fn draw(
        &self,
        area: &Area,
        fine: &Area,
        view: &[Range<f64>; 2],
        pixel: impl Fn(&Point<2>) -> Pixel,
    ) -> Drawn {
        let is_inside =
            |point: &Point<2>| view[0].contains(&point[0]) && view[1].contains(&point[1]);
        let (left, top) = area.get_base_pixel();
        let mut labelled = Vec::<Pixel>::new();
        for line in &self.lines {
            // Near the far side of a region, neighbouring points fly apart.
            let near = line.points.windows(2).filter(|pair| pair.iter().any(is_inside));
            let dense: Vec<Point<2>> = near.flat_map(|pair| subdivided(pair[0], pair[1])).collect();
            let pieces = || dense.split(|point| !is_inside(point)).filter(|piece| piece.len() > 1);
            for piece in pieces() {
                let sparse = piece.iter().step_by(8).chain(piece.last());
                Pen::line(SILVER, 1).magnified().draw_line(fine, sparse.map(&pixel).collect())?;
            }
            let shown = pieces().flatten().map(&pixel);
            // The world's meridians meet at the poles, so they are labelled on the equator.
            let spot = match (line.is_meridian, !self.is_of_world()) {
                (true, true) => {
                    let ends = [line.points.first(), line.points.last()].map(|end| end.map(&pixel));
                    let lowest =
                        shown.max_by_key(|pixel| pixel.1).filter(|&at| !ends.contains(&Some(at)));
                    lowest.map(|at| (at, (0, GAP), HPos::Center))
                }
                (true, false) => {
                    let on_equator = &line.points[line.points.len() / 2];
                    let has_room = self.frame.iter().any(|rim| rim[0] > on_equator[0]);
                    has_room.then(|| (pixel(on_equator), (4, GAP), HPos::Left))
                }
                (false, _) => {
                    shown.min_by_key(|pixel| pixel.0).map(|at| (at, (-GAP / 2, 0), HPos::Right))
                }
            };
            let Some(((x, y), (right, down), anchor)) = spot else { continue };
            let at = (x / FINE as i32 - left + right, y / FINE as i32 - top + down);
            let is_clear = |other: &Pixel| {
                (other.0 - at.0).abs() > LABEL_ROOM.0 || (other.1 - at.1).abs() > LABEL_ROOM.1
            };
            if labelled.iter().all(is_clear) {
                canvas::faint_label(area, &line.label, at, anchor)?;
                labelled.push(at);
            }
        }
        Ok(())
    }
}

/// Divides a segment into eight, so that a clipped line ends close to the edge of the view.
fn subdivided(from: Point<2>, to: Point<2>) -> impl Iterator<Item = Point<2>> {
    (0..=8).map(move |step| {
        [0, 1].map(|axis| from[axis] + (to[axis] - from[axis]) * f64::from(step) / 8.0)
    })
}
