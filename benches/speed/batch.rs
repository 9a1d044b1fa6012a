//! Many scenarios on one tree.

use std::hint::black_box;

use rayon::ThreadPoolBuilder;
use steiner_adapt::Point;
use steiner_adapt::adapt::Batch;
use steiner_adapt::harness::suite::noisy;

use crate::inputs::thousand;
use crate::timer::Timer;

const SCENARIOS: usize = 1024;
const MANY_SCENARIOS: usize = 8 * SCENARIOS;
/// Small enough that edges seldom collapse, which would time Melzak's fallback instead.
const SIGMA: f64 = 1e-4;

pub fn run(timer: &mut Timer) {
    let (_, tree) = thousand();
    let (batch, n, k) = (Batch::new(&tree), tree.terminals().len(), tree.steiner().len());
    let moved: Vec<Point<2>> =
        (0..MANY_SCENARIOS).flat_map(|seed| noisy(&tree, SIGMA, seed as u64)).collect();
    let mut steiner = vec![[0.0; 2]; MANY_SCENARIOS * k];
    let [one, two] = [1, 2].map(|threads| {
        ThreadPoolBuilder::new().num_threads(threads).build().expect("threads start")
    });

    let (input, output) = (&moved[..SCENARIOS * n], &mut steiner[..SCENARIOS * k]);
    let linear = timer.seconds("batch", || one.install(|| batch.first_order(input, output)));
    let exact = timer.seconds("batch melzak", || one.install(|| batch.melzak(input, output)));
    let mut copies = (input.to_vec(), output.to_vec());
    let copy = timer.seconds("copy", || {
        black_box(&mut copies.0).copy_from_slice(input);
        black_box(&mut copies.1).copy_from_slice(output);
    });
    let each = SCENARIOS as f64;
    timer.ratio("one scenario of 1,024 ÷ copying its coordinates", linear / each, copy / each);
    timer.ratio("one scenario by Melzak ÷ by first order", exact / each, linear / each);

    let [on_one, on_two] = [one, two].map(|pool| {
        timer.seconds(&format!("batch on {}", pool.current_num_threads()), || {
            pool.install(|| batch.first_order(&moved, &mut steiner))
        })
    });
    timer.ratio("8,192 scenarios, one thread ÷ two", on_one, on_two);
}
