//! Telling a format by its contents, and handing it to its reader.

use super::listing::Listing;
use super::{
    Contents, Error, ReadOptions, TreeFile, orlib, records, stp, table, text, tree_json, tsplib,
};

pub(super) enum Found {
    Tree(TreeFile),
    Listing(Listing),
}

/// With `shifts`, a table may hold dx and dy.
pub(super) fn recognise(bytes: &[u8], options: &ReadOptions, shifts: bool) -> Result<Found, Error> {
    let single = || records::pick(vec![()], "", options);
    if table::is_workbook(bytes) {
        single()?;
        return table::list_sites(table::sheet(bytes, options)?, options, shifts)
            .map(Found::Listing);
    }
    let (text, warning) = text::decode(bytes, options)?;
    let mut listing = if stp::recognises(&text) {
        Listing::of(stp::parse(&text, options)?)
    } else if orlib::recognises(&text) {
        Listing::of(orlib::parse(&text, options)?)
    } else if single().map(|_| tree_json::recognises(&text))? {
        match tree_json::parse(&text, options)? {
            Contents::Tree(file) => return Ok(Found::Tree(file)),
            Contents::Sites(sites) => Listing::of(sites),
        }
    } else if tsplib::recognises(&text) {
        Listing::of(tsplib::parse(&text, options)?)
    } else {
        table::list_sites(table::split(&text, 2, options)?, options, shifts)?
    };
    // The encoding matters only to names.
    let has_accents = listing.sites.names.iter().any(|name| !name.is_ascii());
    listing.sites.warnings.extend(warning.filter(|_| has_accents));
    Ok(Found::Listing(listing))
}
