//! The two phases for the terminals that do not lie on the network.

use std::collections::HashSet;

use super::{Plan, cost};
use crate::ground::{Existing, NEVER, Tap};
use crate::network::{Distinct, retain_flagged};
use crate::solve::concatenation::{
    Edge, Effort, Hyperedge, Hypergraph, Vertices, concatenate, spanning_tree, undominated,
};
use crate::solve::control::Budget;
use crate::solve::plane::branch::Shape;
use crate::solve::plane::extent::Extent;
use crate::solve::plane::generate::Generator;
use crate::solve::plane::rounds::{Goal, in_rounds};
use crate::solve::plane::sites::Sites;
use crate::solve::plane::taps::{Network, Piece};
use crate::solve::plane::{hubs, sweep, tiles};
use crate::sorting::Sort;
use crate::{Error, Point, Result, parallel};

/// Its vertices are the points in their order, and then the network.
pub(super) struct Task<'a> {
    points: &'a [Point<2>],
    existing: Option<&'a Existing>,
    price: f64,
    /// The cheapest tap for each point on its own, if there is a network.
    drops: Vec<Tap>,
    preferred: &'a [Vertices],
    distinct: Distinct<2>,
}

/// A task on its sites.
struct Forests<'a> {
    task: &'a Task<'a>,
    sites: &'a Sites,
}

struct Candidates {
    graph: Hypergraph,
    pieces: Vec<Piece>,
    /// Whether the time sufficed for all hubs.
    are_all: bool,
}

impl<'a> Task<'a> {
    pub fn new(
        points: &'a [Point<2>],
        existing: Option<&'a Existing>,
        price: f64,
        preferred: &'a [Vertices],
    ) -> Result<Self> {
        let drops = existing.map(|it| parallel::map(points, |&point| it.cheapest(point.into())));
        let drops =
            drops.into_iter().flatten().collect::<Option<_>>().ok_or(Error::NoTapAllowed)?;
        Ok(Self { points, existing, price, drops, preferred, distinct: Distinct::new(points) })
    }

    /// The pieces of the best forest, and a lower bound on its cost.
    pub fn solve(&self, plan: Plan, budget: &Budget) -> Result<(Vec<Piece>, Option<f64>)> {
        let extent = if matches!(plan, Plan::Proof(_)) { Extent::All } else { Extent::Small };
        let forests = Forests { task: self, sites: &self.sites(extent) };
        match plan {
            _ if self.price == NEVER => {
                let tree = forests.spanning_tree().into_iter().map(|edge| self.link(edge));
                let pieces: Vec<Piece> = tree.collect();
                let bound = cost(&pieces);
                Ok((pieces, Some(bound)))
            }
            Plan::Heuristic(effort) => {
                let (candidates, _) = forests.candidates(None, budget);
                budget.report("joining components".to_owned());
                Ok((forests.concatenated(&candidates, None, effort, budget)?.0, None))
            }
            Plan::Proof(work_limit) => {
                let (pieces, bound, _) =
                    in_rounds(&forests, forests.sites, None, work_limit, budget)?;
                Ok((pieces, bound))
            }
        }
    }

    fn sites(&self, extent: Extent) -> Sites {
        let Distinct { points, firsts, unit, .. } = &self.distinct;
        let drops = firsts.iter().filter_map(|&first| Some(self.drop(first)?.length / unit));
        Sites::priced(points, extent, self.price / unit, &drops.collect::<Vec<_>>())
    }

    fn network(&self) -> u32 {
        self.points.len() as u32
    }

    /// The edge from a point to the network.
    fn drop(&self, point: u32) -> Option<Edge> {
        let length = self.drops.get(point as usize)?.cost(self.points[point as usize].into());
        Some(Edge { ends: [point, self.network()], length })
    }

    fn link(&self, Edge { ends: [a, b], length }: Edge) -> Piece {
        let tap = (b == self.network()).then(|| self.drops[a as usize].at);
        let hyperedge = Hyperedge { vertices: Vertices::from_slice(&[a.min(b), a.max(b)]), length };
        Piece {
            hyperedge,
            shape: Shape::from_slice(&[a, b][..2 - usize::from(tap.is_some())]),
            tap,
        }
    }
}

