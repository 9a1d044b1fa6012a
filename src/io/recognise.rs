//! Telling a format of sites by its contents, and handing it to its reader.

use super::container::{self, Content, Opened};
use super::listing::{Found, Listing, Meaning};
use super::source::Held;
use super::{
    Error, ReadRequest, Sites, Source, System, foreign, orlib, records, selection, stp, table,
    tree_json, tsplib,
};
use crate::network::geometry::check_coordinates;

/// Points that are given in memory are read like a table with the headings x and y.
const IN_MEMORY: Meaning = Meaning::Unstated { from_gis: false };

/// Passes what a source holds to `take`, and names the source in any error.
pub(super) fn with_found<T>(
    source: &Source,
    request: ReadRequest,
    take: impl FnOnce(Found) -> Result<T, Error>,
) -> Result<T, Error> {
    recognise(source, request).and_then(take).map_err(|error| error.in_file(source.name()))
}

pub(super) fn recognise(source: &Source, request: ReadRequest) -> Result<Found, Error> {
    let found = listed(source, request)?;
    if !found.listing.is_chosen {
        // A format without properties lacks every key.
        selection::chosen(request.options, &[], 0, |_, _| String::new())?;
    }
    Ok(found)
}

fn listed(source: &Source, request: ReadRequest) -> Result<Found, Error> {
    if let Some(Held::Points { dimension, coordinates, names }) = source.held() {
        check_points(*dimension, coordinates)?;
        let sites = Sites::new(*dimension, coordinates.clone(), "an array")?;
        return Ok(Listing::new(sites.described(names.clone(), Vec::new())?, IN_MEMORY).into());
    }
    let Opened { value: mut found, member, guess, sidecar } = source.open(request, interpret)?;
    if matches!(source.held(), Some(Held::Shapes(_)))
        && found.listing.meaning == Meaning::Unlabelled
    {
        found.listing.meaning = IN_MEMORY;
    }
    if let Some(definition) = sidecar.filter(|_| request.options.crs.is_none()) {
        found.listing.take_sidecar(System::parse(&definition));
    }
    let sites = &mut found.listing.sites;
    // The encoding matters only to names and properties.
    let guess = guess.filter(|_| !sites.is_ascii());
    sites.warnings.extend(guess);
    sites.source.extend(member.map(|name| format!(" (in {name})")));
    Ok(found)
}

fn check_points(dimension: usize, coordinates: &[f64]) -> crate::Result<()> {
    let is_whole = matches!(dimension, 2 | 3) && coordinates.len().is_multiple_of(dimension);
    crate::Error::require(is_whole, "each point", "two or three coordinates")?;
    match dimension {
        2 => check_coordinates::<2>(coordinates.as_chunks().0),
        _ => check_coordinates::<3>(coordinates.as_chunks().0),
    }
}

fn interpret(content: Content, request: ReadRequest) -> Result<Found, Error> {
    match content {
        Content::Text(text) if stp::recognises(text) => {
            return stp::parse(text, request.options).map(Found::from);
        }
        Content::Text(text) if orlib::recognises(text) => {
            return orlib::parse(text, request.options).map(Found::from);
        }
        // The other formats hold one instance.
        _ => records::pick(vec![()], "", request.options)?,
    };
    match content {
        Content::Sheet(table) => table::list_sites(table, request).map(Found::from),
        Content::Layer(layer) => layer.interpret(request),
        Content::Text(text) => in_text(text, request),
    }
}

fn in_text(text: &str, request: ReadRequest) -> Result<Found, Error> {
    let or_foreign = |error: Error| foreign::or_named(text, error);
    if tree_json::recognises(text)
        && let Some(found) = tree_json::parse(text).map_err(or_foreign)?
    {
        Ok(found)
    } else if let Some(layer) = container::layer_in(text, request)? {
        layer.interpret(request)
    } else if tsplib::recognises(text) {
        tsplib::parse(text, request.options).map(Found::from)
    } else {
        let listing = table::split(text, 2, request.options)
            .and_then(|table| table::list_sites(table, request));
        listing.map(Found::from).map_err(or_foreign)
    }
}
