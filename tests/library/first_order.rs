use steiner_adapt::adapt::{Breach, Linearization, Reoptimise, dense};
use steiner_adapt::harness::suite::{chain, random_points};
use steiner_adapt::{Adapter, Error, FirstOrder, Optimality, Tree, truth};

use crate::support::*;

#[test]
fn matches_an_independent_implementation_on_the_papers_triangle() {
    let tree = shortest(&triangle(0.0));
    for (m, steps, expected) in [
        (0.1, 1, [0.253589838, 0.169059892]),
        (0.1, 10, [0.256489298, 0.169150007]),
        (0.4, 1, [0.380384758, 0.042264973]),
        (0.4, 10, [0.433013095, 0.049831821]),
    ] {
        let adapted = FirstOrder::steps(steps).adapt(&tree, &triangle(m)).unwrap();
        assert_at(adapted.tree.steiner()[0], expected, 1e-9);
        assert_eq!((adapted.optimality, adapted.breaches), (Optimality::Estimate, vec![]));
    }
}

fn agrees_with_dense<const D: usize>(seed: u64) {
    let tree = shortest(&random_points::<D>(8, seed));
    let moved = shaken(tree.terminals(), 0.05, seed);
    let expected = dense::step(&tree, &moved).unwrap();
    assert!(FirstOrder::default().estimate(&tree, &moved).unwrap().distance_to(&expected) < 1e-12);

    let shifts: Vec<[f64; D]> = moved
        .iter()
        .zip(tree.terminals())
        .map(|(a, b)| std::array::from_fn(|i| a[i] - b[i]))
        .collect();
    for (i, shift) in Linearization::new(&tree).apply(&shifts).unwrap().into_iter().enumerate() {
        assert_at(
            std::array::from_fn(|axis| tree.steiner()[i][axis] + shift[axis]),
            expected.steiner()[i],
            1e-12,
        );
    }
}

#[test]
fn leaf_elimination_agrees_with_the_dense_formula() {
    for seed in 0..20 {
        agrees_with_dense::<2>(seed);
        agrees_with_dense::<3>(seed);
    }
}

#[test]
fn a_long_component_needs_no_deep_stack() {
    let tree = chain(200_000).unwrap();
    let moved = shaken(tree.terminals(), 1e-4, 1);
    let adapted = FirstOrder::default().adapt(&tree, &moved).unwrap();
    assert!(adapted.breaches.is_empty());
    assert!(adapted.tree.distance_to(&truth::melzak(&tree, &moved).unwrap().tree) < 1e-6);
}

#[test]
fn a_collapse_in_a_very_long_component_is_placed() {
    let tree = chain(20_000).unwrap();
    let mut moved = tree.terminals().to_vec();
    moved[5001][1] -= 2.0;
    let breaches = FirstOrder::default().adapt(&tree, &moved).unwrap().breaches;
    assert_eq!(breaches, [Breach::Collapsed { edge: [5001, 25_000] }]);
}

#[test]
fn the_warning_starts_exactly_at_the_collapse() {
    let tree = shortest(&triangle(0.0));
    let collapse = 1.0 / 3.0_f64.sqrt();
    for steps in [1, 10, 100] {
        let breaches =
            |m: f64| FirstOrder::steps(steps).adapt(&tree, &triangle(m)).unwrap().breaches;
        assert_eq!(breaches(collapse - 1e-6), []);
        assert_eq!(breaches(collapse + 1e-6), [Breach::Collapsed { edge: [0, 3] }]);
    }
}

#[test]
fn a_closing_angle_and_a_mirrored_triangle_are_reported() {
    let path =
        Tree::new(vec![[0.0, 0.0], [1.0, 0.0], [2.0, 0.0]], vec![], vec![[0, 1], [1, 2]]).unwrap();
    let bent = FirstOrder::default().adapt(&path, &[[0.0, 0.0], [1.0, 0.0], [1.0, 1.0]]).unwrap();
    assert!(matches!(bent.breaches[..], [Breach::Angle { terminal: 1, between: [0, 2], .. }]));

    let mirrored = Reoptimise::Melzak
        .adapt(&shortest(&triangle(0.0)), &[[1.0, 1.0], [1.0, 0.0], [0.0, 1.0]])
        .unwrap();
    assert_eq!(mirrored.breaches, [Breach::Mirrored { node: 3 }]);
}

#[test]
fn a_steiner_point_on_a_terminal_moves_with_it() {
    for gap in [0.0, 1e-14] {
        let terminals = vec![[0.0, 0.0], [1.0, 0.0], [-0.5, 0.75_f64.sqrt()]];
        let tree =
            Tree::new(terminals.clone(), vec![[gap, gap]], vec![[0, 3], [1, 3], [2, 3]]).unwrap();
        let adapt = |corner| {
            FirstOrder::steps(3).adapt(&tree, &[corner, terminals[1], terminals[2]]).unwrap()
        };
        assert_at(adapt([0.01, 0.02]).tree.steiner()[0], [0.01, 0.02], 1e-13);
        assert_eq!(adapt([0.01, 0.02]).breaches, []);
        assert_eq!(adapt([-0.01, -0.02]).breaches, [Breach::Opened { edge: [0, 3] }]);
    }
}

#[test]
fn survey_coordinates_lose_only_their_own_rounding() {
    let far = |points: [[f64; 2]; 3]| points.map(|[x, y]| [x + 5e5, y + 6e6]);
    let tree = FirstOrder::steps(10)
        .estimate(&shortest(&far(triangle(0.0))), &far(triangle(0.4)))
        .unwrap();
    assert_at(tree.steiner()[0], [5e5 + 0.433013095, 6e6 + 0.049831821], 5e-9);
}

#[test]
fn a_singular_hessian_still_gives_finite_numbers() {
    let line = vec![[0.0, 0.0], [1.0, 0.0], [3.0, 0.0]];
    let tree = Tree::new(line.clone(), vec![[2.0, 0.0]], vec![[0, 3], [1, 3], [2, 3]]).unwrap();
    let lifted: Vec<_> = line.iter().map(|&[x, y]| [x, y + 1.0]).collect();
    assert_at(
        FirstOrder::default().estimate(&tree, &lifted).unwrap().steiner()[0],
        [2.0, 1.0],
        1e-6,
    );
    assert_eq!(dense::sensitivity(&tree).unwrap_err(), Error::SingularHessian);
}

#[test]
fn bad_moves_are_refused() {
    let tree = shortest(&triangle(0.0));
    let refusal =
        |steps, moved: &[[f64; 2]]| FirstOrder::steps(steps).adapt(&tree, moved).unwrap_err();
    assert!(matches!(refusal(1, &[[0.0, 0.0]]), Error::Count { expected: 3, found: 1, .. }));
    assert!(matches!(refusal(1, &triangle(f64::INFINITY)), Error::Coordinate { point: 0, .. }));
    assert!(matches!(refusal(0, &triangle(0.1)), Error::Setting { .. }));
}
