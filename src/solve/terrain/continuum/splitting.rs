//! Where two links meet so sharply that a junction between them pays. On flat ground that is under 120°. On a slope the
//! angle depends on the direction, so it is found by trying.

use std::f64::consts::TAU;

use super::{Field, Link, Role, Sketch};
use crate::network::geometry::Vec2;

// These were set by judgement.
/// The new junction is tried at this share of the shorter of the two first segments.
const REACH: f64 = 1e-3;
/// It is tried in so many directions, and the best is then sought by so many halvings.
const DIRECTIONS: u32 = 12;
const HALVINGS: usize = 6;
/// It must save this share of what its own link costs.
const LEAST_GAIN: f64 = 1e-4;

/// A junction that would pay, between two links of a node.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Split {
    pub node: usize,
    pub links: [usize; 2],
    at: Vec2,
}

impl Split {
    /// The place for a junction between the lines from a point to two others, if one pays.
    pub fn place(from: Vec2, arms: [Vec2; 2], field: &Field) -> Option<Vec2> {
        let reach = REACH * (arms[0] - from).norm().min((arms[1] - from).norm());
        if field.ground.junction_cost > 0.0 || reach <= 4.0 * field.tolerance {
            return None;
        }
        // Only the start of each line matters, and a long one takes long to cost.
        let arms = arms.map(|arm| from + (arm - from).cap_magnitude(reach / REACH));
        let both = |at: Vec2| field.cost(at, arms[0]) + field.cost(at, arms[1]);
        let place = |angle: f64| from + Vec2::new(libm::cos(angle), libm::sin(angle)) * reach;
        let before = Some(both(from)).filter(|it| it.is_finite())?;
        let tried = |angle: f64| {
            (angle, ((before - both(place(angle))) / field.cost(from, place(angle))).max(0.0))
        };
        let better = |best: (f64, f64), next: (f64, f64)| if next.1 > best.1 { next } else { best };
        let mut step = TAU / f64::from(DIRECTIONS);
        let mut best = (0..DIRECTIONS).map(|it| tried(step * f64::from(it))).reduce(better)?;
        for _ in 0..HALVINGS {
            step /= 2.0;
            best = [best.0 - step, best.0 + step].map(tried).into_iter().fold(best, better);
        }
        (best.1 > 1.0 + LEAST_GAIN).then(|| place(best.0))
    }
}

impl Sketch {
    /// Each junction that would pay, at a terminal or at a junction of more than three links.
    pub fn splits<'a>(&'a self, field: &'a Field) -> impl Iterator<Item = Split> + 'a {
        self.links_at().into_iter().enumerate().flat_map(move |(node, links)| {
            let count = if self.nodes[node].role == Role::Junction && links.len() <= 3 {
                0
            } else {
                links.len()
            };
            (0..count).flat_map(|second| (0..second).map(move |first| [first, second])).filter_map(
                move |pair| {
                    let links = pair.map(|it| links[it]);
                    let at = Split::place(
                        self.nodes[node].at,
                        links.map(|it| self.next_point(it, node)),
                        field,
                    )?;
                    Some(Split { node, links, at })
                },
            )
        })
    }

    pub fn split(&mut self, Split { node, links, at }: Split) {
        let junction = self.add_node(at, Role::Junction);
        for link in links {
            self.links[link].ends =
                self.links[link].ends.map(|end| if end == node { junction } else { end });
        }
        self.links.push(Link { ends: [node, junction], bends: Vec::new() });
    }
}
