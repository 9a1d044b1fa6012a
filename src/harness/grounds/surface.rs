//! A network on a surface, held against the optimum of the same topology.

use std::sync::Arc;

use super::topology;
use crate::adapt::surface::{SurfaceAdapted, SurfaceAdapter};
use crate::adapt::{Continuation, LeaveInPlace};
use crate::draft::Curved;
use crate::harness::case::Input;
use crate::harness::entrant::{CONTINUATION, Entrant, LEFT_IN_PLACE, Maker, Role, maker};
use crate::harness::findings::Findings;
use crate::harness::perturb::Motion;
use crate::harness::problem::{
    Answer, Frame, GroundKind, Part, Place, Plan, Problem, ReportedEnd, Testbed, Truth,
    rounding_floor,
};
use crate::harness::settings::Settings;
use crate::network::geometry::Vector;
use crate::statistics::{gaussian, random_stream};
use crate::surface::{SurfaceTree, along, offset};
use crate::{Optimality, Point, Result, truth};

pub(crate) const SURFACE: GroundKind = GroundKind {
    experiments: ["errors on a surface"; 2],
    tables: ["surface_by_size", "surface_by_steps"],
    objective: "length",
};

/// The ground truth takes fifty geodesics for each link and round. This cap was set by judgement, and
/// trades evidence for running time.
const MOST_SAMPLES: usize = 8;

pub(crate) struct Network {
    tree: Arc<SurfaceTree>,
    floor: f64,
}

pub(crate) struct SurfaceMove {
    tree: Arc<SurfaceTree>,
    moved: Vec<Point<3>>,
}

impl Network {
    pub fn new(tree: &SurfaceTree) -> Result<Self> {
        let tree = Curved::relaxed(tree, tree.in_space().terminals())?;
        let radius = Vector::from(tree.in_space().nodes()[0]).norm();
        let floor = rounding_floor((100.0 * f64::EPSILON * radius / unit(&tree)).max(1e-11));
        Ok(Self { tree: tree.into(), floor })
    }

    pub fn testbed<'a>(
        &'a self,
        name: &'a str,
        settings: &'a Settings,
    ) -> Testbed<'a, SurfaceMove> {
        let (motions, samples) = (&[Motion::All], settings.samples.min(MOST_SAMPLES));
        let plan =
            Plan { ground: SURFACE, network: name, floor: self.floor, motions, samples, settings };
        Testbed {
            plan,
            pose: Box::new(|_, sigma, sample| Ok(self.pose(sigma, settings.seed, sample))),
        }
    }

    /// Holds the two ground truths against each other.
    pub fn cross_check(&self, name: &str, settings: &Settings) -> Result<Findings> {
        let SurfaceMove { tree, moved } = self.pose(settings.step_magnitude, settings.seed, 0);
        let (newton, bfgs) = (truth::newton_on(&tree, &moved)?, truth::bfgs_on(&tree, &moved)?);
        let apart = newton.tree.in_space().distance_to(bfgs.tree.in_space()) / unit(&tree);
        let limit = (100.0 * self.floor).max(1e-7);
        let mut findings = Findings::default();
        let mut checks = findings.checks("ground truths agree", name);
        checks.at_most("BFGS to Newton on a surface, in typical edges", apart, limit);
        checks.at_most("Newton's residual on a surface", newton.evidence.residual(), limit);
        Ok(findings)
    }

    fn pose(&self, sigma: f64, seed: u64, sample: usize) -> SurfaceMove {
        let (mut random, size) = (random_stream(seed, sample), sigma * unit(&self.tree));
        let mut way = || gaussian::<2>(&mut random) * size;
        let terminals = self.tree.in_space().terminals().iter();
        let moved = terminals.map(|&from| self.tree.surface().travel(from, way().into())).collect();
        SurfaceMove { tree: Arc::clone(&self.tree), moved }
    }
}

