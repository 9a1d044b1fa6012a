//! What a user should do. Every statement is worked out from the findings, and stands against doing nothing.

use super::page::{Page, escape, listed};
use super::radius;
use crate::harness::convergence::{Axis, Level, Study};
use crate::harness::entrant::{LEFT_IN_PLACE, Profile, Role};
use crate::harness::grounds::euclidean::ENSEMBLE;
use crate::harness::judge::{ESTIMATED_UP_TO, order};
use crate::harness::perturb::Motion;
use crate::harness::series::{STEPWISE, Tally};
use crate::harness::table::floored;
use crate::harness::trial::{ESTIMATE_FACTOR, Quantity::Position};
use crate::harness::{Findings, Outcome};
use crate::statistics::{Estimate, median, share};

/// The accuracy is told at the size of move that is nearest to this.
const SIGMA: f64 = 0.01;

pub(super) fn tell(findings: &Findings, page: &mut Page) {
    page.say("## What to do");
    if findings.about(None).any(|verdict| verdict.outcome == Outcome::Fail) {
        page.say("**Some of the harness's own checks failed. Do not rely on this advice until they are understood.**");
    }
    let points: Vec<String> =
        findings.methods.iter().map(|it| format!("- {}", on_method(findings, it))).collect();
    page.say(&points.join("\n"));
    positions(findings, page);
    radius::advise(findings, page);
    lengths(findings, page);
    weights(findings, page);
}

/// The built-in suite is told by its ensembles, and a user's own networks each by itself.
pub(super) fn shown<'a>(tallies: impl Iterator<Item = &'a Tally> + Clone) -> Vec<&'a Tally> {
    let has_ensembles = tallies.clone().any(|tally| tally.is_ensemble);
    tallies.filter(|tally| tally.is_ensemble == has_ensembles).collect()
}

/// Each study that the advice rests on, with its level near [`SIGMA`].
fn evidence(findings: &Findings) -> Vec<(&Study, &Level)> {
    let has_ensembles = findings.studies(ENSEMBLE, Axis::Size).next().is_some();
    let is_shown = |it: &&Study| {
        (it.axis, it.motion, it.ground == ENSEMBLE) == (Axis::Size, Motion::All, has_ensembles)
    };
    let away = |level: &Level| libm::log(level.x / SIGMA).abs();
    let with_level = findings.studies.iter().filter(is_shown).map(|study| {
        Some((study, study.levels.iter().min_by(|a, b| away(a).total_cmp(&away(b)))?))
    });
    with_level.flatten().collect()
}

fn on_method(findings: &Findings, method: &Profile) -> String {
    let name = escape(&method.name);
    if let Some(failure) = findings.about(Some(&method.name)).find(|it| it.outcome == Outcome::Fail)
    {
        let [check, subject, expected, measured] =
            [&failure.check, &failure.subject, &failure.expected, &failure.measured]
                .map(|it| escape(it));
        return format!(
            "**Do not use {name}.** Its first failed check, on {subject}, was \"{check}\": expected {expected}, measured {measured}."
        );
    }
    let studies = findings.studies.iter().filter(|study| study.method == *method);
    let trials = studies.clone().flat_map(Study::trials);
    let largest = trials.clone().map(|trial| trial.origin.sigma).fold(0.0, f64::max);
    let mut text = format!(
        "**{name} failed no check for a fixed topology,** in {} calls with moves up to σ = {largest}.",
        trials.count()
    );
    for (axis, words) in [(Axis::Size, "size"), (Axis::Steps, "steps")] {
        let mut own =
            studies.clone().filter(|study| study.axis == axis && study.theory(Position).is_some());
        text += &match own.any(|study| order(study, Position).1 == Outcome::Pass) {
            true => format!(" It has at least order {} by {words}.", method.orders[axis as usize]),
            false => format!(" **No order by {words} was judged.**"),
        };
    }
    let levels =
        evidence(findings).into_iter().filter(|(study, _)| study.method == *method).map(|it| it.1);
    let small = levels.filter(|level| level.x <= ESTIMATED_UP_TO);
    let [good, all] = [0, 1]
        .map(|side| small.clone().flat_map(Level::measures).map(|it| it.estimates[side]).sum());
    if let Some((estimate, level)) = share(good, all).zip(small.clone().next()) {
        text += &format!(
            " At σ = {}, its estimate of its own error was within {ESTIMATE_FACTOR}× in {} of {all} full components that stayed in range.",
            level.x,
            percent(estimate, 1)
        );
    }
    text
}

