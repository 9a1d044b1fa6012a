//! FST generation after Winter and Zachariasen (1997): branches grow one size at a time, and close into
//! components.
//!
//! Every full component has a Steiner point none of whose three branches holds more than half of its
//! terminals. It is closed there, between the largest of the three and the merge of the other two. So
//! branches of up to three terminals already give nearly all components of up to six.

use std::sync::atomic::{AtomicUsize, Ordering};

use super::branch::Branch;
use super::close::{Candidate, close};
use super::crossing::{Bar, Handle, cross_over};
use super::extent::Extent;
use super::fork::{Scope, fork};
use super::sites::Sites;
use super::{dominance, end_box};
use crate::parallel;
use crate::solve::concatenation::{Catalogue, Hyperedge};
use crate::solve::cones::{BoxTree, EndBox, Headings, Hits, SLACK};
use crate::solve::control::Budget;
use crate::sorting::Sort;

// These were set by judgement. The first two bound the heuristic's time at the risk of missing a component.
/// The heuristic stops after making this many branches for each site.
const SMALL_BRANCHES_PER_SITE: usize = 300;
/// The heuristic pairs a branch with only this many. Round a large empty space, every branch could meet every
/// other.
const MOST_PARTNERS: usize = 72;
/// This many branches take some 4 GB. Large lattices have more than any memory holds.
const MOST_BRANCHES: usize = 8_000_000;
/// The branches near this many sites are sorted by heading together, so that a box holds like headings.
const SITES_SORTED_TOGETHER: u32 = 4;
/// The number of branches in one parallel job.
const CHUNK: usize = 64;
/// One job in this many is done first, to forecast the work of a level.
const SAMPLED: usize = 16;
/// The estimated work of trying a pair, and of a branch's dominance test for each unit of its size squared.
const WORK_PER_PAIR: usize = 16;
const WORK_PER_BRANCH: usize = 30;

/// The state between one size of branch and the next.
pub(super) struct Generator<'a> {
    scope: Scope<'a>,
    /// The branches that have been paired, and those still waiting, each by size less one.
    levels: Vec<Level>,
    waiting: Vec<Vec<Branch>>,
    /// The edges that a four-way junction could lie on. There are some only if junctions have a price.
    bars: Vec<Bar>,
    /// The components so far, in order of their sites. Only `Extent::Slack` keeps more than the shortest on
    /// each set.
    pub candidates: Vec<Candidate>,
    /// The branches made, and the work done, so far.
    pub made: usize,
    pub work: usize,
}

/// The branches of one size.
struct Level {
    branches: Vec<Branch>,
    boxes: BoxTree,
}

#[derive(Default)]
struct Found {
    branches: Vec<Branch>,
    candidates: Vec<Candidate>,
    bars: Vec<Bar>,
    work: usize,
}

impl<'a> Generator<'a> {
    /// `members` is sorted.
    pub fn new(sites: &'a Sites, members: &'a [u32]) -> Self {
        let longest_edge =
            members.windows(2).map(|pair| sites.bottleneck(pair[0], pair[1])).fold(0.0, f64::max);
        let longest_edge = longest_edge.max(sites.bottleneck_to_network(members).unwrap_or(0.0));
        let scope =
            Scope { sites, members, longest_edge, is_heuristic: sites.extent != Extent::All };
        let terminal =
            |&site: &u32| Branch::terminal(sites, site, end_box::of_terminal(&scope, site));
        let waiting = vec![members.iter().map(terminal).collect()];
        let (levels, bars, candidates) = Default::default();
        Self { scope, levels, waiting, bars, candidates, made: 0, work: 0 }
    }

    /// Whether no branch is left to try.
    pub fn is_complete(&self) -> bool {
        self.levels.len() >= self.waiting.len()
    }

    /// The size up to which all components have been found. The larger side of the edge at which a component is
    /// closed holds at most two thirds of its terminals.
    pub fn complete_size(&self) -> usize {
        3 * self.levels.len() / 2 + 1
    }

    /// Whether branches still multiply, at a size where on scattered points they are dying out.
    /// Counts alternate on a lattice, so the last two sizes are taken together.
    pub fn is_multiplying(&self) -> bool {
        let counts =
            self.levels.windows(2).map(|pair| pair[0].branches.len() + pair[1].branches.len());
        self.levels.len() >= 5 && counts.clone().next_back() == counts.max()
    }

