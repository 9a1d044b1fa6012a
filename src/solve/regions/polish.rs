//! Taking a sketch to a local optimum in the continuum.
//!
//! [`relax`] balances the sketch as it is, and lets it catch on the corners and walls that it runs into.
//! [`polished`] also tries what no small move of one node shows: leaving a wall, cutting a corner, and
//! splitting a junction off. Whatever the model says, a change is kept only if the map says it is cheaper.

use super::balance::balanced;
use super::sketch::Sketch;
use super::tidy::{ROUNDING, chain_cost, tight_chain};
use crate::ground::{Map, Place, Spot};

const MOST_MOVES: usize = 60;
const MOST_ROUNDS: usize = 20;
const WORK_PER_NODE: usize = 700;
/// How far a node is set off a wall or a corner, as a share of its shortest segment.
const NUDGE: f64 = 1e-3;
/// A move under this share of the sketch's length may not show in its cost.
const UNSEEN: f64 = 1e-9;
/// A change of structure must gain this fraction.
const WORTHWHILE: f64 = 1e-12;

/// A sketch, and what it costs.
#[derive(Debug, Clone)]
pub(super) struct Costed {
    pub sketch: Sketch,
    pub cost: f64,
}

impl Costed {
    fn new(mut sketch: Sketch, map: &Map) -> Self {
        sketch.tidy(map);
        Self { cost: sketch.cost(map), sketch }
    }
}

/// With the work that it took.
pub(super) fn polished(sketch: Sketch, map: &Map) -> (Costed, usize) {
    let mut work = 0;
    let as_given = Costed { cost: sketch.cost(map), sketch: sketch.clone() };
    let mut best = relax(sketch, map, &mut work);
    for _ in 0..MOST_ROUNDS {
        let better = variants(&best.sketch, map)
            .map(|variant| relax(variant, map, &mut work))
            .find(|trial| trial.cost < best.cost * (1.0 - WORTHWHILE) - map.rounding);
        let Some(better) = better else { break };
        best = better;
    }
    (if best.cost.is_finite() { best } else { as_given }, work)
}

fn relax(sketch: Sketch, map: &Map, work: &mut usize) -> Costed {
    let mut best = Costed::new(sketch, map);
    for _ in 0..if best.cost.is_finite() { MOST_MOVES } else { 0 } {
        let (sketch, targets) = (&best.sketch, balanced(&best.sketch, map));
        *work += WORK_PER_NODE * sketch.nodes.len();
        let moves = sketch.nodes.iter().zip(&targets).map(|(node, to)| (to - node.at).norm());
        let (farthest, length) = (moves.fold(0.0, f64::max), sketch.length());
        if farthest == 0.0 {
            break;
        }
        let noise = best.cost * (ROUNDING + map.rounding / length);
        let trial = |share: f64| Costed::new(moved(sketch, &targets, share, map), map);
        let gains = |trial: &Costed| trial.cost < best.cost - noise;
        let full = trial(1.0);
        if gains(&full) {
            best = full;
            continue;
        }
        let first = share_to_first_wall(sketch, &targets, map);
        let shares = [1.0, 0.5, 0.1, 1e-2, 1e-3].map(|share| share * first).into_iter();
        let shares = shares.filter(|&share| share < 1.0 && share * farthest > UNSEEN * length);
        match shares.map(trial).find(gains) {
            Some(better) => best = better,
            // The last digits of a position change the cost by less than passing a corner within tolerance does.
            None if full.cost <= best.cost * (1.0 + map.tolerance / length) + noise => return full,
            None => break,
        }
    }
    best
}

/// How far all nodes can go together until a free one has just reached a wall.
fn share_to_first_wall(sketch: &Sketch, targets: &[Spot], map: &Map) -> f64 {
    let free = sketch
        .nodes
        .iter()
        .zip(targets)
        .filter(|(node, to)| node.place == Place::Free && node.at != **to);
    let shares = free.map(|(node, &to)| {
        (map.trace(node.at, to)[0].end - node.at).norm() / (to - node.at).norm()
    });
    shares.map(|share| share * (1.0 + 1e-3)).fold(1.0, f64::min)
}

/// Moves the nodes a share of the way, one by one. A free one stops at the first wall.
fn moved(sketch: &Sketch, targets: &[Spot], share: f64, map: &Map) -> Sketch {
    let mut moved = sketch.clone();
    for (node, &target) in
        targets.iter().enumerate().filter(|&(node, &target)| target != sketch.nodes[node].at)
    {
        let from = sketch.nodes[node].at;
        let mut to = if share == 1.0 { target } else { from + (target - from) * share };
        if sketch.nodes[node].place == Place::Free {
            let first = map.trace(from, to)[0];
            (to, moved.nodes[node].place) = (first.end, first.place);
        }
        drag(&mut moved, node, to, map);
    }
    moved
}

/// Moves a node. Its segments catch on the corners that they sweep over, where that is cheaper.
fn drag(sketch: &mut Sketch, node: usize, to: Spot, map: &Map) {
    let from = std::mem::replace(&mut sketch.nodes[node].at, to);
    for other in sketch.nodes[node].next.clone() {
        let pivot = sketch.nodes[other].at;
        let chain = tight_chain(map, [pivot, from, to], true);
        if !chain.is_empty() && chain_cost(map, pivot, &chain, to) < map.cost(pivot, to) {
            sketch.divert([other, node], chain);
        }
    }
}

