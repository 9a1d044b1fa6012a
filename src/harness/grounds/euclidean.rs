//! A network in the plane or in space, held against Newton's optimum of the same topology.

use std::sync::Arc;

use super::topology;
use crate::adapt::{Continuation, LeaveInPlace};
use crate::harness::case::Input;
use crate::harness::entrant::{CONTINUATION, Entrant, LEFT_IN_PLACE, Maker, Role, TRACK, maker};
use crate::harness::perturb::Motion;
use crate::harness::problem::{
    Answer, Frame, GroundKind, Plan, Problem, ReportedEnd, Testbed, Truth, rounding_floor,
};
use crate::harness::settings::Settings;
use crate::network::geometry::{between, part_way};
use crate::network::{Component, Junction};
use crate::{Adapted, Adapter, Optimality, Point, Result, Track, Tree, truth};

pub(crate) const EUCLIDEAN: GroundKind = GroundKind {
    experiments: ["error against size", "error against steps"],
    tables: ["error_by_size", "error_by_steps"],
    objective: "length",
};

/// Many networks of one kind, each moved once.
pub(crate) const ENSEMBLE: GroundKind = GroundKind {
    experiments: ["errors in ensembles"; 2],
    tables: ["ensembles_by_size", "ensembles_by_steps"],
    objective: "length",
};

/// Tracking costs a thousand first-order steps, so it gets samples for about this many terminals in all.
/// The number was set by judgement, and trades evidence for running time.
const TRACKED_TERMINALS: usize = 400;

/// A tree, made ready to be moved.
#[derive(Clone)]
pub(crate) struct Network<const D: usize> {
    /// The tree is shifted to the origin and optimised, so that neither survey coordinates nor the
    /// rounding of a file pass for error of the method.
    pub tree: Arc<Tree<D>>,
    /// The typical edge, in which moves and position errors are measured.
    pub unit: f64,
    /// Position errors under this many units are rounding noise.
    pub floor: f64,
}

#[derive(Clone)]
pub(crate) struct Move<const D: usize> {
    pub tree: Arc<Tree<D>>,
    pub moved: Vec<Point<D>>,
}

impl<const D: usize> Network<D> {
    pub fn new(tree: &Tree<D>) -> Result<Self> {
        let origin = tree.terminals()[0];
        let nodes = tree.nodes().iter().map(|&node| between(origin, node).into());
        let local: Tree<D> = tree.with_nodes(nodes.collect())?;
        let tree = truth::optimise(&local, local.terminals())?.tree;
        let unit = unit(&tree);
        let floor = rounding_floor(100.0 * f64::EPSILON * (tree.extent() / unit).max(10.0));
        Ok(Self { tree: tree.into(), unit, floor })
    }

    pub fn pose(&self, motion: Motion, sigma: f64, seed: u64, sample: usize) -> Move<D> {
        Move { tree: Arc::clone(&self.tree), moved: motion.apply(&self.tree, sigma, seed, sample) }
    }

    pub fn testbed<'a>(&'a self, name: &'a str, settings: &'a Settings) -> Testbed<'a, Move<D>> {
        let mut testbed = ensemble(name, std::slice::from_ref(self), settings);
        let motions = &[Motion::All, Motion::One, Motion::Rigid];
        testbed.plan =
            Plan { ground: EUCLIDEAN, motions, samples: settings.samples, ..testbed.plan };
        testbed
    }

    /// Leaving the points in place, the continuation and `track`.
    pub fn references<'a>(&self) -> [Entrant<'a, Move<D>>; 3] {
        let most_samples = (TRACKED_TERMINALS / self.tree.terminals().len()).clamp(1, 6);
        [
            baseline(),
            Entrant::reference(CONTINUATION, Role::Exact, by(|_| Continuation::default())),
            Entrant {
                most_samples,
                ..Entrant::reference(TRACK, Role::Exact, by(|_| Track::default()))
            },
        ]
    }

    /// Each full component that has a Steiner point, as a network of its own.
    pub fn components(&self) -> impl Iterator<Item = Result<Self>> {
        let mut component = Component::default();
        self.tree.topology().components().map(move |junctions| {
            component.load(self.tree.nodes(), self.tree.terminals().len(), junctions);
            Self::new(&component.to_tree()?)
        })
    }

    /// Whether a component has no edge under `shortest` typical edges.
    pub fn has_no_edge_under(&self, junctions: &[Junction], shortest: f64) -> bool {
        let mut edges = junctions.iter().flat_map(|it| it.neighbours().map(|end| [it.node, end]));
        edges.all(|edge| self.tree.edge_length(edge) >= shortest * self.unit)
    }
}

