//! GeoSteiner as a black box: its `efst` and `bb` programs, from a folder that the user built.

use std::fmt::Write;
use std::fs::File;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::time::Instant;

use steiner_adapt::Point;

use crate::timer::scratch;

pub struct GeoSteiner(PathBuf);

impl GeoSteiner {
    pub fn find() -> Option<Self> {
        std::env::var_os("GEOSTEINER").map(|folder| Self(folder.into()))
    }

    /// The time of `efst < points | bb`.
    pub fn seconds(&self, points: &Path) -> f64 {
        let start = Instant::now();
        let input = File::open(points).expect("the points were just written");
        let mut generate = Command::new(self.0.join("efst"))
            .stdin(input)
            .stdout(Stdio::piped())
            .spawn()
            .expect("efst runs");
        let components = generate.stdout.take().expect("its output is piped");
        let joined = Command::new(self.0.join("bb"))
            .stdin(components)
            .stdout(Stdio::null())
            .status()
            .expect("bb runs");
        assert!(
            generate.wait().is_ok_and(|status| status.success()) && joined.success(),
            "GeoSteiner failed"
        );
        start.elapsed().as_secs_f64()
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
