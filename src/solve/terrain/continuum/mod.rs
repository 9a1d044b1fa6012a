//! Routes and junctions in the continuum: what a polyline costs over terrain, and how it is made cheaper.
//!
//! The cost has kinks, at creases and at corners, and is smooth between them. So [`relax`] takes turns with dynamic
//! programming, which needs no derivative, and Newton's method, which moves a long route at once.

mod field;
mod freedom;
mod newton;
mod pins;
mod relax;
mod remesh;
mod sketch;
mod splitting;
mod switchback;
mod trellis;
mod walk;

pub(crate) use field::Field;
pub(crate) use newton::Model;
pub(crate) use relax::{Finish, perfect, perfect_near, polish, relax, saving, settle};
pub(crate) use sketch::{Link, Piece, Role, Sketch};
pub(crate) use splitting::Split;
pub(crate) use walk::Spot;
