//! Pictures of one tree: as it is, before and after a move, or with its error ellipses.

use std::f64::consts::TAU;
use std::io;

use super::atlas::Atlas;
use super::canvas::{DEEP_BLUE, INK, Marker, Pen, VERMILION, tick};
use super::comparison::Comparison;
use super::drawn::Drawn;
use super::graticule::Graticule;
use super::scene::{Layer, Scene, draw_scenes};
use super::shading::shades;
use crate::adapt::{Changes, Ellipse};
use crate::ground::{Ground, RoutedTree};
use crate::io::Sites;
use crate::solve::RoutedSolution;
use crate::surface::{Ellipsoid, SurfaceTree};
use crate::{Point, Tree};

const SIZE: (u32, u32) = (1000, 800);
const WORLD_SIZE: (u32, u32) = (1500, 810);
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
    /// Then `tree` and `before` are these laid flat.
    curved: Option<(&'a SurfaceTree, Ellipsoid)>,
    curved_before: Option<&'a SurfaceTree>,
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

    /// A tree on the globe, in a projection that suits its extent.
    pub fn on_surface(tree: &'a SurfaceTree, surface: Ellipsoid) -> Self {
        Self { curved: Some((tree, surface)), ..Self::of(tree.flat()) }
    }

    /// As [`Picture::after`], for an old tree on the globe.
    #[must_use]
    pub fn after_on_surface(self, before: &'a SurfaceTree) -> Self {
        Self { curved_before: Some(before), ..self.after(before.flat()) }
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
            curved: None,
            curved_before: None,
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
        let atlas = self.curved.map(|(tree, surface)| {
            let trees = [tree].into_iter().chain(self.curved_before);
            Atlas::fitting(
                surface,
                &trees.flat_map(|tree| tree.in_space().nodes()).copied().collect::<Vec<_>>(),
            )
        });
        let (tree, routed) = (self.tree, self.among.map(|(solution, _)| &solution.tree));
        let new = Drawn { tree, routed, curved: self.curved.map(|it| it.0).zip(atlas.as_ref()) };
        let (mut title, mut layers) = (self.title(), self.layers(&new));
        if let Some(before) = self.before {
            let changes = match self.removed {
                Some(removed) => Changes::across(before, removed, tree),
                None => Changes::between(before, tree),
            };
            let old = Drawn {
                tree: before,
                routed: self.routed_before,
                curved: self.curved_before.zip(atlas.as_ref()),
            };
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
            let paths = (tree.terminals().len()..tree.nodes().len())
                .zip(self.ellipses)
                .flat_map(|(node, ellipse)| new.around(node, outline(ellipse, enlargement)))
                .collect();
            layers.push(Layer {
                label: "error ellipse".to_owned(),
                pen: Pen::line(VERMILION, self.width()),
                paths,
            });
            title = format!("Error ellipses at {enlargement}σ: {title}");
        }
        let label = |terminal: usize| {
            let sites = self
                .sites
                .filter(|sites| sites.count() <= MOST_NAMED && sites.name(terminal).is_some())?;
            Some((new.place(terminal), format!("{:.40}", sites.label(terminal))))
        };
        let graticule = atlas
            .as_ref()
            .map(|atlas| Graticule { lines: atlas.graticule(), frame: atlas.frame() });
        let size = if graticule.as_ref().is_some_and(|it| !it.frame.is_empty()) {
            WORLD_SIZE
        } else {
            SIZE
        };
        let scene = Scene {
            title,
            axes: atlas
                .as_ref()
                .map_or_else(|| self.axes(), |atlas| [atlas.title(), String::new()]),
            labels: (0..tree.terminals().len()).filter_map(label).collect(),
            layers,
            shades: self.among.map_or(Vec::new(), |(_, ground)| shades(ground)),
            graticule,
        };
        draw_scenes(&[scene], size)
    }

    fn title(&self) -> String {
        let tree = self.tree;
        let length =
            self.among.map_or_else(|| tree.length(), |(solution, _)| solution.tree.length());
        let [terminals, steiner] =
            [(tree.terminals(), "terminal"), (tree.steiner(), "Steiner point")].map(
                |(all, noun)| {
                    format!("{} {noun}{}", all.len(), if all.len() == 1 { "" } else { "s" })
                },
            );
        let more = match self.among.map(|(solution, _)| solution.costing.cost()) {
            Some(cost) if cost.is_finite() => format!(", cost {}", self.amount(cost)),
            Some(_) => ", in solid ground".to_owned(),
            None if D == 3 => ", seen from above".to_owned(),
            None => String::new(),
        };
        format!("{terminals}, {steiner}, length {}{more}", self.amount(length))
    }

    fn layers(&self, drawn: &Drawn<D>) -> Vec<Layer> {
        let (tree, radius) = (self.tree, self.radius());
        let (terminals, steiner) =
            (0..tree.terminals().len(), tree.terminals().len()..tree.nodes().len());
        let mut layers =
            vec![
                drawn
                    .links(tree.edges(), Pen::line(DEEP_BLUE, self.width()), |_| "link".to_owned()),
            ];
        if terminals.len() <= MOST_MARKED {
            layers.push(drawn.nodes(
                steiner,
                Pen::marks(DEEP_BLUE, Marker::Diamond, radius - 1),
                "Steiner point",
            ));
            layers.push(drawn.nodes(terminals, Pen::marks(INK, Marker::Disc, radius), "terminal"));
        }
        layers
    }

    fn axes(&self) -> [String; 2] {
        let projection = self.sites.and_then(Sites::projection);
        let mut axes = match projection.map(|projection| projection.centre) {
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
            axes[0] += &format!(", {} {system}", if projection.is_some() { "from" } else { "in" });
        }
        axes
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
    ellipse: &Ellipse<D>,
    enlargement: f64,
) -> impl Iterator<Item = Point<2>> {
    let covariance = ellipse.covariance;
    let across = covariance[0][0].max(0.0).sqrt();
    let shear = if across > 0.0 { covariance[0][1] / across } else { 0.0 };
    let up = (covariance[1][1] - shear * shear).max(0.0).sqrt();
    let point = move |step: u32| {
        let (sine, cosine) = libm::sincos(TAU * f64::from(step) / 32.0);
        [enlargement * across * cosine, enlargement * (shear * cosine + up * sine)]
    };
    (0..=32).map(point)
}
