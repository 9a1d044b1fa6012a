//! Numbers, lists and notes on the sites, as a summary writes them.

use super::Observer;
use crate::io::{Figure, MOST_DISTORTION, Sites};
use crate::layout::Layout;
use crate::report::Amount;
pub(super) use crate::report::significant;

/// A long list is cut to this many lines.
const MOST_LISTED: usize = 8;

/// A heading with its items indented under it. `rest` says where those are that it leaves out.
pub fn list(heading: &str, items: impl ExactSizeIterator<Item = String>, rest: &str) -> String {
    let is_cut = items.len() > MOST_LISTED;
    let lines = sample(heading, items);
    if is_cut { format!("{lines}; {rest}") } else { lines }
}

/// The same for a warning, whose first few items are enough to go by.
pub fn sample(heading: &str, items: impl ExactSizeIterator<Item = String>) -> String {
    let unlisted = items.len().saturating_sub(MOST_LISTED);
    let more = (unlisted > 0).then(|| format!("and {unlisted} more"));
    whole_list(heading, items.take(MOST_LISTED).chain(more))
}

pub fn whole_list(heading: &str, items: impl Iterator<Item = String>) -> String {
    Vec::from_iter([heading.to_owned()].into_iter().chain(items)).join("\n  ")
}

/// A share in per cent.
pub fn percent(share: f64) -> String {
    significant(100.0 * share, 3) + "%"
}

pub fn count(number: usize, noun: &str) -> String {
    format!("{number} {noun}{}", if number == 1 { "" } else { "s" })
}

/// A length with its unit, where that is known, for the lines that scripts read. A proof covers ten digits.
pub fn length(value: f64, sites: &Sites) -> String {
    format!("{}{}", significant(value, 10), unit(sites))
}

/// A length as a person writes it.
pub fn amount(value: f64, sites: &Sites) -> String {
    Amount::new(value, sites.unit()).to_string()
}

pub fn link(ends: [usize; 2], sites: &Sites) -> String {
    format!("the link from {} to {}", sites.label(ends[0]), sites.label(ends[1]))
}

/// A node for a reader who cannot look its number up.
pub fn end(node: usize, tree: Layout, sites: &Sites) -> String {
    match node {
        _ if node < sites.count() => sites.label(node),
        _ if tree.topology.is_tap(node) => "a tap".to_owned(),
        _ => "a junction".to_owned(),
    }
}

pub fn unit(sites: &Sites) -> String {
    sites.unit().map_or(String::new(), |unit| format!(" {unit}"))
}

pub fn warn_of_lost_source(before: &Sites, after: &Sites, observer: &dyn Observer) {
    if let (Some(source), None) = (before.supply.source, after.supply.source) {
        let source = before.label(source);
        observer.warn(&format!("the source, {source}, was removed; --source names another"));
    }
}

/// Gives the reader's warnings, and returns lines on the system and the projection, where there are any.
pub fn caveats(sites: &Sites, observer: &dyn Observer) -> Vec<String> {
    sites.warnings().iter().for_each(|warning| observer.warn(warning));
    let percent = |fraction: f64| significant(100.0 * fraction, 2);
    let system = sites.system().map(|system| {
        match (sites.scale_error().filter(|_| sites.figure() == Figure::Plane), sites.projection())
        {
            (None, _) => format!("system: {system}"),
            (Some(error), Some(_)) => {
                format!(
                    "system: {system}; its scale is off by {}% here, so lengths are on the ground",
                    percent(error)
                )
            }
            (Some(error), None) => {
                if error > MOST_DISTORTION {
                    observer.warn(&format!(
                        "lengths are as the coordinates stand, up to {}% off those on the ground",
                        percent(error)
                    ));
                }
                format!("system: {system}; its scale is off by at most {}% here", percent(error))
            }
        }
    });
    let projection = sites.projection().map(|projection| {
        let ([longitude, latitude], percent) = (projection.centre, percent(projection.distortion));
        if projection.distortion > MOST_DISTORTION {
            observer.warn(&format!("the sites are so far apart that the projection's distortion reaches {percent}%; `solve --surface ellipsoid` has none"));
        }
        format!("projection: azimuthal equidistant about longitude {longitude}, latitude {latitude}; distortion at most {percent}%")
    });
    let surface = match sites.figure() {
        Figure::Ellipsoid => Some("surface: the WGS 84 ellipsoid; links are geodesics"),
        Figure::Sphere => {
            Some("surface: the sphere of the Earth's mean radius; links are great circles")
        }
        _ => None,
    };
    system.into_iter().chain(projection).chain(surface.map(str::to_owned)).collect()
}
