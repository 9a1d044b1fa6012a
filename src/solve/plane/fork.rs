//! Merging two branches at a new Steiner point, and the tests that rule such a merge out
//! (Winter and Zachariasen, 1997).

use smallvec::SmallVec;

use super::boxes::Region;
use super::branch::{Branch, DEGENERATE, FORK, SLACK, Union};
use super::frame::{Frame, quarter_turn};
use super::interval::{Interval, Linear, Quadratic};
use super::known::{Known, Within};
use super::reach;
use super::sites::Sites;
use crate::network::geometry::{SQRT_3, cross, turned_60};

/// Branches of shortest trees seldom exceed their sites' spanning tree by more than this share of an edge.
const PROMISING_DETOUR: f64 = 0.45;
/// How many of a branch's sites are tried, in pairs, as another way to reach its Steiner point.
const NEAREST_PAIRED: usize = 3;

/// The sites that components are built from, and the longest edge that any of them can have.
pub(super) struct Scope<'a> {
    pub sites: &'a Sites,
    pub members: &'a [u32],
    pub longest_edge: f64,
    /// Whether to drop branches that are possible but unpromising, as the heuristic does.
    pub hasty: bool,
    pub known: Known,
}

/// One of the two merged branches. Its open edge runs along its ray from `start` to `end`.
struct Arm<'a> {
    branch: &'a Branch,
    frame: Frame,
    start: Linear,
    end: Linear,
}

/// The branch whose Steiner point lies to the right of the line from `a` to `b`, if a shortest tree
/// could hold it.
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
    let mut range = Interval { low: -1.0 / SQRT_3, high: 1.0 / SQRT_3 };
    arms.iter().try_for_each(|arm| arm.projection_test(&mut range, size))?;
    let union = a.union(sites, b)?;
    arms[0].bottleneck_test(&mut range, &union, b)?;
    arms[1].bottleneck_test(&mut range, &union, a)?;

    let chord = Linear(2.0 * size / SQRT_3, 0.0);
    if scope.hasty {
        let limit = union.spanning_cost + PROMISING_DETOUR * union.bottleneck;
        range.exclude([chord * chord - Quadratic::constant(limit * limit)])?;
    }
    let apex = a.apex + turned_60(base, 1.0) + (a.origin - sites.point(union.sites[0]));
    let best_cost = (union.spanning_cost.min(a.best_cost + b.best_cost + union.bottleneck))
        .min(shortcut(&arms, range));
    let mut merged = Branch {
        apex,
        diameter: frame.ahead * chord.0,
        spanning_cost: union.spanning_cost,
        best_cost,
        larger_child: a.sites.len().max(b.sites.len()),
        origin: sites.point(union.sites[0]),
        sites: union.sites,
        ..Branch::terminal(sites, a.near, Region::default())
    };
    arms.iter().try_for_each(|arm| arm.lune_test(sites, &mut range, size))?;
    if merged.sites.len() > 2 && !scope.hasty {
        let within = scope.known.within(&merged.sites);
        merged.best_cost = merged.best_cost.min(merged.spanning_cost - within.gain(None));
        upper_bound_test(sites, &merged, frame, &mut range)?;
        other_pair_test(sites, &merged, &within, frame, &mut range)?;
    }

    let middle = frame.direction(range.low.midpoint(range.high));
    let ahead =
        merged.position() + middle * (merged.diameter.dot(&middle) + union.bottleneck / 2.0);
    merged.near = sites.nearest(ahead, a.near);

    if !scope.hasty {
        wedge_test(scope, &merged, frame, &mut range)?;
    }
    let cone = frame.cone(range);
    merged.cone = Some(cone);
    merged.region = reach::of_branch(scope, &merged, cone);
    merged.shape = a.shape.iter().chain(&b.shape).copied().chain([FORK]).collect();
    Some(merged)
}

