//! Reading the tree file.

use serde::Deserialize;
use serde_json::Value;
use serde_json::value::RawValue;
use smallvec::SmallVec;

use super::{FORMAT, ROUTED_FORMAT, StoredGround, THIRD_FORMAT};
use crate::Point;
use crate::ground::Ground;
use crate::io::earth::{Figure, System, Unit};
use crate::io::listing::{Found, Listing, Meaning, Plane};
use crate::io::properties::Properties;
use crate::io::supply::Supply;
use crate::io::tree_file::{Links, Routing};
use crate::io::{Cause, Error, Sites};

/// The depth to which serde_json follows arrays and objects.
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
    /// Other programs may use these keys for something else, and then they are passed over.
    crs: Option<Value>,
    length_unit: Option<Value>,
    properties: Option<Box<RawValue>>,
    source_terminal: Option<Value>,
    load_column: Option<Value>,
}

#[derive(Deserialize)]
struct StoredProjection {
    centre: Option<[f64; 2]>,
}

/// The members that tell other JSON from a faulty tree file.
#[derive(Deserialize)]
struct Identity {
    r#type: Option<String>,
    format: Option<String>,
}

pub(in crate::io) fn recognises(text: &str) -> bool {
    let text = text.trim_start();
    text.starts_with('{')
        || text.strip_prefix('[').is_some_and(|rest| rest.trim_start().starts_with(['[', '{', ']']))
}

/// Parses a tree file, its terminals alone, or a bare list of points. Returns `None` for GeoJSON.
pub(in crate::io) fn parse(text: &str) -> Result<Option<Found>, Error> {
    let stored = match text.trim_start().starts_with('[') {
        true => {
            serde_json::from_str(text).map(|terminals| Stored { terminals, ..Stored::default() })
        }
        false => serde_json::from_str(text),
    };
    // Only the first value is read, since GeoJSON may be a sequence.
    let identity = || Identity::deserialize(&mut serde_json::Deserializer::from_str(text));
    let stored: Stored = match stored.map_err(|error| (error, identity())) {
        Ok(stored) => stored,
        Err((_, Ok(Identity { r#type: Some(_), .. }))) => return Ok(None),
        Err((_, Ok(Identity { format: Some(format), .. }))) if !is_known(&format) => {
            return Err(Cause::UnknownFormat(format).into());
        }
        Err((_, Err(_))) if nesting(text) > MOST_NESTING => {
            return Err(
                Cause::TooLarge { what: "levels of nesting", limit: MOST_NESTING as u64 }.into()
            );
        }
        Err((error, identity)) => {
            let error = identity.err().filter(|_| text.contains("\"type\"")).unwrap_or(error);
            return Err(explain(text, &error));
        }
    };
    let is_routed = matches!(stored.format.as_deref(), Some(ROUTED_FORMAT | THIRD_FORMAT));
    let mut found = interpret(stored)?;
    if is_routed {
        read_later_formats(&mut found, text)?;
    }
    Ok(Some(found))
}

fn is_known(format: &str) -> bool {
    [FORMAT, ROUTED_FORMAT, THIRD_FORMAT].contains(&format)
}

/// Reads the routes, the obstacles and the surface. They are read apart, since in the first format other programs may
/// use their keys.
fn read_later_formats(found: &mut Found, text: &str) -> Result<(), Error> {
    #[derive(Deserialize)]
    struct Routes {
        routes: Option<Vec<Vec<Point<2>>>>,
        surface: Option<Value>,
        taps: Option<Vec<usize>>,
    }
    let Routes { routes, surface, taps } =
        serde_json::from_str(text).map_err(|error| explain(text, &error))?;
    let figure = surface.as_ref().map_or(Ok(Figure::Plane), Figure::stored)?;
    let ground: StoredGround = serde_json::from_str(text).map_err(|error| explain(text, &error))?;
    let ground = Ground::from(ground);
    if figure != Figure::Plane {
        if ground.has_shapes()
            || !ground.existing.is_empty()
            || routes.iter().flatten().any(|route| !route.is_empty())
        {
            return Err(Cause::ObstaclesOnSurface(figure).into());
        }
        found.listing.plane = Plane::Curved(figure);
        found.listing.system.get_or_insert_with(System::wgs84);
    }
    if let Some(links) =
        found.links.as_mut().filter(|_| figure == Figure::Plane || ground.has_rules())
    {
        let taps = taps.filter(|_| !ground.existing.is_empty()).unwrap_or_default();
        let routes = routes.unwrap_or_else(|| vec![Vec::new(); links.edges.len()]);
        links.routing = Some(Box::new(Routing { ground, routes, taps, are_drawn: false }));
    }
    Ok(())
}

fn interpret(stored: Stored) -> Result<Found, Error> {
    if let Some(format) = stored.format.filter(|format| !is_known(format)) {
        return Err(Cause::UnknownFormat(format).into());
    }
    let dimension = stored.terminals.first().ok_or(crate::Error::NoTerminals)?.len().clamp(2, 3);
    let flatten = |field: &str, points: Vec<Coordinates>| {
        if let Some(odd) = points.iter().position(|point| point.len() != dimension) {
            let what = format!("{field}[{odd}]");
            return Err(Cause::mixed_dimensions(&what, dimension, points[odd].len()));
        }
        Ok(points.into_iter().flatten().collect::<Vec<f64>>())
    };
    let names =
        stored.names.unwrap_or_default().into_iter().map(Option::unwrap_or_default).collect();
    let sites = Sites::new(dimension, flatten("terminals", stored.terminals)?, "JSON terminals")?;
    let properties = stored.properties.and_then(|raw| serde_json::from_str(raw.get()).ok());
    let properties = properties.filter(|all: &Vec<Properties>| all.len() == sites.count());
    let mut sites = sites.described(names, properties.unwrap_or_default())?;
    sites.supply =
        Supply::stored(stored.source_terminal.as_ref(), stored.load_column.as_ref(), sites.count());
    let stated = stored.crs.as_ref().and_then(Value::as_str).map(System::parse);
    let system = stated.or(stored.projection.as_ref().map(|_| System::wgs84()));
    let plane = match stored.projection {
        Some(projection) => Plane::Projected(projection.centre),
        None if stored.edges.is_some() && system.is_some() => Plane::AsTheyStand,
        None => Plane::Undecided,
    };
    let unit = stored.length_unit.as_ref().and_then(Value::as_str).and_then(Unit::named);
    let unit = unit.filter(|_| system.is_none());
    let listing = Listing { system, unit, plane, ..Listing::new(sites, Meaning::Bare) };
    let Some(edges) = stored.edges else { return Ok(listing.into()) };
    if let Some(edge) =
        edges.iter().position(|edge| edge.iter().any(|node| *node < 0.0 || node.fract() != 0.0))
    {
        let problem =
            format!("edges[{edge}] has an index out of range: it is negative or not whole");
        return Err(Cause::malformed("tree JSON", problem).into());
    }
    let edges = edges.into_iter().map(|edge| edge.map(|node| node as usize)).collect();
    let steiner = flatten("steiner", stored.steiner.unwrap_or_default())?;
    Ok(Found { listing, links: Some(Links { steiner, edges, routing: None }) })
}

/// The greatest depth of brackets. It only serves to word an error, so brackets inside strings do no harm.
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
