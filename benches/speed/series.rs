//! Many changes in a row through one `Tracker`. Times are means, since a few steps cost far more than most.

use steiner_adapt::harness::suite::{noisy, random_points};
use steiner_adapt::{Point, Tracker, Tree};

use crate::geosteiner::{GeoSteiner, save};
use crate::inputs::{heuristic, shortest};
use crate::tally::Tally;
use crate::timer::{Timer, duration, once};

const SERIES: u64 = 3;
const MOVES: u64 = 100;
const MOVES_BETWEEN_PEER_RUNS: u64 = 25;
const EDITS: usize = 500;

pub fn run(timer: &mut Timer) {
    move_all(timer);

    let mut tally = Tally::default();
    let small = churn(&shortest(&random_points(1000, 1)), |tracker| tally.judge(&tree_of(tracker)));
    timer.report(format!("{EDITS} additions and removals among 1,000: {tally}"));
    let [middle, large] =
        [2000, 100_000].map(|size| churn(&heuristic(&random_points(size, 1)), |_| {}));
    timer.ratio("one added or removed, among 100,000 ÷ among 1,000", large, small);
    timer.ratio("one added or removed, among 100,000 ÷ among 2,000", large, middle);

    let [small, large] = [2000, 100_000].map(nudge::<2>);
    timer.ratio("one moved, among 100,000 ÷ among 2,000", large, small);
    let [small, large] = [1000, 100_000].map(nudge::<3>);
    timer.ratio("one moved in space, among 100,000 ÷ among 1,000", large, small);
}

fn move_all(timer: &mut Timer) {
    let (peer, mut tally) = (GeoSteiner::find(), Tally::default());
    let (mut tracked, mut first, mut fresh, mut by_peer) =
        (Vec::new(), Vec::new(), Vec::new(), Vec::new());
    for series in 1..=SERIES {
        let mut tracker = Tracker::new(&shortest(&random_points(1000, series)));
        let mut trees = vec![tree_of(&tracker)];
        for number in 0..MOVES {
            let moved = noisy(&trees[trees.len() - 1], 0.003, series * MOVES + number);
            tracked.push(once(|| tracker.move_all(&moved).expect("a valid move")).1);
            first.extend(tracked.last().copied().filter(|_| number == 0));
            trees.push(tree_of(&tracker));
        }
        for (number, tree) in (0..).zip(&trees[1..]) {
            fresh.push(once(|| heuristic(tree.terminals())).1);
            tally.judge(tree);
            let peer = peer.as_ref().filter(|_| number % MOVES_BETWEEN_PEER_RUNS == 0);
            by_peer.extend(peer.map(|peer| peer.seconds(&save(tree.terminals()))));
        }
    }
    timer.report(format!("a series of moves of 1,000 terminals by σ = 0.003: {tally}"));
    timer.ratio("our heuristic ÷ a move of the series", mean(&fresh), mean(&tracked));
    if !by_peer.is_empty() {
        timer.ratio("GeoSteiner ÷ a move of the series", mean(&by_peer), mean(&tracked));
    }
    tracked.sort_by(f64::total_cmp);
    let [median, first] = [tracked[tracked.len() / 2], mean(&first)].map(duration);
    timer.report(format!("its median move takes {median}, and its first {first}"));
}

/// The time of an addition or a removal, after the first, which builds the index.
fn churn(tree: &Tree<2>, mut inspect: impl FnMut(&Tracker<2>)) -> f64 {
    let (mut tracker, mut times) = (Tracker::new(tree), Vec::new());
    for (number, place) in random_points::<2>(EDITS, 2).into_iter().enumerate() {
        let gone = (place[0] * tracker.terminal_count() as f64) as usize;
        let (outcome, seconds) = once(|| match number % 2 {
            0 => tracker.add_terminals(&[place]),
            _ => tracker.remove_terminals(&[gone]),
        });
        outcome.expect("a valid change");
        times.push(seconds);
        inspect(&tracker);
    }
    mean(&times[1..])
}

/// The time of a move of one terminal by σ = 0.1, after the first.
fn nudge<const D: usize>(size: usize) -> f64 {
    let tree = heuristic(&random_points::<D>(size, 1));
    let (moved, mut tracker) = (noisy(&tree, 0.1, 1), Tracker::new(&tree));
    let time =
        |one: (usize, Point<D>)| once(|| tracker.move_terminals(&[one]).expect("a valid move")).1;
    mean(&moved.into_iter().enumerate().take(1000).map(time).collect::<Vec<_>>()[1..])
}

fn tree_of(tracker: &Tracker<2>) -> Tree<2> {
    tracker.tree().expect("a valid tree")
}

fn mean(values: &[f64]) -> f64 {
    values.iter().sum::<f64>() / values.len() as f64
}