impl Forests<'_> {
    fn vertex(&self, site: u32) -> u32 {
        let input = self.sites.inputs.get(site as usize);
        input.map_or(self.task.network(), |&input| self.task.distinct.firsts[input as usize])
    }

    /// The drops come first, so that each edge of the sites' tree which stands for two of them closes a cycle.
    fn spanning_tree(&self) -> Vec<Edge> {
        let Distinct { firsts, repeats, unit, .. } = &self.task.distinct;
        let repeats = repeats.iter().map(|&ends| Edge { ends, length: 0.0 });
        let drops = firsts.iter().filter_map(|&first| self.task.drop(first));
        let edge = |it: &Edge| Edge {
            ends: it.ends.map(|end| self.vertex(end)),
            length: it.length * unit,
        };
        let edges = repeats.chain(drops).chain(self.sites.tree.iter().map(edge));
        spanning_tree(self.task.points.len() + 1, edges.collect())
    }

    /// The generator's own components and those that tap the network, and whether the time sufficed.
    fn harvest(&self, generator: &Generator, budget: &Budget) -> (Vec<Piece>, bool) {
        let mut pieces: Vec<Piece> =
            generator.candidates.iter().cloned().map(Piece::from).collect();
        let Some(existing) = self.task.existing else { return (pieces, true) };
        let network = Network { existing, sites: self.sites, unit: self.task.distinct.unit };
        let branches: Vec<_> = generator.branches().collect();
        pieces.extend(parallel::in_ranges(branches.len(), 256, |range| {
            branches[range].iter().filter_map(|branch| network.close(branch)).collect()
        }));
        let hubs = if self.task.price > 0.0 {
            hubs::all(network, &branches, budget)
        } else {
            Some(Vec::new())
        };
        let are_all = hubs.is_some();
        pieces.extend(hubs.into_iter().flatten());
        (pieces, are_all)
    }
}

impl Goal for Forests<'_> {
    type Tree = Vec<Piece>;
    type Candidates = Candidates;

    fn cost(pieces: &Vec<Piece>) -> f64 {
        cost(pieces)
    }

    fn candidates(&self, found: Option<&Generator>, budget: &Budget) -> (Candidates, usize) {
        let likely = |sites: &Sites| {
            let forests = Forests { sites, ..*self };
            tiles::by_tiles(sites, |_| true, budget, |tile| forests.harvest(&tile, budget).0)
        };
        // The sites have the same numbers at every extent.
        let (mut pieces, are_all) = match (found, self.sites.extent) {
            (Some(generator), _) => self.harvest(generator, budget),
            (None, Extent::All) => (likely(&self.task.sites(Extent::Small)), false),
            (None, _) => (likely(self.sites), false),
        };
        for piece in &mut pieces {
            piece.renumber(|site| self.vertex(site));
            piece.hyperedge.length *= self.task.distinct.unit;
        }
        pieces.sort_in_order(|a, b| a.hyperedge.order(&b.hyperedge));
        pieces.dedup_by(|later, first| later.hyperedge.vertices == first.hyperedge.vertices);
        let hyperedges = pieces.iter().map(|piece| piece.hyperedge.clone()).collect();
        let mut graph = Hypergraph { tree: self.spanning_tree(), hyperedges };
        let keep = undominated(&graph, 0.0);
        retain_flagged(&mut graph.hyperedges, &keep);
        retain_flagged(&mut pieces, &keep);
        let count = pieces.len();
        (Candidates { graph, pieces, are_all }, count)
    }

    fn concatenated(
        &self,
        Candidates { graph, pieces, are_all }: &Candidates,
        start: Option<Vec<Piece>>,
        effort: Effort,
        budget: &Budget,
    ) -> Result<(Vec<Piece>, f64)> {
        let known: HashSet<&Vertices> = match &start {
            Some(pieces) => pieces.iter().map(|piece| &piece.hyperedge.vertices).collect(),
            None => self.task.preferred.iter().collect(),
        };
        let mut chosen: Vec<bool> =
            graph.hyperedges.iter().map(|it| known.contains(&it.vertices)).collect();
        let sweep = [sweep(self.task.points), vec![0.0]].concat();
        let bound = concatenate(graph, &mut chosen, &sweep, effort, budget);
        let mut found: Vec<Piece> =
            graph.complete(&mut chosen).into_iter().map(|edge| self.task.link(edge)).collect();
        found.extend(pieces.iter().zip(chosen).filter(|it| it.1).map(|it| it.0.clone()));
        let kept = start.filter(|pieces| cost(pieces) <= cost(&found) * (1.0 + 1e-12));
        Ok((kept.unwrap_or(found), if *are_all { bound } else { 0.0 }))
    }
}
