//! What an experiment is run on.

use super::table::Table;
use crate::network::geometry::between;
use crate::{Point, Result, Tree, truth};

/// A tree made ready for experiments.
pub(super) struct Network<'a, const D: usize> {
    pub name: &'a str,
    /// Shifted to the origin and optimised, so that neither survey coordinates nor the rounding of
    /// a file pass for error of the method.
    pub tree: Tree<D>,
    /// The typical edge, in which moves and position errors are measured.
    pub unit: f64,
    /// Position errors under this many units are rounding noise.
    pub floor: f64,
}

impl<'a, const D: usize> Network<'a, D> {
    pub fn new(name: &'a str, tree: &Tree<D>) -> Result<Self> {
        let origin = tree.terminals()[0];
        let nodes: Vec<Point<D>> =
            tree.nodes().iter().map(|&node| between(origin, node).into()).collect();
        let local = tree.with_nodes(nodes)?;
        let tree = truth::optimise(&local, local.terminals())?.tree;
        let unit = if tree.length() > 0.0 { tree.typical_edge() } else { 1.0 };
        let noise = 100.0 * f64::EPSILON * (tree.extent() / unit).max(10.0);
        Ok(Self { name, tree, unit, floor: libm::exp10(libm::log10(noise).ceil()) })
    }

    /// Its row in the table of networks. `given` is the tree that it was made from.
    pub fn table(&self, given: &Tree<D>) -> Table {
        let mut table = Table::new(
            "networks",
            "network dimension terminals steiner_points components largest_component length steiner_tree_as_given",
        );
        let topology = given.topology();
        let largest = topology.components().map(<[_]>::len).max().unwrap_or(0);
        table.push(&[
            &self.name,
            &D,
            &given.terminals().len(),
            &given.steiner().len(),
            &topology.components().len(),
            &largest,
            &format!("{:.6e}", self.tree.length()),
            &if given.meets_conditions() { "yes" } else { "no" },
        ]);
        table
    }
}
