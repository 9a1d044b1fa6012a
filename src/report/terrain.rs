//! The sections of the report on terrain.

use std::io;

use super::chart::Chart;
use super::chart::Scale::Linear;
use super::charts;
use super::page::Page;
use super::sweeps::{Sweeps, tell_orders};
use crate::harness::Findings;
use crate::harness::convergence::Axis;
use crate::harness::grounds::terrain::TERRAIN;
use crate::harness::perturb::Motion;

pub(super) fn tell(findings: &Findings, page: &mut Page) -> io::Result<()> {
    if let Some(table) = findings.table("terrain") {
        page.say("## Trees over terrain");
        page.say(
            "The search over rasters is held against costs known in closed form. Heights that depend on x alone unroll into a \
             plane, where the optimum is proven. Costs are worked out from the written routes, by code that the search does not share.",
        );
        page.table(table);
    }
    orders(findings, page)?;
    summit(findings, page)
}

fn orders(findings: &Findings, page: &mut Page) -> io::Result<()> {
    let Some(sweeps) = Sweeps::featured(findings, TERRAIN) else { return Ok(()) };
    page.say("## Errors over terrain");
    page.say(
        "The unknowns are the junctions, and each bend's place across its route. The error is that of the worst point, against \
         an optimum of the same unknowns that is found from differences of the cost alone. A component counts as broken if a \
         segment has changed by nearly half of itself, or meets other patches of the heights, since the cost has a kink there: see \
         [terrain_by_size.csv](terrain_by_size.csv) and [terrain_by_steps.csv](terrain_by_steps.csv).",
    );
    sweeps.draw(page, Axis::Size, Motion::All, "terrain_by_size")?;
    sweeps.draw(page, Axis::Steps, Motion::All, "terrain_by_steps")?;
    tell_orders(findings, TERRAIN, &[Motion::All], page);
    Ok(())
}

fn summit(findings: &Findings, page: &mut Page) -> io::Result<()> {
    let Some(table) = findings.table("summit") else { return Ok(()) };
    page.say("## Does H stay invertible over a hill?");
    page.say(
        "Three terminals meet at 120°, and one link runs straight over the middle of a bump, in the weights or in the heights. \
         By symmetry that tree is stationary however high the bump is. On smooth ground it stops being a minimum where Jacobi's \
         equation has a conjugate point, and the route then splits in two, one on each side.",
    );
    page.say(
        "In a raster of weights H follows the smooth ground, and is singular near that point. A raster of heights curves as a \
         summit does only at the centres of its cells, which the link misses. So H stays positive definite and gives no warning, \
         though a route round the summit is cheaper. Past the split, the smallest move across the line of symmetry makes the \
         cheapest tree jump. First order and the continuation stay on the old side, and `track` crosses over.",
    );
    let (x, subject) = (("height of the bump", Linear), "three terminals, one link over the bump");
    let chart = |title, kind, y| {
        Chart::new(title, x, (y, Linear), charts::lines(findings, findings.series_of(kind), 0))
            .on(subject)
    };
    let panels = [
        chart(
            "Smallest eigenvalue of H, straight over",
            "eigenvalue by bump",
            "share of that on flat ground",
        ),
        chart("What going round saves", "saving by bump", "% of the cost"),
    ];
    page.charts("summit", "H and the cost as a bump grows under a link", &panels)?;
    page.table(table);
    Ok(())
}
