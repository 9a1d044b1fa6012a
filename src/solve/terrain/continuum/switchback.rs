//! Bringing a route under the steepest slope that is allowed, by switchbacks.
//!
//! On an even slope, two directions climb at just the limit. Any steeper line is a sum of those two.

use super::freedom::normal;
use super::remesh::crossings;
use super::{Field, Sketch};
use crate::network::geometry::Vec2;

// These were set by judgement.
/// The shares of the limit at which a switchback is tried. A gentler one is longer, but bears more uneven ground.
const SHARES_OF_LIMIT: [f64; 6] = [1.0 - 1e-9, 0.98, 0.93, 0.85, 0.72, 0.55];
/// A segment that no switchback can replace is cut in two, at most this often.
const MOST_CUTS: u32 = 14;

impl Sketch {
    /// Replaces each segment that is too steep. Each link is first tried as one switchback, which is best on an even slope.
    pub fn unfold(&mut self, field: &Field) {
        for number in (0..self.links.len()).filter(|_| field.max_grade.is_finite()) {
            let path = self.path(&self.links[number]);
            let mut points = vec![path[0]];
            path.windows(2)
                .for_each(|pair| climb([pair[0], pair[1]], MOST_CUTS, field, &mut points));
            let whole = switchback([path[0], path[path.len() - 1]], field)
                .filter(|it| it.1 < field.path_cost(&points) * (1.0 - 1e-9));
            self.links[number].bends =
                whole.map_or_else(|| points[1..points.len() - 1].to_vec(), |(turn, _)| vec![turn]);
        }
    }
}

/// Appends a way to the second end that is not too steep, as far as there is one.
fn climb(ends @ [from, to]: [Vec2; 2], cuts: u32, field: &Field, points: &mut Vec<Vec2>) {
    let is_steep = field.cost(from, to).is_infinite()
        && field.estimate(&field.spot(from), &field.spot(to)).is_finite();
    let turn = is_steep.then(|| switchback(ends, field)).flatten();
    if is_steep && turn.is_none() && cuts > 0 {
        let middle = (from + to) / 2.0;
        let nearest = crossings(ends, field)
            .into_iter()
            .min_by(|a, b| (a - middle).norm().total_cmp(&(b - middle).norm()));
        let cut = nearest.unwrap_or(middle);
        climb([from, cut], cuts - 1, field, points);
        climb([cut, to], cuts - 1, field, points);
    } else {
        points.extend(turn.map(|it| it.0).into_iter().chain([to]));
    }
}

/// The turning point of a switchback between two points, and its cost.
fn switchback([from, to]: [Vec2; 2], field: &Field) -> Option<(Vec2, f64)> {
    let (heights, way) = (field.grids()[1]?, to - from);
    // On a crease each side has its own slope.
    let slopes = [1e-3, -1e-3]
        .map(|aside| heights.sample((from + to) / 2.0 + normal(way) * aside * way.norm()));
    let turns = |share: f64| {
        slopes.into_iter().flatten().zip([1.0, -1.0]).filter_map(move |((_, slope), side)| {
            let uphill = slope.try_normalize(0.0)? * slope.dot(&way).signum();
            let cosine = Some(share * field.max_grade / slope.norm()).filter(|&it| it < 1.0)?;
            let (level, sine) = (normal(uphill), (1.0 - cosine * cosine).sqrt());
            let (length, drift) = (way.dot(&uphill) / cosine, way.dot(&level) / sine);
            (length > drift.abs()).then(|| {
                from + (uphill * cosine + level * sine * side) * (length + side * drift) / 2.0
            })
        })
    };
    let costed =
        |turn: Vec2| Some((turn, field.path_cost(&[from, turn, to]))).filter(|it| it.1.is_finite());
    SHARES_OF_LIMIT
        .into_iter()
        .find_map(|share| turns(share).filter_map(costed).min_by(|a, b| a.1.total_cmp(&b.1)))
}
