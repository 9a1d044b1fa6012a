//! How often trees are the shortest.

use std::fmt;

use steiner_adapt::Tree;

use crate::inputs::shortest;

#[derive(Default)]
pub struct Tally {
    excesses: Vec<f64>,
}

impl Tally {
    pub fn judge(&mut self, tree: &Tree<2>) {
        self.excesses.push(tree.length() / shortest(tree.terminals()).length() - 1.0);
    }
}

impl fmt::Display for Tally {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let optimal = |excesses: &[f64]| excesses.iter().filter(|&&excess| excess <= 1e-9).count();
        let (all, worst) = (&self.excesses, self.excesses.iter().copied().fold(0.0, f64::max));
        let late = &all[all.len() / 2..];
        write!(out, "optimal in {} of {}", optimal(all), all.len())?;
        write!(out, " ({} of the last {}); worst excess {worst:.1e}", optimal(late), late.len())
    }
}
