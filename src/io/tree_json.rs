//! The tree file, `steiner-adapt/1`.

use std::io::{self, Write};

use serde::{Deserialize, Serialize};
use serde_json::json;
use smallvec::SmallVec;

use super::{Cause, Error, Sites, TreeFile};
use crate::adapt::{Breach, Changes};
use crate::{Adapted, Optimality, Solution, Tree};

const FORMAT: &str = "steiner-adapt/1";

type Coordinates = SmallVec<[f64; 3]>;

#[derive(Deserialize)]
struct Stored {
    format: Option<String>,
    terminals: Vec<Coordinates>,
    steiner: Vec<Coordinates>,
    edges: Vec<[i64; 2]>,
}

pub(super) fn parse(text: &str) -> Result<TreeFile, Error> {
    let stored: Stored = serde_json::from_str(text).map_err(|error| explain(text, &error))?;
    if let Some(format) = stored.format.filter(|format| format != FORMAT) {
        return Err(Cause::UnknownFormat(format).into());
    }
    let dimension = stored.terminals.first().ok_or(crate::Error::NoTerminals)?.len().clamp(2, 3);
    let flatten = |field: &str, points: Vec<Coordinates>| match points
        .iter()
        .position(|p| p.len() != dimension)
    {
        Some(odd) => {
            let (what, found) = (format!("{field}[{odd}]"), points[odd].len());
            Err(Cause::MixedDimensions { what, expected: dimension, found })
        }
        None => Ok(points.into_iter().flatten().collect::<Vec<f64>>()),
    };
    if let Some(edge) = stored.edges.iter().position(|&[a, b]| a.min(b) < 0) {
        return Err(Cause::malformed(
            "tree JSON",
            format!("edges[{edge}] has a negative index, which is out of range"),
        )
        .into());
    }
    Ok(TreeFile {
        sites: Sites::new(
            dimension,
            flatten("terminals", stored.terminals)?,
            "the terminals of a tree",
        ),
        steiner: flatten("steiner", stored.steiner)?,
        edges: stored.edges.into_iter().map(|edge| edge.map(|node| node as usize)).collect(),
    })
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
    Cause::malformed("tree JSON", error).into()
}

/// A tree with everything that a file can say about it.
#[derive(Debug, Clone)]
pub struct Document<'a, const D: usize> {
    tree: &'a Tree<D>,
    optimality: Optimality,
    lower_bound: Option<f64>,
    breaches: &'a [Breach],
    topology_ends: Option<f64>,
    changes: Option<&'a Changes>,
}

impl<'a, const D: usize> Document<'a, D> {
    /// Adds what changed.
    #[must_use]
    pub fn with_changes(self, changes: Option<&'a Changes>) -> Self {
        Self { changes, ..self }
    }
}

impl<'a, const D: usize> From<&'a Solution<D>> for Document<'a, D> {
    fn from(solution: &'a Solution<D>) -> Self {
        Self {
            tree: &solution.tree,
            optimality: solution.optimality,
            lower_bound: solution.lower_bound,
            breaches: &[],
            topology_ends: None,
            changes: None,
        }
    }
}

impl<'a, const D: usize> From<&'a Adapted<D>> for Document<'a, D> {
    fn from(adapted: &'a Adapted<D>) -> Self {
        Self {
            tree: &adapted.tree,
            optimality: adapted.optimality,
            lower_bound: adapted.lower_bound,
            breaches: &adapted.breaches,
            topology_ends: adapted.topology_ends,
            changes: None,
        }
    }
}

/// Writes the tree file, one field to a line. Every number reads back bit for bit.
pub fn write_tree_json<const D: usize>(
    document: &Document<D>,
    out: &mut dyn Write,
) -> io::Result<()> {
    let tree = document.tree;
    write!(out, "{{ \"format\": \"{FORMAT}\"")?;
    list(out, "terminals", tree.terminals().iter().map(|point| point.as_slice()))?;
    list(out, "steiner", tree.steiner().iter().map(|point| point.as_slice()))?;
    list(out, "edges", tree.edges().iter())?;
    field(out, "length", &tree.length())?;
    field(out, "optimality", &document.optimality.to_string())?;
    if let Some(bound) = document.lower_bound {
        field(out, "lower_bound", &bound)?;
    }
    if !document.breaches.is_empty() {
        list(out, "out_of_range", document.breaches.iter().map(breach_json))?;
    }
    if let Some(fraction) = document.topology_ends {
        field(out, "topology_ends", &fraction)?;
    }
    if let Some(Changes { moved, added, removed, links_added, links_removed, .. }) =
        document.changes
    {
        let changes = json!({ "moved": moved, "added": added, "removed": removed, "links_added": links_added, "links_removed": links_removed });
        field(out, "changes", &changes)?;
    }
    writeln!(out, " }}")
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
