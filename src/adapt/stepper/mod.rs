//! First-order steps, tuned: no allocation once warm, and vector lanes in the plane.

mod plan;
mod planar;

use super::linearization::spring;
use crate::elimination::Factor;
use crate::lanes::{WIDE, vectorised};
use crate::network::geometry::{Vector, check_coordinates, shifted};
use crate::{Error, Point, Result, Tree};
use plan::Plan;
use planar::Sweeps;

/// A tree that takes one first-order step after another, each with its own assembly and factorisation.
///
/// This is the engine of [`FirstOrder`](super::FirstOrder), for callers who step often.
/// [`Linearization`](super::Linearization) is the plain version that it is tested against.
///
/// ```
/// use steiner_adapt::{SolveOptions, adapt::Stepper, solve};
///
/// let tree = solve(&[[0.0, 0.0], [1.0, 0.0], [0.0, 1.0]], &SolveOptions::default())?.tree;
/// let mut stepper = Stepper::new(&tree);
/// for step in 1..=10 {
///     stepper.step(&[[0.04 * f64::from(step), 0.0], [1.0, 0.0], [0.0, 1.0]])?;
/// }
/// assert!((stepper.steiner()[0][0] - 0.433013095).abs() < 1e-9);
/// # Ok::<(), steiner_adapt::Error>(())
/// ```
#[derive(Debug, Clone)]
pub struct Stepper<'a, const D: usize> {
    /// Only its topology is used.
    tree: &'a Tree<D>,
    now: Positions<D>,
    next: Positions<D>,
    resolution: f64,
    plan: Plan,
    sweeps: (Sweeps<WIDE>, Sweeps<1>),
    factor: Factor<D>,
    moves: Vec<Vector<D>>,
}

/// The terminals are in the plan's places.
#[derive(Debug, Clone)]
struct Positions<const D: usize> {
    terminals: Vec<Point<D>>,
    steiner: Vec<Point<D>>,
}

impl<'a, const D: usize> Stepper<'a, D> {
    /// Starts at the tree's positions.
    pub fn new(tree: &'a Tree<D>) -> Self {
        Self::at(tree, |&point| point)
    }

    /// Starts with each node at `place(its position)`.
    pub(super) fn at(tree: &'a Tree<D>, place: impl Fn(&Point<D>) -> Point<D>) -> Self {
        let plan = Plan::new(tree.topology());
        let mut terminals = tree.terminals().to_vec();
        plan.places
            .iter()
            .zip(tree.terminals())
            .for_each(|(&slot, point)| terminals[slot as usize] = place(point));
        let now = Positions { terminals, steiner: tree.steiner().iter().map(&place).collect() };
        let (sweeps, factor, moves) = Default::default();
        Self {
            tree,
            next: now.clone(),
            now,
            resolution: tree.resolution(),
            plan,
            sweeps,
            factor,
            moves,
        }
    }

    /// Steps to the terminals at `moved`. After an error nothing has moved.
    pub fn step(&mut self, moved: &[Point<D>]) -> Result<()> {
        Error::check_count(
            "moved points, one per terminal",
            self.tree.terminals().len(),
            moved.len(),
        )?;
        check_coordinates(moved)?;
        self.plan
            .places
            .iter()
            .zip(moved)
            .for_each(|(&place, &point)| self.next.terminals[place as usize] = point);
        if !(D == 2 && self.step_in_lanes()) {
            self.step_by_blocks();
        }
        check_coordinates(&self.next.steiner)?;
        std::mem::swap(&mut self.now, &mut self.next);
        Ok(())
    }

    /// The Steiner points after the last step.
    pub fn steiner(&self) -> &[Point<D>] {
        &self.now.steiner
    }

    fn step_in_lanes(&mut self) -> bool {
        let Self { now, next, resolution, plan, sweeps: (packed, single), .. } = self;
        vectorised(
            #[inline(always)]
            || {
                packed.step(&plan.packed, now, next, *resolution)
                    && single.step(&plan.single, now, next, *resolution)
            },
        )
    }

    /// For space, and for the edges that the planar sweeps cannot take.
    fn step_by_blocks(&mut self) {
        let Self { tree, now, next, resolution, plan, factor, moves, .. } = self;
        let first_steiner = tree.terminals().len();
        // `moves` holds the positions while H is factored.
        moves.clear();
        let terminals = plan.places.iter().map(|&place| &now.terminals[place as usize]);
        moves.extend(terminals.chain(&now.steiner).map(|&point| Vector::from(point)));
        factor.refactor(&tree.topology().junctions, first_steiner, |a, b| {
            spring(moves[b] - moves[a], *resolution)
        });
        for (shift, &place) in moves.iter_mut().zip(&plan.places) {
            *shift = Vector::from(next.terminals[place as usize]) - *shift;
        }
        moves[first_steiner..].fill(Vector::zeros());
        factor.solve(moves);
        for ((next, &now), &shift) in
            next.steiner.iter_mut().zip(&now.steiner).zip(&moves[first_steiner..])
        {
            *next = shifted(now, shift);
        }
    }
}
