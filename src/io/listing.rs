//! Sites as a reader lists them, and deciding what their coordinates are.

use super::doubts::{doubts, outlier_warning};
use super::earth::{Figure, Frame, System, Unit, check_degrees, look_like_degrees, may_be_degrees};
use super::names::{Index, Match};
use super::tree_file::Links;
use super::{Cause, Coordinates, Error, MOST_DISTORTION, ReadOptions, Sites, Source};
use crate::Point;

/// A distance from a grid's (0, 0) in metres, and an error of scale as a fraction. Sites within both are taken for a
/// local drawing that bears a map's label, since a map keeps its false origin away from its sites. Both were set by
/// judgement; the second allows for the scale at a false origin.
const LOCAL_DRAWING: (f64, f64) = (1000.0, 0.005);

/// What a file holds: sites, and perhaps the Steiner points and edges of a tree on them.
pub(super) struct Found {
    pub listing: Listing,
    pub links: Option<Links>,
}

/// The sites and all that their file says of them, before it is decided what the coordinates are.
#[derive(Clone)]
pub(super) struct Listing {
    pub sites: Sites,
    pub meaning: Meaning,
    /// The system that the file states, if any.
    pub system: Option<System>,
    /// The unit of length that the file states, if any.
    pub unit: Option<Unit>,
    pub plane: Plane,
    pub origins: Origins,
    /// The columns of the first two coordinates, if the file is a table.
    pub columns: Option<Columns>,
    /// Whether the reader has applied the [conditions](ReadOptions::conditions).
    pub is_chosen: bool,
    /// Whether the names are ids, which another file may well use again.
    pub has_ids: bool,
}

/// What a format or a header says of the coordinates, short of naming a system.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Meaning {
    Planar,
    Degrees,
    /// A benchmark or a bare list is planar, unless it holds the moves of a tree that is not.
    Bare,
    /// Nothing is stated, so the values are planar. If they look like degrees that is a warning, or an error for a file
    /// from a GIS, where they are degrees as often as not.
    Unstated {
        from_gis: bool,
    },
    /// A GIS layer without its system, whose values may be degrees if they are in range.
    Unlabelled,
    /// GeoJSON is in degrees, unless none of its points can be.
    DegreesIfPossible,
    /// The values are displacements in a unit of length, and not positions.
    Shifts,
    ShiftsInDegrees,
}

/// What the sites are solved on. Only a saved tree has decided this already.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) enum Plane {
    Undecided,
    AsTheyStand,
    /// The sites are put in a projection, about this centre if one was saved.
    Projected(Option<Point<2>>),
    /// The sites are solved on a curved surface.
    Curved(Figure),
}

/// The line or the feature that each site came from, for error messages.
#[derive(Clone)]
pub(super) enum Origins {
    Unknown,
    Lines(Vec<usize>),
    Features(Vec<usize>),
}

#[derive(Debug, Clone, Copy)]
pub(super) struct Columns {
    /// The columns of x and y, counted from 1.
    pub numbers: [usize; 2],
    /// Whether headings say which is which.
    pub are_named: bool,
}

impl From<Listing> for Found {
    fn from(listing: Listing) -> Self {
        Self { listing, links: None }
    }
}

impl Origins {
    pub fn locate(&self, site: usize, cause: Cause) -> Error {
        match self {
            Self::Unknown => cause.into(),
            Self::Lines(lines) => cause.at(lines[site]),
            Self::Features(features) => cause.in_feature(features[site]),
        }
    }
}

impl Listing {
    pub fn new(sites: Sites, meaning: Meaning) -> Self {
        let plane = Plane::Undecided;
        let origins = Origins::Unknown;
        let (system, unit, columns, is_chosen, has_ids) = Default::default();
        Self { sites, meaning, system, unit, plane, origins, columns, is_chosen, has_ids }
    }

    /// Writes a name as `label:name` wherever that is wanted, as judged from both forms.
    pub fn qualify(&mut self, label: &str, is_wanted: impl Fn(&str, &str) -> bool) {
        for name in self.sites.names.iter_mut().filter(|name| !name.is_empty()) {
            let qualified = format!("{label}:{name}");
            if is_wanted(name, &qualified) {
                *name = qualified;
            }
        }
    }

