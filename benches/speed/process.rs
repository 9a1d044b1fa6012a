//! Timing the command line as a whole process.

use std::path::Path;
use std::process::{Command, Stdio};
use std::time::{Duration, Instant};

pub struct Run {
    pub seconds: f64,
    pub summary: String,
}

impl Run {
    /// The length in the summary of `solve`.
    pub fn length(&self) -> f64 {
        self.number_after("length ").expect("the summary has a length")
    }

    /// Without obstacles, it is the length.
    pub fn cost(&self) -> f64 {
        self.number_after("cost ").unwrap_or_else(|| self.length())
    }

    fn number_after(&self, word: &str) -> Option<f64> {
        self.summary.lines().find_map(|line| line.strip_prefix(word))?.parse().ok()
    }

    pub fn is_proven(&self) -> bool {
        self.summary.contains("\nproven")
    }
}

fn command(arguments: &str, files: &[&Path]) -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_steiner-adapt"));
    command.args(arguments.split(' ')).args(files).stderr(Stdio::null());
    command
}

pub fn run(arguments: &str, files: &[&Path]) -> Run {
    let start = Instant::now();
    let output = command(arguments, files).output().expect("the binary runs");
    assert!(output.status.success(), "steiner-adapt {arguments} failed");
    Run {
        seconds: start.elapsed().as_secs_f64(),
        summary: String::from_utf8_lossy(&output.stdout).into_owned(),
    }
}

/// The time, and the peak memory in words. The peak is read from Linux's `/proc` while it runs.
pub fn run_watching_memory(arguments: &str, files: &[&Path]) -> (f64, String) {
    let start = Instant::now();
    let mut child =
        command(arguments, files).stdout(Stdio::null()).spawn().expect("the binary runs");
    let mut peak = None;
    let status = loop {
        if let Some(status) = child.try_wait().expect("it can be waited for") {
            break status;
        }
        let report =
            std::fs::read_to_string(format!("/proc/{}/status", child.id())).unwrap_or_default();
        let kibibytes = report.lines().find_map(|line| {
            line.strip_prefix("VmHWM:")?.trim_end_matches("kB").trim().parse().ok()
        });
        peak = kibibytes.or(peak);
        std::thread::sleep(Duration::from_millis(1));
    };
    assert!(status.success(), "steiner-adapt {arguments} failed");
    let memory = peak.map_or("memory not measured".to_owned(), |kibibytes: f64| {
        format!("{:.0} MB", kibibytes * 1.024e-3)
    });
    (start.elapsed().as_secs_f64(), memory)
}
