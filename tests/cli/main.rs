//! The command line, run as a user runs it.

mod cases;
mod commands;
mod existing;
mod golden;
mod ground;
#[cfg(feature = "gis")]
mod layers;
mod maps;
mod obstacles;
#[cfg(target_os = "linux")]
mod outputs;
mod planning;
mod radius;
mod rasters;
mod refusals;
mod revising;
mod solving;
mod support;
mod surfaces;
mod terrain;
#[cfg(feature = "view")]
mod view;
