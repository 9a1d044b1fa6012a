//! Solving on a surface.

use geographiclib_rs::InverseGeodesic;
use nalgebra::{Rotation3, Vector3};
use steiner_adapt::harness::suite::{random_places, random_points};
use steiner_adapt::solve::{Method, SurfaceSolution, solve_on};
use steiner_adapt::surface::{Ellipsoid, Geodesic, Surface, SurfaceTree};
use steiner_adapt::{Error, Optimality, Point, SolveOptions, Tree};

use crate::support::*;

fn solved(sites: &[Point<3>], surface: Ellipsoid) -> SurfaceSolution {
    let solution = solve_on(sites, surface, &SolveOptions::default()).unwrap();
    assert!(solution.tree.in_space().terminals() == sites && solution.tree.meets_conditions());
    solution
}

fn sphere() -> Ellipsoid {
    Ellipsoid::new(1.0, 0.0).unwrap()
}

#[test]
fn the_octant_has_its_closed_form_and_meets_at_120_degrees() {
    let octant = |surface: Ellipsoid| {
        solved(&[[0.0, 0.0], [90.0, 0.0], [0.0, 90.0]].map(|it| surface.point(it)), surface).tree
    };
    assert_near(octant(sphere()).length(), 3.0 * (1.0 / 3.0_f64.sqrt()).acos(), 1e-14);
    let (earth, tree) = (Ellipsoid::wgs84(), octant(Ellipsoid::wgs84()));
    assert_near(tree.length(), 18_258_975.9, 0.05);
    let [lon, lat] = earth.degrees(tree.in_space().steiner()[0]);
    let azimuth = |lon2: f64, lat2: f64| {
        let (azimuth, _, _): (f64, f64, f64) =
            geographiclib_rs::Geodesic::wgs84().inverse(lat, lon, lat2, lon2);
        azimuth
    };
    assert_at(
        [azimuth(0.0, 0.0), azimuth(90.0, 0.0), azimuth(0.0, 90.0)],
        [-120.0, 120.0, 0.0],
        1e-9,
    );
}

#[test]
fn short_and_long_geodesics_agree_where_they_meet() {
    let earth = Ellipsoid::wgs84();
    let poles = [[0.0, 90.0], [0.0, -90.0], [77.0, 89.9999]].map(|it| earth.point(it));
    for from in random_places(&earth, 50, 1).into_iter().chain(poles) {
        for length in [1.0, 6.0, 7.0, 630.0, 645.0, 1e6] {
            let to = earth.travel(from, [0.6 * length, -0.8 * length]);
            let there = earth.geodesic(from, to);
            assert!(earth.contains(to));
            assert_at(
                there.headings[0].map(|it| it * there.length),
                [0.6 * length, -0.8 * length],
                3e-8,
            );
            let back = earth.travel(to, there.headings[1].map(|it| -it * there.length));
            assert_at(back, from, 3e-8);
        }
    }
}

