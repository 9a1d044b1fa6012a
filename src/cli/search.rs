//! Running a search that may be long: the time limit, Ctrl-C, and progress on a terminal.

use std::io::{IsTerminal, Write};
use std::sync::mpsc::{Receiver, RecvTimeoutError, channel};
use std::time::{Duration, Instant};

use steiner_adapt::SolveOptions;
use steiner_adapt::solve::{Control, Method};

use crate::input::not_negative;

const REFRESH: Duration = Duration::from_millis(500);
/// What a shell reports for a process that Ctrl-C ended.
const INTERRUPTED: i32 = 130;

#[derive(clap::Args)]
pub struct TimeLimit {
    /// Stop searching after this long and take the best tree so far, as Ctrl-C does
    #[arg(long = "time-limit", value_name = "SECONDS", value_parser = not_negative)]
    seconds: Option<f64>,
}

impl TimeLimit {
    pub fn is_set(&self) -> bool {
        self.seconds.is_some()
    }

    pub fn watch<T>(&self, method: Method, search: impl FnOnce(&SolveOptions) -> T) -> T {
        let mut options = SolveOptions::new(method);
        options.time_limit = self.seconds.map(Duration::from_secs_f64);
        stop_on_interrupt(options.control.clone());
        let (running, finished) = channel::<()>();
        std::thread::scope(|scope| {
            if std::io::stderr().is_terminal() {
                scope.spawn(|| show_progress(&options.control, finished));
            }
            let result = search(&options);
            drop(running);
            result
        })
    }
}

/// The first Ctrl-C ends the search, the second the process.
fn stop_on_interrupt(control: Control) {
    let mut pressed = false;
    // This fails where the caller has Ctrl-C ignored, as for a background job, and then it stays so.
    let _ = ctrlc::try_set_handler(move || {
        if std::mem::replace(&mut pressed, true) {
            std::process::exit(INTERRUPTED);
        }
        control.stop();
    });
}

fn show_progress(control: &Control, finished: Receiver<()>) {
    const CLEAR_LINE: &str = "\r\x1b[K";
    let start = Instant::now();
    while finished.recv_timeout(REFRESH) == Err(RecvTimeoutError::Timeout) {
        let _ = write!(
            std::io::stderr(),
            "{CLEAR_LINE}{} s  {}",
            start.elapsed().as_secs(),
            control.progress()
        );
    }
    let _ = write!(std::io::stderr(), "{CLEAR_LINE}");
}
