//! The tracker, which keeps its state between changes and chooses how to follow each one.

use super::edit::{Edit, attach_by_spanning_tree};
use super::local::LocalRework;
use super::spatial;
use crate::adapt::changes::ordered_like;
use crate::dimension::precompiled;
use crate::draft::{Draft, Settler};
use crate::network::geometry::{self, Point};
use crate::network::{sorted_removals, survivors};
use crate::parallel;
use crate::solve::plane::Memory;
use crate::solve::rework::rework_whole;
use crate::{Error, Result, Tree};

// These constants were set by judgement. They choose between ways that differ mainly in time.
/// When more than one terminal in so many changes, the neighbourhoods cover much of the tree, so it is reworked whole.
const SPARSE_MOVES: usize = 400;
/// Candidates are remembered for trees of these sizes. Smaller ones gain nothing, and the exact concatenation
/// of larger ones is not cheap.
const LEAST_REMEMBERED: usize = 30;
const MOST_REMEMBERED: usize = 1500;
/// A move of more typical edges than this is *abrupt*, as is an addition or a removal.
const GENTLE_MOVE: f64 = 0.04;
/// The memory is used only if at most one terminal in so many changes abruptly.
const TERMINALS_PER_ABRUPT_CHANGE: usize = 50;
/// Among near-ties, remembering is tried again only after so many steps.
const STEPS_AFTER_GIVING_UP: usize = 50;

/// A Steiner tree that follows its terminals as they move, come and go.
///
/// In the plane, up to 1,500 terminals, it remembers the components that are in use or nearly so, and a small
/// move of all terminals costs a fraction of a fresh solve. In a larger tree, the cost of a change to a few
/// terminals hardly depends on the size. Either way the first change costs more.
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
    /// The terminals' bounding box, which sets the draft's resolution.
    bounds: [Point<D>; 2],
    index: Option<LocalRework<D>>,
    memory: Option<Box<Memory<D>>>,
    /// The steps that must pass before the memory is tried again.
    memory_pause: usize,
    /// Whether a small tree too is reworked only near a sparse change. That is faster, and misses the shortest tree more often.
    pub(crate) is_brief: bool,
}

impl<const D: usize> Tracker<D> {
    /// Starts from any tree, and first makes it meet the Steiner conditions.
    pub fn new(tree: &Tree<D>) -> Self {
        let (mut draft, mut settler) = (Draft::from_tree(tree), Settler::default());
        settler.settle_all(&mut draft);
        let bounds = geometry::bounds(tree.terminals());
        Self { draft, settler, bounds, index: None, memory: None, memory_pause: 0, is_brief: false }
    }

