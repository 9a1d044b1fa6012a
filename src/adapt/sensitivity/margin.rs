//! A terminal's *margin*: the shortest move of it alone that takes the topology out of its range.
//!
//! The search is this project's own. Directions all round are tried at the best distance so far, which costs one
//! exact optimum each, and only one that breaks there is bisected. A compass search then refines the best direction.

use crate::Point;
use crate::adapt::Breach;
use crate::adapt::stability::Range;
use crate::draft::Draft;
use crate::network::geometry::{Vector, along_axis, padded};
use crate::parallel;
use crate::solve::control::Budget;

// These constants were set by judgement, between the time taken and the chance of overstating a margin.
/// The number of directions tried, in the plane and in space.
const DIRECTIONS: [usize; 2] = [48, 160];
/// The compass search ends at this angle, in radians.
const FINEST_TURN: f64 = 1e-3;
/// Bisection ends at this share of the distance.
const PRECISION: f64 = 1e-7;
/// Components of more Steiner points are not searched.
pub(in crate::adapt) const LARGEST_COMPONENT: usize = 300;

/// How far one terminal can move.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub enum Margin<const D: usize> {
    /// Something breaks at this distance.
    #[non_exhaustive]
    Limited {
        /// The margin. It is zero where an angle is at 120° already, or the terminal is repeated.
        distance: f64,
        /// The unit direction in which that happens.
        direction: Point<D>,
        /// What breaks.
        breach: Breach,
    },
    /// Nothing can break: the tree has under three terminals.
    Unlimited,
    /// The terminal is in a full component of over 300 Steiner points, for which the search takes too long.
    /// Or a time limit ended the search.
    NotComputed,
}

impl<const D: usize> Margin<D> {
    /// The distance, if there is one.
    pub fn distance(&self) -> Option<f64> {
        if let Self::Limited { distance, .. } = *self { Some(distance) } else { None }
    }

    pub(crate) fn range(&self) -> Range {
        match self {
            Self::Limited { distance, direction, .. } => Range::Ends(*distance, padded(direction)),
            Self::Unlimited => Range::Endless,
            Self::NotComputed => Range::Unknown,
        }
    }
}

struct Search<const D: usize, F> {
    /// What a shift of the terminal breaks.
    breach: F,
    distance: f64,
    found: Option<(Vector<D>, Breach)>,
    negligible: f64,
}

/// Finds the margin of `terminal`. `toward` gives the vector to a neighbour, in the axes that shifts are in.
/// `prepare` gives the function that says what a shift breaks, or `None` if the search would take too long.
pub(in crate::adapt) fn search<
    const D: usize,
    const SPACE: usize,
    F: FnMut(Vector<D>) -> Option<Breach>,
>(
    draft: &Draft<SPACE>,
    terminal: usize,
    toward: impl Fn(usize) -> Vector<D>,
    prepare: impl FnOnce() -> Option<F>,
) -> Margin<D> {
    if draft.terminals.len() < 3 {
        return Margin::Unlimited;
    }
    if let Some(twin) =
        draft.neighbours(terminal).find(|&other| toward(other).norm() <= draft.resolution)
    {
        let breach = Breach::Opened { edge: [terminal, twin] };
        return Margin::Limited {
            distance: 0.0,
            direction: along_axis::<D>(0, 1.0).into(),
            breach,
        };
    }
    let Some(breach) = prepare() else { return Margin::NotComputed };
    // Passing a neighbour always breaks something.
    let shortest =
        draft.neighbours(terminal).map(|other| toward(other).norm()).fold(f64::INFINITY, f64::min);
    let mut search =
        Search { breach, distance: 1.001 * shortest, found: None, negligible: 1e-6 * shortest };
    for direction in
        draft.neighbours(terminal).map(|other| toward(other).normalize()).chain(spread_directions())
    {
        search.try_direction(direction);
    }
    // The compass search tries a turn to each side along each axis, and shrinks it when none is better.
    let mut turn = 0.15;
    while let Some((best, _)) = search.found.filter(|_| turn > FINEST_TURN) {
        let nudge = |side: usize| along_axis::<D>(side / 2, [turn, -turn][side % 2]);
        if !(0..2 * D).any(|side| search.try_direction((best + nudge(side)).normalize())) {
            turn /= 3.0;
        }
    }
    let distance = if search.distance <= search.negligible { 0.0 } else { search.distance };
    search.found.map_or(Margin::NotComputed, |(direction, breach)| Margin::Limited {
        distance,
        direction: direction.into(),
        breach,
    })
}

impl<const D: usize, F: FnMut(Vector<D>) -> Option<Breach>> Search<D, F> {
    /// Returns whether something breaks sooner in this direction than in the best so far.
    fn try_direction(&mut self, direction: Vector<D>) -> bool {
        let (mut safe, mut broken) = (0.0, self.distance * (1.0 - PRECISION));
        let first = (self.distance > self.negligible).then(|| (self.breach)(direction * broken));
        let Some(Some(mut breach)) = first else { return false };
        while broken - safe > PRECISION * broken && broken > self.negligible / 2.0 {
            let middle = safe.midpoint(broken);
            match (self.breach)(direction * middle) {
                Some(earlier) => (broken, breach) = (middle, earlier),
                None => safe = middle,
            }
        }
        (self.distance, self.found) = (safe, Some((direction, breach)));
        true
    }
}

/// Evenly spread unit vectors: a golden-angle spiral, flattened in the plane.
fn spread_directions<const D: usize>() -> impl Iterator<Item = Vector<D>> {
    let count = DIRECTIONS[D - 2];
    (0..count).map(move |index| {
        let (sine, cosine) = libm::sincos(index as f64 * 2.399_963_229_728_653);
        let height = 1.0 - (2 * index + 1) as f64 / count as f64;
        let radius = (1.0 - height * height).sqrt();
        Vector::<D>::from_column_slice(&[radius * cosine, radius * sine, height][..D]).normalize()
    })
}

/// The margin of each of so many terminals, for as long as the time lasts.
pub(in crate::adapt) fn each_within<const D: usize>(
    count: usize,
    budget: &Budget,
    margin: impl Fn(usize) -> Margin<D> + Sync,
) -> Vec<Margin<D>> {
    let within = |terminal: usize| {
        if terminal.is_multiple_of(64) {
            budget.report(format!("the margin of terminal {terminal} of {count}"));
        }
        if budget.is_spent() { Margin::NotComputed } else { margin(terminal) }
    };
    parallel::in_ranges(count, 1, |range| range.map(within).collect())
}
