//! A terminal's margin among obstacles: the shortest move of it alone that ends the structure.
//!
//! The search is this project's own. The continuation is run in directions all round, as far as the best distance
//! so far. A compass search then refines the best direction.

use std::f64::consts::TAU;

use super::continuation::{Blocks, PathFollower};
use super::{End, Ending};
use crate::Point;
use crate::ground::Homotopy;
use crate::network::geometry::Vec2;
use crate::solve::control::Budget;

// These constants were set by judgement, between the time taken and the chance of overstating a margin.
/// The number of evenly spread directions. The way to the nearest wall is tried as well.
const DIRECTIONS: u32 = 24;
/// The compass search ends at this angle, in radians.
const FINEST_TURN: f64 = 4e-3;
/// An end is located to this share of the distance tried.
const PRECISION: f64 = 1e-6;

/// How far one terminal can move among obstacles.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct RoutedMargin {
    /// The structure ends at this distance.
    pub distance: f64,
    /// The unit direction in which it does.
    pub direction: Point<2>,
    /// How it ends.
    pub end: End,
}

/// `homotopy` must hold no change, and is left so.
pub(super) fn search(
    homotopy: &mut Homotopy,
    blocks: &Blocks,
    terminal: usize,
    budget: &Budget,
) -> Option<RoutedMargin> {
    let (at, structure) = (Vec2::from(homotopy.terminals[0][terminal]), homotopy.structure.clone());
    let joints = blocks.at(terminal).flatten();
    if structure.tree().tree().topology().is_tap(terminal) {
        return None;
    }
    if homotopy.ground.fixed_exits().contains_key(&terminal) {
        let edge = joints.clone().find(|joint| joint.point == terminal)?.edge;
        let obstacle = homotopy.map.ground_at(at).1;
        let end = End { kind: Ending::WayOut, fraction: 0.0, at: at.into(), edge, obstacle };
        return Some(RoutedMargin { distance: 0.0, direction: [1.0, 0.0], end });
    }
    let least = structure.tree().tree().typical_edge();
    let reach = 2.0 * joints.map(|joint| (joint.at - at).norm()).fold(least, f64::max);
    let to_wall =
        homotopy.map.nearest_wall(at).map(|(wall, _)| libm::atan2(wall.y - at.y, wall.x - at.x));
    let mut best: Option<(f64, RoutedMargin)> = None;
    let mut improves = |angle: f64, best: &mut Option<(f64, RoutedMargin)>| {
        let distance = best.map_or(reach, |best| best.1.distance * (1.0 - 10.0 * PRECISION));
        let (sine, cosine) = libm::sincos(angle);
        homotopy.terminals[1][terminal] = (at + Vec2::new(cosine, sine) * distance).into();
        let end = (distance > PRECISION * reach && !budget.is_spent())
            .then(|| first_end(homotopy, blocks, terminal));
        let Some(end) = end.flatten() else { return false };
        let distance = distance * end.fraction;
        *best = Some((angle, RoutedMargin { distance, direction: [cosine, sine], end }));
        true
    };
    // In a scattered order, few directions improve on all before them.
    let scattered = |it: u32| TAU * f64::from(7 * it % DIRECTIONS) / f64::from(DIRECTIONS);
    for angle in to_wall.into_iter().chain((0..DIRECTIONS).map(scattered)) {
        improves(angle, &mut best);
    }
    let mut turn = TAU / f64::from(2 * DIRECTIONS);
    while let Some((angle, _)) = best.filter(|_| turn > FINEST_TURN) {
        _ = improves(angle + turn, &mut best) || improves(angle - turn, &mut best);
        turn /= 2.0;
    }
    homotopy.terminals[1][terminal] = at.into();
    let is_resolved = |margin: &RoutedMargin| margin.distance > 2.0 * PRECISION * reach;
    best.map(|(_, it)| if is_resolved(&it) { it } else { RoutedMargin { distance: 0.0, ..it } })
}

/// The earliest end within the blocks at the terminal that moves, or in the angles at any of their terminals.
fn first_end(homotopy: &Homotopy, blocks: &Blocks, terminal: usize) -> Option<End> {
    let components = |terminal: usize| blocks.at(terminal);
    let reached =
        components(terminal).flatten().filter(|it| it.is_terminal() && it.point != terminal);
    let watched = reached.map(|joint| joint.point).chain([terminal]);
    let angles = watched.map(|it| PathFollower::new(homotopy, components(it).collect(), Some(it)));
    let within = components(terminal).map(|joints| PathFollower::new(homotopy, vec![joints], None));
    within.chain(angles).fold(None, |first: Option<End>, mut follower| {
        let until = first.map_or(1.0, |end| (end.fraction - 2.0 * PRECISION).max(0.0));
        follower.find_end(until, PRECISION).or(first)
    })
}
