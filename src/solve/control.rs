//! Watching and stopping a solve from outside.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex, PoisonError};
use std::time::{Duration, Instant};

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

    pub fn is_spent(&self) -> bool {
        self.control.0.stopped.load(Ordering::Relaxed)
            || self.deadline.is_some_and(|end| Instant::now() >= end)
    }

    /// The same budget, for a part of the work whose progress is not worth reporting.
    pub fn silent(&self) -> Self {
        Self { silent: true, ..self.clone() }
    }

    pub fn report(&self, progress: String) {
        if self.silent {
            return;
        }
        *self.control.0.progress.lock().unwrap_or_else(PoisonError::into_inner) = progress;
    }
}
