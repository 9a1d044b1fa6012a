//! How to solve.

use std::time::{Duration, Instant};

use super::concatenation::Effort;
use super::control::{Budget, Control, WORK_PER_SECOND};
use super::plane::forest::Plan;

/// How long [`Method::Auto`] tries for a proof when no time limit is set.
pub const AUTO_TIME_LIMIT: Duration = Duration::from_secs(20);

/// Above this many terminals `Auto` does not try for a proof, and `Exact` secures a heuristic tree first. It was
/// set by judgement: the benchmark `estein10000` is still proven in seconds.
pub(super) const LIKELY_PROOF: usize = 10_000;

/// The choice between proof and speed.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Method {
    /// [`Method::Exact`] for at most [`AUTO_TIME_LIMIT`]. Where a proof is out of reach in that time, it
    /// ends as soon as the tree stops improving. Above 10,000 terminals, the heuristic.
    #[default]
    Auto,
    /// Runs until it has a proof. In space that is possible up to 14 terminals; more get the heuristic.
    Exact,
    /// Near-linear time, and no proof.
    Heuristic,
    /// Branch and bound over all topologies: the exact method for space, and in the plane an
    /// independent check on [`Method::Exact`]. It is practical up to about 14 terminals.
    Topologies,
}

/// Settings for [`solve`](fn@super::solve).
///
/// ```
/// use std::time::Duration;
/// use steiner_adapt::solve::{Method, SolveOptions};
///
/// let options = SolveOptions::new(Method::Exact).with_time_limit(Duration::from_secs(60));
/// ```
#[derive(Debug, Clone, Default)]
#[non_exhaustive]
pub struct SolveOptions {
    /// Proof or speed.
    pub method: Method,
    /// When to stop searching and return the best tree so far.
    pub time_limit: Option<Duration>,
    /// For watching or stopping the search from another thread.
    pub control: Control,
    /// When the time limit began to count, if that was before the search.
    pub(crate) started: Option<Instant>,
}

impl SolveOptions {
    /// The given method, with no time limit of the caller's.
    pub fn new(method: Method) -> Self {
        Self { method, ..Self::default() }
    }

    /// Sets [`SolveOptions::time_limit`].
    #[must_use]
    pub fn with_time_limit(self, limit: Duration) -> Self {
        Self { time_limit: Some(limit), ..self }
    }

    /// The counted work beyond which a proof is taken to be out of reach. For `Auto` it is the time limit
    /// converted to work, so the decision to give up does not depend on the machine. Other methods have none.
    pub(super) fn work_limit(&self) -> usize {
        let seconds = self.time_limit.unwrap_or(AUTO_TIME_LIMIT).as_secs_f64();
        if self.method == Method::Auto { (seconds * WORK_PER_SECOND) as usize } else { usize::MAX }
    }

    /// The time that the caller allows.
    pub(crate) fn budget(&self) -> Budget {
        let used = self.started.map_or(Duration::ZERO, |started| started.elapsed());
        Budget::new(self.time_limit.map(|limit| limit.saturating_sub(used)), &self.control)
    }

    /// How to search in the plane for so many terminals, and the time for that.
    pub(super) fn plan_for(&self, count: usize) -> (Plan, Budget) {
        let (budget, for_proof) = self.budgets();
        match self.method {
            Method::Heuristic => (Plan::Heuristic(Effort::QUICK), budget),
            Method::Auto if count > LIKELY_PROOF => {
                (Plan::Heuristic(Effort::Quick(self.work_limit() / 2)), budget)
            }
            _ => (Plan::Proof(self.work_limit()), for_proof),
        }
    }

    /// The time for the heuristic, and the time for a proof.
    pub(super) fn budgets(&self) -> (Budget, Budget) {
        let is_open_ended = self.time_limit.is_none() && self.method == Method::Auto;
        let for_proof = if is_open_ended {
            Budget::new(Some(AUTO_TIME_LIMIT), &self.control)
        } else {
            self.budget()
        };
        (self.budget(), for_proof)
    }
}
