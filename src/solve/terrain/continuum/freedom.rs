//! The unknowns of a sketch: which way each of its points may move.

use smallvec::SmallVec;

use super::{Field, Role, Sketch};
use crate::ground::foot;
use crate::ground::terrain::{Freedom, Grid, Structure};
use crate::network::geometry::{Vec2, bounds};

// These were set by judgement.
/// A bend slides along a crease that it lies on, unless the sine of the angle between that and its route is under this.
const LEAST_SINE: f64 = 0.15;
/// A kink is felt for at this share of the shortest segment, or of the scale.
const PROBE: f64 = 1e-5;
/// The cost has a kink where its slope jumps by this share of the weight there.
const LEAST_KINK: f64 = 1e-3;

/// A line on which the cost has a kink: its nearest point, and its direction.
#[derive(Clone, Copy)]
pub(super) struct Seam {
    pub foot: Vec2,
    pub along: Vec2,
}

pub(super) fn normal(way: Vec2) -> Vec2 {
    Vec2::new(-way.y, way.x).try_normalize(0.0).unwrap_or(Vec2::x())
}

/// The nearest crease of each direction.
pub(super) fn creases(grid: &Grid, at: Vec2) -> [Seam; 2] {
    let (place, rates) = (grid.placement.to_grid(at), grid.placement.jacobian(at));
    [0, 1].map(|axis| {
        let across = rates.row(axis).transpose();
        Seam {
            foot: at + across * ((place[axis].round() - place[axis]) / across.norm_squared()),
            along: normal(across),
        }
    })
}

impl Field {
    /// The walls within reach of a point.
    pub(super) fn walls(&self, at: Vec2, reach: f64) -> impl Iterator<Item = Seam> {
        let near = self
            .map
            .iter()
            .flat_map(move |map| map.walls_near(at, reach).map(|wall| map.ends(wall)));
        near.map(move |ends @ [from, to]| Seam {
            foot: foot(ends, at),
            along: (to - from).normalize(),
        })
    }

    /// The corners of walls in the box round some points, and those of gaps that a route can wrap round.
    pub(super) fn corners<const N: usize>(&self, points: [Vec2; N]) -> Vec<Vec2> {
        let mut all = Vec::from_iter(
            self.map
                .iter()
                .flat_map(|map| map.corners_near(points).map(|it| map.corners[it as usize])),
        );
        for grid in self.grids().into_iter().flatten().filter(|grid| grid.has_gaps()) {
            let [low, high] = bounds(&points.map(|it| grid.placement.to_grid(it).into()));
            let span =
                |axis: usize| low[axis] as usize..=(high[axis] as usize).min(grid.size[axis]);
            let juts = |&[x, y]: &[usize; 2]| {
                [[x, y], [x + 1, y], [x, y + 1], [x + 1, y + 1]]
                    .into_iter()
                    .filter(|&it| grid.is_gap(it))
                    .count()
                    == 1
            };
            let patches = span(1).flat_map(|y| span(0).map(move |x| [x, y])).filter(juts);
            all.extend(
                patches
                    .map(|patch| grid.placement.to_plane(patch.map(|it| it as f64 + 0.5).into())),
            );
        }
        all
    }

    /// The nearest of those, if one is within reach.
    pub(super) fn corner_near(&self, at: Vec2, reach: f64) -> Option<Vec2> {
        let near = self
            .corners([at.add_scalar(-reach), at.add_scalar(reach)])
            .into_iter()
            .filter(|it| (it - at).norm() <= reach);
        near.min_by(|a, b| (a - at).norm().total_cmp(&(b - at).norm()))
    }

    /// The line along which a bend slides: a wall or a crease of the heights that it lies on, or else across its route.
    pub(super) fn slide_of(&self, at: Vec2, route: Vec2) -> Vec2 {
        let across = normal(route);
        let is_on = |grid: &Grid, seam: &Seam| {
            (seam.foot - at).norm() <= grid.placement.tolerance() * self.scale
        };
        let on_crease = self.grids()[1]
            .into_iter()
            .flat_map(|grid| creases(grid, at).into_iter().filter(move |it| is_on(grid, it)));
        let sine = |seam: &Seam| seam.along.dot(&across).abs();
        let steepest = |seams: &mut dyn Iterator<Item = Seam>| {
            seams.max_by(|a, b| sine(a).total_cmp(&sine(b)))
        };
        let wall = steepest(&mut self.walls(at, self.tolerance));
        wall.or_else(|| steepest(&mut on_crease.filter(|it| sine(it) >= LEAST_SINE)))
            .map_or(across, |it| it.along)
    }

    /// Where a step first meets a crease of the heights that it does not start on.
    pub(super) fn first_crease(&self, at: Vec2, step: Vec2) -> Option<Vec2> {
        let placement = &self.grids()[1]?.placement;
        let [from, to] = [at, at + step].map(|it| placement.to_grid(it));
        let share = |axis: usize| {
            let way = to[axis] - from[axis];
            let ahead = from[axis] + placement.tolerance().copysign(way);
            (if way > 0.0 { ahead.ceil() } else { ahead.floor() } - from[axis]) / way
        };
        (0..2)
            .map(share)
            .filter(|share| (0.0..=1.0).contains(share))
            .reduce(f64::min)
            .map(|share| at + step * share)
    }

    /// The point of the existing network that a tap comes to, if it is pushed from where it is.
    pub fn slid_tap(&self, from: Vec2, to: Vec2) -> Vec2 {
        let feet = self.existing.iter().flat_map(|it| it.legs_at(from)).map(|leg| foot(leg, to));
        feet.min_by(|a, b| (a - to).norm().total_cmp(&(b - to).norm())).unwrap_or(from)
    }

