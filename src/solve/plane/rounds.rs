//! This project's own search in rounds, each with larger components and more work than the last.
//!
//! On scattered points generation ends early and there is one round. Among near-ties it may never end, so the
//! components found so far are concatenated now and then, and the best tree is always at hand.

use super::candidates::{Candidates, sites_of, sweep};
use super::extent::Extent;
use super::generate::Generator;
use super::schedule::{LEAST_USEFUL_SIZE, Schedule};
use super::sites::Sites;
use crate::draft::settled;
use crate::network::Distinct;
use crate::solve::concatenation::{Effort, concatenate};
use crate::solve::control::Budget;
use crate::solve::part::chosen_in;
use crate::solve::solution::{PROOF_TOLERANCE, Solution};
use crate::{Point, Result, Tree};

/// A round that gains less than this fraction does not earn another. It was set by judgement, to end long
/// waits.
const WORTHWHILE: f64 = 1e-5;

pub(crate) fn heuristic<const D: usize>(
    terminals: &[Point<D>],
    effort: Effort,
    budget: &Budget,
) -> Result<Tree<D>> {
    let candidates = Candidates::likely(terminals, Extent::Small, budget);
    budget.report("joining components".to_owned());
    Ok(concatenated(terminals, &candidates, None, effort, budget)?.0)
}

/// The best tree from these candidates, or `start` if that is as short, and a lower bound on their trees.
fn concatenated<const D: usize>(
    terminals: &[Point<D>],
    candidates: &Candidates,
    start: Option<Tree<D>>,
    effort: Effort,
    budget: &Budget,
) -> Result<(Tree<D>, f64)> {
    let mut chosen = chosen_in(start.as_ref(), &candidates.graph.hyperedges);
    let bound = concatenate(&candidates.graph, &mut chosen, &sweep(terminals), effort, budget);
    let found = settled(candidates.build(terminals, &mut chosen))?;
    let kept = start.filter(|tree| tree.length() <= found.length() * (1.0 + 1e-12));
    Ok((kept.unwrap_or(found), bound))
}

/// Runs one round, if generation ends within `work`. Otherwise `start` comes back as it is.
pub(crate) fn prove_within<const D: usize>(start: Tree<D>, work: usize) -> Result<Solution<D>> {
    let (terminals, budget) = (start.terminals().to_vec(), Budget::default());
    let distinct = Distinct::new(&terminals);
    let sites = sites_of(&distinct, Extent::All);
    let members: Vec<u32> = (0..sites.points.len() as u32).collect();
    let mut generator = Generator::new(&sites, &members);
    if !generator.complete(work, &budget) {
        return Ok(Solution::judged(start, None));
    }
    let candidates = Candidates::new(&distinct, &sites, generator.candidates);
    let effort = Effort::Thorough { proof: work, regions: 0 };
    let (tree, bound) = concatenated(&terminals, &candidates, Some(start), effort, &budget)?;
    Ok(Solution::judged(tree, Some(bound)))
}

/// What the rounds need to know of the trees that they search for.
pub(super) trait Goal {
    type Tree;
    type Candidates;

    fn cost(tree: &Self::Tree) -> f64;

    /// The components that the generator has found so far, or without one the heuristic's, and how many they are.
    fn candidates(&self, found: Option<&Generator>, budget: &Budget) -> (Self::Candidates, usize);

    /// The best tree from these candidates, or `start` if that is as good, and a lower bound on their trees.
    fn concatenated(
        &self,
        candidates: &Self::Candidates,
        start: Option<Self::Tree>,
        effort: Effort,
        budget: &Budget,
    ) -> Result<(Self::Tree, f64)>;
}

/// The best tree of the rounds, with a lower bound and the size of component up to which it is proven.
pub(super) type Best<T> = (T, Option<f64>, Option<usize>);

struct ShortestTree<'a, const D: usize> {
    terminals: &'a [Point<D>],
    distinct: &'a Distinct<D>,
    sites: &'a Sites,
}

impl<const D: usize> Goal for ShortestTree<'_, D> {
    type Tree = Tree<D>;
    type Candidates = Candidates;

    fn cost(tree: &Tree<D>) -> f64 {
        tree.length()
    }

    fn candidates(&self, found: Option<&Generator>, budget: &Budget) -> (Candidates, usize) {
        let candidates = match found {
            Some(found) => Candidates::new(self.distinct, self.sites, found.candidates.clone()),
            None => Candidates::likely(self.terminals, Extent::Small, budget),
        };
        let count = candidates.shapes.len();
        (candidates, count)
    }

    fn concatenated(
        &self,
        candidates: &Candidates,
        start: Option<Tree<D>>,
        effort: Effort,
        budget: &Budget,
    ) -> Result<(Tree<D>, f64)> {
        concatenated(self.terminals, candidates, start, effort, budget)
    }
}

/// Searches for the shortest tree, as [`in_rounds`] does.
pub(crate) fn search<const D: usize>(
    terminals: &[Point<D>],
    best: Option<Tree<D>>,
    work_limit: usize,
    budget: &Budget,
) -> Result<Solution<D>> {
    let distinct = &Distinct::new(terminals);
    let sites = &sites_of(distinct, Extent::All);
    let goal = ShortestTree { terminals, distinct, sites };
    let (tree, lower_bound, proven_up_to) = in_rounds(&goal, sites, best, work_limit, budget)?;
    Ok(Solution::judged(tree, lower_bound).with_proven_up_to(proven_up_to))
}

/// Searches until it has a proof or the time is up. It also ends when a proof would take more counted work than
/// `work_limit` and the last round has not improved the tree.
pub(super) fn in_rounds<G: Goal>(
    goal: &G,
    sites: &Sites,
    mut best: Option<G::Tree>,
    work_limit: usize,
    budget: &Budget,
) -> Result<Best<G::Tree>> {
    let members: Vec<u32> = (0..sites.points.len() as u32).collect();
    let mut generator = Generator::new(sites, &members);
    let mut schedule = Schedule::new(work_limit, members.len());
    let (mut lower_bound, mut proven_up_to, mut last_cost) = (None, None, f64::INFINITY);
    let tree = loop {
        schedule.grow(&mut generator, budget);
        if let Some(tree) = best.take_if(|_| budget.is_spent() && last_cost.is_finite()) {
            break tree;
        }
        let (is_complete, size) = (generator.is_complete(), generator.complete_size());
        let is_exact = is_complete || size >= LEAST_USEFUL_SIZE;
        let time = if budget.is_spent() { Budget::grace() } else { budget.clone() };
        let (candidates, count) = goal.candidates(is_exact.then_some(&generator), &time);
        let effort = match budget.is_spent() {
            true => Effort::Quick(0),
            false => schedule.next_effort(count, is_complete),
        };
        let (tree, bound) = goal.concatenated(&candidates, best, effort, &time)?;

        let cost = G::cost(&tree);
        let is_closed = cost * (1.0 - PROOF_TOLERANCE) <= bound;
        schedule.note_gap(if is_closed { 0.0 } else { 1.0 - bound / cost });
        if is_complete {
            lower_bound = Some(lower_bound.map_or(bound, |earlier: f64| earlier.max(bound)));
        } else if is_exact && is_closed {
            proven_up_to = Some(size);
        }
        let has_improved = cost < last_cost * (1.0 - WORTHWHILE);
        let is_promising = has_improved || schedule.is_proof_in_reach();
        if budget.is_spent() || schedule.is_exhausted() || !is_promising {
            break tree;
        }
        (last_cost, best) = (cost, Some(tree));
    };
    Ok((tree, lower_bound, proven_up_to))
}
