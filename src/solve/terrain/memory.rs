//! A search over terrain that keeps its components from change to change.
//!
//! After a small move, only the components of the sites that moved are optimised again, as far as they are chosen. A site that
//! has come, gone or travelled far gets new ones from the grid, among its neighbours.

use std::collections::BTreeSet;

use rstar::RTree;
use rstar::primitives::GeomWithData;

use super::continuum::{Field, Role, saving};
use super::inherit::{adopted, carried};
use super::pool::{Component, Pool, Stage, Task};
use super::proposal::{Lattice, Proposal, propose};
use crate::ground::{Ground, RoutedTree, SOLID};
use crate::network::geometry::{Vec2, distance, extent};
use crate::network::survivors;
use crate::solve::control::Budget;
use crate::solve::{Method, check};
use crate::truth::terrain::name_gap;
use crate::{Error, Point, Result, parallel};

// These were set by judgement, and trade time for cost.
/// Branches of two vertices and of three are grown over at most so many nodes: by the heuristic, and otherwise.
const MOST_AREAS: [[usize; 2]; 2] = [[100_000, 20_000], [20_000_000, 500_000]];
/// The grid is searched again for a site that has moved this share of the spacing of the sites since the last time.
const FAR: f64 = 0.03;
/// That search takes in so many of its nearest sites, beside those that it shares a component with.
const NEIGHBOURS: usize = 8;

pub(crate) struct Memory {
    field: Field,
    lattice: Lattice,
    terminals: Vec<Point<2>>,
    /// Where each terminal was when the grid was last searched round it.
    searched_at: Vec<Point<2>>,
    pool: Pool,
    is_thorough: bool,
}

impl Memory {
    fn new(terminals: &[Point<2>], ground: &Ground, method: Method) -> Result<Self> {
        check(terminals)?;
        let field = Field::new(ground, terminals)?;
        let lattice = Lattice::new(&field, terminals)
            .ok_or(Error::Setting { setting: "the terrain", requirement: "read" })?;
        let (searched_at, is_thorough) = (terminals.to_vec(), method != Method::Heuristic);
        Ok(Self {
            field,
            lattice,
            terminals: terminals.to_vec(),
            searched_at,
            pool: Pool::default(),
            is_thorough,
        })
    }

    /// Searches from nothing.
    pub fn solving(
        terminals: &[Point<2>],
        ground: &Ground,
        method: Method,
        budget: &Budget,
    ) -> Result<Self> {
        let (mut memory, everyone) =
            (Self::new(terminals, ground, method)?, Vec::from_iter(0..terminals.len()));
        memory.pool = memory.searched(
            Pool::default(),
            Task { terminals, field: &memory.field },
            &everyone,
            budget,
        )?;
        Ok(memory)
    }

    /// Takes a tree as it is, and searches the whole grid for its rivals.
    pub fn of(tree: &RoutedTree, ground: &Ground, budget: &Budget) -> Result<Self> {
        let mut memory = Self::solving(tree.tree().terminals(), ground, Method::Heuristic, budget)?;
        memory.pool.components.iter_mut().for_each(|it| it.is_chosen = false);
        memory.pool.components.extend(adopted(tree, &memory.field));
        Ok(memory)
    }

    /// Adapts a tree once. Where the ground is not the tree's own, the whole grid is searched again.
    pub fn tracking(
        (tree, removed): (&RoutedTree, &[usize]),
        terminals: &[Point<2>],
        (ground, is_new): (&Ground, bool),
        method: Method,
        budget: &Budget,
    ) -> Result<Self> {
        let mut memory = Self::new(terminals, ground, method)?;
        let old = tree.tree().terminals();
        let heirs = survivors(old.len(), removed, terminals.len())?;
        let pool = Pool::of(adopted(tree, &memory.field.for_terminals(old)));
        let task = Task { terminals, field: &memory.field };
        let (mut pool, mut stale) = carried(&pool, old, &heirs, task);
        let incumbents = pool.components.iter_mut().filter(|it| it.is_incumbent);
        let loose = parallel::consume(incumbents, |it| {
            let is_loose = saving(&it.sketch, task.field, budget).is_some();
            (it.stage, it.is_incumbent) =
                if is_loose { (Stage::Altered, false) } else { (it.stage, true) };
            Vec::from_iter(it.sketch.terminals().filter(|_| is_loose).map(|it| it.1 as usize))
        });
        let moved = heirs
            .iter()
            .zip(old)
            .filter_map(|(&heir, was)| heir.filter(|&it| terminals[it] != *was));
        stale.extend(moved.chain(loose.concat()).chain((0..terminals.len()).filter(|_| is_new)));
        memory.pool = memory.searched(pool, task, &Vec::from_iter(stale), budget)?;
        Ok(memory)
    }

    /// Follows a change of the sites. After an error nothing has changed.
    pub fn revise(
        &mut self,
        removed: &[usize],
        terminals: &[Point<2>],
        budget: &Budget,
    ) -> Result<()> {
        check(terminals)?;
        let heirs = survivors(self.terminals.len(), removed, terminals.len())?;
        let field = self.field.for_terminals(terminals);
        let task = Task { terminals, field: &field };
        let (pool, mut stale) = carried(&self.pool, &self.terminals, &heirs, task);
        let mut searched_at = terminals.to_vec();
        let far = FAR * extent(terminals) / (terminals.len() as f64).sqrt();
        for (heir, &was) in
            heirs.iter().zip(&self.searched_at).filter_map(|(heir, was)| Some(((*heir)?, was)))
        {
            if stale.contains(&heir) || distance(was, terminals[heir]) > far {
                stale.insert(heir);
            } else {
                searched_at[heir] = was;
            }
        }
        self.pool = self.searched(pool, task, &Vec::from_iter(stale), budget)?;
        (self.field, self.terminals, self.searched_at) = (field, terminals.to_vec(), searched_at);
        Ok(())
    }

