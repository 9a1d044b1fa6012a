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
/// A move that keeps the topology in range, and one that does not.
const SMALL: f64 = 1e-5;
const LARGE: f64 = 0.1;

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
    let by_time = save("error_by_time.svg", &[position_by_time(timer), length_by_time(timer)]);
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
            (tree.terminals().len() as f64, method_seconds(method, tree, &noisy(tree, SMALL, 1)))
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

fn position_by_time(timer: &mut Timer) -> Chart {
    let (_, tree) = thousand();
    let moved = noisy(&tree, SMALL, 1);
    let exact = truth::newton(&tree, &moved).expect("a valid move").tree;
    let error = |result: &Tree<2>| {
        (result.edges() == tree.edges())
            .then(|| (result.distance_to(&exact) / tree.typical_edge()).max(1e-13))
    };
    let lines = error_lines(timer, "position error", (&tree, &moved), error);
    Chart::new(
        "1,000 terminals, σ = 1e-5",
        ("seconds", Log),
        ("position error (typical edges; floor 1e-13)", Log),
        lines,
    )
}

fn length_by_time(timer: &mut Timer) -> Chart {
    let (_, tree) = thousand();
    let moved = noisy(&tree, LARGE, 1);
    let shortest = solve(&moved, &SolveOptions::default()).expect("valid points").tree.length();
    let lines = error_lines(timer, "length above the optimum", (&tree, &moved), |result| {
        Some((result.length() / shortest - 1.0).max(1e-9))
    });
    Chart::new(
        "1,000 terminals, σ = 0.1",
        ("seconds", Log),
        ("length above the optimum (floor 1e-9)", Log),
        lines,
    )
}

/// `error` gives nothing for a tree that it cannot judge.
fn error_lines(
    timer: &mut Timer,
    what: &str,
    (tree, moved): (&Tree<2>, &[Point<2>]),
    error: impl Fn(&Tree<2>) -> Option<f64>,
) -> Vec<Line> {
    let error = |result: steiner_adapt::Result<Tree<2>>| error(&result.expect("a valid move"));
    let mut lines = Vec::new();
    for (index, method @ (name, _, run)) in METHODS.into_iter().enumerate() {
        let Some(first) = error(run(tree, moved)) else { continue };
        let time = method_seconds(method, tree, moved);
        timer.report(format!("{name}: {}, {what} {first:.1e}", duration(time)));
        let more_steps = [2, 10, 100].into_iter().filter(|_| name == FIRST_ORDER);
        let more = more_steps.filter_map(|steps| {
            Some((time * steps as f64, error(FirstOrder::steps(steps).estimate(tree, moved))?))
        });
        let label = if name == FIRST_ORDER { "first order: 1, 2, 10, 100 steps" } else { name };
        lines.push(Line::new(label, Stroke::Solid(index), [(time, first)].into_iter().chain(more)));
    }
    let left = error(LeaveInPlace.adapt(tree, moved).map(|adapted| adapted.tree));
    lines.extend(
        left.map(|left| Line::new("left in place", Stroke::Dashed(6), [(1e-6, left), (0.9, left)])),
    );
    lines
}
