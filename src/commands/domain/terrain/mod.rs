//! The plane with rasters of weights and heights, and whatever else lies on it.

mod window;

use std::time::Instant;

use super::contract::{
    Derivatives, Domain, Edit, Embedding, Faults, Matrices, NO_SECOND_ORDER, Outcome, Tracking,
    Trial,
};
use crate::adapt::among::Ending;
use crate::adapt::stability::Scope;
use crate::adapt::terrain::{Adapted, Dense, Sensitivity, continuation, first_order, refitted};
use crate::adapt::{Reoptimise, Stability, Uncertainty};
use crate::commands::request::Method;
use crate::commands::{Failure, Result, Saved, refuse, words};
use crate::ground::{Ground, RoutedTree};
use crate::harness::Findings;
use crate::harness::grounds::terrain::examine;
use crate::io::raster::Margin;
use crate::io::{Limit, Sheet, Sites, TreeFile, write_blocks};
use crate::layout::{Layout, padded_ellipse};
use crate::network::Wiring;
use crate::network::geometry::padded;
use crate::solve::control::Budget;
use crate::solve::terrain::continuum::Field;
use crate::solve::terrain::{Memory, savings, search};
use crate::sorting::Sort;
use crate::truth::{self, Costing};
use crate::{Error, Optimality, Point, SolveOptions};
use window::{meets_crop, points_of, read};

const SINGULAR: &str =
    "H is not positive definite at some points of the routes, and the figures take those to stay";
const SCOPE: &str = "over terrain there are no margins and no radii: these derivatives hold until a route meets a kink of \
    the ground or another way round wins, which on rough ground is within a cell";

pub struct Rasters(pub Ground);

/// The rasters of its ground have been read.
struct Draped {
    tree: RoutedTree,
    costing: Costing,
    ground: Ground,
}

impl Domain for Rasters {
    fn solve(&self, sites: &Sites, options: &SolveOptions) -> Result<Outcome> {
        let terminals = sites.points()?;
        searched(&self.0, sites, &[], options, |ground, options| {
            search(&terminals, ground, options)
        })
    }

    fn open(&self, saved: &Saved) -> Result<Box<dyn Embedding>> {
        Ok(Box::new(self.opened(saved)?))
    }

    fn tracker(&self, saved: &Saved, budget: &Budget) -> Result<Option<Box<dyn Tracking>>> {
        let Draped { tree, ground, costing } = self.opened(saved)?;
        // Ways out of solid ground are found anew for each change, and a tree that cannot be built has to be mended first.
        let memory = (ground.exits.is_empty() && costing.cost().is_finite())
            .then(|| Memory::of(&tree, &ground, budget).ok());
        Ok(memory.flatten().map(|it| Box::new(it) as Box<dyn Tracking>))
    }
}

impl Rasters {
    fn opened(&self, saved: &Saved) -> Result<Draped> {
        let tree = saved.get(TreeFile::with_routes)?;
        let ground = read(&self.0, saved.sites(), &points_of(&tree), Margin::Usual)?;
        Draped::new(tree, ground)
    }
}

impl Tracking for Memory {
    fn revise(&mut self, removed: &[usize], sites: &Sites, budget: &Budget) -> Result<()> {
        let (ground, terminals) =
            (read(self.ground(), sites, &[], Margin::Usual)?, sites.points()?);
        let explained = |error| explain(error, sites, &ground);
        if ground.terrain.has_cells_of(&self.ground().terrain) {
            return Memory::revise(self, removed, &terminals, budget).map_err(explained);
        }
        let tree = self.tree()?;
        let mut wider =
            Memory::of(&tree, &read(&ground, sites, &points_of(&tree), Margin::Usual)?, budget)?;
        Memory::revise(&mut wider, removed, &terminals, budget).map_err(explained)?;
        *self = wider;
        Ok(())
    }

    fn outcome(&self) -> Result<Outcome> {
        Ok(Draped::new(self.tree()?, self.ground().clone())?.outcome(true))
    }
}

impl Draped {
    fn new(tree: RoutedTree, ground: Ground) -> Result<Self> {
        Ok(Self { costing: truth::terrain::cost(&tree, &ground)?, tree, ground })
    }

    /// It is a local optimum if its search was finished, and it can be built.
    fn outcome(self, is_finished: bool) -> Outcome {
        let is_local = is_finished && self.costing.cost().is_finite();
        Outcome::new(
            Box::new(self),
            if is_local { Optimality::Local } else { Optimality::Estimate },
            None,
        )
    }

    fn field(&self) -> Result<Field> {
        Ok(Field::new(&self.ground, self.tree.tree().terminals())?)
    }

    /// The ground of an edit, with the cells that have been read already. Its options named the same rasters.
    fn ground_of(&self, other: &Ground) -> Ground {
        Ground { terrain: self.ground.terrain.clone(), ..other.clone() }
    }

