//! The time limit on a search that may be long.

use std::time::Duration;

use super::Observer;
use super::input::not_negative;
use crate::SolveOptions;
use crate::solve::Method;

#[derive(Clone, clap::Args)]
pub struct TimeLimit {
    /// Stop searching after this long and take the best tree so far, as Ctrl-C does
    #[arg(long = "time-limit", value_name = "SECONDS", value_parser = not_negative)]
    seconds: Option<f64>,
}

impl TimeLimit {
    pub fn is_set(&self) -> bool {
        self.seconds.is_some()
    }

    pub fn watch<T>(
        &self,
        method: Method,
        observer: &dyn Observer,
        search: impl Fn(&SolveOptions) -> T,
    ) -> T {
        let (time_limit, mut result) = (self.seconds.map(Duration::from_secs_f64), None);
        observer.watch(&mut |control| {
            result = Some(search(&SolveOptions { method, time_limit, control }))
        });
        result.expect("an observer runs the search")
    }
}
