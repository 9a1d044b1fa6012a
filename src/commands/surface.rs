//! The flag that picks a surface.

use super::input::Input;
use super::obstacles::Obstacles;
use crate::io::{Cause, Error, Figure, ReadOptions};

#[derive(clap::Args)]
pub struct Surface {
    /// What sites on the Earth are solved on [default: a tree's own, or else the plane, or the ellipsoid if
    /// they are too far apart for a plane]
    #[arg(long, value_enum)]
    surface: Option<Shape>,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Shape {
    /// A map projection, with straight links
    Plane,
    /// WGS 84, with geodesics for links
    Ellipsoid,
    /// The sphere of its mean radius
    Sphere,
}

impl Surface {
    pub fn is_given(&self) -> bool {
        self.surface.is_some()
    }

    pub fn options(&self, input: &Input, obstacles: &Obstacles) -> Result<ReadOptions, Error> {
        let mut options = input.options();
        options.surface = self.surface.map(|shape| match shape {
            Shape::Plane => Figure::Plane,
            Shape::Ellipsoid => Figure::Ellipsoid,
            Shape::Sphere => Figure::Sphere,
        });
        let curved =
            options.surface.filter(|&figure| figure != Figure::Plane && obstacles.are_given());
        curved.map_or(Ok(options), |figure| Err(Cause::ObstaclesOnSurface(figure).into()))
    }
}
