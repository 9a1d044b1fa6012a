//! Giving a route just the bends that pay for themselves.

use smallvec::SmallVec;

use super::Field;
use crate::ground::Place;
use crate::ground::terrain::Grid;
use crate::network::geometry::Vec2;

// These were set by judgement.
/// A new bend is first tried this share of its shorter segment to each side, or of the scale.
const TRIED_SHIFT: f64 = 0.1;
/// A crease that is nearer to the end of a segment than this share of the scale gets no bend.
const NEAR_END: f64 = 0.01;
/// A bend is sharp if the cosine of its turn is under this.
const SHARP: f64 = 0.9;

/// Drops each bend that saves less than this share of the cost of its two segments.
pub(super) fn simplify(path: &mut Vec<Vec2>, share: f64, field: &Field) {
    // Each entry is a point, the cost of the segment to it, and whether the point may now be spare.
    let entry = |pair: &[Vec2]| (field.spot(pair[1]), field.cost(pair[0], pair[1]), true);
    let mut entries = vec![(field.spot(path[0]), 0.0, false)];
    entries.extend(path.windows(2).map(entry));
    // A pass drops at most every other bend, so a long straight route takes n log n steps and not n².
    loop {
        let (mut kept, mut index) = (vec![entries[0]], 1);
        while index < entries.len() {
            let (spot, cost, is_open) = entries[index];
            let last = kept.len() - 1;
            let shortcut =
                entries.get(index + 1).filter(|_| is_open).and_then(|(next, onward, _)| {
                    let direct = field.cost_between(&kept[last].0, next);
                    (direct.is_finite() && direct <= (cost + onward) * (1.0 + share))
                        .then_some((*next, direct, true))
                });
            kept[last].2 |= shortcut.is_some();
            kept.push(shortcut.unwrap_or((spot, cost, false)));
            index += 1 + usize::from(shortcut.is_some());
        }
        if kept.len() == entries.len() {
            break;
        }
        entries = kept;
    }
    *path = entries.iter().map(|it| it.0.at.into()).collect();
}

/// Pulls a route taut: each bend gives way to the corners that a string would wrap round, if that is cheaper.
pub(super) fn tighten(path: &mut Vec<Vec2>, field: &Field) {
    let mut taut = vec![path[0]];
    for pair in path[1..].windows(2) {
        let triangle @ [from, bend, to] = [taut[taut.len() - 1], pair[0], pair[1]];
        let side = (bend - from).perp(&(to - bend)).signum();
        let depth = |[start, end]: [Vec2; 2], corner: Vec2| {
            side * (end - start).normalize().perp(&(corner - start))
        };
        let mut corners = field.corners(triangle);
        corners.retain(|&it| {
            depth([from, bend], it).min(depth([bend, to], it)) >= -field.tolerance
                && depth([to, from], it) > field.tolerance
        });
        // Their convex hull is found by gift wrapping.
        let mut string = vec![from];
        while let Some(outermost) = corners.iter().copied().reduce(|best, next| {
            if depth([string[string.len() - 1], best], next) < 0.0 { next } else { best }
        }) {
            corners.retain(|&it| depth([to, outermost], it) > field.tolerance);
            string.push(outermost);
        }
        string.push(to);
        let is_cheaper = string.len() > 2 && field.path_cost(&string) < field.path_cost(&triangle);
        taut.extend(if is_cheaper { &string[1..string.len() - 1] } else { &pair[..1] });
    }
    taut.push(path[path.len() - 1]);
    *path = taut;
}

/// Cuts off each sharp bend, if that saves this share of the cost of its segments. Where a route joins a crease and
/// follows it, no single new bend pays.
pub(super) fn chamfer(path: &mut Vec<Vec2>, share: f64, shortest: f64, field: &Field) {
    let mut cut = vec![path[0]];
    for pair in path[1..].windows(2) {
        let corner @ [from, bend, to] = [cut[cut.len() - 1], pair[0], pair[1]];
        let [back, on] = [from - bend, to - bend];
        let room = back.norm().min(on.norm());
        let is_sharp = room > shortest && -back.dot(&on) < SHARP * back.norm() * on.norm();
        let [one, other] = [back, on].map(|way| bend + way.cap_magnitude(shortest / 2.0));
        let saving = || field.path_cost(&corner) - field.path_cost(&[from, one, other, to]);
        if is_sharp && saving() > share * field.path_cost(&corner) {
            cut.extend([one, other]);
        } else {
            cut.push(bend);
        }
    }
    cut.push(path[path.len() - 1]);
    *path = cut;
}

