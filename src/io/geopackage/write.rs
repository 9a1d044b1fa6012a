//! Writing a tree as a GeoPackage, version 1.2, which every GIS reads.

use std::io::{self, Write};

use rusqlite::types::Value as Cell;
use rusqlite::{Connection, MAIN_DB, params, params_from_iter};
use serde_json::{Value, json};

use super::quoted;
use super::tree::{DERIVED, DIGEST, GROUND, METADATA, digest};
use super::wkb::Shape;
use crate::Point;
use crate::ground::{Ground, Rings, SOLID};
use crate::io::tree_json::StoredGround;
use crate::io::writer::{Context, Records};
use crate::io::{System, TreeWriter};
use crate::network::geometry::bounds;
use crate::network::geometry::padded;

/// The standard's own tables. The times are left at zero, so that a tree always gives the same bytes.
const SCHEMA: &str = "
    PRAGMA application_id = 0x47504B47;
    PRAGMA user_version = 10200;
    CREATE TABLE gpkg_spatial_ref_sys (srs_name TEXT NOT NULL, srs_id INTEGER NOT NULL PRIMARY KEY,
        organization TEXT NOT NULL, organization_coordsys_id INTEGER NOT NULL, definition TEXT NOT NULL,
        description TEXT);
    INSERT INTO gpkg_spatial_ref_sys VALUES
        ('Undefined Cartesian SRS', -1, 'NONE', -1, 'undefined', NULL),
        ('Undefined geographic SRS', 0, 'NONE', 0, 'undefined', NULL);
    CREATE TABLE gpkg_contents (table_name TEXT NOT NULL PRIMARY KEY, data_type TEXT NOT NULL,
        identifier TEXT UNIQUE, description TEXT DEFAULT '',
        last_change DATETIME NOT NULL DEFAULT (strftime('%Y-%m-%dT%H:%M:%fZ','now')),
        min_x DOUBLE, min_y DOUBLE, max_x DOUBLE, max_y DOUBLE,
        srs_id INTEGER REFERENCES gpkg_spatial_ref_sys(srs_id));
    CREATE TABLE gpkg_geometry_columns (table_name TEXT NOT NULL UNIQUE REFERENCES gpkg_contents(table_name),
        column_name TEXT NOT NULL, geometry_type_name TEXT NOT NULL,
        srs_id INTEGER NOT NULL REFERENCES gpkg_spatial_ref_sys(srs_id), z TINYINT NOT NULL, m TINYINT NOT NULL,
        PRIMARY KEY (table_name, column_name));
    CREATE TABLE gpkg_extensions (table_name TEXT, column_name TEXT, extension_name TEXT NOT NULL,
        definition TEXT NOT NULL, scope TEXT NOT NULL, UNIQUE (table_name, column_name, extension_name));
    INSERT INTO gpkg_extensions VALUES
        ('gpkg_metadata', NULL, 'gpkg_metadata', 'http://www.geopackage.org/spec120/#extension_metadata', 'read-write'),
        ('gpkg_metadata_reference', NULL, 'gpkg_metadata', 'http://www.geopackage.org/spec120/#extension_metadata',
            'read-write');
    CREATE TABLE gpkg_metadata (id INTEGER PRIMARY KEY AUTOINCREMENT NOT NULL,
        md_scope TEXT NOT NULL DEFAULT 'dataset', md_standard_uri TEXT NOT NULL,
        mime_type TEXT NOT NULL DEFAULT 'text/xml', metadata TEXT NOT NULL DEFAULT '');
    CREATE TABLE gpkg_metadata_reference (reference_scope TEXT NOT NULL, table_name TEXT, column_name TEXT,
        row_id_value INTEGER, timestamp DATETIME NOT NULL DEFAULT (strftime('%Y-%m-%dT%H:%M:%fZ','now')),
        md_file_id INTEGER NOT NULL REFERENCES gpkg_metadata(id), md_parent_id INTEGER REFERENCES gpkg_metadata(id));";
const NO_TIME: &str = "1970-01-01T00:00:00.000Z";
const NO_SYSTEM: i32 = -1;
/// The number that GDAL gives the first system without a code.
const OWN_SYSTEM: i32 = 100_000;

struct Layer {
    records: Records,
    kind: &'static str,
    shapes: Vec<Shape>,
}

