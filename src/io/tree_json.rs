//! The tree file, `steiner-adapt/1`.

use std::io::{self, Write};

use serde::{Deserialize, Serialize};
use serde_json::json;
use smallvec::SmallVec;

use super::{Cause, Contents, Document, Error, Projection, ReadOptions, Sites, TreeFile, geojson};
use crate::adapt::{Breach, Changes};

pub(super) const FORMAT: &str = "steiner-adapt/1";
/// serde_json follows arrays and objects this deep.
const MOST_NESTING: usize = 128;

type Coordinates = SmallVec<[f64; 3]>;

#[derive(Deserialize, Default)]
struct Stored {
    format: Option<String>,
    terminals: Vec<Coordinates>,
    steiner: Option<Vec<Coordinates>>,
    /// Some programs write every number with a fraction.
    edges: Option<Vec<[f64; 2]>>,
    names: Option<Vec<Option<String>>>,
    projection: Option<StoredProjection>,
}

#[derive(Deserialize)]
struct StoredProjection {
    centre: Option<[f64; 2]>,
}

/// What tells other JSON from a tree file that is faulty.
#[derive(Deserialize)]
struct Outline {
    r#type: Option<String>,
    format: Option<String>,
}

pub(super) fn recognises(text: &str) -> bool {
    let text = text.trim_start();
    text.starts_with('{')
        || text.strip_prefix('[').is_some_and(|rest| rest.trim_start().starts_with(['[', '{', ']']))
}