/// Weiszfeld's iteration from several starts, for each full topology. It shares nothing with the solver but
/// the geodesics, and leaves the last digits of a collapsed edge to the smaller topologies.
fn best_of_all_topologies(sites: &[Point<3>], surface: &Ellipsoid) -> f64 {
    fn topologies(count: usize) -> Vec<Vec<[usize; 2]>> {
        (3..count).fold(vec![(0..3).map(|site| [site, count]).collect()], |all, site| {
            let split = |edges: &Vec<[usize; 2]>, index: usize| {
                let (mut edges, new) = (edges.clone(), count + site - 2);
                let [a, b] = edges.swap_remove(index);
                edges.extend([[a, new], [b, new], [site, new]]);
                edges
            };
            all.iter().flat_map(|edges| (0..edges.len()).map(|index| split(edges, index))).collect()
        })
    }
    let full = |sites: &[Point<3>], edges: &[[usize; 2]], start: usize| {
        let (count, mut nodes) = (sites.len(), sites.to_vec());
        let nudged = |steiner: usize| {
            let size = surface.geodesic(sites[0], sites[1]).length / 20.0;
            surface.travel(sites[start], [size, size * steiner as f64 / 3.0])
        };
        nodes.extend((0..count - 2).map(nudged));
        let length = |nodes: &[Point<3>]| {
            edges.iter().map(|&[a, b]| surface.geodesic(nodes[a], nodes[b]).length).sum::<f64>()
        };
        let mut last = f64::INFINITY;
        for _ in 0..400 {
            let mut shortest = f64::INFINITY;
            for node in (count..nodes.len()).cycle().take(5 * (count - 2)) {
                let (mut pull, mut weight) = ([0.0; 2], 0.0);
                for &[a, b] in edges.iter().filter(|edge| edge.contains(&node)) {
                    let Geodesic { length, headings: [[east, north], _], .. } =
                        surface.geodesic(nodes[node], nodes[a + b - node]);
                    (pull, weight) = ([pull[0] + east, pull[1] + north], weight + 1.0 / length);
                    shortest = shortest.min(length);
                }
                nodes[node] = surface.travel(nodes[node], pull.map(|it| 1.5 * it / weight));
            }
            let now = length(&nodes);
            if (std::mem::replace(&mut last, now) - now).abs() < 1e-13 * now
                || shortest < 1e-4 * now
            {
                break;
            }
        }
        last
    };
    // By set of sites: a full tree, or two trees that share a site.
    let mut best = vec![0.0_f64; 1 << sites.len()];
    for set in (0..best.len()).filter(|set| set.count_ones() > 1) {
        let members: Vec<usize> = (0..sites.len()).filter(|site| set >> site & 1 == 1).collect();
        let own: Vec<Point<3>> = members.iter().map(|&site| sites[site]).collect();
        best[set] =
            if let [a, b] = own[..] { surface.geodesic(a, b).length } else { f64::INFINITY };
        for edges in topologies(own.len()).iter().filter(|_| own.len() > 2) {
            best[set] = [0, own.len() - 1]
                .map(|start| full(&own, edges, start))
                .into_iter()
                .fold(best[set], f64::min);
        }
        for part in (1..set).filter(|&part| part & !set == 0 && part.count_ones() > 1) {
            for shared in members.iter().map(|site| 1 << site).filter(|bit| part & bit != 0) {
                best[set] = best[set].min(best[part] + best[set & !part | shared]);
            }
        }
    }
    best[best.len() - 1]
}

#[test]
fn a_few_sites_anywhere_get_the_best_of_all_topologies() {
    let seeds = std::env::var("STEINER_ADAPT_SEEDS").map_or(24, |count| count.parse().unwrap());
    for seed in 0..seeds {
        let surface =
            [sphere(), Ellipsoid::wgs84(), Ellipsoid::new(3.4, 0.006).unwrap()][seed as usize % 3];
        let sites = random_places(&surface, 3 + seed as usize % 4, seed);
        let ratio =
            solved(&sites, surface).tree.length() / best_of_all_topologies(&sites, &surface);
        assert!((ratio - 1.0).abs() < 1e-9, "seed {seed}: {:e}", ratio - 1.0);
    }
}

#[test]
fn no_rotation_of_the_sphere_changes_the_length() {
    for (seed, turn) in (0..60).zip(random_points::<3>(60, 1)) {
        let sites =
            random_places(&sphere(), if seed < 50 { 2 + seed as usize % 6 } else { 40 }, seed);
        let rotation = Rotation3::new(Vector3::from(turn) * 4.0);
        let turned: Vec<Point<3>> =
            sites.iter().map(|&site| (rotation * Vector3::from(site)).into()).collect();
        let [length, same] = [sites, turned].map(|sites| solved(&sites, sphere()).tree.length());
        assert!((same / length - 1.0).abs() < 1e-9, "seed {seed}: {length} and {same}");
    }
}

