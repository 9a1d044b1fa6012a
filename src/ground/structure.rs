//! A tree among obstacles as *joints* (its nodes, bends and crossings) and straight segments, each of one weight.
//!
//! This is to a routed tree what the topology is to a plain one. It says what constrains each point, and takes
//! no derivative, so the adapter and the ground truth may share it.

use super::{Ground, Map, RoutedTree, SOLID};
use crate::network::DisjointSets;
use crate::network::geometry::{Vec2, distance_to_segment};
use crate::{Error, Point, Result};

/// A point that has been through a file is on a wall within so many tolerances. The number was set by judgement.
const NEAR: f64 = 4.0;

/// A full component of more joints than this is cut into blocks. It was set by judgement, and affects only the time.
const LARGEST_UNCUT: usize = 64;

/// How a joint may move.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum Constraint {
    Terminal(usize),
    Corner,
    /// The joint ends this terminal's way out. It follows the terminal in this direction, which is zero at a corner.
    Exit(usize, Vec2),
    /// The joint slides along the wall with these ends.
    Wall([Vec2; 2]),
    Free,
    /// The joint belongs to another [block](Structure::blocks), and stays where it is.
    Held,
}

/// A point, and the segment from it to its parent.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Joint {
    pub at: Vec2,
    pub constraint: Constraint,
    pub parent: usize,
    /// The obstacle or corridor whose weight the segment pays.
    pub owner: Option<usize>,
    /// Whether the segment is part of a terminal's way out of solid ground.
    pub is_way_out: bool,
    /// Whether the joint lies on the existing network. Unless it is a terminal, it slides on a line as on a wall, or is
    /// held at a vertex as at a corner.
    pub is_tap: bool,
    /// The tree's edge that the segment is part of.
    pub edge: usize,
    /// Its number in the list of the tree's nodes followed by the points of all routes.
    pub point: usize,
}

pub(crate) struct Structure {
    /// The full components. In each, a terminal comes first, and every other joint after its parent.
    pub components: Vec<Vec<Joint>>,
    /// The tree, with a point at every crossing.
    template: RoutedTree,
    /// For each point, the one that it lies on and moves with, which is usually itself.
    representatives: Vec<usize>,
}

impl Joint {
    pub fn is_fixed(&self) -> bool {
        !matches!(self.constraint, Constraint::Wall(_) | Constraint::Free)
    }

    pub fn is_terminal(&self) -> bool {
        matches!(self.constraint, Constraint::Terminal(_))
    }

    pub fn weight(&self, weights: &[f64]) -> f64 {
        self.owner.map_or(1.0, |owner| weights[owner])
    }
}

