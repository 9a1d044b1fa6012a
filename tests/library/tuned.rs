//! The tuned paths against the plain ones.

use steiner_adapt::adapt::{Batch, Linearization, Stepper};
use steiner_adapt::harness::suite::{chain, noisy, random_points};
use steiner_adapt::solve::Method;
use steiner_adapt::{Error, Point, SolveOptions, Tree, solve, truth};

use crate::support::*;

fn plain_step<const D: usize>(tree: &Tree<D>, moved: &[Point<D>]) -> Vec<Point<D>> {
    let shifts: Vec<Point<D>> = moved
        .iter()
        .zip(tree.terminals())
        .map(|(to, from)| std::array::from_fn(|i| to[i] - from[i]))
        .collect();
    let moves = Linearization::new(tree).apply(&shifts).unwrap();
    tree.steiner()
        .iter()
        .zip(moves)
        .map(|(from, by)| std::array::from_fn(|i| from[i] + by[i]))
        .collect()
}

#[track_caller]
fn assert_same<const D: usize>(found: &[Point<D>], expected: &[Point<D>], tree: &Tree<D>) {
    assert_eq!(found.len(), expected.len());
    found
        .iter()
        .zip(expected)
        .for_each(|(&found, &expected)| assert_at(found, expected, 1e-9 * tree.typical_edge()));
}

/// Many shapes of component, one long one, none at all, and an edge of length zero.
fn planar_trees() -> Vec<Tree<2>> {
    let many = solve(&random_points(3000, 1), &SolveOptions::new(Method::Heuristic)).unwrap().tree;
    let ladder =
        shortest(&(0..10).map(|i| [f64::from(i / 2), f64::from(i % 2)]).collect::<Vec<_>>());
    let on_terminal = Tree::new(
        vec![[0.0, 0.0], [1.0, 0.0], [-1.0, 0.5]],
        vec![[0.0, 0.0]],
        vec![[0, 3], [1, 3], [2, 3]],
    )
    .unwrap();
    vec![many, ladder, chain(50).unwrap(), shortest(&[[0.0, 0.0], [1.0, 0.0]]), on_terminal]
}

fn check_steps<const D: usize>(start: &Tree<D>) {
    let (mut stepper, mut tree) = (Stepper::new(start), start.clone());
    for seed in 0..3 {
        let moved = noisy(start, 0.01, seed);
        stepper.step(&moved).unwrap();
        assert_same(stepper.steiner(), &plain_step(&tree, &moved), start);
        tree = tree.with_positions(&moved, stepper.steiner()).unwrap();
    }
    assert!(stepper.step(&vec![[f64::NAN; D]; tree.terminals().len()]).is_err());
    assert_eq!(stepper.steiner(), tree.steiner());
}

#[test]
fn the_stepper_agrees_with_the_plain_step() {
    planar_trees().iter().for_each(check_steps);
    check_steps(&shortest(&random_points::<3>(40, 1)));
}

#[test]
fn a_turn_and_a_scaling_are_followed_exactly_along_a_long_chain() {
    let tree = chain(40_000).unwrap();
    let similar: Vec<Point<2>> =
        tree.nodes().iter().map(|&[x, y]| [1.001 * x - 0.002 * y, 0.002 * x + 1.001 * y]).collect();
    let mut stepper = Stepper::new(&tree);
    stepper.step(&similar[..40_000]).unwrap();
    stepper
        .steiner()
        .iter()
        .zip(&similar[40_000..])
        .for_each(|(&found, &expected)| assert_at(found, expected, 1e-12 * tree.extent()));
}

fn check_batch<const D: usize>(tree: &Tree<D>) {
    // Two full groups of lanes and a remainder; the larger moves collapse edges and mirror components.
    let scenarios: Vec<Vec<Point<D>>> =
        (0..19).map(|seed| noisy(tree, [1e-3, 0.5][seed as usize % 2], seed)).collect();
    let (batch, k) = (Batch::new(tree), tree.steiner().len());
    let mut steiner = vec![[0.0; D]; 19 * k];
    batch.first_order(&scenarios.concat(), &mut steiner).unwrap();
    assert_same(
        &steiner,
        &scenarios.iter().flat_map(|moved| plain_step(tree, moved)).collect::<Vec<_>>(),
        tree,
    );

    let mut alone = vec![[0.0; D]; k];
    batch.first_order(&scenarios[0], &mut alone).unwrap();
    assert_eq!(alone, steiner[..k], "a lane gives the same bits as the scalar path");

    if D == 2 {
        batch.melzak(&scenarios.concat(), &mut steiner).unwrap();
        let exact = scenarios
            .iter()
            .flat_map(|moved| truth::melzak(tree, moved).unwrap().tree.steiner().to_vec());
        steiner
            .iter()
            .zip(exact)
            .for_each(|(&found, expected)| assert_at(found, expected, 1e-9 * tree.extent()));
    }
}

#[test]
fn a_batch_agrees_with_its_scenarios_one_by_one() {
    planar_trees().iter().for_each(check_batch);
    check_batch(&shortest(&random_points::<3>(40, 1)));
}

#[test]
fn a_batch_refuses_bad_scenarios() {
    let tree = shortest(&triangle(0.0));
    let batch = Batch::new(&tree);
    assert!(matches!(batch.first_order(&[[0.0; 2]; 4], &mut [[0.0; 2]]), Err(Error::Count { .. })));
    assert!(matches!(batch.melzak(&triangle(0.1), &mut []), Err(Error::Count { .. })));
    let moved = [triangle(0.1), triangle(f64::NAN)].concat();
    assert!(matches!(
        batch.first_order(&moved, &mut [[0.0; 2]; 2]),
        Err(Error::Coordinate { point: 3, .. })
    ));

    let mut steiner = [[f64::NAN; 2]];
    batch.melzak(&[[2.0, 3.0]; 3], &mut steiner).unwrap();
    assert_eq!(steiner, [[2.0, 3.0]]);
}
