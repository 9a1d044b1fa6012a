//! Do the derivatives agree with finite differences, and the O(k) path with the dense one?

use std::ops::Range;

use nalgebra::{DMatrix, DVector};

use crate::adapt::{FirstOrder, dense};
use crate::harness::Findings;
use crate::harness::perturb::Motion;
use crate::harness::table::{Table, optional};
use crate::network::Component;
use crate::network::geometry::shifted;
use crate::statistics::{gaussian, random_stream};
use crate::{Result, Tree, truth};

/// Dense matrices take cubic time, so they are formed only for full components up to this size.
const MOST_STEINER_POINTS: usize = 64;
/// No finite difference fits inside an edge shorter than this fraction of the component.
const SHORTEST_EDGE: f64 = 1e-6;

/// Each check with its limit on the relative error. These limits and the two above were set by judgement.
const CHECKS: [(&str, f64); 5] = [
    ("gradient against differences of J", 1e-6),
    ("Hessian against differences of the gradient", 1e-6),
    ("mixed partials against differences of the gradient", 1e-6),
    ("X against differences of the exact optimum", 1e-5),
    ("O(k) step against the dense step", 1e-8),
];

pub(in crate::harness) fn run<const D: usize>(
    name: &str,
    tree: &Tree<D>,
    seed: u64,
) -> Result<Findings> {
    let mut findings = Findings::default();
    let mut worst: [Option<f64>; 5] = [None; 5];
    let mut component = Component::default();
    let mut checked = 0;
    for junctions in tree.topology().components().filter(|it| it.len() <= MOST_STEINER_POINTS) {
        component.load(tree.nodes(), tree.terminals().len(), junctions);
        let part = component.to_tree()?;
        if part.shortest_edge() > SHORTEST_EDGE * part.extent() {
            for (worst, error) in worst.iter_mut().zip(errors(&part, seed)?) {
                *worst = Some(worst.map_or(error, |worst| worst.max(error)));
            }
            checked += 1;
        }
    }
    let mut table =
        Table::new("derivatives", "network check components components_checked relative_error");
    for ((check, limit), worst) in CHECKS.into_iter().zip(worst) {
        let components = tree.topology().components().len();
        let error = optional(worst, limit / 100.0);
        table.push(&[&name, &check, &components, &checked, &error]);
        findings.checks("derivatives", name).at_most(check, worst, limit);
    }
    findings.add_rows(table);
    Ok(findings)
}

/// The relative errors, in the order of [`CHECKS`].
fn errors<const D: usize>(optimal: &Tree<D>, seed: u64) -> Result<[f64; 5]> {
    let (n, nodes) = (optimal.terminals().len(), optimal.nodes().len());
    let relative =
        |found: DMatrix<f64>, expected: DMatrix<f64>| (found - &expected).amax() / expected.amax();

    // At the optimum the gradient is zero whatever its formula, so the derivatives are taken beside it.
    let mut random = random_stream(seed, 0);
    let shake = 0.2 * optimal.typical_edge();
    let shaken: Vec<_> =
        optimal.steiner().iter().map(|&s| shifted(s, gaussian(&mut random) * shake)).collect();
    let tree = optimal.with_positions(optimal.terminals(), &shaken)?;
    let h = 3e-5 * tree.shortest_edge();
    let gradient =
        differences(&tree, n..nodes, h, &|tree| Ok(DVector::from_element(1, tree.length())))?;

    let exact = |tree: &Tree<D>| {
        let optimum = truth::optimise(tree, tree.terminals())?.tree;
        Ok(DVector::from_column_slice(optimum.steiner().as_flattened()))
    };
    let within_range = (1e-5 * optimal.typical_edge()).min(0.01 * optimal.shortest_edge());
    let moved = Motion::All.apply(optimal, 0.1, seed, 0);
    let fast = FirstOrder::default().estimate(optimal, &moved)?;
    Ok([
        (dense::gradient(&tree)? - gradient.transpose()).amax(),
        relative(dense::hessian(&tree)?, differences(&tree, n..nodes, h, &dense::gradient)?),
        relative(dense::mixed_partials(&tree)?, differences(&tree, 0..n, h, &dense::gradient)?),
        relative(dense::sensitivity(optimal)?, differences(optimal, 0..n, within_range, &exact)?),
        fast.distance_to(&dense::step(optimal, &moved)?) / optimal.typical_edge(),
    ])
}

/// Central differences of `function`, with a column for each coordinate of the given nodes.
fn differences<const D: usize>(
    tree: &Tree<D>,
    nodes: Range<usize>,
    h: f64,
    function: &dyn Fn(&Tree<D>) -> Result<DVector<f64>>,
) -> Result<DMatrix<f64>> {
    let at = |coordinate: usize, offset: f64| {
        let mut points = tree.nodes().to_vec();
        points.as_flattened_mut()[coordinate] += offset;
        function(&tree.with_nodes(points)?)
    };
    let column = |coordinate: usize| Ok((at(coordinate, h)? - at(coordinate, -h)?) / (2.0 * h));
    let columns: Result<Vec<_>> = (D * nodes.start..D * nodes.end).map(column).collect();
    Ok(DMatrix::from_columns(&columns?))
}
