//! The state that is kept between moves.

use super::edit::{Edit, attach_by_spanning_tree};
use super::local::Local;
use super::spatial;
use crate::draft::{Draft, Settler};
use crate::network::geometry::{self, Point};
use crate::network::{sorted_removals, survivors};
use crate::solve::rework::rework_whole;
use crate::{Error, Result, Tree};

/// When more than one terminal in so many moves, their neighbourhoods cover much of the tree, and it
/// is reworked whole.
const SPARSE_MOVES: usize = 400;

/// A Steiner tree that follows its terminals as they move, come and go.
///
/// The cost of a change to a few terminals hardly depends on the size of the tree. The first such change
/// builds an index, in O(n log n).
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
/// tracker.add_terminals(&[[2.0, 0.0]])?;
/// tracker.remove_terminals(&[2])?;
/// assert_eq!(tracker.tree()?.terminals(), [[0.7, 0.0], [1.0, 0.0], [2.0, 0.0]]);
/// # Ok::<(), steiner_adapt::Error>(())
/// ```
#[derive(Debug, Clone)]
pub struct Tracker<const D: usize> {
    draft: Draft<D>,
    settler: Settler<D>,
    /// Of the terminals. It sets the draft's resolution.
    bounds: [Point<D>; 2],
    index: Option<Local<D>>,
}

impl<const D: usize> Tracker<D> {
    /// Starts from any tree, and first makes it meet the Steiner conditions.
    pub fn new(tree: &Tree<D>) -> Self {
        let (mut draft, mut settler) = (Draft::from_tree(tree), Settler::default());
        settler.settle_all(&mut draft);
        Self { draft, settler, bounds: geometry::bounds(tree.terminals()), index: None }
    }

    pub(super) fn for_one_change(tree: &Tree<D>) -> Self {
        Self::new(tree)
    }

    /// The current tree, in O(n). Its Steiner points keep their order for as long as they exist.
    pub fn tree(&self) -> Result<Tree<D>> {
        self.draft.to_tree()
    }

    /// How many terminals it has now.
    pub fn terminal_count(&self) -> usize {
        self.draft.terminals.len()
    }

    /// Moves every terminal; `moved` is in the tree's order.
    pub fn move_all(&mut self, moved: &[Point<D>]) -> Result<()> {
        Error::check_count("moved points, one per terminal", self.terminal_count(), moved.len())?;
        self.revise(&[], moved)
    }

    /// Moves some terminals, each given by its number. After an error nothing has moved.
    pub fn move_terminals(&mut self, moves: &[(usize, Point<D>)]) -> Result<()> {
        for &(terminal, point) in moves {
            Error::require(
                terminal < self.terminal_count(),
                "each moved terminal's number",
                "less than the number of terminals",
            )?;
            geometry::check_point(terminal, point)?;
        }
        self.follow(&Edit { moves, ..Edit::default() })
    }

    /// Adds terminals after those that it has. After an error none was added.
    pub fn add_terminals(&mut self, added: &[Point<D>]) -> Result<()> {
        let mut numbered = (self.terminal_count()..).zip(added);
        numbered.try_for_each(|(terminal, &point)| geometry::check_point(terminal, point))?;
        self.follow(&Edit { added, ..Edit::default() })
    }

    /// Removes terminals, each given by its number, as long as one is left. The others keep their order,
    /// so later numbers fall. After an error none was removed.
    pub fn remove_terminals(&mut self, removed: &[usize]) -> Result<()> {
        let removed = &sorted_removals(self.terminal_count(), removed)?;
        if removed.len() == self.terminal_count() {
            return Err(Error::NoTerminals);
        }
        self.follow(&Edit { removed, ..Edit::default() })
    }

    /// Removes, moves and adds in one step. `terminals` lists the survivors in their order, and then any
    /// new ones. After an error nothing has changed.
    pub fn revise(&mut self, removed: &[usize], terminals: &[Point<D>]) -> Result<()> {
        let numbers = survivors(self.terminal_count(), removed, terminals.len())?;
        geometry::check_terminals(terminals)?;
        let removed = &sorted_removals(self.terminal_count(), removed)?;
        let moved = |(old, new): (usize, Option<usize>)| {
            let (from, to) = (self.draft.points[self.draft.terminals[old]], terminals[new?]);
            (from.map(f64::to_bits) != to.map(f64::to_bits)).then_some((old, to))
        };
        let moves: Vec<_> = numbers.into_iter().enumerate().filter_map(moved).collect();
        let added = &terminals[self.terminal_count() - removed.len()..];
        self.follow(&Edit { moves: &moves, removed, added })
    }

    fn follow(&mut self, edit: &Edit<D>) -> Result<()> {
        let count = self.terminal_count();
        if edit.size() == 0 {
            Ok(())
        } else if edit.size() * SPARSE_MOVES < count && (D == 2 || count > spatial::REFINED_WHOLE) {
            self.rework_near(edit)
        } else {
            self.rework_all(edit)
        }
    }

    fn rework_near(&mut self, edit: &Edit<D>) -> Result<()> {
        let mut local = self.index.take().unwrap_or_else(|| Local::new(&mut self.draft));
        let keeps_bounds = self.keeps_bounds(edit);
        let (dirty, region) = local.apply(&mut self.draft, edit);
        self.settle(dirty.clone(), keeps_bounds);
        if !local.rework(&mut self.draft, &mut self.settler, dirty, region, edit.size()) {
            return self.rework_all(&Edit::default());
        }
        self.index = Some(local);
        Ok(())
    }

    fn rework_all(&mut self, edit: &Edit<D>) -> Result<()> {
        (self.index, self.draft.journal) = (None, None);
        let start = (D == 3 && edit.keeps_terminals()).then(|| self.tree()).transpose()?;
        let dirty = edit.apply(&mut self.draft, attach_by_spanning_tree);
        self.settle(dirty, false);
        if D == 3 {
            self.draft = spatial::track(&self.tree()?, start, edit)?;
        } else {
            rework_whole(&mut self.draft);
        }
        Ok(())
    }

    fn keeps_bounds(&self, edit: &Edit<D>) -> bool {
        let [low, high] = self.bounds;
        let is_inside = |point: Point<D>| {
            (0..D).all(|axis| low[axis] < point[axis] && point[axis] < high[axis])
        };
        edit.places(&self.draft).all(is_inside)
    }

    /// Restores the Steiner conditions after an edit.
    fn settle(&mut self, dirty: Vec<usize>, keeps_bounds: bool) {
        if !keeps_bounds {
            self.bounds = geometry::bounds(&self.draft.terminal_points());
            self.draft.resolution = geometry::resolution(&self.bounds);
        }
        self.settler.settle(&mut self.draft, dirty);
    }
}
