//! The stages that a search among obstacles is made of.

use std::sync::{Arc, OnceLock};
use std::time::Duration;

use super::anchors::Anchors;
use super::dreyfus_wagner::Branches;
use super::locale::Locale;
use super::mesh::Mesh;
use super::pool::Pool;
use super::reroute::rerouted;
use super::sketch::Sketch;
use super::voronoi::Voronoi;
use super::{assemble, exact};
use crate::ground::RoutedTree;
use crate::solve::concatenation::{Effort, Vertices};
use crate::solve::control::{Budget, Control};
use crate::solve::plane::{self, forest, forest::Plan};
use crate::solve::solution::PROOF_TOLERANCE;
use crate::{Point, Result};

/// One search on one mesh.
#[derive(Debug, Clone, Copy)]
pub(super) struct Round {
    /// How many times closer together the mesh's nodes are than the terminals.
    pub fineness: f64,
    /// The most terminals in a component.
    size: usize,
    /// How many branches of each size a node keeps.
    breadth: usize,
}

// These were set by judgement. They trade time for the chance of a cheaper topology or way round.
/// The first round, which is all that the heuristic runs.
pub(super) const QUICK: Round = Round { fineness: 3.0, size: 5, breadth: 4 };
/// The further rounds, which are taken in turn and then repeated.
pub(super) const THOROUGH: [Round; 4] = [
    Round { fineness: 4.0, size: 7, breadth: 8 },
    Round { fineness: 6.0, size: 7, breadth: 8 },
    Round { fineness: 5.0, size: 10, breadth: 16 },
    Round { fineness: 9.0, size: 8, breadth: 12 },
];
/// Rounds go on until this many in a row have gained less than this fraction.
const FRUITLESS: (usize, f64) = (4, 1e-7);
const WORK_PER_MESH_EDGE: usize = 80;
/// The components of one size are polished in about this many batches, the most promising first.
const BATCHES: usize = 16;
/// The detours on all components together may do this much work.
const WORK_FOR_DETOURS: usize = 200_000_000;
/// A tree is rerouted with each of these handicaps in turn. The first is about what the mesh adds to a route.
const HANDICAPS: [f64; 2] = [1.02, 1.0];
/// The time for finishing a tree after a stop.
const GRACE: Duration = Duration::from_millis(500);

impl Round {
    /// A figure that is roughly proportional to the round's work on a given ground.
    fn weight(self) -> f64 {
        self.fineness.powi(2) * (self.size * self.breadth) as f64
    }
}

#[derive(Clone)]
pub(super) struct Search {
    pub locale: Arc<Locale>,
    pub anchors: Anchors,
    pub pool: Pool,
    pub budget: Budget,
    /// A lower bound on the cost of any tree that joins the anchors.
    pub bound: f64,
    grace: OnceLock<Budget>,
}

impl Search {
    pub fn new(locale: Arc<Locale>, terminals: &[Point<2>], budget: &Budget) -> Result<Self> {
        let anchors = Anchors::new(&locale.local(terminals), &locale.ground, &locale.map)?;
        let pool = Pool::new(locale.clone(), &anchors.places);
        Ok(Self {
            locale,
            anchors,
            pool,
            budget: budget.clone(),
            bound: 0.0,
            grace: OnceLock::new(),
        })
    }

    pub fn is_over(&self) -> bool {
        self.pool.cost() * (1.0 - PROOF_TOLERANCE) <= self.bound || self.budget.is_spent()
    }

    /// Whether the ground that was left out has no bearing on the best tree.
    pub fn is_covered(&self) -> bool {
        let segments = self.pool.tree().flat_map(|sketch| {
            sketch.segments().into_iter().map(|ends| ends.map(|end| sketch.nodes[end].at.into()))
        });
        self.locale.suffices_for(segments, self.pool.cost())
    }

    /// The best tree, in the coordinates of its `terminals`.
    pub fn tree(&self, terminals: &[Point<2>]) -> Result<RoutedTree> {
        let local = assemble::assemble(
            &self.locale.local(terminals),
            &self.anchors,
            &self.locale.map,
            self.pool.tree(),
        )?;
        self.locale.restored(&local, terminals)
    }

