//! The layers that show one tree: as it is, before and after a move, or with its radii and error ellipses.

use std::borrow::Cow;
use std::f64::consts::TAU;
use std::io;

use super::amount::Amount;
use super::atlas::Atlas;
use super::canvas::{DEEP_BLUE, INK, Marker, Pen, SEA_GREEN, VERMILION, WINE};
use super::comparison::Comparison;
use super::drawn::Drawn;
use super::existing;
use super::scene::Layer;
use crate::Point;
use crate::adapt::{Ellipse, Radius};
use crate::io::Sites;
use crate::layout::{Layout, Links};
use crate::surface::Ellipsoid;
use crate::works::{self, Works};

/// Above this many terminals their markers would hide the tree.
const MOST_MARKED: usize = 20_000;
const CIRCLE_SIDES: u32 = 32;

/// Draws a tree at one scale on both axes. A tree in space is seen from above.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Painter<'a> {
    pub layout: Layout<'a>,
    /// The tree that it was adapted from, and the terminals of that one which are gone.
    pub before: Option<Layout<'a>>,
    pub removed: &'a [usize],
    /// How the two differ, if that has been worked out.
    pub works: Option<&'a Works>,
    pub sites: Option<&'a Sites>,
    /// What the links lie on, if they are geodesics.
    pub globe: Option<Ellipsoid>,
    /// These have one for each Steiner point and one for each terminal, or none at all.
    pub ellipses: &'a [Ellipse<3>],
    pub radii: &'a [Option<Radius>],
    /// What the title starts with, where the picture alone would not tell.
    pub heading: Option<&'a str>,
    /// Whether the reader can zoom in, so that markers need not shrink or go in a crowd.
    pub can_zoom: bool,
}

impl<'a> Painter<'a> {
    pub fn new(layout: Layout<'a>, sites: Option<&'a Sites>) -> Self {
        let globe = sites.and_then(|sites| sites.figure().surface());
        Self {
            layout,
            before: None,
            removed: &[],
            works: None,
            sites,
            globe,
            ellipses: &[],
            radii: &[],
            heading: None,
            can_zoom: false,
        }
    }

    /// What is drawn, from the bottom up. An existing network is cut to the `window`.
    pub(super) fn layers(
        &self,
        atlas: Option<&Atlas>,
        window: Option<[Point<2>; 2]>,
    ) -> io::Result<Vec<Layer>> {
        let (tree, new) = (self.layout, &Drawn::new(self.layout, atlas));
        let sizes = (self.width(), self.radius());
        let amount = |length: f64| Amount::new(length, self.unit()).to_string();
        let mut layers = Vec::from(self.circles(new));
        layers.extend(existing::layers(tree, window, sizes, amount));
        if let Some((before, works)) = self.before.zip(self.works()?.as_deref()) {
            let tolerance = works::tolerance(before, self.sites.and_then(Sites::metres_per_unit));
            let comparison = Comparison { old: &Drawn::new(before, atlas), new, works, tolerance };
            layers.extend(comparison.underneath(sizes, amount));
            layers.extend(self.nodes(new).into_iter().chain(comparison.on_top(self.radius())));
        } else {
            let (colour, label) = if tree.topology.taps.is_empty() {
                (DEEP_BLUE, "link")
            } else {
                (SEA_GREEN, "to build")
            };
            layers.push(new.links(0..tree.edges().len(), Pen::line(colour, self.width()), |_| {
                label.to_owned()
            }));
            layers.extend(self.nodes(new));
        }
        let enlargement = if self.ellipses.is_empty() { 1.0 } else { self.enlargement() };
        let around = |(node, ellipse)| new.around(node, outline(ellipse, enlargement));
        layers.push(Layer {
            label: "error ellipse".to_owned(),
            pen: Pen::line(VERMILION, self.width()),
            paths: tree.steiner().zip(self.ellipses).flat_map(around).collect(),
        });
        Ok(layers)
    }

