//! Formats that are recognised and not read, each with a way to convert it.

use std::path::Path;

use super::Cause;

const BY_GDAL: &str = "convert it with GDAL: ogr2ogr sites.gpkg FILE";
const BY_HAND: &str = "save its sites as a CSV file with the columns name, x and y";
const NO_RASTER: &str = "only --cost-raster and --elevation take one; for its areas as polygons, run gdal_polygonize.py FILE ground.gpkg";
const OSM: &str = "convert it with GDAL: ogr2ogr sites.gpkg FILE points";
const GEODATABASE: &str = "run ogr2ogr sites.gpkg FOLDER.gdb";
const UNPACK: &str = "unpack it first";

/// Binary formats, each with its first bytes, its name and a way to convert it.
const BINARY: [(&[u8], &str, &str); 24] = [
    (b"fgb\x03", "FlatGeobuf", BY_GDAL),
    (b"II*\0", "a TIFF or GeoTIFF raster", NO_RASTER),
    (b"MM\0*", "a TIFF or GeoTIFF raster", NO_RASTER),
    (b"II+\0", "a TIFF or GeoTIFF raster", NO_RASTER),
    (b"MM\0+", "a TIFF or GeoTIFF raster", NO_RASTER),
    (b"\x89PNG", "a PNG picture", BY_HAND),
    (b"\xFF\xD8\xFF", "a JPEG picture", BY_HAND),
    (b"LASF", "a LAS point cloud", BY_HAND),
    (b"BZh91AY&SY", "a bzip2 archive", UNPACK),
    (b"PAR1", "Parquet", BY_GDAL),
    (b"ARROW1", "Arrow", BY_GDAL),
    (b"AC10", "an AutoCAD DWG drawing", "save it as DXF, then run ogr2ogr sites.gpkg FILE.dxf"),
    (
        b"AutoCAD Binary DXF",
        "a binary DXF drawing",
        "save it as text, then run ogr2ogr sites.gpkg FILE",
    ),
    (b"\x89HDF", "HDF5 or NetCDF", BY_HAND),
    (b"CDF\x01", "NetCDF", BY_HAND),
    (b"MATLAB 5", "a MATLAB file", BY_HAND),
    (b"\x93NUMPY", "a NumPy array", "save it as text with numpy.savetxt"),
    (b"%PDF", "a PDF document", BY_HAND),
    (b"\0\x01\0\0Standard", "an Access database", BY_HAND),
    (b"\x1F\x8B", "a gzip archive", UNPACK),
    (b"7z\xBC\xAF", "a 7-Zip archive", UNPACK),
    (b"Rar!", "a RAR archive", UNPACK),
    (b"\xFD7zXZ", "an xz archive", UNPACK),
    (b"\x28\xB5\x2F\xFD", "a Zstandard archive", UNPACK),
];

/// XML and JSON formats, each with a mark that stands near its start, its name and a way to convert it.
const MARKED: [(&str, &str, &str); 10] = [
    ("<gpx", "GPX", "convert it with GDAL: ogr2ogr sites.gpkg FILE waypoints"),
    ("<osm", "OpenStreetMap XML", OSM),
    ("opengis.net/gml", "GML", BY_GDAL),
    ("schemas-microsoft-com:office:spreadsheet", "an XML spreadsheet", "save it as .xlsx or CSV"),
    ("<office:document", "a flat OpenDocument file", "save it as .ods or CSV"),
    ("<qgis", "a QGIS project", "give the file of one of its layers"),
    ("<html", "a web page", BY_HAND),
    ("\"Topology\"", "TopoJSON", BY_GDAL),
    ("\"esriGeometry", "Esri JSON", BY_GDAL),
    ("\"spatialReference\"", "Esri JSON", BY_GDAL),
];

fn refusal(format: &str, way: &str) -> Cause {
    Cause::Unsupported(format!("{format}; {way}"))
}

pub(super) fn by_bytes(bytes: &[u8]) -> Option<Cause> {
    let is_start = |start: &[u8]| {
        bytes.starts_with(start) && (!start.is_ascii() || is_binary(bytes) || start == b"%PDF")
    };
    if let Some((_, format, way)) = BINARY.iter().find(|(start, ..)| is_start(start)) {
        return Some(refusal(format, way));
    }
    if bytes.get(6..15) == Some(b"OSMHeader") {
        return Some(refusal("an OpenStreetMap extract (.osm.pbf)", OSM));
    }
    // A shapefile's indexes start as it does. Where it has its first record's number, a .shx has that record's place.
    if let [0, 0, 0x27, 0x0A | 0x0D, next, ..] = *bytes
        && (next == 0xFF || bytes.get(100..104) == Some(&[0, 0, 0, 50]))
    {
        return Some(refusal(
            "a shapefile's index (.shx or .sbn) alone",
            "give the .shp beside it",
        ));
    }
    let is_dbase = matches!(bytes, [0x03 | 0x83 | 0x30, _, 1..=12, 1..=31, ..]) && is_binary(bytes);
    is_dbase.then(|| refusal("a dBASE table alone", "give the .shp beside it, or save it as CSV"))
}

