//! The fields of a link that a planner orders from: its status, its length in each kind of ground, and what it serves.

use serde_json::{Value, json};

use super::TreeWriter;
use crate::ground::SOLID;
use crate::truth::terrain::MEASURES;
use crate::works::Status;

/// With more weights than this, their lengths share one field. A table holds only so many columns.
const MOST_COLUMNS: usize = 200;
const BY_WEIGHT: &str = "length_at_";
const STATUS: &str = "status";
const REUSED: &str = "reused_length";
const ALL_WEIGHTS: &str = "lengths_by_weight";
/// The last is there only if the sites have loads.
const SERVED: [&str; 3] = ["distance_from_source", "sites_served", "load_served"];

/// Whether a key is one of these, or one that only the context of a tree has.
pub(in crate::io) fn is_quantity(key: &str) -> bool {
    [STATUS, REUSED, ALL_WEIGHTS, "built", "tap"].contains(&key)
        || MEASURES.contains(&key)
        || SERVED.contains(&key)
        || key.starts_with(BY_WEIGHT)
}

/// The fields that the links of one tree have.
pub(in crate::io) struct Quantities<'a> {
    writer: TreeWriter<'a>,
    /// The weights that the tree meets, if its ground has any.
    weights: Vec<f64>,
    pub keys: Vec<String>,
}

impl<'a> Quantities<'a> {
    pub fn of(writer: TreeWriter<'a>) -> Self {
        let costing = writer.layout.costs.filter(|(_, ground)| ground.has_shapes());
        let weights: Vec<f64> =
            costing.iter().flat_map(|it| &it.0.lengths_by_weight).map(|it| it.0).collect();
        let mut keys = vec![STATUS.to_owned()];
        keys.extend(writer.works.map(|_| REUSED.to_owned()));
        match weights.len() {
            ..=MOST_COLUMNS => {
                keys.extend(weights.iter().map(|&it| format!("{BY_WEIGHT}{}", word(it))))
            }
            _ => keys.push(ALL_WEIGHTS.to_owned()),
        }
        keys.extend(measures(writer, 0).iter().map(|it| it.0.to_owned()));
        let has_loads = writer.sites.is_some_and(|it| it.supply.load.is_some());
        let served = &SERVED[..2 + usize::from(has_loads)];
        keys.extend(served.iter().filter(|_| writer.services.is_some()).map(|&key| key.to_owned()));
        Self { writer, weights, keys }
    }

    /// The values of the [keys](Self::keys).
    pub fn values(&self, link: usize) -> Vec<Value> {
        let TreeWriter { layout, works, services, .. } = self.writer;
        let change = works.map(|(works, ..)| works.links[link]);
        let mut values = vec![json!(change.map_or(Status::New, |it| it.0).word())];
        values.extend(change.map(|(_, reused)| json!(reused)));
        let own =
            layout.costs.map_or(&[][..], |(costing, _)| &costing.links[link].lengths_by_weight);
        if self.weights.len() <= MOST_COLUMNS {
            let within = |weight: f64| own.iter().find(|it| it.0 == weight).map_or(0.0, |it| it.1);
            values.extend(self.weights.iter().map(|&weight| json!(within(weight))));
        } else {
            let pairs = own.iter().map(|&(weight, length)| format!("{}: {length}", word(weight)));
            values.push(json!(Vec::from_iter(pairs).join("; ")));
        }
        values.extend(measures(self.writer, link).iter().map(|it| json!(it.1)));
        if let Some(service) = services.map(|all| all[link]) {
            values.extend([json!(service.distance), json!(service.sites), json!(service.load)]);
        }
        values.truncate(self.keys.len());
        values
    }
}

fn measures<'a>(writer: TreeWriter<'a>, link: usize) -> &'a [(&'static str, f64)] {
    writer
        .layout
        .costs
        .and_then(|(costing, _)| costing.links.get(link))
        .map_or(&[], |it| &it.measures)
}

fn word(weight: f64) -> String {
    if weight == SOLID { "solid".to_owned() } else { weight.to_string() }
}
