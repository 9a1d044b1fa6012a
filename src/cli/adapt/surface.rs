//! `adapt` on a surface.

use steiner_adapt::adapt::surface::{SurfaceAdapted, SurfaceAdapter};
use steiner_adapt::adapt::{Changes, Continuation, Reoptimise};
use steiner_adapt::ground::Ground;
use steiner_adapt::io::{Document, TreeFile};
use steiner_adapt::report::Picture;
use steiner_adapt::surface::SurfaceTree;
use steiner_adapt::{FirstOrder, Point};

use super::works::{self, Network};
use super::{Arguments, Method, count_moved, findings, revised, warn_of};
use crate::output::Outputs;
use crate::tree_output::write_tree;
use crate::{Outcome, console};

pub(super) fn run(arguments: &Arguments, file: &TreeFile, outputs: &Outputs) -> Outcome {
    // This refuses any that are given.
    arguments.obstacles.ground(file.sites(), Ground::default())?;
    let old = file.on_surface().map_err(|error| error.in_file(&arguments.tree))?;
    let (sites, removed, mut lines) = revised(arguments, file)?;
    let (sites, (terminals, surface)) = (&sites, sites.on_surface()?);
    let adapted = adapt_on(arguments, &old, &removed, &terminals)?;
    let (solution, new) = (&adapted.solution, &adapted.solution.tree);
    let changes = (arguments.method == Method::Track)
        .then(|| Changes::across(old.in_space(), &removed, new.in_space()))
        .transpose()?;

    let [before, after] = [&old, new].map(|tree| console::length(tree.length(), sites));
    let moved = count_moved(old.in_space(), &removed, new.in_space());
    lines.push(format!("{}; {moved}", console::size(new.in_space())));
    lines.push(format!("length {before} before, {after} after"));
    let networks = (Network::curved(&old, file.sites()), Network::curved(new, sites));
    lines.extend(changes.iter().map(|changes| works::describe(changes, &networks.0, &networks.1)));
    lines.extend(findings(arguments, adapted.evidence, adapted.topology_ends));
    lines.push(console::standing(
        solution.optimality,
        new.length(),
        solution.lower_bound,
        None,
        sites,
    ));
    let document = Document::adapted_on_surface(&adapted, sites).with_changes(changes.as_ref());
    let picture = Picture::on_surface(new, surface).after_on_surface(&old).without(&removed);
    write_tree(outputs, &lines.join("\n"), sites, document, picture)?;
    warn_of(&adapted.breaches, sites);
    Ok(true)
}

fn adapt_on(
    arguments: &Arguments,
    tree: &SurfaceTree,
    removed: &[usize],
    moved: &[Point<3>],
) -> steiner_adapt::Result<SurfaceAdapted> {
    let method: &dyn SurfaceAdapter = match arguments.method {
        Method::Track => return arguments.track(|track| track.revise_on(tree, removed, moved)),
        Method::FirstOrder => &arguments.steps.map_or_else(FirstOrder::default, FirstOrder::steps),
        Method::Continuation => {
            &arguments.tolerance.map_or_else(Continuation::default, Continuation::with_tolerance)
        }
        Method::Melzak => &Reoptimise::Melzak,
        Method::Newton => &Reoptimise::Newton,
        Method::Bfgs => &Reoptimise::Bfgs,
    };
    method.adapt_on(tree, moved)
}
