//! The quantities that a planner orders from: what to build and to take out, and what each link serves.

mod assets;
mod cover;
mod service;

use smallvec::SmallVec;

pub(crate) use assets::{Assets, Stretch};
pub(crate) use service::Service;
#[cfg(feature = "report")]
pub(crate) use service::services;

use crate::adapt::Changes;
use crate::layout::Layout;
use crate::network::geometry::distance;
use crate::network::survivors;
use crate::{Point, Result};
use cover::Cover;

/// A shift of up to this many metres is none. It is finer than anything is staked out.
const UNMOVED: f64 = 1e-3;
/// A shift that is none lies between these shares of a typical link, whatever the unit is.
const UNMOVED_SHARES: [f64; 2] = [1e-9, 1e-4];

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Status {
    New,
    /// It lies where the old tree lay.
    Kept,
    /// It joins the same nodes as an old link, by another course.
    Shifted,
}

/// How a tree differs from the one before, told by geometry.
#[derive(Debug, Clone, Default)]
pub(crate) struct Works {
    pub changes: Changes,
    /// For each new link, its status and the length of it that lies where the old tree lay.
    pub links: Vec<(Status, f64)>,
    /// The old links that go, each with the length of it that lies where the new tree lies.
    pub removed: Vec<(usize, f64)>,
    /// The old links that shift.
    pub shifted: Vec<usize>,
}

impl Status {
    pub fn word(self) -> &'static str {
        match self {
            Self::New => "new",
            Self::Kept => "kept",
            Self::Shifted => "shifted",
        }
    }
}

/// The longest shift that is none. `unit` is in metres, and is taken for one if it is not known.
pub(crate) fn tolerance(tree: Layout, unit: Option<f64>) -> f64 {
    let unmoved = UNMOVED / unit.unwrap_or(1.0);
    // The new work of a phase may be short or nothing, so what was built before it counts too.
    let assets = tree.ground().into_iter().flat_map(|it| &it.existing).filter(|it| it.is_built);
    let spans = assets.map(|it| distance(it.points[0], it.points[it.points.len() - 1]));
    let (length, count) = spans
        .fold((tree.direct_length(), tree.edges().len()), |sum, span| (sum.0 + span, sum.1 + 1));
    let typical = length / count.max(1) as f64;
    unmoved.clamp(UNMOVED_SHARES[0] * typical, UNMOVED_SHARES[1] * typical)
}

/// The new number of each old terminal that is neither removed nor moved. `place` tells where the `count` new ones lie.
pub(crate) fn unmoved(
    old: Layout,
    removed: &[usize],
    count: usize,
    place: impl Fn(usize) -> Point<3>,
    unit: Option<f64>,
) -> Result<Vec<Option<usize>>> {
    let (heirs, tolerance) =
        (survivors(old.terminals().len(), removed, count)?, tolerance(old, unit));
    let if_still = |(terminal, heir): (usize, Option<usize>)| {
        heir.filter(|&heir| distance(old.node(terminal), place(heir)) <= tolerance)
    };
    Ok(heirs.into_iter().enumerate().map(if_still).collect())
}

