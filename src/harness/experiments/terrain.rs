//! The built-in networks over terrain, and the search and the continuation against closed forms.

use crate::adapt::Continuation;
use crate::adapt::terrain::continuation;
use crate::ground::terrain::{Grid, Raster};
use crate::ground::{Corridor, Ground};
use crate::harness::entrant::{Entrant, Profile, Role, STAND_IN};
use crate::harness::grounds::terrain::{self, by_first_order};
use crate::harness::suite::{block, over, random_points, solved, with_lines};
use crate::harness::table::{Table, fixed, floored};
use crate::harness::{Findings, Settings};
use crate::network::geometry::Vec2;
use crate::solve::terrain::continuum::Field;
use crate::truth::terrain::cost;
use crate::{Adapter, Point, Result, SolveOptions, solve};

const EXPERIMENT: &str = "terrain";
/// The limit on the relative error in cost. A polyline only comes near a curve.
const LIMIT: f64 = 1e-4;
/// Every raster here has so many cells of size 1 on each side, with its corner at the origin.
const SIDE: usize = 40;

fn raster(value: impl Fn(Vec2) -> f64) -> Option<Raster> {
    Some(Raster::holding(Grid::sampling([SIDE; 2], Vec2::zeros(), 1.0, value)))
}

fn ridge(x: f64) -> f64 {
    3.0 * libm::sin(x / 4.0)
}

/// Where points lie once the ridges are unrolled. They are straight between the centres of the cells.
fn unrolled(points: &[Point<2>]) -> Vec<Point<2>> {
    let across = |x: f64| -> f64 {
        let strip = |from: f64| {
            (x - from).clamp(0.0, 1.0) * libm::hypot(1.0, ridge(from + 1.0) - ridge(from))
        };
        (0..SIDE).map(|cell| strip(cell as f64 + 0.5)).sum()
    };
    points.iter().map(|&[x, y]| [across(x), y]).collect()
}

fn scattered(count: usize, seed: u64) -> Vec<Point<2>> {
    random_points(count, seed)
        .into_iter()
        .map(|point: Point<2>| point.map(|it| 2.0 + 36.0 * it))
        .collect()
}

fn shortest(points: &[Point<2>]) -> Result<f64> {
    Ok(solve(points, &SolveOptions::default())?.tree.length())
}

