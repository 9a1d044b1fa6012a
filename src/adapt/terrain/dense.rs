//! The paper's matrices for a tree over terrain, written out in full.

use nalgebra::{DMatrix, DVector};

use crate::ground::RoutedTree;
use crate::ground::terrain::Structure;
use crate::network::geometry::{Matrix, Vec2};
use crate::solve::terrain::continuum::{Field, Model, Role, Sketch};
use crate::{Error, Point, Result};

/// The matrices take memory as the square of this. At the limit that is some hundreds of megabytes.
const MOST_UNKNOWNS: usize = 6000;

/// The unknowns come in the order of their points: the Steiner points, and then the bends link by link.
pub(crate) struct Dense<'a> {
    tree: &'a RoutedTree,
    field: &'a Field,
    structure: Structure,
    /// For each point, the number of its first unknown. The last entry counts them all.
    starts: Vec<usize>,
}

impl<'a> Dense<'a> {
    pub fn new(tree: &'a RoutedTree, field: &'a Field) -> Self {
        let (structure, mut starts) = (Sketch::of(tree).structure(field), vec![0]);
        structure
            .freedoms
            .iter()
            .for_each(|it| starts.push(starts[starts.len() - 1] + it.axes().count()));
        Self { tree, field, structure, starts }
    }

    fn unknowns(&self, point: usize) -> impl Iterator<Item = (usize, Vec2)> {
        (self.starts[point]..).zip(self.structure.freedoms[point].axes())
    }

    /// ∂J/∂s, ∂²J/∂s² and ∂²J/∂t∂s.
    pub fn matrices(&self) -> Result<(DVector<f64>, [DMatrix<f64>; 2])> {
        let (size, count) =
            (self.starts[self.starts.len() - 1], self.tree.tree().terminals().len());
        Error::require(
            size <= MOST_UNKNOWNS,
            "the number of unknowns of a dense matrix",
            "at most 6000",
        )?;
        let (model, mut gradient) = (Model::new(&self.structure, self.field), DVector::zeros(size));
        let (mut hessian, mut by_terminal) =
            (DMatrix::zeros(size, size), DMatrix::zeros(size, 2 * count));
        let mut add = |point: usize, other: usize, block: Matrix<2>| {
            for (row, way) in self.unknowns(point) {
                let pull = block.tr_mul(&way);
                self.unknowns(other)
                    .for_each(|(column, across)| hessian[(row, column)] += pull.dot(&across));
                (0..2)
                    .filter(|_| other < count)
                    .for_each(|axis| by_terminal[(row, 2 * other + axis)] += pull[axis]);
            }
        };
        for (&[parent, child], &coupling) in self.structure.segments.iter().zip(&model.couplings) {
            add(child, parent, coupling);
            add(parent, child, coupling.transpose());
            add(child, child, model.diagonal[child]);
            self.unknowns(child)
                .for_each(|(row, way)| gradient[row] = way.dot(&model.gradient[child]));
        }
        Ok((gradient, [hessian, by_terminal]))
    }

    /// The tree with these terminals, and its unknowns moved by δs.
    pub fn displaced(&self, moved: &[Point<2>], delta_s: &[f64]) -> Result<RoutedTree> {
        self.tree.tree().check_move(moved)?;
        Error::check_count(
            "shifts, one per unknown",
            self.starts[self.starts.len() - 1],
            delta_s.len(),
        )?;
        let mut sketch = Sketch::of(self.tree);
        let shifted = |(point, &at): (usize, &Vec2)| {
            let to = at + self.unknowns(point).map(|(row, way)| way * delta_s[row]).sum::<Vec2>();
            match sketch.nodes.get(point).map(|node| node.role) {
                Some(Role::Terminal(_)) => moved[point].into(),
                Some(Role::Tap) if to != at => self.field.slid_tap(at, to),
                _ => to,
            }
        };
        let points: Vec<Vec2> = self.structure.points.iter().enumerate().map(shifted).collect();
        sketch.place(&points, self.field);
        sketch.to_tree(self.tree)
    }
}
