//! Reworking a planar tree around a few moved terminals, and wherever their effects lead.

use super::nearby::Nearby;
use super::rivals::Rivals;
use super::rooted::Rooted;
use crate::Point;
use crate::draft::{Draft, Settler};
use crate::solve::rework::rework;

/// The terminals of larger components are not drawn into a region; their edges can only be cut.
const LARGEST_COMPONENT_DRAWN_IN: usize = 12;
/// How often a region may grow, and by how many rival places for each moved terminal.
const MOST_ROUNDS: usize = 4;
const RIVALS_PER_MOVE: usize = 2;
/// Searching for rivals may visit each node this often; past that, reworking the whole is cheaper.
const VISITS_PER_NODE: usize = 200;

#[derive(Debug, Clone)]
pub(super) struct Local {
    nearby: Nearby,
    rooted: Rooted,
    rivals: Rivals,
}

impl Local {
    pub fn new<const D: usize>(draft: &mut Draft<D>) -> Self {
        Self {
            nearby: Nearby::new(&draft.points[..draft.terminal_count]),
            rooted: Rooted::new(draft),
            rivals: Rivals::default(),
        }
    }

    /// Notes moves that the draft has not made yet, and returns the terminals around both their ends.
    pub fn relocate<const D: usize>(
        &mut self,
        draft: &Draft<D>,
        moves: &[(usize, Point<D>)],
    ) -> Vec<usize> {
        let mut region = Vec::new();
        for &(terminal, point) in moves {
            self.nearby.collect_around(terminal, &mut region);
            self.nearby.relocate(terminal, point);
            self.nearby.collect_around(terminal, &mut region);
            components_at(draft, terminal, &mut region);
        }
        region
    }

    /// Returns false if it gave up, leaving a Steiner tree that should be reworked whole.
    pub fn rework<const D: usize>(
        &mut self,
        draft: &mut Draft<D>,
        settler: &mut Settler<D>,
        moved: impl ExactSizeIterator<Item = usize>,
        mut region: Vec<usize>,
    ) -> bool {
        let most_rivals = RIVALS_PER_MOVE * moved.len();
        // Nodes whose edges may have grown or are new.
        let mut changed: Vec<usize> =
            moved.flat_map(|terminal| draft.neighbours(terminal).chain([terminal])).collect();
        changed.extend(self.rooted.catch_up(draft));
        self.rivals.work = 0;
        for _ in 0..MOST_ROUNDS {
            sort_out(&mut region);
            let known = region.len();
            let Some(rivals) = self.rival_places(draft, &changed, &region, most_rivals) else {
                return false;
            };
            // A change near the region's rim may lead to more beyond it.
            let on_rim = |&node: &usize| {
                draft.is_terminal(node)
                    && self
                        .nearby
                        .neighbours(node)
                        .any(|next| region[..known].binary_search(&next).is_err())
            };
            for seed in changed.iter().copied().filter(on_rim).chain(rivals).collect::<Vec<_>>() {
                self.nearby.collect_around(seed, &mut region);
            }
            sort_out(&mut region);
            (0..region.len()).for_each(|index| components_at(draft, region[index], &mut region));
            sort_out(&mut region);

            let mut others = self.rooted.span(&region);
            others.retain(|node| region.binary_search(node).is_err());
            let dirty = rework(draft, &region, &others);
            settler.settle(draft, dirty);
            changed = self.rooted.catch_up(draft);
            if changed.is_empty() {
                break;
            }
        }
        true
    }

    fn rival_places<const D: usize>(
        &mut self,
        draft: &Draft<D>,
        changed: &[usize],
        region: &[usize],
        most: usize,
    ) -> Option<Vec<usize>> {
        let mut edges: Vec<[usize; 2]> = changed
            .iter()
            .flat_map(|&a| draft.neighbours(a).map(move |b| [a.min(b), a.max(b)]))
            .collect();
        sort_out(&mut edges);
        let mut found = Vec::new();
        for edge in edges {
            found.extend(self.rivals.best(draft, &self.nearby, edge, |terminal| {
                region.binary_search(&terminal).is_ok()
            }));
            if self.rivals.work > VISITS_PER_NODE * draft.points.len() {
                return None;
            }
        }
        found.sort_by(|a, b| a.0.total_cmp(&b.0));
        Some(found.into_iter().take(most).map(|(_, terminal)| terminal).collect())
    }
}

/// Appends the terminals of the full components that meet at `terminal`.
fn components_at<const D: usize>(draft: &Draft<D>, terminal: usize, region: &mut Vec<usize>) {
    for next in draft.neighbours(terminal) {
        region.extend(
            draft
                .component_terminals(terminal, next, LARGEST_COMPONENT_DRAWN_IN)
                .into_iter()
                .flatten(),
        );
    }
}

fn sort_out<T: Ord>(items: &mut Vec<T>) {
    items.sort_unstable();
    items.dedup();
}
