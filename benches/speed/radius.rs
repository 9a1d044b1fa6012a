//! The radii of random sites in the plane.

use steiner_adapt::adapt::Sensitivity;
use steiner_adapt::harness::suite::random_points;
use steiner_adapt::{SolveOptions, solve};

use crate::timer::{Timer, once};

const SETS: u32 = 3;

pub fn run(timer: &mut Timer) {
    let seconds = |size: usize, seed: u32| {
        let points = random_points::<2>(size, seed.into());
        let tree = solve(&points, &SolveOptions::default()).expect("valid points").tree;
        let (found, seconds) = once(|| Sensitivity::new(&tree)?.stability(None));
        let found = found.expect("a Steiner tree");
        let mut radii = found.radii.iter().chain([&found.joint]);
        assert!(radii.all(|radius| radius.as_ref().is_some_and(|it| it.is_guaranteed)));
        seconds
    };
    let [small, large] = [100, 1000]
        .map(|size| (0..SETS).map(|seed| seconds(size, seed)).sum::<f64>() / f64::from(SETS));
    timer.ratio(
        "all radii, the joint radius and the next-best tree, 1,000 sites ÷ 100",
        large,
        small,
    );
}
