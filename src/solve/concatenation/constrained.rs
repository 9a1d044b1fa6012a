//! Concatenation with side conditions: hyperedges that must or must not be taken, and sets of which only some may
//! be. It lists the trees under a cutoff, where [`concatenate`](super::concatenate) finds the best one.
//!
//! The relaxation has no column for a tree edge, so no condition can name one. Here every edge that may be used is a
//! hyperedge on two vertices, and the tree is made too dear to be worth taking.

use std::borrow::Cow;
use std::sync::Arc;

use super::relaxation::Model;
use super::subproblem::{End, Subproblem};
use super::{Edge, Hyperedge, Hypergraph};
use crate::simplex::{Certificate, Row};
use crate::solve::control::Allowance;

/// The hyperedges to choose from.
pub(crate) struct Choices(Model<'static>);

/// The relaxation under the conditions so far. A clone keeps its basis and its cuts.
#[derive(Clone)]
pub(crate) struct Constrained<'a> {
    graph: &'a Hypergraph,
    node: Subproblem<'a>,
    /// Each is added to the relaxation once it is violated.
    limits: Vec<Arc<Row>>,
}

/// What to look for after a tree has been found.
pub(crate) enum Next {
    Shorter,
    Other,
    Nothing,
}

/// It is given a tree's hyperedges, the tree edges that complete them, and its length.
type Visit<'a> = dyn FnMut(&[usize], &[Edge], f64) -> Next + 'a;

impl Choices {
    /// `tree` is a minimum spanning tree, shortest edge first. Each of its edges costs `surcharge` more.
    pub fn new(tree: &[Edge], surcharge: f64, hyperedges: Vec<Hyperedge>) -> Self {
        let tree = tree.iter().map(|it| Edge { length: it.length + surcharge, ..*it }).collect();
        Self(Model::new(Cow::Owned(Hypergraph { tree, hyperedges })))
    }

    pub fn unconstrained(&self) -> Constrained<'_> {
        let node = Subproblem::root(&self.0, f64::NEG_INFINITY);
        Constrained { graph: &self.0.graph, node, limits: Vec::new() }
    }
}

impl Constrained<'_> {
    pub fn decide(&mut self, hyperedge: usize, is_taken: bool) {
        self.node.decide(hyperedge, is_taken);
    }

    pub fn take_at_most(&mut self, most: usize, hyperedges: &[usize]) {
        let terms = hyperedges.iter().map(|&hyperedge| (hyperedge as u32, 1.0)).collect();
        self.limits.push(Arc::new(Row { terms, limit: most as f64 }));
    }

    /// Undoes the decisions to take these hyperedges. The cuts that they led to stay.
    pub fn release(&mut self, hyperedges: &[usize]) {
        self.node.release(hyperedges);
    }

    /// Solves the relaxation, and adds cuts until none is violated or its certificate `suffices`. `None` if the
    /// allowance ends first.
    pub fn relax(
        &mut self,
        allowance: &mut Allowance,
        suffices: &mut dyn FnMut(&Certificate) -> bool,
    ) -> Option<Certificate> {
        loop {
            self.node.solve(f64::INFINITY, allowance).ok().filter(|()| !allowance.is_spent())?;
            let certificate = self.node.certificate();
            if suffices(&certificate) || !self.node.cut(allowance) {
                return Some(certificate);
            }
        }
    }

    /// Shows `visit` the trees that are shorter than `cutoff`, depth first. `None` if the allowance ends first.
    pub fn search(
        mut self,
        mut cutoff: f64,
        allowance: &mut Allowance,
        visit: &mut Visit,
    ) -> Option<()> {
        let mut waiting = Vec::new();
        loop {
            let is_open = match self.node.solve(cutoff, allowance) {
                Err(End::Abandoned) => return None,
                _ if allowance.is_spent() => return None,
                ended => ended.is_ok(),
            };
            if is_open {
                if self.node.enforce(&self.limits) || self.node.cut(allowance) {
                    continue;
                }
                let doubt = |(_, share): &(usize, f64)| share.min(1.0 - share);
                let branch = self.node.fractional().max_by(|a, b| doubt(a).total_cmp(&doubt(b)));
                if let Some((hyperedge, share)) = branch {
                    let mut other = self.node.clone();
                    other.decide(hyperedge, share < 0.5);
                    other.shelve();
                    waiting.push(other);
                    self.node.decide(hyperedge, share >= 0.5);
                    continue;
                }
                let mut chosen: Vec<bool> = self.node.values().iter().map(|&it| it > 0.5).collect();
                let (length, edges) =
                    (self.graph.length(&mut chosen), self.graph.complete(&mut chosen));
                let taken: Vec<usize> = (0..chosen.len()).filter(|&it| chosen[it]).collect();
                allowance.spend(chosen.len());
                match (length < cutoff).then(|| visit(&taken, &edges, length)) {
                    None => {}
                    Some(Next::Shorter) => cutoff = length,
                    Some(Next::Nothing) => return Some(()),
                    // Ruling out its hyperedges would also rule out the trees that add others to them.
                    Some(Next::Other) if !edges.is_empty() => return None,
                    Some(Next::Other) => {
                        self.take_at_most(taken.len() - 1, &taken);
                        continue;
                    }
                }
            }
            let Some(next) = waiting.pop() else { return Some(()) };
            self.node = next;
        }
    }
}
