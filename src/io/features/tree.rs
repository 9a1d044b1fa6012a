//! Reading a tree back from its GeoJSON, perhaps after a GIS has converted or reprojected it.

use geo::{CoordsIter, Geometry};
use serde::Deserialize;
use serde_json::Value;

use super::{Feature, Layer};
use crate::Point;
use crate::ground::{Asset, Ground};
use crate::io::earth::{Figure, System, Unit};
use crate::io::listing::{Found, Listing, Meaning, Origins, Plane};
use crate::io::supply::Supply;
use crate::io::tree_file::{Links, Routing};
use crate::io::tree_json::{Price, StoredGround};
use crate::io::writer::{LINK_KEYS, NODE_KEYS, is_quantity};
use crate::io::{Cause, Error, ReadRequest, Sites};
use crate::network::geometry::distance;
use crate::truth::terrain::MEASURES;

/// A tree that is drawn this many times shorter than its saved length is taken to have been turned into degrees. It was
/// set by judgement, above the ratio of feet to metres and below the kilometres in a degree of latitude.
const SHRINK_FACTOR: f64 = 20.0;
/// A link is taken for a route if it is this many times as long as the line between its ends. It was set by judgement,
/// above what a GIS adds when it reprojects a straight link point by point.
const BENT: f64 = 1.001;

fn is_kind(feature: &Feature, kind: &str) -> bool {
    feature.properties.get("kind").is_some_and(|value| value == kind)
}

pub(super) fn recognises(layer: &Layer) -> bool {
    let has = |kind: &str, key: &str| {
        layer.features.iter().any(|feature| is_kind(feature, kind) && number(feature, key).is_ok())
    };
    has("terminal", "node") && (layer.saved.is_some() || has("link", "from"))
}

fn number(feature: &Feature, key: &str) -> Result<usize, Cause> {
    let text = feature.properties.text(key);
    text.trim_end_matches(".0").parse().map_err(|_| broken(format!("it has no number {key:?}")))
}

fn broken(problem: impl ToString) -> Cause {
    Cause::malformed("as part of a tree", problem)
}

