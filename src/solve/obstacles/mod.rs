//! The cheapest tree among obstacles.
//!
//! The search is this project's own. A mesh over the ground proposes full components, with the way that each
//! link takes round the obstacles. Each is *polished*, which moves it off the mesh to a local optimum, and then
//! they are concatenated. Further rounds use other, finer meshes. Where all obstacles are solid, [`exact`]
//! lists every component that could matter, and the concatenation is a proof.

mod anchors;
mod assemble;
mod balance;
mod detour;
mod dreyfus_wagner;
mod exact;
mod locale;
mod memory;
mod mesh;
mod overlay;
mod piecewise;
mod polish;
mod pool;
#[cfg(feature = "report")]
mod refit;
mod reroute;
mod sketch;
mod slide;
mod stages;
mod tapping;
mod thinning;
mod tidy;
mod variants;
mod verdict;
mod voronoi;

use std::sync::Arc;

use locale::{BREADTHS, Locale};
pub(crate) use memory::Memory;
#[cfg(feature = "report")]
pub(crate) use refit::refitted;
use stages::{QUICK, Search};

use super::concatenation::Effort;
use super::control::Budget;
use super::plane::forest::{self, Plan};
use super::solution::RoutedSolution;
use super::{LIKELY_PROOF, Method, SolveOptions};
use crate::ground::{Ground, Map, RoutedTree};
use crate::{Error, Optimality, Point, Result};

// These were set by judgement. They share the work between a proof and the search for a cheaper tree.
/// A stage may use the work limit of `auto`, the counted work that fits its time limit, divided by its number
/// here.
const PARTS_FOR_PLANE: usize = 16;
const PARTS_FOR_PROOF: usize = 2;
/// The number for the rounds after a proof has failed, and where none is tried.
const PARTS_FOR_ROUNDS: [usize; 2] = [3, 2];
/// A brief search gives a proof this many times the work of its first round.
const BRIEF_PROOF: usize = 5;
/// Its further rounds may do at least this much work, so that a small network gets a full search.
const BRIEF_ROUNDS: usize = 200_000_000;
/// With more terminals than this, a brief search ends after its first round.
const MOST_BRIEFLY_PROVEN: usize = 1000;

/// How far to search.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Depth {
    /// Searches as far as the options say.
    Full,
    /// Starts from an old tree, and tries a proof if that is quick, or else finer meshes for a short while.
    Brief,
}

/// An old tree, with the number that each of its terminals has now.
type Start<'a> = Option<(&'a RoutedTree, &'a [Option<usize>])>;

/// Searches for the cheapest tree.
///
/// Where corners lie a few tolerances apart, the search and the ground truth can disagree on what is open. The search
/// is then run again with a finer tolerance, which tells those corners apart.
pub(super) fn search(
    terminals: &[Point<2>],
    ground: &Ground,
    start: Start,
    options: &SolveOptions,
    depth: Depth,
) -> Result<RoutedSolution> {
    if ground.has_rules() && !ground.has_shapes() {
        return in_the_open(terminals, ground, start, options);
    }
    let (budgets, [usual, finer @ ..]) = (options.budgets(), Map::SNAPPINGS);
    let run = |start: Start, depth: Depth, share: f64| {
        search_with(terminals, ground, start, (options, depth), &budgets, share)
    };
    let same: Vec<Option<usize>> = (0..terminals.len()).map(Some).collect();
    finer.into_iter().fold(run(start, depth, usual), |result, share| match result {
        Err(error @ Error::Tangled { .. }) => run(start, depth, share).map_err(|_| error),
        Ok(found) if found.optimality == Optimality::Estimate && !budgets.0.is_spent() => {
            let again = run(Some((&found.tree, &same)), Depth::Brief, share).ok();
            Ok(again.filter(|it| it.optimality != Optimality::Estimate).unwrap_or(found))
        }
        other => other,
    })
}