    fn is_own(&self, other: &Ground) -> bool {
        !self.ground.terrain.is_new()
            && Ground { stored_magnitude: self.ground.stored_magnitude, ..self.ground_of(other) }
                == self.ground
    }

    /// The result of a method that keeps the topology.
    fn followed(
        &self,
        edit: &Edit,
        method: impl Fn(&[Point<2>], &Field) -> crate::Result<Adapted>,
    ) -> Result<Outcome> {
        let ground =
            read(&self.ground_of(edit.ground), edit.sites, &points_of(&self.tree), Margin::Usual)?;
        let field = Field::new(&ground, self.tree.tree().terminals())?;
        let Adapted { tree, ends } = method(&edit.sites.points()?, &field)
            .map_err(|error| explain(error, edit.sites, &ground))?;
        Ok(Outcome { ends, ..Outcome::judged(Box::new(Self::new(tree, ground)?)) })
    }
}

impl Embedding for Draped {
    fn layout(&self) -> Layout<'_> {
        Layout::polylines(&self.tree, Some((&self.costing, &self.ground)))
    }

    fn optimality(&self) -> Optimality {
        Optimality::Estimate
    }

    fn adapt(&self, method: &Method, edit: &Edit) -> Result<Outcome> {
        let (tree, is_own) = (&self.tree, self.is_own(edit.ground));
        refuse(
            !is_own && matches!(method, Method::FirstOrder(_) | Method::Continuation(_)),
            "over terrain this method follows only a move of the sites, and the ground is not the tree's own; \
            `adapt --method track` has no such limit",
        )?;
        let mut outcome = match method {
            Method::Track(track) => {
                let (terminals, ground) = (edit.sites.points()?, self.ground_of(edit.ground));
                return searched(
                    &ground,
                    edit.sites,
                    &points_of(tree),
                    track.options(),
                    |ground, options| {
                        Memory::tracking(
                            (tree, edit.removed),
                            &terminals,
                            (ground, !is_own),
                            options.method,
                            &options.budget(),
                        )?
                        .tree()
                    },
                );
            }
            Method::FirstOrder(method) => {
                return self
                    .followed(edit, |moved, field| first_order(*method, tree, moved, field));
            }
            Method::SecondOrder(_) => return Err(Failure::Usage(NO_SECOND_ORDER.to_owned())),
            Method::Continuation(method) => {
                self.followed(edit, |moved, field| continuation(*method, tree, moved, field))?
            }
            Method::Reoptimise(method) => {
                refuse(
                    *method != Reoptimise::Newton,
                    "over terrain, only --method newton optimises the old topology",
                )?;
                self.followed(edit, |moved, field| refitted(tree, moved, field))?
            }
        };
        let end = outcome.ends.iter().find(|it| it.kind != Ending::Singular).map(|it| it.fraction);
        outcome.topology_ends = end.filter(|_| matches!(method, Method::Continuation(_)));
        if end.is_none() && outcome.tree.layout().cost().is_finite() {
            outcome.optimality = Optimality::Local;
        }
        Ok(outcome)
    }

    fn refitted(&self, edit: &Edit) -> Result<Box<dyn Embedding>> {
        Ok(self.followed(edit, |moved, field| refitted(&self.tree, moved, field))?.tree)
    }

    fn rewired(&self, wiring: Wiring<3>, ground: &Ground) -> Result<Box<dyn Embedding>> {
        let (tree, routes) = wiring.finish()?;
        let is_read = ground.terrain.rasters().all(|it| it.grid.is_some());
        let ground = if is_read { ground.clone() } else { self.ground_of(ground) };
        Ok(Box::new(Self::new(RoutedTree::new(tree.in_dimension()?, routes)?, ground)?))
    }

    fn faults(&self, tolerance: f64, sites: &Sites) -> Result<Faults> {
        if let Some(faults) = Faults::of_routes(&self.tree, self.layout(), sites) {
            return Ok(faults);
        }
        let large = savings(&self.tree, &self.field()?)
            .into_iter()
            .filter(|it| it.1 > tolerance.to_radians());
        let describe = |(edge, share): (usize, f64)| {
            format!(
                "{} of the part with {}",
                words::percent(share),
                words::link(self.tree.tree().edges()[edge], sites)
            )
        };
        Ok(Faults::new(
            large.map(describe).collect(),
            "no link enters solid ground, and no small shift was found to pay",
            "no link enters solid ground, but small shifts would save:",
        ))
    }

    fn doubts(&self, _: &Sites) -> Vec<String> {
        let mut doubts = Vec::new();
        for raster in self.ground.terrain.rasters() {
            let changed = raster
                .is_changed
                .then(|| "it is not the raster that the tree was made on".to_owned());
            let all = raster.grid.iter().flat_map(|grid| grid.warnings.clone()).chain(changed);
            doubts.extend(all.map(|doubt| format!("{}: {doubt}", raster.name())));
        }
        let cropped = "a route runs along the side of the widest window that can be read, so a cheaper one may lie beyond";
        doubts.extend(meets_crop(&self.tree, &self.ground.terrain).then(|| cropped.to_owned()));
        doubts
    }

    fn derivatives(&self, scope: Scope, sites: &Sites, budget: &Budget) -> Result<Derivatives> {
        if let Some(faults) = Faults::of_routes(&self.tree, self.layout(), sites) {
            return Err(Failure::Usage(format!(
                "this tree cannot be built, and has no derivatives; it is {}",
                faults.summary(false)
            )));
        }
        let found = Sensitivity::new(&self.tree, &self.field()?, budget)?;
        let tree = Self::new(found.tree.clone(), self.ground.clone())?;
        let (influence, count) = (found.influence(), sites.count());
        let mut ranking = Vec::from_iter(0..count);
        ranking.sort_by_number(|&terminal| -influence[terminal]);
        let in_space = |Uncertainty { ellipses, length_deviation }| Uncertainty {
            ellipses: ellipses.iter().map(padded_ellipse).collect(),
            length_deviation,
        };
        let sheet = Sheet {
            dimension: 2,
            length: tree.tree.length(),
            measure: "cost",
            ranking,
            influence,
            gradient: found.gradient.iter().map(|slope| padded(slope)).collect(),
            margins: (0..count).map(|_| Limit::NotComputed).collect(),
            stability: Stability::unknown(count),
            is_studied: true,
            uncertainty: scope.deviations.map(|it| found.errors(it)).transpose()?.map(in_space),
            more: vec![
                ("cost", tree.costing.cost().into()),
                ("singular", found.is_singular.into()),
            ],
        };
        Ok(Derivatives {
            remark: Some(SCOPE.to_owned()),
            warnings: self
                .doubts(sites)
                .into_iter()
                .chain(found.is_singular.then(|| SINGULAR.to_owned()))
                .collect(),
            ..Derivatives::new(
                Box::new(tree),
                sheet,
                None,
                Box::new(move |sites, out| write_blocks(&found.blocks, sites, out)),
            )
        })
    }

    fn matrices(&self) -> Result<Matrices> {
        let (gradient, [hessian, by_terminal]) =
            Dense::new(&self.tree, &self.field()?).matrices()?;
        Ok(Matrices::without_weights(gradient, hessian, by_terminal))
    }

    fn displacement(&self, sites: &Sites) -> Result<Vec<f64>> {
        self.tree.tree().displacement(sites)
    }

    fn displaced(&self, edit: &Edit, delta_s: &[f64]) -> Result<Box<dyn Embedding>> {
        let tree =
            Dense::new(&self.tree, &self.field()?).displaced(&edit.sites.points()?, delta_s)?;
        Ok(Box::new(Self::new(tree, self.ground_of(edit.ground))?))
    }

    fn examine(&self, trial: &Trial) -> Result<Findings> {
        examine(trial.harness, trial.name, &self.tree, &self.ground)
            .map_err(|error| explain(error, trial.sites, &self.ground))
    }
}

