//! Dijkstra's search on a mesh, with memory that is cleared only where a search has been.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::mesh::Mesh;

pub(super) struct Search {
    /// How far the bits of each node's cost are under those of infinity. So fresh memory needs no filling.
    labels: Vec<u32>,
    /// A seed is its own parent.
    pub parents: Vec<u32>,
    /// A number for the caller's own use at each node that was reached. It starts at 0.
    pub marks: Vec<u32>,
    reached: Vec<u32>,
    pub queue: Queue,
}

/// Nodes by cost. Each entry holds the bits of a cost, and then a node.
#[derive(Default)]
pub(super) struct Queue(BinaryHeap<Reverse<u64>>);

impl Queue {
    pub fn least(&self) -> Option<f32> {
        self.0.peek().map(|entry| f32::from_bits((entry.0 >> 32) as u32))
    }
}

const INFINITE: u32 = f32::INFINITY.to_bits();

impl Search {
    pub fn new(mesh: &Mesh) -> Self {
        let [labels, parents, marks] = [(); 3].map(|()| vec![0; mesh.len()]);
        Self { labels, parents, marks, reached: Vec::new(), queue: Queue::default() }
    }

    #[inline]
    pub fn cost(&self, node: u32) -> f32 {
        f32::from_bits(INFINITE - self.labels[node as usize])
    }

    /// Forgets the last search, and starts from these nodes at these costs.
    pub fn start(&mut self, seeds: impl IntoIterator<Item = (u32, f32)>) {
        for node in self.reached.drain(..) {
            (self.labels[node as usize], self.marks[node as usize]) = (0, 0);
        }
        self.queue.0.clear();
        seeds.into_iter().for_each(|(node, cost)| self.offer(node, cost, node));
    }

    #[inline]
    pub fn offer(&mut self, node: u32, cost: f32, parent: u32) {
        let (label, old) = (INFINITE - cost.to_bits(), self.labels[node as usize]);
        if label > old {
            self.reached.extend((old == 0).then_some(node));
            (self.labels[node as usize], self.parents[node as usize]) = (label, parent);
            self.queue.0.push(Reverse(u64::from(cost.to_bits()) << 32 | u64::from(node)));
        }
    }

    /// Settles the next node and returns it with its cost, unless that is above a limit.
    #[inline]
    pub fn settle_within(&mut self, limit: f32) -> Option<(u32, f32)> {
        loop {
            let cost = self.queue.least().filter(|&cost| cost <= limit)?;
            let node = self.queue.0.pop()?.0 as u32;
            if cost <= self.cost(node) {
                return Some((node, cost));
            }
        }
    }

    /// The nodes from this one back to its seed.
    pub fn trail(&self, node: u32) -> impl Iterator<Item = u32> {
        std::iter::successors(Some(node), |&node| {
            Some(self.parents[node as usize]).filter(|&parent| parent != node)
        })
    }
}
