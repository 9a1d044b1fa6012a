//! Checking the first-order conditions of a tree among obstacles as a balance of forces.
//!
//! For two segments that meet on a boundary, the balance is Snell's law (Mitchell and Papadimitriou, 1991).

use super::Contacts;
use super::rings::RingTracer;
use crate::ground::{Ground, RoutedTree, SOLID};
use crate::network::geometry::{Vector, between, distance};
use crate::sorting::Sort;
use crate::{Point, Result};

/// A point of a tree that would lower its cost by moving.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Imbalance {
    /// A node or a point of a route.
    pub at: Point<2>,
    /// The edge that it belongs to, or one of them.
    pub edge: usize,
    /// The net pull, as a share of the strongest segment's, beyond what rounding of the positions explains.
    /// A small one is an angle in radians.
    pub force: f64,
}

/// A segment, seen from one end.
#[derive(Clone, Copy)]
struct Pull {
    toward: Point<2>,
    edge: usize,
}

/// Each segment pulls on its ends with its weight. In the open the pulls must cancel, and on a boundary
/// or a corridor they must cancel along it. No two may meet at under 120° at a terminal in the open. A corner can bear
/// a pull, and is not judged. On an existing network the pulls must not draw a tap along a line. Where junctions have a
/// price, links may meet at any angle at a terminal. The greatest imbalance comes first.
pub fn imbalances(routed: &RoutedTree, ground: &Ground) -> Result<Vec<Imbalance>> {
    ground.check()?;
    let (tree, tracer) = (routed.tree(), RingTracer::new(routed, ground));
    let mut joints: Vec<(Point<2>, Vec<Pull>)> =
        tree.nodes().iter().map(|&at| (at, Vec::new())).collect();
    // The two Steiner points of a four-way junction are judged as one.
    let mut places = (ground.junction_cost > 0.0).then(|| tree.coincident_nodes());
    for (edge, (path, ends)) in routed.paths().zip(tree.edges()).enumerate() {
        let ends = ends.map(|end| places.as_mut().map_or(end, |it| it.find(end)));
        if ends[0] == ends[1] {
            continue;
        }
        joints[ends[0]].1.push(Pull { toward: path[1], edge });
        joints[ends[1]].1.push(Pull { toward: path[path.len() - 2], edge });
        let bend = |three: &[Point<2>]| {
            (three[1], [three[0], three[2]].map(|toward| Pull { toward, edge }).to_vec())
        };
        joints.extend(path.windows(3).map(bend));
    }
    let contacts = Contacts::new(tree, ground);
    let judge = |(joint, (at, pulls)): (usize, &(Point<2>, Vec<Pull>))| {
        let role = Role {
            is_terminal: joint < tree.terminals().len(),
            tap: tree.topology().is_tap(joint).then_some(&contacts),
            is_priced: places.is_some(),
        };
        let force = net_force(*at, pulls, role, &tracer)?;
        (force > 0.0).then(|| Imbalance { at: *at, edge: pulls[0].edge, force })
    };
    let mut all: Vec<Imbalance> = joints.iter().enumerate().filter_map(judge).collect();
    all.sort_by_number(|it| -it.force);
    Ok(all)
}

/// What decides how a point may move.
struct Role<'a> {
    is_terminal: bool,
    /// The existing network, if the point lies on it.
    tap: Option<&'a Contacts>,
    is_priced: bool,
}

/// The imbalance at one point, or `None` where it is not judged.
fn net_force(at: Point<2>, pulls: &[Pull], role: Role, tracer: &RingTracer) -> Option<f64> {
    let Role { is_terminal, tap, is_priced } = role;
    let (mut forces, mut rounding) = (Vec::new(), 0.0);
    for &Pull { toward, .. } in pulls {
        let (weight, offset) = (tracer.stretches(at, toward).first()?.weight, between(at, toward));
        if weight == SOLID || offset.norm() <= tracer.tolerance || tracer.is_way_out([at, toward]) {
            return None;
        }
        forces.push(offset.normalize() * weight);
        rounding += 0.1 * tracer.tolerance / offset.norm();
    }
    let mut ends = tracer.corridors_near([at; 2]).flat_map(|(side, _)| side);
    if ends.any(|end| distance(at, end) <= tracer.tolerance) {
        return None;
    }
    let sides: Vec<Vector<2>> =
        tracer.sides_through(at).map(|[from, to]| between(from, to).normalize()).collect();
    let (sum, strongest) =
        (forces.iter().sum::<Vector<2>>(), forces.iter().map(Vector::norm).reduce(f64::max)?);
    let net = match &sides[..] {
        [] if is_terminal || tap.is_some() => {
            let count = if is_priced { 0 } else { forces.len() };
            let pairs = (0..count).flat_map(|second| (0..second).map(move |first| [first, second]));
            let of_joining = pairs.map(|[a, b]| (forces[a] + forces[b]).norm() - strongest);
            let of_sliding = tap.map(|it| it.gain_of_sliding(at, &forces, is_terminal));
            of_joining.chain(of_sliding).reduce(f64::max)?
        }
        [] => sum.norm(),
        [side, rest @ ..]
            if !is_terminal
                && tap.is_none()
                && rest.iter().all(|other| other.perp(side).abs() < 1e-12) =>
        {
            sum.dot(side).abs()
        }
        _ => return None,
    };
    Some(net / strongest - rounding)
}
