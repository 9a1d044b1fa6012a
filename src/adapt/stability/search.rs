//! Estimates of the radii, on any ground. The search is this project's own.
//!
//! A terminal is moved almost as far as is still thought safe, in a few directions, and the best tree there is sought. If
//! that is a rival, only the two topologies are optimised from then on, to find the shortest move at which it leads.

use super::{Arena, NextBest, Radius, Range, Rival, Stability};
use crate::network::geometry::Vector;
use crate::solve::PROOF_TOLERANCE;
use crate::solve::control::Budget;
use crate::sorting::Sort;
use crate::{Point, Result, parallel};

// These were set by judgement, between the time taken and the chance of overstating a radius.
/// A terminal is tried at this share of the distance that is thought safe.
const ALMOST: f64 = 0.98;
/// Bisection ends at this share of the distance.
const PRECISION: f64 = 1e-3;
/// A move under this share of the tree's cost is none. It is also the step of the finite differences.
const NEGLIGIBLE: f64 = 1e-7;
/// How often a move is turned toward the steepest gain of the rival.
const TURNS: usize = 3;
/// This many rivals, those with the smallest radii, are tried with all their terminals moving.
const JOINTLY_TRIED: usize = 4;
/// The share of the time that the single radii may take, so that some is left for the joint one.
const SHARE_ALONE: f64 = 0.8;
/// So many terminals are examined between two looks at whether a better tree has turned up.
const WAVE: usize = 8;

/// Some terminals, each with a unit direction.
type Directions = Vec<(usize, Point<3>)>;

struct Search<'a, A> {
    arena: &'a A,
    count: usize,
    budget: &'a Budget,
}

/// A move that ends the design, and the tree that takes over unless the range ends first.
struct End<T> {
    distance: f64,
    directions: Directions,
    rival: Option<T>,
}

/// Fills in what is missing, for as long as the time lasts. The tightest margins come first.
pub(super) fn complete<A: Arena>(
    arena: &A,
    ranges: &[Range],
    only: Option<usize>,
    stability: &mut Stability,
    next_best: &mut Option<A::Tree>,
    budget: &Budget,
) -> Result<()> {
    let (whole, budget) = (budget, &budget.share(SHARE_ALONE));
    let search = Search { arena, count: ranges.len(), budget };
    let margin = |terminal: usize| {
        if let Range::Ends(margin, _) = ranges[terminal] { margin } else { f64::INFINITY }
    };
    let is_open =
        |&it: &usize| stability.radii[it].is_none() && !matches!(ranges[it], Range::Unknown);
    let mut open: Vec<usize> =
        only.map_or(0..ranges.len(), |it| it..it + 1).filter(is_open).collect();
    open.sort_by_number(|&terminal| margin(terminal));
    let is_beaten =
        |stability: &Stability| stability.next_best.as_ref().is_some_and(|it| it.gap < 0.0);
    if !(open.is_empty() || budget.is_spent() || is_beaten(stability))
        && let Ok((best, _)) = arena.best(&search.shifts(&[], 0.0), budget)
        && search.leads(&best, &[], 0.0)
    {
        search.compare(&best, stability, next_best)?;
    }
    let mut closest: Vec<End<A::Tree>> = Vec::new();
    for (number, wave) in open.chunks(WAVE).enumerate() {
        if is_beaten(stability) || budget.is_spent() {
            break;
        }
        budget.report(format!(
            "searching for the radius of terminal {} of {}",
            number * WAVE,
            open.len()
        ));
        for end in parallel::map(wave, |&terminal| search.alone(terminal, ranges[terminal]))
            .into_iter()
            .flatten()
        {
            stability.radii[end.directions[0].0] = Some(search.radius(&end)?);
            end.rival.iter().try_for_each(|rival| search.compare(rival, stability, next_best))?;
            closest.push(end);
        }
        closest
            .sort_by_number(|end| if end.rival.is_some() { end.distance } else { f64::INFINITY });
        closest.truncate(JOINTLY_TRIED);
    }
    if let Some(NextBest { rival, .. }) = stability.next_best.as_ref().filter(|it| it.gap < 0.0) {
        let none = Radius {
            distance: 0.0,
            is_guaranteed: false,
            witness: 0.0,
            directions: Vec::new(),
            rival: Some(rival.clone()),
        };
        (stability.radii, stability.joint) = (vec![Some(none.clone()); ranges.len()], Some(none));
    } else if only.is_none() && stability.joint.is_none() && !budget.is_spent() {
        // From only some of the terminals, the joint radius would be a guess.
        let search = Search { budget: whole, ..search };
        stability.joint = search.together(ranges, &stability.radii, closest)?;
    }
    Ok(())
}

