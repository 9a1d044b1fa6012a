//! Opening a file: unpacking an archive, reading a binary format, or decoding text.

use std::path::Path;

use super::archive::Archive;
use super::features::{Layer, pick_layer};
#[cfg(feature = "gis")]
use super::features::{kml, shapefile};
#[cfg(feature = "gis")]
use super::geopackage;
use super::request::Shape;
use super::table::{self, Table};
use super::{Cause, Error, ReadRequest, foreign, geojson, text, tree_json};

/// A .shp file starts with the big-endian number 9994.
const SHAPEFILE: &[u8] = &[0, 0, 0x27, 0x0A];
pub(super) const SQLITE: &[u8] = b"SQLite format 3\0";
/// RFC 8142 puts this before each object of a GeoJSON sequence.
const RECORD_SEPARATOR: char = '\u{1E}';

/// Gives the file of the same name with another extension, or with an ending such as `-wal`, if there is one.
type Companion<'a> = &'a mut dyn FnMut(&str) -> Result<Option<Vec<u8>>, Cause>;

pub(super) enum Content<'a> {
    Sheet(Table),
    Layer(Box<Layer>),
    Text(&'a str),
}

pub(super) struct Opened<T> {
    pub value: T,
    /// The file's name, if it came from an archive.
    pub member: Option<String>,
    /// A warning, if the file's encoding had to be guessed.
    pub guess: Option<String>,
    /// The definition in a .prj file beside a text.
    pub sidecar: Option<String>,
}

impl<T> Opened<T> {
    pub fn new(value: T) -> Self {
        Self { value, member: None, guess: None, sidecar: None }
    }
}

/// Whether `FILE:LAYER` can mean anything for these contents.
pub(super) fn has_layers(bytes: &[u8]) -> bool {
    let is_xml = bytes.iter().take(8).find(|byte| byte.is_ascii_graphic()) == Some(&b'<');
    is_xml
        || Archive::recognises(bytes)
        || bytes.starts_with(SQLITE)
        || table::is_compound_file(bytes)
}

/// Hands the contents of `bytes` to `read`. A shapefile's other parts are looked for beside `path`.
pub(super) fn open<T>(
    bytes: &[u8],
    path: Option<&Path>,
    request: ReadRequest,
    read: fn(Content, ReadRequest) -> Result<T, Error>,
) -> Result<Opened<T>, Error> {
    if let Some(table) = table::workbook(bytes, request.options)? {
        return read(Content::Sheet(table), request).map(Opened::new);
    }
    if Archive::recognises(bytes) {
        return in_archive(Archive::open(bytes)?, request, read);
    }
    let mut beside = |extension: &str| path.map_or(Ok(None), |path| text::beside(path, extension));
    in_file(bytes, &mut beside, request, read)
}

/// Reads text as a layer, if it is GeoJSON or KML.
pub(super) fn layer_in(text: &str, request: ReadRequest) -> Result<Option<Layer>, Error> {
    let or_foreign = |error: Error| foreign::or_named(text, error);
    if text.trim_start().starts_with(RECORD_SEPARATOR) {
        geojson::parse(&text.replace(RECORD_SEPARATOR, " ")).map(Some)
    } else if tree_json::recognises(text) {
        geojson::parse(text).map(Some).map_err(or_foreign)
    } else {
        match text::xml_root(text) {
            Some("kml" | "Document" | "Folder" | "Placemark") => in_kml(text, request).map(Some),
            Some(_) => Err(or_foreign(Cause::NoCoordinates("it is XML").into())),
            None => Ok(None),
        }
    }
}

