//! What the sensitivity of a tree among obstacles adds to a sheet.

use std::io;

use serde_json::{Value, json};

use super::sheet::Limit;
use crate::adapt::among::{End, RoutedMargin, RoutedSensitivity, WeightEffect};
use crate::io::Sites;
use crate::io::tree_json::end_json;
use crate::network::geometry::padded;

pub(super) fn limits(
    sensitivity: &RoutedSensitivity,
    margins: &[Option<RoutedMargin>],
    sites: &Sites,
) -> io::Result<Vec<Limit>> {
    let (tree, ground) = (&sensitivity.solution().tree, sensitivity.ground());
    let limit = |RoutedMargin { distance, direction, end }| {
        let words = end.describe(tree, ground, |node| sites.label(node));
        let json = end_json(&end, Some(sites))?;
        Ok(Limit::At { distance, direction: padded(&direction), json, words })
    };
    margins.iter().map(|margin| margin.map_or(Ok(Limit::Unlimited), limit)).collect()
}

pub(super) fn fields(
    sensitivity: &RoutedSensitivity,
    weights: &[WeightEffect],
    sites: &Sites,
) -> io::Result<Vec<(&'static str, Value)>> {
    let limit = |(weight, end): (f64, End)| {
        end_json(&end, Some(sites)).map(|end| json!({ "weight": weight, "breaks_first": end }))
    };
    let obstacle = |effect: &WeightEffect| {
        let [lowest, highest] = effect.limits.map(|it| it.map(limit).transpose());
        let moves =
            effect.moves.iter().map(|(steiner, by)| json!({ "steiner": steiner, "by": by }));
        let ground = sensitivity.ground();
        let name = ground.obstacles.get(effect.obstacle).map_or("corridors", |it| &it.name);
        Ok(json!({
            "obstacle": effect.obstacle, "name": name, "weight": ground.weight_of(effect.obstacle), "cost_slope": effect.cost_slope,
            "moves": moves.collect::<Value>(), "lowest": lowest?, "highest": highest?,
        }))
    };
    Ok(vec![
        ("cost", sensitivity.solution().costing.cost().into()),
        ("singular", sensitivity.is_singular().into()),
        ("obstacles", weights.iter().map(obstacle).collect::<io::Result<_>>()?),
    ])
}