    /// A tracker that never builds the memory, which only later changes would repay.
    pub(super) fn for_one_change(tree: &Tree<D>) -> Self {
        Self { memory_pause: usize::MAX, ..Self::new(tree) }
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
            let rule = "less than the number of terminals";
            Error::require(terminal < self.terminal_count(), "each moved terminal's number", rule)?;
            geometry::check_point(terminal, point)?;
        }
        self.update(&Edit { moves, ..Edit::default() })
    }

    /// Adds terminals after those that it has. After an error none was added.
    pub fn add_terminals(&mut self, added: &[Point<D>]) -> Result<()> {
        let mut numbered = (self.terminal_count()..).zip(added);
        numbered.try_for_each(|(terminal, &point)| geometry::check_point(terminal, point))?;
        self.update(&Edit { added, ..Edit::default() })
    }

    /// Removes terminals, each given by its number, as long as one is left. The others keep their order,
    /// so later numbers fall. After an error none was removed.
    pub fn remove_terminals(&mut self, removed: &[usize]) -> Result<()> {
        let removed = &sorted_removals(self.terminal_count(), removed)?;
        if removed.len() == self.terminal_count() {
            return Err(Error::NoTerminals);
        }
        self.update(&Edit { removed, ..Edit::default() })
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
        self.update(&Edit { moves: &moves, removed, added })
    }

    fn update(&mut self, edit: &Edit<D>) -> Result<()> {
        precompiled!(Tracker::choose_update, fn(&mut Tracker<D>, &Edit<D>) -> Result<()>)(
            self, edit,
        )
    }

    /// Updates from memory, near the change or whole, whichever suits the edit.
    fn choose_update(&mut self, edit: &Edit<D>) -> Result<()> {
        if edit.size() == 0 {
            return Ok(());
        }
        let count = self.terminal_count() + edit.added.len() - edit.removed.len();
        let is_small = count <= if D == 2 { MOST_REMEMBERED } else { spatial::REFINED_WHOLE };
        let is_local = edit.size() * SPARSE_MOVES < count && (!is_small || self.is_brief);
        let can_remember = D == 2 && is_small && !is_local && count >= LEAST_REMEMBERED;
        let memory = self.memory.take();
        if can_remember && self.memory_pause == 0 && self.is_gentle(edit) {
            return self.update_from_memory(memory.unwrap_or_default(), edit);
        }
        self.memory_pause = self.memory_pause.saturating_sub(1);
        if is_local { self.rework_near(edit) } else { self.rework_all(edit) }
    }

    /// Whether most of the remembered candidates would outlast the edit.
    fn is_gentle(&self, edit: &Edit<D>) -> bool {
        let (draft, count) = (&self.draft, self.terminal_count());
        let short = GENTLE_MOVE * draft.length() / count as f64;
        let is_long = |&&(number, to): &&(usize, Point<D>)| {
            geometry::distance(draft.points[draft.terminals[number]], to) > short
        };
        let abrupt =
            edit.moves.iter().filter(is_long).count() + edit.added.len() + edit.removed.len();
        abrupt * TERMINALS_PER_ABRUPT_CHANGE <= count
    }

    /// Concatenates the remembered candidates while the old tree is settled, and keeps the shorter result.
    fn update_from_memory(&mut self, mut memory: Box<Memory<D>>, edit: &Edit<D>) -> Result<()> {
        let count = self.terminal_count();
        let numbers =
            (!edit.keeps_terminals()).then(|| survivors(count, edit.removed, count)).transpose()?;
        let dirty = self.apply_whole(edit);
        let terminals = self.draft.terminal_points();
        let is_fresh = numbers.is_none() && memory.is_fresh(&terminals);
        let (mut best, kept) = parallel::join(
            || is_fresh.then(|| memory.best(&terminals)).flatten(),
            || {
                self.settle(dirty, false);
                self.tree()
            },
        );
        let (kept, length) = (kept?, self.draft.length());
        // If the kept tree is shorter, it has a component that the candidates lack.
        if !is_fresh || best.as_ref().is_some_and(|best| best.length() > length * (1.0 + 1e-10)) {
            best = memory.renew(&kept, numbers.as_deref()).and_then(|()| memory.best(&terminals));
        }
        let Some(best) = best else {
            self.memory_pause = STEPS_AFTER_GIVING_UP;
            rework_whole(&mut self.draft);
            return Ok(());
        };
        self.memory = Some(memory);
        if best.length() < length * (1.0 - 1e-13) {
            self.draft = Draft::from_tree(&ordered_like(&kept, &best.to_tree()?)?);
        }
        Ok(())
    }

    fn rework_near(&mut self, edit: &Edit<D>) -> Result<()> {
        let mut local = self.index.take().unwrap_or_else(|| LocalRework::new(&mut self.draft));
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
        let start = (D == 3 && edit.keeps_terminals()).then(|| self.tree()).transpose()?;
        let dirty = self.apply_whole(edit);
        self.settle(dirty, false);
        if D == 3 {
            self.draft = spatial::track(&self.tree()?, start, edit)?;
        } else {
            rework_whole(&mut self.draft);
        }
        Ok(())
    }

    /// Makes the edit without the spatial index, which is dropped, and returns the nodes to settle.
    fn apply_whole(&mut self, edit: &Edit<D>) -> Vec<usize> {
        (self.index, self.draft.journal) = (None, None);
        edit.apply(&mut self.draft, attach_by_spanning_tree)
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
