//! How a tree lies in a GeoPackage: in layers that a GIS can show and edit, with the rest in its metadata.

use serde::Deserialize;
use serde_json::Value;

use crate::Point;
use crate::ground::{Barrier, Corridor, Ground, Obstacle, SOLID};
use crate::io::features::{Feature, Layer, rings_and_lines};
use crate::io::tree_json::StoredGround;
use crate::io::{Cause, System};

/// The layers of the tree itself, and those of its ground.
pub(super) const NETWORK: [&str; 3] = ["sites", "junctions", "links"];
pub(super) const GROUND: [&str; 4] = ["ground", "border", "corridors", "barriers"];
pub(super) const EXISTING: [&str; 2] = ["existing", "existing_points"];
/// The standard under which the metadata holds what GeoJSON has in its member `steiner_adapt`.
pub(super) const METADATA: &str = "urn:steiner-adapt:tree";
/// The keys there of all ground that has no layer, and of the [`digest`] of the shapes that it was made for.
pub(super) const DERIVED: &str = "derived_ground";
pub(super) const DIGEST: &str = "ground_digest";

/// One layer with all nodes and links, as GeoJSON has them. The layers come in the order of their names above.
pub(super) fn assembled(
    [sites, junctions, links]: [Layer; 3],
    existing: [Layer; 2],
    drawn: [Layer; 4],
    saved: Option<Value>,
) -> Result<Layer, Cause> {
    let mut layer = Layer { title: "GeoPackage".to_owned(), part: None, ..sites };
    for other in [&junctions, &links].into_iter().chain(&existing).chain(&drawn) {
        if !other.features.is_empty() && other.system != layer.system {
            return Err(super::broken("the layers of its tree are in different systems"));
        }
    }
    // A table gives every site every field.
    for site in &mut layer.features {
        site.properties = site.properties.without(|_, value| value.is_null());
    }
    layer.features.extend(junctions.features.into_iter().chain(links.features));
    // A layer of that name which a person has added is no part of the tree.
    let is_ours = |feature: &Feature| feature.properties.get("built").is_some();
    layer.features.extend(existing.into_iter().flat_map(|it| it.features).filter(is_ours));
    let mut ground = shapes(drawn)?;
    if let Some(saved) = &saved {
        // A system without a code was put into WKT, and its own words are in the metadata.
        let own = saved["crs"].as_str().map(System::parse).filter(|it| it.code().is_none());
        layer.system = own.or(layer.system);
        let rest = saved.get(DERIVED).map(StoredGround::deserialize).transpose();
        if let Some(whole) = rest.map_err(super::broken)?.map(Ground::from) {
            let is_edited = saved[DIGEST] != digest(&ground);
            let rest = if is_edited { whole.clone().without_derived() } else { whole.clone() };
            let lost = "its ground was edited, so its clearance and its ways out no longer hold";
            layer.warnings.extend((rest != whole).then(|| lost.to_owned()));
            let Ground { obstacles, within, corridors, barriers, .. } = ground;
            ground = Ground { obstacles, within, corridors, barriers, ..rest };
        }
    }
    Ok(Layer { ground: (!ground.is_empty()).then_some(ground), saved, ..layer })
}

fn shapes([obstacles, border, corridors, barriers]: [Layer; 4]) -> Result<Ground, Cause> {
    let name = |feature: &Feature| feature.properties.text("name");
    let weight = |feature: &Feature| match feature.properties.get("weight") {
        None | Some(Value::Null) => Ok(None),
        Some(value) => value.as_f64().map(Some).ok_or(Cause::NotAWeight(value.to_string())),
    };
    let mut ground = Ground::default();
    for feature in &obstacles.features {
        for rings in rings_and_lines(feature).0 {
            let weight = weight(feature)?.unwrap_or(SOLID);
            ground.obstacles.push(Obstacle { name: name(feature), rings, weight });
        }
    }
    ground.within.extend(border.features.iter().flat_map(|it| rings_and_lines(it).0));
    for feature in &corridors.features {
        for points in rings_and_lines(feature).1 {
            let weight = weight(feature)?.unwrap_or(1.0);
            ground.corridors.push(Corridor { name: name(feature), points, weight });
        }
    }
    for feature in &barriers.features {
        let barrier = |points| Barrier { name: name(feature), points };
        ground.barriers.extend(rings_and_lines(feature).1.into_iter().map(barrier));
    }
    Ok(ground)
}

/// It changes when a shape does, or when one stops being solid. The hash is FNV-1a on whole numbers, and is part of the
/// format.
pub(super) fn digest(ground: &Ground) -> String {
    let solid = ground.obstacles.iter().map(|it| u64::from(it.weight == SOLID));
    let polygons = ground.obstacles.iter().map(|it| &it.rings).chain(&ground.within).flatten();
    let paths = (polygons.chain(ground.corridors.iter().map(|it| &it.points)))
        .chain(ground.barriers.iter().map(|it| &it.points));
    let bits = paths.flatten().flat_map(|point: &Point<2>| point.map(f64::to_bits));
    let mix = |hash: u64, next: u64| (hash ^ next).wrapping_mul(0x0100_0000_01B3);
    format!("{:016x}", solid.chain(bits).fold(0xCBF2_9CE4_8422_2325, mix))
}