    /// Tries the branches of the next size. If that would take the work beyond `most_work`, or the
    /// memory or the budget ends, it returns false and cannot go on.
    pub fn grow(&mut self, most_work: usize, budget: &Budget) -> bool {
        self.add_level(budget);
        let results = self.pair_up_newest(most_work, budget).and_then(|mut results| {
            let old_bars = self.bars.len();
            results.iter_mut().for_each(|found| self.bars.append(&mut found.bars));
            results.extend(self.cross_bars(old_bars, budget)?);
            Some(results)
        });
        let Some(results) = results else {
            self.levels.pop();
            return false;
        };
        for found in results {
            self.made += found.branches.len();
            self.work += found.work;
            self.candidates.extend(found.candidates);
            for branch in found.branches {
                self.waiting.resize_with(self.waiting.len().max(branch.sites.len()), Vec::new);
                self.waiting[branch.sites.len() - 1].push(branch);
            }
        }
        self.candidates.sort_in_order(|a, b| a.hyperedge.order(&b.hyperedge));
        let keeps_longer = self.scope.sites.extent == Extent::Slack;
        self.candidates.dedup_by(|later, first| {
            let is_longer = later.hyperedge.length > first.hyperedge.length * (1.0 + SLACK);
            later.hyperedge.vertices == first.hyperedge.vertices && !(keeps_longer && is_longer)
        });
        true
    }

    /// Grows branches until none is left, and says whether the work and the time sufficed.
    pub fn complete(&mut self, most_work: usize, budget: &Budget) -> bool {
        while !self.is_complete() {
            if self.work > most_work || !self.grow(most_work, budget) {
                return false;
            }
        }
        true
    }

    /// The branches so far whose open edges may end in the box.
    pub fn ending_in(&self, query: &EndBox) -> Vec<&Branch> {
        let (mut hits, mut found) = (Hits::default(), Vec::new());
        for Level { branches, boxes } in &self.levels {
            boxes.search(query, branches.len(), usize::MAX, &mut hits);
            found.extend(hits.found.iter().map(|&(index, _)| &branches[index]));
        }
        found
    }

    /// Every branch that has been paired.
    pub fn branches(&self) -> impl Iterator<Item = &Branch> {
        self.levels.iter().flat_map(|level| &level.branches)
    }

    fn branch(&self, (level, index): Handle) -> &Branch {
        &self.levels[level].branches[index]
    }

    /// Crosses each new bar with all branches, and the first `old_bars` with the newest branches.
    fn cross_bars(&self, old_bars: usize, budget: &Budget) -> Option<Vec<Found>> {
        let (newest, largest) = (self.levels.len() - 1, self.scope.sites.extent.largest_branch());
        let job = |chunk: usize| {
            let (mut hits, mut found) = (Hits::default(), Found::default());
            for (number, bar) in self.bars.iter().enumerate().skip(chunk * CHUNK).take(CHUNK) {
                let [a, b] = bar.ends.map(|end| self.branch(end));
                let levels = self.levels.iter().take(largest - bar.size());
                for level in levels.skip(if number < old_bars { newest } else { 0 }) {
                    level.boxes.search(&bar.end_box, level.branches.len(), usize::MAX, &mut hits);
                    found.work += WORK_PER_PAIR * (4 + hits.found.len());
                    for &(other, _) in &hits.found {
                        let parts = [a, b, &level.branches[other]];
                        cross_over(&self.scope, bar, parts, &mut found.branches);
                    }
                }
            }
            (!budget.is_spent()).then_some(found)
        };
        parallel::unless_stopped(self.bars.len().div_ceil(CHUNK), |range| range.map(job).collect())
    }

