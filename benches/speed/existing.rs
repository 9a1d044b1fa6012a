//! Existing networks and junction costs, against the plain problem.

use std::fmt::Write;

use steiner_adapt::harness::suite::random_points;
use steiner_adapt::io::Source;
use steiner_adapt::request::Solve;
use steiner_adapt::solve::Method;
use steiner_adapt::{Network, Optimality, Point, SolveOptions};

use crate::timer::{Timer, once};

const SETS: u64 = 3;
/// An edge of the spanning tree of random sites is about this share of their spacing.
const EDGE: f64 = 0.65;

type Variant = fn(Solve, usize) -> Solve;

pub fn run(timer: &mut Timer) {
    let plain = seconds(|request, _| request, 1000, Method::Exact);
    let variants: [(&str, Variant); 2] =
        [("as many existing segments", with_segments), ("junctions at 2% of an edge", with_price)];
    for (name, variant) in variants {
        let proof = seconds(variant, 1000, Method::Exact);
        timer.ratio(&format!("proof for 1,000 sites, {name} ÷ plain"), proof, plain);
        let [small, large] =
            [10_000, 100_000].map(|size| seconds(variant, size, Method::Heuristic));
        timer.ratio(&format!("heuristic, {name}, 100,000 ÷ 10,000"), large, small);
    }
}

fn seconds(variant: Variant, size: usize, method: Method) -> f64 {
    let one = |seed: u64| {
        let mut request = variant(Solve::sites(&random_points::<2>(size, seed)[..]), size);
        request.search = SolveOptions::new(method);
        let (network, seconds) = once(|| Network::solve(&request).expect("valid sites"));
        assert!(method != Method::Exact || network.optimality() == Optimality::Proven);
        seconds
    };
    (0..SETS).map(one).sum::<f64>() / SETS as f64
}

/// Each segment runs up to one spacing along each axis.
fn with_segments(request: Solve, size: usize) -> Solve {
    let (spacing, mut table) = ((size as f64).sqrt().recip(), "WKT\n".to_owned());
    let draws: Vec<Point<4>> = random_points(size, SETS);
    for [x, y, dx, dy] in draws {
        let [u, v] = [x + spacing * (2.0 * dx - 1.0), y + spacing * (2.0 * dy - 1.0)];
        writeln!(table, "\"LINESTRING ({x} {y}, {u} {v})\"").expect("a string takes any text");
    }
    request.tied_to(Source::bytes("segments.csv", table.into_bytes()))
}

fn with_price(mut request: Solve, size: usize) -> Solve {
    request.ground.junction_cost = Some(0.02 * EDGE / (size as f64).sqrt());
    request
}
