//! The terminals in a file, before their dimension is known to the compiler.

use std::collections::HashMap;

use unicode_normalization::UnicodeNormalization;

use super::earth::{Projection, check_degrees};
use super::{Cause, Error};
use crate::Point;
use crate::solve::MOST_TERMINALS;

/// Terminals as a file gives them, with their names.
#[derive(Debug, Clone, PartialEq, Default)]
pub struct Sites {
    pub(super) dimension: usize,
    /// In the file's own units.
    pub(super) coordinates: Vec<f64>,
    /// One for each site, or none at all. A site without a name has an empty one.
    pub(super) names: Vec<String>,
    pub(super) projection: Option<Projection>,
    pub(super) source: String,
    pub(super) warnings: Vec<String>,
}

impl Sites {
    pub(super) fn new(
        dimension: usize,
        coordinates: Vec<f64>,
        source: impl Into<String>,
    ) -> Result<Self, Error> {
        let sites = Self { dimension, coordinates, source: source.into(), ..Self::default() };
        check_count(sites.coordinates.len() / dimension.max(1))?;
        if sites.coordinates.is_empty() { Err(crate::Error::NoTerminals.into()) } else { Ok(sites) }
    }

    /// Takes the coordinates as longitudes and latitudes.
    pub(super) fn in_degrees(mut self, centre: Option<Point<2>>) -> Result<Self, Error> {
        self.check_dimension(2)?;
        self.pairs().iter().chain(&centre).try_for_each(|&site| check_degrees(site))?;
        self.projection = Some(Projection::new(self.pairs(), centre)?);
        Ok(self)
    }

    /// `line(site)` is where a site stands in its file, if that is known.
    pub(super) fn named(
        mut self,
        names: Vec<String>,
        line: impl Fn(usize) -> Option<usize>,
    ) -> Result<Self, Error> {
        if !names.is_empty() {
            crate::Error::check_count("names, one per terminal", self.count(), names.len())?;
        }
        if let Err(repeat) = index_names(&names) {
            return Err(Error {
                line: line(repeat),
                ..Cause::RepeatedName(names[repeat].clone()).into()
            });
        }
        self.names = if names.iter().all(String::is_empty) { Vec::new() } else { names };
        Ok(self)
    }

    /// 2 or 3.
    pub fn dimension(&self) -> usize {
        self.dimension
    }

    /// How many there are.
    pub fn count(&self) -> usize {
        self.coordinates.len() / self.dimension.max(1)
    }

    /// The positions to work with, if they have `D` coordinates: as given, or in metres if they were
    /// given in degrees.
    pub fn points<const D: usize>(&self) -> Result<Vec<Point<D>>, Error> {
        self.check_dimension(D)?;
        Ok(self.to_plane(&self.coordinates))
    }

    /// The plane that they were put in, if they were given in degrees.
    pub fn projection(&self) -> Option<&Projection> {
        self.projection.as_ref()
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

    pub(super) fn pairs(&self) -> &[Point<2>] {
        self.coordinates.as_chunks().0
    }

    /// Any points in the file's units.
    pub(super) fn to_plane<const D: usize>(&self, coordinates: &[f64]) -> Vec<Point<D>> {
        match self.projection {
            Some(projection) => {
                projection.to_plane(coordinates.as_chunks().0).as_flattened().as_chunks().0.to_vec()
            }
            None => coordinates.as_chunks().0.to_vec(),
        }
    }

    pub(super) fn check_dimension(&self, expected: usize) -> Result<(), Cause> {
        let mixed = || Cause::MixedDimensions {
            what: "each point".to_owned(),
            expected,
            found: self.dimension,
        };
        if self.dimension == expected { Ok(()) } else { Err(mixed()) }
    }
}

pub(super) fn check_count(count: usize) -> Result<(), Cause> {
    if count > MOST_TERMINALS {
        Err(Cause::TooLarge { what: "sites", limit: MOST_TERMINALS as u64 })
    } else {
        Ok(())
    }
}

/// Names match whichever way their accents are encoded.
pub(super) fn name_key(name: &str) -> String {
    if name.is_ascii() { name.trim().to_owned() } else { name.trim().nfc().collect() }
}

/// Each name's place, or the place of the first that repeats an earlier one.
pub(super) fn index_names(names: &[String]) -> Result<HashMap<String, usize>, usize> {
    let mut places = HashMap::with_capacity(names.len());
    for (place, name) in names.iter().enumerate().filter(|(_, name)| !name.is_empty()) {
        if places.insert(name_key(name), place).is_some() {
            return Err(place);
        }
    }
    Ok(places)
}