impl<A: Arena> Search<'_, A> {
    /// `None` if the time ends, or if nothing does within a typical edge of a terminal that has no margin.
    fn alone(&self, terminal: usize, range: Range) -> Option<End<A::Tree>> {
        let (distance, direction) = match range {
            Range::Ends(margin, direction) => (margin, direction),
            _ => (A::cost(self.arena.design()) / self.count as f64, [0.0; 3]),
        };
        let mut end = End { distance, directions: vec![(terminal, direction)], rival: None };
        for probe in probes(A::AXES).filter(|_| distance > 0.0) {
            let (directions, distance) = (vec![(terminal, probe)], ALMOST * end.distance);
            let best = self.arena.best(&self.shifts(&directions, distance), self.budget);
            if let Some((best, _)) = best.ok().filter(|it| self.leads(&it.0, &directions, distance))
            {
                end = self.hastened(End { distance, directions, rival: Some(best) }, &[terminal]);
            }
            (!self.budget.is_spent()).then_some(())?;
        }
        Some(end).filter(|end| end.rival.is_some() || matches!(range, Range::Ends(..)))
    }

    /// The shortest move of several terminals that is found to end the design.
    fn together(
        &self,
        ranges: &[Range],
        radii: &[Option<Radius>],
        closest: Vec<End<A::Tree>>,
    ) -> Result<Option<Radius>> {
        let mut found: Vec<Radius> = radii.iter().flatten().cloned().collect();
        for end in closest.into_iter().filter(|end| end.rival.is_some()) {
            let mut movers = self.radius(&end)?.rival.unwrap_or_default().terminals(self.count);
            movers.extend(Some(end.directions[0].0).filter(|it| !movers.contains(it)));
            found.push(self.radius(&self.hastened(end, &movers))?);
        }
        let toward_end = |(terminal, range): (usize, &Range)| match *range {
            Range::Ends(_, direction) => Some((terminal, direction)),
            _ => None,
        };
        let directions: Directions = ranges.iter().enumerate().filter_map(toward_end).collect();
        let breaks = |distance: f64| {
            !self.arena.holds(self.arena.design(), &self.shifts(&directions, distance))
        };
        let nearest = found.iter().map(|it| it.witness).fold(f64::INFINITY, f64::min);
        if nearest.is_finite() && nearest > 0.0 && breaks(nearest) {
            let distance = self.first(nearest, breaks);
            found.push(self.radius(&End { distance, directions, rival: None })?);
        }
        let least = found.into_iter().min_by(|a, b| a.witness.total_cmp(&b.witness));
        Ok(least
            .map(|it| Radius { is_guaranteed: it.is_guaranteed && it.distance == 0.0, ..it })
            .filter(|_| !self.budget.is_spent()))
    }

    /// Shortens a move at which the rival leads, and turns each of the `movers` the way that helps it most.
    fn hastened(&self, mut end: End<A::Tree>, movers: &[usize]) -> End<A::Tree> {
        let Some(rival) = &end.rival else { return end };
        for turn in 0..=TURNS {
            end.distance =
                self.first(end.distance, |distance| self.leads(rival, &end.directions, distance));
            if turn == TURNS || end.distance <= self.negligible() || self.budget.is_spent() {
                break;
            }
            let there = self.shifts(&end.directions, end.distance);
            let lead = self.lead(rival, &there);
            let steepest = |&terminal: &usize| {
                let gain = |axis: usize, _| {
                    let mut nudged = there.clone();
                    nudged[terminal][axis] += self.negligible();
                    if axis < A::AXES { self.lead(rival, &nudged) - lead } else { 0.0 }
                };
                let direction = Vector::<3>::from_fn(gain).try_normalize(0.0)?;
                direction.iter().all(|it| it.is_finite()).then(|| (terminal, direction.into()))
            };
            let turned: Directions = movers.iter().filter_map(steepest).collect();
            if turned.is_empty() || !self.leads(rival, &turned, end.distance * (1.0 - PRECISION)) {
                break;
            }
            end.directions = turned;
        }
        end
    }

    /// By bisection, about the least distance at which something has happened that has at `ahead`.
    fn first(&self, mut ahead: f64, has_happened: impl Fn(f64) -> bool) -> f64 {
        let mut behind = 0.0;
        while ahead - behind > PRECISION * ahead
            && ahead > self.negligible()
            && !self.budget.is_spent()
        {
            let middle = behind.midpoint(ahead);
            *(if has_happened(middle) { &mut ahead } else { &mut behind }) = middle;
        }
        ahead
    }

    /// Makes a rival the next-best tree, if it is the closest so far and holds where nothing has moved.
    fn compare(
        &self,
        rival: &A::Tree,
        stability: &mut Stability,
        next_best: &mut Option<A::Tree>,
    ) -> Result<()> {
        let (arena, still) = (self.arena, self.shifts(&[], 0.0));
        let Ok(at_rest) = arena.optimum(rival, &still) else { return Ok(()) };
        let costs = [A::cost(arena.design()), A::cost(&at_rest)];
        let found = NextBest::new(costs, false, self.difference(&at_rest)?);
        let is_closer =
            stability.next_best.as_ref().is_none_or(|it| !it.is_proven && found.gap < it.gap);
        if is_closer
            && found.gap.is_finite()
            && !stability.is_unrivalled
            && (found.gap < 0.0 || arena.holds(rival, &still))
        {
            (stability.next_best, *next_best) = (Some(found), Some(at_rest));
        }
        Ok(())
    }

    fn radius(&self, End { distance, directions, rival }: &End<A::Tree>) -> Result<Radius> {
        Ok(Radius {
            distance: if *distance > self.negligible() {
                distance * (1.0 - PRECISION)
            } else {
                0.0
            },
            is_guaranteed: false,
            witness: *distance,
            directions: directions.clone(),
            rival: rival.as_ref().map(|it| self.difference(it)).transpose()?,
        })
    }

    fn difference(&self, rival: &A::Tree) -> Result<Rival> {
        Rival::between(&A::in_space(self.arena.design())?, &A::in_space(rival)?)
    }

    fn leads(&self, rival: &A::Tree, directions: &[(usize, Point<3>)], distance: f64) -> bool {
        self.lead(rival, &self.shifts(directions, distance))
            > PROOF_TOLERANCE * A::cost(self.arena.design())
    }

    /// How much cheaper the rival's optimum is than the design's. A rival that has none is infinitely far behind.
    fn lead(&self, rival: &A::Tree, shifts: &[Point<3>]) -> f64 {
        let [own, other] =
            [self.arena.design(), rival].map(|tree| self.arena.optimum(tree, shifts).ok());
        own.zip(other).map_or(f64::NEG_INFINITY, |(own, other)| A::cost(&own) - A::cost(&other))
    }

    fn shifts(&self, directions: &[(usize, Point<3>)], distance: f64) -> Vec<Point<3>> {
        let mut shifts = vec![[0.0; 3]; self.count];
        directions.iter().for_each(|&(terminal, to)| shifts[terminal] = to.map(|it| it * distance));
        shifts
    }

    fn negligible(&self) -> f64 {
        NEGLIGIBLE * A::cost(self.arena.design())
    }
}

/// The directions to the faces and the corners of a square or a cube.
fn probes(axes: usize) -> impl Iterator<Item = Point<3>> {
    let digits = |code: usize| {
        Vector::<3>::from_fn(|axis, _| [0.0, 1.0, -1.0][code / 3_usize.pow(axis as u32) % 3])
    };
    let all = (1..3_usize.pow(axes as u32)).map(digits);
    all.filter(move |it| [1.0, axes as f64].contains(&it.norm_squared()))
        .map(|it| it.normalize().into())
}
