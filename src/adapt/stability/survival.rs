//! What random errors in the terminals do to a tree's lead, by seeded draws.

use super::{Arena, Survival};
use crate::solve::PROOF_TOLERANCE;
use crate::solve::control::Budget;
use crate::statistics::{gaussian, mean_loss, random_stream, share};
use crate::{Point, parallel};

/// So many draws put a chance within five points.
const DRAWS: usize = 400;
/// The draws come in waves of this many. A wave that the time cuts short is dropped whole, since its quick draws are
/// no fair sample.
const WAVE: usize = 8;

struct Draw {
    has_survived: bool,
    is_proven: bool,
    /// The loss and the change of cost, unless a site fell where no tree of this topology can reach it.
    figures: Option<[f64; 2]>,
}

/// `None` if there was no time for any draws.
pub(super) fn of<A: Arena>(arena: &A, deviations: &[f64], budget: &Budget) -> Option<Survival> {
    let mut draws: Vec<Draw> = Vec::new();
    while draws.len() < DRAWS && !budget.is_spent() {
        budget.report(format!("draw {} of {DRAWS}", draws.len()));
        let numbers = Vec::from_iter(draws.len()..draws.len() + WAVE);
        let wave = parallel::map(&numbers, |&it| {
            (!budget.is_spent()).then(|| draw(arena, deviations, it, budget))
        });
        draws.extend(wave.into_iter().flatten().filter(|_| !budget.is_spent()).take(WAVE));
        draws.truncate(draws.len() / WAVE * WAVE);
    }
    let figures = || draws.iter().filter_map(|draw| draw.figures);
    let [largest_loss, largest_change] =
        [0, 1].map(|side| figures().map(|it| it[side]).fold(0.0, f64::max));
    let losses: Vec<f64> = figures().map(|it| it[0]).collect();
    Some(Survival {
        draws: draws.len(),
        is_proven: draws.iter().all(|draw| draw.is_proven),
        chance: share(draws.iter().filter(|draw| draw.has_survived).count(), draws.len())?,
        loss: mean_loss(&losses, if largest_loss > 0.0 { largest_loss } else { largest_change })?,
    })
}

fn draw<A: Arena>(arena: &A, deviations: &[f64], number: usize, budget: &Budget) -> Draw {
    let mut random = random_stream(0, number);
    let shifts: Vec<Point<3>> =
        deviations.iter().map(|&sigma| (gaussian::<3>(&mut random) * sigma).into()).collect();
    let kept = arena.optimum(arena.design(), &shifts).map(|tree| A::cost(&tree));
    let (Some(kept), Ok((best, is_proven))) =
        (kept.ok().filter(|it| it.is_finite()), arena.best(&shifts, budget))
    else {
        return Draw { has_survived: false, is_proven: false, figures: None };
    };
    let loss = Some(kept - A::cost(&best)).filter(|&loss| loss > PROOF_TOLERANCE * kept);
    Draw {
        has_survived: loss.is_none() && arena.holds(arena.design(), &shifts),
        is_proven,
        figures: Some([loss.unwrap_or(0.0), (kept - A::cost(arena.design())).abs()]),
    }
}
