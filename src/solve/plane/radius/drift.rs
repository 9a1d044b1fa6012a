//! The components that a short tree can have while all sites drift at once.
//!
//! This is the generation of [`generate`](crate::solve::plane::generate) in a plain form, with slack in every test.
//! Give a branch the heading that it has among the moved sites, but build it on the unmoved ones. With k sites that
//! each moved by at most ρ, its equilateral point is then within kρ of the true one, and its Steiner point within
//! 2kρ/√3. A test rules a heading out only if it fails by more than those errors can explain.

use std::f64::consts::{FRAC_PI_3, FRAC_PI_6, PI, TAU};

use smallvec::{SmallVec, smallvec};

use super::design::renumbered;
use crate::network::geometry::{SQRT_3, Vec2, turned_60};
use crate::parallel;
use crate::solve::concatenation::{Catalogue, Subset};
use crate::solve::cones::{BoxTree, EndBox, Headings, Hits, quarter_turn};
use crate::solve::control::Allowance;
use crate::solve::plane::branch::{Branch, FORK, Shape};
use crate::solve::plane::sites::Sites;

// These were set by judgement. They trade the time for each branch against the number of branches.
/// An arc is trimmed until the tests fail by under this share of the distance between near sites, or for so many steps.
const FINEST_FAULT: f64 = 0.04;
const MOST_STEPS: usize = 200;
/// An arc must fall short of half a turn by twice this many radians.
const LEAST_OPENING: f64 = 0.02;
/// An end box is worked out for pieces of an arc of at most this many radians.
const WIDEST_PIECE: f64 = 0.2;
/// The estimated work of trying a pair, and of keeping a branch.
const WORK_PER_PAIR: usize = 100;
const WORK_PER_BRANCH: usize = 2000;
const BRANCHES_IN_A_JOB: usize = 64;

/// How far the tree may be from the shortest one on the sites as they stand.
#[derive(Debug, Clone, Copy)]
pub(super) struct Leeway {
    /// The farthest that a site moves.
    pub drift: f64,
    /// The most by which the tree is longer than the shortest.
    pub excess: f64,
}

pub(super) struct Drifting<'a> {
    pub sites: &'a Sites,
    /// Real components on the sites, for upper bounds.
    pub known: &'a Catalogue<'a>,
    pub leeway: Leeway,
}

/// The headings from one angle up to another.
type Arc = [f64; 2];

/// A branch, with an arc of headings in the place of its cone. Its best cost holds after any drift.
struct Loose {
    branch: Branch,
    arc: Arc,
}

/// A place that the moved sites put within `blur` of `point`.
#[derive(Clone, Copy)]
struct Blurred {
    point: Vec2,
    blur: f64,
}

/// The drift is too large for the distances between the sites, and leaves some heading open all round.
struct TooLoose;

fn heading(angle: f64) -> Vec2 {
    let (sine, cosine) = libm::sincos(angle);
    Vec2::new(cosine, sine)
}

