//! Writing a tree as GeoJSON, one feature to a line.

use std::collections::HashMap;
use std::io::{self, Write};

use serde_json::{Value, json};

use crate::Point;
use crate::io::properties::{Key, Properties};
use crate::io::tree_json::{StoredGround, field};
use crate::io::writer::{Context, LINK_KEYS, NODE_KEYS, Quantities, is_quantity};
use crate::io::{Sites, TreeWriter};

impl TreeWriter<'_> {
    /// Writes a point for each node, with a site's own properties, and a line for each link. The file reads back as the
    /// same tree.
    pub fn write_geojson(&self, out: &mut dyn Write) -> io::Result<()> {
        let (dimension, positions, mut ours) =
            (self.layout.dimension, self.positions()?, self.saved_member());
        // A GIS puts all features in one table, and in a GeoPackage it adds two fields of its own.
        let mut keys =
            HashMap::from_iter(self.own_keys(&[&LINK_KEYS[..], &["fid", "geom"]].concat()));
        // A site's own `status` can share a field with that of the links, but its `Status` cannot.
        for written in
            keys.values_mut().filter(|it| !is_quantity(it) && is_quantity(&it.to_lowercase()))
        {
            *written = format!("source_{written}").into();
        }
        let quantities = Quantities::of(*self);
        let nodes = positions.chunks(dimension).enumerate().map(|(node, position)| {
            (self.node_properties(node, &keys), json!({ "type": "Point", "coordinates": position }))
        });
        let links = self.lines(&positions)?.into_iter().enumerate().map(|(link, parts)| {
            let more = quantities.keys.iter().map(|it| &**it).zip(quantities.values(link));
            let fields = Vec::<(&str, Value)>::into_iter(self.link_fields(link)).chain(more);
            (serde_json::to_string(&Value::from_iter(fields)), geometry(&parts, dimension))
        });
        let context = self.context()?;
        let context = context.iter().flat_map(|Context { records, shapes }| {
            records.rows.iter().zip(shapes).map(move |(row, parts)| {
                let fields = records.columns.iter().cloned().zip(row.iter().cloned());
                (serde_json::to_string(&Properties::from_iter(fields)), geometry(parts, dimension))
            })
        });
        if let Some(ground) = self.shapes()? {
            ours["ground"] = serde_json::to_value(StoredGround::from(ground))?;
        }
        write!(out, "{{ \"type\": \"FeatureCollection\"")?;
        // RFC 7946 allows only WGS 84, but every GIS still reads the older member.
        if let Some(system) = self.sites.and_then(Sites::system) {
            field(out, "crs", &json!({ "type": "name", "properties": { "name": system.urn() } }))?;
        }
        field(out, "steiner_adapt", &ours)?;
        write!(out, ",\n  \"features\": [")?;
        for (index, (properties, geometry)) in nodes.chain(links).chain(context).enumerate() {
            let comma = if index == 0 { "" } else { "," };
            let properties = properties?;
            write!(
                out,
                "{comma}\n{{\"type\":\"Feature\",\"properties\":{properties},\"geometry\":{geometry}}}"
            )?;
        }
        writeln!(out, "\n] }}")
    }

    fn node_properties(&self, node: usize, keys: &HashMap<Key, Key>) -> serde_json::Result<String> {
        let ours = NODE_KEYS.map(Into::into).into_iter().zip(self.node_fields(node));
        let own = self.sites.and_then(|sites| sites.properties.get(node));
        let own =
            own.iter().flat_map(|it| it.iter()).map(|(key, it)| (keys[key].clone(), it.clone()));
        let is_tap = self.layout.topology.is_steiner_tap(node).then(|| ("tap".into(), json!(true)));
        serde_json::to_string(&ours.chain(is_tap).chain(own).collect::<Properties>())
    }
}

fn geometry(parts: &[Vec<Point<3>>], dimension: usize) -> Value {
    let parts: Vec<Vec<&[f64]>> =
        parts.iter().map(|it| it.iter().map(|point| &point[..dimension]).collect()).collect();
    match &parts[..] {
        [only] if only.len() == 1 => json!({ "type": "Point", "coordinates": only[0] }),
        [whole] => json!({ "type": "LineString", "coordinates": whole }),
        _ => json!({ "type": "MultiLineString", "coordinates": parts }),
    }
}
