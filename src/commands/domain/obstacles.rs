//! The plane with solid, costly and cheap polygons, lines, an existing network or a junction cost.

use super::contract::{
    Derivatives, Domain, Edit, Embedding, Faults, Matrices, NO_SECOND_ORDER, Outcome, Tracking,
    Trial,
};
use crate::adapt::among::{
    End, RoutedAdapter, RoutedSensitivity, RoutedTracker, WeightEffect, dense,
};
use crate::adapt::stability::{Among, Scope};
use crate::commands::request::Method;
use crate::commands::words::{self, significant};
use crate::commands::{Failure, Result, Saved};
use crate::ground::{Change, Ground, RoutedTree};
use crate::harness::Findings;
use crate::io::{RoutedSensitivityReport, Sites, TreeFile, write_blocks};
use crate::layout::Layout;
use crate::network::Wiring;
use crate::solve::control::Budget;
use crate::solve::{RoutedSolution, refitted_among, solve_among};
use crate::sorting::Sort;
use crate::truth::doubts::{self, Hairline};
use crate::truth::{self, Costing, Imbalance};
use crate::{Error, Optimality, SolveOptions, parallel};

const SINGULAR: &str =
    "H is singular: some points can slide at no cost, and the figures take them to stay";

pub struct Obstacles(pub Ground);

struct Routed {
    tree: RoutedTree,
    costing: Costing,
    ground: Ground,
}

impl Domain for Obstacles {
    fn solve(&self, sites: &Sites, options: &SolveOptions) -> Result<Outcome> {
        let solution = solve_among(&sites.points()?, &self.0, options);
        Ok(outcome(solution.map_err(|error| explain(error, sites, &self.0))?, &self.0))
    }

    fn open(&self, saved: &Saved) -> Result<Box<dyn Embedding>> {
        embedding(saved.get(TreeFile::with_routes)?, self.0.clone())
    }

    fn tracker(&self, saved: &Saved, budget: &Budget) -> Result<Option<Box<dyn Tracking>>> {
        if self.0.has_rules() {
            return Ok(None);
        }
        // A tree with a site in solid ground cannot be tracked, but a change may yet move that site out.
        let tracker =
            RoutedTracker::within(&saved.get(TreeFile::with_routes)?, &self.0, budget).ok();
        Ok(tracker.map(|it| Box::new(it) as Box<dyn Tracking>))
    }
}

impl Tracking for RoutedTracker {
    fn revise(&mut self, removed: &[usize], sites: &Sites, budget: &Budget) -> Result<()> {
        let revised = self.revise_within(removed, &sites.points()?, budget);
        revised.map_err(|error| explain(error, sites, self.ground()))
    }

    fn outcome(&self) -> Result<Outcome> {
        Ok(outcome(self.solution()?, self.ground()))
    }

    #[cfg(feature = "view")]
    fn hurry(&mut self) {
        self.is_brief = true;
    }
}

