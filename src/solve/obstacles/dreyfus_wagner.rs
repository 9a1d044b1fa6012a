//! Proposing full components on the mesh, by the recursion of Dreyfus and Wagner (1971) with a bottleneck test.
//!
//! A *branch* is the cheapest way to join some terminals to a node. Two meet at a node to start a larger
//! one, which spreads from there as in Dijkstra's algorithm. One that reaches a further terminal is a
//! component. A branch stops where the spanning tree's edges would do its job for less.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use rayon::prelude::*;
use smallvec::SmallVec;

use super::mesh::Mesh;
use super::sketch::Sketch;
use super::voronoi::Voronoi;
use crate::ground::{Map, Place};
use crate::parallel;
use crate::solve::concatenation::{Dendrogram, Vertices};
use crate::solve::control::Budget;
use crate::sorting::Sort;

/// A route on the mesh may cost this factor more than off it. It was set by judgement: more keeps more
/// branches.
const MESH_ERROR: f64 = 1.015;
/// An estimate of the work of making one branch.
const WORK_PER_BRANCH: usize = 80;

/// The number of a family, and of a branch in it.
pub(super) type Handle = (u32, u32);

#[derive(Debug, Clone, Copy)]
struct Branch {
    node: u32,
    cost: f64,
    /// The cost since its last fork.
    stem: f64,
    origin: Origin,
}

#[derive(Debug, Clone, Copy)]
enum Origin {
    Terminal,
    /// It is one step on from an earlier branch of its family.
    Step(u32),
    Fork([Handle; 2]),
}

/// The branches of one set of terminals.
struct Family {
    terminals: Vertices,
    branches: Vec<Branch>,
}

pub(super) struct Branches<'a> {
    mesh: &'a Mesh,
    voronoi: &'a Voronoi,
    dendrogram: Dendrogram,
    families: Vec<Family>,
    /// The branches that go on from each node, by size less one and then by node.
    at_node: Vec<Vec<Box<[Handle]>>>,
    /// How many branches of each size a node keeps.
    breadth: usize,
    /// The terminals that branches start from.
    roots: Vec<u32>,
    pub work: usize,
}

impl<'a> Branches<'a> {
    pub fn new(mesh: &'a Mesh, voronoi: &'a Voronoi, breadth: usize, roots: Vec<u32>) -> Self {
        let dendrogram = Dendrogram::new(&voronoi.tree);
        let (families, at_node) = Default::default();
        Self { mesh, voronoi, dendrogram, families, at_node, breadth, roots, work: 0 }
    }

