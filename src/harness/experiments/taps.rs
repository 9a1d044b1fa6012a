//! The search with an existing network or a junction cost, against closed forms.

use std::f64::consts::SQRT_2;

use crate::ground::{Ground, NEVER, SOLID};
use crate::harness::Findings;
use crate::harness::suite::{block, with_lines};
use crate::harness::table::{Table, fixed};
use crate::network::geometry::SQRT_3;
use crate::solve::solve_among;
use crate::{Point, Result, SolveOptions};

/// The limit on the relative error in cost. It was set by judgement, well above rounding.
const LIMIT: f64 = 1e-9;

/// Each case has a name, terminals, a ground and the cost of its cheapest new work.
fn closed_forms() -> [(&'static str, Vec<Point<2>>, Ground, f64); 11] {
    let line = |price: f64| with_lines(&[&[[-50.0, 0.0], [50.0, 0.0]]], price);
    let priced = |price: f64| with_lines(&[], price);
    let square = || vec![[0.0, 0.0], [1.0, 0.0], [1.0, 1.0], [0.0, 1.0]];
    let among = |weight: f64| Ground {
        obstacles: vec![block([-1.0, 4.0], [1.0, 2.0], weight)],
        ..line(0.0)
    };
    [
        ("two drops", vec![[0.0, 1.0], [9.0, -2.0]], line(0.0), 3.0),
        // Two sites at heights h₁ and h₂, d apart, have a Y of length (h₁ + h₂)/2 + (√3/2)d.
        ("Y on a line", vec![[0.0, 2.0], [1.0, 2.2]], line(0.0), 2.1 + SQRT_3 / 2.0),
        ("end of a line", vec![[53.0, 4.0]], line(0.0), 5.0),
        // One straight link taps the line where it crosses, and pays once.
        ("tap from both sides", vec![[0.0, 2.0], [3.0, -2.0]], line(2.0), 7.0),
        // Two links meet the line at equal angles, as a ray of light would.
        ("shared tap", vec![[0.0, 2.0], [4.0, 1.0]], line(3.0), 8.0),
        ("tap round a lake", vec![[0.0, 3.0]], among(SOLID), 2.0 + SQRT_2),
        ("tap across a marsh", vec![[1.5, 3.0]], among(1.5), 3.5),
        ("square, cheap junctions", square(), priced(0.05), 1.1 + SQRT_3),
        ("square, four ways", square(), priced(0.13), 0.13 + 2.0 * SQRT_2),
        ("square, dear junctions", square(), priced(0.2), 3.0),
        ("square, no junctions", square(), priced(NEVER), 3.0),
    ]
}

pub(crate) fn run() -> Result<Findings> {
    let mut findings = Findings::default();
    for (name, terminals, ground, expected) in closed_forms() {
        let solution = solve_among(&terminals, &ground, &SolveOptions::default())?;
        let (cost, mut table) =
            (solution.costing.cost(), Table::new("taps", "case expected_cost cost optimality"));
        table.push(&[
            &name,
            &fixed(expected, 9),
            &fixed(cost, 9),
            &solution.optimality.to_string(),
        ]);
        findings.extend(Findings::of_table(table));
        let error = (cost / expected - 1.0).abs();
        findings.checks("taps and junction costs", name).at_most(
            "cost against the closed form",
            error,
            LIMIT,
        );
    }
    Ok(findings)
}
