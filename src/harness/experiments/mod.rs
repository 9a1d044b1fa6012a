//! The experiments, one to a file. Each returns its own [`Findings`](super::Findings), and knows no other.

pub(super) mod agreement;
pub(super) mod claims;
pub(super) mod conjecture;
pub(super) mod crossings;
pub(super) mod curvature;
pub(super) mod derivatives;
pub(super) mod figures;
pub(super) mod geodesics;
pub(super) mod limits;
mod measure;
pub(super) mod obstacles;
pub(super) mod projection;
pub(super) mod sequences;
pub(super) mod stepwise;
pub(super) mod survival;
pub(super) mod sweep;
pub(super) mod uncertainty;
pub(super) mod work;
