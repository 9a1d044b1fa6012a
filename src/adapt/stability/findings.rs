//! What a study of a tree's stability gives.

use crate::adapt::Changes;
use crate::solve::PROOF_TOLERANCE;
use crate::statistics::Estimate;
use crate::{Point, Result, Tree};

/// How far the terminals can move while a tree keeps its topology in range and stays the shortest, or the cheapest.
///
/// What the time did not suffice for is `None`. Vectors have three coordinates. In the plane the third is 0, and on a
/// surface the first two are east and north.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Stability {
    /// For each terminal, when it alone moves. There is none where no move changes the tree, as with two terminals.
    pub radii: Vec<Option<Radius>>,
    /// For all terminals at once, each in any direction.
    pub joint: Option<Radius>,
    /// The best other tree on the terminals as they stand, among those that no small change improves.
    pub next_best: Option<NextBest>,
    /// Whether it is proven that there is no such tree within a typical edge of this one's length.
    pub is_unrivalled: bool,
    /// If deviations were given: what becomes of the tree under such errors.
    pub survival: Option<Survival>,
}

/// A distance within which the tree holds, and a move beyond it that ends it.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Radius {
    /// The radius. It is 0 at a tie.
    pub distance: f64,
    /// Whether it rests on bounds. If not, it is the nearest end that a search found, and may be too large.
    pub is_guaranteed: bool,
    /// The length of the shortest move that is known to end the topology's range or its lead.
    pub witness: f64,
    /// The terminals that go that far in that move, each with its unit direction.
    pub directions: Vec<(usize, Point<3>)>,
    /// The tree that takes over. There is none if the range ends first.
    pub rival: Option<Rival>,
}

/// How another tree differs. Nodes have the numbers of the tree under study, and the rival's own Steiner points follow.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Rival {
    /// The links that it lacks.
    pub links_removed: Vec<[usize; 2]>,
    /// The links that it has instead. Among obstacles it may have the same links, on other routes.
    pub links_added: Vec<[usize; 2]>,
}

/// The closest competitor.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct NextBest {
    /// By how much it is longer, or dearer. It is 0 for a tie, and negative if the tree under study is not the best.
    pub gap: f64,
    /// Whether no other is closer. If not, it is the closest that a search found.
    pub is_proven: bool,
    /// How it differs.
    pub rival: Rival,
}

/// What became of the tree when every terminal was given a random error, again and again.
#[derive(Debug, Clone, Copy)]
#[non_exhaustive]
pub struct Survival {
    /// The number of draws.
    pub draws: usize,
    /// Whether each was solved with proof. If not, the chance may be too high and the loss too low.
    pub is_proven: bool,
    /// The chance that the topology stays in range and the best.
    pub chance: Estimate,
    /// The mean length or cost that is lost by keeping the topology, with its junctions at their best places.
    pub loss: Estimate,
}

impl Stability {
    pub(crate) fn unknown(terminal_count: usize) -> Self {
        let radii = vec![None; terminal_count];
        Self { radii, joint: None, next_best: None, is_unrivalled: false, survival: None }
    }
}

impl NextBest {
    pub(super) fn new([own, other]: [f64; 2], is_proven: bool, rival: Rival) -> Self {
        let is_tie = (other - own).abs() <= PROOF_TOLERANCE / 4.0 * own;
        Self { gap: if is_tie { 0.0 } else { other - own }, is_proven, rival }
    }
}

impl Rival {
    pub(super) fn between<const D: usize>(design: &Tree<D>, other: &Tree<D>) -> Result<Self> {
        let Changes { successors, added, links_added, links_removed, .. } =
            Changes::between(design, other)?;
        let mut numbers = vec![0; other.nodes().len()];
        let kept = successors.iter().enumerate().filter_map(|(old, new)| Some((old, (*new)?)));
        kept.chain((design.nodes().len()..).zip(added))
            .for_each(|(number, node)| numbers[node] = number);
        let links_added =
            links_added.into_iter().map(|link| link.map(|node| numbers[node])).collect();
        Ok(Self { links_removed, links_added })
    }

    /// The terminals at which its links differ, in order.
    pub(crate) fn terminals(&self, terminal_count: usize) -> Vec<usize> {
        let ends = self.links_removed.iter().chain(&self.links_added).flatten();
        let mut terminals: Vec<usize> = ends.copied().filter(|&it| it < terminal_count).collect();
        terminals.sort_unstable();
        terminals.dedup();
        terminals
    }
}
