//! What can be wrong with a file, and where.

use std::fmt;
use std::path::{Path, PathBuf};

/// A file that cannot be read or written.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub struct Error {
    /// The file, if the bytes came from one.
    pub file: Option<PathBuf>,
    /// The line or spreadsheet row, counted from 1.
    pub line: Option<usize>,
    /// What is wrong.
    pub cause: Cause,
    detail: Box<Detail>,
}

#[derive(Debug, Default)]
struct Detail {
    /// The feature of a GIS file, counted from 1.
    feature: Option<usize>,
    /// Advice for this file, where there is more to say than the cause does.
    remedy: Option<String>,
}

/// What is wrong with a file.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs, reason = "each message says what its fields mean")]
pub enum Cause {
    #[error(transparent)]
    System(#[from] std::io::Error),
    #[error(transparent)]
    Invalid(#[from] crate::Error),
    #[error("not valid {format}: {problem}")]
    Malformed { format: &'static str, problem: String },
    #[error("{column} is {}", if value.is_empty() { "missing".to_owned() } else { format!("{value:?}, which is not a finite number") })]
    NotANumber { column: String, value: String },
    #[error("mixed dimensions: {what} has {found} coordinates where {expected} are expected")]
    MixedDimensions { what: String, expected: usize, found: usize },
    #[error("there is no instance {wanted}: the file holds {count}, counted from 1")]
    NoSuchInstance { wanted: usize, count: usize },
    #[error("the header announces {announced} {what}, and the file holds {found}")]
    WrongCount { what: &'static str, announced: usize, found: usize },
    #[error("the file has no coordinates: {0}")]
    NoCoordinates(&'static str),
    #[error("{problem}; pass {flag}")]
    Ambiguous { problem: String, flag: &'static str },
    #[error("there is no {what} {wanted:?}{}", if known.is_empty() { ", nor any other".to_owned() } else { format!(", only {known:?}") })]
    NoSuch { what: &'static str, wanted: String, known: Vec<String> },
    #[error(
        "this row has {found} cells where {expected} are expected (mixed dimensions, or a delimiter inside a cell)"
    )]
    WideRow { expected: usize, found: usize },
    #[error("the name {0:?} is repeated")]
    RepeatedName(String),
    #[error("the tree has no site named {name:?}{}", similar.as_ref().map_or(String::new(), |name| format!("; the nearest is {name:?}")))]
    UnknownName { name: String, similar: Option<String> },
    #[error("the tree already has a site named {0:?}")]
    KnownName(String),
    #[error("there is no site number {number}: the tree has {count}, counted from 0")]
    NoSuchSite { number: usize, count: usize },
    #[error("no site would be left")]
    NoSiteLeft,
    #[error("{value} cannot be a {what}")]
    OffTheGlobe { what: &'static str, value: f64 },
    #[error("the site at longitude {}, latitude {} is over 10,000 km from the middle of the network, too far for any plane", site[0], site[1])]
    TooWide { site: [f64; 2] },
    #[error("the point {}, {} cannot be in {system}", point[0], point[1])]
    OutsideSystem { point: [f64; 2], system: String },
    #[error("{0}")]
    WrongSystem(String),
    #[error("the tree is {}, and these positions are not", if *tree_in_degrees { "in longitude and latitude" } else { "planar" })]
    MixedCoordinates { tree_in_degrees: bool },
    #[error("it holds points but no tree (no \"steiner\" and \"edges\"); `solve` makes one")]
    NotATree,
    #[error("it has more than {limit} {what}, which is the limit")]
    TooLarge { what: &'static str, limit: u64 },
    #[error("cannot read {0}")]
    Unsupported(String),
    #[error(
        "the format is {0:?}, and this version reads only \"steiner-adapt/1\" to \"steiner-adapt/3\""
    )]
    UnknownFormat(String),
    #[error("it holds no polygons")]
    NoPolygons,
    #[error("it holds no polygons, but lines, which --barriers and --corridors take")]
    OnlyLines,
    #[error("it holds no lines")]
    NoLines,
    #[error("the weight is {0:?}; a corridor's must be a positive number, from 1e-9 to 1e9")]
    NotACorridorsWeight(String),
    #[error("the weight is {0:?}; it must be \"solid\" or a positive number, from 1e-9 to 1e9")]
    NotAWeight(String),
    #[error("this tree runs among obstacles, and cannot be taken for one with straight links")]
    AmongObstacles,
    #[error("these sites are on the {0}, and cannot be taken for points in a plane")]
    OnSurface(super::Figure),
    #[error(
        "this tree has terrain, taps on an existing network or a junction cost, so only a `Network` can hold it"
    )]
    NeedsNetwork,
    #[error("{0}")]
    Terrain(String),
    #[error("these sites are in a plane, and on no curved surface")]
    NotOnSurface,
    #[error("obstacles work only in the plane, and not on the {0}")]
    ObstaclesOnSurface(super::Figure),
}

impl Cause {
    pub(super) fn at(self, line: usize) -> Error {
        Error { line: Some(line), ..self.into() }
    }

    /// Locates the error at a feature, whose `index` counts from 0.
    pub(super) fn in_feature(self, index: usize) -> Error {
        Error { detail: Box::new(Detail { feature: Some(index + 1), remedy: None }), ..self.into() }
    }

    pub(super) fn with_remedy(self, remedy: &str) -> Error {
        Error::from(self).with_remedy(Some(remedy.to_owned()))
    }

    pub(super) fn check_limit(what: &'static str, count: u64, limit: u64) -> Result<(), Self> {
        if count > limit { Err(Self::TooLarge { what, limit }) } else { Ok(()) }
    }

    pub(super) fn no_such(what: &'static str, wanted: &str, known: Vec<String>) -> Self {
        Self::NoSuch { what, wanted: wanted.to_owned(), known }
    }

    pub(super) fn mixed_dimensions(what: &str, expected: usize, found: usize) -> Self {
        Self::MixedDimensions { what: what.to_owned(), expected, found }
    }

    pub(super) fn not_a_number(column: &str, value: &str) -> Self {
        Self::NotANumber { column: column.to_owned(), value: format!("{value:.80}") }
    }

    pub(super) fn malformed(format: &'static str, problem: impl ToString) -> Self {
        Self::Malformed { format, problem: problem.to_string() }
    }
}

impl Error {
    /// Adds the name of the file to the error.
    pub fn in_file(self, path: &Path) -> Self {
        Self { file: Some(path.to_owned()), ..self }
    }

    pub(super) fn with_remedy(mut self, remedy: Option<String>) -> Self {
        self.detail.remedy = remedy;
        self
    }

    /// Where one of several layers is wanted, advises `FILE:LAYER` in place of a flag.
    pub(super) fn asking_for_layer(self, file: &Path) -> Self {
        match self.cause {
            Cause::Ambiguous { flag: "--layer" | "--sheet", .. } => {
                self.with_remedy(Some(format!("name one, as in {}:NAME", file.display())))
            }
            _ => self,
        }
    }

    /// Removes any advice to pass a flag, for a caller that takes no options.
    pub(super) fn without_flags(mut self) -> Self {
        self.detail.remedy.take_if(|remedy| remedy.contains("--"));
        let cause = match self.cause {
            Cause::Ambiguous { problem, .. } => Cause::WrongSystem(problem),
            other => other,
        };
        Self { cause, ..self }
    }
}

/// Cuts off a warning's last clause, if it names a flag.
pub(super) fn drop_flags(warning: &mut String) {
    if let Some((fact, _)) = warning.rsplit_once("; ").filter(|(_, advice)| advice.contains("--")) {
        warning.truncate(fact.len());
    }
}

impl<T: Into<Cause>> From<T> for Error {
    fn from(cause: T) -> Self {
        Self { file: None, line: None, cause: cause.into(), detail: Box::default() }
    }
}

impl fmt::Display for Error {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let file = self.file.as_ref().map(|path| match path.to_str() {
            Some("-") => "standard input".to_owned(),
            _ => path.display().to_string(),
        });
        let line = self.line.map(|line| format!("line {line}"));
        let feature = self.detail.feature.map(|feature| format!("feature {feature}"));
        let place: Vec<String> = [file, line, feature].into_iter().flatten().collect();
        if !place.is_empty() {
            write!(out, "{}: ", place.join(", "))?;
        }
        match (&self.cause, &self.detail.remedy) {
            (Cause::Ambiguous { problem, .. }, Some(remedy)) => write!(out, "{problem}; {remedy}"),
            (cause, Some(remedy)) => write!(out, "{cause}; {remedy}"),
            (cause, None) => cause.fmt(out),
        }
    }
}
