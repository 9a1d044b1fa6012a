//! The picture of a tree, for a caller who holds the result of one particular ground.

use std::io;

use super::{MapOptions, Painter};
use crate::adapt::Ellipse;
use crate::ground::{Ground, RoutedTree};
use crate::io::Sites;
use crate::layout::{Layout, padded_ellipse};
use crate::solve::RoutedSolution;
use crate::surface::{Ellipsoid, SurfaceTree};
use crate::{Error, Tree};

/// An SVG drawing of a tree, at one scale on both axes. A tree in space is seen from above.
#[derive(Debug, Clone)]
pub struct Picture<'a, const D: usize> {
    painter: Painter<'a>,
    keeps_terminals: bool,
    ellipses: &'a [Ellipse<D>],
}

impl<'a> Picture<'a, 2> {
    /// A tree along its routes, over its obstacles shaded by weight.
    pub fn among(solution: &'a RoutedSolution, ground: &'a Ground) -> Self {
        Self::new(Layout::polylines(&solution.tree, Some((&solution.costing, ground))), None)
    }

    /// As [`Picture::after`], for an old tree with routes.
    #[must_use]
    pub fn after_routed(self, before: &'a RoutedTree) -> Self {
        self.over(Layout::polylines(before, None))
    }

    /// A tree on the globe, in a projection that suits its extent.
    pub fn on_surface(tree: &'a SurfaceTree, surface: Ellipsoid) -> Self {
        Self::new(Layout::geodesics(tree), Some(surface))
    }

    /// As [`Picture::after`], for an old tree on the globe.
    #[must_use]
    pub fn after_on_surface(self, before: &'a SurfaceTree) -> Self {
        self.over(Layout::geodesics(before))
    }
}

impl<'a, const D: usize> Picture<'a, D> {
    /// The tree alone.
    pub fn of(tree: &'a Tree<D>) -> Self {
        Self::new(Layout::straight(tree), None)
    }

    /// Also shows the tree that it was adapted from, and marks what changed.
    #[must_use]
    pub fn after(self, before: &'a Tree<D>) -> Self {
        self.over(Layout::straight(before))
    }

    /// Says that these terminals of the tree before are gone, and that any after the survivors are new.
    #[must_use]
    pub fn without(self, removed: &'a [usize]) -> Self {
        Self { painter: Painter { removed, ..self.painter }, keeps_terminals: false, ..self }
    }

    /// Also shows an ellipse at each Steiner point, enlarged if it would be too small to see.
    #[must_use]
    pub fn with_ellipses(self, ellipses: &'a [Ellipse<D>]) -> Self {
        Self { ellipses, ..self }
    }

    /// Writes the sites' names beside them, where there is room, and labels the axes of a projection.
    #[must_use]
    pub fn with_sites(self, sites: &'a Sites) -> Self {
        Self { painter: Painter { sites: Some(sites), ..self.painter }, ..self }
    }

    /// Draws it.
    pub fn svg(&self) -> io::Result<String> {
        if let Some(before) = self.painter.before.filter(|_| self.keeps_terminals) {
            let [old, new] = [before, self.painter.layout].map(|tree| tree.terminals().len());
            Error::check_count("terminals", old, new).map_err(io::Error::other)?;
        }
        let ellipses = &Vec::from_iter(self.ellipses.iter().map(padded_ellipse));
        Painter { ellipses, ..self.painter }.svg(&MapOptions::default())
    }

    fn new(layout: Layout<'a>, globe: Option<Ellipsoid>) -> Self {
        Self {
            painter: Painter { globe, ..Painter::new(layout, None) },
            keeps_terminals: true,
            ellipses: &[],
        }
    }

    fn over(self, before: Layout<'a>) -> Self {
        Self { painter: Painter { before: Some(before), ..self.painter }, ..self }
    }
}
