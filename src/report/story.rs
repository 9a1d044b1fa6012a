//! The text of the report page, section by section.

use std::io;

use super::chart::Chart;
use super::chart::Scale::Log;
use super::page::{Page, escape, listed};
use super::sweeps::{Sweeps, tell_orders};
use super::{advice, charts, figures, obstacles, radius, surface, taps, terrain, verdicts};
use crate::harness::Findings;
use crate::harness::convergence::Axis;
use crate::harness::grounds::euclidean::EUCLIDEAN;
use crate::harness::perturb::Motion;

pub(super) fn tell(findings: &Findings) -> io::Result<Page> {
    let mut page = Page::default();
    let featured = Sweeps::featured(findings, EUCLIDEAN);
    verdicts::headline(findings, &mut page);
    advice::tell(findings, &mut page);
    verdicts::rules(findings, &mut page);
    verdicts::controls(findings, &mut page);
    claims(findings, &mut page)?;
    if let Some(featured) = featured {
        convergence(featured, &mut page)?;
        work(findings, featured.network, &mut page)?;
    }
    constants(findings, &mut page)?;
    survival(findings, &mut page)?;
    radius::tell(findings, &mut page)?;
    sequences(findings, &mut page)?;
    sensitivity(findings, &mut page);
    cross_checks(findings, &mut page);
    obstacles::tell(findings, &mut page)?;
    taps::tell(findings, &mut page)?;
    surface::tell(findings, &mut page)?;
    terrain::tell(findings, &mut page)?;
    limits(findings, &mut page)?;
    every_network(findings, featured, &mut page)?;
    Ok(page.with_contents())
}

fn claims(findings: &Findings, page: &mut Page) -> io::Result<()> {
    let Some(table) = findings.table("claims") else { return Ok(()) };
    page.say("## The paper's claims");
    page.say(
        "The paper is \"Optimum adaptation of a Steiner network\" by Rosenberg, Ye and Anderson. These rows are about its own \
         method, whichever methods are under test. Our numbers are \
         rounded to the digits that it prints. It gives no coordinates for its four-terminal example, so that one \
         is a reconstruction: (±1, 0) and (±1, 1), with a side moved 0.6 inward in five steps.",
    );
    page.table(table);
    page.picture("paper_figures", "The paper's four figures", figures::draw(&findings.figures)?);
    Ok(())
}

fn convergence(featured: Sweeps, page: &mut Page) -> io::Result<()> {
    page.say("## Error against the size of the move");
    page.say(
        "A sample's position error is that of its worst Steiner point, and its excess length is measured against the exact \
         optimum of the same topology. The charts cover the full components whose topology held, and leave out what is under the \
         rounding floor. [error_by_size.csv](error_by_size.csv) has the broken components too, the other motions, the \
         continuation and `track`. A component that a method replaces counts as broken.",
    );
    featured.draw(page, Axis::Size, Motion::All, "error_by_size")?;
    page.say("## Error against the number of steps");
    page.say(
        "The same moves are made in K equal steps: [error_by_steps.csv](error_by_steps.csv). If a method's errors are too near \
         rounding to fit, the sweep is made again with larger moves that are smooth throughout.",
    );
    featured.draw(page, Axis::Steps, Motion::All, "error_by_steps")?;
    tell_orders(featured.findings, EUCLIDEAN, &[Motion::All], page);
    Ok(())
}

fn work(findings: &Findings, network: &str, page: &mut Page) -> io::Result<()> {
    let curves = findings.series_of("error by work").filter(|curve| curve.subject == network);
    let Some(first) = curves.clone().next() else { return Ok(()) };
    let costs = findings
        .methods
        .iter()
        .filter_map(|it| Some(format!("{} for {}", it.cost_per_step?, escape(&it.name))));
    let costs = Some(listed(costs))
        .filter(|costs| !costs.is_empty())
        .map(|it| format!(" The stated cost of a step is {it}."));
    page.say("## Error against work");
    page.say(&format!(
        "Full components are moved one at a time, and the moves that stay in range are kept. The methods take more and more \
         steps, and the continuation gets tighter tolerances. Work is counted in first-order steps, each of which is one \
         factorisation of H.{} Errors under the rounding floor are drawn at it: [work.csv](work.csv).",
        costs.unwrap_or_default()
    ));
    let title = "Error against work";
    let (x, y) = (("work (first-order steps)", Log), ("position error (typical edges)", Log));
    let subject =
        format!("full components of {network}, σ = {}, {} samples", first.sigma, first.samples);
    page.charts(
        "work",
        title,
        &[Chart::new(title, x, y, charts::spreads(findings, curves)).on(subject)],
    )
}

fn constants(findings: &Findings, page: &mut Page) -> io::Result<()> {
    let Some(table) = findings.table("constants").filter(|it| !it.rows.is_empty()) else {
        return Ok(());
    };
    page.say("## What makes the error large?");
    page.say(
        "A method of order q is off by C·σ^q. Each full component of a random network gives one constant C, under one move, \
         with σ in that component's own typical edges. One that left its range gives none. The charts group them by half decades, \
         and the table gives the power of the shortest edge, and of cond(H), that fits them best.",
    );
    page.charts("constants", "The error constant", &charts::constants(findings))?;
    page.table(table);
    let [lows, highs] =
        ["power_low", "power_high"].map(|column| table.numbers(column).unwrap_or_default());
    let finding = |((row, low), high): ((&Vec<String>, Option<f64>), Option<f64>)| {
        let trend = match (low > Some(0.0), high < Some(0.0)) {
            (true, _) => "rises with",
            (_, true) => "falls with",
            _ => "shows no trend with",
        };
        format!(
            "- On {}, the constant of {} {trend} {}.",
            escape(&row[0]),
            escape(&row[1]),
            row[5].replace("shortest", "the length of the shortest")
        )
    };
    page.say(&Vec::from_iter(table.rows.iter().zip(lows).zip(highs).map(finding)).join("\n"));
    Ok(())
}

