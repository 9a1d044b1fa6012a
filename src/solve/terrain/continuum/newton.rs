//! The derivatives of a structure's cost, and leaf elimination on them. The Hessian is shaped like the tree, so a
//! factorisation and a solve each take one pass.

use super::Field;
use crate::ground::terrain::{Freedom, Structure};
use crate::network::geometry::{Matrix, Vec2};

/// A pivot under this share of its point's own stiffness counts as none. It was set by judgement, above rounding.
const SINGULAR: f64 = 1e-11;

/// The cost of a structure to second order, with the Hessian factored.
pub(crate) struct Model<'a> {
    structure: &'a Structure,
    /// These have an entry for each point.
    pub gradient: Vec<Vec2>,
    pub diagonal: Vec<Matrix<2>>,
    compliances: Vec<Matrix<2>>,
    /// For each segment, the derivative of the child's gradient by the parent.
    pub couplings: Vec<Matrix<2>>,
    /// A point at which the Hessian is not positive definite. All such points are held.
    pub unstable: Option<usize>,
}

impl<'a> Model<'a> {
    pub fn new(structure: &'a Structure, field: &Field) -> Self {
        let Structure { points, freedoms, segments } = structure;
        let (mut gradient, mut diagonal) =
            (vec![Vec2::zeros(); points.len()], vec![Matrix::zeros(); points.len()]);
        let mut couplings = Vec::with_capacity(segments.len());
        for &[parent, child] in segments {
            let (slopes, hessian) = field.derivatives(points[parent], points[child]);
            for (point, at) in [(parent, 0), (child, 2)] {
                gradient[point] += slopes.fixed_rows::<2>(at);
                diagonal[point] += hessian.fixed_view::<2, 2>(at, at);
            }
            couplings.push(hessian.fixed_view::<2, 2>(2, 0).into_owned());
        }
        let (mut pivots, mut compliances, mut unstable) =
            (diagonal.clone(), vec![Matrix::zeros(); points.len()], None);
        for (&[parent, child], coupling) in segments.iter().zip(&couplings).rev() {
            match compliance(freedoms[child], pivots[child], SINGULAR * diagonal[child].amax()) {
                Some(inverse) => compliances[child] = inverse,
                None => unstable = Some(child),
            }
            pivots[parent] -= coupling.transpose() * compliances[child] * coupling;
        }
        Self { structure, gradient, diagonal, compliances, couplings, unstable }
    }

    pub fn newton_step(&self) -> Vec<Vec2> {
        self.solve(
            self.gradient.iter().map(|slope| -slope).collect(),
            vec![Vec2::zeros(); self.gradient.len()],
        )
    }

    /// How all points move, to first order, when some fixed ones move by these shifts. The other shifts are zero.
    pub fn response(&self, shifts: Vec<Vec2>) -> Vec<Vec2> {
        self.solve(vec![Vec2::zeros(); shifts.len()], shifts)
    }

    fn solve(&self, mut loads: Vec<Vec2>, mut shifts: Vec<Vec2>) -> Vec<Vec2> {
        let segments = self.structure.segments.iter().zip(&self.couplings);
        for (&[parent, child], coupling) in segments.clone().rev() {
            let pull = coupling.tr_mul(&(self.compliances[child] * loads[child] + shifts[child]));
            loads[parent] -= pull;
        }
        for (&[parent, child], coupling) in segments {
            let own = self.compliances[child] * (loads[child] - coupling * shifts[parent]);
            shifts[child] += own;
        }
        shifts
    }
}

/// The inverse of a stiffness over the ways in which a point may move, if it is positive definite there.
fn compliance(freedom: Freedom, stiffness: Matrix<2>, least: f64) -> Option<Matrix<2>> {
    match freedom {
        Freedom::Fixed => Some(Matrix::zeros()),
        Freedom::Along(way) => Some(way.dot(&(stiffness * way)))
            .filter(|&it| it > least)
            .map(|it| freedom.projector() / it),
        Freedom::Free => {
            let trace = stiffness.trace();
            stiffness
                .try_inverse()
                .filter(|_| trace > least && stiffness.determinant() > least * trace)
        }
    }
}
