//! The tree file.

mod read;
mod write;

pub(super) use read::{parse, recognises};
pub(super) use write::{breach_json, field, frame_json, list};

pub(super) const FORMAT: &str = "steiner-adapt/1";