fn sensitivity(findings: &Findings, page: &mut Page) {
    let Some(table) = findings.table("ellipses") else { return };
    page.say("## Error ellipses and margins");
    page.say(
        "The covariance of each Steiner point, and the standard deviation of the length, are held against exact \
         optima for random errors of about 1e-4 of an edge. So many draws leave a noise of a few per cent. Each margin \
         tried is held against bisection along its direction, and against moves in other directions: \
         [margins.csv](margins.csv).",
    );
    page.table(table);
}

fn survival(findings: &Findings, page: &mut Page) -> io::Result<()> {
    let shown = advice::shown(findings.tallies_of("survived"));
    let Some((first, last)) = shown.first().zip(shown.last()) else { return Ok(()) };
    page.say("## Does the shortest tree keep its topology?");
    page.say(
        "After each move the problem is solved again from scratch, with proof. The topology has survived if it \
         stays in range and is still the shortest. Lengths here are measured against the new optimum, whatever \
         its topology, and every sample counts: [survival.csv](survival.csv).",
    );
    page.charts("survival", "Survival of the topology", &[charts::survival(&shown)])?;
    let mut networks = vec![&first.subject, &last.subject];
    networks.dedup();
    let panels = networks.into_iter().map(|network| charts::above_optimum(findings, network));
    page.charts("above_optimum", "Length above the optimum", &Vec::from_iter(panels))
}

fn sequences(findings: &Findings, page: &mut Page) -> io::Result<()> {
    let Some(table) = findings.table("sequences") else { return Ok(()) };
    page.say("## Does error build up?");
    page.say(
        "One `Tracker` follows each sequence from a shortest tree on random terminals. In a step of churn, one terminal \
         is added, is removed or jumps anywhere. In a step of drift, all move by σ = 0.01. At even intervals the \
         problem is solved again with proof, and the figures are length ÷ optimum − 1. Repair alone ties a new terminal to \
         the nearest one and restores the angles, but looks for no other way to join them.",
    );
    page.table(table);
    let panels = charts::sequences(findings);
    page.charts("sequences", "Length above the optimum along each sequence", &panels)
}

fn cross_checks(findings: &Findings, page: &mut Page) {
    let Some(mut table) = findings.table("agreement").cloned() else { return };
    page.say("## Can the ground truth be believed?");
    page.say(
        "The ground truth is Newton's method, with derivatives and a check on the range that no adapter uses. It is held \
         against BFGS and Melzak's construction. The table gives the worst \
         distance between their Steiner points, as a fraction of the network's extent, for moves large enough to \
         collapse edges. Melzak's construction does not exist at a collapse, so there the check on Newton is BFGS \
         and the residual (gradient norm or duality gap). [agreement.csv](agreement.csv) has smaller moves too, and \
         [derivatives.csv](derivatives.csv) holds each derivative against finite differences.",
    );
    let largest = table.rows.last().map(|row| row[1].clone());
    table.rows.retain(|row| Some(&row[1]) == largest.as_ref());
    page.table(&table);
}

fn limits(findings: &Findings, page: &mut Page) -> io::Result<()> {
    if findings.table("limits").is_none() {
        return Ok(());
    }
    page.say("## The limits");
    page.say(
        "On the left, the triangle's Steiner point runs into the moving terminal. On the right, the rectangle's other \
         topology becomes the shorter one. The charts show which of cond(H), ‖X‖ and the shortest edge announce each \
         change. The numbers are in [limits.csv](limits.csv), and the verdict on X is among the paper's claims.",
    );
    page.charts("limits", "Two changes of topology", &charts::limits(findings))
}

fn every_network(findings: &Findings, featured: Option<Sweeps>, page: &mut Page) -> io::Result<()> {
    let Some(table) = findings.table("networks") else { return Ok(()) };
    page.say("## The networks");
    page.say("Each is optimised for its topology before the experiments start.");
    page.table(table);
    for series in findings.series_of("not shortest") {
        page.say(&format!(
            "**{} is no shortest tree:** its length ÷ that of the heuristic's tree − 1 is {:.2e}. It tests the methods for a \
             fixed topology, and says nothing of how they serve a shortest tree.",
            escape(&series.subject),
            series.largest()
        ));
    }
    // The built-in suite is told by one network; a user wants to see each of their own.
    for (number, sweeps) in (1..).zip(Sweeps::all(findings, EUCLIDEAN)) {
        if findings.figures.is_empty() && featured.is_some_and(|it| it.network != sweeps.network) {
            page.say(&format!("### {}", escape(sweeps.network)));
            sweeps.draw(page, Axis::Size, Motion::All, &format!("error_by_size_{number}"))?;
        }
    }
    Ok(())
}
