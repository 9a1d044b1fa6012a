//! The numerical library, through its public interface.

mod among;
mod awkward;
#[cfg(feature = "report")]
mod existing;
mod first_order;
mod harness;
mod layouts;
mod lines;
mod network;
mod obstacles;
mod radius;
mod revise;
mod second_order;
mod sensitivity;
mod solve;
mod support;
mod surface;
mod surface_adapt;
mod track;
mod truth;
mod tuned;