/// A list of sites may start with a name such as AC10, but it has no zero byte.
fn is_binary(bytes: &[u8]) -> bool {
    bytes.iter().take(4096).any(|&byte| byte == 0)
}

/// Names a format of text whose rows of numbers could pass for a table of sites.
pub(super) fn by_sections(text: &str) -> Option<Cause> {
    let mut lines = text.lines().map(str::trim).filter(|it| !it.is_empty() && !it.starts_with(';'));
    let first = format!("{:.20}", lines.next()?).to_ascii_uppercase();
    if ["[TITLE]", "[JUNCTIONS]", "[OPTIONS]", "[COORDINATES]"]
        .iter()
        .any(|it| first.starts_with(it))
    {
        let way = "save its section [COORDINATES] as a CSV file with the columns name, x and y";
        return Some(refusal("an EPANET or SWMM model (.inp)", way));
    }
    let is_grid =
        first.starts_with("NCOLS") && lines.next()?.to_ascii_uppercase().starts_with("NROWS");
    is_grid.then(|| refusal("an Esri ASCII grid", NO_RASTER))
}

pub(super) fn folder(path: &Path) -> Cause {
    match path.extension().is_some_and(|it| it.eq_ignore_ascii_case("gdb")) {
        true => refusal("a file geodatabase", GEODATABASE),
        false => refusal("a folder", "give a file in it"),
    }
}

/// Names the format of text that could not be read, if it is a known one.
fn by_text(text: &str) -> Option<Cause> {
    let text = text.trim_start();
    let start = &text[..text.floor_char_boundary(4096)];
    if start.starts_with(['<', '{']) {
        let known = MARKED.iter().find(|(mark, ..)| start.contains(mark));
        let other = start.starts_with('<').then(|| refusal("XML that is not KML", BY_HAND));
        return known.map(|(_, format, way)| refusal(format, way)).or(other);
    }
    let lines: Vec<&str> = start.lines().map(str::trim).filter(|line| !line.is_empty()).collect();
    let first = lines.first()?.to_ascii_lowercase();
    let is_yaml = |line: &&&str| {
        let key = line.split_once(": ").map_or(line.strip_suffix(':'), |(key, _)| Some(key));
        line.starts_with(['-', '#']) || key.is_some_and(|key| !key.contains([',', ';', '\t']))
    };
    let (format, way) = if lines.windows(2).take(4).any(|pair| pair == ["0", "SECTION"]) {
        ("a DXF drawing", BY_GDAL)
    } else if first == "!table" || (first.starts_with("version ") && start.contains("\nData")) {
        ("a MapInfo table", BY_GDAL)
    } else if ["geogcs[", "projcs[", "geogcrs[", "projcrs[", "compd_cs["]
        .iter()
        .any(|start| first.starts_with(start))
    {
        ("a .prj file alone", "give the .shp beside it")
    } else if start.contains(":\n") && 3 * lines.iter().filter(is_yaml).count() > 2 * lines.len() {
        ("YAML", BY_HAND)
    } else {
        return None;
    };
    Some(refusal(format, way))
}

/// Explains why a zip archive with these files cannot be read.
pub(super) fn by_entries(names: &[String]) -> Cause {
    let holds = |ending: &str| names.iter().any(|name| name.to_lowercase().ends_with(ending));
    match [".gdbtable", ".tab", ".mif", ".gml", ".dxf"].into_iter().position(holds) {
        Some(0) => refusal("a file geodatabase", &format!("unpack it, then {GEODATABASE}")),
        Some(_) => refusal(
            "the MapInfo, GML or DXF file in this archive",
            &format!("unpack it, then {BY_GDAL}"),
        ),
        None if holds("workbook.bin") => refusal("an .xlsb workbook", "save it as .xlsx or CSV"),
        None if holds(".qgs") => refusal("a QGIS project", "give the file of one of its layers"),
        None if holds(".tif") || holds(".asc") => refusal("the raster in this archive", NO_RASTER),
        None if holds(".iwa") => refusal("a Numbers document", "export it as .xlsx or CSV"),
        None => {
            refusal("this zip archive", "it holds no shapefile, GeoPackage, KML, GeoJSON or table")
        }
    }
}

#[cfg(not(feature = "gis"))]
pub(super) fn left_out(format: &str) -> Cause {
    refusal(
        format,
        "build with the feature `gis`, or convert it with GDAL: ogr2ogr sites.geojson FILE",
    )
}

/// A format that is known by name makes a better message than a reader's complaint.
pub(super) fn or_named(text: &str, complaint: super::Error) -> super::Error {
    by_text(text).map_or(complaint, Into::into)
}
