//! The sheet that a tree is drawn on: its frame, its lettering and its scale bar.

use std::io;

use super::amount::Amount;
use super::atlas::Atlas;
use super::canvas::{printable, text_width};
use super::drawn::Drawn;
use super::graticule::Graticule;
use super::labels::Lettering;
use super::scale_bar::ScaleBar;
use super::scene::{Scene, draw_scenes};
use super::shading::shades;
use super::{Labels, MapOptions, Painter, existing};
use crate::io::Sites;
use crate::solve::PROOF_TOLERANCE;

// These were set by judgement. Sizes are in pixels.
/// The plot is at most so wide and so high, and has at most this area. Within that it takes the shape of the network.
const LARGEST_PLOT: [f64; 2] = [1400.0, 1000.0];
const PLOT_AREA: f64 = 900.0 * 700.0;
const WORLD_PLOT: [f64; 2] = [1400.0, 700.0];
const SMALLEST_PLOT: [f64; 2] = [440.0, 220.0];
/// To make room for all names, a plot grows by this factor at a time, up to that many times its size.
const GROWTH: f64 = 1.4;
const MOST_GROWN: f64 = 8.0;
/// It starts with this many pixels for each pixel of the width of a name.
const ROOM_FOR_NAMES: f64 = 60.0;
const FURTHER_RINGS: i32 = 5;
const MOST_NAMED: usize = 500;
/// A long name keeps so many letters of its start and of its end, which often tells it from the next.
const NAME_ENDS: [usize; 2] = [24, 15];

