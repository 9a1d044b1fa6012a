//! A *hub* is a tap that several branches share, so that its price is paid once. The search is this project's own.
//!
//! Each branch can end on a leg only within a range. The sets of branches whose ranges overlap are grown depth first.
//! For one set the cost is convex along the leg, and its least value is the only candidate.

use smallvec::SmallVec;

use super::branch::{Branch, Union};
use super::crossing::longest_arm;
use super::taps::{Network, Piece};
use crate::network::geometry::{Vec2, cross};
use crate::parallel;
use crate::solve::cones::{Interval, Linear, SLACK};
use crate::solve::control::Budget;
use crate::sorting::Sort;

/// A branch that can end on a leg. A place on the leg is given by its distance from the first end.
struct Approach<'a> {
    leg: [Vec2; 2],
    branch: &'a Branch,
    /// The offset from the equilateral point to the first end, and the direction of the leg.
    start: Vec2,
    along: Vec2,
    range: Interval,
}

/// The hubs of two or more branches, or `None` if the time ran out.
pub(super) fn all(network: Network, branches: &[&Branch], budget: &Budget) -> Option<Vec<Piece>> {
    let mut approaches: Vec<Approach> = parallel::in_ranges(branches.len(), 64, |range| {
        branches[range].iter().flat_map(|branch| approaches(network, branch)).collect()
    });
    let key = |it: &Approach| it.leg.map(|end| [end.x, end.y].map(f64::to_bits));
    approaches.sort_in_order(|a, b| key(a).cmp(&key(b)).then(a.range.low.total_cmp(&b.range.low)));
    let found = parallel::unless_stopped(approaches.len(), |firsts| {
        let from = |first: usize| {
            let (own, mut found) = (&approaches[first], Vec::new());
            let overlaps = |it: &&Approach| it.leg == own.leg && it.range.low <= own.range.high;
            let later = approaches[first + 1..].iter().take_while(overlaps);
            let mut partners: Vec<_> =
                later.filter_map(|it| Some((it, own.beside(it, network)?))).collect();
            partners.sort_by_number(|it| it.1.low);
            grow(network, &mut vec![own], &partners, &mut found, budget);
            (!budget.is_spent()).then_some(found)
        };
        firsts.map(from).collect()
    });
    Some(found?.into_iter().flatten().collect())
}

fn approaches<'a>(network: Network, branch: &'a Branch) -> Vec<Approach<'a>> {
    let bottleneck = network.sites.bottleneck_to_network(&branch.sites).unwrap_or_default();
    // A branch that pays more to reach the hub would have a tap of its own.
    let alone = network.best_tap(branch).map_or(f64::INFINITY, |(_, cost)| cost * (1.0 + SLACK));
    let reach = longest_arm(branch, bottleneck).min(branch.reach_for(alone));
    let window = network.window(branch);
    let approach = |leg: [Vec2; 2]| {
        let (start, along) = (network.offset(branch, leg[0]), (leg[1] - leg[0]).normalize());
        let range = Interval { low: 0.0, high: (leg[1] - leg[0]).norm() / network.unit };
        let mut approach = Approach { leg, branch, start, along, range };
        approach.range = approach.within(reach, range)?;
        for axis in 0..2 {
            let [low, high] =
                [window.lower(), window.upper()].map(|it| (it[axis] - leg[0][axis]) / network.unit);
            approach.range.keep(Linear(-low, along[axis]))?;
            approach.range.keep(Linear(high, -along[axis]))?;
        }
        if let Some([first, last]) = branch.cone {
            approach.range.keep(Linear(cross(first, start), cross(first, along)))?;
            approach.range.keep(Linear(cross(start, last), cross(along, last)))?;
        }
        Some(approach)
    };
    network.existing.legs_in(window).filter_map(approach).collect()
}

