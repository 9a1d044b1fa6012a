//! The cheapest component found for each set of terminals, and the best tree that they make.

mod choice;
mod shortlist;
mod stale;

use std::collections::BTreeMap;
use std::sync::Arc;

use super::detour::with_detours;
use super::locale::Locale;
use super::piecewise::{polished, rebalanced};
use super::polish::Costed;
use super::sketch::Sketch;
use super::tapping::Tapping;
use crate::network::geometry::Vec2;
use crate::solve::concatenation::Vertices;
use crate::solve::control::Budget;
use crate::solve::plane;
use crate::{Point, parallel};
use shortlist::Shortlist;

#[derive(Clone)]
struct Entry {
    sketch: Arc<Sketch>,
    cost: f64,
    /// If it is [stale], the gradient of its cost at each of its terminals, in their order.
    gradients: Option<Arc<[Vec2]>>,
}

#[derive(Clone)]
pub(super) struct Pool {
    locale: Arc<Locale>,
    places: Vec<Vec2>,
    /// The anchor of the existing network.
    network: Option<u32>,
    /// Each terminal's place along a line across them all.
    sweep: Vec<f64>,
    components: BTreeMap<Vertices, Entry>,
    /// The components of the best tree.
    chosen: Vec<Vertices>,
    /// It is kept only through a series of small moves.
    shortlist: Option<Shortlist>,
}

impl Pool {
    pub fn new(locale: Arc<Locale>, places: &[Vec2]) -> Self {
        let sweep = plane::sweep(&places.iter().map(|&it| it.into()).collect::<Vec<Point<2>>>());
        Self {
            network: locale.map.existing.as_ref().map(|_| places.len() as u32 - 1),
            locale,
            places: places.to_vec(),
            sweep,
            components: BTreeMap::new(),
            chosen: Vec::new(),
            shortlist: None,
        }
    }

    /// Polishes the sketch of each item and adds it, for as long as the time lasts. Returns the work.
    pub fn add<T: Sync>(
        &mut self,
        new: &[T],
        sketch: impl Fn(&T) -> Sketch + Sync,
        budget: &Budget,
    ) -> usize {
        let polish = |item: &T| {
            let found = (!budget.is_spent()).then(|| self.polished(sketch(item), budget));
            found.filter(|_| !budget.is_spent())
        };
        let (found, work): (Vec<Costed>, Vec<usize>) =
            parallel::map(new, polish).into_iter().flatten().unzip();
        self.insert(found);
        work.iter().sum()
    }

    /// Adds sketches that a tree cannot do without. When the time is up, they are added as they are.
    pub fn add_all<T: Sync>(
        &mut self,
        new: &[T],
        sketch: impl Fn(&T) -> Sketch + Sync,
        budget: &Budget,
    ) {
        self.insert(parallel::map(new, |item| self.polished_if_time(sketch(item), budget)));
    }

    /// Adds the components of a whole tree, and takes that tree if it is cheaper. Returns the work.
    pub fn offer(&mut self, mut tree: Vec<Sketch>, budget: &Budget) -> usize {
        let sets: Vec<Vertices> = tree.iter().map(Sketch::terminals).collect();
        tree.retain(|sketch| {
            let known =
                self.components.get(&sketch.terminals()).filter(|it| it.gradients.is_none());
            known.is_none_or(|known| {
                (self.as_it_is(sketch.clone()).cost / known.cost - 1.0).abs() > 1e-12
            })
        });
        let work = self.add(&tree, Sketch::clone, budget);
        let exact = |set: &Vertices| {
            Some(self.components.get(set).filter(|it| it.gradients.is_none())?.cost)
        };
        let joined: usize = sets.iter().map(|set| set.len() - 1).sum();
        if joined + 1 == self.places.len()
            && sets.iter().map(exact).sum::<Option<f64>>().is_some_and(|cost| cost < self.cost())
        {
            self.chosen = sets;
        }
        work
    }

