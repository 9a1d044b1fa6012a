//! Applying a list of moves to the sites of a tree.

use geographiclib_rs::Geodesic;

use super::earth::travel;
use super::listing::{Listing, Meaning};
use super::sites::{index_names, name_key};
use super::{Cause, Coordinates, Error, ReadOptions, Sites};

/// All of `before`, with the listed sites moved. Degrees stay in the same projection.
pub(super) fn apply(
    listing: Listing,
    before: &Sites,
    options: &ReadOptions,
) -> Result<Sites, Error> {
    let (meaning, lines, in_degrees) =
        (listing.meaning, listing.lines.clone(), before.projection.is_some());
    let says_degrees =
        options.coordinates.map(|kind| kind == Coordinates::LonLat).or(match meaning {
            Meaning::Degrees | Meaning::ShiftsInDegrees => Some(true),
            // Formats that can only be planar are left to fail on their range.
            Meaning::Planar if !lines.is_empty() => Some(false),
            _ => None,
        });
    if says_degrees.is_some_and(|says_degrees| says_degrees != in_degrees) {
        return Err(Cause::MixedCoordinates { tree_in_degrees: in_degrees }.into());
    }
    let is_shift = matches!(meaning, Meaning::Shifts | Meaning::ShiftsInDegrees);
    let kind = if in_degrees { Coordinates::LonLat } else { Coordinates::Planar };
    let listed = if is_shift { listing.sites } else { listing.into_sites(Some(kind))? };
    if !(is_shift && listed.dimension < before.dimension) {
        listed.check_dimension(before.dimension)?;
    }

    let (mut after, earth) = (
        Sites {
            source: listed.source.clone(),
            warnings: listed.warnings.clone(),
            ..before.clone()
        },
        Geodesic::wgs84(),
    );
    let terminals = terminals_meant(before, &listed.names, &lines, listed.count())?;
    for (terminal, values) in terminals.into_iter().zip(listed.coordinates.chunks(listed.dimension))
    {
        let position = &mut after.coordinates[terminal * before.dimension..][..before.dimension];
        match meaning {
            Meaning::Shifts if in_degrees => position.copy_from_slice(&travel(
                &earth,
                [position[0], position[1]],
                [values[0], values[1]],
            )),
            _ if is_shift => {
                position.iter_mut().zip(values).for_each(|(coordinate, shift)| *coordinate += shift)
            }
            _ => position.copy_from_slice(values),
        }
    }
    if meaning == Meaning::Shifts && in_degrees {
        after.source.push_str("; shifts are metres east and north");
    }
    if before.names.is_empty() && !listed.names.is_empty() {
        after
            .warnings
            .push("the tree has no names, so the rows were taken in its order".to_owned());
    }
    match before.projection {
        Some(projection) => after.in_degrees(Some(projection.centre)),
        None => Ok(after),
    }
}

/// The terminal that each of `count` rows is about: by name where both sides have names, else by order.
pub(super) fn terminals_meant(
    sites: &Sites,
    names: &[String],
    lines: &[usize],
    count: usize,
) -> Result<Vec<usize>, Error> {
    if names.is_empty() || sites.names.is_empty() || names == sites.names {
        let what = if sites.names.is_empty() {
            "rows, one per terminal (a tree without names takes no shorter list)"
        } else {
            "rows, one per terminal, or a column of names"
        };
        crate::Error::check_count(what, sites.count(), count)?;
        return Ok((0..count).collect());
    }
    let at = |row: usize, cause: Cause| Error { line: lines.get(row).copied(), ..cause.into() };
    index_names(names).map_err(|row| at(row, Cause::RepeatedName(names[row].clone())))?;
    let known = index_names(&sites.names).unwrap_or_default();
    let terminal = |(row, name): (usize, &String)| {
        let similar = || {
            sites
                .names
                .iter()
                .find(|known| !name.is_empty() && known.to_lowercase() == name.to_lowercase())
                .cloned()
        };
        known
            .get(&name_key(name))
            .copied()
            .ok_or_else(|| at(row, Cause::UnknownName { name: name.clone(), similar: similar() }))
    };
    names.iter().enumerate().map(terminal).collect()
}
