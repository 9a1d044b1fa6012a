//! Assembling sketches into a tree, and splitting a tree into sketches.

use super::anchors::Anchors;
use super::sketch::{Node, Sketch};
use crate::ground::{Map, Place, RoutedTree, TapNodes};
use crate::network::Wiring;
use crate::network::geometry::Vec2;
use crate::{Point, Result, Tree};

/// The tree that the components make. A junction of more than three links becomes several in one place.
pub(super) fn assemble<'a>(
    terminals: &[Point<2>],
    anchors: &Anchors,
    map: &Map,
    components: impl Iterator<Item = &'a Sketch>,
) -> Result<RoutedTree> {
    let mut wiring = Wiring::new(terminals);
    let mut taps = TapNodes::new(map.existing.as_ref(), &mut wiring);
    // An anchor is its first terminal, or a node of its own where that was let out of solid ground.
    let mut hubs = vec![None; anchors.sites().len()];
    let mut firsts = std::collections::HashMap::new();
    let is_alone = anchors.network.is_none() && terminals.iter().all(|it| *it == terminals[0]);
    for (terminal, &anchor) in anchors.of_terminal.iter().enumerate() {
        let Some(&place) = anchors.sites().get(anchor) else { continue };
        let first = *firsts.entry(terminals[terminal].map(f64::to_bits)).or_insert(terminal);
        let hub = *hubs[anchor].get_or_insert_with(|| {
            match is_alone || place == Vec2::from(terminals[terminal]) {
                true => terminal,
                false => wiring.add_node(place.into()),
            }
        });
        match (first == terminal, hub == terminal) {
            (false, _) => wiring.link([first, terminal]),
            (true, false) => wiring.link([hub, terminal]),
            (true, true) => {}
        }
    }
    for sketch in components {
        let number = |node: &Node| match node.place {
            Place::Terminal(anchor) => match hubs.get(anchor as usize) {
                Some(hub) => hub.unwrap_or_default(),
                None => taps.at(node.at, &mut wiring),
            },
            _ => wiring.add_node(node.at.into()),
        };
        let numbers: Vec<usize> = sketch.nodes.iter().map(number).collect();
        sketch.segments().into_iter().for_each(|ends| wiring.link(ends.map(|end| numbers[end])));
    }
    let (tree, routes) = wiring.finish()?;
    RoutedTree::new(tree, routes)
}

/// The full components of a tree with straight links, whose terminals are the first anchors.
pub(super) fn components(tree: &Tree<2>, anchors: &Anchors) -> Vec<Sketch> {
    let mut sketches = split(&tree.clone().into());
    let nodes = sketches.iter_mut().flat_map(|sketch| &mut sketch.nodes);
    for (node, network) in nodes.filter_map(|node| Some((node, anchors.network?))) {
        if let Place::Terminal(terminal) = &mut node.place {
            *terminal = network.min(*terminal);
        }
    }
    sketches
}

/// The components of an old tree, with its terminals dragged to their anchors. The branch to a terminal that
/// is gone is cut off.
pub(super) fn dragged(
    old: &RoutedTree,
    numbers: &[Option<usize>],
    anchors: &Anchors,
    map: &Map,
) -> Vec<Sketch> {
    let drag = |mut sketch: Sketch| {
        for node in 0..sketch.nodes.len() {
            if matches!(sketch.nodes[node].place, Place::Terminal(it) if numbers.get(it as usize) == Some(&None))
            {
                sketch.prune(node);
            }
        }
        for node in 0..sketch.nodes.len() {
            if let Place::Terminal(terminal) = sketch.nodes[node].place {
                let anchor = match numbers.get(terminal as usize) {
                    Some(&number) => anchors.of_terminal[number?],
                    None => anchors.network? as usize,
                };
                let on_network = || Some(map.existing.as_ref()?.nearest(sketch.nodes[node].at)?.at);
                let place = anchors.sites().get(anchor).copied().or_else(on_network)?;
                sketch.nodes[node].place = Place::Terminal(anchor as u32);
                sketch.drag(node, place, map);
            }
        }
        let terminals = sketch.terminals();
        (terminals.len() > 1 && terminals.is_sorted_by(|a, b| a < b)).then_some(sketch)
    };
    split(old).into_iter().filter_map(drag).collect()
}

/// A tap counts as a terminal here, and bears its number as a node.
fn split(routed: &RoutedTree) -> Vec<Sketch> {
    let (tree, count) = (routed.tree(), routed.tree().terminals().len());
    let mut neighbours = vec![Vec::new(); tree.nodes().len()];
    for (edge, &[a, b]) in tree.edges().iter().enumerate() {
        neighbours[a].push((b, edge));
        neighbours[b].push((a, edge));
    }
    let stop = |node: usize| {
        let is_end = node < count || tree.topology().is_tap(node);
        let place = if is_end { Place::Terminal(node as u32) } else { Place::Free };
        (tree.nodes()[node].into(), place)
    };
    let starts =
        (0..count).flat_map(|root| neighbours[root].iter().map(move |&first| (root, first)));
    let grow = |(root, first): (usize, (usize, usize))| {
        let mut sketch = Sketch::default();
        let mut open = vec![(first, sketch.extend_from(None, stop(root)))];
        while let Some(((node, edge), parent)) = open.pop() {
            // Each component is made once, from its first terminal.
            if node < root {
                return None;
            }
            let added = sketch.extend_from(Some(parent), stop(node));
            let ends =
                if tree.edges()[edge][1] == node { [parent, added] } else { [added, parent] };
            sketch.divert(ends, routed.routes()[edge].iter().map(|&at| (at.into(), Place::Free)));
            let onward = neighbours[node].iter().filter(|next| node >= count && next.1 != edge);
            open.extend(onward.map(|&next| (next, added)));
        }
        Some(sketch)
    };
    starts.filter_map(grow).collect()
}
