//! The derivatives of a tree over terrain by its terminals.

use crate::adapt::{Block, Uncertainty};
use crate::ground::RoutedTree;
use crate::network::geometry::{Matrix, Vec2};
use crate::solve::control::Budget;
use crate::solve::terrain::continuum::{Field, Model, Piece, Role, Sketch, polish};
use crate::{Point, Result, parallel};

pub(crate) struct Sensitivity {
    /// The tree at the optimum of its structure.
    pub tree: RoutedTree,
    /// The blocks of X within each full component. All others are zero.
    pub blocks: Vec<Block<2>>,
    /// The gradient of the cost at each terminal.
    pub gradient: Vec<Point<2>>,
    /// Whether the Hessian is not positive definite somewhere.
    pub is_singular: bool,
}

impl Sensitivity {
    pub fn new(tree: &RoutedTree, field: &Field, budget: &Budget) -> Result<Self> {
        let (mut whole, count) = (Sketch::of(tree), tree.tree().terminals().len());
        let mut pieces = whole.pieces();
        let found = parallel::consume(pieces.iter_mut(), |Piece { sketch, nodes, .. }| {
            polish(sketch, field, budget);
            let structure = sketch.structure(field);
            let (model, mut blocks, mut slopes) =
                (Model::new(&structure, field), Vec::new(), Vec::new());
            for (node, terminal) in sketch.terminals().map(|(node, it)| (node, it as usize)) {
                let moved = [Vec2::x(), Vec2::y()].map(|way| {
                    let mut shifts = vec![Vec2::zeros(); structure.points.len()];
                    shifts[node] = way;
                    model.response(shifts)
                });
                let leaders = sketch.leaders(field).into_iter().enumerate();
                for (own, leader) in
                    leaders.filter(|it| !matches!(sketch.nodes[it.0].role, Role::Terminal(_)))
                {
                    let columns = moved.each_ref().map(|shifts| shifts[leader].into());
                    blocks.push(Block { steiner: nodes[own] - count, terminal, columns });
                }
                slopes.push((terminal, model.gradient[node]));
            }
            (blocks, slopes, model.unstable.is_some())
        });
        pieces.iter().for_each(|piece| whole.take(piece));
        let mut gradient = vec![Vec2::zeros(); count];
        found
            .iter()
            .flat_map(|it| &it.1)
            .for_each(|&(terminal, slope)| gradient[terminal] += slope);
        Ok(Self {
            tree: whole.to_tree(tree)?,
            is_singular: found.iter().any(|it| it.2),
            blocks: found.into_iter().flat_map(|it| it.0).collect(),
            gradient: gradient.into_iter().map(Into::into).collect(),
        })
    }

    /// For each terminal, the root of the sum of the junctions' squared moves per unit of its own, averaged over directions.
    pub fn influence(&self) -> Vec<f64> {
        let mut squares = vec![0.0; self.gradient.len()];
        self.blocks
            .iter()
            .for_each(|it| squares[it.terminal] += Matrix::from(it.columns).norm_squared());
        squares.into_iter().map(|sum| (sum / 2.0).sqrt()).collect()
    }

    /// `deviations` holds, for each terminal, the standard deviation of each of its coordinates.
    pub fn errors(&self, deviations: &[f64]) -> Result<Uncertainty<2>> {
        Uncertainty::new(deviations, &self.gradient, || {
            let mut covariances = vec![Matrix::zeros(); self.tree.tree().steiner().len()];
            for block in &self.blocks {
                let scaled = Matrix::from(block.columns) * deviations[block.terminal];
                covariances[block.steiner] += scaled * scaled.transpose();
            }
            covariances
        })
    }
}
