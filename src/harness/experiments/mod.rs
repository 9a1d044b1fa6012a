//! The experiments, one to a file. Each returns its own [`Findings`](super::Findings), and knows no other.

pub(super) mod agreement;
pub(super) mod claims;
pub(super) mod closed_forms;
pub(super) mod conjecture;
pub(super) mod constants;
pub(super) mod curvature;
pub(super) mod derivatives;
pub(super) mod ends;
pub(super) mod figures;
pub(super) mod invariance;
pub(super) mod limits;
pub(super) mod networks;
pub(super) mod projection;
pub(super) mod radius;
pub(super) mod sequences;
pub(super) mod stepwise;
pub(super) mod summit;
pub(super) mod survival;
pub(super) mod taps;
pub(super) mod terrain;
pub(super) mod uncertainty;
pub(super) mod work;
