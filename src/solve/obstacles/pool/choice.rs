//! Choosing the pool's best tree.

use std::collections::HashSet;

use rstar::RTree;
use rstar::primitives::GeomWithData;

use super::shortlist::Shortlist;
use super::{Entry, Pool};
use crate::ground::Place;
use crate::network::retain_flagged;
use crate::solve::concatenation::{
    Edge, Effort, Hyperedge, Hypergraph, Vertices, concatenate, spanning_tree, undominated,
};
use crate::solve::control::Budget;
use crate::solve::obstacles::polish::Costed;
use crate::solve::obstacles::sketch::Sketch;
use crate::{Point, parallel};

/// Merging stops after this many concatenations. It is a guard, set by judgement.
const MOST_MERGES: usize = 30;
/// Two links that leave a terminal at under 120°, so with a greater cosine than this, can share a stretch.
const SHARP: f64 = -0.5 + 1e-9;

impl Pool {
    /// Concatenates until no chosen component is stale. Returns whether the links still join all terminals.
    pub fn choose_among_known(&mut self, budget: &Budget) -> bool {
        self.refresh_chosen(budget);
        while self.choose_from_shortlist() || self.concatenate(Effort::QUICK, budget).is_some() {
            if !self.refresh_chosen(budget) {
                return true;
            }
        }
        false
    }

    /// Concatenates, merges the chosen components that meet at under 120°, and repeats while that gains.
    pub fn choose(&mut self, budget: &Budget) {
        for _ in 0..MOST_MERGES {
            if !self.choose_among_known(budget)
                || !self.merge_sharp_pairs(budget)
                || budget.is_spent()
            {
                break;
            }
        }
    }

    /// As [`Pool::choose`], after a small move that others are likely to follow.
    pub fn choose_again(&mut self, budget: &Budget) {
        let tree = self.shortlist.is_none().then(|| self.spanning_tree());
        if let Some(tree) =
            tree.filter(|tree| !tree.is_empty() && tree.len() + 1 == self.places.len())
        {
            let all = self
                .components
                .iter()
                .map(|(vertices, it)| Hyperedge { vertices: vertices.clone(), length: it.cost });
            self.shortlist = Some(Shortlist::new(tree, all, &self.chosen));
        }
        self.choose(budget);
    }

    /// Returns whether there is a shortlist that serves.
    fn choose_from_shortlist(&mut self) -> bool {
        let cost = |terminals: &[u32]| Some(self.components.get(terminals)?.cost);
        let Some(chosen) = self.shortlist.as_mut().and_then(|it| it.choose(cost)) else {
            self.shortlist = None;
            return false;
        };
        // Of two trees that tie, the old one stays.
        let total: f64 = chosen.iter().filter_map(|it| cost(it)).sum();
        if !self.has_tree() || total < self.cost() * (1.0 - 1e-13) {
            self.chosen = chosen;
        }
        true
    }

    /// The cheapest tree of links alone.
    pub fn spanning_tree(&self) -> Vec<Edge> {
        let link = |(vertices, link): (&Vertices, &Entry)| {
            Some(Edge { ends: vertices[..].try_into().ok()?, length: link.cost })
        };
        spanning_tree(self.sweep.len(), self.components.iter().filter_map(link).collect())
    }

