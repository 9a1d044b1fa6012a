//! Adapting a tree over terrain, by the methods that keep its topology.
//!
//! The unknowns are the junctions, the taps and each bend's place across its route. A bend that its link's end overtakes is
//! dropped, which ends nothing.

mod continuation;
mod dense;
mod ends;
mod first_order;
mod sensitivity;
mod traveller;

pub(crate) use continuation::{continuation, refitted};
pub(crate) use dense::Dense;
pub(crate) use first_order::first_order;
pub(crate) use sensitivity::Sensitivity;

use super::among::End;
use crate::ground::RoutedTree;
use crate::{Error, Point, Result};

/// A tree for moved terminals, and where the move left the range of its topology.
pub(crate) struct Adapted {
    pub tree: RoutedTree,
    pub ends: Vec<End>,
}

fn check_move(tree: &RoutedTree, moved: &[Point<2>]) -> Result<()> {
    tree.tree().check_move(moved)?;
    let tied = tree.tree().topology().tied_terminals();
    let problem = "a terminal that lies on the existing network has moved";
    tied.iter()
        .all(|&it| moved[it] == tree.tree().terminals()[it])
        .then_some(())
        .ok_or(Error::StructureLost { problem })
}

/// The terminals at a fraction of their move.
fn station(tree: &RoutedTree, moved: &[Point<2>], fraction: f64) -> Vec<Point<2>> {
    if fraction == 1.0 {
        moved.to_vec()
    } else {
        crate::network::geometry::part_way(tree.tree().terminals(), moved, fraction)
    }
}