impl Drifting<'_> {
    /// Every such component, in the sites' input numbers. `None` if the allowance ends first, or the drift is too large.
    pub fn components(&self, allowance: &mut Allowance) -> Option<Vec<Shape>> {
        let lone = |site: u32| Loose {
            branch: Branch::terminal(self.sites, site, EndBox::default()),
            arc: [-PI, PI],
        };
        let mut waiting: Vec<Vec<Loose>> =
            vec![(0..self.sites.points.len() as u32).map(lone).collect()];
        let (mut levels, mut shapes) = (Vec::<(Vec<Loose>, BoxTree)>::new(), Vec::new());
        while let Some(mut newest) = waiting.get_mut(levels.len()).map(std::mem::take) {
            newest.sort_by_key(|it| self.sites.spatial_ranks[it.branch.near as usize]);
            let boxes = parallel::map(&newest, |it| self.end_box(it));
            levels.push((newest, BoxTree::new(boxes.clone())));
            let (newest, index) = &levels[levels.len() - 1];
            shapes.extend(self.closed(newest, index));
            // The jobs come in waves, so that the work is counted alike on any number of threads.
            for first in (0..newest.len()).step_by(16 * BRANCHES_IN_A_JOB) {
                let count = (newest.len() - first).min(16 * BRANCHES_IN_A_JOB);
                let found = parallel::in_ranges(count, BRANCHES_IN_A_JOB, |range| {
                    let mut subset = Subset::default();
                    range
                        .map(|it| self.forks(&levels, first + it, boxes[first + it], &mut subset))
                        .collect()
                });
                for result in found {
                    let (forks, pairs) = result.ok()?;
                    allowance.spend(WORK_PER_PAIR * pairs + WORK_PER_BRANCH * forks.len());
                    for fork in forks {
                        let size = fork.branch.sites.len();
                        waiting.resize_with(waiting.len().max(size), Vec::new);
                        waiting[size - 1].push(fork);
                    }
                }
                (!allowance.is_spent()).then_some(())?;
            }
        }
        Some(shapes)
    }

    /// Merges one branch of the newest level with every branch before it, and counts the pairs that were tried.
    fn forks(
        &self,
        levels: &[(Vec<Loose>, BoxTree)],
        index: usize,
        mut query: EndBox,
        subset: &mut Subset,
    ) -> Result<(Vec<Loose>, usize), TooLoose> {
        let (a, mut hits, mut forks, mut pairs) =
            (&levels[levels.len() - 1].0[index], Hits::default(), Vec::new(), 0);
        let [on_left, on_right] = [240, 120].map(|degrees| query.headings.turned(degrees));
        query.headings = on_left.or(on_right);
        for (size, (others, boxes)) in (1..).zip(levels) {
            boxes.search(
                &query,
                if size == levels.len() { index } else { others.len() },
                usize::MAX,
                &mut hits,
            );
            pairs += hits.found.len();
            for &(other, headings) in &hits.found {
                for (side, [a, b]) in
                    [(on_left, [a, &others[other]]), (on_right, [&others[other], a])]
                {
                    if headings.meets(side) {
                        forks.extend(self.fork(a, b, subset)?);
                    }
                }
            }
        }
        Ok((forks, pairs))
    }

    fn fork(&self, a: &Loose, b: &Loose, subset: &mut Subset) -> Result<Option<Loose>, TooLoose> {
        let (sites, drift) = (self.sites, self.leeway.drift);
        let Some(union) = a.branch.union(sites, &b.branch) else { return Ok(None) };
        let (base, count) = (a.branch.span(&b.branch), union.sites.len() as f64);
        let (size, error) = (base.norm(), count * drift);
        // A branch is at most 2/√3 of its base long, and joins any two of its sites.
        if size + error < SQRT_3 / 2.0 * ((a.branch.origin - b.branch.origin).norm() - 2.0 * drift)
        {
            return Ok(None);
        }
        let diameter = -quarter_turn(base) * (2.0 / SQRT_3);
        let arc = within(diameter, error * (2.0 / SQRT_3), FRAC_PI_6).ok_or(TooLoose)?;
        let Some(arc) = a.narrow(arc, FRAC_PI_3).and_then(|arc| b.narrow(arc, -FRAC_PI_3)) else {
            return Ok(None);
        };
        let origin = sites.point(union.sites[0]);
        let mut merged = Branch {
            eq_point: a.branch.eq_point + turned_60(base, 1.0) + (a.branch.origin - origin),
            origin,
            diameter,
            best_cost: a.branch.best_cost + b.branch.best_cost + union.bottleneck + 2.0 * drift,
            sites: union.sites,
            ..Branch::terminal(sites, a.branch.near, EndBox::default())
        };
        let slope =
            2.0 * (diameter.norm() + a.branch.diameter.norm().max(b.branch.diameter.norm()));
        let trim = |arc: Arc, merged: &Branch, nearby: &[u32]| {
            trimmed(arc, slope, self.finest([a.branch.near, b.branch.near]), |heading| {
                let top = self.top(merged, heading);
                let arm = |child: &Loose, side: f64| {
                    self.fault(
                        &child.branch,
                        turned_60(heading, side),
                        top,
                        union.bottleneck,
                        nearby,
                    )
                };
                arm(a, 1.0).max(arm(b, -1.0)).max(self.waste(merged, heading, top))
            })
        };
        let mut finish = || {
            let arc = trim(arc, &merged, &[])?;
            let top = self.top(&merged, heading(arc[0].midpoint(arc[1])));
            merged.near = sites.nearest(top.point, a.branch.near);
            let arc =
                trim(arc, &merged, &self.nearby([merged.near, a.branch.near, b.branch.near]))?;
            subset.load(self.known, &merged.sites, usize::MAX, |a, b| sites.bottleneck(a, b));
            merged.best_cost =
                merged.best_cost.min(subset.cost(None) + 2.0 * (count - 1.0) * drift);
            merged.shape =
                a.branch.shape.iter().chain(&b.branch.shape).copied().chain([FORK]).collect();
            trim(arc, &merged, &[])
        };
        Ok(finish().map(|arc| Loose { branch: merged, arc }))
    }

    /// The components that these branches make with one more site. It has the highest number, so each is made once.
    fn closed(&self, branches: &[Loose], boxes: &BoxTree) -> Vec<Shape> {
        let (sites, drift, mut hits, mut shapes) =
            (self.sites, self.leeway.drift, Hits::default(), Vec::new());
        for site in 0..sites.points.len() as u32 {
            let end = Blurred { point: sites.point(site), blur: drift };
            let query = EndBox::around(end.point, Headings::ALL).padded(drift);
            boxes.search(&query, branches.len(), usize::MAX, &mut hits);
            for loose in hits.found.iter().map(|hit| &branches[hit.0]) {
                let (branch, last) =
                    (&loose.branch, loose.branch.sites[loose.branch.sites.len() - 1]);
                let span = branch.toward(sites, site);
                let passes = |arc: Arc| {
                    let (bottleneck, nearby) =
                        (sites.bottleneck(last, site), self.nearby([site, branch.near]));
                    let fault =
                        |heading: Vec2| self.fault(branch, heading, end, bottleneck, &nearby);
                    trimmed(
                        loose.narrow(arc, 0.0)?,
                        span.norm() + 2.0 * branch.diameter.norm(),
                        self.finest([site, branch.near]),
                        fault,
                    )
                };
                let error = (branch.sites.len() + 1) as f64 * drift;
                if last < site && within(span, error, 0.0).is_none_or(|arc| passes(arc).is_some()) {
                    let shape = [&branch.shape[..], &[site]].concat();
                    shapes.push(renumbered(&shape, |site| sites.inputs[site as usize]));
                }
            }
        }
        shapes
    }

    /// Where the open edge starts.
    fn top(&self, branch: &Branch, heading: Vec2) -> Blurred {
        let factor =
            if branch.sites.len() == 1 { 1.0 } else { 2.0 / SQRT_3 * branch.sites.len() as f64 };
        let point = branch.position() + heading * branch.diameter.dot(&heading);
        Blurred { point, blur: factor * self.leeway.drift }
    }

    /// By how much the open edge fails the projection, bottleneck, lune or upper-bound test, if it ends at `end`.
    fn fault(
        &self,
        branch: &Branch,
        heading: Vec2,
        end: Blurred,
        bottleneck: f64,
        nearby: &[u32],
    ) -> f64 {
        let (start, Leeway { drift, excess }) = (self.top(branch, heading), self.leeway);
        let (length, error) = ((end.point - start.point).dot(&heading), start.blur + end.blur);
        let detour = |&site: &u32| self.farthest(site, start).max(self.farthest(site, end));
        let longest = nearby.iter().map(detour).fold(bottleneck + 2.0 * drift, f64::min) + excess;
        (-length - error).max(length - error - longest).max(self.waste(branch, heading, end))
    }

    /// By how much the branch up to `end` is longer than its best tree with an edge from one of its sites.
    fn waste(&self, branch: &Branch, heading: Vec2, end: Blurred) -> f64 {
        let error = end.blur + branch.sites.len() as f64 * self.leeway.drift;
        let edge =
            branch.sites.iter().map(|&site| self.farthest(site, end)).fold(f64::INFINITY, f64::min);
        (end.point - branch.position()).dot(&heading)
            - error
            - branch.best_cost
            - edge
            - self.leeway.excess
    }

    fn finest(&self, near: [u32; 2]) -> f64 {
        let [a, b] = near.map(|site| self.sites.clearances[site as usize]);
        FINEST_FAULT * a.min(b)
    }

    fn farthest(&self, site: u32, from: Blurred) -> f64 {
        (self.sites.point(site) - from.point).norm() + from.blur + self.leeway.drift
    }

    fn nearby<const N: usize>(&self, centres: [u32; N]) -> SmallVec<[u32; 32]> {
        let mut all: SmallVec<[u32; 32]> = smallvec![];
        centres.iter().for_each(|&site| {
            all.extend(self.sites.neighbours(site).iter().copied().chain([site]))
        });
        all.sort_unstable();
        all.dedup();
        all
    }

    /// A box round the places where the open edge can end among the moved sites. A site at distance r, of which p
    /// is ahead, shortens the tree by over g once the edge is longer than both r + g and (r² − g²)/2(p − g).
    fn end_box(&self, Loose { branch, arc }: &Loose) -> EndBox {
        let (sites, Leeway { drift, excess }) = (self.sites, self.leeway);
        let pieces = ((arc[1] - arc[0]) / WIDEST_PIECE).ceil().max(1.0);
        let turn = (arc[1] - arc[0]) / pieces / 2.0;
        let headings = if branch.sites.len() == 1 {
            Headings::ALL
        } else {
            Headings::between(arc.map(heading))
        };
        let mut end_box = EndBox::around(self.top(branch, heading(arc[0])).point, headings);
        let nearby = self.nearby([branch.near]);
        for piece in 0..pieces as usize {
            let heading = heading(arc[0] + (2 * piece + 1) as f64 * turn);
            let mut start = self.top(branch, heading);
            start.blur += turn * branch.diameter.norm();
            let limit = |&site: &u32| {
                let (offset, distance) =
                    (sites.point(site) - start.point, self.farthest(site, start));
                let lead =
                    offset.dot(&heading) - turn * offset.norm() - start.blur - drift - excess;
                let by_lune = (distance * distance - excess * excess) / (2.0 * lead);
                if lead > 0.0 { by_lune.max(distance + excess) } else { f64::INFINITY }
            };
            let longest = sites.tree[sites.tree.len() - 1].length + 2.0 * drift + excess;
            let longest = nearby.iter().map(limit).fold(longest, f64::min);
            for length in [0.0, longest] {
                let around = EndBox::around(start.point + heading * length, headings);
                around
                    .padded(start.blur + turn * length)
                    .corners()
                    .into_iter()
                    .for_each(|it| end_box.include(it));
            }
        }
        end_box
    }
}

