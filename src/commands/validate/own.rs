//! A method from outside Rust, as an [`Adapter`].

use crate::commands::{Network, Observer, solutions};
use crate::io::Sites;
use crate::network::geometry::{between, shifted};
use crate::{Adapted, Adapter, Error, FirstOrder, Point, Result, Solution, Tree};

pub trait OwnMethod: Sync {
    fn name(&self) -> &'static str;

    /// As [`Settings::order`](crate::harness::Settings::order).
    fn order(&self) -> u32;

    /// If not, it is called once for each step, with that share of the move.
    fn takes_steps(&self) -> bool;

    /// The coordinates of the Steiner points, or nothing if it has failed.
    fn steiner(&self, tree: Network, moved: &[f64], steps: usize) -> Option<Vec<f64>>;
}

/// Ends the harness. Whoever stopped it knows the reason.
const STOPPED: Error =
    Error::Setting { setting: "the method under test", requirement: "able to go on" };

#[derive(Clone, Copy)]
pub(super) struct UnderTest<'a> {
    pub own: Option<&'a dyn OwnMethod>,
    pub steps: usize,
    pub observer: &'a dyn Observer,
}

impl<const D: usize> Adapter<D> for UnderTest<'_> {
    fn method_name(&self) -> &'static str {
        self.own.map_or(Adapter::<D>::method_name(&FirstOrder::steps(self.steps)), OwnMethod::name)
    }

    fn adapt(&self, tree: &Tree<D>, moved: &[Point<D>]) -> Result<Adapted<D>> {
        if self.observer.has_left() {
            return Err(STOPPED);
        }
        let Some(own) = self.own else { return FirstOrder::steps(self.steps).adapt(tree, moved) };
        let (calls, steps) = if own.takes_steps() { (1, self.steps) } else { (self.steps, 1) };
        let mut reached = tree.clone();
        for call in 1..calls {
            let part_way =
                |(&from, &to)| shifted(from, between(from, to) * (call as f64 / calls as f64));
            let terminals: Vec<Point<D>> =
                tree.terminals().iter().zip(moved).map(part_way).collect();
            reached = step(own, &reached, &terminals, steps)?;
        }
        step(own, &reached, moved, steps).map(Adapted::estimate)
    }
}

fn step<const D: usize>(
    own: &dyn OwnMethod,
    tree: &Tree<D>,
    moved: &[Point<D>],
    steps: usize,
) -> Result<Tree<D>> {
    let sites = Sites::new(D, tree.terminals().concat(), "").map_err(|_| STOPPED)?;
    let network = solutions::straight(Vec::new(), sites, Solution::judged(tree.clone(), None));
    let steiner = own.steiner(network, moved.as_flattened(), steps).ok_or(STOPPED)?;
    tree.with_positions(moved, steiner.as_chunks().0)
}
