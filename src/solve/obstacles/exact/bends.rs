//! Branches that go round corners or meet there, and branches that reach their last terminal.
//!
//! Of all branches on the same terminals that reach a corner, only the cheapest can be in a shortest tree. So
//! they spread over the corners as in Dijkstra's algorithm.

use std::cmp::Reverse;
use std::collections::{BinaryHeap, HashMap, HashSet};
use std::sync::Arc;

use rstar::AABB;
use smallvec::smallvec;

use super::branch::{Branch, Origin};
use super::corner::{ANGLE_SLACK, Outlet, THIRD, angle};
use super::visibility::Visibility;
use crate::ground::{Place, foot};
use crate::network::geometry::Vec2;
use crate::parallel;
use crate::solve::concatenation::Hyperedge;
use crate::solve::cones::{EndBox, SLACK};
use crate::solve::obstacles::sketch::Sketch;
use crate::sorting::Sort;

const WORK_PER_ARRIVAL: usize = 50;

fn envelope(end_box: &EndBox) -> AABB<[f64; 2]> {
    let [low, high] = end_box.corners();
    AABB::from_corners(low.into(), high.into())
}

impl Visibility<'_> {
    /// The seeds, which share their terminals, and the cheapest branch from them to each bend.
    pub fn round_the_bends(&self, seeds: impl Iterator<Item = Branch>) -> Option<Vec<Arc<Branch>>> {
        let (mut family, mut seeds) = (Vec::<Arc<Branch>>::new(), seeds.collect::<Vec<_>>());
        let entry = |seed: &Branch| {
            if matches!(seed.origin, Origin::Bend { .. }) { seed.carried } else { 0.0 }
        };
        seeds.sort_by_number(|it| -entry(it));
        // Each entry holds the bits of a cost, a branch and a bend.
        let mut queue: BinaryHeap<Reverse<(u64, usize, u32)>> = BinaryHeap::new();
        // Most arrivals cannot go on, and are tested only if they would rule out one that can.
        let (mut reached, mut dead_ends) = (HashSet::new(), HashMap::<u32, Vec<usize>>::new());
        loop {
            let next = queue.peek().map_or(u64::MAX, |next| next.0.0);
            let branch = if let Some(seed) = seeds.pop_if(|seed| entry(seed).to_bits() <= next) {
                seed
            } else if let Some(Reverse((_, from, bend))) = queue.pop() {
                if reached.contains(&bend) {
                    continue;
                }
                let arrival = self.arrival(&family[from], bend);
                if !arrival.is_open() && self.may_meet_at(&arrival).is_none() {
                    dead_ends.entry(bend).or_default().push(from);
                    continue;
                } else if !self.passes_tests(&family[from], arrival.eq_point) {
                    continue;
                }
                arrival
            } else {
                return Some(family);
            };
            if let Origin::Bend { bend, .. } = branch.origin {
                let mut cheaper = dead_ends.remove(&bend).into_iter().flatten();
                if !reached.insert(bend)
                    || cheaper.any(|from| self.passes_tests(&family[from], branch.eq_point))
                {
                    continue;
                }
            }
            let branch = Branch { end_box: self.end_box(&branch), ..branch };
            let near = self
                .bend_index
                .locate_in_envelope(envelope(&branch.end_box))
                .map(|found| (found.data, self.bends[found.data as usize].at));
            let ahead = near.filter(|&(bend, at)| branch.points_at(at) && !reached.contains(&bend));
            let before = queue.len();
            queue.extend(
                ahead.map(|(bend, at)| Reverse((branch.cost_to(at).to_bits(), family.len(), bend))),
            );
            self.counter.spend(WORK_PER_ARRIVAL * (queue.len() - before));
            self.counter.check()?;
            family.push(Arc::new(branch));
        }
    }

    fn arrival(&self, from: &Arc<Branch>, bend: u32) -> Branch {
        let corner = &self.bends[bend as usize];
        let start = from.start_toward(corner.at);
        let foot = if let Origin::Bend { foot, .. } = from.origin { foot } else { start };
        let stem = from.stem() + (corner.at - start).norm();
        Branch {
            carried: from.cost_to(corner.at),
            outlet: corner.outlet(&[from.eq_point]),
            terminals: from.terminals.clone(),
            best: from.best,
            origin: Origin::Bend { bend, arrivals: smallvec![from.clone()], foot, stem },
            ..Branch::terminal(0, corner.at)
        }
    }

    /// The bend at which a branch ends, if there is room for two more links.
    pub fn may_meet_at(&self, branch: &Branch) -> Option<u32> {
        let Origin::Bend { bend, arrivals, .. } = &branch.origin else { return None };
        let Some((first, width)) = self.bends[*bend as usize].opening else { return Some(*bend) };
        let before = angle(first, arrivals[0].eq_point - branch.eq_point);
        let room =
            [before, width - before].map(|side| ((side + 2.0 * ANGLE_SLACK) / THIRD).floor());
        (arrivals.len() == 1 && room[0] + room[1] >= 2.0).then_some(*bend)
    }

    /// Merges two branches that end at the same bend, if they pass the bottleneck test and leave a way on.
    pub fn meeting(&self, bend: u32, [a, b]: [&Arc<Branch>; 2]) -> Option<Branch> {
        let (Origin::Bend { arrivals: ours, .. }, Origin::Bend { arrivals: theirs, .. }) =
            (&a.origin, &b.origin)
        else {
            return None;
        };
        let bottleneck = self.least_bottleneck(&a.terminals, &b.terminals)?;
        let is_dear = |part: &&Arc<Branch>| {
            part.stem().max(part.carried - part.best)
                > bottleneck + SLACK * part.carried + self.map.tolerance
        };
        let corner = &self.bends[bend as usize];
        let outlet = corner.outlet(&[ours[0].eq_point, theirs[0].eq_point]);
        if matches!(outlet, Outlet::Shut) || [a, b].iter().any(is_dear) {
            return None;
        }
        let (terminals, spanning_cost) = self.union(&a.terminals, &b.terminals);
        let arrivals = ours.iter().chain(theirs).cloned().collect();
        Some(Branch {
            carried: a.carried + b.carried,
            outlet,
            terminals,
            best: spanning_cost.min(a.best + b.best + bottleneck),
            origin: Origin::Bend { bend, arrivals, foot: corner.at, stem: 0.0 },
            ..Branch::terminal(0, corner.at)
        })
    }

    /// Each branch with its cheapest tap on the existing network: at 90° to a leg, at the end of one, or at a port.
    pub fn tapped(&self, branches: &[Arc<Branch>]) -> Vec<Sketch> {
        let Some(existing) = &self.map.existing else { return Vec::new() };
        let tap = |branch: &Arc<Branch>| {
            let window = envelope(&branch.end_box);
            let on_legs =
                existing.legs_in(window).flat_map(|it| [foot(it, branch.eq_point), it[0], it[1]]);
            let mut places: Vec<Vec2> = on_legs.chain(existing.ports_in(window)).collect();
            places.retain(|&at| branch.points_at(at));
            places.sort_by_number(|&at| branch.cost_to(at) + existing.price_at(at));
            let at = places.into_iter().find(|&at| self.passes_tests(branch, at))?;
            let mut sketch = Sketch::default();
            let root = sketch.extend_from(None, (at, Place::Terminal(self.terminals.len() as u32)));
            branch.draw(&mut sketch, root, self);
            Some(sketch)
        };
        parallel::map(branches, tap).into_iter().flatten().collect()
    }

    /// The cheapest component on each set of terminals. Each is closed at its highest terminal only.
    pub fn closed(&self, branches: &[Arc<Branch>]) -> Vec<(Hyperedge, Sketch)> {
        let close = |branch: &Arc<Branch>| {
            let ends = self.terminal_index.locate_in_envelope(envelope(&branch.end_box));
            let ends = ends.map(|found| (found.data, self.terminals[found.data as usize]));
            let fits = |&(last, at): &(u32, Vec2)| {
                branch.terminals.last() < Some(&last)
                    && branch.points_at(at)
                    && self.passes_tests(branch, at)
            };
            let component = |(last, at): (u32, Vec2)| {
                let mut sketch = Sketch::default();
                let root =
                    sketch.extend_from(None, (at, Place::Terminal(self.anchors[last as usize])));
                branch.draw(&mut sketch, root, self);
                let vertices = branch.terminals.iter().copied().chain([last]).collect();
                (Hyperedge { vertices, length: branch.cost_to(at) }, sketch)
            };
            ends.filter(fits).map(component).collect::<Vec<_>>()
        };
        let mut all: Vec<(Hyperedge, Sketch)> = parallel::in_ranges(branches.len(), 1, |range| {
            branches[range].iter().flat_map(close).collect()
        });
        all.sort_in_order(|(a, _), (b, _)| a.order(b));
        all.dedup_by(|later, first| later.0.vertices == first.0.vertices);
        all
    }
}
