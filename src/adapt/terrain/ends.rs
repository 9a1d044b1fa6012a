//! The ends of a topology that show in the tree itself, whichever method made it.

use crate::adapt::among::{End, Ending};
use crate::solve::terrain::continuum::{Field, Sketch, Split};

/// What is amiss in a tree at some fraction of a move, and was not at the start.
pub(super) fn new_ends(start: &Sketch, now: &Sketch, fraction: f64, field: &Field) -> Vec<End> {
    let end = |kind, node: usize, edge| End {
        kind,
        fraction,
        at: now.nodes[node].at.into(),
        edge,
        obstacle: None,
    };
    let mut ends = Vec::new();
    for (edge, (old, link)) in start.links.iter().zip(&now.links).enumerate() {
        if now.are_twins(link.ends, field) && !start.are_twins(link.ends, field) {
            ends.push(end(Ending::Collapses, link.ends[0], edge));
        } else if now.path(link) != start.path(old)
            && field.path_cost(&now.path(link)).is_infinite()
        {
            ends.push(end(Ending::Grazes, link.ends[0], edge));
        }
    }
    let is_new = |split: &Split| {
        let arms = split.links.map(|link| start.next_point(link, split.node));
        Split::place(start.nodes[split.node].at, arms, field).is_none()
    };
    ends.extend(
        now.splits(field).filter(is_new).map(|it| end(Ending::Splits, it.node, it.links[0])),
    );
    ends
}
