//! Upper-bound tests: a branch must be the shortest way to join its sites to each point that its open edge
//! reaches, so any known tree that is shorter rules that point out.
//!
//! In each test the point lies `reach` along the ray, which is also what the branch costs up to there.

use smallvec::SmallVec;

use super::branch::{Branch, Bypass};
use super::sites::Sites;
use crate::network::geometry::{Vec2, cross, turned_60};
use crate::solve::cones::{Frame, Interval, Linear, Quadratic, SLACK, quarter_turn};

/// How many of a branch's sites are paired to make bypasses. It was set by judgement: more prune more, at a
/// cost.
const NEAREST_PAIRED: usize = 3;

/// Compares the branch with the best known tree on its sites, plus an edge from one of them to the point.
pub(super) fn by_one_site(
    sites: &Sites,
    branch: &Branch,
    frame: Frame,
    reach: Linear,
    range: &mut Interval,
) -> Option<()> {
    let spare = reach - range.at_least(branch.reach_for(branch.best_cost * (1.0 + SLACK)));
    branch.sites.iter().try_for_each(|&site| {
        let to_site = frame.squared_distance(reach, branch.toward(sites, site));
        range.exclude([spare * Linear(1.0, 0.0), spare * spare - to_site])
    })
}

/// Compares the branch with a tree in which the point and two of the sites meet at a Steiner point.
pub(super) fn by_junction(
    bypass: &Bypass,
    frame: Frame,
    reach: Linear,
    range: &mut Interval,
) -> Option<()> {
    let [u, v] = bypass.ends;
    let spare = reach - range.at_least(bypass.rest);
    let eq_point = u + turned_60(v - u, 1.0);
    let shorter = spare * spare - frame.squared_distance(reach, eq_point);
    // The junction exists where the point is in the cone of `eq_point` and outside its circle.
    let outside = frame.squared_distance(reach, (u + v + eq_point) / 3.0)
        - Quadratic::constant((v - u).norm_squared() / 3.0);
    let in_cone = [quarter_turn(u - eq_point), -quarter_turn(v - eq_point)]
        .map(|normal| frame.ahead_of(reach, eq_point, normal));
    range.exclude([shorter, spare * Linear(1.0, 0.0), in_cone[0], in_cone[1], outside])
}

/// Applies both tests at the branch's own Steiner point, and keeps the bypasses for when its open edge is
/// extended. `rest` gives the cost of joining its sites when two of them are joined already. Returns the cone
/// that is left.
pub(super) fn examine(
    sites: &Sites,
    branch: &mut Branch,
    mut rest: impl FnMut([u32; 2]) -> f64,
) -> Option<[Vec2; 2]> {
    let (frame, mut range) = branch.directions()?;
    let chord = frame.along(branch.diameter);
    by_one_site(sites, branch, frame, chord, &mut range)?;

    let middle = frame.direction(range.low.midpoint(range.high));
    let steiner = middle * branch.diameter.dot(&middle);
    let mut nearest: SmallVec<[(Vec2, u32); 16]> =
        branch.sites.iter().map(|&site| branch.toward(sites, site)).zip(0..).collect();
    let remoteness = |offset: Vec2| (offset - steiner).norm_squared();
    nearest.sort_unstable_by(|a, b| remoteness(a.0).total_cmp(&remoteness(b.0)));
    nearest.truncate(NEAREST_PAIRED);
    for (index, &(u, first)) in nearest.iter().enumerate() {
        for &(v, second) in &nearest[..index] {
            let rest = rest([first.min(second), first.max(second)]) + SLACK * branch.spanning_cost;
            let bypass = Bypass {
                ends: if cross(v - u, steiner - u) > 0.0 { [v, u] } else { [u, v] },
                rest: branch.reach_for(rest + sites.price),
            };
            by_junction(&bypass, frame, chord, &mut range)?;
            branch.bypasses.push(bypass);
        }
    }
    Some(frame.cone(range))
}
