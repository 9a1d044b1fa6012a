//! `sensitivity`: what moves when a terminal does, and how far it may go.

mod among;
mod surface;

use std::path::{Path, PathBuf};

use steiner_adapt::adapt::{Margin, Sensitivity, Uncertainty};
use steiner_adapt::io::{SensitivityReport, Sites, TreeFile, read_deviations_with, read_tree};
use steiner_adapt::report::Picture;
use steiner_adapt::{Error, Point, Tree};

use crate::console::{self, significant};
use crate::input::TableInput;
use crate::output::{Format, Outputs};
use crate::{Failure, Outcome, in_dimension};

#[derive(clap::Args)]
#[command(
    after_help = "Example:\n  steiner-adapt sensitivity tree.json --sigma 0.5 -o ellipses.svg -o x.csv --terminals margins.csv"
)]
pub struct Arguments {
    /// The tree
    tree: PathBuf,
    /// The standard deviation of each coordinate (in the unit of the tree's length): one number, or a file with one for each terminal
    #[arg(long, value_name = "NUMBER|FILE", allow_negative_numbers = true)]
    sigma: Option<String>,
    /// Write .json (all figures), .csv (the matrix X, sparse) or .svg (the ellipses); `-` is JSON on
    /// standard output. May be repeated
    #[arg(short = 'o', long = "output", value_name = "FILE")]
    outputs: Vec<PathBuf>,
    /// Write a CSV file with a row for each terminal
    #[arg(long, value_name = "FILE")]
    terminals: Option<PathBuf>,
    #[command(
        flatten,
        next_help_heading = "Reading the file of --sigma (needed only where a message asks)"
    )]
    table: TableInput,
}

pub fn run(arguments: &Arguments) -> Outcome {
    let mut outputs = Outputs::new(&arguments.outputs, &[Format::Json, Format::Csv, Format::Svg])?;
    outputs.add(arguments.terminals.as_deref(), Format::TerminalsCsv)?;
    let file = read_tree(&arguments.tree)?;
    if !console::is_flat(file.sites()) {
        return surface::run(arguments, &file, &outputs);
    }
    if file.is_routed() {
        return among::run(arguments, &file, &outputs);
    }
    in_dimension!(file.sites().dimension(), run_in(arguments, &file, &outputs))
}

fn run_in<const D: usize>(arguments: &Arguments, file: &TreeFile, outputs: &Outputs) -> Outcome {
    let given = file.tree::<D>().map_err(|error| error.in_file(&arguments.tree))?;
    let sites = file.sites();
    let sensitivity = Sensitivity::new(&given).map_err(|error| explain(error, sites))?;
    let tree = sensitivity.tree();
    warn_if_moved(&given, tree);
    let deviations = deviations(arguments, sites)?;
    let uncertainty =
        deviations.as_deref().map(|deviations| sensitivity.errors(deviations)).transpose()?;
    let report = SensitivityReport::new(&sensitivity, uncertainty);

    let ellipses = report.uncertainty.as_ref().map_or(&[][..], |uncertainty| &uncertainty.ellipses);
    let influences =
        influences(&report.ranking, &report.influence, &report.gradient, "length", sites);
    let summary =
        summary((tree, tree.length()), influences, &report.margins, &report.uncertainty, sites);
    outputs.write(&summary, |format, out| match format {
        Format::Csv => report.write_matrix_csv(sites, out),
        Format::TerminalsCsv => report.write_terminals_csv(sites, out),
        Format::Svg => out.write_all(
            Picture::of(tree).with_ellipses(ellipses).with_sites(sites).svg()?.as_bytes(),
        ),
        _ => report.write_json(sites, out),
    })?;

    warn_of_margins(report.margins.iter().map(Margin::distance), deviations.as_deref());
    Ok(true)
}

fn explain(error: Error, sites: &Sites) -> Failure {
    match error {
        Error::NotSteinerTree { node, .. } if sites.name(node).is_some() => {
            Failure::Usage(format!("{error} (node {node} is {})", sites.label(node)))
        }
        other => other.into(),
    }
}

