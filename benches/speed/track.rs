//! `track`, beside solving again.

use steiner_adapt::harness::suite::{noisy, random_points};
use steiner_adapt::{Adapter, SolveOptions, Track, Tracker, solve};

use crate::geosteiner::{GeoSteiner, save};
use crate::inputs::{instance, random_tree};
use crate::timer::{Timer, geometric_mean};

const INSTANCES: usize = 3;

pub fn run(timer: &mut Timer) {
    let peer = GeoSteiner::find();
    for size in [250, 1000] {
        let (mut to_peer, mut to_ours) = (Vec::new(), Vec::new());
        for (number, sigma) in
            (1..=INSTANCES).flat_map(|number| [0.01, 0.1].map(|sigma| (number, sigma)))
        {
            let points = instance(&format!("orlib/estein{size}.txt"), number)
                .unwrap_or_else(|| random_points(size, number as u64));
            let tree = solve(&points, &SolveOptions::default()).expect("valid points").tree;
            let moved = noisy(&tree, sigma, number as u64);
            let track = timer.seconds(&format!("track {size} {number} {sigma}"), || {
                Track::default().adapt(&tree, &moved)
            });
            let start = std::time::Instant::now();
            solve(&moved, &SolveOptions::default()).expect("valid points");
            to_ours.push(start.elapsed().as_secs_f64() / track);
            to_peer.extend(peer.as_ref().map(|peer| peer.seconds(&save(&moved)) / track));
        }
        timer.report(format!(
            "our exact solve ÷ track, {size} terminals: {:.1}×",
            geometric_mean(to_ours)
        ));
        if let Some(worst) = to_peer.iter().copied().reduce(f64::min) {
            timer.report(format!(
                "GeoSteiner ÷ track, {size} terminals: {:.0}×; worst {worst:.0}×",
                geometric_mean(to_peer)
            ));
        }
    }
    let [small, large] = [1000, 100_000].map(|size| {
        let tree = random_tree(size);
        let (places, mut tracker) =
            ([noisy(&tree, 0.1, 1), tree.terminals().to_vec()], Tracker::new(&tree));
        let mut moves =
            (0..).map(|turn: usize| (turn % size, places[turn / size % 2][turn % size]));
        let mut move_one = || tracker.move_terminals(moves.next().as_slice());
        move_one().expect("a valid move, which builds the index");
        timer.seconds(&format!("one of {size}"), move_one)
    });
    timer.ratio("a small move of one terminal, among 100,000 ÷ among 1,000", large, small);
}
