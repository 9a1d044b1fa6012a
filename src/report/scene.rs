//! Drawings of trees, at one scale on both axes.

use std::cell::RefCell;
use std::io;
use std::ops::Range;

use plotters::prelude::*;
use plotters::style::text_anchor::HPos;

use super::canvas::{self, Area, Drawn, FINE, GRID, LABEL_SIZE, Pen, Pixel, TITLE_SIZE, font};
use super::graticule::Graticule;
use super::labels::{LabelPlacer, Lettering};
use super::scale_bar::ScaleBar;
use super::shading::Shade;
use crate::network::geometry::bounds;
use crate::{Point, Tree};

// These sizes are in pixels, and were set by judgement to fit the lettering.
const MARGIN: u32 = 14;
const HEADING_SIZE: u32 = 28;
const HEADING_HEIGHT: u32 = 38;
const TITLE_HEIGHT: u32 = 30;
const SCALE_HEIGHT: u32 = 30;
/// The plot is this many times as large as what it holds.
const SPARE: f64 = 1.16;
/// The room for the labels of the y axis and of the x axis.
const AXIS_LABELS: (u32, u32) = (84, 46);

/// Things drawn with one pen. A three-dimensional tree is seen from above.
pub(super) struct Layer {
    pub label: String,
    pub pen: Pen,
    pub paths: Vec<Vec<Point<2>>>,
}

pub(super) fn from_above<const D: usize>(point: Point<D>) -> Point<2> {
    [point[0], point[1]]
}

impl Layer {
    pub fn points<const D: usize>(
        label: impl Into<String>,
        pen: Pen,
        points: impl IntoIterator<Item = Point<D>>,
    ) -> Self {
        Self { label: label.into(), pen, paths: vec![points.into_iter().map(from_above).collect()] }
    }

    pub fn edges<const D: usize>(
        label: impl Into<String>,
        pen: Pen,
        tree: &Tree<D>,
        edges: &[[usize; 2]],
    ) -> Self {
        let path =
            |edge: &[usize; 2]| edge.iter().map(|&node| from_above(tree.nodes()[node])).collect();
        Self { label: label.into(), pen, paths: edges.iter().map(path).collect() }
    }
}

#[derive(Default)]
pub(super) struct Scene {
    /// What stands over the title, in larger letters.
    pub heading: Option<String>,
    pub title: String,
    pub axes: [String; 2],
    pub lettering: Lettering,
    pub layers: Vec<Layer>,
    /// The box to show, if it is not the one that holds all the layers.
    pub focus: Option<[Point<2>; 2]>,
    pub shades: Vec<Shade>,
    /// A graticule takes the place of the axes, and the first of their names goes under it.
    pub graticule: Option<Graticule>,
    pub scale_bar: Option<ScaleBar>,
}

/// What a scene adds to the SVG by itself.
#[derive(Default)]
struct Overlays {
    under: String,
    over: String,
    names_left_out: usize,
}

impl Scene {
    /// The box that the plot must hold.
    pub fn bounds(&self) -> [Point<2>; 2] {
        let frame = self.graticule.iter().flat_map(|graticule| graticule.frame.clone());
        let points = self.layers.iter().flat_map(|layer| layer.paths.concat()).chain(frame);
        self.focus.unwrap_or_else(|| bounds(&Vec::from_iter(points)))
    }

    /// The box that the plot shows on a sheet of this size.
    pub fn shown(&self, size: (u32, u32)) -> [Point<2>; 2] {
        let ([x, y], _) = self.view(self.room(size));
        [[x.start, y.start], [x.end, y.end]]
    }

    /// The pixels across and down that a sheet of this size leaves for the plot.
    fn room(&self, (width, height): (u32, u32)) -> [f64; 2] {
        let surround = self.surround();
        [width - surround[0], height - surround[1]].map(f64::from)
    }

    /// The pixels across and down that are no part of the plot.
    pub fn surround(&self) -> [u32; 2] {
        let rows =
            [(self.heading.is_some(), HEADING_HEIGHT), (self.scale_bar.is_some(), SCALE_HEIGHT)];
        let more: u32 = rows.iter().filter(|it| it.0).map(|it| it.1).sum();
        [2 * MARGIN + AXIS_LABELS.0, 2 * MARGIN + AXIS_LABELS.1 + TITLE_HEIGHT + more]
    }

    /// The pixels across that its longest line of text needs.
    pub fn least_width(&self) -> u32 {
        let heading = self.heading.iter().map(|it| (it, HEADING_SIZE));
        let lines = heading.chain([(&self.title, TITLE_SIZE), (&self.axes[0], LABEL_SIZE)]);
        let widths = lines.map(|(text, size)| canvas::text_width(text) as u32 * size / LABEL_SIZE);
        widths.max().unwrap_or(0) + 2 * MARGIN
    }

    /// The ranges of x and y that a plot of this many pixels shows, and the length of a pixel.
    fn view(&self, room: [f64; 2]) -> ([Range<f64>; 2], f64) {
        let [low, high] = self.bounds();
        let tightest = ((high[0] - low[0]) / room[0]).max((high[1] - low[1]) / room[1]);
        let smallest = 1e-12 * low[0].abs().max(low[1].abs());
        let spare =
            if self.graticule.as_ref().is_some_and(Graticule::is_of_world) { 1.01 } else { SPARE };
        let per_pixel = if tightest > 0.0 { spare * tightest } else { 1.0 / room[0] }.max(smallest);
        let range = |axis: usize| {
            let (centre, half) = (low[axis].midpoint(high[axis]), per_pixel * room[axis] / 2.0);
            centre - half..centre + half
        };
        ([0, 1].map(range), per_pixel)
    }

