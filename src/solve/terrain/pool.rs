//! The candidate components, and the choice among them.
//!
//! Optimising a component takes far longer than proposing it. So each counts at what it may hope to cost, and only those
//! that are chosen go on to their next stage, until all that are chosen are finished.

use std::collections::{BTreeMap, BTreeSet};

use super::continuum::{Field, Finish, Role, Sketch, Split, perfect, perfect_near, relax};
use crate::ground::{RoutedTree, TapNodes};
use crate::network::geometry::Vec2;
use crate::network::{Wire, Wiring};
use crate::solve::concatenation::{
    Edge, Effort, Hyperedge, Hypergraph, Vertices, concatenate, spanning_tree,
};
use crate::solve::control::Budget;
use crate::{Point, Result, parallel};

// These were set by judgement, and trade time for cost.
/// After so many rounds no component is taken on hope.
const MOST_HOPEFUL_ROUNDS: usize = 40;
/// A component may hope to gain the mean of its stage, so many standard deviations, and more while few have been seen.
const DEVIATIONS: f64 = 1.5;
/// A thorough search takes this many instead, until it has optimised so many points. That settles near-ties in a small tree.
const BOLD_DEVIATIONS: f64 = 4.0;
const BOLD_POINTS: usize = 25_000;
/// It hopes to keep at least this share of its cost. Before any has been seen, that is what a proposal hopes for.
const BOLDEST_HOPE: f64 = 0.5;
/// A component of the old tree stays unless another is cheaper by this share, which is about what the optimiser resolves.
const LOYALTY: f64 = 3e-5;
/// Up to so many vertices the concatenation gets this work for a proof.
const MOST_PROVEN: usize = 300;
const PROOF_WORK: usize = 20_000_000;

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Stage {
    Proposed,
    Rough,
    /// It was finished, and has been changed since.
    Altered,
    Fine,
}

#[derive(Debug, Clone)]
pub(super) struct Component {
    pub sketch: Sketch,
    pub cost: f64,
    pub stage: Stage,
    pub is_chosen: bool,
    /// Whether it is a part of the old tree that nothing has touched.
    pub is_incumbent: bool,
    /// If small moves are all that has altered it, the places that they led to.
    pub moved_to: Vec<Vec2>,
}

#[derive(Default, Clone)]
pub(super) struct Pool {
    pub components: Vec<Component>,
    /// For the first two stages, the shares of their cost that components kept on leaving it.
    kept_shares: [Vec<f64>; 2],
    /// The corners at terminals that have been tried for a junction, each by the bits of its three points.
    tried: BTreeSet<[[u64; 2]; 3]>,
}

/// The terminals, with the existing network as one more vertex.
#[derive(Clone, Copy)]
pub(super) struct Task<'a> {
    pub terminals: &'a [Point<2>],
    pub field: &'a Field,
}

impl Component {
    pub fn new(sketch: Sketch, cost: f64, stage: Stage) -> Self {
        Self { sketch, cost, stage, is_chosen: false, is_incumbent: false, moved_to: Vec::new() }
    }

    /// Its vertices in order. That of the network is the number of terminals.
    pub fn vertices(&self, network: usize) -> Vertices {
        let vertex = |role: Role| match role {
            Role::Terminal(terminal) => Some(terminal),
            Role::Tap => Some(network as u32),
            Role::Junction => None,
        };
        let mut all: Vertices =
            self.sketch.nodes.iter().filter_map(|node| vertex(node.role)).collect();
        all.sort_unstable();
        all
    }

    fn advanced(&self, field: &Field, budget: &Budget) -> Self {
        let mut sketch = self.sketch.clone();
        if self.stage == Stage::Proposed {
            let cost = relax(&mut sketch, Finish::ROUGH, field, budget);
            return Self { is_chosen: true, ..Self::new(sketch, cost, Stage::Rough) };
        }
        if self.moved_to.is_empty() {
            perfect(&mut sketch, Finish::FINE, field, budget);
        }
        for &place in &self.moved_to {
            let node =
                sketch.terminals().map(|it| it.0).find(|&node| sketch.nodes[node].at == place);
            node.into_iter().for_each(|node| perfect_near(&mut sketch, node, field, budget));
        }
        Self { is_chosen: true, ..Self::new(sketch.clone(), sketch.cost(field), Stage::Fine) }
    }
}

impl Pool {
    pub fn of(components: Vec<Component>) -> Self {
        Self { components, ..Self::default() }
    }

