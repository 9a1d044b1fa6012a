//! Existing networks, phases, slack and junction costs.

mod brute_force;

use steiner_adapt::harness::suite::{noisy, random_points};
use steiner_adapt::io::Source;
use steiner_adapt::request::{Adapt, Check, Solve};
use steiner_adapt::solve::Method;
use steiner_adapt::{FirstOrder, Network, Optimality, Point, SolveOptions};

use crate::support::*;

type Segment = [Point<2>; 2];

fn drawn(segments: &[Segment]) -> Source {
    let row = |&[[x, y], [u, v]]: &Segment| match [x, y] == [u, v] {
        true => format!("POINT ({x} {y})\n"),
        false => format!("\"LINESTRING ({x} {y}, {u} {v})\"\n"),
    };
    let rows: String = segments.iter().map(row).collect();
    Source::bytes("lines.csv", format!("WKT\n{rows}").into_bytes())
}

fn request(sites: &[Point<2>], segments: &[Segment], price: f64) -> Solve {
    let mut request = Solve::sites(sites);
    request.ground.existing.extend((!segments.is_empty()).then(|| drawn(segments)));
    request.ground.junction_cost = Some(price);
    request
}

#[track_caller]
fn proven(sites: &[Point<2>], segments: &[Segment], price: f64) -> Network {
    let network = Network::solve(&request(sites, segments, price)).unwrap();
    assert_eq!(network.optimality(), Optimality::Proven, "{sites:?} {segments:?} {price}");
    network
}

/// They lie round the unit square as well as in it, and one in five is a single point.
fn segments(count: usize, seed: u64) -> Vec<Segment> {
    let ends = random_points::<2>(2 * count, seed + 77_000);
    let segment = |(pair, number): (&[Point<2>], u64)| {
        let [from, to] = [pair[0], pair[1]].map(|end| end.map(|x| 2.0 * x - 0.5));
        [from, if number % 5 == 4 { from } else { to }]
    };
    ends.chunks(2).zip(seed..).map(segment).collect()
}

fn seeds(default: u64) -> std::ops::Range<u64> {
    0..std::env::var("STEINER_ADAPT_SEEDS").map_or(default, |count| count.parse().unwrap())
}

#[track_caller]
fn assert_is_least(sites: &[Point<2>], segments: &[Segment], price: f64) {
    let cost = proven(sites, segments, price).cost();
    let least = brute_force::cheapest(sites, segments, price);
    // The brute force gives the cost of a real network, and may stop a little short of its optimum.
    assert!(
        (-1e-6..1e-9).contains(&(cost - least)),
        "{cost} against {least} on {sites:?} {segments:?} {price}"
    );
}

#[test]
fn an_existing_network_is_tapped_as_the_brute_force_taps_it() {
    for seed in seeds(300) {
        let sites = random_points(if seed % 10 == 9 { 5 } else { 2 + seed as usize % 3 }, seed);
        let price = [0.0, 0.01, 0.05, 0.15, 0.5][seed as usize / 3 % 5];
        assert_is_least(&sites, &segments(1 + seed as usize / 15 % 3, seed), price);
    }
}

/// The brute force has junctions of five and six ways, and near-regular polygons are where they would win.
#[test]
fn junctions_are_priced_as_the_brute_force_prices_them() {
    for seed in seeds(96) {
        let count = if seed % 16 == 15 { 6 } else { 4 + seed as usize / 2 % 2 };
        let corner = |it: usize| (it as f64 * std::f64::consts::TAU / count as f64).sin_cos();
        let polygon: Vec<_> = (0..count).map(corner).map(|(y, x)| [x / 2.0, y / 2.0]).collect();
        let sites =
            if seed % 2 == 0 { random_points(count, seed) } else { shaken(&polygon, 0.03, seed) };
        assert_is_least(&sites, &[], 0.15 * random_points::<1>(1, seed)[0][0].powi(2));
    }
}

#[test]
fn a_price_of_nothing_changes_nothing_and_never_gives_the_spanning_tree() {
    for seed in 0..30 {
        let sites = random_points(3 + 2 * seed as usize, seed);
        let sites = if seed % 3 == 0 { snapped(&sites, 6.0) } else { sites };
        let (plain, free) =
            (Network::solve(&Solve::sites(&sites[..])).unwrap(), proven(&sites, &[], 0.0));
        assert_eq!((free.edges(), free.summary()), (plain.edges(), plain.summary()));
        assert_eq!(free.steiner::<2>().unwrap(), plain.steiner::<2>().unwrap());
        assert_near(proven(&sites, &[], f64::INFINITY).cost(), spanning_length(&sites), 1e-9);
        assert_near(proven(&sites, &[], 1e-12).cost(), plain.cost(), 1e-8);
    }
}

#[test]
fn the_cost_never_rises_as_lines_are_added() {
    for seed in 0..12 {
        let (sites, all) = (random_points(30, seed), segments(8, seed));
        let price = [0.0, 0.004, 0.03][seed as usize % 3];
        let costs: Vec<f64> =
            (1..=8).map(|count| proven(&sites, &all[..count], price).cost()).collect();
        assert!(costs.is_sorted_by(|&a, &b| b <= a + 1e-9) && costs[7] < costs[0], "{costs:?}");
    }
}

