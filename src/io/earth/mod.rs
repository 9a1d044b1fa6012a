//! Where coordinates lie on the Earth, and the plane in which they are solved.

mod projection;

pub use projection::Projection;
pub(super) use projection::{check_degrees, look_like_degrees, travel};