/// Each sample moves all terminals of the next network.
pub(crate) fn ensemble<'a, const D: usize>(
    name: &'a str,
    networks: &'a [Network<D>],
    settings: &'a Settings,
) -> Testbed<'a, Move<D>> {
    let floor = networks.iter().map(|network| network.floor).fold(0.0, f64::max);
    let (motions, samples) = (&[Motion::All], networks.len());
    let pose = |motion, sigma, sample: usize| {
        Ok(networks[sample % networks.len()].pose(motion, sigma, settings.seed, sample))
    };
    let plan = Plan { ground: ENSEMBLE, network: name, floor, motions, samples, settings };
    Testbed { plan, pose: Box::new(pose) }
}

pub(crate) fn baseline<'a, const D: usize>() -> Entrant<'a, Move<D>> {
    Entrant::reference(LEFT_IN_PLACE, Role::Baseline, by(|_| LeaveInPlace))
}

pub(crate) fn by<'a, const D: usize, A: Adapter<D> + Sync + 'a>(
    adapter: impl Fn(usize) -> A + 'a,
) -> Maker<'a, Move<D>> {
    maker(adapter, |problem, adapter| problem.answer(adapter.adapt(&problem.tree, &problem.moved)?))
}

fn unit<const D: usize>(tree: &Tree<D>) -> f64 {
    if tree.length() > 0.0 { tree.typical_edge() } else { 1.0 }
}

impl<const D: usize> Move<D> {
    fn answer(&self, adapted: Adapted<D>) -> Result<Answer> {
        Ok(Answer {
            cost: adapted.tree.length(),
            claims_optimum: adapted.optimality != Optimality::Estimate
                && adapted.tree.meets_conditions(),
            warned: Some(!adapted.breaches.is_empty()),
            ends: Vec::from_iter(adapted.topology_ends.map(ReportedEnd::anywhere)),
            error_estimates: adapted.error_estimates,
            factorisations: adapted.factorisations,
            ..topology::answer(&self.tree, &adapted.tree)?
        })
    }
}

impl<const D: usize> Problem for Move<D> {
    /// Newton's method shares nothing with the built-in adapters, which use Melzak's construction.
    fn ground_truth(&self) -> Result<Truth> {
        let exact = truth::newton_where_moved(&self.tree, &self.moved)?;
        let out_of_range = truth::out_of_range(&self.tree, &exact);
        Ok(topology::truth([&self.tree, &exact], &out_of_range, unit(&self.tree), exact.length()))
    }

    fn part_way(&self, fraction: f64) -> Result<Self> {
        let moved = part_way(self.tree.terminals(), &self.moved, fraction);
        Ok(Self { tree: Arc::clone(&self.tree), moved })
    }

    fn in_frame(&self, frame: &Frame) -> Result<Option<Self>> {
        let Frame::Scaled { .. } = frame else { return Ok(None) };
        let tree = self.tree.with_nodes(frame.apply_to_all(self.tree.nodes()))?;
        Ok(Some(Self { tree: tree.into(), moved: frame.apply_to_all(&self.moved) }))
    }

    fn input(&self) -> Option<Input> {
        Some(match D {
            2 => {
                Input::Plane { tree: self.tree.in_dimension().ok()?, moved: regrouped(&self.moved) }
            }
            _ => {
                Input::Space { tree: self.tree.in_dimension().ok()?, moved: regrouped(&self.moved) }
            }
        })
    }
}

/// The same points, for code that has found out that `D` is `SAME`.
fn regrouped<const D: usize, const SAME: usize>(points: &[Point<D>]) -> Vec<Point<SAME>> {
    points.as_flattened().as_chunks().0.to_vec()
}
