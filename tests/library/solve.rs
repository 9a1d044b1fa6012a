use std::time::Duration;

use steiner_adapt::harness::suite::random_points;
use steiner_adapt::solve::Method;
use steiner_adapt::{Optimality, Point, Solution, SolveOptions, solve};

use crate::support::*;

fn by<const D: usize>(method: Method, points: &[Point<D>]) -> Solution<D> {
    let solution = solve(points, &SolveOptions::new(method)).unwrap();
    assert_eq!(solution.tree.terminals(), points);
    assert!(solution.tree.meets_conditions(), "{method:?} on {points:?}");
    solution
}

#[track_caller]
fn proven<const D: usize>(method: Method, points: &[Point<D>]) -> f64 {
    let solution = by(method, points);
    assert_eq!(solution.optimality, Optimality::Proven, "{method:?} on {points:?}");
    solution.tree.length()
}

fn sheared(points: &[Point<2>]) -> Vec<Point<2>> {
    points.iter().map(|&[i, j]| [i + j / 2.0, j * 0.75_f64.sqrt()]).collect()
}

/// Random, on a square grid, on a triangular grid, nearly on a grid, and in tight clusters.
fn small_set(seed: u64) -> Vec<Point<2>> {
    let points = random_points(3 + seed as usize % 7, seed);
    match seed % 5 {
        0 => points,
        1 => snapped(&points, 3.0),
        2 => sheared(&snapped(&points, 3.0)),
        3 => shaken(&sheared(&snapped(&points, 2.0)), 0.1_f64.powi(4 + seed as i32 % 11), seed),
        _ => shaken(&snapped(&points, 1.0), 0.1_f64.powi(1 + seed as i32 % 8), seed),
    }
}

#[test]
fn the_two_exact_solvers_agree() {
    let seeds = std::env::var("STEINER_ADAPT_SEEDS").map_or(350, |count| count.parse().unwrap());
    for points in (0..seeds).map(small_set) {
        let (joined, enumerated) =
            (proven(Method::Exact, &points), proven(Method::Topologies, &points));
        assert!(
            (joined - enumerated).abs() <= 1e-9 * joined,
            "{joined} and {enumerated} on {points:?}"
        );
        assert!(by(Method::Heuristic, &points).tree.length() >= joined * (1.0 - 1e-9));
    }
}

#[test]
fn the_length_is_unchanged_by_rotation_scaling_and_reordering() {
    for seed in 0..150 {
        let points =
            if seed % 10 == 0 { snapped(&random_points(30, seed), 7.0) } else { small_set(seed) };
        let (scale, (sine, cosine)) = (10_f64.powi(seed as i32 % 19 - 9), (seed as f64).sin_cos());
        let mut changed: Vec<Point<2>> = points
            .iter()
            .map(|&[x, y]| [scale * (cosine * x - sine * y), scale * (sine * x + cosine * y)])
            .collect();
        changed.reverse();
        changed.rotate_left(seed as usize % 3);
        let length = proven(Method::Exact, &points);
        assert_near(proven(Method::Exact, &changed) / scale, length, 1e-9 * length + 1e-14);
    }
}

#[test]
fn degenerate_inputs_have_their_known_lengths() {
    let patch = |side: u32| {
        sheared(
            &(0..side)
                .flat_map(|j| (0..side - j).map(move |i| [i, j].map(f64::from)))
                .collect::<Vec<_>>(),
        )
    };
    let grid = |side: u32| {
        (0..side * side).map(|i| [i / side, i % side].map(f64::from)).collect::<Vec<_>>()
    };
    let polygon = |sides: u32| {
        let (radius, turn) = (
            0.5 / (std::f64::consts::PI / f64::from(sides)).sin(),
            std::f64::consts::TAU / f64::from(sides),
        );
        (0..sides)
            .map(|i| [radius * (turn * f64::from(i)).cos(), radius * (turn * f64::from(i)).sin()])
            .collect::<Vec<_>>()
    };
    let root_3 = 3.0_f64.sqrt();
    for (points, length) in [
        (vec![[2.0, 3.0]], 0.0),
        (vec![[2.0, 3.0]; 5], 0.0),
        (vec![[0.0, 0.0], [3.0, 4.0], [-0.0, 0.0]], 5.0),
        (
            (0..50).map(|i| [0.3 * f64::from(i * 7 % 50), 0.4 * f64::from(i * 7 % 50)]).collect(),
            24.5,
        ),
        (polygon(6), 5.0),
        (polygon(13), 12.0),
        (polygon(60), 59.0),
        (patch(3), 4.464101615),
        (patch(4), 7.841903734),
        (grid(4), 5.0 * (1.0 + root_3)),
        (grid(2).iter().map(|&[x, y]| [x + 5e5, y + 6e6]).collect(), 1.0 + root_3),
    ] {
        assert_near(proven(Method::Auto, &points), length, 2e-9);
    }
}

