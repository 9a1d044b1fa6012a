//! The exact join: branch and cut, one block at a time.

use rayon::prelude::*;

use super::relaxation::{Halt, Model, Relaxation};
use super::{Hypergraph, blocks};
use crate::solve::control::Budget;
use crate::solve::solution::PROOF_TOLERANCE;

const INTEGRAL: f64 = 1e-6;

/// Improves `chosen` to the optimum, and returns a lower bound on the length. If the budget ends,
/// or a block's `most_rounds` of cutting and branching do, the bound is weaker.
pub(crate) fn prove(
    graph: &Hypergraph,
    chosen: &mut [bool],
    most_rounds: usize,
    budget: &Budget,
) -> f64 {
    let blocks = blocks::split(graph);
    let solve = |block: &blocks::Block| {
        let mut search = Search::new(
            &block.graph,
            block.members.iter().map(|&member| chosen[member]).collect(),
            budget,
        );
        let bound = search.run(most_rounds);
        (bound - search.best_gain, search.best)
    };
    let solved: Vec<(f64, Vec<bool>)> = blocks.par_iter().map(solve).collect();
    let mut gap = 0.0;
    for (block, (block_gap, best)) in blocks.iter().zip(solved) {
        gap += block_gap;
        block.members.iter().zip(best).for_each(|(&member, is_chosen)| chosen[member] = is_chosen);
    }
    graph.length(chosen) - gap
}

struct Search<'a> {
    graph: &'a Hypergraph,
    model: Model<'a>,
    budget: &'a Budget,
    tree_length: f64,
    best: Vec<bool>,
    best_gain: f64,
}

impl<'a> Search<'a> {
    fn new(graph: &'a Hypergraph, mut best: Vec<bool>, budget: &'a Budget) -> Self {
        let tree_length = graph.length(&mut vec![false; best.len()]);
        let best_gain = tree_length - graph.length(&mut best);
        Self { graph, model: Model::new(graph), budget, tree_length, best, best_gain }
    }

    /// Returns a bound on the gain from above.
    fn run(&mut self, mut rounds_left: usize) -> f64 {
        let all_gains: f64 = self.graph.gains().1.iter().map(|gain| gain.max(0.0)).sum();
        if self.is_hopeless(all_gains) {
            return all_gains.max(self.best_gain);
        }

        let mut open = vec![(all_gains, self.model.solve(Vec::new(), Vec::new(), self.budget))];
        let mut highest_closed = self.best_gain;
        while let Some((bound, node)) = open.pop() {
            let node = match node {
                Err(Halt::Infeasible) => continue,
                Ok(node)
                    if !self.is_hopeless(node.gain)
                        && rounds_left > 0
                        && !self.budget.is_spent() =>
                {
                    node
                }
                closed => {
                    highest_closed = highest_closed.max(closed.map_or(bound, |node| node.gain));
                    continue;
                }
            };
            rounds_left -= 1;
            self.report(open.iter().map(|&(bound, _)| bound).fold(node.gain, f64::max));
            let cuts = self.model.separate(&node);
            if !cuts.is_empty() {
                open.push((node.gain, self.model.tighten(node, cuts, self.budget)));
                continue;
            }
            self.round(&node);
            match self.branching_column(&node).filter(|_| !self.is_hopeless(node.gain)) {
                Some(column) => {
                    open.extend([0.0, 1.0].map(|value| {
                        (node.gain, self.model.fix(node.clone(), column, value, self.budget))
                    }));
                }
                None => highest_closed = highest_closed.max(node.gain),
            }
        }
        highest_closed.max(self.best_gain)
    }

    fn report(&self, bound: f64) {
        let (terminals, gap) =
            (self.graph.vertex_count(), (bound - self.best_gain) / self.tree_length);
        self.budget.report(format!(
            "joining a block of {terminals} terminals: within {gap:.1e} of a proof"
        ));
    }

    fn is_hopeless(&self, gain: f64) -> bool {
        gain <= self.best_gain + PROOF_TOLERANCE / 4.0 * self.tree_length
    }

    fn round(&mut self, node: &Relaxation) {
        let mut chosen: Vec<bool> =
            node.values[..self.best.len()].iter().map(|&value| value > 0.5 + INTEGRAL).collect();
        self.graph.complete(&mut chosen);
        if self.branching_column(node).is_some() {
            super::improve(self.graph, &mut chosen, self.budget);
        }
        let gain = self.tree_length - self.graph.length(&mut chosen);
        if gain > self.best_gain + 1e-13 * self.tree_length {
            (self.best, self.best_gain) = (chosen, gain);
        }
    }

    fn branching_column(&self, node: &Relaxation) -> Option<usize> {
        let doubt = |column: usize| node.values[column].min(1.0 - node.values[column]);
        let score = |column: usize| doubt(column) * self.graph.hyperedges[column].length;
        (0..self.best.len())
            .filter(|&column| doubt(column) > INTEGRAL)
            .max_by(|&a, &b| score(a).total_cmp(&score(b)))
    }
}
