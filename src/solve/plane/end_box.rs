//! A box round the places where a branch's open edge can end. Two branches can meet only if their boxes
//! overlap.
//!
//! The bound is this project's own use of the lune property: a site ahead of the edge falls into its lune once
//! the edge is long enough.

use super::branch::Branch;
use super::fork::Scope;
use crate::network::geometry::{SQRT_3, Vec2};
use crate::solve::cones::{EndBox, Headings, SLACK};

/// The end box of a lone terminal, whose edge can leave in any of twelve sectors of 30°.
pub(super) fn of_terminal(scope: &Scope, site: u32) -> EndBox {
    const HALF: f64 = SQRT_3 / 2.0;
    let quadrant =
        [Vec2::new(1.0, 0.0), Vec2::new(HALF, 0.5), Vec2::new(0.5, HALF), Vec2::new(0.0, 1.0)];
    let centre = scope.sites.point(site);
    let mut end_box = EndBox::around(centre, Headings::ALL);
    for signs in [[1.0, 1.0], [-1.0, 1.0], [1.0, -1.0], [-1.0, -1.0]] {
        for sector in quadrant.windows(2) {
            let cone =
                [sector[0], sector[1]].map(|direction| direction.component_mul(&Vec2::from(signs)));
            let neighbours = scope.sites.neighbours(site).iter();
            let offsets = neighbours.map(|&it| (it, [scope.sites.point(it) - centre; 2]));
            let longest = longest_edge(scope, offsets, cone);
            // No sector straddles an axis, so its two ends span its box.
            cone.iter().for_each(|direction| end_box.include(centre + direction * longest));
        }
    }
    end_box.padded(0.0)
}

/// The end box of a branch whose Steiner arc is `cone`.
pub(super) fn of_branch(scope: &Scope, branch: &Branch, cone: [Vec2; 2]) -> EndBox {
    let starts = cone.map(|direction| direction * branch.diameter.dot(&direction));
    let nearby = std::iter::once(&branch.near).chain(scope.sites.neighbours(branch.near));
    let offsets =
        nearby.map(|&it| (it, starts.map(|start| branch.toward(scope.sites, it) - start)));
    let by_cost =
        if scope.is_heuristic { f64::INFINITY } else { edge_limit_by_cost(scope, branch, cone) };
    let longest = longest_edge(scope, offsets, cone).min(by_cost);
    let eq_point = branch.position();
    let mut end_box = EndBox::around(eq_point + starts[0], Headings::between(cone));
    for (start, direction) in starts.into_iter().zip(cone) {
        end_box.include(eq_point + start);
        end_box.include(eq_point + start + direction * longest);
    }
    // Between the cone's ends the far boundary bulges by at most this.
    let bulge =
        (cone[0] - cone[1]).norm_squared() * (0.28 * branch.diameter.norm() + 0.14 * longest);
    end_box.padded(bulge)
}

/// How long the open edge can be in one direction, by the lune and upper-bound tests.
pub(super) fn longest_toward(scope: &Scope, branch: &Branch, direction: Vec2) -> f64 {
    let (sites, start) = (scope.sites, direction * branch.diameter.dot(&direction));
    let nearby = std::iter::once(&branch.near).chain(sites.neighbours(branch.near));
    let offsets = nearby.map(|&it| (it, [branch.toward(sites, it) - start; 2]));
    let exact = Scope { is_heuristic: false, ..*scope };
    longest_edge(&exact, offsets, [direction; 2]).min(edge_limit_by_cost(
        scope,
        branch,
        [direction; 2],
    ))
}

/// How long the open edge can be before the upper-bound test fails. Up to distance R from its equilateral point
/// the branch costs R. That exceeds its best cost B plus an edge from a site at distance r, of which p is
/// ahead, once R exceeds (r² − B²)/2(p − B).
fn edge_limit_by_cost(scope: &Scope, branch: &Branch, cone: [Vec2; 2]) -> f64 {
    let least_along = |vector: Vec2| vector.dot(&cone[0]).min(vector.dot(&cone[1]));
    let best = branch.reach_for(branch.best_cost * (1.0 + 1e3 * SLACK));
    let limit = |&site: &u32| {
        let offset = branch.toward(scope.sites, site);
        let lead = least_along(offset) - best;
        if lead > 0.0 {
            (offset.norm_squared() - best * best) / (2.0 * lead)
        } else {
            f64::INFINITY
        }
    };
    let farthest = branch.sites.iter().map(limit).fold(f64::INFINITY, f64::min);
    (farthest - least_along(branch.diameter)).max(0.0)
}

/// The longest open edge whose lune is empty. `offsets` lead to each site from the edge's start, at the two
/// ends of the cone. A site at distance r, of which p is ahead, is in the lune of any edge longer than both r
/// and r²/2p.
fn longest_edge(
    scope: &Scope,
    offsets: impl Iterator<Item = (u32, [Vec2; 2])>,
    cone: [Vec2; 2],
) -> f64 {
    let squared_limit = |(site, [first, last]): (u32, [Vec2; 2])| {
        let reach = scope.sites.reach(site);
        let ahead = first.dot(&cone[0]).min(last.dot(&cone[1])) - reach;
        let squared = first.norm_squared().max(last.norm_squared());
        let squared = if reach > 0.0 { (squared.sqrt() + reach).powi(2) } else { squared };
        if ahead > 0.0 {
            squared * (squared / (4.0 * ahead * ahead)).max(1.0)
        } else {
            f64::INFINITY
        }
    };
    offsets.map(squared_limit).fold(scope.longest_edge * scope.longest_edge, f64::min).sqrt()
        * if scope.is_heuristic {
            scope.sites.extent.likely_edge_share()
        } else {
            1.0 + 1e3 * SLACK
        }
}
