//! `check`: is this a Steiner tree, and how far from the shortest?

use super::domain::{self, Outcome};
use super::observer::watched;
use super::request::Check;
use super::summary::{self, Terms};
use super::{Observer, Result, Saved, words};
use crate::io::{self, Sites, TreeFile};
use crate::layout::Layout;
use crate::solve::PROOF_TOLERANCE;
use crate::{Error, Optimality};

/// What a check found.
#[derive(Debug, Clone, Default)]
#[non_exhaustive]
pub struct Checked {
    /// Each angle, link or force that is wrong. The tree passes if there is none.
    pub faults: Vec<String>,
    /// The least length or cost that a search found, unless the tree cannot be built as it is.
    pub best: Option<f64>,
    /// Whether the tree is proven to be the shortest or the cheapest.
    pub is_proven: bool,
    /// What the command line prints.
    pub summary: String,
    /// Guesses about the input.
    pub warnings: Vec<String>,
}

/// This takes the summary piece by piece, since its end waits for a search.
pub type Say<'a> = &'a mut dyn FnMut(&str) -> std::result::Result<(), io::Error>;

pub fn run(saved: &Saved, request: &Check, say: Say, observer: &dyn Observer) -> Result<Checked> {
    let (sites, Check { angle_tolerance, ground: options, search, lists_all_faults }) =
        (saved.sites(), request);
    options.check(None)?;
    Error::require(*angle_tolerance >= 0.0, "the angle tolerance", "0 or more")?;
    let remembered = saved.ground(options).inspect_err(|_| {
        // A tree that has lost its ground cannot be judged, but it still has a length.
        if let Ok(tree) = saved.get(TreeFile::with_routes) {
            let _ = say(&summary::describe(Layout::polylines(&tree, None), sites));
        }
    })?;
    let applied = remembered.map(|it| options.applied(sites, Some(it), observer)).transpose()?;
    let (ground, accounts) = applied.map(|it| (it.ground, it.accounts)).unzip();
    let domain = domain::of(sites, ground.map(|it| options.with_own_exits(it, sites)).transpose()?);
    let opened = domain.open(saved)?;
    let tree = opened.layout();
    let mut summary = String::new();
    let mut say = |text: &str| {
        summary.extend([if summary.is_empty() { "" } else { "\n" }, text]);
        say(text)
    };
    let mut lines = accounts.into_iter().flatten().chain(words::caveats(sites, observer));
    lines.try_for_each(|line| say(&line))?;
    say(&summary::describe(tree, sites))?;
    opened.doubts(sites).iter().for_each(|doubt| observer.warn(doubt));
    let faults = opened.faults(*angle_tolerance, sites)?;
    say(&faults.summary(*lists_all_faults))?;
    if faults.are_fatal {
        return Ok(Checked { faults: faults.each, summary, ..Checked::default() });
    }
    let mut best = watched(observer, &search.control, || domain.solve(sites, search))?;
    let found = best.tree.layout().cost();
    if tree.costs.is_some() {
        // Among obstacles only a proof counts. The other bound is that of the empty plane.
        best.lower_bound = (best.optimality == Optimality::Proven).then_some(found);
    }
    let is_proven = best.lower_bound.is_some_and(|bound| reaches(tree, bound));
    say(&match is_proven {
        true if faults.each.is_empty() || tree.costs.is_some() => summary::claim(Optimality::Proven, tree, sites),
        true => "yet it is as short as the shortest tree, as after rounding or reprojection; --angle-tolerance allows for that".to_owned(),
        false => distance_from(&best, tree, sites),
    })?;
    Ok(Checked { faults: faults.each, best: Some(found), is_proven, summary, warnings: Vec::new() })
}

fn reaches(tree: Layout, cost: f64) -> bool {
    tree.cost() * (1.0 - PROOF_TOLERANCE) <= cost
}

fn distance_from(search: &Outcome, tree: Layout, sites: &Sites) -> String {
    let Terms { measure, better, best, .. } = summary::terms(tree);
    let above = |less: f64| {
        format!("{}% above the {best}", words::significant(100.0 * (tree.cost() / less - 1.0), 3))
    };
    let found = search.tree.layout().cost();
    let written = format!("{measure} {}", words::length(found, sites));
    let at_most = search.lower_bound.map_or(String::new(), |it| format!("; at most {}", above(it)));
    match search.optimality {
        Optimality::Proven => format!("{} tree, of {written}", above(found)),
        _ if reaches(tree, found) => {
            let searched = search.proven_up_to.map(summary::searched_in_full);
            let searched = searched.map_or(String::new(), |line| format!("\n{line}"));
            format!("no {better} tree was found, and there is no proof{at_most}{searched}")
        }
        _ => format!("at least {}: a tree of {written} exists{at_most}", above(found)),
    }
}
