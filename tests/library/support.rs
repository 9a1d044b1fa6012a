use steiner_adapt::ground::Obstacle;
use steiner_adapt::harness::suite::random_points;
use steiner_adapt::{Point, SolveOptions, Tree, solve};

pub fn shortest<const D: usize>(points: &[Point<D>]) -> Tree<D> {
    solve(points, &SolveOptions::default()).unwrap().tree
}

pub fn triangle(m: f64) -> [Point<2>; 3] {
    [[m, 0.0], [1.0, 0.0], [0.0, 1.0]]
}

/// Every coordinate moved by up to ±size.
pub fn shaken<const D: usize>(points: &[Point<D>], size: f64, seed: u64) -> Vec<Point<D>> {
    let noise = random_points::<D>(points.len(), seed + 1_000_000);
    points
        .iter()
        .zip(noise)
        .map(|(p, r)| std::array::from_fn(|i| p[i] + size * (2.0 * r[i] - 1.0)))
        .collect()
}

pub fn snapped<const D: usize>(points: &[Point<D>], cells: f64) -> Vec<Point<D>> {
    points.iter().map(|point| point.map(|x| (x * cells).round())).collect()
}

#[track_caller]
pub fn assert_near(found: f64, expected: f64, tolerance: f64) {
    assert!(
        (found - expected).abs() <= tolerance,
        "{found} is not within {tolerance:e} of {expected}"
    );
}

#[track_caller]
pub fn assert_at<const D: usize>(found: Point<D>, expected: Point<D>, tolerance: f64) {
    found
        .iter()
        .zip(expected)
        .for_each(|(&found, expected)| assert_near(found, expected, tolerance));
}

/// The minimum spanning tree's length, by Prim's algorithm on all pairs.
pub fn spanning_length<const D: usize>(points: &[Point<D>]) -> f64 {
    let mut rest: Vec<(f64, Point<D>)> =
        points[1..].iter().map(|&point| (f64::INFINITY, point)).collect();
    let (mut newest, mut length) = (points[0], 0.0);
    while !rest.is_empty() {
        let mut nearest = (f64::INFINITY, 0);
        for (index, (squared, point)) in rest.iter_mut().enumerate() {
            *squared = squared.min((0..D).map(|axis| (point[axis] - newest[axis]).powi(2)).sum());
            nearest = if *squared < nearest.0 { (*squared, index) } else { nearest };
        }
        (newest, length) = (rest.swap_remove(nearest.1).1, length + nearest.0.sqrt());
    }
    length
}

pub fn block([left, right]: [f64; 2], [bottom, top]: [f64; 2], weight: f64) -> Obstacle {
    Obstacle::new(vec![vec![[left, bottom], [right, bottom], [right, top], [left, top]]], weight)
}

pub fn triangles(weights: &[f64], seed: u64) -> Vec<Obstacle> {
    let corners = random_points(3 * weights.len(), seed + 500);
    corners
        .chunks(3)
        .zip(weights)
        .map(|(ring, &weight)| Obstacle::new(vec![ring.to_vec()], weight))
        .collect()
}
