//! What every picture shares: colours, lettering, markers and the legend. Sizes are in pixels, and were set by
//! judgement.

use std::io;
use std::ops::Range;

use plotters::coord::Shift;
use plotters::prelude::*;
use plotters::style::text_anchor::{HPos, Pos, VPos};

pub(super) type Area<'a> = DrawingArea<SVGBackend<'a>, Shift>;
pub(super) type Drawn = Result<(), DrawingAreaErrorKind<io::Error>>;
pub(super) type Pixel = (i32, i32);

// These are Okabe and Ito's colours, which stay apart under every kind of colour blindness.
pub(super) const DEEP_BLUE: RGBColor = RGBColor(0x00, 0x72, 0xB2);
pub(super) const VERMILION: RGBColor = RGBColor(0xD5, 0x5E, 0x00);
pub(super) const SEA_GREEN: RGBColor = RGBColor(0x00, 0x9E, 0x73);
pub(super) const PALETTE: [RGBColor; 11] = [
    DEEP_BLUE,
    VERMILION,
    SEA_GREEN,
    RGBColor(0xCC, 0x79, 0xA7),
    RGBColor(0xE6, 0x9F, 0x00),
    RGBColor(0x56, 0xB4, 0xE9),
    INK,
    // These further ones are from Paul Tol's muted scheme, for charts of many methods.
    WINE,
    RGBColor(0x33, 0x22, 0x88),
    RGBColor(0x99, 0x99, 0x33),
    RGBColor(0x11, 0x77, 0x33),
];
/// Shades for lines that stand for no method.
pub(super) const SLATES: [RGBColor; 3] =
    [RGBColor(0x37, 0x47, 0x4F), RGBColor(0x78, 0x90, 0x9C), RGBColor(0xA1, 0x88, 0x7F)];
pub(super) const WINE: RGBColor = RGBColor(0x88, 0x22, 0x55);
pub(super) const INK: RGBColor = RGBColor(0x22, 0x22, 0x22);
pub(super) const GREY: RGBColor = RGBColor(0x90, 0x90, 0x90);
pub(super) const SILVER: RGBColor = RGBColor(0xD0, 0xD0, 0xD0);
pub(super) const GRID: RGBColor = RGBColor(0xE8, 0xE8, 0xE8);

pub(super) const LABEL_SIZE: u32 = 16;
/// The same size as SVG counts it. plotters gives the height of a line.
pub(super) const LABEL_PIXELS: f64 = 12.9;
pub(super) const TITLE_SIZE: u32 = 19;
const LEGEND_ROW: i32 = 22;
/// How many times finer than a pixel the layer of data is. plotters rounds to whole pixels, which would bend small
/// shapes.
pub(super) const FINE: u32 = 10;

/// Shapes tell series apart where colour cannot.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Marker {
    Disc,
    Square,
    Triangle,
    Diamond,
    Ring,
    Cross,
}

pub(super) const MARKERS: [Marker; 6] =
    [Marker::Disc, Marker::Square, Marker::Triangle, Marker::Diamond, Marker::Ring, Marker::Cross];

/// How one series or layer looks.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) struct Pen {
    pub colour: RGBColor,
    /// The width of the line. Zero draws no line.
    pub width: u32,
    pub dashed: bool,
    pub marker: Option<(Marker, i32)>,
    pub zoom: u32,
}

impl Pen {
    pub const fn line(colour: RGBColor, width: u32) -> Self {
        Self { colour, width, dashed: false, marker: None, zoom: 1 }
    }

    pub const fn marks(colour: RGBColor, marker: Marker, radius: i32) -> Self {
        Self { colour, width: 0, dashed: false, marker: Some((marker, radius)), zoom: 1 }
    }

    /// The same pen for the fine layer.
    pub fn magnified(self) -> Self {
        Self { zoom: FINE, ..self }
    }

    pub fn draw_line(&self, area: &Area, path: Vec<Pixel>) -> Drawn {
        let style = self.colour.stroke_width(self.width * self.zoom);
        match (self.width, self.dashed) {
            (0, _) => Ok(()),
            (_, true) => area.draw(&plotters::element::DashedPathElement::new(
                path,
                6 * self.zoom,
                4 * self.zoom,
                style,
            )),
            (_, false) => area.draw(&PathElement::new(path, style)),
        }
    }

    pub fn draw_marker(&self, area: &Area, (x, y): Pixel) -> Drawn {
        let Some((marker, r)) = self.marker else { return Ok(()) };
        let (filled, outline) = (self.colour.filled(), self.colour.stroke_width(2 * self.zoom));
        let zoom = self.zoom as i32;
        let r = r * zoom;
        match marker {
            Marker::Disc => area.draw(&Circle::new((x, y), r, filled)),
            Marker::Ring => area.draw(&Circle::new((x, y), r, outline)),
            Marker::Square => area.draw(&Rectangle::new([(x - r, y - r), (x + r, y + r)], filled)),
            Marker::Triangle => area.draw(&TriangleMarker::new((x, y), r + 2 * zoom, filled)),
            Marker::Cross => area.draw(&Cross::new((x, y), r, outline)),
            Marker::Diamond => {
                let r = r + zoom;
                area.draw(&Polygon::new([(x - r, y), (x, y - r), (x + r, y), (x, y + r)], filled))
            }
        }
    }
}

