//! Networks made ready for experiments, with a file for each kind of ground.

pub(crate) mod euclidean;
pub(crate) mod obstacles;
pub(crate) mod routed_move;
pub(crate) mod surface;
pub(crate) mod terrain;
mod topology;
