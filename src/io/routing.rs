//! What a document adds for a tree among obstacles, in the coordinates of its sites.

use std::io;

use serde_json::{Value, json};

use super::curved::Tracer;
use super::document::Routing;
use super::earth::{Curve, midway};
use super::tree_json::{FORMAT, ROUTED_FORMAT, StoredGround, breach_json};
use super::{Cause, Document, Sites};
use crate::Point;
use crate::adapt::among::{End, RoutedAdapted};
use crate::ground::Ground;
use crate::solve::RoutedSolution;

/// A drawn stretch is halved at most so often.
const MOST_HALVINGS: u32 = 10;

impl<'a> Document<'a, 2> {
    /// A tree among obstacles, and the ground that it was solved on.
    pub fn among(solution: &'a RoutedSolution, ground: &'a Ground) -> Self {
        let routing =
            Routing { routed: &solution.tree, costing: &solution.costing, ground, ends: &[] };
        let plain = Self::new(solution.tree.tree(), solution.optimality, solution.lower_bound);
        Self { among: (!ground.is_empty()).then_some(routing), ..plain }
    }

    /// An adapted tree among obstacles, and the ground after the change.
    pub fn adapted_among(adapted: &'a RoutedAdapted, ground: &'a Ground) -> Self {
        let mut document = Self {
            topology_ends: adapted.structure_ends(),
            ..Self::among(&adapted.solution, ground)
        };
        document.among.iter_mut().for_each(|among| among.ends = &adapted.ends);
        document
    }
}

impl<const D: usize> Document<'_, D> {
    pub(super) fn format(&self) -> &'static str {
        if self.among.is_some() || self.curved.is_some() { ROUTED_FORMAT } else { FORMAT }
    }

    pub(crate) fn cost(&self) -> f64 {
        self.among.as_ref().map_or_else(|| self.length(), |among| among.costing.cost())
    }

    pub(crate) fn length(&self) -> f64 {
        match (&self.among, self.curved) {
            (Some(among), _) => among.routed.length(),
            (_, Some(curved)) => curved.length(),
            _ => self.tree.length(),
        }
    }

    /// By edge: its length, and among obstacles its cost.
    pub(super) fn measures(&self) -> Vec<(f64, Option<f64>)> {
        match (&self.among, self.curved) {
            (Some(among), _) => {
                among.costing.links.iter().map(|link| (link.length, Some(link.cost))).collect()
            }
            (_, Some(curved)) => curved.edge_lengths().map(|length| (length, None)).collect(),
            _ => self.tree.edge_lengths().map(|length| (length, None)).collect(),
        }
    }

    pub(super) fn routes(&self, among: &Routing) -> io::Result<Vec<Vec<Point<2>>>> {
        let place = self.placer()?;
        let routes =
            among.routed.routes().iter().map(|route| route.iter().copied().map(&place).collect());
        routes.collect::<Result<_, _>>().map_err(io::Error::other)
    }

    /// The places where a structure ended, or a topology.
    pub(super) fn out_of_range(&self) -> io::Result<Vec<Value>> {
        let ends = self.among.iter().flat_map(|among| among.ends).map(|end| {
            let mut entry = end_json(end, self.sites)?;
            entry["fraction"] = end.fraction.into();
            Ok(entry)
        });
        self.breaches.iter().map(|breach| Ok(breach_json(breach))).chain(ends).collect()
    }

    pub(super) fn ground(&self) -> io::Result<Option<StoredGround>> {
        let placed = |among: &Routing| {
            among.ground.mapped(self.placer()?).map(Into::into).map_err(io::Error::other)
        };
        self.among.as_ref().map(placed).transpose()
    }

    /// Each link from end to end, for a map. Among obstacles or on a surface it has enough points to keep its course.
    pub(super) fn courses(&self, positions: &[Point<D>]) -> io::Result<Vec<Vec<Point<D>>>> {
        let mut courses: Vec<Vec<Point<D>>> =
            self.tree.edges().iter().map(|ends| ends.map(|end| positions[end]).to_vec()).collect();
        if let Some((curved, frame)) = self.curved.zip(self.frame()) {
            let tracer = Tracer::new(frame, self.seam()).map_err(io::Error::other)?;
            for (course, &edge) in courses.iter_mut().zip(self.tree.edges()) {
                let ends = edge.map(|end| [positions[end][0], positions[end][1]]);
                let inner = tracer
                    .between(ends, edge.map(|end| curved.in_space().nodes()[end]))
                    .map_err(io::Error::other)?;
                course.splice(1..1, inner.as_flattened().as_chunks().0.iter().copied());
            }
        }
        let Some(among) = &self.among else { return Ok(courses) };
        let (place, curve) = (self.placer()?, Curve::near(among.routed.tree().terminals()));
        let project =
            self.frame().map(|frame| frame.projector()).transpose().map_err(io::Error::other)?;
        // Whether the line that a map draws between two points is off the straight one.
        let strays = |chord: [Point<2>; 2]| -> Result<bool, Cause> {
            let Some(project) = &project else { return Ok(false) };
            let [from, to] = [place(chord[0])?, place(chord[1])?];
            Ok(curve.strays(project(midway(from, to))?, chord))
        };
        for (course, path) in courses.iter_mut().zip(among.routed.paths()) {
            let mut open: Vec<_> =
                path.windows(2).rev().map(|pair| ([pair[0], pair[1]], 0)).collect();
            let mut inner = Vec::new();
            while let Some(([from, to], depth)) = open.pop() {
                if depth < MOST_HALVINGS && strays([from, to]).map_err(io::Error::other)? {
                    open.extend(
                        [[midway(from, to), to], [from, midway(from, to)]]
                            .map(|half| (half, depth + 1)),
                    );
                } else if !open.is_empty() {
                    inner.push(place(to).map_err(io::Error::other)?);
                }
            }
            course.splice(1..1, inner.as_flattened().as_chunks().0.iter().copied());
        }
        Ok(courses)
    }

    fn placer(&self) -> io::Result<impl Fn(Point<2>) -> Result<Point<2>, Cause>> {
        let (place, seam) = (
            self.frame().map(|frame| frame.placer()).transpose().map_err(io::Error::other)?,
            self.seam(),
        );
        Ok(move |point| {
            let [x, y] = place.as_ref().map_or(Ok(point), |place| place(point))?;
            Ok([if seam == Some(360.0) { x.rem_euclid(360.0) } else { x }, y])
        })
    }
}

pub(super) fn end_json(end: &End, sites: Option<&Sites>) -> io::Result<Value> {
    let at = sites
        .map_or(Ok(end.at), |sites| sites.frame.placer()?(end.at))
        .map_err(io::Error::other)?;
    Ok(json!({ "kind": end.kind.words()[0], "edge": end.edge, "at": at, "obstacle": end.obstacle }))
}
