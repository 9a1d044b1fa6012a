//! The networks that are timed.

use std::path::PathBuf;
use std::str::FromStr;

use steiner_adapt::harness::suite::random_points;
use steiner_adapt::io::{Document, ReadOptions, Staged, read_sites, read_tree};
use steiner_adapt::solve::Method;
use steiner_adapt::{Adapted, Optimality, Point, SolveOptions, Tree, solve};

use crate::timer::scratch;

/// A file among the public instances, if their folder was given.
pub fn data(path: &str) -> Option<PathBuf> {
    Some(PathBuf::from(std::env::var_os("STEINER_ADAPT_DATA")?).join(path))
}

/// `estein1000-1.json`, or a generated network of that size.
pub fn thousand() -> (&'static str, Tree<2>) {
    match data("trees/estein1000-1.json") {
        Some(path) => {
            ("estein1000-1", read_tree(&path).and_then(|file| file.tree()).expect("a tree file"))
        }
        None => ("1,000 generated terminals", random_tree(1000)),
    }
}

/// A nearly shortest tree on random terminals.
pub fn random_tree(size: usize) -> Tree<2> {
    heuristic(&random_points(size, 1))
}

pub fn heuristic<const D: usize>(points: &[Point<D>]) -> Tree<D> {
    solve(points, &SolveOptions::new(Method::Heuristic)).expect("valid points").tree
}

pub fn shortest(points: &[Point<2>]) -> Tree<2> {
    let solution = solve(points, &SolveOptions::new(Method::Exact)).expect("valid points");
    assert_eq!(solution.optimality, Optimality::Proven);
    solution.tree
}

pub fn save_tree(tree: Tree<2>) -> PathBuf {
    let file = scratch().join("tree.json");
    let written =
        Staged::write(&file, |out| Document::from(&Adapted::estimate(tree)).write_json(out));
    written.and_then(Staged::commit).expect("the target folder is writable");
    file
}

pub fn instance(file: &str, number: usize) -> Option<Vec<Point<2>>> {
    let mut options = ReadOptions::default();
    options.instance = Some(number);
    Some(
        read_sites(&data(file)?, &options)
            .and_then(|sites| sites.points())
            .expect("a planar instance"),
    )
}

/// The file and instance of each row of `optima.csv`.
pub fn listed() -> Vec<(String, usize)> {
    column("optima.csv", 1)
}

/// The file and length of each row of `layouts.csv`.
pub fn layouts() -> Vec<(String, f64)> {
    column("layouts.csv", 2)
}

pub fn column<T: FromStr>(table: &str, index: usize) -> Vec<(String, T)> {
    let text = data(table).and_then(|path| std::fs::read_to_string(path).ok()).unwrap_or_default();
    let row = |line: &str| {
        Some((line.split(',').next()?.to_owned(), line.split(',').nth(index)?.parse().ok()?))
    };
    text.lines().filter_map(row).collect()
}
