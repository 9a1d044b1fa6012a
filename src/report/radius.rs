//! The report's chapter on the radius, and the advice that follows from it.

use std::io;

use super::chart::Scale::Log;
use super::chart::{Chart, Line, Stroke};
use super::page::Page;
use crate::harness::Findings;
use crate::harness::series::{JOINT_RADIUS, Series};

const TABLE: &str = "radius_by_size";

pub(super) fn advise(findings: &Findings, page: &mut Page) {
    let Some(rows) = findings.table(TABLE).map(|table| &table.rows) else { return };
    let Some((small, large)) = rows.first().zip(rows.last()) else { return };
    page.say("### To know whether a move is small enough");
    page.say(&format!(
        "Run `sensitivity`, and go by its radii, not by its margins. The theorem is sure to apply within the joint radius. On random \
         networks its median is {} typical edges at {} terminals, and {} at {}. One terminal alone can move much farther: \
         a median of {} at that size, where the median margin is {}. Beyond these, use `track`.",
        small[2], small[0], large[2], large[0], large[6], large[7]
    ));
}

pub(super) fn tell(findings: &Findings, page: &mut Page) -> io::Result<()> {
    let Some(table) = findings.table(TABLE) else { return Ok(()) };
    page.say("## How small is sufficiently small?");
    page.say(
        "Within its radius, a terminal can move alone and the tree stays the shortest. Within the joint radius, all can move at once. \
         Each radius that is tried is held against exact re-solves from both sides: at 0.99 of it in nine directions the tree must hold, \
         and at 1.05 along its own direction it must not. The joint radius is a guarantee, and the true figure lies between it and the \
         move that is known to end the tree. The same checks must catch four wrong radii, among them the margin.",
    );
    let all: Vec<&Series> = findings.series_of(JOINT_RADIUS).collect();
    let strokes = [
        Stroke::NeutralDashed(0),
        Stroke::Neutral(0),
        Stroke::NeutralDashed(1),
        Stroke::Neutral(1),
    ];
    let lines =
        all.iter().zip(strokes).map(|(it, stroke)| Line::new(&it.label, stroke, it.points.clone()));
    let title = "How far terminals can move";
    let chart = Chart::new(
        title,
        ("terminals", Log),
        ("median distance (typical edges)", Log),
        lines.collect(),
    );
    let members = all.first().map_or(0, |it| it.samples);
    page.charts(TABLE, title, &[chart.on(format!("{members} random networks of each size"))])?;
    page.say("Distances are in typical edges. The last column is the share of terminals for which another tree wins before the margin.");
    page.table(table);
    Ok(())
}
