//! A command tells its caller of warnings and progress through an observer.

use std::sync::Mutex;

use super::Result;
use crate::solve::Control;

pub trait Observer: Sync {
    fn warn(&self, warning: &str);

    /// Hears what a long command turns to next.
    fn note(&self, _progress: &str) {}

    /// Runs a search once. The handle reads its progress, and ends it on the best tree so far.
    fn watch(&self, _control: &Control, search: &mut dyn FnMut()) {
        search();
    }

    /// Whether the result is no longer wanted.
    fn has_left(&self) -> bool {
        false
    }
}

/// Runs a search under [`Observer::watch`], and returns its result.
pub(super) fn watched<T>(
    observer: &dyn Observer,
    control: &Control,
    search: impl FnOnce() -> T,
) -> T {
    let (mut search, mut result) = (Some(search), None);
    observer.watch(control, &mut || result = search.take().map(|it| it()));
    result.expect("an observer runs the search")
}

/// Keeps the warnings, for a caller that reads them afterwards.
#[derive(Default)]
pub(super) struct Warnings(Mutex<Vec<String>>);

impl Warnings {
    /// Runs a command, and returns its warnings with its result.
    pub fn during<T>(command: impl FnOnce(&Self) -> Result<T>) -> Result<(Vec<String>, T)> {
        let observer = Self::default();
        let result = command(&observer)?;
        Ok((observer.0.into_inner().unwrap_or_default(), result))
    }
}

impl Observer for Warnings {
    fn warn(&self, warning: &str) {
        self.0.lock().iter_mut().for_each(|all| all.push(warning.to_owned()));
    }
}
