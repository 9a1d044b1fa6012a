//! What the formats of a tree share: its layout, in the coordinates of its sites.

mod context;
mod courses;
mod geodesic;
#[cfg(feature = "report")]
mod in_memory;
mod quantities;
#[cfg_attr(not(feature = "report"), allow(dead_code, reason = "only commands write tables"))]
mod records;
#[cfg(feature = "report")]
mod workbook;

use std::borrow::Cow;
use std::io;

use super::earth::Frame;
use super::{Cause, Sites};
use crate::adapt::among::End;
use crate::adapt::{Breach, Changes};
use crate::ground::Ground;
use crate::layout::{Layout, Links};
use crate::works::{Service, Works};
use crate::{Optimality, Point};

pub(super) use context::Context;
pub(super) use quantities::{Quantities, is_quantity};
#[cfg(feature = "gis")]
pub(super) use records::Records;
pub(super) use records::{LINK_KEYS, NODE_KEYS};

/// A tree with everything that a file can say about it. Each format adds a method that writes it.
#[derive(Debug, Clone, Copy)]
pub(crate) struct TreeWriter<'a> {
    pub layout: Layout<'a>,
    pub optimality: Optimality,
    pub lower_bound: Option<f64>,
    pub breaches: &'a [Breach],
    pub ends: &'a [End],
    pub topology_ends: Option<f64>,
    pub changes: Option<&'a Changes>,
    pub sites: Option<&'a Sites>,
    /// How it differs from the tree before, with that tree and its sites.
    pub works: Option<(&'a Works, Layout<'a>, &'a Sites)>,
    /// What each link carries, if the tree has a source.
    pub services: Option<&'a [Service]>,
}

impl<'a> TreeWriter<'a> {
    pub fn new(mut layout: Layout<'a>, optimality: Optimality, lower_bound: Option<f64>) -> Self {
        // A tree whose last obstacle has gone is written as one in the open plane.
        if layout.costs.take_if(|(_, ground)| ground.is_empty()).is_some() {
            layout.links = Links::Straight;
        }
        Self {
            layout,
            optimality,
            lower_bound,
            breaches: &[],
            ends: &[],
            topology_ends: None,
            changes: None,
            sites: None,
            works: None,
            services: None,
        }
    }

    pub(super) fn name(&self, node: usize) -> Option<&'a str> {
        self.sites?.name(node)
    }

    pub(super) fn frame(&self) -> Option<&'a Frame> {
        self.sites.map(|sites| &sites.frame)
    }

    /// The headings of the coordinates.
    pub(super) fn axes(&self) -> &'static [&'static str] {
        match self.frame().is_some_and(Frame::is_in_degrees) {
            true => &["lon", "lat"],
            false => &["x", "y", "z"][..self.layout.dimension],
        }
    }

    /// The coordinates of one node after another, in the file's own units. The terminals keep their bits.
    pub fn positions(&self) -> io::Result<Cow<'a, [f64]>> {
        let layout = self.layout;
        let Some(sites) = self.sites else { return Ok(layout.coordinates.into()) };
        if (sites.count(), sites.dimension) != (layout.terminals().len(), layout.dimension) {
            return Err(io::Error::other("the sites are not the tree's terminals"));
        }
        let degrees = match (layout.links, sites.projection()) {
            (Links::Geodesics(_), _) => {
                let surface = sites.frame.surface().map_err(io::Error::other)?;
                layout.steiner().map(|node| surface.degrees(layout.node(node))).collect()
            }
            (_, Some(plane)) => {
                plane.to_degrees(&layout.coordinates.as_chunks().0[layout.steiner()])
            }
            _ if sites.frame.is_curved() => {
                return Err(io::Error::other(Cause::OnSurface(sites.figure())));
            }
            _ => return Ok(layout.coordinates.into()),
        };
        let steiner = sites.frame.to_system(&degrees).map_err(io::Error::other)?;
        let (mut positions, seam) = (sites.places().into_owned(), self.seam());
        positions.extend(steiner.into_iter().map(|place| wrapped(place, seam)));
        // A Steiner point on a terminal stays exactly on it.
        for junction in &layout.topology.junctions {
            let is_twin = |&other: &usize| {
                other < sites.count() && layout.flat_node(other) == layout.flat_node(junction.node)
            };
            if let Some(twin) = junction.neighbours().into_iter().find(is_twin) {
                positions[junction.node] = positions[twin];
            }
        }
        Ok(positions.into_flattened().into())
    }

    /// The inner points of each link in the file's own units, if the links are polylines.
    pub fn routes(&self) -> io::Result<Option<Vec<Vec<Point<2>>>>> {
        let Links::Polylines(tree) = self.layout.links else { return Ok(None) };
        let place = self.placer().map_err(io::Error::other)?;
        let routes = tree.routes().iter().map(|route| route.iter().copied().map(&place).collect());
        routes.collect::<Result<_, _>>().map(Some).map_err(io::Error::other)
    }

    /// The ground that sets the costs, in the file's own units.
    pub(super) fn ground(&self) -> io::Result<Option<Ground>> {
        let placed = |ground: &Ground| match self.layout.links {
            Links::Polylines(_) => ground.mapped(self.placer()?),
            Links::Straight | Links::Geodesics(_) => Ok(ground.clone()),
        };
        self.layout.ground().map(placed).transpose().map_err(io::Error::other)
    }

    /// The same for a GIS file, which has the existing network among its features and the junction cost beside its length.
    pub(super) fn shapes(&self) -> io::Result<Option<Ground>> {
        let shapes = self.ground()?.filter(Ground::has_shapes);
        Ok(shapes.map(|ground| Ground { existing: Vec::new(), junction_cost: 0.0, ..ground }))
    }

    /// For degrees, the longitude at which the sites' own convention wraps round.
    pub(super) fn seam(&self) -> Option<f64> {
        let sites = self.sites.filter(|sites| sites.frame.is_in_degrees())?;
        Some(if sites.places().iter().any(|site| site[0] > 180.0) { 360.0 } else { 180.0 })
    }

    /// Takes one point after another from the plane to the file's own units.
    fn placer(&self) -> Result<impl Fn(Point<2>) -> Result<Point<2>, Cause>, Cause> {
        let (place, seam) = (self.frame().map(Frame::unprojector).transpose()?, self.seam());
        Ok(move |point| Ok(wrapped(place.as_ref().map_or(Ok(point), |place| place(point))?, seam)))
    }
}

/// Counts the longitude from 0 to 360 if the sites do.
fn wrapped([x, y]: Point<2>, seam: Option<f64>) -> Point<2> {
    [if seam == Some(360.0) { x.rem_euclid(360.0) } else { x }, y]
}
