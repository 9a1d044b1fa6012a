//! Pictures of one tree: as it is, before and after a move, or with its error ellipses.

use std::f64::consts::TAU;
use std::io;

use super::canvas::{DEEP_BLUE, INK, Marker, Pen, VERMILION, tick};
use super::comparison::{Comparison, Drawn};
use super::scene::{Layer, Scene, draw_scenes, from_above};
use super::shading::shades;
use crate::adapt::{Changes, Ellipse};
use crate::ground::{Ground, RoutedTree};
use crate::io::Sites;
use crate::solve::RoutedSolution;
use crate::{Point, Tree};

const SIZE: (u32, u32) = (1000, 800);
/// Above this many terminals their markers would hide the tree.
const MOST_MARKED: usize = 20_000;
const MOST_NAMED: usize = 500;

/// An SVG drawing of a tree, at one scale on both axes. A tree in space is seen from above.
#[derive(Debug, Clone)]
pub struct Picture<'a, const D: usize> {
    tree: &'a Tree<D>,
    before: Option<&'a Tree<D>>,
    removed: Option<&'a [usize]>,
    ellipses: &'a [Ellipse<D>],
    sites: Option<&'a Sites>,
    among: Option<(&'a RoutedSolution, &'a Ground)>,
    routed_before: Option<&'a RoutedTree>,
}

impl<'a> Picture<'a, 2> {
    /// A tree along its routes, over its obstacles shaded by weight.
    pub fn among(solution: &'a RoutedSolution, ground: &'a Ground) -> Self {
        Self { among: Some((solution, ground)), ..Self::of(solution.tree.tree()) }
    }

    /// As [`Picture::after`], for an old tree with routes.
    #[must_use]
    pub fn after_routed(self, before: &'a RoutedTree) -> Self {
        Self { routed_before: Some(before), ..self.after(before.tree()) }
    }
}

impl<'a, const D: usize> Picture<'a, D> {
    /// The tree alone.
    pub fn of(tree: &'a Tree<D>) -> Self {
        Self {
            tree,
            before: None,
            removed: None,
            ellipses: &[],
            sites: None,
            among: None,
            routed_before: None,
        }
    }

    /// Also shows the tree that it was adapted from, and marks what changed.
    #[must_use]
    pub fn after(self, before: &'a Tree<D>) -> Self {
        Self { before: Some(before), ..self }
    }

    /// Says that these terminals of the tree before are gone, and that any after the survivors are new.
    #[must_use]
    pub fn without(self, removed: &'a [usize]) -> Self {
        Self { removed: Some(removed), ..self }
    }

    /// Also shows an ellipse at each Steiner point, enlarged if it would be too small to see.
    #[must_use]
    pub fn with_ellipses(self, ellipses: &'a [Ellipse<D>]) -> Self {
        Self { ellipses, ..self }
    }

    /// Writes the sites' names beside them, where there is room, and labels the axes of a projection.
    #[must_use]
    pub fn with_sites(self, sites: &'a Sites) -> Self {
        Self { sites: Some(sites), ..self }
    }

