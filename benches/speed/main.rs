//! Speed, as ratios measured in one run. `docs/performance.md` explains the sections.

mod among;
mod batch;
mod charts;
mod detail;
mod existing;
mod following;
mod geosteiner;
mod globe;
#[allow(dead_code, reason = "the tests use the rest")]
#[path = "../../tests/library/awkward/grounds.rs"]
mod grounds;
mod inputs;
mod interpreter;
mod layouts;
mod obstacles;
mod process;
mod python;
mod radius;
#[cfg(feature = "gis")]
mod reading;
mod scale;
mod series;
mod solve;
mod step;
mod tally;
mod terrain;
mod timer;
mod track;

type Section = fn(&mut timer::Timer);

const SECTIONS: &[(&str, Section)] = &[
    ("step", step::run),
    ("batch", batch::run),
    ("python", python::run),
    ("scale", scale::run),
    ("charts", charts::run),
    ("track", track::run),
    ("series", series::run),
    ("chain", track::run_chain),
    ("radius", radius::run),
    ("solve", solve::run),
    ("layouts", layouts::run),
    ("rows", layouts::run_rows),
    ("hard", solve::run_hard),
    ("large", solve::run_large),
    ("globe", globe::run),
    ("obstacles", obstacles::run),
    ("existing", existing::run),
    ("terrain", terrain::run),
    ("among", among::run),
    ("following", following::run),
    ("detail", detail::run),
    ("lakes", obstacles::run_lakes),
    #[cfg(feature = "gis")]
    ("reading", reading::run),
];

fn main() {
    let wanted: Vec<String> =
        std::env::args().skip(1).filter(|word| !word.starts_with("--")).collect();
    let mut timer = timer::Timer::new();
    for (name, section) in SECTIONS {
        if wanted.is_empty() || wanted.iter().any(|word| word == name) {
            section(&mut timer);
        }
    }
    timer.print_results();
}
