//! Ground with detailed outlines, and the streets of a town.

use std::f64::consts::TAU;

use steiner_adapt::ground::{Ground, Obstacle, SOLID};
use steiner_adapt::harness::suite::random_points;
use steiner_adapt::solve::{Method, solve_among};
use steiner_adapt::{Point, SolveOptions};

use crate::grounds::roads;
use crate::inputs::data;
use crate::process;
use crate::timer::{Timer, once};

fn lake(corners: usize, weight: f64) -> Vec<Obstacle> {
    let corner = |step: usize| {
        let (sine, cosine) = (TAU * step as f64 / corners as f64).sin_cos();
        [0.5 + 0.3 * cosine, 0.5 + 0.3 * sine]
    };
    vec![Obstacle::new(vec![(0..corners).map(corner).collect()], weight)]
}

pub fn run(timer: &mut Timer) {
    type Shapes = fn(usize, f64) -> Vec<Obstacle>;
    let cases: [(&str, Shapes, f64, usize); 3] = [
        ("roads", roads, 0.2, 6000),
        ("a solid lake", lake, SOLID, 100_000),
        ("a lake of weight 2", lake, 2.0, 100_000),
    ];
    for (name, shapes, weight, corners) in cases {
        let is_open = |[x, y]: &Point<2>| weight != SOLID || (x - 0.5).hypot(y - 0.5) > 0.3;
        let sites: Vec<Point<2>> =
            random_points(60, 1).into_iter().filter(is_open).take(20).collect();
        let [large, small] = [corners, corners / 10].map(|corners| {
            let ground = Ground::new(shapes(corners, weight));
            once(|| {
                solve_among(&sites, &ground, &SolveOptions::new(Method::Heuristic)).expect("a tree")
            })
            .1
        });
        timer.ratio(&format!("{name}: {corners} corners ÷ a tenth"), large, small);
    }
    let [Some(buildings), Some(streets)] =
        ["buildings", "streets"].map(|it| data(&format!("streets/helsinki-{it}.geojson")))
    else {
        return;
    };
    for method in ["heuristic", "auto"] {
        let (seconds, memory) = process::run_watching_memory(
            &format!("solve --method {method} --let-out --corridor-weight 0.3"),
            &[&buildings, "--obstacles".as_ref(), &buildings, "--corridors".as_ref(), &streets],
        );
        timer.report(format!("Helsinki, {method}: {seconds:.1} s, {memory}"));
    }
}
