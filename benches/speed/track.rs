//! One change through `track`, beside solving again.

use steiner_adapt::harness::suite::{chain, noisy, random_points};
use steiner_adapt::{Adapter, Point, Track, Tree, truth};

use crate::geosteiner::{GeoSteiner, save};
use crate::inputs::{instance, save_tree, shortest};
use crate::process;
use crate::tally::Tally;
use crate::timer::{Timer, geometric_mean, once, scratch};

const INSTANCES: usize = 3;

pub fn run(timer: &mut Timer) {
    let peer = GeoSteiner::find();
    for size in [250, 1000] {
        let (mut to_peer, mut to_ours, mut processes) = (Vec::new(), Vec::new(), Vec::new());
        for (number, sigma) in
            (1..=INSTANCES).flat_map(|number| [0.01, 0.1].map(|sigma| (number, sigma)))
        {
            let points = instance(&format!("orlib/estein{size}.txt"), number)
                .unwrap_or_else(|| random_points(size, number as u64));
            let tree = shortest(&points);
            let moved = noisy(&tree, sigma, number as u64);
            let track = timer.seconds(&format!("track {size} {number} {sigma}"), || {
                Track::default().adapt(&tree, &moved)
            });
            to_ours.push(once(|| shortest(&moved)).1 / track);
            if let Some(peer) = peer.as_ref().map(|peer| peer.seconds(&save(&moved))) {
                to_peer.push(peer / track);
                processes.push(peer / process_seconds(tree, &moved));
            }
        }
        let compared = [
            ("our exact solve ÷ track", to_ours),
            ("GeoSteiner ÷ track", to_peer),
            ("GeoSteiner ÷ the adapt command", processes),
        ];
        for (what, ratios) in compared {
            if let Some(worst) = ratios.iter().copied().reduce(f64::min) {
                let mean = geometric_mean(ratios);
                timer.report(format!("{what}, {size} terminals: {mean:.1}×; worst {worst:.1}×"));
            }
        }
    }
    let mut tally = Tally::default();
    for seed in 1..=25 {
        let tree = shortest(&random_points(1000, seed));
        for sigma in [0.01, 0.03, 0.1, 0.3] {
            let adapted = Track::default().adapt(&tree, &noisy(&tree, sigma, seed));
            tally.judge(&adapted.expect("a valid move").tree);
        }
    }
    timer.report(format!("track, 1,000 terminals, σ = 0.01 to 0.3: {tally}"));
}

/// The median of five runs, with reading and writing.
fn process_seconds(tree: Tree<2>, moved: &[Point<2>]) -> f64 {
    let (result, tree, moved) = (scratch().join("adapted.json"), save_tree(tree), save(moved));
    let mut runs = [(); 5].map(|()| process::run("adapt -o", &[&result, &tree, &moved]).seconds);
    runs.sort_by(f64::total_cmp);
    runs[2]
}

/// One full component. The larger move collapses some of its edges.
pub fn run_chain(timer: &mut Timer) {
    for sigma in [1e-4, 0.1] {
        let [small, large] = [10_000, 100_000].map(|size| {
            let tree = chain(size).expect("a valid size");
            let moved = noisy(&tree, sigma, 1);
            [
                once(|| truth::melzak(&tree, &moved).expect("a valid move")).1,
                once(|| truth::newton(&tree, &moved).expect("a valid move")).1,
                once(|| Track::default().adapt(&tree, &moved).expect("a valid move")).1,
            ]
        });
        for (index, method) in ["melzak", "newton", "track"].into_iter().enumerate() {
            let what = format!("{method}, one chain, σ = {sigma}, 100,000 ÷ 10,000");
            timer.ratio(&what, large[index], small[index]);
        }
    }
}
