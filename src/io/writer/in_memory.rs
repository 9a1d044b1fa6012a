//! A tree as its file would read back, with no file in between.

use super::TreeWriter;
use crate::io::listing::{Listing, Meaning, Plane};
use crate::io::tree_file::{Links, Routing};
use crate::io::{Error, ReadOptions, Sites, TreeFile, error};

impl TreeWriter<'_> {
    /// A tree in degrees is rounded to them here too, so a chain of changes ends on the same bits whether
    /// or not it is saved on the way.
    pub fn to_file(self, sites: &Sites) -> Result<TreeFile, Error> {
        let writer = TreeWriter { sites: Some(sites), ..self };
        let (routes, taps) =
            (writer.routes()?.unwrap_or_default(), self.layout.topology.taps.clone());
        let routing = |ground| Box::new(Routing { ground, routes, taps, are_drawn: false });
        let links = Links {
            steiner: writer.positions()?[sites.coordinates.len()..].to_vec(),
            edges: self.layout.edges().to_vec(),
            routing: writer.ground()?.map(routing),
        };
        let system = sites.frame.system.clone();
        let plane = match sites.projection() {
            _ if sites.frame.is_curved() => Plane::Curved(sites.figure()),
            Some(projection) => Plane::Projected(Some(projection.centre)),
            None => Plane::AsTheyStand,
        };
        let unit = sites.frame.unit.clone().filter(|_| system.is_none());
        let bare = Sites::new(sites.dimension, sites.coordinates.clone(), "the tree")?
            .described(sites.names.clone(), sites.properties.clone())?;
        let bare = Sites { supply: sites.supply.clone(), ..bare };
        let listing = Listing { system, unit, plane, ..Listing::new(bare, Meaning::Bare) };
        let mut sites = listing.resolve(&ReadOptions::default())?;
        sites.warnings.iter_mut().for_each(error::drop_flags);
        Ok(TreeFile { sites, links })
    }
}
