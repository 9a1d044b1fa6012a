//! The shortest tree over all topologies, on bare coordinates. `Network::solve` is the one call for every ground.
//!
//! In the plane the search has two phases. It generates candidate full Steiner trees, here called full
//! components, from equilateral points (Winter and Zachariasen, 1997). It then concatenates them by branch and
//! cut (Warme, 1998). The heuristic does the same with small components and limited work. In space, small sets
//! get branch and bound over topologies (Smith, 1992).

mod concatenation;
mod cones;
pub(crate) mod control;
mod insertion;
mod obstacles;
mod options;
mod part;
pub(crate) mod plane;
#[cfg(feature = "report")]
pub(crate) mod priced;
pub(crate) mod rework;
mod solution;
pub(crate) mod space;
mod surface;
#[cfg_attr(
    not(feature = "report"),
    allow(dead_code, unused_imports, reason = "only commands track")
)]
pub(crate) mod terrain;

pub use control::Control;
pub(crate) use obstacles::Memory as RoutedMemory;
pub use options::{AUTO_TIME_LIMIT, Method, SolveOptions};
pub use solution::{PROOF_TOLERANCE, RoutedSolution, Solution, SurfaceSolution};
#[cfg(feature = "report")]
pub(crate) use {concatenation::frugal, obstacles::refitted as refitted_among};

use std::sync::Arc;

use crate::dimension::precompiled;
use crate::ground::{Change, Ground};
use crate::network::geometry::check_terminals;
use crate::network::survivors;
use crate::surface::{Surface, SurfaceTree, check_on};
use crate::{Error, Point, Result, Tree};
use concatenation::Effort;
use control::Budget;
use options::LIKELY_PROOF;

/// The most terminals that [`solve`] takes.
pub const MOST_TERMINALS: usize = 10_000_000;

/// The most terminals that are solved exactly in space. Each further one takes some five times longer.
const MOST_ENUMERATED: usize = 14;
/// The work of a proof that takes a few milliseconds, and the most terminals for which it is judged to suffice.
const QUICK_PROOF: usize = 2_000_000;
const QUICK_IN_PLANE: usize = 100;
const QUICK_IN_SPACE: usize = 9;
/// A brief proof in the plane may have this many times the work and the terminals of a quick one.
#[cfg(feature = "report")]
const BRIEF: usize = 20;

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
    check(terminals)?;
    precompiled!(search, Search<D>)(terminals, None, options)
}

/// Finds the cheapest tree that it can around solid ground and across costly ground.
///
/// ```
/// use steiner_adapt::ground::{Ground, Obstacle, SOLID};
/// use steiner_adapt::solve::{SolveOptions, solve_among};
///
/// let lake = Obstacle::new(vec![vec![[4.0, 3.0], [3.0, -9.0], [5.0, -9.0]]], SOLID);
/// let solution = solve_among(&[[0.0, 0.0], [8.0, 0.0]], &Ground::new(vec![lake]), &SolveOptions::default())?;
/// assert_eq!(solution.tree.routes(), [[[4.0, 3.0]]]);
/// assert_eq!(solution.costing.cost(), 10.0);
/// # Ok::<(), steiner_adapt::Error>(())
/// ```
pub fn solve_among(
    terminals: &[Point<2>],
    ground: &Ground,
    options: &SolveOptions,
) -> Result<RoutedSolution> {
    check(terminals)?;
    ground.check()?;
    obstacles::search(terminals, ground, None, options, obstacles::Depth::Full)
}

/// Searches as [`solve_among`] does, from an old tree. Unless it is to try for a proof, it searches less.
pub(crate) fn track_with_obstacles(
    change: &Change,
    removed: &[usize],
    options: &SolveOptions,
    wants_proof: bool,
) -> Result<RoutedSolution> {
    check(change.moved)?;
    change.after.check()?;
    let numbers = survivors(change.tree.tree().terminals().len(), removed, change.moved.len())?;
    let depth = if wants_proof { obstacles::Depth::Full } else { obstacles::Depth::Brief };
    obstacles::search(change.moved, change.after, Some((change.tree, &numbers)), options, depth)
}

