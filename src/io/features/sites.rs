//! A layer's features as sites.

use std::collections::BTreeSet;

use geo::CoordsIter;
use serde_json::Value;

use super::{Feature, Layer, SitePoints};
use crate::io::earth::System;
use crate::io::listing::{Listing, Meaning, Origins};
use crate::io::names::{self, FIRM_NAMES};
use crate::io::properties::as_text;
use crate::io::{Cause, Coordinates, Error, ReadRequest, Sites, selection};

pub(super) fn list(mut layer: Layer, request: ReadRequest) -> Result<Listing, Error> {
    let kind = request.kind.or(layer.system.as_ref().and_then(System::kind));
    let mut found =
        SitePoints::new(kind.map_or(layer.implies_degrees, |kind| kind == Coordinates::LonLat));
    let (rows, choice) = chosen(&layer.features, request)?;
    let mut left_out = Vec::new();
    for index in rows {
        let geometry = layer.features[index].geometry.take();
        let is_unplaced = geometry.as_ref().is_none_or(|it| it.coords_iter().next().is_none());
        if is_unplaced && request.options.skip_unplaced {
            left_out.push(index);
            continue;
        }
        let remedy = || is_unplaced.then(|| selection::SKIP.to_owned());
        found
            .add(index, geometry)
            .map_err(|cause| cause.in_feature(index).with_remedy(remedy()))?;
    }
    let (remark, warning) = found.remarks()?;
    let owners: Vec<&Feature> = found.owners.iter().map(|&index| &layer.features[index]).collect();
    let (key, mut names) = names_of(&owners, request)?;
    let describe = |&index: &usize| {
        (name_of(&layer.features[index], key.as_deref()), format!("feature {}", index + 1))
    };
    let unplaced = selection::unplaced(left_out.iter().map(describe));
    let has_ids = names::are_ids(key.as_deref().unwrap_or("id"), &names);
    for (_, name) in names.iter_mut().enumerate().filter(|&(site, _)| !found.is_alone(site)) {
        name.clear();
    }
    let is_named = names.iter().any(|name| !name.is_empty());
    let has_heights =
        owners.iter().any(|feature| feature.height.is_some_and(|height| height != 0.0));
    let source = [
        Some(format!("{} points", layer.title)),
        is_named.then(|| format!("names from {}", key.as_deref().unwrap_or("id"))),
        has_heights.then(|| "heights are not used".to_owned()),
        remark,
        choice,
    ];
    let source = source.into_iter().flatten().collect::<Vec<_>>().join("; ");

    // The output gives each site a `name`, so a property of that key is not kept twice.
    let repeated = key.filter(|key| key.eq_ignore_ascii_case("name"));
    let properties = owners.iter().enumerate().map(|(site, feature)| {
        feature
            .properties
            .without(|key, _| repeated.as_deref() == Some(key) && found.is_alone(site))
    });
    let properties = properties.collect();
    let mut sites =
        Sites::new(2, found.points.into_flattened(), source)?.described(names, properties)?;
    sites.warnings.extend(layer.warnings.into_iter().chain(warning).chain(unplaced));
    let meaning =
        if layer.implies_degrees { Meaning::DegreesIfPossible } else { Meaning::Unlabelled };
    let origins = Origins::Features(found.owners);
    Ok(Listing {
        system: layer.system,
        origins,
        is_chosen: true,
        has_ids,
        ..Listing::new(sites, meaning)
    })
}

fn chosen(
    features: &[Feature],
    request: ReadRequest,
) -> Result<(Vec<usize>, Option<String>), Error> {
    let asked = features.iter().take_while(|_| !request.options.conditions.is_empty());
    let keys = Vec::from_iter(keys_of(asked));
    selection::chosen(request.options, &keys, features.len(), |row, key| {
        match features[row].properties.get(keys[key]) {
            Some(Value::Bool(flag)) => flag.to_string(),
            other => other.map(as_text).unwrap_or_default(),
        }
    })
}

fn keys_of<'a>(features: impl Iterator<Item = &'a Feature>) -> BTreeSet<&'a str> {
    features.flat_map(|feature| feature.properties.iter().map(|(key, _)| &**key)).collect()
}

fn name_of(feature: &Feature, key: Option<&str>) -> String {
    key.map_or_else(|| feature.id.clone().unwrap_or_default(), |key| feature.properties.text(key))
}

/// The property that holds the names, and the names. Where none does, they are the features' ids.
fn names_of(
    owners: &[&Feature],
    request: ReadRequest,
) -> Result<(Option<String>, Vec<String>), Error> {
    let keys = keys_of(owners.iter().copied());
    let read =
        |key: &Option<&str>| -> Vec<String> { owners.iter().map(|it| name_of(it, *key)).collect() };
    let chosen = match request.options.names.as_deref() {
        Some("none") => None,
        Some(wanted) => {
            let key = keys
                .get(wanted)
                .or_else(|| keys.iter().find(|key| key.eq_ignore_ascii_case(wanted)));
            let known = || keys.iter().take(30).map(|&key| key.to_owned()).collect();
            let key = Some(*key.ok_or_else(|| Cause::no_such("property", wanted, known()))?);
            Some((key, read(&key)))
        }
        None => {
            let firm =
                |&key| Some((names::rank(key).filter(|&rank| rank < FIRM_NAMES)?, Some(key)));
            let candidates = keys.iter().filter_map(firm).chain([(FIRM_NAMES, None)]);
            names::choose(candidates.collect(), read, request.known_names())
        }
    };
    Ok(chosen.map(|(key, names)| (key.map(str::to_owned), names)).unwrap_or_default())
}
