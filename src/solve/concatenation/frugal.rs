//! The tree with the fewest changes among those that cost no more than a limit.
//!
//! The limit is relaxed in Lagrange's way: each change gets a price, and the best price is found by bisection. That
//! leaves some of the limit unused. The trees that were too dear differ from the best in independent blocks, and
//! those that still fit are taken over, as in a greedy knapsack.

use std::collections::{BTreeMap, HashSet};

use super::{Edge, Effort, Hyperedge, Hypergraph, Vertices, blocks, concatenate, spanning_tree};
use crate::network::DisjointSets;
use crate::solve::control::Budget;
use crate::sorting::Sort;

// Both were set by judgement. The price is sought over this factor, to within a tenth of a per cent.
const PRICE_RANGE: f64 = 1e7;
const HALVINGS: usize = 14;

/// A component or a link that a tree may have.
pub(crate) struct Part {
    /// They are in ascending order.
    pub vertices: Vertices,
    pub cost: f64,
    /// Its new links, less the old ones that it saves from being taken out.
    pub changes: isize,
    /// Its links that only shift. They count once no more changes can be saved.
    pub shifts: usize,
}

struct Choice<'a> {
    parts: &'a [Part],
    vertex_count: usize,
    limit: f64,
    /// The parts on each set of vertices.
    alike: BTreeMap<&'a Vertices, Vec<usize>>,
}

/// Returns the parts of the tree. `cheapest` lists those of a tree that is within the limit.
pub(crate) fn choose(
    parts: &[Part],
    cheapest: Vec<usize>,
    limit: f64,
    budget: &Budget,
) -> Vec<usize> {
    if cheapest.is_empty() {
        return cheapest;
    }
    let vertex_count = 1 + cheapest.iter().map(|&it| parts[it].vertices.len() - 1).sum::<usize>();
    let mut choice = Choice { parts, vertex_count, limit, alike: BTreeMap::new() };
    (0..parts.len()).for_each(|it| choice.alike.entry(&parts[it].vertices).or_default().push(it));
    let slack = limit - choice.cost(&cheapest);
    let (mut best, mut rivals, mut range) =
        (cheapest.clone(), Vec::new(), [slack / PRICE_RANGE, slack]);
    for step in (0..=HALVINGS).take_while(|_| !budget.is_spent()) {
        let price = if step == 0 { slack } else { (range[0] * range[1]).sqrt() };
        let Some(tree) = choice.at_price(price, &cheapest, budget) else { break };
        let fits = choice.cost(&tree) <= limit;
        range[usize::from(!fits)] = price;
        match fits && choice.changes(&tree) < choice.changes(&best) {
            true => best = tree,
            false => rivals.push(tree),
        }
        if fits && step == 0 {
            break;
        }
    }
    rivals.iter().rev().for_each(|rival| choice.borrow_from(rival, &mut best));
    choice.spare_shifts(&mut best);
    best
}

