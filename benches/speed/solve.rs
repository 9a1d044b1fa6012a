//! `solve` as a whole process, beside GeoSteiner.

use std::time::Duration;

use steiner_adapt::harness::suite::random_points;

use crate::geosteiner::{GeoSteiner, save};
use crate::inputs::{instance, listed};
use crate::process::{self, run_watching_memory};
use crate::timer::{Timer, duration, geometric_mean};

pub fn run(timer: &mut Timer) {
    let Some(peer) = GeoSteiner::find() else {
        let file = save(&random_points(1000, 1));
        let [exact, heuristic] =
            ["exact", "heuristic"].map(|m| process::run(&format!("solve --method {m}"), &[&file]));
        return timer.ratio(
            "exact ÷ heuristic, 1,000 random terminals",
            exact.seconds,
            heuristic.seconds,
        );
    };
    let (mut exact, mut one_thread, mut heuristic) = (Vec::new(), Vec::new(), Vec::new());
    let mut excesses = Vec::new();
    let compared = ["estein100.", "estein250.", "estein500.", "estein1000.", ".tsp"];
    for (file, number) in
        listed().into_iter().filter(|(file, _)| compared.iter().any(|name| file.contains(name)))
    {
        let Some(points) = instance(&file, number).map(|points| save(&points)) else { continue };
        let (theirs, ours) =
            (peer.seconds(&points), process::run("solve --method exact", &[&points]));
        assert!(ours.is_proven());
        println!("{file} {number}: {} against {}", duration(ours.seconds), duration(theirs));
        exact.push((theirs / ours.seconds, format!("{file} {number}")));
        one_thread
            .push(theirs / process::run("solve --method exact --threads 1", &[&points]).seconds);
        if file.contains("estein1000") {
            let quick = process::run("solve --method heuristic", &[&points]);
            let limited = peer.run(&points, Some(4), Duration::MAX).expect("GeoSteiner ends");
            heuristic.push(limited.seconds / quick.seconds);
            excesses
                .push([quick.length(), limited.length].map(|length| length / ours.length() - 1.0));
        }
    }
    if let Some((ratio, name)) = exact.iter().min_by(|a, b| a.0.total_cmp(&b.0)) {
        let mean = geometric_mean(exact.iter().map(|entry| entry.0));
        timer.report(format!(
            "GeoSteiner ÷ exact, {} instances: {mean:.1}×; worst {ratio:.1}× on {name}",
            exact.len()
        ));
        timer.report(format!(
            "GeoSteiner ÷ exact on one thread: {:.1}×",
            geometric_mean(one_thread)
        ));
        let [ours, theirs] = [0, 1].map(|side| {
            100.0 * excesses.iter().map(|pair| pair[side]).sum::<f64>() / excesses.len() as f64
        });
        timer.report(format!(
            "GeoSteiner -k 4 ÷ heuristic, estein1000: {:.0}×; {theirs:.4}% and {ours:.5}% above the optimum",
            geometric_mean(heuristic)
        ));
    }
}

/// The instances beyond the listed optima.
pub fn run_hard(timer: &mut Timer) {
    for file in ["tsplib/d493.tsp", "tsplib/fnl4461.tsp", "orlib/estein10000.txt"] {
        if let Some(points) = instance(file, 1) {
            let run = process::run("solve --method exact --time-limit 600", &[&save(&points)]);
            let outcome = run.summary.lines().skip(2).collect::<Vec<_>>().join("; ");
            timer.report(format!("exact, {file}, {}: {outcome}", duration(run.seconds)));
        }
    }
}

pub fn run_large(timer: &mut Timer) {
    let mut heuristic = |name: &str, points: &[[f64; 2]]| {
        let (seconds, memory) = run_watching_memory("solve --method heuristic", &[&save(points)]);
        timer.report(format!("heuristic, {name}: {}, {memory}", duration(seconds)));
        seconds
    };
    for file in ["tsplib/usa13509.tsp", "tsplib/pla85900.tsp"] {
        instance(file, 1).map(|points| heuristic(file, &points));
    }
    let [small, large] = [100_000, 1_000_000]
        .map(|size| heuristic(&format!("{size} random"), &random_points(size, 1)));
    timer.ratio("heuristic, 1,000,000 ÷ 100,000 terminals", large, small);
}
