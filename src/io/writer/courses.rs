//! Each link as a line for a map, with enough points to keep its course in the file's coordinates.

use std::io;

use super::TreeWriter;
use super::geodesic::Tracer;
use crate::Point;
use crate::ground::RoutedTree;
use crate::io::Cause;
use crate::io::earth::{Curve, Frame, midway};
use crate::layout::Links;
use crate::network::geometry::padded;

/// A straight stretch is drawn in at most a thousand pieces.
const MOST_HALVINGS: u32 = 10;

impl TreeWriter<'_> {
    /// Each link from end to end, given the [positions](Self::positions) of the nodes.
    pub(in crate::io) fn courses(&self, positions: &[f64]) -> io::Result<Vec<Vec<Point<3>>>> {
        let (edges, dimension) = (self.layout.edges(), self.layout.dimension);
        let position = |node: usize| padded(&positions[node * dimension..][..dimension]);
        let inner = match (self.layout.links, self.frame()) {
            (Links::Polylines(tree), _) => self.along_routes(tree),
            (Links::Geodesics(_), Some(frame)) => {
                self.along_geodesics(frame, positions.as_chunks().0)
            }
            _ => Ok(vec![Vec::new(); edges.len()]),
        };
        let course = |(&[from, to], inner): (&[usize; 2], Vec<Point<2>>)| {
            let inner = inner.iter().map(|point| padded(point));
            [position(from)].into_iter().chain(inner).chain([position(to)]).collect()
        };
        Ok(edges.iter().zip(inner.map_err(io::Error::other)?).map(course).collect())
    }

    /// Each link's [course](Self::courses) in the parts that a map draws.
    pub(in crate::io) fn lines(&self, positions: &[f64]) -> io::Result<Vec<Vec<Vec<Point<3>>>>> {
        let seam = self.seam();
        Ok(self.courses(positions)?.into_iter().map(|course| cut(course, seam)).collect())
    }

    fn along_geodesics(
        &self,
        frame: &Frame,
        positions: &[Point<2>],
    ) -> Result<Vec<Vec<Point<2>>>, Cause> {
        let tracer = Tracer::new(frame, self.seam())?;
        let inner = |edge: &[usize; 2]| {
            tracer.between(edge.map(|end| positions[end]), edge.map(|end| self.layout.node(end)))
        };
        self.layout.edges().iter().map(inner).collect()
    }

    fn along_routes(&self, tree: &RoutedTree) -> Result<Vec<Vec<Point<2>>>, Cause> {
        let (place, project) = (self.placer()?, self.frame().map(Frame::projector).transpose()?);
        let curve = Curve::near(tree.tree().terminals());
        // A map draws the line between two points straight in the file's coordinates, not in ours.
        let strays = |chord: [Point<2>; 2]| -> Result<bool, Cause> {
            let Some(project) = &project else { return Ok(false) };
            Ok(curve.strays(project(midway(place(chord[0])?, place(chord[1])?))?, chord))
        };
        let inner = |path: Vec<Point<2>>| {
            let mut open: Vec<_> =
                path.windows(2).rev().map(|pair| ([pair[0], pair[1]], 0)).collect();
            let mut inner = Vec::new();
            while let Some(([from, to], depth)) = open.pop() {
                if depth < MOST_HALVINGS && strays([from, to])? {
                    let middle = midway(from, to);
                    open.extend([([middle, to], depth + 1), ([from, middle], depth + 1)]);
                } else if !open.is_empty() {
                    inner.push(place(to)?);
                }
            }
            Ok(inner)
        };
        tree.paths().map(inner).collect()
    }
}

/// A link across the date line is cut there, or a map would draw it the long way round.
pub(super) fn cut(mut course: Vec<Point<3>>, seam: Option<f64>) -> Vec<Vec<Point<3>>> {
    // Sites that count longitude to 360 may be mixed with some that count it west.
    let western = course.iter_mut().filter(|point| seam == Some(360.0) && point[0] < 0.0);
    western.for_each(|point| point[0] += 360.0);
    let mut parts = vec![vec![course[0]]];
    for (&from, &to) in course.iter().zip(&course[1..]) {
        if let Some(seam) = seam.filter(|_| (from[0] - to[0]).abs() > 180.0) {
            let (high, low) = if from[0] > to[0] { (from, to) } else { (to, from) };
            let share = (seam - high[0]) / (low[0] + 360.0 - high[0]).max(f64::MIN_POSITIVE);
            let latitude = high[1] + share.clamp(0.0, 1.0) * (low[1] - high[1]);
            let [leaving, arriving] =
                if from[0] > to[0] { [seam, seam - 360.0] } else { [seam - 360.0, seam] };
            parts.last_mut().into_iter().for_each(|part| part.push([leaving, latitude, 0.0]));
            parts.push(vec![[arriving, latitude, 0.0]]);
        }
        parts.last_mut().into_iter().for_each(|part| part.push(to));
    }
    // A straight link is written from its part west of the line.
    if course.len() == 2 && parts.len() == 2 && course[0][0] < course[1][0] {
        parts = parts.into_iter().rev().map(|part| part.into_iter().rev().collect()).collect();
    }
    parts
}
