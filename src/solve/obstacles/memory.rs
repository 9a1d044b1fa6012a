//! What is kept between changes of the terminals: the cleaned ground, the meshes and the pool of components.
//!
//! After a small move, the pool is concatenated again with its costs updated. The meshes are searched again only round
//! a terminal that has come, gone, or drifted far from where it was last searched for.

use std::sync::Arc;

use super::mesh::Mesh;
use super::on_enough_ground;
use super::stages::{QUICK, Round, Search, THOROUGH};
use crate::ground::{Ground, RoutedTree};
use crate::network::geometry::{Vec2, extent};
use crate::solve::RoutedSolution;
use crate::solve::control::Budget;
use crate::{Point, Result};

// These were set by judgement. They trade time for the chance of a cheaper tree.
/// The rounds of a search near a change. The first is all that a drift gets.
const ROUNDS: [Round; 5] = [QUICK, THOROUGH[0], THOROUGH[1], THOROUGH[2], THOROUGH[3]];
/// No further round is started after this much work.
const ENOUGH_WORK: usize = 200_000_000;
/// A terminal has drifted if it is this many typical edges from where it was searched for.
const DRIFT: f64 = 0.1;
/// It has *leapt* if it is new, or has gone this far in one change.
const LEAP: f64 = 0.05;
/// A change is searched round with this many terminals.
const NEIGHBOURHOOD: usize = 24;
/// The meshes are laid again when one terminal in so many has come, gone or drifted.
const TERMINALS_PER_CHANGE: usize = 4;
/// The ground is cleaned again when the terminals' extent has changed by this factor, since its tolerance goes with that.
const MOST_RESCALING: f64 = 1.5;

#[derive(Clone)]
pub(crate) struct Memory {
    search: Search,
    terminals: Vec<Point<2>>,
    /// The terminals' extent when the ground was cleaned.
    extent: f64,
    /// Where each anchor was when it was last searched for.
    searched_at: Vec<Vec2>,
    /// A mesh for each of the first rounds, and the number of changes that they have been used for.
    meshes: Vec<Arc<Mesh>>,
    wear: usize,
}

impl Memory {
    /// Starts from an old tree. `numbers` gives the number that each of its terminals has now.
    pub fn new(
        terminals: &[Point<2>],
        ground: &Ground,
        (old, numbers): (&RoutedTree, &[Option<usize>]),
        budget: &Budget,
    ) -> Result<Self> {
        let rounds = if old.tree().terminals() == terminals { 1 } else { ROUNDS.len() };
        on_enough_ground(terminals, ground, 1.0, budget, |locale| {
            let mut search = Search::new(locale, terminals, budget)?;
            search.inherit(old, numbers)?;
            let (searched_at, terminals) = (search.anchors.places.clone(), terminals.to_vec());
            let extent = extent(&terminals);
            let mut memory =
                Self { search, terminals, extent, searched_at, meshes: Vec::new(), wear: 0 };
            memory.search_near(&memory.searched_at.clone(), rounds)?;
            Ok(memory.search.is_covered().then_some(memory))
        })
    }

    pub fn terminals(&self) -> &[Point<2>] {
        &self.terminals
    }

    pub fn tree(&self) -> Result<RoutedTree> {
        self.search.tree(&self.terminals)
    }

    pub fn solution(&self, ground: &Ground) -> Result<RoutedSolution> {
        self.search.solution(&self.terminals, ground)
    }

