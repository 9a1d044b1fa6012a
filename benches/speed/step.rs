//! One first-order step.

use steiner_adapt::FirstOrder;
use steiner_adapt::adapt::dense;
use steiner_adapt::harness::suite::noisy;

use crate::inputs::thousand;
use crate::timer::Timer;

pub fn run(timer: &mut Timer) {
    let (name, tree) = thousand();
    let moved = noisy(&tree, 0.01, 1);
    let step = timer.seconds("step", || FirstOrder::default().estimate(&tree, &moved));
    let dense = timer.seconds("dense step", || dense::step(&tree, &moved));
    timer.ratio(&format!("dense step ÷ O(k) step, {name}"), dense, step);
}
