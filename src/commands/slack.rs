//! `adapt --slack`: the tree that changes the fewest links, within a share of the best one's cost.
//!
//! Four trees give their full components to choose from: the best, the old design at its best, the old design with its
//! junctions left in place, and the spanning tree. So it works alike on every ground.

use std::collections::HashMap;

use super::domain::{Edit, Embedding, Outcome};
use super::kept::Kept;
use super::{Result, words};
use crate::draft::minimum_spanning_tree;
use crate::layout::Layout;
use crate::network::{DisjointSets, Wire, Wiring};
use crate::solve::PROOF_TOLERANCE;
use crate::solve::control::Budget;
use crate::solve::frugal::{self, Part};
use crate::works::{Status, Works};
use crate::{ANGLE_TOLERANCE_DEGREES, Optimality};

/// A tree within this share of the limit is on it, as far as rounding lets one tell.
const ROUNDING: f64 = 1e-13;

/// The tree, and a line for the summary.
pub fn spend(
    share: f64,
    old: &dyn Embedding,
    best: Outcome,
    edit: &Edit,
    budget: &Budget,
) -> Result<(Outcome, String)> {
    let (first, kept) = (best.tree.layout(), Kept::new(old, best.tree.layout(), edit));
    let terminals: Vec<_> = first.terminals().map(|it| first.node(it)).collect();
    let mut spanning = Wiring::new(&terminals);
    minimum_spanning_tree(&terminals).into_iter().for_each(|ends| spanning.link(ends));
    let designs = kept.iter().flat_map(|it| [it.refitted(), it.in_place()]);
    let others: Vec<_> = designs.chain([old.rewired(spanning, edit.ground)]).flatten().collect();
    let trees: Vec<Layout> =
        [first].into_iter().chain(others.iter().map(|it| it.layout())).collect();

    let is_usable = |part: &Part| part.cost.is_finite() && part.vertices.is_sorted_by(|a, b| a < b);
    let (vertices, mut parts, mut owners, mut in_best) =
        (vertices(first), Vec::new(), Vec::new(), None);
    for &tree in &trees {
        let works = Works::between(old.layout(), edit.removed, tree, edit.sites.metres_per_unit())?;
        for (part, links) in components(tree, &works, &vertices).filter(|it| is_usable(&it.0)) {
            parts.push(part);
            owners.push((tree, links));
        }
        in_best.get_or_insert(parts.len());
    }
    let (cheapest, least) = (Vec::from_iter(0..in_best.unwrap_or(0)), first.cost());
    let chosen = frugal::choose(&parts, cheapest.clone(), least * (1.0 + share + ROUNDING), budget);
    let changes = cheapest.iter().map(|&it| parts[it].changes).sum::<isize>();
    let changed = (changes + old.layout().edges().len() as isize).max(0) as usize;
    let shifted = cheapest.iter().map(|&it| parts[it].shifts).sum::<usize>();

    let mut wiring =
        Wiring { taps: first.topology.tied_terminals().to_vec(), ..Wiring::new(&terminals) };
    chosen.iter().for_each(|&part| add_links(&mut wiring, owners[part].0, &owners[part].1));
    let tree = old.rewired(wiring, edit.ground)?;
    let cost = tree.layout().cost();
    let excess = if cost > least * (1.0 + PROOF_TOLERANCE) { cost / least - 1.0 } else { 0.0 };
    let line = format!(
        "slack: {} above the best tree found, which costs {}, with {} to take out or build and {shifted} to shift",
        words::percent(excess),
        words::amount(least, edit.sites),
        words::count(changed, "link"),
    );
    let optimality = match best.lower_bound {
        Some(bound) if cost * (1.0 - PROOF_TOLERANCE) <= bound => Optimality::Proven,
        _ if tree.faults(ANGLE_TOLERANCE_DEGREES, edit.sites)?.each.is_empty() => Optimality::Local,
        _ => Optimality::Estimate,
    };
    Ok((Outcome::new(tree, optimality, best.lower_bound), line))
}

/// The vertex of each terminal, and then that of the existing network, which all terminals on it share.
fn vertices(tree: Layout) -> Vec<u32> {
    let (count, tied) = (tree.terminals().len(), tree.topology.tied_terminals());
    let network = count - tied.len();
    let vertex = |terminal| {
        tied.binary_search(&terminal).map_or_else(|before| terminal - before, |_| network)
    };
    (0..=count).map(|terminal| vertex(terminal) as u32).collect()
}

/// Each full component, with its links. One that meets the network twice has that vertex twice.
fn components(
    tree: Layout,
    works: &Works,
    vertices: &[u32],
) -> impl Iterator<Item = (Part, Vec<usize>)> {
    let (count, mut places) = (tree.terminals().len(), DisjointSets::new(tree.steiner().end));
    tree.edges()
        .iter()
        .filter(|ends| ends[0].min(ends[1]) >= count)
        .for_each(|&[a, b]| _ = places.join(a, b));
    let mut keyed: Vec<([usize; 2], usize)> = (0..tree.edges().len())
        .map(|link| match tree.edges()[link] {
            [a, b] if a.max(b) < count => ([a, b], link),
            [a, b] => ([places.find(a.max(b)); 2], link),
        })
        .collect();
    keyed.sort_unstable();
    let groups: Vec<Vec<usize>> =
        keyed.chunk_by(|a, b| a.0 == b.0).map(|it| it.iter().map(|it| it.1).collect()).collect();
    groups.into_iter().map(move |links| {
        let mut nodes: Vec<usize> = links.iter().flat_map(|&link| tree.edges()[link]).collect();
        nodes.sort_unstable();
        nodes.dedup();
        let ends = nodes.iter().filter(|&&node| node < count || tree.topology.is_tap(node));
        let junctions = tree.costs.map_or(0.0, |(costing, ground)| {
            ground.price_of(
                nodes.iter().filter(|node| costing.junctions.0.binary_search(node).is_ok()).count(),
            )
        });
        let with =
            |status: Status| links.iter().filter(|&&link| works.links[link].0 == status).count();
        let mut part = Part {
            vertices: ends.map(|&node| vertices[node.min(count)]).collect(),
            cost: links
                .iter()
                .map(|&link| tree.measure(link))
                .map(|(length, cost)| cost.unwrap_or(length))
                .sum::<f64>()
                + junctions,
            changes: 2 * with(Status::New) as isize - links.len() as isize,
            shifts: with(Status::Shifted),
        };
        part.vertices.sort_unstable();
        (part, links)
    })
}

fn add_links(wiring: &mut Wiring<3>, tree: Layout, links: &[usize]) {
    let mut numbers = HashMap::new();
    for &link in links {
        let ends = tree.edges()[link].map(|node| match node < wiring.terminal_count {
            true => node,
            false => *numbers.entry(node).or_insert_with(|| match tree.topology.is_tap(node) {
                true => wiring.add_tap(tree.node(node)),
                false => wiring.add_node(tree.node(node)),
            }),
        });
        wiring.wires.push(Wire { ends, route: tree.route(link).to_vec() });
    }
}
