//! What an experiment is run on.

use super::perturb::Motion;
use super::table::Table;
use crate::ground::{Change, Ground, RoutedTree, SOLID};
use crate::network::geometry::between;
use crate::{Point, Result, Tree, truth};

/// A tree among obstacles, at the optimum of its structure.
pub(super) struct RoutedNetwork<'a> {
    pub name: &'a str,
    pub tree: RoutedTree,
    pub ground: &'a Ground,
    pub unit: f64,
    pub floor: f64,
}

impl<'a> RoutedNetwork<'a> {
    pub fn new(name: &'a str, tree: &RoutedTree, ground: &'a Ground) -> Result<Self> {
        let tree = truth::newton_among(&Change::of(tree, ground))?.tree;
        let unit = if tree.length() > 0.0 { tree.tree().typical_edge() } else { 1.0 };
        let largest =
            tree.tree().nodes().as_flattened().iter().fold(0.0, |most: f64, it| most.max(it.abs()));
        // A crossing at a grazing angle is less well determined than a Steiner point.
        let noise = f64::EPSILON * (100.0 * largest / unit).max(1e4);
        Ok(Self { name, tree, ground, unit, floor: libm::exp10(libm::log10(noise).ceil()) })
    }

    /// Its ground, with each weight that is not solid changed.
    pub fn reweighted(&self, mut change: impl FnMut(f64) -> f64) -> Ground {
        let mut ground = self.ground.clone();
        ground
            .obstacles
            .iter_mut()
            .filter(|it| it.weight != SOLID)
            .for_each(|it| it.weight = change(it.weight));
        ground
    }

    pub fn has_weights(&self) -> bool {
        self.ground.obstacles.iter().any(|obstacle| obstacle.weight != SOLID)
    }

    /// Noise on all terminals but those that were let out.
    pub fn shaken(&self, motion: Motion, sigma: f64, seed: u64, sample: usize) -> Vec<Point<2>> {
        let mut moved = motion.apply(self.tree.tree(), sigma, seed, sample);
        self.ground
            .exits
            .keys()
            .for_each(|&terminal| moved[terminal] = self.tree.tree().terminals()[terminal]);
        moved
    }
}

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
