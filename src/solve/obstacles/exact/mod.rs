//! FST generation among solid obstacles: every component that a shortest tree might use.
//!
//! As in Zachariasen and Winter (1999), Steiner points come from equilateral points, and convex corners serve
//! as optional terminals. Here a branch goes on through such a corner, so that components end only at terminals
//! and the concatenation needs no optional vertices. Branches grow by one terminal at a time.

mod bends;
mod branch;
mod corner;
mod counter;
mod fork;
mod pruning;
#[cfg(test)]
mod tests;
mod visibility;

use std::sync::Arc;

use rayon::prelude::*;

use super::polish::Costed;
use super::sketch::Sketch;
use crate::ground::Map;
use crate::network::geometry::Vec2;
use crate::parallel;
use crate::solve::concatenation::{Catalogue, Edge, Hyperedge, Subset, without_last_vertex};
use crate::solve::cones::{BoxTree, EndBox, Hits};
use crate::solve::control::Budget;
use branch::Branch;
use counter::WorkCounter;
use fork::Fork;
use visibility::Visibility;

/// Estimates of work, set by judgement like the others in this module. They decide when a proof is given up.
const WORK_PER_PAIR: usize = 20;
const WORK_PER_BRANCH: usize = 3000;

/// The branches of one size.
struct Level {
    open: Vec<Arc<Branch>>,
    boxes: BoxTree,
    /// For each bend, the branches that end there and may meet another.
    waiting: Vec<Vec<Arc<Branch>>>,
}

struct Generator<'a> {
    visibility: Visibility<'a>,
    levels: Vec<Level>,
}

/// The components, and whether they are all there. They are not if the time is up, or the counted work has
/// passed `work_limit`. `tree` is any spanning tree of routes, cheapest first. If the map has an existing network, that is
/// its last vertex, after the terminals.
pub(super) fn components(
    map: &Map,
    terminals: &[Vec2],
    tree: &[Edge],
    work_limit: usize,
    budget: &Budget,
) -> (Vec<Costed>, bool) {
    let (mut found, counter) = (Vec::new(), WorkCounter::new(budget, work_limit));
    let longest = tree.last().map_or(0.0, |edge| edge.length);
    let tree = if map.existing.is_some() { &without_last_vertex(tree) } else { tree };
    let visibility = Visibility::new(map, terminals, (tree, longest), &counter);
    let end = visibility
        .and_then(|visibility| Generator { visibility, levels: Vec::new() }.run(&mut found));
    (found, end.is_some())
}

