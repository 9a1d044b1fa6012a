//! Tests on public instances, which are not part of the repository: see `docs/testing.md`.

use std::path::PathBuf;

use steiner_adapt::FirstOrder;
use steiner_adapt::harness::{Outcome, Settings, examine};
use steiner_adapt::io::read_tree;

fn data(path: &str) -> PathBuf {
    PathBuf::from(
        std::env::var_os("STEINER_ADAPT_DATA").expect("STEINER_ADAPT_DATA names the data folder"),
    )
    .join(path)
}

fn files(folder: &str) -> Vec<PathBuf> {
    let files: Vec<PathBuf> =
        std::fs::read_dir(data(folder)).unwrap().map(|entry| entry.unwrap().path()).collect();
    assert!(!files.is_empty());
    files
}

#[test]
#[ignore = "needs STEINER_ADAPT_DATA"]
fn real_networks_pass_every_check() {
    for path in files("trees") {
        let tree = read_tree(&path).unwrap().tree::<2>().unwrap();
        assert!(tree.meets_conditions(), "{path:?}");
        let findings = examine("real", &tree, FirstOrder::steps, &Settings::default()).unwrap();
        for verdict in findings.verdicts() {
            assert_eq!(verdict.outcome, Outcome::Pass, "{path:?}: {verdict:?}");
        }
    }
}
