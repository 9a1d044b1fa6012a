//! Letting terminals out of solid ground, and across solid ground that cuts them off.
//!
//! Round each such terminal, the solid ground that its shortest way out passes through is opened. The search then
//! chooses the ways out with the rest of the tree.

use std::collections::BTreeMap;
use std::f64::consts::TAU;

use super::{Ground, Map, Opening, Outlines, SOLID, Vicinity, envelope};
use crate::network::DisjointSets;
use crate::network::geometry::{Vec2, check_terminals, distance};
use crate::sorting::Sort;
use crate::{Point, Result};

// Both were set by judgement. A wider opening gives more choice, and more room for a short cut through it.
/// The radius of an opening, in shortest ways out.
const OPENING_RADIUS: f64 = 3.0;
const OPENING_CORNERS: u32 = 16;

impl Ground {
    /// Lets out each terminal that lies in solid ground, or is cut off from the stretch of open ground that holds the
    /// most terminals. Within three times its shortest way there, the solid ground on that way gets weight 1.
    pub fn let_out(&mut self, terminals: &[Point<2>]) -> Result<()> {
        let near = self.find_exits(terminals)?;
        let outlines = Outlines::new(&near, near.areas(terminals));
        let aside = self.hairbreadth(terminals) / 8.0;
        let disc = |(&terminal, &exit): (&usize, &Point<2>)| {
            let way = [terminals[terminal], exit];
            (outlines.solids_on(way, aside), way[0], OPENING_RADIUS * distance(way[0], exit))
        };
        let mut discs: Vec<_> = self.exits.iter().map(disc).collect();
        discs.sort_in_order(|a, b| a.0.cmp(&b.0).then(b.2.total_cmp(&a.2)));
        let mut openings = Vec::new();
        for alike in discs.chunk_by(|a, b| a.0 == b.0) {
            // Terminals that are cut off together have discs that lie within each other.
            let mut widest: Vec<(Point<2>, f64)> = Vec::new();
            for (through, centre, radius) in alike {
                if !widest.iter().any(|&(other, reach)| distance(*centre, other) + radius <= reach)
                {
                    widest.push((*centre, *radius));
                    openings
                        .push(Opening { ring: circle(*centre, *radius), through: through.clone() });
                }
            }
        }
        self.openings = openings;
        Ok(())
    }

    /// Sets [`Ground::exits`], and opens nothing. Returns the part of the ground that bears on them.
    pub(crate) fn find_exits(&mut self, terminals: &[Point<2>]) -> Result<Self> {
        check_terminals(terminals).and_then(|()| self.check())?;
        let reach = 16.0 * self.hairbreadth(terminals);
        let mut near =
            Vicinity::with_all_attached(self, vec![envelope(terminals, reach)], reach).ground;
        near.openings.clear();
        let map = Map::new(&near, terminals)?;
        let exit = |(terminal, way): (usize, Option<Vec2>)| {
            let (way, length) = (way?, |to: Vec2| (to - Vec2::from(terminals[terminal])).norm());
            // Of two equally near exits, the one that a tree may already use is kept.
            let ties = |&old: &Vec2| {
                (length(old) - length(way)).abs() <= 4.0 * map.tolerance
                    && map.walls_near(old, 4.0 * map.tolerance).next().is_some()
            };
            let old = self.exits.get(&terminal).map(|&old| Vec2::from(old));
            Some((terminal, old.filter(ties).unwrap_or(way).into()))
        };
        self.exits = ways_out(&map, terminals).into_iter().enumerate().filter_map(exit).collect();
        self.openings.clear();
        Ok(near)
    }

    /// The exits that terminals must go straight to, which they need not where the ground was opened.
    pub(crate) fn fixed_exits(&self) -> &BTreeMap<usize, Point<2>> {
        static NONE: BTreeMap<usize, Point<2>> = BTreeMap::new();
        if self.openings.is_empty() { &self.exits } else { &NONE }
    }
}

fn circle([x, y]: Point<2>, radius: f64) -> Vec<Point<2>> {
    let corner = |step: u32| {
        // The turn keeps corners off the walls of a drawing that follows the axes.
        let (sine, cosine) =
            libm::sincos(TAU * (f64::from(step) + 0.3) / f64::from(OPENING_CORNERS));
        [x + radius * cosine, y + radius * sine]
    };
    (0..OPENING_CORNERS).map(corner).collect()
}

/// The exit for each point that needs one. The main part of the open ground is the connected one that holds
/// the most points, and a point outside it exits at its nearest place.
fn ways_out(map: &Map, points: &[Point<2>]) -> Vec<Option<Vec2>> {
    let mut parts = DisjointSets::new(map.corners.len());
    map.open_edges().for_each(|[a, b]| _ = parts.join(a as usize, b as usize));
    let parts: Vec<usize> = (0..map.corners.len()).map(|corner| parts.find(corner)).collect();
    let beside = |wall: u32| parts[map.walls[wall as usize].ends[0] as usize];
    // A point in solid ground counts for the open ground nearest to it.
    let home = |&point: &Point<2>| {
        let point = Vec2::from(point);
        let is_solid = map.ground_at(point).0 == SOLID;
        match map.nearest_wall(point).map(|(at, wall)| ((at - point).norm() <= map.tolerance, wall))
        {
            Some((is_on, wall)) if is_solid || is_on => (beside(wall), is_on),
            _ => (map.corners_round(point).first().map_or(0, |&it| parts[it as usize]), true),
        }
    };
    let homes: Vec<(usize, bool)> = points.iter().map(home).collect();
    let mut counts = vec![0; parts.len()];
    homes.iter().for_each(|&(part, _)| counts[part] += 1);
    let main = homes.iter().rev().map(|&(part, _)| part).max_by_key(|&part| counts[part]);
    let way_out = |(point, (part, is_open)): (&Point<2>, (usize, bool))| {
        let is_stranded = !is_open || Some(part) != main;
        let mut walls = is_stranded.then(|| map.wall_index.nearest_neighbor_iter(*point))?;
        let wall = walls.find(|wall| Some(beside(wall.data)) == main)?;
        Some(wall.geom().nearest_point(point).into())
    };
    points.iter().zip(homes).map(way_out).collect()
}
