//! Reading GeoJSON, as one object or as a sequence of them.

use geo::{Coord, Geometry, GeometryCollection, LineString, MultiPoint, MultiPolygon, Polygon};
use geojson::{GeometryValue, Position};
use serde::Deserialize;
use serde_json::Value;

use crate::io::earth::System;
use crate::io::features::{Feature, Layer};
use crate::io::properties::{Properties, as_text};
use crate::io::{Cause, Error};

/// A collection or a feature. The `geojson` crate's own types keep a map for each, at several times the memory.
#[derive(Deserialize)]
struct Object {
    r#type: Option<String>,
    crs: Option<Box<Value>>,
    features: Option<Vec<Object>>,
    steiner_adapt: Option<Box<Value>>,
    id: Option<Value>,
    #[serde(default)]
    properties: Properties,
    geometry: Option<geojson::Geometry>,
}

fn broken(problem: impl ToString) -> Cause {
    Cause::malformed("GeoJSON", problem)
}

pub(in crate::io) fn parse(text: &str) -> Result<Layer, Error> {
    let mut layer =
        Layer { title: "GeoJSON".to_owned(), implies_degrees: true, ..Layer::default() };
    // This holds the `crs` of the first feature, once that has been read. All others must agree with it.
    let mut common: Option<Option<Value>> = None;
    let mut stream = serde_json::Deserializer::from_str(text).into_iter::<Object>();
    while let (start, Some(object)) = (stream.byte_offset(), stream.next()) {
        let mut object = object.map_err(broken)?;
        layer.saved = layer.saved.or(object.steiner_adapt.take().map(|saved| *saved));
        let outer = object.crs.as_deref().cloned();
        let members = match object.r#type.as_deref() {
            Some("FeatureCollection") => object.features.ok_or(broken("it has no \"features\""))?,
            Some("Feature") => vec![object],
            _ => {
                let geometry = serde_json::from_str(&text[start..stream.byte_offset()]);
                vec![Object { geometry: Some(geometry.map_err(broken)?), ..object }]
            }
        };
        for member in members {
            let index = layer.features.len();
            let (feature, own) = feature(member).map_err(|cause| cause.in_feature(index))?;
            let crs = own.as_ref().or(outer.as_ref());
            if common.get_or_insert_with(|| crs.cloned()).as_ref() != crs {
                return Err(
                    broken("its \"crs\" is not that of the features before it").in_feature(index)
                );
            }
            layer.push(feature)?;
        }
    }
    layer.system = common.flatten().as_ref().and_then(system);
    Ok(layer)
}

/// Converts a feature, and also returns its `crs` if it or its geometry has one.
fn feature(object: Object) -> Result<(Feature, Option<Value>), Cause> {
    let Object { crs, id, properties, geometry, .. } = object;
    let members = geometry.as_ref().and_then(|geometry| geometry.foreign_members.as_ref());
    let crs = members
        .and_then(|members| members.get("crs"))
        .filter(|crs| !crs.is_null())
        .cloned()
        .or(crs.map(|crs| *crs));
    let value = geometry.map(|geometry| geometry.value);
    let height = match &value {
        Some(GeometryValue::Point { coordinates }) => coordinates.as_slice().get(2).copied(),
        Some(GeometryValue::MultiPoint { coordinates }) => {
            coordinates.iter().filter_map(|it| it.as_slice().get(2).copied()).find(|&it| it != 0.0)
        }
        _ => None,
    };
    let geometry = value.as_ref().map(convert).transpose()?;
    Ok((Feature { geometry, height, id: id.as_ref().map(as_text), properties }, crs))
}

/// The member `crs` is from before RFC 7946. It gives a name, a code or a link.
fn system(crs: &Value) -> Option<System> {
    let stated =
        ["name", "code", "urn", "href"].into_iter().find_map(|key| crs["properties"].get(key));
    Some(as_text(stated.unwrap_or(crs)))
        .filter(|text| !text.is_empty())
        .map(|text| System::parse(&text))
}

fn convert(value: &GeometryValue) -> Result<Geometry, Cause> {
    fn corner(position: &Position) -> Result<Coord, Cause> {
        let &[x, y] =
            position.as_slice().first_chunk().ok_or(broken("it has too few coordinates"))?;
        Ok(Coord { x, y })
    }
    fn line(positions: &[Position]) -> Result<LineString, Cause> {
        positions.iter().map(corner).collect()
    }
    fn polygon(rings: &[Vec<Position>]) -> Result<Polygon, Cause> {
        let mut rings = rings.iter().map(|ring| line(ring));
        let outline = rings.next().transpose()?.unwrap_or(LineString::empty());
        Ok(Polygon::new(outline, rings.collect::<Result<_, _>>()?))
    }
    Ok(match value {
        GeometryValue::Point { coordinates } if coordinates.as_slice().is_empty() => {
            MultiPoint::empty().into()
        }
        GeometryValue::Point { coordinates } => geo::Point(corner(coordinates)?).into(),
        GeometryValue::MultiPoint { coordinates } => {
            MultiPoint(line(coordinates)?.into_points()).into()
        }
        GeometryValue::LineString { coordinates } => line(coordinates)?.into(),
        GeometryValue::MultiLineString { coordinates } => geo::MultiLineString(
            coordinates.iter().map(|part| line(part)).collect::<Result<_, _>>()?,
        )
        .into(),
        GeometryValue::Polygon { coordinates } => polygon(coordinates)?.into(),
        GeometryValue::MultiPolygon { coordinates } => {
            MultiPolygon(coordinates.iter().map(|rings| polygon(rings)).collect::<Result<_, _>>()?)
                .into()
        }
        GeometryValue::GeometryCollection { geometries } => {
            let parts = geometries.iter().map(|part| convert(&part.value));
            Geometry::GeometryCollection(GeometryCollection(parts.collect::<Result<_, _>>()?))
        }
    })
}
