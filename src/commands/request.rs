//! What a `Network` can be asked to do. Each field stands for flags of the command line.

use std::path::PathBuf;

pub use super::ground::GroundOptions;
pub use super::terrain::TerrainOptions;
use crate::adapt::{Continuation, Reoptimise};
use crate::io::{Figure, ReadOptions, Revision, Source};
pub use crate::report::{Labels, MapOptions};
use crate::{ANGLE_TOLERANCE_DEGREES, FirstOrder, SecondOrder, SolveOptions, Track};

/// Asks for the shortest tree that joins some sites, or the cheapest among obstacles.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Solve {
    /// The sites. If they come as a saved tree, its ground comes with them.
    pub sites: Source,
    /// Further files or layers of sites. All are put in the system of the first that states one.
    pub more_sites: Vec<Source>,
    /// How to read them, and on which surface to solve.
    pub reading: ReadOptions,
    /// What lies in the way.
    pub ground: GroundOptions,
    /// The choice between proof and speed, the time limit, and a handle that stops the search.
    pub search: SolveOptions,
    /// What feeds the tree, and what its sites draw.
    pub supply: Supply,
}

impl Solve {
    /// Takes points in the plane or in space, or a file of any known format.
    pub fn sites(sites: impl Into<Source>) -> Self {
        let (more_sites, reading, ground, search, supply) = Default::default();
        Self { sites: sites.into(), more_sites, reading, ground, search, supply }
    }

    /// Adds further sites.
    #[must_use]
    pub fn and(mut self, sites: impl Into<Source>) -> Self {
        self.more_sites.push(sites.into());
        self
    }

    /// Adds an [`Obstacle`](crate::ground::Obstacle), or a file of them.
    #[must_use]
    pub fn among(mut self, obstacles: impl Into<Source>) -> Self {
        self.ground.obstacles.push(obstacles.into());
        self
    }

    /// Adds a file of lines and points that are there already, or a saved tree.
    #[must_use]
    pub fn tied_to(mut self, existing: impl Into<Source>) -> Self {
        self.ground.existing.push(existing.into());
        self
    }

    /// Sets the surface. Points in memory are then longitude and latitude, unless it is the plane.
    #[must_use]
    pub fn on(mut self, surface: Figure) -> Self {
        self.reading.surface = Some(surface);
        self
    }
}

/// Asks for what each link serves. What is not given stays as the tree has it.
#[derive(Debug, Clone, Default)]
#[non_exhaustive]
pub struct Supply {
    /// The site that feeds the tree: its name, or its number if it has none. Without one, an existing network does.
    pub source: Option<String>,
    /// The column or property that holds what each site draws.
    pub load: Option<String>,
}

/// Asks for the tree after its sites have moved, come or gone, or its ground has changed.
#[derive(Debug, Clone, Default)]
#[non_exhaustive]
pub struct Adapt {
    /// How the sites change.
    pub revision: Revision,
    /// How to read the sites of the revision.
    pub reading: ReadOptions,
    /// What replaces the tree's own ground.
    pub ground: GroundOptions,
    /// How the tree is updated.
    pub method: Method,
    /// Whether the tree is built. Nothing is then taken out, and the result is the new work of the next phase.
    pub is_built: bool,
    /// The share by which the result may cost more than the best tree found, so as to change fewer links.
    pub slack: Option<f64>,
    /// What feeds the tree, and what its sites draw.
    pub supply: Supply,
}

impl Adapt {
    /// Takes new positions: of all terminals in order, or of some by name.
    pub fn to(moved: impl Into<Source>) -> Self {
        let revision = Revision { moved: Some(moved.into()), ..Revision::default() };
        Self { revision, ..Self::default() }
    }

    /// Sets the method.
    #[must_use]
    pub fn by(self, method: impl Into<Method>) -> Self {
        Self { method: method.into(), ..self }
    }
}

/// Asks whether a tree is a Steiner tree, and how far it is from the best.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Check {
    /// How far under 120° an angle may be, in degrees.
    pub angle_tolerance: f64,
    /// What replaces the tree's own ground.
    pub ground: GroundOptions,
    /// The search for a better tree.
    pub search: SolveOptions,
    /// Whether the summary lists every fault, and not only the first few.
    pub lists_all_faults: bool,
}

impl Default for Check {
    fn default() -> Self {
        let (ground, search) = Default::default();
        Self { angle_tolerance: ANGLE_TOLERANCE_DEGREES, ground, search, lists_all_faults: false }
    }
}

/// The standard deviation of each coordinate of a site, in the unit of the tree's length.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub enum Deviations {
    /// The same for all sites.
    Uniform(f64),
    /// One for each site, in order.
    BySite(Vec<f64>),
    /// A table of them, in order or by name, and how to read it.
    File(PathBuf, Box<ReadOptions>),
}

/// A way to update a tree. Each of the five types converts into it.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub enum Method {
    /// Changes the topology where that is shorter. The default is [`Track::proving_if_quick`].
    Track(Track),
    /// The paper's formula, which keeps the topology.
    FirstOrder(FirstOrder),
    /// That formula with its next term, in the open plane and in space.
    SecondOrder(SecondOrder),
    /// Follows the topology, and says where it ends.
    Continuation(Continuation),
    /// The optimum of the old topology.
    Reoptimise(Reoptimise),
}

impl Default for Method {
    fn default() -> Self {
        Track::proving_if_quick().into()
    }
}

macro_rules! into_method {
    ($($method:ident),*) => {$(
        impl From<$method> for Method {
            fn from(method: $method) -> Self {
                Self::$method(method)
            }
        }
    )*};
}
into_method!(Track, FirstOrder, SecondOrder, Continuation, Reoptimise);
