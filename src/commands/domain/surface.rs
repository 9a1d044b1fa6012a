//! The ellipsoid and the sphere.

use super::contract::{
    Derivatives, Domain, Edit, Embedding, Faults, Matrices, NO_SECOND_ORDER, Outcome, Trial,
};
use crate::adapt::stability::Scope;
use crate::adapt::surface::{SurfaceAdapted, SurfaceAdapter, SurfaceSensitivity, dense};
use crate::commands::request::Method;
use crate::commands::{Failure, Result, Saved};
use crate::ground::Ground;
use crate::harness::Findings;
use crate::io::{Sites, SurfaceSensitivityReport, TreeFile, write_blocks};
use crate::layout::Layout;
use crate::network::Wiring;
use crate::solve::control::Budget;
use crate::solve::{SurfaceSolution, solve_on};
use crate::surface::SurfaceTree;
use crate::{Optimality, SolveOptions, draft};

/// The sites say which surface it is.
pub struct Curved;

impl Domain for Curved {
    fn solve(&self, sites: &Sites, options: &SolveOptions) -> Result<Outcome> {
        let (terminals, surface) = sites.on_surface()?;
        Ok(outcome(solve_on(&terminals, surface, options)?))
    }

    fn open(&self, saved: &Saved) -> Result<Box<dyn Embedding>> {
        Ok(Box::new(saved.get(TreeFile::on_surface)?))
    }
}

impl Embedding for SurfaceTree {
    fn layout(&self) -> Layout<'_> {
        Layout::geodesics(self)
    }

    fn optimality(&self) -> Optimality {
        self.flat().local_optimality()
    }

    fn adapt(&self, method: &Method, edit: &Edit) -> Result<Outcome> {
        let (moved, _) = edit.sites.on_surface()?;
        let SurfaceAdapted { solution, breaches, evidence, topology_ends } = match method {
            Method::Track(track) => track.revise_on(self, edit.removed, &moved),
            Method::FirstOrder(method) => method.adapt_on(self, &moved),
            Method::SecondOrder(_) => return Err(Failure::Usage(NO_SECOND_ORDER.to_owned())),
            Method::Continuation(method) => method.adapt_on(self, &moved),
            Method::Reoptimise(method) => method.adapt_on(self, &moved),
        }?;
        // A topology can have several optima here, so a duality gap would promise too much.
        let residuals = Vec::from_iter(evidence.map(|it| ("gradient norm", it.gradient_norm)));
        Ok(Outcome { breaches, topology_ends, residuals, ..outcome(solution) })
    }

    fn refitted(&self, edit: &Edit) -> Result<Box<dyn Embedding>> {
        Ok(Box::new(draft::Curved::relaxed(self, &edit.sites.on_surface()?.0)?))
    }

    fn rewired(&self, wiring: Wiring<3>, _: &Ground) -> Result<Box<dyn Embedding>> {
        Ok(Box::new(self.with_tree(wiring.finish()?.0)?))
    }

    fn faults(&self, tolerance: f64, sites: &Sites) -> Result<Faults> {
        Ok(Faults::of_angles(&self.violations(tolerance), sites))
    }

    fn derivatives(&self, scope: Scope, sites: &Sites, budget: &Budget) -> Result<Derivatives> {
        let found =
            SurfaceSensitivity::new(self).map_err(|error| Failure::naming_node(error, sites))?;
        let uncertainty = scope.deviations.map(|it| found.errors(it)).transpose()?;
        let mut sheet =
            SurfaceSensitivityReport::within(&found, uncertainty, budget).sheet(sites)?;
        let next_best = sheet.study(&found, scope, budget)?;
        let tree = Box::new(found.tree().clone());
        Ok(Derivatives::new(
            tree,
            sheet,
            next_best.map(|it| Box::new(it) as _),
            Box::new(move |sites, out| write_blocks(found.blocks(), sites, out)),
        ))
    }

    fn matrices(&self) -> Result<Matrices> {
        let dense::Derivatives { gradient, hessian, by_terminal } = dense::Derivatives::new(self)?;
        Ok(Matrices::without_weights(gradient, hessian, by_terminal))
    }

    fn displacement(&self, sites: &Sites) -> Result<Vec<f64>> {
        Ok(dense::displacement(self, &sites.on_surface()?.0)?.as_slice().to_vec())
    }

    fn displaced(&self, edit: &Edit, delta_s: &[f64]) -> Result<Box<dyn Embedding>> {
        Ok(Box::new(dense::displaced(self, &edit.sites.on_surface()?.0, delta_s)?))
    }

    fn examine(&self, trial: &Trial) -> Result<Findings> {
        Ok(trial.harness.examine_on(trial.name, self)?)
    }
}

fn outcome(solution: SurfaceSolution) -> Outcome {
    Outcome::new(Box::new(solution.tree), solution.optimality, solution.lower_bound)
}
