//! How often the shortest tree keeps its topology, and how far above the new optimum each method ends.

use crate::harness::Findings;
use crate::harness::entrant::{Entrant, Role, Runner, SAME_TOPOLOGY, TRACK};
use crate::harness::grounds::euclidean::{self, ENSEMBLE, Move};
use crate::harness::judge::Judge;
use crate::harness::parallel::in_parallel;
use crate::harness::perturb::Motion;
use crate::harness::problem::{Plan, Problem, Testbed};
use crate::harness::series::{ACCEPTED_EXCESS, Series, Tally};
use crate::harness::table::{Table, floored};
use crate::harness::trial::Trial;
use crate::solve::PROOF_TOLERANCE;
use crate::statistics::Spread;
use crate::{Optimality, Result, SolveOptions, Track, solve};

const EXPERIMENT: &str = "against the optimum";
/// Each sample needs a proof, so there are fewer magnitudes than in the sweep. They were set by judgement.
const MAGNITUDES: [f64; 6] = [0.001, 0.003, 0.01, 0.03, 0.1, 0.3];
/// A proof cannot tell a smaller excess from none.
const EXCESS_FLOOR: f64 = PROOF_TOLERANCE;
/// How far above the optimum `track` may end in the plane. It was set by judgement.
const TRACK_LIMIT: f64 = 1e-3;

/// One move that was solved again with proof.
struct Sample {
    terminals: usize,
    has_survived: bool,
    trials: Vec<Trial>,
    /// Length ÷ optimum − 1 for each method that answered, and last for the optimum of the old topology.
    excesses: Vec<Option<f64>>,
}

/// Makes so many moves at each magnitude, until no sample can be solved with proof.
pub(in crate::harness) fn run<const D: usize>(
    testbed: &Testbed<Move<D>>,
    samples: usize,
    methods: &[Entrant<Move<D>>],
) -> Result<Findings> {
    let track = Entrant::reference(TRACK, Role::Exact, euclidean::by(|_| Track::default()));
    let mut runners = vec![euclidean::baseline().in_steps(1)];
    runners.extend(methods.iter().map(|method| method.in_steps(1)).chain([track.in_steps(1)]));
    let mut levels = Vec::new();
    for sigma in MAGNITUDES {
        let proven = in_parallel(samples, |index| sample(testbed, &runners, sigma, index))?;
        let proven: Vec<Sample> = proven.into_iter().flatten().collect();
        if proven.is_empty() {
            break;
        }
        levels.push((sigma, proven));
    }
    let Some(terminals) = levels.first().map(|level| level.1[0].terminals) else {
        return Ok(Findings::default());
    };
    let names: Vec<&str> =
        runners.iter().map(|it| &*it.profile.name).chain([SAME_TOPOLOGY]).collect();
    let mut findings = record(&testbed.plan, terminals, samples, &names, &levels);

    let (network, all) = (testbed.plan.network, || levels.iter().flat_map(|level| &level.1));
    for (index, Runner { profile: method, .. }) in runners.iter().enumerate() {
        let reproduce = &|origin| testbed.case(origin);
        let trials: Vec<&Trial> = all().map(|sample| &sample.trials[index]).collect();
        Judge { findings: &mut findings, method, network, reproduce }
            .answers(EXPERIMENT, "", &trials);
    }
    let mut checks = findings.checks(EXPERIMENT, network);
    let undercuts =
        all().flat_map(|sample| sample.excesses.iter().flatten()).map(|it| (-it).max(0.0));
    checks.at_most(
        "how far any method undercuts the proof",
        undercuts.reduce(f64::max),
        PROOF_TOLERANCE,
    );
    if D == 2 {
        let worst = all().filter_map(|sample| sample.excesses[runners.len() - 1]).reduce(f64::max);
        checks.at_most("track above the optimum", worst, TRACK_LIMIT);
    }
    Ok(findings)
}

fn sample<const D: usize>(
    testbed: &Testbed<Move<D>>,
    runners: &[Runner<Move<D>>],
    sigma: f64,
    index: usize,
) -> Result<Option<Sample>> {
    let problem = (testbed.pose)(Motion::All, sigma, index)?;
    let optimum = solve(&problem.moved, &SolveOptions::default())?;
    if optimum.optimality != Optimality::Proven {
        return Ok(None);
    }
    let (truth, shortest) = (problem.ground_truth()?, optimum.tree.length());
    let excess = |length: f64| if shortest > 0.0 { length / shortest - 1.0 } else { 0.0 };
    let trial = |runner: &Runner<_>| {
        Ok(runner.trial(&problem, &truth, (Motion::All, sigma, index), testbed.plan.floor)?.0)
    };
    let trials = runners.iter().map(trial).collect::<Result<Vec<Trial>>>()?;
    let lengths = trials.iter().map(|trial| trial.measures.cost).chain([Some(truth.cost)]);
    let excesses = lengths.map(|length| length.map(excess)).collect();
    let has_survived = truth.in_range && excess(truth.cost) <= EXCESS_FLOOR;
    Ok(Some(Sample { terminals: problem.moved.len(), has_survived, trials, excesses }))
}

fn record(
    plan: &Plan,
    terminals: usize,
    samples: usize,
    methods: &[&str],
    levels: &[(f64, Vec<Sample>)],
) -> Findings {
    let mut table = Table::new(
        "survival",
        "network terminals sigma samples proven topology_survived method optimal excess_median excess_mean excess_worst \
         accepted",
    );
    let (network, mut tallies) = (plan.network, Vec::new());
    let series = |label| Series { samples, ..Series::new("mean excess", network, label, []) };
    let mut curves: Vec<Series> = methods.iter().copied().map(series).collect();
    for (sigma, proven) in levels {
        let mut tally = |kind, method: &str, successes| {
            let (subject, method, is_ensemble) =
                (network.to_owned(), method.to_owned(), plan.ground == ENSEMBLE);
            tallies.push(Tally {
                kind,
                subject,
                is_ensemble,
                x: *sigma,
                method,
                successes,
                trials: proven.len(),
            });
        };
        let survived = proven.iter().filter(|sample| sample.has_survived).count();
        tally("survived", "", survived);
        for (index, (method, curve)) in methods.iter().zip(&mut curves).enumerate() {
            let own = || proven.iter().filter_map(|sample| sample.excesses[index]);
            let [optimal, accepted] = [EXCESS_FLOOR, ACCEPTED_EXCESS]
                .map(|limit| own().filter(|&it| it <= limit).count());
            tally("accepted by move", method, accepted);
            let Some(spread) = Spread::of(own()) else { continue };
            let mean = own().sum::<f64>() / own().count() as f64;
            let [median, shown, worst] =
                [spread.median, mean, spread.worst].map(|it| floored(it, EXCESS_FLOOR));
            table.push(&[
                &network,
                &terminals,
                sigma,
                &samples,
                &proven.len(),
                &survived,
                method,
                &optimal,
                &median,
                &shown,
                &worst,
                &accepted,
            ]);
            curve.points.push((*sigma, mean.max(EXCESS_FLOOR)));
        }
    }
    Findings { series: curves, tallies, ..Findings::of_table(table) }
}
