//! Merging two branches at a new Steiner point, with the projection, bottleneck, lune and wedge tests of Winter
//! and Zachariasen (1997). Each test narrows the Steiner arc, and returns `None` when nothing is left.

use super::branch::{Branch, DEGENERATE, FORK, Union};
use super::sites::Sites;
use super::upper_bound;
use crate::network::geometry::{SQRT_3, turned_60};
use crate::solve::cones::{EndBox, Frame, Interval, Linear, Quadratic, SLACK, quarter_turn};

/// A Steiner point this near a site, as a share of the site's distance from the next one, counts as on it.
/// Moving it there costs the square of that share, far less than a proof's tolerance. On a lattice, most
/// branches would otherwise be chains of smaller components that happen to meet at 120°.
const LEAST_STUB: f64 = 1e-6;

/// Moving a junction of three links along one of them, to its far end, adds less than that link's length and saves the
/// price. So each link is as long as the price. A four-way junction's arc lies up to the rest of that beyond it.
pub(super) const LEAST_ARM: f64 = 0.5;

/// The sites that components are built from, and the longest edge that any of them can have.
#[derive(Clone, Copy)]
pub(super) struct Scope<'a> {
    pub sites: &'a Sites,
    pub members: &'a [u32],
    pub longest_edge: f64,
    /// Whether to drop branches that are possible but unpromising, as the heuristic does.
    pub is_heuristic: bool,
}

/// One of the two merged branches. Its open edge runs along its ray from `start` to `end`.
struct Arm<'a> {
    branch: &'a Branch,
    frame: Frame,
    start: Linear,
    end: Linear,
}

/// The branch whose Steiner point lies to the right of the line from `a` to `b`, if a shortest tree could hold
/// it. Its end box is worked out later, after the dominance test has narrowed its arc.
pub(super) fn fork(scope: &Scope, a: &Branch, b: &Branch) -> Option<Branch> {
    let sites = scope.sites;
    let base = a.span(b);

    let size = base.norm();
    let frame = Frame::facing(-quarter_turn(base / size));
    let arms = [(a, 1.0), (b, -1.0)].map(|(branch, side)| {
        let frame = frame.turned(side);
        Arm {
            branch,
            frame,
            start: frame.along(branch.diameter),
            end: Linear(size / SQRT_3, side * size),
        }
    });
    let [low, high] = arms.each_ref().map(|arm| 1.0 / SQRT_3 + arm.overshoot(sites, size) / size);
    let mut range = Interval { low: -low, high };
    arms.iter().try_for_each(|arm| arm.projection_test(sites, &mut range, size))?;
    let union = a.union(sites, b)?;
    arms[0].bottleneck_test(&mut range, &union, b, sites.price)?;
    arms[1].bottleneck_test(&mut range, &union, a, sites.price)?;

    if !scope.is_heuristic {
        for arm in arms.iter().filter(|arm| arm.branch.cone.is_some()) {
            upper_bound::by_one_site(sites, arm.branch, arm.frame, arm.end, &mut range)?;
            for other_way in &arm.branch.bypasses {
                upper_bound::by_junction(other_way, arm.frame, arm.end, &mut range)?;
            }
        }
    }
    let chord = Linear(2.0 * size / SQRT_3, 0.0);
    let surcharge = a.surcharge + b.surcharge + sites.price;
    if scope.is_heuristic {
        let limit = union.spanning_cost + sites.extent.promising_detour() * union.bottleneck;
        let limit = (limit - surcharge).max(0.0);
        range.exclude([chord * chord - Quadratic::constant(limit * limit)])?;
    }
    let eq_point = a.eq_point + turned_60(base, 1.0) + (a.origin - sites.point(union.sites[0]));
    let best_cost = (union.spanning_cost.min(a.best_cost + b.best_cost + union.bottleneck))
        .min(shortcut(&arms, range) + a.surcharge + b.surcharge);
    let mut merged = Branch {
        eq_point,
        diameter: frame.ahead * chord.0,
        surcharge,
        spanning_cost: union.spanning_cost,
        best_cost,
        larger_child: a.sites.len().max(b.sites.len()),
        origin: sites.point(union.sites[0]),
        sites: union.sites,
        ..Branch::terminal(sites, a.near, EndBox::default())
    };
    arms.iter().try_for_each(|arm| arm.lune_test(sites, &mut range, size))?;
    if (merged.sites.len() > 2 || surcharge > 0.0) && !scope.is_heuristic {
        upper_bound::by_one_site(sites, &merged, frame, chord, &mut range)?;
    }

    let middle = frame.direction(range.low.midpoint(range.high));
    let ahead =
        merged.position() + middle * (merged.diameter.dot(&middle) + union.bottleneck / 2.0);
    merged.near = sites.nearest(ahead, a.near);

    // An edge that has no site ahead may still end at a tap.
    if !scope.is_heuristic && !sites.has_network() {
        wedge_test(scope, &merged, frame, &mut range)?;
    }
    merged.cone = Some(frame.cone(range));
    merged.shape = a.shape.iter().chain(&b.shape).copied().chain([FORK]).collect();
    Some(merged)
}

