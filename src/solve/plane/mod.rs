//! The planar solver: the generation of full Steiner trees (FSTs), and the rounds that concatenate them.
//!
//! The code calls an FST a *component*. A *site* is a terminal, with repeats at one place counted once. Start
//! at [`generate`]; the pruning tests are in [`fork`], [`close`] and [`upper_bound`].

mod branch;
mod candidates;
mod close;
mod construction;
mod crossing;
pub(crate) mod delaunay;
mod dominance;
mod end_box;
mod extent;
pub(super) mod forest;
mod fork;
mod generate;
mod hubs;
mod memory;
pub(crate) mod radius;
mod rounds;
mod schedule;
mod shape;
mod sites;
mod taps;
mod tiles;
mod upper_bound;

pub(super) use candidates::{Candidates, add_shape, sweep};
pub(crate) use extent::Extent;
pub(crate) use memory::Memory;
pub(crate) use rounds::search;
pub(super) use rounds::{heuristic, prove_within};
