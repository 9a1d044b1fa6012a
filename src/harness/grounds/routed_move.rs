//! A change among obstacles, as a problem. Whether its structure holds is told from the optimum and the obstacles'
//! rings alone, so no adapter has a say in which errors count.

use crate::adapt::among::{End, Ending, RoutedAdapted};
use crate::ground::{Change, Constraint, Ground, Homotopy, Joint, RoutedTree};
use crate::harness::case::Input;
use crate::harness::problem::{Answer, Frame, Part, Place, Problem, ReportedEnd, Truth, place};
use crate::network::geometry::{Vec2, part_way};
use crate::truth::{Contacts, Probe};
use crate::{Error, Optimality, Point, Result, truth};

/// A tap that gains less than this by a unit step along its line is balanced. It was set by judgement, above rounding.
const LEAST_GAIN: f64 = 1e-7;

pub(crate) struct RoutedMove {
    tree: RoutedTree,
    ground: Ground,
    moved: Vec<Point<2>>,
    after: Ground,
    homotopy: Homotopy,
}

pub(super) fn unit(tree: &RoutedTree) -> f64 {
    if tree.length() > 0.0 { tree.tree().typical_edge() } else { 1.0 }
}

/// The nodes, and then the points of the routes.
fn points(tree: &RoutedTree) -> impl Iterator<Item = &Point<2>> {
    tree.tree().nodes().iter().chain(tree.routes().iter().flatten())
}

impl RoutedMove {
    pub fn new(
        tree: RoutedTree,
        ground: Ground,
        moved: Vec<Point<2>>,
        after: Ground,
    ) -> Result<Self> {
        let homotopy = Homotopy::new(&Change::of(&tree, &ground).moving_to(&moved).on(&after))?;
        Ok(Self { tree, ground, moved, after, homotopy })
    }

    pub fn change(&self) -> Change<'_> {
        Change::of(&self.tree, &self.ground).moving_to(&self.moved).on(&self.after)
    }

    pub fn answer(&self, adapted: &RoutedAdapted) -> Result<Answer> {
        let (structure, tree) = (&self.homotopy.structure, &adapted.solution.tree);
        Error::check_count("terminals", self.moved.len(), tree.tree().terminals().len())?;
        let has_other_links = structure.positions_in(tree).is_none();
        let kept = if has_other_links { self.moved.len() } else { usize::MAX };
        let mut places: Vec<_> = points(tree).take(kept).map(|point| Some(place(point))).collect();
        places.resize(structure.point_count(), None);
        let reported = |end: &End| {
            let named =
                structure.components.iter().filter(|all| all.iter().any(|it| it.edge == end.edge));
            ReportedEnd {
                fraction: end.fraction,
                points: Some(named.flatten().map(|it| it.point).collect()),
            }
        };
        Ok(Answer {
            places,
            cost: truth::cost(tree, &self.after)?.cost(),
            has_other_links,
            claims_optimum: adapted.solution.optimality != Optimality::Estimate,
            ends: adapted
                .ends
                .iter()
                .filter(|end| end.kind != Ending::Singular)
                .map(reported)
                .collect(),
            ..Answer::default()
        })
    }

    fn optimum(&self) -> Result<(RoutedTree, Vec<Vec2>)> {
        let tree = truth::optimum_of(&self.homotopy)?.tree;
        let places = points(&tree).map(|&point| point.into()).collect();
        Ok((tree, places))
    }

    /// The largest relative change in a weight that the component pays, or in the ratio of two.
    fn weight_change(&self, joints: &[Joint]) -> f64 {
        let [old, new] = &self.homotopy.weights;
        let factors = joints[1..].iter().map(|joint| joint.weight(new) / joint.weight(old));
        factors.clone().fold(1.0, f64::max) / factors.fold(1.0, f64::min) - 1.0
    }

    /// The least relative difference of two weights that meet in the component, and 1 at most. A link refracts by that
    /// difference, so a change of weight is small only if it is small against that.
    fn contrast(&self, joints: &[Joint]) -> f64 {
        let weight = |joint: &Joint| joint.weight(&self.homotopy.weights[0]);
        let pairs =
            joints.iter().filter(|it| it.parent > 0).map(|it| [it, &joints[it.parent]].map(weight));
        let contrasts = pairs.map(|[a, b]| a.max(b) / a.min(b) - 1.0);
        contrasts.filter(|&contrast| contrast > 0.0).fold(1.0, f64::min)
    }

    /// Whether a joint has reached the end of its wall, or the segment above it has closed or opened.
    fn is_kinked(joints: &[Joint], joint: &Joint, exact: &[Vec2], zero: f64) -> bool {
        let (parent, at) = (&joints[joint.parent], exact[joint.point]);
        let is_at_corner = matches!(joint.constraint, Constraint::Wall(ends) if ends.iter().any(|end| (end - at).norm() <= zero));
        let [was_open, is_open] =
            [joint.at - parent.at, at - exact[parent.point]].map(|it| it.norm() > zero);
        is_at_corner || (was_open != is_open && !(joint.is_terminal() && parent.is_terminal()))
    }

    /// Whether the segment above a joint costs something other than the structure says.
    fn is_mispriced(&self, joints: &[Joint], joint: &Joint, exact: &[Vec2], probe: &Probe) -> bool {
        let [from, to] = [exact[joints[joint.parent].point], exact[joint.point]];
        let weight = joint.weight(&self.homotopy.weights[1]);
        (probe.cost(from, to) - weight * (to - from).norm()).abs()
            > 8.0 * weight * probe.tolerance()
    }
}

impl Problem for RoutedMove {
    /// The probe cannot find the very small gains just past an end.
    const END_MARGINS: &[f64] = &[1e-3, 1e-2, 3e-2];

