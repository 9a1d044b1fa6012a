//! A tree's sensitivity as JSON and CSV.

mod plain;
mod routed;
mod sheet;
mod surface;

pub use plain::SensitivityReport;
pub use routed::RoutedSensitivityReport;
#[cfg(feature = "cli")]
pub(crate) use sheet::write_blocks;
pub use surface::SurfaceSensitivityReport;