impl Generator<'_> {
    fn run(mut self, found: &mut Vec<Costed>) -> Option<()> {
        let (mut known, mut largest) = (Vec::new(), 1);
        let has_network = self.visibility.map.existing.is_some();
        for size in 1..self.visibility.terminals.len() + usize::from(has_network) {
            let seeds = self.seeds(size)?;
            let progress = format!("seeking a proof: {} branches of {size} terminals", seeds.len());
            self.visibility.counter.budget.report(progress);
            let grown = self.grow(seeds, &known)?;
            for (hyperedge, sketch) in self.visibility.closed(&grown) {
                found.push(Costed { cost: sketch.cost(self.visibility.map), sketch });
                known.extend((size > 1).then_some(hyperedge));
            }
            let costed = |sketch: Sketch| Costed { cost: sketch.cost(self.visibility.map), sketch };
            found.extend(self.visibility.tapped(&grown).into_iter().map(costed));
            largest = if grown.is_empty() { largest } else { size };
            if size >= 2 * largest {
                break;
            }
            self.add_level(grown);
        }
        Some(())
    }

    /// Charges for trying so many pairs, and for the branches that they gave.
    fn charged(&self, pairs: usize, found: Vec<Branch>) -> Option<Vec<Branch>> {
        let counter = self.visibility.counter;
        counter.spend(WORK_PER_PAIR * pairs);
        counter.keep(found.len());
        counter.check().map(|()| found)
    }

    /// The branches of this size that start at a terminal, a new Steiner point or a meeting at a bend.
    fn seeds(&self, size: usize) -> Option<Vec<Branch>> {
        let visibility = &self.visibility;
        if size == 1 {
            let terminals = (0..).zip(&visibility.terminals);
            return Some(terminals.map(|(terminal, &at)| Branch::terminal(terminal, at)).collect());
        }
        let mut seeds = Vec::new();
        for small in 1..=size / 2 {
            let (ours, theirs) = (&self.levels[size - small - 1], &self.levels[small - 1]);
            // Within one level, each pair is tried once.
            let partners = |index: usize, all: usize| if 2 * small == size { index } else { all };
            let forks = |hits: &mut Hits, index: usize| {
                let a = &ours.open[index];
                let [on_left, on_right] = [240, 120].map(|turn| a.end_box.headings.turned(turn));
                let mut query = a.end_box;
                query.headings = on_left.or(on_right);
                theirs.boxes.search(&query, partners(index, theirs.open.len()), usize::MAX, hits);
                let pairs = hits.found.iter().flat_map(|&(other, headings)| {
                    let b = &theirs.open[other];
                    [
                        headings.meets(on_left).then_some([a, b]),
                        headings.meets(on_right).then_some([b, a]),
                    ]
                });
                let forks = pairs.flatten().filter_map(|pair| Fork::new(pair)?.branch(visibility));
                let found: Vec<Branch> = forks.collect();
                self.charged(hits.found.len(), found)
            };
            let meetings = |bend: usize| {
                let (waiting, others) = (&ours.waiting[bend], &theirs.waiting[bend]);
                let pairs = waiting.iter().enumerate().flat_map(|(index, a)| {
                    others[..partners(index, others.len())].iter().map(move |b| [a, b])
                });
                self.charged(waiting.len() * others.len(), Vec::new())?;
                let found: Vec<Branch> =
                    pairs.filter_map(|pair| visibility.meeting(bend as u32, pair)).collect();
                self.charged(0, found)
            };
            let forked = parallel::unless_stopped(ours.open.len(), |range| {
                let mut hits = Hits::default();
                range.map(|index| forks(&mut hits, index)).collect()
            })?;
            let met = parallel::unless_stopped(ours.waiting.len(), |range| {
                range.map(meetings).collect()
            })?;
            seeds.extend(forked.into_iter().chain(met).flatten());
        }
        Some(seeds)
    }

    /// Compares the seeds with trees of the `known` components, and leads those that pass round the bends.
    fn grow(&self, mut seeds: Vec<Branch>, known: &[Hyperedge]) -> Option<Vec<Arc<Branch>>> {
        let visibility = &self.visibility;
        let catalogue = Catalogue::new(visibility.terminals.len(), known);
        seeds.par_sort_by(|a, b| a.terminals.cmp(&b.terminals));
        let family = |subset: &mut Subset, alike: &[Branch]| {
            subset.load(&catalogue, &alike[0].terminals, usize::MAX, |a, b| {
                visibility.bottleneck(a, b)
            });
            let best = alike.iter().map(|seed| seed.best).fold(subset.cost(None), f64::min);
            let kept = alike.iter().filter_map(|seed| seed.with_best(best, visibility));
            let family = visibility.round_the_bends(kept)?;
            visibility.counter.spend(WORK_PER_BRANCH * (alike.len() + family.len()));
            visibility.counter.keep(family.len().saturating_sub(alike.len()));
            visibility.counter.check().map(|()| family)
        };
        let groups: Vec<_> = seeds.chunk_by(|a, b| a.terminals == b.terminals).collect();
        let families = parallel::unless_stopped(groups.len(), |range| {
            let mut subset = Subset::default();
            groups[range].iter().map(|alike| family(&mut subset, alike)).collect()
        });
        Some(families?.concat())
    }

    fn add_level(&mut self, mut open: Vec<Arc<Branch>>) {
        let mut waiting = vec![Vec::new(); self.visibility.bends.len()];
        for branch in &open {
            if let Some(bend) = self.visibility.may_meet_at(branch) {
                waiting[bend as usize].push(branch.clone());
            }
        }
        open.retain(|branch| branch.is_open());
        open.sort_by_cached_key(|branch| {
            (self.visibility.neighbourhood(branch.end_box.middle()), branch.end_box.headings.rank())
        });
        let end_boxes: Vec<EndBox> = open.iter().map(|branch| branch.end_box).collect();
        self.levels.push(Level { open, boxes: BoxTree::new(end_boxes), waiting });
    }
}
