//! `sensitivity`: what moves when a terminal does, and how far it may go.

use super::domain::{self, Derivatives};
use super::observer::watched;
use super::request::{Deviations, GroundOptions};
use super::stability::BY_TERMINAL;
use super::summary::{self, Terms};
use super::words::{self, significant};
use super::{Analysis, Observer, Result, Saved, stability};
use crate::SolveOptions;
use crate::adapt::stability::Scope;
use crate::io::{Limit, Sheet, Sites, read_deviations_with};
use crate::layout::Layout;
use crate::sorting::Sort;

pub fn run(
    saved: &Saved,
    deviations: Option<&Deviations>,
    limits: &SolveOptions,
    observer: &dyn Observer,
) -> Result<Analysis> {
    let sites = saved.sites().clone();
    let given = domain::of(&sites, saved.ground(&GroundOptions::default())?).open(saved)?;
    let deviations = deviations.map(|it| it.of(&sites)).transpose()?;
    let (scope, budget) =
        (Scope { deviations: deviations.as_deref(), only: None }, limits.budget());
    let differentiate = || given.derivatives(scope, &sites, &budget);
    let derivatives = watched(observer, &limits.control, differentiate)?;
    let is_cut_short = budget.is_spent();
    let Derivatives { tree, sheet, remark, warnings, .. } = &derivatives;
    let (tree, Terms { measure, limit, .. }) = (tree.layout(), summary::terms(given.layout()));
    warn_if_moved(given.layout(), tree, observer)?;

    let mut lines = words::caveats(&sites, observer);
    lines.push(summary::describe(tree, &sites));
    let (on_stability, alarm) = stability::describe(sheet, tree, deviations.as_deref(), &sites);
    lines.extend(on_stability);
    lines.push(influences(sheet, &sites));
    // Terrain has no margins, and says so itself.
    if tree.ground().is_none_or(|ground| ground.terrain.is_empty()) {
        lines.extend(margins(sheet, limit, is_cut_short, &sites));
    }
    lines.extend(remark.clone());
    if let Some(uncertainty) = &sheet.uncertainty {
        let figure = |value: f64| words::amount(value, &sites);
        let widest = uncertainty.ellipses.iter().map(|it| it.semi_axes[0]).reduce(f64::max);
        lines.push(format!(
            "standard deviation of the {measure} {}",
            figure(uncertainty.length_deviation)
        ));
        lines
            .extend(widest.map(|axis| {
                format!("longest semi-axis of an error ellipse (1σ) {}", figure(axis))
            }));
    }
    let cut_short = is_cut_short.then_some(
        "it was stopped early, so margins, radii and the effects of weights may be missing",
    );
    let warnings =
        warnings.iter().cloned().chain(cut_short.map(str::to_owned)).chain(alarm).collect();
    Ok(Analysis { summary: lines.join("\n"), warnings, sites, derivatives })
}

impl Deviations {
    fn of(&self, sites: &Sites) -> Result<Vec<f64>> {
        Ok(match self {
            Self::Uniform(sigma) => vec![*sigma; sites.count()],
            Self::BySite(sigmas) => sigmas.clone(),
            Self::File(path, reading) => read_deviations_with(path, sites, reading)?,
        })
    }
}

/// Among obstacles every tree is optimised again, so there a shift says nothing of the given one.
fn warn_if_moved(given: Layout, analysed: Layout, observer: &dyn Observer) -> Result<()> {
    let distance = analysed.in_space()?.distance_to(&given.in_space()?);
    if distance > 0.0 && given.costs.is_none() {
        let distance = significant(distance, 2);
        observer.warn(&format!(
            "the Steiner points were up to {distance} off their optimum, and were moved there first"
        ));
    }
    Ok(())
}

fn influences(sheet: &Sheet, sites: &Sites) -> String {
    let line = |&terminal: &usize| {
        let slope = sheet.gradient[terminal].iter().map(|slope| slope * slope).sum::<f64>().sqrt();
        let (label, influence) = (sites.label(terminal), sheet.influence[terminal]);
        format!("{label}: junctions {influence:.3}, {} {slope:.3}", sheet.measure)
    };
    words::list(
        "influence, per unit of a terminal's move:",
        sheet.ranking.iter().map(line),
        BY_TERMINAL,
    )
}

/// Lists the tightest first, and counts those that were not computed.
fn margins(sheet: &Sheet, limit: &str, is_cut_short: bool, sites: &Sites) -> Vec<String> {
    let line = |(terminal, margin): (usize, &Limit)| {
        let Limit::At { distance, words: breach, .. } = margin else { return None };
        let line = format!(
            "{}: {}, then {breach}",
            sites.label(terminal),
            words::amount(*distance, sites)
        );
        // Margins that print alike stay in the order of their terminals.
        Some((significant(*distance, 4).parse().unwrap_or(*distance), line))
    };
    let mut lines: Vec<(f64, String)> = sheet.margins.iter().enumerate().filter_map(line).collect();
    lines.sort_by_number(|it| it.0);
    let heading =
        format!("margins, or how far each terminal can move before {limit}, rivals aside:");
    let tightest = (!lines.is_empty())
        .then(|| words::list(&heading, lines.into_iter().map(|it| it.1), BY_TERMINAL));
    let skipped = sheet.margins.iter().filter(|it| matches!(it, Limit::NotComputed)).count();
    let terminals = words::count(skipped, "terminal");
    let reason = if is_cut_short {
        "before the time was up"
    } else {
        "in components of over 300 Steiner points"
    };
    let skipped = (skipped > 0).then(|| format!("no margin for {terminals} {reason}"));
    tightest.into_iter().chain(skipped).collect()
}
