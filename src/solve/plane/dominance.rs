//! The dominance test, which is this project's own: of the branches on the same sites, only the shortest at
//! each position of the Steiner point is needed.
//!
//! A ladder in a lattice has exponentially many topologies of equal length, and this keeps one.

use rayon::prelude::*;
use smallvec::SmallVec;

use super::branch::Branch;
use super::sites::Sites;
use super::upper_bound;
use crate::network::geometry::Vec2;
use crate::solve::concatenation::{Catalogue, Subset};
use crate::solve::cones::{Quadratic, SLACK, quarter_turn};
use crate::solve::control::Budget;

/// An earlier branch may be longer by this fraction, which is rounding, and still win. That breaks exact ties.
const TIE: f64 = 1e-13;

/// Compares branches of one size with each other, and with trees made of the `known` components. Once the time
/// is up, the rest are kept as they are.
pub(super) fn prune(sites: &Sites, known: &Catalogue, branches: &mut Vec<Branch>, budget: &Budget) {
    branches.par_sort_by(|a, b| a.sites.cmp(&b.sites));
    let groups = branches.par_chunk_by_mut(|a, b| a.sites == b.sites);
    groups.for_each_init(Subset::default, |subset, group| {
        if !budget.is_spent() {
            prune_group(sites, known, group, subset);
        }
    });
    branches.retain(|branch| branch.cone.is_some());
}

fn prune_group(sites: &Sites, known: &Catalogue, group: &mut [Branch], subset: &mut Subset) {
    for index in (0..group.len()).rev() {
        group[index].cone = unbeaten_cone(group, index);
    }
    subset.load(known, &group[0].sites, usize::MAX, |a, b| sites.bottleneck(a, b));
    let best_cost = group.iter().map(|branch| branch.best_cost).fold(subset.cost(None), f64::min);
    let mut costed: SmallVec<[([u32; 2], f64); 8]> = SmallVec::new();
    let mut rest = |joined: [u32; 2]| {
        let earlier = costed.iter().find(|entry| entry.0 == joined).map(|entry| entry.1);
        earlier.unwrap_or_else(|| {
            let cost = subset.cost(Some(joined));
            costed.push((joined, cost));
            cost
        })
    };
    for branch in group {
        branch.best_cost = best_cost;
        branch.cone = upper_bound::examine(sites, branch, &mut rest);
    }
}

/// The part of a branch's cone at which no other branch of the group is shorter.
fn unbeaten_cone(group: &[Branch], index: usize) -> Option<[Vec2; 2]> {
    let branch = &group[index];
    let (frame, mut range) = branch.directions()?;
    let chord = frame.along(branch.diameter);
    for (other, rival) in group.iter().enumerate().filter(|&(other, _)| other != index) {
        let cone = rival.cone.filter(|_| rival.surcharge <= branch.surcharge);
        let Some([first, last]) = cone else { continue };
        let (eq_point, tie) = (branch.span(rival), if other < index { TIE } else { -SLACK });
        let shorter = chord * (chord * (1.0 + tie)) - frame.squared_distance(chord, eq_point);
        let radius = Quadratic::constant(rival.diameter.norm_squared() / 4.0 * (1.0 - TIE));
        let beyond = frame.squared_distance(chord, eq_point + rival.diameter / 2.0) - radius;
        let [left, right] = [quarter_turn(first), -quarter_turn(last)]
            .map(|normal| frame.ahead_of(chord, eq_point, normal));
        range.exclude([shorter, beyond, left, right])?;
    }
    Some(frame.cone(range))
}
