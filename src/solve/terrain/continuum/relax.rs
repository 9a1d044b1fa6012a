//! The local optimisation of a sketch.

use smallvec::SmallVec;

use super::freedom::{creases, neighbours, normal};
use super::remesh::{chamfer, crowd, refine, simplify, tighten};
use super::trellis::Trellis;
use super::{Field, Model, Role, Sketch};
use crate::ground::terrain::{Freedom, Structure};
use crate::network::geometry::Vec2;
use crate::solve::control::Budget;

// These were set by judgement.
/// The shifts that the rounds try in turn, as shares of a point's shortest segment.
const SHIFTS: [f64; 3] = [0.3, 0.1, 0.02];
/// For that, a segment counts as at most this many times the scale.
const LONGEST_SHIFTED: f64 = 3.0;
/// The shares of Newton's step that each point may take.
const STEP_SHARES: [f64; 2] = [1.0, 0.3];
/// A step under this share of the scale gains less than rounding can show, and is taken on trust.
const TRUSTED_STEP: f64 = 1e-5;
const MOST_NEWTON_STEPS: usize = 12;
const MOST_TURNS: usize = 12;
/// On rough ground, more rounds always find a little more. A sketch is taken as optimal if they find under this share.
const LEFT_BY_SEARCH: f64 = 1e-3;
/// Switchbacks hold each other in place and give way slowly, so with a limit on the slope it is this share.
const LEFT_WITH_SWITCHBACKS: f64 = 2e-2;
/// After a small move of a node, the points up to so many segments from it are optimised again. That is all of a route on
/// smooth ground, which has few bends. On rough ground the rest is held by kinks.
const NEAR_SEGMENTS: usize = 24;

/// How far to take an optimisation. The figures were set by judgement, and trade time for cost.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Finish {
    /// A bend must save this share of the cost of its segments.
    least_saving: f64,
    /// The shortest segment, as a share of the scale.
    shortest: f64,
    /// It ends when three rounds save less than this share.
    least_gain: f64,
    most_rounds: usize,
    /// Whether junctions may come and go.
    rewires: bool,
}

impl Finish {
    /// Enough to tell which components are worth more.
    pub const ROUGH: Self =
        Self { least_saving: 3e-4, shortest: 1.0, least_gain: 1e-3, most_rounds: 3, rewires: true };
    pub const FINE: Self = Self {
        least_saving: 4e-6,
        shortest: 0.2,
        least_gain: 5e-5,
        most_rounds: 24,
        rewires: true,
    };
    /// It keeps every node and link in its place in the sketch.
    pub const KEEPING: Self = Self { rewires: false, ..Self::FINE };
}

/// Makes a sketch cheaper by small changes, and returns its cost.
pub(crate) fn relax(sketch: &mut Sketch, finish: Finish, field: &Field, budget: &Budget) -> f64 {
    sketch.unfold(field);
    let (mut costs, shortest) = (vec![sketch.cost(field)], finish.shortest * field.scale);
    let mut is_crowded = None;
    for round in (0..finish.most_rounds).take_while(|_| !budget.is_spent()) {
        if finish.rewires {
            sketch.tidy(field);
            let split = sketch.splits(field).next();
            split.into_iter().for_each(|split| sketch.split(split));
        }
        sketch.reroute(|path| match is_crowded {
            Some(true) => crowd(path, field),
            _ => {
                simplify(path, finish.least_saving, field);
                tighten(path, field);
                chamfer(path, 2.0 * finish.least_saving, shortest, field);
                refine(path, 2.0 * finish.least_saving, shortest, field);
            }
        });
        shift(sketch, SHIFTS[round % SHIFTS.len()], round % 2 == 1, field);
        let mut structure = sketch.structure(field);
        newton(&mut structure, sketch, field);
        sketch.place(&structure.points, field);
        costs.push(sketch.cost(field));
        let has_stalled = matches!(costs[..], [.., earlier, _, _, now] if now >= earlier * (1.0 - finish.least_gain));
        is_crowded = match is_crowded {
            // Over heights many bends can pay together where none does alone, so one round tries them all.
            None if has_stalled && field.grids()[1].is_some() => Some(true),
            _ if has_stalled => break,
            tried => tried.map(|_| false),
        };
    }
    if finish.rewires {
        sketch.tidy(field);
    }
    sketch.reroute(|path| simplify(path, finish.least_saving / 4.0, field));
    sketch.cost(field)
}