/// Sketches of another structure, a nudge away.
fn variants<'a>(sketch: &'a Sketch, map: &'a Map) -> impl Iterator<Item = Sketch> + 'a {
    let nodes = 0..sketch.nodes.len();
    let splits = nodes.clone().filter_map(|node| split(sketch, node, map));
    let junctions = nodes.clone().filter(|&node| sketch.nodes[node].next.len() > 2);
    let releases = junctions.flat_map(move |node| {
        exits(sketch, node, map).into_iter().map(move |exit| {
            let mut variant = sketch.clone();
            release(&mut variant, node, exit, map);
            variant
        })
    });
    // A corner that is cut in vain closes up again, so all can be tried at once, on one side and the other.
    let is_soft_bend = |&node: &usize| {
        let is_soft = |corner: u32| {
            map.walls_at[corner as usize].iter().any(|&wall| map.walls[wall as usize].is_soft)
        };
        sketch.nodes[node].next.len() == 2
            && matches!(sketch.nodes[node].place, Place::Corner(corner) if is_soft(corner))
    };
    let bends: Vec<usize> = nodes.filter(is_soft_bend).collect();
    let cuts = [1.0, -1.0].into_iter().filter_map(move |side| {
        let mut variant = sketch.clone();
        for &node in &bends {
            let inward: Spot = sketch.nodes[node]
                .next
                .iter()
                .map(|&other| sketch.offset(node, other).normalize())
                .sum();
            let Some(direction) = inward.try_normalize(1e-9) else { continue };
            let (mut trial, at) = (variant.clone(), sketch.nodes[node].at);
            release(
                &mut trial,
                node,
                (at + direction * side * nudge(sketch, node), Place::Free),
                map,
            );
            let is_open =
                |&other: &usize| map.cost(trial.nodes[node].at, trial.nodes[other].at).is_finite();
            if trial.nodes[node].next.iter().all(is_open) {
                variant = trial;
            }
        }
        (!bends.is_empty()).then_some(variant)
    });
    splits.chain(releases).chain(cuts)
}

fn nudge(sketch: &Sketch, node: usize) -> f64 {
    NUDGE
        * sketch.nodes[node]
            .next
            .iter()
            .map(|&other| sketch.offset(node, other).norm())
            .fold(f64::INFINITY, f64::min)
}

/// A new junction between the two segments at a node that meet most sharply, if that is under 120°.
fn split(sketch: &Sketch, node: usize, map: &Map) -> Option<Sketch> {
    let next = &sketch.nodes[node].next;
    let unit = |other: usize| sketch.offset(node, other).normalize();
    let pairs = (0..next.len())
        .flat_map(|second| (0..second).map(move |first| [next[first], next[second]]));
    let [a, b] =
        pairs.max_by(|x, y| unit(x[0]).dot(&unit(x[1])).total_cmp(&unit(y[0]).dot(&unit(y[1]))))?;
    let is_junction = next.len() > 3 || sketch.nodes[node].is_terminal();
    let direction = (unit(a) + unit(b)).try_normalize(1.0 + 1e-9).filter(|_| is_junction)?;
    let mut variant = sketch.clone();
    let at = sketch.nodes[node].at;
    let junction = variant.extend_from(Some(node), (at, Place::Free));
    for other in [a, b] {
        variant.unlink(node, other);
        variant.link(junction, other);
    }
    release(&mut variant, junction, (at + direction * nudge(sketch, node), Place::Free), map);
    Some(variant)
}

/// Where a junction on a wall or a corner might go: to either side of each wall, or along it.
fn exits(sketch: &Sketch, node: usize, map: &Map) -> Vec<(Spot, Place)> {
    let (at, nudge) = (sketch.nodes[node].at, nudge(sketch, node));
    let mut exits = Vec::new();
    match sketch.nodes[node].place {
        Place::Wall(wall) => {
            let [from, to] = map.ends(wall);
            let aside = Spot::new(from.y - to.y, to.x - from.x).normalize() * nudge;
            exits.extend([at + aside, at - aside].map(|exit| (exit, Place::Free)));
        }
        Place::Corner(corner) => {
            let pull: Spot = sketch.nodes[node]
                .next
                .iter()
                .map(|&other| sketch.offset(node, other).normalize())
                .sum();
            exits.extend(
                pull.try_normalize(1e-9).map(|direction| (at + direction * nudge, Place::Free)),
            );
            for &wall in &map.walls_at[corner as usize] {
                let [from, to] = map.ends(wall);
                let along = if from == at { to - from } else { from - to };
                exits.push((at + along * (nudge / along.norm()).min(0.5), Place::Wall(wall)));
            }
        }
        _ => {}
    }
    exits
}

/// Moves a node off its wall or corner. A segment that ran along a wall keeps to it, from a little way on.
fn release(sketch: &mut Sketch, node: usize, (to, place): (Spot, Place), map: &Map) {
    let from = sketch.nodes[node].at;
    for other in sketch.nodes[node].next.clone() {
        let Some(along) = sketch.offset(node, other).try_normalize(0.0) else { continue };
        let foothold = from + along * 2.0 * (to - from).norm();
        let wall = map.nearest_wall(foothold).map(|(_, wall)| wall);
        if let Some(wall) =
            wall.filter(|&wall| map.walls[wall as usize].is_soft && map.is_on(wall, foothold))
        {
            sketch.divert([node, other], [(foothold, Place::Wall(wall))]);
        }
    }
    sketch.nodes[node].place = place;
    drag(sketch, node, to, map);
}
