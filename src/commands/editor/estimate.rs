//! The paper's first-order estimate for the sites as they stand, held against the tree that is shown.

use super::{Base, Step, Switches};
use crate::FirstOrder;
use crate::commands::change::Change;
use crate::commands::domain::Outcome;
use crate::commands::observer::Warnings;
use crate::commands::request::Adapt;
use crate::commands::{Network, Result, adapted, refuse, summary, words};
use crate::network::geometry::distance;
use crate::report::Amount;
use crate::report::screen::Trace;

/// An error under this share of the tree's length is rounding.
const ROUNDING: f64 = 1e-12;
const MOST_ENDS: usize = 2;

pub struct Estimate {
    pub traces: Vec<Trace>,
    /// Its errors, or why there is no estimate.
    pub lines: Vec<String>,
}

impl Estimate {
    /// The estimate starts from the first tree, and takes the whole move in so many equal steps.
    pub fn of(step: &Step, base: &Base, steps: usize) -> Self {
        if step.is_first(base) {
            let lines = vec!["nothing has moved yet, so there is no error".to_owned()];
            return Self { traces: base.screen.estimate(base.start.tree.layout()), lines };
        }
        match first_order(step, base, steps) {
            Ok(outcome) => Self {
                traces: base.screen.estimate(outcome.tree.layout()),
                lines: errors(&outcome, &step.network),
            },
            Err(failure) => Self { traces: Vec::new(), lines: vec![failure.to_string()] },
        }
    }
}

fn first_order(step: &Step, base: &Base, steps: usize) -> Result<Outcome> {
    refuse(
        !step.keys.iter().copied().eq(0..base.start.sites.count()),
        "there is no estimate, since the formula keeps every link, and so cannot gain or lose a site",
    )?;
    refuse(
        step.switches != Switches::default(),
        "there is no estimate while slack or \"built\" is on, since the tree shown is then not the best one",
    )?;
    let request = Adapt::default().by(FirstOrder::steps(steps));
    let revision = (step.network.sites().clone(), Vec::new());
    let (_, outcome) = Warnings::during(|observer| {
        Change::new(&base.start, &request, revision, Vec::new(), observer)?.search(observer)
    })?;
    Ok(outcome)
}

fn errors(estimate: &Outcome, exact: &Network) -> Vec<String> {
    let (ours, theirs, sites) =
        (estimate.tree.layout(), exact.outcome.tree.layout(), exact.sites());
    let (terms, least) = (summary::terms(theirs), ROUNDING * theirs.length());
    let amount = |value: f64| Amount::new(value, sites.unit()).with_digits(3);
    let excess = match ours.cost() - theirs.cost() {
        excess if !excess.is_finite() => "it enters solid ground".to_owned(),
        excess if excess.abs() <= least => format!("error in {}: none", terms.measure),
        excess => format!(
            "error in {}: {} ({})",
            terms.measure,
            amount(excess),
            words::percent(excess / theirs.cost())
        ),
    };
    let kept = exact.changes().filter(|it| it.keeps_topology());
    let offset = |node: usize| {
        let heir = (*kept?.successors.get(node)?)?;
        Some(distance(ours.node(node), theirs.node(heir)))
    };
    let junctions = match ours.steiner().filter_map(offset).reduce(f64::max) {
        Some(error) if error <= least => Some("error in the junctions: none".to_owned()),
        Some(error) => Some(format!("error in the junctions: up to {}", amount(error))),
        None => kept.is_none().then(|| {
            format!("the {} tree now has other links, which the formula cannot find", terms.best)
        }),
    };
    let ends = adapted::ends_of_range(estimate, |node| words::end(node, ours, sites));
    let ends = ends.take(MOST_ENDS).map(|end| format!("out of its range: {end}"));
    junctions.into_iter().chain([excess]).chain(ends).collect()
}
