use std::time::Duration;

use steiner_adapt::ground::{Ground, MOST_CORNERS, Obstacle, RoutedTree, SOLID};
use steiner_adapt::harness::suite::random_points;
use steiner_adapt::solve::{Method, RoutedSolution, solve_among};
use steiner_adapt::{Error, Optimality, Point, SolveOptions, Tree, truth};

use crate::support::{assert_at, assert_near, block, shortest, snapped, triangle, triangles};

fn cheapest(terminals: &[Point<2>], obstacles: &[Obstacle]) -> RoutedSolution {
    solve_among(terminals, &Ground::new(obstacles.to_vec()), &SolveOptions::default()).unwrap()
}

fn cost(terminals: &[Point<2>], obstacles: &[Obstacle]) -> f64 {
    cheapest(terminals, obstacles).costing.cost()
}

#[test]
fn a_link_refracts_by_snells_law() {
    for (weight, sine) in [(1.01, 0.9), (1.5, 0.6), (20.0, 0.3), (0.5, 0.4_f64)] {
        let toward = |sine: f64, length: f64| [length * sine, -length * (1.0 - sine * sine).sqrt()];
        let solution = cheapest(
            &[toward(sine, -2.0), toward(sine / weight, 3.0)],
            &[block([-99.0, 99.0], [-99.0, 0.0], weight)],
        );
        assert_near(solution.costing.cost(), 2.0 + 3.0 * weight, 1e-12);
        assert_at(solution.tree.routes()[0][0], [0.0, 0.0], 1e-10);
    }
}

#[test]
fn a_link_leaves_at_the_critical_angle_where_that_pays() {
    for weight in [1.01, 1.03, 1.2, 5.0_f64] {
        let by_the_bank = 10.0 + 2.0 * (weight * weight - 1.0).sqrt();
        let found =
            cost(&[[0.0, -1.0], [10.0, -1.0]], &[block([-99.0, 99.0], [-99.0, 0.0], weight)]);
        assert_near(found, by_the_bank.min(10.0 * weight), 1e-12);
        let road = block([-99.0, 99.0], [0.0, 0.01], 1.0 / weight);
        assert_near(
            cost(&[[0.0, -1.0], [10.0, -1.0]], &[road]),
            (by_the_bank / weight).min(10.0),
            1e-12,
        );
    }
}

#[test]
fn a_boundary_pays_its_cheaper_side_and_an_overlap_the_highest_weight() {
    let ends = [[0.0, -1.5], [0.0, 1.5]];
    let beside = |west: f64, east: f64| {
        cost(&ends, &[block([-9.0, 0.0], [-1.0, 1.0], west), block([0.0, 9.0], [-1.0, 1.0], east)])
    };
    assert_near(beside(SOLID, 1.0), 3.0, 1e-12);
    assert_near(beside(3.0, 2.0), 5.0, 1e-12);
    assert_near(beside(SOLID, SOLID), 2.0 + 2.0 * 9.0_f64.hypot(0.5), 1e-12);
    let nested = [
        block([-9.0, 9.0], [-1.0, 1.0], 2.0),
        block([-9.0, 9.0], [0.0, 0.5], 0.1),
        block([-9.0, 9.0], [-0.5, 0.0], 4.0),
    ];
    assert_near(cost(&ends, &nested), 6.0, 1e-12);
}

#[test]
fn a_junction_beside_a_strip_is_where_symbolic_derivatives_put_it() {
    let solution = cheapest(&triangle(0.0), &[block([0.5, 0.7], [-9.0, 9.0], 1.5)]);
    assert_near(solution.costing.cost(), 2.034_253_294, 1e-9);
    assert_at(solution.tree.tree().steiner()[0], [0.205_667_592, 0.201_740_714], 1e-9);
    let crossings = solution.tree.routes().concat();
    assert_at(crossings[0], [0.7, 0.083_491_995], 1e-9);
    assert_at(crossings[1], [0.5, 0.119_826_048], 1e-9);
}

#[test]
fn a_site_in_a_lake_or_on_its_island_is_named_and_can_be_let_out() {
    let mut lake = block([-2.0, 2.0], [-3.0, 3.0], SOLID).named("Mere");
    lake.rings.extend(block([-1.0, 1.0], [-1.0, 1.0], 1.0).rings);
    let obstacle = "Mere".to_owned();
    for (x, error) in [
        (1.25, Error::InSolidGround { terminal: 2, obstacle: obstacle.clone() }),
        (0.5, Error::CutOff { terminal: 2, obstacle }),
    ] {
        let (terminals, mut ground) =
            ([[5.0, 0.0], [6.0, 0.0], [x, 0.0]], Ground::new(vec![lake.clone()]));
        assert_eq!(solve_among(&terminals, &ground, &SolveOptions::default()).unwrap_err(), error);
        ground.let_out(&terminals).unwrap();
        assert_eq!(ground.exits, [(2, [2.0, 0.0])].into());
        let solution = solve_among(&terminals, &ground, &SolveOptions::default()).unwrap();
        assert_near(solution.costing.cost(), 6.0 - x, 1e-12);
    }
}

