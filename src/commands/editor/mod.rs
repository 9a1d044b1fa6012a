//! A tree that is edited by hand, one site at a time. Each result is that of one `adapt` from the tree at the start, or better.

mod account;
mod base;
mod estimate;
mod history;
#[cfg(feature = "cli")]
mod opening;
mod pursuit;
mod radius;
mod step;

use std::sync::Arc;

pub use account::Account;
pub use base::Base;
pub use estimate::Estimate;
#[cfg(feature = "cli")]
pub use opening::open_or_solve;
pub use step::{Edit, Step, Switches};

use super::change::Change;
use super::observer::Warnings;
use super::request::Adapt;
use super::{Result, words};
use crate::solve::{Control, PROOF_TOLERANCE};
use crate::{SolveOptions, Track};
use history::History;
use pursuit::Pursuit;
use step::Plan;

pub struct Editor {
    base: Arc<Base>,
    pub history: History,
    /// The tree under a site that has not been dropped yet.
    preview: Option<Step>,
    pursuit: Pursuit,
}

/// How hard a tree is sought.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Effort {
    /// By the tracker, or where there is none by `track` with no proof.
    Quick,
    /// By `adapt` as well, of which the better is taken.
    Full,
}

impl Editor {
    pub fn new(base: Arc<Base>) -> Self {
        let history = History::new(Step::first(&base));
        Self { pursuit: Pursuit::new(Arc::clone(&base)), base, history, preview: None }
    }

    /// The tree to show.
    pub fn shown(&self) -> &Step {
        self.preview.as_ref().unwrap_or(self.history.current())
    }

    /// Whether the next preview builds on the last, which makes it worth finishing.
    pub fn has_tracker(&self) -> bool {
        self.pursuit.suits(self.history.current().switches)
    }

    /// Shows an edit without keeping it. After an error the last preview stays.
    pub fn preview(&mut self, edit: &Edit, control: &Control) -> Result<()> {
        let plan = self.history.current().plan(edit, &self.base)?;
        let step = self.attempt(plan, Effort::Quick, control)?;
        if !control.is_stopped() {
            self.preview = Some(step);
        }
        Ok(())
    }

    /// Ends a preview.
    pub fn release(&mut self) {
        self.preview = None;
    }

    /// After an error the tree is as it was before any preview.
    pub fn commit(&mut self, edit: &Edit, control: &Control) -> Result<()> {
        self.release();
        let plan = self.history.current().plan(edit, &self.base)?;
        let effort = if self.pursuit.suits(plan.switches) { Effort::Quick } else { Effort::Full };
        let mut step = self.attempt(plan, effort, control)?;
        step.is_settled |= control.is_stopped();
        self.history.push(step);
        Ok(())
    }

    /// Whether the tree has yet to be held against `adapt`'s.
    pub fn is_unsettled(&self) -> bool {
        self.preview.is_none() && !self.history.current().is_settled
    }

    /// Holds the tree against `adapt`'s, and keeps the better. If that is stopped, the tree stays unsettled.
    pub fn settle(&mut self, control: &Control) -> Result<()> {
        let settled = self.attempt(self.history.current().own_plan(), Effort::Full, control);
        if !control.is_stopped() {
            self.leave_as_it_is();
            *self.history.current_mut() = settled?;
        }
        Ok(())
    }

    /// Takes the tree for settled.
    pub fn leave_as_it_is(&mut self) {
        self.history.current_mut().is_settled = true;
    }

    /// Forgets all that a search which broke off may have left half done.
    pub fn recover(&mut self) {
        (self.pursuit, self.preview) = (Pursuit::new(Arc::clone(&self.base)), None);
        self.leave_as_it_is();
    }

    fn attempt(&mut self, plan: Plan, effort: Effort, control: &Control) -> Result<Step> {
        let options = SolveOptions { control: control.clone(), ..self.base.limits.clone() };
        let track =
            if effort == Effort::Full { Track::proving_if_quick() } else { Track::default() };
        let Switches { slack, is_built } = plan.switches;
        let request = Adapt { slack, is_built, ..Adapt::default() }.by(track.within(&options));
        request.check()?;
        let (warnings, mut network) = Warnings::during(|observer| {
            words::warn_of_lost_source(&self.base.start.sites, &plan.sites, observer);
            let lines = words::caveats(&plan.sites, observer);
            let revision = (plan.sites.clone(), plan.removed(&self.base));
            let change = Change::new(&self.base.start, &request, revision, lines, observer)?;
            let best = match self.pursuit.follow(&plan, &options.budget())? {
                Some(tracked) if effort == Effort::Quick => tracked,
                tracked => {
                    let searched = change.search(observer)?;
                    let to_beat = searched.tree.layout().cost() * (1.0 - PROOF_TOLERANCE);
                    tracked.filter(|it| it.tree.layout().cost() < to_beat).unwrap_or(searched)
                }
            };
            change.finish(best, observer)
        })?;
        network.warnings.splice(..0, warnings);
        Ok(plan.into_step(network, effort == Effort::Full))
    }
}
