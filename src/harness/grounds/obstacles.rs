//! A network among obstacles, held against the optimum of the same structure.

use super::routed_move::{RoutedMove, unit};
use crate::adapt::among::{Ending, RoutedAdapter, dense};
use crate::adapt::{Continuation, LeaveInPlace};
use crate::ground::{Change, Ground, Homotopy, RoutedTree, SOLID};
use crate::harness::entrant::{
    CONTINUATION, Entrant, LEFT_IN_PLACE, Maker, Profile, Role, STAND_IN, maker,
};
use crate::harness::findings::Findings;
use crate::harness::perturb::Motion;
use crate::harness::problem::{GroundKind, Plan, Testbed, rounding_floor};
use crate::harness::settings::Settings;
use crate::statistics::{gaussian, random_stream};
use crate::{Error, FirstOrder, Result, truth};

pub(crate) const OBSTACLES: GroundKind = GroundKind {
    experiments: ["errors among obstacles"; 2],
    tables: ["obstacles_by_size", "obstacles_by_steps"],
    objective: "cost",
};

/// Trees with an existing network or a junction cost are swept in the same way, under these names.
pub(crate) const TAPS: GroundKind = GroundKind {
    experiments: ["errors with taps"; 2],
    tables: ["taps_by_size", "taps_by_steps"],
    objective: "cost",
};

// Both caps were set by judgement, and trade evidence for running time. Each sample cleans the ground
// anew, and the dense step takes cubic time.
const MOST_SAMPLES: usize = 8;
const MOST_DENSE_POINTS: usize = 400;

pub(crate) struct Network<'a> {
    /// The tree is at the optimum of its structure.
    pub tree: RoutedTree,
    ground: &'a Ground,
    floor: f64,
}

impl<'a> Network<'a> {
    pub fn new(tree: &RoutedTree, ground: &'a Ground) -> Result<Self> {
        let tree = truth::newton_among(&Change::of(tree, ground))?.tree;
        let coordinates = tree.tree().nodes().as_flattened().iter();
        let largest = coordinates.fold(0.0, |most: f64, it| most.max(it.abs()));
        // A crossing at a grazing angle is less well determined than a Steiner point.
        let floor = rounding_floor(f64::EPSILON * (100.0 * largest / unit(&tree)).max(1e4));
        Ok(Self { tree, ground, floor })
    }

