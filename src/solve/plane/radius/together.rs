//! How far all sites can move at once, and the next-best tree. Both list trees from the [drifting](super::drift)
//! components.
//!
//! When every site moves by at most ρ, a component on k sites changes its length by at most kρ. So the design's
//! components are charged that much, and all others get it as a discount. A tree that is then no shorter than the
//! design cannot win. The few that are get the sharper bound of [`Exchange::harmless_radius`], one by one.

use std::f64::consts::TAU;

use smallvec::smallvec;

use super::alone::Alone;
use super::design::{Design, Exchange};
use super::drift::{Drifting, Leeway};
use super::form::{Complex, Shifts, modulus, steepest_descent};
use super::full::{self, Full};
use crate::network::geometry::resolution;
use crate::solve::concatenation::{Catalogue, Choices, Hyperedge, Next, Vertices};
use crate::solve::control::{Allowance, Budget};
use crate::solve::plane::extent::Extent;
use crate::solve::plane::sites::Sites;

// These were set by judgement.
/// A radius is taken this much short of the bound that limits it, so that the same bound does not stop the next search.
const SHORT_OF: f64 = 0.98;
/// Where the work does not suffice, the radius is cut by this factor, at most this often.
const RETREAT: f64 = 0.5;
const MOST_RETREATS: usize = 7;
/// Past this many trees that turn out harmless, a smaller radius is the quicker proof.
const MOST_HARMLESS: usize = 150;
/// The search for the next-best tree widens its gap by this factor at a time.
const WIDENING: f64 = 3.0;
/// Edges count as meeting at under 120° if they fall short by this many radians.
const ANGLE_SLACK: f64 = 1e-7;

/// A move of several sites by the same distance that ends the design's range or its lead.
#[derive(Debug, Clone)]
pub(super) struct Witness {
    pub distance: f64,
    pub directions: Shifts,
    /// The tree that takes over, unless the range ends.
    pub rival: Option<Exchange>,
}

pub(super) struct Together<'a> {
    design: &'a Design,
    sites: Sites,
    /// Real components, which give the tests their upper bounds.
    known: Vec<Hyperedge>,
    /// The most work for one attempt.
    work: usize,
    budget: &'a Budget,
}

impl Witness {
    /// The shortest move that ends the range of the topology, or that one site has found alone.
    pub fn first(design: &Design, margins: &[(f64, Complex)], found: &[Option<Alone>]) -> Self {
        let alone = (0..).zip(found.iter().zip(margins)).map(|(site, (alone, &margin))| {
            let (distance, direction) = alone.as_ref().map_or(margin, |it| it.end);
            let rival = alone.as_ref().and_then(|it| it.rival.clone());
            Self { distance, directions: smallvec![(site, direction)], rival }
        });
        let at_range = design.conditions.iter().map(|condition| {
            let directions = steepest_descent(&condition.gradient);
            Self { distance: condition.end_along(&directions), directions, rival: None }
        });
        let none = Self { distance: f64::INFINITY, directions: Shifts::new(), rival: None };
        alone
            .chain(at_range)
            .fold(none, |best, next| if next.distance < best.distance { next } else { best })
    }

    fn consider(&mut self, design: &Design, rival: &Exchange) {
        if let Some((distance, directions)) = rival.joint_win(design, self.distance) {
            *self = Self { distance, directions, rival: Some(rival.clone()) };
        }
    }
}

impl<'a> Together<'a> {
    pub fn new(design: &'a Design, known: &[Full], work: usize, budget: &'a Budget) -> Self {
        let sites = Sites::new(design.points(), Extent::All);
        let mut places = vec![0; sites.inputs.len()];
        (0..).zip(&sites.inputs).for_each(|(place, &input)| places[input as usize] = place);
        let hyperedge = |full: &Full| {
            let mut vertices: Vertices = full.sites().map(|site| places[site as usize]).collect();
            vertices.sort_unstable();
            Hyperedge { vertices, length: full.length() }
        };
        let known = known.iter().filter(|full| full.size() > 2).map(hyperedge).collect();
        Self { design, sites, known, work, budget }
    }

    /// A distance that all sites may move. These rivals, and those that it meets, improve the witness.
    pub fn radius(&self, rivals: &[&Exchange], witness: &mut Witness) -> Option<f64> {
        rivals.iter().for_each(|rival| witness.consider(self.design, rival));
        let harmless = rivals.iter().map(|rival| rival.harmless_radius(self.design));
        let range = self.design.conditions.iter().map(|it| it.steady_radius());
        let mut radius = SHORT_OF * range.chain(harmless).fold(witness.distance, f64::min);
        let (mut pool, mut retreats) = (None, 0);
        while radius > self.design.tolerance {
            let allowance = &mut self.budget.allow(self.work);
            pool = pool.or_else(|| self.pool(Leeway { drift: radius, excess: 0.0 }, allowance));
            match pool
                .as_ref()
                .and_then(|pool| self.least_harmless(pool, radius, witness, allowance))
            {
                Some(harmless) if harmless >= radius => return Some(radius),
                Some(harmless) => radius = SHORT_OF * harmless,
                None if retreats == MOST_RETREATS || self.budget.is_spent() => return None,
                None => (radius, retreats) = (RETREAT * radius, retreats + 1),
            }
        }
        Some(0.0)
    }