impl Structure {
    pub fn new(routed: &RoutedTree, ground: &Ground, map: &Map) -> Result<Self> {
        let (tree, near) = (routed.tree(), NEAR * map.tolerance);
        let is_way_out = |ends: [Point<2>; 2]| {
            let is_on =
                |way: [Point<2>; 2]| ends.iter().all(|&end| distance_to_segment(end, way) <= near);
            ground.fixed_exits().iter().any(|(&terminal, &exit)| {
                tree.terminals().get(terminal).is_some_and(|&at| is_on([at, exit]))
            })
        };
        let routes = routed.paths().map(|path| with_crossings(&path, map, is_way_out)).collect();
        let template = RoutedTree::new(tree.clone(), routes)?;
        let points: Vec<Point<2>> = [tree.nodes(), &template.routes().concat()].concat();
        let (mut segments, mut next) = (Vec::new(), tree.nodes().len());
        for (edge, (&[from, to], route)) in tree.edges().iter().zip(template.routes()).enumerate() {
            let stops: Vec<usize> =
                [from].into_iter().chain(next..next + route.len()).chain([to]).collect();
            segments.extend(stops.windows(2).map(|pair| ([pair[0], pair[1]], edge)));
            next += route.len();
        }
        let terminal_count = tree.terminals().len();
        let mut clusters = DisjointSets::new(points.len());
        // A cluster is named by its lowest point, which is its terminal if it has one.
        segments.retain(|&([a, b], _)| {
            let is_collapsed =
                (Vec2::from(points[a]) - Vec2::from(points[b])).norm() <= map.tolerance;
            !(is_collapsed
                && clusters.find(a).max(clusters.find(b)) >= terminal_count
                && clusters.join(a, b))
        });
        let representatives: Vec<usize> =
            (0..points.len()).map(|point| clusters.find(point)).collect();
        let mut is_tap = vec![false; points.len()];
        tree.taps().iter().for_each(|&tap| is_tap[representatives[tap]] = true);
        let mut neighbours = vec![Vec::new(); points.len()];
        for (ends, edge) in segments {
            let [a, b] = ends.map(|end| representatives[end]);
            neighbours[a].push((b, edge));
            neighbours[b].push((a, edge));
        }
        let joint = |point: usize, (parent, from): (usize, usize), edge: usize| {
            let at = Vec2::from(points[point]);
            let is_way_out = point != from && is_way_out([points[from], points[point]]);
            let stretch = map.trace(points[from].into(), at)[0];
            if stretch.weight == SOLID && !is_way_out {
                let obstacle = ground.label(stretch.owner);
                return Err(Error::EntersSolidGround { edge, obstacle });
            }
            let exit = || {
                ground
                    .fixed_exits()
                    .iter()
                    .find(|&(_, &exit)| (Vec2::from(exit) - at).norm() <= near)
            };
            let constraint = if point < terminal_count {
                Constraint::Terminal(point)
            } else if is_tap[point] {
                constraint_of_tap(at, map)
            } else {
                match (constraint_at(at, map), exit()) {
                    (Constraint::Wall([from, to]), Some((&terminal, _))) => {
                        Constraint::Exit(terminal, (to - from).normalize())
                    }
                    (_, Some((&terminal, _))) => Constraint::Exit(terminal, Vec2::zeros()),
                    (constraint, None) => constraint,
                }
            };
            let owner = stretch.owner.filter(|_| !is_way_out);
            Ok(Joint {
                at,
                constraint,
                parent,
                owner,
                is_way_out,
                is_tap: is_tap[point],
                edge,
                point,
            })
        };
        // Each full component is walked depth first from its lowest terminal.
        let (mut components, mut is_taken) = (Vec::new(), vec![false; points.len()]);
        for (root, &(first, edge)) in (0..terminal_count)
            .flat_map(|root| neighbours[root].iter().map(move |first| (root, first)))
        {
            if first < root || is_taken[first] {
                continue;
            }
            let mut component = vec![joint(root, (0, root), edge)?];
            let mut open = vec![(first, (0, root), edge)];
            while let Some((point, parent, edge)) = open.pop() {
                is_taken[point] = point >= terminal_count;
                let onward = neighbours[point]
                    .iter()
                    .filter(|&&(next, _)| is_taken[point] && next != parent.1);
                open.extend(onward.map(|&(next, edge)| (next, (component.len(), point), edge)));
                component.push(joint(point, parent, edge)?);
            }
            components.push(component);
        }
        Ok(Self { components, template, representatives })
    }

    pub fn tree(&self) -> &RoutedTree {
        &self.template
    }

    /// The parts of the tree that follow their terminals independently, each laid out like a full component. A corner
    /// stays put, so a large component is cut there. A block reaches one segment further, for the forces at its corners.
    pub fn blocks(&self) -> Vec<Vec<Joint>> {
        let cut = |joints: &Vec<Joint>| match joints.len() {
            ..=LARGEST_UNCUT => vec![joints.clone()],
            _ => cut_at_corners(joints),
        };
        self.components.iter().flat_map(cut).collect()
    }

    /// Each segment, as a joint and its parent.
    pub fn segments(&self) -> impl Iterator<Item = (&Joint, &Joint)> {
        self.components
            .iter()
            .flat_map(|all| all[1..].iter().map(|joint| (joint, &all[joint.parent])))
    }

    /// The number of nodes and points of routes.
    pub fn point_count(&self) -> usize {
        self.representatives.len()
    }

    pub fn representative(&self, point: usize) -> usize {
        self.representatives[point]
    }

    /// The tree with its terminals at `moved`, and the joints of each component where `place` puts them.
    pub fn placed(
        &self,
        moved: &[Point<2>],
        mut place: impl FnMut(&[Joint], &mut Vec<Vec2>),
    ) -> Result<RoutedTree> {
        let (mut points, mut positions) = (moved.to_vec(), Vec::new());
        points.resize(self.representatives.len(), [0.0; 2]);
        for component in &self.components {
            positions.clear();
            positions.extend(component.iter().map(|joint| joint.at));
            place(component, &mut positions);
            for (joint, &at) in
                component.iter().zip(&positions).filter(|(joint, _)| joint.point >= moved.len())
            {
                points[joint.point] = at.into();
            }
        }
        let tree = self.template.tree();
        let mut rest = self.representatives[moved.len()..].iter().map(|&point| points[point]);
        let steiner: Vec<Point<2>> = rest.by_ref().take(tree.steiner().len()).collect();
        let route = |old: &Vec<Point<2>>| rest.by_ref().take(old.len()).collect();
        let routes = self.template.routes().iter().map(route).collect();
        RoutedTree::new(tree.with_positions(moved, &steiner)?, routes)
    }