fn warn_if_moved<const D: usize>(given: &Tree<D>, analysed: &Tree<D>) {
    if analysed != given {
        let distance = significant(analysed.distance_to(given), 2);
        console::note(&format!(
            "warning: the Steiner points were up to {distance} off their optimum, and were moved there first"
        ));
    }
}

fn warn_of_margins(margins: impl Iterator<Item = Option<f64>>, deviations: Option<&[f64]>) {
    let exceeded = margins
        .zip(deviations.into_iter().flatten())
        .filter(|(margin, sigma)| margin.is_some_and(|margin| 2.0 * **sigma > margin));
    if let exceeded @ 1.. = exceeded.count() {
        let terminals = console::count(exceeded, "terminal");
        console::note(&format!(
            "warning: 2σ passes the margin of {terminals}; near those the topology may change and the ellipses not hold"
        ));
    }
}

fn deviations(arguments: &Arguments, sites: &Sites) -> Result<Option<Vec<f64>>, Failure> {
    let Some(sigma) = &arguments.sigma else { return Ok(None) };
    Ok(Some(match sigma.parse() {
        Ok(number) => vec![number; sites.count()],
        Err(_) => read_deviations_with(Path::new(sigma), sites, &arguments.table.options())?,
    }))
}

/// `measure` is what the gradient is of.
fn influences<const D: usize>(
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
    console::list("influence, per unit of a terminal's move:", ranking.iter().map(line))
}

/// Each margin comes with its terminal and what breaks there. The tightest is listed first.
fn tightest(
    heading: &str,
    margins: impl Iterator<Item = (usize, f64, String)>,
    sites: &Sites,
) -> String {
    let line = |(terminal, distance, breach): (usize, f64, String)| {
        let rounded = significant(distance, 4);
        (
            rounded.parse().unwrap_or(distance),
            format!("{}: {rounded}{}, then {breach}", sites.label(terminal), console::unit(sites)),
        )
    };
    let mut lines: Vec<(f64, String)> = margins.map(line).collect();
    lines.sort_by(|a, b| a.0.total_cmp(&b.0));
    console::list(heading, lines.into_iter().map(|line| line.1))
}

fn spread<const D: usize>(
    uncertainty: &Uncertainty<D>,
    measure: &str,
    sites: &Sites,
) -> Vec<String> {
    let figure = |value: f64| format!("{}{}", significant(value, 4), console::unit(sites));
    let widest = uncertainty.ellipses.iter().map(|ellipse| ellipse.semi_axes[0]).reduce(f64::max);
    let widest =
        widest.map(|axis| format!("longest semi-axis of an error ellipse (1σ) {}", figure(axis)));
    [format!("standard deviation of the {measure} {}", figure(uncertainty.length_deviation))]
        .into_iter()
        .chain(widest)
        .collect()
}

fn summary<const D: usize, const SPACE: usize>(
    (tree, length): (&Tree<SPACE>, f64),
    influences: String,
    margins: &[Margin<D>],
    uncertainty: &Option<Uncertainty<D>>,
    sites: &Sites,
) -> String {
    let limited = margins.iter().enumerate().filter_map(|(terminal, margin)| match margin {
        Margin::Limited { distance, breach, .. } => {
            Some((terminal, *distance, breach.describe(|node| sites.label(node))))
        }
        _ => None,
    });
    let mut lines = vec![
        console::size(tree),
        format!("length {}", console::length(length, sites)),
        influences,
        tightest(
            "how far each terminal can move before the Steiner conditions break:",
            limited,
            sites,
        ),
    ];
    lines.splice(..0, console::caveats(sites));
    if let skipped @ 1.. =
        margins.iter().filter(|margin| matches!(margin, Margin::NotComputed)).count()
    {
        lines.push(format!(
            "no margin for {} in components of over 300 Steiner points",
            console::count(skipped, "terminal")
        ));
    }
    lines.push("another topology may become shorter sooner; `adapt` finds that".to_owned());
    lines.extend(uncertainty.iter().flat_map(|it| spread(it, "length", sites)));
    lines.join("\n")
}
