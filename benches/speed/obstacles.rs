//! Trees among obstacles: the published instances beside StOBSA, and many sites among many lakes.

use std::f64::consts::TAU;
use std::fmt::Write;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::time::Instant;

use steiner_adapt::harness::suite::random_points;

use crate::geosteiner::save;
use crate::inputs::{column, data};
use crate::process::{self, Run};
use crate::timer::{Timer, duration, scratch};

const RACED: [&str; 5] = [
    "SoftObstacles/terminals1.csv",
    "SolidObstacles/terminals22.csv",
    "SoftObstacles/terminals33.csv",
    "SolidObstacles/terminals61.csv",
    "SolidObstacles/Sizing/terminals30.csv",
];
const CORNERS_OF_LAKE: usize = 20;

pub fn run(timer: &mut Timer) {
    let (mut limited, mut quick, mut proofs) = (Vec::new(), Vec::new(), Vec::new());
    for (file, listed) in column::<f64>("gecco.csv", 5) {
        let Some((sites, obstacles)) =
            data(&file).zip(data(&file.replace("terminals", "obstacles")))
        else {
            continue;
        };
        let solve =
            |flags: &str| process::run(&format!("solve{flags} --obstacles"), &[&obstacles, &sites]);
        let heuristic = solve(" --method heuristic");
        limited.push(solve(" --time-limit 5").cost() / listed - 1.0);
        quick.push(heuristic.cost() / listed - 1.0);
        proofs.extend(
            file.contains("Solid").then(|| solve("")).filter(Run::is_proven).map(|run| run.seconds),
        );
        if let Some((seconds, cost)) = RACED
            .iter()
            .find(|&raced| file.ends_with(raced))
            .and_then(|_| stobsa(&sites, &obstacles))
        {
            let what = format!(
                "{file}: StOBSA, at cost {cost:.5} ÷ the heuristic, at {:.5}",
                heuristic.cost()
            );
            timer.ratio(&what, seconds, heuristic.seconds);
        }
    }
    if limited.is_empty() {
        return;
    }
    for (name, excesses) in [("--time-limit 5", limited), ("heuristic", quick)] {
        let (count, lower) =
            (excesses.len(), excesses.iter().filter(|&&excess| excess < -1e-5).count());
        let (mean, worst) = (
            excesses.iter().sum::<f64>() / count as f64,
            excesses.iter().copied().fold(f64::MIN, f64::max),
        );
        timer.report(format!("{name}, against the best verified: mean {mean:+.1e}, worst {worst:+.1e}, lower by 1e-5 on {lower} of {count}"));
    }
    proofs.sort_by(f64::total_cmp);
    let [median, longest] = [proofs.len() / 2, proofs.len() - 1].map(|rank| duration(proofs[rank]));
    timer.report(format!(
        "solid obstacles: {} proven, in a median of {median} and at most {longest}",
        proofs.len()
    ));
}

/// The time and the cost of one run of the program that `STOBSA` names.
fn stobsa(sites: &Path, obstacles: &Path) -> Option<(f64, f64)> {
    let start = Instant::now();
    let output = Command::new(std::env::var_os("STOBSA")?)
        .args([sites, obstacles])
        .arg("1")
        .output()
        .expect("it runs");
    let log = String::from_utf8_lossy(&output.stdout);
    let cost = log.lines().last().and_then(|line| line.split('§').nth(2)?.trim().parse().ok());
    Some((start.elapsed().as_secs_f64(), cost.expect("its last line has a cost")))
}

/// Ten corners to a site, in wavy lakes that cover about a quarter of the square.
fn lakes(site_count: usize, weight: &str) -> PathBuf {
    let centres = random_points::<2>(10 * site_count / CORNERS_OF_LAKE, 2);
    let (radius, mut text) = (0.3 / (centres.len() as f64).sqrt(), String::new());
    for [x, y] in centres {
        let _ = writeln!(text, "{weight}");
        for corner in 0..CORNERS_OF_LAKE {
            let angle = TAU * corner as f64 / CORNERS_OF_LAKE as f64;
            let reach =
                radius * (1.0 + 0.3 * (3.0 * angle + 1e3 * x).sin() + 0.1 * (7.0 * angle).cos());
            let _ = writeln!(text, "{},{}", x + reach * angle.cos(), y + reach * angle.sin());
        }
    }
    let path = scratch().join("lakes.csv");
    std::fs::write(&path, text).expect("the target folder is writable");
    path
}

pub fn run_lakes(timer: &mut Timer) {
    for weight in ["max", "2"] {
        let [small, large] = [1000, 10_000].map(|count| {
            let files = [lakes(count, weight), save(&random_points(count, 1))];
            process::run_watching_memory(
                "solve --method heuristic --let-out --obstacles",
                &[&files[0], &files[1]],
            )
        });
        timer.ratio(
            &format!(
                "weight {weight}: 10,000 sites among 100,000 corners ({}) ÷ a tenth of both",
                large.1
            ),
            large.0,
            small.0,
        );
    }
}