    fn draw(&self, whole: &Area, fine: &Area, overlays: &mut Overlays) -> Drawn {
        let (top, area) =
            whole.split_vertically(self.heading.as_ref().map_or(0, |_| HEADING_HEIGHT));
        if let Some(heading) = &self.heading {
            top.margin(12, 0, 0, 0).titled(heading, font(HEADING_SIZE))?;
        }
        let (top, area) = area.split_vertically(TITLE_HEIGHT);
        top.margin(8, 0, 0, 0).titled(&self.title, font(TITLE_SIZE))?;
        let height = area.dim_in_pixel().1 - self.scale_bar.as_ref().map_or(0, |_| SCALE_HEIGHT);
        let (area, foot) = area.split_vertically(height);
        let size = whole.dim_in_pixel();
        let room = self.room(size);
        let (ranges, per_pixel) = self.view(room);
        let mut plot = ChartBuilder::on(&area)
            .margin(MARGIN)
            .y_label_area_size(AXIS_LABELS.0)
            .x_label_area_size(AXIS_LABELS.1)
            .build_cartesian_2d(ranges[0].clone(), ranges[1].clone())?;
        let pixels = plot.plotting_area().get_pixel_range();
        let pixel = |&[x, y]: &Point<2>| canvas::fine_pixel(&pixels, &ranges, (x, y));
        if let Some(graticule) = &self.graticule {
            graticule.draw(&area, fine, &ranges, pixel)?;
            let bottom = (size.0 as i32 / 2, (height - MARGIN) as i32);
            canvas::label(&area, &self.axes[0], bottom, HPos::Center)?;
        } else {
            let tick = |value: &f64| canvas::tick(*value, 70.0 * per_pixel);
            plot.configure_mesh()
                .x_desc(&self.axes[0])
                .y_desc(&self.axes[1])
                .x_labels(room[0] as usize / 70)
                .y_labels(room[1] as usize / 70 + 1)
                .x_label_formatter(&tick)
                .y_label_formatter(&tick)
                .label_style(font(LABEL_SIZE))
                .bold_line_style(GRID)
                .max_light_lines(0)
                .draw()?;
        }
        overlays.under.extend(self.shades.iter().map(|shade| shade.paths(&ranges, pixel)));
        for layer in &self.layers {
            let pen = layer.pen.magnified();
            for path in &layer.paths {
                pen.draw_line(fine, path.iter().map(pixel).collect())?;
                path.iter().try_for_each(|point| pen.draw_marker(fine, pixel(point)))?;
            }
        }
        self.letter(&pixels, pixel, overlays);
        if overlays.names_left_out > 0 {
            let note = format!(
                "{} of {} names had no room",
                overlays.names_left_out,
                self.lettering.names.len()
            );
            canvas::faint_label(
                &foot,
                &note,
                (pixels.0.end, SCALE_HEIGHT as i32 / 2),
                HPos::Right,
            )?;
        }
        self.scale_bar.as_ref().map_or(Ok(()), |bar| bar.draw(&foot, pixels.0.start, per_pixel))
    }

    fn letter(
        &self,
        plot: &(Range<i32>, Range<i32>),
        pixel: impl Fn(&Point<2>) -> Pixel,
        overlays: &mut Overlays,
    ) {
        let Lettering { names, further_rings } = &self.lettering;
        if names.is_empty() {
            return;
        }
        let coarse =
            |point: &Point<2>| <[i32; 2]>::from(pixel(point)).map(|fine| fine / FINE as i32);
        let paths = self.layers.iter().flat_map(|layer| {
            layer.paths.iter().map(|path| (path.iter().map(coarse).collect(), layer.pen.width > 0))
        });
        let mut placer =
            LabelPlacer::new(plot.clone(), paths, names.iter().map(|it| coarse(&it.0)));
        for (point, text) in names {
            overlays.names_left_out +=
                usize::from(!placer.place(coarse(point), text, *further_rings));
        }
        overlays.over += &placer.svg;
    }
}

/// The SVG, and the number of names that had no room in it.
pub(super) fn draw_scenes(scenes: &[Scene], size: (u32, u32)) -> io::Result<(String, usize)> {
    let layers = scenes.iter().flat_map(|scene| &scene.layers);
    let drawn = layers.filter(|layer| layer.paths.iter().any(|path| !path.is_empty()));
    let shades =
        scenes.iter().flat_map(|scene| &scene.shades).map(|shade| (&*shade.label, shade.pen()));
    let legend = drawn.map(|layer| (&*layer.label, layer.pen)).chain(shades);
    let overlays = RefCell::new(Overlays::default());
    let mut svg = canvas::sheet(scenes, size, legend, |area, fine, scene| {
        scene.draw(area, fine, &mut overlays.borrow_mut())
    })?;
    let Overlays { under, over, names_left_out } = overlays.into_inner();
    svg.insert_str(svg.rfind("</svg>").unwrap_or(0), &over);
    // The first element is the white background, and the shading goes under all others.
    svg.insert_str(svg.find("/>\n").map_or(0, |end| end + 3), &under);
    Ok((svg, names_left_out))
}
