//! Where coordinates lie on the Earth, and the plane in which they are solved.

mod conversion;
mod curve;
mod datum;
mod definition;
mod figure;
mod frame;
mod method;
mod model;
mod node;
mod proj_string;
mod projection;
mod registry;
mod system;
mod unit;

pub(super) use conversion::Conversion;
pub(super) use curve::{Curve, midway};
pub use figure::Figure;
pub(super) use frame::Frame;
pub use projection::Projection;
pub(super) use projection::{check_degrees, look_like_degrees, may_be_degrees, on_sphere, travel};
pub use system::System;
pub(super) use unit::Unit;
