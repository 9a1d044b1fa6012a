//! A solution of each kind as a [`Network`]. `lines` open its summary.

use super::{Network, obstacles, words};
use crate::Solution;
use crate::ground::Ground;
use crate::io::{Document, Sites};
use crate::report::Picture;
use crate::solve::{RoutedSolution, SurfaceSolution};
use crate::surface::Ellipsoid;

pub fn straight<const D: usize>(
    mut lines: Vec<String>,
    sites: Sites,
    solution: Solution<D>,
) -> Network {
    let Solution { optimality, lower_bound, proven_up_to, .. } = solution;
    let length = solution.tree.length();
    lines.push(words::size(&solution.tree));
    lines.push(format!("length {}", words::length(length, &sites)));
    lines.push(words::standing(optimality, length, lower_bound, proven_up_to, &sites));
    Network::new(&lines, sites, solution, |solution, _| {
        (solution.into(), Picture::of(&solution.tree))
    })
}

pub fn routed(
    mut lines: Vec<String>,
    sites: Sites,
    solution: RoutedSolution,
    ground: Ground,
) -> Network {
    lines.push(obstacles::describe(&solution.tree, &solution.costing, &ground, &sites));
    lines.push(obstacles::standing(&solution, &sites));
    Network::new(&lines, sites, (solution, ground), |(solution, ground), _| {
        (Document::among(solution, ground), Picture::among(solution, ground))
    })
}

pub fn curved(
    mut lines: Vec<String>,
    sites: Sites,
    solution: SurfaceSolution,
    surface: Ellipsoid,
) -> Network {
    let length = solution.tree.length();
    lines.push(words::size(solution.tree.in_space()));
    lines.push(format!("length {}", words::length(length, &sites)));
    lines.push(words::standing(solution.optimality, length, solution.lower_bound, None, &sites));
    Network::new(&lines, sites, (solution, surface), |(solution, surface), sites| {
        (Document::on_surface(solution, sites), Picture::on_surface(&solution.tree, *surface))
    })
}