    /// Makes the branches of one more terminal, and returns the components that they close, the most promising first.
    pub fn grow(&mut self, budget: &Budget) -> Vec<Handle> {
        let mut starts: Vec<(Vertices, Branch)> = if self.at_node.is_empty() {
            let start = |node| Branch { node, cost: 0.0, stem: 0.0, origin: Origin::Terminal };
            self.roots.iter().map(|&node| (Vertices::from_slice(&[node]), start(node))).collect()
        } else {
            let forks = |node: usize| self.forks(node as u32);
            parallel::in_ranges(self.mesh.nodes.len(), 1, |nodes| {
                nodes.take_while(|_| !budget.is_spent()).flat_map(forks).collect()
            })
        };
        starts.par_sort_by(|a, b| a.0.cmp(&b.0));
        let groups: Vec<_> = starts.chunk_by(|a, b| a.0 == b.0).collect();

        let spread = |costs: &mut Vec<f64>, group: &&[(Vertices, Branch)]| {
            let starts = group.iter().map(|start| start.1).filter(|_| !budget.is_spent());
            self.spread(&group[0].0, starts, costs)
        };
        let first = self.families.len();
        let families = parallel::in_ranges(groups.len(), groups.len() / 64 + 1, |range| {
            let mut costs = vec![f64::INFINITY; self.mesh.nodes.len()];
            groups[range].iter().map(|group| spread(&mut costs, group)).collect()
        });
        let made: usize = families.iter().map(|family| family.branches.len()).sum();
        self.work += WORK_PER_BRANCH * (made + starts.len());
        self.families.extend(families);
        drop(starts);

        let mut onward: Vec<Vec<(f64, Handle)>> = vec![Vec::new(); self.mesh.nodes.len()];
        let mut closed = Vec::new();
        for (number, family) in (0..).zip(&self.families).skip(first) {
            let saved = self.saving(&family.terminals);
            for (index, branch) in (0..).zip(&family.branches) {
                match self.mesh.terminal_at(branch.node) {
                    Some((last, price)) if !family.terminals.contains(&last) => {
                        let all = union(&family.terminals, &[last]);
                        closed.extend(all.map(|all| (all, branch.cost + price, (number, index))));
                    }
                    Some(_) => {}
                    None => {
                        let (best, excess) =
                            (&mut onward[branch.node as usize], branch.cost - saved);
                        best.insert(
                            best.partition_point(|other| other.0 <= excess),
                            (excess, (number, index)),
                        );
                        best.truncate(self.breadth);
                    }
                }
            }
        }
        let handles = |best: Vec<(f64, Handle)>| best.iter().map(|&(_, handle)| handle).collect();
        self.at_node.push(onward.into_iter().map(handles).collect());
        closed.sort_in_order(|a, b| a.0.cmp(&b.0).then(a.1.total_cmp(&b.1)));
        closed.dedup_by(|later, earlier| later.0 == earlier.0);
        closed.retain(|(terminals, cost, _)| *cost <= MESH_ERROR * self.saving(terminals));
        let mut ranked: Vec<(f64, Handle)> =
            closed.iter().map(|(set, cost, handle)| (cost / self.saving(set), *handle)).collect();
        ranked.sort_by_number(|it| it.0);
        ranked.into_iter().map(|(_, handle)| handle).collect()
    }

    /// The branches of the next size that start at a node.
    fn forks(&self, node: u32) -> Vec<(Vertices, Branch)> {
        let (size, mut found) = (self.at_node.len() + 1, Vec::new());
        let is_free = self.mesh.nodes[node as usize].1 == Place::Free;
        // In the open, three links meet and no more.
        let of_size = |size: usize| {
            let all = self.at_node[size - 1][node as usize].iter();
            all.map(|&handle| (handle, self.branch(handle)))
                .filter(move |(_, branch)| branch.stem > 0.0 || !is_free)
        };
        for small in 1..=size / 2 {
            for (first, a) in of_size(small) {
                for (second, b) in
                    of_size(size - small).filter(|&(second, _)| 2 * small < size || first < second)
                {
                    let [left, right] =
                        [first, second].map(|handle| &self.families[handle.0 as usize].terminals);
                    let Some(terminals) = union(left, right) else { continue };
                    let (cost, saved) = (a.cost + b.cost, self.saving(&terminals));
                    if cost <= MESH_ERROR * (saved + self.repair_cost(&terminals, node)) {
                        found.push((
                            cost - saved,
                            terminals,
                            Branch { node, cost, stem: 0.0, origin: Origin::Fork([first, second]) },
                        ));
                    }
                }
            }
        }
        found.sort_by_number(|it| it.0);
        let best = found.into_iter().take(self.breadth);
        best.map(|(_, terminals, branch)| (terminals, branch)).collect()
    }

