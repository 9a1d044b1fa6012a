//! Which window of a raster some sites need, and where that lies in their plane.

use super::{Header, MOST_CELLS, Need, Window};
use crate::ground::terrain::Placement;
use crate::io::earth::{Conversion, System};
use crate::io::{Cause, Error, Sites};
use crate::network::geometry::{Vec2, bounds};

// These were set by judgement.
/// So many cells are read even if the sites lie in a small part of them, since a route may go a long way round.
const FEW_CELLS: u64 = 4_000_000;
/// Beyond that a window reaches this share of the sites' extent past them, or as much of it as the limit allows.
const USUAL_MARGIN: f64 = 0.5;
/// The least margin in cells, and how near to a cropped side a point may come before the window is read anew.
const LEAST_MARGIN: f64 = 8.0;
pub(super) const LEAST_CLEAR: f64 = 4.0;

/// How far past the sites to read.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Margin {
    Usual,
    Widest,
}

/// The way between a raster's cells and the plane of some sites.
pub(super) struct Georeference<'a> {
    header: &'a Header,
    sites: &'a Sites,
    /// The conversions of the raster's system and of the sites', unless its coordinates are those of their plane.
    conversions: Option<[Conversion<'a>; 2]>,
    is_foreign: bool,
}

impl<'a> Georeference<'a> {
    pub fn new(header: &'a Header, sites: &'a Sites) -> Result<Self, Error> {
        let frame = &sites.frame;
        if frame.system.is_none() && header.system.as_ref().is_some_and(System::is_geographic) {
            let problem =
                Cause::WrongSystem("it is in degrees, and the sites state no system".to_owned());
            return Err(problem.with_remedy("give theirs with --crs, or --lonlat"));
        }
        let foreign =
            header.system.as_ref().filter(|&it| frame.system.as_ref().is_some_and(|own| own != it));
        let mut conversions = None;
        if foreign.is_some() || frame.projection.is_some() {
            let own = frame.conversion()?;
            let first_site = own.to_wgs84(sites.places()[0])?;
            let of_raster = foreign
                .map_or_else(|| frame.conversion(), |it| own.for_points_in(it, first_site))?;
            conversions = Some([of_raster, own]);
        }
        Ok(Self { header, sites, conversions, is_foreign: foreign.is_some() })
    }

    /// What a summary says of its system, and the warnings.
    pub fn account(&self) -> (Vec<String>, Vec<String>) {
        let converted = self
            .conversions
            .as_ref()
            .filter(|_| self.is_foreign)
            .map(|[of_raster, _]| of_raster.note());
        converted.map_or_else(Default::default, |(note, warnings)| (vec![note], warnings))
    }

    /// The widest window that is worth reading. `unpacked` counts the cells that one takes.
    pub fn window(
        &self,
        need: Need,
        unpacked: impl Fn(&Window) -> u64,
    ) -> Result<(Window, Placement), Error> {
        let [low, high] = self.box_round(need)?;
        let usual = if need.margin == Margin::Usual {
            USUAL_MARGIN * (high - low).max()
        } else {
            f64::INFINITY
        };
        let size = self.header.size;
        let mut margin = size[0].max(size[1]) as f64;
        loop {
            let window = [0, 1].map(|axis| {
                let [start, end] = [low[axis] - margin, high[axis] + margin + 1.0];
                (start as usize).min(size[axis] - 1)..(end as usize).clamp(1, size[axis])
            });
            let is_usual = margin <= usual.max(4.0 * LEAST_MARGIN);
            let is_wanted =
                is_usual || window[0].len() as u64 * window[1].len() as u64 <= FEW_CELLS;
            let fits = unpacked(&window) <= MOST_CELLS;
            if let Some(placement) = (is_wanted && fits).then(|| self.placement(&window)).flatten()
            {
                return Ok((window, placement));
            }
            if margin <= LEAST_MARGIN {
                return Err(match fits {
                    true => Cause::Terrain(
                        "the sites span too much of the Earth to place its cells in their plane"
                            .to_owned(),
                    )
                    .with_remedy("give the sites and the raster in one projected system"),
                    false => Cause::TooLarge {
                        what: "cells to unpack for these sites",
                        limit: MOST_CELLS,
                    }
                    .with_remedy(
                        "make it coarser or tiled, with gdal_translate -tr or -co TILED=YES",
                    ),
                });
            }
            margin = (0.7 * margin).max(LEAST_MARGIN);
        }
    }

    /// The box round the points, in cells from the first corner. A site must be on the raster.
    fn box_round(&self, Need { sites, points, .. }: Need) -> Result<[Vec2; 2], Error> {
        let far = Vec2::from(self.header.size.map(|count| count as f64));
        let mut places = Vec::new();
        for (index, &point) in points.iter().enumerate() {
            let place =
                self.to_cells(point.into()).map(|at| (at, at.inf(&far).sup(&Vec2::zeros())));
            if index < sites.count()
                && place.is_none_or(|(at, nearest)| (at - nearest).amax() > 1e-7)
            {
                let [from, to] =
                    [Vec2::zeros(), far].map(|it| self.header.name_place(self.header.place(it)));
                let system =
                    self.header.system.as_ref().map_or(String::new(), |it| format!(" in {it}"));
                let [x, y] = sites.places()[index];
                let site = sites.label(index);
                let problem = format!(
                    "{site}, at {x}, {y}, lies off the raster, whose corners are {from} and {to}{system}"
                );
                return Err(Cause::Terrain(problem).into());
            }
            places.extend(place.map(|(_, nearest)| <[f64; 2]>::from(nearest)));
        }
        Ok(bounds(&places).map(Vec2::from))
    }

    fn placement(&self, window: &Window) -> Option<Placement> {
        let start = Vec2::from(window.each_ref().map(|it| it.start as f64));
        if self.conversions.is_none() {
            return Some(Placement::affine(
                self.header.place(start),
                [0, 1].map(|it| self.header.steps.column(it).into()),
            ));
        }
        let shift = start.add_scalar(-0.5);
        let size = window.each_ref().map(|it| it.len());
        Placement::warped(size, &|point| Some(self.to_cells(point)? - shift), &|at| {
            self.to_plane(at + shift)
        })
    }

    fn to_cells(&self, point: Vec2) -> Option<Vec2> {
        let mut place = point;
        if let Some([of_raster, own]) = &self.conversions {
            let degrees = match self.sites.projection() {
                Some(plane) => plane.to_degrees(&[point.into()])[0],
                None => own.to_wgs84(point.into()).ok()?,
            };
            place = of_raster.to_system(degrees).ok()?.into();
        }
        if self.is_in_degrees() {
            // A raster may count longitude to 360, or lie across the date line.
            let middle = self.header.place(Vec2::from(self.header.size.map(|it| it as f64 / 2.0)));
            place.x -= 360.0 * ((place.x - middle.x) / 360.0).round();
        }
        Some(self.header.steps.try_inverse()? * (place - self.header.corner))
    }

    fn to_plane(&self, cells: Vec2) -> Option<Vec2> {
        let ([of_raster, own], mut place) = (self.conversions.as_ref()?, self.header.place(cells));
        if self.is_in_degrees() {
            place.x -= 360.0 * (place.x / 360.0).round();
        }
        let degrees = of_raster.to_wgs84(place.into()).ok()?;
        Some(match self.sites.projection() {
            Some(plane) => plane.to_plane(&[degrees])[0].into(),
            None => own.to_system(degrees).ok()?.into(),
        })
    }

    fn is_in_degrees(&self) -> bool {
        self.header.system.as_ref().map_or(self.sites.frame.is_in_degrees(), System::is_geographic)
    }
}