/// A tree file, its terminals alone, a bare list of points, or GeoJSON.
pub(super) fn parse(text: &str, options: &ReadOptions) -> Result<Contents, Error> {
    let stored = match text.trim_start().starts_with('[') {
        true => {
            serde_json::from_str(text).map(|terminals| Stored { terminals, ..Stored::default() })
        }
        false => serde_json::from_str(text),
    };
    let stored: Stored = match stored.map_err(|error| (error, serde_json::from_str(text))) {
        Ok(stored) => stored,
        Err((_, Ok(Outline { r#type: Some(_), .. }))) => return geojson::parse(text, options),
        Err((_, Ok(Outline { format: Some(format), .. }))) if format != FORMAT => {
            return Err(Cause::UnknownFormat(format).into());
        }
        Err((_, Err(_))) if nesting(text) > MOST_NESTING => {
            return Err(
                Cause::TooLarge { what: "levels of nesting", limit: MOST_NESTING as u64 }.into()
            );
        }
        Err((error, outline)) => {
            return Err(explain(
                text,
                &outline.err().filter(|_| text.contains("\"type\"")).unwrap_or(error),
            ));
        }
    };
    if let Some(format) = stored.format.filter(|format| format != FORMAT) {
        return Err(Cause::UnknownFormat(format).into());
    }
    let dimension = stored.terminals.first().ok_or(crate::Error::NoTerminals)?.len().clamp(2, 3);
    let flatten = |field: &str, points: Vec<Coordinates>| match points
        .iter()
        .position(|p| p.len() != dimension)
    {
        Some(odd) => Err(Cause::MixedDimensions {
            what: format!("{field}[{odd}]"),
            expected: dimension,
            found: points[odd].len(),
        }),
        None => Ok(points.into_iter().flatten().collect::<Vec<f64>>()),
    };
    let names =
        stored.names.unwrap_or_default().into_iter().map(Option::unwrap_or_default).collect();
    let mut sites =
        Sites::new(dimension, flatten("terminals", stored.terminals)?, "JSON terminals")?
            .named(names, |_| None)?;
    if let Some(projection) = stored.projection {
        sites = sites.in_degrees(projection.centre)?;
    }
    let Some(edges) = stored.edges else { return Ok(Contents::Sites(sites)) };
    if let Some(edge) =
        edges.iter().position(|edge| edge.iter().any(|node| *node < 0.0 || node.fract() != 0.0))
    {
        return Err(Cause::malformed(
            "tree JSON",
            format!("edges[{edge}] has an index out of range: it is negative or not whole"),
        )
        .into());
    }
    let edges = edges.into_iter().map(|edge| edge.map(|node| node as usize)).collect();
    Ok(Contents::Tree(TreeFile {
        sites,
        steiner: flatten("steiner", stored.steiner.unwrap_or_default())?,
        edges,
    }))
}

/// Only to word an error, so brackets inside strings do no harm.
fn nesting(text: &str) -> usize {
    let depths = text.bytes().scan(0_usize, |depth, byte| {
        *depth = (*depth + usize::from(matches!(byte, b'[' | b'{')))
            .saturating_sub(usize::from(matches!(byte, b']' | b'}')));
        Some(*depth)
    });
    depths.max().unwrap_or(0)
}

/// JSON has no NaN or infinity, but other programs write them, and serde calls that a syntax error.
fn explain(text: &str, error: &serde_json::Error) -> Error {
    let line = text.lines().nth(error.line().saturating_sub(1)).unwrap_or_default().as_bytes();
    let is_break = |byte: &u8| b",[]{}: ".contains(byte);
    let (before, after) = line.split_at(error.column().saturating_sub(1).min(line.len()));
    let start = before.iter().rposition(is_break).map_or(0, |at| at + 1);
    let word = String::from_utf8_lossy(line[start..].split(is_break).next().unwrap_or(after));
    let value = word.trim_matches('"');
    if value == "null" || value.parse::<f64>().is_ok_and(|number| !number.is_finite()) {
        let column = format!("the value at column {}", start + 1);
        return Cause::not_a_number(&column, value).at(error.line());
    }
    Cause::malformed("JSON", error).into()
}

impl<const D: usize> Document<'_, D> {
    /// Writes the tree file, one field to a line. Every number reads back bit for bit.
    pub fn write_json(&self, out: &mut dyn Write) -> io::Result<()> {
        let (tree, positions) = (self.tree, self.positions()?);
        let (terminals, steiner) = positions.split_at(tree.terminals().len());
        write!(out, "{{ \"format\": \"{FORMAT}\"")?;
        if let Some(sites) = self.sites.filter(|sites| !sites.names.is_empty()) {
            field(out, "names", &sites.names)?;
        }
        list(out, "terminals", terminals.iter().map(|point| point.as_slice()))?;
        list(out, "steiner", steiner.iter().map(|point| point.as_slice()))?;
        list(out, "edges", tree.edges().iter())?;
        field(out, "length", &tree.length())?;
        field(out, "optimality", &self.optimality.to_string())?;
        let changes = self.changes.map(|Changes { moved, added, removed, links_added, links_removed, .. }| {
            json!({ "moved": moved, "added": added, "removed": removed, "links_added": links_added, "links_removed": links_removed })
        });
        let optional = [
            ("projection", self.projection().map(projection_json)),
            ("lower_bound", self.lower_bound.map(Into::into)),
            (
                "out_of_range",
                (!self.breaches.is_empty())
                    .then(|| self.breaches.iter().map(breach_json).collect()),
            ),
            ("topology_ends", self.topology_ends.map(Into::into)),
            ("changes", changes),
        ];
        optional
            .into_iter()
            .try_for_each(|(name, value)| value.map_or(Ok(()), |value| field(out, name, &value)))?;
        writeln!(out, " }}")
    }
}

pub(super) fn projection_json(projection: &Projection) -> serde_json::Value {
    json!({ "name": "azimuthal equidistant, WGS 84", "centre": projection.centre, "distortion": projection.distortion, "length_unit": "m" })
}

pub(super) fn breach_json(breach: &Breach) -> serde_json::Value {
    match *breach {
        Breach::Collapsed { edge } => json!({ "kind": "collapsed", "edge": edge }),
        Breach::Opened { edge } => json!({ "kind": "opened", "edge": edge }),
        Breach::Angle { terminal, between, degrees } => {
            json!({ "kind": "angle", "node": terminal, "between": between, "degrees": degrees })
        }
        Breach::Mirrored { node } => json!({ "kind": "mirrored", "node": node }),
    }
}

pub(super) fn field(out: &mut dyn Write, name: &str, value: &impl Serialize) -> io::Result<()> {
    write!(out, ",\n  \"{name}\": ")?;
    Ok(serde_json::to_writer(out, value)?)
}

pub(super) fn list(
    out: &mut dyn Write,
    name: &str,
    items: impl Iterator<Item: Serialize>,
) -> io::Result<()> {
    write!(out, ",\n  \"{name}\": ")?;
    Ok(serde::Serializer::collect_seq(&mut serde_json::Serializer::new(out), items)?)
}
