//! The shortest tree over all topologies.
//!
//! In the plane, candidate full components are generated from equilateral points (Winter and
//! Zachariasen, 1997) and joined by branch and cut (Warme, 1998). The heuristic is the same with small
//! components and a cheaper join. In space, small sets get branch and bound over topologies.

pub(crate) mod control;
pub(crate) mod join;
mod options;
pub(crate) mod plane;
pub(crate) mod rework;
mod solution;
pub(crate) mod space;

use std::time::Duration;

pub use control::Control;
pub use options::{AUTO_TIME_LIMIT, Method, SolveOptions};
pub use solution::{PROOF_TOLERANCE, Solution};

use crate::draft::settled;
use crate::network::geometry::check_terminals;
use crate::{Error, Optimality, Point, Result, Tree};
use control::Budget;
use plane::{Candidates, Extent};

/// The most terminals that [`solve`] takes.
pub const MOST_TERMINALS: usize = 10_000_000;

/// Above this many terminals `Auto` does not try for a proof, and `Exact` secures a heuristic tree first.
const LIKELY_PROOF: usize = 10_000;
/// Branch and bound takes some five times longer with each further terminal.
const MOST_ENUMERATED: usize = 14;

/// The most time that the heuristic gets after a search has been stopped.
const GRACE: Duration = Duration::from_secs(1);

/// Finds the shortest tree that joins the terminals, or a good one where a proof is out of reach.
///
/// ```
/// use steiner_adapt::{Optimality, SolveOptions, solve};
///
/// let square = [[0.0, 0.0], [1.0, 0.0], [1.0, 1.0], [0.0, 1.0]];
/// let solution = solve(&square, &SolveOptions::default())?;
/// assert_eq!(solution.optimality, Optimality::Proven);
/// assert!((solution.tree.length() - (1.0 + 3.0_f64.sqrt())).abs() < 1e-12);
/// # Ok::<(), steiner_adapt::Error>(())
/// ```
pub fn solve<const D: usize>(
    terminals: &[Point<D>],
    options: &SolveOptions,
) -> Result<Solution<D>> {
    check_terminals(terminals)?;
    if terminals.len() > MOST_TERMINALS {
        return Err(Error::TooManyTerminals {
            method: "the solver",
            limit: MOST_TERMINALS,
            found: terminals.len(),
        });
    }
    search(terminals, None, options)
}

/// As [`solve`], from a Steiner tree that is kept unless a shorter one is found.
pub(crate) fn solve_from<const D: usize>(
    start: &Tree<D>,
    options: &SolveOptions,
) -> Result<Solution<D>> {
    search(start.terminals(), Some(start.clone()), options)
}

fn search<const D: usize>(
    terminals: &[Point<D>],
    mut start: Option<Tree<D>>,
    options: &SolveOptions,
) -> Result<Solution<D>> {
    let (budget, proof_budget) = options.budgets();
    let reach = match (options.method, D) {
        (Method::Heuristic, _) => 0,
        (Method::Topologies, _) | (Method::Exact, 2) => usize::MAX,
        (Method::Auto, 2) => LIKELY_PROOF,
        (Method::Auto | Method::Exact, _) => MOST_ENUMERATED,
    };
    if start.is_none() && terminals.len() > reach.min(LIKELY_PROOF) {
        start = Some(heuristic(terminals, &budget)?);
    }
    let found = match start.as_ref() {
        Some(tree) if terminals.len() > reach => return Ok(Solution::judged(tree.clone(), None)),
        _ if D == 3 || options.method == Method::Topologies => {
            space::by_topologies(terminals, start.as_ref(), &proof_budget)?
        }
        _ => by_components(terminals, start.as_ref(), &proof_budget)?,
    };
    // A search that was cut short may not have got as far as the heuristic does.
    if start.is_none() && found.optimality != Optimality::Proven {
        start = Some(heuristic(terminals, &Budget::new(Some(GRACE), &Control::default()))?);
    }
    Ok(match start {
        Some(tree) if tree.length() <= found.tree.length() * (1.0 + 1e-12) => {
            Solution::judged(tree, found.lower_bound)
        }
        _ => found,
    })
}

fn heuristic<const D: usize>(terminals: &[Point<D>], budget: &Budget) -> Result<Tree<D>> {
    if D == 3 {
        return space::heuristic(terminals, budget);
    }
    let candidates = Candidates::generate(terminals, Extent::Small, budget);
    let mut chosen = vec![false; candidates.shapes.len()];
    budget.report("joining components".to_owned());
    join::improve(&candidates.graph, &mut chosen, budget);
    settled(candidates.build(terminals, &mut chosen))
}

fn by_components<const D: usize>(
    terminals: &[Point<D>],
    start: Option<&Tree<D>>,
    budget: &Budget,
) -> Result<Solution<D>> {
    let candidates = Candidates::generate(terminals, Extent::All, budget);
    let hyperedges = &candidates.graph.hyperedges;
    let mut chosen = start
        .map_or_else(|| vec![false; hyperedges.len()], |tree| rework::chosen_in(tree, hyperedges));
    join::improve(&candidates.graph, &mut chosen, budget);
    let lower_bound = candidates
        .complete
        .then(|| join::prove(&candidates.graph, &mut chosen, usize::MAX, budget));
    Ok(Solution::judged(settled(candidates.build(terminals, &mut chosen))?, lower_bound))
}
