//! The open plane, and space.

use super::contract::{
    Derivatives, Domain, Edit, Embedding, Faults, Matrices, Outcome, Tracking, Trial,
};
use crate::adapt::hypothesis::Hypothesis;
use crate::adapt::stability::Scope;
use crate::adapt::{Batch, Reoptimise, Sensitivity, dense, range};
use crate::commands::request::Method;
use crate::commands::{Failure, Observer, Result, Saved, refuse};
use crate::ground::Ground;
use crate::harness::Findings;
use crate::io::{SensitivityReport, Sites, write_blocks};
use crate::layout::Layout;
use crate::network::Wiring;
use crate::solve::control::Budget;
use crate::{
    Adapted, Adapter, Error, FirstOrder, Optimality, Solution, SolveOptions, Tracker, Tree, solve,
};

/// A batch asks its observer whether to go on after this many points, which take some milliseconds.
const POINTS_BETWEEN_QUESTIONS: usize = 1 << 22;

pub struct Euclidean<const D: usize>;

impl<const D: usize> Domain for Euclidean<D> {
    fn solve(&self, sites: &Sites, options: &SolveOptions) -> Result<Outcome> {
        let Solution { tree, optimality, lower_bound, proven_up_to } =
            solve::<D>(&sites.points()?, options)?;
        Ok(Outcome { proven_up_to, ..Outcome::new(Box::new(tree), optimality, lower_bound) })
    }

    fn open(&self, saved: &Saved) -> Result<Box<dyn Embedding>> {
        Ok(Box::new(saved.get(|file| file.tree::<D>())?))
    }

    fn is_euclidean(&self) -> bool {
        true
    }

    fn tracker(&self, saved: &Saved, _: &Budget) -> Result<Option<Box<dyn Tracking>>> {
        Ok(Some(Box::new(Tracker::new(&saved.get(|file| file.tree::<D>())?))))
    }

    fn batch(
        &self,
        saved: &Saved,
        method: &Method,
        moved: &[f64],
        steiner: &mut [f64],
        observer: &dyn Observer,
    ) -> Result<bool> {
        let kernel = match method {
            _ if saved.sites().projection().is_some() => return Ok(false),
            Method::FirstOrder(method) if *method == FirstOrder::steps(1) => Batch::first_order,
            Method::Reoptimise(Reoptimise::Melzak) => Batch::melzak,
            _ => return Ok(false),
        };
        let tree = saved.get(|file| file.tree::<D>())?;
        let (batch, n, k) = (Batch::new(&tree), tree.terminals().len(), tree.steiner().len());
        let (stride, steiner) = (POINTS_BETWEEN_QUESTIONS.div_ceil(n), steiner.as_chunks_mut().0);
        for (first, moved) in (0..).step_by(stride).zip(moved.as_chunks().0.chunks(stride * n)) {
            refuse(observer.has_left(), "the batch was stopped")?;
            let steiner = &mut steiner[first * k..][..moved.len() / n * k];
            kernel(&batch, moved, steiner).map_err(|error| match error {
                Error::Coordinate { point, value } => {
                    let error = Error::Coordinate { point: point % n, value };
                    Failure::Usage(format!("scenario {}: {error}", first + point / n))
                }
                other => other.into(),
            })?;
        }
        Ok(true)
    }
}

impl<const D: usize> Embedding for Tree<D> {
    fn layout(&self) -> Layout<'_> {
        Layout::straight(self)
    }

    fn optimality(&self) -> Optimality {
        self.local_optimality()
    }

    fn adapt(&self, method: &Method, edit: &Edit) -> Result<Outcome> {
        let moved = edit.sites.points()?;
        let adapted = match method {
            Method::Track(track) => track.revise(self, edit.removed, &moved),
            Method::FirstOrder(method) => method.adapt(self, &moved),
            Method::SecondOrder(method) => method.adapt(self, &moved),
            Method::Continuation(method) => method.adapt(self, &moved),
            Method::Reoptimise(method) => method.adapt(self, &moved),
        }?;
        let Adapted {
            tree, breaches, evidence, proven_up_to, topology_ends, error_estimates, ..
        } = adapted;
        let residuals = evidence.map_or(Vec::new(), |it| {
            vec![("gradient norm", it.gradient_norm), ("duality gap", it.duality_gap)]
        });
        let outcome = Outcome::new(Box::new(tree), adapted.optimality, adapted.lower_bound);
        Ok(Outcome { proven_up_to, breaches, topology_ends, residuals, error_estimates, ..outcome })
    }

    fn refitted(&self, edit: &Edit) -> Result<Box<dyn Embedding>> {
        Ok(Box::new(range::relaxed(self, &edit.sites.points()?)?))
    }

    fn rewired(&self, wiring: Wiring<3>, _: &Ground) -> Result<Box<dyn Embedding>> {
        Ok(Box::new(wiring.finish()?.0.in_dimension::<D>()?))
    }

    fn hypothesis(&self, moved: &Sites) -> Result<Hypothesis> {
        Ok(Hypothesis::of(self, &moved.points()?)?)
    }

    fn faults(&self, tolerance: f64, sites: &Sites) -> Result<Faults> {
        Ok(Faults::of_angles(&self.violations(tolerance), sites))
    }

    fn derivatives(&self, scope: Scope, sites: &Sites, budget: &Budget) -> Result<Derivatives> {
        let found = Sensitivity::new(self).map_err(|error| Failure::naming_node(error, sites))?;
        let uncertainty = scope.deviations.map(|it| found.errors(it)).transpose()?;
        let mut sheet = SensitivityReport::within(&found, uncertainty, budget).sheet(sites)?;
        let next_best = sheet.study(&found.arena(), scope, budget)?;
        let tree = Box::new(found.tree().clone());
        Ok(Derivatives::new(
            tree,
            sheet,
            next_best.map(|it| Box::new(it) as _),
            Box::new(move |sites, out| write_blocks(found.blocks(), sites, out)),
        ))
    }

    fn matrices(&self) -> Result<Matrices> {
        let (gradient, hessian) = (dense::gradient(self)?, dense::hessian(self)?);
        Ok(Matrices::without_weights(gradient, hessian, dense::mixed_partials(self)?))
    }

    fn displacement(&self, sites: &Sites) -> Result<Vec<f64>> {
        let (from, to) = (self.terminals().as_flattened(), sites.points::<D>()?);
        Ok(to.as_flattened().iter().zip(from).map(|(to, from)| to - from).collect())
    }

    fn displaced(&self, edit: &Edit, delta_s: &[f64]) -> Result<Box<dyn Embedding>> {
        let mut steiner = self.steiner().to_vec();
        Error::check_count("shifts, one per unknown", D * steiner.len(), delta_s.len())?;
        steiner.as_flattened_mut().iter_mut().zip(delta_s).for_each(|(at, shift)| *at += shift);
        Ok(Box::new(self.with_positions(&edit.sites.points()?, &steiner)?))
    }

    fn examine(&self, trial: &Trial) -> Result<Findings> {
        Ok(trial.harness.examine(trial.name, self)?)
    }
}

impl<const D: usize> Tracking for Tracker<D> {
    fn revise(&mut self, removed: &[usize], sites: &Sites, _: &Budget) -> Result<()> {
        Ok(Tracker::revise(self, removed, &sites.points()?)?)
    }

    fn outcome(&self) -> Result<Outcome> {
        Ok(Outcome::judged(Box::new(self.tree()?)))
    }

    #[cfg(feature = "view")]
    fn hurry(&mut self) {
        self.is_brief = true;
    }
}