pub(crate) fn references<'a>() -> [Entrant<'a, SurfaceMove>; 2] {
    [
        Entrant::reference(LEFT_IN_PLACE, Role::Baseline, by(|_| LeaveInPlace)),
        Entrant::reference(CONTINUATION, Role::Exact, by(|_| Continuation::default())),
    ]
}

pub(crate) fn by<'a, A: SurfaceAdapter + Sync + 'a>(
    adapter: impl Fn(usize) -> A + 'a,
) -> Maker<'a, SurfaceMove> {
    maker(adapter, |problem, adapter| {
        problem.answer(&adapter.adapt_on(&problem.tree, &problem.moved)?)
    })
}

fn unit(tree: &SurfaceTree) -> f64 {
    if tree.length() > 0.0 { tree.typical_edge() } else { 1.0 }
}

impl SurfaceMove {
    fn answer(&self, adapted: &SurfaceAdapted) -> Result<Answer> {
        let tree = &adapted.solution.tree;
        Ok(Answer {
            cost: tree.length(),
            claims_optimum: adapted.solution.optimality != Optimality::Estimate,
            warned: Some(!adapted.breaches.is_empty()),
            ends: Vec::from_iter(adapted.topology_ends.map(ReportedEnd::anywhere)),
            ..topology::answer(self.tree.in_space(), tree.in_space())?
        })
    }
}

impl Problem for SurfaceMove {
    /// A longer move can stretch a wide network until its topology has several optima, and so no single end.
    const ENDING_MAGNITUDE: f64 = 0.5;

    fn ground_truth(&self) -> Result<Truth> {
        let exact = truth::newton_on(&self.tree, &self.moved)?.tree;
        let out_of_range = truth::out_of_range(self.tree.flat(), exact.flat());
        let trees = [self.tree.in_space(), exact.in_space()];
        Ok(topology::truth(trees, &out_of_range, unit(&self.tree), exact.length()))
    }

    fn part_way(&self, fraction: f64) -> Result<Self> {
        let ends = self.tree.in_space().terminals().iter().zip(&self.moved);
        let moved = ends.map(|(&from, &to)| along(self.tree.surface(), [from, to], fraction));
        Ok(Self { tree: Arc::clone(&self.tree), moved: moved.collect() })
    }

    /// A surface has one size and one place. It can only be turned into itself, if it is round enough.
    fn in_frame(&self, frame: &Frame) -> Result<Option<Self>> {
        let Frame::Turned = frame else { return Ok(None) };
        let turned =
            self.tree.in_space().with_nodes(frame.apply_to_all(self.tree.in_space().nodes()))?;
        let is_alike =
            |it: &SurfaceTree| (it.length() - self.tree.length()).abs() <= 1e-9 * it.length();
        let tree = self.tree.with_tree(turned).ok().filter(is_alike);
        Ok(tree.map(|tree| Self { tree: tree.into(), moved: frame.apply_to_all(&self.moved) }))
    }

    /// A small excess would drown in the rounding of the lengths, so it is taken as half the work of the
    /// estimate's unbalanced forces on the way to the optimum.
    fn excess(&self, part: &Part, estimate: &[Place], exact: &[Place]) -> f64 {
        let (surface, mut difference, mut work) = (self.tree.surface(), 0.0, 0.0);
        for &([a, b], _) in &part.segments {
            let [ours, optimal] =
                [estimate, exact].map(|at| surface.geodesic(at[a].into(), at[b].into()));
            let way = |node: usize| offset(surface, estimate[node].into(), exact[node].into());
            difference += ours.length - optimal.length;
            let [leaving, arriving] = ours.headings.map(Vector::<2>::from);
            work += way(a).dot(&leaving) - way(b).dot(&arriving);
        }
        if difference.abs() > 1e-8 * part.length { difference } else { work / 2.0 }
    }

    fn input(&self) -> Option<Input> {
        Some(Input::Surface { tree: SurfaceTree::clone(&self.tree), moved: self.moved.clone() })
    }
}
