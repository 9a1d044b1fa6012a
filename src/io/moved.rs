//! Applying a list of moves to the sites of a tree.

use geographiclib_rs::{Geodesic, InverseGeodesic};

use super::doubts::outlier_warning;
use super::earth::{Conversion, Frame, System, look_like_degrees, may_be_degrees, travel};
use super::listing::{Listing, Meaning};
use super::matching::terminals_meant;
use super::recognise::with_found;
use super::{Cause, Coordinates, Error, ReadOptions, ReadRequest, Sites, Source};
use crate::Point;
use crate::surface::Ellipsoid;

/// A converted site within this many metres of its old position has not moved. It was set by judgement, to cover what a
/// round trip through another system loses.
const ROUND_TRIP: f64 = 0.01;
/// Sites farther than this from a grid's origin, in its unit, are not believed to have moved to within 360 of it: such
/// values are likelier degrees. It was set by judgement.
const FAR_FROM_ORIGIN: f64 = 5e4;

pub(super) fn read(source: &Source, before: &Sites, options: &ReadOptions) -> Result<Sites, Error> {
    let request = ReadRequest::new(options, Some(before));
    with_found(source, request, |found| {
        apply(found.listing.named_as_in(before, source), before, options)
    })
}

/// Returns all of `before`, with the listed sites moved. They stay in the same system and the same plane.
fn apply(listing: Listing, before: &Sites, options: &ReadOptions) -> Result<Sites, Error> {
    let listed = &listing.sites;
    let foreign = foreign_system(&listing, before, options)?;
    let terminals = terminals_meant(before, &listed.names, &listing.origins, listed.count())
        .map_err(|error| match error.cause {
            Cause::UnknownName { .. } if !listing.is_shift() => error.with_remedy(Some(
                "if this is the whole new list, with sites added or removed, pass --whole-list"
                    .to_owned(),
            )),
            _ => error,
        })?;
    let mut after = Sites {
        source: listed.source.clone(),
        warnings: listed.warnings.clone(),
        ..before.clone()
    };
    let old: Vec<Option<&[f64]>> =
        terminals.iter().map(|&terminal| Some(before.position(terminal))).collect();
    let new = positions(&listing, foreign, &old, &mut after)?;
    for (terminal, position) in terminals.into_iter().zip(new.chunks(before.dimension)) {
        after.coordinates[terminal * before.dimension..][..before.dimension]
            .copy_from_slice(position);
    }
    if before.names.is_empty() && !listed.names.is_empty() {
        let warning = "the tree has no names, so the rows were taken in its order";
        after.warnings.push(warning.to_owned());
    }
    refitted(after, before)
}

/// Returns the listed positions in the coordinates of `after`, and notes any conversion in its summary. `old` holds
/// each listed site's earlier position, if it had one.
pub(super) fn positions(
    listing: &Listing,
    foreign: Option<System>,
    old: &[Option<&[f64]>],
    after: &mut Sites,
) -> Result<Vec<f64>, Error> {
    let listed = &listing.sites;
    let frame = after.frame.clone();
    // A tree may have been saved in degrees without its datum. Then a site that has not moved shows it.
    let lacks_datum = foreign.as_ref().is_some_and(System::is_geographic)
        && frame.notable_system().is_none()
        && old.iter().enumerate().any(|(site, &old)| old == Some(listed.position(site)));
    Ok(match (foreign, frame.system.as_ref().filter(|_| !lacks_datum)) {
        _ if listing.is_shift() => {
            let old: Vec<&[f64]> = old.iter().flatten().copied().collect();
            shifted(listing, &old, &frame, &mut after.source)?
        }
        (Some(system), Some(_)) => converted(listing, &system, old, after)?,
        (Some(system), None) => {
            let warning = format!("the tree states no system, and was taken to be in {system}");
            after.warnings.push(warning);
            after.frame.system = Some(system);
            listed.coordinates.clone()
        }
        (None, _) => {
            let factor = unit_factor(listing, &frame);
            listed.coordinates.iter().map(|value| value * factor).collect()
        }
    })
}

/// Measures the plane at the new positions, and warns of a site that is newly far from the rest.
pub(super) fn refitted(mut after: Sites, before: &Sites) -> Result<Sites, Error> {
    after.frame = after.frame.refitted(&after.places()).map_err(|cause| {
        let is_too_wide = matches!(cause, Cause::TooWide { .. });
        let remedy = "a tree keeps its plane, so first solve it again with --surface ellipsoid";
        Error::from(cause).with_remedy(is_too_wide.then(|| remedy.to_owned()))
    })?;
    if after.frame.system.is_some() {
        let [old, new] =
            [before, &after].map(|sites| outlier_warning(sites, sites.frame.is_in_degrees()));
        after.warnings.extend(new.filter(|_| old.is_none()));
    }
    Ok(after)
}

