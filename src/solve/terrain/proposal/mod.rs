//! Proposing full components by a search on the grid. Their routes follow its few directions, and the continuum mends that.
//!
//! Voronoi regions give a minimum spanning tree (Mehlhorn, 1988). Components then come from Dreyfus and Wagner's
//! recursion (1971), in Erickson, Monma and Veinott's form (1987), pruned by bottleneck Steiner distances.

mod branch;
mod dijkstra;
mod generate;
mod lattice;
mod mesh;
mod voronoi;

pub(super) use generate::{Proposal, propose};
pub(super) use lattice::Lattice;
