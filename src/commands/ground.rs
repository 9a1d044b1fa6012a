//! The ground that a request asks for.

use std::time::Instant;

use rstar::RTree;
use rstar::primitives::GeomWithData;

use super::terrain::TerrainOptions;
use super::{Failure, Observer, Result, refuse, words};
use crate::Point;
use crate::ground::{Ground, envelope};
use crate::io::{Cause, Figure, GroundFiles, Sites, Source, join_lines, read_existing};
use crate::network::geometry::{bounds, distance, extent};

/// Two shapes are the same if their boxes agree to this share of their size. It was set by judgement, above what
/// projecting them anew changes.
const SAME_SHAPE: f64 = 1e-3;

/// What lies on the plane. Without anything, a tree keeps the ground that it has.
#[derive(Debug, Clone, Default)]
#[non_exhaustive]
pub struct GroundOptions {
    /// Polygons in which a unit of length costs their weight.
    pub obstacles: Vec<Source>,
    /// The weight of an obstacle that states none. By default it is solid.
    pub weight: Option<f64>,
    /// Polygons outside which everything is solid.
    pub within: Option<Source>,
    /// Whether a site that lies in solid ground, or is cut off by it, may cross it to leave.
    pub let_out: bool,
    /// Polygons that are added to a tree's own obstacles.
    pub add_obstacles: Vec<Source>,
    /// Lines along which a unit of length costs their weight, whatever lies under them.
    pub corridors: Vec<Source>,
    /// The weight of a corridor that states none. By default it is 1.
    pub corridor_weight: Option<f64>,
    /// Lines that cannot be crossed.
    pub barriers: Vec<Source>,
    /// The column or property of the weights, in the files that have it. By default it is `weight`.
    pub weight_column: Option<String>,
    /// How far links keep from solid ground and barriers.
    pub clearance: Option<f64>,
    /// Lines and points that are there already, or saved trees. They are free and live, and may be tapped anywhere.
    pub existing: Vec<Source>,
    /// What each place costs at which links meet away from a site, taps included. It may be
    /// [`NEVER`](crate::ground::NEVER).
    pub junction_cost: Option<f64>,
    /// Rasters of weights and heights.
    pub terrain: TerrainOptions,
}

/// The ground that a command works on.
pub(super) struct Applied {
    pub ground: Ground,
    /// If files were read for it, the time at which that ended, from which a time limit counts.
    pub started: Option<Instant>,
    /// Lines for the summary on the layers that were taken and the systems that were converted.
    pub accounts: Vec<String>,
}

impl GroundOptions {
    /// Refuses options that contradict each other, before any file is read.
    pub(super) fn check(&self, surface: Option<Figure>) -> Result<()> {
        let has_obstacles = self.obstacles.len() + self.add_obstacles.len() > 0;
        for (is_lacking, flag) in [
            (self.weight.is_some() && !has_obstacles, "--obstacles"),
            (self.corridor_weight.is_some() && self.corridors.is_empty(), "--corridors"),
            (
                self.weight_column.is_some() && !has_obstacles && self.corridors.is_empty(),
                "--obstacles",
            ),
        ] {
            refuse(
                is_lacking,
                &format!("the following required arguments were not provided: {flag} <FILE>"),
            )?;
        }
        let curved = surface.filter(|&figure| figure != Figure::Plane && self.have_shapes());
        curved.map_or(Ok(()), |figure| Err(Failure::File(Cause::ObstaclesOnSurface(figure).into())))
    }

    /// Whether they put anything on the open ground.
    pub(super) fn are_given(&self) -> bool {
        self.have_shapes()
            || self.terrain.are_given()
            || !self.existing.is_empty()
            || self.junction_cost.is_some_and(|it| it != 0.0)
    }

    fn have_shapes(&self) -> bool {
        let files = [&self.obstacles, &self.add_obstacles, &self.corridors, &self.barriers];
        files.iter().any(|it| !it.is_empty()) || self.within.is_some() || self.clearance.is_some()
    }

    /// The ground that a tree `remembers`, with the parts that these options replace or add.
    pub(super) fn applied(
        &self,
        sites: &Sites,
        remembers: Option<Ground>,
        observer: &dyn Observer,
    ) -> Result<Applied> {
        let mut old = remembers.unwrap_or_default();
        let mut existing = std::mem::take(&mut old.existing);
        let terrain = self.terrain.applied(std::mem::take(&mut old.terrain))?;
        if !terrain.is_empty() {
            check_is_planar(sites, "a raster")?;
        }
        let junction_cost = self.junction_cost.unwrap_or(old.junction_cost);
        let mut applied = self.with_shapes(sites, old, observer)?;
        if !self.existing.is_empty() {
            check_is_planar(sites, "--existing")?;
            let files = read_existing(&self.existing, sites)?;
            files.warnings.iter().for_each(|warning| observer.warn(warning));
            existing.retain(|asset| asset.is_built);
            existing.splice(..0, files.assets);
            applied.accounts.extend(files.accounts);
            (applied.started, applied.ground.stored_magnitude) =
                (Some(Instant::now()), sites.stored_magnitude());
        }
        if self.terrain.are_given() {
            applied.ground.stored_magnitude = sites.stored_magnitude();
        }
        let ground = Ground { existing, junction_cost, terrain, ..applied.ground };
        ground.check()?;
        Ok(Applied { ground, ..applied })
    }

