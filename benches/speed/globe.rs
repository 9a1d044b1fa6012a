//! Solving on the ellipsoid.

use steiner_adapt::SolveOptions;
use steiner_adapt::harness::suite::{random_places, random_points};
use steiner_adapt::solve::{Method, solve_on};
use steiner_adapt::surface::Ellipsoid;

use crate::inputs::{data, heuristic};
use crate::process;
use crate::timer::{Timer, duration, once};

const SETS: u64 = 100;

pub fn run(timer: &mut Timer) {
    let earth = Ellipsoid::wgs84();
    let length = |size: usize, seed: u64, method: Method| {
        let sites = random_places(&earth, size, seed);
        solve_on(&sites, earth, &SolveOptions::new(method)).expect("valid points").tree.length()
    };
    let [small, large] = [10_000, 100_000].map(|size| once(|| length(size, 1, Method::Auto)).1);
    timer.ratio("sites over the globe, 100,000 ÷ 10,000", large, small);
    timer.ratio(
        "100,000 over the globe ÷ the planar heuristic",
        large,
        once(|| heuristic(&random_points::<2>(100_000, 1))).1,
    );

    let excess =
        |seed: u64| length(9, seed, Method::Auto) / length(9, seed, Method::Topologies) - 1.0;
    let misses: Vec<f64> = (0..SETS).map(excess).filter(|&excess| excess > 1e-9).collect();
    let worst = misses.iter().copied().fold(0.0, f64::max);
    timer.report(format!(
        "9 sites over the globe, above all topologies: {} of {SETS}; worst {worst:.1e}",
        misses.len()
    ));

    for name in ["world_cities", "world_ports"] {
        if let Some(file) = data(&format!("regions/{name}.geojson")) {
            let run = process::run("solve", &[&file]);
            timer.report(format!("{name}: {}", duration(run.seconds)));
        }
    }
}
