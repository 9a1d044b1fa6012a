//! `adapt`: a tree and moved terminals in, the updated tree out.

mod among;

use std::path::PathBuf;

use steiner_adapt::adapt::{Changes, Continuation, Reoptimise};
use steiner_adapt::io::{Document, Sites, TreeFile, read_moved, read_tree};
use steiner_adapt::report::Picture;
use steiner_adapt::{Adapted, Adapter, FirstOrder, Point, Track, Tree, solve};

use crate::input::Input;
use crate::obstacles::Obstacles;
use crate::output::Outputs;
use crate::search::TimeLimit;
use crate::tree_output::{TreeOutput, write_tree};
use crate::{Failure, Outcome, console, in_dimension};

const EXAMPLES: &str = "\
Examples:
  steiner-adapt adapt tree.json moved.csv -o new.json -o changes.svg
  steiner-adapt adapt tree.json moved.csv --prove -o new.geojson
  steiner-adapt adapt tree.json --obstacles lakes.geojson --weight 2 -o new.json
  steiner-adapt adapt tree.json moved.csv --method first-order --steps 10 -o -";

#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Arguments {
    /// The tree before the move
    tree: PathBuf,
    /// New positions, or shifts as dx and dy: of all terminals in the tree's order, or of some by name
    #[arg(required_unless_present_any = ["obstacles", "within"])]
    moved: Option<PathBuf>,
    /// How to update the tree
    #[arg(long, value_enum, default_value_t = Method::Track)]
    method: Method,
    /// For first-order: the number of equal Euler steps [default: 1]
    #[arg(long, value_name = "K")]
    steps: Option<usize>,
    /// For continuation: the position error allowed, in typical edges [default: 1e-9]
    #[arg(long, value_name = "T")]
    tolerance: Option<f64>,
    /// For track: finish with the exact solver
    #[arg(long)]
    prove: bool,
    #[command(flatten)]
    limit: TimeLimit,
    #[command(flatten)]
    output: TreeOutput,
    #[command(flatten)]
    obstacles: Obstacles,
    #[command(flatten)]
    input: Input,
}

#[derive(Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
enum Method {
    /// A Steiner tree for any move, changing the topology where that is shorter
    Track,
    /// The paper's formula, with no corrector
    FirstOrder,
    /// The old topology, followed to a tolerance; says where along the move it ends
    Continuation,
    /// The optimum for the old topology, by construction (in the plane only)
    Melzak,
    /// The optimum for the old topology, by Newton's method
    Newton,
    /// The optimum for the old topology, by BFGS
    Bfgs,
}

pub fn run(arguments: &Arguments) -> Outcome {
    let misplaced = [
        (
            arguments.steps.is_some() && arguments.method != Method::FirstOrder,
            "--steps goes with --method first-order",
        ),
        (
            arguments.tolerance.is_some() && arguments.method != Method::Continuation,
            "--tolerance goes with --method continuation",
        ),
        (arguments.prove && arguments.method != Method::Track, "--prove goes with --method track"),
        (arguments.limit.is_set() && !arguments.prove, "--time-limit goes with --prove"),
    ];
    if let Some((_, message)) = misplaced.into_iter().find(|&(is_misplaced, _)| is_misplaced) {
        return Err(Failure::Usage(message.to_owned()));
    }
    let outputs = arguments.output.check()?;
    let file = read_tree(&arguments.tree)?;
    if file.is_routed() || arguments.obstacles.are_given() {
        return among::run(arguments, &file, &outputs);
    }
    in_dimension!(file.sites().dimension(), run_in(arguments, &file, &outputs))
}

/// The sites after the move, and the first lines of the summary.
fn moved_sites(arguments: &Arguments, file: &TreeFile) -> Result<(Sites, Vec<String>), Failure> {
    let read = arguments
        .moved
        .as_ref()
        .map(|path| read_moved(path, file.sites(), &arguments.input.options()))
        .transpose()?;
    let source = read.as_ref().map(|sites| format!("read {}", sites.source()));
    let sites = read.unwrap_or_else(|| file.sites().clone());
    let lines = source.into_iter().chain(console::caveats(&sites)).collect();
    Ok((sites, lines))
}