impl TreeWriter<'_> {
    /// Writes a layer each for the sites, the junctions, the links and each part of the ground. The file reads back as
    /// the same tree.
    pub fn write_geopackage(&self, out: &mut dyn Write) -> io::Result<()> {
        let (mut layers, mut saved) = (self.network_layers()?, self.saved_member());
        if let Some(mut ground) = self.shapes()? {
            saved[DIGEST] = digest(&ground).into();
            layers.extend(take_layers(&mut ground).filter(|it| !it.shapes.is_empty()));
            if ground != Ground::default() {
                saved[DERIVED] = serde_json::to_value(StoredGround::from(ground))?;
            }
        }
        let system = self.frame().and_then(|frame| frame.system.as_ref());
        let database = filled(&layers, &saved, system, self.layout.dimension);
        let mut database = database.map_err(io::Error::other)?;
        out.write_all(&database.serialize(MAIN_DB).map_err(io::Error::other)?)
    }

    fn network_layers(&self) -> io::Result<Vec<Layer>> {
        let positions = self.positions()?;
        let mut nodes = positions.chunks(self.layout.dimension).map(|it| Shape::Point(padded(it)));
        let mut points = |records: Records| {
            let shapes = nodes.by_ref().take(records.rows.len()).collect();
            Layer { records, kind: "POINT", shapes }
        };
        let own = [points(self.site_records(&["fid", "geom"])), points(self.junction_records())];
        let links = Context { records: self.link_records(), shapes: self.lines(&positions)? };
        Ok(own.into_iter().chain([links].into_iter().chain(self.context()?).map(drawn)).collect())
    }
}

fn drawn(Context { records, shapes }: Context) -> Layer {
    // A layer has one kind of geometry, so if one line is cut at the date line, all come in parts.
    type Parts = Vec<Vec<Point<3>>>;
    let (kind, shape): (_, fn(Parts) -> Shape) = match shapes.first() {
        _ if shapes.iter().any(|parts| parts.len() > 1) => ("MULTILINESTRING", Shape::Lines),
        Some(first) if first[0].len() == 1 => ("POINT", |parts| Shape::Point(parts[0][0])),
        _ => ("LINESTRING", |parts| Shape::Line(parts.concat())),
    };
    Layer { records, kind, shapes: shapes.into_iter().map(shape).collect() }
}

/// Moves the shapes out of the ground, and leaves what was derived from them.
fn take_layers(ground: &mut Ground) -> impl Iterator<Item = Layer> + use<> {
    let path = |points: Vec<Point<2>>| points.iter().map(|it| padded(it)).collect();
    let polygon = |rings: Rings| Shape::Polygon(rings.into_iter().map(path).collect());
    let layer = |name, kind, columns: &[&str], features: Vec<(Vec<Value>, Shape)>| {
        let (rows, shapes) = features.into_iter().unzip();
        Layer { records: Records::new(name, columns, rows), kind, shapes }
    };
    let obstacles = ground.obstacles.drain(..).map(|it| {
        let weight = (it.weight != SOLID).then_some(it.weight);
        (vec![json!(it.name), json!(weight)], polygon(it.rings))
    });
    let border = ground.within.drain(..).map(|rings| (Vec::new(), polygon(rings)));
    let corridors = ground.corridors.drain(..);
    let corridors =
        corridors.map(|it| (vec![json!(it.name), json!(it.weight)], Shape::Line(path(it.points))));
    let barriers =
        ground.barriers.drain(..).map(|it| (vec![json!(it.name)], Shape::Line(path(it.points))));
    [
        layer(GROUND[0], "POLYGON", &["name", "weight"], obstacles.collect()),
        layer(GROUND[1], "POLYGON", &[], border.collect()),
        layer(GROUND[2], "LINESTRING", &["name", "weight"], corridors.collect()),
        layer(GROUND[3], "LINESTRING", &["name"], barriers.collect()),
    ]
    .into_iter()
}

