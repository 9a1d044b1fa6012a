//! `sensitivity`: what moves when a terminal does, and how far it may go.

use std::path::{Path, PathBuf};

use steiner_adapt::Error;
use steiner_adapt::adapt::{Margin, Sensitivity};
use steiner_adapt::io::{
    ReadOptions, SensitivityReport, Sites, TreeFile, read_deviations_with, read_tree,
};
use steiner_adapt::report::Picture;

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
    in_dimension!(file.sites().dimension(), run_in(arguments, &file, &outputs))
}

fn run_in<const D: usize>(arguments: &Arguments, file: &TreeFile, outputs: &Outputs) -> Outcome {
    let given = file.tree::<D>().map_err(|error| error.in_file(&arguments.tree))?;
    let sites = file.sites();
    let sensitivity = Sensitivity::new(&given).map_err(|error| match error {
        Error::NotSteinerTree { node, .. } if sites.name(node).is_some() => {
            Failure::Usage(format!("{error} (node {node} is {})", sites.label(node)))
        }
        other => other.into(),
    })?;
    let tree = sensitivity.tree();
    if tree != &given {
        let distance = significant(tree.distance_to(&given), 2);
        console::note(&format!(
            "warning: the Steiner points were up to {distance} off their optimum, and were moved there first"
        ));
    }
    let deviations = arguments
        .sigma
        .as_deref()
        .map(|sigma| deviations(sigma, sites, &arguments.table.options()))
        .transpose()?;
    let uncertainty =
        deviations.as_deref().map(|deviations| sensitivity.errors(deviations)).transpose()?;
    let report = SensitivityReport::new(&sensitivity, uncertainty);

    let ellipses = report.uncertainty.as_ref().map_or(&[][..], |uncertainty| &uncertainty.ellipses);
    outputs.write(&summary(&report, sites), |format, out| match format {
        Format::Csv => report.write_matrix_csv(sites, out),
        Format::TerminalsCsv => report.write_terminals_csv(sites, out),
        Format::Svg => out.write_all(
            Picture::of(tree).with_ellipses(ellipses).with_sites(sites).svg()?.as_bytes(),
        ),
        _ => report.write_json(sites, out),
    })?;

    let margins = report.margins.iter().map(Margin::distance);
    let exceeded = margins
        .zip(deviations.iter().flatten())
        .filter(|(margin, sigma)| margin.is_some_and(|margin| 2.0 * **sigma > margin));
    if let exceeded @ 1.. = exceeded.count() {
        let terminals = console::count(exceeded, "terminal");
        console::note(&format!(
            "warning: 2σ passes the margin of {terminals}; near those the topology may change and the ellipses not hold"
        ));
    }
    Ok(true)
}

fn deviations(sigma: &str, sites: &Sites, options: &ReadOptions) -> Result<Vec<f64>, Failure> {
    Ok(match sigma.parse() {
        Ok(number) => vec![number; sites.count()],
        Err(_) => read_deviations_with(Path::new(sigma), sites, options)?,
    })
}

fn summary<const D: usize>(report: &SensitivityReport<D>, sites: &Sites) -> String {
    let (name, unit) = (|node: usize| sites.label(node), console::unit(sites));
    let tree = report.sensitivity.tree();
    let influential = report.ranking.iter().map(|&terminal| {
        let slope = report.gradient[terminal].iter().map(|slope| slope * slope).sum::<f64>().sqrt();
        format!(
            "{}: junctions {:.3}, length {slope:.3}",
            name(terminal),
            report.influence[terminal]
        )
    });
    let mut tightest: Vec<(f64, String)> = Vec::new();
    for (terminal, margin) in report.margins.iter().enumerate() {
        if let Margin::Limited { distance, breach, .. } = margin {
            let rounded = significant(*distance, 4);
            tightest.push((
                rounded.parse().unwrap_or(*distance),
                format!("{}: {rounded}{unit}, then {}", name(terminal), breach.describe(name)),
            ));
        }
    }
    tightest.sort_by(|a, b| a.0.total_cmp(&b.0));
    let mut lines = vec![
        console::size(tree),
        format!("length {}", console::length(tree.length(), sites)),
        console::list("influence, per unit of a terminal's move:", influential),
        console::list(
            "how far each terminal can move before the Steiner conditions break:",
            tightest.into_iter().map(|entry| entry.1),
        ),
    ];
    lines.splice(..0, console::caveats(sites));
    if let skipped @ 1.. =
        report.margins.iter().filter(|margin| matches!(margin, Margin::NotComputed)).count()
    {
        lines.push(format!(
            "no margin for {} in components of over 300 Steiner points",
            console::count(skipped, "terminal")
        ));
    }
    lines.push("another topology may become shorter sooner; `adapt` finds that".to_owned());
    if let Some(uncertainty) = &report.uncertainty {
        lines.push(format!(
            "standard deviation of the length {}{unit}",
            significant(uncertainty.length_deviation, 4)
        ));
        let widest =
            uncertainty.ellipses.iter().map(|ellipse| ellipse.semi_axes[0]).reduce(f64::max);
        lines.extend(widest.map(|axis| {
            format!("longest semi-axis of an error ellipse (1σ) {}{unit}", significant(axis, 4))
        }));
    }
    lines.join("\n")
}
