//! Finding the branches whose end boxes overlap and whose headings fit, in a packed R-tree with a mask of
//! headings.

use std::f64::consts::TAU;

use crate::lanes::vectorised;
use crate::network::geometry::Vec2;

/// The children of a node. Eight coordinates fill the widest vector register.
const FAN_OUT: usize = 8;

/// A set of directions. The edges of a component differ by multiples of 60°, so two branches can meet
/// only if their headings agree modulo that.
#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct Headings {
    /// A bit for each of 60 sectors of 6°.
    sectors: u64,
    /// A bit for each degree, modulo 60°.
    degrees: u64,
}

const SIXTY_BITS: u64 = (1 << 60) - 1;

fn rotated(bits: u64, places: u32) -> u64 {
    (bits << places | bits >> (60 - places)) & SIXTY_BITS
}

impl Headings {
    pub const ALL: Self = Self { sectors: SIXTY_BITS, degrees: SIXTY_BITS };

    /// The sectors and degrees that touch the cone.
    pub fn between(cone: [Vec2; 2]) -> Self {
        let degree = |direction: Vec2, margin: f64| {
            (rough_angle(direction).to_degrees() + 360.0 + margin) as u32
        };
        let first = degree(cone[0], -0.3);
        let last = first + (degree(cone[1], 0.3) + 360 - first) % 360;
        let run = |first: u32, last: u32| rotated((2 << (last - first).min(59)) - 1, first % 60);
        Self { sectors: run(first / 6, last / 6), degrees: run(first, last) }
    }

    /// Turns the headings anticlockwise by a multiple of 60°.
    pub fn turned(self, degrees: u32) -> Self {
        Self { sectors: rotated(self.sectors, degrees / 6), ..self }
    }

    #[inline(always)]
    pub fn meets(self, other: Self) -> bool {
        (self.sectors & other.sectors != 0) & (self.degrees & other.degrees != 0)
    }

    /// The same sectors, for an edge that need not differ from another by a multiple of 60°.
    pub fn of_any_degree(self) -> Self {
        Self { degrees: SIXTY_BITS, ..self }
    }

    pub fn or(self, other: Self) -> Self {
        Self { sectors: self.sectors | other.sectors, degrees: self.degrees | other.degrees }
    }

    /// A key that sorts like headings together.
    pub fn rank(self) -> (u32, u32) {
        (self.sectors.trailing_zeros(), self.degrees.trailing_zeros())
    }
}

/// Approximates atan2 to within 0.004, at a fraction of its cost.
fn rough_angle(direction: Vec2) -> f64 {
    let (x, y) = (direction.x.abs(), direction.y.abs());
    let ratio = x.min(y) / x.max(y);
    let in_octant = ratio * (TAU / 8.0 + 0.273 * (1.0 - ratio));
    let in_quadrant = if y > x { TAU / 4.0 - in_octant } else { in_octant };
    (if direction.x < 0.0 { TAU / 2.0 - in_quadrant } else { in_quadrant }).copysign(direction.y)
}

/// A box round the places where an open edge can end, and the directions in which it can arrive there.
#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct EndBox {
    low: Vec2,
    high: Vec2,
    pub headings: Headings,
}

impl EndBox {
    pub fn around(point: Vec2, headings: Headings) -> Self {
        Self { low: point, high: point, headings }
    }

    pub fn include(&mut self, point: Vec2) {
        (self.low, self.high) = (self.low.inf(&point), self.high.sup(&point));
    }

    pub fn corners(&self) -> [Vec2; 2] {
        [self.low, self.high]
    }

    pub fn middle(&self) -> Vec2 {
        (self.low + self.high) / 2.0
    }

