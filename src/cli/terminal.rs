//! The terminal: results, warnings, progress and Ctrl-C.

use std::io::{self, BufWriter, IsTerminal, Write};
use std::path::Path;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{Receiver, RecvTimeoutError, channel};
use std::time::{Duration, Instant};

use crate::commands::Observer;
use crate::io::Error;
use crate::solve::Control;

const REFRESH: Duration = Duration::from_millis(500);
/// What a shell reports for a process that Ctrl-C ended.
const INTERRUPTED: i32 = 130;

/// Whether the next Ctrl-C ends the process.
static ENDS_PROCESS: AtomicBool = AtomicBool::new(false);

pub struct Terminal;

impl Observer for Terminal {
    fn warn(&self, warning: &str) {
        self.note(&format!("warning: {warning}"));
    }

    fn note(&self, text: &str) {
        let _ = writeln!(io::stderr(), "{text}");
    }

    fn watch(&self, control: &Control, search: &mut dyn FnMut()) {
        let (running, finished) = channel::<()>();
        stop_on_interrupt(control.clone());
        std::thread::scope(|scope| {
            if io::stderr().is_terminal() {
                scope.spawn(|| show_progress(control, finished));
            }
            search();
            drop(running);
        });
    }
}

/// A result, on standard output.
pub fn say(text: &str) -> Result<(), Error> {
    print(|out| writeln!(out, "{text}"))
}

/// A reader that has gone away is no reason to fail, but a full disk is.
pub fn print(write: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> Result<(), Error> {
    let mut out = BufWriter::new(io::stdout().lock());
    match write(&mut out).and_then(|()| out.flush()) {
        Err(error) if error.kind() != io::ErrorKind::BrokenPipe => {
            Err(Error::from(error).in_file(Path::new("standard output")))
        }
        _ => Ok(()),
    }
}

/// The first Ctrl-C ends the search, the second the process.
fn stop_on_interrupt(control: Control) {
    // This fails where the caller has Ctrl-C ignored, as for a background job, and then it stays so.
    let _ = ctrlc::try_set_handler(move || {
        if ENDS_PROCESS.swap(true, Ordering::Relaxed) {
            std::process::exit(INTERRUPTED);
        }
        control.stop();
    });
}

/// There is no search left for Ctrl-C to end.
#[cfg(feature = "view")]
pub fn end_on_interrupt() {
    ENDS_PROCESS.store(true, Ordering::Relaxed);
}

fn show_progress(control: &Control, finished: Receiver<()>) {
    const CLEAR_LINE: &str = "\r\x1b[K";
    let start = Instant::now();
    while finished.recv_timeout(REFRESH) == Err(RecvTimeoutError::Timeout) {
        let _ = write!(
            io::stderr(),
            "{CLEAR_LINE}{} s  {}",
            start.elapsed().as_secs(),
            control.progress()
        );
    }
    let _ = write!(io::stderr(), "{CLEAR_LINE}");
}
