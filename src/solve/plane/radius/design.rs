//! The tree under study, and its rivals as exchanges of components.

use std::collections::HashMap;

use super::form::{
    Complex, Condition, Shifts, first_root, modulus, steepest_descent, summed, total,
};
use super::full::{self, Full, Identity};
use crate::network::Distinct;
use crate::network::geometry::compensated_sum;
use crate::solve::PROOF_TOLERANCE;
use crate::solve::concatenation::Edge;
use crate::solve::plane::branch::{FORK, Shape};
use crate::solve::plane::shape;
use crate::{Point, Tree};

/// A rival's lead along a move is sought at distances that grow by this factor, and then by this many bisections.
const SCAN: f64 = 1.15;
const BISECTIONS: usize = 30;
/// Two trees of equal length are one and the same if their gradients differ by less than this. An edge that collapses
/// within the tolerance turns the others by about its square root.
const SAME_PULLS: f64 = 1e-4;

/// A Steiner tree on distinct sites, scaled to within ±1.
pub(super) struct Design {
    pub distinct: Distinct<2>,
    /// The site of each terminal.
    pub sites: Vec<u32>,
    pub fulls: Vec<Full>,
    /// The components at each site.
    pub at: Vec<Vec<usize>>,
    /// The topology is in range while all of these hold.
    pub conditions: Vec<Condition>,
    pub length: f64,
    /// Lengths within this are a tie. It is spent three times over, and stays within the tolerance of a proof.
    pub tolerance: f64,
    numbers: HashMap<Identity, usize>,
}

/// Another tree on the same sites.
#[derive(Debug, Clone)]
pub(super) struct Exchange {
    /// The numbers of the design's components that it lacks, in order.
    pub removed: Vec<usize>,
    pub added: Vec<Full>,
}

impl Design {
    /// The tree may have edges of length zero only between repeated terminals.
    pub fn new(tree: &Tree<2>) -> Self {
        let (distinct, count) = (Distinct::new(tree.terminals()), tree.terminals().len());
        let mut sites = vec![0; count];
        (0..).zip(&distinct.firsts).for_each(|(site, &first)| sites[first as usize] = site);
        distinct.repeats.iter().for_each(|&[a, b]| sites[b as usize] = sites[a as usize]);
        let edges = tree.edges().iter().filter(|&&[a, b]| a.max(b) < count && sites[a] != sites[b]);
        let edges = edges.map(|edge| edge.iter().map(|&end| end as u32).collect());
        let full =
            |shape: Shape| Full::new(renumbered(&shape, |it| sites[it as usize]), &distinct.points);
        let fulls: Vec<Full> = shape::all_in(tree).chain(edges).map(full).collect();
        let length = compensated_sum(fulls.iter().map(Full::length));
        Self {
            at: full::by_site(fulls.iter()).into_values().collect(),
            conditions: full::conditions(&Vec::from_iter(&fulls), fulls.len()),
            numbers: fulls.iter().map(Full::identity).zip(0..).collect(),
            tolerance: PROOF_TOLERANCE / 4.0 * length,
            distinct,
            sites,
            fulls,
            length,
        }
    }

    pub fn points(&self) -> &[Point<2>] {
        &self.distinct.points
    }

    pub fn typical_edge(&self) -> f64 {
        self.length / self.points().len() as f64
    }

    pub fn number_of(&self, full: &Full) -> Option<usize> {
        self.numbers.get(&full.identity()).copied()
    }

    /// The design's components, and then those of `others` that it does not have.
    pub fn pool(&self, others: impl Iterator<Item = Full>) -> Vec<Full> {
        let new = others.filter(|full| self.number_of(full).is_none());
        self.fulls.iter().cloned().chain(new).collect()
    }

    /// The tree of these members of a [pool](Self::pool), these edges and these further components.
    pub fn exchange(
        &self,
        pool: &[Full],
        taken: &[usize],
        edges: &[Edge],
        more: &[Full],
    ) -> Exchange {
        let (mut is_kept, mut added) = (vec![false; self.fulls.len()], Vec::new());
        let edges = edges.iter().map(|it| Full::new(Shape::from_slice(&it.ends), self.points()));
        let numbered = edges.chain(more.iter().cloned()).map(|full| (self.number_of(&full), full));
        for (number, full) in numbered {
            match number {
                Some(number) => is_kept[number] = true,
                None => added.push(full),
            }
        }
        for &member in taken {
            match is_kept.get_mut(member) {
                Some(is_kept) => *is_kept = true,
                None => added.push(pool[member].clone()),
            }
        }
        Exchange { removed: (0..is_kept.len()).filter(|&it| !is_kept[it]).collect(), added }
    }

    /// How far each site can move alone before the topology leaves its range, and in which direction.
    pub fn margins(&self) -> Vec<(f64, Complex)> {
        let mut margins = vec![(f64::INFINITY, Complex::ONE); self.points().len()];
        for condition in &self.conditions {
            for &(site, _) in &condition.gradient {
                let (end, margin) =
                    (condition.for_site(site).nearest_end(), &mut margins[site as usize]);
                *margin = if end.0 < margin.0 { end } else { *margin };
            }
        }
        margins
    }
}

