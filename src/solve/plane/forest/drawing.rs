//! The nodes and links of some pieces, by Melzak's construction.

use crate::ground::{Existing, TapNodes};
use crate::network::Wiring;
use crate::network::geometry::{Vec2, between, shifted};
use crate::solve::plane::construction::Construction;
use crate::solve::plane::taps::Piece;
use crate::{Point, Result, Tree};

pub(super) struct Drawing<'a> {
    pub terminals: &'a [Point<2>],
    /// The terminal of each vertex.
    pub loose: &'a [usize],
    pub existing: Option<&'a Existing>,
    /// Whether the terminals that the network has for ports are among these.
    pub has_own_ports: bool,
}

impl Drawing<'_> {
    pub fn tree(&self, pieces: &[Piece]) -> Result<Tree<2>> {
        Ok(self.wiring(pieces).0.finish()?.0)
    }

    /// Returns the wiring, and the piece that each wire belongs to.
    pub fn wiring(&self, pieces: &[Piece]) -> (Wiring<2>, Vec<usize>) {
        let (mut wiring, mut owners) = (Wiring::new(self.terminals), Vec::new());
        let mut taps = TapNodes::new(self.existing.filter(|_| self.has_own_ports), &mut wiring);
        for (number, piece) in pieces.iter().enumerate() {
            let origin = self.point(piece.shape[0]);
            let construction =
                Construction::new(&piece.shape, |it| between(origin, self.point(it)));
            let eq_point = |top: usize| construction.nodes[top].eq_point;
            let add = |wiring: &mut Wiring<2>, top: usize, toward: Vec2| {
                let heading = (toward - eq_point(top)).try_normalize(0.0).unwrap_or_default();
                self.add_subtree(wiring, (&construction, origin), top, heading)
            };
            let tops: Vec<usize> = construction.tops().collect();
            match piece.tap {
                Some(tap) => {
                    let node = taps.at(tap, &mut wiring);
                    for top in tops {
                        let end = add(&mut wiring, top, between(origin, tap.into()));
                        wiring.link([node, end]);
                    }
                }
                None => {
                    let ends = [1, 0].map(|it| add(&mut wiring, tops[it], eq_point(tops[1 - it])));
                    wiring.link(ends);
                }
            }
            owners.resize(wiring.wires.len(), number);
        }
        (wiring, owners)
    }

    fn point(&self, vertex: u32) -> Point<2> {
        self.terminals[self.loose[vertex as usize]]
    }

    /// Adds a subtree whose open edge has this heading, and returns its top node.
    fn add_subtree(
        &self,
        wiring: &mut Wiring<2>,
        (construction, origin): (&Construction, Point<2>),
        top: usize,
        heading: Vec2,
    ) -> usize {
        let (at, arrivals) = construction.junction(top, heading);
        if arrivals.is_empty() {
            return self.loose[construction.nodes[top].token as usize];
        }
        let node = wiring.add_node(shifted(origin, at));
        for (child, heading) in arrivals {
            let end = self.add_subtree(wiring, (construction, origin), child, heading);
            wiring.link([node, end]);
        }
        node
    }
}