    /// Adds the components of an old tree. `numbers` gives the number that each of its terminals has now.
    pub fn inherit(&mut self, old: &RoutedTree, numbers: &[Option<usize>]) -> Result<()> {
        let dragged = assemble::dragged(
            &self.locale.local_tree(old)?,
            numbers,
            &self.anchors,
            &self.locale.map,
        );
        self.pool.add_all(&dragged, Sketch::clone, &self.time_to_finish());
        Ok(())
    }

    pub fn lay_mesh(&self, round: Round, seed: u64) -> Mesh {
        self.budget.report(format!("round {}: laying a mesh over the ground", seed + 1));
        Mesh::new(&self.locale.map, self.anchors.sites(), round.fineness, seed, &self.budget)
    }

    /// Searches a new mesh for all terminals, and returns the work. The first round always gives a tree.
    pub fn explore(&mut self, round: Round, seed: u64) -> Result<usize> {
        self.propose(&self.lay_mesh(round, seed), (round, seed), self.everyone())
    }

    /// Adds the mesh's components on these terminals, which are in order, concatenates, and returns the work.
    pub fn propose(
        &mut self,
        mesh: &Mesh,
        (round, seed): (Round, u64),
        roots: Vec<u32>,
    ) -> Result<usize> {
        let (locale, count) = (self.locale.clone(), self.anchors.places.len());
        let (map, voronoi) = (&locale.map, Voronoi::new(mesh, count));
        self.anchors.check_joined(&voronoi.tree, &locale.ground, map)?;
        let is_wanted = |&edge: &usize| {
            let ends = voronoi.tree[edge].ends;
            !self.pool.contains(&ends) || ends.iter().any(|end| roots.binary_search(end).is_ok())
        };
        let edges: Vec<usize> = (0..voronoi.tree.len()).filter(is_wanted).collect();
        let link = |&edge: &usize| voronoi.link(edge, mesh, map);
        match self.pool.has_tree() {
            true => _ = self.pool.add(&edges, link, &self.budget),
            false => self.pool.add_all(&edges, link, &self.time_to_finish()),
        }
        let mut branches = Branches::new(mesh, &voronoi, round.breadth, roots);
        let mut work = WORK_PER_MESH_EDGE * mesh.edges.iter().map(Vec::len).sum::<usize>();
        // On cheap ground nearly every set of terminals has a component, so polishing gets no more work than the mesh.
        let share = work;
        for size in (2..=round.size.min(count)).take_while(|_| !self.budget.is_spent()) {
            self.budget.report(format!("round {}: components of {size} terminals", seed + 1));
            let (closed, before) = (branches.grow(&self.budget), work);
            for batch in closed.chunks(closed.len().div_ceil(BATCHES).clamp(8, 256)) {
                work += self.pool.add(batch, |&handle| branches.sketch(handle, map), &self.budget);
                if work - before > share {
                    break;
                }
            }
        }
        if map.lowest_weight() < 1.0 || map.has_corridors() {
            self.budget.report(format!("round {}: rerouting links", seed + 1));
            work += self.reroute(mesh, seed > 0);
        }
        self.pool.choose(&self.time_to_finish());
        Ok(work + branches.work)
    }

    /// Tries the other side of the corners near the components on these terminals, which are in order.
    pub fn try_detours(&mut self, roots: &[u32]) {
        if !self.is_over() && !self.locale.map.is_solid_or_plain() {
            self.budget.report("trying detours".to_owned());
            let is_near = |set: &Vertices| set.iter().any(|it| roots.binary_search(it).is_ok());
            self.pool.try_detours(is_near, WORK_FOR_DETOURS, &self.budget);
            self.pool.choose(&self.time_to_finish());
        }
    }

    pub fn everyone(&self) -> Vec<u32> {
        (0..self.anchors.sites().len() as u32).collect()
    }