pub(super) fn renumbered(shape: &[u32], number: impl Fn(u32) -> u32) -> Shape {
    shape.iter().map(|&token| if token == FORK { FORK } else { number(token) }).collect()
}

impl Exchange {
    fn lost<'a>(&self, design: &'a Design) -> impl Iterator<Item = &'a Full> {
        self.removed.iter().map(|&number| &design.fulls[number])
    }

    /// How much longer than the design it is, if its conditions hold.
    pub fn gap(&self, design: &Design) -> f64 {
        let gained = self.added.iter().map(Full::length);
        compensated_sum(gained.chain(self.lost(design).map(|full| -full.length())))
    }

    /// The gradient of its gap.
    pub fn gradient(&self, design: &Design) -> Shifts {
        let negated = |full: &Full| full.gradient().iter().map(|it| (it.0, -it.1)).collect();
        let parts = self.added.iter().map(Full::gradient).chain(self.lost(design).map(negated));
        summed(&parts.collect::<Vec<Shifts>>())
    }

    /// The Steiner conditions that it does not share with the design.
    fn conditions(&self, design: &Design) -> Vec<Condition> {
        let sites = self.added.iter().flat_map(Full::sites);
        let mut kept: Vec<usize> =
            sites.flat_map(|site| &design.at[site as usize]).copied().collect();
        kept.retain(|number| self.removed.binary_search(number).is_err());
        kept.sort_unstable();
        kept.dedup();
        let fulls = self.added.iter().chain(kept.iter().map(|&number| &design.fulls[number]));
        full::conditions(&Vec::from_iter(fulls), self.added.len())
    }

    /// While all sites move by less than this, it is no Steiner tree. It is 0 if it is one now.
    pub fn absence(&self, design: &Design) -> f64 {
        let conditions = self.conditions(design);
        let broken = conditions.iter().filter(|it| it.value < 0.0);
        broken.map(Condition::steady_radius).fold(0.0, f64::max)
    }

    /// Whether it is a Steiner tree now, and not just the design with an edge of length zero written another way.
    pub fn is_distinct_steiner_tree(&self, design: &Design) -> bool {
        let is_open = |it: Condition| it.steady_radius() > design.tolerance;
        let differs =
            total(&self.gradient(design)) > SAME_PULLS || self.gap(design) > design.tolerance;
        differs
            && self.absence(design) <= design.tolerance
            && self.added.iter().all(|it| it.conditions().all(is_open))
    }

    /// While all sites move by less than this, it is no Steiner tree or it is the longer. A length is convex, so the
    /// rival's is above its tangent plane, and the design's is under its own by |z + w| ≤ |z| + ẑ·w + |w|²/2|z|.
    pub fn harmless_radius(&self, design: &Design) -> f64 {
        let bend = self.lost(design).map(|it| it.span.spread().powi(2) / (2.0 * it.length())).sum();
        first_root(self.gap(design), total(&self.gradient(design)), bend).max(self.absence(design))
    }

    /// How much shorter than the design it is at least, after `distance` times these shifts.
    pub fn lead(&self, design: &Design, shifts: &Shifts, distance: f64) -> f64 {
        let place = |site: u32| {
            let ([x, y], shift) =
                (design.points()[site as usize], shifts.iter().find(|it| it.0 == site));
            shift.map_or([x, y], |it| [x + it.1.re * distance, y + it.1.im * distance])
        };
        let real_length = |full: &Full| {
            let sites: Vec<u32> = full.sites().collect();
            let local =
                renumbered(&full.shape, |site| sites.partition_point(|&it| it < site) as u32);
            shape::length(&local, &sites.into_iter().map(place).collect::<Vec<_>>())
        };
        let own = |full: &Full| modulus(full.span.value + full.span.change(shifts) * distance);
        self.lost(design).map(own).sum::<f64>() - self.added.iter().map(real_length).sum::<f64>()
    }

    /// A short move of all sites at which it leads, as a distance under `limit` and a direction for each.
    pub fn joint_win(&self, design: &Design, limit: f64) -> Option<(f64, Shifts)> {
        let shifts = steepest_descent(&self.gradient(design));
        let leads = |distance: f64| self.lead(design, &shifts, distance) > design.tolerance;
        let mut behind = self.harmless_radius(design).max(design.tolerance / 64.0);
        while behind < limit && !leads(behind * SCAN) {
            behind *= SCAN;
        }
        let mut ahead = Some(behind * SCAN).filter(|_| behind < limit)?;
        for _ in 0..BISECTIONS {
            let middle = behind.midpoint(ahead);
            *(if leads(middle) { &mut ahead } else { &mut behind }) = middle;
        }
        (ahead < limit).then_some((ahead, shifts))
    }
}
