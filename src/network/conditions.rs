//! The Steiner conditions (Gilbert and Pollak, 1968): no two edges meet at under 120°.

use std::fmt;

use super::geometry::{Vector, between};
use super::{DisjointSets, Tree};
use crate::{Error, Result};

/// How far under 120° an angle may be, on top of what rounding of its end points explains. It was set by judgement.
pub const ANGLE_TOLERANCE_DEGREES: f64 = 1e-5;

/// Rounding can turn an edge by this many times resolution ÷ length, in radians. The factor was set by judgement.
const DIRECTION_ERROR: f64 = 1.25;
/// Four edges cannot all be 120° apart, so a few suffice to find a violation. The number was set by judgement.
const MOST_EDGES_COMPARED: usize = 12;

/// What is known about a tree's length. It never overstates.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Optimality {
    /// No tree is shorter by more than [`PROOF_TOLERANCE`](crate::solve::PROOF_TOLERANCE).
    Proven,
    /// The tree meets the degree and 120° conditions; another topology may be shorter.
    Local,
    /// Neither is claimed.
    Estimate,
}

impl fmt::Display for Optimality {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(match self {
            Self::Proven => "proven",
            Self::Local => "local",
            Self::Estimate => "estimate",
        })
    }
}

/// Two edges that meet at the wrong angle.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Violation {
    /// Where they meet. Nodes joined by edges of length zero count as their lowest-numbered one.
    pub node: usize,
    /// Their far ends.
    pub between: [usize; 2],
    /// The angle between them.
    pub degrees: f64,
}

/// An edge that has a length, seen from one of its ends.
struct Ray<const D: usize> {
    from: usize,
    to: usize,
    direction: Vector<D>,
    /// How far rounding of the end points can have turned it, in radians.
    error: f64,
}

impl<const D: usize> Tree<D> {
    /// The worst angle at each node that breaks the Steiner conditions by more than `tolerance_degrees`.
    pub fn violations(&self, tolerance_degrees: f64) -> Vec<Violation> {
        let tolerance = tolerance_degrees.to_radians();
        let terminal_count = self.terminals().len();
        (self.rays().chunk_by(|a, b| a.from == b.from))
            .filter_map(|star| worst_angle(star, star[0].from >= terminal_count, tolerance))
            .collect()
    }

    /// Whether there is no violation at [`ANGLE_TOLERANCE_DEGREES`].
    pub fn meets_conditions(&self) -> bool {
        self.violations(ANGLE_TOLERANCE_DEGREES).is_empty()
    }

    /// Refuses a tree that breaks the Steiner conditions.
    pub(crate) fn check_conditions(&self) -> Result<()> {
        let first = self.violations(ANGLE_TOLERANCE_DEGREES).into_iter().next();
        first.map_or(Ok(()), |it| Err(Error::NotSteinerTree { node: it.node, degrees: it.degrees }))
    }

    /// The most that the angles alone let one claim.
    pub(crate) fn local_optimality(&self) -> Optimality {
        if self.meets_conditions() { Optimality::Local } else { Optimality::Estimate }
    }

    /// The nodes that edges of length zero join.
    pub(crate) fn coincident_nodes(&self) -> DisjointSets {
        let resolution = self.resolution();
        let mut clusters = DisjointSets::new(self.nodes().len());
        for &[a, b] in self.edges().iter().filter(|&&edge| self.edge_length(edge) <= resolution) {
            clusters.join(a, b);
        }
        clusters
    }

    /// One node of each place away from the terminals at which there is a Steiner point or a tap.
    pub(crate) fn junction_places(&self) -> Vec<usize> {
        let mut clusters = self.coincident_nodes();
        let inner = self.terminals().len()..self.nodes().len();
        inner.filter(|&node| clusters.find(node) == node).collect()
    }

    fn rays(&self) -> Vec<Ray<D>> {
        let resolution = self.resolution();
        let mut clusters = self.coincident_nodes();
        let mut rays = Vec::with_capacity(2 * self.edges().len());
        for &[a, b] in self.edges() {
            let edge = between(self.nodes()[a], self.nodes()[b]);
            let length = edge.norm();
            if length > resolution {
                let (direction, error) = (edge / length, DIRECTION_ERROR * resolution / length);
                rays.push(Ray { from: clusters.find(a), to: b, direction, error });
                rays.push(Ray { from: clusters.find(b), to: a, direction: -direction, error });
            }
        }
        rays.sort_unstable_by_key(|ray| (ray.from, ray.to));
        rays
    }
}

fn worst_angle<const D: usize>(
    star: &[Ray<D>],
    is_steiner: bool,
    tolerance: f64,
) -> Option<Violation> {
    let star = &star[..star.len().min(MOST_EDGES_COMPARED)];
    // In space, three edges can tilt out of their plane while their angles barely change.
    let pull: Vector<D> = star.iter().map(|ray| ray.direction).sum();
    let error: f64 = star.iter().map(|ray| ray.error).sum();
    let unbalanced = is_steiner && pull.norm() > 2.0 * (tolerance + error);
    let pairs =
        star.iter().enumerate().flat_map(|(i, a)| star[i + 1..].iter().map(move |b| (a, b)));
    pairs
        .map(|(a, b)| (a, b, a.direction.dot(&b.direction).clamp(-1.0, 1.0)))
        .filter(|&(_, _, cosine)| unbalanced || cosine > -0.5 + tolerance / 2.0)
        .map(|(a, b, cosine)| (a, b, libm::acos(cosine)))
        .filter(|&(a, b, angle)| {
            unbalanced || angle < 120_f64.to_radians() - tolerance - a.error - b.error
        })
        .min_by(|x, y| x.2.total_cmp(&y.2))
        .map(|(a, b, angle)| Violation {
            node: a.from,
            between: [a.to, b.to],
            degrees: angle.to_degrees(),
        })
}
