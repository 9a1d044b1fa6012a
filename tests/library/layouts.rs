use std::f64::consts::TAU;
use std::time::Duration;

use steiner_adapt::harness::suite::random_points;
use steiner_adapt::solve::Method;
use steiner_adapt::{Adapter, Optimality, Point, SolveOptions, Track, solve};

use crate::support::*;

fn lattice(columns: u32, rows: u32, place: impl Fn(f64, f64) -> Point<2>) -> Vec<Point<2>> {
    (0..columns * rows).map(|i| place(f64::from(i % columns), f64::from(i / columns))).collect()
}

fn square(side: u32) -> Vec<Point<2>> {
    lattice(side, side, |i, j| [i, j])
}

fn turned([x, y]: Point<2>, angle: f64) -> Point<2> {
    [x * angle.cos() - y * angle.sin(), x * angle.sin() + y * angle.cos()]
}

fn length(method: Method, points: &[Point<2>]) -> f64 {
    let solution = solve(points, &SolveOptions::new(method)).unwrap();
    assert!(solution.tree.meets_conditions());
    assert_eq!(solution.optimality == Optimality::Proven, method != Method::Heuristic);
    solution.tree.length()
}

/// Brazil et al. (1996): the shortest tree on 2ᵏ × 2ᵏ points is made of unit squares' trees alone.
fn perfect_length(points: &[Point<2>]) -> f64 {
    (points.len() - 1) as f64 * (1.0 + 3.0_f64.sqrt()) / 3.0
}

#[test]
fn the_heuristic_finds_the_perfect_trees_however_the_grid_lies() {
    for (side, angle) in [(8, 0.0), (8, 2.1), (16, 0.4), (16, TAU / 8.0), (32, 5.0)] {
        let mut points: Vec<Point<2>> =
            square(side).into_iter().map(|point| turned(point, angle).map(|x| x + 4e3)).collect();
        points.rotate_left(side as usize * 3 + 1);
        assert_near(length(Method::Heuristic, &points) / perfect_length(&points), 1.0, 1e-9);
    }
}

#[test]
fn the_six_by_six_grid_is_proven() {
    assert_near(length(Method::Exact, &square(6)), 31.98441053583579, 1e-9);
}

#[test]
fn the_heuristic_and_track_are_near_the_proof_on_every_kind_of_layout() {
    let mut gaps = square(6);
    [31, 22, 14, 9, 3].into_iter().for_each(|site| _ = gaps.remove(site));
    for (seed, points) in (0..).zip([
        lattice(6, 5, |i, j| [i + 0.15 * j, 0.98 * j]),
        lattice(6, 5, |i, j| [i + 0.5 * (j % 2.0), j]),
        lattice(6, 5, |i, j| [i, 1.04 * j]),
        lattice(12, 3, |i, j| turned([1.6 + j, 0.0], i * TAU / 12.0)),
        lattice(5, 5, |i, j| turned([500.0 * i, 500.0 * j], 0.3).map(f64::round)),
        shaken(&lattice(6, 5, |i, j| [i, j]), 0.01, 1),
        gaps,
    ]) {
        let optimum = length(Method::Exact, &points);
        let elsewhere = shaken(&points, 0.3 * optimum / points.len() as f64, seed);
        let tracked = Track::default().adapt(&shortest(&elsewhere), &points).unwrap().tree;
        for found in [length(Method::Heuristic, &points), tracked.length()] {
            assert!((1.0 - 1e-9..1.001).contains(&(found / optimum)), "{seed}: {found}, {optimum}");
        }
    }
}

/// Steiner points fall on the sites of a lattice, and within any distance of those of a shaken one.
#[test]
fn pruning_loses_nothing_among_near_ties() {
    let seeds = std::env::var("STEINER_ADAPT_SEEDS").map_or(40, |count| count.parse().unwrap());
    for seed in 0..seeds {
        let columns = 2 + seed as u32 % 3;
        let mut points = lattice(columns, 12 / columns, |i, j| [i, j]);
        for [share] in random_points::<1>(3, seed) {
            points.remove((share * points.len() as f64) as usize);
        }
        let points = shaken(&points, 0.1_f64.powi(1 + seed as i32 % 10), seed);
        let enumerated = length(Method::Topologies, &points);
        assert_near(length(Method::Exact, &points), enumerated, 1e-9 * enumerated);
    }
}

#[test]
fn a_search_that_gives_up_does_so_alike_on_any_number_of_threads() {
    let on = |threads| {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
        pool.install(|| solve(&square(10), &SolveOptions::default()).unwrap())
    };
    let (one, three) = (on(1), on(3));
    assert_eq!((one.optimality, one.lower_bound), (Optimality::Local, None));
    assert_eq!(one.tree, three.tree);
}

#[test]
fn a_search_stopped_at_once_still_tiles_a_grid() {
    let points = square(16);
    let stopped = solve(&points, &SolveOptions::default().with_time_limit(Duration::ZERO)).unwrap();
    assert_near(stopped.tree.length() / perfect_length(&points), 1.0, 1e-9);
    assert_eq!((stopped.lower_bound, stopped.proven_up_to), (None, None));
}

#[test]
fn a_bound_too_weak_to_inform_is_left_out() {
    let options = SolveOptions::default().with_time_limit(Duration::ZERO);
    assert_eq!(solve(&random_points::<3>(14, 1), &options).unwrap().lower_bound, None);
}

#[test]
fn two_rows_are_bridged_by_one_square_at_any_distance() {
    for gap in [3.0, 100.0, 5000.0] {
        let points = lattice(3000, 2, |i, j| [i, gap * j]);
        let bridged = 2.0 * 2998.0 + gap + 3.0_f64.sqrt();
        assert_near(length(Method::Heuristic, &points), bridged, 1e-6);
    }
}