impl Arm<'_> {
    /// The ray must lie in the branch's cone, and the new Steiner point beyond the branch's own.
    fn projection_test(&self, range: &mut Interval, size: f64) -> Option<()> {
        if let Some([first, last]) = self.branch.cone {
            range.keep(self.frame.along(quarter_turn(first)))?;
            range.keep(self.frame.along(-quarter_turn(last)))?;
        }
        range.keep(self.end - self.start + -DEGENERATE * size)
    }

    /// The arm must not cost more than tying its sites to the other's some other way.
    fn bottleneck_test(&self, range: &mut Interval, union: &Union, other: &Branch) -> Option<()> {
        let by_bottlenecks = union.spanning_cost * (1.0 + 1e-14) - other.spanning_cost;
        let limit = (self.branch.best_cost + union.bottleneck).min(by_bottlenecks) * (1.0 + SLACK);
        range.exclude([self.end * self.end - Quadratic::constant(limit * limit)])
    }

    /// No site may be nearer to both ends of an edge than they are to each other.
    fn lune_test(&self, sites: &Sites, range: &mut Interval, size: f64) -> Option<()> {
        let edge = self.end - self.start;
        let squared = edge * edge - Quadratic::constant(SLACK * size * size);
        let tau = range.low.midpoint(range.high);
        let half_way = self.start.at(tau).midpoint(self.end.at(tau)) / (1.0 + tau * tau);
        let middle = self.branch.position() + (self.frame.ahead + self.frame.left * tau) * half_way;
        let nearest = sites.nearest(middle, self.branch.near);
        std::iter::once(&nearest).chain(sites.neighbours(nearest)).try_for_each(|&site| {
            let offset = self.branch.toward(sites, site);
            range.exclude(
                [self.start, self.end]
                    .map(|along| squared - self.frame.squared_distance(along, offset)),
            )
        })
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

/// The branch must not cost more than joining its sites some other way, plus an edge from the nearest
/// of them to its Steiner point.
fn upper_bound_test(
    sites: &Sites,
    branch: &Branch,
    frame: Frame,
    range: &mut Interval,
) -> Option<()> {
    let chord = frame.along(branch.diameter);
    let spare = chord - range.at_least(branch.best_cost * (1.0 + SLACK));
    branch.sites.iter().try_for_each(|&site| {
        let to_site = frame.squared_distance(chord, branch.toward(sites, site));
        range.exclude([spare * Linear(1.0, 0.0), spare * spare - to_site])
    })
}

/// The branch must not cost more than a three-way junction of its Steiner point with two of its sites,
/// plus a short tree for the others.
fn other_pair_test(
    sites: &Sites,
    branch: &Branch,
    within: &Within,
    frame: Frame,
    range: &mut Interval,
) -> Option<()> {
    let chord = frame.along(branch.diameter);
    let middle = frame.direction(range.low.midpoint(range.high));
    let steiner = middle * branch.diameter.dot(&middle);
    let mut nearest: SmallVec<[(f64, u32); 16]> = branch
        .sites
        .iter()
        .map(|&site| ((branch.toward(sites, site) - steiner).norm_squared(), site))
        .collect();
    nearest.sort_unstable_by(|a, b| a.0.total_cmp(&b.0));
    nearest.truncate(NEAREST_PAIRED);
    for (mut u, mut v) in
        nearest.iter().enumerate().flat_map(|(i, a)| nearest[..i].iter().map(move |b| (a.1, b.1)))
    {
        let edge = sites.bottleneck_edge(u.min(v), u.max(v));
        let rest =
            branch.spanning_cost - sites.tree[edge as usize].length - within.gain(Some(edge));
        let spare = chord - range.at_least(rest + SLACK * branch.spanning_cost);
        if cross(sites.point(v) - sites.point(u), steiner - branch.toward(sites, u)) > 0.0 {
            (u, v) = (v, u);
        }
        let [u, v] = [u, v].map(|site| branch.toward(sites, site));
        let apex = u + turned_60(v - u, 1.0);
        let shorter = spare * spare - frame.squared_distance(chord, apex);
        // The junction exists where the Steiner point is in the apex's cone and outside its circle.

        let outside = frame.squared_distance(chord, (u + v + apex) / 3.0)
            - Quadratic::constant((v - u).norm_squared() / 3.0);
        let in_cone = [quarter_turn(u - apex), -quarter_turn(v - apex)]
            .map(|normal| frame.ahead_of(chord, apex, normal));
        range.exclude([shorter, spare * Linear(1.0, 0.0), in_cone[0], in_cone[1], outside])?;
    }
    Some(())
}

/// Whatever the open edge leads to holds a site within 60° of it.
fn wedge_test(scope: &Scope, branch: &Branch, frame: Frame, range: &mut Interval) -> Option<()> {
    let chord = frame.along(branch.diameter);
    let nearby = std::iter::once(&branch.near).chain(scope.sites.neighbours(branch.near));
    let mut covered = Interval { low: f64::INFINITY, high: f64::NEG_INFINITY };
    for &site in nearby.chain(scope.members) {
        let offset = branch.toward(scope.sites, site);
        let ahead = (frame.along(offset) - chord) * SQRT_3 + SLACK * (chord.0 + offset.amax());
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
