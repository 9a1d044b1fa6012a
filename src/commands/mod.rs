//! What each command takes, does and says. The command line, the Python package and [`Network`] are thin
//! layers on this, so they give the same results and the same messages. Only what the crate's root names is promised.

pub mod adapt;
mod adapted;
mod analysis;
pub mod batch;
mod calls;
mod change;
pub mod check;
mod domain;
#[cfg(feature = "view")]
pub(crate) mod editor;
mod failure;
mod follower;
pub mod foreign;
mod ground;
mod kept;
pub mod matrices;
mod network;
mod observer;
mod open;
mod origin;
mod output;
mod phase;
pub mod request;
mod saved;
pub mod sensitivity;
mod slack;
pub mod solve;
mod stability;
mod summary;
mod supply;
mod terrain;
pub mod validate;
mod words;
mod works;

pub use analysis::Analysis;
pub(crate) use failure::refuse;
pub use failure::{Failure, Result};
pub use follower::Follower;
pub use network::Network;
pub use observer::Observer;
pub use open::{open, open_over};
pub use output::{Format, Outputs, Product};
pub use saved::Saved;
