//! How far the terminals can move while a tree stays the best one, and how likely it is to stay so.
//!
//! A proven tree in the plane gets guarantees, from [`radius`](crate::solve::plane::radius). Whatever they leave open, and
//! every other ground, gets estimates from a search.

mod arena;
mod findings;
mod open;
#[cfg(feature = "report")]
mod routed;
mod search;
mod surface;
mod survival;

use std::time::Duration;

pub(crate) use arena::{Arena, Range};
pub use findings::{NextBest, Radius, Rival, Stability, Survival};
pub(crate) use open::Open;
#[cfg(feature = "report")]
pub(crate) use routed::Among;

use crate::Result;
use crate::solve::control::Budget;

/// A larger tree gets no radii and no draws, since each takes time in proportion to the whole tree.
pub(crate) const MOST_TERMINALS: usize = 10_000;

// Where the caller sets no time limit, the stages get these. They were set by judgement, as waits that a user accepts.
const TIME_FOR_GUARANTEES: Duration = Duration::from_secs(60);
const TIME_FOR_SEARCH: Duration = Duration::from_secs(10);
const TIME_FOR_DRAWS: Duration = Duration::from_secs(10);
/// The draws may take this share of the caller's time limit, and the guarantees that share of what is then left.
const SHARE_FOR_DRAWS: f64 = 0.3;
const SHARE_FOR_GUARANTEES: f64 = 0.75;

/// What a study is asked for.
#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct Scope<'a> {
    /// The errors of the terminals, under which the tree's survival is wanted.
    pub deviations: Option<&'a [f64]>,
    /// The one terminal whose radius is wanted. The joint radius and the next-best tree are then not sought.
    pub only: Option<usize>,
}

/// The findings, and the next-best tree itself.
pub(crate) fn study<A: Arena>(
    arena: &A,
    ranges: &[Range],
    Scope { deviations, only }: Scope,
    budget: &Budget,
) -> Result<(Stability, Option<A::Tree>)> {
    let unknown = Stability::unknown(ranges.len());
    if ranges.len() > MOST_TERMINALS || budget.is_spent() {
        return Ok((unknown, None));
    }
    let for_draws = budget.share(SHARE_FOR_DRAWS).or_within(TIME_FOR_DRAWS);
    let survival = deviations.and_then(|it| survival::of(arena, it, &for_draws));
    let (mut stability, mut next_best) = arena
        .guarantees(
            ranges,
            only,
            &budget.share(SHARE_FOR_GUARANTEES).or_within(TIME_FOR_GUARANTEES),
        )?
        .unwrap_or((unknown, None));
    search::complete(
        arena,
        ranges,
        only,
        &mut stability,
        &mut next_best,
        &budget.or_within(TIME_FOR_SEARCH),
    )?;
    Ok((Stability { survival, ..stability }, next_best))
}
