//! The planar solver: generate candidate full components, then choose among them.

mod branch;
mod bypass;
mod candidates;
mod close;
pub(crate) mod delaunay;
mod extent;
mod fork;
mod generate;
mod memory;
mod outlook;
mod reach;
mod rivals;
mod rounds;
mod shape;
mod sites;
mod tiles;

pub(super) use candidates::{Candidates, add_shape, sweep};
pub(crate) use extent::Extent;
pub(crate) use memory::Memory;
pub(super) use rounds::{heuristic, prove_within, search};
