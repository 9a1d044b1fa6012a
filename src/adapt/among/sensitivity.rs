//! What moves among obstacles when a terminal or a weight does, to first order, and how far each may go.

use std::collections::BTreeMap;

use super::continuation::Blocks;
use super::elimination::Elimination;
use super::end::first_non_singular;
use super::{
    End, Ending, RoutedAdapted, RoutedMargin, WeightEffect, continuation, margin, weights,
};
use crate::adapt::{Block, Uncertainty};
use crate::ground::{Change, Constraint, Ground, Homotopy, Joint, RoutedTree};
use crate::network::geometry::{Matrix, Vec2};
use crate::solve::RoutedSolution;
use crate::solve::control::Budget;
use crate::{ANGLE_TOLERANCE_DEGREES, Error, Optimality, Point, Result, parallel, truth};

/// The first-order behaviour of a tree among obstacles, and its limits.
///
/// All of it holds for the tree's own structure. Another, such as the other way round, may become cheaper sooner.
pub struct RoutedSensitivity {
    solution: RoutedSolution,
    ground: Ground,
    homotopy: Homotopy,
    blocks: Vec<Block<2>>,
    is_singular: bool,
    end: Option<End>,
}

impl RoutedSensitivity {
    /// The points are first put at the optimum of the structure. If that is not locally cheapest, the tree is refused
    /// unless its own forces balance. Such a tree lies at the very end of its structure, and is taken as it is.
    pub fn new(tree: &RoutedTree, ground: &Ground) -> Result<Self> {
        let change = Change::of(tree, ground);
        let given = Homotopy::new(&change)?;
        let ends = continuation::ends(&given)?;
        let end = first_non_singular(&ends);
        let optimum = end
            .is_none()
            .then(|| RoutedAdapted::followed(&given, ends.clone(), &change))
            .transpose()?;
        let solution = match optimum.filter(|it| it.solution.optimality == Optimality::Local) {
            Some(optimum) => optimum.solution,
            None => {
                let worst = truth::imbalances(tree, ground)?.first().map_or(0.0, |it| it.force);
                if worst > ANGLE_TOLERANCE_DEGREES.to_radians() {
                    let problem =
                        end.map_or("its forces do not balance", |end| end.kind.words()[1]);
                    return Err(Error::NotLocallyCheapest { problem });
                }
                let as_it_is = RoutedAdapted::estimate(given.structure.tree().clone(), &change)?;
                RoutedSolution { optimality: Optimality::Local, ..as_it_is.solution }
            }
        };
        let homotopy = given.for_tree(&solution.tree)?;
        let is_singular = ends.iter().any(|end| end.kind == Ending::Singular);
        Ok(Self {
            blocks: blocks(&homotopy),
            homotopy,
            solution,
            ground: ground.clone(),
            is_singular,
            end,
        })
    }

    /// Where the structure ends before anything has moved, if it does. A small change there would lower the cost, and
    /// the margins near it are zero.
    pub fn end_at_rest(&self) -> Option<End> {
        self.end
    }

    /// The tree that is analysed, and its cost.
    pub fn solution(&self) -> &RoutedSolution {
        &self.solution
    }

    /// The ground that it lies on.
    pub fn ground(&self) -> &Ground {
        &self.ground
    }

    /// Whether some points can slide at no cost. The figures take those to stay where they are.
    pub fn is_singular(&self) -> bool {
        self.is_singular
    }

    /// The blocks of X that say how Steiner points follow terminals. All others are zero.
    pub fn blocks(&self) -> &[Block<2>] {
        &self.blocks
    }

    /// The gradient of the cost at each terminal, with the other points following.
    pub fn cost_gradient(&self) -> Vec<Point<2>> {
        let mut gradient = vec![Vec2::zeros(); self.homotopy.terminals[0].len()];
        for (joint, parent) in self.homotopy.structure.segments() {
            let pull = (joint.at - parent.at).try_normalize(0.0).unwrap_or_default()
                * joint.weight(&self.homotopy.weights[0]);
            for (end, pull) in [(joint, pull), (parent, -pull)] {
                match end.constraint {
                    Constraint::Terminal(terminal) => gradient[terminal] += pull,
                    Constraint::Exit(terminal, along) => {
                        gradient[terminal] += along * along.dot(&pull)
                    }
                    _ => {}
                }
            }
        }
        gradient.into_iter().map(Into::into).collect()
    }

