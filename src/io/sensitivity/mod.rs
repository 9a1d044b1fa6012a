//! A tree's sensitivity as JSON and CSV.

mod plain;
mod routed;
mod sheet;
mod surface;

pub use plain::SensitivityReport;
pub use routed::RoutedSensitivityReport;
pub use surface::SurfaceSensitivityReport;
