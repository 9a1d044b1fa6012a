//! Convergence studies as tables.

use super::convergence::{Axis, Study};
use super::table::{Cell, Table, optional};
use super::trial::Quantity::{Excess, Position};
use super::trial::{Origin, Trial};
use crate::statistics::Spread;

/// A row for each level.
pub(super) fn levels(study: &Study) -> Table {
    let mut table = Table::new(
        study.ground.tables[study.axis as usize],
        "network method motion sigma samples samples_broken components_held components_broken position_median \
         position_worst excess_median excess_worst smooth_excess_median broken_excess_median broken_excess_worst \
         broken_position_worst",
    );
    if study.axis == Axis::Steps {
        table.columns[3] = "steps";
        table.columns.push("sigma");
    }
    let cells = |spread: Option<Spread>, floor: f64| {
        [optional(spread.map(|s| s.median), floor), optional(spread.map(|s| s.worst), floor)]
    };
    for level in &study.levels {
        let [held, broken] = level.components();
        let mut values =
            [level.trials.len(), level.broken_samples(), held, broken].map(Cell::of).to_vec();
        for quantity in [Position, Excess] {
            values.extend(cells(level.spread(quantity), study.floor(quantity)));
        }
        let [smooth, _] =
            cells(level.spread_over(|it| it.smooth.errors, Excess), study.floor(Excess));
        values.push(smooth);
        values.extend(cells(level.spread_over(|it| it.broken, Excess), 1e-12));
        let [_, worst] = cells(level.spread_over(|it| it.broken, Position), study.floor(Position));
        values.push(worst);
        values.extend((study.axis == Axis::Steps).then(|| Cell::of(study.sigma())));
        table.push_with(
            &[&study.network, &study.method.name, &study.motion.to_string(), &level.x],
            &values,
        );
    }
    table
}

/// A row for each trial.
pub(super) fn samples(studies: &[Study]) -> Table {
    let mut table = Table::new(
        "samples",
        "table network method motion sigma steps sample in_range components_held components_broken position excess \
         broken_position broken_excess",
    );
    for study in studies {
        let (source, motion) = (study.ground.tables[study.axis as usize], study.motion.to_string());
        for Trial { origin, in_range, measures, .. } in study.trials() {
            let Origin { sigma, steps, sample, .. } = *origin;
            let [held, broken] = measures.components;
            let mut values =
                [steps, sample, usize::from(*in_range), held, broken].map(Cell::of).to_vec();
            for errors in [measures.held, measures.broken] {
                let cell = |of| optional(errors.map(|it| it.of(of)), study.floor(of));
                values.extend([Position, Excess].map(cell));
            }
            table.push_with(
                &[&source, &study.network, &study.method.name, &motion, &sigma],
                &values,
            );
        }
    }
    table
}
