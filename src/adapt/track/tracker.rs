//! The state that is kept between moves.

use super::local::Local;
use super::spatial;
use crate::draft::{Draft, Settler};
use crate::network::geometry::{self, Point};
use crate::solve::rework::rework_whole;
use crate::{Error, Result, Tree};

/// When more than one terminal in so many moves, their neighbourhoods cover much of the tree, and it
/// is reworked whole.
const SPARSE_MOVES: usize = 400;

/// A Steiner tree that follows its terminals from move to move.
///
/// In the plane, the cost of moving a few terminals hardly depends on the size of the tree. The first
/// such move builds an index, in O(n log n). In space every move costs O(n log n).
///
/// ```
/// use steiner_adapt::{SolveOptions, Tracker, solve};
///
/// let tree = solve(&[[0.0, 0.0], [1.0, 0.0], [0.0, 1.0]], &SolveOptions::default())?.tree;
/// let mut tracker = Tracker::new(&tree);
/// for x in [0.2, 0.5, 0.7] {
///     tracker.move_terminals(&[(0, [x, 0.0])])?;
/// }
/// assert!(tracker.tree()?.steiner().is_empty());
/// # Ok::<(), steiner_adapt::Error>(())
/// ```
#[derive(Debug, Clone)]
pub struct Tracker<const D: usize> {
    draft: Draft<D>,
    settler: Settler<D>,
    /// Of the terminals. It sets the draft's resolution.
    bounds: [Point<D>; 2],
    index: Option<Local>,
}

impl<const D: usize> Tracker<D> {
    /// Starts from any tree, and first makes it meet the Steiner conditions.
    pub fn new(tree: &Tree<D>) -> Self {
        let (mut draft, mut settler) = (Draft::from_tree(tree), Settler::default());
        settler.settle_all(&mut draft);
        Self { draft, settler, bounds: geometry::bounds(tree.terminals()), index: None }
    }

    /// The current tree, in O(n). Its Steiner points keep their order for as long as they exist.
    pub fn tree(&self) -> Result<Tree<D>> {
        self.draft.to_tree()
    }

    /// Moves every terminal; `moved` is in the tree's order.
    pub fn move_all(&mut self, moved: &[Point<D>]) -> Result<()> {
        Error::check_count(
            "moved points, one per terminal",
            self.draft.terminal_count,
            moved.len(),
        )?;
        geometry::check_terminals(moved)?;
        let differs = |&(terminal, point): &(usize, Point<D>)| {
            point.map(f64::to_bits) != self.draft.points[terminal].map(f64::to_bits)
        };
        self.move_terminals(&moved.iter().copied().enumerate().filter(differs).collect::<Vec<_>>())
    }

    /// Moves some terminals, each given by its number. After an error nothing has moved.
    pub fn move_terminals(&mut self, moves: &[(usize, Point<D>)]) -> Result<()> {
        let count = self.draft.terminal_count;
        for &(terminal, point) in moves {
            Error::require(
                terminal < count,
                "each moved terminal's number",
                "less than the number of terminals",
            )?;
            geometry::check_point(terminal, point)?;
        }
        if moves.is_empty() {
            return Ok(());
        }
        if D == 3 {
            spatial::track(&mut self.draft, moves)?;
        } else if moves.len() * SPARSE_MOVES < count {
            self.rework_near(moves);
        } else {
            self.rework_all(moves);
        }
        Ok(())
    }

    fn rework_all(&mut self, moves: &[(usize, Point<D>)]) {
        (self.index, self.draft.journal) = (None, None);
        self.shift(moves);
        rework_whole(&mut self.draft);
    }

    fn rework_near(&mut self, moves: &[(usize, Point<D>)]) {
        let mut local = self.index.take().unwrap_or_else(|| Local::new(&mut self.draft));
        let region = local.relocate(&self.draft, moves);
        self.shift(moves);
        if local.rework(
            &mut self.draft,
            &mut self.settler,
            moves.iter().map(|&(terminal, _)| terminal),
            region,
        ) {
            self.index = Some(local);
        } else {
            self.rework_all(&[]);
        }
    }

    /// Puts the terminals in their new places, and restores the Steiner conditions around them.
    fn shift(&mut self, moves: &[(usize, Point<D>)]) {
        let [low, high] = self.bounds;
        let is_inside = |point: Point<D>| {
            (0..D).all(|axis| low[axis] < point[axis] && point[axis] < high[axis])
        };
        let (mut dirty, mut same_bounds) = (Vec::new(), true);
        for &(terminal, point) in moves {
            same_bounds &= is_inside(point) && is_inside(self.draft.points[terminal]);
            self.draft.points[terminal] = point;
            dirty.extend(self.draft.neighbours(terminal).chain([terminal]));
        }
        if !same_bounds {
            self.bounds = geometry::bounds(&self.draft.points[..self.draft.terminal_count]);
            self.draft.resolution = geometry::resolution(&self.bounds);
        }
        self.settler.settle(&mut self.draft, dirty);
    }
}
