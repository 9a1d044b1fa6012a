//! The OGC GeoPackage format: an SQLite database with a table for each layer.

mod read;
mod tree;
mod wkb;
#[cfg(feature = "report")]
mod write;

pub(super) use read::read;
#[cfg(feature = "report")]
pub(super) use read::saved_member;

use super::Cause;

fn broken(problem: impl ToString) -> Cause {
    Cause::malformed("as a GeoPackage", problem)
}

fn quoted(name: &str) -> String {
    format!("\"{}\"", name.replace('"', "\"\""))
}
