//! Branches on the same sites: at each position of the Steiner point only the shortest is needed.
//!
//! A ladder in a lattice has exponentially many topologies of equal length, and this keeps one.

use super::branch::{Branch, SLACK};
use super::frame::{Frame, quarter_turn};
use super::interval::{Interval, Quadratic};
use super::sites::Vec2;

/// An earlier rival may be longer by this fraction and still win, which settles exact ties.
const TIE: f64 = 1e-13;

pub(super) fn thin_out(branches: &mut Vec<Branch>) {
    branches.sort_by(|a, b| a.sites.cmp(&b.sites));
    for group in branches.chunk_by_mut(|a, b| a.sites == b.sites).filter(|group| group.len() > 1) {
        for index in (0..group.len()).rev() {
            group[index].cone = unbeaten_cone(group, index);
        }
    }
    branches.retain(|branch| branch.cone.is_some());
}

fn unbeaten_cone(group: &[Branch], index: usize) -> Option<[Vec2; 2]> {
    let branch = &group[index];
    let frame = Frame::facing(branch.diameter.normalize());
    let [low, high] = branch.cone?.map(|direction| frame.tau(direction));
    // Without the slack that the cone was given, so that an equal cone covers it.
    let mut range = Interval { low: low + SLACK / 2.0, high: high - SLACK / 2.0 };
    let chord = frame.along(branch.diameter);
    for (other, rival) in group.iter().enumerate().filter(|&(other, _)| other != index) {
        let Some([first, last]) = rival.cone else { continue };
        let (apex, tie) = (branch.span(rival), if other < index { TIE } else { -SLACK });
        let shorter = chord * (chord * (1.0 + tie)) - frame.squared_distance(chord, apex);
        let radius = Quadratic::constant(rival.diameter.norm_squared() / 4.0 * (1.0 - TIE));
        let beyond = frame.squared_distance(chord, apex + rival.diameter / 2.0) - radius;
        let [left, right] = [quarter_turn(first), -quarter_turn(last)]
            .map(|normal| frame.ahead_of(chord, apex, normal));
        range.exclude([shorter, beyond, left, right])?;
    }
    Some(frame.cone(range))
}
