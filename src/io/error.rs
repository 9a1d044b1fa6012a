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
    #[error("there is no {what} {wanted:?}, only {known:?}")]
    NoSuch { what: &'static str, wanted: String, known: Vec<String> },
    #[error(
        "this row has {found} cells where {expected} are expected (mixed dimensions, or a delimiter inside a cell)"
    )]
    WideRow { expected: usize, found: usize },
    #[error("the name {0:?} is repeated (--names picks another column, or none)")]
    RepeatedName(String),
    #[error("the tree has no site named {name:?}{}", similar.as_ref().map_or(String::new(), |name| format!("; it has {name:?}")))]
    UnknownName { name: String, similar: Option<String> },
    #[error(
        "{value} cannot be a {what}; if the columns are swapped pass --columns, and if they are not degrees, --planar"
    )]
    OffTheGlobe { what: &'static str, value: f64 },
    #[error("the site at longitude {}, latitude {} is over 10,000 km from the middle of the network, too far for any plane", site[0], site[1])]
    TooWide { site: [f64; 2] },
    #[error("the tree is {}, and these moves are not", if *tree_in_degrees { "in longitude and latitude" } else { "planar" })]
    MixedCoordinates { tree_in_degrees: bool },
    #[error("it holds points but no tree (no \"steiner\" and \"edges\"); `solve` makes one")]
    NotATree,
    #[error("it has more than {limit} {what}, which is the limit")]
    TooLarge { what: &'static str, limit: u64 },
    #[error("cannot read {0}")]
    Unsupported(String),
    #[error("the format is {0:?}, and this version reads only \"steiner-adapt/1\"")]
    UnknownFormat(String),
}

impl Cause {
    pub(super) fn at(self, line: usize) -> Error {
        Error { file: None, line: Some(line), cause: self }
    }

    pub(super) fn not_a_number(column: &str, value: &str) -> Self {
        Self::NotANumber { column: column.to_owned(), value: format!("{value:.80}") }
    }

    pub(super) fn malformed(format: &'static str, problem: impl ToString) -> Self {
        Self::Malformed { format, problem: problem.to_string() }
    }
}

impl Error {
    /// Says which file it was.
    pub fn in_file(self, path: &Path) -> Self {
        Self { file: Some(path.to_owned()), ..self }
    }
}

impl<T: Into<Cause>> From<T> for Error {
    fn from(cause: T) -> Self {
        Self { file: None, line: None, cause: cause.into() }
    }
}

impl fmt::Display for Error {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let file = self.file.as_ref().map(|path| match path.to_str() {
            Some("-") => "standard input".to_owned(),
            _ => path.display().to_string(),
        });
        match (file, self.line) {
            (Some(file), Some(line)) => write!(out, "{file}, line {line}: ")?,
            (Some(file), None) => write!(out, "{file}: ")?,
            (None, Some(line)) => write!(out, "line {line}: ")?,
            (None, None) => {}
        }
        self.cause.fmt(out)
    }
}
