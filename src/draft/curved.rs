//! Local optimisation on a surface: each component is unrolled into the plane and optimised there, again and
//! again.

use super::{Geometry, Relaxer};
use crate::Result;
use crate::network::Component;
use crate::network::geometry::{Point, Vector};
use crate::surface::{Surface, SurfaceTree, offset, unroll};
use crate::truth::fermat_point;

pub(crate) struct Curved<'a> {
    surface: &'a dyn Surface,
    relaxer: Relaxer<2>,
}

impl<'a> Curved<'a> {
    pub fn new(surface: &'a dyn Surface) -> Self {
        Self { surface, relaxer: Relaxer::default() }
    }

    /// Optimises a component's Steiner points and returns its length; see [`unroll::minimise`].
    pub fn shorten(
        &mut self,
        component: &Component<3>,
        nodes: &mut [Point<3>],
        precision: f64,
    ) -> f64 {
        unroll::minimise(self.surface, component, nodes, precision, |flat| self.relaxer.relax(flat))
    }

    /// The local optimum of the tree's topology for the moved terminals, starting from its Steiner points.
    pub fn relaxed(tree: &SurfaceTree, moved: &[Point<3>]) -> Result<SurfaceTree> {
        let mut curved = Curved::new(tree.surface());
        tree.placed(moved, |component, nodes| _ = curved.shorten(component, nodes, 0.0))
    }
}

impl Geometry<3> for Curved<'_> {
    fn optimise(&mut self, component: &mut Component<3>, nodes: &mut [Point<3>]) {
        self.shorten(component, nodes, 0.0);
    }

    fn toward(&self, from: Point<3>, to: Point<3>) -> Vector<3> {
        offset(self.surface, from, to).push(0.0)
    }

    fn travel(&self, from: Point<3>, step: Vector<3>) -> Point<3> {
        self.surface.travel(from, [step.x, step.y])
    }

    fn junction(&self, corners: [Point<3>; 3]) -> Point<3> {
        let flat = corners.map(|corner| offset(self.surface, corners[0], corner).into());
        self.surface.travel(corners[0], fermat_point(flat))
    }
}
