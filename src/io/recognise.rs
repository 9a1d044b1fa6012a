//! Telling a format of sites by its contents, and handing it to its reader.

use std::path::Path;

use super::container::{self, Content, Opened};
use super::listing::Found;
use super::{Error, Request, foreign, orlib, records, stp, table, tree_json, tsplib};

/// `path` is where the bytes came from.
pub(super) fn recognise(
    bytes: &[u8],
    path: Option<&Path>,
    request: Request,
) -> Result<Found, Error> {
    let Opened { value: mut found, member, guess } =
        container::open(bytes, path, request, interpret)?;
    let sites = &mut found.listing.sites;
    // The encoding matters only to names and properties.
    let guess = guess.filter(|_| !sites.is_ascii());
    sites.warnings.extend(guess);
    sites.source.extend(member.map(|name| format!(" (in {name})")));
    Ok(found)
}

fn interpret(content: Content, request: Request) -> Result<Found, Error> {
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

fn in_text(text: &str, request: Request) -> Result<Found, Error> {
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