fn filled(
    layers: &[Layer],
    saved: &Value,
    system: Option<&System>,
    dimension: usize,
) -> rusqlite::Result<Connection> {
    let mut database = Connection::open_in_memory()?;
    database.execute_batch(SCHEMA)?;
    let changes = database.transaction()?;
    add_system(&changes, &System::wgs84())?;
    let system = system.map_or(Ok(NO_SYSTEM), |system| add_system(&changes, system))?;
    layers.iter().try_for_each(|layer| add_layer(&changes, layer, system, dimension))?;
    changes.execute(
        "INSERT INTO gpkg_metadata VALUES (1, 'dataset', ?1, 'application/json', ?2)",
        [METADATA, &saved.to_string()],
    )?;
    changes.execute(
        "INSERT INTO gpkg_metadata_reference VALUES ('geopackage', NULL, NULL, NULL, ?1, 1, NULL)",
        [NO_TIME],
    )?;
    changes.commit()?;
    Ok(database)
}

fn add_system(database: &Connection, system: &System) -> rusqlite::Result<i32> {
    let code = system.code().and_then(|(authority, code)| Some((authority, code.try_into().ok()?)));
    let definition = system.to_wkt();
    let Some((authority, id)) = code.or(definition.as_ref().map(|_| ("NONE", OWN_SYSTEM))) else {
        return Ok(NO_SYSTEM);
    };
    database.execute(
        "INSERT OR IGNORE INTO gpkg_spatial_ref_sys VALUES (?1, ?2, ?3, ?2, ?4, NULL)",
        params![system.to_string(), id, authority, definition.as_deref().unwrap_or("undefined")],
    )?;
    Ok(id)
}

fn add_layer(
    database: &Connection,
    Layer { records, kind, shapes }: &Layer,
    system: i32,
    dimension: usize,
) -> rusqlite::Result<()> {
    let Records { name, columns, rows } = records;
    let types: Vec<&str> = (0..columns.len()).map(|column| type_of(records, column)).collect();
    let fields = columns.iter().zip(&types).map(|(key, kind)| format!(", {} {kind}", quoted(key)));
    let fields: String = fields.collect();
    database.execute_batch(&format!(
        "CREATE TABLE {name} (fid INTEGER PRIMARY KEY AUTOINCREMENT NOT NULL, geom {kind}{fields})"
    ))?;
    let points: Vec<Point<3>> = shapes.iter().flat_map(Shape::points).collect();
    let [[west, south, _], [east, north, _]] =
        bounds(&points).map(|corner| corner.map(|it| (!points.is_empty()).then_some(it)));
    database.execute(
        "INSERT INTO gpkg_contents VALUES (?1, 'features', ?1, '', ?2, ?3, ?4, ?5, ?6, ?7)",
        params![name, NO_TIME, west, south, east, north, system],
    )?;
    database.execute(
        "INSERT INTO gpkg_geometry_columns VALUES (?1, 'geom', ?2, ?3, ?4, 0)",
        params![name, kind, system, dimension == 3],
    )?;
    let marks = ", ?".repeat(columns.len());
    let mut insert = database.prepare(&format!("INSERT INTO {name} VALUES (NULL, ?{marks})"))?;
    for (row, shape) in rows.iter().zip(shapes) {
        let cells = row.iter().zip(&types).map(|(value, kind)| cell(value, kind));
        let geometry = Cell::Blob(shape.encode(system, dimension));
        insert.execute(params_from_iter([geometry].into_iter().chain(cells)))?;
    }
    Ok(())
}

/// The narrowest type that holds all of a column. An empty one gets the type that its name suggests.
fn type_of(records: &Records, column: usize) -> &'static str {
    let values = || records.rows.iter().map(|row| &row[column]).filter(|it| !it.is_null());
    let is_exact = |value: &Value| {
        value.is_f64() || value.as_i64().is_some_and(|it| it.unsigned_abs() < 1 << 53)
    };
    match &*records.columns[column] {
        "weight" | "length" if values().next().is_none() => "REAL",
        "node" | "from" | "to" if values().next().is_none() => "INTEGER",
        _ if values().next().is_none() => "TEXT",
        _ if values().all(Value::is_boolean) => "BOOLEAN",
        _ if values().all(Value::is_i64) => "INTEGER",
        _ if values().all(is_exact) => "REAL",
        _ => "TEXT",
    }
}

fn cell(value: &Value, kind: &str) -> Cell {
    match (value, kind) {
        (Value::Null, _) => Cell::Null,
        (Value::String(text), _) => text.clone().into(),
        (_, "BOOLEAN") => value.as_bool().into(),
        (_, "INTEGER") => value.as_i64().into(),
        (_, "REAL") => value.as_f64().into(),
        _ => value.to_string().into(),
    }
}
