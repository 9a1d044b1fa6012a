//! The cheapest tree among obstacles.
//!
//! A mesh over the ground proposes full components, with the way round that each link takes. Each is
//! polished in the continuum, and `join` chooses among them. Further rounds use other, finer meshes.
//! Where all obstacles are solid, `exact` lists every component that could matter, and the join is a proof.

mod anchors;
mod assemble;
mod balance;
mod branches;
mod exact;
mod mesh;
mod polish;
mod pool;
mod sketch;
mod territory;
mod tidy;
mod variants;

use rayon::prelude::*;

use anchors::Anchors;
use branches::Branches;
use mesh::Mesh;
use pool::Pool;
use territory::Territories;

use super::control::Budget;
use super::join::Effort;
use super::solution::{PROOF_TOLERANCE, RoutedSolution, informative};
use super::{LIKELY_PROOF, Method, SolveOptions, plane};
use crate::ground::{Ground, Map, RoutedTree};
use crate::{ANGLE_TOLERANCE_DEGREES, Error, Optimality, Point, Result, Tree, truth};

/// One search on one mesh.
#[derive(Debug, Clone, Copy)]
struct Round {
    /// How many times closer together the mesh's nodes are than the terminals.
    fineness: f64,
    /// The most terminals in a component.
    size: usize,
    /// How many branches of each size a node keeps.
    breadth: usize,
}

const QUICK: Round = Round { fineness: 3.0, size: 5, breadth: 4 };
const THOROUGH: [Round; 4] = [
    Round { fineness: 4.0, size: 7, breadth: 8 },
    Round { fineness: 6.0, size: 7, breadth: 8 },
    Round { fineness: 5.0, size: 10, breadth: 16 },
    Round { fineness: 9.0, size: 8, breadth: 12 },
];
/// Rounds go on until so many in a row have gained less than this fraction.
const FRUITLESS: (usize, f64) = (4, 1e-7);
/// Of the patience of `auto`, each stage gets one part in so many.
const PARTS_FOR_PLANE: usize = 16;
const PARTS_FOR_PROOF: usize = 2;
/// After a proof has failed, and where none is tried.
const PARTS_FOR_ROUNDS: [usize; 2] = [3, 2];
/// A brief search gives a proof so many times the work of its first round, and up to so many terminals.
const BRIEF_PROOF: usize = 5;
const BRIEF_REACH: usize = 1000;
const WORK_PER_MESH_EDGE: usize = 80;

impl Round {
    /// Its work on the same ground grows about as this.
    fn weight(self) -> f64 {
        self.fineness.powi(2) * (self.size * self.breadth) as f64
    }
}

/// How far to search.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Depth {
    /// As the options say.
    Full,
    /// With an old tree to start from: a proof if that is quick, or else one finer mesh.
    Brief,
}

struct Search<'a> {
    map: &'a Map,
    ground: &'a Ground,
    anchors: &'a Anchors,
    pool: Pool<'a>,
    budget: Budget,
    /// On trees that join the anchors.
    bound: f64,
}

pub(super) fn search(
    terminals: &[Point<2>],
    ground: &Ground,
    start: Option<&RoutedTree>,
    options: &SolveOptions,
    depth: Depth,
) -> Result<RoutedSolution> {
    let (budget, proof_budget) = options.budgets();
    let map = Map::new(ground, terminals)?;
    let anchors = Anchors::new(terminals, ground, &map)?;
    if map.walls.is_empty() {
        let plain = super::solve(terminals, options)?;
        let gap =
            plain.lower_bound.map(|bound| (plain.tree.length() - bound) * map.lowest_weight());
        return judged(plain.tree.into(), ground, gap);
    }
    let places: Vec<Point<2>> = anchors.places.iter().map(|&place| place.into()).collect();
    let pool = Pool::new(&map, plane::sweep(&places));
    let mut search = Search { map: &map, ground, anchors: &anchors, pool, budget, bound: 0.0 };
    search.pool.add(
        start.map_or(Vec::new(), |tree| assemble::dragged(tree, &anchors, &map)),
        &search.budget,
    );
    let work = if places.len() > 1 { search.explore(QUICK, 0)? } else { 0 };
    if !search.is_over() {
        search.adopt(&plane::heuristic(&places, Effort::QUICK, &search.budget.silent())?);
    }
    let reach = match options.method {
        Method::Heuristic => 0,
        Method::Auto => LIKELY_PROOF,
        _ => usize::MAX,
    };
    search.budget = proof_budget;
    if depth == Depth::Brief && places.len() <= BRIEF_REACH {
        search.prove(BRIEF_PROOF * work);
        if !search.is_over() {
            search.explore(THOROUGH[0], 1)?;
        }
    } else if depth == Depth::Full && places.len() <= reach && !search.is_over() {
        let patience = SolveOptions { method: Method::Auto, ..options.clone() }.patience();
        search.try_the_plane(&places, patience / PARTS_FOR_PLANE)?;
        search.prove(patience / PARTS_FOR_PROOF);
        // A caller who sets a limit means the time to be used.
        let parts = options
            .time_limit
            .map_or(PARTS_FOR_ROUNDS[usize::from(!map.is_solid_or_plain())], |_| 1);
        search.refine(work, patience / parts)?;
        if options.method != Method::Auto {
            search.prove(usize::MAX);
        }
    }
    let Search { pool, bound, .. } = search;
    let tree = assemble::assemble(terminals, &anchors, pool.tree().map(|it| &it.sketch))?;
    judged(tree, ground, (bound > 0.0 || places.len() == 1).then(|| pool.cost() - bound))
}

