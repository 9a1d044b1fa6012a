//! The kinds of ground, and the one place that chooses among them.
//!
//! A [`Domain`] is a ground: it solves sites and opens a saved tree. Either gives an [`Embedding`], which is
//! a tree on that ground. The commands know nothing else of a ground.

mod contract;
mod euclidean;
mod obstacles;
mod priced;
mod surface;
mod terrain;

pub use contract::Matrices;
pub(super) use contract::{Derivatives, Domain, Edit, Embedding, Outcome, Tracking, Trial};
pub(super) use obstacles::embedding as among_obstacles;

use crate::ground::Ground;
use crate::io::{Figure, Sites};
use euclidean::Euclidean;
use obstacles::Obstacles;
use priced::Priced;
use surface::Curved;
use terrain::Rasters;

/// The domain of these sites. `ground` is `None` for the open ground. Off the plane it can only be a junction cost.
pub(super) fn of(sites: &Sites, ground: Option<Ground>) -> Box<dyn Domain> {
    match (sites.figure(), ground, sites.dimension()) {
        (Figure::Ellipsoid | Figure::Sphere, None, _) => Box::new(Curved),
        (Figure::Plane, None, 2) => Box::new(Euclidean::<2>),
        (Figure::Plane, None, _) => Box::new(Euclidean::<3>),
        (Figure::Plane, Some(ground), 2) if !ground.terrain.is_empty() => Box::new(Rasters(ground)),
        (Figure::Plane, Some(ground), 2) => Box::new(Obstacles(ground)),
        (_, Some(ground), _) => Box::new(Priced { plain: of(sites, None), ground }),
    }
}
