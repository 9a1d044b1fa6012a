//! Terminals that come and go.

use steiner_adapt::adapt::Changes;
use steiner_adapt::ground::{Change, Ground, SOLID};
use steiner_adapt::harness::suite::random_points;
use steiner_adapt::solve::{Method, solve_among};
use steiner_adapt::{Optimality, Point, SolveOptions, Track, Tracker, solve};

use crate::support::*;

#[test]
fn a_tree_grows_from_one_terminal_and_shrinks_to_one() {
    fn check<const D: usize>(size: usize) {
        let mut points = random_points::<D>(size, 3);
        let mut tracker = Tracker::new(&shortest(&points[..1]));
        let verify = |tracker: &Tracker<D>, points: &[Point<D>]| {
            let tree = tracker.tree().unwrap();
            assert!(tree.terminals() == points && tree.meets_conditions());
            assert_near(tree.length(), shortest(points).length(), 1e-9);
        };
        for count in 2..=size {
            tracker.add_terminals(&points[count - 1..count]).unwrap();
            verify(&tracker, &points[..count]);
        }
        while points.len() > 1 {
            let gone = 5 % points.len();
            tracker.remove_terminals(&[gone]).unwrap();
            points.remove(gone);
            verify(&tracker, &points);
        }
    }
    check::<2>(70);
    check::<3>(8);
}

#[test]
fn survivors_keep_their_order_and_the_changes_add_up() {
    let old = shortest(&random_points::<2>(40, 5));
    let (removed, added) = ([31, 4, 17], random_points::<2>(2, 6));
    let kept = (0..40).filter(|terminal| !removed.contains(terminal));
    let terminals: Vec<Point<2>> = kept.map(|i| old.terminals()[i]).chain(added).collect();
    let new = Track::proving_if_quick().revise(&old, &removed, &terminals).unwrap();
    assert_eq!((new.tree.terminals(), new.optimality), (&terminals[..], Optimality::Proven));

    let changes = Changes::across(&old, &removed, &new.tree).unwrap();
    assert_eq!(changes.terminals_removed, [4, 17, 31]);
    assert_eq!(changes.terminals_added, [37, 38]);
    assert_eq!((changes.successors[4], changes.successors[5]), (None, Some(4)));
    let sorted = |[a, b]: [usize; 2]| [a.min(b), a.max(b)];
    let staying = old.edges().iter().filter(|edge| !changes.links_removed.contains(edge));
    let mut links: Vec<_> = staying
        .map(|edge| edge.map(|node| changes.successors[node].unwrap()))
        .chain(changes.links_added.iter().copied())
        .map(sorted)
        .collect();
    let mut expected: Vec<_> = new.tree.edges().iter().copied().map(sorted).collect();
    links.sort_unstable();
    expected.sort_unstable();
    assert_eq!(links, expected);
    assert!(changes.links_added.len() < expected.len() / 2);
}

/// Additions anywhere, on a terminal and beyond the bounds; removals, singly and in threes; jumps.
fn churn<const D: usize>(size: usize, steps: usize, seed: u64) -> f64 {
    let quick = |points: &[Point<D>]| solve(points, &SolveOptions::new(Method::Heuristic)).unwrap();
    let mut points = random_points::<D>(size, seed);
    let mut tracker = Tracker::new(&quick(&points).tree);
    let dice = random_points::<2>(steps, seed + 1).into_iter().zip(random_points(steps, seed + 2));
    for (step, ([kind, pick], anywhere)) in dice.enumerate() {
        let terminal = (pick * (points.len() - 2) as f64) as usize;
        match (kind * 10.0) as u32 {
            kind @ 0..5 => {
                let place = [points[terminal], anywhere.map(|x| 1.1 * x), anywhere];
                points.push(place[kind.min(2) as usize]);
                tracker.add_terminals(&points[points.len() - 1..]).unwrap();
            }
            5 => {
                points.drain(terminal..terminal + 3);
                tracker.remove_terminals(&[terminal + 2, terminal, terminal + 1]).unwrap();
            }
            6 | 7 => {
                points.remove(terminal);
                tracker.remove_terminals(&[terminal]).unwrap();
            }
            _ => {
                points[terminal] = anywhere;
                tracker.move_terminals(&[(terminal, anywhere)]).unwrap();
            }
        }
        let tree = tracker.tree().unwrap();
        assert!(tree.terminals() == points && tree.meets_conditions(), "step {step}");
    }
    tracker.tree().unwrap().length() / quick(&points).tree.length() - 1.0
}

#[test]
fn long_churn_ends_near_a_fresh_solve() {
    // Reworked whole, from memory, and near each change.
    for (size, limit) in [(25, 1e-9), (150, 1e-9), (1700, 2e-4)] {
        let excess = churn::<2>(size, 200, 1);
        assert!(excess < limit, "{size} in the plane: {excess:e}");
    }
    let excess = churn::<3>(700, 400, 2);
    assert!(excess < 1e-3, "in space: {excess:e}");
}

#[test]
fn a_refused_revision_changes_nothing() {
    let tree = shortest(&triangle(0.0));
    let mut tracker = Tracker::new(&tree);
    assert!(tracker.add_terminals(&[[2.0, 2.0], [f64::NAN, 0.0]]).is_err());
    for removed in [&[3][..], &[0, 1, 2]] {
        assert!(tracker.remove_terminals(removed).is_err(), "{removed:?}");
    }
    assert!(tracker.revise(&[0], &[[1.0, 0.0]]).is_err());
    assert_eq!(tracker.tree().unwrap().terminals(), tree.terminals());

    tracker.revise(&[0, 1, 2], &[[5.0, 5.0], [5.0, 7.0]]).unwrap();
    assert_eq!(tracker.tree().unwrap().length(), 2.0);
}

#[test]
fn sites_come_and_go_among_obstacles() {
    let ground = Ground::new(vec![
        block([0.3, 0.4], [0.1, 0.8], SOLID),
        block([0.55, 0.9], [0.4, 0.6], 2.0),
    ]);
    let mut points = vec![[0.1, 0.5], [0.5, 0.3], [0.7, 0.9], [0.8, 0.1], [0.7, 0.5]];
    let cheapest = |points: &[Point<2>]| solve_among(points, &ground, &SolveOptions::default());
    let mut tree = cheapest(&points[..1]).unwrap().tree;
    let mut revise = |removed: &[usize], points: &[Point<2>]| {
        let change = Change::of(&tree, &ground).moving_to(points);
        let solution = Track::default().revise_among(&change, removed).unwrap().solution;
        assert_eq!(solution.tree.tree().terminals(), points);
        assert_near(solution.costing.cost(), cheapest(points).unwrap().costing.cost(), 1e-9);
        tree = solution.tree;
    };
    (2..=5).for_each(|count| revise(&[], &points[..count]));
    while points.len() > 1 {
        points.remove(1);
        revise(&[1], &points);
    }
}
