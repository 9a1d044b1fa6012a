use std::f64::consts::TAU;

use steiner_adapt::adapt::{Radius, Reoptimise, Sensitivity, Stability};
use steiner_adapt::harness::suite::random_points;
use steiner_adapt::solve::Method;
use steiner_adapt::{Adapter, Point, SolveOptions, Tree, solve, truth};

use crate::support::*;

const RECTANGLE: [Point<2>; 4] = [[0.0, 0.0], [1.02, 0.0], [0.0, 1.0], [1.02, 1.0]];

fn stability<const D: usize>(tree: &Tree<D>) -> Stability {
    Sensitivity::new(tree).unwrap().stability(None).unwrap()
}

/// Small sets go to the enumeration of topologies, which shares no test with the generator that the radii use.
fn holds<const D: usize>(tree: &Tree<D>, directions: &[(usize, Point<3>)], distance: f64) -> bool {
    let mut moved = tree.terminals().to_vec();
    for (terminal, direction) in directions {
        (0..D).for_each(|axis| moved[*terminal][axis] += distance * direction[axis]);
    }
    let kept = Reoptimise::Newton.adapt(tree, &moved).unwrap();
    let method = if moved.len() <= 6 { Method::Topologies } else { Method::Exact };
    let shortest = solve(&moved, &SolveOptions::new(method)).unwrap().tree.length();
    kept.breaches.is_empty() && kept.tree.length() <= shortest * (1.0 + 1e-11)
}

fn heading(turns: f64) -> Point<3> {
    [(TAU * turns).cos(), (TAU * turns).sin(), 0.0]
}

/// Checks every radius from both sides, and returns the joint radius as a share of its witness.
fn assert_sound(tree: &Tree<2>) -> f64 {
    let (found, count) = (stability(tree), tree.terminals().len());
    for (terminal, radius) in found.radii.iter().enumerate() {
        let Radius { distance, directions, is_guaranteed, .. } = radius.as_ref().unwrap();
        assert!(is_guaranteed);
        if *distance > 1e-6 * tree.typical_edge() {
            let all = (0..6).map(|step| heading(f64::from(step) / 6.0)).chain([directions[0].1]);
            all.for_each(|to| {
                assert!(holds(tree, &[(terminal, to)], 0.99 * distance), "{terminal} of {count}")
            });
            assert!(!holds(tree, directions, 1.05 * distance), "{terminal} of {count}");
        }
    }
    let Radius { distance, witness, directions, is_guaranteed, .. } = found.joint.unwrap();
    assert!(is_guaranteed && distance <= witness);
    if distance > 0.0 {
        assert!(holds(tree, &directions, distance) && !holds(tree, &directions, 1.05 * witness));
        for seed in 0..6 {
            let turns = random_points::<2>(count, seed).into_iter().map(|it| heading(it[0]));
            assert!(holds(tree, &Vec::from_iter(turns.enumerate()), distance));
        }
    }
    distance / witness
}

#[test]
fn radii_hold_from_both_sides_on_random_sets() {
    let trees = (0..26).map(|seed| shortest(&random_points::<2>(3 + seed as usize, seed)));
    let mut shares: Vec<f64> = trees.map(|tree| assert_sound(&tree)).collect();
    shares.sort_by(f64::total_cmp);
    assert!(shares[shares.len() / 2] > 0.5, "{shares:?}");
}

#[test]
fn radii_hold_on_rows_clusters_and_survey_coordinates() {
    let grid: Vec<Point<2>> =
        (0..12).map(|it| [f64::from(it % 4), 1.1 * f64::from(it / 4)]).collect();
    let line: Vec<Point<2>> = (0..7).map(|it| [f64::from(it * it), 0.0]).collect();
    let far = |(index, [x, y]): (usize, Point<2>)| {
        [x + 30.0 * (index % 3) as f64, y + 9.0 * (index % 2) as f64]
    };
    let clusters = random_points(14, 3).into_iter().enumerate().map(far).collect();
    let survey =
        random_points(9, 4).into_iter().map(|[x, y]| [5e5 + 900.0 * x, 6e6 + 900.0 * y]).collect();
    for points in [shaken(&grid, 0.03, 1), line, clusters, survey] {
        assert_sound(&shortest(&points));
    }
}

#[test]
fn the_rectangle_has_its_closed_forms() {
    let found = stability(&shortest(&RECTANGLE));
    let gap = 0.02 * (3_f64.sqrt() - 1.0);
    let next_best = found.next_best.unwrap();
    assert!(next_best.is_proven && next_best.rival.links_added.len() == 5);
    assert_near(next_best.gap, gap, 1e-12);
    // The two topologies pull a corner in directions that are 30° apart.
    let slope = 2.0 * (TAU / 24.0).sin();
    for radius in found.radii.iter().flatten() {
        assert_near(radius.distance, gap / slope, 3e-4);
        assert!(radius.rival.is_some());
    }
    assert_near(found.joint.unwrap().witness, gap / (4.0 * slope), 1e-7);
}

#[test]
fn a_tie_has_no_radius() {
    let grid: Vec<Point<2>> = (0..9).map(|it| [f64::from(it % 3), f64::from(it / 3)]).collect();
    for points in [&[[0.0, 0.0], [1.0, 0.0], [0.0, 1.0], [1.0, 1.0]], &grid[..]] {
        let found = stability(&shortest(points));
        assert!(
            found.radii.iter().chain([&found.joint]).all(|it| it.as_ref().unwrap().distance == 0.0)
        );
        assert_eq!(found.next_best.unwrap().gap, 0.0);
    }
}