impl Embedding for Routed {
    fn layout(&self) -> Layout<'_> {
        Layout::polylines(&self.tree, Some((&self.costing, &self.ground)))
    }

    fn optimality(&self) -> Optimality {
        Optimality::Estimate
    }

    fn adapt(&self, method: &Method, edit: &Edit) -> Result<Outcome> {
        let moved = edit.sites.points()?;
        let change = Change::of(&self.tree, &self.ground).moving_to(&moved).on(edit.ground);
        let adapted = match method {
            Method::Track(track) => track.revise_among(&change, edit.removed),
            Method::FirstOrder(method) => method.adapt_among(&change),
            Method::SecondOrder(_) => return Err(Failure::Usage(NO_SECOND_ORDER.to_owned())),
            Method::Continuation(method) => method.adapt_among(&change),
            Method::Reoptimise(method) => method.adapt_among(&change),
        };
        let adapted = adapted.map_err(|error| explain(error, edit.sites, edit.ground))?;
        Ok(Outcome {
            topology_ends: adapted.structure_ends(),
            residuals: Vec::from_iter(adapted.imbalance.map(|it| ("imbalance of forces", it))),
            ends: adapted.ends,
            ..outcome(adapted.solution, edit.ground)
        })
    }

    fn refitted(&self, edit: &Edit) -> Result<Box<dyn Embedding>> {
        let moved = edit.sites.points()?;
        let change = Change::of(&self.tree, &self.ground).moving_to(&moved).on(edit.ground);
        embedding(refitted_among(&change)?, edit.ground.clone())
    }

    fn rewired(&self, wiring: Wiring<3>, ground: &Ground) -> Result<Box<dyn Embedding>> {
        let (tree, routes) = wiring.finish()?;
        embedding(RoutedTree::new(tree.in_dimension()?, routes)?, ground.clone())
    }

    fn faults(&self, tolerance: f64, sites: &Sites) -> Result<Faults> {
        if let Some(faults) = Faults::of_routes(&self.tree, self.layout(), sites) {
            return Ok(faults);
        }
        let mut imbalances = truth::imbalances(&self.tree, &self.ground)?;
        imbalances.retain(|imbalance| imbalance.force > tolerance.to_radians());
        let describe = |it: &Imbalance| {
            let link = words::link(self.tree.tree().edges()[it.edge], sites);
            format!("{link}: up to {} saved for each unit of shift", significant(it.force, 2))
        };
        let sound = match self.ground.has_rules() && !self.ground.has_shapes() {
            true => "every site is joined",
            false => "no link enters solid ground",
        };
        Ok(Faults::new(
            imbalances.iter().map(describe).collect(),
            &format!("{sound}, and no small shift makes it cheaper"),
            &format!("{sound}, but small shifts would make it cheaper:"),
        ))
    }

    fn doubts(&self, sites: &Sites) -> Vec<String> {
        let (tree, ground) = (&self.tree, &self.ground);
        if !ground.has_shapes() {
            return Vec::new();
        }
        let (hairlines, overruled) =
            parallel::join(|| doubts::hairlines(tree, ground), || doubts::overruled(tree, ground));
        let gap = |&Hairline { edge, width, between: [a, b] }: &Hairline| {
            let [from, to] = tree.tree().edges()[edge].map(|node| sites.label(node));
            let sides = if a == b {
                format!("in {}", ground.label(a))
            } else {
                format!("between {} and {}", ground.label(a), ground.label(b))
            };
            format!(
                "from {from} to {to}, {sides}, as narrow as {}{}",
                significant(width, 2),
                words::unit(sites)
            )
        };
        let pair = |&[cheap, dear]: &[usize; 2]| {
            format!("{} by {}", ground.label(Some(cheap)), ground.label(Some(dear)))
        };
        let gaps =
            "the tree slips through a hairline gap in solid ground (--clearance closes such gaps):";
        let overlaps = "cheap ground is overruled where dearer ground overlaps it (a line given with --corridors is not):";
        let warnings = [
            (!hairlines.is_empty()).then(|| words::sample(gaps, hairlines.iter().map(gap))),
            (!overruled.is_empty()).then(|| words::sample(overlaps, overruled.iter().map(pair))),
        ];
        warnings.into_iter().flatten().collect()
    }

    fn derivatives(&self, scope: Scope, sites: &Sites, budget: &Budget) -> Result<Derivatives> {
        let found = RoutedSensitivity::new(&self.tree, &self.ground)?;
        let uncertainty = scope.deviations.map(|it| found.errors(it)).transpose()?;
        let report = RoutedSensitivityReport::within(&found, uncertainty, budget)?;
        let at_end = found.end_at_rest().map(|end| {
            let place = end.describe(&self.tree, &self.ground, |node| sites.label(node));
            format!("the tree lies at the very end of its structure, and the margins near there are zero: {place}")
        });
        let arena =
            Among { solution: found.solution(), ground: &self.ground, tracker: Default::default() };
        let mut sheet = report.sheet(sites)?;
        let next_best = match self.ground.has_rules() {
            true => None,
            false => sheet.study(&arena, scope, budget)?,
        };
        let remarks =
            describe_weights(report.weights, &self.ground, sites).into_iter().chain(self.scope());
        Ok(Derivatives {
            tree: outcome(found.solution().clone(), &self.ground).tree,
            sheet,
            next_best: next_best.map(|it| outcome(it, &self.ground).tree),
            remark: remarks.reduce(|first, second| first + "\n" + &second),
            warnings: found
                .is_singular()
                .then(|| SINGULAR.to_owned())
                .into_iter()
                .chain(at_end)
                .collect(),
            write_matrix: Box::new(move |sites, out| write_blocks(found.blocks(), sites, out)),
        })
    }

    fn matrices(&self) -> Result<Matrices> {
        let dense::Derivatives { gradient, hessian, by_terminal, by_weight, .. } =
            dense::Derivatives::new(&Change::of(&self.tree, &self.ground))?;
        Ok(Matrices { gradient, hessian, by_terminal, by_weight })
    }

    fn displacement(&self, sites: &Sites) -> Result<Vec<f64>> {
        self.tree.tree().displacement(sites)
    }

    fn displaced(&self, edit: &Edit, delta_s: &[f64]) -> Result<Box<dyn Embedding>> {
        let (moved, still) = (edit.sites.points()?, Change::of(&self.tree, &self.ground));
        let tree = dense::Derivatives::new(&still)?.displaced(&still.moving_to(&moved), delta_s)?;
        embedding(tree, edit.ground.clone())
    }

    fn examine(&self, trial: &Trial) -> Result<Findings> {
        let findings = trial.harness.examine_among(trial.name, &self.tree, &self.ground);
        findings.map_err(|error| explain(error, trial.sites, &self.ground))
    }
}

