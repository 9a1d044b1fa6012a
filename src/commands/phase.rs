//! `adapt --built`: the old tree becomes part of the existing network.

use super::works::Side;
use super::{Result, words};
use crate::ground::Asset;
use crate::io::Sites;
use crate::layout::Layout;
use crate::network::geometry::padded;
use crate::works;

/// The links of a tree that has been built. One with no length is its one place.
pub fn assets(tree: Layout, sites: &Sites) -> Vec<Asset> {
    let label = |node: usize| words::end(node, tree, sites);
    let asset = |(link, &[from, to]): (usize, &[usize; 2])| {
        let points = tree.path(link).into_iter().map(|[x, y, _]| [x, y]).collect();
        Asset { name: format!("{} to {}", label(from), label(to)), points, is_built: true }
    };
    let lines: Vec<Asset> =
        tree.edges().iter().enumerate().map(asset).filter(|it| it.point().is_none()).collect();
    if lines.is_empty() && tree.topology.taps.is_empty() {
        let [x, y, _] = tree.node(0);
        return vec![Asset { name: label(0), points: vec![[x, y]], is_built: true }];
    }
    lines
}

/// A site whose shift counts as none stays where it was built, and so needs no link of a hair's length.
pub fn hold_unmoved(before: Side, removed: &[usize], sites: &mut Sites) -> Result<()> {
    let (points, unit) = (sites.points::<2>()?, sites.metres_per_unit());
    let heirs = works::unmoved(before.tree, removed, points.len(), |it| padded(&points[it]), unit)?;
    for (terminal, heir) in heirs.into_iter().enumerate() {
        heir.into_iter().for_each(|heir| sites.put_back(heir, before.sites, terminal));
    }
    Ok(())
}
