use steiner_adapt::harness::suite::{chain, noisy, random_points};
use steiner_adapt::{Error, Point, Tree, truth};

use crate::support::*;

/// A full topology that has nothing to do with the positions, so that many edges collapse.
fn arbitrary_topology<const D: usize>(terminals: Vec<Point<D>>, seed: u64) -> Tree<D> {
    let n = terminals.len();
    let mut edges = vec![[0, n], [1, n], [2, n]];
    for (terminal, [pick, _]) in (3..n).zip(random_points::<2>(n, seed)) {
        let [a, b] = edges.swap_remove((pick * edges.len() as f64) as usize);
        edges.extend([a, b, terminal].map(|end| [end, n + terminal - 2]));
    }
    Tree::new(terminals, random_points(n - 2, seed + 1), edges).unwrap()
}

#[test]
fn every_method_finds_the_papers_exact_points() {
    let tree = shortest(&triangle(0.0));
    for (m, expected) in
        [(0.1, [0.256796771, 0.169181734]), (0.4, [0.436722564, 0.051928194]), (0.7, [0.7, 0.0])]
    {
        assert_at(truth::fermat_point(triangle(m)), expected, 1e-9);
        for method in [truth::melzak, truth::newton, truth::bfgs] {
            let optimum = method(&tree, &triangle(m)).unwrap();
            assert_at(optimum.tree.steiner()[0], expected, 1e-9);
            assert_eq!(optimum.evidence.collapsed_edges, usize::from(m == 0.7));
            assert!(optimum.evidence.residual() < 1e-12);
        }
    }
}

#[test]
fn newton_resolves_edges_on_either_side_of_a_collapse() {
    let tree = shortest(&triangle(0.0));
    for exponent in 1..14 {
        for sign in [-1.0, 1.0] {
            let moved = triangle(1.0 / 3.0_f64.sqrt() + sign * 0.1_f64.powi(exponent));
            assert_at(
                truth::newton(&tree, &moved).unwrap().tree.steiner()[0],
                truth::fermat_point(moved),
                1e-10,
            );
            assert_at(
                truth::bfgs(&tree, &moved).unwrap().tree.steiner()[0],
                truth::fermat_point(moved),
                1e-7,
            );
        }
    }
}

fn newton_and_bfgs_agree<const D: usize>(seed: u64) -> usize {
    let tree = arbitrary_topology(random_points::<D>(4 + seed as usize % 7, seed), seed + 500);
    let (newton, bfgs) = (
        truth::newton(&tree, tree.terminals()).unwrap(),
        truth::bfgs(&tree, tree.terminals()).unwrap(),
    );
    assert!(newton.evidence.residual() < 1e-10, "seed {seed}: {:?}", newton.evidence);
    assert_near(bfgs.tree.length(), newton.tree.length(), 1e-10);
    assert!(bfgs.tree.distance_to(&newton.tree) < 1e-6, "seed {seed}");
    newton.evidence.collapsed_edges
}

#[test]
fn newton_and_bfgs_agree_through_collapses() {
    let collapsed: usize = (0..100)
        .map(|seed| newton_and_bfgs_agree::<2>(seed) + newton_and_bfgs_agree::<3>(seed))
        .sum();
    assert!(collapsed > 200, "only {collapsed} edges collapsed");
}

#[test]
fn repeated_and_collinear_terminals_get_a_certified_optimum() {
    for seed in 0..200 {
        let tree = arbitrary_topology(snapped(&random_points::<2>(6, seed), 2.0), seed);
        let evidence = truth::newton(&tree, tree.terminals()).unwrap().evidence;
        assert!(evidence.duality_gap < 1e-9, "seed {seed}: {evidence:?}");
    }
}

#[test]
fn melzak_needs_no_hint_from_the_old_steiner_points() {
    for seed in 0..30 {
        let tree = shortest(&random_points::<2>(9, seed));
        let mirror = |points: &[Point<2>]| points.iter().map(|&[x, y]| [-x, y]).collect::<Vec<_>>();
        let expected =
            tree.with_positions(&mirror(tree.terminals()), &mirror(tree.steiner())).unwrap();
        assert!(
            truth::melzak(&tree, expected.terminals()).unwrap().tree.distance_to(&expected) < 1e-13
        );
    }
}

#[test]
fn the_three_agree_on_a_component_beyond_dense_size() {
    let tree = chain(120).unwrap();
    let moved = shaken(tree.terminals(), 0.05, 3);
    let melzak = truth::melzak(&tree, &moved).unwrap().tree;
    assert!(truth::newton(&tree, &moved).unwrap().tree.distance_to(&melzak) < 1e-10);
    assert!(truth::bfgs(&tree, &moved).unwrap().tree.distance_to(&melzak) < 1e-6);
}

#[test]
fn melzak_refuses_space() {
    let tree = shortest(&random_points::<3>(4, 0));
    assert!(matches!(truth::melzak(&tree, tree.terminals()), Err(Error::PlanarOnly { .. })));
}

#[test]
fn a_long_component_is_solved_with_and_without_collapses() {
    let tree = chain(3000).unwrap();
    let (slight, large) = (noisy(&tree, 1e-3, 1), noisy(&tree, 0.1, 1));
    let [newton, melzak] =
        [truth::newton, truth::melzak].map(|method| method(&tree, &slight).unwrap());
    assert!(newton.tree.distance_to(&melzak.tree) < 1e-7);
    let evidence = truth::newton(&tree, &large).unwrap().evidence;
    assert!(evidence.collapsed_edges > 100 && evidence.residual() < 1e-11, "{evidence:?}");
}