#[test]
fn weight_one_changes_nothing_and_cost_never_falls_as_a_weight_rises() {
    for seed in 0..4 {
        let terminals = random_points(6, seed);
        let plain = cheapest(&terminals, &triangles(&[1.0; 3], seed));
        assert_eq!(
            (plain.tree.tree(), plain.optimality),
            (&shortest(&terminals), Optimality::Proven)
        );
        let costs = [0.5, 0.9, 1.0, 1.05, 1.3, 2.0, 10.0]
            .map(|weight| cost(&terminals, &triangles(&[weight, 1.5, weight], seed)));
        assert!(
            costs.windows(2).all(|pair| pair[0] <= pair[1] * (1.0 + 1e-12)) && costs[0] < costs[6],
            "{seed}: {costs:?}"
        );
    }
}

#[test]
fn rotation_scaling_survey_offsets_and_ring_direction_change_nothing() {
    for seed in 0..6 {
        let (terminals, obstacles) = (random_points(6, seed), triangles(&[0.6, 1.4, 3.0], seed));
        let expected = cost(&terminals, &obstacles);
        for (angle, scale, offset) in [(1.0, 1.0, 0.0), (0.0, 1e-9, 0.0), (2.5_f64, 1e3, 5e6)] {
            let (sine, cosine) = angle.sin_cos();
            let map = |points: &[Point<2>]| -> Vec<Point<2>> {
                points
                    .iter()
                    .rev()
                    .map(|[x, y]| {
                        [cosine * x - sine * y, sine * x + cosine * y].map(|it| it * scale + offset)
                    })
                    .collect()
            };
            let moved: Vec<Obstacle> = obstacles
                .iter()
                .map(|it| Obstacle::new(vec![map(&it.rings[0])], it.weight))
                .collect();
            assert_near(cost(&map(&terminals), &moved) / scale, expected, 1e-9);
        }
    }
}

#[test]
fn forces_balance_among_obstacles_that_touch_and_overlap() {
    for seed in 0..60 {
        let mut obstacles = triangles(&[SOLID, 0.4, 1.1, 2.0, 30.0], seed);
        let mut terminals = random_points(9, seed);
        if seed % 2 == 0 {
            terminals = snapped(&terminals, 6.0);
            obstacles.iter_mut().for_each(|it| it.rings[0] = snapped(&it.rings[0], 6.0));
        }
        let mut ground = Ground::new(obstacles);
        ground.let_out(&terminals).unwrap();
        let solution =
            solve_among(&terminals, &ground, &SolveOptions::new(Method::Heuristic)).unwrap();
        let worst = truth::imbalances(&solution.tree, &ground).unwrap().first().copied();
        assert!(worst.is_none_or(|worst| worst.force < 1e-8), "{seed}: {worst:?}");
        assert_eq!(solution.tree.tree().terminals(), terminals);
    }
}

#[test]
fn the_truth_sees_a_wrong_crossing_and_a_link_in_solid_ground() {
    let tree = Tree::new(vec![[-4.0, 3.0], [3.0, -4.0]], vec![], vec![[0, 1]]).unwrap();
    let below =
        |weight: f64| Ground::new(vec![block([-9.0, 9.0], [-9.0, 0.0], weight).named("Fen")]);
    let through = |x: f64| RoutedTree::new(tree.clone(), vec![vec![[x, 0.0]]]).unwrap();
    assert_eq!(truth::imbalances(&through(0.0), &below(4.0 / 3.0)).unwrap(), []);
    assert_near(truth::imbalances(&through(0.0), &below(2.0)).unwrap()[0].force, 0.2, 1e-9);
    assert_eq!(
        truth::cost(&through(0.0), &below(2.0)).unwrap().lengths_by_weight,
        [(1.0, 5.0), (2.0, 5.0)]
    );
    let blocked = truth::cost(&through(1.0), &below(SOLID)).unwrap();
    assert_eq!((blocked.cost(), blocked.links[0].enters.as_deref()), (SOLID, Some("Fen")));
}

#[test]
fn the_result_does_not_depend_on_the_thread_count() {
    for weights in [[SOLID; 2], [2.0, 0.7]] {
        let (terminals, mut ground) = (random_points(15, 3), Ground::new(triangles(&weights, 3)));
        ground.let_out(&terminals).unwrap();
        let tree = |threads| {
            let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
            pool.install(|| {
                solve_among(&terminals, &ground, &SolveOptions::default()).unwrap().tree
            })
        };
        assert_eq!(tree(1), tree(3));
    }
}

#[test]
fn a_search_with_no_time_still_gives_a_tree_and_claims_no_proof() {
    let (terminals, ground) =
        (random_points(40, 1), Ground::new(vec![block([0.5, 0.500_1], [0.1, 0.9], SOLID)]));
    let solution =
        solve_among(&terminals, &ground, &SolveOptions::default().with_time_limit(Duration::ZERO))
            .unwrap();
    assert!(solution.costing.cost().is_finite() && solution.optimality != Optimality::Proven);
}

#[test]
fn bad_ground_is_refused() {
    let refusal = |obstacle| {
        solve_among(&triangle(0.0), &Ground::new(vec![obstacle]), &SolveOptions::default())
            .unwrap_err()
    };
    for weight in [0.0, -1.0, f64::NAN, 1e300] {
        assert!(matches!(refusal(block([2.0, 3.0], [2.0, 3.0], weight)), Error::Setting { .. }));
    }
    assert!(matches!(refusal(block([2.0, f64::NAN], [2.0, 3.0], 2.0)), Error::Coordinate { .. }));
    let crowded = Obstacle::new(vec![vec![[2.0, 2.0]; MOST_CORNERS + 1]], SOLID);
    assert!(matches!(refusal(crowded), Error::TooManyCorners { .. }));
}
