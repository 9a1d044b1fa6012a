//! The verdicts on the studies of one method on one network.

use super::case::Case;
use super::convergence::{Axis, ORDER_TOLERANCE, Study};
use super::entrant::{Profile, Role};
use super::findings::Findings;
use super::perturb::Motion;
use super::table::{fixed, floored};
use super::trial::{
    Bounded, ESTIMATE_FACTOR, FALLBACK, FAR, Measures, NO_GAIN, Origin, Quantity, Trial, slack,
};
use super::verdict::{Checks, Outcome};
use crate::statistics::{Estimate, share};

/// A gain at one size is judged if there are so many components to tell by. The number was set by judgement.
const LEAST_COMPONENTS: usize = 4;
/// Near a collapse, this share of components may be far off. It was set by judgement.
pub(crate) const STRAY_SHARE: f64 = 0.1;
/// Up to this size of move, this share of a method's estimates of its own error must be good.
pub(crate) const ESTIMATED_UP_TO: f64 = 0.01;
const GOOD_ESTIMATES: f64 = 0.95;

/// Makes the call of a trial again.
pub(super) type Reproduce<'a> = &'a dyn Fn(Origin) -> Option<Case>;

pub(super) struct Judge<'a> {
    pub findings: &'a mut Findings,
    pub method: &'a Profile,
    pub network: &'a str,
    pub reproduce: Reproduce<'a>,
}

