//! Polishing a sketch of any size in near-linear time. The method is this project's own.
//!
//! A corner stays put, so the pieces between corners are relaxed one by one. Whether a node could gain by a change of
//! structure shows in its own surroundings, so variants are tried in small windows, whose rims are pinned.

use std::hash::{DefaultHasher, Hash, Hasher};

use super::polish::{Costed, descend, relax, relax_stubbornly};
use super::sketch::{Node, Sketch};
use crate::ground::{Map, Place};
use crate::network::geometry::Vec2;
use crate::solve::control::{Allowance, Budget};

// These were set by judgement. They trade time for the reach of one change.
/// A sketch of up to this many nodes is polished whole.
const LARGEST_WHOLE: usize = 32;
const WINDOW: usize = 10;
const MOST_SWEEPS: usize = 400;
/// A node counts as unmoved within this many tolerances.
const UNMOVED: f64 = 16.0;

/// The polished sketch, and the work that it took. If the budget is spent, the sketch may be only partly polished.
pub(super) fn polished(sketch: Sketch, map: &Map, budget: &Budget) -> (Costed, usize) {
    let (mut work, tidy) = (budget.allow(usize::MAX), Costed::new(sketch.clone(), map));
    let best = match tidy.sketch.nodes.len() {
        _ if !tidy.cost.is_finite() => Costed { cost: sketch.cost(map), sketch },
        ..=LARGEST_WHOLE => descend(tidy, map, &mut work),
        _ => in_pieces(tidy.sketch, map, &mut work),
    };
    (best, work.spent())
}

/// As [`polished`], without the changes of structure that no small move shows.
#[cfg(feature = "report")]
pub(super) fn relaxed(sketch: Sketch, map: &Map, budget: &Budget) -> Costed {
    let (mut work, mut tidy) = (budget.allow(usize::MAX), Costed::new(sketch.clone(), map));
    match tidy.sketch.nodes.len() {
        _ if !tidy.cost.is_finite() => Costed { cost: sketch.cost(map), sketch },
        ..=LARGEST_WHOLE => relax(tidy, map, &mut work),
        _ => {
            tidy.sketch.relax_pieces(map, &mut work);
            tidy.sketch.compact();
            Costed::new(tidy.sketch, map)
        }
    }
}

/// Polishes a tidy sketch piece by piece.
fn in_pieces(mut sketch: Sketch, map: &Map, work: &mut Allowance) -> Costed {
    for _ in 0..MOST_SWEEPS {
        sketch.relax_pieces(map, work);
        let has_gained = sketch.slide_all(map) || sketch.try_windows(map, work);
        sketch.compact();
        if !has_gained || work.is_spent() {
            break;
        }
    }
    Costed { cost: sketch.cost(map), sketch }
}

/// Balances the pieces of a sketch that have a node where polishing left the forces out of balance.
pub(super) fn rebalanced(
    mut sketch: Sketch,
    is_unbalanced: impl Fn(Vec2) -> bool,
    map: &Map,
) -> Option<Costed> {
    let mut pieces = sketch.pieces(is_fixed);
    pieces.retain(|members| members.iter().any(|&node| is_unbalanced(sketch.nodes[node].at)));
    for members in &pieces {
        let relaxed = relax_stubbornly(Costed::new(sketch.pinned(members), map), map);
        if relaxed.cost.is_finite() {
            sketch.splice(members, &relaxed.sketch);
        }
    }
    sketch.compact();
    (!pieces.is_empty()).then(|| Costed { cost: sketch.cost(map), sketch })
}

fn is_fixed(node: &Node) -> bool {
    matches!(node.place, Place::Terminal(_) | Place::Corner(_))
}

impl Sketch {
    fn relax_pieces(&mut self, map: &Map, work: &mut Allowance) {
        let pieces = self.pieces(is_fixed);
        for members in pieces.iter().filter(|members| members.len() > 2) {
            if !members.iter().all(|&node| self.is_settled(node, map)) {
                let relaxed = relax(Costed::new(self.pinned(members), map), map, work);
                if relaxed.cost.is_finite() {
                    self.splice(members, &relaxed.sketch);
                }
            }
        }
    }

    /// Polishes a window round each node that is not settled, and returns whether any gained.
    fn try_windows(&mut self, map: &Map, work: &mut Allowance) -> bool {
        let mut has_gained = false;
        for seed in 0..self.nodes.len() {
            if self.nodes[seed].next.is_empty() || self.is_settled(seed, map) || work.is_spent() {
                continue;
            }
            // It leans toward the nodes that are not settled.
            let members = self.window(seed, WINDOW, |node| {
                self.nodes[seed].next.contains(&node) || !self.is_settled(node, map)
            });
            let pinned = self.pinned(&members);
            let cost = pinned.cost(map);
            let best = descend(Costed::new(pinned, map), map, work);
            if best.undercuts(cost, map) {
                self.splice(&members, &best.sketch);
                has_gained = true;
            } else if !work.is_spent() {
                for &node in &members {
                    if self.nodes[node].next.iter().all(|next| members.contains(next)) {
                        self.nodes[node].settled = self.digest(node, map);
                    }
                }
            }
        }
        has_gained
    }

    /// The nodes nearest to `seed` along the sketch, about `size` of them. It grows only from those that are open.
    pub fn window(&self, seed: usize, size: usize, is_open: impl Fn(usize) -> bool) -> Vec<usize> {
        let (mut members, mut cursor) = (vec![seed], 0);
        while let Some(&node) = members.get(cursor).filter(|_| cursor == 0 || members.len() < size)
        {
            if is_open(node) {
                for &next in &self.nodes[node].next {
                    members.extend((!members.contains(&next)).then_some(next));
                }
            }
            cursor += 1;
        }
        members
    }

    fn is_settled(&self, node: usize, map: &Map) -> bool {
        self.is_taut(node, map) || self.nodes[node].settled == self.digest(node, map)
    }

    fn digest(&self, node: usize, map: &Map) -> u64 {
        let of_place = |node: usize| {
            let (mut hasher, cell) =
                (DefaultHasher::new(), self.nodes[node].at / (UNMOVED * map.tolerance));
            [cell.x.round() as i64, cell.y.round() as i64].hash(&mut hasher);
            hasher.finish()
        };
        // A sum does not depend on the order of the neighbours.
        self.nodes[node]
            .next
            .iter()
            .map(|&next| of_place(next))
            .fold(!of_place(node), u64::wrapping_add)
    }

    /// A copy of some connected nodes. Terminals and the nodes on its rim are terminals that bear their old numbers.
    pub fn pinned(&self, members: &[usize]) -> Self {
        let mut part = self.part(members);
        for (copy, &node) in part.nodes.iter_mut().zip(members) {
            if copy.is_terminal() || copy.next.len() < self.nodes[node].next.len() {
                copy.place = Place::Terminal(node as u32);
            }
        }
        part
    }

    /// Puts what became of a [pinned](Self::pinned) copy in the place of its original.
    pub fn splice(&mut self, members: &[usize], new: &Self) {
        for [a, b] in self.part(members).segments() {
            self.unlink(members[a], members[b]);
        }
        let mut numbers = Vec::with_capacity(new.nodes.len());
        for node in &new.nodes {
            numbers.push(match node.place {
                Place::Terminal(old) => old as usize,
                _ => {
                    let added = self.extend_from(None, (node.at, node.place));
                    self.nodes[added].settled = node.settled;
                    added
                }
            });
        }
        new.segments().into_iter().for_each(|[a, b]| self.link(numbers[a], numbers[b]));
    }
}
