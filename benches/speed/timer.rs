//! Timing with criterion, and the table of results.

use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use criterion::{Criterion, SamplingMode};

pub struct Timer {
    criterion: Criterion,
    results: Vec<String>,
}

/// Where the benchmark leaves its files.
pub fn scratch() -> PathBuf {
    let folder = Path::new(env!("CARGO_TARGET_TMPDIR")).join("bench");
    std::fs::create_dir_all(&folder).expect("the target folder is writable");
    folder
}

impl Timer {
    pub fn new() -> Self {
        let criterion = Criterion::default()
            .output_directory(&scratch())
            .sample_size(15)
            .nresamples(2000)
            .warm_up_time(Duration::from_millis(100))
            .measurement_time(Duration::from_millis(500));
        Self { criterion, results: Vec::new() }
    }

    /// The median time of one call.
    pub fn seconds<T>(&mut self, name: &str, mut work: impl FnMut() -> T) -> f64 {
        let name = name.replace(|c: char| !c.is_ascii_alphanumeric(), "-").to_lowercase();
        let mut group = self.criterion.benchmark_group("speed");
        group
            .sampling_mode(SamplingMode::Flat)
            .bench_function(&name, |bencher| bencher.iter(&mut work));
        group.finish();
        let estimates =
            std::fs::read(scratch().join("speed").join(name).join("new/estimates.json"));
        let estimates: serde_json::Value =
            serde_json::from_slice(&estimates.expect("criterion saves its estimates"))
                .expect("as JSON");
        estimates["median"]["point_estimate"].as_f64().expect("with a median") * 1e-9
    }

    pub fn report(&mut self, line: String) {
        println!("{line}");
        self.results.push(line);
    }

    /// Reports how many times longer the first takes than the second.
    pub fn ratio(&mut self, what: &str, slower: f64, faster: f64) {
        self.report(format!(
            "{what}: {:.2}× ({} ÷ {})",
            slower / faster,
            duration(slower),
            duration(faster)
        ));
    }

    pub fn print_results(&self) {
        println!("\nResults\n{}", self.results.join("\n"));
    }
}

/// The result and the time of work that cannot be repeated, or takes too long for that.
pub fn once<T>(work: impl FnOnce() -> T) -> (T, f64) {
    let start = Instant::now();
    (work(), start.elapsed().as_secs_f64())
}

pub fn duration(seconds: f64) -> String {
    format!("{:.2?}", Duration::from_secs_f64(seconds))
}

pub fn geometric_mean(ratios: impl IntoIterator<Item = f64>) -> f64 {
    let logarithms: Vec<f64> = ratios.into_iter().map(f64::ln).collect();
    (logarithms.iter().sum::<f64>() / logarithms.len() as f64).exp()
}
