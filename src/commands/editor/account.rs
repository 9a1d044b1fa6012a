//! What stands beside the map: the tree's length or cost, its change, its standing, and the works.

use serde::Serialize;

use super::{Base, Step};
use crate::commands::works::Side;
use crate::commands::{summary, words};
use crate::solve::PROOF_TOLERANCE;
use crate::works::{Status, Works};

/// The downloads have the rest of a longer list.
const MOST_LISTED: usize = 12;

#[derive(Serialize)]
pub struct Account {
    size: String,
    /// `length` or `cost`, and how much that is.
    measure: &'static str,
    amount: String,
    /// The length, where the measure is the cost.
    length: Option<String>,
    change: Option<String>,
    standing: String,
    slack: Option<String>,
    lists: Vec<List>,
    warnings: Vec<String>,
}

#[derive(Serialize)]
struct List {
    heading: &'static str,
    total: String,
    /// The ends and the length of each link, the longest first.
    links: Vec<(String, String)>,
    unlisted: usize,
}

impl Account {
    pub fn of(step: &Step, base: &Base) -> Self {
        let network = &*step.network;
        let new = Side { tree: network.outcome.tree.layout(), sites: network.sites() };
        let origin = network.origin.as_ref().filter(|_| !step.is_first(base));
        let works = origin.and_then(|it| it.works(new.tree));
        let amount = |value: f64| words::amount(value, new.sites);
        let has_cost = (network.cost - network.length).abs() > PROOF_TOLERANCE * network.length;
        let change = || match step.switches.is_built {
            true => "all of it new work, on top of what is built".to_owned(),
            false => change(base.network.cost, network.cost, amount),
        };
        Self {
            size: network.painter().size(),
            measure: if has_cost { "cost" } else { "length" },
            amount: match network.cost.is_finite() {
                true => amount(network.cost),
                false => "none, since it cannot be built".to_owned(),
            },
            length: has_cost.then(|| amount(network.length)),
            change: origin.filter(|_| base.network.cost.is_finite()).map(|_| change()),
            standing: summary::claim(network.optimality(), new.tree, new.sites),
            slack: origin.and_then(|it| it.on_slack.clone()),
            lists: works.map_or(Vec::new(), |works| lists(works, base.start.side(), new)),
            warnings: network.warnings.clone(),
        }
    }
}

fn change(before: f64, after: f64, amount: impl Fn(f64) -> String) -> String {
    let (gap, word) = ((after - before).abs(), if after > before { "more" } else { "less" });
    match before {
        _ if gap <= PROOF_TOLERANCE * before => "the same as at the start".to_owned(),
        0.0 => format!("{} more than at the start", amount(gap)),
        _ => format!("{} {word} than at the start ({})", amount(gap), words::percent(gap / before)),
    }
}

fn lists(works: &Works, old: Side, new: Side) -> Vec<List> {
    let is_renumbered = |site: usize| {
        let heir = works.changes.successors.get(site).copied().flatten();
        old.sites.name(site).is_none() && heir != Some(site)
    };
    let to_take_out = match (0..old.sites.count()).any(is_renumbered) {
        true => "To take out, by the numbers at the start",
        false => "To take out",
    };
    vec![
        List::of("To build", new, works.with(Status::New)),
        List::of(to_take_out, old, works.removed.iter().map(|it| it.0)),
        List::of("To shift", new, works.with(Status::Shifted)),
    ]
}

impl List {
    fn of(
        heading: &'static str,
        Side { tree, sites }: Side,
        links: impl Iterator<Item = usize>,
    ) -> Self {
        let mut links = Vec::from_iter(links.map(|link| (link, tree.link_length(link))));
        links.sort_by(|a, b| b.1.total_cmp(&a.1));
        let line = |&(link, length): &(usize, f64)| {
            let [from, to] = tree.edges()[link].map(|node| words::end(node, tree, sites));
            let is_inner = tree.edges()[link].iter().all(|it| tree.steiner().contains(it));
            let to = if is_inner && from == to { "another" } else { &to };
            (format!("{from} to {to}"), words::amount(length, sites))
        };
        let length = words::amount(tree.length_of(links.iter().map(|it| it.0)), sites);
        Self {
            heading,
            total: match links.len() {
                0 => "nothing".to_owned(),
                count => format!("{}, {length}", words::count(count, "link")),
            },
            links: links.iter().take(MOST_LISTED).map(line).collect(),
            unlisted: links.len().saturating_sub(MOST_LISTED),
        }
    }
}
