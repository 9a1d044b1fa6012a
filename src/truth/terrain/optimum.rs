//! The optimum of a structure over terrain, by Newton's method on differences of the cost alone.

use argmin_math::{ArgminDot, ArgminInv};
use nalgebra::DVector;

use super::Integrator;
use crate::ground::SOLID;
use crate::ground::terrain::{Freedom, Structure};
use crate::network::geometry::{Matrix, Vec2, compensated_sum};
use crate::truth::sparse::{Blocks, Sparse};

// These were set by judgement.
/// The step of the differences, as a share of a point's shortest segment. It balances their truncation against rounding.
const STEP: f64 = 1e-4;
const MOST_ROUNDS: usize = 12;
const MOST_HALVINGS: i32 = 6;

/// The cheapest places for the points from where they are, and whether the search's last step was within `precision`.
pub(crate) fn optimum(
    structure: &Structure,
    integrator: &Integrator,
    precision: f64,
) -> (Vec<Vec2>, bool) {
    let Structure { segments, .. } = structure;
    let cost = |[from, to]: [Vec2; 2]| {
        let sum = integrator.along(from, to);
        if sum.enters.is_some() { SOLID } else { sum.cost }
    };
    let total = |points: &[Vec2]| {
        compensated_sum(segments.iter().map(|ends| cost(ends.map(|it| points[it]))))
    };
    let mut points = structure.points.clone();
    for _ in 0..MOST_ROUNDS {
        let Some(step) = newton_step(structure, &points, &cost) else { break };
        let shifted =
            |share: f64| Vec::from_iter(points.iter().zip(&step).map(|(at, by)| at + by * share));
        if step.iter().all(|by| by.norm() <= precision) {
            return (shifted(1.0), true);
        }
        // A step so short that rounding hides its gain is taken on trust.
        let limit = total(&points) * (1.0 + 1e-13);
        let mut trials = (0..=MOST_HALVINGS).map(|halvings| shifted(0.5_f64.powi(halvings)));
        let Some(better) = trials.find(|trial| total(trial) <= limit) else { break };
        points = better;
    }
    (points, false)
}

/// There is none unless the Hessian is positive definite.
fn newton_step(
    structure: &Structure,
    points: &[Vec2],
    cost: &dyn Fn([Vec2; 2]) -> f64,
) -> Option<Vec<Vec2>> {
    let Structure { freedoms, segments, .. } = structure;
    // With the leaves first, the factors have no fill.
    let mut rows = vec![usize::MAX; points.len()];
    segments.iter().rev().enumerate().for_each(|(row, &[_, child])| rows[child] = row);
    let (mut hessian, mut gradient) =
        (Blocks::<2>::zeros(segments.len()), DVector::zeros(2 * segments.len()));
    // All segments of a point take the same step, so that its rounding cancels between them.
    let mut steps = vec![f64::INFINITY; points.len()];
    for &[a, b] in segments {
        [a, b]
            .into_iter()
            .for_each(|end| steps[end] = steps[end].min(STEP * (points[a] - points[b]).norm()));
    }
    for &ends @ [_, child] in segments {
        hessian.add(rows[child], rows[child], Matrix::identity() - freedoms[child].projector());
        let unknowns = (0..2).flat_map(|end| freedoms[ends[end]].axes().map(move |way| (end, way)));
        let unknowns = Vec::from_iter(unknowns.map(|(end, way)| (end, way * steps[ends[end]])));
        let (slopes, blocks) = differences(ends.map(|it| points[it]), &unknowns, cost);
        let free = || (0..2).filter(|&end| freedoms[ends[end]] != Freedom::Fixed);
        for end in free() {
            let row = rows[ends[end]];
            gradient
                .fixed_rows_mut::<2>(2 * row)
                .zip_apply(&slopes[end], |sum, slope| *sum += slope);
            free().for_each(|other| hessian.add(row, rows[ends[other]], blocks[end][other]));
        }
    }
    let step = Sparse::Matrix(hessian.upper_triangle()).inv().ok()?.dot(&gradient);
    let of_point = |(&row, freedom): (&usize, &Freedom)| match freedom {
        Freedom::Fixed => Vec2::zeros(),
        _ => -(freedom.projector() * step.fixed_rows::<2>(2 * row)),
    };
    step.iter().all(|it| it.is_finite()).then(|| rows.iter().zip(freedoms).map(of_point).collect())
}

/// The gradient and the Hessian of one segment's cost by its two ends. Each unknown is an end, and a small step of it.
fn differences(
    ends: [Vec2; 2],
    unknowns: &[(usize, Vec2)],
    cost: &dyn Fn([Vec2; 2]) -> f64,
) -> ([Vec2; 2], [[Matrix<2>; 2]; 2]) {
    let here = cost(ends);
    let to_both_sides = |moves: &[(usize, Vec2)]| {
        [1.0, -1.0].map(|sign| {
            let mut ends = ends;
            moves.iter().for_each(|&(end, step)| ends[end] += step * sign);
            cost(ends) - here
        })
    };
    let alone: Vec<[f64; 2]> = unknowns.iter().map(|&it| to_both_sides(&[it])).collect();
    let (sum, per) =
        (|[ahead, behind]: [f64; 2]| ahead + behind, |step: Vec2| step / step.norm_squared());
    let (mut slopes, mut blocks) = ([Vec2::zeros(); 2], [[Matrix::<2>::zeros(); 2]; 2]);
    for (index, &unknown @ (end, step)) in unknowns.iter().enumerate() {
        slopes[end] += per(step) * (alone[index][0] - alone[index][1]) / 2.0;
        blocks[end][end] += per(step) * per(step).transpose() * sum(alone[index]);
        for (earlier, &other @ (other_end, other_step)) in unknowns[..index].iter().enumerate() {
            let mixed =
                (sum(to_both_sides(&[unknown, other])) - sum(alone[index]) - sum(alone[earlier]))
                    / 2.0;
            blocks[end][other_end] += per(step) * per(other_step).transpose() * mixed;
            blocks[other_end][end] += per(other_step) * per(step).transpose() * mixed;
        }
    }
    (slopes, blocks)
}
