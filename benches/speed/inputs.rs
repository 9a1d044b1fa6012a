//! The networks that are timed.

use std::path::PathBuf;

use steiner_adapt::harness::suite::{chain, random_points};
use steiner_adapt::io::read_tree;
use steiner_adapt::{Point, Tree};

/// A file among the public instances, if their folder was given.
pub fn data(path: &str) -> Option<PathBuf> {
    Some(PathBuf::from(std::env::var_os("STEINER_ADAPT_DATA")?).join(path))
}

/// `estein1000-1.json`, or a generated network of that size.
pub fn thousand() -> (&'static str, Tree<2>) {
    match data("trees/estein1000-1.json") {
        Some(path) => {
            ("estein1000-1", read_tree(&path).and_then(|file| file.tree()).expect("a tree file"))
        }
        None => ("1,000 generated terminals", chain(1000).expect("a valid size")),
    }
}

/// The terminals with noise of standard deviation σ typical edges.
pub fn shaken(tree: &Tree<2>, sigma: f64, seed: u64) -> Vec<Point<2>> {
    let size = sigma * tree.typical_edge();
    let gaussian = |[u, v]: Point<2>| {
        let (radius, angle) = (size * (-2.0 * (1.0 - u).ln()).sqrt(), std::f64::consts::TAU * v);
        [radius * angle.cos(), radius * angle.sin()]
    };
    let noise = random_points(tree.terminals().len(), seed + (1 << 32)).into_iter().map(gaussian);
    tree.terminals().iter().zip(noise).map(|(t, d)| [t[0] + d[0], t[1] + d[1]]).collect()
}
