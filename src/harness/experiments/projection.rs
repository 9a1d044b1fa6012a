//! The error of solving in a projection, against the network's extent.

use rayon::prelude::*;

use crate::harness::convergence::{ORDER_TOLERANCE, Spread};
use crate::harness::series::Series;
use crate::harness::suite::random_points;
use crate::harness::table::{Table, fixed, floored};
use crate::harness::{Findings, Outcome, Settings};
use crate::solve::{Method, solve_on};
use crate::surface::{Ellipsoid, Surface, SurfaceTree};
use crate::{Point, Result, SolveOptions, solve};

/// In kilometres, from the centre to the farthest site.
const REACHES: [f64; 7] = [10.0, 30.0, 100.0, 300.0, 1000.0, 3000.0, 9000.0];
const CENTRE: Point<2> = [10.0, 50.0];
const SITES: usize = 12;
const SAMPLES: u64 = 9;
const FLOOR: f64 = 1e-12;
const KINDS: [&str; 2] = ["stated length", "the planar tree, on the ground"];

pub(in crate::harness) fn run(settings: &Settings) -> Result<Findings> {
    let mut findings = Findings::default();
    let mut table = Table::new(
        "projection",
        "reach_km distortion stated_median stated_worst built_median built_worst",
    );
    let (mut spreads, mut faults) = (Vec::new(), Vec::new());
    for reach in REACHES {
        let samples = (0..SAMPLES)
            .into_par_iter()
            .map(|sample| errors(1e3 * reach, settings.seed.wrapping_add(sample)));
        let samples = samples.collect::<Result<Vec<_>>>()?;
        let angle = 1e3 * reach * Ellipsoid::wgs84().greatest_curvature().sqrt();
        let distortion = angle / libm::sin(angle) - 1.0;
        faults.extend(
            samples.iter().map(|&[stated, built]| {
                !(-FLOOR <= built && built <= stated && stated <= distortion)
            }),
        );
        let [Some(stated), Some(built)] =
            [0, 1].map(|kind| Spread::of(samples.iter().map(|it| it[kind])))
        else {
            continue;
        };
        let [a, b, c, d, e] = [distortion, stated.median, stated.worst, built.median, built.worst]
            .map(|it| floored(it, FLOOR));
        table.push(&[&reach, &a, &b, &c, &d, &e]);
        spreads.push((reach, [stated, built]));
    }
    findings.add_rows(table);
    let place = ("projection and curvature", "12 random sites");
    findings.judge_none(
        place,
        "errors that are negative, or above the projection's distortion",
        &faults,
    );
    let [(near, [small, _]), (far, [large, _])] = [spreads[0], spreads[2]];
    let order = libm::log(large.median / small.median) / libm::log(far / near);
    let result = (fixed(order, 2), Outcome::of((order - 2.0).abs() <= ORDER_TOLERANCE));
    findings.judge(
        place,
        "order of the planar length's error, in the extent",
        format!("2 ± {ORDER_TOLERANCE}"),
        result,
    );
    for (kind, label) in KINDS.into_iter().enumerate() {
        let points = |of: fn(&Spread) -> f64| {
            spreads.iter().map(move |(reach, it)| (*reach, of(&it[kind]).max(FLOOR)))
        };
        findings.series.push(Series::new("median by extent", "", label, points(|it| it.median)));
        findings.series.push(Series::new("worst by extent", "", label, points(|it| it.worst)));
    }
    Ok(findings)
}

/// The sites are drawn in the azimuthal equidistant chart. Each of [`KINDS`], ÷ the surface's own tree − 1.
fn errors(reach: f64, seed: u64) -> Result<[f64; 2]> {
    let (earth, square) = (Ellipsoid::wgs84(), random_points::<2>(SITES, seed));
    let farthest = square.iter().map(|[x, y]| libm::hypot(x - 0.5, y - 0.5)).fold(0.0, f64::max);
    let points: Vec<Point<2>> =
        square.iter().map(|it| it.map(|x| (x - 0.5) * reach / farthest)).collect();
    let planar = solve(&points, &SolveOptions::default())?.tree;
    let nodes = planar.nodes().iter().map(|&node| earth.travel(earth.point(CENTRE), node));
    let built = SurfaceTree::new(planar.with_nodes(nodes.collect())?, earth)?;
    let shortest = solve_on(built.in_space().terminals(), earth, &SolveOptions::new(Method::Auto))?
        .tree
        .length();
    Ok([planar.length(), built.length()].map(|length| length / shortest - 1.0))
}
