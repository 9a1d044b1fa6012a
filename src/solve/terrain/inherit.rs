//! The components that a search starts from: those of a given tree, and those that outlive a change of the sites.

use std::collections::BTreeSet;

use super::continuum::{Field, Role, Sketch};
use super::pool::{Component, Pool, Stage, Task};
use crate::Point;
use crate::ground::RoutedTree;
use crate::network::geometry::Vec2;

/// The full components of a tree as chosen ones, and a way through each from its first vertex to every other. The
/// concatenation needs those ways to span the vertices.
pub(super) fn adopted(tree: &RoutedTree, field: &Field) -> Vec<Component> {
    let (tied, mut all) = (tree.tree().topology().tied_terminals(), Vec::new());
    for mut sketch in Sketch::of(tree).pieces().into_iter().map(|piece| piece.sketch) {
        let is_tied = |role: Role| matches!(role, Role::Terminal(it) if tied.binary_search(&(it as usize)).is_ok());
        sketch
            .nodes
            .iter_mut()
            .filter(|node| is_tied(node.role))
            .for_each(|node| node.role = Role::Tap);
        sketch.tidy(field);
        let ends = Vec::from_iter(
            (0..sketch.nodes.len()).filter(|&it| sketch.nodes[it].role != Role::Junction),
        );
        for &last in ends.iter().skip(1).filter(|_| ends.len() > 2) {
            let mut way = sketch.clone();
            ends[1..]
                .iter()
                .filter(|&&it| it != last)
                .for_each(|&it| way.nodes[it].role = Role::Junction);
            way.tidy(field);
            all.push(Component::new(way.clone(), way.cost(field), Stage::Altered));
        }
        all.push(Component {
            is_chosen: true,
            is_incumbent: true,
            ..Component::new(sketch.clone(), sketch.cost(field), Stage::Fine)
        });
    }
    all
}

/// The pool for the terminals after a change, and those of them that have lost a component or never had one.
pub(super) fn carried(
    pool: &Pool,
    old: &[Point<2>],
    heirs: &[Option<usize>],
    Task { terminals, field }: Task,
) -> (Pool, BTreeSet<usize>) {
    let (mut pool, count) = (pool.clone(), terminals.len());
    let mut stale = BTreeSet::from_iter(heirs.iter().flatten().count()..count);
    let is_tied = |terminal: usize| field.existing.as_ref().is_some_and(|it| it.is_tied[terminal]);
    let is_on_network = |at: Vec2| {
        field
            .existing
            .as_ref()
            .and_then(|it| it.nearest(at))
            .is_some_and(|tap| (tap.at - at).norm() <= 20.0 * field.tolerance)
    };
    let mut has_component = vec![false; count];
    pool.components.retain_mut(|component| {
        let sketch = &mut component.sketch;
        let mut is_whole =
            sketch.nodes.iter().all(|node| node.role != Role::Tap || is_on_network(node.at));
        let (mut has_moved, mut members) = (false, Vec::new());
        for (node, terminal) in Vec::from_iter(sketch.terminals()) {
            let Some(heir) = heirs[terminal as usize].filter(|&it| !is_tied(it)) else {
                is_whole = false;
                continue;
            };
            sketch.nodes[node].role = Role::Terminal(heir as u32);
            if terminals[heir] != old[terminal as usize] {
                sketch.drag(node, terminals[heir].into(), field);
                has_moved = true;
                let was_finished = component.stage == Stage::Fine || !component.moved_to.is_empty();
                component.moved_to.retain(|&it| it != Vec2::from(old[terminal as usize]));
                component.moved_to.extend(was_finished.then_some(Vec2::from(terminals[heir])));
            }
            members.push(heir);
        }
        if has_moved && is_whole {
            sketch.unfold(field);
            (component.cost, component.stage) =
                (sketch.cost(field), component.stage.min(Stage::Altered));
        }
        component.is_incumbent = component.is_chosen && !has_moved;
        let is_kept = is_whole
            && component.cost.is_finite()
            && component.vertices(count).is_sorted_by(|a, b| a < b);
        members.iter().for_each(|&it| has_component[it] |= is_kept);
        stale
            .extend(members.into_iter().filter(|_| !is_kept && (component.is_chosen || !is_whole)));
        is_kept
    });
    stale.extend((0..count).filter(|&it| !has_component[it] && !is_tied(it)));
    (pool, stale)
}