#[test]
fn ties_resolve_alike_on_any_number_of_threads() {
    let points = snapped(&random_points::<2>(60, 5), 9.0);
    for method in [Method::Exact, Method::Heuristic] {
        let on = |threads| {
            rayon::ThreadPoolBuilder::new()
                .num_threads(threads)
                .build()
                .unwrap()
                .install(|| by(method, &points).tree)
        };
        assert_eq!(on(1), on(4));
    }
}

#[test]
fn the_heuristic_is_close_and_claims_no_proof() {
    let points = random_points::<2>(300, 9);
    let heuristic = by(Method::Heuristic, &points);
    assert_eq!((heuristic.optimality, heuristic.lower_bound), (Optimality::Local, None));
    assert_near(heuristic.tree.length() / proven(Method::Exact, &points), 1.0, 5e-4);
}

#[test]
fn the_heuristic_loses_nothing_at_the_seams_between_tiles() {
    // Shortest trees on many uniform points are about 3.3% shorter than their spanning trees.
    let points = random_points::<2>(20_000, 1);
    assert!(by(Method::Auto, &points).tree.length() < 0.9685 * spanning_length(&points));
}

#[test]
fn a_stopped_search_returns_a_steiner_tree_and_no_proof() {
    let points = random_points::<2>(500, 2);
    let stopped = SolveOptions::new(Method::Exact);
    stopped.control.stop();
    for options in [stopped, SolveOptions::new(Method::Exact).with_time_limit(Duration::ZERO)] {
        let solution = solve(&points, &options).unwrap();
        assert_eq!(solution.optimality, Optimality::Local);
        assert!(solution.tree.length() < spanning_length(&points));
    }
}

#[test]
fn space_is_exact_when_small_and_local_when_large() {
    let cube: Vec<Point<3>> = (0..8).map(|i| [i & 1, i >> 1 & 1, i >> 2].map(f64::from)).collect();
    assert_near(proven(Method::Auto, &cube), 1.0 + 3.0 * 3.0_f64.sqrt(), 1e-9);
    for seed in 0..40 {
        let flat = small_set(seed);
        let tilted: Vec<Point<3>> = flat.iter().map(|&[x, y]| [0.6 * x, y, 0.8 * x]).collect();
        let length = proven(Method::Exact, &flat);
        assert_near(proven(Method::Exact, &tilted), length, 1e-9 * length);
    }
    for points in [random_points::<3>(400, 3), snapped(&random_points::<3>(300, 4), 5.0)] {
        let solution = by(Method::Auto, &points);
        assert_eq!(solution.optimality, Optimality::Local);
        assert!(solution.tree.length() < 0.97 * spanning_length(&points));
    }
}

#[test]
fn the_heuristic_copes_with_lines_circles_and_repeats() {
    let along = |count: u32, place: fn(f64) -> Point<2>| {
        (0..count).map(|i| place(f64::from(i))).collect::<Vec<_>>()
    };
    assert_near(
        by(Method::Heuristic, &along(30_000, |i| [0.3 * i, 0.4 * i])).tree.length(),
        0.5 * 29_999.0,
        1e-7,
    );
    assert_near(by(Method::Heuristic, &along(30_000, |i| [i, 7.0])).tree.length(), 29_999.0, 1e-7);
    assert_eq!(by(Method::Heuristic, &along(30_000, |_| [1.0, 2.0])).tree.length(), 0.0);
    let mut wheel = along(3000, |i| {
        [(i * std::f64::consts::TAU / 3000.0).cos(), (i * std::f64::consts::TAU / 3000.0).sin()]
    });
    wheel.push([0.0, 0.0]);
    assert!(by(Method::Heuristic, &wheel).tree.length() <= spanning_length(&wheel));
}

#[test]
fn clusters_as_fine_as_the_resolution_still_settle() {
    for seed in 0..10 {
        let mut points = shaken(&[[0.0, 1.0]; 40], 5e-10, seed);
        points.extend([[5e3, 5e3], [0.0, 900.0]]);
        assert_eq!(by(Method::Heuristic, &points).optimality, Optimality::Local);
    }
}