    /// As [`Sensitivity::influence`](crate::adapt::Sensitivity::influence).
    pub fn influence(&self) -> Vec<f64> {
        let mut squares = vec![0.0; self.homotopy.terminals[0].len()];
        for block in &self.blocks {
            squares[block.terminal] += Matrix::from(block.columns).norm_squared();
        }
        squares.into_iter().map(|square: f64| (square / 2.0).sqrt()).collect()
    }

    /// How far each terminal can move, alone and in any direction, before the structure ends. There is none
    /// where nothing ends within twice the size of the terminal's components, or for one on an existing network.
    pub fn margins(&self) -> Vec<Option<RoutedMargin>> {
        self.margins_within(&Budget::default()).into_iter().flatten().collect()
    }

    /// As [`Self::margins`], with `None` for each that there was no time for.
    pub(crate) fn margins_within(&self, budget: &Budget) -> Vec<Option<Option<RoutedMargin>>> {
        let (blocks, count) = (Blocks::new(&self.homotopy), self.homotopy.terminals[0].len());
        parallel::in_ranges(count, 1, |terminals| {
            let mut homotopy = self.homotopy.clone();
            let margin = |terminal: usize| {
                budget.report(format!("the margin of terminal {terminal} of {count}"));
                let found = margin::search(&mut homotopy, &blocks, terminal, budget);
                (!budget.is_spent()).then_some(found)
            };
            terminals.map(margin).collect()
        })
    }

    /// As [`Sensitivity::errors`](crate::adapt::Sensitivity::errors). The deviation is that of the cost.
    pub fn errors(&self, deviations: &[f64]) -> Result<Uncertainty<2>> {
        Uncertainty::new(deviations, &self.cost_gradient(), || {
            let mut covariances = vec![Matrix::zeros(); self.solution.tree.tree().steiner().len()];
            for block in &self.blocks {
                let x = Matrix::from(block.columns) * deviations[block.terminal];
                covariances[block.steiner] += x * x.transpose();
            }
            covariances
        })
    }

    /// The effect of each obstacle that is not solid and comes near the tree, and then of each weight that the
    /// corridors on it have. No other has any effect.
    pub fn weights(&self) -> Result<Vec<WeightEffect>> {
        Ok(self.weights_within(&Budget::default())?.into_iter().flatten().collect())
    }

    /// As [`Self::weights`], with `None` for each that there was no time for.
    pub(crate) fn weights_within(&self, budget: &Budget) -> Result<Vec<Option<WeightEffect>>> {
        weights::effects(&self.homotopy, budget)
    }
}

fn blocks(homotopy: &Homotopy) -> Vec<Block<2>> {
    let (structure, count) = (&homotopy.structure, homotopy.terminals[0].len());
    // A Steiner point that lies on another point moves with it.
    let mut steiner_at: BTreeMap<usize, Vec<usize>> = BTreeMap::new();
    for node in count..structure.tree().tree().nodes().len() {
        steiner_at.entry(structure.representative(node)).or_default().push(node - count);
    }
    let mut blocks = Vec::new();
    let mut add = |point: usize, terminal: usize, columns: [Point<2>; 2]| {
        let here = steiner_at.get(&point).into_iter().flatten();
        blocks.extend(here.map(|&steiner| Block { steiner, terminal, columns }));
    };
    (0..count).for_each(|terminal| add(terminal, terminal, [[1.0, 0.0], [0.0, 1.0]]));
    let mut elimination = Elimination::default();
    let weigh = |joint: &Joint| [joint.weight(&homotopy.weights[0]), 0.0];
    for joints in &structure.blocks() {
        let positions: Vec<Vec2> = joints.iter().map(|joint| joint.at).collect();
        for terminal in joints.iter().filter(|it| it.is_terminal()).map(|joint| joint.point) {
            let [by_x, by_y] = [Vec2::x(), Vec2::y()].map(|axis| {
                let shift = |it: usize| if it == terminal { axis } else { Vec2::zeros() };
                elimination.solve(joints, &positions, weigh, shift);
                elimination.shifts.clone()
            });
            for (index, joint) in joints.iter().enumerate().filter(|(_, joint)| !joint.is_fixed()) {
                add(joint.point, terminal, [by_x[index].into(), by_y[index].into()]);
            }
        }
    }
    blocks
}