    /// Chooses the cheapest tree that it can, and says whether its components make one.
    pub fn choose(&mut self, task: Task, is_thorough: bool, budget: &Budget) -> bool {
        let (mut bold_points, mut rounds) = (if is_thorough { BOLD_POINTS } else { 0 }, 0);
        loop {
            let deviations = if bold_points > 0 { BOLD_DEVIATIONS } else { DEVIATIONS };
            rounds += usize::from(bold_points == 0);
            let is_hopeful = rounds <= MOST_HOPEFUL_ROUNDS && !budget.is_spent();
            if !self.concatenate(task, is_hopeful.then_some(deviations), budget) {
                return false;
            }
            let chosen = || self.components.iter().filter(|it| it.is_chosen);
            budget.report(format!(
                "optimising routes, at a cost of {:.6e}",
                chosen().map(|it| it.cost).sum::<f64>()
            ));
            match chosen().map(|it| it.stage).min() {
                Some(stage) if stage < Stage::Fine => {
                    let due =
                        chosen().filter(|it| it.stage == stage).flat_map(|it| &it.sketch.links);
                    bold_points =
                        bold_points.saturating_sub(due.map(|link| link.bends.len() + 1).sum());
                    self.advance(stage, task.field, budget);
                }
                _ if budget.is_spent() || !self.add_mergers(task, budget) => break,
                _ => {}
            }
        }
        true
    }

    fn advance(&mut self, stage: Stage, field: &Field, budget: &Budget) {
        let mut due: Vec<&mut Component> =
            self.components.iter_mut().filter(|it| it.is_chosen && it.stage == stage).collect();
        for (next, own) in
            parallel::map(&due, |it| it.advanced(field, budget)).into_iter().zip(&mut due)
        {
            let share = Some(next.cost / own.cost).filter(|it| it.is_normal());
            self.kept_shares.get_mut(stage as usize).into_iter().for_each(|all| all.extend(share));
            **own = next;
        }
    }

    /// The share of its cost that a component of each stage may hope to keep.
    fn hopes(&self, deviations: f64) -> [f64; 4] {
        let hope = |shares: &[f64]| {
            let count = Some(shares.len() as f64).filter(|&it| it > 0.0)?;
            let usual = shares.iter().sum::<f64>() / count;
            let deviation =
                (shares.iter().map(|it| (it - usual).powi(2)).sum::<f64>() / count).sqrt();
            Some((usual - deviations * deviation - (1.0 - usual) / count).clamp(BOLDEST_HOPE, 1.0))
        };
        let (proposed, rough) = (
            hope(&self.kept_shares[0]).unwrap_or(BOLDEST_HOPE),
            hope(&self.kept_shares[1]).unwrap_or(1.0),
        );
        [proposed * rough, rough, rough, 1.0]
    }

    fn concatenate(
        &mut self,
        Task { terminals, field }: Task,
        deviations: Option<f64>,
        budget: &Budget,
    ) -> bool {
        let (network, hopes) = (terminals.len(), deviations.map_or([1.0; 4], |it| self.hopes(it)));
        let hoped = |it: &Component| {
            it.cost * hopes[it.stage as usize] * if it.is_incumbent { 1.0 - LOYALTY } else { 1.0 }
        };
        // For each set of vertices: its cheapest component, the cost of that, and whether the set was chosen before.
        let mut best = BTreeMap::<Vertices, (usize, f64, bool)>::new();
        for (number, component) in
            self.components.iter_mut().enumerate().filter(|it| it.1.cost.is_finite())
        {
            let own = (number, hoped(component), std::mem::take(&mut component.is_chosen));
            let known = best.entry(component.vertices(network)).or_insert(own);
            *known = if own.1 < known.1 {
                (own.0, own.1, own.2 || known.2)
            } else {
                (known.0, known.1, own.2 || known.2)
            };
        }
        self.components.iter_mut().for_each(|it| it.is_chosen = false);
        let (pairs, larger): (Vec<_>, Vec<_>) = best.iter().partition(|it| it.0.len() == 2);
        let ties = field
            .existing
            .iter()
            .flat_map(|it| it.tied_terminals())
            .map(|it| Edge { ends: [it as u32, network as u32], length: 0.0 });
        let edges = ties.chain(
            pairs.iter().map(|(ends, own)| Edge { ends: [ends[0], ends[1]], length: own.1 }),
        );
        let count = network + usize::from(field.existing.is_some());
        let tree = spanning_tree(count, edges.collect());
        if tree.len() + 1 < count {
            return false;
        }
        let hyperedges = larger
            .iter()
            .map(|&(vertices, own)| Hyperedge { vertices: vertices.clone(), length: own.1 });
        let mut graph = Hypergraph { tree, hyperedges: hyperedges.collect() };
        let gains = graph.gains().1;
        let (larger, hyperedges) = larger
            .into_iter()
            .zip(graph.hyperedges)
            .zip(gains)
            .filter(|it| it.1 > 0.0)
            .map(|it| it.0)
            .unzip::<_, _, Vec<_>, _>();
        graph.hyperedges = hyperedges;
        let mut chosen: Vec<bool> = larger.iter().map(|it| it.1.2).collect();
        let sweep: Vec<f64> = terminals.iter().map(|it| it[0]).chain([terminals[0][0]]).collect();
        let effort = if count <= MOST_PROVEN {
            Effort::Thorough { proof: PROOF_WORK, regions: 0 }
        } else {
            Effort::QUICK
        };
        concatenate(&graph, &mut chosen, &sweep[..count], effort, &budget.silent());
        let needed =
            graph.complete(&mut chosen).into_iter().filter_map(|edge| best.get(&edge.ends[..]));
        let numbers = needed.chain(larger.iter().zip(&chosen).filter(|it| *it.1).map(|it| it.0.1));
        numbers.for_each(|own| self.components[own.0].is_chosen = true);
        true
    }

