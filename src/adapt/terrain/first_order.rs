//! The paper's formula over terrain: Euler steps of δs = −H⁻¹ (∂²J/∂t∂s) δt, with no corrector.

use super::ends::new_ends;
use super::traveller::Traveller;
use super::{Adapted, check_move, station};
use crate::adapt::among::End;
use crate::ground::RoutedTree;
use crate::solve::terrain::continuum::{Field, Sketch};
use crate::sorting::Sort;
use crate::{Error, FirstOrder, Point, Result, parallel};

/// An end that shows only in the result has the fraction 1. A stretch that has become too steep gets switchbacks.
pub(crate) fn first_order(
    method: FirstOrder,
    tree: &RoutedTree,
    moved: &[Point<2>],
    field: &Field,
) -> Result<Adapted> {
    Error::require(method.steps > 0, "the number of steps", "at least 1")?;
    check_move(tree, moved)?;
    let (mut travellers, mut ends, steps) =
        (Traveller::all(tree, moved, field), Vec::<End>::new(), method.steps as f64);
    for step in (0..method.steps).map(|it| it as f64) {
        let terminals = station(tree, moved, (step + 1.0) / steps);
        let met =
            parallel::consume(travellers.iter_mut(), |it| it.predict(&terminals, field)).concat();
        for end in met {
            let is_new = ends.iter().all(|known| (known.kind, known.edge) != (end.kind, end.edge));
            ends.extend(is_new.then_some(End { fraction: (step + end.fraction) / steps, ..end }));
        }
    }
    travellers.iter_mut().for_each(|it| it.piece.sketch.unfold(field));
    let whole = Traveller::gathered(&travellers, tree, moved);
    ends.extend(new_ends(&Sketch::of(tree), &whole, 1.0, field));
    ends.sort_by_number(|it| it.fraction);
    Ok(Adapted { tree: whole.to_tree(tree)?, ends })
}
