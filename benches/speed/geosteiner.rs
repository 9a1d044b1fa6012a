//! GeoSteiner as a black box: its `efst` and `bb` programs, from a folder that the user built.

use std::fmt::Write;
use std::fs::File;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::time::{Duration, Instant};

use steiner_adapt::Point;

use crate::timer::scratch;

pub struct GeoSteiner(PathBuf);

pub struct Run {
    pub seconds: f64,
    pub length: f64,
}

impl GeoSteiner {
    pub fn find() -> Option<Self> {
        std::env::var_os("GEOSTEINER").map(|folder| Self(folder.into()))
    }

    /// The time of `efst < points | bb`.
    pub fn seconds(&self, points: &Path) -> f64 {
        self.run(points, None, Duration::MAX).expect("GeoSteiner ends").seconds
    }

    /// With components of at most `largest` terminals. `None` if it has not ended within the limit.
    pub fn run(&self, points: &Path, largest: Option<usize>, limit: Duration) -> Option<Run> {
        let log = scratch().join("geosteiner.txt");
        let start = Instant::now();
        let mut generate = Command::new(self.0.join("efst"))
            .args(largest.iter().flat_map(|size| ["-k".to_owned(), size.to_string()]))
            .stdin(File::open(points).expect("the points were just written"))
            .stdout(Stdio::piped())
            .spawn()
            .expect("efst runs");
        let mut join = Command::new(self.0.join("bb"))
            .stdin(generate.stdout.take().expect("its output is piped"))
            .stdout(File::create(&log).expect("the target folder is writable"))
            .spawn()
            .expect("bb runs");
        while join.try_wait().is_ok_and(|status| status.is_none()) && start.elapsed() < limit {
            std::thread::sleep(Duration::from_micros(200));
        }
        let seconds = start.elapsed().as_secs_f64();
        for mut program in [generate, join] {
            // It has usually ended already.
            let _ = (program.kill(), program.wait());
        }
        let log = std::fs::read_to_string(log).ok()?;
        let length = log.split_once("% @2 ")?.1.split_whitespace().next()?.parse().ok()?;
        Some(Run { seconds, length })
    }
}

/// Writes points in a form that both solvers read.
pub fn save(points: &[Point<2>]) -> PathBuf {
    let mut text = String::new();
    points.iter().for_each(|[x, y]| _ = writeln!(text, "{x} {y}"));
    let path = scratch().join("points.txt");
    std::fs::write(&path, text).expect("the target folder is writable");
    path
}