impl Choice<'_> {
    fn cost(&self, tree: &[usize]) -> f64 {
        tree.iter().map(|&part| self.parts[part].cost).sum()
    }

    fn changes(&self, tree: &[usize]) -> isize {
        tree.iter().map(|&part| self.parts[part].changes).sum()
    }

    /// The best tree if each change costs this much. There is none if it would need a link that is no part.
    fn at_price(&self, price: f64, start: &[usize], budget: &Budget) -> Option<Vec<usize>> {
        // Every tree makes the same number of connections, so a sum for each keeps the lengths positive at no effect.
        let length = |part: usize| {
            let Part { vertices, cost, changes, .. } = &self.parts[part];
            cost + price * (changes + 2 * (vertices.len() as isize - 1)) as f64
        };
        let best_of = |alike: &Vec<usize>| {
            alike.iter().copied().min_by(|&a, &b| length(a).total_cmp(&length(b)))
        };
        let (links, larger): (Vec<usize>, Vec<usize>) = self
            .alike
            .values()
            .filter_map(best_of)
            .partition(|&it| self.parts[it].vertices.len() == 2);
        // The concatenation needs edges that span the vertices. Those within a larger part are too dear to be chosen.
        let edges = |(part, factor): (usize, f64)| {
            let pairs = self.parts[part].vertices.windows(2);
            pairs.map(move |it| Edge { ends: [it[0], it[1]], length: factor * length(part) })
        };
        let spanning = links.iter().map(|&it| (it, 1.0)).chain(start.iter().map(|&it| (it, 2.0)));
        let hyperedge = |&it: &usize| Hyperedge {
            vertices: self.parts[it].vertices.clone(),
            length: length(it),
        };
        let graph = Hypergraph {
            tree: spanning_tree(self.vertex_count, spanning.flat_map(edges).collect()),
            hyperedges: larger.iter().map(hyperedge).collect(),
        };
        let started: HashSet<&Vertices> =
            start.iter().map(|&it| &self.parts[it].vertices).collect();
        let mut chosen: Vec<bool> =
            graph.hyperedges.iter().map(|it| started.contains(&it.vertices)).collect();
        let sweep = Vec::from_iter((0..self.vertex_count).map(|vertex| vertex as f64));
        concatenate(&graph, &mut chosen, &sweep, Effort::QUICK, &budget.silent());
        let link = |edge: Edge| best_of(self.alike.get(&Vertices::from_slice(&edge.ends))?);
        let links: Vec<usize> =
            graph.complete(&mut chosen).into_iter().map(link).collect::<Option<_>>()?;
        Some(larger.into_iter().zip(chosen).filter(|it| it.1).map(|it| it.0).chain(links).collect())
    }

    /// Takes over each block of the rival that saves changes and fits, the thriftiest first.
    fn borrow_from(&self, rival: &[usize], tree: &mut Vec<usize>) {
        let mut swaps: Vec<_> = self
            .differences(tree, rival)
            .into_iter()
            .filter_map(|[ours, theirs]| {
                let saved = self.changes(&ours) - self.changes(&theirs);
                let rise = self.cost(&theirs) - self.cost(&ours);
                (saved > 0).then(|| (rise / saved as f64, rise, ours, theirs))
            })
            .collect();
        swaps.sort_by_number(|it| it.0);
        let (mut cost, mut dropped) = (self.cost(tree), HashSet::new());
        for (_, rise, ours, theirs) in swaps {
            if cost + rise <= self.limit {
                cost += rise;
                dropped.extend(ours);
                tree.extend(theirs);
            }
        }
        tree.retain(|part| !dropped.contains(part));
    }

    /// The parts of each tree in each block, once all that the two share is contracted.
    fn differences(&self, ours: &[usize], theirs: &[usize]) -> Vec<[Vec<usize>; 2]> {
        let [in_ours, in_theirs] = [ours, theirs].map(HashSet::<&usize>::from_iter);
        let mut shared = DisjointSets::new(self.vertex_count);
        for pair in
            in_ours.intersection(&in_theirs).flat_map(|&&it| self.parts[it].vertices.windows(2))
        {
            shared.join(pair[0] as usize, pair[1] as usize);
        }
        let roots: Vec<usize> =
            (0..self.vertex_count).filter(|&it| shared.find(it) == it).collect();
        let own = ours.iter().filter(|it| !in_theirs.contains(it));
        let differing: Vec<usize> =
            own.clone().chain(theirs.iter().filter(|it| !in_ours.contains(it))).copied().collect();
        let mut contracted = |&part: &usize| {
            let number = |&vertex: &u32| {
                roots.binary_search(&shared.find(vertex as usize)).unwrap_or_default() as u32
            };
            Hyperedge {
                vertices: self.parts[part].vertices.iter().map(number).collect(),
                length: 0.0,
            }
        };
        let hyperedges: Vec<Hyperedge> = differing.iter().map(&mut contracted).collect();
        let pairs = hyperedges[..own.count()].iter().flat_map(|it| it.vertices.windows(2));
        let tree = pairs.map(|it| Edge { ends: [it[0], it[1]], length: 0.0 }).collect();
        let sides = |block: blocks::Block| {
            let members = block.members.into_iter().map(|member| differing[member]);
            <(Vec<usize>, Vec<usize>)>::into(members.partition(|it| in_ours.contains(it)))
        };
        blocks::split(&Hypergraph { tree, hyperedges }).into_iter().map(sides).collect()
    }

    /// Spends what is left of the limit on parts that join the same vertices with fewer shifts.
    fn spare_shifts(&self, tree: &mut [usize]) {
        let mut swaps = Vec::new();
        for (slot, own) in tree.iter().map(|&it| &self.parts[it]).enumerate() {
            let others = self.alike[&own.vertices].iter().map(|&it| (it, &self.parts[it]));
            let stiller =
                others.filter(|(_, it)| it.changes <= own.changes && it.shifts < own.shifts);
            swaps.extend(stiller.min_by_key(|(_, it)| it.shifts).map(|(part, it)| {
                (
                    (it.cost - own.cost) / (own.shifts - it.shifts) as f64,
                    it.cost - own.cost,
                    slot,
                    part,
                )
            }));
        }
        swaps.sort_by_number(|it| it.0);
        let mut cost = self.cost(tree);
        for (_, rise, slot, part) in swaps {
            if cost + rise <= self.limit {
                (cost, tree[slot]) = (cost + rise, part);
            }
        }
    }
}
