//! What cond(H), ‖X‖ and the shortest edge do on the way to a change of topology.

use super::paper::{rectangle, shortest, triangle};
use super::table::{Table, fixed, floored};
use crate::adapt::dense;
use crate::network::geometry::SQRT_3;
use crate::{Point, Result, truth};

#[derive(Debug, Clone)]
pub(crate) struct Path {
    pub name: &'static str,
    pub stations: Vec<Station>,
}

/// The exact tree of the starting topology, at one point of a path.
#[derive(Debug, Clone)]
pub(crate) struct Station {
    pub parameter: f64,
    pub condition: f64,
    pub x_norm: f64,
    pub shortest_edge: f64,
    pub length: f64,
    pub optimal_length: f64,
}

/// The path into a collapse, by the distance left to go, then the rectangle's, by each side's move.
pub(super) fn run() -> Result<Vec<Path>> {
    let collapse = 1.0 / SQRT_3;
    let remaining = (1..=16).map(|half_decades| libm::exp10(-0.5 * f64::from(half_decades)));
    let inward = (0..=14).map(|twentieths| f64::from(twentieths) / 20.0);
    Ok(vec![
        path("collapse", &triangle(0.0), remaining, |remaining| triangle(collapse - remaining))?,
        path("flip", &rectangle(0.0, 0.0), inward, |inward| rectangle(inward, inward))?,
    ])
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

pub(super) fn table(paths: &[Path]) -> Table {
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
