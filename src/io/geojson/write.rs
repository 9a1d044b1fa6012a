//! Writing a tree as GeoJSON, one feature to a line.

use std::io::{self, Write};

use serde_json::{Value, json};

use crate::Point;
use crate::io::properties::Properties;
use crate::io::tree_json::{FORMAT, field, frame_json};
use crate::io::{Document, Sites};

/// The properties that every node has. A site's own of the same name gets a prefix.
const NODE_KEYS: [&str; 3] = ["kind", "name", "node"];

impl<const D: usize> Document<'_, D> {
    /// A point for each node, with a site's own properties, and a line for each link. It reads back as the
    /// same tree.
    pub fn write_geojson(&self, out: &mut dyn Write) -> io::Result<()> {
        let (tree, positions) = (self.tree, self.positions()?);
        let mut ours = json!({ "format": FORMAT, "dimension": D, "length": tree.length(), "optimality": self.optimality.to_string() });
        self.sites.into_iter().flat_map(frame_json).for_each(|(name, value)| ours[name] = value);
        let nodes = positions.iter().enumerate().map(|(node, position)| {
            (self.node_properties(node), json!({ "type": "Point", "coordinates": position[..] }))
        });
        let seam = self.seam();
        let links = tree.edges().iter().zip(tree.edge_lengths()).map(|(&[from, to], length)| {
            let properties = json!({ "kind": "link", "from": from, "to": to, "from_name": self.name(from), "to_name": self.name(to), "length": length });
            (serde_json::to_string(&properties), line(positions[from], positions[to], seam))
        });
        write!(out, "{{ \"type\": \"FeatureCollection\"")?;
        // RFC 7946 allows only WGS 84, but every GIS still reads the older member.
        if let Some(system) = self.sites.and_then(Sites::system) {
            field(out, "crs", &json!({ "type": "name", "properties": { "name": system.urn() } }))?;
        }
        field(out, "steiner_adapt", &ours)?;
        write!(out, ",\n  \"features\": [")?;
        for (index, (properties, geometry)) in nodes.chain(links).enumerate() {
            let (comma, properties) = (if index == 0 { "" } else { "," }, properties?);
            write!(
                out,
                "{comma}\n{{\"type\":\"Feature\",\"properties\":{properties},\"geometry\":{geometry}}}"
            )?;
        }
        writeln!(out, "\n] }}")
    }

    fn node_properties(&self, node: usize) -> serde_json::Result<String> {
        let kind = if node < self.tree.terminals().len() { "terminal" } else { "steiner" };
        let ours = NODE_KEYS.map(Into::into).into_iter().zip([
            json!(kind),
            json!(self.name(node)),
            json!(node),
        ]);
        let own =
            self.sites.and_then(|sites| sites.properties.get(node)).cloned().unwrap_or_default();
        let renamed = own.iter().map(|(key, value)| {
            let mut free = key.clone();
            // GDAL takes keys that differ only in case for the same.
            let is_ours = NODE_KEYS.iter().any(|ours| ours.eq_ignore_ascii_case(key));
            while is_ours && own.get(&free).is_some() {
                free = format!("source_{free}").into();
            }
            (free, value.clone())
        });
        serde_json::to_string(&ours.chain(renamed).collect::<Properties>())
    }
}

/// A link across the date line is cut there, or a map would draw it the long way round.
fn line<const D: usize>(from: Point<D>, to: Point<D>, seam: Option<f64>) -> Value {
    let Some(seam) = seam.filter(|_| (from[0] - to[0]).abs() > 180.0) else {
        return json!({ "type": "LineString", "coordinates": [from[..], to[..]] });
    };
    let (high, low) = if from[0] > to[0] { (from, to) } else { (to, from) };
    let share = (seam - high[0]) / (low[0] + 360.0 - high[0]).max(f64::MIN_POSITIVE);
    let latitude = high[1] + share.clamp(0.0, 1.0) * (low[1] - high[1]);
    json!({ "type": "MultiLineString", "coordinates": [[high[..], [seam, latitude]], [[seam - 360.0, latitude], low[..]]] })
}