/// Finds the shortest tree that it can on a [surface](crate::surface), with geodesics for links.
///
/// A lower bound comes from the planar solver, in a chart whose distortion is known. That is a proof only for
/// a network so small that curvature does not show: on the Earth, up to about a kilometre across.
pub fn solve_on(
    terminals: &[Point<3>],
    surface: impl Surface + 'static,
    options: &SolveOptions,
) -> Result<SurfaceSolution> {
    check(terminals)?;
    check_on(&surface, terminals)?;
    surface::search(terminals, Arc::new(surface), None, options)
}

/// Searches as [`solve_on`] does, from a Steiner tree that is kept unless a shorter one is found.
pub(crate) fn solve_on_from(
    start: &SurfaceTree,
    options: &SolveOptions,
) -> Result<SurfaceSolution> {
    surface::search(start.in_space().terminals(), start.shared_surface(), Some(start), options)
}

fn check<const D: usize>(terminals: &[Point<D>]) -> Result<()> {
    check_terminals(terminals)?;
    if terminals.len() > MOST_TERMINALS {
        let found = terminals.len();
        return Err(Error::TooManyTerminals { method: "the solver", limit: MOST_TERMINALS, found });
    }
    Ok(())
}

/// Searches as [`solve`] does, from a Steiner tree that is kept unless a shorter one is found.
pub(crate) fn solve_from<const D: usize>(
    start: &Tree<D>,
    options: &SolveOptions,
) -> Result<Solution<D>> {
    precompiled!(search, Search<D>)(start.terminals(), Some(start.clone()), options)
}

/// Searches as [`solve_from`] does, with only the work of a few milliseconds.
pub(crate) fn prove_if_quick<const D: usize>(start: Tree<D>) -> Result<Solution<D>> {
    let terminals = start.terminals().to_vec();
    match (D, terminals.len()) {
        (2, ..=QUICK_IN_PLANE) => plane::prove_within(start, QUICK_PROOF),
        (3, ..=QUICK_IN_SPACE) => space::search(&terminals, Some(start), &Budget::default()),
        _ => Ok(Solution::judged(start, None)),
    }
}

/// As [`prove_if_quick`], with about a fifth of a second in the plane.
#[cfg(feature = "report")]
pub(crate) fn prove_if_brief<const D: usize>(start: Tree<D>) -> Result<Solution<D>> {
    match D == 2 && start.terminals().len() <= BRIEF * QUICK_IN_PLANE {
        true => plane::prove_within(start, BRIEF * QUICK_PROOF),
        false => prove_if_quick(start),
    }
}

type Search<const D: usize> =
    fn(&[Point<D>], Option<Tree<D>>, &SolveOptions) -> Result<Solution<D>>;

fn search<const D: usize>(
    terminals: &[Point<D>],
    mut start: Option<Tree<D>>,
    options: &SolveOptions,
) -> Result<Solution<D>> {
    let (budget, proof_budget) = options.budgets();
    let most_proven = match (options.method, D) {
        (Method::Heuristic, _) => 0,
        (Method::Topologies, _) | (Method::Exact, 2) => usize::MAX,
        (Method::Auto, 2) => LIKELY_PROOF,
        (Method::Auto | Method::Exact, _) => MOST_ENUMERATED,
    };
    if start.is_none() && terminals.len() > most_proven.min(LIKELY_PROOF) {
        let effort = match options.method {
            Method::Auto => Effort::Quick(options.work_limit() / 2),
            _ => Effort::QUICK,
        };
        start = Some(match D {
            2 => plane::heuristic(terminals, effort, &budget)?,
            _ => space::heuristic(terminals, &budget)?,
        });
    }
    match start {
        Some(tree) if terminals.len() > most_proven => Ok(Solution::judged(tree, None)),
        _ if D == 3 || options.method == Method::Topologies => {
            space::search(terminals, start, &proof_budget)
        }
        _ => plane::search(terminals, start, options.work_limit(), &proof_budget),
    }
}
