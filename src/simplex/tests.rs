use std::sync::Arc;

use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

use super::{Column, Row, Simplex, Status};

/// Small whole numbers, so that ties and degenerate vertices abound. All zeros is feasible.
fn random_row(random: &mut ChaCha8Rng, width: usize) -> Arc<Row> {
    let terms = (0..width as u32).filter_map(|column| {
        let coefficient = [-1.0, 1.0, 1.0, 2.0][random.random_range(0..4)];
        (random.random_range(0..width) < 7).then_some((column, coefficient))
    });
    Arc::new(Row { terms: terms.collect(), limit: f64::from(random.random_range(0..4)) })
}

/// A feasible point whose cost meets a valid bound is optimal, so no second solver is needed.
fn assert_optimal(program: &mut Simplex, columns: &[Column]) {
    assert_eq!(program.solve(f64::INFINITY, usize::MAX), Status::Optimal);
    let values = program.values();
    assert!(program.rows().iter().all(|row| row.slack(&values) > -1e-7));
    for (index, (column, &value)) in columns.iter().zip(&values).enumerate() {
        assert!((-1e-7..column.upper + 1e-7).contains(&value));
        assert!(program.fixed(index).is_none_or(|fixed| (value - fixed).abs() < 1e-7));
    }
    let cost: f64 = columns.iter().zip(&values).map(|(column, value)| column.cost * value).sum();
    assert!((program.certificate().bound - cost).abs() < 1e-6);
}

#[test]
fn the_certificate_meets_the_optimum_through_every_kind_of_change() {
    for seed in 0..60 {
        let (mut random, width) = (ChaCha8Rng::seed_from_u64(seed), 5 + 6 * seed as usize);
        let column = |_| Column {
            cost: f64::from(random.random_range(-4..2)),
            nudge: -1e-10 * random.random::<f64>(),
            upper: f64::from(random.random_range(1..4)),
        };
        let columns: Arc<[Column]> = (0..width).map(column).collect();
        let rows: Vec<_> = (0..width / 2).map(|_| random_row(&mut random, width)).collect();
        let mut program = Simplex::new(columns.clone(), &rows);
        assert_optimal(&mut program, &columns);
        for round in 0..4 {
            program.remove_rows(|row| row % 3 == round);
            (0..width / 5).for_each(|_| program.add_row(random_row(&mut random, width)));
            assert_optimal(&mut program, &columns);
            let stopped_early = {
                let mut trial = program.clone();
                trial.fix(round, 0.0);
                trial.solve(f64::INFINITY, 1);
                trial.certificate().bound
            };
            program.fix(round, 0.0);
            if round == 2 {
                program.shelve();
            }
            assert_optimal(&mut program, &columns);
            assert!(stopped_early <= program.certificate().bound + 1e-6);
        }
    }
}

#[test]
fn a_contradiction_is_found() {
    let columns: Arc<[Column]> = [Column { cost: -1.0, nudge: 0.0, upper: 1.0 }; 3].into();
    let pair = |a, b| Arc::new(Row { terms: vec![(a, 1.0), (b, 1.0)], limit: 1.0 });
    let mut program = Simplex::new(columns, &[pair(0, 1), pair(1, 2), pair(0, 2)]);
    assert_eq!(program.solve(f64::INFINITY, usize::MAX), Status::Optimal);
    assert_eq!(program.certificate().bound, -1.5);
    program.add_row(Arc::new(Row { terms: vec![(0, -1.0), (1, -1.0), (2, -1.0)], limit: -2.0 }));
    assert_eq!(program.solve(f64::INFINITY, usize::MAX), Status::Infeasible);
}
