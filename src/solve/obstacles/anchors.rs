//! An *anchor* is where the search takes a terminal to be. Repeated terminals share one, and a terminal that
//! must go straight to an exit has its anchor there. An existing network is the last anchor, which the terminals on it
//! share.

use std::collections::HashMap;

use crate::ground::{Ground, Map, SOLID};
use crate::network::DisjointSets;
use crate::network::geometry::Vec2;
use crate::solve::concatenation::Edge;
use crate::{Error, Point, Result};

#[derive(Clone)]
pub(super) struct Anchors {
    pub places: Vec<Vec2>,
    /// The anchor of each terminal.
    pub of_terminal: Vec<usize>,
    /// The anchor of the existing network. Its place is that of some tap.
    pub network: Option<u32>,
}

impl Anchors {
    pub fn new(terminals: &[Point<2>], ground: &Ground, map: &Map) -> Result<Self> {
        let (mut places, mut numbers) = (Vec::new(), HashMap::new());
        let mut anchor = |(terminal, &point): (usize, &Point<2>)| {
            if map.existing.as_ref().is_some_and(|it| it.is_tied[terminal]) {
                return Ok(None);
            }
            // An exit that has been through a file may be off its wall by rounding.
            let exit =
                ground.fixed_exits().get(&terminal).and_then(|&exit| map.nearest_wall(exit.into()));
            let place = exit.map_or(point.into(), |(exit, _)| exit);
            let (weight, owner) = map.ground_at(place);
            if weight == SOLID && map.walls_near(place, map.tolerance).next().is_none() {
                return Err(Error::InSolidGround { terminal, obstacle: ground.label(owner) });
            }
            let key = [place.x + 0.0, place.y + 0.0].map(f64::to_bits);
            Ok(Some(*numbers.entry(key).or_insert_with(|| {
                places.push(place);
                places.len() - 1
            })))
        };
        let own: Vec<_> = terminals.iter().enumerate().map(&mut anchor).collect::<Result<_>>()?;
        let of_terminal = own.into_iter().map(|it| it.unwrap_or(places.len())).collect();
        let network = map.existing.as_ref().map(|_| places.len() as u32);
        if let Some(existing) = &map.existing {
            let from = Vec2::from(terminals[0]);
            let Some(tap) = existing.cheapest(from) else {
                let obstacle = "the solid ground that the existing network lies in".to_owned();
                let is_allowed = existing.price.is_finite();
                return Err(if is_allowed {
                    Error::CutOff { terminal: 0, obstacle }
                } else {
                    Error::NoTapAllowed
                });
            };
            places.push(tap.at);
        }
        Ok(Self { places, of_terminal, network })
    }

    /// The places of all anchors but the network's.
    pub fn sites(&self) -> &[Vec2] {
        &self.places[..self.network.map_or(self.places.len(), |it| it as usize)]
    }

    /// Refuses a `forest` on the anchors that is not one tree, and names a terminal outside the part that has the
    /// network, or else outside the largest.
    pub fn check_joined(&self, forest: &[Edge], ground: &Ground, map: &Map) -> Result<()> {
        let mut parts = DisjointSets::new(self.places.len());
        forest.iter().for_each(|edge| _ = parts.join(edge.ends[0] as usize, edge.ends[1] as usize));
        let mut sizes = vec![0; self.places.len()];
        let of_terminal: Vec<usize> =
            self.of_terminal.iter().map(|&anchor| parts.find(anchor)).collect();
        of_terminal.iter().for_each(|&part| sizes[part] += 1);
        let size = |&terminal: &usize| sizes[of_terminal[terminal]];
        let largest = (0..of_terminal.len()).rev().max_by_key(size).unwrap_or(0);
        let main = self.network.map_or(self.of_terminal[largest], |it| it as usize);
        let Some(terminal) = of_terminal.iter().position(|&part| part != parts.find(main)) else {
            return Ok(());
        };
        let from = self.places[self.of_terminal[terminal]];
        let tap = map.existing.as_ref().and_then(|it| it.cheapest(from));
        let to = tap.map_or(self.places[main], |tap| tap.at);
        let mut start = from;
        let owner = map.trace(from, to).into_iter().find_map(|stretch| {
            let middle = (std::mem::replace(&mut start, stretch.end) + stretch.end) / 2.0;
            (stretch.weight == SOLID).then(|| map.ground_at(middle).1)
        });
        Err(Error::CutOff { terminal, obstacle: ground.label(owner.flatten()) })
    }
}