    /// Gives its sites the names that a tree has for them, where that has told them apart by this source.
    pub fn named_as_in(mut self, tree: &Sites, source: &Source) -> Self {
        for label in source.labels() {
            if tree.names.iter().any(|name| name.starts_with(&label)) {
                let known = Index::new(&tree.names);
                self.qualify(&label, |_, qualified| known.find(qualified) != Match::None);
            }
        }
        self
    }

    /// Takes the system in a .prj file beside a table that states none, if that fits its headings.
    pub fn take_sidecar(&mut self, system: System) {
        let fits = match self.meaning {
            Meaning::Degrees => system.is_geographic(),
            Meaning::Planar => !system.is_geographic(),
            Meaning::Unstated { .. } => true,
            _ => false,
        };
        if fits && self.system.is_none() && matches!(self.origins, Origins::Lines(_)) {
            self.sites.source.push_str("; system from the .prj beside it");
            self.system = Some(system);
        }
    }

    pub fn is_shift(&self) -> bool {
        matches!(self.meaning, Meaning::Shifts | Meaning::ShiftsInDegrees)
    }

    pub fn check_are_positions(&self) -> Result<(), Cause> {
        if self.is_shift() {
            return Err(Cause::NoCoordinates("these columns are shifts, not positions"));
        }
        Ok(())
    }

    /// Decides what the coordinates are, and in which plane they are solved.
    pub fn resolve(mut self, options: &ReadOptions) -> Result<Sites, Error> {
        self.check_are_positions()?;
        let (system, kind) = self.stated(options)?;
        let is_new = self.plane == Plane::Undecided;
        self.plane = match (options.surface, self.plane) {
            (Some(Figure::Plane), Plane::Curved(_)) => Plane::Undecided,
            (Some(Figure::Plane) | None, own) => own,
            (Some(figure), _) => Plane::Curved(figure),
        };
        let is_curved = matches!(self.plane, Plane::Curved(_));
        let implies_degrees = is_curved && system.is_none() && self.all_in_range();
        let kind = kind.or(implies_degrees.then_some(Coordinates::LonLat));
        let kind = kind.map_or_else(|| self.guess(system.as_ref()), Ok)?;
        let frame = match kind {
            Coordinates::LonLat => {
                self.frame_on_the_earth(system.unwrap_or_else(System::wgs84), options)
            }
            Coordinates::Planar if is_curved && !system.as_ref().is_some_and(System::is_known) => {
                let flags = self.flags_for_degrees().map(|flags| format!("{flags}, or "));
                let problem =
                    "a curved surface needs places on the Earth, and these coordinates are planar";
                let remedy = format!("pass {}--crs with their system", flags.unwrap_or_default());
                Err(Cause::WrongSystem(problem.to_owned()).with_remedy(&remedy))
            }
            Coordinates::Planar => self.planar(system, options),
        };
        // Any other flag would contradict the system that was given.
        let frame = frame.map_err(|error| match (&error.cause, &options.crs) {
            (Cause::OffTheGlobe { .. }, Some(_)) => error.with_remedy(Some(
                "check the system that was given, and the order of the columns".to_owned(),
            )),
            _ => error,
        })?;
        if is_new && self.meaning != Meaning::Bare {
            let doubts: Vec<String> = doubts(&self.sites, frame.is_in_degrees()).collect();
            self.sites.warnings.extend(doubts);
            self.sites.warnings.extend(frame.system.as_ref().and_then(System::doubt));
        }
        Ok(Sites { frame, ..self.sites })
    }

    /// The system and the kind of the coordinates, as far as the file and the options give them.
    pub fn stated(
        &self,
        options: &ReadOptions,
    ) -> Result<(Option<System>, Option<Coordinates>), Error> {
        let given = options.crs.as_deref().map(System::parse);
        if let Some(given) = &given
            && let Some(conflict) = self.conflict_with(given, options)
        {
            return Err(Cause::WrongSystem(format!("--crs says {given}, but {conflict}")).into());
        }
        let system = given.or_else(|| self.system.clone());
        // A stated kind overrules a system of the other kind.
        let fits = |system: &System| {
            options
                .coordinates
                .is_none_or(|kind| system.is_geographic() == (kind == Coordinates::LonLat))
        };
        let system = system.filter(fits);
        let by_meaning = match self.meaning {
            Meaning::Degrees | Meaning::ShiftsInDegrees => Some(Coordinates::LonLat),
            Meaning::Planar => Some(Coordinates::Planar),
            Meaning::DegreesIfPossible if system.is_none() => {
                Some(match self.places().any(may_be_degrees) {
                    true => Coordinates::LonLat,
                    false => Coordinates::Planar,
                })
            }
            _ => None,
        };
        let kind = options.coordinates.or(system.as_ref().and_then(System::kind)).or(by_meaning);
        Ok((system, kind))
    }

