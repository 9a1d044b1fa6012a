//! Branches: parts of a full component, each represented by its equilateral point (Melzak, 1961).
//!
//! The equilateral point of two points is the third corner of the equilateral triangle on them. Their Steiner
//! point lies on the circle through all three. The part of that circle which the tests leave is the *Steiner
//! arc*, kept here as a cone of directions from the equilateral point.

use smallvec::{SmallVec, smallvec};

use super::sites::Sites;
use crate::network::geometry::{Vec2, cross};
use crate::solve::concatenation::Vertices;
use crate::solve::cones::{EndBox, Frame, Interval, SLACK};

/// An edge under this fraction of its component's size is rounding. The component is then two smaller ones,
/// which are generated on their own.
pub(super) const DEGENERATE: f64 = 1e-12;

/// A topology in postfix form: sites, and [`FORK`] for a Steiner point over the last two subtrees.
pub(crate) type Shape = SmallVec<[u32; 10]>;
/// The token for a Steiner point in a [`Shape`].
pub(crate) const FORK: u32 = u32::MAX;
/// The token for a four-way junction over the last three subtrees. The edge of the last crosses the line between the
/// other two there.
pub(super) const CROSS: u32 = u32::MAX - 1;

/// Terminals joined at 120° through Steiner points, with one edge left open.
///
/// The open edge lies on a ray from `eq_point`. It starts where the ray leaves the circle through `eq_point`
/// with diameter `diameter`, and the length of the branch equals that chord.
#[derive(Debug, Clone)]
pub(super) struct Branch {
    /// The equilateral point, relative to the first site `origin`, so that a small, distant cluster keeps its
    /// digits.
    pub eq_point: Vec2,
    pub origin: Vec2,
    pub diameter: Vec2,
    /// The Steiner arc, as the unit directions of the rays to its ends, anticlockwise. A lone terminal has
    /// none.
    pub cone: Option<[Vec2; 2]>,
    /// What it costs beyond its chord: the price of its junctions, and the length of what its edges cross.
    pub surcharge: f64,
    /// Where the open edge can end.
    pub end_box: EndBox,
    /// Upper bounds on the cost of joining the sites: by bottleneck edges alone, and by the best way seen.
    pub spanning_cost: f64,
    pub best_cost: f64,
    /// A site near the open edge.
    pub near: u32,
    /// The number of sites in the larger of the two branches that it merged.
    pub larger_child: usize,
    /// Its sites, in ascending order.
    pub sites: Vertices,
    pub shape: Shape,
    pub bypasses: Vec<Bypass>,
}

/// Another way to join a branch's sites to a point: a junction of the point with two of them.
#[derive(Debug, Clone)]
pub(super) struct Bypass {
    /// The offsets from the equilateral point to the two sites. The point lies to the right of the line between
    /// them.
    pub ends: [Vec2; 2],
    /// What it costs at most to tie the other sites to those two, less what the branch costs beyond its chord.
    pub rest: f64,
}

/// The sites of two branches together.
pub(super) struct Union {
    pub sites: Vertices,
    /// The least bottleneck Steiner distance between a site of one branch and a site of the other.
    pub bottleneck: f64,
    pub spanning_cost: f64,
}

impl Branch {
    pub fn terminal(sites: &Sites, site: u32, end_box: EndBox) -> Self {
        Self {
            eq_point: Vec2::zeros(),
            origin: sites.point(site),
            diameter: Vec2::zeros(),
            cone: None,
            surcharge: 0.0,
            end_box,
            spanning_cost: 0.0,
            best_cost: 0.0,
            near: site,
            larger_child: 0,
            sites: smallvec![site],
            shape: smallvec![site],
            bypasses: Vec::new(),
        }
    }

    /// The cone as a range in the frame of the diameter. Half of the slack that widened it is taken off again,
    /// so that an equal cone covers the range.
    pub fn directions(&self) -> Option<(Frame, Interval)> {
        let frame = Frame::facing(self.diameter.normalize());
        let [low, high] = self.cone?.map(|direction| frame.tau(direction));
        Some((frame, Interval { low: low + SLACK / 2.0, high: high - SLACK / 2.0 }))
    }

    /// Whether the open edge can take this direction.
    pub fn points_along(&self, ray: Vec2) -> bool {
        self.cone.is_none_or(|[first, last]| cross(first, ray) >= 0.0 && cross(ray, last) >= 0.0)
    }

    /// How far along its ray the branch can go before it costs this much.
    pub fn reach_for(&self, cost: f64) -> f64 {
        (cost - self.surcharge).max(0.0)
    }

    /// The offset from the equilateral point to a site.
    pub fn toward(&self, sites: &Sites, site: u32) -> Vec2 {
        (sites.point(site) - self.origin) - self.eq_point
    }

    /// The offset from this equilateral point to the other's.
    pub fn span(&self, other: &Self) -> Vec2 {
        (other.origin - self.origin) + (other.eq_point - self.eq_point)
    }

    pub fn position(&self) -> Vec2 {
        self.origin + self.eq_point
    }

    /// The sites of both branches, or `None` if they share one.
    pub fn union(&self, sites: &Sites, other: &Self) -> Option<Union> {
        Union::of(sites, &self.sites, &other.sites)
    }
}

impl Union {
    /// Joins two sorted lists of sites, unless they share one.
    pub fn of<'a>(sites: &Sites, mut mine: &'a [u32], mut theirs: &'a [u32]) -> Option<Self> {
        let mut union =
            Self { sites: Vertices::new(), bottleneck: f64::INFINITY, spanning_cost: 0.0 };
        let mut previous = None;
        loop {
            let is_mine = match (mine.first(), theirs.first()) {
                (None, None) => return Some(union),
                (Some(a), Some(b)) if a == b => return None,
                (a, b) => b.is_none() || a.is_some_and(|a| Some(a) < b),
            };
            let site = *if is_mine { &mut mine } else { &mut theirs }.split_off_first()?;
            if let Some((before, was_mine)) = previous.replace((site, is_mine)) {
                let bottleneck = sites.bottleneck(before, site);
                union.spanning_cost += bottleneck;
                if was_mine != is_mine {
                    union.bottleneck = union.bottleneck.min(bottleneck);
                }
            }
            union.sites.push(site);
        }
    }
}
