//! The tree in a file, before its dimension is known to the compiler.

use super::earth::midway;
use super::{Cause, Error, Sites};
use crate::draft::Curved;
use crate::ground::{Existing, Ground, RoutedTree};
use crate::network::geometry::distance;
use crate::surface::SurfaceTree;
use crate::{Point, Tree, truth};

/// How far, in metres, a point may have been moved by being written in degrees. It was set by judgement, far above that
/// rounding and far below what any survey resolves.
const ROUNDING_OF_DEGREES: f64 = 1e-6;

/// A tree as a file gives it.
#[derive(Debug, Clone, PartialEq)]
pub struct TreeFile {
    pub(super) sites: Sites,
    pub(crate) links: Links,
}

/// A tree's Steiner points, in the file's own units, and its edges.
#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Links {
    pub steiner: Vec<f64>,
    pub edges: Vec<[usize; 2]>,
    pub(super) routing: Option<Box<Routing>>,
}

/// The ground and the routes of a tree among obstacles. In space and on a surface, the ground is only a junction cost.
#[derive(Debug, Clone, PartialEq)]
pub(super) struct Routing {
    pub ground: Ground,
    pub routes: Vec<Vec<Point<2>>>,
    pub taps: Vec<usize>,
    /// Whether the routes have further points, so that a map draws their straight stretches right. Such a file does not
    /// list the terminals among its taps.
    pub are_drawn: bool,
}

impl Routing {
    /// Whether it is more than a junction cost.
    pub fn needs_plane(&self) -> bool {
        self.ground.junction_cost == 0.0
            || self.ground.has_shapes()
            || !self.ground.existing.is_empty()
    }
}

impl TreeFile {
    /// The tree's terminals.
    pub fn sites(&self) -> &Sites {
        &self.sites
    }

    /// The tree, if it is one and has `D` dimensions. It comes in the [unit](Sites::unit) of its sites.
    /// One among obstacles is refused: see [`TreeFile::routed`]. So is one on a surface: see
    /// [`TreeFile::on_surface`].
    pub fn tree<const D: usize>(&self) -> Result<Tree<D>, Error> {
        if self.is_routed() {
            return Err(Cause::AmongObstacles.into());
        }
        let tree = self.as_written(Vec::new())?;
        if self.sites.projection().is_some() && !tree.meets_conditions() {
            let exact = truth::optimise(&tree, tree.terminals())?.tree;
            if exact.distance_to(&tree) <= ROUNDING_OF_DEGREES {
                return Ok(exact);
            }
        }
        Ok(tree)
    }

    /// Whether the tree was solved among obstacles.
    pub fn is_routed(&self) -> bool {
        let is_planar = self.sites.dimension == 2 && !self.sites.frame.is_curved();
        self.links.routing.as_ref().is_some_and(|it| is_planar || it.needs_plane())
    }

    /// Whether it remembers a ground, which in space or on a surface is only a junction cost.
    #[cfg(feature = "report")]
    pub(crate) fn has_ground(&self) -> bool {
        self.links.routing.is_some()
    }

    /// The tree with its routes, and its ground. A tree in the plane without obstacles can be read in this way too.
    /// One with an existing network or a junction cost is refused: `Network::open` reads it.
    pub fn routed(&self) -> Result<(RoutedTree, Ground), Error> {
        if self.links.routing.as_ref().is_some_and(|it| it.ground.needs_network()) {
            return Err(Cause::NeedsNetwork.into());
        }
        Ok((self.with_routes()?, self.ground()?))
    }

    pub(crate) fn with_routes(&self) -> Result<RoutedTree, Error> {
        let Some(routing) = &self.links.routing else { return Ok(self.tree()?.into()) };
        let mut taps = routing.taps.clone();
        if routing.are_drawn && !routing.ground.existing.is_empty() {
            let existing = Existing::of(&self.ground()?, &self.sites.points()?);
            taps.splice(..0, existing.iter().flat_map(Existing::tied_terminals));
        }
        let tree = self.as_written(taps)?;
        let project = self.sites.frame.projector()?;
        let routes =
            routing.routes.iter().map(|route| route.iter().copied().map(&project).collect());
        let routed = RoutedTree::new(tree.clone(), routes.collect::<Result<_, _>>()?)?;
        if routing.are_drawn && self.sites.projection().is_some() {
            return Ok(RoutedTree::new(tree, routed.paths().map(|path| bends(&path)).collect())?);
        }
        Ok(routed)
    }

    pub(crate) fn ground(&self) -> Result<Ground, Error> {
        let Some(routing) = &self.links.routing else { return Ok(Ground::default()) };
        let mut ground = match self.is_routed() {
            true => routing.ground.mapped(self.sites.frame.projector()?)?,
            false => Ground { junction_cost: routing.ground.junction_cost, ..Ground::default() },
        };
        ground.stored_magnitude = self.sites.stored_magnitude();
        ground.check()?;
        let are_known = ground.exits.keys().all(|&terminal| terminal < self.sites.count());
        crate::Error::require(are_known, "the terminal of each exit", "one of the tree's")?;
        Ok(ground)
    }

    /// The tree, if its sites are on a curved [figure](Sites::figure).
    pub fn on_surface(&self) -> Result<SurfaceTree, Error> {
        if self.is_routed() {
            return Err(Cause::AmongObstacles.into());
        }
        let (terminals, surface) = self.sites.on_surface()?;
        let steiner = self.sites.frame.to_surface(self.links.steiner.as_chunks().0)?;
        let tree =
            SurfaceTree::new(Tree::new(terminals, steiner, self.links.edges.clone())?, surface)?;
        if !tree.meets_conditions() {
            let exact = Curved::relaxed(&tree, tree.in_space().terminals())?;
            if exact.in_space().distance_to(tree.in_space()) <= ROUNDING_OF_DEGREES {
                return Ok(exact);
            }
        }
        Ok(tree)
    }

    fn as_written<const D: usize>(&self, taps: Vec<usize>) -> Result<Tree<D>, Error> {
        let Links { steiner, edges, .. } = &self.links;
        Ok(Tree::tapped(
            self.sites.points()?,
            self.sites.frame.to_plane(steiner)?,
            edges.clone(),
            taps,
        )?)
    }
}

/// The inner points of a path, less those that only halve a straight stretch.
fn bends(path: &[Point<2>]) -> Vec<Point<2>> {
    let mut kept: Vec<Point<2>> = Vec::new();
    for &point in path {
        while let [.., before, last] = kept[..]
            && distance(last, midway(before, point)) < ROUNDING_OF_DEGREES
        {
            kept.pop();
        }
        kept.push(point);
    }
    kept[1..kept.len() - 1].to_vec()
}
