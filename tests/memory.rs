//! What a step allocates. One test alone, because the allocator counts for the whole process.

use std::time::Duration;

use peak_alloc::PeakAlloc;
use steiner_adapt::adapt::Stepper;
use steiner_adapt::harness::suite::{chain, noisy, random_points};
use steiner_adapt::solve::Method;
use steiner_adapt::{SolveOptions, Tree, solve};

#[global_allocator]
static HEAP: PeakAlloc = PeakAlloc;

#[test]
fn a_step_needs_under_300_bytes_a_terminal_and_no_allocation_once_warm() {
    let size =
        std::env::var("STEINER_ADAPT_TERMINALS").map_or(100_000, |size| size.parse().unwrap());
    // With no time to search, this is the spanning tree with its angles opened.
    let hasty = SolveOptions::new(Method::Heuristic).with_time_limit(Duration::ZERO);
    for (kind, made) in [
        ("one chain", chain(size).unwrap()),
        ("many components", solve(&random_points(size, 1), &hasty).unwrap().tree),
    ] {
        let before = HEAP.current_usage();
        let tree =
            Tree::new(made.terminals().to_vec(), made.steiner().to_vec(), made.edges().to_vec())
                .unwrap();
        let moved = noisy(&tree, 1e-9, 1);
        HEAP.reset_peak_usage();
        let mut stepper = Stepper::new(&tree);
        stepper.step(&moved).unwrap();
        let bytes = (HEAP.peak_usage() - before) / size;

        let warm = HEAP.current_usage();
        HEAP.reset_peak_usage();
        stepper.step(tree.terminals()).unwrap();
        assert_eq!(HEAP.peak_usage(), warm, "{kind}");
        println!("{kind}: {bytes} bytes a terminal, the tree and the move included");
        assert!(bytes <= 300, "{kind}");
    }
}