impl Search<'_> {
    fn is_over(&self) -> bool {
        self.pool.cost() * (1.0 - PROOF_TOLERANCE) <= self.bound || self.budget.is_spent()
    }

    /// Adds one mesh's components to the pool, joins them, and returns its work. The first round always gives
    /// a tree.
    fn explore(&mut self, round: Round, seed: u64) -> Result<usize> {
        let (pool, budget, places) = (&mut self.pool, &self.budget, &self.anchors.places);
        budget.report(format!("round {}: laying a mesh over the ground", seed + 1));
        let mesh = Mesh::new(self.map, places, round.fineness, seed, budget);
        let territories = Territories::new(&mesh, places.len());
        self.anchors.check_joined(&territories.tree, self.ground, self.map)?;
        pool.add(
            territories.links(&mesh).collect::<Vec<_>>(),
            &if seed == 0 { Budget::default() } else { budget.clone() },
        );
        let mut branches = Branches::new(&mesh, &territories, round.breadth);
        let mut work = WORK_PER_MESH_EDGE * mesh.edges.iter().map(Vec::len).sum::<usize>();
        for size in (2..=round.size.min(places.len())).take_while(|_| !budget.is_spent()) {
            budget.report(format!("round {}: components of {size} terminals", seed + 1));
            let closed = branches.grow(budget);
            work += pool.add(closed.into_par_iter().map(|handle| branches.sketch(handle)), budget);
        }
        self.pool.choose(&self.time_to_finish());
        Ok(work + branches.work)
    }

    /// Where nothing is in the way, the components of a tree in the empty plane are hard to beat.
    fn adopt(&mut self, plain: &Tree<2>) {
        if !self.is_over() {
            self.pool.add(assemble::components(plain), &self.budget);
            self.pool.choose(&self.time_to_finish());
        }
    }

    /// No tree is cheaper than the shortest one in an empty plane of the lowest weight.
    fn try_the_plane(&mut self, places: &[Point<2>], patience: usize) -> Result<()> {
        let plain = plane::search(places, None, patience, &self.budget)?;
        self.bound = plain.lower_bound.unwrap_or(0.0) * self.map.lowest_weight();
        self.adopt(&plain.tree);
        Ok(())
    }

    /// Takes a coarser round where the work of the next, foreseen from the last, would pass the patience.
    fn refine(&mut self, quick_work: usize, mut patience: usize) -> Result<()> {
        let (mut work_per_weight, mut fruitless) = (quick_work as f64 / QUICK.weight(), 0);
        for (seed, &round) in (1..).zip(THOROUGH.iter().cycle()) {
            if fruitless == FRUITLESS.0 || self.is_over() {
                break;
            }
            let before = self.pool.cost();
            let fits = |round: &Round| work_per_weight * round.weight() <= patience as f64;
            let Some(round) = [round, THOROUGH[0], QUICK].into_iter().find(fits) else { break };
            let work = self.explore(round, seed)?;
            (work_per_weight, patience) =
                (work as f64 / round.weight(), patience.saturating_sub(work));
            fruitless =
                if self.pool.cost() < before * (1.0 - FRUITLESS.1) { 0 } else { fruitless + 1 };
        }
        Ok(())
    }

    fn prove(&mut self, patience: usize) {
        if self.is_over() || !self.map.is_solid_or_plain() {
            return;
        }
        let tree = self.pool.spanning_tree();
        let (found, are_all) =
            exact::components(self.map, &self.anchors.places, &tree, patience, &self.budget);
        self.pool.insert(found);
        if are_all {
            let bound =
                self.pool.join(Effort::Thorough { proof: patience, regions: 0 }, &self.budget);
            self.bound = self.bound.max(bound);
        }
        if self.pool.cost() * (1.0 - PROOF_TOLERANCE) > self.bound {
            self.pool.choose(&self.time_to_finish());
        }
    }

    fn time_to_finish(&self) -> Budget {
        if self.budget.is_spent() { Budget::grace() } else { self.budget.silent() }
    }
}

/// `gap` is how much cheaper a tree could be.
fn judged(tree: RoutedTree, ground: &Ground, gap: Option<f64>) -> Result<RoutedSolution> {
    let costing = truth::cost(&tree, ground)?;
    if let Some((path, _)) =
        tree.paths().zip(&costing.links).find(|(_, link)| link.enters.is_some())
    {
        return Err(Error::Tangled { near: path[0] });
    }
    let cost = costing.cost();
    let is_proven = gap.is_some_and(|gap| gap <= PROOF_TOLERANCE * cost);
    let tolerance = ANGLE_TOLERANCE_DEGREES.to_radians();
    let optimality = match truth::imbalances(&tree, ground)?.first() {
        _ if is_proven => Optimality::Proven,
        Some(worst) if worst.force > tolerance => Optimality::Estimate,
        _ => Optimality::Local,
    };
    Ok(RoutedSolution {
        tree,
        costing,
        optimality,
        lower_bound: informative(gap.map(|gap| cost - gap), cost),
    })
}
