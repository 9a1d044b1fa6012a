//! `check`: is this a Steiner tree, and how far from the shortest?

use std::path::PathBuf;

use steiner_adapt::ground::Ground;
use steiner_adapt::io::{Sites, TreeFile, read_tree};
use steiner_adapt::solve::{Method, PROOF_TOLERANCE, SurfaceSolution, solve_among, solve_on};
use steiner_adapt::{ANGLE_TOLERANCE_DEGREES, Optimality, Solution, Violation, solve, truth};

use crate::input::not_negative;
use crate::obstacles::{self, Obstacles};
use crate::search::TimeLimit;
use crate::{Outcome, console, in_dimension};

#[derive(clap::Args)]
#[command(after_help = "Example:\n  steiner-adapt check tree.json --time-limit 60")]
pub struct Arguments {
    /// The tree to check
    tree: PathBuf,
    /// How far under 120° an angle may be
    #[arg(long, value_name = "DEGREES", default_value_t = ANGLE_TOLERANCE_DEGREES, value_parser = not_negative)]
    angle_tolerance: f64,
    #[command(flatten)]
    limit: TimeLimit,
    #[command(flatten)]
    obstacles: Obstacles,
}

pub fn run(arguments: &Arguments) -> Outcome {
    let file = read_tree(&arguments.tree)?;
    if !console::is_flat(file.sites()) {
        return run_on_surface(arguments, &file);
    }
    if file.is_routed() || arguments.obstacles.are_given() {
        return run_among(arguments, &file);
    }
    in_dimension!(file.sites().dimension(), run_in(arguments, &file))
}

fn run_among(arguments: &Arguments, file: &TreeFile) -> Outcome {
    let sites = file.sites();
    console::caveats(sites).iter().try_for_each(|line| console::say(line))?;
    let (tree, remembered) =
        obstacles::routed(file, &arguments.tree, arguments.obstacles.are_given())?;
    let ground = arguments.obstacles.ground(sites, remembered)?;
    let costing = truth::cost(&tree, &ground)?;
    console::say(&obstacles::describe(&tree, &costing, &ground, sites))?;
    let link = |edge: usize| {
        let [from, to] = tree.tree().edges()[edge].map(|node| sites.label(node));
        format!("the link from {from} to {to}")
    };
    let entering =
        costing.links.iter().enumerate().filter_map(|(edge, it)| {
            Some(format!("{} enters {}", link(edge), it.enters.as_ref()?))
        });
    if let entering @ [_, ..] = &entering.collect::<Vec<_>>()[..] {
        console::say(&format!("in solid ground:\n  {}", entering.join("\n  ")))?;
        return Ok(false);
    }
    let mut imbalances = truth::imbalances(&tree, &ground)?;
    imbalances.retain(|imbalance| imbalance.force > arguments.angle_tolerance.to_radians());
    let places = imbalances.iter().map(|it| {
        format!("by {} of a link's pull, on {}", console::significant(it.force, 2), link(it.edge))
    });
    console::say(&match imbalances.len() {
        0 => "no link enters solid ground, and the forces balance".to_owned(),
        _ => console::list("no link enters solid ground, but the forces do not balance:", places),
    })?;
    let best = arguments
        .limit
        .watch(Method::Auto, |options| solve_among(tree.tree().terminals(), &ground, options));
    let best = best.map_err(|error| obstacles::explain(error, sites))?;
    let (cost, found) = (costing.cost(), best.costing.cost());
    let reaches = |cheaper: f64| cost * (1.0 - PROOF_TOLERANCE) <= cheaper;
    let above =
        format!("{}% above the cheapest", console::significant(100.0 * (cost / found - 1.0), 3));
    console::say(&match best.optimality {
        Optimality::Proven if reaches(found) => obstacles::proven(sites),
        Optimality::Proven => format!("{above} tree, of cost {}", console::length(found, sites)),
        _ if reaches(found) => "no cheaper tree was found, and there is no proof".to_owned(),
        _ => format!("at least {above}: a tree of cost {} exists", console::length(found, sites)),
    })?;
    Ok(imbalances.is_empty())
}

