//! The nodes and the links as rows of fields, for the formats that are made of tables.

use std::collections::{HashMap, HashSet};

use serde_json::{Value, json};

use super::{Quantities, TreeWriter};
use crate::io::properties::Key;
use crate::io::tree_json::{Price, frame_json};

/// The fields that every node has.
pub(in crate::io) const NODE_KEYS: [&str; 3] = ["kind", "name", "node"];
/// The fields that a link may have, beside its `kind`.
pub(in crate::io) const LINK_KEYS: [&str; 7] =
    ["from", "to", "from_name", "to_name", "length", "cost", "surface"];

pub(in crate::io) struct Records {
    pub name: &'static str,
    pub columns: Vec<Key>,
    pub rows: Vec<Vec<Value>>,
}

impl Records {
    pub fn new(name: &'static str, columns: &[&str], rows: Vec<Vec<Value>>) -> Self {
        Self { name, columns: columns.iter().map(|&it| it.into()).collect(), rows }
    }
}

impl TreeWriter<'_> {
    /// What a GIS file says of the tree as a whole, but for its ground.
    pub(in crate::io) fn saved_member(&self) -> Value {
        let layout = self.layout;
        let mut ours = json!({ "format": self.format(), "dimension": layout.dimension, "length": layout.length(), "optimality": self.optimality.to_string() });
        self.sites
            .into_iter()
            .flat_map(|it| frame_json(it).into_iter().chain(it.supply.fields()))
            .for_each(|(name, value)| ours[name] = value);
        if layout.costs.is_some() {
            ours["cost"] = layout.cost().into();
        }
        if let Some(price) = layout.ground().and_then(Price::of) {
            ours["junction_cost"] = json!(price);
        }
        ours
    }

    /// Each key of the sites' own properties, with the key that it is written under. GDAL and SQLite take keys that differ
    /// only in case for the same, so one that would collide with another, or with a `reserved` one, gets a prefix.
    pub(in crate::io) fn own_keys(&self, reserved: &[&str]) -> Vec<(Key, Key)> {
        let all = self.sites.into_iter().flat_map(|it| &it.properties).flat_map(|it| it.iter());
        let mut seen = HashSet::new();
        let keys: Vec<&Key> = all.map(|(key, _)| key).filter(|&key| seen.insert(key)).collect();
        let mut taken: HashSet<String> =
            NODE_KEYS.iter().chain(reserved).map(|it| it.to_lowercase()).collect();
        let are_free: Vec<bool> = keys.iter().map(|key| taken.insert(key.to_lowercase())).collect();
        let written = |(key, mut is_free): (&Key, bool)| {
            let mut free = key.to_string();
            while !is_free {
                free.insert_str(0, "source_");
                is_free = taken.insert(free.to_lowercase());
            }
            (key.clone(), free.into())
        };
        keys.into_iter().zip(are_free).map(written).collect()
    }

    /// The values of [`NODE_KEYS`].
    pub(in crate::io) fn node_fields(&self, node: usize) -> [Value; 3] {
        let kind = if node < self.layout.terminals().len() { "terminal" } else { "steiner" };
        [json!(kind), json!(self.name(node)), json!(node)]
    }

    /// A link's `kind`, and those of [`LINK_KEYS`] that the tree has.
    pub(in crate::io) fn link_fields(&self, link: usize) -> Vec<(&'static str, Value)> {
        let ([from, to], (length, cost)) = (self.layout.edges()[link], self.layout.measure(link));
        // A GIS that converts the file keeps the surface here, and loses what is said of the whole tree.
        let surface = self.frame().filter(|it| it.is_curved()).map(|it| it.figure.to_string());
        let always =
            [json!(from), json!(to), json!(self.name(from)), json!(self.name(to)), json!(length)];
        let values =
            always.map(Some).into_iter().chain([cost.map(Value::from), surface.map(Value::from)]);
        let fields = LINK_KEYS.into_iter().zip(values).filter_map(|(key, it)| Some((key, it?)));
        [("kind", json!("link"))].into_iter().chain(fields).collect()
    }

    pub(in crate::io) fn site_records(&self, reserved: &[&str]) -> Records {
        let keys = self.own_keys(reserved);
        let columns: HashMap<&Key, usize> =
            keys.iter().map(|it| &it.0).zip(NODE_KEYS.len()..).collect();
        let row = |site: usize| {
            let mut row = Vec::from(self.node_fields(site));
            row.resize(NODE_KEYS.len() + keys.len(), Value::Null);
            let own = self.sites.and_then(|sites| sites.properties.get(site));
            own.iter()
                .flat_map(|it| it.iter())
                .for_each(|(key, value)| row[columns[key]] = value.clone());
            row
        };
        let mut records =
            Records::new("sites", &NODE_KEYS, self.layout.terminals().map(row).collect());
        records.columns.extend(keys.iter().map(|it| it.1.clone()));
        records
    }

    pub(in crate::io) fn junction_records(&self) -> Records {
        let has_taps = !self.layout.taps().is_empty();
        let row = |node: usize| {
            let is_tap = has_taps.then(|| json!(self.layout.topology.is_tap(node)));
            self.node_fields(node).into_iter().chain(is_tap).collect()
        };
        let columns = Vec::from_iter(NODE_KEYS.into_iter().chain(has_taps.then_some("tap")));
        Records::new("junctions", &columns, self.layout.steiner().map(row).collect())
    }

    pub(in crate::io) fn link_records(&self) -> Records {
        let links = 0..self.layout.edges().len();
        let columns: Vec<&str> = match links.is_empty() {
            true => [&["kind"], &LINK_KEYS[..5]].concat(),
            false => self.link_fields(0).iter().map(|it| it.0).collect(),
        };
        let quantities = Quantities::of(*self);
        let row = |link: usize| {
            self.link_fields(link)
                .into_iter()
                .map(|it| it.1)
                .chain(quantities.values(link))
                .collect()
        };
        let columns =
            Vec::from_iter(columns.into_iter().chain(quantities.keys.iter().map(|it| &**it)));
        Records::new("links", &columns, links.map(row).collect())
    }
}
