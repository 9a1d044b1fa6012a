//! The cheapest new work in the open plane, where there is an existing network or junctions have a price.
//!
//! Both phases stay as they are. The network is one more vertex of the hypergraph, and a component's length includes
//! the price of its junctions. The result is a *forest*: pieces that are each tied on, or one tree.

mod drawing;
mod sharp;
mod task;

use super::branch::CROSS;
use super::taps::Piece;
use crate::ground::{Existing, Ground};
use crate::network::geometry::compensated_sum;
use crate::solve::PROOF_TOLERANCE;
use crate::solve::concatenation::{Effort, Vertices};
use crate::solve::control::Budget;
use crate::{Point, Result, Tree};
use drawing::Drawing;
use task::Task;

/// How to search.
#[derive(Clone, Copy)]
pub(crate) enum Plan {
    Heuristic(Effort),
    /// Tries for a proof with this much counted work.
    Proof(usize),
}

/// The cheapest forest, and by how much another could be cheaper, if that is known. Of the ground, only the existing
/// network and the junction cost count. `old` is an earlier forest, with the number that each of its terminals has
/// now. Its components stay where others only tie with them.
pub(crate) fn search(
    terminals: &[Point<2>],
    ground: &Ground,
    old: Option<(&Tree<2>, &[Option<usize>])>,
    plan_for: impl FnOnce(usize) -> (Plan, Budget),
) -> Result<(Tree<2>, Option<f64>)> {
    let existing = Existing::of(ground, terminals);
    let is_loose = |&terminal: &usize| existing.as_ref().is_none_or(|it| !it.is_tied[terminal]);
    let loose: Vec<usize> = (0..terminals.len()).filter(is_loose).collect();
    let preferred = old.map_or(Vec::new(), |(tree, numbers)| components_of(tree, numbers, &loose));
    let drawing =
        Drawing { terminals, loose: &loose, existing: existing.as_ref(), has_own_ports: true };
    let (plan, budget) = plan_for(loose.len());
    let (pieces, bound) = cheapest(&drawing, ground.junction_cost, &preferred, plan, &budget)?;
    Ok((drawing.tree(&pieces)?, bound.map(|bound| (cost(&pieces) - bound).max(0.0))))
}

/// The cheapest forest for some places off the network, and a lower bound on its cost. All its taps are Steiner points.
pub(crate) fn on_open_ground(
    places: &[Point<2>],
    existing: Option<&Existing>,
    price: f64,
    plan: Plan,
    budget: &Budget,
) -> Result<(Tree<2>, Option<f64>)> {
    let loose = &Vec::from_iter(0..places.len());
    let drawing = Drawing { terminals: places, loose, existing, has_own_ports: false };
    let (pieces, bound) = cheapest(&drawing, price, &[], plan, budget)?;
    Ok((drawing.tree(&pieces)?, bound))
}

fn cheapest(
    drawing: &Drawing,
    price: f64,
    preferred: &[Vertices],
    plan: Plan,
    budget: &Budget,
) -> Result<(Vec<Piece>, Option<f64>)> {
    let points: Vec<Point<2>> = drawing.loose.iter().map(|&it| drawing.terminals[it]).collect();
    if points.is_empty() {
        return Ok((Vec::new(), Some(0.0)));
    }
    let (mut pieces, bound) =
        Task::new(&points, drawing.existing, price, preferred)?.solve(plan, budget)?;
    if price == 0.0 && bound.is_none_or(|bound| bound < cost(&pieces) * (1.0 - PROOF_TOLERANCE)) {
        sharp::open_angles(&mut pieces, drawing, &points)?;
    }
    Ok((pieces, bound))
}

fn cost(pieces: &[Piece]) -> f64 {
    compensated_sum(pieces.iter().map(|piece| piece.hyperedge.length))
}

/// The vertices of each full component of an old forest that still has all its terminals.
fn components_of(tree: &Tree<2>, numbers: &[Option<usize>], loose: &[usize]) -> Vec<Vertices> {
    let (topology, network) = (tree.topology(), loose.len());
    let vertex = |node: usize| match numbers.get(node) {
        Some(&number) => Some(loose.binary_search(&number?).unwrap_or(network) as u32),
        None => Some(network as u32),
    };
    let is_leaf = |&node: &usize| node < numbers.len() || topology.is_tap(node);
    let sets = topology.components().filter_map(|junctions| {
        let leaves = junctions.iter().flat_map(|it| it.neighbours()).filter(is_leaf);
        let mut vertices: Vertices = leaves.map(vertex).collect::<Option<_>>()?;
        vertices.sort_unstable();
        Some(vertices)
    });
    sets.collect()
}

impl Piece {
    /// Gives each site, and the network, another number.
    fn renumber(&mut self, number: impl Fn(u32) -> u32) {
        let Self { hyperedge, shape, .. } = self;
        let sites = shape.iter_mut().filter(|token| **token < CROSS);
        sites.chain(&mut hyperedge.vertices).for_each(|it| *it = number(*it));
        hyperedge.vertices.sort_unstable();
    }
}
