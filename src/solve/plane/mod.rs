//! The planar solver: generate candidate full components, then choose among them.

mod branch;
mod bypass;
mod candidates;
mod close;
pub(crate) mod delaunay;
mod fork;
mod generate;
mod outlook;
mod reach;
mod rivals;
mod rounds;
mod sites;
mod tiles;

pub(super) use candidates::{Candidates, add_shape, sweep};
pub(super) use rounds::{heuristic, prove_within, search};