    fn with_shapes(&self, sites: &Sites, old: Ground, observer: &dyn Observer) -> Result<Applied> {
        if !self.have_shapes() {
            return Ok(Applied { ground: old, started: None, accounts: Vec::new() });
        }
        let Self {
            obstacles,
            add_obstacles,
            weight,
            within,
            corridors,
            corridor_weight,
            barriers,
            weight_column,
            ..
        } = self.clone();
        let obstacles = [obstacles, add_obstacles].concat();
        let files = GroundFiles {
            obstacles,
            weight,
            within,
            corridors,
            corridor_weight,
            barriers,
            weight_column,
        };
        let (mut ground, mut warnings, accounts) = files.read_with_accounts(sites)?;
        let started = Some(Instant::now());
        if self.obstacles.is_empty() {
            ground.obstacles.splice(..0, old.obstacles.iter().cloned());
        }
        if self.within.is_none() {
            ground.within.clone_from(&old.within);
        }
        if self.corridors.is_empty() {
            ground.corridors.clone_from(&old.corridors);
        }
        if self.barriers.is_empty() {
            ground.barriers.clone_from(&old.barriers);
        }
        if old.has_shapes() {
            warnings.extend(join_lines(&mut ground, sites)?);
            let given = [&self.obstacles, &self.corridors, &self.barriers];
            let are_shapes = given.map(|sources| sources.iter().all(Source::is_shapes));
            warnings.extend(losses(&old, &ground, are_shapes));
        }
        ground.keep_clear(self.clearance.unwrap_or(old.clearance))?;
        if ground.clearance > 0.0 && ground.zones.is_empty() {
            warnings.push(
                "the clearance has no effect, since there is no solid ground and no barrier"
                    .to_owned(),
            );
        }
        warnings.iter().for_each(|warning| observer.warn(warning));
        let ground = Ground { exits: old.exits, openings: old.openings, ..ground };
        Ok(Applied { ground, started, accounts })
    }

    /// Lets the sites out of solid ground afresh, if that is asked for or the ground did so.
    pub(super) fn with_exits(&self, mut ground: Ground, sites: &Sites) -> Result<Ground> {
        if ground.has_outlines() && (self.let_out || !ground.exits.is_empty()) {
            ground.let_out(&sites.points()?)?;
        }
        Ok(ground)
    }

    /// As [`Self::with_exits`], for a tree that stays as it is, and so keeps the ways out that it was given.
    pub(super) fn with_own_exits(&self, mut ground: Ground, sites: &Sites) -> Result<Ground> {
        if !ground.fixed_exits().is_empty() {
            ground.find_exits(&sites.points()?)?;
            Ok(ground)
        } else if self.have_shapes() || (self.let_out && ground.exits.is_empty()) {
            self.with_exits(ground, sites)
        } else {
            Ok(ground)
        }
    }
}

/// Refuses what works only in the plane, unless the sites are there.
pub(super) fn check_is_planar(sites: &Sites, flag: &str) -> Result<()> {
    refuse(
        sites.dimension() != 2,
        &format!("{flag} works only in the plane, and these sites have three coordinates"),
    )?;
    let figure = sites.figure();
    refuse(
        figure != Figure::Plane,
        &format!(
            "{flag} works only in the plane, and these sites are on the {figure}; `solve --surface plane` puts them in a projection"
        ),
    )
}

/// A warning for each kind of shape of which the new ground lacks some that the old one had. Where a program has
/// passed an empty list of shapes, the loss is meant.
fn losses(old: &Ground, new: &Ground, are_shapes: [bool; 3]) -> impl Iterator<Item = String> {
    let shapes = |ground: &Ground| -> [Vec<(String, Vec<Point<2>>)>; 3] {
        [
            ground.obstacles.iter().map(|it| (it.name.clone(), it.rings.concat())).collect(),
            ground.corridors.iter().map(|it| (it.name.clone(), it.points.clone())).collect(),
            ground.barriers.iter().map(|it| (it.name.clone(), it.points.clone())).collect(),
        ]
    };
    let kinds = [
        ("obstacle", "`adapt --add-obstacles` keeps them"),
        ("corridor", "give their file as well to keep them"),
        ("barrier", "give their file as well to keep them"),
    ];
    let compared = shapes(old).into_iter().zip(shapes(new)).zip(kinds).zip(are_shapes);
    let compared = compared.filter(|(((_, new), _), are_shapes)| !(*are_shapes && new.is_empty()));
    compared.filter_map(|(((mut old, new), (noun, remedy)), _)| {
        let entry = |(_, points): &(String, Vec<Point<2>>)| {
            let [low, high] = bounds(points);
            (!points.is_empty()).then(|| GeomWithData::new(low, high))
        };
        let boxes = RTree::bulk_load(new.iter().filter_map(entry).collect());
        old.retain(|(_, points)| {
            let ([low, high], reach) = (bounds(points), SAME_SHAPE * extent(points));
            !points.is_empty()
                && !boxes
                    .locate_in_envelope(envelope(&[low], reach))
                    .any(|it| distance(it.data, high) <= reach)
        });
        let heading = format!(
            "the new ground lacks {} that the tree had ({remedy}):",
            words::count(old.len(), noun)
        );
        (!old.is_empty()).then(|| words::sample(&heading, old.into_iter().map(|(name, _)| name)))
    })
}