impl Loose {
    /// The part of an arc, under half a turn wide, whose headings are in this branch's arc once they are turned.
    fn narrow(&self, arc: Arc, turn: f64) -> Option<Arc> {
        if self.branch.sites.len() == 1 {
            return Some(arc);
        }
        let apart = self.arc[0].midpoint(self.arc[1]) - turn - arc[0].midpoint(arc[1]);
        let own = self.arc.map(|angle| angle - turn - TAU * (apart / TAU).round());
        Some([arc[0].max(own[0]), arc[1].min(own[1])]).filter(|arc| arc[0] <= arc[1])
    }
}

/// The headings within an angle of a vector that may be off by `error`. `None` if they span half a turn.
fn within(vector: Vec2, error: f64, angle: f64) -> Option<Arc> {
    let half = angle + libm::asin(error / vector.norm());
    let middle = libm::atan2(vector.y, vector.x);
    (half < PI / 2.0 - LEAST_OPENING).then_some([middle - half, middle + half])
}

/// Trims from both ends the headings at which `fault` is positive. It changes by at most `slope` a radian.
fn trimmed(mut arc: Arc, slope: f64, finest: f64, fault: impl Fn(Vec2) -> f64) -> Option<Arc> {
    for (end, inward) in [(0, 1.0), (1, -1.0)] {
        for _ in 0..MOST_STEPS {
            let fault = fault(heading(arc[end])).max(0.0);
            arc[end] += inward * fault / slope;
            (arc[0] <= arc[1]).then_some(())?;
            if fault < finest {
                break;
            }
        }
    }
    Some(arc)
}
