//! Writing a tree as GeoJSON, one feature to a line.

use std::io::{self, Write};

use serde_json::{Value, json};

use super::OUR_MEMBER;
use crate::Point;
use crate::io::Document;
use crate::io::tree_json::{FORMAT, projection_json};

impl<const D: usize> Document<'_, D> {
    /// A point for each node and a line for each link. It reads back as the same tree.
    pub fn write_geojson(&self, out: &mut dyn Write) -> io::Result<()> {
        let (tree, positions) = (self.tree, self.positions()?);
        let mut ours = json!({ "format": FORMAT, "dimension": D, "length": tree.length(), "optimality": self.optimality.to_string() });
        if let Some(projection) = self.projection() {
            ours["projection"] = projection_json(projection);
        }
        let nodes = positions.iter().enumerate().map(|(node, position)| {
            let kind = if node < tree.terminals().len() { "terminal" } else { "steiner" };
            (
                json!({ "kind": kind, "node": node, "name": self.name(node) }),
                json!({ "type": "Point", "coordinates": position[..] }),
            )
        });
        let seam = self.projection().map(|_| self.seam());
        let links = tree.edges().iter().zip(tree.edge_lengths()).map(|(&[from, to], length)| {
            let properties = json!({ "kind": "link", "from": from, "to": to, "from_name": self.name(from), "to_name": self.name(to), "length": length });
            (properties, line(positions[from], positions[to], seam))
        });
        write!(
            out,
            "{{ \"type\": \"FeatureCollection\",\n  \"{OUR_MEMBER}\": {ours},\n  \"features\": ["
        )?;
        for (index, (properties, geometry)) in nodes.chain(links).enumerate() {
            let comma = if index == 0 { "" } else { "," };
            write!(
                out,
                "{comma}\n{{\"type\":\"Feature\",\"properties\":{properties},\"geometry\":{geometry}}}"
            )?;
        }
        writeln!(out, "\n] }}")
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
