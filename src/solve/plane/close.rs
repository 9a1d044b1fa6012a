//! Closing two branches into a full component by one straight edge: the last step of Melzak's construction
//! (1961). Every Steiner point is then fixed, so the lune and bottleneck tests are applied again to each edge.

use super::branch::{Branch, DEGENERATE, Shape};
use super::construction::Construction;
use super::sites::Sites;
use crate::network::geometry::Vec2;
use crate::solve::concatenation::Hyperedge;
use crate::solve::cones::SLACK;

/// A full component that a shortest tree might use.
#[derive(Debug, Clone)]
pub(crate) struct Candidate {
    pub hyperedge: Hyperedge,
    /// Its topology: two subtrees, whose tops the last edge joins.
    pub shape: Shape,
}

impl AsRef<Hyperedge> for Candidate {
    fn as_ref(&self) -> &Hyperedge {
        &self.hyperedge
    }
}

/// The component that a straight edge between the two branches makes, if it passes the tests.
pub(super) fn close(sites: &Sites, a: &Branch, b: &Branch) -> Option<Candidate> {
    let span = a.span(b);
    if !(a.points_along(span) && b.points_along(-span)) {
        return None;
    }
    let length = span.norm();
    let direction = span / length;
    let edge = length - (a.diameter - b.diameter).dot(&direction);
    let overshoot = if b.cone.is_none() { sites.overshoot(b.near) } else { 0.0 };
    let union = (edge + overshoot > DEGENERATE * length).then(|| a.union(sites, b))??;
    let other_way = (a.best_cost + b.best_cost + union.bottleneck) * (1.0 + SLACK);
    let cost = length + a.surcharge + b.surcharge;
    if cost >= union.spanning_cost.min(other_way) {
        return None;
    }
    let origin = union.sites[0];
    let [from, to] = [(a, direction), (b, -direction)].map(|(branch, heading)| {
        let construction =
            Construction::new(&branch.shape, |site| sites.point(site) - sites.point(origin));
        edges_pass(sites, &construction, branch.shape.len() - 1, heading, &union.sites)
    });
    if !lune_is_empty(sites, [from?, to?], origin, a.near) {
        return None;
    }
    // Steiner points are numbered from the shape, which must not hang on the order of the search.
    let rank = |branch: &Branch| (branch.sites.len(), sites.spatial_ranks[branch.near as usize]);
    let (a, b) = if rank(a) < rank(b) { (b, a) } else { (a, b) };
    let shape = a.shape.iter().chain(&b.shape).copied().collect();
    Some(Candidate { hyperedge: Hyperedge { vertices: union.sites, length: cost }, shape })
}

/// Now that the heading is known, applies the lune and bottleneck tests to each edge under `top`.
/// Returns the position of `top` if all pass.
fn edges_pass(
    sites: &Sites,
    construction: &Construction,
    top: usize,
    heading: Vec2,
    all: &[u32],
) -> Option<Vec2> {
    let (nodes, (steiner, arrivals)) = (&construction.nodes, construction.junction(top, heading));
    for (child, heading) in arrivals {
        let end = edges_pass(sites, construction, child, heading, all)?;
        let below = &nodes[nodes[child].first..=child];
        let is_below = |site: u32| below.iter().any(|node| node.token == site);
        let across = all.windows(2).filter(|pair| is_below(pair[0]) != is_below(pair[1]));
        let bottleneck =
            across.map(|pair| sites.bottleneck(pair[0], pair[1])).fold(f64::INFINITY, f64::min);
        let too_long = (end - steiner).norm() > bottleneck + SLACK * (bottleneck + steiner.amax());
        if too_long || !lune_is_empty(sites, [end, steiner], all[0], below[0].token) {
            return None;
        }
    }
    Some(steiner)
}

/// The lune test for one edge. Its ends are relative to the site `origin`, and the search starts from `near`.
fn lune_is_empty(sites: &Sites, [from, to]: [Vec2; 2], origin: u32, near: u32) -> bool {
    let nearest = sites.nearest(sites.point(origin) + (from + to) / 2.0, near);
    let squared =
        ((from - to) / sites.leniency).norm_squared() * (1.0 - SLACK) - SLACK * from.norm_squared();
    std::iter::once(&nearest).chain(sites.neighbours(nearest)).all(|&site| {
        let point = sites.point(site) - sites.point(origin);
        let farther = (point - from).norm_squared().max((point - to).norm_squared());
        farther >= squared || (farther.sqrt() + sites.reach(site)).powi(2) >= squared
    })
}
