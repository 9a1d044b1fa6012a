//! A ground with rasters as the search sees it: what a straight line costs there, and the derivatives of that.

use std::sync::Arc;

use nalgebra::{Matrix4, Vector4};
use num_dual::Dual2SVec64;

use super::walk::{Measure, Real, Spot, integral, real};
use crate::ground::terrain::Grid;
use crate::ground::{Existing, Ground, Map, Place, SOLID};
use crate::network::geometry::{Vec2, extent, magnitude};
use crate::{Point, Result};

// These were set by judgement.
/// Where sites are dense or cells are large, routes are resolved to this share of the spacing of the sites.
const SCALE_PER_SPACING: f64 = 1.0 / 16.0;
/// A line that is too steep counts as this many times the least that switchbacks along it could cost. So a search takes
/// an even climb where it finds one.
const SWITCHBACK_PENALTY: f64 = 1.5;

pub(crate) struct Field {
    pub ground: Arc<Ground>,
    /// The walls, if there are polygons or lines.
    pub map: Option<Arc<Map>>,
    pub existing: Option<Existing>,
    pub max_grade: f64,
    /// The length to which routes are resolved: a cell, or less.
    pub scale: f64,
    /// Points this near each other count as one.
    pub tolerance: f64,
    grids: [Option<Arc<Grid>>; 2],
    /// The longest line that is straight in every grid.
    straight: f64,
}

impl Field {
    /// The rasters of the ground must have been read.
    pub fn new(ground: &Ground, terminals: &[Point<2>]) -> Result<Self> {
        ground.check()?;
        let map =
            ground.has_outlines().then(|| Map::new(&ground.with_corridors_on_top(), terminals));
        Ok(Self::on(Arc::new(ground.clone()), map.transpose()?.map(Arc::new), terminals))
    }

    /// The same ground for other terminals. It keeps its scale, so that routes which stay are judged as before.
    pub fn for_terminals(&self, terminals: &[Point<2>]) -> Self {
        Self {
            scale: self.scale,
            ..Self::on(Arc::clone(&self.ground), self.map.clone(), terminals)
        }
    }

    fn on(ground: Arc<Ground>, map: Option<Arc<Map>>, terminals: &[Point<2>]) -> Self {
        let grids = ground.terrain.grids().map(Option::<&Arc<Grid>>::cloned);
        let least = |of: fn(&Grid) -> f64| {
            grids.iter().flatten().map(|grid| of(grid)).fold(f64::INFINITY, f64::min)
        };
        let existing = Existing::of(&ground, terminals);
        let tap = existing
            .as_ref()
            .and_then(|it| it.nearest(terminals[0].into()))
            .map(|tap| tap.at.into());
        let spacing =
            extent(&[terminals, tap.as_slice()].concat()) / (terminals.len() as f64).sqrt();
        let scale = least(Grid::cell).min(if spacing > 0.0 {
            SCALE_PER_SPACING * spacing
        } else {
            f64::INFINITY
        });
        let margin = grids[1].as_ref().map_or(0.0, |grid| grid.placement.tolerance());
        Self {
            existing,
            max_grade: ground.terrain.max_grade() * (1.0 - margin),
            tolerance: ground.wall_tolerance(terminals, magnitude(terminals)).max(1e-9 * scale),
            straight: least(|grid| grid.placement.straight()),
            scale,
            grids,
            map,
            ground,
        }
    }

    /// The weights and the heights.
    #[inline]
    pub fn grids(&self) -> [Option<&Grid>; 2] {
        [self.grids[0].as_deref(), self.grids[1].as_deref()]
    }

    #[inline]
    pub fn spot(&self, at: Vec2) -> Spot {
        Spot::new(self.grids(), at.into())
    }

    /// What a straight line costs. It is infinite if the line enters solid ground, or is too steep.
    pub fn cost(&self, from: Vec2, to: Vec2) -> f64 {
        self.cost_between(&self.spot(from), &self.spot(to))
    }

    #[inline]
    pub fn cost_between(&self, from: &Spot, to: &Spot) -> f64 {
        self.measure(from, to)
            .filter(|it| it.steepest <= self.max_grade)
            .map_or(SOLID, |it| it.cost)
    }

    pub fn path_cost(&self, path: &[Vec2]) -> f64 {
        path.windows(2).map(|pair| self.cost(pair[0], pair[1])).sum()
    }

    /// As [`Self::cost`], with an estimate for a line that needs switchbacks.
    pub fn estimate(&self, from: &Spot, to: &Spot) -> f64 {
        self.with_switchbacks(self.measure(from, to))
    }

    /// The same for the rasters alone.
    #[inline]
    pub fn estimate_over_rasters(&self, from: &Spot, to: &Spot) -> f64 {
        self.with_switchbacks(self.over_rasters(self.grids(), from, to))
    }