impl Judge<'_> {
    /// The studies share their axis, and differ in their motion or their size of move.
    pub fn studies(&mut self, studies: &[&Study]) {
        let Some(&&Study { ground, axis, .. }) = studies.first() else { return };
        let experiment = ground.experiments[axis as usize];
        // Where one experiment covers both axes, the check has to say which it is about.
        let is_shared = axis == Axis::Steps && ground.experiments[0] == ground.experiments[1];
        let by = if is_shared { ", by steps" } else { "" };
        let trials: Vec<&Trial> = studies.iter().flat_map(|study| study.trials()).collect();
        self.answers(experiment, by, &trials);
        for study in studies {
            let at = if axis == Axis::Steps {
                format!(" at σ = {}", study.sigma())
            } else {
                String::new()
            };
            self.orders(experiment, &format!(", {}{by}{at}", study.motion), study);
        }
        if self.method.role.makes_claims() {
            self.worst_samples(experiment, by, &trials);
            self.strays(experiment, by, &trials);
            self.estimates(if axis == Axis::Steps { ", by steps" } else { "" }, &trials);
            if axis == Axis::Size {
                self.gain(experiment, studies);
                self.strained_gain(experiment, studies);
                self.warnings(&trials);
            }
        }
    }

    /// Judges that every call gave a tree, unless it was excused.
    pub fn answers(&mut self, experiment: &'static str, by: &str, trials: &[&Trial]) {
        let mut faulty = trials.iter().filter_map(|it| Some((it.origin, it.fault.as_ref()?)));
        let first = faulty.next();
        if first.is_none() && !self.method.role.makes_claims() {
            return;
        }
        let count =
            format!("{} of {}", usize::from(first.is_some()) + faulty.count(), trials.len());
        let result = match first {
            Some((origin, fault)) => (format!("{count}; {fault} {}", place(origin)), Outcome::Fail),
            None if trials.iter().all(|it| it.measures.cost.is_none()) => {
                ("it answered no call".to_owned(), Outcome::NotJudged)
            }
            None => (count, Outcome::Pass),
        };
        let (check, reproduce) =
            (self.label(by, "calls that gave a NaN or no tree"), self.reproduce);
        self.checks(experiment).judge(&check, "none", result).reproduced_by(|| reproduce(first?.0));
    }

    /// Judges the worst of the trials against each of the bounds that they came under.
    fn worst_samples(&mut self, experiment: &'static str, by: &str, trials: &[&Trial]) {
        type Pick = fn(&Measures) -> Option<Bounded>;
        let smooth: Pick = |it| it.against_order;
        let is_telling = trials.iter().any(|it| it.measures.is_telling);
        for (index, (what, pick)) in [
            ("worst error, against the claimed order", smooth),
            ("worst error near a collapse, against leaving the points in place", |it| {
                it.against_idling
            }),
            ("worst cost with other links, above that of the old ones", |it| it.against_old_links),
        ]
        .into_iter()
        .enumerate()
        {
            let worst = worst(trials.iter().copied(), pick)
                .filter(|it| index > 0 || is_telling || it.1.share() > 1.0);
            let result = match worst {
                Some((origin, it)) if it.share() > 1.0 => {
                    let [value, limit] = [it.value, it.limit].map(|it| format!("{it:.1e}"));
                    (format!("{value} for {limit} allowed, {}", place(origin)), Outcome::Fail)
                }
                Some((_, it)) => {
                    (format!("{} of it", fixed(it.share().max(0.0), 2)), Outcome::Pass)
                }
                None if index == 0 => {
                    ("no move was smooth enough to tell".to_owned(), Outcome::NotJudged)
                }
                None => continue,
            };
            let (check, reproduce) = (self.label(by, what), self.reproduce);
            let mut checks = self.checks(experiment);
            let verdict = checks.judge(&check, "within its allowance", result);
            verdict.is_of_accuracy = index != 1;
            verdict.reproduced_by(|| reproduce(worst?.0));
        }
    }

    /// The check fails only if the whole confidence interval is over the bar, so that a few samples do not.
    fn strays(&mut self, experiment: &'static str, by: &str, trials: &[&Trial]) {
        let [far, all] = [0, 1].map(|side| trials.iter().map(|it| it.measures.far_off[side]).sum());
        let Some(share) = share(far, all) else { return };
        let what =
            format!("components near a collapse that are off by over {FAR} times their move");
        let (check, reproduce) = (self.label(by, &what), self.reproduce);
        let result = (format!("{far} of {all}"), Outcome::of(share.low <= STRAY_SHARE));
        (self.checks(experiment).judge(
            &check,
            &format!("≤ {} in 100", 100.0 * STRAY_SHARE),
            result,
        ))
        .reproduced_by(|| reproduce(worst(trials.iter().copied(), |it| it.against_idling)?.0));
    }

    fn orders(&mut self, experiment: &'static str, by: &str, study: &Study) {
        let (reproduce, role) = (self.reproduce, self.method.role);
        if role == Role::Exact {
            let errors = study.levels.iter().filter_map(|level| level.spread(Quantity::Position));
            let limit = (100.0 * study.floor(Quantity::Position)).max(1e-9);
            let check = self.label(by, "position error");
            self.checks(experiment).at_most(
                &check,
                errors.map(|it| it.worst).reduce(f64::max),
                limit,
            );
        }
        let excess = format!("excess {}", study.ground.objective);
        for (quantity, what) in
            [(Quantity::Position, "position error"), (Quantity::Excess, &excess)]
        {
            let Some(theory) = study.theory(quantity) else { continue };
            let bound = match role {
                Role::Baseline => "",
                _ if theory > 0.0 => "at least ",
                _ => "at most ",
            };
            let expected =
                format!("a slope of {bound}{theory}, within {}%", 100.0 * ORDER_TOLERANCE);
            let check = self.label(by, &format!("order of {what}"));
            (self
                .checks(experiment)
                .judge(&check, &expected, order(study, quantity))
                .of_accuracy())
            .reproduced_by(|| reproduce(worst(study.trials(), |it| it.against_order)?.0));
        }
    }

    /// An allowance has to be generous at large moves. So each size is also held against doing nothing.
    fn gain(&mut self, experiment: &'static str, studies: &[&Study]) {
        let levels =
            studies.iter().flat_map(|study| study.levels.iter().map(move |it| (study, it)));
        let shares = levels.filter_map(|(study, level)| {
            let count: usize = level.measures().map(|it| it.smooth.count).sum();
            let [ours, idle] = [0, 1].map(|side| {
                (level.measures().map(|it| it.smooth.squares[side]).sum::<f64>() / count as f64)
                    .sqrt()
            });
            let is_telling =
                count >= LEAST_COMPONENTS && idle > 10.0 * slack(study.floor(Quantity::Position));
            is_telling.then_some((ours / idle, study.motion, level))
        });
        let least_gain = shares.max_by(|a, b| a.0.total_cmp(&b.0));
        let result = match least_gain {
            Some((share, ..)) if share <= NO_GAIN => {
                (floored(share, 1e-3).to_string(), Outcome::Pass)
            }
            Some((share, motion, level)) => {
                (format!("{share:.2e} at σ = {}, {motion}", level.x), Outcome::Fail)
            }
            None => ("too few smooth components moved".to_owned(), Outcome::NotJudged),
        };
        let (check, reproduce) = (
            self.label("", "error ÷ that of leaving the points in place, at each size"),
            self.reproduce,
        );
        (self.checks(experiment).judge(&check, &format!("≤ {NO_GAIN}"), result).of_accuracy())
            .reproduced_by(|| {
                reproduce(worst(least_gain?.2.trials.iter(), |it| it.against_order)?.0)
            });
    }

    /// A component that stays in range under a large strain is held to no order, but most must gain at each size. A
    /// large change of weight is left out, since there first order itself overshoots as often as not.
    fn strained_gain(&mut self, experiment: &'static str, studies: &[&Study]) {
        let moves = studies.iter().filter(|study| study.motion != Motion::Weights);
        let shares = moves.flat_map(|study| &study.levels).filter_map(|level| {
            let [idle, all] =
                [0, 1].map(|side| level.measures().map(|it| it.without_gain[side]).sum());
            let first = level.trials.iter().find(|it| it.measures.without_gain[0] > 0);
            Some((share(idle, all)?.low, format!("{idle} of {all}"), first.map(|it| it.origin)))
        });
        let Some((low, count, origin)) = shares.max_by(|a, b| a.0.total_cmp(&b.0)) else { return };
        let measured =
            origin.map_or("none".to_owned(), |it| format!("{count}, the first {}", place(it)));
        let what =
            "strained components in range that gain nothing on being left in place, at each size";
        let (check, reproduce) = (self.label("", what), self.reproduce);
        (self.checks(experiment).judge(
            &check,
            "at most half",
            (measured, Outcome::of(low <= 0.5)),
        ))
        .reproduced_by(|| reproduce(origin?));
    }

    /// A method that never warns makes no claim about the range.
    fn warnings(&mut self, trials: &[&Trial]) {
        let of = |in_range: bool, warned: bool| {
            trials
                .iter()
                .filter(move |it| it.in_range == in_range && it.measures.warned == Some(warned))
        };
        let [raised, missed, needless] =
            [of(false, true), of(false, false), of(true, true)].map(Iterator::count);
        if raised + needless > 0 {
            let counts = format!("{raised} raised, {missed} missed, {needless} needless");
            let (check, reproduce) =
                (self.label("", "warns just when the topology breaks"), self.reproduce);
            (self.checks("range warnings").judge(
                &check,
                "0 missed, 0 needless",
                (counts, Outcome::of(missed + needless == 0)),
            ))
            .reproduced_by(|| reproduce(of(false, false).chain(of(true, true)).next()?.origin));
        }
    }

    /// The check fails only if the whole confidence interval is under the bar, so that a few samples do not.
    fn estimates(&mut self, by: &str, trials: &[&Trial]) {
        let small = trials.iter().filter(|it| it.origin.sigma <= ESTIMATED_UP_TO);
        let [good, all] =
            [0, 1].map(|side| small.clone().map(|it| it.measures.smooth_estimates[side]).sum());
        let Some(share) = share(good, all) else { return };
        let what = format!(
            "its estimates within {ESTIMATE_FACTOR}× of its error, up to σ = {ESTIMATED_UP_TO}"
        );
        let (check, reproduce) = (self.label(by, &what), self.reproduce);
        let result = (format!("{good} of {all}"), Outcome::of(share.high >= GOOD_ESTIMATES));
        let mut poor =
            small.filter(|it| it.measures.smooth_estimates[0] < it.measures.smooth_estimates[1]);
        (self.checks("error estimates").judge(
            &check,
            &format!("{} in 100", 100.0 * GOOD_ESTIMATES),
            result,
        ))
        .reproduced_by(|| reproduce(poor.next()?.origin));
    }

    fn label(&self, by: &str, what: &str) -> String {
        format!("{}{by}: {what}", self.method.name)
    }

    fn checks(&mut self, experiment: &'static str) -> Checks<'_> {
        self.findings.checks_of(self.method, experiment, self.network)
    }
}

