//! Following a series of changes among obstacles, against searching afresh.

use steiner_adapt::adapt::among::RoutedTracker;
use steiner_adapt::ground::{Change, Ground};
use steiner_adapt::harness::suite::noisy;
use steiner_adapt::solve::{Method, RoutedSolution, solve_among};
use steiner_adapt::{Point, SolveOptions, Track};

use crate::among::instance;
use crate::grounds::{Dice, farmland};
use crate::timer::{Timer, geometric_mean, once};

const MOVES: u64 = 50;
/// A default search takes seconds, so only every so many moves are held against one.
const MOVES_PER_SEARCH: u64 = 10;
const CHAINS: u64 = 10;

fn fresh(terminals: &[Point<2>], ground: &Ground, method: Method) -> RoutedSolution {
    solve_among(terminals, ground, &SolveOptions::new(method)).expect("a tree")
}

fn mean_and_worst(excesses: &[f64]) -> String {
    let mean = excesses.iter().sum::<f64>() / excesses.len() as f64;
    format!(
        "mean {mean:+.1e}, worst {:+.1e} of {}",
        excesses.iter().copied().fold(f64::MIN, f64::max),
        excesses.len()
    )
}

pub fn run(timer: &mut Timer) {
    small_moves(timer);
    chains(timer);
}

fn small_moves(timer: &mut Timer) {
    let (mut ratios, mut excesses) = ([Vec::new(), Vec::new()], Vec::new());
    for count in (40..=100).step_by(10) {
        let Some((terminals, ground)) =
            instance(&format!("gecco/SoftObstacles/Sizing/terminals{count}.csv"))
        else {
            return;
        };
        let mut tree = fresh(&terminals, &ground, Method::Auto).tree;
        let (mut tracker, mut besides) =
            once(|| RoutedTracker::new(&tree, &ground).expect("a tracker"));
        let (mut moving, mut heuristic) = (0.0, 0.0);
        for step in 1..=MOVES {
            let moved = noisy(tree.tree(), 0.003, step);
            moving += once(|| tracker.move_all(&moved).expect("a valid move")).1;
            let (solution, seconds) = once(|| tracker.solution().expect("a tree"));
            heuristic += once(|| fresh(&moved, &ground, Method::Heuristic)).1;
            if step % MOVES_PER_SEARCH == 0 {
                excesses.push(
                    solution.costing.cost() / fresh(&moved, &ground, Method::Auto).costing.cost()
                        - 1.0,
                );
            }
            (tree, besides) = (solution.tree, besides + seconds);
        }
        ratios[0].push(heuristic / moving);
        ratios[1].push(heuristic / (moving + besides));
    }
    for (what, ratios) in
        ["a move", "a move with its tree and its share of the set-up"].iter().zip(ratios)
    {
        let least = ratios.iter().copied().fold(f64::MAX, f64::min);
        timer.report(format!(
            "heuristic ÷ {what}: {:.0}×, at least {least:.0}×",
            geometric_mean(ratios)
        ));
    }
    timer.report(format!("tracker above a fresh search: {}", mean_and_worst(&excesses)));
}

/// Moves, additions and removals in turn, among parcels and roads.
fn chains(timer: &mut Timer) {
    let (mut excesses, mut seconds) = ([Vec::new(), Vec::new()], [0.0; 3]);
    for seed in 0..CHAINS {
        let dice = &mut Dice::new(seed);
        let ground = farmland(dice, seed % 2 == 0);
        let mut terminals: Vec<Point<2>> = (0..5 + seed % 5 * 4).map(|_| dice.point()).collect();
        let mut tree = fresh(&terminals, &ground, Method::Auto).tree;
        let mut tracker = RoutedTracker::new(&tree, &ground).expect("a tracker");
        for step in 0..6 {
            let mut removed = Vec::new();
            match step % 3 {
                0 => {
                    let reach = dice.one_of(&[0.5, 2.0, 6.0]);
                    terminals = terminals.iter().map(|&site| dice.near(site, reach)).collect();
                }
                1 => terminals.push(dice.point()),
                _ => {
                    removed.push(dice.between(0.0, terminals.len() as f64) as usize);
                    terminals.remove(removed[0]);
                }
            }
            let change = Change::of(&tree, &ground).moving_to(&terminals);
            let runs = [
                once(|| Track::default().revise_among(&change, &removed).expect("a tree").solution),
                once(|| {
                    tracker
                        .revise(&removed, &terminals)
                        .and_then(|()| tracker.solution())
                        .expect("a tree")
                }),
                once(|| fresh(&terminals, &ground, Method::Auto)),
            ];
            seconds.iter_mut().zip(&runs).for_each(|(total, run)| *total += run.1);
            for (all, (solution, _)) in excesses.iter_mut().zip(&runs) {
                all.push(solution.costing.cost() / runs[2].0.costing.cost() - 1.0);
            }
            tree = runs[0].0.tree.clone();
        }
    }
    for ((what, excesses), own) in ["track", "tracker"].iter().zip(excesses).zip(seconds) {
        timer.report(format!(
            "chains, {what} above a fresh search: {}; {:.1}× as fast",
            mean_and_worst(&excesses),
            seconds[2] / own
        ));
    }
}