    /// Says what contradicts the system that `--crs` gives, if anything does.
    fn conflict_with(&self, given: &System, options: &ReadOptions) -> Option<String> {
        if !given.is_known() {
            Some("no such system is known".to_owned())
        } else if let Some(own) = self.system.as_ref().filter(|&own| own.is_known() && own != given)
        {
            Some(format!("the file states {own}, and is not converted by that flag"))
        } else if options.coordinates.is_some() && options.coordinates != given.kind() {
            Some("the coordinates were said to be of the other kind".to_owned())
        } else if !given.is_geographic() && self.meaning == Meaning::Degrees && self.all_in_range()
        {
            Some("the file holds longitude and latitude".to_owned())
        } else {
            None
        }
    }

    /// Refuses the first site that is not on the globe, with the flags that would get past it.
    pub fn check_degrees(&self) -> Result<(), Error> {
        if self.sites.dimension != 2 {
            let remedy =
                self.columns.and(self.flags_for_degrees()).map(|flags| format!("pass {flags}"));
            self.sites
                .check_dimension(2)
                .map_err(|cause| Error::from(cause).with_remedy(remedy))?;
        }
        self.places().enumerate().try_for_each(|(site, place)| {
            check_degrees(place).map_err(|cause| {
                let swapped = self
                    .flags_for_degrees()
                    .map(|flags| format!("if the columns are swapped pass {flags}, and "));
                let remedy = format!(
                    "{}if these are not degrees, pass --planar",
                    swapped.unwrap_or_default()
                );
                self.origins.locate(site, cause).with_remedy(Some(remedy))
            })
        })
    }

    /// An error that asks whether the coordinates are degrees.
    pub fn doubt(&self, problem: String, other_way: &str) -> Error {
        let flags = self.flags_for_degrees().map(|flags| format!("{flags} or "));
        let remedy = format!("pass {}--planar{other_way}", flags.unwrap_or_default());
        Cause::Ambiguous { problem, flag: "--lonlat or --planar" }.with_remedy(&remedy)
    }

    fn guess(&mut self, unknown: Option<&System>) -> Result<Coordinates, Error> {
        let problem = "the coordinates may be longitude and latitude";
        let in_range = self.all_in_range();
        let or_crs = ", or name the system with --crs";
        match (unknown, self.meaning) {
            (Some(system), _) if in_range && self.plane == Plane::Undecided => {
                let problem = format!("the system {system} is not known, and {problem}");
                return Err(self.doubt(problem, or_crs));
            }
            (None, Meaning::Unlabelled) if in_range => {
                let problem = format!("it states no coordinate system, and {problem}");
                return Err(self.doubt(problem, or_crs));
            }
            (None, Meaning::Unstated { from_gis }) if look_like_degrees(&self.sites.places()) => {
                if from_gis {
                    return Err(self.doubt(problem.to_owned(), ""));
                }
                let doubt =
                    self.doubt(format!("{problem}, and were read as planar"), " to say which");
                self.sites.warnings.push(doubt.to_string());
            }
            _ => {}
        }
        Ok(Coordinates::Planar)
    }

