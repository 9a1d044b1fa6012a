//! Words for a person. A reader that has gone away is no reason to fail, so write errors are ignored.

use std::io::Write;

use steiner_adapt::{Optimality, Tree};

/// A long list is cut to this many lines; the output file has them all.
const MOST_LISTED: usize = 8;

/// A result, on standard output.
pub fn say(text: &str) {
    let _ = writeln!(std::io::stdout(), "{text}");
}

/// Progress or a warning, on standard error.
pub fn note(text: &str) {
    let _ = writeln!(std::io::stderr(), "{text}");
}

/// A heading with its items indented under it.
pub fn list(heading: &str, items: impl ExactSizeIterator<Item = String>) -> String {
    let unlisted = items.len().saturating_sub(MOST_LISTED);
    let mut lines = vec![heading.to_owned()];
    lines.extend(items.take(MOST_LISTED));
    if unlisted > 0 {
        lines.push(format!("and {unlisted} more"));
    }
    lines.join("\n  ")
}

pub fn count(number: usize, noun: &str) -> String {
    format!("{number} {noun}{}", if number == 1 { "" } else { "s" })
}

/// Ten significant digits, which is as many as a proof covers.
pub fn number(value: f64) -> String {
    significant(value, 10)
}

pub fn significant(value: f64, digits: usize) -> String {
    let exponent = if value == 0.0 { 0 } else { value.abs().log10().floor() as i32 };
    if (-4..12).contains(&exponent) {
        format!("{value:.*}", (digits as i32 - 1 - exponent).max(0) as usize)
    } else {
        format!("{value:.*e}", digits - 1)
    }
}

pub fn size<const D: usize>(tree: &Tree<D>) -> String {
    format!(
        "{}, {}",
        count(tree.terminals().len(), "terminal"),
        count(tree.steiner().len(), "Steiner point")
    )
}

pub fn optimality(optimality: Optimality) -> &'static str {
    match optimality {
        Optimality::Proven => "proven: no tree is shorter",
        Optimality::Local => {
            "local: it meets the Steiner conditions, but another topology may be shorter"
        }
        _ => "estimate: not claimed to be a Steiner tree",
    }
}

pub fn node_name<const D: usize>(tree: &Tree<D>, node: usize) -> String {
    format!("{} {node}", if node < tree.terminals().len() { "terminal" } else { "Steiner point" })
}

/// The optimality, with the bound if there is one short of a proof.
pub fn standing(claim: Optimality, length: f64, lower_bound: Option<f64>) -> String {
    match lower_bound.filter(|&bound| claim != Optimality::Proven && bound > 0.0) {
        Some(bound) => {
            let gap = significant(100.0 * (length / bound - 1.0), 2);
            format!(
                "{}\nlower bound {}: at most {gap}% above the shortest",
                optimality(claim),
                number(bound)
            )
        }
        None => optimality(claim).to_owned(),
    }
}
