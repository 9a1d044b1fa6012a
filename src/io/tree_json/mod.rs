//! The tree file, this project's own JSON format, which docs/files.md specifies.

mod ground;
mod read;
mod write;

pub(super) use ground::{Price, StoredGround};
pub(super) use read::{parse, recognises};
pub(super) use write::{breach_json, end_json, field, frame_json, list};

pub(super) const FORMAT: &str = "steiner-adapt/1";
/// The format of a tree among obstacles or on a surface. A reader of the first format must refuse such a tree, since it
/// would take the links for straight ones.
pub(super) const ROUTED_FORMAT: &str = "steiner-adapt/2";
/// The format of a tree whose ground has lines, a clearance, openings, an existing network or a junction cost, which
/// a reader of the second would pass over.
pub(super) const THIRD_FORMAT: &str = "steiner-adapt/3";
