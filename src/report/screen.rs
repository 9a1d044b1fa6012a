//! The map of the page, as plain data. It has the layers and the pens of a picture, and the browser does the drawing.

use std::io;

use serde::Serialize;

use super::atlas::Atlas;
use super::canvas::{Marker, PALETTE, Pen, hex};
use super::drawn::Drawn;
use super::scale_bar::ScaleBar;
use super::scene::Layer;
use super::shading::{SOLID_CELLS, Shade, Style, shades};
use super::{Painter, existing, relief};
use crate::Point;
use crate::ground::Rings;
use crate::layout::{Layout, Links};
use crate::network::geometry::{bounds, extent};

/// The page has a scale bar for lengths from this many times less than the tree's extent to this many times more.
const SCALE_RANGE: f64 = 1e9;

/// The plane of the map. It stays that of the first tree, so that nothing jumps when a site moves.
pub(crate) struct Screen {
    atlas: Option<Atlas>,
    is_curved: bool,
}

/// Things that are drawn alike.
#[derive(Serialize)]
pub(crate) struct Trace {
    label: String,
    colour: String,
    /// The width of its lines in pixels, or 0.
    width: u32,
    dashed: bool,
    /// What stands at each point, and its radius in pixels.
    marker: Option<(&'static str, i32)>,
    /// Which side of its shapes is filled.
    fill: Option<&'static str>,
    outline: Option<String>,
    #[serde(skip)]
    pub shapes: Vec<Rings>,
}

/// What lies under every tree.
pub(crate) struct Backdrop {
    pub shades: Vec<Trace>,
    /// The meridians and the parallels.
    pub graticule: [Vec<Trace>; 2],
    /// The box that the map opens on.
    pub bounds: [Point<2>; 2],
    /// The lengths that a scale bar can have, with their words, in ascending order.
    pub scale_bars: Vec<(f64, String)>,
    /// The projection, if there is one.
    pub caption: Option<String>,
}

impl Screen {
    pub fn of(painter: &Painter) -> Self {
        let is_curved = matches!(painter.layout.links, Links::Geodesics(_));
        Self { atlas: painter.atlas(), is_curved }
    }

    pub fn backdrop(&self, painter: &Painter) -> io::Result<Backdrop> {
        let (tree, atlas) = (painter.layout, self.atlas.as_ref());
        let layers = painter.layers(atlas, Some(existing::window(tree)))?;
        let drawn = layers.into_iter().flat_map(|layer| layer.paths).flatten();
        let shown = Vec::from_iter(drawn.chain(atlas.into_iter().flat_map(Atlas::frame)));
        let mut graticule = [Vec::new(), Vec::new()];
        for line in atlas.into_iter().flat_map(Atlas::graticule) {
            let pen = Pen::line(super::canvas::SILVER, 1);
            let layer = Layer { label: line.label, pen, paths: vec![line.points] };
            graticule[usize::from(!line.is_meridian)].push(layer.into());
        }
        Ok(Backdrop {
            shades: tree.ground().into_iter().flat_map(shades).map(Trace::from).collect(),
            graticule,
            bounds: bounds(&shown),
            scale_bars: scale_bars(painter.unit(), extent(&shown)),
            caption: atlas.map(|_| painter.axes(atlas)[0].clone()),
        })
    }

    /// The layers of a tree that hold anything.
    pub fn tree(&self, painter: Painter) -> io::Result<Vec<Trace>> {
        Ok(traces(Painter { can_zoom: true, ..painter }.layers(self.atlas.as_ref(), None)?))
    }

    /// A first-order estimate, to lie over the exact tree.
    pub fn estimate(&self, tree: Layout) -> Vec<Trace> {
        let (drawn, colour) = (self.drawn(tree), PALETTE[8]);
        let pen = Pen { dashed: true, ..Pen::line(colour, 2) };
        traces([
            drawn.links(0..tree.edges().len(), pen, |_| "first-order estimate".to_owned()),
            drawn.nodes(tree.steiner(), Pen::marks(colour, Marker::Ring, 6), "estimated junction"),
        ])
    }

    pub fn radii(&self, painter: Painter) -> Vec<Trace> {
        traces(Painter { can_zoom: true, ..painter }.circles(&self.drawn(painter.layout)))
    }

    pub fn terminals(&self, tree: Layout) -> Vec<Point<2>> {
        let drawn = self.drawn(tree);
        tree.terminals().map(|terminal| drawn.place(terminal)).collect()
    }

    /// A place on the map as one in the plane of the sites, or in degrees if they are on the globe. There is none off the Earth.
    pub fn place(&self, at: Point<2>) -> Option<Point<2>> {
        self.atlas.as_ref().filter(|_| self.is_curved).map_or(Some(at), |atlas| atlas.degrees(at))
    }

    fn drawn<'a>(&'a self, tree: Layout<'a>) -> Drawn<'a> {
        Drawn::new(tree, self.atlas.as_ref())
    }
}

/// A PNG picture of the rasters under a tree, within a box and at most so many pixels wide.
pub(crate) fn relief(tree: Layout, view: [Point<2>; 2], across: f64) -> Option<Vec<u8>> {
    relief::picture(&tree.ground()?.terrain, view.map(Into::into), across, SOLID_CELLS)
}

fn traces(layers: impl IntoIterator<Item = Layer>) -> Vec<Trace> {
    let holds_any = |layer: &Layer| layer.paths.iter().any(|path| !path.is_empty());
    layers.into_iter().filter(holds_any).map(Trace::from).collect()
}

fn scale_bars(unit: Option<&str>, extent: f64) -> Vec<(f64, String)> {
    let (bar, extent) =
        (ScaleBar { unit: unit.map(str::to_owned) }, if extent > 0.0 { extent } else { 1.0 });
    let lengths = std::iter::successors(Some(extent / SCALE_RANGE), |it| Some(1.5 * it));
    let mut bars =
        Vec::from_iter(lengths.take_while(|&it| it < extent * SCALE_RANGE).map(|it| bar.up_to(it)));
    bars.dedup_by(|a, b| a.1 == b.1);
    bars
}

impl From<Layer> for Trace {
    fn from(Layer { label, pen, paths }: Layer) -> Self {
        let name = |marker: Marker| match marker {
            Marker::Disc => "disc",
            Marker::Square => "square",
            Marker::Triangle => "triangle",
            Marker::Diamond => "diamond",
            Marker::Ring => "ring",
            Marker::Cross => "cross",
        };
        Self {
            label,
            colour: hex(pen.colour),
            width: pen.width,
            dashed: pen.dashed,
            marker: pen.marker.map(|(marker, radius)| (name(marker), radius)),
            fill: None,
            outline: None,
            shapes: vec![paths],
        }
    }
}

impl From<Shade> for Trace {
    fn from(Shade { label, colour, shapes, style }: Shade) -> Self {
        let (width, fill, outline) = match style {
            Style::Inside => (0, Some("inside"), None),
            Style::Outlined(edge) => (0, Some("inside"), Some(hex(edge))),
            Style::Outside => (0, Some("outside"), None),
            Style::Relief(_) => (0, Some("relief"), None),
            Style::Line(width) => (width, None, None),
        };
        let colour = hex(colour);
        Self { label, colour, width, dashed: false, marker: None, fill, outline, shapes }
    }
}
