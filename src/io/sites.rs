//! The terminals in a file, before their dimension is known to the compiler.

use std::borrow::Cow;
use std::iter::repeat_n;

use super::earth::{Figure, Frame, Projection, System};
use super::properties::Properties;
use super::supply::Supply;
use super::{Cause, Error};
use crate::Point;
use crate::network::retain_flagged;
use crate::solve::MOST_TERMINALS;
use crate::surface::Ellipsoid;

/// Terminals as a file gives them, with their names.
#[derive(Debug, Clone, PartialEq, Default)]
pub struct Sites {
    pub(super) dimension: usize,
    /// The coordinates of one site after another, in the file's own units.
    pub(crate) coordinates: Vec<f64>,
    /// A name for each site, or none at all. A site without a name has an empty one.
    pub(crate) names: Vec<String>,
    /// The properties of each site, or none at all.
    pub(super) properties: Vec<Properties>,
    pub(super) frame: Frame,
    pub(super) source: String,
    pub(crate) warnings: Vec<String>,
    pub(crate) supply: Supply,
}

impl Sites {
    /// Points that are saved in degrees come back rounded as if their coordinates were of this size.
    pub(crate) fn stored_magnitude(&self) -> f64 {
        const HALF_THE_EQUATOR: f64 = 2e7;
        self.projection().map_or(0.0, |_| HALF_THE_EQUATOR)
    }

    pub(crate) fn new(
        dimension: usize,
        coordinates: Vec<f64>,
        source: impl Into<String>,
    ) -> Result<Self, Error> {
        let sites = Self { dimension, coordinates, source: source.into(), ..Self::default() };
        check_count(sites.coordinates.len() / dimension.max(1))?;
        if sites.coordinates.is_empty() { Err(crate::Error::NoTerminals.into()) } else { Ok(sites) }
    }

    /// Sites with no names, by their longitude and latitude on a curved figure.
    #[cfg(feature = "report")]
    pub(crate) fn on(figure: Figure, places: &[Point<2>]) -> Result<Self, Error> {
        let sites = Self::new(2, places.concat(), "")?;
        Ok(Self { frame: Frame::curved(figure, System::wgs84(), places)?, ..sites })
    }

    /// Adds names and properties. Each list is empty or has an entry for every site.
    pub(super) fn described(
        mut self,
        names: Vec<String>,
        properties: Vec<Properties>,
    ) -> Result<Self, Error> {
        if !names.is_empty() {
            crate::Error::check_count("names, one per terminal", self.count(), names.len())?;
        }
        if !properties.is_empty() {
            crate::Error::check_count(
                "sets of properties, one per terminal",
                self.count(),
                properties.len(),
            )?;
        }
        self.names = if names.iter().all(String::is_empty) { Vec::new() } else { names };
        self.properties =
            if properties.iter().all(Properties::is_empty) { Vec::new() } else { properties };
        Ok(self)
    }

    /// Gives a site the place of one in another list, and its name and properties if it has any. The site
    /// may be one past the last.
    pub(super) fn set(&mut self, site: usize, other: &Self, theirs: usize) -> Result<(), Cause> {
        fn describe<T: Clone + Default + PartialEq>(
            own: &mut Vec<T>,
            count: usize,
            site: usize,
            new: Option<&T>,
        ) {
            let new = new.filter(|&new| *new != T::default());
            if new.is_some() || !own.is_empty() {
                own.resize(count, T::default());
            }
            new.into_iter().for_each(|new| own[site] = new.clone());
        }
        let count = self.count().max(site + 1);
        check_count(count)?;
        self.coordinates.resize(count * self.dimension, 0.0);
        self.coordinates[site * self.dimension..][..self.dimension]
            .copy_from_slice(other.position(theirs));
        describe(&mut self.names, count, site, other.names.get(theirs));
        describe(&mut self.properties, count, site, other.properties.get(theirs));
        Ok(())
    }

    /// Gives a site only the place of one in another list.
    #[cfg(feature = "report")]
    pub(crate) fn put_back(&mut self, site: usize, other: &Self, theirs: usize) {
        self.coordinates[site * self.dimension..][..self.dimension]
            .copy_from_slice(other.position(theirs));
    }

    /// Removes these sites. The others keep their order.
    pub(super) fn remove(&mut self, sites: &[usize]) {
        let mut stays = vec![true; self.count()];
        sites.iter().for_each(|&site| stays[site] = false);
        if let Some(source) = self.supply.source {
            self.supply.source =
                stays[source].then(|| stays[..source].iter().filter(|&&it| it).count());
        }
        let by_coordinate: Vec<bool> =
            stays.iter().flat_map(|&stays| repeat_n(stays, self.dimension)).collect();
        retain_flagged(&mut self.coordinates, &by_coordinate);
        retain_flagged(&mut self.names, &stays);
        retain_flagged(&mut self.properties, &stays);
        if self.names.iter().all(String::is_empty) {
            self.names.clear();
        }
    }