    /// Spreads branches from their starts by Dijkstra's algorithm. `costs` is all infinite, before and after.
    fn spread(
        &self,
        terminals: &Vertices,
        starts: impl Iterator<Item = Branch>,
        costs: &mut [f64],
    ) -> Family {
        let (saved, mut offers, mut queue) =
            (self.saving(terminals), Vec::new(), BinaryHeap::new());
        let offer = |branch: Branch,
                     offers: &mut Vec<Branch>,
                     queue: &mut BinaryHeap<_>,
                     costs: &mut [f64]| {
            if branch.cost < costs[branch.node as usize] {
                costs[branch.node as usize] = branch.cost;
                queue.push(Reverse((branch.cost.to_bits(), offers.len())));
                offers.push(branch);
            }
        };
        starts.for_each(|start| offer(start, &mut offers, &mut queue, costs));
        let mut branches = Vec::new();
        while let Some(Reverse((_, index))) = queue.pop() {
            let branch: Branch = offers[index];
            let is_viable = || {
                let repair = self.repair_cost(terminals, branch.node);
                branch.stem <= MESH_ERROR * repair && branch.cost <= MESH_ERROR * (saved + repair)
            };
            if branch.cost > costs[branch.node as usize] || !is_viable() {
                continue;
            }
            let origin = Origin::Step(branches.len() as u32);
            branches.push(branch);
            let is_terminal = matches!(self.mesh.nodes[branch.node as usize].1, Place::Terminal(_));
            if !is_terminal || matches!(branch.origin, Origin::Terminal) {
                for &(node, step) in &self.mesh.edges[branch.node as usize] {
                    let next =
                        Branch { node, cost: branch.cost + step, stem: branch.stem + step, origin };
                    offer(next, &mut offers, &mut queue, costs);
                }
            }
        }
        offers.iter().for_each(|branch| costs[branch.node as usize] = f64::INFINITY);
        branches.shrink_to_fit();
        Family { terminals: terminals.clone(), branches }
    }

    /// The cost of the bottleneck edges that a component on these terminals replaces.
    fn saving(&self, terminals: &[u32]) -> f64 {
        let mut places: SmallVec<[u32; 12]> = SmallVec::from_slice(terminals);
        places.iter_mut().for_each(|place| *place = self.dendrogram.places[*place as usize]);
        places.sort_unstable();
        let edges = places.windows(2).map(|pair| self.dendrogram.between(pair[0], pair[1]));
        edges.map(|edge| self.voronoi.tree[edge as usize].length).sum()
    }

    /// What it costs at most to mend a tree that is cut anywhere before `node`, through the terminal nearest to
    /// that node. If that terminal lies beyond the cut, a bottleneck edge mends it; if not, a route from it to
    /// `node` does.
    fn repair_cost(&self, terminals: &[u32], node: u32) -> f64 {
        let nearest = self.voronoi.nearest[node as usize];
        let place = |terminal: u32| self.dendrogram.places[terminal as usize];
        let bottleneck = |&terminal: &u32| {
            let [a, b] = [terminal, nearest.terminal].map(place);
            (a != b).then(|| self.dendrogram.between(a.min(b), a.max(b)))
        };
        let least = terminals.iter().map(bottleneck).min().flatten();
        least.map_or(0.0, |edge| self.voronoi.tree[edge as usize].length).max(nearest.cost)
    }

    fn branch(&self, (family, index): Handle) -> Branch {
        self.families[family as usize].branches[index as usize]
    }

    pub fn sketch(&self, handle: Handle, map: &Map) -> Sketch {
        let mut sketch = Sketch::default();
        let end = self.mesh.nodes[self.branch(handle).node as usize];
        let mut open = vec![(handle, sketch.extend_from(None, end))];
        while let Some((handle, node)) = open.pop() {
            match self.branch(handle).origin {
                Origin::Terminal => {}
                Origin::Fork(parts) => open.extend(parts.map(|part| (part, node))),
                Origin::Step(earlier) => {
                    let from = self.branch((handle.0, earlier)).node;
                    open.push((
                        (handle.0, earlier),
                        self.mesh.extend(&mut sketch, node, from, map),
                    ));
                }
            }
        }
        sketch
    }
}

/// The terminals of both in ascending order, or `None` if they share one.
fn union(left: &[u32], right: &[u32]) -> Option<Vertices> {
    left.iter().all(|terminal| !right.contains(terminal)).then(|| {
        let mut all = Vertices::from_slice(left);
        all.extend_from_slice(right);
        all.sort_unstable();
        all
    })
}
