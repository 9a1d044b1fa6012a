//! Following the optimum of one topology along a straight move, and finding where that topology ends.

use super::ends::new_ends;
use super::traveller::{Traveller, moves};
use super::{Adapted, check_move, station};
use crate::adapt::Continuation;
use crate::ground::RoutedTree;
use crate::network::geometry::distance;
use crate::solve::control::Budget;
use crate::solve::terrain::continuum::{Field, Sketch, saving};
use crate::{Point, Result, parallel};

// These were set by judgement.
/// A step moves a terminal by this many times the scale, unless that takes too many steps.
const STRIDE: f64 = 2.0;
const MOST_STEPS: f64 = 24.0;
/// The step in which the topology ends is halved so often.
const HALVINGS: usize = 10;

/// Past the end it goes on with the same topology, in which links may have collapsed.
pub(crate) fn continuation(
    method: Continuation,
    tree: &RoutedTree,
    moved: &[Point<2>],
    field: &Field,
) -> Result<Adapted> {
    method.check().and_then(|()| check_move(tree, moved))?;
    let farthest = tree
        .tree()
        .terminals()
        .iter()
        .zip(moved)
        .map(|(&from, &to)| distance(from, to))
        .fold(0.0, f64::max);
    let (steps, start) =
        ((farthest / (STRIDE * field.scale)).ceil().clamp(1.0, MOST_STEPS), Sketch::of(tree));
    let reach = |from: &[Traveller], fraction: f64| {
        let (mut travellers, terminals) = (from.to_vec(), station(tree, moved, fraction));
        parallel::consume(travellers.iter_mut(), |it| it.follow(&terminals, field));
        let ends =
            new_ends(&start, &Traveller::gathered(&travellers, tree, &terminals), fraction, field);
        (travellers, ends)
    };
    let (mut travellers, mut ends) = (Traveller::all(tree, moved, field), Vec::new());
    for step in 1..=steps as u32 {
        let [mut low, mut high] = [step - 1, step].map(|it| f64::from(it) / steps);
        let (next, met) = reach(&travellers, high);
        if ends.is_empty() && !met.is_empty() {
            ends = met;
            for _ in 0..HALVINGS {
                let middle = low.midpoint(high);
                match reach(&travellers, middle) {
                    (reached, met) if met.is_empty() => (travellers, low) = (reached, middle),
                    (_, met) => (ends, high) = (met, middle),
                }
            }
        }
        travellers = next;
    }
    Ok(Adapted { tree: Traveller::gathered(&travellers, tree, moved).to_tree(tree)?, ends })
}

/// The nearest optimum of the same topology, for these terminals on this ground. Its ends have the fraction 1.
pub(crate) fn refitted(tree: &RoutedTree, moved: &[Point<2>], field: &Field) -> Result<Adapted> {
    check_move(tree, moved)?;
    let travellers = parallel::consume(Sketch::of(tree).pieces().into_iter(), |piece| {
        let (has_moved, mut traveller) = (moves(&piece, moved), Traveller::new(piece, field));
        if has_moved {
            traveller.follow(moved, field);
        } else if saving(&traveller.piece.sketch, field, &Budget::default()).is_some() {
            traveller.refit(moved, field);
        }
        traveller
    });
    let whole = Traveller::gathered(&travellers, tree, moved);
    Ok(Adapted {
        tree: whole.to_tree(tree)?,
        ends: new_ends(&Sketch::of(tree), &whole, 1.0, field),
    })
}
