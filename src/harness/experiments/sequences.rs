//! Whether error builds up over a long sequence of additions, removals and moves.

use rand::RngExt;
use rand_chacha::ChaCha8Rng;

use crate::draft::{Draft, Settler};
use crate::harness::entrant::TRACK;
use crate::harness::parallel::in_parallel;
use crate::harness::series::Series;
use crate::harness::suite::random_points;
use crate::harness::table::{Table, floored, optional};
use crate::harness::{Findings, Outcome, Settings};
use crate::network::geometry::{distance, shifted};
use crate::solve::PROOF_TOLERANCE;
use crate::statistics::{gaussian, random_stream};
use crate::{Optimality, Point, Result, SolveOptions, Tracker, solve};

// These were set by judgement. The length of a sequence trades evidence for running time, and the two
// limits are on length ÷ optimum − 1.
const STEPS: usize = 300;
const WORST_EXCESS: f64 = 1e-3;
const LATE_EXCESS: f64 = 1e-4;
/// The size of each step of a drift, in typical edges.
const SIGMA: f64 = 0.01;
/// Smaller trees forget their past too soon for any error to build up.
const LEAST_WITH_HISTORY: usize = 100;
const METHODS: [&str; 2] = [TRACK, "repair alone"];

#[derive(Clone, Copy)]
enum Kind {
    /// One terminal comes, goes or jumps anywhere.
    Churn,
    /// All terminals move a little.
    Drift,
}

struct Sequence {
    name: &'static str,
    kind: Kind,
    /// The terminals at the start, and at most.
    size: usize,
    /// The problem is solved again with proof after every so many steps.
    proof_interval: usize,
}

/// One step, as [`Tracker::revise`] takes it.
struct Step<const D: usize> {
    removed: Vec<usize>,
    terminals: Vec<Point<D>>,
}

/// A step that was proven, and each method's length ÷ optimum − 1.
type Sample = (usize, [f64; 2]);

pub(in crate::harness) fn run(settings: &Settings) -> Result<Findings> {
    let mut findings = Findings::default();
    if settings.exact_samples == 0 {
        return Ok(findings);
    }
    let sequence = |name, kind, size, proof_interval| Sequence { name, kind, size, proof_interval };
    // The sizes cover the tracker's ways of working: whole, from memory, and near each change.
    for planar in [
        sequence("churn-12", Kind::Churn, 12, 1),
        sequence("churn-200", Kind::Churn, 200, 10),
        sequence("drift-200", Kind::Drift, 200, 10),
        sequence("churn-1700", Kind::Churn, 1700, 50),
    ] {
        planar.record(&planar.follow::<2>(settings.seed)?, &mut findings);
    }
    let spatial = sequence("churn-3d-7", Kind::Churn, 7, 5);
    spatial.record(&spatial.follow::<3>(settings.seed)?, &mut findings);
    Ok(findings)
}

impl Sequence {
    fn follow<const D: usize>(&self, seed: u64) -> Result<Vec<Sample>> {
        let tree = solve(&random_points::<D>(self.size, seed), &SolveOptions::default())?.tree;
        let (mut tracker, mut repaired) = (Tracker::new(&tree), Draft::from_tree(&tree));
        let mut random = random_stream(seed, 0);
        let mut ends = Vec::new();
        for number in 1..=STEPS {
            let step = self.step(repaired.terminal_points(), tree.typical_edge(), &mut random);
            tracker.revise(&step.removed, &step.terminals)?;
            step.repair(&mut repaired);
            if number % self.proof_interval == 0 {
                ends.push((number, step.terminals, [tracker.tree()?.length(), repaired.length()]));
            }
        }
        let samples = in_parallel(ends.len(), |index| {
            let (number, ref terminals, lengths) = ends[index];
            let optimum = solve(terminals, &SolveOptions::default())?;
            let excesses = lengths.map(|length| length / optimum.tree.length() - 1.0);
            Ok((optimum.optimality == Optimality::Proven).then_some((number, excesses)))
        })?;
        Ok(samples.into_iter().flatten().collect())
    }

