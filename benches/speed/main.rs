//! Speed, as ratios measured in one run. `docs/performance.md` explains the sections.

mod inputs;
mod step;
mod timer;

fn main() {
    let wanted: Vec<String> =
        std::env::args().skip(1).filter(|word| !word.starts_with("--")).collect();
    let mut timer = timer::Timer::new();
    let sections: [(&str, fn(&mut timer::Timer)); 1] = [("step", step::run)];
    for (name, section) in sections {
        if wanted.is_empty() || wanted.iter().any(|word| word == name) {
            section(&mut timer);
        }
    }
    timer.print_results();
}
