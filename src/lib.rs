//! Euclidean Steiner trees: solve them, adapt them when their terminals move, and measure how far to
//! trust the result.
//!
//! [`Network`] is the way in. It has the same calls and the same results on every ground: the plane,
//! space, obstacles and the globe.
//!
//! ```
//! use steiner_adapt::request::{Adapt, Solve};
//! use steiner_adapt::{FirstOrder, Network};
//!
//! let tree = Network::solve(&Solve::sites([[0.0, 0.0], [1.0, 0.0], [0.0, 1.0]]))?;
//! let moved = Adapt::to([[0.4, 0.0], [1.0, 0.0], [0.0, 1.0]]);
//! let estimate = tree.adapt(&moved.by(FirstOrder::steps(10)))?;
//! let [x, _] = estimate.steiner()?[0];
//! assert!((x - 0.437).abs() < 0.005);
//! # Ok::<(), steiner_adapt::Failure>(())
//! ```
//!
//! The modules below it are the numerical parts, for a method of your own or a tight loop. With
//! `default-features = false` they are all that there is. The feature `io` adds the file formats, `gis`
//! shapefiles, GeoPackage and KML, `report` the pictures and [`Network`], `view` the page on which sites are dragged,
//! and `cli` the command-line tool.

pub mod adapt;
// These two serve the binary and the Python package, and are no part of the promised interface.
#[cfg(feature = "cli")]
#[doc(hidden)]
pub mod cli;
#[cfg(feature = "report")]
#[doc(hidden)]
pub mod commands;
mod dimension;
mod draft;
mod elimination;
mod error;
pub mod ground;
#[cfg_attr(not(feature = "report"), allow(dead_code, reason = "it keeps the data for the charts"))]
pub mod harness;
#[cfg(feature = "io")]
pub mod io;
mod lanes;
#[cfg(feature = "io")]
#[cfg_attr(
    not(feature = "report"),
    allow(dead_code, reason = "pictures and summaries use the rest")
)]
mod layout;
mod network;
mod parallel;
#[cfg(feature = "report")]
pub mod report;
mod simplex;
pub mod solve;
mod sorting;
mod statistics;
pub mod surface;
pub mod truth;
#[cfg(feature = "view")]
pub mod view;
#[cfg(feature = "io")]
#[cfg_attr(not(feature = "report"), allow(dead_code, reason = "only commands adapt and meter"))]
mod works;

pub use adapt::{Adapted, Adapter, FirstOrder, SecondOrder, Track, Tracker};
#[cfg(feature = "report")]
#[doc(inline)]
pub use commands::{Analysis, Failure, Follower, Network, check::Checked, request};
pub use error::{Error, Result};
pub use network::{ANGLE_TOLERANCE_DEGREES, Optimality, Point, Tree, Violation};
pub use solve::{Solution, SolveOptions, solve};

#[cfg(doctest)]
#[doc = include_str!("../README.md")]
struct Readme;

#[cfg(doctest)]
#[doc = include_str!("../docs/library.md")]
struct Manual;

#[cfg(doctest)]
#[doc = include_str!("../docs/harness.md")]
struct HarnessManual;
