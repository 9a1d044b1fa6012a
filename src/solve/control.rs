//! Watching and stopping a solve from outside.

use std::time::{Duration, Instant};

/// The time that a search may use.
#[derive(Debug, Clone)]
pub(crate) struct Budget {
    deadline: Option<Instant>,
}

impl Budget {
    pub fn new(limit: Option<Duration>) -> Self {
        Self { deadline: limit.and_then(|limit| Instant::now().checked_add(limit)) }
    }

    pub fn is_spent(&self) -> bool {
        self.deadline.is_some_and(|deadline| Instant::now() >= deadline)
    }
}
