//! What cond(H), ‖X‖ and the shortest edge do on the way to a change of topology.

use crate::adapt::dense;
use crate::harness::Findings;
use crate::harness::paper::{rectangle, shortest, triangle};
use crate::harness::series::Series;
use crate::harness::table::{Table, fixed, floored};
use crate::network::geometry::SQRT_3;
use crate::{Point, Result, truth};

#[derive(Debug, Clone)]
struct Path {
    name: &'static str,
    stations: Vec<Station>,
}

/// The exact tree of the starting topology, at one point of a path.
#[derive(Debug, Clone)]
struct Station {
    parameter: f64,
    condition: f64,
    x_norm: f64,
    shortest_edge: f64,
    length: f64,
    optimal_length: f64,
}

/// The path into a collapse, by the distance left to go, then the rectangle's, by each side's move.
pub(in crate::harness) fn run() -> Result<Findings> {
    let collapse = 1.0 / SQRT_3;
    let remaining = (1..=16).map(|half_decades| libm::exp10(-0.5 * f64::from(half_decades)));
    let inward = (0..=14).map(|twentieths| f64::from(twentieths) / 20.0);
    let paths = [
        path("collapse", &triangle(0.0), remaining, |remaining| triangle(collapse - remaining))?,
        path("flip", &rectangle(0.0, 0.0), inward, |inward| rectangle(inward, inward))?,
    ];
    let mut findings = Findings::default();
    findings.add_rows(table(&paths));
    for Path { name, stations } in &paths {
        let series = |kind, label, of: fn(&Station) -> f64| {
            Series::new(kind, name, label, stations.iter().map(|at| (at.parameter, of(at))))
        };
        findings.series.extend([
            series("alarm", "cond(H)", |at| at.condition),
            series("alarm", "‖X‖₂", |at| at.x_norm),
            series("alarm", "shortest edge", |at| at.shortest_edge),
            series("length", "length, topology kept", |at| at.length),
            series("length", "length, shortest tree", |at| at.optimal_length),
        ]);
    }
    Ok(findings)
}

fn path(
    name: &'static str,
    start: &[Point<2>],
    parameters: impl Iterator<Item = f64>,
    terminals: impl Fn(f64) -> Vec<Point<2>>,
) -> Result<Path> {
    let start = shortest(start)?;
    let station = |parameter: f64| {
        let tree = truth::melzak(&start, &terminals(parameter))?.tree;
        let eigenvalues = dense::hessian(&tree)?.symmetric_eigenvalues();
        Ok(Station {
            parameter,
            condition: eigenvalues.max() / eigenvalues.min(),
            x_norm: dense::sensitivity(&tree)?.singular_values().max(),
            shortest_edge: tree.shortest_edge(),
            length: tree.length(),
            optimal_length: shortest(tree.terminals())?.length(),
        })
    };
    Ok(Path { name, stations: parameters.map(station).collect::<Result<_>>()? })
}

fn table(paths: &[Path]) -> Table {
    let mut table = Table::new(
        "limits",
        "path parameter cond_h norm_x shortest_edge kept_length optimal_length",
    );
    for path in paths {
        for at in &path.stations {
            table.push(&[
                &path.name,
                &format!("{:.2e}", at.parameter),
                &floored(at.condition, 1e-12),
                &fixed(at.x_norm, 4),
                &floored(at.shortest_edge, 1e-12),
                &fixed(at.length, 6),
                &fixed(at.optimal_length, 6),
            ]);
        }
    }
    table
}
