//! The old design, kept through a change.
//!
//! What led only to a removed site is cut off. A new site gets one link, to the site or the tap that it hangs from in
//! the best tree. The junctions then go to their best places.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::domain::{Edit, Embedding};
use super::{Result, words};
use crate::ground::Ground;
use crate::io::Sites;
use crate::layout::Layout;
use crate::network::{Wire, Wiring, survivors};

pub struct Kept<'a> {
    old: &'a dyn Embedding,
    best: Layout<'a>,
    edit: &'a Edit<'a>,
    /// The old design for the new list of sites, with the survivors where they were.
    wiring: Wiring<3>,
}

impl<'a> Kept<'a> {
    /// There is none if nothing of the old design is left, or it was made for another existing network.
    pub fn new(old: &'a dyn Embedding, best: Layout<'a>, edit: &'a Edit<'a>) -> Option<Self> {
        let before = old.layout();
        let assets = |ground: Option<&'a Ground>| ground.map_or(&[][..], |it| &it.existing);
        if assets(before.ground()) != assets(best.ground()) {
            return None;
        }
        let mut wiring = Wiring::new(&Vec::from_iter(best.terminals().map(|it| best.node(it))));
        let mut is_joined = vec![false; wiring.terminal_count];
        let heirs =
            survivors(before.terminals().len(), edit.removed, wiring.terminal_count).ok()?;
        let mut number = |node: usize| {
            // A site that has left the existing network needs a link, as a new one does.
            let stays_tied =
                |&heir: &usize| before.topology.is_tap(node) == best.topology.is_tap(heir);
            match heirs.get(node).copied().flatten().filter(stays_tied) {
                Some(heir) => {
                    (wiring.nodes[heir], is_joined[heir]) = (before.node(node), true);
                    heir
                }
                None if before.topology.is_tap(node) => wiring.add_tap(before.node(node)),
                None => wiring.add_node(before.node(node)),
            }
        };
        let numbers: Vec<usize> = (0..before.steiner().end).map(&mut number).collect();
        let renumbered = |wire: Wire| Wire { ends: wire.ends.map(|end| numbers[end]), ..wire };
        wiring.wires.extend(before.wiring().wires.into_iter().map(renumbered));
        wiring.taps.extend(best.topology.tied_terminals());
        best.topology.tied_terminals().iter().for_each(|&tied| is_joined[tied] = true);
        if is_joined.contains(&false) {
            tie_on(&mut wiring, best, &is_joined)?;
        }
        Some(Self { old, best, edit, wiring })
    }

    /// The design at its best.
    pub fn refitted(&self) -> Result<Box<dyn Embedding>> {
        self.old.rewired(self.wiring.clone(), self.edit.ground)?.refitted(self.edit)
    }

    /// The design with its junctions and its routes where they were.
    pub fn in_place(&self) -> Result<Box<dyn Embedding>> {
        let mut wiring = self.wiring.clone();
        self.best.terminals().for_each(|it| wiring.nodes[it] = self.best.node(it));
        self.old.rewired(wiring, self.edit.ground)
    }
}

/// Links each terminal that is not joined by its way in the best tree to the nearest one that is, or to a tap.
fn tie_on(wiring: &mut Wiring<3>, best: Layout, is_joined: &[bool]) -> Option<()> {
    let mut links_at = vec![Vec::new(); best.steiner().end];
    for (link, &[a, b]) in best.edges().iter().enumerate() {
        links_at[a].push((b, link));
        links_at[b].push((a, link));
    }
    let sources = best.terminals().filter(|&it| is_joined[it]).chain(best.taps().iter().copied());
    // Each entry holds the bits of a distance, a node, and the node and the link before it.
    let mut queue: BinaryHeap<_> =
        sources.map(|node| Reverse((0, node, None::<(usize, usize)>))).collect();
    let mut before = vec![None; links_at.len()];
    while let Some(Reverse((bits, node, step))) = queue.pop() {
        if before[node].is_none() {
            before[node] = Some(step);
            let further = |link: usize| (f64::from_bits(bits) + best.link_length(link)).to_bits();
            queue.extend(
                links_at[node]
                    .iter()
                    .map(|&(next, link)| Reverse((further(link), next, Some((node, link))))),
            );
        }
    }
    for start in best.terminals().filter(|&it| !is_joined[it]) {
        let (mut node, mut way) = (start, Vec::new());
        while let Some((back, link)) =
            before[node]?.filter(|_| node == start || node >= is_joined.len())
        {
            let mut path = best.path(link);
            if best.edges()[link][0] != node {
                path.reverse();
            }
            way.extend(path[1..].iter().map(|&[x, y, _]| [x, y]));
            node = back;
        }
        way.pop();
        let end = if node < is_joined.len() { node } else { wiring.add_tap(best.node(node)) };
        wiring.wires.push(Wire { ends: [start, end], route: way });
    }
    Some(())
}

/// What the old design would have cost, unless it cannot be kept.
pub fn cost(old: &dyn Embedding, best: Layout, edit: &Edit) -> Option<f64> {
    let before = old.layout();
    let has_same_sites = edit.removed.is_empty() && before.terminals() == best.terminals();
    // After a plain move there is nothing to cut off or to tie on, and a large tree takes long to wire again.
    let is_plain = has_same_sites && before.costs.is_none() && best.costs.is_none();
    let design = if is_plain { old.refitted(edit) } else { Kept::new(old, best, edit)?.refitted() };
    let cost = design.ok()?.layout().cost();
    cost.is_finite().then_some(cost)
}

pub fn describe(kept: Option<f64>, cost: f64, sites: &Sites) -> String {
    let Some(kept) = kept else {
        return "keeping the old design has no cost to give: it does not fit the new sites or the new ground".to_owned();
    };
    let against = match kept / cost - 1.0 {
        excess @ 1e-9.. if excess.is_finite() => format!("{} more", words::percent(excess)),
        excess @ ..-1e-9 => format!("{} less", words::percent(-excess)),
        _ if kept > 2.0 * cost => "all of it extra".to_owned(),
        _ => "the same".to_owned(),
    };
    format!("keeping the old design would have cost {}, {against}", words::amount(kept, sites))
}