impl Arm<'_> {
    /// How far the new Steiner point may lie behind a lone terminal: a small move would bring it out.
    fn overshoot(&self, sites: &Sites, size: f64) -> f64 {
        if self.branch.cone.is_none() {
            sites.overshoot(self.branch.near).min(size / 4.0)
        } else {
            0.0
        }
    }

    /// The projection test: the ray must lie in the branch's cone, and the new Steiner point beyond its own.
    fn projection_test(&self, sites: &Sites, range: &mut Interval, size: f64) -> Option<()> {
        if let Some([first, last]) = self.branch.cone {
            range.keep(self.frame.along(quarter_turn(first)))?;
            range.keep(self.frame.along(-quarter_turn(last)))?;
        }
        let least = if self.branch.cone.is_none() {
            LEAST_STUB * sites.clearances[self.branch.near as usize]
        } else {
            0.0
        };
        let least = least.max(LEAST_ARM * sites.price);
        range.keep(
            self.end - self.start + (self.overshoot(sites, size) - (DEGENERATE * size).max(least)),
        )
    }

    /// The bottleneck test: cutting the arm's edge and joining the two branches' sites by an edge as long as
    /// their bottleneck Steiner distance, which also saves the junction's `price`, must not give a cheaper tree.
    fn bottleneck_test(
        &self,
        range: &mut Interval,
        union: &Union,
        other: &Branch,
        price: f64,
    ) -> Option<()> {
        let by_bottlenecks = union.spanning_cost * (1.0 + 1e-14) - other.spanning_cost;
        let limit = (self.branch.best_cost + union.bottleneck).min(by_bottlenecks) * (1.0 + SLACK);
        let limit = self.branch.reach_for(limit - price);
        range.exclude([self.end * self.end - Quadratic::constant(limit * limit)])
    }

    /// The lune test: no site may be nearer to both ends of an edge than they are to each other.
    fn lune_test(&self, sites: &Sites, range: &mut Interval, size: f64) -> Option<()> {
        let edge = (self.end - self.start) * sites.leniency.recip();
        let squared = edge * edge - Quadratic::constant(SLACK * size * size);
        let tau = range.low.midpoint(range.high);
        let half_way = self.start.at(tau).midpoint(self.end.at(tau)) / (1.0 + tau * tau);
        let middle = self.branch.position() + (self.frame.ahead + self.frame.left * tau) * half_way;
        let nearest = sites.nearest(middle, self.branch.near);
        // Across a wide gap, the sites that matter are at the edge's end rather than its middle.
        let is_far =
            nearest != self.branch.near && !sites.neighbours(nearest).contains(&self.branch.near);
        let at_end = if is_far { sites.neighbours(self.branch.near) } else { &[] };
        std::iter::once(&nearest).chain(sites.neighbours(nearest)).chain(at_end).try_for_each(
            |&site| {
                let offset = self.branch.toward(sites, site);
                let [to_start, to_end] =
                    [self.start, self.end].map(|along| self.frame.squared_distance(along, offset));
                if sites.reach(site) == 0.0 {
                    return range.exclude([squared - to_start, squared - to_end]);
                }
                let spare = edge - range.at_least(sites.reach(site) + SLACK * size);
                let squared = spare * spare - Quadratic::constant(SLACK * size * size);
                range.exclude([spare * Linear(1.0, 0.0), squared - to_start, squared - to_end])
            },
        )
    }
}

/// The length of a tree that joins the two branches' Steiner points directly.
fn shortcut(arms: &[Arm; 2], range: Interval) -> f64 {
    let length = |tau: f64| {
        let [a, b] = arms.each_ref().map(|arm| (arm.end - arm.start).at(tau));
        (arms[0].start.at(tau) + arms[1].start.at(tau) + (a * a + b * b + a * b).sqrt())
            / (1.0 + tau * tau).sqrt()
    };
    length(range.low).min(length(range.high))
}

/// The wedge test: the subtree that the open edge leads to must have a site within 60° of that edge.
fn wedge_test(scope: &Scope, branch: &Branch, frame: Frame, range: &mut Interval) -> Option<()> {
    let chord = frame.along(branch.diameter);
    let nearby = std::iter::once(&branch.near).chain(scope.sites.neighbours(branch.near));
    let mut covered = Interval { low: f64::INFINITY, high: f64::NEG_INFINITY };
    let back = range.at_least(-2.0);
    for &site in nearby.chain(scope.members) {
        let offset = branch.toward(scope.sites, site);
        let ahead = (frame.along(offset) - chord) * SQRT_3 + SLACK * (chord.0 + offset.amax());
        let ahead = ahead - back * scope.sites.reach(site);
        let aside = frame.along(quarter_turn(offset));
        let mut sees = *range;
        if sees.keep(ahead - aside).and_then(|()| sees.keep(ahead - aside * -1.0)).is_some()
            && !branch.sites.contains(&site)
        {
            covered =
                Interval { low: covered.low.min(sees.low), high: covered.high.max(sees.high) };
            if covered == *range {
                break;
            }
        }
    }
    *range = covered;
    (range.low <= range.high).then_some(())
}