pub(super) fn read(layer: Layer, request: ReadRequest) -> Result<Found, Error> {
    let (mut nodes, mut edges, mut existing) = (Vec::new(), Vec::new(), Vec::new());
    for (index, feature) in layer.features.iter().enumerate() {
        let number = |key: &str| number(feature, key).map_err(|cause| cause.in_feature(index));
        if is_kind(feature, "link") {
            edges.push([number("from")?, number("to")?]);
        } else if is_kind(feature, "existing") || is_kind(feature, "spare") {
            let own =
                asset(feature).ok_or_else(|| broken("it is no line or point").in_feature(index))?;
            let before = &layer.features[index.saturating_sub(1)];
            add_stretch(&mut existing, own, is_kind(before, "spare") != is_kind(feature, "spare"));
        } else if !is_kind(feature, "removed") {
            nodes.push((is_kind(feature, "steiner"), number("node")?, index));
        }
    }
    nodes.sort_unstable();
    let saved = layer.saved.unwrap_or_default();
    let links = layer.features.iter().filter(|feature| is_kind(feature, "link"));
    let stated: f64 = links.clone().filter_map(|link| measure(link, "length")).sum();
    let dimension = match saved["dimension"].as_u64() {
        Some(3) => 3,
        None if is_in_space(nodes.iter().map(|it| &layer.features[it.2]), &edges, stated) => 3,
        _ => 2,
    };
    let mut coordinates = Vec::new();
    for (expected, &(_, node, index)) in nodes.iter().enumerate() {
        let position = position(&layer.features[index], dimension).filter(|_| node == expected);
        let problem = || match node == expected {
            true => format!("it is no point with {dimension} coordinates"),
            false => {
                format!("node {node} breaks the numbering, which runs from 0, terminals first")
            }
        };
        coordinates.extend(position.ok_or_else(|| broken(problem()).in_feature(index))?);
    }
    let on_link = || links.clone().next()?.properties.get("surface").filter(|it| it.is_string());
    let figure = match saved.get("surface") {
        Some(surface) => Figure::stored(surface)?,
        None => on_link().and_then(|surface| Figure::stored(surface).ok()).unwrap_or_default(),
    };
    let mut routes: Vec<Vec<Point<2>>> = links.clone().map(route).collect();
    let [straight, bent] =
        [&[], &routes[..]].map(|it| drawn_length(&coordinates, dimension, &edges, it));
    let is_planar = figure == Figure::Plane && dimension == 2;
    let is_routed = is_planar
        && (links.clone().any(|link| measure(link, "cost").is_some()) || bent > BENT * straight);
    if !is_routed {
        routes.iter_mut().for_each(Vec::clear);
    }
    let drawn = if is_routed { bent } else { straight };
    let is_shrunk = saved["length"].as_f64() > Some(SHRINK_FACTOR * drawn);
    // A GIS labels GeoJSON without a system as degrees, but links in degrees are not as long as drawn.
    let is_mislabelled =
        layer.system == Some(System::wgs84()) && (stated / drawn - 1.0).abs() < 1e-6;

    let owners: Vec<usize> = nodes.iter().filter(|node| !node.0).map(|node| node.2).collect();
    let steiner = coordinates.split_off(owners.len() * dimension);
    let terminals = || owners.iter().map(|&index| &layer.features[index].properties);
    let key = request.options.names.as_deref().unwrap_or("name");
    let is_ours = |key: &str, value: &Value| {
        // A GIS gives every feature every field, so a site has those of the links without a value.
        NODE_KEYS.contains(&key)
            || (value.is_null() && (LINK_KEYS.contains(&key) || is_quantity(key)))
    };
    let mut sites = Sites::new(dimension, coordinates, format!("{} points", layer.title))?
        .described(
            terminals().map(|properties| properties.text(key)).collect(),
            terminals().map(|properties| properties.without(is_ours)).collect(),
        )?;
    sites.warnings.extend(layer.warnings);
    sites.supply =
        Supply::stored(saved.get("source_terminal"), saved.get("load_column"), sites.count());
    let price = saved.get("junction_cost").map(Price::deserialize).transpose().map_err(broken)?;
    let rules =
        Ground { existing, junction_cost: price.map_or(0.0, Price::value), ..Ground::default() };
    let is_tap = |node: &&(bool, usize, usize)| node.0 && is_set(&layer.features[node.2], "tap");
    let taps: Vec<usize> = nodes.iter().filter(is_tap).map(|node| node.1).collect();
    let routing = |ground: Ground| Box::new(Routing { ground, routes, taps, are_drawn: true });
    let meaning =
        if layer.implies_degrees { Meaning::DegreesIfPossible } else { Meaning::Unlabelled };
    let origins = Origins::Features(owners);
    let mut listing = Listing { system: layer.system, origins, ..Listing::new(sites, meaning) };
    if figure != Figure::Plane {
        let own = saved["crs"].as_str().map(System::parse).filter(|_| !is_shrunk);
        listing.plane = Plane::Curved(figure);
        listing.system = listing.system.or(own);
        let routing = rules.has_rules().then(|| routing(rules));
        return Ok(Found { listing, links: Some(Links { steiner, edges, routing }) });
    }
    let is_current = saved.is_object() && apply_saved(&mut listing, &saved, is_shrunk);
    if is_mislabelled && !saved.is_object() {
        (listing.system, listing.meaning) = (None, Meaning::Planar);
    }
    let ground = saved.get("ground").filter(|_| is_current).map(StoredGround::deserialize);
    let ground = ground.transpose().map_err(broken)?.map(Into::into).or(layer.ground);
    let is_of_ground = |key: &str| key.starts_with("length_at") || key == MEASURES[0];
    let has_weights =
        links.clone().flat_map(|it| it.properties.iter()).any(|it| is_of_ground(&it.0));
    if is_routed && ground.is_none() && (has_weights || !rules.has_rules()) {
        let warning = "the tree's obstacles were lost when it was converted";
        listing.sites.warnings.push(warning.to_owned());
    }
    let routing = (is_routed || ground.is_some() || rules.has_rules()).then(|| {
        let Ground { existing, junction_cost, .. } = rules;
        routing(Ground { existing, junction_cost, ..ground.unwrap_or_default() })
    });
    Ok(Found { listing, links: Some(Links { steiner, edges, routing }) })
}

/// Whether a flag is set. A GIS may have made it a number or text.
fn is_set(feature: &Feature, key: &str) -> bool {
    let text = feature.properties.get(key).map(Value::to_string).unwrap_or_default();
    ["true", "1", "1.0"].contains(&text.trim_matches('"').to_lowercase().as_str())
}

/// A line that is only partly spare was written in stretches of the two kinds in turn, which are put together again.
fn add_stretch(existing: &mut Vec<Asset>, next: Asset, is_other_kind: bool) {
    let goes_on = |last: &&mut Asset| {
        is_other_kind && last.name == next.name && last.points.last() == next.points.first()
    };
    match existing.last_mut().filter(goes_on) {
        Some(last) => last.points.extend(&next.points[1..]),
        None => existing.push(next),
    }
}

