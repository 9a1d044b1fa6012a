//! Local search on a whole tree, by key-path exchange, key-vertex elimination and Steiner-vertex insertion (see Uchoa
//! and Werneck, 2012).
//!
//! A *key path* runs between two terminals or junctions. One, or all at a node, are taken out, and the parts are
//! joined again by the cheapest routes on the mesh. Along a cheap line many terminals hang on one trunk, so the
//! full components are far larger than Dreyfus and Wagner's recursion can build. This finds them.

mod insertion;

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use smallvec::SmallVec;

use super::mesh::Mesh;
use super::overlay::Overlay;
use super::sketch::Sketch;
use crate::ground::Map;
use crate::solve::concatenation::{Edge, spanning_tree};
use crate::solve::control::Budget;

// These were set by judgement, to bound the time and to lie above rounding.
/// A change is not tried if even the smallest part has more nodes than this.
const LARGEST_PART: usize = 4000;
const MOST_PASSES: usize = 12;
const WORTHWHILE: f64 = 1e-9;
const WORK_PER_EDGE: usize = 2;

/// The components of a tree that is no dearer, and the work. The tree's segments in the open are taken to cost
/// `handicap` times as much, so that a route on the mesh can win which would win once it is polished. Junctions are
/// inserted only if the search `is_thorough`, since that takes several times as long as the other moves.
pub(super) fn rerouted<'a>(
    tree: impl Iterator<Item = &'a Sketch>,
    (mesh, map): (&Mesh, &Map),
    handicap: f64,
    is_thorough: bool,
    budget: &Budget,
) -> (Vec<Sketch>, usize) {
    let (overlay, mut segments) = Overlay::new(mesh, map, tree);
    for segment in segments.iter_mut().filter(|it| handicap > 1.0 && !overlay.follows_wall(it.ends))
    {
        segment.length *= handicap;
    }
    let count = overlay.node_count();
    let mut search = Exchange {
        overlay: &overlay,
        links: vec![SmallVec::new(); count],
        labels: vec![(0, 0); count],
        stamp: 0,
        borders: Vec::new(),
        reached: vec![(f64::INFINITY, 0, 0.0); count],
        work: 0,
    };
    // Components that overlap or touch close a cycle.
    spanning_tree(count, segments).iter().for_each(|edge| search.link(edge));
    (0..count as u32).for_each(|node| search.prune(node));
    for _ in (0..MOST_PASSES).take_while(|_| !budget.is_spent()) {
        search.find_borders();
        let nodes = (0..count as u32).filter(|&node| search.is_key(node)).collect::<Vec<_>>();
        let tried = nodes.into_iter().take_while(|_| !budget.is_spent());
        let has_gained = tried.filter(|&node| search.improve_at(node)).count() > 0;
        if !(has_gained || (is_thorough && search.insert_junctions(budget))) {
            break;
        }
    }
    let edges =
        (0..).zip(&search.links).flat_map(|(a, links)| links.iter().map(move |link| [a, link.0]));
    (overlay.components(edges.filter(|[a, b]| a < b)), search.work)
}

fn ends_of(path: &[Edge]) -> [u32; 2] {
    [path[0].ends[0], path[path.len() - 1].ends[1]]
}

fn cost_of(edges: &[Edge]) -> f64 {
    edges.iter().map(|edge| edge.length).sum()
}

struct Exchange<'a> {
    overlay: &'a Overlay<'a>,
    /// For each node, its neighbours in the tree and the cost to each.
    links: Vec<SmallVec<[(u32, f64); 3]>>,
    /// For each node, the search that saw it last, and the part that it then lay in.
    labels: Vec<(u32, usize)>,
    stamp: u32,
    /// For each node that was in the tree when the pass began, those whose Voronoi regions border on its own, with the
    /// cost from it to that border.
    borders: Vec<Option<Vec<(u32, f64)>>>,
    /// For each node, the cost to it, the node before and the last step. The costs are infinite between searches.
    reached: Vec<(f64, u32, f64)>,
    work: usize,
}

