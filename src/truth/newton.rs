//! argmin's Newton method, with the line search that it lacks.

use argmin::core::{Error, Gradient, Hessian, IterState, Problem, Solver, State};
use argmin::solver::newton::Newton;
use argmin_math::{ArgminDot, ArgminInv};
use nalgebra::DVector;
use nalgebra_sparse::CscMatrix;
use nalgebra_sparse::factorization::CscCholesky;

use super::objective::Objective;

const MOST_STEPS: usize = 100;
const MOST_HALVINGS: i32 = 60;

/// The shift that brings every entry of the gradient under `tolerance`, or as near as it got.
pub(super) fn descend<const D: usize>(mut objective: Objective<D>, tolerance: f64) -> DVector<f64> {
    let mut total = objective.no_shift();
    for _ in 0..MOST_STEPS {
        let gradient = objective.slope(&objective.no_shift());
        if gradient.amax() <= tolerance {
            break;
        }
        let Some(direction) = newton_direction(&objective) else { break };
        let mut trials = (0..MOST_HALVINGS).map(|halvings| &direction * 0.5_f64.powi(halvings));
        let descends =
            |step: &DVector<f64>| objective.gain(step) < 0.1 * gradient.dot(step).min(0.0);
        let Some(step) = trials.find(descends) else { break };
        objective.rebase(&step);
        total += step;
    }
    total
}

fn newton_direction<const D: usize>(objective: &Objective<D>) -> Option<DVector<f64>> {
    let start = IterState::new().param(objective.no_shift());
    let mut problem = Problem::new(TwiceDifferentiable(objective));
    let (mut state, _) = Newton::<f64>::new().next_iter(&mut problem, start).ok()?;
    state.take_param()
}

struct TwiceDifferentiable<'a, const D: usize>(&'a Objective<D>);

impl<const D: usize> Gradient for TwiceDifferentiable<'_, D> {
    type Param = DVector<f64>;
    type Gradient = DVector<f64>;

    fn gradient(&self, shift: &DVector<f64>) -> Result<DVector<f64>, Error> {
        Ok(self.0.slope(shift))
    }
}

impl<const D: usize> Hessian for TwiceDifferentiable<'_, D> {
    type Param = DVector<f64>;
    type Hessian = Sparse;

    fn hessian(&self, shift: &DVector<f64>) -> Result<Sparse, Error> {
        Ok(Sparse::Matrix(self.0.curvature(shift)))
    }
}

/// argmin multiplies by the inverse Hessian; a Cholesky factor does that in O(k).
enum Sparse {
    Matrix(CscMatrix<f64>),
    Inverse(Box<CscCholesky<f64>>),
}

impl ArgminInv<Sparse> for Sparse {
    fn inv(&self) -> Result<Sparse, Error> {
        Ok(match self {
            Self::Matrix(matrix) => Self::Inverse(Box::new(CscCholesky::factor(matrix)?)),
            Self::Inverse(factor) => Self::Matrix(factor.l() * factor.l().transpose()),
        })
    }
}

impl ArgminDot<DVector<f64>, DVector<f64>> for Sparse {
    fn dot(&self, vector: &DVector<f64>) -> DVector<f64> {
        match self {
            Self::Matrix(matrix) => matrix * vector,
            Self::Inverse(factor) => factor.solve(vector).column(0).into_owned(),
        }
    }
}
