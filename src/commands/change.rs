//! One change to a tree, in the stages of `adapt`: the new ground, the search, and the result.

use std::sync::{Arc, OnceLock};

use super::domain::{self, Edit, Embedding, Outcome};
use super::ground::{Applied, check_is_planar};
use super::observer::watched;
use super::origin::{Origin, Way};
use super::request::{Adapt, Method};
use super::works::{self, Side};
use super::{Network, Observer, Result, Saved, adapted, phase, slack, summary};
use crate::SolveOptions;
use crate::ground::Ground;
use crate::io::Sites;
use crate::solve::control::Budget;
use crate::works::Works;

/// The tree that a change starts from. Many changes can share it.
pub(super) struct Start {
    pub tree: Arc<dyn Embedding>,
    pub sites: Arc<Sites>,
    /// The ground that the tree remembers.
    pub ground: Option<Ground>,
}

pub(super) struct Change<'a> {
    start: &'a Start,
    request: &'a Adapt,
    /// The request's method, with its time limit counted from when the ground was read.
    method: Method,
    sites: Sites,
    removed: Vec<usize>,
    ground: Ground,
    /// The first lines of the summary.
    lines: Vec<String>,
}

impl Start {
    pub fn open(saved: &Saved, request: &Adapt) -> Result<Self> {
        let ground = saved.ground(&request.ground)?;
        let domain = domain::of(saved.sites(), ground.clone());
        let tree = domain.open(saved)?.into();
        request.method.check(&*domain, saved.sites())?;
        Ok(Self { tree, sites: saved.sites().clone().into(), ground })
    }

    pub fn side(&self) -> Side<'_> {
        Side { tree: self.tree.layout(), sites: &self.sites }
    }
}

impl<'a> Change<'a> {
    /// Takes the sites afterwards, with the old numbers of those that are gone, and lays the ground for them.
    pub fn new(
        start: &'a Start,
        request: &'a Adapt,
        (mut sites, removed): (Sites, Vec<usize>),
        mut lines: Vec<String>,
        observer: &dyn Observer,
    ) -> Result<Self> {
        // How finely a polygon is projected depends on the sites. With the old ones, the tree's own file gives the same corners.
        let read_for = if request.changes_sites() { &sites } else { &start.sites };
        let Applied { mut ground, started, accounts } =
            request.ground.applied(read_for, start.ground.clone(), observer)?;
        lines.extend(accounts);
        if request.is_built {
            check_is_planar(&sites, "--built")?;
            phase::hold_unmoved(start.side(), &removed, &mut sites)?;
            ground.existing.extend(phase::assets(start.tree.layout(), &start.sites));
            ground.stored_magnitude = sites.stored_magnitude();
        }
        if request.is_tracked() {
            let renumbered =
                |(terminal, exit)| Some((terminal - removed.binary_search(&terminal).err()?, exit));
            ground.exits = ground.exits.into_iter().filter_map(renumbered).collect();
            ground = request.ground.with_exits(ground, &sites)?;
        } else if !ground.openings.is_empty() {
            ground = request.ground.with_own_exits(ground, &start.sites)?;
        }
        request.supply.check(&sites, &ground)?;
        let method = match &request.method {
            Method::Track(it) => {
                it.clone().within(&SolveOptions { started, ..it.options().clone() }).into()
            }
            other => other.clone(),
        };
        Ok(Self { start, request, method, sites, removed, ground, lines })
    }

    /// The new tree, before any slack is spent.
    pub fn search(&self, observer: &dyn Observer) -> Result<Outcome> {
        self.watched(observer, || match &self.method {
            Method::Track(track) if self.request.is_built => {
                domain::of(&self.sites, Some(self.ground.clone()))
                    .solve(&self.sites, track.options())
            }
            method => self.start.tree.adapt(method, &self.edit()),
        })
    }

    /// Spends the slack on the best tree, and tells the result against the start.
    pub fn finish(self, best: Outcome, observer: &dyn Observer) -> Result<Network> {
        let (outcome, on_slack) = self.with_slack(best, observer)?;
        let Self { start, request, sites, removed, mut lines, .. } = self;
        let (before, after) = (start.side(), Side { tree: outcome.tree.layout(), sites: &sites });
        let (told, unit) = (OnceLock::new(), sites.metres_per_unit());
        if request.is_built {
            let found = Works::of_phase(before.tree, &removed, after.tree, unit)?;
            lines.extend([
                summary::describe(after.tree, &sites),
                works::describe_phase(told.get_or_init(|| found), before, after),
            ]);
        } else {
            lines.push(adapted::comparison(before.tree, &removed, after.tree, &sites));
            if request.is_tracked() {
                let found = Works::between(before.tree, &removed, after.tree, unit)?;
                lines.push(works::describe(told.get_or_init(|| found), before, after));
            }
        }
        lines.extend(on_slack.clone());
        lines.extend(adapted::residuals(&outcome));
        lines.extend(adapted::estimated_error(&outcome, &sites));
        if matches!(request.method, Method::Continuation(_)) {
            lines.push(adapted::range(before.tree, &outcome));
        }
        let mut warnings = Vec::from_iter(adapted::out_of_range(&outcome, &sites));
        warnings.extend(outcome.tree.doubts(&sites));
        let way = match request.method {
            Method::Track(_) if request.is_built => Way::Phase,
            Method::Track(_) => Way::Track(OnceLock::new()),
            Method::FirstOrder(_) => Way::FirstOrder,
            _ => Way::KeepingTopology,
        };
        let mut network = Network::new(lines, sites, outcome);
        network.warnings.splice(..0, warnings);
        let (tree, sites) = (Arc::clone(&start.tree), Arc::clone(&start.sites));
        let full_summary = OnceLock::new();
        network.origin =
            Some(Origin { tree, sites, removed, way, works: told, on_slack, full_summary });
        Ok(network)
    }

    fn edit(&self) -> Edit<'_> {
        Edit { sites: &self.sites, removed: &self.removed, ground: &self.ground }
    }

    /// The tree, and what the summary says of its slack.
    fn with_slack(
        &self,
        best: Outcome,
        observer: &dyn Observer,
    ) -> Result<(Outcome, Option<String>)> {
        let (Method::Track(track), Some(share)) = (&self.method, self.request.slack) else {
            return Ok((best, None));
        };
        // The search may have used all the time, and the choice is quick beside it.
        let budget = Budget::new(None, &track.options().control);
        let spend = || slack::spend(share, &*self.start.tree, best, &self.edit(), &budget);
        self.watched(observer, spend).map(|(outcome, line)| (outcome, Some(line)))
    }

    /// Lets the observer watch work that may be long.
    fn watched<T>(&self, observer: &dyn Observer, work: impl FnOnce() -> T) -> T {
        let has_costs = !self.ground.is_empty() || self.start.tree.layout().costs.is_some();
        match &self.method {
            Method::Track(track) if has_costs || track.full_proof().is_some() => {
                watched(observer, &track.options().control, work)
            }
            _ => work(),
        }
    }
}
