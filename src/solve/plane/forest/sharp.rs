//! Mending a forest that has no proof, where two of its pieces meet at under 120°. The sites of the two are solved
//! exactly, so the result is locally shortest unless its components grow large.

use super::drawing::Drawing;
use super::task::Task;
use super::{Plan, cost};
use crate::network::geometry::between;
use crate::network::retain_flagged;
use crate::solve::control::Budget;
use crate::solve::plane::taps::Piece;
use crate::{Point, Result, parallel};

// These were set by judgement, to bound the time on lattices.
const MOST_ROUNDS: usize = 12;
const MOST_SITES: usize = 24;
const WORK_PER_PAIR: usize = 4_000_000;
/// Two links at under 120° have a greater cosine than this.
const SHARP: f64 = -0.5 + 1e-8;

pub(super) fn open_angles(
    pieces: &mut Vec<Piece>,
    drawing: &Drawing,
    points: &[Point<2>],
) -> Result<()> {
    for _ in 0..MOST_ROUNDS {
        let pairs = sharp_pairs(pieces, drawing);
        let mend = |pair: &[usize; 2]| mended(pair.map(|it| pieces[it].clone()), drawing, points);
        let (mut stays, mut added) = (vec![true; pieces.len()], Vec::new());
        for ([a, b], better) in pairs.iter().zip(parallel::map(&pairs, mend)) {
            if let Some(better) = better? {
                (stays[*a], stays[*b]) = (false, false);
                added.extend(better);
            }
        }
        if added.is_empty() {
            break;
        }
        retain_flagged(pieces, &stays);
        pieces.extend(added);
    }
    Ok(())
}

/// Pairs of pieces that meet too sharply. No piece is in two of them.
fn sharp_pairs(pieces: &[Piece], drawing: &Drawing) -> Vec<[usize; 2]> {
    let (wiring, owners) = drawing.wiring(pieces);
    let mut leaving = vec![Vec::new(); wiring.nodes.len()];
    for (wire, owner) in wiring.wires.iter().zip(owners) {
        let [from, to] = wire.ends;
        if let Some(direction) = between(wiring.nodes[from], wiring.nodes[to]).try_normalize(0.0) {
            leaving[from].push((owner, direction));
            leaving[to].push((owner, -direction));
        }
    }
    let (mut pairs, mut is_taken) = (Vec::new(), vec![false; pieces.len()]);
    for links in &leaving {
        for (&(a, first), &(b, second)) in
            links.iter().flat_map(|a| links.iter().map(move |b| (a, b)))
        {
            if a < b && first.dot(&second) > SHARP && !is_taken[a] && !is_taken[b] {
                (is_taken[a], is_taken[b]) = (true, true);
                pairs.push([a, b]);
            }
        }
    }
    pairs
}

/// Cheaper pieces on the vertices of these two, if there are any.
fn mended(pair: [Piece; 2], drawing: &Drawing, points: &[Point<2>]) -> Result<Option<Vec<Piece>>> {
    let mut vertices: Vec<u32> = pair.iter().flat_map(|it| it.hyperedge.vertices.clone()).collect();
    vertices.sort_unstable();
    vertices.dedup();
    let own: Vec<Point<2>> =
        vertices.iter().filter_map(|&it| points.get(it as usize).copied()).collect();
    if own.len() > MOST_SITES {
        return Ok(None);
    }
    let task = Task::new(&own, drawing.existing.filter(|_| own.len() < vertices.len()), 0.0, &[])?;
    let (mut better, _) = task.solve(Plan::Proof(WORK_PER_PAIR), &Budget::default())?;
    better.iter_mut().for_each(|piece| piece.renumber(|it| vertices[it as usize]));
    Ok((cost(&better) < cost(&pair)).then_some(better))
}
