//! The tree that all edits start from, and the map that they are made on.

use std::io;
use std::sync::Arc;

use crate::commands::change::Start;
use crate::commands::request::Adapt;
use crate::commands::{Network, Result, ground};
use crate::report::Painter;
use crate::report::screen::{self, Backdrop, Screen};
use crate::{Point, SolveOptions};

pub struct Base {
    pub network: Arc<Network>,
    pub screen: Screen,
    pub(super) start: Start,
    /// The time limit of each search.
    pub(super) limits: SolveOptions,
}

impl Base {
    pub fn new(network: Arc<Network>, limits: SolveOptions) -> Result<Self> {
        let start = Start::open(&*network.saved()?, &Adapt::default())?;
        let screen = Screen::of(&Painter::new(start.tree.layout(), Some(&start.sites)));
        Ok(Self { network, screen, start, limits })
    }

    pub fn backdrop(&self) -> io::Result<Backdrop> {
        self.screen.backdrop(&self.painter())
    }

    pub fn relief(&self, view: [Point<2>; 2], across: f64) -> Option<Vec<u8>> {
        screen::relief(self.start.tree.layout(), view, across)
    }

    /// Whether the tree can be taken for built.
    pub fn can_be_built(&self) -> bool {
        ground::check_is_planar(&self.start.sites, "").is_ok()
    }

    /// What the page cannot do on this ground.
    pub fn caveat(&self) -> Option<&'static str> {
        match (self.start.sites.dimension(), self.can_be_built()) {
            (3, _) => Some(
                "This tree is in space, and is seen from above. The page cannot turn it, and a drag cannot change a site's \
                 height, which has to be typed. A radius is drawn as its circle in plan. \"Built\" works only in the plane.",
            ),
            (_, false) => Some("This tree is on the globe, and \"built\" works only in the plane."),
            _ => None,
        }
    }

    pub(super) fn painter(&self) -> Painter<'_> {
        Painter::new(self.start.tree.layout(), Some(&self.start.sites))
    }
}