    fn frame_on_the_earth(&self, system: System, options: &ReadOptions) -> Result<Frame, Error> {
        let in_degrees = system.is_geographic();
        if in_degrees {
            self.check_degrees()?;
        } else if self.sites.dimension != 2 {
            let problem = format!(
                "the scale of {system} is off at these sites, and only two coordinates can be put on the ground"
            );
            let columns = self
                .columns
                .map(|Columns { numbers: [x, y], .. }| format!("--columns {x},{y} or "));
            let remedy = format!("pass {}--planar", columns.unwrap_or_default());
            return Err(Cause::WrongSystem(problem).with_remedy(&remedy));
        }
        let centre = if let Plane::Projected(centre) = self.plane { centre } else { None };
        centre.map_or(Ok(()), check_degrees)?;
        let places = self.sites.places();
        let frame = match self.plane {
            Plane::Curved(figure) => Frame::curved(figure, system, &places),
            _ => match Frame::projected(system.clone(), &places, centre) {
                Err(Cause::TooWide { .. })
                    if self.plane == Plane::Undecided && options.surface.is_none() =>
                {
                    Frame::curved(Figure::Ellipsoid, system, &places)
                }
                flat => flat,
            },
        };
        frame.map_err(|cause| {
            let remedy = match cause {
                Cause::OutsideSystem { .. } => {
                    Some("pass --planar to take the coordinates as they stand".to_owned())
                }
                _ => outlier_warning(&self.sites, in_degrees),
            };
            Error::from(cause).with_remedy(remedy)
        })
    }

    fn planar(&mut self, system: Option<System>, options: &ReadOptions) -> Result<Frame, Error> {
        // `--planar` keeps the coordinates as they stand, whatever the system's scale.
        let is_stated = options.coordinates.is_some();
        let places = self.sites.places().into_owned();
        let frame = Frame::flat(system.clone(), self.unit.clone(), &places);
        let Some(system) = system else {
            if matches!(self.meaning, Meaning::Unlabelled | Meaning::DegreesIfPossible) {
                self.sites.source.push_str("; planar coordinates");
            }
            return Ok(frame);
        };
        if let Some((heading, unit)) = self.unit.as_ref().zip(frame.unit.as_ref())
            && heading.in_terms_of(unit) != 1.0
        {
            let (heading, unit) = (&heading.symbol, &unit.symbol);
            let problem = format!("the coordinates are in {heading}, and {system} is in {unit}");
            return Err(Cause::WrongSystem(problem).into());
        }
        if !system.is_known() {
            let has_code = system.code().is_some();
            let warning = format!(
                "the system {system} is not known, so its scale was not checked, and lengths may not be those on the ground{}",
                if has_code { "" } else { "; pass --crs if it has an EPSG code" }
            );
            self.sites.warnings.push(warning);
            return Ok(frame);
        }
        if matches!(self.plane, Plane::Undecided | Plane::Curved(_))
            && look_like_degrees(&places)
            && !is_stated
        {
            let problem = format!("the system is {system}, but the coordinates look like degrees");
            return Err(self.doubt(problem, ""));
        }
        let metres = frame.unit.as_ref().map_or(1.0, |unit| unit.metres);
        let is_drawing =
            places.as_flattened().iter().all(|value| value.abs() * metres <= LOCAL_DRAWING.0);
        let allowed = if is_drawing { LOCAL_DRAWING.1 } else { MOST_DISTORTION };
        match self.plane {
            Plane::Curved(_) => self.frame_on_the_earth(system, options),
            _ if is_stated => Ok(frame),
            Plane::AsTheyStand => Ok(frame),
            Plane::Undecided if frame.scale_error.is_some_and(|error| error <= allowed) => {
                Ok(frame)
            }
            _ => self.frame_on_the_earth(system, options),
        }
    }

    /// The flags with which the coordinates would be read as degrees, in each order that is possible.
    fn flags_for_degrees(&self) -> Option<String> {
        let straight = self.places().all(|place| check_degrees(place).is_ok());
        let Some(Columns { numbers: [x, y], are_named }) = self.columns else {
            return straight.then(|| "--lonlat".to_owned());
        };
        let swapped =
            self.places().all(|[x, y]| check_degrees([y, x]).is_ok()) && !(are_named && straight);
        let first =
            match self.sites.dimension == 2 || (are_named && self.meaning != Meaning::Planar) {
                true => "--lonlat".to_owned(),
                false => format!("--lonlat --columns {x},{y}"),
            };
        let second = format!("--lonlat --columns {y},{x}");
        match (straight, swapped) {
            (true, true) => Some(format!("{first} (longitude first), {second} (latitude first)")),
            (true, false) => Some(first),
            (false, swapped) => swapped.then_some(second),
        }
    }

    fn all_in_range(&self) -> bool {
        self.places().all(may_be_degrees)
    }

    fn places(&self) -> impl Iterator<Item = Point<2>> {
        self.sites.coordinates.chunks(self.sites.dimension).map(|point| [point[0], point[1]])
    }
}
