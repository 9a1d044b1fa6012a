//! A window of a raster, in the plane of the sites.
//!
//! In *grid coordinates* the centres of the cells lie at whole numbers, from 1. A *patch* is the square between four
//! centres, over which the value is bilinear, and a *crease* is a line between two patches. A *gap* is a cell without data.

use std::fmt;

use super::Placement;
use crate::network::geometry::Vec2;

pub(crate) struct Grid {
    /// The numbers of columns and rows.
    pub size: [usize; 2],
    /// The cells, with the outer ones repeated in a ring round them. A gap has the mean of its neighbours.
    values: Vec<f64>,
    /// It is empty if there is no gap.
    is_gap: Vec<bool>,
    pub placement: Placement,
    /// The box in grid coordinates that links may use.
    pub reach: [Vec2; 2],
    /// For the low sides of that box and then the high ones, whether the raster goes on beyond them.
    pub is_cropped: [[bool; 2]; 2],
    /// The least and the greatest value.
    pub range: [f64; 2],
    /// What a summary says of how it was read, and the guesses that this took.
    pub notes: Vec<String>,
    pub warnings: Vec<String>,
}

/// The value at (u, v) from a patch's first corner is `base + along[0] u + along[1] v + twist u v`.
#[derive(Clone, Copy)]
pub(crate) struct Patch {
    pub base: f64,
    pub along: [f64; 2],
    pub twist: f64,
}

impl Grid {
    /// `cells` go row by row, with NaN for a gap.
    pub fn new(
        size @ [columns, rows]: [usize; 2],
        cells: &[f64],
        placement: Placement,
        is_cropped: [[bool; 2]; 2],
    ) -> Self {
        let cell =
            |[x, y]: [usize; 2]| cells[(y.clamp(1, rows) - 1) * columns + x.clamp(1, columns) - 1];
        let filled = |[x, y]: [usize; 2]| {
            let [x, y] = [x.clamp(1, columns), y.clamp(1, rows)];
            let beside = [[x - 1, y], [x + 1, y], [x, y - 1], [x, y + 1]];
            let diagonal = [[x - 1, y - 1], [x + 1, y - 1], [x - 1, y + 1], [x + 1, y + 1]];
            mean(beside.map(cell)).or_else(|| mean(diagonal.map(cell))).unwrap_or(0.0)
        };
        let places = || (0..rows + 2).flat_map(|y| (0..columns + 2).map(move |x| [x, y]));
        let mut values = Vec::with_capacity((columns + 2) * (rows + 2));
        values.extend(places().map(|at| if cell(at).is_nan() { filled(at) } else { cell(at) }));
        let has_gaps = cells.iter().any(|it| it.is_nan());
        let is_gap = places().take_while(|_| has_gaps).map(|at| cell(at).is_nan()).collect();
        // What fills a gap on a cropped side depends on cells that were not read, so links keep off that row.
        let inset = |side: usize| Vec2::from(is_cropped[side].map(|it| if it { 1.5 } else { 0.0 }));
        let far = Vec2::new(columns as f64, rows as f64);
        let reach = [inset(0), far - inset(1)].map(|corner| corner.add_scalar(0.5));
        let widen = |[low, high]: [f64; 2], &value: &f64| [low.min(value), high.max(value)];
        let range = cells.iter().fold([f64::INFINITY, f64::NEG_INFINITY], widen);
        let (notes, warnings) = Default::default();
        Self { size, values, is_gap, placement, reach, is_cropped, range, notes, warnings }
    }

    /// Square cells from `corner` north and east, each with the value of a function at its centre.
    pub fn sampling(
        size: [usize; 2],
        corner: Vec2,
        cell: f64,
        value: impl Fn(Vec2) -> f64,
    ) -> Self {
        let centre =
            |x: usize, y: usize| corner + Vec2::new(x as f64, y as f64).add_scalar(0.5) * cell;
        let centres = (0..size[1]).flat_map(|y| (0..size[0]).map(move |x| centre(x, y)));
        let placement = Placement::affine(corner, [Vec2::x() * cell, Vec2::y() * cell]);
        Self::new(size, &Vec::from_iter(centres.map(value)), placement, Default::default())
    }

    /// The value of the cell with this centre.
    #[inline]
    pub fn value(&self, [x, y]: [usize; 2]) -> f64 {
        self.values[y * (self.size[0] + 2) + x]
    }

    #[inline]
    pub fn is_gap(&self, [x, y]: [usize; 2]) -> bool {
        self.has_gaps() && self.is_gap[y * (self.size[0] + 2) + x]
    }

    #[inline]
    pub fn has_gaps(&self) -> bool {
        !self.is_gap.is_empty()
    }

    /// The patch with this first corner.
    #[inline]
    pub fn patch(&self, [x, y]: [usize; 2]) -> Patch {
        let [base, right, up, far] =
            [[x, y], [x + 1, y], [x, y + 1], [x + 1, y + 1]].map(|it| self.value(it));
        Patch { base, along: [right - base, up - base], twist: (far - up) - (right - base) }
    }

    /// Whether a point in grid coordinates is within the [reach](Self::reach), or no more than `margin` beyond.
    #[inline]
    pub fn reaches(&self, at: Vec2, margin: f64) -> bool {
        let [low, high] = self.reach;
        (0..2).all(|axis| (low[axis] - margin..=high[axis] + margin).contains(&at[axis]))
    }

    /// Whether a point of the plane lies within so many cells of a side where the window was cropped, or beyond that.
    pub fn is_near_crop(&self, point: Vec2, cells: f64) -> bool {
        let at = self.placement.to_grid(point);
        let depths = [at - self.reach[0], self.reach[1] - at];
        let is_near = |side: usize, axis: usize| depths[side][axis] < cells || at[axis].is_nan();
        (0..2).any(|side| (0..2).any(|axis| self.is_cropped[side][axis] && is_near(side, axis)))
    }

    /// The value at a point of the plane, and its gradient there. There is none in a gap, or out of reach.
    pub fn sample(&self, point: Vec2) -> Option<(f64, Vec2)> {
        let at = Some(self.placement.to_grid(point)).filter(|&at| self.reaches(at, 0.0))?;
        let Patch { base, along, twist } = self.patch([at.x as usize, at.y as usize]);
        let [u, v] = [at.x.fract(), at.y.fract()];
        let slope = Vec2::new(along[0] + twist * v, along[1] + twist * u);
        let gradient = self.placement.jacobian(point).tr_mul(&slope);
        let is_gap = self.is_gap([at.x.round() as usize, at.y.round() as usize]);
        (!is_gap).then_some((base + slope.x * u + along[1] * v, gradient))
    }

    /// The shorter side of a cell, in the plane.
    pub fn cell(&self) -> f64 {
        let middle = (self.reach[0] + self.reach[1]) / 2.0;
        let side = |step: Vec2| {
            self.placement.to_plane(middle + step / 2.0)
                - self.placement.to_plane(middle - step / 2.0)
        };
        side(Vec2::x()).norm().min(side(Vec2::y()).norm())
    }
}

/// The mean of those that are numbers.
fn mean(values: [f64; 4]) -> Option<f64> {
    let known = values.iter().filter(|it| !it.is_nan());
    let count = known.clone().count();
    (count > 0).then(|| known.sum::<f64>() / count as f64)
}

impl fmt::Debug for Grid {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "Grid({} × {})", self.size[0], self.size[1])
    }
}
