//! The sections of the report on existing networks and junction costs.

use std::io;

use super::page::Page;
use super::sweeps::{Sweeps, tell_orders};
use crate::harness::Findings;
use crate::harness::convergence::Axis;
use crate::harness::grounds::obstacles::TAPS;
use crate::harness::perturb::Motion;

pub(super) fn tell(findings: &Findings, page: &mut Page) -> io::Result<()> {
    if let Some(table) = findings.table("taps") {
        page.say("## Existing networks and junction costs");
        page.say(
            "The search for the cheapest new work is held against costs known in closed form.",
        );
        page.table(table);
    }
    let Some(sweeps) = Sweeps::featured(findings, TAPS) else { return Ok(()) };
    page.say("## Errors with taps and priced junctions");
    page.say(
        "A tap slides along its line, or stays at a vertex. A four-way junction moves as one point, and a site on the \
         existing network stays put. The error is that of the worst point, against Newton's optimum of the same structure. \
         A component counts as broken if in that optimum a link has closed or a tap has reached a vertex: see \
         [taps_by_size.csv](taps_by_size.csv) and [taps_by_steps.csv](taps_by_steps.csv).",
    );
    sweeps.draw(page, Axis::Size, Motion::All, "taps_by_size")?;
    sweeps.draw(page, Axis::Steps, Motion::All, "taps_by_steps")?;
    tell_orders(findings, TAPS, &[Motion::All], page);
    Ok(())
}
