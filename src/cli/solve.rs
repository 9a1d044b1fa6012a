//! `solve`: points in, the shortest tree out.

use std::path::PathBuf;

use steiner_adapt::io::{Sites, read_sites};
use steiner_adapt::{SolveOptions, solve};

use crate::output::Output;
use crate::{Outcome, console, in_dimension};

#[derive(clap::Args)]
pub struct Arguments {
    /// The terminals; `-` reads standard input
    points: PathBuf,
    #[command(flatten)]
    output: Output,
}

pub fn run(arguments: &Arguments) -> Outcome {
    let sites = read_sites(&arguments.points)?;
    in_dimension!(sites.dimension(), run_in(arguments, &sites))
}

fn run_in<const D: usize>(arguments: &Arguments, sites: &Sites) -> Outcome {
    let solution = solve(&sites.points::<D>()?, &SolveOptions::default())?;
    arguments.output.write(&(&solution).into())?;
    let (size, length) = (console::size(&solution.tree), console::number(solution.tree.length()));
    arguments.output.summarise(&format!(
        "{size}\nlength {length}\n{}",
        console::optimality(solution.optimality)
    ));
    Ok(true)
}
