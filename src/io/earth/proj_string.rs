//! PROJ strings. proj-wkt refuses a parameter that it does not know, and lacks only the meridian and the axes.

use proj_core::ProjectionMethod;

use super::datum::{self, meridian_of};
use super::model::{Axes, Model};

pub(super) fn model(text: &str) -> Option<Model> {
    let setting = |key: &str| text.split_whitespace().find_map(|word| word.strip_prefix(key));
    let meridian = match setting("+pm=") {
        None | Some("greenwich") => 0.0,
        Some(city) => meridian_of(city).or(city.parse().ok().filter(|it: &f64| it.is_finite()))?,
    };
    let mut directions = setting("+axis=").unwrap_or("enu").chars();
    let axes = Axes::pointing([directions.next()?, directions.next()?]);
    let rewrite = |word: &str| match word.split_once('=') {
        Some(("+pm" | "+axis", _)) => None,
        // The parser would put a cone's missing second parallel on the equator.
        Some(("+lat_1", value)) if text.contains("=lcc") && !text.contains("+lat_2") => {
            Some(format!("{word} +lat_2={value}"))
        }
        _ => Some(word.to_owned()),
    };
    let words: Vec<String> = text.split_whitespace().filter_map(rewrite).collect();
    let mut model = Model::of(&proj_wkt::parse_crs(&words.join(" ")).ok()?)?;
    match model.grid {
        Some(grid) if grid.method == ProjectionMethod::WebMercator => model.datum = datum::WGS_84,
        Some(_) => model.axes = axes,
        None => {}
    }
    let grids = setting("+nadgrids=").filter(|&grids| grids != "@null");
    model.doubts.extend(grids.map(|grids| format!("the grid of shifts {grids:.60}")));
    Some(Model { meridian, ..model })
}
