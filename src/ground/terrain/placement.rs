//! Where a raster's cells lie in the plane of the sites.
//!
//! Cells are never resampled. A conversion between two systems is slow and smooth, so its Chebyshev interpolant stands
//! in for it (see Trefethen, 2013).

use std::f64::consts::PI;

use crate::network::geometry::{Matrix, Vec2, bounds};

// These were set by judgement. All but the first are in cells.
const NODES: usize = 16;
/// Smaller coefficients are the conversion's own rounding.
const NEGLIGIBLE: f64 = 1e-9;
/// An interpolant that is further off than this is refused.
const MOST_ERROR: f64 = 1e-6;
/// A line that is straight in the plane counts as straight in the grid, if it bows by no more than this.
const MOST_BOW: f64 = 1e-4;

/// An exact conversion, which fails outside its system.
type Mapping<'a> = &'a dyn Fn(Vec2) -> Option<Vec2>;

pub(crate) enum Placement {
    /// `corner` is the outer corner of the first cell.
    Affine { corner: Vec2, to_grid: Matrix<2>, to_plane: Matrix<2> },
    /// Lines of up to the length `straight` count as straight in both.
    Warped { to_grid: Interpolant, to_plane: Interpolant, straight: f64 },
}

/// A map from a box, as a Chebyshev series in two variables.
pub(crate) struct Interpolant {
    middle: Vec2,
    half: Vec2,
    /// The coefficients by degree in y, and then in x.
    rows: Vec<Vec<Vec2>>,
}

impl Placement {
    /// `steps` lead to the next column and the next row.
    pub fn affine(corner: Vec2, steps: [Vec2; 2]) -> Self {
        let to_plane = Matrix::from_columns(&steps);
        Self::Affine { corner, to_grid: to_plane.try_inverse().unwrap_or_default(), to_plane }
    }

    /// There is none if the window of this size is too wide for an interpolant, or leaves one of the systems.
    pub fn warped(size: [usize; 2], to_grid: Mapping, to_plane: Mapping) -> Option<Self> {
        let far = Vec2::new(size[0] as f64, size[1] as f64).add_scalar(0.5);
        let window = [Vec2::repeat(0.5), far];
        let shares = || (0..=8).map(|step| f64::from(step) / 8.0);
        let shares = shares().flat_map(|x| shares().map(move |y| Vec2::new(x, y)));
        let probes: Vec<Vec2> =
            shares.map(|it| window[0] + (far - window[0]).component_mul(&it)).collect();
        let places: Vec<[f64; 2]> =
            probes.iter().map(|&it| Some(to_plane(it)?.into())).collect::<Option<_>>()?;
        let [low, high] = bounds(&places).map(Vec2::from);
        let cell = (high - low).norm() / far.norm();
        let to_plane = Interpolant::new(window, to_plane, NEGLIGIBLE * cell)?;
        let to_grid = Interpolant::new([low, high], to_grid, NEGLIGIBLE)?;
        let (mut bow, step) = (0.0_f64, (high - low).min() / 1e3);
        for (&probe, &place) in probes.iter().zip(&places) {
            let at = |offset: Vec2| to_grid.at(Vec2::from(place) + offset * step);
            let errors = [
                (at(Vec2::zeros()) - probe).norm(),
                (to_plane.at(probe) - Vec2::from(place)).norm() / cell,
            ];
            errors.iter().all(|&error| error <= MOST_ERROR).then_some(())?;
            for way in [[1.0, 0.0], [0.0, 1.0], [0.7, 0.7], [0.7, -0.7]].map(Vec2::from) {
                bow = bow.max(((at(way) + at(-way)) / 2.0 - at(Vec2::zeros())).norm());
            }
        }
        Some(Self::Warped { to_grid, to_plane, straight: 2.0 * step * (MOST_BOW / bow).sqrt() })
    }

    /// It is NaN for a point far outside a warped window.
    #[inline]
    pub fn to_grid(&self, point: Vec2) -> Vec2 {
        match self {
            Self::Affine { corner, to_grid, .. } => (to_grid * (point - corner)).add_scalar(0.5),
            Self::Warped { to_grid, .. } => to_grid.at(point),
        }
    }

