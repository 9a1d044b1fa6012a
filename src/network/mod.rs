//! Points, trees, full components, length and the Steiner conditions, in two or three dimensions.

mod component;
mod conditions;
mod disjoint_sets;
mod distinct;
pub(crate) mod geometry;
mod survivors;
mod topology;
mod tree;
mod wiring;

pub(crate) use component::Component;
pub use conditions::{ANGLE_TOLERANCE_DEGREES, Optimality, Violation};
pub(crate) use disjoint_sets::DisjointSets;
pub(crate) use distinct::Distinct;
pub use geometry::Point;
pub(crate) use survivors::{sorted_removals, survivors};
pub(crate) use topology::{Junction, Topology, hang};
pub use tree::Tree;
pub(crate) use wiring::{Wire, Wiring};

/// Keeps the items whose flag is set.
pub(crate) fn retain_flagged<T>(items: &mut Vec<T>, flags: &[bool]) {
    let mut flags = flags.iter();
    items.retain(|_| flags.next() == Some(&true));
}
