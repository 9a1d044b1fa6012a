//! The error of solving in a projection, against the network's extent.

use crate::harness::convergence::ORDER_TOLERANCE;
use crate::harness::parallel::in_parallel;
use crate::harness::series::Series;
use crate::harness::suite::random_points;
use crate::harness::table::{Table, fixed, floored};
use crate::harness::{Findings, Outcome, Settings};
use crate::solve::{Method, solve_on};
use crate::statistics::Spread;
use crate::surface::{Ellipsoid, Surface, SurfaceTree};
use crate::{Point, Result, SolveOptions, solve};

/// The distances from the centre to the farthest site, in kilometres.
const REACHES: [f64; 7] = [10.0, 30.0, 100.0, 300.0, 1000.0, 3000.0, 9000.0];
const CENTRE: Point<2> = [10.0, 50.0];
// These two were set by judgement, and trade evidence for running time.
const SITES: usize = 12;
const SAMPLES: usize = 9;
const FLOOR: f64 = 1e-12;
const KINDS: [&str; 2] = ["stated length", "the planar tree, on the ground"];

pub(in crate::harness) fn run(settings: &Settings) -> Result<Findings> {
    let mut table = Table::new(
        "projection",
        "reach_km distortion stated_median stated_worst built_median built_worst",
    );
    let mut curves = KINDS.map(|label| Series::new("error by extent", "", label, []));
    let (mut stated_medians, mut faults) = (Vec::new(), Vec::new());
    for reach in REACHES {
        let sample = |index: usize| errors(1e3 * reach, settings.seed.wrapping_add(index as u64));
        let samples = in_parallel(SAMPLES, sample)?;
        let angle = 1e3 * reach * Ellipsoid::wgs84().greatest_curvature().sqrt();
        let distortion = angle / libm::sin(angle) - 1.0;
        for &[stated, built] in &samples {
            faults.push(!(-FLOOR <= built && built <= stated && stated <= distortion));
        }
        let spreads = [0, 1].map(|kind| Spread::of(samples.iter().map(|it| it[kind])));
        let [Some(stated), Some(built)] = spreads else { continue };
        let values = [distortion, stated.median, stated.worst, built.median, built.worst];
        table.push_with(&[&reach], &values.map(|value| floored(value, FLOOR)));
        curves[0].push_spread(reach, stated, FLOOR);
        curves[1].push_spread(reach, built, FLOOR);
        stated_medians.push(stated.median);
    }
    let mut findings = Findings::of_table(table);
    findings.series.extend(curves);
    let mut checks = findings.checks("projection and curvature", "12 random sites");
    checks.none("errors that are negative, or above the projection's distortion", faults);
    let order =
        libm::log(stated_medians[2] / stated_medians[0]) / libm::log(REACHES[2] / REACHES[0]);
    let result = (fixed(order, 2), Outcome::of((order / 2.0 - 1.0).abs() <= ORDER_TOLERANCE));
    let expected = format!("2, within {}%", 100.0 * ORDER_TOLERANCE);
    checks.judge("order of the planar length's error, in the extent", &expected, result);
    Ok(findings)
}

/// How far each of [`KINDS`] is above the surface's own tree. The sites are drawn in the azimuthal
/// equidistant chart.
fn errors(reach: f64, seed: u64) -> Result<[f64; 2]> {
    let (earth, square) = (Ellipsoid::wgs84(), random_points::<2>(SITES, seed));
    let farthest = square.iter().map(|[x, y]| libm::hypot(x - 0.5, y - 0.5)).fold(0.0, f64::max);
    let points: Vec<Point<2>> =
        square.iter().map(|it| it.map(|x| (x - 0.5) * reach / farthest)).collect();
    let planar = solve(&points, &SolveOptions::default())?.tree;
    let nodes = planar.nodes().iter().map(|&node| earth.travel(earth.point(CENTRE), node));
    let built = SurfaceTree::new(planar.with_nodes(nodes.collect())?, earth)?;
    let best = solve_on(built.in_space().terminals(), earth, &SolveOptions::new(Method::Auto))?;
    Ok([planar.length(), built.length()].map(|length| length / best.tree.length() - 1.0))
}
