//! Reading a layer of a GeoPackage, or the layers of a tree.

use rusqlite::types::ValueRef;
use rusqlite::{Connection, MAIN_DB, OptionalExtension};
use serde_json::Value;

use super::tree::{self, EXISTING, GROUND, METADATA, NETWORK};
use super::{broken, quoted, wkb};
use crate::io::earth::System;
use crate::io::features::{Feature, Layer, pick_layer};
use crate::io::properties::Key;
use crate::io::request::Shape;
use crate::io::{Cause, Error, ReadRequest};

/// The steps that SQLite may take for each byte of the file, since a layer may be a view that never ends. It was set by
/// judgement, far above what reading a table takes.
const STEPS_PER_BYTE: usize = 100;
/// SQLite's progress is checked once in this many steps. It was set by judgement, so that checks cost little.
const STEPS_BETWEEN_CHECKS: usize = 10_000;
/// The two bytes of the header that say whether the database keeps a write-ahead log.
const JOURNAL_MODE: std::ops::Range<usize> = 18..20;

pub(in crate::io) fn read(bytes: &[u8], request: ReadRequest) -> Result<Layer, Error> {
    let database = open(bytes).map_err(broken)?;
    if !database.table_exists(None, "gpkg_contents").map_err(broken)? {
        let way = "convert it with GDAL: ogr2ogr sites.gpkg FILE";
        return Err(
            Cause::Unsupported(format!("an SQLite database that is no GeoPackage; {way}")).into()
        );
    }
    let (likely, others) = layers(&database, request.wanted).map_err(broken)?;
    let wanted = request.options.layer.as_deref();
    if wanted.is_none()
        && request.wanted == Shape::Point
        && let Some(tree) = whole_tree(&database, &[&likely[..], &others].concat())?
    {
        return Ok(tree);
    }
    layer(&database, &pick_layer(&likely, &others, wanted)?)
}

/// What the metadata says of the tree as a whole.
#[cfg(feature = "report")]
pub(in crate::io) fn saved_member(bytes: &[u8]) -> Option<Value> {
    metadata(&open(bytes).ok()?)
}

fn metadata(database: &Connection) -> Option<Value> {
    let query = "SELECT metadata FROM gpkg_metadata WHERE md_standard_uri = ?1";
    let text: String = database.query_row(query, [METADATA], |row| row.get(0)).ok()?;
    serde_json::from_str(&text).ok().filter(Value::is_object)
}

fn whole_tree(database: &Connection, names: &[String]) -> Result<Option<Layer>, Error> {
    let has = |name: &str| names.iter().any(|it| it == name);
    if !NETWORK.into_iter().all(has)
        || !database.column_exists(None, NETWORK[0], "node").map_err(broken)?
    {
        return Ok(None);
    }
    let read = |name: &str| if has(name) { layer(database, name) } else { Ok(Layer::default()) };
    let ([sites, junctions, links], [ground, border, corridors, barriers]) =
        (NETWORK.map(read), GROUND.map(read));
    let ground = [ground?, border?, corridors?, barriers?];
    let [lines, points] = EXISTING.map(read);
    let layer = tree::assembled(
        [sites?, junctions?, links?],
        [lines?, points?],
        ground,
        metadata(database),
    )?;
    Ok(layer.is_tree().then_some(layer))
}

fn layer(database: &Connection, name: &str) -> Result<Layer, Error> {
    let (geometry_column, system) = describe(database, name).map_err(broken)?;
    let part = format!("layer {name:?}");
    let mut layer =
        Layer { title: format!("GeoPackage {part}"), part: Some(part), system, ..Layer::default() };
    let mut statement =
        database.prepare(&format!("SELECT * FROM {}", quoted(name))).map_err(broken)?;
    let geometry = statement.column_index(&geometry_column).map_err(broken)?;
    let columns = property_columns(database, name, geometry).map_err(broken)?;
    let mut rows = statement.query([]).map_err(broken)?;
    while let Some(row) = rows.next().map_err(broken)? {
        let blob = row.get_ref(geometry).map_err(broken)?.as_blob_or_null().map_err(broken)?;
        let damaged = || broken("its geometry is damaged").in_feature(layer.features.len());
        let shape = blob.map_or(Some(Feature::default()), wkb::decode).ok_or_else(damaged)?;
        let cell = |(column, key, is_flag): &(usize, Key, bool)| {
            Ok((key.clone(), value(row.get_ref(*column).map_err(broken)?, *is_flag)))
        };
        let properties = columns.iter().map(cell).collect::<Result<_, Cause>>()?;
        layer.push(Feature { properties, ..shape })?;
    }
    Ok(layer)
}