    /// Draws it.
    pub fn svg(&self) -> io::Result<String> {
        let tree = self.tree;
        let mut title = format!(
            "{} terminals, {} Steiner points, length {}",
            tree.terminals().len(),
            tree.steiner().len(),
            self.amount(
                self.among.map_or_else(|| tree.length(), |(solution, _)| solution.tree.length())
            )
        );
        let mut layers =
            vec![Layer::edges("link", Pen::line(DEEP_BLUE, self.width()), tree, tree.edges())];
        if let Some((solution, _)) = self.among {
            layers[0].paths = solution.tree.paths().collect();
            let cost = Some(solution.costing.cost()).filter(|cost| cost.is_finite());
            title += &cost.map_or(", in solid ground".to_owned(), |cost| {
                format!(", cost {}", self.amount(cost))
            });
        }
        if tree.terminals().len() <= MOST_MARKED {
            layers.push(Layer::points(
                "Steiner point",
                Pen::marks(DEEP_BLUE, Marker::Diamond, self.radius() - 1),
                tree.steiner().to_vec(),
            ));
            layers.push(Layer::points(
                "terminal",
                Pen::marks(INK, Marker::Disc, self.radius()),
                tree.terminals().to_vec(),
            ));
        }
        if let Some(before) = self.before {
            let changes = match self.removed {
                Some(removed) => Changes::across(before, removed, tree),
                None => Changes::between(before, tree),
            };
            let (old, new) = (
                Drawn { tree: before, routed: self.routed_before },
                Drawn { tree, routed: self.among.map(|(solution, _)| &solution.tree) },
            );
            let comparison = Comparison { old, new, changes: changes.map_err(io::Error::other)? };
            layers.splice(
                ..0,
                comparison.underneath(self.width(), self.radius(), |length| self.amount(length)),
            );
            layers.extend(comparison.on_top(self.radius()));
            let cause = if comparison.changes.keeps_terminals() { "move" } else { "change" };
            title = format!("After the {cause}: {title}");
        }
        if !self.ellipses.is_empty() {
            let enlargement = self.enlargement();
            let paths = tree
                .steiner()
                .iter()
                .zip(self.ellipses)
                .map(|(&centre, ellipse)| outline(centre, ellipse, enlargement))
                .collect();
            layers.push(Layer {
                label: "error ellipse".to_owned(),
                pen: Pen::line(VERMILION, self.width()),
                paths,
            });
            title = format!("Error ellipses at {enlargement}σ: {title}");
        }
        if D == 3 {
            title.push_str(", seen from above");
        }
        let mut axes =
            match self.sites.and_then(Sites::projection).map(|projection| projection.centre) {
                Some([longitude, latitude]) => [
                    format!("metres east of longitude {longitude}°"),
                    format!("metres north of latitude {latitude}°"),
                ],
                None => ["x", "y"].map(|axis| match self.sites.and_then(Sites::unit) {
                    Some(unit) => format!("{axis} ({unit})"),
                    None => axis.to_owned(),
                }),
            };
        if let Some(system) = self.sites.and_then(Sites::system) {
            let is_converted = self.sites.and_then(Sites::projection).is_some();
            axes[0] += &format!(", {} {system}", if is_converted { "from" } else { "in" });
        }
        let label = |(terminal, &point): (usize, &Point<D>)| {
            let sites = self
                .sites
                .filter(|sites| sites.count() <= MOST_NAMED && sites.name(terminal).is_some())?;
            Some((from_above(point), format!("{:.40}", sites.label(terminal))))
        };
        draw_scenes(
            &[Scene {
                title,
                axes,
                labels: tree.terminals().iter().enumerate().filter_map(label).collect(),
                layers,
                shades: self.among.map_or(Vec::new(), |(_, ground)| shades(ground)),
            }],
            SIZE,
        )
    }

    fn amount(&self, length: f64) -> String {
        let unit =
            self.sites.and_then(Sites::unit).map_or(String::new(), |unit| format!(" {unit}"));
        format!("{}{unit}", tick(length, if length > 0.0 { length / 1e4 } else { 1.0 }))
    }

    fn radius(&self) -> i32 {
        [30, 300, 3000].iter().filter(|&&limit| self.tree.terminals().len() <= limit).count() as i32
            + 1
    }

    fn width(&self) -> u32 {
        if self.tree.terminals().len() <= 300 { 2 } else { 1 }
    }

    /// The greatest of 1, 2, 5, 10, 20, … that keeps the largest ellipse within a third of an edge.
    fn enlargement(&self) -> f64 {
        let largest = self.ellipses.iter().map(|ellipse| ellipse.semi_axes[0]).fold(0.0, f64::max);
        let steps =
            (0..12).flat_map(|power| [1.0, 2.0, 5.0].map(|digit| digit * 10_f64.powi(power)));
        steps
            .take_while(|factor| {
                largest > 0.0 && factor * largest <= self.tree.typical_edge() / 3.0
            })
            .last()
            .unwrap_or(1.0)
    }
}

/// The shadow of the ellipse on the first two axes, from a Cholesky factor of that part of the covariance.
fn outline<const D: usize>(
    centre: Point<D>,
    ellipse: &Ellipse<D>,
    enlargement: f64,
) -> Vec<Point<2>> {
    let covariance = ellipse.covariance;
    let across = covariance[0][0].max(0.0).sqrt();
    let shear = if across > 0.0 { covariance[0][1] / across } else { 0.0 };
    let up = (covariance[1][1] - shear * shear).max(0.0).sqrt();
    let point = |step: u32| {
        let (sine, cosine) = libm::sincos(TAU * f64::from(step) / 32.0);
        [
            centre[0] + enlargement * across * cosine,
            centre[1] + enlargement * (shear * cosine + up * sine),
        ]
    };
    (0..=32).map(point).collect()
}
