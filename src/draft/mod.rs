//! A tree whose topology can be edited, and its local optimisation.

mod relax;
mod settle;
mod spanning;

use smallvec::SmallVec;

pub(crate) use relax::Relaxer;
pub(crate) use settle::{Settler, settled};
pub(crate) use spanning::{minimum_spanning_tree, spanning_draft};

use crate::network::geometry::{self, Point};
use crate::{Result, Tree};

/// Nodes keep their numbers through every edit. A removed Steiner point is left with no links.
#[derive(Debug, Clone)]
pub(crate) struct Draft<const D: usize> {
    pub points: Vec<Point<D>>,
    pub terminal_count: usize,
    /// Edges no longer than this count as having length zero.
    pub resolution: f64,
    /// If it is being kept: the ends of every edge that was added or removed.
    pub journal: Option<Vec<usize>>,
    links: Vec<SmallVec<[u32; 4]>>,
    vacant: Vec<usize>,
}

impl<const D: usize> Draft<D> {
    /// Terminals with no edges yet.
    pub fn new(terminals: &[Point<D>]) -> Self {
        Self {
            points: terminals.to_vec(),
            terminal_count: terminals.len(),
            resolution: geometry::resolution(terminals),
            links: vec![SmallVec::new(); terminals.len()],
            vacant: Vec::new(),
            journal: None,
        }
    }

    pub fn from_tree(tree: &Tree<D>) -> Self {
        let mut draft = Self::new(tree.terminals());
        for &point in tree.steiner() {
            draft.add_steiner(point);
        }
        for &[a, b] in tree.edges() {
            draft.link(a, b);
        }
        draft
    }

    /// Closes the gaps in the numbering, keeping its order.
    pub fn to_tree(&self) -> Result<Tree<D>> {
        let mut numbers: Vec<usize> = (0..self.points.len()).collect();
        let mut steiner = Vec::new();
        for node in self.steiner_nodes() {
            numbers[node] = self.terminal_count + steiner.len();
            steiner.push(self.points[node]);
        }
        let edges = self.edges().map(|edge| edge.map(|node| numbers[node])).collect();
        Tree::new(self.points[..self.terminal_count].to_vec(), steiner, edges)
    }

    pub fn steiner_nodes(&self) -> impl Iterator<Item = usize> {
        (self.terminal_count..self.points.len()).filter(|&node| self.degree(node) > 0)
    }

    pub fn edges(&self) -> impl Iterator<Item = [usize; 2]> {
        (0..self.points.len())
            .flat_map(|a| self.neighbours(a).filter(move |&b| a < b).map(move |b| [a, b]))
    }

    pub fn neighbours(&self, node: usize) -> impl DoubleEndedIterator<Item = usize> + Clone {
        self.links[node].iter().map(|&other| other as usize)
    }

    /// The neighbours of a Steiner point.
    pub fn three_neighbours(&self, node: usize) -> [usize; 3] {
        [0, 1, 2].map(|slot| self.links[node][slot] as usize)
    }

    pub fn degree(&self, node: usize) -> usize {
        self.links[node].len()
    }

    pub fn is_terminal(&self, node: usize) -> bool {
        node < self.terminal_count
    }

    pub fn distance(&self, a: usize, b: usize) -> f64 {
        geometry::distance(self.points[a], self.points[b])
    }

    pub fn length(&self) -> f64 {
        geometry::careful_sum(self.edges().map(|[a, b]| self.distance(a, b)))
    }

    /// The terminals of the full component that `terminal` enters at `steiner`, if there are at most `most`.
    pub fn component_terminals(
        &self,
        terminal: usize,
        steiner: usize,
        most: usize,
    ) -> Option<Vec<usize>> {
        let (mut terminals, mut pending) = (vec![terminal], vec![(steiner, terminal)]);
        while let Some((node, from)) = pending.pop() {
            if self.is_terminal(node) {
                terminals.push(node);
            } else {
                pending.extend(
                    self.neighbours(node).filter(|&next| next != from).map(|next| (next, node)),
                );
            }
            if terminals.len() + pending.len() > most {
                return None;
            }
        }
        Some(terminals)
    }

    pub fn link(&mut self, a: usize, b: usize) {
        self.links[a].push(b as u32);
        self.links[b].push(a as u32);
        self.record(a, b);
    }

    pub fn unlink(&mut self, a: usize, b: usize) {
        self.links[a].retain(|other| *other as usize != b);
        self.links[b].retain(|other| *other as usize != a);
        self.record(a, b);
    }

    fn record(&mut self, a: usize, b: usize) {
        if let Some(journal) = &mut self.journal {
            journal.extend([a, b]);
        }
    }

    pub fn add_steiner(&mut self, point: Point<D>) -> usize {
        let node = self.vacant.pop().unwrap_or_else(|| {
            self.points.push(point);
            self.links.push(SmallVec::new());
            self.points.len() - 1
        });
        self.points[node] = point;
        node
    }

    pub fn remove_steiner(&mut self, node: usize) {
        for other in std::mem::take(&mut self.links[node]) {
            self.unlink(node, other as usize);
        }
        self.vacant.push(node);
    }

    /// Hands all other edges of `node` to its neighbour `heir`.
    pub fn hand_over(&mut self, node: usize, heir: usize) {
        for other in self.links[node].clone().into_iter().map(|other| other as usize) {
            if other != heir {
                self.unlink(node, other);
                self.link(heir, other);
            }
        }
    }
}