/// Runs a search, and again in the widest window if the usual one cut a site off or held a route back.
fn searched(
    ground: &Ground,
    sites: &Sites,
    others: &[Point<2>],
    options: &SolveOptions,
    search: impl Fn(&Ground, &SolveOptions) -> crate::Result<RoutedTree>,
) -> Result<Outcome> {
    let mut ground = read(ground, sites, others, Margin::Usual)?;
    let options = &SolveOptions { started: Some(Instant::now()), ..options.clone() };
    let mut found = search(&ground, options);
    let is_held_back = match &found {
        Ok(tree) => meets_crop(tree, &ground.terrain) && !options.budget().is_spent(),
        Err(error) => matches!(error, Error::CutOff { .. }) && ground.terrain.is_cropped(),
    };
    if is_held_back {
        ground = read(&ground, sites, others, Margin::Widest)?;
        found = search(&ground, options);
    }
    let tree = Draped::new(found.map_err(|error| explain(error, sites, &ground))?, ground)?;
    Ok(tree.outcome(!options.budget().is_spent()))
}

/// Names the site that a search could not reach.
fn explain(error: Error, sites: &Sites, ground: &Ground) -> Failure {
    let advice = if ground.has_outlines() {
        "; --let-out lets a site out of polygons, but not of cells"
    } else {
        ""
    };
    Failure::Usage(match &error {
        Error::InSolidGround { terminal, obstacle } => {
            format!("{} lies in solid ground: {obstacle}{advice}", sites.label(*terminal))
        }
        Error::CutOff { terminal, .. } => {
            let rest = if ground.existing.is_empty() { "other sites" } else { "existing network" };
            let solid = if ground.has_outlines() {
                "solid ground, cells without data"
            } else {
                "cells that are solid or have no data,"
            };
            format!(
                "{} is cut off from the {rest} by {solid} or the raster's edge{advice}",
                sites.label(*terminal)
            )
        }
        Error::StructureLost { .. } => format!("{error}; `adapt --method track` has no such limit"),
        _ => return error.into(),
    })
}
