//! GeoJSON: a layer in, and a tree out.

mod read;
mod write;

pub(super) use read::parse;