    /// Chooses the best tree, and returns a lower bound on all trees that the components make. There is none
    /// unless the links join all terminals.
    pub fn concatenate(&mut self, effort: Effort, budget: &Budget) -> Option<f64> {
        let tree = Some(self.spanning_tree()).filter(|tree| tree.len() + 1 == self.places.len())?;
        let larger = self.components.iter().filter(|(vertices, _)| vertices.len() > 2);
        let hyperedges = larger
            .map(|(vertices, it)| Hyperedge { vertices: vertices.clone(), length: it.cost })
            .collect();
        let mut graph = Hypergraph { tree, hyperedges };
        let was_chosen: HashSet<&Vertices> = self.chosen.iter().collect();
        let is_chosen = |hyperedge: &Hyperedge| was_chosen.contains(&hyperedge.vertices);
        let (mut keep, (_, gains)) = (undominated(&graph, 0.0), graph.gains());
        for ((keep, gain), hyperedge) in keep.iter_mut().zip(gains).zip(&graph.hyperedges) {
            *keep = (*keep && gain > 0.0) || is_chosen(hyperedge);
        }
        retain_flagged(&mut graph.hyperedges, &keep);
        let mut chosen: Vec<bool> = graph.hyperedges.iter().map(is_chosen).collect();
        let bound = concatenate(&graph, &mut chosen, &self.sweep, effort, budget);
        let links = graph.complete(&mut chosen);
        retain_flagged(&mut graph.hyperedges, &chosen);
        let links = links.into_iter().map(|edge| Vertices::from_slice(&edge.ends));
        self.chosen =
            graph.hyperedges.into_iter().map(|hyperedge| hyperedge.vertices).chain(links).collect();
        Some(bound)
    }

    /// Puts one component in the place of two wherever that is cheaper, and returns whether it found any.
    fn merge_sharp_pairs(&mut self, budget: &Budget) -> bool {
        let pairs = self.sharp_pairs();
        let merge = |pair: &[usize; 2]| {
            let [a, b] = pair.map(|part| &self.components[&self.chosen[part]]);
            let mut sketch = Sketch::clone(&a.sketch);
            sketch.absorb(&b.sketch, &self.locale.map);
            let merged = (!budget.is_spent()).then(|| self.polished(sketch, budget).0)?;
            (merged.cost < (a.cost + b.cost) * (1.0 - 1e-13) && !budget.is_spent())
                .then_some((*pair, merged))
        };
        let (pairs, merged): (Vec<_>, Vec<Costed>) =
            parallel::map(&pairs, merge).into_iter().flatten().unzip();
        let mut is_kept = vec![true; self.chosen.len()];
        for ([a, b], whole) in pairs.into_iter().zip(&merged) {
            if is_kept[a] && is_kept[b] {
                (self.chosen[a], is_kept[a], is_kept[b]) = (whole.sketch.terminals(), false, false);
                self.chosen[b].clear();
            }
        }
        self.chosen.retain(|terminals| !terminals.is_empty());
        self.insert(merged);
        is_kept.contains(&false)
    }

    /// The chosen components that leave a terminal at under 120° to each other, and those that might share a tap.
    fn sharp_pairs(&self) -> Vec<[usize; 2]> {
        let (mut leaving, mut taps) = (vec![Vec::new(); self.sweep.len()], Vec::new());
        for (part, sketch) in self.tree().enumerate() {
            for (number, node) in sketch.nodes.iter().enumerate() {
                if self.network.is_some_and(|network| node.place == Place::Terminal(network)) {
                    taps.push(GeomWithData::new(Point::from(node.at), part));
                } else if let Place::Terminal(terminal) = node.place {
                    let directions = sketch.spokes(number).map(|spoke| (part, spoke.normalize()));
                    leaving[terminal as usize].extend(directions);
                }
            }
        }
        let pairs = leaving
            .iter()
            .flat_map(|links| links.iter().flat_map(move |a| links.iter().map(move |b| (a, b))));
        let sharp = pairs.filter(|(a, b)| a.0 < b.0 && a.1.dot(&b.1) > SHARP);
        let (taps, map) = (RTree::bulk_load(taps), &self.locale.map);
        let with_nearest = |tap: &GeomWithData<Point<2>, usize>| {
            let mut near = taps.nearest_neighbor_iter_with_distance_2(*tap.geom());
            let (other, squared) = near.find(|it| it.0.data != tap.data)?;
            (map.junction_cost > 0.0 || squared.sqrt() <= map.tolerance)
                .then_some([tap.data, other.data])
        };
        sharp.map(|(a, b)| [a.0, b.0]).chain(taps.iter().filter_map(with_nearest)).collect()
    }
}
