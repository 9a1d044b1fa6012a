//! A junction cost in space or on a surface, as a layer over that ground.

use super::contract::{Derivatives, Domain, Edit, Embedding, Faults, Matrices, Outcome, Trial};
use crate::adapt::Breach;
use crate::adapt::stability::Scope;
use crate::commands::request::Method;
use crate::commands::words::significant;
use crate::commands::{Failure, Result, Saved, refuse};
use crate::draft::{Curved, Geometry, Relaxer};
use crate::ground::{Ground, NEVER};
use crate::harness::Findings;
use crate::io::Sites;
use crate::layout::{Layout, Links};
use crate::network::Wiring;
use crate::network::geometry::Vector;
use crate::solve::control::Budget;
use crate::solve::priced::{cheapest, geometric_median};
use crate::truth::Costing;
use crate::{Optimality, Point, SolveOptions};

/// Of the `ground`, only the junction cost counts.
pub struct Priced {
    pub plain: Box<dyn Domain>,
    pub ground: Ground,
}

struct PricedTree {
    plain: Box<dyn Embedding>,
    costing: Costing,
    ground: Ground,
}

impl Domain for Priced {
    fn solve(&self, sites: &Sites, options: &SolveOptions) -> Result<Outcome> {
        thinned(self.plain.solve(sites, options)?, &self.ground, options)
    }

    fn open(&self, saved: &Saved) -> Result<Box<dyn Embedding>> {
        priced(self.plain.open(saved)?, &self.ground)
    }
}

fn priced(plain: Box<dyn Embedding>, ground: &Ground) -> Result<Box<dyn Embedding>> {
    let tree = plain.layout();
    let lengths = tree.edges().iter().map(|&edge| tree.distance(edge)).collect();
    let costing = Costing::in_the_open(lengths, tree.in_space()?.junction_places(), ground);
    Ok(Box::new(PricedTree { plain, costing, ground: ground.clone() }))
}

/// The shortest tree, with those junctions that are worth their price.
fn thinned(shortest: Outcome, ground: &Ground, options: &SolveOptions) -> Result<Outcome> {
    let (tree, price) = (shortest.tree.layout(), ground.junction_cost);
    if price == 0.0 {
        return Ok(shortest);
    }
    let wiring = cheapest(&tree.in_space()?, price, &*geometry(tree), &options.budget());
    let is_exact = price == NEVER && matches!(tree.links, Links::Straight);
    let tree = priced(shortest.tree.rewired(wiring, ground)?, ground)?;
    Ok(match is_exact {
        true => Outcome {
            lower_bound: Some(tree.layout().cost()),
            ..Outcome::new(tree, Optimality::Proven, None)
        },
        false => Outcome::new(tree, Optimality::Local, shortest.lower_bound),
    })
}

fn geometry<'a>(tree: Layout<'a>) -> Box<dyn Geometry<3> + 'a> {
    match tree.links {
        Links::Geodesics(tree) => Box::new(Curved::new(tree.surface())),
        Links::Straight | Links::Polylines(_) => Box::new(Relaxer::default()),
    }
}

impl PricedTree {
    /// Each junction as the Steiner points in its place, and the far ends of its links.
    fn junctions(&self) -> Result<Vec<(Vec<usize>, Vec<usize>)>> {
        let tree = self.plain.layout().in_space()?;
        let (mut places, mut all) =
            (tree.coincident_nodes(), vec![(Vec::new(), Vec::new()); tree.nodes().len()]);
        for junction in &tree.topology().junctions {
            let place = places.find(junction.node);
            all[place].0.push(junction.node);
            all[place]
                .1
                .extend(junction.neighbours().into_iter().filter(|&it| places.find(it) != place));
        }
        Ok(self.costing.junctions.0.iter().map(|&place| std::mem::take(&mut all[place])).collect())
    }

    fn unsupported<T>(what: &str) -> Result<T> {
        Err(Failure::Usage(format!("{what} knows a junction cost only in the plane")))
    }
}

