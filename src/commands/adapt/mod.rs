//! `adapt`: a tree and moved terminals in, the updated tree out.

mod among;
mod surface;
mod works;

use super::failure::refuse;
use super::input::Input;
use super::obstacles::Obstacles;
use super::search::TimeLimit;
use super::{Network, Observer, Result, Saved, in_dimension, words};
use crate::adapt::{Breach, Changes, Continuation, Reoptimise};
use crate::io::{Document, Revision, Sites, Source};
use crate::report::Picture;
use crate::{Adapted, Adapter, FirstOrder, Track, Tree, solve};
use works::Courses;

#[derive(Clone, clap::Args)]
pub struct Request {
    /// New positions, or shifts as dx and dy: of all terminals in the tree's order, or of some by name
    #[arg(required_unless_present_any = ["add", "remove", "obstacles", "within"])]
    pub(super) moved: Option<Source>,
    /// For track: a file of sites to add. May be repeated
    #[arg(long, value_name = "FILE")]
    add: Vec<Source>,
    /// For track: sites to remove, by name, or by number from 0 if they have none. May be repeated
    #[arg(long, value_name = "NAME,...")]
    remove: Vec<String>,
    /// For track: MOVED is the whole new list, so new names are added and missing ones removed
    #[arg(long, requires = "moved")]
    whole_list: bool,
    /// How to update the tree
    #[arg(long, value_enum, default_value_t = Method::Track)]
    pub(super) method: Method,
    /// For first-order: the number of equal Euler steps [default: 1]
    #[arg(long, value_name = "K")]
    pub(super) steps: Option<usize>,
    /// For continuation: the position error allowed, in typical edges [default: 1e-9]
    #[arg(long, value_name = "T")]
    tolerance: Option<f64>,
    /// For track: finish with the exact solver
    #[arg(long)]
    prove: bool,
    #[command(flatten)]
    limit: TimeLimit,
    #[command(flatten)]
    obstacles: Obstacles,
    #[command(flatten)]
    input: Input,
}

#[derive(Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
pub(super) enum Method {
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

impl Request {
    fn changes_sites(&self) -> bool {
        self.whole_list || !self.add.is_empty() || !self.remove.is_empty()
    }

    pub(super) fn check(&self) -> Result<()> {
        refuse(&[
            (
                self.steps.is_some() && self.method != Method::FirstOrder,
                "--steps goes with --method first-order",
            ),
            (
                self.tolerance.is_some() && self.method != Method::Continuation,
                "--tolerance goes with --method continuation",
            ),
            (self.prove && self.method != Method::Track, "--prove goes with --method track"),
            (
                self.changes_sites() && self.method != Method::Track,
                "this method keeps the topology, which cannot gain or lose a site; --add, --remove and --whole-list go with --method track",
            ),
            (self.limit.is_set() && !self.prove, "--time-limit goes with --prove"),
        ])
    }

    /// The sites afterwards, the numbers of those that are gone, and the first lines of the summary.
    pub(super) fn revised(
        &self,
        before: &Sites,
        observer: &dyn Observer,
    ) -> Result<(Sites, Vec<usize>, Vec<String>)> {
        let Self { moved, add, remove, whole_list: is_whole_list, .. } = self.clone();
        let (sites, removed) =
            Revision { moved, is_whole_list, add, remove }.read(before, &self.input.options())?;
        let source = (!sites.source().is_empty()).then(|| format!("read {}", sites.source()));
        let lines = source.into_iter().chain(words::caveats(&sites, observer)).collect();
        Ok((sites, removed, lines))
    }

    fn track<T>(&self, observer: &dyn Observer, run: impl Fn(Track) -> T) -> T {
        if self.prove {
            self.limit.watch(solve::Method::Exact, observer, |options| {
                run(Track::proving(options.clone()))
            })
        } else {
            run(Track::proving_if_quick())
        }
    }

    fn first_order(&self) -> FirstOrder {
        self.steps.map_or_else(FirstOrder::default, FirstOrder::steps)
    }

