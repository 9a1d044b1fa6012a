//! `adapt`: a tree and moved terminals in, the updated tree out.

mod among;
mod surface;
mod works;

use std::path::PathBuf;

use steiner_adapt::adapt::{Breach, Changes, Continuation, Reoptimise};
use steiner_adapt::io::{Document, Revision, Sites, TreeFile, read_tree};
use steiner_adapt::report::Picture;
use steiner_adapt::truth::Evidence;
use steiner_adapt::{Adapted, Adapter, FirstOrder, Point, Track, Tree, solve};

use crate::input::Input;
use crate::obstacles::Obstacles;
use crate::output::Outputs;
use crate::search::TimeLimit;
use crate::tree_output::{TreeOutput, write_tree};
use crate::{Failure, Outcome, console, in_dimension};
use works::Network;

const EXAMPLES: &str = "\
Examples:
  steiner-adapt adapt tree.json moved.csv -o new.json -o changes.svg
  steiner-adapt adapt tree.json --add new.csv --remove Mill,Dam -o new.json
  steiner-adapt adapt tree.json moved.csv --prove -o new.geojson
  steiner-adapt adapt tree.json --obstacles lakes.geojson --weight 2 -o new.json
  steiner-adapt adapt tree.json moved.csv --method first-order --steps 10 -o -";

#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Arguments {
    /// The tree before the move
    tree: PathBuf,
    /// New positions, or shifts as dx and dy: of all terminals in the tree's order, or of some by name
    #[arg(required_unless_present_any = ["add", "remove", "obstacles", "within"])]
    moved: Option<PathBuf>,
    /// For track: a file of sites to add. May be repeated
    #[arg(long, value_name = "FILE")]
    add: Vec<PathBuf>,
    /// For track: sites to remove, by name, or by number from 0 if they have none. May be repeated
    #[arg(long, value_name = "NAME,...")]
    remove: Vec<String>,
    /// For track: MOVED is the whole new list, so new names are added and missing ones removed
    #[arg(long, requires = "moved")]
    whole_list: bool,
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

impl Arguments {
    fn changes_sites(&self) -> bool {
        self.whole_list || !self.add.is_empty() || !self.remove.is_empty()
    }

    fn track<T>(&self, run: impl FnOnce(Track) -> T) -> T {
        if self.prove {
            self.limit.watch(solve::Method::Exact, |options| run(Track::proving(options.clone())))
        } else {
            run(Track::proving_if_quick())
        }
    }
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
        (
            arguments.changes_sites() && arguments.method != Method::Track,
            "this method keeps the topology, which cannot gain or lose a site; --add, --remove and --whole-list go with --method track",
        ),
        (arguments.limit.is_set() && !arguments.prove, "--time-limit goes with --prove"),
    ];
    if let Some((_, message)) = misplaced.into_iter().find(|&(is_misplaced, _)| is_misplaced) {
        return Err(Failure::Usage(message.to_owned()));
    }
    let outputs = arguments.output.check()?;
    let file = read_tree(&arguments.tree)?;
    if !console::is_flat(file.sites()) {
        return surface::run(arguments, &file, &outputs);
    }
    if file.is_routed() || arguments.obstacles.are_given() {
        return among::run(arguments, &file, &outputs);
    }
    in_dimension!(file.sites().dimension(), run_in(arguments, &file, &outputs))
}

/// The sites afterwards, the numbers of those that are gone, and the first lines of the summary.
fn revised(
    arguments: &Arguments,
    file: &TreeFile,
) -> Result<(Sites, Vec<usize>, Vec<String>), Failure> {
    let mut revision = Revision::default();
    (revision.moved, revision.is_whole_list) = (arguments.moved.clone(), arguments.whole_list);
    (revision.add, revision.remove) = (arguments.add.clone(), arguments.remove.clone());
    let (sites, removed) = revision.read(file.sites(), &arguments.input.options())?;
    let source = (!sites.source().is_empty()).then(|| format!("read {}", sites.source()));
    let lines = source.into_iter().chain(console::caveats(&sites)).collect();
    Ok((sites, removed, lines))
}

/// How many of the surviving terminals stand elsewhere now, in words.
fn count_moved<const D: usize>(before: &Tree<D>, removed: &[usize], after: &Tree<D>) -> String {
    let old = before.terminals().iter().enumerate();
    let survivors = old.filter(|(terminal, _)| removed.binary_search(terminal).is_err());
    let moved = survivors.zip(after.terminals()).filter(|((_, old), new)| old != new).count();
    format!("{} moved", console::count(moved, "terminal"))
}

fn residual(value: f64) -> String {
    if value < 1e-10 { "under 1e-10".to_owned() } else { format!("{value:.1e}") }
}

fn run_in<const D: usize>(arguments: &Arguments, file: &TreeFile, outputs: &Outputs) -> Outcome {
    let tree = file.tree::<D>().map_err(|error| error.in_file(&arguments.tree))?;
    let (sites, removed, mut lines) = revised(arguments, file)?;
    let sites = &sites;
    let adapted = adapt(arguments, &tree, &removed, &sites.points::<D>()?)?;
    let is_tracked = arguments.method == Method::Track;
    let changes =
        is_tracked.then(|| Changes::across(&tree, &removed, &adapted.tree)).transpose()?;

    let lengths = [&tree, &adapted.tree].map(|tree| console::length(tree.length(), sites));
    lines.push(format!(
        "{}; {}",
        console::size(&adapted.tree),
        count_moved(&tree, &removed, &adapted.tree)
    ));
    lines.push(format!("length {} before, {} after", lengths[0], lengths[1]));
    lines.extend(changes.as_ref().map(|changes| {
        works::describe(
            changes,
            &Network::straight(&tree, file.sites()),
            &Network::straight(&adapted.tree, sites),
        )
    }));
    lines.extend(findings(arguments, adapted.evidence, adapted.topology_ends));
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
        Picture::of(&adapted.tree).after(&tree).without(&removed),
    )?;
    warn_of(&adapted.breaches, sites);
    Ok(true)
}

/// What a method that keeps the topology has to say.
fn findings(
    arguments: &Arguments,
    evidence: Option<Evidence>,
    topology_ends: Option<f64>,
) -> Vec<String> {
    let residuals = evidence.map(|evidence| {
        let [gradient, gap] = [evidence.gradient_norm, evidence.duality_gap].map(residual);
        format!("gradient norm {gradient}, duality gap {gap}")
    });
    let end = (arguments.method == Method::Continuation).then(|| {
        let ends = |fraction: f64| format!("the topology ends at {fraction:.6} of the move");
        topology_ends.map_or("the topology holds for the whole move".to_owned(), ends)
    });
    residuals.into_iter().chain(end).collect()
}

fn warn_of(breaches: &[Breach], sites: &Sites) {
    if !breaches.is_empty() {
        let places = breaches.iter().map(|breach| breach.describe(|node| sites.label(node)));
        console::note(&console::list(
            "warning: the move leaves the range of this topology (--method track changes it):",
            places,
        ));
    }
}

fn adapt<const D: usize>(
    arguments: &Arguments,
    tree: &Tree<D>,
    removed: &[usize],
    moved: &[Point<D>],
) -> steiner_adapt::Result<Adapted<D>> {
    match arguments.method {
        Method::Track => arguments.track(|track| track.revise(tree, removed, moved)),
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
