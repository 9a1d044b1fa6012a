//! Writing the tree file.

use std::io::{self, Write};

use serde::Serialize;
use serde_json::{Value, json};

use super::{FORMAT, ROUTED_FORMAT, StoredGround, THIRD_FORMAT};
use crate::adapt::among::End;
use crate::adapt::{Breach, Changes};
use crate::io::{Projection, Sites, TreeWriter};
use crate::layout::Links;

impl TreeWriter<'_> {
    /// Writes the tree file, one field to a line. Every number reads back bit for bit.
    pub fn write_json(&self, out: &mut dyn Write) -> io::Result<()> {
        let (layout, positions) = (self.layout, self.positions()?);
        let (terminals, steiner) = positions.split_at(layout.terminals().len() * layout.dimension);
        write!(out, "{{ \"format\": \"{}\"", self.format())?;
        if let Some(sites) = self.sites.filter(|sites| !sites.names.is_empty()) {
            field(out, "names", &sites.names)?;
        }
        list(out, "terminals", terminals.chunks(layout.dimension))?;
        list(out, "steiner", steiner.chunks(layout.dimension))?;
        field(out, "edges", &layout.edges())?;
        if !layout.topology.taps.is_empty() {
            field(out, "taps", &layout.topology.taps)?;
        }
        if self.format() != FORMAT {
            let routes = self.routes()?.unwrap_or_else(|| vec![Vec::new(); layout.edges().len()]);
            field(out, "routes", &routes)?;
            field(out, "cost", &layout.cost())?;
        }
        field(out, "length", &layout.length())?;
        field(out, "optimality", &self.optimality.to_string())?;
        let mut frame = self
            .sites
            .into_iter()
            .flat_map(|it| frame_json(it).into_iter().chain(it.supply.fields()));
        frame.try_for_each(|(name, value)| field(out, name, &value))?;
        let optional = [
            ("lower_bound", self.lower_bound.map(Into::into)),
            (
                "out_of_range",
                Some(self.out_of_range()?).filter(|all| !all.is_empty()).map(Value::Array),
            ),
            ("topology_ends", self.topology_ends.map(Into::into)),
            ("changes", self.changes.map(changes_json)),
        ];
        optional
            .into_iter()
            .try_for_each(|(name, value)| value.map_or(Ok(()), |value| field(out, name, &value)))?;
        if let Some(sites) = self.sites.filter(|sites| !sites.properties.is_empty()) {
            field(out, "properties", &sites.properties)?;
        }
        for (name, value) in
            self.ground()?.map(StoredGround::from).map_or(Ok(Vec::new()), StoredGround::fields)?
        {
            field(out, name, &value)?;
        }
        writeln!(out, " }}")
    }

    /// The earliest version of the format that can hold the tree.
    pub(in crate::io) fn format(&self) -> &'static str {
        match (self.layout.links, self.layout.costs) {
            (_, Some((_, ground))) if StoredGround::needs_third_format(ground) => THIRD_FORMAT,
            (Links::Straight, _) => FORMAT,
            _ => ROUTED_FORMAT,
        }
    }

    /// The places where the topology ended, or the structure if there are obstacles to give it one.
    fn out_of_range(&self) -> io::Result<Vec<Value>> {
        let ends = self.ends.iter().filter(|_| self.layout.costs.is_some()).map(|end| {
            let mut entry = end_json(end, self.sites)?;
            entry["fraction"] = end.fraction.into();
            Ok(entry)
        });
        self.breaches.iter().map(|breach| Ok(breach_json(breach))).chain(ends).collect()
    }
}

/// The fields that say what the coordinates and the lengths are.
pub(in crate::io) fn frame_json(sites: &Sites) -> Vec<(&'static str, Value)> {
    let [unit, system] = sites.notes();
    // For plain degrees, the projection says it all.
    let unit = unit.filter(|_| system.is_some() || sites.projection().is_none());
    let notes = [system, unit].into_iter().flatten().map(|(key, note)| (key, note.into()));
    let surface = sites.frame.is_curved().then(|| ("surface", sites.figure().to_string().into()));
    notes
        .chain(surface)
        .chain(sites.projection().map(|plane| ("projection", projection_json(plane))))
        .collect()
}

fn changes_json(changes: &Changes) -> Value {
    let Changes { moved, added, removed, links_added, links_removed, .. } = changes;
    let mut fields = json!({ "moved": moved, "added": added, "removed": removed, "links_added": links_added, "links_removed": links_removed });
    if !changes.keeps_terminals() {
        fields["terminals_added"] = json!(changes.terminals_added);
        fields["terminals_removed"] = json!(changes.terminals_removed);
    }
    fields
}

fn projection_json(projection: &Projection) -> Value {
    json!({ "name": "azimuthal equidistant, WGS 84", "centre": projection.centre, "distortion": projection.distortion, "length_unit": "m" })
}

pub(in crate::io) fn breach_json(breach: &Breach) -> Value {
    match *breach {
        Breach::Collapsed { edge } => json!({ "kind": "collapsed", "edge": edge }),
        Breach::Opened { edge } => json!({ "kind": "opened", "edge": edge }),
        Breach::Angle { terminal, between, degrees } => {
            json!({ "kind": "angle", "node": terminal, "between": between, "degrees": degrees })
        }
        Breach::Mirrored { node } => json!({ "kind": "mirrored", "node": node }),
    }
}

pub(in crate::io) fn end_json(end: &End, sites: Option<&Sites>) -> io::Result<Value> {
    let at = sites.map_or(Ok(end.at), |sites| sites.frame.unprojector()?(end.at));
    let at = at.map_err(io::Error::other)?;
    Ok(json!({ "kind": end.kind.words()[0], "edge": end.edge, "at": at, "obstacle": end.obstacle }))
}

pub(in crate::io) fn field(
    out: &mut dyn Write,
    name: &str,
    value: &impl Serialize,
) -> io::Result<()> {
    write!(out, ",\n  \"{name}\": ")?;
    Ok(serde_json::to_writer(out, value)?)
}

pub(in crate::io) fn list(
    out: &mut dyn Write,
    name: &str,
    items: impl Iterator<Item: Serialize>,
) -> io::Result<()> {
    write!(out, ",\n  \"{name}\": ")?;
    Ok(serde::Serializer::collect_seq(&mut serde_json::Serializer::new(out), items)?)
}
