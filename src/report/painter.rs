//! Pictures of one tree: as it is, before and after a move, or with its radii and error ellipses.

use std::f64::consts::TAU;
use std::io;

use super::atlas::Atlas;
use super::canvas::{DEEP_BLUE, INK, Marker, Pen, SEA_GREEN, VERMILION, tick};
use super::comparison::Comparison;
use super::drawn::Drawn;
use super::existing;
use super::graticule::Graticule;
use super::scene::{Layer, Scene, draw_scenes};
use super::shading::shades;
use crate::Point;
use crate::adapt::{Ellipse, Radius};
use crate::io::Sites;
use crate::layout::{Layout, Links};
use crate::surface::Ellipsoid;
use crate::works::{self, Works};

const SIZE: (u32, u32) = (1000, 800);
const WORLD_SIZE: (u32, u32) = (1500, 810);
/// Above this many terminals their markers would hide the tree.
const MOST_MARKED: usize = 20_000;
const MOST_NAMED: usize = 500;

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
        }
    }

    pub fn svg(&self) -> io::Result<String> {
        let (tree, atlas, ellipses) = (self.layout, self.atlas(), self.ellipses);
        let new = Drawn::new(tree, atlas.as_ref());
        let (mut title, mut heading) = (self.title(), self.heading.map(str::to_owned));
        let (sizes, amount) = ((self.width(), self.radius()), |length: f64| self.amount(length));
        let mut layers = Vec::from(existing::layers(tree, sizes, amount));
        if let Some(before) = self.before {
            let unit = self.sites.and_then(Sites::metres_per_unit);
            let works = match self.works {
                Some(works) => works,
                None => {
                    &Works::between(before, self.removed, tree, unit).map_err(io::Error::other)?
                }
            };
            let (old, tolerance) =
                (&Drawn::new(before, atlas.as_ref()), works::tolerance(before, unit));
            let comparison = Comparison { old, new: &new, works, tolerance };
            layers.extend(comparison.underneath(sizes, amount));
            layers.extend(self.nodes(&new).into_iter().chain(comparison.on_top(self.radius())));
            let cause = if works.changes.keeps_terminals() { "move" } else { "change" };
            heading.get_or_insert_with(|| format!("After the {cause}"));
        } else {
            let (colour, label) = if tree.topology.taps.is_empty() {
                (DEEP_BLUE, "link")
            } else {
                (SEA_GREEN, "to build")
            };
            layers.push(new.links(0..tree.edges().len(), Pen::line(colour, self.width()), |_| {
                label.to_owned()
            }));
            layers.extend(self.nodes(&new));
        }
        if let Some(heading) = heading {
            title = format!("{heading}: {title}");
        }
        if self.radii.iter().any(Option::is_some) {
            layers.splice(..0, self.circles(&new));
        }
        if !ellipses.is_empty() {
            let enlargement = self.enlargement(ellipses);
            let around = |(node, ellipse)| new.around(node, outline(ellipse, enlargement));
            layers.push(Layer {
                label: "error ellipse".to_owned(),
                pen: Pen::line(VERMILION, self.width()),
                paths: tree.steiner().zip(ellipses).flat_map(around).collect(),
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
            labels: tree.terminals().filter_map(label).collect(),
            layers,
            shades: tree.costs.map_or(Vec::new(), |(_, ground)| shades(ground)),
            graticule,
        };
        draw_scenes(&[scene], size)
    }

    /// The map that holds both trees, if they lie on the globe.
    fn atlas(&self) -> Option<Atlas> {
        let on_globe = |tree: Layout<'a>| match tree.links {
            Links::Geodesics(tree) => tree.in_space().nodes(),
            Links::Straight | Links::Polylines(_) => &[],
        };
        let nodes = [on_globe(self.layout), self.before.map_or(&[], on_globe)].concat();
        self.globe.filter(|_| !nodes.is_empty()).map(|globe| Atlas::fitting(globe, &nodes))
    }

    fn title(&self) -> String {
        let tree = self.layout;
        let count = |count: usize, noun: &str| {
            format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
        };
        let (terminals, taps) = (count(tree.terminals().len(), "terminal"), tree.taps().len());
        let mut steiner = count(tree.steiner().len() - taps, "Steiner point");
        if taps > 0 {
            steiner += &format!(", {}", count(taps, "tap"));
        }
        let more = match tree.costs.map(|(costing, _)| costing.cost()) {
            Some(_)
                if tree.ground().is_some_and(|it| {
                    !it.has_shapes() && it.junction_cost == 0.0 && it.has_rules()
                }) =>
            {
                String::new()
            }
            Some(cost) if cost.is_finite() => format!(", cost {}", self.amount(cost)),
            Some(_) => ", in solid ground".to_owned(),
            None if tree.dimension == 3 => ", seen from above".to_owned(),
            None => String::new(),
        };
        format!("{terminals}, {steiner}, length {}{more}", self.amount(tree.length()))
    }

    fn nodes(&self, drawn: &Drawn) -> Vec<Layer> {
        let (tree, radius) = (self.layout, self.radius());
        if tree.terminals().len() > MOST_MARKED {
            return Vec::new();
        }
        let steiner = tree.steiner().filter(|&node| !tree.topology.is_tap(node));
        vec![
            drawn.nodes(
                steiner,
                Pen::marks(DEEP_BLUE, Marker::Diamond, radius - 1),
                "Steiner point",
            ),
            drawn.nodes(
                tree.taps().iter().copied(),
                Pen::marks(DEEP_BLUE, Marker::Triangle, radius - 1),
                "tap",
            ),
            drawn.nodes(tree.terminals(), Pen::marks(INK, Marker::Disc, radius), "terminal"),
        ]
    }

    /// Each radius at its true size, with a spoke the way that it ends. An estimate is dashed.
    fn circles(&self, drawn: &Drawn) -> [Layer; 2] {
        let paths = |(terminal, radius): (usize, &Radius)| {
            let at = |[x, y]: Point<2>| [x * radius.distance, y * radius.distance];
            let spoke = radius.directions.iter().flat_map(|(_, to)| [[0.0; 2], at([to[0], to[1]])]);
            [drawn.around(terminal, unit_circle().map(at)), drawn.around(terminal, spoke)].concat()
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
        [30, 300, 3000].iter().filter(|&&limit| self.layout.terminals().len() <= limit).count()
            as i32
            + 1
    }

    fn width(&self) -> u32 {
        if self.layout.terminals().len() <= 300 { 2 } else { 1 }
    }

    /// The greatest of 1, 2, 5, 10, 20, … that keeps the largest ellipse within a third of an edge.
    fn enlargement(&self, ellipses: &[Ellipse<3>]) -> f64 {
        let largest = ellipses.iter().map(|it| it.semi_axes[0]).fold(0.0, f64::max);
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
    unit_circle().map(move |[x, y]| [enlargement * across * x, enlargement * (shear * x + up * y)])
}

fn unit_circle() -> impl Iterator<Item = Point<2>> {
    (0..=32)
        .map(|step| libm::sincos(TAU * f64::from(step) / 32.0))
        .map(|(sine, cosine)| [cosine, sine])
}
