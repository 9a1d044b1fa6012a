//! The command line, run as a user runs it.

mod commands;
mod planning;
mod refusals;
mod solving;
mod support;