    pub fn testbed<'b>(&'b self, name: &'b str, settings: &'b Settings) -> Testbed<'b, RoutedMove> {
        let motions = &[Motion::All, Motion::Weights][..1 + usize::from(self.has_weights())];
        let samples = settings.samples.min(MOST_SAMPLES);
        let plan = Plan {
            ground: if self.ground.has_rules() { TAPS } else { OBSTACLES },
            network: name,
            floor: self.floor,
            motions,
            samples,
            settings,
        };
        let pose = |motion, sigma, sample| {
            let sizes = if motion == Motion::Weights { [0.0, sigma] } else { [sigma, 0.0] };
            self.shaken(sizes, settings.seed, sample)
        };
        Testbed { plan, pose: Box::new(pose) }
    }

    /// Its ground, with each obstacle that is not solid at this weight.
    pub fn with_obstacles_at(&self, weight: f64) -> Ground {
        let mut ground = self.ground.clone();
        let soft = ground.obstacles.iter_mut().filter(|obstacle| obstacle.weight != SOLID);
        soft.for_each(|obstacle| obstacle.weight = weight);
        ground
    }

    pub fn has_soft_obstacles(&self) -> bool {
        self.ground.obstacles.iter().any(|obstacle| obstacle.weight != SOLID)
    }

    fn has_weights(&self) -> bool {
        self.ground.weights().iter().any(|&weight| weight != SOLID)
    }

    /// Holds the two ground truths against each other, and the O(k) step against the dense one.
    pub fn cross_check(&self, name: &str, settings: &Settings) -> Result<Findings> {
        let problem = self.shaken([settings.step_magnitude; 2], settings.seed, 0)?;
        let (change, unit) = (&problem.change(), unit(&self.tree));
        let homotopy = Homotopy::new(change)?;
        let (newton, bfgs) = (truth::newton_among(change)?, truth::bfgs_among(change)?);
        let points = self.tree.tree().nodes().len() + self.tree.routes().concat().len();
        let dense_step = || dense::Derivatives::new(change)?.step(change);
        let dense = match (points <= MOST_DENSE_POINTS).then(dense_step) {
            Some(Err(Error::SingularHessian)) | None => None,
            Some(tree) => Some(tree?),
        };
        let fast = FirstOrder::default().adapt_among(change)?;
        // Where H is singular, the optimum is not one tree.
        let is_regular = fast.ends.iter().all(|end| end.kind != Ending::Singular);
        let apart = |trees: [&RoutedTree; 2]| {
            let [a, b] = trees.map(|tree| homotopy.structure.positions_in(tree));
            let (a, b) = a.zip(b).filter(|_| is_regular)?;
            Some(a.iter().zip(&b).map(|(a, b)| (a - b).norm() / unit).fold(0.0, f64::max))
        };
        let least = 100.0 * self.floor;
        let mut findings = Findings::default();
        let mut checks = findings.checks("ground truths agree", name);
        let check = "BFGS to Newton among obstacles, in typical edges";
        checks.at_most(check, apart([&newton.tree, &bfgs.tree]), least.max(1e-5));
        let check = "Newton's error in Snell's law and in the forces";
        checks.at_most(check, newton.imbalance, least.max(1e-8));
        let check = "O(k) step against the dense one, among obstacles";
        let steps_apart = dense.and_then(|dense| apart([&dense, &fast.solution.tree]));
        findings.checks("derivatives", name).at_most(check, steps_apart, least.max(1e-9));
        Ok(findings)
    }

    /// Terminals move by noise of σ = `moves`, but for those that must go straight to an exit or are built. Each weight
    /// is multiplied by e to a Gaussian of σ = `weights`.
    fn shaken(&self, [moves, weights]: [f64; 2], seed: u64, sample: usize) -> Result<RoutedMove> {
        let tree = self.tree.tree();
        let mut moved = Motion::All.apply(tree, moves, seed, sample);
        let still = self.ground.fixed_exits().keys().chain(tree.topology().tied_terminals());
        still.for_each(|&terminal| moved[terminal] = tree.terminals()[terminal]);
        let mut random = random_stream(seed ^ 1, sample);
        let mut factor = || libm::exp(weights * gaussian::<1>(&mut random).x);
        let mut after = self.ground.clone();
        let finite = after.weights_mut().filter(|weight| **weight != SOLID);
        finite.for_each(|weight| *weight = (*weight * factor()).clamp(1e-9, 1e9));
        RoutedMove::new(self.tree.clone(), self.ground.clone(), moved, after)
    }
}

/// The paper's method. A caller's own may be written for trees without taps, so it sits the built-in ones out.
pub(crate) fn stand_in<'a>() -> Entrant<'a, RoutedMove> {
    Entrant::new(Profile::new(STAND_IN, Role::StandIn, 1), by(FirstOrder::steps))
}

pub(crate) fn references<'a>() -> [Entrant<'a, RoutedMove>; 2] {
    [
        Entrant::reference(LEFT_IN_PLACE, Role::Baseline, by(|_| LeaveInPlace)),
        Entrant::reference(CONTINUATION, Role::Exact, by(|_| Continuation::default())),
    ]
}

pub(crate) fn by<'a, A: RoutedAdapter + Sync + 'a>(
    adapter: impl Fn(usize) -> A + 'a,
) -> Maker<'a, RoutedMove> {
    maker(adapter, |problem, adapter| problem.answer(&adapter.adapt_among(&problem.change())?))
}