    /// Tries detours on the chosen components that are wanted. They share the work by their size.
    pub fn try_detours(
        &mut self,
        is_wanted: impl Fn(&Vertices) -> bool,
        work: usize,
        budget: &Budget,
    ) {
        let wanted: Vec<&Sketch> = self
            .chosen
            .iter()
            .filter(|it| is_wanted(it))
            .map(|it| &*self.components[it].sketch)
            .collect();
        let share = work / wanted.iter().map(|it| it.nodes.len()).sum::<usize>().max(1);
        let improve = |sketch: &&Sketch| {
            let mut work = budget.allow(share * sketch.nodes.len());
            Some(self.slid(with_detours(sketch, &self.locale.map, &mut work)?, budget).0)
        };
        self.insert(parallel::map(&wanted, improve).into_iter().flatten().collect());
    }

    /// Balances the chosen components again at these places, even if that gains nothing.
    pub fn rebalance(&mut self, places: &[Vec2]) {
        let map = &self.locale.map;
        let is_unbalanced =
            |at: Vec2| places.iter().any(|place| (place - at).norm() <= 4.0 * map.tolerance);
        for terminals in &self.chosen {
            let old = Sketch::clone(&self.components[terminals].sketch);
            if let Some(balanced) = rebalanced(old, is_unbalanced, map) {
                let (Costed { sketch, cost }, _) = self.slid(balanced, &Budget::default());
                self.components.insert(
                    terminals.clone(),
                    Entry { sketch: sketch.into(), cost, gradients: None },
                );
            }
        }
    }

    pub fn insert(&mut self, found: Vec<Costed>) {
        self.shortlist.take_if(|_| !found.is_empty());
        self.keep_cheaper(found);
    }

    /// Adds components that need no polishing.
    pub fn insert_exact(&mut self, mut found: Vec<Costed>) {
        if let Some(tapping) = self.tapping() {
            found = found.into_iter().map(|it| tapping.priced(it)).collect();
        }
        self.insert(found);
    }

    fn keep_cheaper(&mut self, found: Vec<Costed>) {
        for Costed { sketch, cost } in
            found.into_iter().filter(|component| component.cost.is_finite())
        {
            let terminals = sketch.terminals();
            let known = self.components.get(&terminals);
            if known.is_none_or(|known| cost < known.cost * (1.0 - 1e-13)) {
                self.components
                    .insert(terminals, Entry { sketch: sketch.into(), cost, gradients: None });
            }
        }
    }

    pub fn contains(&self, terminals: &[u32]) -> bool {
        self.components.contains_key(terminals)
    }

    /// Whether the chosen components join all terminals, and none is stale.
    pub fn has_tree(&self) -> bool {
        let joined: usize = self.chosen.iter().map(|terminals| terminals.len() - 1).sum();
        joined + 1 == self.places.len()
            && self.chosen.iter().all(|it| self.components[it].gradients.is_none())
    }

    pub fn tree(&self) -> impl Iterator<Item = &Sketch> {
        self.chosen.iter().map(|terminals| &*self.components[terminals].sketch)
    }

    pub fn cost(&self) -> f64 {
        self.chosen.iter().map(|terminals| self.components[terminals].cost).sum()
    }

    fn polished_if_time(&self, sketch: Sketch, budget: &Budget) -> Costed {
        match budget.is_spent() {
            true => self.as_it_is(sketch),
            false => self.polished(sketch, budget).0,
        }
    }

    /// The polished sketch with its tap at its best, and the work.
    fn polished(&self, sketch: Sketch, budget: &Budget) -> (Costed, usize) {
        let (start, work) = polished(sketch, &self.locale.map, budget);
        let (best, more) = self.slid(start, budget);
        (best, work + more)
    }

    fn slid(&self, start: Costed, budget: &Budget) -> (Costed, usize) {
        let (Some(tapping), mut work) = (self.tapping(), 0) else { return (start, 0) };
        let best = tapping.slid(start, |sketch| {
            let (costed, spent) = polished(sketch, &self.locale.map, budget);
            work += spent;
            costed
        });
        (best, work)
    }

    fn as_it_is(&self, sketch: Sketch) -> Costed {
        let costed = Costed { cost: sketch.cost(&self.locale.map), sketch };
        if let Some(tapping) = self.tapping() { tapping.priced(costed) } else { costed }
    }

    fn tapping(&self) -> Option<Tapping<'_>> {
        Tapping::of(&self.locale.map, self.network)
    }
}