    /// Widens the box by `margin` and by the rounding of its own coordinates.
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

/// Boxes side by side, so that one vector instruction compares them all.
#[derive(Clone, Default)]
struct Node {
    low: [[f64; FAN_OUT]; 2],
    high: [[f64; FAN_OUT]; 2],
    sectors: [u64; FAN_OUT],
    degrees: [u64; FAN_OUT],
}

impl Node {
    /// Spare places have no headings, so they meet nothing.
    fn new(end_boxes: &[EndBox]) -> Self {
        let mut node = Self::default();
        for (slot, end_box) in end_boxes.iter().enumerate() {
            (node.low[0][slot], node.low[1][slot]) = (end_box.low.x, end_box.low.y);
            (node.high[0][slot], node.high[1][slot]) = (end_box.high.x, end_box.high.y);
            Headings { sectors: node.sectors[slot], degrees: node.degrees[slot] } =
                end_box.headings;
        }
        node
    }

    #[inline(always)]
    fn headings(&self, slot: usize) -> Headings {
        Headings { sectors: self.sectors[slot], degrees: self.degrees[slot] }
    }

    /// A bit for each box that meets `query`.
    #[inline(always)]
    fn hits(&self, query: &EndBox) -> u32 {
        let (low, high) = (query.low.data.0[0], query.high.data.0[0]);
        let mut hits = 0;
        for slot in 0..FAN_OUT {
            let overlaps = (self.low[0][slot] <= high[0])
                & (low[0] <= self.high[0][slot])
                & (self.low[1][slot] <= high[1])
                & (low[1] <= self.high[1][slot]);
            hits |= u32::from(overlaps & self.headings(slot).meets(query.headings)) << slot;
        }
        hits
    }
}

/// A static tree over end boxes that come in a spatial order.
pub(crate) struct BoxTree {
    /// The layers, from the root down to the end boxes themselves.
    layers: Vec<Vec<Node>>,
}

/// The index and the headings of each box that a search found. It is reusable.
#[derive(Default)]
pub(crate) struct Hits {
    pub found: Vec<(usize, Headings)>,
    parents: Vec<(usize, Headings)>,
}

impl BoxTree {
    pub fn new(mut end_boxes: Vec<EndBox>) -> Self {
        let mut layers: Vec<Vec<Node>> = Vec::new();
        while layers.last().is_none_or(|top| top.len() > 1) {
            layers.push(end_boxes.chunks(FAN_OUT).map(Node::new).collect());
            end_boxes = end_boxes
                .chunks(FAN_OUT)
                .filter_map(|group| group.iter().copied().reduce(EndBox::hull))
                .collect();
        }
        layers.reverse();
        Self { layers }
    }

    /// Finds the boxes before the `limit`th that meet `query`. If there are over `most`, it keeps about the
    /// nearest.
    pub fn search(&self, query: &EndBox, limit: usize, most: usize, hits: &mut Hits) {
        let Hits { found, parents } = hits;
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
                            found.push((parent * FAN_OUT + slot, layer[parent].headings(slot)));
                            hits &= hits - 1;
                        }
                    }
                    let below = FAN_OUT.ilog2() as usize * (self.layers.len() - 1 - depth);
                    while found.last().is_some_and(|&(index, _)| index << below >= limit) {
                        found.pop();
                    }
                    keep_nearest(layer, query, if below == 0 { most } else { most / 2 }, found);
                }
            },
        );
    }
}

#[inline(always)]
fn keep_nearest(layer: &[Node], query: &EndBox, most: usize, found: &mut Vec<(usize, Headings)>) {
    if found.len() > most {
        let remoteness = |index: usize| {
            let (node, slot) = (&layer[index / FAN_OUT], index % FAN_OUT);
            let centre =
                Vec2::from([0, 1].map(|axis| node.low[axis][slot] + node.high[axis][slot]));
            (centre - query.low - query.high).norm_squared()
        };
        // Squares are not negative, so their bits sort as they do.
        let mut keys: Vec<u64> = found.iter().map(|hit| remoteness(hit.0).to_bits()).collect();
        let farthest = *keys.select_nth_unstable(most).1;
        found.retain(|hit| remoteness(hit.0).to_bits() <= farthest);
        found.truncate(2 * most);
    }
}
