//! ∫ weight ds along a straight line, patch by patch. It is written once for numbers and for their derivatives.
//!
//! The walk is that of Amanatides and Woo (1987), on two grids at once.

use num_dual::DualNum;

use crate::ground::terrain::{Grid, Patch};
use crate::network::geometry::Vec2;

/// A point this many cells from a crease or from the border of a gap is on it. It is above the rounding of map coordinates.
const ON_LINE: f64 = 1e-7;
/// Gauss and Legendre's rule of three points: the offset of the outer two from the middle, and the share of each.
const GAUSS_OFFSET: f64 = 0.387_298_334_620_741_7;
const GAUSS_SHARES: [f64; 2] = [5.0 / 18.0, 8.0 / 18.0];

/// A number, or one with its derivatives.
pub(crate) trait Real: DualNum<f64> + Copy {}

impl<R: DualNum<f64> + Copy> Real for R {}

/// A point in the plane, and in the coordinates of the grids of weights and of heights.
#[derive(Clone, Copy)]
pub(crate) struct Spot<R = f64> {
    pub at: [R; 2],
    pub in_grids: [[R; 2]; 2],
}

/// What a line costs, and its greatest rise or fall per unit of length in plan.
#[derive(Clone, Copy)]
pub(super) struct Measure<R> {
    pub cost: R,
    pub steepest: f64,
}

pub(super) fn real<R: Real>(point: [R; 2]) -> Vec2 {
    Vec2::new(point[0].re(), point[1].re())
}

impl<R: Real> Spot<R> {
    pub fn new(grids: [Option<&Grid>; 2], at: [R; 2]) -> Self {
        let point = real(at);
        let in_grid = |grid: &Grid| {
            let place = grid.placement.to_grid(point);
            if R::NDERIV == 0 {
                return [place.x.into(), place.y.into()];
            }
            let rates = grid.placement.jacobian(point);
            [0, 1].map(|axis| {
                (at[0] - point.x) * rates[(axis, 0)]
                    + (at[1] - point.y) * rates[(axis, 1)]
                    + place[axis]
            })
        };
        Self { at, in_grids: grids.map(|grid| grid.map_or(at, in_grid)) }
    }

    pub fn distance(&self, other: &Self) -> R {
        let [x, y] = [other.at[0] - self.at[0], other.at[1] - self.at[1]];
        (x * x + y * y).sqrt()
    }
}

/// A line's way through one grid. Its *time* runs from 0 to 1.
struct Walk<'a, R> {
    grid: &'a Grid,
    start: [R; 2],
    step: [R; 2],
    patch: [usize; 2],
    last: [usize; 2],
    /// The time at which it leaves the patch along each axis.
    exits: [f64; 2],
}

impl<'a, R: Real> Walk<'a, R> {
    #[inline(always)]
    fn new(grid: &'a Grid, start: [R; 2], end: [R; 2]) -> Option<Self> {
        let (from, to) = (real(start), real(end));
        if !grid.reaches(from, ON_LINE) || !grid.reaches(to, ON_LINE) {
            return None;
        }
        let patches = |from: f64, to: f64| {
            let low = (from.min(to) + ON_LINE) as i32;
            let high = ((from.max(to) - ON_LINE) as i32).max(low);
            if from <= to { (low as usize, high as usize) } else { (high as usize, low as usize) }
        };
        let (x, y) = (patches(from.x, to.x), patches(from.y, to.y));
        let step = [end[0] - start[0], end[1] - start[1]];
        let mut walk =
            Self { grid, start, step, patch: [x.0, y.0], last: [x.1, y.1], exits: [0.0; 2] };
        walk.exits = [walk.exit(0), walk.exit(1)];
        Some(walk)
    }

    #[inline(always)]
    fn next_crease(&self, axis: usize) -> f64 {
        f64::from(self.patch[axis] as i32 + i32::from(self.last[axis] > self.patch[axis]))
    }

    #[inline(always)]
    fn exit(&self, axis: usize) -> f64 {
        match self.patch[axis] == self.last[axis] {
            true => f64::INFINITY,
            false => (self.next_crease(axis) - self.start[axis].re()) / self.step[axis].re(),
        }
    }

    #[inline(always)]
    fn soonest(&self) -> f64 {
        if self.exits[0] < self.exits[1] { self.exits[0] } else { self.exits[1] }
    }

    /// Goes on to the next patch, and returns the time of that.
    #[inline(always)]
    fn cross(&mut self) -> R {
        let axis = usize::from(self.exits[1] < self.exits[0]);
        let time = match R::NDERIV {
            0 => self.exits[axis].into(),
            _ => (-self.start[axis] + self.next_crease(axis)) / self.step[axis],
        };
        self.patch[axis] = if self.last[axis] > self.patch[axis] {
            self.patch[axis] + 1
        } else {
            self.patch[axis] - 1
        };
        self.exits[axis] = self.exit(axis);
        time
    }

    /// The value on a patch at a time, and the coefficients of the first and second powers of the time from then.
    #[inline(always)]
    fn parabola(&self, patch: [usize; 2], time: R) -> [R; 3] {
        let Patch { base, along, twist } = self.grid.patch(patch);
        let offset =
            |axis: usize| self.start[axis] + self.step[axis] * time - f64::from(patch[axis] as i32);
        let [u, v] = [offset(0), offset(1)];
        let slope = [v * twist + along[0], u * twist + along[1]];
        let rate = slope[0] * self.step[0] + slope[1] * self.step[1];
        [u * slope[0] + v * along[1] + base, rate, self.step[0] * self.step[1] * twist]
    }

