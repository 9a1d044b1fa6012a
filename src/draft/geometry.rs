//! What settling needs to know of the ground that a tree lies on: the plane, space or a surface.

use super::Relaxer;
use crate::network::Component;
use crate::network::geometry::{Point, Vector, between, shifted};
use crate::truth::fermat_point;

pub(crate) trait Geometry<const D: usize> {
    /// Puts the Steiner points of a component that was loaded from `nodes` at their optimum there.
    fn optimise(&mut self, component: &mut Component<D>, nodes: &mut [Point<D>]);

    /// The direction to another point, as long as the link to it. Only vectors from one point can be compared.
    fn toward(&self, from: Point<D>, to: Point<D>) -> Vector<D>;

    /// Where a step from a point leads. The step is given as [`Geometry::toward`] gives directions.
    #[cfg_attr(not(feature = "report"), allow(dead_code, reason = "only commands price junctions"))]
    fn travel(&self, from: Point<D>, step: Vector<D>) -> Point<D>;

    /// A place for a Steiner point that joins three corners, which is no worse than the first corner.
    fn junction(&self, corners: [Point<D>; 3]) -> Point<D>;
}

/// The geometry of the plane and of space.
impl<const D: usize> Geometry<D> for Relaxer<D> {
    fn optimise(&mut self, component: &mut Component<D>, nodes: &mut [Point<D>]) {
        self.relax(component);
        component.store(nodes);
    }

    fn toward(&self, from: Point<D>, to: Point<D>) -> Vector<D> {
        between(from, to)
    }

    fn travel(&self, from: Point<D>, step: Vector<D>) -> Point<D> {
        shifted(from, step)
    }

    fn junction(&self, corners: [Point<D>; 3]) -> Point<D> {
        fermat_point(corners)
    }
}
