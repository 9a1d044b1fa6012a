//! The cheapest component found for each set of terminals, and the best tree that they make.

use std::collections::{BTreeMap, BTreeSet};

use rayon::prelude::*;

use super::polish::{Costed, polished};
use super::sketch::Sketch;
use crate::ground::{Map, Place};
use crate::network::retain_flagged;
use crate::solve::control::Budget;
use crate::solve::join::{self, Edge, Effort, Hyperedge, Hypergraph, Vertices};

/// Merging stops after so many joins.
const MOST_MERGES: usize = 30;
/// Links that leave a terminal at an angle with a greater cosine than this, 120°, can share a stretch.
const SHARP: f64 = -0.5 + 1e-9;

pub(super) struct Pool<'a> {
    map: &'a Map,
    /// Each terminal's place along a line across them all.
    sweep: Vec<f64>,
    components: BTreeMap<Vertices, Costed>,
    /// The components of the best tree.
    chosen: Vec<Vertices>,
    merged: BTreeSet<[Vertices; 2]>,
}

impl<'a> Pool<'a> {
    pub fn new(map: &'a Map, sweep: Vec<f64>) -> Self {
        Self {
            map,
            sweep,
            components: BTreeMap::new(),
            chosen: Vec::new(),
            merged: BTreeSet::new(),
        }
    }

    /// Polishes them, for as long as the budget lasts.
    pub fn add(&mut self, sketches: impl IntoParallelIterator<Item = Sketch>, budget: &Budget) {
        let polish = |sketch: Sketch| (!budget.is_spent()).then(|| polished(sketch, self.map));
        self.insert(sketches.into_par_iter().filter_map(polish).collect());
    }

    pub fn insert(&mut self, found: Vec<Costed>) {
        for component in found.into_iter().filter(|component| component.cost.is_finite()) {
            let terminals = component.sketch.terminals();
            if self
                .components
                .get(&terminals)
                .is_none_or(|known| component.cost < known.cost * (1.0 - 1e-13))
            {
                self.components.insert(terminals, component);
            }
        }
    }

    pub fn tree(&self) -> impl Iterator<Item = &Costed> {
        self.chosen.iter().map(|terminals| &self.components[terminals])
    }

    pub fn cost(&self) -> f64 {
        self.tree().map(|component| component.cost).sum()
    }

    /// Joins the components, and again with those that merging its sharp neighbours gives.
    pub fn choose(&mut self, budget: &Budget) {
        for _ in 0..MOST_MERGES {
            self.join(Effort::QUICK, budget);
            let merged = self.merge_sharp_pairs();
            if merged.is_empty() || budget.is_spent() {
                break;
            }
            self.add(merged, budget);
        }
    }

    /// The cheapest tree of links alone.
    pub fn spanning_tree(&self) -> Vec<Edge> {
        let link = |(vertices, link): (&Vertices, &Costed)| {
            Some(Edge { ends: vertices[..].try_into().ok()?, length: link.cost })
        };
        join::spanning_tree(self.sweep.len(), self.components.iter().filter_map(link).collect())
    }

    /// Returns a lower bound on the trees that the components make.
    pub fn join(&mut self, effort: Effort, budget: &Budget) -> f64 {
        let larger = self.components.iter().filter(|(vertices, _)| vertices.len() > 2);
        let hyperedges = larger
            .map(|(vertices, it)| Hyperedge { vertices: vertices.clone(), length: it.cost })
            .collect();
        let mut graph = Hypergraph { tree: self.spanning_tree(), hyperedges };
        let was_chosen: BTreeSet<&Vertices> = self.chosen.iter().collect();
        let is_chosen = |hyperedge: &Hyperedge| was_chosen.contains(&hyperedge.vertices);
        let (mut keep, (_, gains)) = (join::undominated(&graph), graph.gains());
        for ((keep, gain), hyperedge) in keep.iter_mut().zip(gains).zip(&graph.hyperedges) {
            *keep = (*keep && gain > 0.0) || is_chosen(hyperedge);
        }
        retain_flagged(&mut graph.hyperedges, &keep);
        let mut chosen: Vec<bool> = graph.hyperedges.iter().map(is_chosen).collect();
        let bound = join::choose(&graph, &mut chosen, &self.sweep, effort, budget);
        let links = graph.complete(&mut chosen);
        retain_flagged(&mut graph.hyperedges, &chosen);
        let links = links.into_iter().map(|edge| Vertices::from_slice(&edge.ends));
        self.chosen =
            graph.hyperedges.into_iter().map(|hyperedge| hyperedge.vertices).chain(links).collect();
        bound
    }

    fn merge_sharp_pairs(&mut self) -> Vec<Sketch> {
        let mut leaving = vec![Vec::new(); self.sweep.len()];
        for terminals in &self.chosen {
            let sketch = &self.components[terminals].sketch;
            for (number, node) in sketch.nodes.iter().enumerate() {
                if let Place::Terminal(terminal) = node.place {
                    let directions = node
                        .next
                        .iter()
                        .map(|&other| (terminals, sketch.offset(number, other).normalize()));
                    leaving[terminal as usize].extend(directions);
                }
            }
        }
        let mut merged = Vec::new();
        for links in &leaving {
            for (&(a, first), &(b, second)) in
                links.iter().flat_map(|a| links.iter().map(move |b| (a, b)))
            {
                if a < b && first.dot(&second) > SHARP && self.merged.insert([a.clone(), b.clone()])
                {
                    let mut sketch = self.components[a].sketch.clone();
                    sketch.absorb(&self.components[b].sketch);
                    merged.push(sketch);
                }
            }
        }
        merged
    }
}
