//! Files to points and trees, and back.
//!
//! A format is told by the contents, never by the name. Where a file is ambiguous, the error says
//! which of the [`ReadOptions`] settles it, by its command-line flag. The path `-` is standard input.

mod archive;
mod atomic;
mod charset;
mod container;
mod document;
mod doubts;
mod earth;
#[cfg(feature = "view")]
mod editing;
mod error;
mod features;
mod foreign;
mod geojson;
#[cfg(feature = "gis")]
mod geopackage;
pub(crate) mod links_csv;
mod listing;
mod matching;
mod moved;
mod names;
mod obstacles;
mod options;
mod orlib;
mod properties;
#[cfg(feature = "report")]
pub(crate) mod raster;
mod recognise;
mod records;
mod request;
mod revision;
mod selection;
mod sensitivity;
#[cfg(feature = "report")]
mod several;
mod sites;
mod source;
mod stp;
mod supply;
mod table;
mod text;
mod tree_file;
mod tree_json;
mod tsplib;
mod words;
mod writer;

use std::path::Path;

#[doc(hidden)]
pub use atomic::Staged;
// The hidden names are released, and `Network` has taken their place.
#[doc(hidden)]
pub use document::Document;
pub use earth::{Figure, Projection, System};
pub use error::{Cause, Error};
pub use obstacles::GroundFiles;
#[cfg(feature = "report")]
pub(crate) use obstacles::{join_lines, read_existing};
pub use options::{Coordinates, DecimalMark, ReadOptions};
pub use revision::Revision;
#[doc(hidden)]
pub use sensitivity::{RoutedSensitivityReport, SensitivityReport, SurfaceSensitivityReport};
pub use sites::Sites;
pub use source::Source;
pub use tree_file::TreeFile;

use listing::{Found, Origins};
use recognise::{recognise, with_found};
use request::ReadRequest;
#[cfg(feature = "cli")]
pub(crate) use selection::Condition;
#[cfg(feature = "report")]
pub(crate) use sensitivity::{Limit, Sheet, write_blocks};
#[cfg(feature = "report")]
pub(crate) use several::read_all;
pub(crate) use writer::TreeWriter;

/// The largest file that is read, and the most that an archive may unpack to: 2 GiB.
pub const MOST_BYTES: u64 = 2 << 30;

/// A system whose scale at the sites is off by more than this fraction is not solved in: they are put in
/// a [`Projection`] instead.
pub const MOST_DISTORTION: f64 = 1e-3;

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

    pub(crate) fn into_sites(self) -> Sites {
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
    resolve(
        recognise(&Source::bytes("", bytes.to_vec()), ReadRequest::new(options, None))?,
        options,
    )
}

/// Reads a file of any known format. A shapefile's other parts are looked for beside it.
pub fn read(path: &Path, options: &ReadOptions) -> Result<Contents, Error> {
    Source::from(path).read(options)
}

/// Reads the terminals from a point file or a tree file.
pub fn read_sites(path: &Path, options: &ReadOptions) -> Result<Sites, Error> {
    read(path, options).map(Contents::into_sites)
}

/// Reads a tree from its JSON or GeoJSON file, or from a GIS file that was made of the latter.
pub fn read_tree(path: &Path) -> Result<TreeFile, Error> {
    Source::from(path).read_tree()
}

impl Source {
    /// As [`read`].
    pub fn read(&self, options: &ReadOptions) -> Result<Contents, Error> {
        with_found(self, ReadRequest::new(options, None), |found| resolve(found, options))
    }

    /// As [`read_tree`].
    pub fn read_tree(&self) -> Result<TreeFile, Error> {
        // There are no options here, so no message may ask for one.
        let options = ReadOptions::default();
        let file = match recognise(self, ReadRequest::new(&options, None)) {
            Ok(Found { listing, links: Some(links) }) => {
                listing.resolve(&options).map(|sites| TreeFile { sites, links })
            }
            Ok(_) | Err(Error { cause: Cause::Ambiguous { .. }, .. }) => {
                Err(Cause::NotATree.into())
            }
            Err(error) => Err(error),
        };
        let mut file = file.map_err(|error| error.without_flags().in_file(self.name()))?;
        file.sites.warnings.iter_mut().for_each(error::drop_flags);
        Ok(file)
    }
}

/// What a GeoPackage says of its tree as a whole, if these bytes are one that holds a tree.
#[cfg(all(feature = "gis", feature = "report"))]
pub(crate) fn saved_in_geopackage(bytes: &[u8]) -> Option<serde_json::Value> {
    bytes.starts_with(container::SQLITE).then(|| geopackage::saved_member(bytes)).flatten()
}

/// Reads new positions or shifts, for all of `before` in order or for some of them by name, and returns
/// all the sites after the move.
pub fn read_moved(path: &Path, before: &Sites, options: &ReadOptions) -> Result<Sites, Error> {
    moved::read(&path.into(), before, options)
}

/// Reads a position error for each of `sites`: a column of numbers in their order, or names and numbers.
pub fn read_deviations(path: &Path, sites: &Sites) -> Result<Vec<f64>, Error> {
    read_deviations_with(path, sites, &ReadOptions::default())
}

/// As [`read_deviations`], with a stated decimal mark, delimiter, encoding or sheet.
pub fn read_deviations_with(
    path: &Path,
    sites: &Sites,
    options: &ReadOptions,
) -> Result<Vec<f64>, Error> {
    let (file, options) = &Source::from(path).with_layer_in(options);
    let read = || table::deviations(&table::of_bytes(&file.contents()?, options)?, sites, options);
    read().map_err(|error| error.in_file(path))
}

fn resolve(Found { listing, links }: Found, options: &ReadOptions) -> Result<Contents, Error> {
    let Some(links) = links else { return listing.resolve(options).map(Contents::Sites) };
    if let Some(figure) = options.surface.filter(|&it| {
        it != Figure::Plane && links.routing.as_ref().is_some_and(|it| it.needs_plane())
    }) {
        return Err(Cause::ObstaclesOnSurface(figure).into());
    }
    // The tree file itself leaves no doubt whether it is in degrees.
    let coordinates = options.coordinates.filter(|_| !matches!(listing.origins, Origins::Unknown));
    let sites = listing.resolve(&ReadOptions { coordinates, ..options.clone() })?;
    Ok(Contents::Tree(TreeFile { sites, links }))
}