    /// How the tree differs from the one before, if there is one.
    pub(super) fn works(&self) -> io::Result<Option<Cow<'a, Works>>> {
        let unit = self.sites.and_then(Sites::metres_per_unit);
        let between =
            |before| Works::between(before, self.removed, self.layout, unit).map(Cow::Owned);
        let works = self
            .before
            .map(|before| self.works.map_or_else(|| between(before), |it| Ok(Cow::Borrowed(it))));
        works.transpose().map_err(io::Error::other)
    }

    /// The map that holds both trees, if they lie on the globe or in a projection of it.
    pub(super) fn atlas(&self) -> Option<Atlas> {
        let nodes = || {
            let trees = [self.layout].into_iter().chain(self.before);
            trees.flat_map(|tree| (0..tree.steiner().end).map(move |node| tree.node(node)))
        };
        if let Some(projection) = self.sites.and_then(Sites::projection) {
            let reach = nodes().map(|[x, y, _]| libm::hypot(x, y)).fold(0.0, f64::max);
            return Some(Atlas::about(projection.centre, reach));
        }
        let is_curved = |tree: Layout| matches!(tree.links, Links::Geodesics(_));
        let globe =
            self.globe.filter(|_| is_curved(self.layout) && self.before.is_none_or(is_curved))?;
        Some(Atlas::fitting(globe, &Vec::from_iter(nodes())))
    }

    pub(super) fn unit(&self) -> Option<&'a str> {
        self.sites.and_then(Sites::unit)
    }

    pub(super) fn source(&self) -> Option<usize> {
        self.sites?.supply.source.filter(|it| self.layout.terminals().contains(it))
    }

    fn nodes(&self, drawn: &Drawn) -> Vec<Layer> {
        let (tree, radius) = (self.layout, self.radius());
        let mut layers =
            vec![drawn.nodes(self.source(), Pen::marks(WINE, Marker::Square, 7), "source")];
        if tree.terminals().len() <= MOST_MARKED || self.can_zoom {
            let steiner = tree.steiner().filter(|&node| !tree.topology.is_tap(node));
            let of_junctions = |marker: Marker| Pen::marks(DEEP_BLUE, marker, radius - 1);
            layers.splice(
                ..0,
                [
                    drawn.nodes(steiner, of_junctions(Marker::Diamond), "junction"),
                    drawn.nodes(tree.taps().iter().copied(), of_junctions(Marker::Triangle), "tap"),
                    drawn.nodes(tree.terminals(), Pen::marks(INK, Marker::Disc, radius), "site"),
                ],
            );
        }
        layers
    }

    /// Each radius at its true size, with a spoke the way that it ends. An estimate is dashed.
    pub(super) fn circles(&self, drawn: &Drawn) -> [Layer; 2] {
        let sides = if self.can_zoom { 8 * CIRCLE_SIDES } else { CIRCLE_SIDES };
        let paths = |(terminal, radius): (usize, &Radius)| {
            let at = |[x, y]: Point<2>| [x * radius.distance, y * radius.distance];
            let spoke = radius.directions.iter().flat_map(|(_, to)| [[0.0; 2], at([to[0], to[1]])]);
            [drawn.around(terminal, unit_circle(sides).map(at)), drawn.around(terminal, spoke)]
                .concat()
        };
        [
            (true, "radius, to scale, and where it ends"),
            (false, "estimated radius, to scale, and where it ends"),
        ]
        .map(|(is_guaranteed, label)| {
            let all = self
                .radii
                .iter()
                .enumerate()
                .filter_map(|(terminal, it)| Some((terminal, it.as_ref()?)));
            let own = all.filter(|it| it.1.is_guaranteed == is_guaranteed && it.1.distance > 0.0);
            let pen = Pen { dashed: !is_guaranteed, ..Pen::line(SEA_GREEN, 1) };
            Layer { label: label.to_owned(), pen, paths: own.flat_map(paths).collect() }
        })
    }

    /// The number of terminals that the markers and the lines must suit.
    fn crowd(&self) -> usize {
        if self.can_zoom { 0 } else { self.layout.terminals().len() }
    }

    fn radius(&self) -> i32 {
        [30, 300, 3000].iter().filter(|&&limit| self.crowd() <= limit).count() as i32 + 1
    }

    fn width(&self) -> u32 {
        if self.crowd() <= 300 { 2 } else { 1 }
    }

    /// The greatest of 1, 2, 5, 10, 20, … that keeps the largest ellipse within a third of an edge.
    pub(super) fn enlargement(&self) -> f64 {
        let largest = self.ellipses.iter().map(|it| it.semi_axes[0]).fold(0.0, f64::max);
        let edge = self.layout.direct_length() / self.layout.terminals().len() as f64;
        let steps =
            (0..12).flat_map(|power| [1.0, 2.0, 5.0].map(|digit| digit * 10_f64.powi(power)));
        steps
            .take_while(|factor| largest > 0.0 && factor * largest <= edge / 3.0)
            .last()
            .unwrap_or(1.0)
    }
}

/// The shadow of the ellipse on the first two axes, from a Cholesky factor of that part of the covariance.
fn outline(ellipse: &Ellipse<3>, enlargement: f64) -> impl Iterator<Item = Point<2>> {
    let covariance = ellipse.covariance;
    let across = covariance[0][0].max(0.0).sqrt();
    let shear = if across > 0.0 { covariance[0][1] / across } else { 0.0 };
    let up = (covariance[1][1] - shear * shear).max(0.0).sqrt();
    unit_circle(CIRCLE_SIDES)
        .map(move |[x, y]| [enlargement * across * x, enlargement * (shear * x + up * y)])
}

fn unit_circle(sides: u32) -> impl Iterator<Item = Point<2>> {
    (0..=sides)
        .map(move |step| libm::sincos(TAU * f64::from(step) / f64::from(sides)))
        .map(|(sine, cosine)| [cosine, sine])
}
