//! A tree's sensitivity as JSON and CSV.

mod matrix;
mod obstacles;
#[allow(missing_docs, reason = "each field is named after the method that computes it")]
mod reports;
mod sheet;
mod stability;

#[cfg(feature = "report")]
pub(crate) use matrix::write_blocks;
pub use reports::{RoutedSensitivityReport, SensitivityReport, SurfaceSensitivityReport};
#[cfg(feature = "report")]
pub(crate) use sheet::{Limit, Sheet};
