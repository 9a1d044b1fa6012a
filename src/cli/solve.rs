//! `solve`: points in, the shortest tree out.

use std::path::PathBuf;

use steiner_adapt::io::{Sites, read_sites};
use steiner_adapt::solve::{self, solve};

use crate::input::Input;
use crate::output::Output;
use crate::search::TimeLimit;
use crate::{Outcome, console, in_dimension};

#[derive(clap::Args)]
pub struct Arguments {
    /// The terminals; `-` reads standard input
    points: PathBuf,
    /// Proof or speed
    #[arg(long, value_enum, default_value_t = Method::Auto)]
    method: Method,
    #[command(flatten)]
    limit: TimeLimit,
    #[command(flatten)]
    output: Output,
    #[command(flatten)]
    input: Input,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Method {
    /// Try for a proof for 20 seconds; above 10,000 terminals, use the heuristic
    Auto,
    /// Run until there is a proof (in 3-D, up to 14 terminals)
    Exact,
    /// Near-linear time, no proof
    Heuristic,
}

pub fn run(arguments: &Arguments) -> Outcome {
    let sites = read_sites(&arguments.points, &arguments.input.options())?;
    in_dimension!(sites.dimension(), run_in(arguments, &sites))
}

fn run_in<const D: usize>(arguments: &Arguments, sites: &Sites) -> Outcome {
    let method = match arguments.method {
        Method::Auto => solve::Method::Auto,
        Method::Exact => solve::Method::Exact,
        Method::Heuristic => solve::Method::Heuristic,
    };
    let terminals = sites.points::<D>()?;
    let solution = arguments.limit.watch(method, |options| solve(&terminals, options))?;
    arguments.output.write(&(&solution).into())?;
    let length = solution.tree.length();
    arguments.output.summarise(
        &[
            format!("read {}", sites.source()),
            console::size(&solution.tree),
            format!("length {}", console::number(length)),
            console::standing(solution.optimality, length, solution.lower_bound),
        ]
        .join("\n"),
    );
    Ok(true)
}