    /// The memory after a change on the same ground, unless what it holds cannot serve for that. A brief search
    /// runs one round even for a leap.
    pub fn after(
        &self,
        terminals: &[Point<2>],
        numbers: &[Option<usize>],
        is_brief: bool,
        budget: &Budget,
    ) -> Option<Self> {
        let (old, locale) = (&self.search, &self.search.locale);
        let is_rescaled =
            !(1.0 / MOST_RESCALING..=MOST_RESCALING).contains(&(extent(terminals) / self.extent));
        if is_rescaled
            || !locale
                .ground
                .has_same_barriers([&self.terminals, terminals].map(|it| locale.local(it)))
        {
            return None;
        }
        let mut search = Search::new(locale.clone(), terminals, budget).ok()?;
        let places = &search.anchors.places;
        let mut successors = vec![None; old.anchors.places.len()];
        for (&anchor, &number) in old.anchors.of_terminal.iter().zip(numbers).rev() {
            successors[anchor] =
                number.map(|it| search.anchors.of_terminal[it] as u32).or(successors[anchor]);
        }
        let edge = old.pool.tree().map(|it| it.length()).sum::<f64>() / successors.len() as f64;
        let (mut has_leapt, mut searched_at, mut changes) =
            (vec![true; places.len()], places.clone(), Vec::new());
        for (anchor, &successor) in successors.iter().enumerate() {
            let was = old.anchors.places[anchor];
            let stays = successor
                .map(|it| it as usize)
                .filter(|&it| (places[it] - was).norm() <= LEAP * edge);
            match stays {
                Some(new) => (has_leapt[new], searched_at[new]) = (false, self.searched_at[anchor]),
                None => changes.push(was),
            }
        }
        let rounds = if is_brief || (changes.is_empty() && !has_leapt.contains(&true)) {
            1
        } else {
            ROUNDS.len()
        };
        let is_due = |&anchor: &usize| {
            has_leapt[anchor] || (places[anchor] - searched_at[anchor]).norm() > DRIFT * edge
        };
        changes.extend((0..places.len()).filter(is_due).map(|anchor| places[anchor]));

        search.pool = old.pool.moved(places, &successors, &has_leapt);
        if numbers.contains(&None) {
            search.inherit(&self.tree().ok()?, numbers).ok()?;
        }
        let (terminals, meshes) = (terminals.to_vec(), self.meshes.clone());
        let mut next = Self { search, terminals, searched_at, meshes, ..*self };
        match changes.is_empty() {
            true => next.search.pool.choose_again(&budget.silent()),
            false => next.search_near(&changes, rounds).ok()?,
        }
        (next.search.pool.has_tree() && next.search.is_covered()).then_some(next)
    }

    /// Runs so many rounds for the terminals near these places.
    fn search_near(&mut self, changes: &[Vec2], rounds: usize) -> Result<()> {
        let (search, places) = (&mut self.search, self.searched_at.len());
        self.wear += changes.len();
        if self.wear * TERMINALS_PER_CHANGE > places {
            (self.meshes, self.wear) = (Vec::new(), 0);
        }
        let (mut work, mut roots) = (0, Vec::new());
        for (seed, round) in (0..).zip(ROUNDS).take(if places > 1 { rounds } else { 0 }) {
            if seed > 0 && (search.budget.is_spent() || work > ENOUGH_WORK) {
                break;
            }
            let mesh = match self.meshes.get(seed as usize) {
                Some(kept) => Arc::new(kept.with_terminals(
                    &search.locale.map,
                    &search.anchors.places,
                    &search.budget,
                )),
                None => Arc::new(search.lay_mesh(round, seed)),
            };
            if self.meshes.len() == seed as usize && !search.budget.is_spent() {
                self.meshes.push(mesh.clone());
            }
            let near = changes.iter().flat_map(|&at| mesh.terminals_near(at).take(NEIGHBOURHOOD));
            roots = near.collect();
            roots.sort_unstable();
            roots.dedup();
            roots.iter().for_each(|&root| {
                self.searched_at[root as usize] = search.anchors.places[root as usize]
            });
            let is_near = |set: &_| <[u32]>::iter(set).any(|it| roots.binary_search(it).is_ok());
            search.pool.refresh(|set| is_near(&set[..]), &search.budget);
            work += search.propose(&mesh, (round, seed), roots.clone())?;
        }
        if rounds > 1 {
            search.try_detours(&roots);
        }
        Ok(())
    }
}
