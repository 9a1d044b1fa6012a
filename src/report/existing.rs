//! The layers of a picture that show the existing network.

use super::canvas::{Marker, PALETTE, Pen, SLATES};
use super::scene::Layer;
use crate::Point;
use crate::ground::legs;
use crate::layout::Layout;
use crate::network::geometry::{bounds, extent};
use crate::works::Stretch;

/// For lines that were not built in an earlier phase, a map reaches this share of the tree's extent beyond it.
const MARGIN: f64 = 0.12;

/// The box that holds as much of the existing network as a map must show.
pub(super) fn window(tree: Layout) -> [Point<2>; 2] {
    let built = tree.ground().into_iter().flat_map(|it| &it.existing).filter(|it| it.is_built);
    let nodes = (0..tree.steiner().end).map(|it| tree.flat_node(it)).map(|[x, y, _]| [x, y]);
    let shown = Vec::from_iter(nodes.chain(built.flat_map(|it| it.points.clone())));
    let ([low, high], margin) = (bounds(&shown), MARGIN * extent(&shown));
    [low.map(|it| it - margin), high.map(|it| it + margin)]
}

pub(super) fn layers(
    tree: Layout,
    window: Option<[Point<2>; 2]>,
    (width, radius): (u32, i32),
    amount: impl Fn(f64) -> String,
) -> [Layer; 3] {
    let (stretches, window) =
        (Stretch::all_of(tree), window.unwrap_or([[f64::MIN; 2], [f64::MAX; 2]]));
    let (spare, live): (Vec<&Stretch>, Vec<&Stretch>) =
        stretches.iter().partition(|it| it.is_spare);
    let lines =
        |all: &[&Stretch]| all.iter().flat_map(|it| clipped(&it.asset.points, window)).collect();
    let points = live
        .iter()
        .filter_map(|it| it.asset.point())
        .filter(|&at| within([at; 2], window).is_some());
    [
        Layer {
            label: "existing".to_owned(),
            pen: Pen::line(SLATES[1], width + 1),
            paths: lines(&live),
        },
        Layer {
            label: format!("spare: {}", amount(spare.iter().map(|it| it.length()).sum())),
            pen: Pen { dashed: true, ..Pen::line(PALETTE[3], width + 1) },
            paths: lines(&spare),
        },
        Layer::points("existing point", Pen::marks(SLATES[1], Marker::Square, radius + 1), points),
    ]
}

/// The parts of a line that lie in a box.
fn clipped(line: &[Point<2>], window: [Point<2>; 2]) -> Vec<Vec<Point<2>>> {
    let mut parts: Vec<Vec<Point<2>>> = Vec::new();
    for [from, to] in legs(line).filter_map(|leg| within(leg, window)) {
        match parts.last_mut().filter(|part| part.last() == Some(&from)) {
            Some(part) => part.push(to),
            None => parts.push(vec![from, to]),
        }
    }
    parts
}

/// The part of a segment that lies in a box (Liang and Barsky, 1984).
fn within([from, to]: [Point<2>; 2], [low, high]: [Point<2>; 2]) -> Option<[Point<2>; 2]> {
    let (mut first, mut last) = (0.0_f64, 1.0_f64);
    for axis in 0..2 {
        let [a, b] = [low, high].map(|side| (side[axis] - from[axis]) / (to[axis] - from[axis]));
        (first, last) = (first.max(a.min(b)), last.min(a.max(b)));
    }
    let at = |share: f64| {
        if share == 1.0 {
            to
        } else {
            [0, 1].map(|axis| from[axis] + (to[axis] - from[axis]) * share)
        }
    };
    (first <= last).then(|| [at(first), at(last)])
}
