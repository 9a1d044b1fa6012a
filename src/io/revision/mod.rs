//! The sites of a tree after some have moved, come or gone.

mod pairing;
mod removal;

pub(super) use removal::site_named;

use super::listing::Listing;
use super::moved::{self, foreign_system, positions, refitted};
use super::names::{Index, Match};
use super::recognise::with_found;
use super::{Cause, Error, ReadOptions, ReadRequest, Sites, Source};

/// The files and names that say how a tree's sites change.
#[derive(Debug, Clone, Default)]
#[non_exhaustive]
pub struct Revision {
    /// A file of moves, as [`read_moved`](super::read_moved) takes it.
    pub moved: Option<Source>,
    /// Whether `moved` is the whole new list. Sites are then matched by name, or without names by position.
    pub is_whole_list: bool,
    /// Files of further sites.
    pub add: Vec<Source>,
    /// Sites to drop: each a name, `terminal N`, the bare number of a site without a name of its own, or
    /// several with commas.
    pub remove: Vec<String>,
}

impl Revision {
    /// Returns the sites afterwards, and the numbers in `before` of those that are gone. The survivors keep their
    /// order, and new sites follow in the order of their files. All stay in the same system and plane.
    pub fn read(
        &self,
        before: &Sites,
        options: &ReadOptions,
    ) -> Result<(Sites, Vec<usize>), Error> {
        let mut removed = removal::sites_meant(&self.remove, before)?;
        let mut sites = match &self.moved {
            Some(source) if self.is_whole_list => with_listing(source, options, |listing| {
                whole_list(&listing.named_as_in(before, source), before, options, &mut removed)
            })?,
            Some(source) => moved::read(source, before, options)?,
            None => Sites { source: String::new(), ..before.clone() },
        };
        removed.sort_unstable();
        removed.dedup();
        for source in &self.add {
            with_listing(source, options, |listing| {
                add(listing, source, &mut sites, &removed, options)
            })?;
        }
        if removed.len() == sites.count() {
            return Err(Cause::NoSiteLeft.into());
        }
        if removed.is_empty() && sites.count() == before.count() && !self.is_whole_list {
            return Ok((sites, removed));
        }
        sites.remove(&removed);
        Ok((refitted(sites, before)?, removed))
    }
}

fn with_listing<T>(
    source: &Source,
    options: &ReadOptions,
    take: impl FnOnce(Listing) -> Result<T, Error>,
) -> Result<T, Error> {
    with_found(source, ReadRequest::new(options, None), |found| {
        found.listing.check_are_positions()?;
        take(found.listing)
    })
}

/// Returns the listed sites in the coordinates of `sites`, and adds the file's summary and warnings to those of
/// `sites`.
fn placed(
    listing: &Listing,
    old: &[Option<&[f64]>],
    sites: &mut Sites,
    options: &ReadOptions,
) -> Result<Sites, Error> {
    let listed = &listing.sites;
    let foreign = foreign_system(listing, sites, options)?;
    sites.source += if sites.source.is_empty() { "" } else { "; and for new sites, " };
    sites.source += &listed.source;
    sites.warnings.extend_from_slice(&listed.warnings);
    Ok(Sites { coordinates: positions(listing, foreign, old, sites)?, ..listed.clone() })
}

fn add(
    listing: Listing,
    source: &Source,
    sites: &mut Sites,
    removed: &[usize],
    options: &ReadOptions,
) -> Result<(), Error> {
    let mut staying = sites.names.clone();
    removed.iter().for_each(|&site| staying.get_mut(site).into_iter().for_each(String::clear));
    let known = Index::new(&staying);
    let mut listing = listing.named_as_in(sites, source);
    let mut new = placed(&listing, &vec![None; listing.sites.count()], sites, options)?;
    // Each file counts its ids afresh. A site that also has the old one's place is still the same site.
    let namesake = |site: usize| match known.find(new.name(site)?) {
        Match::One(old) => Some(sites.position(old) == new.position(site)),
        _ => None,
    };
    let are_same: Vec<bool> = (0..new.count()).filter_map(namesake).collect();
    if listing.has_ids && !are_same.is_empty() && !are_same.contains(&true) {
        let [label, _] = source.labels();
        listing.qualify(&label, |name, _| {
            !name.starts_with(&label) && known.find(name) != Match::None
        });
        new.names.clone_from(&listing.sites.names);
        sites.warnings.push(format!(
            "the tree has some of the new sites' ids, so those were named {label}:ID"
        ));
    }
    // Where names tell the sites apart, a known one is more likely a move, or a file added twice.
    let repeat = new.names.iter().position(|name| known.find(name) != Match::None);
    if let Some(row) = repeat.filter(|_| known.first_repeat.is_none()) {
        let cause = Cause::KnownName(new.names[row].clone());
        let remedy = "rename the new one, or give its place in the file of moves".to_owned();
        return Err(listing.origins.locate(row, cause).with_remedy(Some(remedy)));
    }
    (0..new.count()).try_for_each(|site| sites.set(sites.count(), &new, site))?;
    Ok(())
}

/// Returns all of `before` with the listed sites updated, followed by the new ones. Sites that are not listed are added
/// to `removed`.
fn whole_list(
    listing: &Listing,
    before: &Sites,
    options: &ReadOptions,
    removed: &mut Vec<usize>,
) -> Result<Sites, Error> {
    let mut sites = Sites { source: String::new(), warnings: Vec::new(), ..before.clone() };
    let old: Vec<Option<&[f64]>> = pairing::pair(before, &listing.sites)
        .into_iter()
        .map(|site| Some(before.position(site?)))
        .collect();
    let listed = placed(listing, &old, &mut sites, options)?;
    // The sites are paired again, since after conversion more of them may be where they were.
    let origins = pairing::pair(before, &listed);
    let mut is_listed = vec![false; before.count()];
    for (row, origin) in origins.into_iter().enumerate() {
        sites.set(origin.unwrap_or(sites.count()), &listed, row)?;
        origin.into_iter().for_each(|site| is_listed[site] = true);
    }
    removed.extend((0..before.count()).filter(|&site| !is_listed[site]));
    if before.names.is_empty() || listed.names.is_empty() {
        let warning =
            "names are missing, so a site that has moved counts as one removed and one added";
        sites.warnings.push(warning.to_owned());
    }
    Ok(sites)
}