fn in_archive<T>(
    mut archive: Archive,
    request: ReadRequest,
    read: fn(Content, ReadRequest) -> Result<T, Error>,
) -> Result<Opened<T>, Error> {
    let kinds: [&[&str]; 4] =
        [&[".shp", ".gpkg"], &[".kml"], &[".geojson", ".geojsonl", ".geojsons"], &[".csv", ".tsv"]];
    let names =
        kinds.iter().map(|endings| archive.ending_in(endings)).find(|names| !names.is_empty());
    let (mut likely, mut others) = (Vec::new(), Vec::new());
    for name in names.ok_or_else(|| foreign::by_entries(&archive.names))? {
        let bytes = archive.file(&name)?.unwrap_or_default();
        if is_likely(&name.to_lowercase(), &bytes, request) {
            likely.push(name)
        } else {
            others.push(name)
        }
    }
    // `--layer` names one of several files, or else a layer or a folder within the only file.
    let mut options = request.options.clone();
    let is_only_container = matches!(&likely[..], [only] if !only.to_lowercase().ends_with(".shp") && others.len() <= 1);
    let wanted = options.layer.take_if(|_| !is_only_container);
    let name = pick_layer(&likely, &others, wanted.as_deref())?;
    let bytes = archive.file(&name)?.unwrap_or_default();
    let stem = name.rsplit_once('.').map_or(&*name, |(stem, _)| stem);
    let request = ReadRequest { options: &options, ..request };
    let mut beside = |ending: &str| match ending.starts_with('-') {
        true => archive.file(&format!("{name}{ending}")),
        false => archive.file(&format!("{stem}.{ending}")),
    };
    let opened = in_file(&bytes, &mut beside, request, read)?;
    Ok(Opened { member: Some(format!("{:.100}", name.replace(char::is_control, " "))), ..opened })
}

/// Whether a file may hold the kind of geometry that is wanted.
fn is_likely(name: &str, bytes: &[u8], request: ReadRequest) -> bool {
    // This byte of the header is 5 for polygons, 3 for lines, 1 for points and 8 for multipoints, plus 10 with Z or
    // 20 with M.
    const SHAPE_TYPE: usize = 32;
    match name.rsplit('.').next() {
        Some("shp") => matches!(
            (request.wanted, bytes.get(SHAPE_TYPE)),
            (Shape::Polygon, Some(5 | 15 | 25))
                | (Shape::Line, Some(3 | 13 | 23))
                | (Shape::Point, Some(1 | 11 | 21 | 8 | 18 | 28))
        ),
        Some("kml") => bytes.windows(9).any(|word| word == b"Placemark"),
        _ => true,
    }
}

fn in_file<T>(
    bytes: &[u8],
    companion: Companion,
    request: ReadRequest,
    read: fn(Content, ReadRequest) -> Result<T, Error>,
) -> Result<Opened<T>, Error> {
    foreign::by_bytes(bytes).map_or(Ok(()), Err)?;
    if bytes.starts_with(SHAPEFILE) || bytes.starts_with(SQLITE) {
        let layer = Box::new(in_binary(bytes, companion, request)?);
        return read(Content::Layer(layer), request).map(Opened::new);
    }
    let (text, guess) = text::decode(bytes, request.options)?;
    foreign::by_sections(&text).map_or(Ok(()), Err)?;
    let sidecar = companion("prj")?.map(|it| String::from_utf8_lossy(&it).into_owned());
    let sidecar = sidecar.filter(|it| !it.trim().is_empty());
    Ok(Opened { guess, sidecar, ..Opened::new(read(Content::Text(&text), request)?) })
}

#[cfg(feature = "gis")]
fn in_binary(bytes: &[u8], companion: Companion, request: ReadRequest) -> Result<Layer, Error> {
    if bytes.starts_with(SHAPEFILE) {
        return shapefile::read(bytes, companion, request.options);
    }
    if companion("-wal")?.is_some_and(|log| !log.is_empty()) {
        let problem =
            "a GeoPackage whose latest edits are still in its -wal file; close it in the GIS first";
        return Err(Cause::Unsupported(problem.to_owned()).into());
    }
    geopackage::read(bytes, request)
}

#[cfg(feature = "gis")]
fn in_kml(text: &str, request: ReadRequest) -> Result<Layer, Error> {
    kml::read(text, request.options)
}

#[cfg(not(feature = "gis"))]
fn in_binary(_: &[u8], _: Companion, _: ReadRequest) -> Result<Layer, Error> {
    Err(foreign::left_out("a shapefile or a GeoPackage").into())
}

#[cfg(not(feature = "gis"))]
fn in_kml(_: &str, _: ReadRequest) -> Result<Layer, Error> {
    Err(foreign::left_out("KML").into())
}