fn residual(value: f64) -> String {
    if value < 1e-10 { "under 1e-10".to_owned() } else { format!("{value:.1e}") }
}

fn run_in<const D: usize>(arguments: &Arguments, file: &TreeFile, outputs: &Outputs) -> Outcome {
    let tree = file.tree::<D>().map_err(|error| error.in_file(&arguments.tree))?;
    let (sites, mut lines) = moved_sites(arguments, file)?;
    let sites = &sites;
    let adapted = adapt(arguments, &tree, &sites.points::<D>()?)?;
    let changes =
        (arguments.method == Method::Track).then(|| adapted.changes_from(&tree)).transpose()?;

    let moved = tree
        .terminals()
        .iter()
        .zip(adapted.tree.terminals())
        .filter(|(before, after)| before != after)
        .count();
    let lengths = [&tree, &adapted.tree].map(|tree| console::length(tree.length(), sites));
    lines.push(format!(
        "{}; {} moved",
        console::size(&adapted.tree),
        console::count(moved, "terminal")
    ));
    lines.push(format!("length {} before, {} after", lengths[0], lengths[1]));
    lines.extend(changes.as_ref().map(|changes| describe(changes, sites)));
    if let Some(evidence) = adapted.evidence {
        lines.push(format!(
            "gradient norm {}, duality gap {}",
            residual(evidence.gradient_norm),
            residual(evidence.duality_gap)
        ));
    }
    if arguments.method == Method::Continuation {
        let ends = |fraction: f64| format!("the topology ends at {fraction:.6} of the move");
        lines.push(
            adapted.topology_ends.map_or("the topology holds for the whole move".to_owned(), ends),
        );
    }
    lines.push(console::standing(
        adapted.optimality,
        adapted.tree.length(),
        adapted.lower_bound,
        adapted.proven_up_to,
        sites,
    ));
    let document = Document::from(&adapted).with_changes(changes.as_ref());
    write_tree(
        outputs,
        &lines.join("\n"),
        sites,
        document,
        Picture::of(&adapted.tree).after(&tree),
    )?;
    if !adapted.breaches.is_empty() {
        let places =
            adapted.breaches.iter().map(|breach| breach.describe(|node| sites.label(node)));
        console::note(&console::list(
            "warning: the move leaves the range of this topology (--method track changes it):",
            places,
        ));
    }
    Ok(true)
}

fn adapt<const D: usize>(
    arguments: &Arguments,
    tree: &Tree<D>,
    moved: &[Point<D>],
) -> steiner_adapt::Result<Adapted<D>> {
    match arguments.method {
        Method::Track if arguments.prove => {
            arguments.limit.watch(solve::Method::Exact, |options| {
                Track::proving(options.clone()).adapt(tree, moved)
            })
        }
        Method::Track => Track::default().adapt(tree, moved),
        Method::FirstOrder => {
            arguments.steps.map_or_else(FirstOrder::default, FirstOrder::steps).adapt(tree, moved)
        }
        Method::Continuation => arguments
            .tolerance
            .map_or_else(Continuation::default, Continuation::with_tolerance)
            .adapt(tree, moved),
        Method::Melzak => Reoptimise::Melzak.adapt(tree, moved),
        Method::Newton => Reoptimise::Newton.adapt(tree, moved),
        Method::Bfgs => Reoptimise::Bfgs.adapt(tree, moved),
    }
}

fn describe(changes: &Changes, sites: &Sites) -> String {
    let (moved, added, removed) = (changes.moved.len(), changes.added.len(), changes.removed.len());
    let junctions = format!("junctions: {moved} moved, {added} added, {removed} removed");
    if changes.keeps_topology() {
        return format!("{junctions}\nlinks: all kept");
    }
    let link = |&[a, b]: &[usize; 2]| format!("{} to {}", sites.label(a), sites.label(b));
    let list = |verb: &str, links: &[[usize; 2]]| {
        console::list(&format!("links {verb}: {}", links.len()), links.iter().map(link))
    };
    [junctions, list("removed", &changes.links_removed), list("added", &changes.links_added)]
        .join("\n")
}
