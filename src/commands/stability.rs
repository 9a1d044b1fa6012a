//! What the summary of `sensitivity` says of the radii, the next-best tree and the draws.

use super::summary::{self, Terms};
use super::words::{self, significant};
use crate::adapt::stability::MOST_TERMINALS;
use crate::adapt::{Estimate, NextBest, Radius, Stability, Survival};
use crate::ground::Ground;
use crate::io::{Sheet, Sites};
use crate::layout::Layout;
use crate::report::Amount;
use crate::sorting::Sort;

/// A mean loss under this share of the tree's cost is no cause for a warning. It was set by judgement, and is what the
/// harness accepts too.
const NEGLIGIBLE_LOSS: f64 = 1e-4;

struct Teller<'a> {
    sheet: &'a Sheet,
    sites: &'a Sites,
    terms: Terms,
    cost: f64,
}

/// Where the rest of a list by terminals is.
pub(super) const BY_TERMINAL: &str = "--terminals FILE.csv has them all";

/// The lines of the summary, and a warning if the errors put much at stake.
pub(super) fn describe(
    sheet: &Sheet,
    tree: Layout,
    deviations: Option<&[f64]>,
    sites: &Sites,
) -> (Vec<String>, Option<String>) {
    let teller = Teller { sheet, sites, terms: summary::terms(tree), cost: tree.cost() };
    let Stability { joint, next_best, is_unrivalled, survival, .. } = &sheet.stability;
    let mut lines = Vec::from_iter(joint.as_ref().map(|it| teller.joint(it)));
    lines.extend(teller.radii());
    lines.extend(next_best.as_ref().map(|it| teller.next_best(it)));
    lines.extend(
        is_unrivalled
            .then(|| "next-best tree: none comes within a typical edge of this length".to_owned()),
    );
    // An existing network or a junction cost leaves no radii, and the ground says so itself.
    lines.extend(teller.missing().filter(|_| !tree.ground().is_some_and(Ground::has_rules)));
    lines.extend(survival.iter().flat_map(|it| teller.survival(it)));
    let past = deviations.and_then(|it| teller.past_radii(it));
    if survival.is_some_and(|it| it.loss.high < NEGLIGIBLE_LOSS * teller.cost) {
        lines.extend(past.map(|it| format!("{it}, but keeping the design loses next to nothing")));
        return (lines, None);
    }
    (lines, past)
}

