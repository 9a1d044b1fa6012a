//! The rasters under a tree, as a picture: weights by colour, and heights as shaded relief.

use base64::Engine;
use plotters::style::RGBColor;

use crate::ground::terrain::{Grid, Terrain};
use crate::network::geometry::Vec2;
use crate::parallel;

type Colour = [f64; 3];

// These were set by judgement. All colours are pale, so that the tree stands out.
/// From the least value to the greatest.
const OF_WEIGHTS: [Colour; 3] =
    [[255.0, 255.0, 245.0], [252.0, 228.0, 178.0], [228.0, 165.0, 120.0]];
const OF_HEIGHTS: [Colour; 3] =
    [[200.0, 225.0, 190.0], [240.0, 230.0, 195.0], [255.0, 252.0, 248.0]];
/// The picture has at most so many pixels to a cell, since a viewer smooths it anyway.
const PIXELS_PER_CELL: f64 = 4.0;
/// The light comes from the north-west, as on maps, and a slope that faces away keeps this share of its colour.
const LIGHT: [f64; 3] = [-0.5, 0.5, std::f64::consts::FRAC_1_SQRT_2];
const DEEPEST_SHADE: f64 = 0.6;
const IN_LEGEND: usize = 4;

/// The values that set the colours. Weights go by their logarithm, since only their ratios matter.
struct Scale<'a> {
    grid: &'a Grid,
    is_of_weights: bool,
}

impl<'a> Scale<'a> {
    fn of(terrain: &'a Terrain) -> Option<Self> {
        let [weights, heights] = terrain.grids();
        Some(Self { grid: weights.or(heights)?, is_of_weights: weights.is_some() })
    }

    fn colour(&self, value: f64) -> Colour {
        let [low, high, value] = [self.grid.range[0], self.grid.range[1], value]
            .map(|it| if self.is_of_weights { libm::log(it) } else { it });
        let place =
            if high > low { (2.0 * (value - low) / (high - low)).clamp(0.0, 2.0) } else { 0.5 };
        let (ramp, stop) =
            (if self.is_of_weights { OF_WEIGHTS } else { OF_HEIGHTS }, usize::from(place > 1.0));
        [0, 1, 2].map(|it| {
            ramp[stop][it] + (ramp[stop + 1][it] - ramp[stop][it]) * (place - stop as f64)
        })
    }
}

/// Some values, each with its words and its colour.
pub(super) fn legend(terrain: &Terrain) -> Vec<(String, RGBColor)> {
    let Some(scale) = Scale::of(terrain) else { return Vec::new() };
    let [low, high] = scale.grid.range;
    let entry = |step: usize| {
        let share = step as f64 / (IN_LEGEND - 1) as f64;
        let (noun, value) = if scale.is_of_weights {
            ("weight", low * libm::pow(high / low, share))
        } else {
            ("height", low + (high - low) * share)
        };
        let ([red, green, blue], rounded) = (
            scale.colour(value).map(|it| it as u8),
            format!("{value:.2e}").parse().unwrap_or(value),
        );
        (format!("{noun} {rounded}"), RGBColor(red, green, blue))
    };
    (0..IN_LEGEND).map(entry).collect()
}

/// An SVG image of the box `view`, which lies at `place` on the sheet: its left, its top, its width and its height.
pub(super) fn image(
    terrain: &Terrain,
    view: [Vec2; 2],
    place: [f64; 4],
    solid: RGBColor,
) -> Option<String> {
    let ([x, y, width, height], picture) = (place, picture(terrain, view, place[2], solid)?);
    let data = base64::engine::general_purpose::STANDARD.encode(picture);
    Some(format!(
        "<image x=\"{x}\" y=\"{y}\" width=\"{width}\" height=\"{height}\" preserveAspectRatio=\"none\" \
         xmlns:xlink=\"http://www.w3.org/1999/xlink\" xlink:href=\"data:image/png;base64,{data}\"/>\n"
    ))
}

/// A PNG picture of the box `view`, at most `across` pixels wide.
pub(super) fn picture(
    terrain: &Terrain,
    view: [Vec2; 2],
    across: f64,
    solid: RGBColor,
) -> Option<Vec<u8>> {
    let (scale, grids, span) = (Scale::of(terrain)?, terrain.grids(), view[1] - view[0]);
    let cell = grids.iter().flatten().map(|grid| grid.cell()).fold(f64::INFINITY, f64::min);
    let per_pixel = (span.x / across).max((cell / PIXELS_PER_CELL).min(span.x / 200.0));
    let [width, height] =
        [span.x, span.y].map(|side| (side / per_pixel).ceil().clamp(1.0, 4096.0) as u32);
    let pixel = |x: u32, y: u32| {
        let share = Vec2::new(
            (f64::from(x) + 0.5) / f64::from(width),
            1.0 - (f64::from(y) + 0.5) / f64::from(height),
        );
        let at = view[0] + span.component_mul(&share);
        match grids.iter().flatten().find(|grid| grid.sample(at).is_none()) {
            Some(grid) if grid.is_near_crop(at, 0.0) => [u8::MAX; 3],
            Some(_) => [solid.0, solid.1, solid.2],
            None => {
                let light = grids[1]
                    .map_or(1.0, |heights| shade(heights, at, per_pixel.max(heights.cell()) / 2.0));
                scale
                    .colour(scale.grid.sample(at).map_or(0.0, |it| it.0))
                    .map(|it| (it * light) as u8)
            }
        }
    };
    let rows = parallel::map(&Vec::from_iter(0..height), |&y| {
        Vec::from_iter((0..width).flat_map(|x| pixel(x, y)))
    });
    let mut bytes = Vec::new();
    let mut encoder = png::Encoder::new(&mut bytes, width, height);
    encoder.set_color(png::ColorType::Rgb);
    // This level gives the same bytes on every processor.
    encoder.set_compression(png::Compression::Fast);
    encoder.write_header().and_then(|mut writer| writer.write_image_data(&rows.concat())).ok()?;
    Some(bytes)
}

/// The share of its colour that the ground keeps. Its slope is taken over `reach` to each side, which hides the creases.
fn shade(heights: &Grid, at: Vec2, reach: f64) -> f64 {
    let rise = |way: Vec2| {
        Some(
            (heights.sample(at + way * reach)?.0 - heights.sample(at - way * reach)?.0)
                / (2.0 * reach),
        )
    };
    let [east, north] = [Vec2::x(), Vec2::y()].map(|way| rise(way).unwrap_or(0.0));
    let facing = (LIGHT[2] - LIGHT[0] * east - LIGHT[1] * north)
        / (1.0 + east * east + north * north).sqrt();
    DEEPEST_SHADE + (1.0 - DEEPEST_SHADE) * facing.max(0.0)
}