#[test]
fn poles_repeats_and_antipodes_are_joined() {
    let half_turn = std::f64::consts::PI;
    let cases: [(&[Point<2>], f64); 7] = [
        (&[[5.0, 5.0]], 0.0),
        (&[[0.0, 90.0], [120.0, 90.0], [-33.0, 90.0]], 0.0),
        (&[[180.0, 10.0], [-180.0, 10.0], [180.0, 100.0 - 180.0]], half_turn / 2.0),
        (&[[10.0, 20.0], [-170.0, -20.0]], half_turn),
        (&[[0.0, 90.0], [0.0, -90.0], [40.0, 10.0], [0.0, 90.0]], half_turn),
        (&[[0.0, 0.0], [120.0, 0.0], [-120.0, 0.0]], half_turn * 4.0 / 3.0),
        (&[[0.0, 80.0], [120.0, 80.0], [240.0, 80.0], [120.0, 80.0]], half_turn / 6.0),
    ];
    for (places, length) in cases {
        let on = |surface: Ellipsoid| {
            solved(&places.iter().map(|&it| surface.point(it)).collect::<Vec<_>>(), surface)
                .tree
                .length()
        };
        assert_near(on(sphere()), length, 1e-12);
        assert_near(on(Ellipsoid::wgs84()) / 6.371e6, length, 0.005 * length);
    }
    // Every site has its antipode, and every link its rivals.
    let grid: Vec<Point<3>> = (0..84)
        .map(|i| sphere().point([f64::from(i % 12 * 30), f64::from(i / 12 * 30 - 90)]))
        .collect();
    assert!(solved(&grid, sphere()).tree.length() < 61.0 * half_turn / 6.0);
}

#[test]
fn a_shrinking_network_tends_to_the_planar_one_at_second_order_and_its_bound_holds() {
    let (earth, points) = (Ellipsoid::wgs84(), random_points::<2>(30, 2));
    let flat = shortest(&points).length();
    let at = |size: f64| {
        let place = |point: &Point<2>| {
            earth.travel(earth.point([179.9, -60.0]), point.map(|x| (x - 0.5) * size))
        };
        let solution = solved(&points.iter().map(place).collect::<Vec<_>>(), earth);
        let length = solution.tree.length();
        (
            1.0 - length / (flat * size),
            1.0 - solution.lower_bound.unwrap() / length,
            solution.optimality,
        )
    };
    let (near, far) = (at(1e4), at(1e6));
    assert_near((far.0 / near.0).log10() / 2.0, 2.0, 0.01);
    assert!(0.0 < near.1 && near.1 < 1e-6 && 0.0 < far.1 && far.1 < 1e-2, "{near:?} {far:?}");
    assert_eq!([at(300.0).2, near.2], [Optimality::Proven, Optimality::Local]);
}

/// Another surface needs only this much.
#[derive(Debug)]
struct Floor;

impl Surface for Floor {
    fn contains(&self, point: Point<3>) -> bool {
        point[2] == 0.0
    }

    fn geodesic(&self, from: Point<3>, to: Point<3>) -> Geodesic {
        let (east, north) = (to[0] - from[0], to[1] - from[1]);
        let length = east.hypot(north);
        let heading = if length > 0.0 { [east / length, north / length] } else { [1.0, 0.0] };
        Geodesic { length, headings: [heading; 2], reduced_length: length, scales: [1.0; 2] }
    }

    fn travel(&self, [x, y, z]: Point<3>, [east, north]: Point<2>) -> Point<3> {
        [x + east, y + north, z]
    }

    fn greatest_curvature(&self) -> f64 {
        0.0
    }
}

#[test]
fn on_a_flat_surface_it_finds_the_planar_tree() {
    let points = random_points::<2>(200, 3);
    let sites: Vec<Point<3>> = points.iter().map(|&[x, y]| [x, y, 0.0]).collect();
    for (method, claim) in
        [(Method::Heuristic, Optimality::Local), (Method::Auto, Optimality::Proven)]
    {
        let solution = solve_on(&sites, Floor, &SolveOptions::new(method)).unwrap();
        assert_near(solution.tree.length(), shortest(&points).length(), 1e-10);
        assert_eq!(solution.optimality, claim);
    }
}

#[test]
fn points_off_the_surface_are_refused() {
    let sites = [[1.0, 0.0, 0.0], [0.0, 1.1, 0.0]];
    let refusal = Some(Error::OffSurface { point: 1 });
    assert_eq!(solve_on(&sites, sphere(), &SolveOptions::default()).err(), refusal);
    let tree = Tree::new(sites.to_vec(), vec![], vec![[0, 1]]).unwrap();
    assert_eq!(SurfaceTree::new(tree, sphere()).err(), refusal);
    assert!(Ellipsoid::new(f64::NAN, 0.0).is_err() && Ellipsoid::new(1.0, 0.5).is_err());
}