pub(super) fn font(size: u32) -> TextStyle<'static> {
    ("sans-serif", size).into_font().color(&INK)
}

pub(super) fn label(area: &Area, text: &str, at: Pixel, anchor: HPos) -> Drawn {
    area.draw_text(text, &font(LABEL_SIZE).pos(Pos::new(anchor, VPos::Center)), at)
}

pub(super) fn faint_label(area: &Area, text: &str, at: Pixel, anchor: HPos) -> Drawn {
    area.draw_text(text, &font(LABEL_SIZE - 2).color(&GREY).pos(Pos::new(anchor, VPos::Center)), at)
}

/// A generous estimate of a text's width in pixels. The true width depends on the viewer's font.
pub(super) fn text_width(text: &str) -> i32 {
    let ems = |letter: char| match letter {
        'm' | 'w' | 'M' | 'W' | '@' | '%' => 1.0,
        _ if letter.is_ascii_uppercase() => 0.78,
        '\0'..='\u{17F}' if !letter.is_uppercase() => 0.63,
        '\0'..='\u{52F}' => 0.9,
        '\u{530}'..='\u{FFFF}' => 1.05,
        _ => 1.4,
    };
    (LABEL_PIXELS * text.chars().map(ems).sum::<f64>()).ceil() as i32
}

/// The same text without the characters that XML forbids.
pub(super) fn printable(text: &str) -> String {
    text.replace(|it: char| it.is_control() || matches!(it, '\u{FFFE}' | '\u{FFFF}'), " ")
}

pub(super) fn escaped(text: &str) -> String {
    quick_xml::escape::escape(text).into_owned()
}

pub(super) fn hex(RGBColor(red, green, blue): RGBColor) -> String {
    format!("#{red:02X}{green:02X}{blue:02X}")
}

/// An SVG of panels, two to a row, with one legend under them where it can cover nothing.
/// `draw` gets a panel's area, and the fine layer over the whole sheet.
pub(super) fn sheet<'a, T>(
    panels: &[T],
    (width, height): (u32, u32),
    entries: impl IntoIterator<Item = (&'a str, Pen)>,
    draw: impl Fn(&Area, &Area, &T) -> Drawn,
) -> io::Result<String> {
    let (columns, rows) = (panels.len().clamp(1, 2), panels.len().div_ceil(2).max(1));
    let (width, height) = (width * columns as u32, height * rows as u32);
    let mut legend: Vec<(&str, Pen, Pixel)> = Vec::new();
    let (mut x, mut y) = (20, LEGEND_ROW / 2);
    for (text, pen) in entries {
        if !text.is_empty() && legend.iter().all(|known| known.0 != text) {
            if x + 40 + text_width(text) > width as i32 {
                (x, y) = (20, y + LEGEND_ROW);
            }
            legend.push((text, pen, (x, y)));
            x += 55 + text_width(text);
        }
    }
    let (mut svg, mut overlay) = (String::new(), String::new());
    let mut paint = || -> Drawn {
        let root = SVGBackend::with_string(&mut svg, (width, height + (y + LEGEND_ROW) as u32))
            .into_drawing_area();
        let fine = SVGBackend::with_string(&mut overlay, (FINE * width, FINE * height))
            .into_drawing_area();
        root.fill(&WHITE)?;
        let (top, bottom) = root.split_vertically(height);
        for (area, panel) in top.split_evenly((rows, columns)).iter().zip(panels) {
            draw(area, &fine, panel)?;
        }
        for &(text, pen, (x, y)) in &legend {
            pen.draw_line(&bottom, vec![(x, y), (x + 28, y)])?;
            pen.draw_marker(&bottom, (x + 14, y))?;
            label(&bottom, text, (x + 34, y), HPos::Left)?;
        }
        fine.present().and(root.present())
    };
    paint().map_err(io::Error::other)?;
    let shapes =
        overlay.split_once('>').map_or("", |(_, rest)| rest).trim_end().trim_end_matches("</svg>");
    Ok(format!(
        "{}<g transform=\"scale({})\">{shapes}</g>\n</svg>\n",
        svg.trim_end().trim_end_matches("</svg>"),
        1.0 / f64::from(FINE)
    ))
}

/// Plain decimals for a tick, with no more digits than `step` needs.
pub(super) fn tick(value: f64, step: f64) -> String {
    let decimals = (-step.log10()).ceil().max(0.0) as usize;
    if decimals > 9 || value.abs() >= 1e10 {
        format!("{value:.3e}")
    } else {
        crate::harness::table::fixed(value, decimals).to_string()
    }
}

/// Where data go on the fine layer, for a plot with these pixel ranges and data ranges.
pub(super) fn fine_pixel(
    pixels: &(Range<i32>, Range<i32>),
    [xs, ys]: &[Range<f64>; 2],
    (x, y): (f64, f64),
) -> Pixel {
    let place = |from: i32, to: i32, share: f64| {
        (f64::from(FINE) * (f64::from(from) + share * f64::from(to - from))).round() as i32
    };
    let share = |range: &Range<f64>, value: f64| (value - range.start) / (range.end - range.start);
    (
        place(pixels.0.start, pixels.0.end - 1, share(xs, x)),
        place(pixels.1.end - 1, pixels.1.start, share(ys, y)),
    )
}