/// Relaxes a sketch until a further turn gains well under what [`saving`] would tell of, and polishes it.
pub(crate) fn perfect(sketch: &mut Sketch, finish: Finish, field: &Field, budget: &Budget) {
    let mut cost = sketch.cost(field);
    for _ in 0..MOST_TURNS {
        let before = std::mem::replace(&mut cost, relax(sketch, finish, field, budget));
        if cost >= before * (1.0 - left_by_search(field) / 2.0) {
            break;
        }
    }
    polish(sketch, field, budget);
}

/// As [`perfect`], for just the part near a node.
pub(crate) fn perfect_near(sketch: &mut Sketch, node: usize, field: &Field, budget: &Budget) {
    let role = sketch.nodes[node].role;
    let mut pieces: Vec<Sketch> = sketch
        .pinned_beyond(node, NEAR_SEGMENTS)
        .pieces()
        .into_iter()
        .map(|it| it.sketch)
        .collect();
    let near = pieces.iter_mut().filter(|piece| piece.nodes.iter().any(|it| it.role == role));
    near.for_each(|piece| perfect(piece, Finish::FINE, field, budget));
    *sketch =
        pieces.iter().fold(Sketch::default(), |whole, piece| whole.joined(piece)).unpinned(field);
}

fn left_by_search(field: &Field) -> f64 {
    if field.max_grade.is_finite() { LEFT_WITH_SWITCHBACKS } else { LEFT_BY_SEARCH }
}

/// The share of its cost that small changes save in a sketch, if that is more than the search leaves.
pub(crate) fn saving(sketch: &Sketch, field: &Field, budget: &Budget) -> Option<f64> {
    let finish = Finish { most_rounds: SHIFTS.len(), ..Finish::FINE };
    Some(1.0 - relax(&mut sketch.clone(), finish, field, budget) / sketch.cost(field))
        .filter(|&it| it > left_by_search(field))
}

/// Takes a sketch to where its gradient vanishes, which the first-order formula needs. Its bends slide across its routes,
/// and those turn a little as they settle, so it takes a few turns.
pub(crate) fn polish(sketch: &mut Sketch, field: &Field, budget: &Budget) {
    for _ in (0..4).take_while(|_| !budget.is_spent()) {
        let mut structure = sketch.structure(field);
        let has_settled = settle(&mut structure, sketch, field);
        sketch.place(&structure.points, field);
        // Over heights, a point that has come to rest on a crease slides along that in the next turn.
        if !has_settled
            && sketch
                .structure(field)
                .freedoms
                .iter()
                .zip(&structure.freedoms)
                .all(|(new, old)| new.is_like(*old))
        {
            break;
        }
    }
}

/// Takes the points of a sketch's structure to where the gradient vanishes, and says whether they got there.
pub(crate) fn settle(structure: &mut Structure, sketch: &Sketch, field: &Field) -> bool {
    let mut steps = Vec::new();
    while steps.len() < MOST_NEWTON_STEPS {
        steps.push(newton(structure, sketch, field));
        match steps[..] {
            [.., step] if step <= TRUSTED_STEP * field.scale => return true,
            // At a kink the steps stop shrinking.
            [.., earlier, _, step] if step > earlier / 2.0 => return false,
            _ => {}
        }
    }
    false
}

impl Sketch {
    fn reroute(&mut self, edit: impl Fn(&mut Vec<Vec2>)) {
        for number in 0..self.links.len() {
            let mut path = self.path(&self.links[number]);
            edit(&mut path);
            self.links[number].bends = path[1..path.len() - 1].to_vec();
        }
    }

