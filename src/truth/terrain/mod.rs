//! The ground truth over terrain: what a tree costs, and the optimum of its structure.

mod integral;
mod optimum;

pub(crate) use integral::{Integrator, name_gap};
pub(crate) use optimum::optimum;

use super::cost::paid_junctions;
use super::{Costing, LinkCost};
use crate::ground::{Ground, RoutedTree, SOLID};
use crate::network::geometry::{compensated_sum, distance};
use crate::{Point, Result, parallel};

/// What is measured of each link, beside its length in plan and its cost.
pub(crate) const MEASURES: [&str; 2] = ["ground_length", "steepest_grade_degrees"];

/// Costs a tree along its routes. The rasters of the ground must have been read.
pub(crate) fn cost(routed: &RoutedTree, ground: &Ground) -> Result<Costing> {
    ground.check()?;
    let on_top = ground.with_corridors_on_top();
    let integrator = Integrator::new(routed, ground, &on_top);
    let link = |path: &Vec<Point<2>>| {
        let sums: Vec<_> =
            path.windows(2).map(|pair| integrator.along(pair[0].into(), pair[1].into())).collect();
        let enters = sums.iter().find_map(|it| it.enters.clone());
        let steepest =
            libm::atan(sums.iter().map(|it| it.steepest).fold(0.0, f64::max)).to_degrees();
        let ground_length = compensated_sum(sums.iter().map(|it| it.length));
        LinkCost {
            length: compensated_sum(path.windows(2).map(|pair| distance(pair[0], pair[1]))),
            cost: if enters.is_some() {
                SOLID
            } else {
                compensated_sum(sums.iter().map(|it| it.cost))
            },
            enters,
            lengths_by_weight: Vec::new(),
            measures: MEASURES.into_iter().zip([ground_length, steepest]).collect(),
        }
    };
    let links = parallel::map(&Vec::from_iter(routed.paths()), link);
    Ok(Costing { links, lengths_by_weight: Vec::new(), junctions: paid_junctions(routed, ground) })
}
