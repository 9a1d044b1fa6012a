//! The constant C in a position error of C·σ^q, against the shortest edge and against cond(H).
//!
//! Each full component of an ensemble is taken as a tree of its own, and σ is in its own typical edges.

use crate::Result;
use crate::adapt::dense;
use crate::harness::entrant::Entrant;
use crate::harness::grounds::euclidean::{self, Move, Network};
use crate::harness::judge::Judge;
use crate::harness::perturb::Motion;
use crate::harness::series::{CONSTANT_AGAINST, Series};
use crate::harness::table::{Table, fixed, floored};
use crate::harness::trial::{Quantity, Trial};
use crate::harness::{Findings, Settings, sweep};
use crate::sorting::Sort;
use crate::statistics::{Spread, median, power_law};

/// The move is sized to make σ^q about this. It was set by judgement, between rounding and the terms of higher order.
const ERROR: f64 = 1e-8;
/// With fewer components than this, the interval of a slope means little.
const LEAST_COMPONENTS: usize = 30;
/// A chart leaves out a group of fewer components than this.
const LEAST_IN_GROUP: usize = 4;

pub(in crate::harness) fn run<const D: usize>(
    name: &str,
    networks: &[Network<D>],
    methods: &[Entrant<Move<D>>],
    settings: &Settings,
) -> Result<Findings> {
    let (mut components, mut shapes) = (Vec::new(), Vec::new());
    for component in networks.iter().flat_map(Network::components) {
        let component = component?;
        if let Ok(hessian) = dense::hessian(&component.tree) {
            let eigenvalues = hessian.symmetric_eigenvalues();
            shapes.push([
                component.tree.shortest_edge() / component.unit,
                eigenvalues.max() / eigenvalues.min(),
            ]);
            components.push(component);
        }
    }
    let testbed = euclidean::ensemble(name, &components, settings);
    let mut table = Table::new(
        "constants",
        "networks method sigma components constant_median against power power_low power_high",
    );
    let mut findings = Findings::default();
    for entrant in methods {
        let (method, order) = (&entrant.profile, entrant.profile.orders[0]);
        let sigma = libm::exp10((libm::log10(ERROR) / order).round().min(-1.0));
        let studies = sweep::by_size(&testbed, &[entrant], Motion::All, &[sigma])?;
        let trials: Vec<&Trial> = studies[0].trials().collect();
        let reproduce = &|origin| testbed.case(origin);
        Judge { findings: &mut findings, method, network: name, reproduce }.answers(
            "error constants",
            "",
            &trials,
        );

        let errors = trials.iter().map(|it| Some(it.measures.held?.of(Quantity::Position)));
        let errors = errors.zip(&shapes).filter_map(|(error, shape)| Some((shape, error?)));
        let measured =
            errors.filter(|&(_, error)| error > testbed.plan.floor && !studies[0].is_exact());
        let constants: Vec<_> =
            measured.map(|(shape, error)| (shape, error / libm::pow(sigma, order))).collect();
        let typical = median(constants.iter().map(|it| it.1).collect());
        let Some(typical) = typical.filter(|_| constants.len() >= LEAST_COMPONENTS) else {
            continue;
        };
        for (index, against) in CONSTANT_AGAINST.into_iter().enumerate() {
            let points: Vec<(f64, f64)> =
                constants.iter().map(|(shape, it)| (shape[index], *it)).collect();
            let Some(power) = power_law(&points) else { continue };
            table.push_with(
                &[
                    &name,
                    &method.name,
                    &sigma,
                    &points.len(),
                    &floored(typical.value, 1e-9),
                    &against,
                ],
                &[power.value, power.low, power.high].map(|it| fixed(it, 2)),
            );
            let mut series = Series::new(against, name, &method.name, []);
            by_half_decades(points)
                .into_iter()
                .for_each(|(x, spread)| series.push_spread(x, spread, 0.0));
            findings.series.push(Series { samples: networks.len(), sigma, ..series });
        }
    }
    findings.add_rows(table);
    Ok(findings)
}

/// The median x and the spread of y, in each half decade of x.
fn by_half_decades(mut points: Vec<(f64, f64)>) -> Vec<(f64, Spread)> {
    points.sort_by_number(|point| point.0);
    let half_decade = |point: &(f64, f64)| (2.0 * libm::log10(point.0)).floor();
    let groups = points.chunk_by(|a, b| half_decade(a) == half_decade(b));
    let summary = |group: &[(f64, f64)]| {
        Some((group[group.len() / 2].0, Spread::of(group.iter().map(|it| it.1))?))
    };
    groups.filter(|group| group.len() >= LEAST_IN_GROUP).filter_map(summary).collect()
}