impl Painter<'_> {
    pub fn svg(&self, options: &MapOptions) -> io::Result<String> {
        let (tree, atlas) = (self.layout, self.atlas());
        let mut scene = Scene {
            heading: options.title.as_deref().map(printable).filter(|it| !it.trim().is_empty()),
            title: self.title()?,
            axes: self.axes(atlas.as_ref()),
            lettering: self.lettering(&Drawn::new(tree, atlas.as_ref()), options.labels),
            layers: self.layers(atlas.as_ref(), Some(existing::window(tree)))?,
            focus: None,
            shades: tree.ground().map_or(Vec::new(), shades),
            graticule: atlas
                .as_ref()
                .map(|atlas| Graticule { lines: atlas.graticule(), frame: atlas.frame() }),
            scale_bar: Some(ScaleBar { unit: self.unit().map(str::to_owned) }),
        };
        scene.focus = Some(scene.bounds());
        let (plot, surround, needs_all) =
            (fitted_plot(&scene), scene.surround(), options.labels == Labels::All);
        let names: f64 = scene.lettering.names.iter().map(|it| f64::from(text_width(&it.1))).sum();
        let mut grown =
            if needs_all { (ROOM_FOR_NAMES * names / (plot[0] * plot[1])).sqrt() } else { 1.0 };
        loop {
            grown = grown.clamp(1.0, MOST_GROWN);
            let [width, height] = [0, 1].map(|axis| (grown * plot[axis]) as u32 + surround[axis]);
            let size = (width.max(scene.least_width()), height);
            // An existing line that stopped short of the frame would look like a dead end.
            if tree.ground().is_some_and(|it| !it.existing.is_empty()) {
                scene.layers = self.layers(atlas.as_ref(), Some(scene.shown(size)))?;
            }
            let (svg, names_left_out) = draw_scenes(std::slice::from_ref(&scene), size)?;
            if !needs_all || names_left_out == 0 || grown == MOST_GROWN {
                return Ok(svg);
            }
            grown *= GROWTH;
        }
    }

    fn title(&self) -> io::Result<String> {
        let tree = self.layout;
        let amount = |length: f64| Amount::new(length, self.unit());
        let more = match tree.costs.map(|(costing, _)| (costing, costing.cost())) {
            Some((_, cost)) if (cost - tree.length()).abs() <= PROOF_TOLERANCE * tree.length() => {
                String::new()
            }
            Some((_, cost)) if cost.is_finite() => format!(", cost {}", amount(cost)),
            Some((costing, _)) if costing.is_blocked() => ", in solid ground".to_owned(),
            Some(_) => ", with junctions where none is allowed".to_owned(),
            None if tree.dimension == 3 => ", seen from above".to_owned(),
            None => String::new(),
        };
        let heading = match (self.heading, self.works()?) {
            (Some(heading), _) => format!("{heading}: "),
            (_, Some(works)) if works.changes.keeps_terminals() => "After the move: ".to_owned(),
            (_, Some(_)) => "After the change: ".to_owned(),
            _ => String::new(),
        };
        let heading = match self.ellipses {
            [] => heading,
            _ => format!("Error ellipses at {}σ: {heading}", self.enlargement()),
        };
        let adds = tree.ground().is_some_and(|it| !it.existing.is_empty());
        let measure = if adds { "new links" } else { "length" };
        Ok(format!("{heading}{}, {measure} {}{more}", self.size(), amount(tree.length())))
    }

    /// How many sites, junctions and taps the tree has.
    pub fn size(&self) -> String {
        let (tree, taps) = (self.layout, self.layout.taps().len());
        let count = |count: usize, noun: &str| {
            format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
        };
        let parts =
            [count(tree.terminals().len(), "site"), count(tree.steiner().len() - taps, "junction")];
        Vec::from_iter(parts.into_iter().chain((taps > 0).then(|| count(taps, "tap")))).join(", ")
    }

    pub(super) fn axes(&self, atlas: Option<&Atlas>) -> [String; 2] {
        let name =
            |axis: &str| self.unit().map_or(axis.to_owned(), |unit| format!("{axis} ({unit})"));
        let mut axes = atlas.map_or(["x", "y"].map(name), |atlas| [atlas.title(), String::new()]);
        if let Some(system) = self.sites.and_then(Sites::system) {
            axes[0] +=
                &printable(&format!(", {} {system}", if atlas.is_some() { "from" } else { "in" }));
        }
        axes
    }

    fn lettering(&self, drawn: &Drawn, labels: Labels) -> Lettering {
        let text = |terminal: usize| {
            let name = self
                .sites
                .and_then(|sites| sites.name(terminal))
                .map(|it| shortened(&printable(it)));
            match labels {
                Labels::All => name.or_else(|| Some(terminal.to_string())),
                Labels::Auto => name.filter(|_| self.layout.terminals().len() <= MOST_NAMED),
                Labels::None => None,
            }
        };
        let source = self.source();
        let in_order =
            source.into_iter().chain(self.layout.terminals().filter(|&it| Some(it) != source));
        Lettering {
            names: in_order
                .filter_map(|it| Some((text(it)?, it)))
                .map(|(text, it)| (drawn.place(it), text))
                .collect(),
            further_rings: if labels == Labels::All { FURTHER_RINGS } else { 0 },
        }
    }
}

fn shortened(name: &str) -> String {
    let (letters, [start, end]) = (Vec::from_iter(name.chars()), NAME_ENDS);
    if letters.len() <= start + 1 + end {
        return name.to_owned();
    }
    letters[..start].iter().chain(&['…']).chain(&letters[letters.len() - end..]).collect()
}

/// The width and the height of a plot that has the shape of what it holds.
fn fitted_plot(scene: &Scene) -> [f64; 2] {
    if scene.graticule.as_ref().is_some_and(Graticule::is_of_world) {
        return WORLD_PLOT;
    }
    let [low, high] = scene.bounds();
    let span = [0, 1].map(|axis| high[axis] - low[axis]);
    let shape = span.map(|side| side / span[0].max(span[1]).max(f64::MIN_POSITIVE));
    let scale = (PLOT_AREA / (shape[0] * shape[1]))
        .sqrt()
        .min(LARGEST_PLOT[0] / shape[0])
        .min(LARGEST_PLOT[1] / shape[1]);
    // A single place has no shape, and `max` passes over its NaN.
    [0, 1].map(|axis| (scale * shape[axis]).max(SMALLEST_PLOT[axis]))
}