impl Works {
    /// `new` lacks the `removed` terminals, and may have others after the rest.
    pub fn between(old: Layout, removed: &[usize], new: Layout, unit: Option<f64>) -> Result<Self> {
        let tolerance = tolerance(old, unit);
        let mut changes = Changes::within(&old.in_space()?, removed, &new.in_space()?, tolerance)?;
        let heirs = heirs(old, &changes.successors, new);
        let mut links = vec![(Status::New, 0.0); new.edges().len()];
        let mut is_still = vec![false; heirs.len()];
        for (link, heir) in
            heirs.iter().enumerate().filter_map(|(link, heir)| Some((link, (*heir)?)))
        {
            is_still[link] = are_alike(old.course(link), new.course(heir), tolerance);
            links[heir] = if is_still[link] {
                (Status::Kept, new.link_length(heir))
            } else {
                (Status::Shifted, 0.0)
            };
        }
        let old_rest: Vec<usize> = (0..heirs.len()).filter(|&link| !is_still[link]).collect();
        let new_rest: Vec<usize> =
            (0..links.len()).filter(|&link| links[link].0 != Status::Kept).collect();
        let of_old = Cover::of(new, &new_rest, tolerance).shares(old, &old_rest);
        let of_new = Cover::of(old, &old_rest, tolerance).shares(new, &new_rest);
        let mut shares = vec![1.0; links.len()];
        for (&link, share) in new_rest.iter().zip(of_new) {
            let status = if links[link].0 == Status::New && share == 1.0 {
                Status::Kept
            } else {
                links[link].0
            };
            (links[link], shares[link]) = ((status, share * new.link_length(link)), share);
        }
        let (mut gone, mut shifted) = (Vec::new(), Vec::new());
        for (&link, share) in old_rest.iter().zip(of_old) {
            match heirs[link] {
                Some(heir) if share == 1.0 && shares[heir] == 1.0 => links[heir].0 = Status::Kept,
                Some(_) => shifted.push(link),
                None if share < 1.0 => gone.push((link, share * old.link_length(link))),
                None => {}
            }
        }
        let mut works = Self { changes: Changes::default(), links, removed: gone, shifted };
        changes.links_added = works.with(Status::New).map(|link| new.edges()[link]).collect();
        changes.links_removed = works.removed.iter().map(|&(link, _)| old.edges()[link]).collect();
        works.changes = changes;
        Ok(works)
    }

    /// The works of a new phase, which takes nothing out. A site that has moved counts as removed and added.
    pub fn of_phase(
        old: Layout,
        removed: &[usize],
        new: Layout,
        unit: Option<f64>,
    ) -> Result<Self> {
        let mut successors = unmoved(old, removed, new.terminals().len(), |it| new.node(it), unit)?;
        successors.resize(old.steiner().end, None);
        let mut is_old = vec![false; new.terminals().len()];
        successors.iter().flatten().for_each(|&heir| is_old[heir] = true);
        let changes = Changes {
            added: new.steiner().collect(),
            links_added: new.edges().to_vec(),
            terminals_added: new.terminals().filter(|&terminal| !is_old[terminal]).collect(),
            terminals_removed: old.terminals().filter(|&it| successors[it].is_none()).collect(),
            successors,
            ..Changes::default()
        };
        Ok(Self { changes, links: vec![(Status::New, 0.0); new.edges().len()], ..Self::default() })
    }

    /// The new links with this status.
    pub fn with(&self, status: Status) -> impl Iterator<Item = usize> + Clone {
        (0..self.links.len()).filter(move |&link| self.links[link].0 == status)
    }
}

/// For each old link, the new one between the successors of its ends.
fn heirs(old: Layout, successors: &[Option<usize>], new: Layout) -> Vec<Option<usize>> {
    let mut links_at = vec![SmallVec::<[u32; 4]>::new(); new.steiner().end];
    for (link, ends) in (0..).zip(new.edges()) {
        ends.iter().for_each(|&end| links_at[end].push(link));
    }
    let heir = |&[a, b]: &[usize; 2]| {
        let [a, b] = [successors[a]?, successors[b]?];
        let (from, to) = if links_at[a].len() <= links_at[b].len() { (a, b) } else { (b, a) };
        links_at[from].iter().map(|&link| link as usize).find(|&it| new.edges()[it].contains(&to))
    };
    old.edges().iter().map(heir).collect()
}

/// Whether two courses have the same points, in either order.
fn are_alike<C>(old: C, new: C, tolerance: f64) -> bool
where
    C: DoubleEndedIterator<Item = Point<3>> + Clone,
{
    let is_near = |(a, b)| distance(a, b) <= tolerance;
    old.size_hint() == new.size_hint()
        && (old.clone().zip(new.clone()).all(is_near) || old.rev().zip(new).all(is_near))
}
