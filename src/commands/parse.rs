//! A request from flags, for a caller that is not a shell.

use std::any::TypeId;
use std::sync::Arc;

use clap::{Arg, Command};

use super::{Failure, Result};
use crate::io::Source;

/// Where the command line takes a path to read, `flags` give an index into `sources`.
pub fn parse<R: clap::Args>(flags: &[String], sources: Vec<Source>) -> Result<R> {
    let sources = Arc::new(sources);
    let by_index = |argument: Arg| {
        if argument.get_value_parser().type_id() != TypeId::of::<Source>() {
            return argument;
        }
        let sources = Arc::clone(&sources);
        argument.value_parser(move |word: &str| {
            word.parse()
                .ok()
                .and_then(|index: usize| sources.get(index).cloned())
                .ok_or("no such source")
        })
    };
    let command =
        R::augment_args(Command::new("steiner-adapt").no_binary_name(true)).mut_args(by_index);
    command.try_get_matches_from(flags).and_then(|matches| R::from_arg_matches(&matches)).map_err(
        |error| {
            // What follows the first paragraph is about the shell's usage.
            let text = error.to_string();
            let problem =
                text.trim_start_matches("error: ").split("\n\n").next().unwrap_or_default();
            Failure::Usage(problem.split_whitespace().collect::<Vec<_>>().join(" "))
        },
    )
}
