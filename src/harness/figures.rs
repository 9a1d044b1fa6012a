//! The data behind the paper's four figures.

use super::paper::{RECTANGLE_MOVE, RECTANGLE_STEPS, rectangle, shortest, triangle};
use crate::{Adapter, Point, Result, Tree};

#[derive(Debug, Clone)]
pub(crate) struct Figure {
    pub title: &'static str,
    /// The starting tree, then the estimate after each step.
    pub path: Vec<Tree<2>>,
    /// The shortest tree for the final terminals.
    pub optimum: Tree<2>,
}

pub(super) fn run<A: Adapter<2>>(method: &impl Fn(usize) -> A) -> Result<Vec<Figure>> {
    let figure = |title: &'static str, steps: usize, terminals: &dyn Fn(f64) -> Vec<Point<2>>| {
        let mut path = vec![shortest(&terminals(0.0))?];
        for step in 1..=steps {
            path.push(
                method(1).adapt(&path[step - 1], &terminals(step as f64 / steps as f64))?.tree,
            );
        }
        Ok(Figure { title, path, optimum: shortest(&terminals(1.0))? })
    };
    let side = |fraction: f64| fraction * RECTANGLE_MOVE;
    [
        figure("1a: a move of 0.4 in one step", 1, &|f| triangle(0.4 * f)),
        figure("1b: the same move in ten steps", 10, &|f| triangle(0.4 * f)),
        figure("2a: the left side moves in", RECTANGLE_STEPS, &|f| rectangle(side(f), 0.0)),
        figure("2b: both sides move in", RECTANGLE_STEPS, &|f| rectangle(side(f), side(f))),
    ]
    .into_iter()
    .collect()
}