/// The system of the listed positions, if it is not the tree's. A file that states none is in the tree's.
pub(super) fn foreign_system(
    listing: &Listing,
    before: &Sites,
    options: &ReadOptions,
) -> Result<Option<System>, Error> {
    let (stated, kind) = listing.stated(options)?;
    let own = before.frame.system.as_ref();
    let tree_in_degrees = before.frame.is_in_degrees();
    let is_shift = listing.is_shift();
    let says_degrees = kind.map(|kind| kind == Coordinates::LonLat);
    let implies_wgs84 = says_degrees == Some(true)
        && (!tree_in_degrees || listing.meaning == Meaning::DegreesIfPossible);
    let system = stated
        .or(implies_wgs84.then(System::wgs84))
        .filter(|system| Some(system) != own && !is_shift);
    let is_convertible = system.is_some() && own.is_some();
    if !is_convertible && says_degrees.is_some_and(|says_degrees| says_degrees != tree_in_degrees) {
        let remedy = (tree_in_degrees && !is_shift)
            .then(|| "pass --crs with their system to convert them".to_owned());
        return Err(Error::from(Cause::MixedCoordinates { tree_in_degrees }).with_remedy(remedy));
    }
    if is_shift {
        // A shift in space may leave the height out.
        if listing.sites.dimension > before.dimension {
            listing.sites.check_dimension(before.dimension)?;
        }
        return Ok(None);
    }
    if system.as_ref().map_or(tree_in_degrees, System::is_geographic) {
        listing.check_degrees().map_err(|error| error.with_remedy(None))?;
    } else if kind.is_none()
        && own.is_some_and(System::is_known)
        && seem_degrees_beside(&listing.sites.places(), &before.places())
    {
        let problem = "the tree is planar, and these positions may be longitude and latitude";
        return Err(listing.doubt(problem.to_owned(), ""));
    }
    listing.sites.check_dimension(before.dimension)?;
    Ok(system)
}

/// Whether new places are likelier degrees than on the grid of the old ones.
fn seem_degrees_beside(new: &[Point<2>], old: &[Point<2>]) -> bool {
    let is_far_out = |[x, y]: &Point<2>| x.abs().max(y.abs()) > FAR_FROM_ORIGIN;
    (look_like_degrees(new) && !look_like_degrees(old))
        || (new.iter().copied().all(may_be_degrees) && old.iter().all(is_far_out))
}

/// The factor that converts the unit in the listing's headings to the tree's.
fn unit_factor(listing: &Listing, frame: &Frame) -> f64 {
    let units = listing.unit.as_ref().zip(frame.unit.as_ref());
    units.map_or(1.0, |(listed, own)| listed.in_terms_of(own))
}

fn shifted(
    listing: &Listing,
    old: &[&[f64]],
    frame: &Frame,
    source: &mut String,
) -> Result<Vec<f64>, Cause> {
    let shifts = listing.sites.coordinates.chunks(listing.sites.dimension);
    if listing.meaning == Meaning::ShiftsInDegrees || !frame.has_true_metres() {
        let factor = unit_factor(listing, frame);
        let add = |(old, shift): (&&[f64], &[f64])| {
            let sum = |(axis, value): (usize, &f64)| {
                shift.get(axis).map_or(*value, |by| value + by * factor)
            };
            old.iter().enumerate().map(sum).collect::<Vec<f64>>()
        };
        return Ok(old.iter().zip(shifts).flat_map(add).collect());
    }
    let unit = listing.unit.as_ref().or(frame.unit.as_ref());
    let symbol = unit.map(|unit| &*unit.symbol).filter(|&symbol| symbol != "m").unwrap_or("metres");
    source.push_str(&format!("; shifts are {symbol} east and north"));
    let metres = unit.map_or(1.0, |unit| unit.metres);
    let conversion = frame.conversion()?;
    let earth = frame.figure.surface().unwrap_or_else(Ellipsoid::wgs84).geodesics();
    let travelled = |(old, shift): (&&[f64], &[f64])| {
        let old = [old[0], old[1]];
        match [shift[0] * metres, shift[1] * metres] {
            [0.0, 0.0] => Ok(old),
            shift => conversion.to_system(travel(&earth, conversion.to_wgs84(old)?, shift)),
        }
    };
    let places: Result<Vec<Point<2>>, _> = old.iter().zip(shifts).map(travelled).collect();
    places.map(Vec::into_flattened)
}

fn converted(
    listing: &Listing,
    system: &System,
    old: &[Option<&[f64]>],
    after: &mut Sites,
) -> Result<Vec<f64>, Error> {
    let (listed, earth) = (&listing.sites, Geodesic::wgs84());
    let first = listed.places()[0];
    let place = Conversion::at(system, first)
        .map_err(|cause| cause.with_remedy("pass --crs with its EPSG code"))?
        .to_wgs84(first)?;
    let to = after.frame.conversion()?;
    let from = to.for_points_in(system, place)?;
    let (note, warnings) = from.note();
    after.source.push_str(&format!("; {note}"));
    after.warnings.extend(warnings);
    let mut new = listed.coordinates.clone();
    for (site, (position, old)) in new.chunks_mut(listed.dimension).zip(old).enumerate() {
        let convert = |[x, y]: Point<2>| {
            let there = from.to_wgs84([x, y])?;
            let Some(old) = old else { return to.to_system(there) };
            let here = to.to_wgs84([old[0], old[1]])?;
            let moved: f64 = earth.inverse(here[1], here[0], there[1], there[0]);
            if moved < ROUND_TRIP { Ok([old[0], old[1]]) } else { to.to_system(there) }
        };
        let place = convert([position[0], position[1]])
            .map_err(|cause| listing.origins.locate(site, cause))?;
        position[..2].copy_from_slice(&place);
    }
    Ok(new)
}
