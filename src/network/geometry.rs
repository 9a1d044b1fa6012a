//! Points, and the measures of a point set that tolerances are relative to.

use nalgebra::{SMatrix, SVector};

use crate::lanes::vectorised;
use crate::{Error, Result};

/// A position or a displacement. `D` is 2 or 3.
pub type Point<const D: usize> = [f64; D];

pub(crate) type Vector<const D: usize> = SVector<f64, D>;
/// A position or a direction in the plane.
pub(crate) type Vec2 = Vector<2>;
pub(crate) type Matrix<const D: usize> = SMatrix<f64, D, D>;

pub(crate) const SQRT_3: f64 = 1.732_050_807_568_877_2;

/// Between these two limits, fourth powers of lengths neither overflow nor underflow.
const LARGEST_COORDINATE: f64 = 1e60;
const SMALLEST_EXTENT: f64 = 1e-60;

pub(crate) fn between<const D: usize>(from: Point<D>, to: Point<D>) -> Vector<D> {
    Vector::from(to) - Vector::from(from)
}

pub(crate) fn distance<const D: usize>(a: Point<D>, b: Point<D>) -> f64 {
    between(a, b).norm()
}

/// The distance from a point to a segment.
pub(crate) fn distance_to_segment(point: Point<2>, [from, to]: [Point<2>; 2]) -> f64 {
    let [along, offset] = [to, point].map(|end| between(from, end));
    let share = offset.dot(&along) / along.norm_squared().max(f64::MIN_POSITIVE);
    (offset - along * share.clamp(0.0, 1.0)).norm()
}

pub(crate) fn shifted<const D: usize>(point: Point<D>, by: Vector<D>) -> Point<D> {
    (Vector::from(point) + by).into()
}

/// Two or three coordinates as a point in space.
pub(crate) fn padded(point: &[f64]) -> Point<3> {
    [point[0], point[1], point.get(2).copied().unwrap_or(0.0)]
}

/// The vector of this length along one axis. nalgebra's `ith` does not take a generic dimension.
pub(crate) fn along_axis<const D: usize>(axis: usize, length: f64) -> Vector<D> {
    Vector::from_fn(|row, _| if row == axis { length } else { 0.0 })
}

/// Each point, the given share of the way to its counterpart.
pub(crate) fn part_way<const D: usize>(
    from: &[Point<D>],
    to: &[Point<D>],
    share: f64,
) -> Vec<Point<D>> {
    from.iter().zip(to).map(|(&from, &to)| shifted(from, between(from, to) * share)).collect()
}

/// The signed area spanned by the first two coordinates: positive when `b` is to the left of `a`.
pub(crate) fn cross<const D: usize>(a: Vector<D>, b: Vector<D>) -> f64 {
    a[0] * b[1] - a[1] * b[0]
}

/// `v` turned by 60° in the plane of the first two coordinates: to the left when `side` is 1, to
/// the right when it is −1.
pub(crate) fn turned_60<const D: usize>(v: Vector<D>, side: f64) -> Vector<D> {
    let sine = side * SQRT_3 / 2.0;
    let mut turned = v;
    turned[0] = 0.5 * v[0] - sine * v[1];
    turned[1] = sine * v[0] + 0.5 * v[1];
    turned
}

/// The lowest and the highest corner of the bounding box.
pub(crate) fn bounds<const D: usize>(points: &[Point<D>]) -> [Point<D>; 2] {
    let (mut low, mut high) = ([f64::INFINITY; D], [f64::NEG_INFINITY; D]);
    for point in points {
        for axis in 0..D {
            // These comparisons compile to single instructions, which `min` and `max` do not.
            low[axis] = if point[axis] < low[axis] { point[axis] } else { low[axis] };
            high[axis] = if point[axis] > high[axis] { point[axis] } else { high[axis] };
        }
    }
    [low, high]
}

/// The diagonal of the bounding box.
pub(crate) fn extent<const D: usize>(points: &[Point<D>]) -> f64 {
    let [low, high] = bounds(points);
    distance(low, high)
}

/// The largest absolute coordinate.
pub(crate) fn magnitude<const D: usize>(points: &[Point<D>]) -> f64 {
    points.as_flattened().iter().fold(0.0, |most, value| most.max(value.abs()))
}

/// The length under which two of these points cannot be told apart. Both factors were set by judgement, to cover
/// the rounding of a computed position and that of a stored coordinate.
pub(crate) fn resolution<const D: usize>(points: &[Point<D>]) -> f64 {
    let [low, high] = bounds(points);
    1e-13 * distance(low, high) + 8.0 * f64::EPSILON * magnitude(&[low, high])
}

/// Refuses coordinates that would turn into NaN or infinity.
pub(crate) fn check_coordinates<const D: usize>(points: &[Point<D>]) -> Result<()> {
    const { assert!(D == 2 || D == 3, "points have two or three coordinates") };
    let values = points.as_flattened();
    let all_in_range = vectorised(
        #[inline(always)]
        || values.iter().fold(true, |all, value| all & (value.abs() <= LARGEST_COORDINATE)),
    );
    if all_in_range {
        return Ok(());
    }
    points.iter().enumerate().try_for_each(|(index, &point)| check_point(index, point))
}

pub(crate) fn check_point<const D: usize>(index: usize, point: Point<D>) -> Result<()> {
    match point.into_iter().find(|value| value.is_nan() || value.abs() > LARGEST_COORDINATE) {
        Some(value) => Err(Error::Coordinate { point: index, value }),
        None => Ok(()),
    }
}

/// Refuses a set of terminals that is empty or outside the range of the arithmetic.
pub(crate) fn check_terminals<const D: usize>(terminals: &[Point<D>]) -> Result<()> {
    if terminals.is_empty() {
        return Err(Error::NoTerminals);
    }
    check_coordinates(terminals)?;
    let [low, high] = bounds(terminals);
    let extent = between(low, high).amax();
    if extent > 0.0 && extent < SMALLEST_EXTENT { Err(Error::TooSmall { extent }) } else { Ok(()) }
}

/// Compensated summation (Neumaier, 1974), whose rounding error does not grow with the number of terms.
pub(crate) fn compensated_sum(terms: impl IntoIterator<Item = f64>) -> f64 {
    let (mut sum, mut lost) = (0.0_f64, 0.0);
    for term in terms {
        let next = sum + term;
        lost += if sum.abs() >= term.abs() { (sum - next) + term } else { (term - next) + sum };
        sum = next;
    }
    sum + lost
}