    /// The points of a tree that has this structure, by their numbers.
    pub fn positions_in(&self, routed: &RoutedTree) -> Option<Vec<Vec2>> {
        let sizes = |routed: &RoutedTree| routed.routes().iter().map(Vec::len).collect::<Vec<_>>();
        let is_alike = routed.tree().edges() == self.template.tree().edges()
            && sizes(routed) == sizes(&self.template);
        let points = routed.tree().nodes().iter().chain(routed.routes().iter().flatten());
        is_alike.then(|| points.map(|&at| at.into()).collect())
    }
}

/// The blocks of a component that have a terminal.
fn cut_at_corners(joints: &[Joint]) -> Vec<Vec<Joint>> {
    // Each neighbour comes with the joint that describes the segment to it.
    let mut neighbours = vec![Vec::new(); joints.len()];
    for (child, joint) in joints.iter().enumerate().skip(1) {
        neighbours[child].push((joint.parent, child));
        neighbours[joint.parent].push((child, child));
    }
    let (mut blocks, mut is_taken) = (Vec::new(), vec![false; joints.len()]);
    for root in (0..joints.len()).filter(|&root| joints[root].is_terminal()) {
        let mut block = Vec::new();
        let mut open = Vec::from_iter((!is_taken[root]).then_some((root, root, (0, root), false)));
        while let Some((joint, segment, (parent, from), is_beyond)) = open.pop() {
            let Joint { at, constraint, is_tap, point, .. } = joints[joint];
            let constraint = if is_beyond { Constraint::Held } else { constraint };
            let onward = neighbours[joint].iter().filter(|next| !is_beyond && next.0 != from);
            let is_corner = constraint == Constraint::Corner;
            open.extend(
                onward.map(|&(next, segment)| (next, segment, (block.len(), joint), is_corner)),
            );
            block.push(Joint { at, constraint, is_tap, point, parent, ..joints[segment] });
            is_taken[joint] |= !is_beyond;
        }
        blocks.extend((!block.is_empty()).then_some(block));
    }
    blocks
}

/// The inner points of a path, with every crossing added. Points in the open at which it runs straight are dropped.
fn with_crossings(
    path: &[Point<2>],
    map: &Map,
    is_way_out: impl Fn([Point<2>; 2]) -> bool,
) -> Vec<Point<2>> {
    let mut stops = vec![path[0]];
    for (index, &point) in path.iter().enumerate().skip(1) {
        let last = stops[stops.len() - 1];
        let is_idle = |&next: &Point<2>| {
            distance_to_segment(point, [last, next]) <= map.tolerance
                && constraint_at(point.into(), map) == Constraint::Free
        };
        if path.get(index + 1).is_some_and(is_idle) {
            continue;
        } else if is_way_out([last, point]) {
            stops.push(point);
        } else {
            let stretches = map.trace(last.into(), point.into());
            stops.extend(stretches.iter().map(|stretch| Point::from(stretch.end)));
        }
    }
    stops[1..stops.len() - 1].to_vec()
}

fn constraint_of_tap(at: Vec2, map: &Map) -> Constraint {
    let Some(existing) = &map.existing else { return Constraint::Corner };
    let legs: Vec<[Vec2; 2]> = existing.legs_at(at).collect();
    let is_inner = |leg: &[Vec2; 2]| leg.iter().all(|end| (end - at).norm() > existing.tolerance);
    // Lines may be drawn twice, and then the tap slides on both.
    let runs_along = |[a, b]: [Vec2; 2], [c, d]: [Vec2; 2]| {
        (b - a).normalize().perp(&(d - c).normalize()).abs() < 1e-12
    };
    match legs.first() {
        Some(&first) if legs.iter().all(|&leg| is_inner(&leg) && runs_along(first, leg)) => {
            Constraint::Wall(first)
        }
        _ => Constraint::Corner,
    }
}

fn constraint_at(at: Vec2, map: &Map) -> Constraint {
    let mut walls = map.walls_near(at, NEAR * map.tolerance);
    // A corridor may come to a dead end.
    let is_inner =
        |wall: u32| map.ends(wall).iter().all(|end| (end - at).norm() > NEAR * map.tolerance);
    match (walls.next(), walls.next()) {
        (None, _) => Constraint::Free,
        (Some(wall), None) if is_inner(wall) => Constraint::Wall(map.ends(wall)),
        _ => Constraint::Corner,
    }
}
