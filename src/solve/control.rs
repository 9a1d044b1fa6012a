//! Watching and stopping a solve from outside, and limiting its time and its work.
//!
//! *Work* is a count of steps, each weighted by an estimate of its cost. A search that ends because its work
//! has run out gives the same result on every machine, which one that ends by the clock does not.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex, PoisonError};
use std::time::{Duration, Instant};

/// A rough estimate of the work that a present-day machine does in a second.
pub(crate) const WORK_PER_SECOND: f64 = 2e8;

/// The most time that finishing a tree gets after a stop. It was set by judgement, as a wait that a user
/// accepts.
const GRACE: Duration = Duration::from_secs(1);

/// A handle on a running solve, for another thread. Clones refer to the same solve.
#[derive(Debug, Clone, Default)]
pub struct Control(Arc<Shared>);

#[derive(Debug, Default)]
struct Shared {
    stopped: AtomicBool,
    progress: Mutex<String>,
}

impl Control {
    /// Asks the solve to return its best tree so far.
    pub fn stop(&self) {
        self.0.stopped.store(true, Ordering::Relaxed);
    }

    pub(crate) fn is_stopped(&self) -> bool {
        self.0.stopped.load(Ordering::Relaxed)
    }

    /// What the solve is doing, in a few words.
    pub fn progress(&self) -> String {
        self.0.progress.lock().unwrap_or_else(PoisonError::into_inner).clone()
    }
}

/// The time that a search may use.
#[derive(Debug, Clone, Default)]
pub(crate) struct Budget {
    deadline: Option<Instant>,
    control: Control,
    silent: bool,
}

impl Budget {
    pub fn new(limit: Option<Duration>, control: &Control) -> Self {
        Self {
            deadline: limit.and_then(|limit| Instant::now().checked_add(limit)),
            control: control.clone(),
            silent: false,
        }
    }

    /// The same budget, with this limit if the caller has set none.
    pub fn or_within(&self, limit: Duration) -> Self {
        Self {
            deadline: self.deadline.or_else(|| Instant::now().checked_add(limit)),
            ..self.clone()
        }
    }

    /// The same budget, with only this share of the time that is left.
    pub fn share(&self, share: f64) -> Self {
        let now = Instant::now();
        let deadline =
            self.deadline.map(|end| now + end.saturating_duration_since(now).mul_f64(share));
        Self { deadline, ..self.clone() }
    }

    /// A short budget for finishing a tree after the search has been stopped.
    pub fn grace() -> Self {
        Self::new(Some(GRACE), &Control::default())
    }

    pub fn is_spent(&self) -> bool {
        self.control.is_stopped() || self.deadline.is_some_and(|end| Instant::now() >= end)
    }

    /// The same budget, for a part of the work whose progress is not worth reporting.
    pub fn silent(&self) -> Self {
        Self { silent: true, ..self.clone() }
    }

    /// Adds a limit on work to this limit on time.
    pub fn allow(&self, work: usize) -> Allowance {
        Allowance { budget: self.clone(), work, spent: 0 }
    }

    pub fn report(&self, progress: String) {
        if self.silent {
            return;
        }
        *self.control.0.progress.lock().unwrap_or_else(PoisonError::into_inner) = progress;
    }
}

/// A limit on counted work as well as on time.
#[derive(Debug, Clone)]
pub(crate) struct Allowance {
    pub budget: Budget,
    work: usize,
    spent: usize,
}

impl Allowance {
    pub fn spend(&mut self, work: usize) {
        self.spent += work;
    }

    pub fn spent(&self) -> usize {
        self.spent
    }

    pub fn left(&self) -> usize {
        self.work.saturating_sub(self.spent)
    }

    pub fn is_spent(&self) -> bool {
        self.spent >= self.work || self.budget.is_spent()
    }
}