    /// The harmless radius of a rival for which that is under `radius`, or infinity if there is none.
    fn least_harmless(
        &self,
        pool: &[Full],
        radius: f64,
        witness: &mut Witness,
        allowance: &mut Allowance,
    ) -> Option<f64> {
        let design = self.design;
        let pool = self.possible(pool, radius);
        let (mut least, mut count) = (Some(f64::INFINITY), 0);
        self.list(
            &pool,
            Leeway { drift: radius, excess: -design.tolerance },
            allowance,
            &mut |rival| {
                let harmless = rival.harmless_radius(design);
                witness.consider(design, &rival);
                count += 1;
                if harmless >= radius && count <= MOST_HARMLESS {
                    return Next::Other;
                }
                least = Some(harmless).filter(|&it| it < radius);
                Next::Nothing
            },
        )?;
        least
    }

    /// The shortest other Steiner tree, if one is within a typical edge of the design or among these rivals.
    /// The outer `None` means that the work did not suffice.
    pub fn next_best<'r>(
        &self,
        rivals: impl Iterator<Item = &'r Exchange>,
    ) -> Option<Option<Exchange>> {
        let design = self.design;
        let present = rivals.filter(|it| it.is_distinct_steiner_tree(design));
        let closest = present.min_by(|a, b| a.gap(design).total_cmp(&b.gap(design)));
        let known = closest.map(|it| it.gap(design));
        if known.is_some_and(|gap| gap <= design.tolerance) {
            return Some(closest.cloned());
        }
        let widest = known.unwrap_or(design.typical_edge()) + 2.0 * design.tolerance;
        let mut excess = design.typical_edge() / design.points().len() as f64 / WIDENING;
        loop {
            let (leeway, mut best) = (Leeway { drift: 0.0, excess: excess.min(widest) }, None);
            let allowance = &mut self.budget.allow(self.work);
            let pool = self.possible(&self.pool(leeway, allowance)?, 0.0);
            self.list(&pool, leeway, allowance, &mut |rival| {
                if rival.added.is_empty() || !rival.is_distinct_steiner_tree(design) {
                    return Next::Other;
                }
                let is_tie = rival.gap(design) <= design.tolerance;
                best = Some(rival);
                if is_tie { Next::Nothing } else { Next::Shorter }
            })?;
            if best.is_some() || excess >= widest {
                return Some(best);
            }
            excess *= WIDENING;
        }
    }

    fn pool(&self, leeway: Leeway, allowance: &mut Allowance) -> Option<Vec<Full>> {
        let points = self.design.points();
        let leeway = Leeway { drift: leeway.drift + resolution(points), ..leeway };
        let known = &Catalogue::new(points.len(), &self.known);
        let shapes = Drifting { sites: &self.sites, known, leeway }.components(allowance)?;
        Some(self.design.pool(shapes.into_iter().map(|shape| Full::new(shape, points))))
    }

    /// The part of a pool whose edges can all have a length within this drift.
    fn possible(&self, pool: &[Full], drift: f64) -> Vec<Full> {
        let (own, others) = pool.split_at(self.design.fulls.len());
        let can_exist =
            |full: &&Full| full.conditions().all(|it| it.value > 0.0 || it.steady_radius() < drift);
        own.iter().chain(others.iter().filter(can_exist)).cloned().collect()
    }

    /// Shows `visit` the trees that can come within the leeway's excess of the design.
    fn list(
        &self,
        pool: &[Full],
        Leeway { drift, excess }: Leeway,
        allowance: &mut Allowance,
        visit: &mut dyn FnMut(Exchange) -> Next,
    ) -> Option<()> {
        let (design, own) = (self.design, self.design.fulls.len());
        let mut hyperedges: Vec<Hyperedge> = pool.iter().map(Full::hyperedge).collect();
        for (member, hyperedge) in hyperedges.iter_mut().enumerate() {
            hyperedge.length +=
                hyperedge.vertices.len() as f64 * if member < own { drift } else { -drift };
        }
        let cutoff = hyperedges[..own].iter().map(|it| it.length).sum::<f64>() + excess;
        let mut tree = self.sites.tree.clone();
        tree.iter_mut()
            .for_each(|edge| edge.ends = edge.ends.map(|it| self.sites.inputs[it as usize]));
        // No tree under the cutoff can afford one of these edges unless the discounts are far too large.
        let surcharge = 2.0 * tree[tree.len() - 1].length + excess + 8.0 * drift;
        let choices = Choices::new(&tree, surcharge, hyperedges);
        let mut program = choices.unconstrained();
        crowds(pool, drift).iter().for_each(|crowd| program.take_at_most(1, crowd));
        program.search(cutoff, allowance, &mut |taken, edges, _| {
            visit(design.exchange(pool, taken, edges, &[]))
        })
    }
}

/// Sets of components that leave one site within less than 120° of each other, however the sites drift. A shortest
/// tree has at most one of each set. This is what rules out the collapsed forms of the design itself.
fn crowds(pool: &[Full], drift: f64) -> Vec<Vec<usize>> {
    let mut crowds = Vec::new();
    for (site, members) in full::by_site(pool.iter()) {
        let headings = |&member: &usize| {
            let leaving = pool[member].leaving(site);
            let turn = libm::asin(leaving.spread() * drift / modulus(leaving.value));
            turn.is_finite().then(|| {
                (member, libm::atan2(leaving.value.im, leaving.value.re) - turn, 2.0 * turn)
            })
        };
        let all: Vec<(usize, f64, f64)> = members.iter().filter_map(headings).collect();
        for &(_, start, _) in &all {
            let fits = |it: &&(usize, f64, f64)| {
                (it.1 - start).rem_euclid(TAU) + it.2 < TAU / 3.0 - ANGLE_SLACK
            };
            crowds.push(all.iter().filter(fits).map(|it| it.0).collect::<Vec<usize>>());
        }
    }
    crowds.retain(|crowd| crowd.len() > 1);
    crowds
}
