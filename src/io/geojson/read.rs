//! Reading GeoJSON.

use geojson::{Feature, GeoJson, GeometryValue, JsonValue, feature::Id};

use super::{OUR_MEMBER, is_geographic_crs};
use crate::io::earth::check_degrees;
use crate::io::table::{FIRM_NAMES, name_rank};
use crate::io::{Cause, Contents, Coordinates, Error, ReadOptions, Sites, TreeFile};

fn refusal(feature: usize, problem: impl std::fmt::Display) -> Error {
    Cause::malformed("as GeoJSON sites", format!("feature {}: {problem}", feature + 1)).into()
}

/// A point, and the feature that it came from.
struct Place<'a> {
    feature: usize,
    position: &'a [f64],
    is_alone: bool,
}

pub(in crate::io) fn parse(text: &str, options: &ReadOptions) -> Result<Contents, Error> {
    let (features, members) = match text
        .parse()
        .map_err(|error| Cause::malformed("GeoJSON", error))?
    {
        GeoJson::FeatureCollection(collection) => (collection.features, collection.foreign_members),
        GeoJson::Feature(feature) => (vec![feature], None),
        GeoJson::Geometry(geometry) => (vec![geometry.into()], None),
    };
    let members = JsonValue::Object(members.unwrap_or_default());
    let is_kind = |feature: usize, kind: &str| {
        features[feature].property("kind").is_some_and(|value| value == kind)
    };
    let is_tree = members[OUR_MEMBER].is_object()
        || (0..features.len()).any(|feature| is_kind(feature, "link"));
    let number = |feature: usize, key: &str| {
        let value = features[feature].property(key).and_then(JsonValue::as_u64);
        value
            .map(|value| value as usize)
            .ok_or_else(|| refusal(feature, format!("it has no number {key:?}")))
    };

    let (mut places, mut edges) = (Vec::new(), Vec::new());
    for (index, feature) in features.iter().enumerate() {
        if is_tree && is_kind(index, "link") {
            edges.push([number(index, "from")?, number(index, "to")?]);
        } else {
            places.extend(points(index, feature)?);
        }
    }
    let mut steiner = Vec::new();
    if is_tree {
        let mut numbered = places
            .into_iter()
            .map(|place| Ok((number(place.feature, "node")?, place)))
            .collect::<Result<Vec<_>, Error>>()?;
        numbered.sort_by_key(|(node, place)| (is_kind(place.feature, "steiner"), *node));
        if let Some((_, (node, place))) =
            numbered.iter().enumerate().find(|(expected, (node, _))| expected != node)
        {
            return Err(refusal(
                place.feature,
                format!("node {node} breaks the numbering, which runs from 0, terminals first"),
            ));
        }
        (steiner, places) = numbered
            .into_iter()
            .map(|(_, place)| place)
            .partition(|place| is_kind(place.feature, "steiner"));
    }

    let dimension = if members[OUR_MEMBER]["dimension"] == 3 { 3 } else { 2 };
    let flatten = |places: &[Place]| -> Result<Vec<f64>, Error> {
        let positions = places.iter().map(|place| {
            place
                .position
                .get(..dimension)
                .ok_or_else(|| refusal(place.feature, "it has too few coordinates"))
        });
        Ok(positions.collect::<Result<Vec<_>, _>>()?.concat())
    };
    let (key, names) = names(&features, &places, is_tree, options)?;
    let has_height = places.iter().any(|place| place.position.len() > dimension);
    let source = ["GeoJSON points".to_owned()]
        .into_iter()
        .chain(key.map(|key| format!("names from {key}")))
        .chain(has_height.then(|| "heights are not used".to_owned()));
    let mut sites =
        Sites::new(dimension, flatten(&places)?, source.collect::<Vec<_>>().join("; "))?
            .named(names, |_| None)?;
    if in_degrees(&members, &sites, options) {
        sites.pairs().iter().zip(&places).try_for_each(|(&site, place)| {
            check_degrees(site).map_err(|cause| refusal(place.feature, cause))
        })?;
        sites = sites.in_degrees(
            serde_json::from_value(members[OUR_MEMBER]["projection"]["centre"].clone()).ok(),
        )?;
    } else if !is_tree {
        sites.source.push_str("; planar coordinates");
    }
    Ok(if is_tree {
        Contents::Tree(TreeFile { sites, steiner: flatten(&steiner)?, edges })
    } else {
        Contents::Sites(sites)
    })
}

fn points(index: usize, feature: &Feature) -> Result<Vec<Place<'_>>, Error> {
    let positions = match feature.geometry.as_ref().map(|geometry| &geometry.value) {
        Some(GeometryValue::Point { coordinates }) => std::slice::from_ref(coordinates),
        Some(GeometryValue::MultiPoint { coordinates }) if !coordinates.is_empty() => coordinates,
        Some(other) => {
            return Err(refusal(index, format!("it is a {}, not a point", other.type_name())));
        }
        None => return Err(refusal(index, "it has no geometry")),
    };
    Ok(positions
        .iter()
        .map(|position| Place {
            feature: index,
            position: position.as_slice(),
            is_alone: positions.len() == 1,
        })
        .collect())
}

/// GeoJSON is in degrees unless it says otherwise, or none of its points can be.
fn in_degrees(members: &JsonValue, sites: &Sites, options: &ReadOptions) -> bool {
    let ours = members[OUR_MEMBER].as_object().map(|ours| ours.contains_key("projection"));
    let by_crs = members["crs"]["properties"]["name"].as_str().map(is_geographic_crs);
    let could_be = || {
        sites.pairs().iter().any(|&[a, b]| check_degrees([a, b]).or(check_degrees([b, a])).is_ok())
    };
    options
        .coordinates
        .map(|kind| kind == Coordinates::LonLat)
        .or(ours)
        .or(by_crs)
        .unwrap_or_else(could_be)
}

/// The property that holds the names, and the names.
fn names(
    features: &[Feature],
    places: &[Place],
    is_tree: bool,
    options: &ReadOptions,
) -> Result<(Option<String>, Vec<String>), Error> {
    let mut keys: Vec<&String> = places
        .iter()
        .take(100)
        .flat_map(|place| features[place.feature].properties.iter().flat_map(|all| all.keys()))
        .collect();
    keys.sort_unstable();
    keys.dedup();
    let key = match options.names.as_deref() {
        Some("none") => return Ok((None, Vec::new())),
        Some(wanted) if !keys.iter().any(|key| *key == wanted) => {
            return Err(Cause::NoSuch {
                what: "property",
                wanted: wanted.to_owned(),
                known: keys.into_iter().cloned().collect(),
            }
            .into());
        }
        Some(wanted) => Some(wanted),
        None if is_tree => Some("name"),
        None => keys
            .iter()
            .filter_map(|key| {
                Some((name_rank(key).filter(|&rank| rank < FIRM_NAMES)?, key.as_str()))
            })
            .min()
            .map(|(_, key)| key),
    };
    let name = |place: &Place| match (
        key.map(|key| features[place.feature].property(key)),
        &features[place.feature].id,
    ) {
        _ if !place.is_alone => String::new(),
        (Some(Some(JsonValue::String(name))), _) | (None, Some(Id::String(name))) => {
            name.trim().to_owned()
        }
        (Some(Some(JsonValue::Number(number))), _) | (None, Some(Id::Number(number))) => {
            number.to_string()
        }
        _ => String::new(),
    };
    let names: Vec<String> = places.iter().map(name).collect();
    Ok((names.iter().any(|name| !name.is_empty()).then(|| key.unwrap_or("id").to_owned()), names))
}