/// Gives each segment a bend, if that saves this share of its cost. One that is under twice the `shortest` gets a bend
/// only where it crosses a crease or a wall.
pub(super) fn refine(path: &mut Vec<Vec2>, share: f64, shortest: f64, field: &Field) {
    let mut refined = vec![path[0]];
    for pair in path.windows(2) {
        let (ends @ [from, to], mut places) =
            ([pair[0], pair[1]], crossings([pair[0], pair[1]], field));
        places.extend(((to - from).norm() >= 2.0 * shortest).then(|| (from + to) / 2.0));
        let best = places
            .into_iter()
            .map(|at| best_bend(ends, at, field))
            .min_by(|a, b| a.1.total_cmp(&b.1));
        refined
            .extend(best.filter(|it| it.1 < field.cost(from, to) * (1.0 - share)).map(|it| it.0));
        refined.push(to);
    }
    *path = refined;
}

/// Gives a route a bend at each crease and wall that it crosses, which changes nothing yet.
pub(super) fn crowd(path: &mut Vec<Vec2>, field: &Field) {
    let (mut open, mut crowded) = (Vec::from_iter(path.drain(..).rev()), Vec::new());
    while let Some(next) = open.pop() {
        let from = crowded.last().copied().filter(|&from| field.cost(from, next).is_finite());
        let is_open = |from: Vec2, at: Vec2| field.path_cost(&[from, at, next]).is_finite();
        match from.and_then(|from| {
            crossings([from, next], field).into_iter().find(|&at| is_open(from, at))
        }) {
            Some(crossing) => open.extend([next, crossing]),
            None => crowded.push(next),
        }
    }
    *path = crowded;
}

/// Where a segment crosses a wall, and a crease of the heights in each direction, as near to its middle as it does.
pub(super) fn crossings([from, to]: [Vec2; 2], field: &Field) -> SmallVec<[Vec2; 4]> {
    let (middle, near) = ((from + to) / 2.0, NEAR_END * field.scale);
    let of_creases = |grid: &Grid| {
        let [start, end] = [from, to].map(|it| grid.placement.to_grid(it));
        [0, 1].map(|axis| {
            (start[axis].midpoint(end[axis]).round() - start[axis]) / (end[axis] - start[axis])
        })
    };
    let shares = field.grids()[1]
        .into_iter()
        .flat_map(of_creases)
        .filter(|share| (0.0..1.0).contains(share));
    let on_creases = shares.map(|share| from + (to - from) * share);
    let stretches =
        field.map.iter().flat_map(|map| map.trace(from, to)).filter(|it| it.place != Place::Free);
    let on_wall = stretches
        .map(|it| it.end)
        .min_by(|a, b| (a - middle).norm().total_cmp(&(b - middle).norm()));
    on_creases.filter(|at| (at - from).norm().min((at - to).norm()) > near).chain(on_wall).collect()
}

/// The best place for a bend that starts at a point of a segment, by one parabola, and the cost of the way by it.
fn best_bend([from, to]: [Vec2; 2], at: Vec2, field: &Field) -> (Vec2, f64) {
    let (way, room) = (field.slide_of(at, to - from), (at - from).norm().min((at - to).norm()));
    let ends = [from, to].map(|end| field.spot(end));
    let by = |shift: f64| {
        let bend = field.spot(at + way * shift);
        (
            at + way * shift,
            field.cost_between(&ends[0], &bend) + field.cost_between(&bend, &ends[1]),
        )
    };
    let step = TRIED_SHIFT * room.min(2.0 * field.scale);
    let [left, middle, right] = [-step, 0.0, step].map(by);
    let vertex = step * (left.1 - right.1) / (2.0 * (left.1 + right.1 - 2.0 * middle.1));
    let fitted = vertex.is_finite().then(|| by(vertex.clamp(-room, room)));
    [left, right]
        .into_iter()
        .chain(fitted)
        .fold(middle, |best, next| if next.1 < best.1 { next } else { best })
}