    pub fn ground(&self) -> &Ground {
        &self.field.ground
    }

    pub fn tree(&self) -> Result<RoutedTree> {
        self.pool.tree(Task { terminals: &self.terminals, field: &self.field })
    }

    /// The pool with new components round the `stale` terminals, and its choice made.
    fn searched(
        &self,
        mut pool: Pool,
        task: Task,
        stale: &[usize],
        budget: &Budget,
    ) -> Result<Pool> {
        stale.iter().try_for_each(|&terminal| check_is_open(terminal, task))?;
        let (near, count) = (neighbourhood(&pool, task.terminals, stale), task.terminals.len());
        let is_stale = |it: &Component| {
            it.sketch.terminals().any(|it| stale.binary_search(&(it.1 as usize)).is_ok())
        };
        pool.components.retain(|it| it.is_chosen || (it.cost.is_finite() && !is_stale(it)));
        pool.components.iter_mut().filter(|it| is_stale(it)).for_each(|it| it.moved_to.clear());
        let known: BTreeSet<_> = pool
            .components
            .iter()
            .filter(|it| !it.is_chosen || it.is_incumbent)
            .map(|it| it.vertices(count))
            .collect();
        let is_whole = stale.len() == count;
        let is_wanted =
            |it: &Component| is_whole || is_stale(it) || !known.contains(&it.vertices(count));
        pool.components.extend(Vec::from_iter(
            self.proposed(&near, task, budget)?.into_iter().filter(is_wanted),
        ));
        if pool.choose(task, self.is_thorough, budget) {
            return Ok(pool);
        }
        match is_whole {
            true => Err(Error::Setting {
                setting: "the ground",
                requirement: "open to some route that keeps to the limit on the slope",
            }),
            false => self.searched(pool, task, &Vec::from_iter(0..count), budget),
        }
    }

    fn proposed(
        &self,
        among: &[usize],
        Task { terminals, field }: Task,
        budget: &Budget,
    ) -> Result<Vec<Component>> {
        let is_tied =
            |terminal: usize| field.existing.as_ref().is_some_and(|it| it.is_tied[terminal]);
        let among: Vec<usize> = among.iter().copied().filter(|&it| !is_tied(it)).collect();
        let Some(&first) = among.first() else { return Ok(Vec::new()) };
        if field.existing.as_ref().is_some_and(|it| it.cheapest(terminals[first].into()).is_none())
        {
            return Err(Error::NoTapAllowed);
        }
        let places: Vec<Point<2>> = among.iter().map(|&it| terminals[it]).collect();
        let proposals = propose(
            &places,
            (field, &self.lattice),
            MOST_AREAS[usize::from(self.is_thorough)],
            budget,
        )
        .map_err(|error| match error {
            Error::CutOff { terminal, obstacle } => {
                Error::CutOff { terminal: among[terminal], obstacle }
            }
            other => other,
        })?;
        let renumbered = |Proposal { mut sketch, cost }| {
            for (node, terminal) in Vec::from_iter(sketch.terminals()) {
                sketch.nodes[node].role = Role::Terminal(among[terminal as usize] as u32);
            }
            Component::new(sketch, cost, Stage::Proposed)
        };
        Ok(proposals.into_iter().map(renumbered).collect())
    }
}

/// Refuses a terminal in solid ground, unless a corridor or the existing network leads to it.
fn check_is_open(terminal: usize, Task { terminals, field }: Task) -> Result<()> {
    let (at, ground) = (Vec2::from(terminals[terminal]), &field.ground);
    let is_on_wall =
        field.map.as_ref().is_some_and(|map| map.walls_near(at, map.tolerance).next().is_some());
    if is_on_wall || field.existing.as_ref().is_some_and(|it| it.is_tied[terminal]) {
        return Ok(());
    }
    let polygon = field
        .map
        .as_ref()
        .map(|map| map.ground_at(at))
        .filter(|it| it.0 == SOLID)
        .map(|it| ground.label(it.1));
    let is_in_gap = field.estimate_over_rasters(&field.spot(at), &field.spot(at)) == SOLID;
    let mut gaps = ground
        .terrain
        .rasters()
        .filter(|it| is_in_gap && it.grid.as_ref().is_some_and(|grid| grid.sample(at).is_none()));
    let obstacle = polygon.or_else(|| Some(name_gap(gaps.next()?, ground)));
    obstacle.map_or(Ok(()), |obstacle| Err(Error::InSolidGround { terminal, obstacle }))
}

/// Some terminals, with their nearest ones and all that they share a component with, in order.
fn neighbourhood(pool: &Pool, terminals: &[Point<2>], centres: &[usize]) -> Vec<usize> {
    let mut near = BTreeSet::from_iter(centres.iter().copied());
    if !centres.is_empty() && centres.len() < terminals.len() {
        let index = RTree::bulk_load(
            terminals.iter().zip(0..).map(|(&at, number)| GeomWithData::new(at, number)).collect(),
        );
        near.extend(centres.iter().flat_map(|&it| {
            index.nearest_neighbor_iter(terminals[it]).take(NEIGHBOURS + 1).map(|it| it.data)
        }));
        for component in &pool.components {
            let members = || component.sketch.terminals().map(|it| it.1 as usize);
            near.extend(
                members().filter(|_| members().any(|it| centres.binary_search(&it).is_ok())),
            );
        }
    }
    // For most of the terminals, the search takes about as long as for all.
    if 3 * near.len() > 2 * terminals.len() {
        (0..terminals.len()).collect()
    } else {
        near.into_iter().collect()
    }
}
