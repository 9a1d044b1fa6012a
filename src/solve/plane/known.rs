//! The components found so far, as a source of short trees on any set of sites.

use smallvec::SmallVec;

use super::close::Candidate;
use super::sites::Sites;
use crate::solve::join::{Incidence, Vertices};

struct Component {
    sites: Vertices,
    /// The edges of the spanning tree that it makes needless, and how much shorter it is than they.
    edges: Vertices,
    gain: f64,
}

pub(super) struct Known {
    /// The greatest gain per edge first.
    components: Vec<Component>,
    starting_at: Incidence,
}

/// The known components that lie within one set of sites.
pub(super) struct Within<'a>(SmallVec<[&'a Component; 16]>);

impl Known {
    pub fn new(sites: &Sites, candidates: &[Candidate]) -> Self {
        let component = |Candidate { hyperedge, .. }: &Candidate| {
            let edges: Vertices = hyperedge
                .vertices
                .windows(2)
                .map(|pair| sites.bottleneck_edge(pair[0], pair[1]))
                .collect();
            let gain = edges.iter().map(|&edge| sites.tree[edge as usize].length).sum::<f64>()
                - hyperedge.length;
            Component { sites: hyperedge.vertices.clone(), edges, gain }
        };
        let mut components: Vec<Component> = candidates.iter().map(component).collect();
        components.sort_by(|a, b| {
            (b.gain / b.edges.len() as f64).total_cmp(&(a.gain / a.edges.len() as f64))
        });
        let firsts = (0..).zip(&components).map(|(index, component)| (component.sites[0], index));
        Self {
            starting_at: Incidence::from_pairs(
                if components.is_empty() { 0 } else { sites.points.len() },
                firsts,
            ),
            components,
        }
    }

    /// `set` is sorted.
    pub fn within(&self, set: &[u32]) -> Within<'_> {
        let mut found: SmallVec<[u32; 16]> = SmallVec::new();
        for first in 0..if self.components.is_empty() { 0 } else { set.len() - 2 } {
            found.extend(self.starting_at.of(set[first]).iter().copied().filter(|&index| {
                let mut rest = set[first + 1..].iter();
                self.components[index as usize].sites[1..]
                    .iter()
                    .all(|site| rest.find(|&next| next >= site) == Some(site))
            }));
        }
        found.sort_unstable();
        Within(found.into_iter().map(|index| &self.components[index as usize]).collect())
    }
}

impl<'a> Within<'a> {
    /// What some of them gain together without the edge `spoken_for`. Gains add while no edge is shared.
    pub fn gain(&self, spoken_for: Option<u32>) -> f64 {
        let packed_from = |first: &&'a Component| {
            let mut taken: SmallVec<[u32; 32]> = spoken_for.into_iter().collect();
            let mut gain = 0.0;
            for component in std::iter::once(*first).chain(self.0.iter().copied()) {
                if !component.edges.iter().any(|edge| taken.contains(edge)) {
                    taken.extend_from_slice(&component.edges);
                    gain += component.gain;
                }
            }
            gain
        };
        let greatest = self.0.iter().max_by(|a, b| a.gain.total_cmp(&b.gain));
        self.0.iter().take(2).chain(greatest).map(packed_from).fold(0.0, f64::max)
    }
}
