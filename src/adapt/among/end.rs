//! The events that end a structure, and their names in files and messages.

use crate::Point;
use crate::ground::{Ground, RoutedTree};

/// Where and when a change leaves the range of a tree's structure.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct End {
    /// What happens.
    pub kind: Ending,
    /// How far along the change, from 0 to 1.
    pub fraction: f64,
    /// Where it happens.
    pub at: Point<2>,
    /// The edge whose link it happens to, or one of them.
    pub edge: usize,
    /// The [number](Ground) of the obstacle or the line that it happens at, if any.
    pub obstacle: Option<usize>,
}

/// What ends a structure.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Ending {
    /// A crossing, or a Steiner point on a boundary, reaches a corner.
    ReachesCorner,
    /// A link touches an obstacle that it was clear of.
    Grazes,
    /// A link or a Steiner point leaves a corner or a boundary.
    LiftsOff,
    /// A Steiner point or a terminal reaches a boundary, or a terminal leaves one.
    ReachesBoundary,
    /// A link starts or stops following a boundary, or starts to cut a corner.
    CriticalAngle,
    /// An edge at a Steiner point shrinks to nothing.
    Collapses,
    /// Two links meet so sharply that a new Steiner point would pay.
    Splits,
    /// Two terminals that lay on each other part.
    Opens,
    /// A terminal that was let out moves, and its way out with it.
    WayOut,
    /// The weight of an obstacle passes that of one that it overlaps or touches.
    Overtaken,
    /// H is singular: some points can slide at no cost. They are left where they are.
    Singular,
    /// A tap that slides along an existing line reaches a vertex of it.
    TapReachesVertex,
    /// A tap that was held at a vertex or a site starts to slide along a line.
    TapSlides,
    /// A terminal or a Steiner point reaches the existing network.
    ReachesNetwork,
}

impl End {
    /// One sentence for a person, with `name` turning a node's number into words.
    pub fn describe(
        &self,
        tree: &RoutedTree,
        ground: &Ground,
        name: impl Fn(usize) -> String,
    ) -> String {
        let is_tap = |node: usize| tree.tree().topology().is_steiner_tap(node);
        let name = |node: usize| if is_tap(node) { format!("tap {node}") } else { name(node) };
        let ends = tree.tree().edges().get(self.edge);
        let link = ends.map(|&[from, to]| format!(", between {} and {}", name(from), name(to)));
        let obstacle =
            self.obstacle.map(|obstacle| format!(", at {}", ground.label(Some(obstacle))));
        [Some(self.kind.words()[1].to_owned()), link, obstacle].into_iter().flatten().collect()
    }
}

/// The first of `ends` that ends the structure, which a singular H does not.
pub(super) fn first_non_singular(ends: &[End]) -> Option<End> {
    ends.iter().copied().find(|end| end.kind != Ending::Singular)
}

impl Ending {
    /// One word for a file, and a few for a person.
    pub(crate) fn words(self) -> [&'static str; 2] {
        match self {
            Self::ReachesCorner => ["reaches_corner", "a point on a boundary reaches a corner"],
            Self::Grazes => ["grazes", "a link grazes an obstacle"],
            Self::LiftsOff => ["lifts_off", "a link lifts off a corner or a boundary"],
            Self::ReachesBoundary => {
                ["reaches_boundary", "a Steiner point or a terminal reaches or leaves a boundary"]
            }
            Self::CriticalAngle => ["critical_angle", "a link passes the critical angle"],
            Self::Collapses => ["collapsed", "an edge collapses"],
            Self::Splits => ["angle", "two links meet too sharply"],
            Self::Opens => ["opened", "an edge of length zero opens"],
            Self::WayOut => ["way_out", "a way out of solid ground changes"],
            Self::Overtaken => ["overtaken", "one weight passes another"],
            Self::Singular => ["singular", "H is singular, since points can slide at no cost"],
            Self::TapReachesVertex => ["tap_reaches_vertex", "a tap reaches a vertex of its line"],
            Self::TapSlides => ["tap_slides", "a tap starts to slide along its line"],
            Self::ReachesNetwork => {
                ["reaches_network", "a Steiner point or a terminal reaches the existing network"]
            }
        }
    }
}
