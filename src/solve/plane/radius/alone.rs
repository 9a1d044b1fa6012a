//! How far one site can move before another tree is shorter.
//!
//! A rival has one or two [arms](super::arms) at the moving site. Three would need angles of exactly 120°, which
//! holds at single points only. The rest of the rival is the shortest forest that completes those arms, and does not
//! depend on where the site is. So each rival takes one concatenation, and then a [contest](super::contest). The
//! reduced costs of each concatenation bound all the others, which spares most of them.

use smallvec::{SmallVec, smallvec};

use super::arms::{Arm, Parts};
use super::contest::{Contest, PRECISION};
use super::design::{Design, Exchange};
use super::form::{Complex, Fence, Form, modulus, unit};
use super::full::{Full, wide_angle};
use crate::simplex::Certificate;
use crate::solve::concatenation::{Choices, Constrained, Hyperedge, Next};
use crate::solve::control::{Allowance, Budget};
use crate::sorting::Sort;

/// What is known of one site.
#[derive(Debug, Clone)]
pub(super) struct Alone {
    /// Within this distance the design stays in range and the shortest.
    pub radius: f64,
    /// The nearest known shift that ends one of the two, as a distance and a direction.
    pub end: (f64, Complex),
    /// The tree that takes over there, unless the range ends first.
    pub rival: Option<Exchange>,
}

/// The concatenation for a batch of sites. Beside the pool it has a *spoke* from each of them to each site that one
/// of its arms holds. Spokes are too dear to be chosen, and stand in for the arms when they are forced.
pub(super) struct Batch<'a> {
    design: &'a Design,
    parts: &'a Parts,
    choices: Choices,
    spokes: Vec<Spokes>,
    spoke_cost: f64,
}

struct Spokes {
    site: u32,
    /// Their other ends, in order, and the number of the first among the hyperedges.
    ends: Vec<u32>,
    first: usize,
}

/// A lower bound on the completion of any arms: a constant, and a price for each spoke that they force.
struct Minorant {
    constant: f64,
    prices: Vec<f64>,
}

struct Rival<'a> {
    arms: SmallVec<[&'a Arm; 2]>,
    /// The places of its spokes among those of the site.
    spokes: SmallVec<[usize; 12]>,
    contest: Contest,
}

impl<'a> Batch<'a> {
    pub fn new(design: &'a Design, parts: &'a Parts, sites: &'a [u32]) -> Self {
        let surcharge = parts.tree[parts.tree.len() - 1].length;
        let mut hyperedges: Vec<Hyperedge> = parts.pool.iter().map(Full::hyperedge).collect();
        let spoke_cost = 4.0 * surcharge;
        let spokes_at = |&site: &u32| {
            let mut ends: Vec<u32> =
                parts.arms[site as usize].iter().flat_map(|arm| &arm.sites).copied().collect();
            ends.sort_unstable();
            ends.dedup();
            let first = hyperedges.len();
            hyperedges.extend(
                ends.iter()
                    .map(|&end| Hyperedge { vertices: smallvec![site, end], length: spoke_cost }),
            );
            Spokes { site, ends, first }
        };
        let spokes = sites.iter().map(spokes_at).collect();
        Self {
            design,
            parts,
            choices: Choices::new(&parts.tree, surcharge, hyperedges),
            spokes,
            spoke_cost,
        }
    }

    /// Examines each site as far as the radius in its `start`, with this much work for each. One that needs more
    /// gets `None`.
    pub fn examine(
        &self,
        start: impl Fn(u32) -> Alone,
        work: usize,
        budget: &Budget,
    ) -> Vec<Option<Alone>> {
        let mut shared = self.choices.unconstrained();
        let is_ready = shared.relax(&mut budget.allow(work), &mut |_| false).is_some();
        let one = |spokes: &Spokes| {
            let mut program = (is_ready && !budget.is_spent()).then(|| shared.clone())?;
            self.parts.at[spokes.site as usize]
                .iter()
                .for_each(|&member| program.decide(member, false));
            self.examine_one(spokes, start(spokes.site), program, &mut budget.allow(work))
        };
        self.spokes.iter().map(one).collect()
    }

