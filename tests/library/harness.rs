use steiner_adapt::adapt::dense::{self, DMatrix, DVector};
use steiner_adapt::harness::suite::chain;
use steiner_adapt::harness::{Findings, Settings, examine, validate};
use steiner_adapt::{Adapted, Adapter, FirstOrder, Point, Result, Tree};

#[test]
fn the_built_in_suite_passes_with_these_tables() {
    let findings = validate(FirstOrder::steps, &Settings::default()).unwrap();
    assert_eq!(findings.failures().collect::<Vec<_>>(), Vec::<&_>::new());
    for table in findings.tables() {
        insta::assert_snapshot!(table.name, table);
    }
}

#[test]
fn tables_do_not_depend_on_the_thread_count() {
    let tables = |threads| {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
        pool.install(|| {
            examine("chain", &chain(8).unwrap(), FirstOrder::steps, &Settings::default())
                .unwrap()
                .tables()
        })
    };
    assert_eq!(tables(1), tables(3));
}

#[derive(Clone, Copy, PartialEq)]
enum Fault {
    None,
    FlippedSign,
    DroppedCoupling,
    StaleMatrix,
}

/// The dense formula, with one thing wrong.
struct Faulty(Fault, usize);

impl Faulty {
    fn matrix<const D: usize>(&self, tree: &Tree<D>) -> Result<DMatrix<f64>> {
        let mut hessian = dense::hessian(tree)?;
        if self.0 == Fault::DroppedCoupling {
            let first = hessian.clone();
            hessian = DMatrix::from_fn(first.nrows(), first.ncols(), |r, c| {
                if (r < D) == (c < D) { first[(r, c)] } else { 0.0 }
            });
        }
        let sign = if self.0 == Fault::FlippedSign { 1.0 } else { -1.0 };
        Ok(hessian.lu().solve(&dense::mixed_partials(tree)?).unwrap() * sign)
    }
}

impl<const D: usize> Adapter<D> for Faulty {
    fn adapt(&self, start: &Tree<D>, moved: &[Point<D>]) -> Result<Adapted<D>> {
        let stacked = |points: &[Point<D>]| DVector::from_column_slice(points.as_flattened());
        let delta_t = (stacked(moved) - stacked(start.terminals())) / self.1 as f64;
        let mut tree = start.clone();
        for _ in 0..self.1 {
            let x = self.matrix(if self.0 == Fault::StaleMatrix { start } else { &tree })?;
            let (t, s) =
                (stacked(tree.terminals()) + &delta_t, stacked(tree.steiner()) + x * &delta_t);
            tree = tree.with_positions(t.as_slice().as_chunks().0, s.as_slice().as_chunks().0)?;
        }
        tree.with_positions(moved, tree.steiner()).map(Adapted::estimate)
    }
}

fn failed_experiments(findings: &Findings) -> Vec<&str> {
    let mut experiments: Vec<&str> =
        findings.failures().map(|verdict| verdict.experiment).collect();
    experiments.sort_unstable();
    experiments.dedup();
    experiments
}

#[test]
fn wrong_adapters_are_caught_and_the_same_code_without_the_fault_is_not() {
    let both = ["error against size", "error against steps"];
    for (fault, expected) in [
        (Fault::None, &both[..0]),
        (Fault::FlippedSign, &both[..]),
        (Fault::DroppedCoupling, &both[..]),
        (Fault::StaleMatrix, &both[1..]),
    ] {
        let findings = examine(
            "chain",
            &chain(6).unwrap(),
            |steps| Faulty(fault, steps),
            &Settings::default(),
        );
        assert_eq!(failed_experiments(&findings.unwrap()), expected);
    }
}

#[test]
fn a_method_that_ignores_its_step_count_fails_the_papers_numbers() {
    let mut settings = Settings::default();
    (settings.samples, settings.exact_samples, settings.magnitudes) = (1, 0, vec![1e-4, 1e-3]);
    let findings = validate(|_| FirstOrder::steps(1), &settings).unwrap();
    assert!(findings.failures().any(|verdict| verdict.check == "estimate in ten steps"));
}

#[test]
fn an_adapter_appears_under_its_own_name() {
    let findings = examine(
        "chain",
        &chain(4).unwrap(),
        |steps| Faulty(Fault::None, steps),
        &Settings::default(),
    )
    .unwrap();
    let text: String = findings.tables().iter().map(ToString::to_string).collect();
    assert!(text.contains("chain | Faulty | all terminals") && !text.contains("| first order"));
}
