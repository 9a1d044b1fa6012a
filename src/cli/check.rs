//! `check`: is this a Steiner tree, and how far from the shortest?

use std::path::PathBuf;

use steiner_adapt::io::{TreeFile, read_tree};
use steiner_adapt::{ANGLE_TOLERANCE_DEGREES, SolveOptions, solve};

use crate::{Outcome, console, in_dimension};

#[derive(clap::Args)]
pub struct Arguments {
    /// The tree to check
    tree: PathBuf,
    /// How far under 120° an angle may be
    #[arg(long, value_name = "DEGREES", default_value_t = ANGLE_TOLERANCE_DEGREES)]
    angle_tolerance: f64,
}

pub fn run(arguments: &Arguments) -> Outcome {
    let file = read_tree(&arguments.tree)?;
    in_dimension!(file.sites().dimension(), run_in(arguments, &file))
}

fn run_in<const D: usize>(arguments: &Arguments, file: &TreeFile) -> Outcome {
    let tree = file.tree::<D>().map_err(|error| error.in_file(&arguments.tree))?;
    console::say(&format!("{}\nlength {}", console::size(&tree), console::number(tree.length())));
    let violations = tree.violations(arguments.angle_tolerance);
    if violations.is_empty() {
        console::say("a Steiner tree: no two edges meet at under 120°");
    } else {
        let name = |node: usize| console::node_name(&tree, node);
        let places = violations.iter().map(|violation| {
            let [a, b] = violation.between.map(name);
            format!("{:.6}° at {} between {a} and {b}", violation.degrees, name(violation.node))
        });
        console::say(&console::list("not a Steiner tree:", places));
    }
    if let Ok(shortest) = solve(tree.terminals(), &SolveOptions::default()) {
        console::say(&format!(
            "the shortest tree has length {}",
            console::number(shortest.tree.length())
        ));
    }
    Ok(violations.is_empty())
}