    fn examine_one(
        &self,
        spokes: &Spokes,
        mut found: Alone,
        mut program: Constrained,
        allowance: &mut Allowance,
    ) -> Option<Alone> {
        let (design, site) = (self.design, spokes.site);
        let own: Vec<&Full> =
            design.at[site as usize].iter().map(|&it| &design.fulls[it]).collect();
        let rest = design.length - own.iter().map(|full| full.length()).sum::<f64>();
        let foci: Vec<Complex> = own.iter().map(|full| full.focus(site)).collect();
        let mut minorants: Vec<Minorant> = Vec::new();
        for rival in self.rivals(spokes, &foci, found.radius) {
            let may_win = |minorants: &[Minorant], radius: f64| {
                let completion =
                    minorants.iter().map(|it| it.at(&rival.spokes)).fold(0.0, f64::max);
                radius > 0.0 && rival.contest.may_win(completion - rest, radius)
            };
            allowance.spend(minorants.len());
            if !may_win(&minorants, found.radius) {
                continue;
            }
            let forced: Vec<usize> =
                rival.spokes.iter().map(|spoke| spokes.first + spoke).collect();
            forced.iter().for_each(|&spoke| program.decide(spoke, true));
            let minorant =
                |certificate: &Certificate| self.minorant(spokes, &rival.spokes, certificate);
            minorants.push(minorant(
                &program.relax(allowance, &mut |it| !may_win(&[minorant(it)], found.radius))?,
            ));
            let undecided = may_win(&minorants, found.radius).then(|| program.clone());
            program.release(&forced);
            let Some(undecided) = undecided else { continue };
            // At this length of the concatenation, the rival's rest is as long as the design's.
            let level = rest + self.spoke_cost * rival.spokes.len() as f64;
            let (cutoff, mut best) =
                (level - rival.contest.least_excess(Complex::ZERO, found.radius), None);
            undecided.search(cutoff, allowance, &mut |taken, edges, length| {
                best = Some((taken.to_vec(), edges.to_vec(), length - level));
                Next::Shorter
            })?;
            let Some((mut taken, edges, handicap)) = best else { continue };
            taken.retain(|&member| member < self.parts.pool.len());
            let arms: Vec<Full> = rival
                .arms
                .iter()
                .map(|arm| Full::new(arm.shape.clone(), design.points()))
                .collect();
            let exchange = design.exchange(&self.parts.pool, &taken, &edges, &arms);
            found.face(design, site, &rival.contest, handicap, exchange);
        }
        Some(found)
    }

    /// The ways to join the site within `reach`. The small ones come first, since they are the likeliest to win.
    fn rivals(&self, spokes: &Spokes, foci: &[Complex], reach: f64) -> Vec<Rival<'a>> {
        let (all, mut rivals) = (&self.parts.arms[spokes.site as usize], Vec::new());
        let mut add = |arms: SmallVec<[&'a Arm; 2]>, angle: &[Fence]| {
            let fences: Vec<Fence> =
                arms.iter().flat_map(|arm| &arm.fences).chain(angle).copied().collect();
            let theirs: Vec<Complex> = arms.iter().map(|arm| arm.focus).collect();
            let contest = Contest::new(foci, &theirs, &fences, self.design.tolerance);
            let place = |site: &u32| spokes.ends.partition_point(|end| end < site);
            let spokes = arms.iter().flat_map(|arm| &arm.sites).map(place).collect();
            rivals.push(Rival { arms, spokes, contest });
        };
        let leaving = |arm: &Arm| Form::of_site(spokes.site, -arm.focus).times(-Complex::ONE);
        for (index, a) in all.iter().enumerate() {
            add(smallvec![a], &[]);
            for b in all[..index].iter().filter(|b| b.sites.iter().all(|it| !a.sites.contains(it)))
            {
                let angle = wide_angle(&leaving(a), &leaving(b)).map(|it| it.for_site(spokes.site));
                if angle.iter().all(|fence| fence.admits(Complex::ZERO, reach)) {
                    add(smallvec![a, b], &angle);
                }
            }
        }
        rivals.sort_by_number(|rival| rival.spokes.len() as f64);
        rivals
    }

    /// What the certificate of a relaxation, in which the `forced` spokes were taken, says of all others.
    fn minorant(&self, spokes: &Spokes, forced: &[usize], certificate: &Certificate) -> Minorant {
        let reduced = &certificate.reduced_costs[spokes.first..][..spokes.ends.len()];
        let paid = |(spoke, &cost): (usize, &f64)| {
            if forced.contains(&spoke) { cost } else { cost.min(0.0) }
        };
        Minorant {
            constant: certificate.bound - reduced.iter().enumerate().map(paid).sum::<f64>(),
            prices: reduced.iter().map(|cost| cost - self.spoke_cost).collect(),
        }
    }
}

impl Minorant {
    fn at(&self, spokes: &[usize]) -> f64 {
        self.constant + spokes.iter().map(|&spoke| self.prices[spoke]).sum::<f64>()
    }
}

impl Alone {
    /// Shortens the radius to where this rival wins, if that is sooner.
    fn face(
        &mut self,
        design: &Design,
        site: u32,
        contest: &Contest,
        handicap: f64,
        rival: Exchange,
    ) {
        let lead = |shift: Complex| rival.lead(design, &smallvec![(site, shift)], 1.0);
        let mut nearest = self.end;
        self.radius = contest.search(handicap, self.radius, &mut |shift| {
            let wins = modulus(shift) < nearest.0 && lead(shift) > design.tolerance / 2.0;
            nearest = if wins { (modulus(shift), unit(shift)) } else { nearest };
            wins.then_some(nearest.0 * (1.0 - PRECISION))
        });
        if nearest.0 < self.end.0 {
            // The tolerance has put the win a little too far, which matters only near a tie.
            let (behind, ahead) = (-lead(Complex::ZERO), lead(nearest.1 * nearest.0));
            let share = if behind > design.tolerance {
                behind / (behind + ahead.min(2.0 * design.tolerance))
            } else {
                0.0
            };
            self.radius = self.radius.min(share * nearest.0);
            (self.end, self.rival) = (nearest, Some(rival));
        }
    }
}