impl Routed {
    /// What a sensitivity can tell where there is an existing network or a junction cost.
    fn scope(&self) -> Option<String> {
        let tied = self.tree.tree().topology().tied_terminals().len();
        let built = (tied > 0).then(|| {
            format!(
                "\n{} on the existing network: taken to stay put, with no margin",
                words::count(tied, "terminal")
            )
        });
        let scope = "all of this holds for the tree's own structure, with each tap on its own line; there are no radii, \
            so a tree with other taps or junctions may become cheaper within a margin";
        self.ground.has_rules().then(|| scope.to_owned() + &built.unwrap_or_default())
    }
}

pub fn embedding(tree: RoutedTree, ground: Ground) -> Result<Box<dyn Embedding>> {
    Ok(Box::new(Routed { costing: truth::cost(&tree, &ground)?, tree, ground }))
}

fn outcome(solution: RoutedSolution, ground: &Ground) -> Outcome {
    let RoutedSolution { tree, costing, optimality, lower_bound } = solution;
    Outcome::new(
        Box::new(Routed { tree, costing, ground: ground.clone() }),
        optimality,
        lower_bound,
    )
}

/// Names the site that a search could not reach, counts the others like it, and says what to do.
fn explain(error: Error, sites: &Sites, ground: &Ground) -> Failure {
    let problem = match &error {
        Error::InSolidGround { terminal, obstacle } => {
            format!("{} lies in solid ground: {obstacle}", sites.label(*terminal))
        }
        Error::CutOff { terminal, obstacle } => {
            let rest = if ground.existing.is_empty() { "other sites" } else { "existing network" };
            format!("{} is cut off from the {rest} by {obstacle}", sites.label(*terminal))
        }
        Error::StructureLost { .. } | Error::EntersSolidGround { .. } => {
            return Failure::Usage(format!("{error}; `adapt --method track` has no such limit"));
        }
        _ => return error.into(),
    };
    let mut ground = ground.clone();
    let found = sites.points().is_ok_and(|terminals| ground.find_exits(&terminals).is_ok());
    Failure::Usage(match ground.exits.len() {
        count @ 2.. if found => format!(
            "{problem}; {count} sites in all lie in solid ground or are cut off; pass --let-out to let them out"
        ),
        _ => format!("{problem}; pass --let-out to let such a site out"),
    })
}

/// Lists what each weight does, the one with the most effect on the cost first.
fn describe_weights(
    mut effects: Vec<WeightEffect>,
    ground: &Ground,
    sites: &Sites,
) -> Option<String> {
    let describe = |effect: &WeightEffect| {
        let name = ground.obstacles.get(effect.obstacle).map_or("corridors", |it| &it.name);
        let farthest = effect.moves.iter().map(|(_, [x, y])| x.hypot(*y)).fold(0.0, f64::max);
        let limit = |limit: Option<(f64, End)>| limit.map(|(weight, _)| significant(weight, 5));
        let range = match effect.limits.map(limit) {
            [Some(low), Some(high)] => format!("from {low} to {high}"),
            [Some(low), None] => format!("from {low} up"),
            [None, Some(high)] => format!("up to {high}"),
            [None, None] => "at any weight".to_owned(),
        };
        let [cost, junctions] =
            [effect.cost_slope, farthest].map(|value| words::amount(value, sites));
        format!(
            "{name} ({}): cost {cost}, junctions up to {junctions}; the structure holds {range}",
            ground.weight_of(effect.obstacle)
        )
    };
    effects.sort_by_number(|it| -it.cost_slope);
    let heading = "per unit of an obstacle's weight:";
    (!effects.is_empty())
        .then(|| words::list(heading, effects.iter().map(describe), "-o FILE.json has them all"))
}
