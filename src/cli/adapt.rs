//! `adapt`: a tree and moved terminals in, the updated tree out.

use std::path::PathBuf;

use steiner_adapt::adapt::Reoptimise;
use steiner_adapt::io::{TreeFile, read_sites, read_tree};
use steiner_adapt::{Adapter, FirstOrder};

use crate::output::Output;
use crate::{Failure, Outcome, console, in_dimension};

#[derive(clap::Args)]
pub struct Arguments {
    /// The tree before the move
    tree: PathBuf,
    /// The terminals' new positions, in the tree's order
    moved: PathBuf,
    /// How to update the tree
    #[arg(long, value_enum, default_value_t = Method::FirstOrder)]
    method: Method,
    /// For first-order: the number of equal Euler steps [default: 1]
    #[arg(long, value_name = "K")]
    steps: Option<usize>,
    #[command(flatten)]
    output: Output,
}

#[derive(Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
enum Method {
    /// The paper's formula, with no corrector
    FirstOrder,
    /// The optimum for the old topology, by construction (in the plane only)
    Melzak,
    /// The optimum for the old topology, by Newton's method
    Newton,
    /// The optimum for the old topology, by BFGS
    Bfgs,
}

pub fn run(arguments: &Arguments) -> Outcome {
    if arguments.steps.is_some() && arguments.method != Method::FirstOrder {
        return Err(Failure::Usage("--steps goes with --method first-order".to_owned()));
    }
    let file = read_tree(&arguments.tree)?;
    in_dimension!(file.sites().dimension(), run_in(arguments, &file))
}

fn run_in<const D: usize>(arguments: &Arguments, file: &TreeFile) -> Outcome {
    let tree = file.tree::<D>().map_err(|error| error.in_file(&arguments.tree))?;
    let moved = read_sites(&arguments.moved, &Default::default())?
        .points::<D>()
        .map_err(|error| error.in_file(&arguments.moved))?;
    let adapted = match arguments.method {
        Method::FirstOrder => FirstOrder::steps(arguments.steps.unwrap_or(1)).adapt(&tree, &moved),
        Method::Melzak => Reoptimise::Melzak.adapt(&tree, &moved),
        Method::Newton => Reoptimise::Newton.adapt(&tree, &moved),
        Method::Bfgs => Reoptimise::Bfgs.adapt(&tree, &moved),
    }?;
    arguments.output.write(&(&adapted).into())?;

    let lengths = [&tree, &adapted.tree].map(|tree| console::number(tree.length()));
    let mut lines = vec![
        console::size(&adapted.tree),
        format!("length {} before, {} after", lengths[0], lengths[1]),
    ];
    if let Some(evidence) = adapted.evidence {
        let bound = |value: f64| {
            if value < 1e-10 { "under 1e-10".to_owned() } else { format!("{value:.1e}") }
        };
        lines.push(format!(
            "gradient norm {}, duality gap {}",
            bound(evidence.gradient_norm),
            bound(evidence.duality_gap)
        ));
    }
    lines.push(console::optimality(adapted.optimality).to_owned());
    arguments.output.summarise(&lines.join("\n"));
    if !adapted.breaches.is_empty() {
        let places = adapted
            .breaches
            .iter()
            .map(|breach| breach.describe(|node| console::node_name(&tree, node)));
        console::note(&console::list(
            "warning: the move leaves the range of this topology:",
            places,
        ));
    }
    Ok(true)
}
