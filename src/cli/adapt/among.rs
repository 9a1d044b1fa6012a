//! `adapt` among obstacles.

use steiner_adapt::adapt::among::{Ending, RoutedAdapted, RoutedAdapter};
use steiner_adapt::adapt::{Changes, Continuation, Reoptimise};
use steiner_adapt::ground::{Change, Ground, SOLID};
use steiner_adapt::io::{Document, TreeFile};
use steiner_adapt::report::Picture;
use steiner_adapt::{FirstOrder, truth};

use super::works::{self, Network};
use super::{Arguments, Method, count_moved, residual, revised};
use crate::output::Outputs;
use crate::tree_output::write_tree;
use crate::{Outcome, console, obstacles};

pub(super) fn run(arguments: &Arguments, file: &TreeFile, outputs: &Outputs) -> Outcome {
    let (tree, ground) = obstacles::routed(file, &arguments.tree, arguments.obstacles.are_given())?;
    let (sites, removed, mut lines) = revised(arguments, file)?;
    let (sites, is_tracked) = (&sites, arguments.method == Method::Track);
    // Read as for the old sites, the same polygons come out the same.
    let read_for = if arguments.changes_sites() { sites } else { file.sites() };
    let mut after = arguments.obstacles.polygons(read_for, ground.clone())?;
    if is_tracked {
        let renumbered =
            |(terminal, exit)| Some((terminal - removed.binary_search(&terminal).err()?, exit));
        after.exits = std::mem::take(&mut after.exits).into_iter().filter_map(renumbered).collect();
        after = arguments.obstacles.with_exits(after, sites)?;
    }
    let moved = sites.points()?;
    let change = Change::of(&tree, &ground).moving_to(&moved).on(&after);
    let adapted = adapt_among(arguments, &change, &removed)
        .map_err(|error| obstacles::explain(error, sites))?;
    let solution = &adapted.solution;
    let changes = is_tracked
        .then(|| Changes::across(tree.tree(), &removed, solution.tree.tree()))
        .transpose()?;

    lines.push(obstacles::describe(&solution.tree, &solution.costing, &after, sites));
    let before = Some(truth::cost(&tree, &ground)?.cost()).filter(|&cost| cost != SOLID);
    let before = before
        .map_or(String::new(), |cost| format!("; it cost {} before", console::length(cost, sites)));
    lines.push(count_moved(tree.tree(), &removed, solution.tree.tree()) + &before);
    lines.extend(changes.as_ref().map(|changes| {
        works::describe(
            changes,
            &Network::routed(&tree, file.sites()),
            &Network::routed(&solution.tree, sites),
        )
    }));
    lines.extend(
        adapted.imbalance.map(|imbalance| format!("imbalance of forces {}", residual(imbalance))),
    );
    if arguments.method == Method::Continuation {
        lines.push(
            adapted
                .structure_ends()
                .map_or("the structure holds for the whole change".to_owned(), |end| {
                    ends_at(end, &ground, &after)
                }),
        );
    }
    lines.push(obstacles::standing(solution, sites));
    let document = Document::adapted_among(&adapted, &after).with_changes(changes.as_ref());
    write_tree(
        outputs,
        &lines.join("\n"),
        sites,
        document,
        Picture::among(solution, &after).after_routed(&tree).without(&removed),
    )?;
    if !adapted.ends.is_empty() {
        let places = adapted.ends.iter().map(|end| {
            let when = if end.kind == Ending::Singular {
                String::new()
            } else {
                format!("at {:.6} of the change, ", end.fraction)
            };
            when + &end.describe(&tree, &after, |node| sites.label(node))
        });
        console::note(&console::list(
            "warning: the change leaves the range of this structure (--method track changes it):",
            places,
        ));
    }
    Ok(true)
}

/// With the weight there, if all that change do so alike.
fn ends_at(fraction: f64, before: &Ground, after: &Ground) -> String {
    let old = before.obstacles.iter().map(|obstacle| obstacle.weight).chain(std::iter::repeat(1.0));
    let mut pairs: Vec<(f64, f64)> = old
        .zip(after.obstacles.iter().map(|it| it.weight))
        .filter(|(from, to)| from != to)
        .collect();
    pairs.dedup();
    let weight = match pairs[..] {
        [(from, to)] => {
            format!(", at weight {}", console::significant(from + fraction * (to - from), 7))
        }
        _ => String::new(),
    };
    format!("the structure ends at {fraction:.6} of the change{weight}")
}

fn adapt_among(
    arguments: &Arguments,
    change: &Change,
    removed: &[usize],
) -> steiner_adapt::Result<RoutedAdapted> {
    match arguments.method {
        Method::Track => arguments.track(|track| track.revise_among(change, removed)),
        Method::FirstOrder => {
            arguments.steps.map_or_else(FirstOrder::default, FirstOrder::steps).adapt_among(change)
        }
        Method::Continuation => Continuation::default().adapt_among(change),
        Method::Melzak => Reoptimise::Melzak.adapt_among(change),
        Method::Newton => Reoptimise::Newton.adapt_among(change),
        Method::Bfgs => Reoptimise::Bfgs.adapt_among(change),
    }
}
