//! A million terminals against a hundred thousand: one step, and the whole command.

use steiner_adapt::Tree;
use steiner_adapt::harness::suite::{chain, noisy};

use crate::geosteiner::save;
use crate::inputs::{random_tree, save_tree};
use crate::process::run_watching_memory;
use crate::step::tuned_seconds;
use crate::timer::{Timer, scratch};

pub fn run(timer: &mut Timer) {
    // What leaving the caches costs on this machine, for a step that did nothing but move its data.
    let [small, large] = [100_000, 1_000_000].map(|size| {
        let (from, mut to) = (vec![[1.0_f64; 2]; 2 * size], vec![[0.0; 2]; 2 * size]);
        timer.seconds(&format!("copy {size}"), || {
            std::hint::black_box(&mut to).copy_from_slice(&from)
        })
    });
    timer.ratio("copying two points a terminal, 1,000,000 ÷ 100,000", large, small);
    compare(timer, "one chain", |size| chain(size).expect("a valid size"));
    compare(timer, "many components", random_tree);
}

fn compare(timer: &mut Timer, kind: &str, make: impl Fn(usize) -> Tree<2>) {
    let [small, large] = [100_000, 1_000_000].map(|size| {
        let tree = make(size);
        let step = tuned_seconds(timer, &format!("{kind} {size}"), &tree);
        let (moved, file, result) =
            (save(&noisy(&tree, 1e-3, 1)), save_tree(tree), scratch().join("adapted.json"));
        let runs = (0..3).map(|_| {
            run_watching_memory("adapt --method first-order -o", &[&result, &file, &moved])
        });
        (step, runs.min_by(|a, b| a.0.total_cmp(&b.0)).expect("three runs"))
    });
    timer.ratio(&format!("one step, {kind}, 1,000,000 ÷ 100,000"), large.0, small.0);
    timer.ratio(
        &format!("adapt --method first-order, {kind}, 1,000,000 ({}) ÷ 100,000", large.1.1),
        large.1.0,
        small.1.0,
    );
}