    #[inline]
    fn with_switchbacks(&self, measure: Option<Measure<f64>>) -> f64 {
        let sine = |grade: f64| grade / (1.0 + grade * grade).sqrt();
        match measure {
            Some(Measure { cost, steepest }) if steepest <= self.max_grade => cost,
            Some(Measure { cost, steepest }) => {
                cost * SWITCHBACK_PENALTY * sine(steepest) / sine(self.max_grade)
            }
            None => SOLID,
        }
    }

    /// The weight of the polygons round a point, if no wall is so near it.
    pub fn even_weight(&self, at: Vec2, reach: f64) -> Option<f64> {
        let Some(map) = &self.map else { return Some(1.0) };
        map.walls_near(at, reach).next().is_none().then(|| map.ground_at(at).0)
    }

    /// The gradient and the Hessian of a line's cost by its two ends. A line through solid ground counts as on plain ground.
    pub fn derivatives(&self, from: Vec2, to: Vec2) -> (Vector4<f64>, Matrix4<f64>) {
        if (to - from).norm() <= self.tolerance {
            return Default::default();
        }
        let cost = |ends: Vector4<Dual2SVec64<4>>| {
            let [from, to] = [0, 2].map(|at| Spot::new(self.grids(), [ends[at], ends[at + 1]]));
            self.measure(&from, &to).map_or_else(|| from.distance(&to), |it| it.cost)
        };
        let (_, gradient, hessian) =
            num_dual::hessian(cost, &Vector4::new(from.x, from.y, to.x, to.y));
        (gradient, hessian)
    }

    #[inline]
    fn measure<R: Real>(&self, from: &Spot<R>, to: &Spot<R>) -> Option<Measure<R>> {
        match &self.map {
            None => self.over_rasters(self.grids(), from, to),
            Some(map) => self.over_walls(map, from, to),
        }
    }

    fn over_walls<R: Real>(&self, map: &Map, from: &Spot<R>, to: &Spot<R>) -> Option<Measure<R>> {
        let (ends, mut start) = ([real(from.at), real(to.at)], *from);
        let mut sum = Measure { cost: R::zero(), steepest: 0.0 };
        for stretch in map.trace(ends[0], ends[1]) {
            let end = match stretch.place {
                Place::Free => *to,
                Place::Wall(wall) => {
                    self.part_way(from, to, crossing(from.at, to.at, map.ends(wall)))
                }
                _ => self.part_way(
                    from,
                    to,
                    ((stretch.end - ends[0]).norm() / (ends[1] - ends[0]).norm()).into(),
                ),
            };
            if let Some(corridor) = stretch.owner.filter(|&owner| self.ground.is_corridor(owner)) {
                let on_ground = self.over_rasters([None, self.grids()[1]], &start, &end);
                sum.cost += on_ground.map_or_else(|| start.distance(&end), |it| it.cost)
                    * self.ground.weight_of(corridor);
            } else {
                let own = (stretch.weight != SOLID)
                    .then(|| self.over_rasters(self.grids(), &start, &end))??;
                sum = Measure {
                    cost: sum.cost + own.cost * stretch.weight,
                    steepest: sum.steepest.max(own.steepest),
                };
            }
            start = end;
        }
        Some(sum)
    }

    #[inline]
    fn over_rasters<R: Real>(
        &self,
        grids: [Option<&Grid>; 2],
        from: &Spot<R>,
        to: &Spot<R>,
    ) -> Option<Measure<R>> {
        match from.distance(to) {
            length if length.re() <= self.straight => integral(grids, from, to, length),
            _ => self.in_halves(grids, from, to),
        }
    }

    #[cold]
    fn in_halves<R: Real>(
        &self,
        grids: [Option<&Grid>; 2],
        from: &Spot<R>,
        to: &Spot<R>,
    ) -> Option<Measure<R>> {
        from.distance(to).re().is_finite().then_some(())?;
        let middle = self.part_way(from, to, 0.5.into());
        let (first, second) =
            (self.over_rasters(grids, from, &middle)?, self.over_rasters(grids, &middle, to)?);
        Some(Measure {
            cost: first.cost + second.cost,
            steepest: first.steepest.max(second.steepest),
        })
    }

    fn part_way<R: Real>(&self, from: &Spot<R>, to: &Spot<R>, share: R) -> Spot<R> {
        Spot::new(
            self.grids(),
            [0, 1].map(|axis| from.at[axis] + (to.at[axis] - from.at[axis]) * share),
        )
    }
}

/// The share of the way at which a line crosses a wall.
fn crossing<R: Real>(from: [R; 2], to: [R; 2], [start, end]: [Vec2; 2]) -> R {
    let aside =
        |[x, y]: [R; 2]| (y - start.y) * (end.x - start.x) - (x - start.x) * (end.y - start.y);
    aside(from) / (aside(from) - aside(to))
}
