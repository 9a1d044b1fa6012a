//! The tracker that follows the edits, on the grounds that have one.

use std::sync::Arc;

use super::step::{Key, Plan};
use super::{Base, Switches};
use crate::Optimality;
use crate::commands::Result;
use crate::commands::domain::{self, Outcome, Tracking};
use crate::solve::control::Budget;

pub struct Pursuit {
    base: Arc<Base>,
    tracker: Option<Box<dyn Tracking>>,
    /// The keys of the sites that the tracker has.
    keys: Arc<[Key]>,
    /// It turns false when the ground is found to have no tracker.
    is_possible: bool,
}

impl Pursuit {
    pub fn new(base: Arc<Base>) -> Self {
        // Ways out of solid ground have to be found anew for each change.
        let is_possible = base.start.ground.as_ref().is_none_or(|ground| ground.exits.is_empty());
        Self { base, tracker: None, keys: Arc::default(), is_possible }
    }

    pub fn suits(&self, switches: Switches) -> bool {
        self.is_possible && !switches.is_built
    }

    /// The tracker's tree for a plan, if there is a tracker.
    pub fn follow(&mut self, plan: &Plan, budget: &Budget) -> Result<Option<Outcome>> {
        if !self.suits(plan.switches) {
            return Ok(None);
        }
        self.tracker.take_if(|_| !extends(&self.keys, &plan.keys));
        if self.tracker.is_none() {
            let Base { network, start, .. } = &*self.base;
            self.tracker = domain::of(&start.sites, start.ground.clone())
                .tracker(&*network.saved()?, budget)?;
            self.tracker.iter_mut().for_each(|it| it.hurry());
            self.keys = (0..start.sites.count()).collect();
        }
        let (Some(tracker), keys) = (&mut self.tracker, &mut self.keys) else {
            self.is_possible = budget.is_spent();
            return Ok(None);
        };
        let is_gone = |&site: &usize| plan.keys.binary_search(&keys[site]).is_err();
        tracker.revise(&Vec::from_iter((0..keys.len()).filter(is_gone)), &plan.sites, budget)?;
        *keys = Arc::clone(&plan.keys);
        let mut outcome = tracker.outcome()?;
        // A tracker that was cut short would never make up for what it missed.
        if budget.is_spent() {
            (self.tracker, outcome.optimality) = (None, Optimality::Estimate);
        }
        Ok(Some(outcome))
    }
}

/// Whether the `new` sites are survivors of the `old`, followed by others. An undone removal is not.
fn extends(old: &[Key], new: &[Key]) -> bool {
    new.iter().map(|key| old.binary_search(key).is_err()).is_sorted()
}
