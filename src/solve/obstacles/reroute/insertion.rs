//! Steiner-vertex insertion: two key paths, or the three at a junction, give way to the cheapest *star*, which is three
//! routes from one node.
//!
//! Two sites that each drop to a trunk may do better with one drop and a fork. No exchange of one path finds that,
//! since it gains only when both paths go.

use std::cmp::Reverse;
use std::collections::{BTreeSet, BinaryHeap, HashMap, HashSet};

use super::{Exchange, WORK_PER_EDGE, WORTHWHILE, cost_of, ends_of};
use crate::solve::concatenation::Edge;
use crate::solve::control::Budget;

/// For each node that a search has reached, the cost to it, the node before and the last step.
type Reached = HashMap<u32, (f64, u32, f64)>;

/// The nodes of a part of the tree, and how far from them the junction may lie.
type Part = (Vec<u32>, f64);

impl Exchange<'_> {
    /// Tries each pair of key paths whose Voronoi regions border on each other, and then each junction. Returns whether
    /// one gained.
    pub(super) fn insert_junctions(&mut self, budget: &Budget) -> bool {
        let keys: Vec<u32> =
            (0..self.overlay.node_count() as u32).filter(|&node| self.is_key(node)).collect();
        let mut paths: Vec<Vec<Edge>> = keys.iter().flat_map(|&it| self.key_paths(it)).collect();
        paths.retain(|path| ends_of(path).is_sorted());
        let pairs = self.neighbouring(&paths).into_iter().take_while(|_| !budget.is_spent());
        let merged = pairs.filter(|pair| self.merge(pair.map(|it| &paths[it][..]))).count();
        let keys = keys.into_iter().take_while(|_| !budget.is_spent());
        merged + keys.filter(|&node| self.relocate(node)).count() > 0
    }

    fn neighbouring(&self, paths: &[Vec<Edge>]) -> BTreeSet<[usize; 2]> {
        let mut paths_at = vec![Vec::new(); self.overlay.node_count()];
        for (number, path) in paths.iter().enumerate() {
            let nodes = path.iter().map(|edge| edge.ends[1]).chain([path[0].ends[0]]);
            nodes.for_each(|node| paths_at[node as usize].push(number));
        }
        let mut pairs = BTreeSet::new();
        for (own, borders) in paths_at.iter().zip(&self.borders) {
            let others = borders.iter().flatten().flat_map(|it| &paths_at[it.0 as usize]);
            pairs.extend(others.flat_map(|&b| own.iter().map(move |&a| [a, b])));
        }
        pairs.retain(|[a, b]| a < b);
        pairs
    }

    fn merge(&mut self, paths: [&[Edge]; 2]) -> bool {
        // An earlier insertion may have changed the tree here.
        let is_current = |path: &[Edge]| {
            let mut others = self.key_paths(path[0].ends[0]).into_iter();
            others.any(|other| other.iter().map(|it| it.ends).eq(path.iter().map(|it| it.ends)))
        };
        // If the junction were further from a part than its old path is long, the other two routes alone would have
        // gained as an exchange.
        let part = |search: &mut Self, path: &[Edge]| {
            Some((search.smallest_part(&ends_of(path))?.1, cost_of(path)))
        };
        paths.into_iter().all(|path| self.is_key(path[0].ends[0]) && is_current(path))
            && self.replace_by_star(&paths.concat(), |search| {
                Some([part(search, paths[0])?, part(search, paths[1])?])
            })
    }

    fn relocate(&mut self, junction: u32) -> bool {
        if self.overlay.is_terminal(junction) || self.links[junction as usize].len() != 3 {
            return false;
        }
        let paths = self.key_paths(junction);
        let (old, mut ends) =
            (paths.concat(), Vec::from_iter(paths.iter().map(|it| ends_of(it)[1])));
        // The other two routes cost no less than the shortest path, or they would have gained as an exchange.
        let reach = cost_of(&old) - paths.iter().map(|it| cost_of(it)).fold(f64::MAX, f64::min);
        let mut part = |search: &mut Self| {
            let (number, nodes) = search.smallest_part(&ends)?;
            ends.swap_remove(number);
            Some((nodes, reach))
        };
        self.replace_by_star(&old, |search| Some([part(search)?, part(search)?]))
    }

    /// Takes out edges that leave three parts, of which `parts` finds two, and puts in a star if that is cheaper.
    fn replace_by_star(
        &mut self,
        old: &[Edge],
        parts: impl FnOnce(&mut Self) -> Option<[Part; 2]>,
    ) -> bool {
        old.iter().for_each(|edge| self.unlink(edge));
        let new = parts(self).and_then(|it| self.star(it, cost_of(old) * (1.0 - WORTHWHILE)));
        new.as_deref().unwrap_or(old).iter().for_each(|edge| self.link(edge));
        old.iter().flat_map(|edge| edge.ends).for_each(|node| self.prune(node));
        new.is_some()
    }

    /// The cheapest star that joins two parts and the rest of the tree, for less than `limit`.
    fn star(&mut self, parts: [Part; 2], limit: f64) -> Option<Vec<Edge>> {
        let in_parts: HashSet<u32> = parts.iter().flat_map(|it| &it.0).copied().collect();
        if in_parts.len() < parts[0].0.len() + parts[1].0.len() {
            return None;
        }
        let [from_first, from_second] = parts.map(|(nodes, reach)| {
            self.search(nodes.into_iter().map(|node| (node, 0.0)), reach, |_| false).0
        });
        let meetings = from_first
            .iter()
            .filter_map(|(node, own)| Some((*node, own.0 + from_second.get(node)?.0)));
        let (onward, goal) = self.search(meetings, limit, |node| !in_parts.contains(&node));
        let mut star = way_back(&onward, goal?);
        let junction = star.last().map_or(goal?, |edge| edge.ends[1]);
        star.extend([from_first, from_second].iter().flat_map(|it| way_back(it, junction)));
        // Routes that share a node would close a cycle.
        let nodes: HashSet<u32> = star.iter().flat_map(|edge| edge.ends).collect();
        (nodes.len() == star.len() + 1).then_some(star)
    }

    /// Dijkstra's algorithm from nodes at given costs, for less than `limit`. It enters the tree only at a goal, and
    /// ends at the first.
    fn search(
        &mut self,
        starts: impl Iterator<Item = (u32, f64)>,
        limit: f64,
        is_goal: impl Fn(u32) -> bool,
    ) -> (Reached, Option<u32>) {
        let mut reached: Reached = starts
            .filter(|it| it.1 < limit)
            .map(|(node, cost)| (node, (cost, node, 0.0)))
            .collect();
        let mut queue: BinaryHeap<_> =
            reached.iter().map(|(&node, it)| Reverse((it.0.to_bits(), node))).collect();
        while let Some(Reverse((bits, node))) = queue.pop() {
            let cost = reached[&node].0;
            if self.is_in_tree(node) && is_goal(node) {
                return (reached, Some(node));
            }
            for (next, step) in self.overlay.edges(node).take_while(|_| cost.to_bits() == bits) {
                self.work += WORK_PER_EDGE;
                if cost + step < limit
                    && (!self.is_in_tree(next) || is_goal(next))
                    && reached.get(&next).is_none_or(|known| cost + step < known.0)
                {
                    reached.insert(next, (cost + step, node, step));
                    queue.push(Reverse(((cost + step).to_bits(), next)));
                }
            }
        }
        (reached, None)
    }
}

/// The edges from a node back to where its search started.
fn way_back(reached: &Reached, from: u32) -> Vec<Edge> {
    let step_from = |node: u32| {
        let (_, before, length) = reached[&node];
        (before != node).then_some(Edge { ends: [node, before], length })
    };
    std::iter::successors(step_from(from), |last| step_from(last.ends[1])).collect()
}