    /// Improves the best tree by local search on a mesh, and returns the work.
    fn reroute(&mut self, mesh: &Mesh, is_thorough: bool) -> usize {
        let mut work = 0;
        for handicap in HANDICAPS {
            if self.pool.choose_among_known(&self.time_to_finish()) && !self.budget.is_spent() {
                let (tree, searched) = rerouted(
                    self.pool.tree(),
                    (mesh, &self.locale.map),
                    handicap,
                    is_thorough,
                    &self.budget,
                );
                work += searched + self.pool.offer(tree, &self.budget);
            }
        }
        work
    }

    /// Solves the empty plane and adds its components, which are hard to beat where nothing is in the way. That also
    /// gives a lower bound: no tree is cheaper than the one there times the lowest weight.
    pub fn try_the_plane(&mut self, plan: Plan) -> Result<()> {
        let (Locale { map, ground, .. }, budget) = (&*self.locale, self.budget.silent());
        let places: Vec<Point<2>> = self.anchors.sites().iter().map(|&at| at.into()).collect();
        let (plain, bound) = match plan {
            _ if ground.has_rules() => {
                let existing = map.existing.as_ref();
                let (tree, bound) =
                    forest::on_open_ground(&places, existing, map.junction_cost, plan, &budget)?;
                (tree, bound.map(|it| it * map.lowest_weight().min(1.0)))
            }
            Plan::Heuristic(effort) => (plane::heuristic(&places, effort, &budget)?, None),
            Plan::Proof(work_limit) => {
                let found = plane::search(&places, None, work_limit, &self.budget)?;
                (found.tree, found.lower_bound.map(|it| it * map.lowest_weight()))
            }
        };
        self.bound = self.bound.max(bound.unwrap_or(0.0));
        if !self.is_over() {
            self.pool.add(
                &assemble::components(&plain, &self.anchors),
                Sketch::clone,
                &self.budget,
            );
            self.pool.choose(&self.time_to_finish());
        }
        Ok(())
    }

    /// Runs further rounds, whose counted work may total `work_limit`. Where the forecast work of a round would
    /// pass that, it takes a coarser one.
    pub fn refine(&mut self, quick_work: usize, mut work_limit: usize) -> Result<()> {
        let (mut work_per_weight, mut fruitless) = (quick_work as f64 / QUICK.weight(), 0);
        for (seed, &round) in (1..).zip(THOROUGH.iter().cycle()) {
            if fruitless == FRUITLESS.0 || self.is_over() {
                break;
            }
            let before = self.pool.cost();
            let fits = |round: &Round| work_per_weight * round.weight() <= work_limit as f64;
            let Some(round) = [round, THOROUGH[0], QUICK].into_iter().find(fits) else { break };
            let work = self.explore(round, seed)?;
            work_per_weight = work as f64 / round.weight();
            work_limit = work_limit.saturating_sub(work);
            fruitless =
                if self.pool.cost() < before * (1.0 - FRUITLESS.1) { 0 } else { fruitless + 1 };
        }
        self.try_detours(&self.everyone());
        Ok(())
    }

    /// Runs the exact method, if all obstacles are solid. Each of its two phases may do `work_limit` of counted
    /// work.
    pub fn prove(&mut self, work_limit: usize) {
        if self.is_over() || !self.locale.map.is_solid_or_plain() {
            return;
        }
        let tree = self.pool.spanning_tree();
        let (found, are_all) = exact::components(
            &self.locale.map,
            self.anchors.sites(),
            &tree,
            work_limit,
            &self.budget,
        );
        self.pool.insert_exact(found);
        // Where junctions have a price, these components are only good ones.
        if are_all && self.locale.map.junction_cost == 0.0 {
            let effort = Effort::Thorough { proof: work_limit, regions: 0 };
            self.bound = self.bound.max(self.pool.concatenate(effort, &self.budget).unwrap_or(0.0));
        }
        if self.pool.cost() * (1.0 - PROOF_TOLERANCE) > self.bound {
            self.pool.choose(&self.time_to_finish());
        }
    }

    fn time_to_finish(&self) -> Budget {
        let grace =
            || self.grace.get_or_init(|| Budget::new(Some(GRACE), &Control::default())).clone();
        if self.budget.is_spent() { grace() } else { self.budget.silent() }
    }
}
