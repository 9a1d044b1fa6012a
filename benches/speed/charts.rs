//! Time against size, and error against time, for every method.

use std::time::Instant;

use steiner_adapt::adapt::{Batch, Continuation, LeaveInPlace, Stepper};
use steiner_adapt::harness::suite::noisy;
use steiner_adapt::report::Scale::Log;
use steiner_adapt::report::{Chart, Line, Stroke, draw_charts};
use steiner_adapt::{Adapter, FirstOrder, Point, SolveOptions, Track, Tree, solve, truth};

use crate::inputs::{random_tree, thousand};
use crate::timer::{Timer, duration, scratch};

const SIZES: [usize; 5] = [10, 100, 1000, 10_000, 100_000];
const SIGMAS: [f64; 2] = [1e-5, 1e-2];
/// Lengths within this of the optimum are drawn at it.
const FLOOR: f64 = 1e-15;

/// From a tree and moved terminals to the new tree.
type Method = fn(&Tree<2>, &[Point<2>]) -> steiner_adapt::Result<Tree<2>>;

const FIRST_ORDER: &str = "first order";
const MELZAK: &str = "Melzak";
/// With the most terminals that each is timed on.
const METHODS: [(&str, usize, Method); 7] = [
    (FIRST_ORDER, usize::MAX, |tree, moved| FirstOrder::default().estimate(tree, moved)),
    (MELZAK, usize::MAX, |tree, moved| Ok(truth::melzak(tree, moved)?.tree)),
    ("continuation", usize::MAX, |tree, moved| {
        Ok(Continuation::default().adapt(tree, moved)?.tree)
    }),
    ("track", 10_000, |tree, moved| Ok(Track::default().adapt(tree, moved)?.tree)),
    ("Newton", 10_000, |tree, moved| Ok(truth::newton(tree, moved)?.tree)),
    ("BFGS", 10_000, |tree, moved| Ok(truth::bfgs(tree, moved)?.tree)),
    ("solve again", 1000, |_, moved| Ok(solve(moved, &SolveOptions::default())?.tree)),
];

pub fn run(timer: &mut Timer) {
    let save = |name: &str, charts: &[Chart]| {
        let path = scratch().join(name);
        draw_charts(charts)
            .and_then(|svg| std::fs::write(&path, svg))
            .expect("the target folder is writable");
        format!("chart: {}", path.display())
    };
    let by_size = save("time_by_size.svg", &[time_by_size()]);
    let by_time = save("error_by_time.svg", &SIGMAS.map(|sigma| error_by_time(timer, sigma)));
    timer.report(by_size);
    timer.report(by_time);
}

/// A median that is quick to take; there are too many points for criterion.
fn seconds<T>(mut work: impl FnMut() -> T) -> f64 {
    let (start, mut times) = (Instant::now(), Vec::new());
    while times.len() < 3 || start.elapsed().as_secs_f64() < 0.05 {
        let before = Instant::now();
        std::hint::black_box(work());
        times.push(before.elapsed().as_secs_f64());
    }
    times.sort_by(f64::total_cmp);
    times[times.len() / 2]
}

/// First order and Melzak are timed warm, in their tuned forms.
fn method_seconds(
    (name, _, method): (&str, usize, Method),
    tree: &Tree<2>,
    moved: &[Point<2>],
) -> f64 {
    match name {
        FIRST_ORDER => {
            let (mut stepper, nearby) = (Stepper::new(tree), noisy(tree, 1e-9, 1));
            seconds(|| (stepper.step(&nearby), stepper.step(tree.terminals()))) / 2.0
        }
        MELZAK => {
            let (batch, mut steiner) = (Batch::new(tree), tree.steiner().to_vec());
            seconds(|| batch.melzak(moved, &mut steiner))
        }
        _ => seconds(|| method(tree, moved)),
    }
}

fn time_by_size() -> Chart {
    let trees = SIZES.map(random_tree);
    let line = |(index, method): (usize, (&str, usize, Method))| {
        let fitting = trees.iter().filter(|tree| tree.terminals().len() <= method.1);
        let point = |tree: &Tree<2>| {
            (
                tree.terminals().len() as f64,
                method_seconds(method, tree, &noisy(tree, SIGMAS[0], 1)),
            )
        };
        Line::new(method.0, Stroke::Solid(index), fitting.map(point))
    };
    Chart::new(
        "Time for one small move (σ = 1e-5)",
        ("terminals", Log),
        ("seconds", Log),
        METHODS.into_iter().enumerate().map(line).collect(),
    )
}

fn error_by_time(timer: &mut Timer, sigma: f64) -> Chart {
    let (_, tree) = thousand();
    let moved = noisy(&tree, sigma, 1);
    let shortest = solve(&moved, &SolveOptions::default()).expect("valid points").tree.length();
    let excess = |result: steiner_adapt::Result<Tree<2>>| {
        (result.expect("a valid move").length() / shortest - 1.0).max(FLOOR)
    };
    let mut line = |(index, method): (usize, (&str, usize, Method))| {
        let mut points =
            vec![(method_seconds(method, &tree, &moved), excess(method.2(&tree, &moved)))];
        timer.report(format!(
            "σ = {sigma}, {}: {}, {:.1e} above the optimum",
            method.0,
            duration(points[0].0),
            points[0].1
        ));
        if method.0 == FIRST_ORDER {
            let step = points[0].0;
            points.extend([2, 10, 100].map(|steps| {
                (step * steps as f64, excess(FirstOrder::steps(steps).estimate(&tree, &moved)))
            }));
        }
        Line::new(
            if method.0 == FIRST_ORDER { "first order: 1, 2, 10, 100 steps" } else { method.0 },
            Stroke::Solid(index),
            points,
        )
    };
    let mut lines: Vec<Line> = METHODS.into_iter().enumerate().map(&mut line).collect();
    let left = excess(LeaveInPlace.adapt(&tree, &moved).map(|adapted| adapted.tree));
    lines.push(Line::new("left in place", Stroke::Dashed(6), [(1e-6, left), (1.0, left)]));
    Chart::new(
        format!("1,000 terminals, σ = {sigma}"),
        ("seconds", Log),
        ("length above the optimum (floor 1e-15)", Log),
        lines,
    )
}
