//! What a summary says of an adapted tree: how it compares, how accurate it is, and where its range ends.

use super::domain::Outcome;
use super::summary::{self, Terms};
use super::words;
use crate::adapt::among::{End, Ending};
use crate::ground::{Ground, SOLID};
use crate::io::Sites;
use crate::layout::{Layout, Links};

/// The new tree, how many of the surviving terminals have moved, and what the old tree measured.
pub fn comparison(before: Layout, removed: &[usize], after: Layout, sites: &Sites) -> String {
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

pub fn residuals(outcome: &Outcome) -> Option<String> {
    let describe = |&(name, value): &(&str, f64)| match value {
        ..1e-10 => format!("{name} under 1e-10"),
        _ => format!("{name} {value:.1e}"),
    };
    let all: Vec<String> = outcome.residuals.iter().map(describe).collect();
    (!all.is_empty()).then(|| all.join(", "))
}

/// The largest of the method's own estimates, and where it is.
pub fn estimated_error(outcome: &Outcome, sites: &Sites) -> Option<String> {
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
pub fn range(before: Layout, outcome: &Outcome) -> String {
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

pub fn out_of_range(outcome: &Outcome, sites: &Sites) -> Option<String> {
    let Terms { kept, change, .. } = summary::terms(outcome.tree.layout());
    let heading =
        format!("the {change} leaves the range of this {kept} (--method track changes it):");
    let ends = ends_of_range(outcome, |node| sites.label(node));
    (ends.len() > 0)
        .then(|| words::list(&heading, ends, "`out_of_range` in -o FILE.json has them all"))
}

/// Each place where a method that keeps the topology left its range.
pub fn ends_of_range<'a>(
    outcome: &'a Outcome,
    label: impl Fn(usize) -> String + Copy + 'a,
) -> Box<dyn ExactSizeIterator<Item = String> + 'a> {
    let tree = outcome.tree.layout();
    let (Links::Polylines(routed), Some((_, ground))) = (tree.links, tree.costs) else {
        return Box::new(outcome.breaches.iter().map(move |breach| breach.describe(label)));
    };
    Box::new(outcome.ends.iter().map(move |end: &End| match end.describe(routed, ground, label) {
        what if end.kind == Ending::Singular => what,
        what => format!("at {} of the change, {what}", words::percent(end.fraction)),
    }))
}