/// What a search for the shortest tree found.
struct Best {
    length: f64,
    optimality: Optimality,
    lower_bound: Option<f64>,
    proven_up_to: Option<usize>,
}

fn run_in<const D: usize>(arguments: &Arguments, file: &TreeFile) -> Outcome {
    let tree = file.tree::<D>().map_err(|error| error.in_file(&arguments.tree))?;
    let violations = tree.violations(arguments.angle_tolerance);
    judge(&console::size(&tree), tree.length(), &violations, file.sites(), || {
        let Solution { tree, optimality, lower_bound, proven_up_to, .. } =
            arguments.limit.watch(Method::Auto, |options| solve(tree.terminals(), options))?;
        Ok(Best { length: tree.length(), optimality, lower_bound, proven_up_to })
    })
}

fn run_on_surface(arguments: &Arguments, file: &TreeFile) -> Outcome {
    // This refuses any that are given.
    arguments.obstacles.ground(file.sites(), Ground::default())?;
    let tree = file.on_surface().map_err(|error| error.in_file(&arguments.tree))?;
    let (terminals, surface) = file.sites().on_surface()?;
    let violations = tree.violations(arguments.angle_tolerance);
    judge(&console::size(tree.in_space()), tree.length(), &violations, file.sites(), || {
        let SurfaceSolution { tree, optimality, lower_bound, .. } = arguments
            .limit
            .watch(Method::Auto, |options| solve_on(&terminals, surface, options))?;
        Ok(Best { length: tree.length(), optimality, lower_bound, proven_up_to: None })
    })
}

fn judge(
    size: &str,
    length: f64,
    violations: &[Violation],
    sites: &Sites,
    search: impl FnOnce() -> steiner_adapt::Result<Best>,
) -> Outcome {
    console::caveats(sites).iter().try_for_each(|line| console::say(line))?;
    console::say(&format!("{size}\nlength {}", console::length(length, sites)))?;
    if violations.is_empty() {
        console::say("a Steiner tree: no two edges meet at under 120°")?;
    } else {
        let name = |node: usize| sites.label(node);
        let places = violations.iter().map(|violation| {
            let [a, b] = violation.between.map(name);
            format!("{:.6}° at {} between {a} and {b}", violation.degrees, name(violation.node))
        });
        console::say(&console::list("not a Steiner tree:", places))?;
    }
    let best = search()?;
    let is_shortest =
        best.lower_bound.is_some_and(|bound| length * (1.0 - PROOF_TOLERANCE) <= bound);
    console::say(&match (is_shortest, violations.is_empty()) {
        (true, true) => console::optimality(Optimality::Proven, sites).to_owned(),
        (true, false) => "yet it is as short as the shortest tree, as after rounding or reprojection; --angle-tolerance allows for that".to_owned(),
        (false, _) => distance_from(&best, length, sites),
    })?;
    Ok(violations.is_empty())
}

fn distance_from(best: &Best, length: f64, sites: &Sites) -> String {
    let above =
        |shorter: f64| format!("{}%", console::significant(100.0 * (length / shorter - 1.0), 3));
    let reaches = |shorter: f64| length * (1.0 - PROOF_TOLERANCE) <= shorter;
    let (found, written) = (best.length, console::length(best.length, sites));
    let at_most = best
        .lower_bound
        .map_or(String::new(), |bound| format!("; at most {} above the shortest", above(bound)));
    match best.optimality {
        Optimality::Proven => {
            format!("{} above the shortest tree, of length {written}", above(found))
        }
        _ if reaches(found) => {
            let searched = best.proven_up_to.map(console::searched_in_full);
            let searched = searched.map_or(String::new(), |line| format!("\n{line}"));
            format!("no shorter tree was found, and there is no proof{at_most}{searched}")
        }
        _ => format!(
            "at least {} above the shortest: a tree of length {written} exists{at_most}",
            above(found)
        ),
    }
}
