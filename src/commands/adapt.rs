//! `adapt`: a tree and a change in, the updated tree out.

use std::sync::OnceLock;

use super::domain::{self, Domain, Edit, Embedding, Outcome};
use super::ground::{Applied, check_is_planar};
use super::observer::watched;
use super::origin::{Origin, Way};
use super::request::{Adapt, Method};
use super::summary::{self, Terms};
use super::works::{self, Side};
use super::{Network, Observer, Result, Saved, phase, refuse, slack, words};
use crate::adapt::Reoptimise;
use crate::adapt::among::{End, Ending};
use crate::ground::{Ground, SOLID};
use crate::io::{Revision, Sites};
use crate::layout::{Layout, Links};
use crate::solve::control::Budget;
use crate::works::Works;
use crate::{Error, SolveOptions};

pub fn run(saved: &Saved, request: &Adapt, observer: &dyn Observer) -> Result<Network> {
    request.check()?;
    let remembered = saved.ground(&request.ground)?;
    let domain = domain::of(saved.sites(), remembered.clone());
    let old = domain.open(saved)?;
    request.method.check(&*domain, saved.sites())?;
    let (mut sites, removed, mut lines) = request.revised(saved.sites(), observer)?;
    let before = Side { tree: old.layout(), sites: saved.sites() };
    // How finely a polygon is projected depends on the sites. With the old ones, the tree's own file gives the same corners.
    let read_for = if request.changes_sites() { &sites } else { saved.sites() };
    let Applied { mut ground, started, accounts } =
        request.ground.applied(read_for, remembered, observer)?;
    lines.extend(accounts);
    if request.is_built {
        check_is_planar(&sites, "--built")?;
        phase::hold_unmoved(before, &removed, &mut sites)?;
        ground.existing.extend(phase::assets(old.layout(), saved.sites()));
        ground.stored_magnitude = sites.stored_magnitude();
    }
    if request.is_tracked() {
        let renumbered =
            |(terminal, exit)| Some((terminal - removed.binary_search(&terminal).err()?, exit));
        ground.exits = ground.exits.into_iter().filter_map(renumbered).collect();
        ground = request.ground.with_exits(ground, &sites)?;
    } else if !ground.openings.is_empty() {
        ground = request.ground.with_own_exits(ground, saved.sites())?;
    }
    request.supply.check(&sites, &ground)?;
    let method = match &request.method {
        Method::Track(it) => {
            it.clone().within(&SolveOptions { started, ..it.options().clone() }).into()
        }
        other => other.clone(),
    };
    let edit = Edit { sites: &sites, removed: &removed, ground: &ground };
    let (outcome, on_slack) = request.outcome(&*old, &method, &edit, observer)?;

    let (after, unit) =
        (Side { tree: outcome.tree.layout(), sites: &sites }, sites.metres_per_unit());
    let told = OnceLock::new();
    if request.is_built {
        let found = Works::of_phase(before.tree, &removed, after.tree, unit)?;
        lines.extend([
            summary::describe(after.tree, &sites),
            works::describe_phase(told.get_or_init(|| found), before, after),
        ]);
    } else {
        lines.push(comparison(before.tree, &removed, after.tree, &sites));
        if request.is_tracked() {
            let found = Works::between(before.tree, &removed, after.tree, unit)?;
            lines.push(works::describe(told.get_or_init(|| found), before, after));
        }
    }
    lines.extend(on_slack);
    lines.extend(residuals(&outcome));
    lines.extend(estimated_error(&outcome, &sites));
    if matches!(request.method, Method::Continuation(_)) {
        lines.push(range(before.tree, &outcome));
    }
    let mut warnings = Vec::from_iter(out_of_range(&outcome, &sites));
    warnings.extend(outcome.tree.doubts(&sites));
    let way = match request.method {
        Method::Track(_) if request.is_built => Way::Phase,
        Method::Track(_) => Way::Track(OnceLock::new()),
        Method::FirstOrder(_) => Way::FirstOrder,
        _ => Way::KeepingTopology,
    };
    let mut network = Network::new(lines, sites, outcome);
    network.warnings.splice(..0, warnings);
    let (sites, full_summary) = (saved.sites().clone(), OnceLock::new());
    network.origin = Some(Origin { tree: old, sites, removed, way, works: told, full_summary });
    Ok(network)
}

