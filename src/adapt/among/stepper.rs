//! The first-order formula with crossings and weights, in equal Euler steps.

use super::elimination::Elimination;
use crate::ground::{Change, Homotopy, Joint, RoutedTree};
use crate::network::geometry::Vec2;
use crate::{Error, Point, Result};

/// A tree's structure, worked out once for any number of first-order estimates. Each step takes O(k) time,
/// and has no check on the structure's range.
pub struct RoutedStepper {
    pub(super) homotopy: Homotopy,
    elimination: Elimination,
}

impl RoutedStepper {
    /// Works out the structure for this change of the ground. Each estimate may then move the terminals anywhere.
    pub fn new(change: &Change) -> Result<Self> {
        Ok(Self { homotopy: Homotopy::new(change)?, elimination: Elimination::default() })
    }

    /// The estimate for the terminals at `moved`. They and the weights go in the same equal steps.
    pub fn estimate(&mut self, moved: &[Point<2>], steps: usize) -> Result<RoutedTree> {
        Error::require(steps > 0, "the number of steps", "at least 1")?;
        self.homotopy.structure.tree().tree().check_move(moved)?;
        self.homotopy.terminals[1].copy_from_slice(moved);
        let (homotopy, elimination) = (&self.homotopy, &mut self.elimination);
        homotopy.structure.placed(moved, |joints, positions| {
            // The steps are summed near the origin, because large map coordinates would round their digits away.
            let origin = positions[0];
            positions.iter_mut().for_each(|at| *at -= origin);
            for step in 0..if joints.iter().all(Joint::is_fixed) { 0 } else { steps } {
                let fractions = [step, step + 1].map(|it| it as f64 / steps as f64);
                euler_step(homotopy, joints, positions, fractions, elimination);
            }
            for (joint, at) in joints.iter().zip(positions) {
                *at = if joint.is_fixed() { joint.at } else { *at + origin };
            }
        })
    }
}

/// Takes one first-order step, from one fraction of the change to another.
pub(super) fn euler_step(
    homotopy: &Homotopy,
    joints: &[Joint],
    positions: &mut [Vec2],
    [from, to]: [f64; 2],
    elimination: &mut Elimination,
) {
    let weigh = |joint: &Joint| {
        let weight = homotopy.weight_at(joint.owner, from);
        [weight, homotopy.weight_at(joint.owner, to) - weight]
    };
    let shift = |terminal: usize| {
        (homotopy.terminal_at(terminal, 1.0) - homotopy.terminal_at(terminal, 0.0)) * (to - from)
    };
    elimination.solve(joints, positions, weigh, shift);
    positions.iter_mut().zip(&elimination.shifts).for_each(|(at, shift)| *at += shift);
}