#[test]
fn the_heuristic_and_the_search_among_obstacles_come_near_the_proof() {
    for seed in 0..6 {
        let (sites, lines) = (random_points(6, seed), segments(2, seed));
        let price = [0.0, 0.02][seed as usize % 2];
        let least = proven(&sites, &lines, price).cost();
        let mut request = request(&sites, &lines, price);
        request.search = SolveOptions::new(Method::Heuristic);
        assert_near(Network::solve(&request).unwrap().cost(), least, 1e-3 * least);
        // Cheap ground cannot be left out of account, though this is too near 1 to matter.
        let ground = "weight,WKT\n0.999999,\"POLYGON ((0.3 0.3, 0.7 0.3, 0.6 0.7, 0.3 0.3))\"";
        request.ground.obstacles.push(Source::bytes("ground.csv", ground.into()));
        assert_near(Network::solve(&request).unwrap().cost(), least, 1e-5 * least);
    }
}

#[test]
fn first_order_slides_a_tap_and_errs_by_the_square_of_the_move() {
    let (sites, line) = ([[0.0, 2.0], [1.0, 2.2]], [[[-9.0, 0.0], [9.0, 0.0]]]);
    let tree = proven(&sites, &line, 0.0);
    // The stem of a Y on a line is upright, so the junction moves linearly. A site above the Y bends the tree.
    let bent = proven(&[[0.0, 2.0], [1.0, 2.2], [1.6, 3.4], [2.2, 2.4]], &line, 0.0);
    let error = |tree: &Network, size: f64| {
        let moved = shaken(tree.terminals().unwrap(), size, 3);
        let step = tree.adapt(&Adapt::to(&moved[..]).by(FirstOrder::steps(1))).unwrap();
        let tap = step.taps()[0] - moved.len();
        assert_near(step.steiner::<2>().unwrap()[tap][1], 0.0, 1e-15);
        step.cost() - proven(&moved, &line, 0.0).cost()
    };
    assert_near(error(&tree, 0.05), 0.0, 1e-12);
    let ratio = error(&bent, 0.02) / error(&bent, 0.01);
    assert!((12.0..20.0).contains(&ratio), "the excess cost is of fourth order: {ratio}");
}

#[test]
fn phases_chain_and_take_nothing_out() {
    let all = random_points::<2>(60, 5);
    let (mut phase, mut built) = (proven(&all[..40], &[], 0.0), Vec::new());
    for count in [50, 60] {
        let nodes = [phase.terminals().unwrap(), &phase.steiner::<2>().unwrap()].concat();
        built.extend(phase.edges().iter().map(|ends| ends.map(|end| nodes[end])));
        let mut next = Adapt::default();
        next.revision.add.push(all[count - 10..count].into());
        next.is_built = true;
        phase = phase.adapt(&next).unwrap();
        assert_eq!(phase.optimality(), Optimality::Proven);
        assert_eq!(phase.changes().unwrap().links_removed, [[0; 2]; 0]);
        assert_near(phase.cost(), proven(&all[count - 10..count], &built, 0.0).cost(), 1e-9);
        assert!(phase.check(&Check::default()).unwrap().is_proven);
    }
}

#[test]
fn slack_stays_within_its_share_and_halves_the_changes() {
    let changed =
        |it: &Network| it.changes().map(|it| it.links_added.len() + it.links_removed.len());
    for seed in 0..4 {
        let sites = random_points::<2>(200, seed);
        let (tree, mut request) =
            (proven(&sites, &[], 0.0), Adapt::to(&noisy(&shortest(&sites), 0.05, seed)[..]));
        let plain = tree.adapt(&request).unwrap();
        let kept = plain.kept_cost().unwrap();
        let [none, little, ample] = [0.0, 1e-3, kept / plain.cost() - 1.0 + 1e-9].map(|share| {
            request.slack = Some(share);
            let frugal = tree.adapt(&request).unwrap();
            assert!(frugal.cost() <= plain.cost() * (1.0 + share + 1e-12));
            changed(&frugal).unwrap()
        });
        let all = changed(&plain).unwrap();
        assert!(
            none <= all && 2 * little <= all && ample <= little.max(all / 4),
            "{all} {none} {little} {ample}"
        );
    }
}

#[test]
fn slack_keeps_no_link_between_sites_that_have_reached_the_network() {
    let line = [[[-9.0, 0.0], [9.0, 0.0]]];
    let tree = proven(&[[0.0, 3.0], [1.0, 3.0], [5.0, 4.0]], &line, 0.0);
    for last in [0.0, 4.0] {
        let mut request = Adapt::to([[0.0, 0.0], [1.0, 0.0], [5.0, last]]);
        request.slack = Some(10.0);
        let frugal = tree.adapt(&request).unwrap();
        assert!(
            frugal.edges().iter().all(|ends| ends.contains(&2)) && frugal.cost() <= 11.0 * last
        );
    }
}