impl Adapt {
    /// The new tree, and what the summary says of its slack.
    fn outcome(
        &self,
        old: &dyn Embedding,
        method: &Method,
        edit: &Edit,
        observer: &dyn Observer,
    ) -> Result<(Outcome, Option<String>)> {
        let Method::Track(track) = method else { return Ok((old.adapt(method, edit)?, None)) };
        let search = || {
            if self.is_built {
                let domain = domain::of(edit.sites, Some(edit.ground.clone()));
                return Ok((domain.solve(edit.sites, track.options())?, None));
            }
            let best = old.adapt(method, edit)?;
            let Some(share) = self.slack else { return Ok((best, None)) };
            // The search may have used all the time, and the choice is quick beside it.
            let budget = Budget::new(None, &track.options().control);
            slack::spend(share, old, best, edit, &budget)
                .map(|(outcome, line)| (outcome, Some(line)))
        };
        let is_long =
            track.full_proof().is_some() || !edit.ground.is_empty() || old.layout().costs.is_some();
        if is_long { watched(observer, &track.options().control, search) } else { search() }
    }

    fn changes_sites(&self) -> bool {
        let Revision { is_whole_list, add, remove, .. } = &self.revision;
        *is_whole_list || !add.is_empty() || !remove.is_empty()
    }

    fn is_tracked(&self) -> bool {
        matches!(self.method, Method::Track(_))
    }

    pub(super) fn check(&self) -> Result<()> {
        self.ground.check(None)?;
        let lacks_list = self.revision.is_whole_list && self.revision.moved.is_none();
        refuse(lacks_list, "the following required arguments were not provided: <MOVED>")?;
        let is_share = self.slack.is_none_or(|share| (0.0..1e15).contains(&share));
        Error::require(is_share, "the slack", "a share of 0 or more")?;
        refuse(
            self.is_built && self.slack.is_some(),
            "--slack is for a design that is not built yet, and --built changes no link",
        )?;
        refuse(
            (self.is_built || self.slack.is_some()) && !self.is_tracked(),
            "--built and --slack go with --method track; the other methods keep the tree's links, and slide any taps",
        )?;
        refuse(
            self.changes_sites() && !self.is_tracked(),
            "this method keeps the topology, which cannot gain or lose a site; --add, --remove and --whole-list go with --method track",
        )
    }

    /// The sites afterwards, the numbers of those that are gone, and the first lines of the summary.
    pub(super) fn revised(
        &self,
        before: &Sites,
        observer: &dyn Observer,
    ) -> Result<(Sites, Vec<usize>, Vec<String>)> {
        let (mut sites, removed) = self.revision.read(before, &self.reading)?;
        self.supply.apply(&mut sites)?;
        if let (Some(source), None) = (before.supply.source, sites.supply.source) {
            observer.warn(&format!(
                "the source, {}, was removed; --source names another",
                before.label(source)
            ));
        }
        let source = (!sites.source().is_empty()).then(|| format!("read {}", sites.source()));
        let lines = source.into_iter().chain(words::caveats(&sites, observer)).collect();
        Ok((sites, removed, lines))
    }
}

impl Method {
    pub(super) fn check(&self, domain: &dyn Domain, sites: &Sites) -> Result<()> {
        let is_open_plane = domain.is_euclidean() && sites.dimension() == 2;
        refuse(
            matches!(self, Self::Reoptimise(Reoptimise::Melzak)) && !is_open_plane,
            "Melzak's construction works only in the plane with no obstacles; --method newton finds the same optimum on any ground",
        )
    }
}

