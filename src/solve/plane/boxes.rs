//! Finding the branches whose regions overlap and whose headings fit.

use std::f64::consts::TAU;

use super::sites::Vec2;
use crate::lanes::vectorised;

const FAN_OUT: usize = 8;

/// A set of directions, as 60 sectors of 6°.
#[derive(Debug, Clone, Copy, Default)]
pub(super) struct Headings(u64);

impl Headings {
    pub const ALL: Self = Self((1 << 60) - 1);

    /// The sectors that touch the cone.
    pub fn between(cone: [Vec2; 2]) -> Self {
        let sector = |direction: Vec2, margin: f64| {
            (rough_angle(direction) * (60.0 / TAU) + 60.0 + margin) as u32
        };
        let (first, last) = (sector(cone[0], -0.05), sector(cone[1], 0.05));
        Self((2 << ((last + 60 - first) % 60)) - 1).turned(first % 60 * 6)
    }

    /// Anticlockwise by a multiple of 6°.
    pub fn turned(self, degrees: u32) -> Self {
        Self((self.0 << (degrees / 6) | self.0 >> (60 - degrees / 6)) & Self::ALL.0)
    }

    #[inline(always)]
    pub fn meets(self, other: Self) -> bool {
        self.0 & other.0 != 0
    }

    pub fn or(self, other: Self) -> Self {
        Self(self.0 | other.0)
    }
}

/// atan2 to within 0.004, at a fraction of its cost.
fn rough_angle(direction: Vec2) -> f64 {
    let (x, y) = (direction.x.abs(), direction.y.abs());
    let ratio = x.min(y) / x.max(y);
    let in_octant = ratio * (TAU / 8.0 + 0.273 * (1.0 - ratio));
    let in_quadrant = if y > x { TAU / 4.0 - in_octant } else { in_octant };
    (if direction.x < 0.0 { TAU / 2.0 - in_quadrant } else { in_quadrant }).copysign(direction.y)
}

/// A box, and the directions in which an edge can arrive in it.
#[derive(Debug, Clone, Copy, Default)]
pub(super) struct Region {
    low: Vec2,
    high: Vec2,
    pub headings: Headings,
}

impl Region {
    pub fn around(point: Vec2, headings: Headings) -> Self {
        Self { low: point, high: point, headings }
    }

    pub fn include(&mut self, point: Vec2) {
        (self.low, self.high) = (self.low.inf(&point), self.high.sup(&point));
    }

    /// Wider by `margin` and by the rounding of its own coordinates.
    pub fn padded(self, margin: f64) -> Self {
        let margin = margin + 1e-14 * self.low.amax().max(self.high.amax());
        Self { low: self.low.add_scalar(-margin), high: self.high.add_scalar(margin), ..self }
    }

    fn hull(self, other: Self) -> Self {
        Self {
            low: self.low.inf(&other.low),
            high: self.high.sup(&other.high),
            headings: self.headings.or(other.headings),
        }
    }
}

/// Regions side by side, so that one vector instruction compares them all.
#[derive(Clone, Default)]
struct Node {
    low: [[f64; FAN_OUT]; 2],
    high: [[f64; FAN_OUT]; 2],
    headings: [Headings; FAN_OUT],
}

impl Node {
    /// Spare places have no headings, so they meet nothing.
    fn new(regions: &[Region]) -> Self {
        let mut node = Self::default();
        for (slot, region) in regions.iter().enumerate() {
            (node.low[0][slot], node.low[1][slot]) = (region.low.x, region.low.y);
            (node.high[0][slot], node.high[1][slot]) = (region.high.x, region.high.y);
            node.headings[slot] = region.headings;
        }
        node
    }

    /// A bit for each region that meets `query`.
    #[inline(always)]
    fn hits(&self, query: &Region) -> u32 {
        let (low, high) = (query.low.data.0[0], query.high.data.0[0]);
        let mut hits = 0;
        for slot in 0..FAN_OUT {
            let overlaps = (self.low[0][slot] <= high[0])
                & (low[0] <= self.high[0][slot])
                & (self.low[1][slot] <= high[1])
                & (low[1] <= self.high[1][slot]);
            hits |= u32::from(overlaps & self.headings[slot].meets(query.headings)) << slot;
        }
        hits
    }
}

/// A static tree of boxes over regions that come in a spatial order.
pub(super) struct BoxTree {
    /// From the root down to the regions themselves.
    layers: Vec<Vec<Node>>,
}

/// What a search found: each region's index and headings. It is reusable.
#[derive(Default)]
pub(super) struct Hits {
    pub found: Vec<(usize, Headings)>,
    parents: Vec<(usize, Headings)>,
}

impl BoxTree {
    pub fn new(mut regions: Vec<Region>) -> Self {
        let mut layers: Vec<Vec<Node>> = Vec::new();
        while layers.last().is_none_or(|top| top.len() > 1) {
            layers.push(regions.chunks(FAN_OUT).map(Node::new).collect());
            regions = regions
                .chunks(FAN_OUT)
                .filter_map(|group| group.iter().copied().reduce(Region::hull))
                .collect();
        }
        layers.reverse();
        Self { layers }
    }

    /// Finds, in order, the regions before the `limit`th that meet `query`.
    pub fn search(&self, query: &Region, limit: usize, Hits { found, parents }: &mut Hits) {
        found.clear();
        found.extend((limit > 0).then_some((0, Headings::ALL)));
        vectorised(
            #[inline(always)]
            || {
                for (depth, layer) in self.layers.iter().enumerate() {
                    std::mem::swap(found, parents);
                    found.clear();
                    for &(parent, _) in parents.iter() {
                        let mut hits = layer[parent].hits(query);
                        while hits != 0 {
                            let slot = hits.trailing_zeros() as usize % FAN_OUT;
                            found.push((parent * FAN_OUT + slot, layer[parent].headings[slot]));
                            hits &= hits - 1;
                        }
                    }
                    let below = FAN_OUT.ilog2() as usize * (self.layers.len() - 1 - depth);
                    while found.last().is_some_and(|&(index, _)| index << below >= limit) {
                        found.pop();
                    }
                }
            },
        );
    }
}
