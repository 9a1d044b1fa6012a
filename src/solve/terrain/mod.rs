//! The cheapest tree over rasters of weights and heights. A search on the grid proposes full components, those that the
//! concatenation favours are optimised in the continuum, and it chooses again. Nothing here is a proof.

pub(crate) mod continuum;
mod inherit;
mod memory;
mod pool;
mod proposal;

pub(crate) use memory::Memory;

use super::control::Budget;
use super::{SolveOptions, check, solve_among};
use crate::ground::terrain::{Grid, Terrain};
use crate::ground::{Ground, RoutedTree};
use crate::truth::terrain::cost;
use crate::{Point, Result, parallel};
use continuum::{Field, Sketch, Split, saving};

/// The rasters of the ground must have been read.
pub(crate) fn search(
    terminals: &[Point<2>],
    ground: &Ground,
    options: &SolveOptions,
) -> Result<RoutedTree> {
    check(terminals)?;
    if let Some(tree) = on_even_ground(terminals, ground, options)? {
        return Ok(tree);
    }
    Memory::solving(terminals, ground, options.method, &options.budget())?.tree()
}

/// Level ground of one weight is the plane, whose own solver is exact. Its tree serves unless it leaves the rasters.
fn on_even_ground(
    terminals: &[Point<2>],
    ground: &Ground,
    options: &SolveOptions,
) -> Result<Option<RoutedTree>> {
    let [weights, heights] = ground.terrain.grids();
    let is_even = |grid: &Grid| grid.range[0] == grid.range[1] && !grid.has_gaps();
    if !weights.iter().chain(&heights).all(|grid| is_even(grid)) {
        return Ok(None);
    }
    let weight = weights.map_or(1.0, |grid| grid.range[0]);
    let mut plane = Ground {
        terrain: Terrain::default(),
        junction_cost: ground.junction_cost / weight,
        ..ground.clone()
    };
    plane.corridors.iter_mut().for_each(|corridor| corridor.weight /= weight);
    let Ok(solution) = solve_among(terminals, &plane, options) else { return Ok(None) };
    let is_alike =
        cost(&solution.tree, ground)?.cost() <= weight * solution.costing.cost() * (1.0 + 1e-9);
    Ok(is_alike.then_some(solution.tree))
}

/// The parts of a tree that small changes would make cheaper: a link of each, and the share of its cost that they save. A part
/// is a full component, or two that meet too sharply.
pub(crate) fn savings(tree: &RoutedTree, field: &Field) -> Vec<(usize, f64)> {
    let whole = Sketch::of(tree);
    let pieces = whole.pieces();
    let mut parts: Vec<(usize, Sketch)> =
        pieces.iter().map(|piece| (piece.links[0], piece.sketch.clone())).collect();
    for Split { links, .. } in whole.splits(field) {
        let mut sharing =
            pieces.iter().filter(|piece| links.iter().any(|link| piece.links.contains(link)));
        parts.extend(
            sharing
                .next()
                .zip(sharing.next())
                .map(|(one, other)| (links[0], one.sketch.joined(&other.sketch))),
        );
    }
    parallel::map(&parts, |(link, sketch)| {
        Some((*link, saving(sketch, field, &Budget::default())?))
    })
    .into_iter()
    .flatten()
    .collect()
}