    fn add_level(&mut self, budget: &Budget) {
        let (scope, sites, size) = (&self.scope, self.scope.sites, self.levels.len() + 1);
        let mut branches = std::mem::take(&mut self.waiting[size - 1]);
        let count = branches.len();
        budget.report(format!("generating components: {count} branches of {size} terminals"));
        if size > 2 && !scope.is_heuristic && !branches.is_empty() {
            let known: Vec<Hyperedge> =
                self.candidates.iter().map(|c| c.hyperedge.clone()).collect();
            self.work += WORK_PER_BRANCH * size * size * branches.len();
            let catalogue = Catalogue::new(sites.points.len(), &known);
            dominance::prune(sites, &catalogue, &mut branches, budget);
        }
        parallel::consume(branches.chunks_mut(8 * CHUNK), |chunk| {
            for branch in chunk {
                if let Some(cone) = branch.cone {
                    branch.end_box = end_box::of_branch(scope, branch, cone);
                }
            }
        });
        let cell = if size == 1 { 1 } else { SITES_SORTED_TOGETHER };
        branches.sort_by_cached_key(|branch| {
            (sites.spatial_ranks[branch.near as usize] / cell, branch.end_box.headings.rank())
        });
        let boxes = BoxTree::new(branches.iter().map(|branch| branch.end_box).collect());
        self.levels.push(Level { branches, boxes });
    }

    fn pair_up_newest(&self, most_work: usize, budget: &Budget) -> Option<Vec<Found>> {
        let newest = self.levels[self.levels.len() - 1].branches.len();
        let most_made = match self.scope.is_heuristic {
            true => SMALL_BRANCHES_PER_SITE * self.scope.members.len(),
            false => MOST_BRANCHES,
        };
        let made = AtomicUsize::new(self.made);
        let job = |chunk: usize| {
            let (mut hits, mut found) = (Hits::default(), Found::default());
            for index in chunk * CHUNK..newest.min((chunk + 1) * CHUNK) {
                self.pair_up(index, &mut hits, &mut found);
            }
            // Whether the total passes the limit does not depend on the order of the jobs.
            let total =
                made.fetch_add(found.branches.len(), Ordering::Relaxed) + found.branches.len();
            (total <= most_made && !budget.is_spent()).then_some(found)
        };
        let jobs = newest.div_ceil(CHUNK);
        let is_foreseen = most_work < usize::MAX && jobs >= 4 * SAMPLED;
        let (sample, rest): (Vec<usize>, Vec<usize>) =
            (0..jobs).partition(|chunk| is_foreseen && chunk % SAMPLED == SAMPLED / 2);
        let run = |chunks: Vec<usize>| {
            parallel::unless_stopped(chunks.len(), |range| {
                chunks[range].iter().copied().map(job).collect()
            })
        };
        let mut results = run(sample)?;
        let sampled_work: usize = results.iter().map(|found| found.work).sum();
        if self.work + SAMPLED * sampled_work > most_work {
            return None;
        }
        results.extend(run(rest)?);
        Some(results)
    }

    /// Tries one branch of the newest level with every branch before it.
    fn pair_up(&self, index: usize, hits: &mut Hits, found: &mut Found) {
        let (scope, size) = (&self.scope, self.levels.len());
        let largest = scope.sites.extent.largest_branch();
        let most_partners = if scope.is_heuristic { MOST_PARTNERS } else { usize::MAX };
        let a = &self.levels[size - 1].branches[index];
        let [on_left, facing, on_right] =
            [240, 180, 120].map(|degrees| a.end_box.headings.turned(degrees));
        for (other_size, level) in (1..).zip(&self.levels) {
            let closes = size > 1 && other_size >= a.larger_child;
            let merges = size + other_size <= largest;
            let bars = scope.sites.price > 0.0 && size + other_size < largest;
            let only = |wanted: bool, headings: Headings| {
                if wanted { headings } else { Headings::default() }
            };
            let (on_left, facing, on_right) =
                (only(merges, on_left), only(closes || bars, facing), only(merges, on_right));
            let mut query: EndBox = a.end_box;
            query.headings = on_left.or(facing).or(on_right);
            let limit = if other_size == size { index } else { level.branches.len() };
            level.boxes.search(&query, limit, most_partners, hits);
            found.work += WORK_PER_PAIR * (4 + hits.found.len());
            for &(other, headings) in &hits.found {
                let b = &level.branches[other];
                if headings.meets(on_left)
                    && let Some(branch) = fork(scope, a, b)
                {
                    found.branches.push(branch);
                }
                if headings.meets(on_right)
                    && let Some(branch) = fork(scope, b, a)
                {
                    found.branches.push(branch);
                }
                if headings.meets(facing) {
                    let ends = [(size - 1, index), (other_size - 1, other)];
                    found.candidates.extend(closes.then(|| close(scope.sites, a, b)).flatten());
                    found.bars.extend(bars.then(|| Bar::new(scope, ends, [a, b])).flatten());
                }
            }
        }
    }
}
