//! Experiments that hold methods against exact recomputation, and their verdicts.
//!
//! ```
//! use steiner_adapt::harness::{Harness, Method, Settings};
//! use steiner_adapt::{FirstOrder, SolveOptions, solve};
//!
//! let tree = solve(&[[0.0, 0.0], [1.0, 0.0], [0.0, 1.0]], &SolveOptions::default())?.tree;
//! let boastful = Method::named("boastful").in_plane(FirstOrder::steps).orders(3.0, 2.0);
//! let harness = Harness::new([Method::second_order(), boastful], &Settings::default())?;
//! let findings = harness.examine("triangle", &tree)?;
//! assert!(!findings.passed());
//! assert!(findings.failures().all(|failure| failure.method.as_deref() == Some("boastful")));
//! # Ok::<(), steiner_adapt::Error>(())
//! ```

mod case;
mod controls;
pub(crate) mod convergence;
pub(crate) mod entrant;
pub(crate) mod examination;
mod experiments;
pub(crate) mod findings;
mod gauge;
pub(crate) mod grounds;
pub(crate) mod judge;
pub(crate) mod lineup;
mod method;
mod paper;
mod parallel;
pub(crate) mod perturb;
pub(crate) mod problem;
mod record;
mod runs;
pub(crate) mod series;
mod settings;
mod single;
pub mod suite;
mod sweep;
pub(crate) mod table;
pub(crate) mod trial;
mod verdict;

pub use case::{Case, Input};
pub use findings::Findings;
pub use lineup::Harness;
pub use method::Method;
pub use settings::Settings;
pub use single::{examine, examine_among, examine_on, validate};
pub use table::Table;
pub use verdict::{Outcome, Verdict};
