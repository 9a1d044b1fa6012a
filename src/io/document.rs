//! A tree with everything that a file can say about it.

use std::borrow::Cow;
use std::io;

use super::earth::Frame;
use super::{Cause, Sites};
use crate::adapt::among::End;
use crate::adapt::{Breach, Changes};
use crate::ground::{Ground, RoutedTree};
use crate::surface::SurfaceTree;
use crate::truth::Costing;
use crate::{Adapted, Optimality, Point, Solution, Tree};

/// What the writers take. Make one from a [`Solution`] or an [`Adapted`], or with [`Document::among`] or
/// [`Document::on_surface`].
#[derive(Debug, Clone)]
pub struct Document<'a, const D: usize> {
    pub(crate) tree: &'a Tree<D>,
    pub(crate) optimality: Optimality,
    pub(crate) lower_bound: Option<f64>,
    pub(super) breaches: &'a [Breach],
    pub(super) topology_ends: Option<f64>,
    pub(super) changes: Option<&'a Changes>,
    pub(super) sites: Option<&'a Sites>,
    pub(super) among: Option<Routing<'a>>,
    /// Then `tree` is this one laid flat.
    pub(super) curved: Option<&'a SurfaceTree>,
}

/// What a tree among obstacles adds.
#[derive(Debug, Clone)]
pub(super) struct Routing<'a> {
    pub routed: &'a RoutedTree,
    pub costing: &'a Costing,
    pub ground: &'a Ground,
    pub ends: &'a [End],
}

impl<'a, const D: usize> From<&'a Solution<D>> for Document<'a, D> {
    fn from(solution: &'a Solution<D>) -> Self {
        Self::new(&solution.tree, solution.optimality, solution.lower_bound)
    }
}

impl<'a, const D: usize> From<&'a Adapted<D>> for Document<'a, D> {
    fn from(adapted: &'a Adapted<D>) -> Self {
        let common = Self::new(&adapted.tree, adapted.optimality, adapted.lower_bound);
        Self { breaches: &adapted.breaches, topology_ends: adapted.topology_ends, ..common }
    }
}

impl<'a, const D: usize> Document<'a, D> {
    pub(super) fn new(tree: &'a Tree<D>, optimality: Optimality, lower_bound: Option<f64>) -> Self {
        Self {
            tree,
            optimality,
            lower_bound,
            breaches: &[],
            topology_ends: None,
            changes: None,
            sites: None,
            among: None,
            curved: None,
        }
    }

    /// Adds what changed.
    #[must_use]
    pub fn with_changes(self, changes: Option<&'a Changes>) -> Self {
        Self { changes, ..self }
    }

    /// Adds the sites that the terminals came from, for their names, properties and system.
    #[must_use]
    pub fn with_sites(self, sites: &'a Sites) -> Self {
        Self { sites: Some(sites), ..self }
    }

    pub(super) fn name(&self, node: usize) -> Option<&'a str> {
        self.sites?.name(node)
    }

    pub(super) fn frame(&self) -> Option<&'a Frame> {
        self.sites.map(|sites| &sites.frame)
    }

    /// The nodes in the file's own units, the terminals bit for bit.
    pub(crate) fn positions(&self) -> io::Result<Cow<'a, [Point<D>]>> {
        let tree = self.tree;
        if self
            .sites
            .is_some_and(|sites| (sites.count(), sites.dimension) != (tree.terminals().len(), D))
        {
            return Err(io::Error::other("the sites are not the tree's terminals"));
        }
        let (sites, places) =
            match (self.sites, self.curved, self.sites.and_then(Sites::projection)) {
                (Some(sites), Some(curved), _) => {
                    let surface = sites.frame.surface().map_err(io::Error::other)?;
                    (
                        sites,
                        curved
                            .in_space()
                            .steiner()
                            .iter()
                            .map(|&point| surface.degrees(point))
                            .collect(),
                    )
                }
                (Some(sites), _, Some(plane)) => {
                    (sites, plane.to_degrees(tree.steiner().as_flattened().as_chunks().0))
                }
                (Some(sites), ..) if sites.frame.is_curved() => {
                    return Err(io::Error::other(Cause::OnSurface(sites.figure())));
                }
                _ => return Ok(tree.nodes().into()),
            };
        let mut steiner = sites.frame.to_system(&places).map_err(io::Error::other)?;
        if self.seam() == Some(360.0) {
            steiner.iter_mut().for_each(|[longitude, _]| *longitude = longitude.rem_euclid(360.0));
        }
        let mut positions = [&sites.places(), &steiner[..]].concat();
        // A Steiner point on a terminal stays exactly on it.
        for junction in &tree.topology().junctions {
            if let Some(twin) = junction.neighbours().into_iter().find(|&other| {
                other < sites.count() && tree.edge_length([junction.node, other]) == 0.0
            }) {
                positions[junction.node] = positions[twin];
            }
        }
        Ok(positions.as_flattened().as_chunks().0.to_vec().into())
    }

    /// For degrees, the longitude at which the sites' own convention wraps round.
    pub(super) fn seam(&self) -> Option<f64> {
        let sites = self.sites.filter(|sites| sites.frame.is_in_degrees())?;
        Some(if sites.places().iter().any(|site| site[0] > 180.0) { 360.0 } else { 180.0 })
    }
}
