//! Sliding a component's tap along the existing network to its best place. Polishing takes the tap for a terminal.
//!
//! Along one leg the cost is convex, and its slope is the pull of the tap's segments. The secant method finds where
//! that vanishes. Between such steps the tap jumps to the network's nearest place, if that gains.

use super::polish::Costed;
use super::sketch::Sketch;
use crate::ground::{Existing, Map, Place, foot};
use crate::network::geometry::Vec2;

// These were set by judgement, as guards against a stall and a margin above rounding.
const MOST_STEPS: usize = 60;
const MOST_FAILURES: u32 = 4;
const BALANCED: f64 = 1e-10;

pub(super) struct Tapping<'a> {
    map: &'a Map,
    existing: &'a Existing,
    /// The network's anchor.
    network: u32,
}

/// A way along a leg that a tap is drawn, with the pull on it and the stiffness of its own segments.
struct Slope {
    end: Vec2,
    pull: f64,
    stiffness: f64,
}

impl<'a> Tapping<'a> {
    pub fn of(map: &'a Map, network: Option<u32>) -> Option<Self> {
        Some(Self { map, existing: map.existing.as_ref()?, network: network? })
    }

    fn tap_of(&self, sketch: &Sketch) -> Option<usize> {
        sketch.nodes.iter().position(|node| node.place == Place::Terminal(self.network))
    }

    /// The same sketch, with the price of its tap in its cost.
    pub fn priced(&self, Costed { sketch, cost }: Costed) -> Costed {
        let price = self.tap_of(&sketch).map(|tap| self.existing.price_at(sketch.nodes[tap].at));
        Costed { sketch, cost: cost + price.unwrap_or(0.0) }
    }

    /// Moves the tap of a polished sketch for as long as that gains. The cost that it returns has the tap's price.
    pub fn slid(&self, start: Costed, mut polish: impl FnMut(Sketch) -> Costed) -> Costed {
        let (mut best, mut earlier, mut failures) = (self.priced(start), None::<(Vec2, f64)>, 0);
        let mut may_jump = true;
        for _ in 0..if best.cost.is_finite() { MOST_STEPS } else { 0 } {
            let Some(tap) = self.tap_of(&best.sketch) else { break };
            let mut moved = |to: Vec2| {
                let mut sketch = best.sketch.clone();
                sketch.drag(tap, to, self.map);
                self.priced(polish(sketch))
            };
            let (at, slope) = (best.sketch.nodes[tap].at, self.steepest(&best.sketch, tap));
            let jumps = self.jumps(&best.sketch, tap).filter(|_| may_jump);
            let jumped = jumps.map(&mut moved).find(|it| it.undercuts(best.cost, self.map));
            if let Some(better) = jumped {
                (best, earlier) = (better, None);
                continue;
            }
            may_jump = false;
            let Some(Slope { end, pull, stiffness }) = slope else { break };
            let along = (end - at).normalize();
            let secant = earlier.map(|(from, before)| {
                (before * (at - from).dot(&along).signum() - pull) / (at - from).dot(&along)
            });
            let stiffness = secant.filter(|&it| it > 0.0).unwrap_or(stiffness);
            let step = (pull / stiffness).min((end - at).norm()) / f64::from(1 << (2 * failures));
            let trial = moved(if step == (end - at).norm() { end } else { at + along * step });
            if trial.cost <= best.cost * (1.0 + 1e-14) + self.map.rounding
                && step > self.map.rounding
            {
                (best, earlier, failures) = (trial, Some((at, pull)), 0);
                may_jump = step == (end - at).norm();
            } else if failures < MOST_FAILURES {
                failures += 1;
            } else {
                break;
            }
        }
        best
    }

    /// The nearest port and the nearest place on a line, from the far end of each of the tap's segments, unless the tap
    /// can slide there.
    fn jumps(&self, sketch: &Sketch, tap: usize) -> impl Iterator<Item = Vec2> {
        let (at, existing) = (sketch.nodes[tap].at, self.existing);
        let is_on_way = move |to: Vec2| {
            let is_along = |leg: [Vec2; 2]| (foot(leg, to) - to).norm() <= existing.tolerance;
            (to - at).norm() <= existing.tolerance
                || (existing.price_at(to) == existing.price && existing.legs_at(at).any(is_along))
        };
        let from_far_end = move |&next: &usize| {
            let far = sketch.nodes[next].at;
            let limit = (far - at).norm() + existing.price_at(at);
            let taps = existing.taps_near(far).filter(move |it| it.cost(far) < limit);
            taps.map(|it| it.at).filter(move |&to| !is_on_way(to))
        };
        sketch.nodes[tap].next.iter().flat_map(from_far_end)
    }

    fn steepest(&self, sketch: &Sketch, tap: usize) -> Option<Slope> {
        let at = sketch.nodes[tap].at;
        let spokes = sketch.spokes(tap).filter(|spoke| spoke.norm() > self.map.tolerance);
        let spokes: Vec<_> = spokes.map(|it| (it, self.map.trace(at, at + it)[0].weight)).collect();
        let strongest = spokes.iter().map(|it| it.1).fold(0.0, f64::max);
        let slope = |end: Vec2| {
            let (along, mut slope) =
                ((end - at).normalize(), Slope { end, pull: 0.0, stiffness: 0.0 });
            for &(spoke, weight) in &spokes {
                let cosine = spoke.normalize().dot(&along);
                slope.pull += weight * cosine;
                slope.stiffness += weight * (1.0 - cosine * cosine).max(0.25) / spoke.norm();
            }
            slope
        };
        let slopes = self.existing.ways_from(at).map(slope);
        slopes.filter(|it| it.pull > BALANCED * strongest).max_by(|a, b| a.pull.total_cmp(&b.pull))
    }
}
