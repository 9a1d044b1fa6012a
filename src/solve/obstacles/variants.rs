//! Changes of a sketch's structure that no small move of its nodes shows.

use super::sketch::{Node, Sketch};
use crate::ground::{Map, Place, escape};
use crate::network::geometry::Vec2;

/// How far a node is set off a wall or a corner, as a share of its shortest segment. It was set by judgement:
/// enough not to snap back, and too little to cross anything.
const NUDGE: f64 = 1e-3;

/// The sketches of another structure that lie one nudge away.
pub(super) fn variants<'a>(sketch: &'a Sketch, map: &'a Map) -> impl Iterator<Item = Sketch> + 'a {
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
            && !sketch.is_taut(node, map)
            && matches!(sketch.nodes[node].place, Place::Corner(corner) if is_soft(corner))
    };
    let bends: Vec<usize> = nodes.filter(is_soft_bend).collect();
    let cuts = [1.0, -1.0].into_iter().filter_map(move |side| {
        let mut variant = sketch.clone();
        for &node in &bends {
            let inward: Vec2 = sketch.spokes(node).map(|spoke| spoke.normalize()).sum();
            let Some(direction) = inward.try_normalize(1e-9) else { continue };
            let to = sketch.nodes[node].at + direction * side * nudge(sketch, node);
            let mut trial = variant.clone();
            release(&mut trial, node, (to, Place::Free), map);
            let is_open =
                |&other: &usize| map.cost(trial.nodes[node].at, trial.nodes[other].at).is_finite();
            if trial.nodes[node].next.iter().all(is_open) {
                variant = trial;
            }
        }
        (!bends.is_empty()).then_some(variant)
    });
    let loose = (0..sketch.nodes.len()).filter(|&node| !sketch.is_taut(node, map));
    let escapes = loose.flat_map(|node| escaped(sketch, node, map));
    splits.chain(releases).chain(cuts).chain(escapes).chain(mergers(sketch, map))
}

/// Where junctions have a price: each one moved on to a neighbouring junction or terminal, which saves that price.
fn mergers<'a>(sketch: &'a Sketch, map: &'a Map) -> impl Iterator<Item = Sketch> + 'a {
    let nodes = &sketch.nodes;
    let junctions =
        (0..nodes.len()).filter(|&it| map.junction_cost > 0.0 && nodes[it].is_junction());
    let pairs = junctions.flat_map(|gone| nodes[gone].next.iter().map(move |&kept| (kept, gone)));
    let is_key = |&(kept, gone): &(usize, usize)| {
        nodes[kept].is_terminal() || (nodes[kept].is_junction() && kept < gone)
    };
    pairs.filter(is_key).map(|(kept, gone)| {
        let mut variant = sketch.clone();
        variant.drag(gone, nodes[kept].at, map);
        if variant.nodes[gone].next.contains(&kept) {
            variant.merge(kept, gone);
        }
        variant
    })
}

/// The steepest ways off a corner or a boundary, along a wall and into the open. Snell's law is all that a
/// crossing needs, unless it could follow a corridor, and a bend at a solid corner is drawn tight already.
fn escaped(sketch: &Sketch, node: usize, map: &Map) -> Vec<Sketch> {
    let Node { at, place, next, .. } = &sketch.nodes[node];
    let is_soft = |wall: u32| map.walls[wall as usize].is_soft;
    let is_doubtful = match *place {
        Place::Terminal(_) => map.walls_near(*at, map.tolerance).any(is_soft),
        Place::Corner(corner) => {
            next.len() > 2 || map.walls_at[corner as usize].iter().copied().any(is_soft)
        }
        Place::Wall(_) => next.len() > 2 || map.is_on_corridor(*place),
        Place::Free => false,
    };
    let pull = |&other: &usize| {
        let direction = sketch.offset(node, other).try_normalize(map.tolerance)?;
        Some((direction, map.trace(*at, sketch.nodes[other].at)[0].weight))
    };
    let pulls = is_doubtful.then(|| next.iter().map(pull).collect::<Option<Vec<_>>>()).flatten();
    let is_terminal = sketch.nodes[node].is_terminal();
    let all = escape::all(*at, &pulls.unwrap_or_default(), is_terminal, map, |_, weight| weight);
    let steepest =
        [true, false].map(|along| all.iter().find(|it| it.is_along_ray == along && it.gain > 1e-8));
    let variant = |way: &escape::Escape| {
        let mut variant = sketch.clone();
        let leaver = match is_terminal || way.segments.len() < next.len() {
            true => variant.branch_off(node, way.segments.iter().map(|&segment| next[segment])),
            false => node,
        };
        release(&mut variant, leaver, (at + way.step * nudge(sketch, node), Place::Free), map);
        variant
    };
    steepest.into_iter().flatten().map(variant).collect()
}

fn nudge(sketch: &Sketch, node: usize) -> f64 {
    NUDGE * sketch.spokes(node).map(|spoke| spoke.norm()).fold(f64::INFINITY, f64::min)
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
    let junction = variant.branch_off(node, [a, b]);
    release(&mut variant, junction, (at + direction * nudge(sketch, node), Place::Free), map);
    Some(variant)
}

/// Where a junction on a wall or a corner might go: to either side of each wall, or along it.
fn exits(sketch: &Sketch, node: usize, map: &Map) -> Vec<(Vec2, Place)> {
    let (at, nudge) = (sketch.nodes[node].at, nudge(sketch, node));
    let mut exits = Vec::new();
    match sketch.nodes[node].place {
        Place::Wall(wall) => {
            let [from, to] = map.ends(wall);
            let aside = Vec2::new(from.y - to.y, to.x - from.x).normalize() * nudge;
            exits.extend([at + aside, at - aside].map(|exit| (exit, Place::Free)));
        }
        Place::Corner(corner) => {
            let pull: Vec2 = sketch.spokes(node).map(|spoke| spoke.normalize()).sum();
            let direction = pull.try_normalize(1e-9);
            exits.extend(direction.map(|direction| (at + direction * nudge, Place::Free)));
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
fn release(sketch: &mut Sketch, node: usize, (to, place): (Vec2, Place), map: &Map) {
    let from = sketch.nodes[node].at;
    for other in sketch.nodes[node].next.clone() {
        let Some(along) = sketch.offset(node, other).try_normalize(0.0) else { continue };
        let foothold = from + along * 2.0 * (to - from).norm();
        let wall = map.nearest_wall(foothold).map(|(_, wall)| wall);
        let is_followed =
            |&wall: &u32| map.walls[wall as usize].is_soft && map.is_on(wall, foothold);
        if let Some(wall) = wall.filter(is_followed) {
            sketch.divert([node, other], [(foothold, Place::Wall(wall))]);
        }
    }
    sketch.nodes[node].place = place;
    sketch.drag(node, to, map);
}
