use steiner_adapt::adapt::dense::{self, DMatrix, DVector};
use steiner_adapt::adapt::{Breach, Margin, Sensitivity};
use steiner_adapt::harness::suite::{chain, random_points};
use steiner_adapt::{Error, Tree, truth};

use crate::support::*;

fn agrees_with_the_dense_matrix<const D: usize>(tree: &Tree<D>) {
    let (sensitivity, x) = (Sensitivity::new(tree).unwrap(), dense::sensitivity(tree).unwrap());
    let (n, k) = (tree.terminals().len(), tree.steiner().len());

    let mut sparse = DMatrix::zeros(D * k, D * n);
    for block in sensitivity.blocks() {
        sparse
            .view_mut((D * block.steiner, D * block.terminal), (D, D))
            .copy_from_slice(block.columns.as_flattened());
    }
    assert!((sparse - &x).amax() < 1e-11);

    let weights = random_points::<D>(k, 1);
    let product = sensitivity.matrix().apply_transposed(&weights).unwrap();
    assert!(
        (DVector::from_column_slice(product.as_flattened())
            - x.tr_mul(&DVector::from_column_slice(weights.as_flattened())))
        .amax()
            < 1e-11
    );

    for (terminal, influence) in sensitivity.influence().into_iter().enumerate() {
        assert_near(influence, x.columns(D * terminal, D).norm() / (D as f64).sqrt(), 1e-10);
    }

    let deviations: Vec<f64> = (0..n).map(|terminal| 0.5 + terminal as f64).collect();
    let scaled =
        DMatrix::from_fn(D * k, D * n, |row, column| x[(row, column)] * deviations[column / D]);
    let covariance = &scaled * scaled.transpose();
    for (steiner, ellipse) in sensitivity.errors(&deviations).unwrap().ellipses.iter().enumerate() {
        let expected = covariance.view((D * steiner, D * steiner), (D, D));
        assert!(
            (DMatrix::from_column_slice(D, D, ellipse.covariance.as_flattened()) - expected).amax()
                < 1e-9
        );
        let major = DVector::from_column_slice(&ellipse.directions[0]);
        assert!((expected * &major - major * ellipse.semi_axes[0].powi(2)).amax() < 1e-8);
    }

    for (terminal, gradient) in sensitivity.length_gradient().into_iter().enumerate() {
        let length = |offset: f64| {
            let mut moved = tree.terminals().to_vec();
            moved[terminal][1] += offset;
            truth::optimise(tree, &moved).unwrap().tree.length()
        };
        assert_near(gradient[1], (length(1e-6) - length(-1e-6)) / 2e-6, 1e-7);
    }
}

#[test]
fn every_linear_figure_agrees_with_the_dense_matrix() {
    agrees_with_the_dense_matrix(&chain(12).unwrap());
    for seed in 0..6 {
        agrees_with_the_dense_matrix(&shortest(&random_points::<2>(30, seed)));
        agrees_with_the_dense_matrix(&shortest(&random_points::<3>(9, seed)));
    }
}

#[test]
fn margins_match_the_geometry() {
    // The right-angled corner collapses on the arc that sees the hypotenuse under 120°.
    let margin = Sensitivity::new(&shortest(&triangle(0.0))).unwrap().margins()[0];
    let Margin::Limited { distance, direction, breach, .. } = margin else { panic!("{margin:?}") };
    assert_near(distance, 0.5_f64.sqrt() * (1.0 - 1.0 / 3.0_f64.sqrt()), 1e-6);
    assert_at(direction, [0.5_f64.sqrt(); 2], 1e-2);
    assert_eq!(breach, Breach::Collapsed { edge: [0, 3] });

    // An end of a straight path may swing by 60°.
    let path = shortest(&[[0.0, 0.0, 0.0], [1.0, 0.0, 0.0], [3.0, 0.0, 0.0]]);
    assert_near(
        Sensitivity::new(&path).unwrap().margins()[0].distance().unwrap(),
        0.75_f64.sqrt(),
        1e-5,
    );
    assert_eq!(
        Sensitivity::new(&shortest(&[[0.0, 0.0], [1.0, 0.0]])).unwrap().margins(),
        [Margin::Unlimited; 2]
    );
}

#[test]
fn a_long_component_gets_its_ellipses_in_linear_time() {
    let sensitivity = Sensitivity::new(&chain(100_000).unwrap()).unwrap();
    let errors = sensitivity.errors(&vec![0.01; 100_000]).unwrap();
    assert_near(errors.length_deviation, 0.01 * 100_000_f64.sqrt(), 1e-9);
    assert_eq!(sensitivity.margins()[5], Margin::NotComputed);
}

#[test]
fn a_tree_that_is_no_steiner_tree_is_refused() {
    let corner = Tree::new(triangle(0.0).to_vec(), vec![], vec![[0, 1], [0, 2]]).unwrap();
    assert!(matches!(Sensitivity::new(&corner), Err(Error::NotSteinerTree { node: 0, .. })));
}