    fn ground_truth(&self) -> Result<Truth> {
        let (structure, (tree, exact)) = (&self.homotopy.structure, self.optimum()?);
        let probe = Probe::new(&tree, &self.after);
        let [start, end] =
            [structure.tree(), &tree].map(|it| points(it).map(place).collect::<Vec<Place>>());
        let (mut parts, mut in_range) = (Vec::new(), true);
        for joints in &structure.components {
            let is_kinked =
                joints[1..].iter().any(|it| Self::is_kinked(joints, it, &exact, probe.tolerance()));
            let is_held = !is_kinked
                && !joints[1..].iter().any(|it| self.is_mispriced(joints, it, &exact, &probe));
            in_range &= is_held;
            let free: Vec<usize> =
                joints.iter().filter(|it| !it.is_fixed()).map(|it| it.point).collect();
            if free.is_empty() {
                continue;
            }
            let segment = |it: &Joint| {
                ([it.point, joints[it.parent].point], it.weight(&self.homotopy.weights[1]))
            };
            let mut part = Part::new(
                free,
                joints[1..].iter().map(segment).collect(),
                [&start, &end],
                probe.tolerance(),
            );
            // A change of weight counts as a move by that share of a segment.
            let change = self.weight_change(joints);
            part.moved = part.moved.max(change * part.length / part.segments.len() as f64);
            part.strain = if is_kinked {
                f64::INFINITY
            } else {
                part.strain.max(change / self.contrast(joints))
            };
            parts.push(Part { is_held, ..part });
        }
        let (terminal_count, cost) = (self.moved.len(), truth::cost(&tree, &self.after)?.cost());
        Ok(Truth { exact: end, terminal_count, unit: unit(&self.tree), cost, parts, in_range })
    }

    /// Beyond what the ground truth tells, it probes for a cheaper tree at each point that is not free.
    fn holds(&self, watched: &dyn Fn(usize) -> bool) -> Result<bool> {
        let (structure, (tree, exact)) = (&self.homotopy.structure, self.optimum()?);
        let probe = Probe::new(&tree, &self.after);
        let mut stars = vec![Vec::new(); exact.len()];
        for joints in &structure.components {
            let is_watched = joints.iter().all(|joint| watched(joint.point));
            for joint in &joints[1..] {
                let is_kinked = || Self::is_kinked(joints, joint, &exact, probe.tolerance());
                if is_watched && (is_kinked() || self.is_mispriced(joints, joint, &exact, &probe)) {
                    return Ok(false);
                }
                let [a, b] = [joint.point, joints[joint.parent].point];
                if !joint.is_way_out && (exact[a] - exact[b]).norm() > probe.tolerance() {
                    stars[a].push(exact[b]);
                    stars[b].push(exact[a]);
                }
            }
        }
        let (contacts, is_priced) =
            (Contacts::new(tree.tree(), &self.after), self.after.junction_cost > 0.0);
        let can_gain = |joint: &Joint| {
            let (star, at) = (&stars[joint.point], exact[joint.point]);
            let pulls: Vec<Vec2> = star.iter().map(|far| (far - at).normalize()).collect();
            if joint.is_tap
                && joint.is_fixed()
                && contacts.gain_of_sliding(at.into(), &pulls, joint.is_terminal()) > LEAST_GAIN
            {
                return true;
            }
            let is_pinned = joint.is_terminal() || joint.is_tap;
            let is_probed = match joint.constraint {
                // The probe would find that a new junction gains, but not its price.
                _ if is_priced && (is_pinned || star.len() > 2) => false,
                Constraint::Terminal(_) | Constraint::Corner => true,
                Constraint::Wall(_) => star.len() > 2 || !self.after.corridors.is_empty(),
                Constraint::Exit(..) | Constraint::Free | Constraint::Held => false,
            };
            is_probed && probe.finds_gain(at, star, is_pinned)
        };
        Ok(!structure.components.iter().flatten().filter(|it| watched(it.point)).any(can_gain))
    }

    fn part_way(&self, fraction: f64) -> Result<Self> {
        let mut after = self.after.clone();
        for (owner, weight) in after.weights_mut().enumerate() {
            *weight = self.homotopy.weight_at(Some(owner), fraction).max(1e-9);
        }
        let moved = part_way(self.tree.tree().terminals(), &self.moved, fraction);
        Self::new(self.tree.clone(), self.ground.clone(), moved, after)
    }

    fn in_frame(&self, frame: &Frame) -> Result<Option<Self>> {
        // A barrier's strip does not scale with it, so the corners that a link touches would be others.
        let (&Frame::Scaled { factor, .. }, []) = (frame, &self.ground.barriers[..]) else {
            return Ok(None);
        };
        let nodes = self.tree.tree().with_nodes(frame.apply_to_all(self.tree.tree().nodes()))?;
        let routes = self.tree.routes().iter().map(|route| frame.apply_to_all(route)).collect();
        let [ground, after] = [&self.ground, &self.after].map(|it| {
            let mapped = it.mapped(|point| Ok::<_, Error>(frame.apply(point)));
            mapped.map(|mapped| Ground { junction_cost: factor * it.junction_cost, ..mapped })
        });
        Self::new(RoutedTree::new(nodes, routes)?, ground?, frame.apply_to_all(&self.moved), after?)
            .map(Some)
    }

    fn input(&self) -> Option<Input> {
        let (tree, moved) = (self.tree.clone(), self.moved.clone());
        (!self.ground.has_rules()).then(|| Input::Obstacles {
            tree,
            ground: self.ground.clone(),
            moved,
            after: self.after.clone(),
        })
    }
}