impl Teller<'_> {
    fn joint(&self, joint: &Radius) -> String {
        let (best, distance) = (self.terms.best, self.rounded_down(joint.distance));
        let safe =
            format!("how far all terminals can move at once while this stays the {best} tree");
        let standing = if joint.is_guaranteed { "guaranteed" } else { "an estimate" };
        match (joint.distance > 0.0, joint.is_guaranteed) {
            (false, _) => format!("joint radius 0, since {}", self.cause_at_once(joint)),
            (_, false) => format!("joint radius {distance} ({standing}): {safe}"),
            (_, true) => format!(
                "joint radius {distance} ({standing}): {safe}; a move of {} is known to end it",
                self.amount(joint.witness)
            ),
        }
    }

    /// Lists the tightest first.
    fn radii(&self) -> Option<String> {
        let all = self.sheet.stability.radii.iter().enumerate();
        let mut all: Vec<(usize, &Radius)> =
            all.filter_map(|(terminal, it)| Some((terminal, it.as_ref()?))).collect();
        // Radii that print alike stay in the order of their terminals.
        all.sort_by_number(|it| Amount::new(it.1.distance, None).floored().value);
        let estimates = all.iter().filter(|it| !it.1.is_guaranteed).count();
        let is_mixed = (1..all.len()).contains(&estimates);
        let line = |&(terminal, radius): &(usize, &Radius)| {
            let (label, mark) = (
                self.sites.label(terminal),
                if is_mixed && !radius.is_guaranteed { "about " } else { "" },
            );
            match radius.distance > 0.0 || radius.rival.is_none() {
                true => format!(
                    "{label}: {mark}{}, then {}",
                    self.rounded_down(radius.distance),
                    self.sheet.ending(terminal, self.sites)
                ),
                false => format!("{label}: 0, since {}", self.cause_at_once(radius)),
            }
        };
        let standing = match estimates {
            0 => "guaranteed".to_owned(),
            _ if is_mixed => format!("guaranteed but for {estimates}"),
            _ => "estimates from a search".to_owned(),
        };
        let heading = format!(
            "radii ({standing}), or how far each terminal can move alone while this stays the {} tree:",
            self.terms.best
        );
        (!all.is_empty()).then(|| words::list(&heading, all.iter().map(line), BY_TERMINAL))
    }

    /// Why a radius is 0.
    fn cause_at_once(&self, radius: &Radius) -> String {
        let is_beaten = self.sheet.stability.next_best.as_ref().is_some_and(|it| it.gap < 0.0);
        match &radius.rival {
            Some(_) if is_beaten => format!("another tree is {} already", self.terms.better),
            Some(rival) => format!(
                "it is a tie with another tree, {}",
                self.sheet.difference(rival, self.sites)
            ),
            None => format!(
                "a site is repeated, or the {} is at the very end of its range",
                self.terms.kept
            ),
        }
    }

    fn next_best(&self, NextBest { gap, is_proven, rival }: &NextBest) -> String {
        let (size, share) = (self.amount(gap.abs()), self.percent(gap.abs()));
        let comparison = match *gap {
            0.0 => "a tie".to_owned(),
            ..0.0 => format!("{size} ({share}) {} than this one", self.terms.better),
            _ => format!("{size} ({share}) more in {}", self.terms.measure),
        };
        let found = if *is_proven { "" } else { " found" };
        format!("next-best tree{found}: {comparison}, {}", self.sheet.difference(rival, self.sites))
    }

    fn missing(&self) -> Option<String> {
        let Terms { rival, better, .. } = self.terms;
        let (radii, caveat) =
            (&self.sheet.stability.radii, format!("{rival} may become {better} within a margin"));
        let lacks = |&terminal: &usize| {
            radii[terminal].is_none() && self.sheet.margins[terminal].distance().is_some()
        };
        match (0..radii.len()).filter(lacks).count() {
            _ if radii.len() > MOST_TERMINALS => {
                Some(format!("no radii for a tree of over {MOST_TERMINALS} terminals; {caveat}"))
            }
            0 => None,
            count => Some(format!(
                "no radius for {} in the time, which --time-limit sets; {caveat}",
                words::count(count, "terminal")
            )),
        }
    }

    fn survival(&self, Survival { draws, is_proven, chance, loss }: &Survival) -> [String; 3] {
        let interval = |it: &Estimate, text: &dyn Fn(f64) -> String| {
            format!("{} ({} to {})", text(it.value), text(it.low), text(it.high))
        };
        let solved = if *is_proven { "each solved with proof" } else { "as estimates" };
        let Terms { best, measure, .. } = self.terms;
        [
            format!(
                "with these errors, in {draws} random draws, {solved}, and with 95% confidence:"
            ),
            format!(
                "  the chance that the design stays the {best} is {}",
                interval(chance, &|it| format!("{:.1}%", 100.0 * it))
            ),
            format!(
                "  the mean {measure} lost by keeping it is {}, or {}",
                interval(loss, &|it| self.amount(it)),
                self.percent(loss.value)
            ),
        ]
    }

    /// Where there is no radius, the margin bounds it.
    fn past_radii(&self, deviations: &[f64]) -> Option<String> {
        let is_past = |&terminal: &usize| {
            let radius = self.sheet.stability.radii[terminal].as_ref().map(|it| it.distance);
            radius
                .or(self.sheet.margins[terminal].distance())
                .is_some_and(|it| 2.0 * deviations[terminal] > it)
        };
        let count = (0..deviations.len()).filter(is_past).count();
        let terminals = words::count(count, "terminal");
        (count > 0).then(|| format!("2σ passes the radius of {terminals}; near those the {} tree may change and the ellipses not hold", self.terms.best))
    }

    fn amount(&self, value: f64) -> String {
        if value == 0.0 {
            "0".to_owned()
        } else {
            Amount::new(value, self.sites.unit()).with_digits(3)
        }
    }

    fn rounded_down(&self, radius: f64) -> String {
        if radius == 0.0 {
            "0".to_owned()
        } else {
            Amount::new(radius, self.sites.unit()).floored().with_digits(3)
        }
    }

    fn percent(&self, part: f64) -> String {
        if part == 0.0 { "0%".to_owned() } else { significant(100.0 * part / self.cost, 2) + "%" }
    }
}
