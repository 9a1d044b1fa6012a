//! The unknowns of a tree over terrain.
//!
//! A junction is free. A bend slides along one line, since a move along its own route would change next to nothing.

use crate::network::geometry::{Matrix, Vec2};

/// How a point may move.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum Freedom {
    Fixed,
    Along(Vec2),
    Free,
}

/// The nodes of a tree and then its bends, link by link, with the straight segments between them.
#[derive(Debug, Clone)]
pub(crate) struct Structure {
    pub points: Vec<Vec2>,
    pub freedoms: Vec<Freedom>,
    /// Each is a parent and its child, and comes after the segment that leads to that parent.
    pub segments: Vec<[usize; 2]>,
}

impl Freedom {
    /// The unit direction of each of its unknowns.
    pub fn axes(self) -> impl Iterator<Item = Vec2> {
        match self {
            Self::Fixed => [None, None],
            Self::Along(way) => [Some(way), None],
            Self::Free => [Some(Vec2::x()), Some(Vec2::y())],
        }
        .into_iter()
        .flatten()
    }

    /// Whether it allows about the same moves as another.
    pub fn is_like(self, other: Self) -> bool {
        (self.projector() - other.projector()).amax() < 0.1
    }

    /// The projection on the moves that it allows.
    pub fn projector(self) -> Matrix<2> {
        self.axes().map(|way| way * way.transpose()).sum()
    }
}
