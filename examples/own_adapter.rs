//! Puts a method of your own through the harness: `cargo run --release --example own_adapter`.

use steiner_adapt::harness::{Settings, examine, suite};
use steiner_adapt::{Adapted, Adapter, FirstOrder, Point, Result, Tree};

/// Richardson extrapolation: twice the estimate from 2K Euler steps, less the one from K.
struct Extrapolated {
    steps: usize,
}

impl<const D: usize> Adapter<D> for Extrapolated {
    fn adapt(&self, tree: &Tree<D>, moved: &[Point<D>]) -> Result<Adapted<D>> {
        let coarse = FirstOrder::steps(self.steps).estimate(tree, moved)?;
        let fine = FirstOrder::steps(2 * self.steps).estimate(tree, moved)?;
        let combine = |(coarse, fine): (&Point<D>, &Point<D>)| {
            std::array::from_fn(|axis| 2.0 * fine[axis] - coarse[axis])
        };
        let steiner: Vec<Point<D>> =
            coarse.steiner().iter().zip(fine.steiner()).map(combine).collect();
        tree.with_positions(moved, &steiner).map(Adapted::estimate)
    }
}

fn main() -> Result<()> {
    // The claim under test is second order. Its errors are smaller, so the steps get a larger move.
    let mut settings = Settings::default();
    (settings.order, settings.step_magnitude) = (2, 0.03);
    let findings = examine("chain", &suite::chain(10)?, |steps| Extrapolated { steps }, &settings)?;
    for verdict in findings.verdicts().iter().filter(|verdict| verdict.check.contains("order of")) {
        println!(
            "{}, {}: expected {}, measured {}",
            verdict.experiment, verdict.check, verdict.expected, verdict.measured
        );
    }
    println!("{}", findings.tally());
    Ok(())
}
