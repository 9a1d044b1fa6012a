//! Sites as a reader lists them, and settling what their coordinates are.

use super::earth::{check_degrees, look_like_degrees};
use super::{Cause, Coordinates, Error, Sites};

/// The sites of a table, whose numbers may still turn out to be degrees or shifts.
pub(super) struct Listing {
    pub sites: Sites,
    pub meaning: Meaning,
    /// By site, where they are known.
    pub lines: Vec<usize>,
}

/// What the coordinates in a table are.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Meaning {
    Planar,
    Degrees,
    /// Planar, unless the values say otherwise. From a GIS they are degrees as often as not.
    Unstated {
        from_gis: bool,
    },
    Shifts,
    ShiftsInDegrees,
}

impl Listing {
    /// Sites whose format says what their coordinates are.
    pub fn of(sites: Sites) -> Self {
        Self {
            meaning: if sites.projection.is_some() { Meaning::Degrees } else { Meaning::Planar },
            sites,
            lines: Vec::new(),
        }
    }

    /// Settles whether the positions are degrees, given what the user has stated.
    pub fn into_sites(self, stated: Option<Coordinates>) -> Result<Sites, Error> {
        let Self { mut sites, meaning, lines } = self;
        match (stated, meaning) {
            (_, Meaning::Shifts | Meaning::ShiftsInDegrees) => {
                Err(Cause::NoCoordinates("these columns are shifts, not positions").into())
            }
            (Some(Coordinates::Planar), _) => Ok(Sites { projection: None, ..sites }),
            _ if sites.projection.is_some() => Ok(sites),
            (Some(Coordinates::LonLat), _) | (None, Meaning::Degrees) => {
                sites.check_dimension(2)?;
                sites.pairs().iter().zip(lines).try_for_each(|(&site, line)| {
                    check_degrees(site).map_err(|cause| cause.at(line))
                })?;
                sites.in_degrees(None)
            }
            (None, Meaning::Unstated { from_gis })
                if look_like_degrees(
                    &sites
                        .coordinates
                        .chunks(sites.dimension)
                        .map(|p| [p[0], p[1]])
                        .collect::<Vec<_>>(),
                ) =>
            {
                let (problem, flag) =
                    ("the coordinates may be longitude and latitude", "--lonlat or --planar");
                if from_gis {
                    return Err(Cause::Ambiguous { problem: problem.to_owned(), flag }.into());
                }
                sites
                    .warnings
                    .push(format!("{problem}, and were read as planar; pass {flag} to say which"));
                Ok(sites)
            }
            _ => Ok(sites),
        }
    }
}
