//! The planar solver: generate candidate full components, then choose among them.

mod boxes;
mod branch;
mod close;
pub(crate) mod delaunay;
mod fork;
mod frame;
mod generate;
mod interval;
mod known;
mod reach;
mod rivals;
mod sites;

pub(crate) use branch::{FORK, Shape};

use super::control::Budget;
use super::join::{self, Edge, Hyperedge, Hypergraph};
use crate::Point;
use crate::draft::Draft;
use crate::network::Distinct;
use close::Candidate;
use sites::Sites;

/// Candidate components for some terminals, in the terminals' own numbering and units.
#[derive(Debug, Clone)]
pub(crate) struct Candidates {
    pub graph: Hypergraph,
    /// The topology of each hyperedge.
    pub shapes: Vec<Shape>,
    /// Whether they are sure to include those of a shortest tree.
    pub complete: bool,
}

/// Which components to generate.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Extent {
    Small,
    All,
}

impl Candidates {
    pub fn generate<const D: usize>(
        terminals: &[Point<D>],
        extent: Extent,
        budget: &Budget,
    ) -> Self {
        let distinct = Distinct::new(terminals);
        let sites = Sites::new(
            &distinct.points.iter().map(|point| [point[0], point[1]]).collect::<Vec<_>>(),
            extent,
        );
        let (found, complete) = match extent {
            Extent::Small => (generate::small(&sites, budget), false),
            Extent::All => generate::all(&sites, budget),
        };
        let terminal = |site: u32| distinct.firsts[sites.inputs[site as usize] as usize];
        let edges = sites
            .tree
            .iter()
            .map(|e| Edge { ends: e.ends.map(terminal), length: e.length * distinct.unit });
        let tree =
            distinct.repeats.iter().map(|&ends| Edge { ends, length: 0.0 }).chain(edges).collect();
        let renumber = |Candidate { hyperedge, mut shape }: Candidate| {
            shape
                .iter_mut()
                .filter(|token| **token != FORK)
                .for_each(|token| *token = terminal(*token));
            let vertices = hyperedge.vertices.iter().map(|&site| terminal(site)).collect();
            (Hyperedge { vertices, length: hyperedge.length * distinct.unit }, shape)
        };
        let (hyperedges, shapes) = found.into_iter().map(renumber).unzip();
        let mut candidates = Self { graph: Hypergraph { tree, hyperedges }, shapes, complete };
        let keep = join::undominated(&candidates.graph);
        retain(&mut candidates.graph.hyperedges, &keep);
        retain(&mut candidates.shapes, &keep);
        candidates
    }

    /// Builds the chosen components and the edges that complete them. The Steiner points are
    /// placed only roughly.
    pub fn build<const D: usize>(&self, terminals: &[Point<D>], chosen: &mut [bool]) -> Draft<D> {
        let mut draft = Draft::new(terminals);
        for edge in self.graph.complete(chosen) {
            draft.link(edge.ends[0] as usize, edge.ends[1] as usize);
        }
        for (shape, _) in self.shapes.iter().zip(chosen).filter(|(_, chosen)| **chosen) {
            add_shape(&mut draft, shape, |vertex| vertex as usize);
        }
        draft
    }
}

/// Adds a component whose vertices are the nodes `node(vertex)`, and returns one of its Steiner points.
pub(crate) fn add_shape<const D: usize>(
    draft: &mut Draft<D>,
    shape: &[u32],
    node: impl Fn(u32) -> usize,
) -> usize {
    let mut tops: smallvec::SmallVec<[usize; 8]> = smallvec::SmallVec::new();
    for &token in shape {
        if token == FORK {
            let steiner = draft.add_steiner(draft.points[tops[tops.len() - 1]]);
            tops.drain(tops.len() - 2..).for_each(|child| draft.link(steiner, child));
            tops.push(steiner);
        } else {
            tops.push(node(token));
        }
    }
    draft.link(tops[0], tops[1]);
    tops[0].max(tops[1])
}

fn retain<T>(items: &mut Vec<T>, keep: &[bool]) {
    let mut keep = keep.iter();
    items.retain(|_| keep.next() == Some(&true));
}
