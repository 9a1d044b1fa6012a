//! Finding the branches whose regions overlap and whose headings fit.

use std::f64::consts::TAU;

use super::sites::Vec2;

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

    fn meets(&self, other: &Self) -> bool {
        (self.low.x <= other.high.x)
            & (other.low.x <= self.high.x)
            & (self.low.y <= other.high.y)
            & (other.low.y <= self.high.y)
            & self.headings.meets(other.headings)
    }
}

/// A static tree of boxes over regions that come in a spatial order.
pub(super) struct BoxTree {
    /// The regions, then the hulls of their groups, and so on up.
    layers: Vec<Vec<Region>>,
}

impl BoxTree {
    pub fn new(regions: Vec<Region>) -> Self {
        let hull = |group: &[Region]| {
            group.iter().fold(group[0], |hull, next| Region {
                low: hull.low.inf(&next.low),
                high: hull.high.sup(&next.high),
                headings: hull.headings.or(next.headings),
            })
        };
        let mut layers = vec![regions];
        while let Some(top) = layers.last().filter(|top| top.len() > FAN_OUT) {
            layers.push(top.chunks(FAN_OUT).map(hull).collect());
        }
        Self { layers }
    }

    /// Visits in order each region before the `limit`th that meets `query`.
    pub fn search(&self, query: &Region, limit: usize, visit: &mut impl FnMut(usize, Headings)) {
        self.descend(self.layers.len() - 1, 0, query, limit, visit);
    }

    fn descend(
        &self,
        layer: usize,
        first: usize,
        query: &Region,
        limit: usize,
        visit: &mut impl FnMut(usize, Headings),
    ) {
        let regions = &self.layers[layer];
        let end = (first + FAN_OUT)
            .min(regions.len())
            .min(limit.div_ceil(1 << (FAN_OUT.ilog2() as usize * layer)));
        // Collecting the hits first avoids a branch that cannot be predicted.
        let mut hits = (first..end).fold(0_u32, |hits, index| {
            hits | u32::from(regions[index].meets(query)) << (index - first)
        });
        while hits != 0 {
            let index = first + hits.trailing_zeros() as usize;
            hits &= hits - 1;
            match layer {
                0 => visit(index, regions[index].headings),
                _ => self.descend(layer - 1, index * FAN_OUT, query, limit, visit),
            }
        }
    }
}