    fn continuation(&self) -> Continuation {
        self.tolerance.map_or_else(Continuation::default, Continuation::with_tolerance)
    }
}

pub fn run(saved: &Saved, request: &Request, observer: &dyn Observer) -> Result<Network> {
    request.check()?;
    if !words::is_flat(saved.sites()) {
        surface::run(saved, request, observer)
    } else if saved.is_routed() || request.obstacles.are_given() {
        among::run(saved, request, observer)
    } else {
        in_dimension!(saved.sites().dimension(), run_in(saved, request, observer))
    }
}

/// How many of the surviving terminals stand elsewhere now, in words.
fn count_moved<const D: usize>(before: &Tree<D>, removed: &[usize], after: &Tree<D>) -> String {
    let old = before.terminals().iter().enumerate();
    let survivors = old.filter(|(terminal, _)| removed.binary_search(terminal).is_err());
    let moved = survivors.zip(after.terminals()).filter(|((_, old), new)| old != new).count();
    format!("{} moved", words::count(moved, "terminal"))
}

fn residual(value: f64) -> String {
    if value < 1e-10 { "under 1e-10".to_owned() } else { format!("{value:.1e}") }
}

fn run_in<const D: usize>(
    saved: &Saved,
    request: &Request,
    observer: &dyn Observer,
) -> Result<Network> {
    let old = saved.tree::<D>()?;
    let (sites, removed, mut lines) = request.revised(saved.sites(), observer)?;
    let moved = sites.points::<D>()?;
    let adapted = match request.method {
        Method::Track => request.track(observer, |track| track.revise(&old, &removed, &moved)),
        Method::FirstOrder => request.first_order().adapt(&old, &moved),
        Method::Continuation => request.continuation().adapt(&old, &moved),
        Method::Melzak => Reoptimise::Melzak.adapt(&old, &moved),
        Method::Newton => Reoptimise::Newton.adapt(&old, &moved),
        Method::Bfgs => Reoptimise::Bfgs.adapt(&old, &moved),
    }?;
    let Adapted { tree: ref new, optimality, lower_bound, proven_up_to, .. } = adapted;
    let changes = (request.method == Method::Track)
        .then(|| Changes::across(&old, &removed, new))
        .transpose()?;

    let [before, after] = [&old, new].map(|tree| words::length(tree.length(), &sites));
    lines.push(format!("{}; {}", words::size(new), count_moved(&old, &removed, new)));
    lines.push(format!("length {before} before, {after} after"));
    lines.extend(changes.iter().map(|changes| {
        works::describe(
            changes,
            &Courses::straight(&old, saved.sites()),
            &Courses::straight(new, &sites),
        )
    }));
    lines.extend(adapted.evidence.map(|evidence| {
        let [gradient, gap] = [evidence.gradient_norm, evidence.duality_gap].map(residual);
        format!("gradient norm {gradient}, duality gap {gap}")
    }));
    lines.extend(range_of(request, adapted.topology_ends));
    lines.push(words::standing(optimality, new.length(), lower_bound, proven_up_to, &sites));
    let warnings = out_of_range(&adapted.breaches, &sites);
    let mut network = Network::new(
        &lines,
        sites,
        (old, removed, adapted, changes),
        |(old, removed, adapted, changes), _| {
            let picture = Picture::of(&adapted.tree).after(old).without(removed);
            (Document::from(adapted).with_changes(changes.as_ref()), picture)
        },
    );
    network.warnings.extend(warnings);
    Ok(network)
}

/// What the continuation has to say.
fn range_of(request: &Request, topology_ends: Option<f64>) -> Option<String> {
    (request.method == Method::Continuation).then(|| {
        let ends = |fraction: f64| format!("the topology ends at {fraction:.6} of the move");
        topology_ends.map_or("the topology holds for the whole move".to_owned(), ends)
    })
}

fn out_of_range(breaches: &[Breach], sites: &Sites) -> Option<String> {
    let places = breaches.iter().map(|breach| breach.describe(|node| sites.label(node)));
    let heading = "the move leaves the range of this topology (--method track changes it):";
    (!breaches.is_empty()).then(|| words::list(heading, places))
}