impl Embedding for PricedTree {
    fn layout(&self) -> Layout<'_> {
        let costs = self.ground.has_rules().then_some((&self.costing, &self.ground));
        Layout { costs, ..self.plain.layout() }
    }

    fn optimality(&self) -> Optimality {
        Optimality::Estimate
    }

    fn adapt(&self, method: &Method, edit: &Edit) -> Result<Outcome> {
        if let Method::Track(track) = method {
            return thinned(self.plain.adapt(method, edit)?, edit.ground, track.options());
        }
        refuse(
            self.junctions()?.iter().any(|(nodes, _)| nodes.len() > 1),
            "this method follows a four-way junction only in the plane; `adapt --method track` has no such limit",
        )?;
        refuse(
            matches!(method, Method::Continuation(_)),
            "--method continuation knows a junction cost only in the plane; --method newton finds the same optimum",
        )?;
        let mut outcome = self.plain.adapt(method, edit)?;
        // A sharp angle at a site ends nothing, since no small move can pay for a new junction.
        outcome
            .breaches
            .retain(|it| !matches!(it, Breach::Angle { .. }) || !edit.ground.has_rules());
        Ok(Outcome { tree: priced(outcome.tree, edit.ground)?, ..outcome })
    }

    /// The plain optimum would part the two Steiner points of a four-way junction.
    fn refitted(&self, edit: &Edit) -> Result<Box<dyn Embedding>> {
        let plain = self.plain.refitted(edit)?;
        let (mut wiring, geometry) = (plain.layout().wiring(), geometry(plain.layout()));
        for (nodes, far_ends) in self.junctions()?.into_iter().filter(|(nodes, _)| nodes.len() > 1)
        {
            let ends: Vec<Point<3>> = far_ends.iter().map(|&end| wiring.nodes[end]).collect();
            let place = geometric_median(&ends, &*geometry).unwrap_or(wiring.nodes[nodes[0]]);
            nodes.into_iter().for_each(|node| wiring.nodes[node] = place);
        }
        self.rewired(wiring, edit.ground)
    }

    fn rewired(&self, wiring: Wiring<3>, ground: &Ground) -> Result<Box<dyn Embedding>> {
        priced(self.plain.rewired(wiring, ground)?, ground)
    }

    fn faults(&self, tolerance: f64, sites: &Sites) -> Result<Faults> {
        let (tree, geometry) = (self.layout(), geometry(self.layout()));
        if !self.ground.has_rules() {
            return self.plain.faults(tolerance, sites);
        }
        let fault = |(nodes, far_ends): (Vec<usize>, Vec<usize>)| {
            let arms =
                far_ends.iter().map(|&end| geometry.toward(tree.node(nodes[0]), tree.node(end)));
            let pull = arms.map(|arm| arm.normalize()).sum::<Vector<3>>().norm();
            let place = sites.label(nodes[0]);
            (pull > 2.0 * tolerance.to_radians())
                .then(|| format!("{place}: {} saved for each unit of shift", significant(pull, 2)))
        };
        let each = self.junctions()?.into_iter().filter_map(fault).collect();
        let unbalanced = || {
            Faults::new(
                each,
                "no small shift makes it cheaper",
                "small shifts would make it cheaper:",
            )
        };
        Ok(Faults::of_forbidden_junctions(tree, sites).unwrap_or_else(unbalanced))
    }

    fn derivatives(&self, _: Scope, _: &Sites, _: &Budget) -> Result<Derivatives> {
        Self::unsupported("`sensitivity`")
    }

    fn matrices(&self) -> Result<Matrices> {
        self.plain.matrices()
    }

    fn displacement(&self, sites: &Sites) -> Result<Vec<f64>> {
        self.plain.displacement(sites)
    }

    fn displaced(&self, edit: &Edit, delta_s: &[f64]) -> Result<Box<dyn Embedding>> {
        priced(self.plain.displaced(edit, delta_s)?, edit.ground)
    }

    fn examine(&self, _: &Trial) -> Result<Findings> {
        Self::unsupported("`validate`")
    }
}
