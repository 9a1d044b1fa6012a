//! A tree's sensitivity as JSON and CSV.

mod plain;
mod routed;
mod sheet;

pub use plain::SensitivityReport;
pub use routed::RoutedSensitivityReport;