/// A claimed order is a floor, and it fails only if the whole confidence interval of the fit is short of it. Leaving
/// the points in place must fit from both sides, since that tests the fit.
pub(crate) fn order(study: &Study, quantity: Quantity) -> (String, Outcome) {
    let [error, idle] = study.largest();
    let (floor, theory) = (study.floor(Quantity::Position), study.theory(quantity).unwrap_or(0.0));
    let fit = study.order(quantity).map(|fit| {
        let [low, high] = [fit.low, fit.high].map(|end| end / theory - 1.0);
        let is_too_steep = study.method.role == Role::Baseline && low.min(high) > ORDER_TOLERANCE;
        (
            fixed(fit.value, 2).to_string(),
            Outcome::of(low.max(high) >= -ORDER_TOLERANCE && !is_too_steep),
        )
    });
    let fallback =
        theory * FALLBACK[study.axis as usize] / study.method.orders[study.axis as usize];
    let keeps_fallback =
        |fit: Estimate| (fit.low / fallback).max(fit.high / fallback) >= 1.0 - ORDER_TOLERANCE;
    let has_fallen_back = study.is_fit_rough && study.order(quantity).is_some_and(keeps_fallback);
    let not_judged = |reason: &str| (reason.to_owned(), Outcome::NotJudged);
    match fit {
        _ if idle <= floor => not_judged("no smooth component moved"),
        Some(fit @ (_, Outcome::Pass)) => fit,
        _ if study.is_exact() => ("exact".to_owned(), Outcome::Pass),
        _ if error <= slack(floor) => not_judged("the errors are too small to fit"),
        _ if has_fallen_back => not_judged("no move that was smooth throughout gave a fit"),
        Some(fit) => fit,
        None => not_judged("fewer than two points to fit"),
    }
}

fn worst<'a>(
    trials: impl Iterator<Item = &'a Trial>,
    pick: fn(&Measures) -> Option<Bounded>,
) -> Option<(Origin, Bounded)> {
    let bounded = trials.filter_map(|trial| Some((trial.origin, pick(&trial.measures)?)));
    bounded.max_by(|a, b| a.1.share().total_cmp(&b.1.share()))
}

fn place(Origin { motion, sigma, sample, steps }: Origin) -> String {
    let steps = if steps == 1 { String::new() } else { format!(", {steps} steps") };
    format!("in sample {sample} at σ = {sigma}, {motion}{steps}")
}