fn asset(feature: &Feature) -> Option<Asset> {
    let mut ends = feature.geometry.as_ref()?.coords_iter().map(Point::from);
    let (first, last) = (ends.next()?, ends.last());
    let points = [first].into_iter().chain(route(feature)).chain(last).collect();
    Some(Asset {
        name: feature.properties.text("name"),
        points,
        is_built: is_set(feature, "built"),
    })
}

/// A link's length or cost. Where a site had a field of that name too, a GIS may have changed its case or made it text.
fn measure(link: &Feature, key: &str) -> Option<f64> {
    let mut alike = link.properties.iter().filter(|(own, _)| own.eq_ignore_ascii_case(key));
    alike.find_map(|(_, value)| value.as_f64().or_else(|| value.as_str()?.trim().parse().ok()))
}

/// Whether the lengths that the links state are those between the nodes with their heights. A GIS may also have given
/// heights to a tree that was solved in the plane.
fn is_in_space<'a>(
    nodes: impl Iterator<Item = &'a Feature>,
    edges: &[[usize; 2]],
    stated: f64,
) -> bool {
    let positions: Option<Vec<Vec<f64>>> = nodes.map(|node| position(node, 3)).collect();
    positions.is_some_and(|positions| {
        let flat: Vec<f64> = positions.iter().flat_map(|it| [it[0], it[1]]).collect();
        let [flat, whole] =
            [drawn_length(&flat, 2, edges, &[]), drawn_length(&positions.concat(), 3, edges, &[])];
        (whole - stated).abs() < (flat - stated).abs().min(0.01 * stated)
    })
}

/// The points of a link between its ends, without those where it was cut at the date line.
fn route(link: &Feature) -> Vec<Point<2>> {
    let parts = match &link.geometry {
        Some(Geometry::LineString(line)) => std::slice::from_ref(line),
        Some(Geometry::MultiLineString(lines)) => &lines.0[..],
        _ => &[],
    };
    let inner = parts.iter().filter_map(|part| part.0.get(1..part.0.len().saturating_sub(1)));
    inner.flatten().map(|&point| point.into()).collect()
}

/// Applies what was saved with the tree, unless the coordinates have since been put in another system.
/// Returns whether it did.
fn apply_saved(listing: &mut Listing, saved: &Value, is_shrunk: bool) -> bool {
    let centre =
        saved.get("projection").map(|plane| serde_json::from_value(plane["centre"].clone()).ok());
    let system = saved["crs"].as_str().map(System::parse).or(centre.map(|_| System::wgs84()));
    let was_in_degrees = system.as_ref().is_some_and(System::is_geographic);
    let is_current = match listing.system {
        Some(_) => listing.system == system,
        None if was_in_degrees => system == Some(System::wgs84()),
        None => !is_shrunk,
    };
    if is_current {
        listing.plane = centre.map_or(Plane::AsTheyStand, Plane::Projected);
        listing.unit =
            saved["length_unit"].as_str().and_then(Unit::named).filter(|_| system.is_none());
        if !was_in_degrees {
            (listing.system, listing.meaning) = (system, Meaning::Planar);
        }
    }
    is_current
}

fn position(feature: &Feature, dimension: usize) -> Option<Vec<f64>> {
    let Some(Geometry::Point(point)) = feature.geometry else { return None };
    let position = [Some(point.x()), Some(point.y()), feature.height];
    position[..dimension].iter().map(|value| value.filter(|value| value.is_finite())).collect()
}

fn drawn_length(
    coordinates: &[f64],
    dimension: usize,
    edges: &[[usize; 2]],
    routes: &[Vec<Point<2>>],
) -> f64 {
    let point = |node: usize| {
        let given = coordinates.chunks(dimension).nth(node)?;
        Some([given[0], given[1], given.get(2).copied().unwrap_or(0.0)])
    };
    let length = |(edge, &[from, to]): (usize, &[usize; 2])| {
        let route = routes.get(edge).into_iter().flatten().map(|&[x, y]| [x, y, 0.0]);
        let add = |(last, sum): (Point<3>, f64), next: Point<3>| (next, sum + distance(last, next));
        Some(route.chain([point(to)?]).fold((point(from)?, 0.0), add).1)
    };
    edges.iter().enumerate().filter_map(length).sum()
}
