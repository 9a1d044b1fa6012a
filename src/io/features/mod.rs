//! GIS files as layers of features, each with a geometry and properties.

#[cfg(feature = "gis")]
mod dbase;
#[cfg(feature = "gis")]
pub(super) mod kml;
#[cfg(feature = "gis")]
pub(super) mod shapefile;
mod site_points;
mod sites;
mod tree;

use geo::{Geometry, LineString, Polygon};
pub(super) use site_points::SitePoints;

use super::earth::System;
use super::listing::Found;
use super::properties::Properties;
use super::{Cause, Error, ReadRequest};
use crate::Point;
use crate::ground::{Ground, Rings};

#[derive(Debug, Default)]
pub(super) struct Feature {
    pub geometry: Option<Geometry>,
    /// The third coordinate, if the geometry is a point. Of several points, it is one that is not zero.
    pub height: Option<f64>,
    pub id: Option<String>,
    pub properties: Properties,
}

#[derive(Debug, Default)]
pub(super) struct Layer {
    /// What the summary calls the layer, such as "GeoJSON" or "shapefile".
    pub title: String,
    /// The layer, the folder or the sheet that it is, in words, if its file can have several.
    pub part: Option<String>,
    pub features: Vec<Feature>,
    pub system: Option<System>,
    /// Whether the format means degrees when it names no system.
    pub implies_degrees: bool,
    /// Whether the format draws a side the short way round the Earth, and not straight in its coordinates.
    pub wraps_round: bool,
    /// The ground of a tree that has it in layers of its own.
    pub ground: Option<Ground>,
    /// The member `steiner_adapt`, if the file is a tree that this program wrote.
    pub saved: Option<serde_json::Value>,
    pub warnings: Vec<String>,
}

impl Layer {
    pub fn push(&mut self, feature: Feature) -> Result<(), Cause> {
        self.features.push(feature);
        super::sites::check_count(self.features.len())
    }

    pub fn is_tree(&self) -> bool {
        tree::recognises(self)
    }

    /// Reads the layer as a tree if it draws one and all of it is wanted, and otherwise as sites.
    pub fn interpret(self, request: ReadRequest) -> Result<Found, Error> {
        if self.is_tree() && request.options.conditions.is_empty() {
            tree::read(self, request)
        } else {
            sites::list(self, request).map(Found::from)
        }
    }
}

/// The layer that was asked for, or the only one. `others` hold another kind of geometry, and are taken only by name.
pub(super) fn pick_layer(
    likely: &[String],
    others: &[String],
    wanted: Option<&str>,
) -> Result<String, Error> {
    let all = [likely, others].concat();
    let stem = |name: &str| name.rsplit_once('.').map_or(name, |(stem, _)| stem).to_owned();
    match (wanted, if likely.is_empty() { others } else { likely }) {
        (_, []) => Err(Cause::NoCoordinates("it has no layer of features").into()),
        (None, [only]) => Ok(only.clone()),
        (None, several) => {
            let problem = format!("the layers {several:?} may all be meant");
            Err(Cause::Ambiguous { problem, flag: "--layer" }.into())
        }
        (Some(wanted), _) => {
            let is_short_for = |name: &&String| {
                let last = name.rsplit('/').next().unwrap_or(name);
                [last.to_owned(), stem(last), stem(name)]
                    .iter()
                    .any(|short| short.eq_ignore_ascii_case(wanted))
            };
            let found =
                all.iter().find(|name| *name == wanted).or_else(|| all.iter().find(is_short_for));
            found.cloned().ok_or_else(|| Cause::no_such("layer", wanted, all.clone()).into())
        }
    }
}

/// A feature's polygons and its lines.
pub(super) fn rings_and_lines(feature: &Feature) -> (Vec<Rings>, Vec<Vec<Point<2>>>) {
    let (mut shapes, mut lines) = (Vec::new(), Vec::new());
    feature.geometry.iter().for_each(|geometry| gather(geometry, &mut shapes, &mut lines));
    (shapes, lines)
}

fn gather(geometry: &Geometry, shapes: &mut Vec<Rings>, lines: &mut Vec<Vec<Point<2>>>) {
    let points = |line: &LineString| {
        (line.0.len() > 1).then(|| line.coords().map(|&it| it.into()).collect())
    };
    let rings = |polygon: &Polygon| {
        let all = std::iter::once(polygon.exterior())
            .chain(polygon.interiors())
            .filter(|ring| !ring.0.is_empty());
        // The last corner repeats the first.
        let rings: Rings =
            all.map(|ring| ring.lines().map(|side| side.start.into()).collect()).collect();
        (!rings.is_empty()).then_some(rings)
    };
    match geometry {
        Geometry::Polygon(polygon) => shapes.extend(rings(polygon)),
        Geometry::MultiPolygon(polygons) => shapes.extend(polygons.iter().filter_map(rings)),
        Geometry::GeometryCollection(parts) => {
            parts.iter().for_each(|part| gather(part, shapes, lines))
        }
        Geometry::LineString(line) => lines.extend(points(line)),
        Geometry::MultiLineString(parts) => lines.extend(parts.iter().filter_map(points)),
        _ => {}
    }
}
