//! The parts that methods play in an experiment.

use crate::Adapter;

pub(super) type Method<'a, const D: usize> = &'a (dyn Adapter<D> + Sync);

/// The optimum of the old topology, beside the methods.
pub(crate) const SAME_TOPOLOGY: &str = "same topology, exact";

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Role {
    UnderTest,
    /// It does nothing.
    Baseline,
    /// It should reach the optimum.
    Exact,
}
