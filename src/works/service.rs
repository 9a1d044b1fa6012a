//! What each link carries, in a tree that is fed from one site or from the existing network.

use super::Assets;
use crate::layout::Layout;

#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct Service {
    /// The link's end that is farther from the source.
    pub far_end: usize,
    /// The distance from the source to that end, along the links. It is not known across a gap in the existing lines.
    pub distance: Option<f64>,
    /// The sites beyond the link, and the sum of their loads.
    pub sites: usize,
    pub load: f64,
}

/// The service of each link, if the tree has a `source` or taps. `loads` is empty, or has one for each terminal.
pub(crate) fn services(tree: Layout, source: Option<usize>, loads: &[f64]) -> Option<Vec<Service>> {
    let (taps, network) = (&tree.topology.taps, tree.steiner().end);
    let root = source.or((!taps.is_empty()).then_some(network))?;
    let mut neighbours = vec![Vec::new(); network + 1];
    let links = tree.edges().iter().enumerate().map(|(link, &ends)| (ends, Some(link)));
    for ([a, b], link) in links.chain(taps.iter().map(|&tap| ([tap, network], None))) {
        neighbours[a].push((b, link));
        neighbours[b].push((a, link));
    }
    // Each node comes after its parent, with the link to that and its own distance.
    let (mut order, mut next) = (vec![(root, root, None, Some(0.0))], 0);
    while let Some(&(node, parent, _, distance)) = order.get(next) {
        let entry = taps.binary_search(&parent).ok().filter(|_| node == network);
        let along = entry
            .zip(tree.ground())
            .map(|(tap, ground)| Assets::new(tree, ground).distances_from(tap));
        for (place, &(child, link)) in
            neighbours[node].iter().enumerate().filter(|it| it.1.0 != parent)
        {
            let step = along
                .as_ref()
                .map_or(Some(link.map_or(0.0, |it| tree.link_length(it))), |it| it[place]);
            order.push((child, node, link, distance.zip(step).map(|(so_far, step)| so_far + step)));
        }
        next += 1;
    }
    let own = |node: usize| {
        (usize::from(node < tree.terminals().len()), loads.get(node).copied().unwrap_or(0.0))
    };
    let mut beyond: Vec<(usize, f64)> = (0..=network).map(own).collect();
    let mut services = vec![Service::default(); tree.edges().len()];
    for &(far_end, parent, link, distance) in order[1..].iter().rev() {
        let (sites, load) = beyond[far_end];
        beyond[parent] = (beyond[parent].0 + sites, beyond[parent].1 + load);
        link.into_iter()
            .for_each(|link| services[link] = Service { far_end, distance, sites, load });
    }
    Some(services)
}