    fn step<const D: usize>(
        &self,
        mut terminals: Vec<Point<D>>,
        edge: f64,
        random: &mut ChaCha8Rng,
    ) -> Step<D> {
        let count = terminals.len();
        let chosen = random.random_range(0..count as u32) as usize;
        let anywhere = std::array::from_fn(|_| random.random());
        let mut removed = Vec::new();
        match (self.kind, random.random_range(0..3_u32)) {
            (Kind::Drift, _) => {
                for point in &mut terminals {
                    *point = shifted(*point, gaussian(random) * (SIGMA * edge));
                }
            }
            (Kind::Churn, 0) if count < self.size => terminals.push(anywhere),
            (Kind::Churn, 1) if 4 * count > 3 * self.size => {
                terminals.remove(chosen);
                removed.push(chosen);
            }
            (Kind::Churn, _) => terminals[chosen] = anywhere,
        }
        Step { removed, terminals }
    }

    fn record(&self, samples: &[Sample], findings: &mut Findings) {
        let mut table = Table::new(
            "sequences",
            "sequence steps proven method optimal first_third_mean last_third_mean worst",
        );
        let excesses = |method: usize| samples.iter().map(move |(_, excesses)| excesses[method]);
        let mean_of_third = |method: usize, third: usize| {
            let within = samples.iter().filter(|(step, _)| 3 * (step - 1) / STEPS == third);
            let count = within.clone().count() as f64;
            within.map(|(_, excesses)| excesses[method] / count).reduce(|sum, share| sum + share)
        };
        for (method, name) in METHODS.into_iter().enumerate() {
            let optimal = excesses(method).filter(|&excess| excess <= PROOF_TOLERANCE).count();
            let worst = excesses(method).reduce(f64::max);
            let values = [mean_of_third(method, 0), mean_of_third(method, 2), worst];
            let values = values.map(|excess| optional(excess, PROOF_TOLERANCE));
            table.push_with(&[&self.name, &STEPS, &samples.len(), &name, &optimal], &values);
            if self.size >= LEAST_WITH_HISTORY {
                let steps = samples.iter().map(|sample| sample.0 as f64);
                let points = steps.zip(excesses(method).map(|it| it.max(PROOF_TOLERANCE)));
                let sigma = if matches!(self.kind, Kind::Drift) { SIGMA } else { 0.0 };
                findings.series.push(Series {
                    sigma,
                    ..Series::new("excess by step", self.name, name, points)
                });
            }
        }
        findings.add_rows(table);
        let mut checks = findings.checks("long sequences", self.name);
        let worst = excesses(0).map(f64::abs).reduce(f64::max);
        checks.at_most("track away from the optimum", worst, WORST_EXCESS);
        checks.at_most("its mean excess in the last third", mean_of_third(0, 2), LATE_EXCESS);
        // If repair alone does as well, the sequence is too easy to show anything.
        if let Some(late) = mean_of_third(1, 2).filter(|_| self.size >= LEAST_WITH_HISTORY) {
            let result = (floored(late, PROOF_TOLERANCE), Outcome::of(late > LATE_EXCESS));
            checks.judge("the same for repair alone", &format!("> {LATE_EXCESS:.0e}"), result);
        }
    }
}

impl<const D: usize> Step<D> {
    /// Ties a new terminal to the nearest, closes the gap that an old one leaves, and restores the angles.
    fn repair(&self, draft: &mut Draft<D>) {
        draft.remove_terminals(&self.removed, &mut Vec::new());
        let (survivors, added) = self.terminals.split_at(draft.terminals.len());
        for (&node, &point) in draft.terminals.iter().zip(survivors) {
            draft.points[node] = point;
        }
        for &point in added {
            let away = |&node: &usize| distance(draft.points[node], point);
            let nearest =
                draft.terminals.iter().copied().min_by(|a, b| away(a).total_cmp(&away(b)));
            let node = draft.add_terminal(point);
            nearest.into_iter().for_each(|nearest| draft.link(node, nearest));
        }
        Settler::default().settle_all(draft);
    }
}
