//! Files to points and trees, and back.
//!
//! A format is told by the contents, never by the name. Where a file is ambiguous, the error says
//! which of the [`ReadOptions`] settles it, by its command-line flag. The path `-` is standard input.

mod atomic;
mod document;
mod earth;
mod error;
mod geojson;
pub(crate) mod links_csv;
mod listing;
mod moved;
mod options;
mod orlib;
mod recognise;
mod records;
mod sensitivity;
mod sites;
mod stp;
mod table;
mod text;
mod tree_file;
mod tree_json;
mod tsplib;
mod words;

use std::path::Path;

pub use atomic::Staged;
pub use document::Document;
pub use earth::Projection;
pub use error::{Cause, Error};
pub use options::{Coordinates, DecimalMark, ReadOptions};
pub use sensitivity::SensitivityReport;
pub use sites::Sites;
pub use tree_file::TreeFile;

use listing::Listing;
use recognise::{Found, recognise};

/// The largest file that is read, and the most that a workbook may unpack to: 2 GiB.
pub const MOST_BYTES: u64 = 2 << 30;

/// What a file turned out to hold.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub enum Contents {
    /// Terminals alone.
    Sites(Sites),
    /// A tree.
    Tree(TreeFile),
}

impl Contents {
    /// The terminals, in either case.
    pub fn sites(&self) -> &Sites {
        match self {
            Self::Sites(sites) | Self::Tree(TreeFile { sites, .. }) => sites,
        }
    }

    fn into_sites(self) -> Sites {
        match self {
            Self::Sites(sites) | Self::Tree(TreeFile { sites, .. }) => sites,
        }
    }
}

/// Reads bytes of any known format.
///
/// ```
/// use steiner_adapt::io::{ReadOptions, parse};
///
/// let file = "Name;Easting (m);Northing (m)\nMill;1.200,5;40\nDam;900;75,25\n";
/// let contents = parse(file.as_bytes(), &ReadOptions::default())?;
/// assert_eq!(contents.sites().points()?, [[1200.5, 40.0], [900.0, 75.25]]);
/// assert_eq!(contents.sites().name(1), Some("Dam"));
/// # Ok::<(), steiner_adapt::io::Error>(())
/// ```
pub fn parse(bytes: &[u8], options: &ReadOptions) -> Result<Contents, Error> {
    match recognise(bytes, options, false)? {
        Found::Tree(file) => Ok(Contents::Tree(file)),
        Found::Listing(listing) => listing.into_sites(options.coordinates).map(Contents::Sites),
    }
}

/// Reads a file of any known format.
pub fn read(path: &Path, options: &ReadOptions) -> Result<Contents, Error> {
    with_bytes(path, |bytes| parse(bytes, options))
}

/// Reads the terminals from a point file or a tree file.
pub fn read_sites(path: &Path, options: &ReadOptions) -> Result<Sites, Error> {
    read(path, options).map(Contents::into_sites)
}

/// Reads a tree from its JSON or GeoJSON file.
pub fn read_tree(path: &Path) -> Result<TreeFile, Error> {
    match read(path, &ReadOptions::default())? {
        Contents::Tree(file) => Ok(file),
        Contents::Sites(_) => Err(Error::from(Cause::NotATree).in_file(path)),
    }
}

/// Reads new positions or shifts, for all of `before` in order or for some of them by name, and returns
/// all the sites after the move.
pub fn read_moved(path: &Path, before: &Sites, options: &ReadOptions) -> Result<Sites, Error> {
    with_bytes(path, |bytes| {
        let listing = match recognise(bytes, options, true)? {
            Found::Tree(file) => Listing::of(file.sites),
            Found::Listing(listing) => listing,
        };
        moved::apply(listing, before, options)
    })
}

/// Reads a position error for each of `sites`: a column of numbers in their order, or names and numbers.
pub fn read_deviations(path: &Path, sites: &Sites) -> Result<Vec<f64>, Error> {
    let options = ReadOptions::default();
    with_bytes(path, |bytes| {
        let table = if table::is_workbook(bytes) {
            table::sheet(bytes, &options)
        } else {
            table::split(&text::decode(bytes, &options)?.0, 1, &options)
        };
        table::deviations(&table?, sites)
    })
}

fn with_bytes<T>(path: &Path, parse: impl FnOnce(&[u8]) -> Result<T, Error>) -> Result<T, Error> {
    text::bytes_of(path)
        .map_err(Error::from)
        .and_then(|bytes| parse(&bytes))
        .map_err(|error| error.in_file(path))
}