    /// Adds one component for each two chosen ones that meet too sharply at a terminal, and says whether there were any.
    fn add_mergers(&mut self, Task { terminals, field }: Task, budget: &Budget) -> bool {
        let mut arms = vec![Vec::new(); terminals.len()];
        for (number, Component { sketch, .. }) in
            self.components.iter().enumerate().filter(|it| it.1.is_chosen)
        {
            let links_at = sketch.links_at();
            for (node, terminal) in sketch.terminals() {
                arms[terminal as usize].extend(
                    links_at[node].iter().map(|&link| (number, sketch.next_point(link, node))),
                );
            }
        }
        let (mut sharp, tried) = (Vec::new(), std::mem::take(&mut self.tried));
        for (&terminal, arms) in terminals.iter().zip(&arms) {
            for (first, second) in arms
                .iter()
                .enumerate()
                .flat_map(|(index, it)| arms[..index].iter().map(move |other| (other, it)))
            {
                let pair = [first.0, second.0];
                let corner = [terminal, first.1.into(), second.1.into()]
                    .map(|point| point.map(f64::to_bits));
                self.tried.insert(corner);
                let is_new = pair[0] != pair[1]
                    && pair.iter().any(|&it| !self.components[it].is_incumbent)
                    && !tried.contains(&corner);
                sharp.extend(
                    (is_new && Split::place(terminal.into(), [first.1, second.1], field).is_some())
                        .then_some(pair),
                );
            }
        }
        let merged = parallel::map(&sharp, |pair| {
            let [first, second] = pair.map(|it| &self.components[it]);
            let whole = Component::new(
                first.sketch.joined(&second.sketch),
                first.cost + second.cost,
                Stage::Rough,
            );
            let merger = Component { is_chosen: false, ..whole.advanced(field, budget) };
            (merger.cost < whole.cost * (1.0 - LOYALTY / 10.0)).then_some(merger)
        });
        let count = self.components.len();
        self.components.extend(merged.into_iter().flatten());
        self.components.len() > count
    }

    /// The tree of the chosen components.
    pub fn tree(&self, Task { terminals, field }: Task) -> Result<RoutedTree> {
        let mut wiring = Wiring::new(terminals);
        let mut taps = TapNodes::new(field.existing.as_ref(), &mut wiring);
        for Component { sketch, .. } in self.components.iter().filter(|it| it.is_chosen) {
            let numbers = Vec::from_iter(sketch.nodes.iter().map(|node| match node.role {
                Role::Terminal(terminal) => terminal as usize,
                Role::Junction => wiring.add_node(node.at.into()),
                Role::Tap => taps.at(node.at, &mut wiring),
            }));
            for link in &sketch.links {
                let route = link.bends.iter().map(|&it| it.into()).collect();
                wiring.wires.push(Wire { ends: link.ends.map(|end| numbers[end]), route });
            }
        }
        let (tree, routes) = wiring.finish()?;
        RoutedTree::new(tree, routes)
    }
}