fn positions(findings: &Findings, page: &mut Page) {
    let (all, mut rows) = (evidence(findings), Vec::new());
    let errors =
        |level: &Level| level.measures().map(|it| Some(it.held?.of(Position))).collect::<Vec<_>>();
    for &(baseline, idle) in all.iter().filter(|it| it.0.method.role == Role::Baseline) {
        let tested = all
            .iter()
            .filter(|it| it.0.network == baseline.network && it.0.method.role == Role::UnderTest);
        for &(study, level) in [(baseline, idle)].iter().chain(tested) {
            let (own, floor) = (errors(level), study.floor(Position));
            let Some((typical, spread)) =
                median(own.iter().flatten().copied().collect()).zip(level.spread(Position))
            else {
                continue;
            };
            let gains = own
                .iter()
                .zip(errors(idle))
                .filter_map(|(own, idle)| Some(idle? / own.filter(|&it| it > floor)?));
            let gain = median(gains.collect())
                .filter(|_| study.method.role != Role::Baseline && typical.value > floor);
            let broken = share(level.broken_samples(), level.trials.len());
            rows.push(vec![
                study.network.clone(),
                level.trials.len().to_string(),
                broken.map_or_else(String::new, |it| percent(it, 0)),
                study.method.name.clone(),
                interval(typical, |it| floored(it, floor).to_string()),
                floored(spread.worst, floor).to_string(),
                gain.map_or_else(String::new, |it| {
                    interval(
                        it,
                        |it| if it < 10.0 { format!("{it:.1}") } else { format!("{it:.0}") },
                    )
                }),
            ]);
        }
    }
    let Some((study, level)) = all.first().filter(|_| !rows.is_empty()) else { return };
    page.say("### To know where the junctions go");
    page.say(&format!(
        "Every terminal moves by σ = {} typical edges. A move's error is that of its worst junction, among the full components that \
         stayed in range, in typical edges.{}",
        level.x,
        if study.ground == ENSEMBLE { " Each move is of another random network." } else { "" }
    ));
    page.grid(
        &[
            "network",
            "moves",
            "left the range somewhere",
            "method",
            "median error",
            "worst",
            "times nearer than left in place",
        ],
        &rows,
    );
}

fn lengths(findings: &Findings, page: &mut Page) {
    let tallies = shown(findings.tallies_of("accepted by move"));
    let stations: Vec<&[&Tally]> =
        tallies.chunk_by(|a, b| (&a.subject, a.x) == (&b.subject, b.x)).collect();
    if stations.is_empty() {
        return;
    }
    page.say("### To keep the network short");
    page.say(
        "The table gives the share of moves after which each method ended within 0.01% of the proven shortest tree. The optimum of the \
         same topology is the most that a method can reach without changing links.",
    );
    for stations in stations.chunk_by(|a, b| a.len() == b.len()) {
        table("σ", stations, page);
    }
    let mut methods: Vec<&str> = Vec::new();
    for tally in tallies.iter().filter(|it| it.method != LEFT_IN_PLACE) {
        methods.extend((!methods.contains(&&*tally.method)).then_some(&*tally.method));
    }
    let point = |method: &str| {
        let beats = |station: &&&[&Tally]| {
            station.iter().any(|it| it.method == method && is_better(it, station[0]))
        };
        let won: Vec<&&[&Tally]> = stations.iter().filter(beats).collect();
        let places = won.chunk_by(|a, b| a[0].subject == b[0].subject).map(|own| {
            format!(
                "on {} at σ = {}",
                escape(&own[0][0].subject),
                listed(own.iter().map(|it| it[0].x.to_string()))
            )
        });
        match won.len() {
            0 => format!(
                "- **{}** did not meet this bar clearly more often than doing nothing, in any row.",
                escape(method)
            ),
            _ => format!(
                "- **{}** met it clearly more often than doing nothing {}.",
                escape(method),
                Vec::from_iter(places).join("; ")
            ),
        }
    };
    page.say(&Vec::from_iter(methods.into_iter().map(point)).join("\n"));
    page.say("\"Clearly\" means that the two intervals do not overlap. Where a method is not named as better, these samples give no reason to run it for the sake of length.");
}

fn weights(findings: &Findings, page: &mut Page) {
    let tallies = Vec::from_iter(findings.tallies_of("accepted by weight"));
    let stations: Vec<&[&Tally]> = tallies.chunk_by(|a, b| a.x == b.x).collect();
    let [first, ..] = stations[..] else { return };
    page.say("### To raise an obstacle's weight");
    page.say(
        "The paper suggests raising a weight from 1 in first-order steps. The table gives the share of random networks on which that \
         ended within 0.01% of the cheapest tree found.",
    );
    table("weight", &stations, page);
    let is_reliable = |station: &&&[&Tally]| {
        station.iter().any(|it| it.method == STEPWISE && it.successes == it.trials)
    };
    page.say(&match stations.iter().take_while(is_reliable).last() {
        Some(last) => format!("The steps met this bar on every network up to weight {}. Beyond that, use `track`, which can find another way round.", last[0].x),
        None => format!("The steps missed this bar on some network already at weight {}. Use `track`, which can find another way round.", first[0].x),
    });
}

/// A row for each station, and a column for each of the methods that they share.
fn table(x: &str, stations: &[&[&Tally]], page: &mut Page) {
    let methods = stations[0].iter().map(|tally| &*tally.method);
    let row = |station: &&[&Tally]| {
        let shares =
            station.iter().map(|it| it.share().map_or_else(String::new, |it| percent(it, 0)));
        let Tally { subject, x, trials, .. } = station[0];
        [subject.clone(), x.to_string(), trials.to_string()].into_iter().chain(shares).collect()
    };
    let header = Vec::from_iter(["network", x, "samples"].into_iter().chain(methods));
    page.grid(&header, &Vec::from_iter(stations.iter().map(row)));
}

fn is_better(tally: &Tally, than: &Tally) -> bool {
    tally.share().zip(than.share()).is_some_and(|(ours, theirs)| ours.low > theirs.high)
}

fn interval(Estimate { value, low, high }: Estimate, text: impl Fn(f64) -> String) -> String {
    format!("{} ({} to {})", text(value), text(low), text(high))
}

fn percent(share: Estimate, decimals: usize) -> String {
    interval(share, |it| format!("{:.decimals$}", 100.0 * it)).replacen(' ', "% ", 1)
}
