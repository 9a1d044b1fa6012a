use steiner_adapt::{Error, Tree};

use crate::support::*;

#[test]
fn malformed_trees_name_their_fault() {
    let fault = |steiner: &[[f64; 2]], edges: &[[usize; 2]]| {
        Tree::new(triangle(0.0).to_vec(), steiner.to_vec(), edges.to_vec()).unwrap_err()
    };
    assert_eq!(fault(&[], &[[0, 1], [1, 2], [2, 0]]), Error::Cycle { edge: 2, ends: [2, 0] });
    assert_eq!(fault(&[], &[[0, 1], [1, 1]]), Error::Cycle { edge: 1, ends: [1, 1] });
    assert_eq!(fault(&[], &[[0, 1]]), Error::Disconnected { node: 2 });
    assert_eq!(
        fault(&[], &[[0, 1], [1, 3]]),
        Error::IndexOutOfRange { edge: 1, node: 3, nodes: 3 }
    );
    assert_eq!(
        fault(&[[0.2, 0.2]], &[[0, 3], [3, 1], [1, 2]]),
        Error::SteinerDegree { node: 3, degree: 2 }
    );
    let star = [[0, 3], [1, 3], [2, 3]];
    assert!(matches!(fault(&[[f64::NAN, 0.0]], &star), Error::Coordinate { point: 3, .. }));
    assert!(matches!(fault(&[[0.0, 1e200]], &star), Error::Coordinate { point: 3, .. }));
    assert_eq!(Tree::<2>::new(vec![], vec![], vec![]).unwrap_err(), Error::NoTerminals);
}

#[test]
fn angles_are_judged_across_edges_of_length_zero() {
    let on_corner = |third: [f64; 2]| {
        Tree::new(
            vec![[0.0, 0.0], [1.0, 0.0], third],
            vec![[0.0, 0.0]],
            vec![[0, 3], [1, 3], [2, 3]],
        )
        .unwrap()
    };
    assert!(on_corner([-0.5, 0.75_f64.sqrt()]).meets_conditions());
    let violations = on_corner([0.0, 1.0]).violations(1e-5);
    assert_eq!((violations.len(), violations[0].node, violations[0].between), (1, 0, [1, 2]));
    assert_near(violations[0].degrees, 90.0, 1e-12);
}

#[test]
fn a_steiner_point_lifted_out_of_its_plane_is_a_violation() {
    let tree = shortest(&[[0.0, 0.0, 0.0], [1.0, 0.0, 0.0], [0.0, 1.0, 0.0]]);
    let [x, y, _] = tree.steiner()[0];
    assert!(tree.meets_conditions());
    assert!(!tree.with_positions(tree.terminals(), &[[x, y, 1e-5]]).unwrap().meets_conditions());
}