/// The new tree, how many of the surviving terminals have moved, and what the old tree measured.
fn comparison(before: Layout, removed: &[usize], after: Layout, sites: &Sites) -> String {
    let survivors = before.terminals().filter(|terminal| removed.binary_search(terminal).is_err());
    let moved = survivors.enumerate().filter(|&(new, old)| before.node(old) != after.node(new));
    let moved = words::count(moved.count(), "terminal");
    let [old, new] = [before, after].map(|tree| words::length(tree.cost(), sites));
    match (after.costs, before.cost()) {
        (None, _) => {
            format!("{}; {moved} moved\nlength {old} before, {new} after", summary::size(after))
        }
        (Some(_), SOLID) => format!("{}\n{moved} moved", summary::describe(after, sites)),
        (Some(_), _) => {
            format!("{}\n{moved} moved; it cost {old} before", summary::describe(after, sites))
        }
    }
}

fn residuals(outcome: &Outcome) -> Option<String> {
    let describe = |&(name, value): &(&str, f64)| match value {
        ..1e-10 => format!("{name} under 1e-10"),
        _ => format!("{name} {value:.1e}"),
    };
    let all: Vec<String> = outcome.residuals.iter().map(describe).collect();
    (!all.is_empty()).then(|| all.join(", "))
}

/// The largest of the method's own estimates, and where it is.
fn estimated_error(outcome: &Outcome, sites: &Sites) -> Option<String> {
    let by_node = (sites.count()..).zip(outcome.error_estimates.as_ref()?);
    let (node, &error) = by_node.max_by(|a, b| a.1.total_cmp(b.1))?;
    let typical_edge = outcome.tree.layout().length() / sites.count() as f64;
    let size = match error <= 1e-12 * typical_edge {
        true => "none, to second order".to_owned(),
        false => {
            let (error, unit) = (words::significant(error, 2), words::unit(sites));
            format!("{error}{unit} at {}, the largest", sites.label(node))
        }
    };
    let caveat = if outcome.breaches.is_empty() { "" } else { "; it can be more out of range" };
    Some(format!("estimated error: {size}{caveat}"))
}

/// Says how far the continuation got before the topology or the structure ended.
fn range(before: Layout, outcome: &Outcome) -> String {
    let (after, Terms { kept, change, .. }) = (outcome.tree.layout(), summary::terms(before));
    let Some(fraction) = outcome.topology_ends else {
        return format!("the {kept} holds for the whole {change}");
    };
    let weights =
        before.costs.zip(after.costs).and_then(|(old, new)| changing_weight(old.1, new.1));
    let weight = weights.map_or(String::new(), |(from, to)| {
        format!(", at weight {}", words::significant(from + fraction * (to - from), 7))
    });
    format!("the {kept} ends at {fraction:.6} of the {change}{weight}")
}

/// The weight before and after, if all that change do so alike. New obstacles start at 1.
fn changing_weight(before: &Ground, after: &Ground) -> Option<(f64, f64)> {
    let added = if before.obstacles.is_empty() { after.obstacles.len() } else { 0 };
    let pairs = std::iter::repeat_n(1.0, added).chain(before.weights()).zip(after.weights());
    let mut changing = pairs.filter(|(from, to)| from != to);
    changing.next().filter(|&first| changing.all(|other| other == first))
}

fn out_of_range(outcome: &Outcome, sites: &Sites) -> Option<String> {
    const REST: &str = "`out_of_range` in -o FILE.json has them all";
    let (tree, label) = (outcome.tree.layout(), |node: usize| sites.label(node));
    let Terms { kept, change, .. } = summary::terms(tree);
    let heading =
        format!("the {change} leaves the range of this {kept} (--method track changes it):");
    let list = match (tree.links, tree.costs) {
        (Links::Polylines(routed), Some((_, ground))) => {
            let place = |end: &End| match end.kind {
                Ending::Singular => end.describe(routed, ground, label),
                _ => format!(
                    "at {:.6} of the change, {}",
                    end.fraction,
                    end.describe(routed, ground, label)
                ),
            };
            words::list(&heading, outcome.ends.iter().map(place), REST)
        }
        _ => words::list(
            &heading,
            outcome.breaches.iter().map(|breach| breach.describe(label)),
            REST,
        ),
    };
    (outcome.breaches.len() + outcome.ends.len() > 0).then_some(list)
}
