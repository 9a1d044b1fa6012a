//! The command line: arguments, summaries and exit codes, one file to a command.

mod adapt;
mod check;
mod console;
mod input;
mod obstacles;
mod output;
mod search;
mod sensitivity;
mod solve;
mod surface;
mod tree_output;
mod validate;

use std::process::ExitCode;

use clap::{Parser, Subcommand};

/// Shortest networks that join given sites, and what happens to them when the sites move.
#[derive(Parser)]
#[command(version, after_help = EXAMPLES)]
struct Arguments {
    #[command(subcommand)]
    command: Command,
    /// The number of threads; results do not depend on it [default: one per core]
    #[arg(long, global = true, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=1024))]
    threads: Option<u16>,
}

const EXAMPLES: &str = "\
Examples:
  steiner-adapt solve sites.csv -o tree.json
  steiner-adapt adapt tree.json moved.csv -o new.json
  steiner-adapt check new.json
  steiner-adapt sensitivity new.json --sigma 0.5 -o ellipses.svg
  steiner-adapt validate tree.json --out report

Exit status: 0 done, 1 a check or a claim failed, 2 bad input or usage.";

#[derive(Subcommand)]
enum Command {
    /// Find the shortest tree that joins the points in a file, or the cheapest among obstacles
    Solve(solve::Arguments),
    /// Update a tree for terminals that have moved
    Adapt(adapt::Arguments),
    /// Say whether a tree is a Steiner tree, and how far it is from the shortest
    Check(check::Arguments),
    /// Say what moves when a terminal does, and how far it may go
    Sensitivity(sensitivity::Arguments),
    /// Hold the adapters against exact recomputation, and write a report
    Validate(validate::Arguments),
}

/// Why a command could not run.
#[derive(Debug, thiserror::Error)]
enum Failure {
    #[error(transparent)]
    File(#[from] steiner_adapt::io::Error),
    #[error(transparent)]
    Input(#[from] steiner_adapt::Error),
    #[error("{0}")]
    Usage(String),
}

/// Whether the command's checks passed, if it ran.
type Outcome = Result<bool, Failure>;

/// Calls a function that is generic over dimension, for a dimension read from a file.
macro_rules! in_dimension {
    ($dimension:expr, $function:ident($($argument:expr),*)) => {
        if $dimension == 2 { $function::<2>($($argument),*) } else { $function::<3>($($argument),*) }
    };
}
use in_dimension;

fn run(arguments: Arguments) -> Outcome {
    if let Some(threads) = arguments.threads {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads.into()).build_global();
        pool.map_err(|error| Failure::Usage(format!("cannot start {threads} threads: {error}")))?;
    }
    match arguments.command {
        Command::Solve(arguments) => solve::run(&arguments),
        Command::Adapt(arguments) => adapt::run(&arguments),
        Command::Check(arguments) => check::run(&arguments),
        Command::Sensitivity(arguments) => sensitivity::run(&arguments),
        Command::Validate(arguments) => validate::run(&arguments),
    }
}

fn main() -> ExitCode {
    match run(Arguments::parse()) {
        Ok(true) => ExitCode::SUCCESS,
        Ok(false) => ExitCode::from(1),
        Err(failure) => {
            console::note(&format!("error: {failure}"));
            ExitCode::from(2)
        }
    }
}
