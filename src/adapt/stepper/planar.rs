//! One first-order step in the plane, where every edge's block has rank one.
//!
//! An edge e resists only moves across it, so all that a subtree tells its parent is two numbers: it
//! wants e × δ to equal an *offset*, and gives way with a *compliance*, which is |e|³ for a terminal's
//! edge. Writing a Steiner point's upper edge as αe₁ + βe₂ passes both up, and the force passes down by
//! the same α and β. No matrix is formed, and a short edge costs no accuracy.

use super::Positions;
use super::plan::Slot;
use crate::Point;
use crate::lanes::{Lanes, Pair};

/// Two edges whose angle has a squared sine under this are too near to one line to carry the third.
const FLAT: f64 = 1e-4;

#[derive(Debug, Clone, Copy, Default)]
struct Message<const N: usize> {
    edge: Pair<N>,
    squared_length: Lanes<N>,
    compliance: Lanes<N>,
    offset: Lanes<N>,
}

/// What the way down needs: the new position is `free` + `give`·force.
#[derive(Debug, Clone, Copy, Default)]
struct Eliminated<const N: usize> {
    free: Pair<N>,
    give: Pair<N>,
    shares: [Lanes<N>; 2],
}

/// Working memory, which stops growing after one step.
#[derive(Debug, Clone, Default)]
pub(super) struct Sweeps<const N: usize> {
    messages: Vec<Message<N>>,
    eliminated: Vec<Eliminated<N>>,
    forces: Vec<Lanes<N>>,
}

impl<const N: usize> Sweeps<N> {
    /// Writes the Steiner points of `slots` to `next`. Returns false, and they mean nothing, if
    /// an edge has no length or two lie in a line.
    #[inline(always)]
    pub fn step<const D: usize>(
        &mut self,
        slots: &[Slot<N>],
        now: &Positions<D>,
        next: &mut Positions<D>,
        resolution: f64,
    ) -> bool {
        let (before, moved, steiner) =
            (&now.terminals[..], &next.terminals[..], &mut next.steiner[..]);
        let (mut shortest, mut flattest) =
            (Lanes::splat(f64::INFINITY), Lanes::splat(f64::INFINITY));
        for component in slots.split_inclusive(|slot| slot.is_top) {
            self.eliminated.clear();
            self.eliminated.reserve_exact(component.len());
            // The latest message stays in registers; only those that wait for a sibling are stacked.
            let mut latest = Message::default();
            for (index, slot) in component.iter().enumerate() {
                let here = gather(&now.steiner, &slot.nodes);
                if slot.inner == 0 && index > 0 {
                    self.messages.push(latest);
                }
                let (a, b) = match slot.inner {
                    0 => (
                        leaf(here, &slot.children[0], before, moved),
                        leaf(here, &slot.children[1], before, moved),
                    ),
                    1 => (latest, leaf(here, &slot.children[1], before, moved)),
                    _ => (self.messages.pop().unwrap_or_default(), latest),
                };
                let (edge, area) = (
                    gather(if slot.is_top { before } else { &now.steiner }, &slot.parents) - here,
                    a.edge.cross(b.edge),
                );
                let (squared_length, inverse) = (edge.dot(edge), Lanes::splat(1.0) / area);
                let (alpha, beta) = (edge.cross(b.edge) * inverse, a.edge.cross(edge) * inverse);
                let (yield_a, yield_b) = (alpha * a.compliance, beta * b.compliance);
                self.eliminated.push(Eliminated {
                    free: here + (b.edge * a.offset - a.edge * b.offset) * inverse,
                    give: (b.edge * yield_a - a.edge * yield_b) * inverse,
                    shares: [alpha, beta],
                });
                let compliance =
                    squared_length * squared_length.sqrt() + alpha * yield_a + beta * yield_b;
                latest = Message {
                    edge,
                    squared_length,
                    compliance,
                    offset: alpha * a.offset + beta * b.offset,
                };
                shortest = shortest.min(a.squared_length).min(b.squared_length).min(squared_length);
                flattest = flattest
                    .min(area * area - Lanes::splat(FLAT) * a.squared_length * b.squared_length);
            }

            let root = &component[component.len() - 1].parents;
            let mut force = (latest.edge.cross(gather(moved, root) - gather(before, root))
                - latest.offset)
                / latest.compliance;
            for (slot, row) in component.iter().zip(&self.eliminated).rev() {
                let position = row.free + row.give * force;
                for lane in 0..N {
                    steiner[slot.nodes[lane] as usize] = position.lane(lane);
                }
                force = match slot.inner {
                    0 => self.forces.pop().unwrap_or_default(),
                    1 => row.shares[0] * force,
                    _ => {
                        self.forces.push(row.shares[0] * force);
                        row.shares[1] * force
                    }
                };
            }
        }
        shortest.all_above(resolution * resolution) && flattest.all_above(0.0)
    }
}

#[inline(always)]
fn gather<const N: usize, const D: usize>(points: &[Point<D>], indices: &[u32; N]) -> Pair<N> {
    Pair::gather(
        #[inline(always)]
        |lane| points[indices[lane] as usize],
    )
}

#[inline(always)]
fn leaf<const N: usize, const D: usize>(
    here: Pair<N>,
    terminals: &[u32; N],
    before: &[Point<D>],
    moved: &[Point<D>],
) -> Message<N> {
    let from = gather(before, terminals);
    let edge = here - from;
    let squared_length = edge.dot(edge);
    Message {
        edge,
        squared_length,
        compliance: squared_length * squared_length.sqrt(),
        offset: edge.cross(gather(moved, terminals) - from),
    }
}