    /// Whether the cost of the lines to some neighbours has a kink as their common point moves this way.
    fn is_kinked(&self, at: Vec2, way: Vec2, neighbours: &[Vec2]) -> bool {
        let lengths = neighbours.iter().map(|other| (other - at).norm());
        let step = (PROBE * lengths.clone().fold(self.scale, f64::min)).max(8.0 * self.tolerance);
        let cost =
            |by: f64| neighbours.iter().map(|&other| self.cost(at + way * by, other)).sum::<f64>();
        let (here, weight) = (cost(0.0), cost(0.0) / lengths.sum::<f64>());
        let jump = (cost(step) + cost(-step) - 2.0 * here) / step;
        jump.is_nan() || jump.abs() > LEAST_KINK * weight
    }
}

/// The neighbours of each point of a structure.
pub(super) fn neighbours(structure: &Structure) -> Vec<SmallVec<[Vec2; 3]>> {
    let mut all = vec![SmallVec::new(); structure.points.len()];
    for &[parent, child] in &structure.segments {
        all[parent].push(structure.points[child]);
        all[child].push(structure.points[parent]);
    }
    all
}

impl Sketch {
    /// Its unknowns. A point at a kink of the cost has no derivative across that, and is held.
    pub fn structure(&self, field: &Field) -> Structure {
        let mut structure = self.loose_structure(field);
        for (point, around) in neighbours(&structure).iter().enumerate() {
            let (at, freedom) = (structure.points[point], &mut structure.freedoms[point]);
            let is_smooth = |way: &Vec2| !field.is_kinked(at, *way, around);
            if !freedom.axes().all(|way| is_smooth(&way)) {
                let seams = field
                    .walls(at, field.tolerance)
                    .chain(field.grids().into_iter().flatten().flat_map(|it| creases(it, at)));
                let mut ways = seams.map(|it| it.along).filter(|_| *freedom == Freedom::Free);
                *freedom = ways.find(is_smooth).map_or(Freedom::Fixed, Freedom::Along);
            }
        }
        structure
    }

    /// Its unknowns, with no regard for kinks. A junction that lies on another node has no segment, and goes with that.
    pub(super) fn loose_structure(&self, field: &Field) -> Structure {
        let mut points: Vec<Vec2> = self.nodes.iter().map(|node| node.at).collect();
        let (mut freedoms, leaders) = (vec![Freedom::Fixed; points.len()], self.leaders(field));
        let mut chains_at = vec![SmallVec::<[Vec<usize>; 3]>::new(); points.len()];
        for link in &self.links {
            let ([from, to], first) = (link.ends.map(|end| leaders[end]), points.len());
            points.extend(&link.bends);
            let slide =
                |around: &[Vec2]| Freedom::Along(field.slide_of(around[1], around[2] - around[0]));
            freedoms.extend(self.path(link).windows(3).map(slide));
            if from == to {
                freedoms[first..].fill(Freedom::Fixed);
            } else {
                chains_at[from].push((first..points.len()).chain([to]).collect());
                chains_at[to].push((first..points.len()).rev().chain([from]).collect());
            }
        }
        let (mut segments, mut is_reached) = (Vec::new(), vec![false; self.nodes.len()]);
        for (root, _) in self.terminals() {
            let mut open =
                Vec::from_iter((!std::mem::replace(&mut is_reached[root], true)).then_some(root));
            while let Some(node) = open.pop() {
                for chain in &chains_at[node] {
                    let far = chain[chain.len() - 1];
                    if !std::mem::replace(&mut is_reached[far], true) {
                        segments.extend(
                            [node]
                                .iter()
                                .chain(chain)
                                .zip(chain)
                                .map(|(&parent, &child)| [parent, child]),
                        );
                        freedoms[far] = self.freedom_of(far, field);
                        open.push(far);
                    }
                }
            }
        }
        Structure { points, freedoms, segments }
    }

    fn freedom_of(&self, node: usize, field: &Field) -> Freedom {
        let at = self.nodes[node].at;
        match self.nodes[node].role {
            Role::Terminal(_) => Freedom::Fixed,
            Role::Junction => Freedom::Free,
            Role::Tap => {
                let ways = Vec::from_iter(
                    field
                        .existing
                        .iter()
                        .flat_map(|it| it.ways_from(at))
                        .map(|end| (end - at).normalize()),
                );
                match ways[..] {
                    [one, other] if (one + other).norm() < 1e-4 => Freedom::Along(one),
                    _ => Freedom::Fixed,
                }
            }
        }
    }

    /// For each node, the one that stands for all in its place.
    pub fn leaders(&self, field: &Field) -> Vec<usize> {
        let mut leaders: Vec<usize> = (0..self.nodes.len()).collect();
        for link in self.links.iter().filter(|link| self.are_twins(link.ends, field)) {
            let [a, b] = link.ends.map(|end| leaders[end]);
            let (kept, gone) = if self.nodes[b].role == Role::Junction { (a, b) } else { (b, a) };
            if self.nodes[gone].role == Role::Junction {
                leaders.iter_mut().filter(|it| **it == gone).for_each(|it| *it = kept);
            }
        }
        leaders
    }

    /// Puts its nodes and bends at the points of its structure.
    pub fn place(&mut self, points: &[Vec2], field: &Field) {
        let (leaders, of_bends) = (self.leaders(field), &points[self.nodes.len()..]);
        self.nodes.iter_mut().zip(leaders).for_each(|(node, leader)| node.at = points[leader]);
        self.links
            .iter_mut()
            .flat_map(|link| &mut link.bends)
            .zip(of_bends)
            .for_each(|(bend, &at)| *bend = at);
    }
}
