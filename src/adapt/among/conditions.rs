//! The conditions under which a structure's optimum is a locally cheapest tree. They are this project's own list.
//!
//! After each step of the continuation, every joint must still be on its wall or on its side of all walls, every
//! segment must pay the weight that it did, and no joint on a wall or a corner may have a descent direction.

use super::{End, Ending};
use crate::ground::{Constraint, Homotopy, Joint, SOLID, escape};
use crate::network::geometry::{Vec2, distance_to_segment};

// Both thresholds were set by judgement, to lie above rounding and below any effect that matters.
/// A move must gain this share of a weight, for a unit step, beyond what rounding explains.
const WORTH_A_MOVE: f64 = 1e-9;
/// A segment that has shrunk to this share is too short to tell which side of a wall it is on.
const NEARLY_GONE: f64 = 1e-5;

/// One full component across one step: where it stood `before`, and where it stands `after`, at `fraction`.
pub(super) struct Step<'a> {
    pub homotopy: &'a Homotopy,
    pub joints: &'a [Joint],
    pub before: &'a [Vec2],
    pub after: &'a [Vec2],
    pub fraction: f64,
}

impl Step<'_> {
    pub fn end(&self, kind: Ending, joint: usize, at: Vec2) -> End {
        let map = &self.homotopy.map;
        let is_plain = self.joints[joint].is_tap
            || matches!(
                kind,
                Ending::Collapses
                    | Ending::Splits
                    | Ending::Opens
                    | Ending::Singular
                    | Ending::ReachesNetwork
            );
        let owner =
            |(_, wall): (Vec2, u32)| match (map.walls[wall as usize].lane, map.sides_of(wall)) {
                (Some((_, corridor)), _) => Some(corridor),
                (None, [_, (SOLID, owner)]) => owner,
                (None, [left, right]) => right.1.or(left.1),
            };
        let obstacle = map.nearest_wall(at).filter(|_| !is_plain).and_then(owner);
        let edge = self.joints[joint].edge;
        End { kind, fraction: self.fraction, at: at.into(), edge, obstacle }
    }

    /// The first condition that fails within the component.
    pub fn check(&self) -> Option<End> {
        let count = self.joints.len();
        let by_positions = (0..count).find_map(|joint| self.check_position(joint));
        let by_segments = || (1..count).find_map(|child| self.check_segment(child));
        let by_forces = || (0..count).find_map(|joint| self.check_forces(joint));
        by_positions.or_else(by_segments).or_else(by_forces)
    }

    /// The end that follows if the segment which has shrunk most is gone. What it joins decides the kind.
    pub fn collapse(&self) -> End {
        let length = |positions: &dyn Fn(usize) -> Vec2, child: usize| {
            (positions(child) - positions(self.joints[child].parent)).norm()
        };
        let kept = |&child: &usize| {
            length(&|joint| self.before[joint], child)
                / length(&|joint| self.joints[joint].at, child)
        };
        let child =
            (1..self.joints.len()).min_by(|a, b| kept(a).total_cmp(&kept(b))).unwrap_or_default();
        let is_crossing = |joint: usize| {
            matches!(self.joints[joint].constraint, Constraint::Wall(_))
                && self.pulls(joint).count() == 2
        };
        let parent = self.joints[child].parent;
        let constraints = [child, parent].map(|joint| self.joints[joint].constraint);
        let kind = match constraints {
            _ if self.joints[child].is_tap || self.joints[parent].is_tap => Ending::ReachesNetwork,
            [Constraint::Wall(a), Constraint::Wall(b)]
                if a == b && (is_crossing(child) || is_crossing(parent)) =>
            {
                Ending::CriticalAngle
            }
            [Constraint::Wall(a), Constraint::Wall(b)] if a != b => Ending::ReachesCorner,
            _ if constraints.contains(&Constraint::Corner) => Ending::ReachesCorner,
            _ if is_crossing(child) || is_crossing(parent) => Ending::ReachesBoundary,
            _ => Ending::Collapses,
        };
        self.end(kind, child, self.before[child])
    }

    /// Fails if the joint has slid off the end of its wall, or crossed a wall on its way.
    fn check_position(&self, joint: usize) -> Option<End> {
        let (map, from, to) = (&self.homotopy.map, self.before[joint], self.after[joint]);
        if let Constraint::Wall(ends @ [a, b]) = self.joints[joint].constraint {
            let is_past =
                distance_to_segment(to.into(), ends.map(Into::into)) > 8.0 * map.tolerance;
            let nearer = if (to - a).norm() < (to - b).norm() { a } else { b };
            let kind = if self.joints[joint].is_tap {
                Ending::TapReachesVertex
            } else {
                Ending::ReachesCorner
            };
            return is_past.then(|| self.end(kind, joint, nearer));
        }
        let way = (from != to).then(|| map.trace(from, to))?;
        (way.len() > 1).then(|| self.end(Ending::ReachesBoundary, joint, way[0].end))
    }

    /// Fails if the segment above `child` has opened, swept over a corner, or come to pay another weight.
    fn check_segment(&self, child: usize) -> Option<End> {
        let (map, joint) = (&self.homotopy.map, &self.joints[child]);
        let [old, new] =
            [self.before, self.after].map(|positions| [positions[joint.parent], positions[child]]);
        if joint.is_way_out || old == new {
            return None;
        } else if (old[1] - old[0]).norm() <= map.tolerance {
            return ((new[1] - new[0]).norm() > map.tolerance)
                .then(|| self.end(Ending::Opens, child, old[0]));
        }
        let aside =
            |[from, to]: [Vec2; 2], corner: Vec2| (to - from).normalize().perp(&(corner - from));
        // A corner is swept if it changes sides, and lies between the segment's ends at that moment.
        let is_swept = |&corner: &Vec2| {
            let [a, b] = [old, new].map(|ends| aside(ends, corner));
            let [from, to] = [0, 1].map(|end| old[end] + (new[end] - old[end]) * (a / (a - b)));
            a * b < 0.0
                && a.abs().min(b.abs()) > map.tolerance
                && (corner - from).dot(&(corner - to)) < 0.0
        };
        let corners = map.corners_near([old[0], old[1], new[0], new[1]]);
        if let Some(corner) = corners.map(|corner| map.corners[corner as usize]).find(is_swept) {
            return Some(self.end(Ending::Grazes, child, corner));
        }
        let (way, length) = (map.trace(new[0], new[1]), (new[1] - new[0]).norm());
        let paid = joint.owner.map_or(1.0, |owner| self.homotopy.ground.weight_of(owner));
        // Two stretches of one weight are parted by a corridor.
        let wrong =
            way.iter().position(|stretch| stretch.weight != paid).or((way.len() > 1).then_some(1));
        let wrong = wrong.filter(|_| length > 2.0 * map.tolerance)?;
        if length < NEARLY_GONE * (joint.at - self.joints[joint.parent].at).norm() {
            return Some(self.collapse());
        }
        // A crossing within tolerance of a corner is traced as if it were past it.
        let corner_reached = |end: usize| match self.joints[[joint.parent, child][end]].constraint {
            Constraint::Wall(ends) => {
                ends.into_iter().find(|at| (at - new[end]).norm() <= 8.0 * map.tolerance)
            }
            _ => None,
        };
        if let Some(corner) = (0..2).find_map(corner_reached) {
            return Some(self.end(Ending::ReachesCorner, child, corner));
        }
        // A terminal that stood on a boundary has left it on the wrong side.
        let is_leaving = |end: usize| {
            self.joints[[joint.parent, child][end]].is_terminal()
                && old[end] != new[end]
                && map.walls_near(old[end], 4.0 * map.tolerance).next().is_some()
        };
        Some(match (0..2).find(|&end| is_leaving(end) && wrong == [0, way.len() - 1][end]) {
            Some(end) => self.end(Ending::ReachesBoundary, child, old[end]),
            None => self.end(Ending::Grazes, child, way[wrong.saturating_sub(1)].end),
        })
    }

    /// The offset to the far end of each segment at a joint, with that segment.
    pub fn pulls(&self, joint: usize) -> impl Iterator<Item = (Vec2, &Joint)> {
        // A joint's children follow it, and a terminal that is not the first has none.
        let is_leaf = joint > 0 && self.joints[joint].is_terminal();
        let last = if is_leaf { joint + 1 } else { self.joints.len() };
        let children = (joint + 1..last)
            .take_while(move |&other| self.joints[other].parent >= joint)
            .filter(move |&other| self.joints[other].parent == joint);
        let up = (joint > 0).then_some((self.joints[joint].parent, joint));
        up.into_iter()
            .chain(children.map(|child| (child, child)))
            .map(move |(far, segment)| (self.after[far] - self.after[joint], &self.joints[segment]))
    }

    /// Fails if a joint on a corner or a wall would gain by leaving it.
    fn check_forces(&self, joint: usize) -> Option<End> {
        let constraint = self.joints[joint].constraint;
        let is_held = matches!(constraint, Constraint::Corner | Constraint::Wall(_));
        let pulls: Vec<(Vec2, &Joint)> = is_held.then(|| self.pulls(joint).collect())?;
        let map = &self.homotopy.map;
        let mut walls = map.walls_near(self.after[joint], 4.0 * map.tolerance);
        // Snell's law is all that a crossing needs, unless it could follow a corridor.
        (constraint == Constraint::Corner
            || pulls.len() > 2
            || walls.any(|it| map.walls[it as usize].lane.is_some()))
        .then(|| self.check_descent(joint, &pulls))?
    }

    /// Fails if the joint has a descent direction. `pulls` are all its segments, at a terminal from several components.
    pub fn check_descent(&self, joint: usize, pulls: &[(Vec2, &Joint)]) -> Option<End> {
        let (map, at) = (&self.homotopy.map, self.after[joint]);
        let weigh = |owner: Option<usize>| self.homotopy.weight_at(owner, self.fraction);
        let pulls = pulls
            .iter()
            .filter(|(offset, segment)| offset.norm() > map.tolerance && !segment.is_way_out);
        let rounding: f64 =
            pulls.clone().map(|(offset, _)| 4.0 * map.rounding / offset.norm()).sum();
        let pulls: Vec<(Vec2, f64)> =
            pulls.map(|(offset, segment)| (offset.normalize(), weigh(segment.owner))).collect();
        let least = WORTH_A_MOVE + rounding;
        if self.joints[joint].is_tap && self.would_slide(joint, &pulls, least) {
            return Some(self.end(Ending::TapSlides, joint, at));
        }
        let is_terminal = self.joints[joint].is_terminal() || self.joints[joint].is_tap;
        let kind = |best: &escape::Escape| match (best.segments.len(), is_terminal) {
            (1, _) => Ending::CriticalAngle,
            (_, true) => Ending::Splits,
            (count, _) if count < pulls.len() => Ending::Splits,
            (2, _) if best.is_into_dearer => Ending::CriticalAngle,
            _ => Ending::LiftsOff,
        };
        let escapes = escape::all(at, &pulls, is_terminal, map, |owner, _| weigh(owner));
        let mut kinds = escapes.iter().filter(|it| it.gain > least).map(kind);
        // No small move can pay the price of a new junction.
        let kind = kinds.find(|&kind| kind != Ending::Splits || map.junction_cost == 0.0)?;
        Some(self.end(kind, joint, at))
    }

    /// Whether a tap that is held would gain by sliding along a line. On a wall the cost has a kink, which holds it.
    fn would_slide(&self, joint: usize, pulls: &[(Vec2, f64)], least: f64) -> bool {
        let (map, at) = (&self.homotopy.map, self.after[joint]);
        let is_held = self.joints[joint].is_fixed()
            && map.walls_near(at, 4.0 * map.tolerance).next().is_none();
        let gains = |end: Vec2| {
            let along =
                pulls.iter().map(|(pull, weight)| (pull.dot(&(end - at).normalize()), weight));
            // Links that share a tap with a price must go together.
            match map.junction_cost > 0.0 {
                true => along.map(|(cosine, weight)| (cosine - least) * weight).sum::<f64>() > 0.0,
                false => along.map(|(cosine, _)| cosine).any(|cosine| cosine > least),
            }
        };
        is_held && map.existing.as_ref().is_some_and(|it| it.ways_from(at).any(gains))
    }
}
