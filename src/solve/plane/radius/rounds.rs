//! The radius of every site, in rounds that reach ever farther.
//!
//! The rivals multiply with the reach, and most sites meet one early. Those are then held still, so that the generation
//! has less to allow for when the others reach farther.

use std::ops::Range;

use super::alone::{Alone, Batch};
use super::arms::Parts;
use super::contest::PRECISION;
use super::design::Design;
use super::form::Complex;
use crate::parallel;
use crate::solve::control::Budget;

// These were set by judgement, from the times on random sites and on wind farms.
/// The reach in the first round, in edges of the components at the site, and the factor by which it grows.
const FIRST_REACH: f64 = 0.1;
const GROWTH: f64 = 2.0;
/// At most this many sites share a relaxation.
const BATCH: usize = 48;
/// Where generation needs too much work, the sites are split in two this many times at most.
const MOST_SPLITS: usize = 3;

struct Rounds<'a> {
    design: &'a Design,
    margins: &'a [(f64, Complex)],
    report: &'a (dyn Fn(u32, &Alone) + Sync),
    work: usize,
    budget: &'a Budget,
}

/// `margins` has the end of the range for each site. One for which the work or the time does not suffice gets `None`.
/// `report` sees each radius as soon as it is known, so that its own work counts against the time.
pub(super) fn each_alone(
    design: &Design,
    wanted: Range<u32>,
    margins: &[(f64, Complex)],
    report: &(dyn Fn(u32, &Alone) + Sync),
    work: usize,
    budget: &Budget,
) -> Vec<Option<Alone>> {
    let (rounds, mut found) =
        (Rounds { design, margins, report, work, budget }, vec![None; margins.len()]);
    let (stuck, mut open): (Vec<u32>, Vec<u32>) =
        wanted.partition(|&it| margins[it as usize].0 == 0.0);
    for site in stuck {
        report(site, found[site as usize].insert(rounds.start(site, 0.0)));
    }
    let mut share = FIRST_REACH;
    while !open.is_empty() && !budget.is_spent() {
        for (site, alone) in rounds.examine(&std::mem::take(&mut open), share, MOST_SPLITS) {
            open.extend(alone.is_none().then_some(site));
            found[site as usize] = alone;
        }
        share *= GROWTH;
    }
    found
}

impl Rounds<'_> {
    fn reach(&self, site: u32, share: f64) -> f64 {
        let own = self.design.at[site as usize].iter().map(|&number| &self.design.fulls[number]);
        let edge =
            own.map(|full| full.length() / (full.size() - 1) as f64).fold(f64::INFINITY, f64::min);
        (share * edge).min(self.margins[site as usize].0 * (1.0 - PRECISION))
    }

    /// What stands if the site meets no rival within its reach.
    fn start(&self, site: u32, share: f64) -> Alone {
        Alone { radius: self.reach(site, share), end: self.margins[site as usize], rival: None }
    }

    /// One round, for those of these sites that the work suffices for. One that must reach farther gets `None`.
    fn examine(&self, sites: &[u32], share: f64, splits: usize) -> Vec<(u32, Option<Alone>)> {
        let Self { design, work, budget, .. } = *self;
        let mut reaches = vec![0.0; self.margins.len()];
        sites.iter().for_each(|&site| reaches[site as usize] = self.reach(site, share));
        budget.report(format!("the radii: {} terminals are left", sites.len()));
        let Some(parts) = Parts::generate(design, &reaches, work, budget) else {
            let half = |first: usize| Vec::from_iter(sites.iter().copied().skip(first).step_by(2));
            let halves = (0..2).filter(|_| splits > 0 && sites.len() > 1 && !budget.is_spent());
            return halves
                .flat_map(|first| self.examine(&half(first), share, splits - 1))
                .collect();
        };
        let conclude = |(&site, alone): (&u32, Option<Alone>)| {
            let (alone, reach) = (alone?, reaches[site as usize]);
            let is_final = alone.radius < reach || reach == self.reach(site, f64::INFINITY);
            Some((site, is_final.then_some(alone).inspect(|alone| (self.report)(site, alone))))
        };
        let examine = |batch: &&[u32]| {
            let found = (!budget.is_spent()).then(|| {
                Batch::new(design, &parts, batch).examine(
                    |site| self.start(site, share),
                    work,
                    budget,
                )
            });
            Vec::from_iter(batch.iter().zip(found.unwrap_or_default()).filter_map(conclude))
        };
        let batches: Vec<&[u32]> = sites.chunks(BATCH.min(sites.len().div_ceil(4))).collect();
        parallel::map(&batches, examine).into_iter().flatten().collect()
    }
}
