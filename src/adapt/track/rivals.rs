//! Places, however far off, where the two halves that an edge joins come close again.

use super::nearby::Nearby;
use crate::draft::Draft;

/// A gap can be this much wider than the edge and still win, by way of a Steiner point.
const COMPETITIVE: f64 = 1.25;

/// Working memory, reusable between searches.
#[derive(Debug, Clone, Default)]
pub(super) struct Rivals {
    /// By node: the last half that held it.
    marks: Vec<u64>,
    halves: [Vec<(usize, usize)>; 2],
    search: u64,
    /// The nodes visited since the caller last cleared it.
    pub work: usize,
}

impl Rivals {
    /// The narrowest competitive gap that `is_known` does not cover: its width ÷ the edge's length,
    /// and a terminal beside it. The cost is the size of the smaller half.
    pub fn best<const D: usize>(
        &mut self,
        draft: &Draft<D>,
        nearby: &Nearby,
        [a, b]: [usize; 2],
        is_known: impl Fn(usize) -> bool,
    ) -> Option<(f64, usize)> {
        let smaller = self.smaller_half(draft, [a, b]);
        self.search += 1;
        self.marks.resize(draft.points.len(), 0);
        self.halves[smaller].iter().for_each(|&(node, _)| self.marks[node] = self.search);
        let terminals = self.halves[smaller]
            .iter()
            .map(|&(node, _)| node)
            .filter(|&node| draft.is_terminal(node));
        terminals
            .flat_map(|inside| nearby.neighbours(inside).map(move |outside| (inside, outside)))
            .filter(|&(_, outside)| self.marks[outside] != self.search)
            .map(|(inside, outside)| {
                (draft.distance(inside, outside) / draft.distance(a, b), inside, outside)
            })
            .filter(|&(ratio, inside, outside)| {
                ratio < COMPETITIVE && !(is_known(inside) && is_known(outside))
            })
            .map(|(ratio, inside, _)| (ratio, inside))
            .min_by(|x, y| x.0.total_cmp(&y.0))
    }

    /// Explores both halves in step until one is exhausted.
    fn smaller_half<const D: usize>(&mut self, draft: &Draft<D>, [a, b]: [usize; 2]) -> usize {
        for (half, start) in self.halves.iter_mut().zip([(a, b), (b, a)]) {
            half.clear();
            half.push(start);
        }
        let mut turn = 0;
        while let Some(&(node, from)) = self.halves[turn % 2].get(turn / 2) {
            self.halves[turn % 2].extend(
                draft.neighbours(node).filter(|&next| next != from).map(|next| (next, node)),
            );
            turn += 1;
        }
        self.work += turn;
        turn % 2
    }
}
