//! Sites in rows: wind farms and lattices, beside GeoSteiner limited to small components.

use std::path::Path;
use std::time::Duration;

use steiner_adapt::Point;
use steiner_adapt::harness::suite::random_points;

use crate::geosteiner::{GeoSteiner, save};
use crate::inputs::{instance, layouts};
use crate::process;
use crate::timer::{Timer, duration};

const PEER_LIMIT: Duration = Duration::from_secs(20);
/// A summary has ten digits.
const PRINTED: f64 = 1e-9;

pub fn run(timer: &mut Timer) {
    let peer = GeoSteiner::find();
    for (file, listed) in layouts() {
        let Some(points) = instance(&file, 1).map(|points| save(&points)) else { continue };
        let [default, heuristic] =
            ["solve", "solve --method heuristic"].map(|command| process::run(command, &[&points]));
        let [length, quick] = [&default, &heuristic].map(|run| run.length() / listed - 1.0);
        timer.report(format!(
            "{file}: {} in {}, {length:+.1e} of the listed length; heuristic {}, {quick:+.1e}",
            if default.is_proven() { "proven" } else { "local" },
            duration(default.seconds),
            duration(heuristic.seconds),
        ));
        match &peer {
            Some(peer) if !default.is_proven() => timer.report(race(peer, &points)),
            Some(peer) if file.ends_with("grid-6x6.csv") => {
                timer.ratio("  GeoSteiner's proof ÷ ours", peer.seconds(&points), default.seconds);
            }
            _ => {}
        }
    }
}

/// Halves our time limit, from the time of `efst -k 6 | bb`, for as long as we match its length.
fn race(peer: &GeoSteiner, points: &Path) -> String {
    let Some(theirs) = peer.run(points, Some(6), PEER_LIMIT) else {
        return format!("  GeoSteiner -k 6 did not end in {} s", PEER_LIMIT.as_secs());
    };
    let limits = (0..6).map(|halvings| theirs.seconds / f64::from(1 << halvings));
    let runs = limits.map(|limit| process::run(&format!("solve --time-limit {limit}"), &[points]));
    let matching = runs.take_while(|ours| ours.length() <= theirs.length * (1.0 + PRINTED)).last();
    let ours = matching
        .map_or("not matched".to_owned(), |run| format!("matched in {}", duration(run.seconds)));
    format!("  GeoSteiner -k 6 took {}; {ours}", duration(theirs.seconds))
}

/// The heuristic on many regular points, against as many random ones.
pub fn run_rows(timer: &mut Timer) {
    const COUNT: u32 = 30_000;
    let seconds = |points: &[Point<2>]| {
        let file = save(points);
        let runs = (0..3).map(|_| process::run("solve --method heuristic", &[&file]).seconds);
        runs.fold(f64::INFINITY, f64::min)
    };
    let random = seconds(&random_points(COUNT as usize, 1));
    for (name, width, gap) in [
        ("a square grid", 173, 1.0),
        ("two lines, one spacing apart", COUNT / 2, 1.0),
        ("two lines, 10 spacings apart", COUNT / 2, 10.0),
        ("two lines, 100 spacings apart", COUNT / 2, 100.0),
        ("two lines, as far apart as they are long", COUNT / 2, f64::from(COUNT / 2)),
    ] {
        let points: Vec<Point<2>> =
            (0..COUNT).map(|i| [f64::from(i % width), gap * f64::from(i / width)]).collect();
        timer.ratio(
            &format!("heuristic, 30,000 points: {name} ÷ random"),
            seconds(&points),
            random,
        );
    }
}
