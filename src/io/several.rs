//! The sites of several files or layers as one list.

use std::collections::HashMap;

use super::listing::{Found, Listing, Origins, Plane};
use super::moved::{foreign_system, positions};
use super::recognise::recognise;
use super::selection::{self, Condition};
use super::{Cause, Contents, Coordinates, Error, ReadOptions, ReadRequest, Sites, Source, names};

/// One of the files, with the options as they apply to it.
struct Part<'a> {
    source: &'a Source,
    listing: Listing,
    options: ReadOptions,
}

/// Reads the sites of all `sources` in their order, in the system of the first that states one. A tree stays a tree only if
/// it is alone.
pub(crate) fn read_all(sources: &[&Source], options: &ReadOptions) -> Result<Contents, Error> {
    if let [only] = sources {
        return only.read(options);
    }
    let (mut parts, mut warnings) = parts(sources, options)?;
    tell_apart(&mut parts);
    let is_placed = |part: &Part| {
        let stated = part.listing.stated(&part.options);
        stated.is_ok_and(|(system, kind)| system.is_some() || kind == Some(Coordinates::LonLat))
    };
    let leader = parts.iter().position(is_placed).unwrap_or(0);
    let Part { source, listing, options } = &parts[leader];
    let listing = Listing { plane: Plane::Undecided, ..listing.clone() };
    let frame = listing.clone().resolve(options).map_err(|it| it.in_file(source.name()))?.frame;
    let mut all = Sites { dimension: listing.sites.dimension, ..Sites::default() };
    let mut accounts = Vec::new();
    for (number, part) in parts.iter().enumerate() {
        let (name, own) = (part.source.name(), &part.listing.sites);
        let mut sites = Sites { frame: frame.clone(), dimension: all.dimension, ..own.clone() };
        if number != leader {
            sites.coordinates = part.placed_beside(&mut sites).map_err(|it| it.in_file(name))?;
        }
        if let Some(system) = frame.system.as_ref().filter(|_| !is_placed(part)) {
            sites.warnings.push(format!("it states no system, and was taken to be in {system}"));
        }
        (0..sites.count()).try_for_each(|site| all.set(all.count(), &sites, site))?;
        accounts.push(format!("{}: {}", name.display(), sites.source));
        warnings.extend(sites.warnings.iter().map(|it| format!("{}: {it}", name.display())));
    }
    let sites = Sites { source: accounts.join("\nread "), warnings, ..all };
    Listing { sites, origins: Origins::Unknown, ..listing }.resolve(options).map(Contents::Sites)
}

/// Lists each file, and returns the warnings too. A condition applies to the files that have its key, of which there must
/// be one.
fn parts<'a>(
    sources: &[&'a Source],
    options: &ReadOptions,
) -> Result<(Vec<Part<'a>>, Vec<String>), Error> {
    let (mut parts, mut warnings, mut lacks) = (Vec::new(), Vec::new(), HashMap::new());
    for (number, &source) in sources.iter().enumerate() {
        let (name, mut options) = (source.name(), options.clone());
        if source.held().is_none() && sources[..number].iter().any(|it| it.name() == name) {
            return Err(
                Error::from(Cause::Unsupported("the same sites twice".into())).in_file(name)
            );
        }
        let found = loop {
            let error = match recognise(source, ReadRequest::new(&options, None)) {
                Ok(found) => break Some(found),
                Err(error) => error.asking_for_layer(name).in_file(name),
            };
            match &error.cause {
                Cause::NoSuch { what: selection::KEY, wanted, .. } => {
                    let count = lacks.entry(wanted.clone()).or_insert(0);
                    *count += 1;
                    if *count == sources.len() {
                        return Err(error);
                    }
                    options
                        .conditions
                        .retain(|it| Condition::parse(it).is_none_or(|it| it.key != wanted));
                    warnings.push(format!(
                        "{}: it has no property {wanted:?}, so its sites were not chosen by that",
                        name.display()
                    ));
                }
                Cause::NoSuch { what: selection::MATCH, .. }
                    if !parts.is_empty() || number + 1 < sources.len() =>
                {
                    warnings.push(error.to_string());
                    break None;
                }
                _ => return Err(error),
            }
        };
        let Some(Found { mut listing, links }) = found else { continue };
        listing.check_are_positions().map_err(|it| Error::from(it).in_file(name))?;
        if links.is_some_and(|it| it.routing.is_some()) {
            listing.sites.warnings.push("only its sites were taken, and not its ground".to_owned());
        }
        options.crs.take_if(|_| listing.system.as_ref().is_some_and(|it| it.is_known()));
        parts.push(Part { source, listing, options });
    }
    Ok((parts, warnings))
}

impl Part<'_> {
    fn placed_beside(&self, others: &mut Sites) -> Result<Vec<f64>, Error> {
        let foreign = foreign_system(&self.listing, others, &self.options)?;
        positions(&self.listing, foreign, &vec![None; self.listing.sites.count()], others)
    }
}

/// Puts its source before each name that more than one file has.
fn tell_apart(parts: &mut [Part]) {
    let mut files_with: HashMap<String, Vec<usize>> = HashMap::new();
    for (number, part) in parts.iter().enumerate() {
        for name in part.listing.sites.names.iter().filter(|it| !it.is_empty()) {
            let files = files_with.entry(names::key(name)).or_default();
            files.extend((files.last() != Some(&number)).then_some(number));
        }
    }
    let labels: Vec<[String; 2]> = parts.iter().map(|it| it.source.labels()).collect();
    for (part, [short, long]) in parts.iter_mut().zip(&labels) {
        let is_shared = labels.iter().filter(|other| other[0] == *short).count() > 1;
        let repeats = |name: &str| files_with.get(&names::key(name)).is_some_and(|it| it.len() > 1);
        part.listing.qualify(if is_shared { long } else { short }, |name, _| repeats(name));
    }
}
