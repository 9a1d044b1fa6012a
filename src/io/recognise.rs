//! Telling a format by its contents, and handing it to its reader.

use std::path::Path;

use super::archive::Archive;
use super::features::pick_layer;
#[cfg(feature = "gis")]
use super::features::{geopackage, kml, shapefile};
use super::listing::Found;
use super::{
    Cause, Error, ReadOptions, Request, foreign, geojson, orlib, records, stp, table, text,
    tree_json, tsplib,
};

const SHAPEFILE: &[u8] = &[0, 0, 0x27, 0x0A];
const SQLITE: &[u8] = b"SQLite format 3\0";
/// RFC 8142 puts this before each object of a GeoJSON sequence.
const RECORD_SEPARATOR: char = '\u{1E}';

/// Gives the file of the same name with another extension, if there is one.
type Companion<'a> = &'a mut dyn FnMut(&str) -> Result<Option<Vec<u8>>, Cause>;

/// `path` is where the bytes came from, and where a shapefile's other parts are looked for.
pub(super) fn recognise(
    bytes: &[u8],
    path: Option<&Path>,
    request: Request,
) -> Result<Found, Error> {
    if let Some(table) = table::workbook(bytes, request.options)? {
        single(request)?;
        return table::list_sites(table, request).map(Found::from);
    }
    if Archive::recognises(bytes) {
        return in_archive(Archive::open(bytes)?, request);
    }
    in_file(
        bytes,
        &mut |extension| path.map_or(Ok(None), |path| text::beside(path, extension)),
        request,
    )
}

/// Most formats hold one instance.
fn single(request: Request) -> Result<(), Error> {
    records::pick(vec![()], "", request.options).map(drop)
}

fn in_archive(mut archive: Archive, request: Request) -> Result<Found, Error> {
    let kinds: [&[&str]; 4] =
        [&[".shp", ".gpkg"], &[".kml"], &[".geojson", ".geojsonl", ".geojsons"], &[".csv", ".tsv"]];
    let names =
        kinds.iter().map(|endings| archive.ending_in(endings)).find(|names| !names.is_empty());
    let (mut likely, mut others) = (Vec::new(), Vec::new());
    for name in names.ok_or_else(|| foreign::by_entries(&archive.names))? {
        let bytes = archive.file(&name)?.unwrap_or_default();
        if may_hold_points(&name.to_lowercase(), &bytes) {
            likely.push(name)
        } else {
            others.push(name)
        }
    }
    // `--layer` names one of several files, or else something in the only one.
    let mut options = request.options.clone();
    let is_only_container = matches!(&likely[..], [only] if !only.to_lowercase().ends_with(".shp") && others.len() <= 1);
    let wanted = options.layer.take_if(|_| !is_only_container);
    let name = pick_layer(&likely, &others, wanted.as_deref())?;
    let bytes = archive.file(&name)?.unwrap_or_default();
    let stem = name.rsplit_once('.').map_or(&*name, |(stem, _)| stem);
    let request = Request { options: &options, ..request };
    let mut found =
        in_file(&bytes, &mut |extension| archive.file(&format!("{stem}.{extension}")), request)?;
    found
        .listing
        .sites
        .source
        .push_str(&format!(" (in {:.100})", name.replace(char::is_control, " ")));
    Ok(found)
}

fn may_hold_points(name: &str, bytes: &[u8]) -> bool {
    const SHAPE_TYPE: usize = 32;
    match name.rsplit('.').next() {
        Some("shp") => matches!(bytes.get(SHAPE_TYPE), Some(1 | 11 | 21 | 8 | 18 | 28)),
        Some("kml") => bytes.windows(9).any(|word| word == b"Placemark"),
        _ => true,
    }
}

fn in_file(bytes: &[u8], companion: Companion, request: Request) -> Result<Found, Error> {
    if bytes.starts_with(SHAPEFILE) || bytes.starts_with(SQLITE) {
        single(request)?;
        return in_binary(bytes, companion, request);
    }
    foreign::by_bytes(bytes).map_or(Ok(()), Err)?;
    let (text, warning) = text::decode(bytes, request.options)?;
    let mut found = in_text(&text, request)?;
    // The encoding matters only to names and properties.
    let sites = &mut found.listing.sites;
    let warning = warning.filter(|_| !sites.is_ascii());
    sites.warnings.extend(warning);
    Ok(found)
}

fn in_text(text: &str, request: Request) -> Result<Found, Error> {
    let options: &ReadOptions = request.options;
    if stp::recognises(text) {
        return stp::parse(text, options).map(Found::from);
    } else if orlib::recognises(text) {
        return orlib::parse(text, options).map(Found::from);
    }
    single(request)?;
    // A format that is known by name makes a better message than a reader's complaint.
    let or_foreign = |error: Error| foreign::by_text(text).map_or(error, Error::from);
    if text.trim_start().starts_with(RECORD_SEPARATOR) {
        geojson::parse(&text.replace(RECORD_SEPARATOR, " "))?.interpret(request)
    } else if tree_json::recognises(text) {
        match tree_json::parse(text).map_err(or_foreign)? {
            Some(found) => Ok(found),
            None => geojson::parse(text).map_err(or_foreign)?.interpret(request),
        }
    } else if let Some(root) = text::xml_root(text) {
        match root {
            "kml" | "Document" | "Folder" | "Placemark" => in_kml(text, request),
            _ => Err(or_foreign(Cause::NoCoordinates("it is XML").into())),
        }
    } else if tsplib::recognises(text) {
        tsplib::parse(text, options).map(Found::from)
    } else {
        let listing =
            table::split(text, 2, options).and_then(|table| table::list_sites(table, request));
        listing.map(Found::from).map_err(or_foreign)
    }
}

#[cfg(feature = "gis")]
fn in_binary(bytes: &[u8], companion: Companion, request: Request) -> Result<Found, Error> {
    if bytes.starts_with(SHAPEFILE) {
        return shapefile::read(bytes, companion, request.options)?.interpret(request);
    }
    if companion("gpkg-wal")?.is_some_and(|log| !log.is_empty()) {
        let problem =
            "a GeoPackage whose latest edits are still in its -wal file; close it in the GIS first";
        return Err(Cause::Unsupported(problem.to_owned()).into());
    }
    geopackage::read(bytes, request.options)?.interpret(request)
}

#[cfg(feature = "gis")]
fn in_kml(text: &str, request: Request) -> Result<Found, Error> {
    kml::read(text, request.options)?.interpret(request)
}

#[cfg(not(feature = "gis"))]
fn in_binary(_: &[u8], _: Companion, _: Request) -> Result<Found, Error> {
    Err(foreign::left_out("a shapefile or a GeoPackage").into())
}

#[cfg(not(feature = "gis"))]
fn in_kml(_: &str, _: Request) -> Result<Found, Error> {
    Err(foreign::left_out("KML").into())
}
