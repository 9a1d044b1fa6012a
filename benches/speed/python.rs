//! The Python package against the Rust calls under it.

use steiner_adapt::adapt::Batch;
use steiner_adapt::harness::suite::noisy;
use steiner_adapt::{Point, SolveOptions, solve};

use crate::inputs::thousand;
use crate::interpreter;
use crate::timer::{Timer, once};

const SCENARIOS: usize = 1024;
const SIGMA: f64 = 1e-4;
/// The two sides take turns, so that both meet the same load on the machine.
const TURNS: usize = 5;
const CALLS: [(&str, usize); 2] = [("solve on 1,000 terminals", 3), ("a batch of 1,024", 100)];

pub fn run(timer: &mut Timer) {
    let (_, tree) = thousand();
    let moved: Vec<Point<2>> =
        (0..SCENARIOS as u64).flat_map(|seed| noisy(&tree, SIGMA, seed)).collect();
    let calls: [&dyn Fn(); 2] = [
        &|| drop(solve(tree.terminals(), &SolveOptions::default()).expect("valid points")),
        &|| {
            let mut steiner = vec![[0.0; 2]; SCENARIOS * tree.steiner().len()];
            Batch::new(&tree).first_order(&moved, &mut steiner).expect("valid moves");
        },
    ];
    let case = serde_json::json!({
        "terminals": tree.terminals(),
        "scenarios": SCENARIOS,
        "sigma": SIGMA * tree.typical_edge(),
        "repeats": CALLS.map(|(_, repeats)| repeats),
    });
    let (mut in_python, mut in_rust) = ([f64::INFINITY; 2], [f64::INFINITY; 2]);
    for _ in 0..TURNS {
        let Some(times) = interpreter::run("steiner_adapt", include_str!("python_calls.py"), &case)
        else {
            return timer
                .report("the Python package: not found (PYTHON names the interpreter)".to_owned());
        };
        for (index, (_, repeats)) in CALLS.into_iter().enumerate() {
            in_python[index] = in_python[index].min(times[index]);
            in_rust[index] =
                (0..repeats).map(|_| once(calls[index]).1).fold(in_rust[index], f64::min);
        }
    }
    for (index, (name, _)) in CALLS.into_iter().enumerate() {
        timer.ratio(&format!("{name}, Python ÷ Rust"), in_python[index], in_rust[index]);
    }
}
