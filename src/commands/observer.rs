//! Whoever waits for a command.

use crate::solve::Control;

pub trait Observer: Sync {
    fn warn(&self, warning: &str);

    /// What a long command turns to next.
    fn note(&self, progress: &str);

    /// Runs a search once, with a handle that reads its progress and ends it on the best tree so far.
    fn watch(&self, search: &mut dyn FnMut(Control));

    /// Whether the result is no longer wanted.
    fn has_left(&self) -> bool {
        false
    }
}

/// For the inner steps of a command.
pub(super) struct Nobody;

impl Observer for Nobody {
    fn warn(&self, _: &str) {}

    fn note(&self, _: &str) {}

    fn watch(&self, search: &mut dyn FnMut(Control)) {
        search(Control::default());
    }
}
