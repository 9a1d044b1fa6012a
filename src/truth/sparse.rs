//! A sparse positive definite matrix, as argmin wants a Hessian.

use argmin::core::Error;
use argmin_math::{ArgminDot, ArgminInv};
use nalgebra::DVector;
use nalgebra_sparse::CscMatrix;

/// argmin multiplies by the inverse Hessian; a factorisation does that in O(k).
pub(super) enum Sparse {
    Matrix(CscMatrix<f64>),
    Inverse(Factors),
}

impl ArgminInv<Sparse> for Sparse {
    fn inv(&self) -> Result<Sparse, Error> {
        let Self::Matrix(matrix) = self else { return Err(Error::msg("already inverted")) };
        Factors::of(matrix).map(Self::Inverse).ok_or_else(|| Error::msg("not positive definite"))
    }
}

impl ArgminDot<DVector<f64>, DVector<f64>> for Sparse {
    fn dot(&self, vector: &DVector<f64>) -> DVector<f64> {
        match self {
            Self::Matrix(matrix) => matrix * vector,
            Self::Inverse(factors) => factors.solve(vector.clone()),
        }
    }
}

/// L by columns, and the inverse of D, of L D Lᵀ.
pub(super) struct Factors {
    starts: Vec<usize>,
    rows: Vec<usize>,
    values: Vec<f64>,
    inverse_diagonal: Vec<f64>,
}

impl Factors {
    fn of(matrix: &CscMatrix<f64>) -> Option<Self> {
        let (size, upper) = (matrix.ncols(), matrix.upper_triangle());
        let (starts, rows, values) = upper.csc_data();
        let (mut counts, mut parents) = (vec![0; size], vec![None; size]);
        let mut work = vec![0; 3 * size];
        let entries = ldl::etree(size, starts, rows, &mut work, &mut counts, &mut parents).ok()?;
        let mut factors = Self {
            starts: vec![0; size + 1],
            rows: vec![0; entries],
            values: vec![0.0; entries],
            inverse_diagonal: vec![0.0; size],
        };
        let positive_pivots = ldl::factor(
            size,
            starts,
            rows,
            values,
            &mut factors.starts,
            &mut factors.rows,
            &mut factors.values,
            &mut vec![0.0; size],
            &mut factors.inverse_diagonal,
            &counts,
            &parents,
            &mut vec![ldl::Marker::Unused; size],
            &mut work,
            &mut vec![0.0; size],
        );
        (positive_pivots == Ok(size)).then_some(factors)
    }

    fn solve(&self, mut vector: DVector<f64>) -> DVector<f64> {
        let Self { starts, rows, values, inverse_diagonal } = self;
        ldl::solve(vector.len(), starts, rows, values, inverse_diagonal, vector.as_mut_slice());
        vector
    }
}