/// A name, terminals, a ground and the cost of its cheapest tree.
type Case = (&'static str, Vec<Point<2>>, Ground, f64);

fn closed_forms() -> Result<[Case; 7]> {
    let (sites, ramp) = (scattered(12, 5), || raster(|at| 0.75 * at.x));
    let stretched: Vec<Point<2>> = sites.iter().map(|&[x, y]| [1.25 * x, y]).collect();
    let mut limited = over(None, ramp());
    limited.terrain.max_slope = Some(20.0);
    let lake = |at: Vec2| if (16.0..24.0).contains(&at.x) && at.y < 26.0 { f64::NAN } else { 2.0 };
    let road = Corridor::new(vec![[1.0, 10.0], [39.0, 10.0]], 3.0);
    let half_dear = Ground {
        obstacles: vec![block([-9.0, 49.0], [20.0, 49.0], 4.0 / 3.0)],
        ..over(raster(|_| 3.0), ramp())
    };
    // Where the weight is y, the route is the catenary y = c cosh(x/c), and from −x to x it costs c (x + c sinh(2x/c)/2).
    let (height, catenary) = (20.0 * libm::cosh(0.6), 20.0 * (12.0 + 10.0 * libm::sinh(1.2)));
    Ok([
        ("even slope", sites.clone(), over(None, ramp()), shortest(&stretched)?),
        (
            "ridges",
            sites.clone(),
            over(None, raster(|at| ridge(at.x))),
            shortest(&unrolled(&sites))?,
        ),
        ("catenary", vec![[8.0, height], [32.0, height]], over(raster(|at| at.y), None), catenary),
        (
            "switchback",
            vec![[10.0, 20.0], [20.0, 22.0]],
            limited,
            7.5 / libm::sin(20_f64.to_radians()),
        ),
        (
            "round cells without data",
            vec![[4.0, 21.0], [32.0, 20.0]],
            over(raster(lake), None),
            2.0 * (13.0 + 8.0 + 10.0),
        ),
        // Unrolled, the two legs are 20 by 15 and 7.5 by 10, whose sines are as the weights 4 and 3.
        (
            "refraction on a slope",
            vec![[6.0, 5.0], [28.0, 30.0]],
            half_dear,
            3.0 * 25.0 + 4.0 * 12.5,
        ),
        // Unrolled, each end joins the road at the critical angle, whose sine is 3/5.
        (
            "road on a slope",
            vec![[4.0, 14.0], [36.0, 14.0]],
            Ground { corridors: vec![road], ..over(raster(|_| 5.0), ramp()) },
            3.0 * 40.0 + 8.0 * 4.0,
        ),
    ])
}

/// The networks that are swept, by name.
fn networks() -> [(&'static str, Vec<Point<2>>, Ground); 5] {
    let four = || vec![[6.3, 9.1], [7.2, 27.6], [33.4, 12.2], [31.7, 30.3]];
    let saddle = raster(|at| (at.x - 20.0) * (at.y - 20.0) / 30.0);
    let swell = raster(|at| 2.0 + libm::sin(at.x / 9.0) * libm::cos(at.y / 11.0));
    let marsh = block([14.0, 19.0], [2.0, 38.0], 1.3);
    let tapped = Ground {
        obstacles: vec![marsh],
        terrain: over(raster(|at| 20.0 + at.y), None).terrain,
        ..with_lines(&[&[[36.0, 2.0], [38.0, 38.0]]], 0.0)
    };
    [
        ("catenaries", four(), over(raster(|at| 10.0 + at.y), None)),
        ("saddle", four(), over(None, saddle)),
        ("ridges", four(), over(None, raster(|at| ridge(at.x)))),
        ("swell", four(), over(swell, None)),
        ("marsh-tap", vec![[5.2, 13.1], [6.3, 24.4]], tapped),
    ]
}

pub(crate) fn run(settings: &Settings) -> Result<Findings> {
    let (mut findings, mut table) =
        (Findings::default(), Table::new("terrain", "case expected_cost cost relative_error"));
    for (name, terminals, ground, expected) in closed_forms()? {
        let found = cost(&solved(&terminals, &ground)?, &ground)?.cost();
        let error = (found / expected - 1.0).abs();
        table.push(&[&name, &fixed(expected, 4), &fixed(found, 4), &floored(error, LIMIT / 10.0)]);
        findings.checks(EXPERIMENT, name).at_most("cost against the closed form", error, LIMIT);
    }
    findings.add_rows(table);
    ends(&mut findings)?;
    let stand_in = [Entrant::new(Profile::new(STAND_IN, Role::StandIn, 1), by_first_order())];
    for (name, terminals, ground) in networks() {
        findings.extend(terrain::run(
            name,
            (&solved(&terminals, &ground)?, &ground),
            &stand_in,
            settings,
        )?);
    }
    Ok(findings)
}

/// An even slope unrolls into a plane, where the continuation's ends have been tried from both sides.
fn ends(findings: &mut Findings) -> Result<()> {
    let ground = over(None, raster(|at| 0.75 * at.x));
    let flat = |points: &[Point<2>]| Vec::from_iter(points.iter().map(|&[x, y]| [1.25 * x, y]));
    let [sharp, blunt] =
        [[8.0, 8.0], [19.0, 18.0]].map(|apex| vec![apex, [30.0, 8.0], [8.0, 32.0]]);
    for (name, from, to) in
        [("a link collapses", &sharp, &blunt), ("two links meet too sharply", &blunt, &sharp)]
    {
        let (tree, method) = (solved(from, &ground)?, Continuation::default());
        let found = continuation(method, &tree, to, &Field::new(&ground, from)?)?
            .ends
            .first()
            .map(|end| end.fraction);
        let expected = method
            .adapt(&solve(&flat(from), &SolveOptions::default())?.tree, &flat(to))?
            .topology_ends;
        let error = found.zip(expected).map_or(1.0, |(found, expected)| (found - expected).abs());
        findings.checks(EXPERIMENT, name).at_most(
            "the continuation's end against that in the unrolled plane",
            error,
            1e-3,
        );
    }
    Ok(())
}