impl Exchange<'_> {
    fn link(&mut self, &Edge { ends: [a, b], length }: &Edge) {
        self.links[a as usize].push((b, length));
        self.links[b as usize].push((a, length));
    }

    fn unlink(&mut self, &Edge { ends: [a, b], .. }: &Edge) {
        self.links[a as usize].retain(|link| link.0 != b);
        self.links[b as usize].retain(|link| link.0 != a);
    }

    /// Takes out a branch that leads to no terminal.
    fn prune(&mut self, mut node: u32) {
        while let (&[(next, length)], false) =
            (&self.links[node as usize][..], self.overlay.is_terminal(node))
        {
            self.unlink(&Edge { ends: [node, next], length });
            node = next;
        }
    }

    fn is_key(&self, node: u32) -> bool {
        self.overlay.is_terminal(node) || self.links[node as usize].len() > 2
    }

    fn is_in_tree(&self, node: u32) -> bool {
        self.overlay.is_terminal(node) || !self.links[node as usize].is_empty()
    }

    /// Grows the Voronoi regions of all nodes of the tree, and notes where they meet.
    fn find_borders(&mut self) {
        let nodes = 0..self.overlay.node_count() as u32;
        let start = |node: u32| (if self.is_in_tree(node) { 0.0 } else { f64::INFINITY }, node);
        let mut nearest: Vec<(f64, u32)> = nodes.clone().map(start).collect();
        let in_tree = nodes.clone().filter(|&node| self.is_in_tree(node));
        let mut queue: BinaryHeap<_> = in_tree.map(|node| Reverse((0_u64, node))).collect();
        while let Some(Reverse((bits, node))) = queue.pop() {
            let (cost, owner) = nearest[node as usize];
            for (next, step) in self.overlay.edges(node).take_while(|_| cost.to_bits() == bits) {
                if cost + step < nearest[next as usize].0 {
                    nearest[next as usize] = (cost + step, owner);
                    queue.push(Reverse(((cost + step).to_bits(), next)));
                }
            }
        }
        self.borders = nodes.clone().map(|node| self.is_in_tree(node).then(Vec::new)).collect();
        for (node, &(cost, owner)) in nodes.zip(&nearest) {
            let Some(borders) = &mut self.borders[owner as usize] else { continue };
            for (next, step) in self.overlay.edges(node) {
                self.work += WORK_PER_EDGE;
                let other = nearest[next as usize].1;
                match borders.iter_mut().find(|border| border.0 == other) {
                    Some(border) => border.1 = border.1.min(cost + step),
                    None => borders.push((other, cost + step)),
                }
            }
        }
    }

    fn key_paths(&self, start: u32) -> Vec<Vec<Edge>> {
        let path = |&(first, length): &(u32, f64)| {
            let next = |&Edge { ends: [last, node], .. }: &Edge| {
                let mut onward = self.links[node as usize].iter().filter(|_| !self.is_key(node));
                onward
                    .find(|link| link.0 != last)
                    .map(|&(next, length)| Edge { ends: [node, next], length })
            };
            std::iter::successors(Some(Edge { ends: [start, first], length }), next).collect()
        };
        self.links[start as usize].iter().map(path).collect()
    }

    /// Tries each key path at a node, and then all of them at once. Returns whether one change gained.
    fn improve_at(&mut self, node: u32) -> bool {
        let paths = if self.is_key(node) { self.key_paths(node) } else { Vec::new() };
        let far_end = |path: &Vec<Edge>| ends_of(path)[1];
        let mut onward = paths.iter().filter(|path| node < far_end(path));
        let ends = paths
            .iter()
            .map(far_end)
            .chain(self.overlay.is_terminal(node).then_some(node))
            .collect();
        onward.any(|path| self.replace(path, vec![node, far_end(path)]))
            || (paths.len() > 1 && self.replace(&paths.concat(), ends))
    }

    /// Takes out some edges and joins the parts at these `ends` again, the smallest first, if that is cheaper.
    fn replace(&mut self, old: &[Edge], mut ends: Vec<u32>) -> bool {
        old.iter().for_each(|edge| self.unlink(edge));
        let mut allowance = cost_of(old) * (1.0 - WORTHWHILE);
        let mut new: Vec<Edge> = Vec::new();
        while ends.len() > 1 {
            let Some((part, nodes)) = self.smallest_part(&ends) else { break };
            let Some(route) = self.cheapest_way_out(part, &nodes, allowance) else { break };
            route.iter().for_each(|edge| self.link(edge));
            allowance -= cost_of(&route);
            new.extend(route);
            ends.swap_remove(part);
        }
        if ends.len() > 1 {
            new.iter().for_each(|edge| self.unlink(edge));
            old.iter().for_each(|edge| self.link(edge));
        }
        ends.len() == 1
    }

    /// Walks all parts in step until one is exhausted, and returns its number and its nodes.
    fn smallest_part(&mut self, ends: &[u32]) -> Option<(usize, Vec<u32>)> {
        self.stamp += 1;
        let mut parts: Vec<Vec<u32>> = ends.iter().map(|&end| vec![end]).collect();
        (0..).zip(ends).for_each(|(part, &end)| self.labels[end as usize] = (self.stamp, part));
        for step in 0..LARGEST_PART {
            for (part, nodes) in parts.iter_mut().enumerate() {
                let Some(&node) = nodes.get(step) else {
                    return Some((part, std::mem::take(nodes)));
                };
                for &(next, _) in &self.links[node as usize] {
                    let label =
                        std::mem::replace(&mut self.labels[next as usize], (self.stamp, part));
                    nodes.extend((label.0 != self.stamp).then_some(next));
                }
            }
        }
        None
    }

    /// Dijkstra's algorithm from a part to any other node of the tree, for less than `limit`.
    fn cheapest_way_out(&mut self, part: usize, nodes: &[u32], limit: f64) -> Option<Vec<Edge>> {
        let (mut touched, mut goal) = (nodes.to_vec(), None);
        nodes.iter().for_each(|&node| self.reached[node as usize] = (0.0, node, 0.0));
        // A route can start only from a node whose region borders on that of a node outside the part.
        let leads_out = |&(other, cost): &(u32, f64)| {
            cost < limit && self.labels[other as usize] != (self.stamp, part)
        };
        let starts = nodes.iter().filter(|&&node| {
            self.borders[node as usize].as_ref().is_none_or(|it| it.iter().any(leads_out))
        });
        let mut queue: BinaryHeap<_> = starts.map(|&node| Reverse((0_u64, node))).collect();
        while let Some(Reverse((bits, node))) = queue.pop() {
            let cost = self.reached[node as usize].0;
            if self.is_in_tree(node) && self.labels[node as usize] != (self.stamp, part) {
                goal = Some(node);
                break;
            }
            for (next, step) in self.overlay.edges(node).take_while(|_| cost.to_bits() == bits) {
                self.work += WORK_PER_EDGE;
                if cost + step < self.reached[next as usize].0.min(limit) {
                    self.reached[next as usize] = (cost + step, node, step);
                    queue.push(Reverse(((cost + step).to_bits(), next)));
                    touched.push(next);
                }
            }
        }
        let step_to = |node: u32| {
            let (_, before, length) = self.reached[node as usize];
            (before != node).then_some(Edge { ends: [node, before], length })
        };
        let route = goal.map(|goal| {
            std::iter::successors(step_to(goal), |last| step_to(last.ends[1])).collect()
        });
        touched.into_iter().for_each(|node| self.reached[node as usize].0 = f64::INFINITY);
        route
    }
}