    fn is_tap(&self, point: usize) -> bool {
        self.nodes.get(point).is_some_and(|node| node.role == Role::Tap)
    }
}

/// Lets each point try a step to either side, and the nearest place at which the cost has a kink.
fn shift(sketch: &mut Sketch, share: f64, is_lengthwise: bool, field: &Field) {
    let (mut structure, mut trellis) = (sketch.loose_structure(field), Trellis::new(field));
    for (point, around) in neighbours(&structure).iter().enumerate() {
        let (at, mut places) = (structure.points[point], SmallVec::<[Vec2; 16]>::new());
        let room = around
            .iter()
            .map(|other| (other - at).norm())
            .fold(LONGEST_SHIFTED * field.scale, f64::min);
        let (step, wide) = (share * room, share * room.max(field.scale));
        match structure.freedoms[point] {
            _ if sketch.is_tap(point) => {
                let ways = field.existing.iter().flat_map(|it| it.ways_from(at));
                places.extend(ways.map(|end| at + (end - at).cap_magnitude(wide)));
                places.extend(
                    field.existing.iter().flat_map(|it| it.taps_near(at).take(1)).map(|tap| tap.at),
                );
            }
            Freedom::Fixed => {}
            Freedom::Along(way) => {
                let way = if is_lengthwise { normal(way) } else { way };
                places.extend(
                    [at + way * step, at - way * step]
                        .into_iter()
                        .chain(field.corner_near(at, room)),
                );
            }
            Freedom::Free => {
                let ways =
                    (-1..=1).flat_map(|x| (-1..=1).map(move |y| Vec2::new(x.into(), y.into())));
                places.extend(
                    ways.map(|way| at + way * wide).chain(field.corner_near(at, 3.0 * wide)),
                );
                let of_grids =
                    field.grids().into_iter().flatten().flat_map(|grid| creases(grid, at));
                for seam in field
                    .walls(at, wide)
                    .take(4)
                    .chain(of_grids)
                    .filter(|it| (it.foot - at).norm() <= wide)
                {
                    places.extend([0.0, wide, -wide].map(|by| seam.foot + seam.along * by));
                }
                places.extend(
                    around.iter().copied().filter(|other| (other - at).norm() <= field.scale),
                );
            }
        }
        trellis.add(at, places, sketch.is_tap(point));
    }
    trellis.choose(&mut structure);
    sketch.place(&structure.points, field);
}

/// Lets each point take as much of Newton's step as pays, and returns the longest whole step.
fn newton(structure: &mut Structure, sketch: &Sketch, field: &Field) -> f64 {
    let (steps, mut trellis) = (Model::new(structure, field).newton_step(), Trellis::new(field));
    let longest = steps.iter().map(Vec2::norm).fold(0.0, f64::max);
    let shifted = |point: usize, at: Vec2, by: Vec2| {
        if sketch.is_tap(point) && by != Vec2::zeros() {
            field.slid_tap(at, at + by)
        } else {
            at + by
        }
    };
    if longest <= TRUSTED_STEP * field.scale {
        let points =
            Vec::from_iter((0..steps.len()).map(|it| shifted(it, structure.points[it], steps[it])));
        if structure.segments.iter().all(|&[a, b]| field.cost(points[a], points[b]).is_finite()) {
            structure.points = points;
        }
        return longest;
    }
    for (point, around) in neighbours(structure).iter().enumerate() {
        let at = structure.points[point];
        let reach = around
            .iter()
            .map(|other| (other - at).norm())
            .fold(LONGEST_SHIFTED * field.scale, f64::max);
        let step = steps[point].cap_magnitude(reach);
        let on_crease = field.first_crease(at, step).filter(|_| !sketch.is_tap(point));
        let places = STEP_SHARES.map(|share| shifted(point, at, step * share));
        trellis.add(at, places.into_iter().chain(on_crease), sketch.is_tap(point));
    }
    trellis.choose(structure);
    longest
}
