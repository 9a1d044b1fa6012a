//! A surface as an [`Arena`].

use super::Arena;
use crate::adapt::Reoptimise;
use crate::adapt::surface::{SurfaceAdapter, SurfaceSensitivity};
use crate::draft::Curved;
use crate::solve::control::Budget;
use crate::surface::SurfaceTree;
use crate::{Point, Result, Track, Tree};

impl SurfaceSensitivity {
    fn travelled(&self, shifts: &[Point<3>]) -> Vec<Point<3>> {
        let travel = |(&from, &[east, north, _]): (&Point<3>, &Point<3>)| match [east, north] {
            [0.0, 0.0] => from,
            by => self.tree().surface().travel(from, by),
        };
        self.tree().in_space().terminals().iter().zip(shifts).map(travel).collect()
    }
}

impl Arena for SurfaceSensitivity {
    type Tree = SurfaceTree;

    const AXES: usize = 2;

    fn design(&self) -> &SurfaceTree {
        self.tree()
    }

    fn cost(tree: &SurfaceTree) -> f64 {
        tree.length()
    }

    fn in_space(tree: &SurfaceTree) -> Result<Tree<3>> {
        Ok(tree.in_space().clone())
    }

    fn optimum(&self, tree: &SurfaceTree, shifts: &[Point<3>]) -> Result<SurfaceTree> {
        Curved::relaxed(tree, &self.travelled(shifts))
    }

    fn holds(&self, tree: &SurfaceTree, shifts: &[Point<3>]) -> bool {
        Reoptimise::Newton
            .adapt_on(tree, &self.travelled(shifts))
            .is_ok_and(|it| it.breaches.is_empty())
    }

    fn best(&self, shifts: &[Point<3>], _: &Budget) -> Result<(SurfaceTree, bool)> {
        Ok((Track::default().adapt_on(self.tree(), &self.travelled(shifts))?.solution.tree, false))
    }
}