    #[inline]
    pub fn to_plane(&self, at: Vec2) -> Vec2 {
        match self {
            Self::Affine { corner, to_plane, .. } => corner + to_plane * at.add_scalar(-0.5),
            Self::Warped { to_plane, .. } => to_plane.at(at),
        }
    }

    /// The derivative of [`Self::to_grid`].
    pub fn jacobian(&self, point: Vec2) -> Matrix<2> {
        match self {
            Self::Affine { to_grid, .. } => *to_grid,
            Self::Warped { to_grid, .. } => {
                let step = 1e-4 * to_grid.half.min();
                let rate = |way: Vec2| {
                    (to_grid.at(point + way * step) - to_grid.at(point - way * step)) / (2.0 * step)
                };
                Matrix::from_columns(&[rate(Vec2::x()), rate(Vec2::y())])
            }
        }
    }

    /// The longest line of the plane that counts as straight in the grid.
    pub fn straight(&self) -> f64 {
        if let Self::Warped { straight, .. } = self { *straight } else { f64::INFINITY }
    }

    /// How many cells a point may be off a line, and count as on it. It is above rounding, and above any bow.
    pub fn tolerance(&self) -> f64 {
        if matches!(self, Self::Warped { .. }) { 10.0 * MOST_BOW } else { 1e-6 }
    }
}

impl Interpolant {
    fn new([low, high]: [Vec2; 2], map: Mapping, negligible: f64) -> Option<Self> {
        // The box is a little wider, since the sides of its image bulge between the probes.
        let (middle, half) = ((low + high) / 2.0, (high - low) * 0.51);
        let cosine = |degree: usize, node: usize| {
            libm::cos(PI * degree as f64 * (node as f64 + 0.5) / NODES as f64)
        };
        let node = |index: usize| Vec2::new(cosine(1, index % NODES), cosine(1, index / NODES));
        let centre = map(middle)?;
        let sample = |index| Some(map(middle + half.component_mul(&node(index)))? - centre);
        let samples: Vec<Vec2> = (0..NODES * NODES).map(sample).collect::<Option<_>>()?;
        let cosines: [[f64; NODES]; NODES] = std::array::from_fn(|degree| {
            let factor = if degree == 0 { 1.0 } else { 2.0 } / NODES as f64;
            std::array::from_fn(|node| factor * cosine(degree, node))
        });
        let coefficient = |x: usize, y: usize| -> Vec2 {
            let term = |(index, sample): (usize, &Vec2)| {
                sample * cosines[x][index % NODES] * cosines[y][index / NODES]
            };
            samples.iter().enumerate().map(term).sum::<Vec2>()
                + if x + y == 0 { centre } else { Vec2::zeros() }
        };
        let row = |y: usize| {
            let mut row: Vec<Vec2> = (0..NODES).map(|x| coefficient(x, y)).collect();
            while row.pop_if(|it| it.amax() < negligible).is_some() {}
            row
        };
        let mut rows: Vec<Vec<Vec2>> = (0..NODES).map(row).collect();
        while rows.pop_if(|it| it.is_empty()).is_some() {}
        Some(Self { middle, half, rows })
    }

    fn at(&self, point: Vec2) -> Vec2 {
        let scaled = (point - self.middle).component_div(&self.half);
        // A polynomial can fold a far point back into the window.
        if scaled.amax() > 1.01 {
            return Vec2::repeat(f64::NAN);
        }
        let rows = self.rows.iter().map(|row| series(row.iter().copied(), scaled.x));
        series(rows, scaled.y)
    }
}

/// The sum of a Chebyshev series, by Clenshaw's recurrence.
#[inline]
fn series(coefficients: impl DoubleEndedIterator<Item = Vec2>, x: f64) -> Vec2 {
    let step = |[last, before]: [Vec2; 2], next: Vec2| [next + last * (2.0 * x) - before, last];
    let [last, before] = coefficients.rev().fold([Vec2::zeros(); 2], step);
    last - before * x
}
