//! How far the sites can move while a planar tree stays the shortest. The method is this project's own, and
//! `docs/radius.md` gives the argument. Start at [`certify`].

mod alone;
mod arms;
mod contest;
mod design;
mod drift;
mod form;
mod full;
mod rounds;
mod together;

use std::sync::OnceLock;

use smallvec::smallvec;

use super::candidates::add_shape;
use crate::draft::{Draft, Settler};
use crate::network::geometry::{Vec2, shifted};
use crate::solve::control::Budget;
use crate::{Point, Result, Tree};
use alone::Alone;
use arms::Parts;
use design::{Design, Exchange, renumbered};
use form::Complex;
use together::{Together, Witness};

// These were set by judgement, from random sites and wind farms. They give the most work for one attempt: a second's
// worth, some for each site, and a multiple of what generation takes where nothing moves.
const LEAST_WORK: usize = 200_000_000;
const WORK_PER_SITE: usize = 1_000_000;
const WORK_PER_STILL_WORK: usize = 8;
/// The share of the time that the single radii may take, so that some is left for the rest.
const SHARE_ALONE: f64 = 0.8;

/// A distance that is safe, and the shortest known move that ends the tree's range or its lead.
#[derive(Clone)]
pub(crate) struct Bracket<T> {
    pub radius: f64,
    pub witness: f64,
    /// The terminals that move, each with a unit direction.
    pub directions: Vec<(usize, Point<2>)>,
    /// What the caller made of the tree that takes over, unless the range ends first.
    pub rival: Option<T>,
}

/// Each part is `None` where the work or the time did not suffice.
pub(crate) struct Certificate<T> {
    pub alone: Vec<Option<Bracket<T>>>,
    pub together: Option<Bracket<T>>,
    /// If not, there was time to find a witness but too much work to prove a radius, and the witness stands for it.
    pub is_joint_proven: bool,
    /// The shortest other Steiner tree. The inner `None` means that none is within a typical edge.
    pub next_best: Option<Option<Tree<2>>>,
}

/// `tree` is proven, has at least three distinct terminals, and has edges of length zero only between repeated ones.
/// `describe` sees each rival at the moved terminals, since keeping them all would take quadratic memory.
/// With `only`, it holds the radius of just that terminal.
/// There is no certificate if generation takes over `most_work` even where nothing moves.
pub(crate) fn certify<T: Clone + Send + Sync>(
    tree: &Tree<2>,
    only: Option<usize>,
    describe: &(dyn Fn(&Tree<2>) -> T + Sync),
    most_work: usize,
    budget: &Budget,
) -> Result<Option<Certificate<T>>> {
    let design = Design::new(tree);
    let count = design.points().len();
    let Some(still) = Parts::generate(&design, &vec![0.0; count], most_work, budget) else {
        return Ok(None);
    };
    let work =
        LEAST_WORK + WORK_PER_SITE * count + (WORK_PER_STILL_WORK * still.work).min(2 * most_work);
    let mut margins = design.margins();
    for &[repeated, _] in &design.distinct.repeats {
        margins[design.sites[repeated as usize] as usize].0 = 0.0;
    }
    let outside = Outside { tree, design: &design, describe };
    let brackets: Vec<OnceLock<Result<Bracket<T>>>> =
        margins.iter().map(|_| OnceLock::new()).collect();
    let report = |site: u32, Alone { radius, end, rival }: &Alone| {
        let witness =
            Witness { distance: end.0, directions: smallvec![(site, end.1)], rival: rival.clone() };
        brackets[site as usize].get_or_init(|| outside.bracket(*radius, &witness));
    };
    let wanted = only.map_or(0..count as u32, |it| design.sites[it]..design.sites[it] + 1);
    let found =
        rounds::each_alone(&design, wanted, &margins, &report, work, &budget.share(SHARE_ALONE));
    let brackets = brackets.into_iter().map(|it| it.into_inner().transpose());
    let brackets: Vec<Option<Bracket<T>>> = brackets.collect::<Result<_>>()?;
    let alone = design.sites.iter().map(|&site| brackets[site as usize].clone()).collect();
    if only.is_some() {
        return Ok(Some(Certificate {
            alone,
            together: None,
            is_joint_proven: false,
            next_best: None,
        }));
    }
    let rivals: Vec<&Exchange> = found.iter().flatten().flat_map(|it| &it.rival).collect();

    budget.report("the radius of all terminals together".to_owned());
    let mut witness = Witness::first(&design, &margins, &found);
    let together = Together::new(&design, &still.pool, work, budget);
    let joint_radius = together.radius(&rivals, &mut witness);
    let is_joint_proven = joint_radius.is_some();
    let joint_radius = joint_radius.or((!budget.is_spent()).then_some(witness.distance));
    budget.report("the next-best tree".to_owned());
    let next_best = together.next_best(rivals.into_iter().chain(&witness.rival));

    let built =
        |rival: Option<Exchange>| rival.map(|it| outside.built(&it, tree.terminals())).transpose();
    Ok(Some(Certificate {
        alone,
        together: joint_radius.map(|radius| outside.bracket(radius, &witness)).transpose()?,
        is_joint_proven,
        next_best: next_best.map(built).transpose()?,
    }))
}

/// Puts results into the tree's own numbers and units.
struct Outside<'a, T> {
    tree: &'a Tree<2>,
    design: &'a Design,
    describe: &'a (dyn Fn(&Tree<2>) -> T + Sync),
}

impl<T> Outside<'_, T> {
    fn bracket(&self, radius: f64, witness: &Witness) -> Result<Bracket<T>> {
        let distinct = &self.design.distinct;
        let direction = |&(site, to): &(u32, Complex)| {
            (distinct.firsts[site as usize] as usize, [to.re, to.im])
        };
        let mut directions: Vec<_> = witness.directions.iter().map(direction).collect();
        directions.sort_by_key(|it| it.0);
        let (distance, mut moved) =
            (witness.distance * distinct.unit, self.tree.terminals().to_vec());
        for &(terminal, direction) in &directions {
            moved[terminal] = shifted(moved[terminal], Vec2::from(direction) * distance);
        }
        let rival = witness.rival.as_ref().map(|it| self.built(it, &moved)).transpose()?;
        Ok(Bracket {
            radius: radius * distinct.unit,
            witness: distance,
            directions,
            rival: rival.as_ref().map(self.describe),
        })
    }

    fn built(&self, rival: &Exchange, terminals: &[Point<2>]) -> Result<Tree<2>> {
        let (distinct, mut draft) = (&self.design.distinct, Draft::new(terminals));
        distinct.repeats.iter().for_each(|&[a, b]| draft.link(a as usize, b as usize));
        let own = self.design.fulls.iter().enumerate();
        let kept = own.filter(|it| rival.removed.binary_search(&it.0).is_err()).map(|it| it.1);
        for full in kept.chain(&rival.added) {
            add_shape(
                &mut draft,
                &renumbered(&full.shape, |site| distinct.firsts[site as usize]),
                |it| it as usize,
            );
        }
        Settler::default().settle_all(&mut draft);
        draft.to_tree()
    }
}
