//! A tree's sensitivity in words.

use crate::adapt::{Margin, Uncertainty};
use crate::commands::words::{self, significant};
use crate::io::Sites;
use crate::{Point, Tree};

/// `measure` is what the gradient is of.
pub fn influences<const D: usize>(
    ranking: &[usize],
    influence: &[f64],
    gradient: &[Point<D>],
    measure: &str,
    sites: &Sites,
) -> String {
    let line = |&terminal: &usize| {
        let slope = gradient[terminal].iter().map(|slope| slope * slope).sum::<f64>().sqrt();
        format!(
            "{}: junctions {:.3}, {measure} {slope:.3}",
            sites.label(terminal),
            influence[terminal]
        )
    };
    words::list("influence, per unit of a terminal's move:", ranking.iter().map(line))
}

/// Each margin comes with its terminal and what breaks there. The tightest is listed first.
pub fn tightest(
    heading: &str,
    margins: impl Iterator<Item = (usize, f64, String)>,
    sites: &Sites,
) -> String {
    let line = |(terminal, distance, breach): (usize, f64, String)| {
        let rounded = significant(distance, 4);
        (
            rounded.parse().unwrap_or(distance),
            format!("{}: {rounded}{}, then {breach}", sites.label(terminal), words::unit(sites)),
        )
    };
    let mut lines: Vec<(f64, String)> = margins.map(line).collect();
    lines.sort_by(|a, b| a.0.total_cmp(&b.0));
    words::list(heading, lines.into_iter().map(|line| line.1))
}

pub fn spread<const D: usize>(
    uncertainty: &Uncertainty<D>,
    measure: &str,
    sites: &Sites,
) -> Vec<String> {
    let figure = |value: f64| format!("{}{}", significant(value, 4), words::unit(sites));
    let widest = uncertainty.ellipses.iter().map(|ellipse| ellipse.semi_axes[0]).reduce(f64::max);
    let widest =
        widest.map(|axis| format!("longest semi-axis of an error ellipse (1σ) {}", figure(axis)));
    [format!("standard deviation of the {measure} {}", figure(uncertainty.length_deviation))]
        .into_iter()
        .chain(widest)
        .collect()
}

pub fn summary<const D: usize, const SPACE: usize>(
    (tree, length): (&Tree<SPACE>, f64),
    influences: String,
    margins: &[Margin<D>],
    uncertainty: &Option<Uncertainty<D>>,
    sites: &Sites,
) -> Vec<String> {
    let limited = margins.iter().enumerate().filter_map(|(terminal, margin)| match margin {
        Margin::Limited { distance, breach, .. } => {
            Some((terminal, *distance, breach.describe(|node| sites.label(node))))
        }
        _ => None,
    });
    let mut lines =
        vec![words::size(tree), format!("length {}", words::length(length, sites)), influences];
    let heading = "how far each terminal can move before the Steiner conditions break:";
    lines.extend(limited.clone().next().map(|_| tightest(heading, limited, sites)));
    if let skipped @ 1.. =
        margins.iter().filter(|margin| matches!(margin, Margin::NotComputed)).count()
    {
        lines.push(format!(
            "no margin for {} in components of over 300 Steiner points",
            words::count(skipped, "terminal")
        ));
    }
    lines.push("another topology may become shorter sooner; `adapt` finds that".to_owned());
    lines.extend(uncertainty.iter().flat_map(|it| spread(it, "length", sites)));
    lines
}
