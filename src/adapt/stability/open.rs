//! The open plane and space as an [`Arena`], with guarantees in the plane.

use super::arena::shifted;
use super::{Arena, NextBest, Radius, Range, Rival, Stability};
use crate::adapt::range;
use crate::draft::Draft;
use crate::network::Distinct;
use crate::network::geometry::padded;
use crate::solve::Solution;
use crate::solve::control::Budget;
use crate::solve::plane::{self, radius};
use crate::{Adapter, Optimality, Point, Result, Track, Tree};

/// The most work for the proof that a guarantee starts from. It was set by judgement, at a few seconds: the radii of
/// a tree that needs more would be out of reach too.
const PROOF_WORK: usize = 1_000_000_000;
/// A margin and the end of a range are the same if they differ by less than this share, which is far above the
/// precision of either.
const SAME_END: f64 = 1e-4;

pub(crate) struct Open<'a, const D: usize> {
    pub tree: &'a Tree<D>,
    /// The same tree with the edges of length zero merged away.
    pub merged: &'a Draft<D>,
    /// A tree whose proof takes more work than this gets no guarantees.
    pub proof_work: usize,
}

impl<'a, const D: usize> Open<'a, D> {
    pub fn new(tree: &'a Tree<D>, merged: &'a Draft<D>) -> Self {
        Self { tree, merged, proof_work: PROOF_WORK }
    }
}

impl<const D: usize> Arena for Open<'_, D> {
    type Tree = Tree<D>;

    const AXES: usize = D;

    fn design(&self) -> &Tree<D> {
        self.tree
    }

    fn cost(tree: &Tree<D>) -> f64 {
        tree.length()
    }

    fn in_space(tree: &Tree<D>) -> Result<Tree<3>> {
        tree.in_dimension()
    }

    fn optimum(&self, tree: &Tree<D>, shifts: &[Point<3>]) -> Result<Tree<D>> {
        range::relaxed(tree, &shifted(self.tree.terminals(), shifts))
    }

    fn holds(&self, tree: &Tree<D>, shifts: &[Point<3>]) -> bool {
        self.optimum(tree, shifts).is_ok_and(|it| range::breaches(tree, &it).is_empty())
    }

    fn best(&self, shifts: &[Point<3>], _: &Budget) -> Result<(Tree<D>, bool)> {
        let track = if D == 2 { Track::proving_if_quick() } else { Track::default() };
        let found = track.adapt(self.tree, &shifted(self.tree.terminals(), shifts))?;
        Ok((found.tree, found.optimality == Optimality::Proven))
    }

    fn guarantees(
        &self,
        ranges: &[Range],
        only: Option<usize>,
        budget: &Budget,
    ) -> Result<Option<(Stability, Option<Tree<D>>)>> {
        if D != 2 || Distinct::new(self.tree.terminals()).points.len() < 3 {
            return Ok(None);
        }
        let found = certified(
            &self.tree.in_dimension()?,
            &self.merged.to_tree()?.in_dimension()?,
            ranges,
            only,
            self.proof_work,
            budget,
        )?;
        Ok(Some((found.0, found.1.as_ref().map(Tree::in_dimension).transpose()?)))
    }
}

/// Without a proof that the tree is the shortest there is no guarantee, but there may be a shorter tree.
fn certified(
    tree: &Tree<2>,
    merged: &Tree<2>,
    ranges: &[Range],
    only: Option<usize>,
    work: usize,
    budget: &Budget,
) -> Result<(Stability, Option<Tree<2>>)> {
    let Solution { tree: best, optimality, .. } =
        plane::search(tree.terminals(), Some(merged.clone()), work, budget)?;
    let next_best = |other: &Tree<2>, is_proven: bool| {
        Ok(NextBest::new([tree.length(), other.length()], is_proven, Rival::between(tree, other)?))
    };
    let (unknown, compared): (_, Result<NextBest>) =
        (Stability::unknown(ranges.len()), next_best(&best, false));
    match compared? {
        shorter if shorter.gap < 0.0 => {
            return Ok((Stability { next_best: Some(shorter), ..unknown }, Some(best)));
        }
        _ if optimality != Optimality::Proven => return Ok((unknown, None)),
        _ => {}
    }
    let describe = |other: &Tree<2>| Rival::between(tree, other).unwrap_or_default();
    let Some(found) = radius::certify(merged, only, &describe, work, budget)? else {
        return Ok((unknown, None));
    };
    let guaranteed =
        |radius::Bracket { radius, witness, directions, rival }: radius::Bracket<Rival>| Radius {
            distance: radius,
            is_guaranteed: true,
            witness,
            directions: directions.into_iter().map(|it| (it.0, padded(&it.1))).collect(),
            rival,
        };
    let alone =
        |(terminal, (bracket, range)): (usize, (Option<radius::Bracket<Rival>>, &Range))| {
            let mut radius = guaranteed(bracket?);
            // Of two ends that are equally near, the margin has named one.
            if let Range::Ends(margin, direction) = *range {
                radius.distance = radius.distance.min(margin);
                if radius.rival.is_none() && margin <= radius.witness * (1.0 + SAME_END) {
                    radius.directions = vec![(terminal, direction)];
                }
            }
            radius.directions[0].0 = terminal;
            Some(radius)
        };
    let is_unrivalled = matches!(found.next_best, Some(None));
    let other = found.next_best.flatten();
    let stability = Stability {
        radii: found.alone.into_iter().zip(ranges).enumerate().map(alone).collect(),
        joint: found
            .together
            .map(|it| Radius { is_guaranteed: found.is_joint_proven, ..guaranteed(it) }),
        next_best: other.as_ref().map(|it| next_best(it, true)).transpose()?,
        is_unrivalled,
        survival: None,
    };
    Ok((stability, other))
}