/// The cheapest new work where nothing is in the way.
fn in_the_open(
    terminals: &[Point<2>],
    ground: &Ground,
    start: Start,
    options: &SolveOptions,
) -> Result<RoutedSolution> {
    let old = start.map(|(tree, numbers)| (tree.tree(), numbers));
    let (tree, gap) = forest::search(terminals, ground, old, |count| options.plan_for(count))?;
    Ok(verdict::judged(tree.into(), ground, gap)?.0)
}

/// Searches with this `share` of the usual tolerance.
fn search_with(
    terminals: &[Point<2>],
    ground: &Ground,
    start: Start,
    (options, depth): (&SolveOptions, Depth),
    budgets: &(Budget, Budget),
    share: f64,
) -> Result<RoutedSolution> {
    on_enough_ground(terminals, ground, share, &budgets.0, |locale| {
        let mut search = Search::new(locale.clone(), terminals, &budgets.0)?;
        if locale.map.walls.is_empty() && !ground.has_rules() {
            let (plain, weight) = (super::solve(terminals, options)?, locale.map.lowest_weight());
            let (length, tree) = (plain.tree.length(), plain.tree.into());
            let gap = plain.lower_bound.map(|bound| (length - bound) * weight);
            return locale
                .suffices_for_tree(&tree, length * weight)
                .then(|| Ok(verdict::judged(tree, ground, gap)?.0))
                .transpose();
        }
        start.map_or(Ok(()), |(old, numbers)| search.inherit(old, numbers))?;
        run_stages(&mut search, options, depth, &budgets.1)?;
        search.is_covered().then(|| search.solution(terminals, ground)).transpose()
    })
}

/// Makes an attempt on ever more of the ground, until it has a result. On the whole ground it must have one.
fn on_enough_ground<T>(
    terminals: &[Point<2>],
    ground: &Ground,
    share: f64,
    budget: &Budget,
    mut attempt: impl FnMut(Arc<Locale>) -> Result<Option<T>>,
) -> Result<T> {
    let result = BREADTHS.into_iter().find_map(|breadth| {
        budget.report("cleaning the ground".to_owned());
        let locale = match Locale::new(terminals, ground, breadth, share) {
            Ok(locale) => Arc::new(locale),
            Err(error) => return Some(Err(error)),
        };
        let may_lack_bridge = !locale.is_whole() && !ground.corridors.is_empty();
        attempt(locale)
            .transpose()
            .filter(|result| !(may_lack_bridge && matches!(result, Err(Error::CutOff { .. }))))
    });
    result.expect("the whole ground suffices for any tree")
}

fn run_stages(
    search: &mut Search,
    options: &SolveOptions,
    depth: Depth,
    proof_budget: &Budget,
) -> Result<()> {
    let count = search.anchors.places.len();
    let work = if count > 1 { search.explore(QUICK, 0)? } else { 0 };
    if !search.is_covered() {
        return Ok(());
    } else if !search.is_over() {
        search.try_the_plane(Plan::Heuristic(Effort::QUICK))?;
    }
    let most_proven = match options.method {
        Method::Heuristic => 0,
        Method::Auto => LIKELY_PROOF,
        _ => usize::MAX,
    };
    let budget = std::mem::replace(&mut search.budget, proof_budget.clone());
    if depth == Depth::Brief && count <= MOST_BRIEFLY_PROVEN {
        search.prove(BRIEF_PROOF * work);
        if !search.is_over() {
            search.refine(work, BRIEF_ROUNDS.max(BRIEF_PROOF * work))?;
        }
    } else if depth == Depth::Full && count <= most_proven && !search.is_over() {
        let work_limit = SolveOptions { method: Method::Auto, ..options.clone() }.work_limit();
        search.try_the_plane(Plan::Proof(work_limit / PARTS_FOR_PLANE))?;
        search.prove(work_limit / PARTS_FOR_PROOF);
        // A caller who sets a limit means the time to be used.
        let is_weighted = !search.locale.map.is_solid_or_plain();
        let parts = options.time_limit.map_or(PARTS_FOR_ROUNDS[usize::from(is_weighted)], |_| 1);
        search.refine(work, work_limit / parts)?;
        if options.method != Method::Auto {
            search.prove(usize::MAX);
        }
    }
    search.budget = budget;
    Ok(())
}