impl Approach<'_> {
    fn ray(&self, place: f64) -> Vec2 {
        self.start + self.along * place
    }

    /// The part of a range that lies within `reach` of the equilateral point.
    fn within(&self, reach: f64, mut range: Interval) -> Option<Interval> {
        let (foot, height) = (-self.start.dot(&self.along), cross(self.start, self.along));
        let half = Some(reach * reach - height * height).filter(|&it| it >= 0.0)?.sqrt();
        let half = half + SLACK * (reach + foot.abs());
        range.keep(Linear(half - foot, 1.0))?;
        range.keep(Linear(half + foot, -1.0))?;
        Some(range)
    }

    /// Where both can end, by the bottleneck test. Links that meet at under 60° are beaten by one between their ends.
    fn beside(&self, other: &Self, network: Network) -> Option<Interval> {
        let bottleneck = self.branch.union(network.sites, other.branch)?.bottleneck;
        let mut range = overlap(self.range, other.range)?;
        for it in [self, other] {
            range = it.within(longest_arm(it.branch, bottleneck), range)?;
        }
        let is_sharp = |part: Interval| {
            let middle = part.low.midpoint(part.high);
            let angle = |a: Vec2, b: Vec2| libm::atan2(cross(a, b).abs(), a.dot(&b));
            let swing = |it: &Self| {
                [part.low, part.high]
                    .map(|end| angle(it.ray(middle), it.ray(end)))
                    .into_iter()
                    .fold(0.0, f64::max)
            };
            angle(self.ray(middle), other.ray(middle)) + swing(self) + swing(other) < LEAST_ANGLE
        };
        range.trimmed(HALVINGS, &is_sharp)
    }
}

/// Just under 60°.
const LEAST_ANGLE: f64 = std::f64::consts::FRAC_PI_3 - 1e-6;
/// The depth of the bisection in the test of angles. It was set by judgement, and affects only the time.
const HALVINGS: u32 = 3;

fn overlap(a: Interval, b: Interval) -> Option<Interval> {
    Some(Interval { low: a.low.max(b.low), high: a.high.min(b.high) })
        .filter(|it| it.low <= it.high)
}

/// Adds each partner in turn to the `members`. A partner comes with the range in which it can join them all.
fn grow<'a>(
    network: Network,
    members: &mut Vec<&'a Approach<'a>>,
    partners: &[(&'a Approach<'a>, Interval)],
    found: &mut Vec<Piece>,
    budget: &Budget,
) {
    for (index, &(added, range)) in partners.iter().enumerate().take_while(|_| !budget.is_spent()) {
        members.push(added);
        found.extend(hub(network, members, range));
        let fits = |&(other, theirs): &(&'a Approach, Interval)| {
            Some((other, overlap(overlap(range, theirs)?, added.beside(other, network)?)?))
        };
        let further: Vec<_> = partners[index + 1..].iter().filter_map(fits).collect();
        grow(network, members, &further, found, budget);
        members.pop();
    }
}

/// The hub of just these branches, if their best place lies in the range and it is cheaper than the spanning tree.
fn hub(network: Network, members: &[&Approach], range: Interval) -> Option<Piece> {
    let Approach { leg: [from, to], along, .. } = *members[0];
    let slope = |place: f64| -> f64 {
        members
            .iter()
            .filter_map(|it| it.ray(place).try_normalize(0.0))
            .map(|it| it.dot(&along))
            .sum()
    };
    let (mut low, mut high) = (range.low, range.high);
    let at = match (slope(low) > 0.0, slope(high) < 0.0) {
        (true, _) => (low == 0.0).then_some(from)?,
        (_, true) => (high == (to - from).norm() / network.unit).then_some(to)?,
        _ => {
            while let Some(middle) = Some(low.midpoint(high)).filter(|&it| low < it && it < high) {
                *if slope(middle) < 0.0 { &mut low } else { &mut high } = middle;
            }
            from + along * (low * network.unit)
        }
    };
    let (mut cost, mut sites) = (network.sites.price, SmallVec::<[u32; 6]>::new());
    let mut spanning_cost = 0.0;
    for Approach { branch, .. } in members {
        network.edge_to(branch, at)?;
        cost += network.offset(branch, at).norm() + branch.surcharge;
        Union { sites, spanning_cost, .. } = Union::of(network.sites, &sites, &branch.sites)?;
    }
    let shape = members.iter().flat_map(|it| it.branch.shape.clone()).collect();
    (cost < spanning_cost + network.sites.bottleneck_to_network(&sites)?)
        .then(|| network.piece(&sites, shape, at, cost))
}