fn open(bytes: &[u8]) -> rusqlite::Result<Connection> {
    use std::io::Read;
    // A database in memory can have no log, and is refused if its header says that it has.
    let before = bytes.get(..JOURNAL_MODE.start).unwrap_or_default();
    let patched =
        before.chain(&[1, 1][..]).chain(bytes.get(JOURNAL_MODE.end..).unwrap_or_default());
    let mut database = Connection::open_in_memory()?;
    database.deserialize_read_exact(MAIN_DB, patched, bytes.len(), true)?;
    database.execute_batch("PRAGMA trusted_schema = OFF; PRAGMA cell_size_check = ON")?;
    let mut checks = 0..=bytes.len() * STEPS_PER_BYTE / STEPS_BETWEEN_CHECKS;
    database
        .progress_handler(STEPS_BETWEEN_CHECKS as i32, Some(move || checks.next().is_none()))?;
    Ok(database)
}

/// The layers that can hold this kind of geometry, and the others.
fn layers(database: &Connection, wanted: Shape) -> rusqlite::Result<(Vec<String>, Vec<String>)> {
    if !database.table_exists(None, "gpkg_geometry_columns")? {
        return Ok(Default::default());
    }
    let words: &[&str] = match wanted {
        Shape::Point => &["POINT"],
        Shape::Line => &["STRING", "CURVE"],
        Shape::Polygon => &["POLYGON", "SURFACE", "TIN", "TRIANGLE"],
    };
    let query =
        "SELECT table_name, upper(geometry_type_name) FROM gpkg_geometry_columns LIMIT 1000";
    let all: Vec<(String, String)> =
        database.prepare(query)?.query_map([], |row| row.try_into())?.collect::<Result<_, _>>()?;
    let holds_it =
        |kind: &str| kind.starts_with("GEOM") || words.iter().any(|it| kind.ends_with(it));
    let names = |is_likely: bool| {
        all.iter().filter(|it| holds_it(&it.1) == is_likely).map(|it| it.0.clone()).collect()
    };
    Ok((names(true), names(false)))
}

/// A layer's geometry column and its system.
fn describe(database: &Connection, layer: &str) -> rusqlite::Result<(String, Option<System>)> {
    let query = "SELECT column_name, srs_id FROM gpkg_geometry_columns WHERE table_name = ?1";
    let (column, id): (String, i64) = database.query_row(query, [layer], |row| row.try_into())?;
    let query = "SELECT upper(organization), organization_coordsys_id, definition, srs_name \
        FROM gpkg_spatial_ref_sys WHERE srs_id = ?1 AND srs_id > 0";
    let entry: Option<(String, i64, String, String)> =
        database.query_row(query, [id], |row| row.try_into()).optional()?;
    let defined = entry.filter(|(.., name)| name != "Undefined SRS");
    // A system that WKT 1 cannot express stands in a further column, as WKT 2.
    let query = "SELECT definition_12_063 FROM gpkg_spatial_ref_sys WHERE srs_id = ?1";
    let newer = database.query_row(query, [id], |row| row.get::<_, String>(0)).ok();
    let system = defined.map(|(authority, code, definition, _)| {
        let definition = newer.filter(|it| it.contains('[')).unwrap_or(definition);
        let coded = System::parse(&format!("{authority}:{code}"));
        if coded.is_known() || definition == "undefined" {
            coded
        } else {
            System::parse(&definition)
        }
    });
    Ok((column, system))
}

/// Lists each column but the geometry and the row number: its index, its name, and whether it is Boolean.
fn property_columns(
    database: &Connection,
    layer: &str,
    geometry: usize,
) -> rusqlite::Result<Vec<(usize, Key, bool)>> {
    let query = "SELECT cid, name, upper(type) = 'BOOLEAN' FROM pragma_table_xinfo(?1) \
        WHERE cid != ?2 AND NOT (pk AND name = 'fid')";
    let column = |row: &rusqlite::Row| {
        Ok((usize::from(row.get::<_, u16>(0)?), row.get::<_, String>(1)?.into(), row.get(2)?))
    };
    database.prepare(query)?.query_map((layer, geometry as i64), column)?.collect()
}

fn value(cell: ValueRef, is_flag: bool) -> Value {
    match cell {
        ValueRef::Integer(number) if is_flag => (number != 0).into(),
        ValueRef::Integer(number) => number.into(),
        ValueRef::Real(number) => number.into(),
        ValueRef::Text(text) => String::from_utf8_lossy(text).into(),
        ValueRef::Null | ValueRef::Blob(_) => Value::Null,
    }
}