    /// Whether it enters a gap between these times on a patch. It may follow a gap's border, but not slip between two
    /// gaps that share a side or a corner.
    #[inline(always)]
    fn enters_gap(&self, [x, y]: [usize; 2], times: [f64; 2]) -> bool {
        if !self.grid.has_gaps() {
            return false;
        }
        let gaps = [[0, 0], [1, 0], [0, 1], [1, 1]]
            .map(|[right, up]| self.grid.is_gap([x + right, y + up]));
        let middle = Vec2::new(x as f64, y as f64).add_scalar(0.5);
        gaps != [false; 4]
            && meets_gap(gaps, times.map(|time| real(self.start) + real(self.step) * time - middle))
    }
}

/// Whether a line meets one of the four cells round the origin that is a gap. Those go from the south-west, row by row.
fn meets_gap(gaps: [bool; 4], [from, to]: [Vec2; 2]) -> bool {
    let meets = |cell: usize| {
        let (mut first, mut last) = (0.0_f64, 1.0_f64);
        for axis in 0..2 {
            let is_shut = gaps[cell ^ (1 << axis)] || (gaps[cell ^ 3] && !gaps[cell ^ (2 >> axis)]);
            let sign = if cell & (1 << axis) == 0 { -1.0 } else { 1.0 };
            let [a, b] =
                [from, to].map(|end| sign * end[axis] + if is_shut { ON_LINE } else { -ON_LINE });
            match (a > 0.0, b > 0.0) {
                (false, false) => return false,
                (false, true) => first = first.max(a / (a - b)),
                (true, false) => last = last.min(a / (a - b)),
                (true, true) => {}
            }
        }
        first <= last
    };
    (0..4).any(|cell| gaps[cell] && meets(cell))
}

/// The cost of a line that is straight in both grids. There is none if it enters a gap or leaves a grid.
#[inline]
pub(super) fn integral<R: Real>(
    grids: [Option<&Grid>; 2],
    from: &Spot<R>,
    to: &Spot<R>,
    length: R,
) -> Option<Measure<R>> {
    let walk = |grid, index: usize| Walk::new(grid, from.in_grids[index], to.in_grids[index]);
    match grids {
        [Some(weights), None] => {
            Some(Measure { cost: mean_weight(walk(weights, 0)?)? * length, steepest: 0.0 })
        }
        [Some(weights), Some(heights)] => {
            over_heights(Some(walk(weights, 0)?), walk(heights, 1)?, length)
        }
        [None, Some(heights)] => over_heights(None, walk(heights, 1)?, length),
        [None, None] => Some(Measure { cost: length, steepest: 0.0 }),
    }
}

#[inline(always)]
fn mean_weight<R: Real>(mut walk: Walk<R>) -> Option<R> {
    let (mut start, mut sum) = (R::zero(), R::zero());
    loop {
        let (patch, is_last) = (walk.patch, walk.patch == walk.last);
        let end = if is_last { R::one() } else { walk.cross() };
        if walk.enters_gap(patch, [start.re(), end.re()]) {
            return None;
        }
        let ([middle, _, bend], span) = (walk.parabola(patch, (start + end) * 0.5), end - start);
        sum += (middle + bend * span * span * (1.0 / 12.0)) * span;
        if is_last {
            return Some(sum);
        }
        start = end;
    }
}

fn over_heights<'a, R: Real>(
    mut weights: Option<Walk<'a, R>>,
    mut heights: Walk<'a, R>,
    length: R,
) -> Option<Measure<R>> {
    let (mut start, mut cost, mut steepest) = (R::zero(), R::zero(), 0.0_f64);
    let (squared, least_span) = (length * length, ON_LINE / real(heights.step).amax());
    loop {
        let (of_heights, of_weights) = (heights.patch, weights.as_ref().map(|it| it.patch));
        let sooner = weights.as_mut().filter(|it| it.soonest() < heights.soonest());
        let is_last = sooner.is_none() && heights.patch == heights.last;
        let end = if is_last { R::one() } else { sooner.unwrap_or(&mut heights).cross() };
        let (middle, span, times) = ((start + end) * 0.5, end - start, [start.re(), end.re()]);
        // A piece of no length, as where the two grids are alike, still has derivatives.
        if R::NDERIV > 0 || span.re() > 0.0 {
            let weights = weights.as_ref().zip(of_weights);
            if heights.enters_gap(of_heights, times)
                || weights.is_some_and(|(walk, patch)| walk.enters_gap(patch, times))
            {
                return None;
            }
            let [_, rise, bend] = heights.parabola(of_heights, middle);
            if span.re() > least_span {
                steepest = steepest.max(rise.re().abs() + (bend.re() * span.re()).abs());
            }
            let offset = span * GAUSS_OFFSET;
            let change = bend * offset * 2.0;
            let step = |rise: R| (squared + rise * rise).sqrt();
            let mut steps = [step(rise - change), step(rise), step(rise + change)];
            if let Some((walk, patch)) = weights {
                let [weight, rate, bend] = walk.parabola(patch, middle);
                let (even, odd) = (weight + bend * offset * offset, rate * offset);
                steps = [steps[0] * (even - odd), steps[1] * weight, steps[2] * (even + odd)];
            }
            cost += ((steps[0] + steps[2]) * GAUSS_SHARES[0] + steps[1] * GAUSS_SHARES[1]) * span;
        }
        if is_last {
            return Some(Measure { cost, steepest: steepest / length.re().max(f64::MIN_POSITIVE) });
        }
        start = end;
    }
}