    /// The number of coordinates of each site, which is 2 or 3.
    pub fn dimension(&self) -> usize {
        self.dimension
    }

    /// The number of sites.
    pub fn count(&self) -> usize {
        self.coordinates.len() / self.dimension.max(1)
    }

    /// The positions to work with, if they have `D` coordinates: as given, or in metres if they were
    /// put in a [projection](Self::projection).
    pub fn points<const D: usize>(&self) -> Result<Vec<Point<D>>, Error> {
        self.check_dimension(D)?;
        Ok(self.frame.to_plane(&self.coordinates)?)
    }

    /// What the sites are solved on. If that is not the plane, [`Sites::points`] refuses them.
    pub fn figure(&self) -> Figure {
        self.frame.figure
    }

    /// The positions on a curved [figure](Self::figure), and its surface.
    pub fn on_surface(&self) -> Result<(Vec<Point<3>>, Ellipsoid), Error> {
        Ok((self.frame.to_surface(&self.places())?, self.frame.surface()?))
    }

    /// The projection that the sites were put in, if they were given in degrees or in a system whose scale is off.
    pub fn projection(&self) -> Option<&Projection> {
        self.frame.projection.as_ref()
    }

    /// The system that the sites were given in, if one was stated and is not longitude and latitude on WGS 84.
    pub fn system(&self) -> Option<&System> {
        self.frame.notable_system()
    }

    /// The most by which the scale of a projected [system](Self::system) is off at the sites, as a fraction.
    pub fn scale_error(&self) -> Option<f64> {
        self.frame.scale_error
    }

    /// The unit of [`Sites::points`], and so of every length, if it is known: such as `m` or `ft`.
    pub fn unit(&self) -> Option<&str> {
        self.frame.length_unit().map(|unit| &*unit.symbol)
    }

    /// The metres in that unit.
    #[cfg(feature = "report")]
    pub(crate) fn metres_per_unit(&self) -> Option<f64> {
        self.frame.length_unit().map(|unit| unit.metres)
    }

    /// A terminal's name, if it has one.
    pub fn name(&self, terminal: usize) -> Option<&str> {
        self.names.get(terminal).map(String::as_str).filter(|name| !name.is_empty())
    }

    /// One line of text for a node of a tree on these sites: its name, or what it is and its number.
    pub fn label(&self, node: usize) -> String {
        match self.name(node) {
            Some(name) => {
                name.replace(|c: char| c.is_control() || matches!(c, '\u{FFFE}' | '\u{FFFF}'), " ")
            }
            None => {
                format!("{} {node}", if node < self.count() { "terminal" } else { "Steiner point" })
            }
        }
    }

    /// What was read, in a few words: the columns, or the instance.
    pub fn source(&self) -> &str {
        &self.source
    }

    /// Guesses that the reader made, each with the option that overrules it.
    pub fn warnings(&self) -> &[String] {
        &self.warnings
    }

    /// The first two coordinates of each site.
    pub(super) fn places(&self) -> Cow<'_, [Point<2>]> {
        match self.dimension {
            2 => self.coordinates.as_chunks().0.into(),
            dimension => {
                self.coordinates.chunks(dimension).map(|point| [point[0], point[1]]).collect()
            }
        }
    }

    pub(crate) fn position(&self, site: usize) -> &[f64] {
        &self.coordinates[site * self.dimension..][..self.dimension]
    }

    /// The unit and the system, under the keys that every output gives them.
    pub(super) fn notes(&self) -> [Option<(&'static str, &str)>; 2] {
        [
            self.unit().map(|unit| ("length_unit", unit)),
            self.system().map(|system| ("crs", system.definition())),
        ]
    }

    pub(super) fn is_ascii(&self) -> bool {
        self.names.iter().all(|name| name.is_ascii())
            && self.properties.iter().all(Properties::is_ascii)
    }

    pub(crate) fn check_dimension(&self, expected: usize) -> Result<(), Cause> {
        let mixed = || Cause::mixed_dimensions("each point", expected, self.dimension);
        if self.dimension == expected { Ok(()) } else { Err(mixed()) }
    }
}

pub(super) fn check_count(count: usize) -> Result<(), Cause> {
    Cause::check_limit("sites", count as u64, MOST_TERMINALS as u64)
}