#[test]
fn repeated_terminals_cannot_move_and_two_can_go_anywhere() {
    let found = stability(&shortest(&[&RECTANGLE[..], &RECTANGLE[..1]].concat()));
    let are_stuck: Vec<bool> =
        found.radii.iter().map(|it| it.as_ref().unwrap().distance == 0.0).collect();
    assert_eq!(
        (are_stuck, found.joint.unwrap().distance),
        (vec![true, false, false, false, true], 0.0)
    );
    for count in [1, 2] {
        let found = stability(&shortest(&RECTANGLE[..count]));
        assert!(found.radii.iter().all(Option::is_none) && found.joint.is_none());
    }
    assert!(stability(&shortest(&triangle(0.0))).is_unrivalled);
}

#[test]
fn a_tree_that_is_not_the_shortest_has_no_radius() {
    let tall = RECTANGLE.map(|[x, y]| [x, 1.1 * y]);
    let found = stability(&truth::newton(&shortest(&RECTANGLE), &tall).unwrap().tree);
    assert!(found.radii.iter().all(|it| it.as_ref().is_some_and(|it| it.distance == 0.0)));
    assert_near(found.next_best.unwrap().gap, -0.08 * (3_f64.sqrt() - 1.0), 1e-12);
}

/// Every Steiner tree is the optimum of a full topology, so all of those are optimised.
#[test]
fn the_next_best_tree_is_that_of_an_enumeration() {
    let mut with_rival = 0;
    for seed in 0..20 {
        let points = random_points::<2>(6, seed);
        let mut topologies = vec![vec![[0, 6], [1, 6], [2, 6]]];
        for (terminal, steiner) in [(3, 7), (4, 8), (5, 9)] {
            let split = |edges: &Vec<[usize; 2]>, at: usize| {
                [
                    &edges[..at],
                    &edges[at + 1..],
                    &[[edges[at][0], steiner], [edges[at][1], steiner], [terminal, steiner]],
                ]
                .concat()
            };
            topologies =
                topologies.iter().flat_map(|it| (0..it.len()).map(|at| split(it, at))).collect();
        }
        let tree = shortest(&points);
        let optimum = |edges| {
            truth::newton(&Tree::new(points.clone(), random_points(4, 1), edges).unwrap(), &points)
                .unwrap()
                .tree
        };
        let gaps = topologies
            .into_iter()
            .map(optimum)
            .filter(Tree::meets_conditions)
            .map(|it| it.length() - tree.length());
        let expected = gaps.filter(|&gap| gap > 1e-9).reduce(f64::min);
        match stability(&tree).next_best {
            Some(found) => assert_near(found.gap, expected.unwrap(), 1e-9),
            None => assert!(expected.is_none_or(|gap| gap > tree.typical_edge())),
        }
        with_rival += usize::from(expected.is_some());
    }
    assert!(with_rival > 10);
}

#[test]
fn estimates_in_space_are_real_ends_and_seldom_far_out() {
    let (mut overstated, mut rivals) = (0, 0);
    for seed in 0..4 {
        let tree = shortest(&random_points::<3>(6, seed));
        let found = stability(&tree);
        for (terminal, radius) in found.radii.iter().enumerate() {
            let radius = radius.as_ref().unwrap();
            assert!(
                !radius.is_guaranteed && !holds(&tree, &radius.directions, 1.05 * radius.witness)
            );
            let unit = |point: Point<3>| {
                point.map(|it| {
                    (it - 0.5) / point.iter().map(|it| (it - 0.5).powi(2)).sum::<f64>().sqrt()
                })
            };
            let mut directions = random_points(12, seed).into_iter().map(unit);
            overstated += usize::from(
                !directions.all(|to| holds(&tree, &[(terminal, to)], 0.9 * radius.distance)),
            );
            rivals += usize::from(radius.rival.is_some());
        }
        let joint = found.joint.unwrap();
        assert!(!holds(&tree, &joint.directions, 1.05 * joint.witness));
    }
    assert!(overstated <= 1 && rivals > 3, "{overstated} {rivals}");
}

/// To first order the rectangle's gap is normal, which gives both figures in closed form.
#[test]
fn the_chance_and_the_loss_are_those_of_a_normal_gap() {
    let (sensitivity, gap) =
        (Sensitivity::new(&shortest(&RECTANGLE)).unwrap(), 0.02 * (3_f64.sqrt() - 1.0));
    let survival = |sigma: f64| sensitivity.stability(Some(&[sigma; 4])).unwrap().survival.unwrap();
    // At this error, the gap is one standard deviation.
    let found = survival(gap / (4.0 * (TAU / 24.0).sin()));
    assert!(
        found.is_proven && (found.chance.low..found.chance.high).contains(&0.8413),
        "{found:?}"
    );
    assert!((found.loss.low..found.loss.high).contains(&(0.08332 * gap)), "{found:?}");
    let calm = survival(1e-4);
    assert!(calm.chance.value == 1.0 && calm.loss.value == 0.0 && calm.loss.high < 1e-5);
}
