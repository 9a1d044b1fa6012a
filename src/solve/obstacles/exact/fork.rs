//! Merging two branches at a new Steiner point, as in the plane. The Steiner arc is then trimmed by bisection,
//! since among obstacles the tests have no closed form.

use std::sync::Arc;

use super::branch::{Branch, Origin};
use super::corner::Outlet;
use super::pruning::{Arm, Disc};
use super::visibility::Visibility;
use crate::network::geometry::{SQRT_3, Vec2, turned_60};
use crate::solve::cones::{EndBox, Frame, Interval, Linear, SLACK, quarter_turn};

/// An edge under this share of the distance between the equilateral points counts as none. The tree without it
/// is longer by the square of that share, which is rounding, and is generated on its own.
const DEGENERATE: f64 = 1e-8;
/// The depth of the bisection. It was set by judgement: a deeper one takes longer and leaves narrower arcs.
const HALVINGS: u32 = 5;

/// Two branches, whose Steiner point lies to the right of the line from the first to the second.
pub(super) struct Fork<'a> {
    parts: [&'a Arc<Branch>; 2],
    frame: Frame,
    size: f64,
    range: Interval,
}

/// The ray of one of the two branches, and where on it the edge starts and ends.
struct Ray {
    frame: Frame,
    start: Linear,
    end: Linear,
}

impl<'a> Fork<'a> {
    /// Applies the projection test: each ray must lie in its cone, and the Steiner point beyond its edge's
    /// start.
    pub fn new(parts: [&'a Arc<Branch>; 2]) -> Option<Self> {
        let base = parts[1].eq_point - parts[0].eq_point;
        let size = Some(base.norm()).filter(|&size| size > 0.0)?;
        let range = Interval { low: -1.0 / SQRT_3, high: 1.0 / SQRT_3 };
        let mut fork =
            Self { parts, frame: Frame::facing(-quarter_turn(base / size)), size, range };
        for (part, ray) in parts.iter().zip(fork.rays()) {
            if let Outlet::Cone([first, last]) = part.outlet {
                fork.range.keep(ray.frame.along(quarter_turn(first)))?;
                fork.range.keep(ray.frame.along(-quarter_turn(last)))?;
            }
            fork.range.keep(ray.end - ray.start + -DEGENERATE * size)?;
        }
        Some(fork)
    }

    fn rays(&self) -> [Ray; 2] {
        [(self.parts[0], 1.0), (self.parts[1], -1.0)].map(|(part, side)| {
            let frame = self.frame.turned(side);
            Ray {
                frame,
                start: frame.along(part.diameter),
                end: Linear(self.size / SQRT_3, side * self.size),
            }
        })
    }

    /// Applies the bottleneck test and then the others, and returns the merged branch if it passes.
    pub fn branch(mut self, visibility: &Visibility) -> Option<Branch> {
        let [a, b] = self.parts;
        let bottleneck = visibility.least_bottleneck(&a.terminals, &b.terminals)?;
        let slack = SLACK * (a.best + b.best + bottleneck) + visibility.map.tolerance;
        for (part, ray) in self.parts.iter().zip(self.rays()) {
            let [edge, whole] = [bottleneck - part.stem(), bottleneck + part.best - part.carried]
                .map(|most| (most + slack).max(0.0));
            self.range.keep(self.range.at_least(edge) - (ray.end - ray.start))?;
            self.range.keep(self.range.at_least(whole) - ray.end)?;
        }
        let (terminals, spanning_cost) = visibility.union(&a.terminals, &b.terminals);
        self.trimmed(
            visibility,
            Branch {
                eq_point: a.eq_point + turned_60(b.eq_point - a.eq_point, 1.0),
                diameter: self.frame.ahead * (2.0 * self.size / SQRT_3),
                carried: a.carried + b.carried,
                outlet: Outlet::Shut,
                end_box: EndBox::default(),
                terminals,
                best: spanning_cost.min(a.best + b.best + bottleneck),
                origin: Origin::Fork([a.clone(), b.clone()]),
            },
        )
    }

    /// Gives `merged` the cone that is left when the pruned directions are cut from both ends.
    fn trimmed(&self, visibility: &Visibility, merged: Branch) -> Option<Branch> {
        let rays = self.rays();
        let is_pruned = |range: Interval| {
            let (middle, half) = (range.low.midpoint(range.high), (range.high - range.low) / 2.0);
            // A positive length is concave in the direction, so it is least at an end.
            let least = |form: Linear| {
                let [low, high] =
                    [range.low, range.high].map(|tau| form.at(tau) / (1.0 + tau * tau).sqrt());
                low.min(high)
            };
            let start = |branch: &Branch, direction: Vec2| {
                Disc::new(branch.start(direction), branch.diameter.norm() * half)
            };
            let end = &start(&merged, self.frame.direction(middle));
            let arm = |(&branch, ray): (&&'a Arc<Branch>, &Ray)| Arm {
                branch,
                start: start(branch, ray.frame.direction(middle)),
                end,
                length: least(ray.end - ray.start),
                cost: branch.carried + least(ray.end),
            };
            let cost = merged.carried + least(self.frame.along(merged.diameter));
            visibility.is_too_costly(&merged.terminals, merged.best, end, cost)
                || self.parts.iter().zip(&rays).map(arm).any(|arm| visibility.is_pruned(&arm))
                || end.is_buried(visibility)
        };
        let kept = self.range.trimmed(HALVINGS, &is_pruned)?;
        Some(Branch { outlet: Outlet::Cone(self.frame.cone(kept)), ..merged })
    }
}

impl Branch {
    /// Tests the branch again, now that its terminals are known to be joined for `best`.
    pub fn with_best(&self, best: f64, visibility: &Visibility) -> Option<Self> {
        let held = Self { best, ..self.clone() };
        let (Origin::Fork([a, b]), Outlet::Cone(cone)) = (&self.origin, self.outlet) else {
            let here = Disc::new(self.eq_point, 0.0);
            return (!visibility.is_too_costly(&self.terminals, best, &here, self.carried))
                .then_some(held);
        };
        let mut fork = Fork::new([a, b])?;
        let [low, high] = cone.map(|direction| fork.frame.tau(direction));
        fork.range = Interval { low: low.max(fork.range.low), high: high.min(fork.range.high) };
        fork.trimmed(visibility, held)
    }
}
