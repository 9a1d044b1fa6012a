//! How much of a link lies on some links of another tree.

use rstar::primitives::{GeomWithData, Rectangle};
use rstar::{AABB, RTree};

use crate::layout::Layout;
use crate::network::geometry::{between, bounds, distance};
use crate::sorting::Sort;
use crate::{Point, parallel};

/// A segment under its box in plan. An index in space is many times slower if all lies at one height.
type Segment = GeomWithData<Rectangle<Point<2>>, [Point<3>; 2]>;

pub(super) struct Cover {
    segments: RTree<Segment>,
    tolerance: f64,
}

impl Cover {
    pub fn of(tree: Layout, links: &[usize], tolerance: f64) -> Self {
        let segment = |pair: &[Point<3>]| {
            let [from, to] = [pair[0], pair[1]];
            Segment::new(Rectangle::from_corners([from[0], from[1]], [to[0], to[1]]), [from, to])
        };
        let mut segments = Vec::new();
        for &link in links {
            segments.extend(tree.path(link).windows(2).map(segment));
        }
        Self { segments: RTree::bulk_load(segments), tolerance }
    }

    /// The share of each link that is covered. It is exactly 1 for one that is wholly so.
    pub fn shares(&self, tree: Layout, links: &[usize]) -> Vec<f64> {
        parallel::map(links, |&link| {
            let path = tree.path(link);
            let segments = || path.windows(2).map(|pair| [pair[0], pair[1]]);
            let length: f64 = segments().map(|[from, to]| distance(from, to)).sum();
            let covered: f64 = segments().map(|segment| self.length_on(segment)).sum();
            let margin = 2.0 * self.tolerance * (path.len() - 1) as f64;
            match covered {
                _ if covered <= margin.min(length / 2.0) => 0.0,
                _ if covered >= length - margin => 1.0,
                _ => covered / length,
            }
        })
    }

    fn length_on(&self, [from, to]: [Point<3>; 2]) -> f64 {
        let length = distance(from, to);
        let Some(along) = between(from, to).try_normalize(0.0) else { return 0.0 };
        let [low, high] = bounds(&[from, to].map(|[x, y, _]| [x, y]));
        let window = AABB::from_corners(
            low.map(|it| it - self.tolerance),
            high.map(|it| it + self.tolerance),
        );
        // The stretch of the segment that another one lies beside, if it is near at both ends of that.
        let beside = |other: &Segment| {
            let [a, b] = other.data.map(|end| between(from, end));
            let [first, last] = [a, b].map(|end| end.dot(&along));
            let stretch = [first.min(last).max(0.0), first.max(last).min(length)];
            let is_near = |place: f64| {
                (a + (b - a) * ((place - first) / (last - first)) - along * place).norm()
                    <= self.tolerance
            };
            (stretch[0] < stretch[1] && stretch.into_iter().all(is_near)).then_some(stretch)
        };
        let mut stretches: Vec<[f64; 2]> =
            self.segments.locate_in_envelope_intersecting(window).filter_map(beside).collect();
        stretches.sort_by_number(|it| it[0]);
        let add = |(sum, end): (f64, f64), [low, high]: [f64; 2]| {
            (sum + (high - low.max(end)).max(0.0), end.max(high))
        };
        stretches.into_iter().fold((0.0, 0.0), add).0
    }
}
