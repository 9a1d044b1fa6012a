//! What a tree costs among obstacles.

use super::Contacts;
use super::rings::{RingTracer, Stretch};
use crate::ground::{Ground, RoutedTree, SOLID};
use crate::network::geometry::compensated_sum;
use crate::parallel;
use crate::sorting::Sort;
use crate::{Point, Result};

/// What a tree costs.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Costing {
    /// The cost of each edge's link.
    pub links: Vec<LinkCost>,
    /// Each weight that a link meets, the lowest first, and the length within it.
    pub lengths_by_weight: Vec<(f64, f64)>,
    /// Where junctions have a price: one node of each place that pays it, and what they cost together.
    pub(crate) junctions: (Vec<usize>, f64),
}

/// What one link costs.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct LinkCost {
    /// The length along its route.
    pub length: f64,
    /// The weighted length, which is infinite if the link enters solid ground.
    pub cost: f64,
    /// The first solid obstacle that it enters, in words.
    pub enters: Option<String>,
    /// Each weight that it meets, the lowest first, and the length within it.
    pub lengths_by_weight: Vec<(f64, f64)>,
    /// What else its ground measures of it, under the names that files give. All links of a tree have the same ones.
    pub(crate) measures: Vec<(&'static str, f64)>,
}

impl Costing {
    /// The cost of all links together, and of the junctions if they have a price.
    pub fn cost(&self) -> f64 {
        let links = || compensated_sum(self.links.iter().map(|link| link.cost));
        if self.is_blocked() { SOLID } else { links() + self.junctions.1 }
    }

    pub(crate) fn is_blocked(&self) -> bool {
        self.links.iter().any(|link| link.enters.is_some())
    }

    /// The costs of links of these lengths on open ground, with these junctions at the ground's price.
    #[cfg(feature = "report")]
    pub(crate) fn in_the_open(lengths: Vec<f64>, junctions: Vec<usize>, ground: &Ground) -> Self {
        let link = |&length: &f64| LinkCost {
            length,
            cost: length,
            enters: None,
            lengths_by_weight: vec![(1.0, length)],
            measures: Vec::new(),
        };
        let price = ground.price_of(junctions.len());
        Self {
            links: lengths.iter().map(link).collect(),
            lengths_by_weight: vec![(1.0, compensated_sum(lengths))],
            junctions: (junctions, price),
        }
    }
}

/// Costs a tree along its routes.
///
/// ```
/// use steiner_adapt::ground::{Ground, Obstacle};
/// use steiner_adapt::{Tree, truth};
///
/// let marsh = Obstacle::new(vec![vec![[1.0, -1.0], [2.0, -1.0], [2.0, 1.0], [1.0, 1.0]]], 5.0);
/// let tree = Tree::new(vec![[0.0, 0.0], [4.0, 0.0]], vec![], vec![[0, 1]])?;
/// assert_eq!(truth::cost(&tree.into(), &Ground::new(vec![marsh]))?.cost(), 8.0);
/// # Ok::<(), steiner_adapt::Error>(())
/// ```
pub fn cost(routed: &RoutedTree, ground: &Ground) -> Result<Costing> {
    ground.check()?;
    let (tracer, paths) = (RingTracer::new(routed, ground), routed.paths().collect::<Vec<_>>());
    let stretches = |path: &Vec<Point<2>>| {
        path.windows(2).flat_map(|pair| tracer.stretches(pair[0], pair[1])).collect()
    };
    let by_link: Vec<Vec<Stretch>> = parallel::map(&paths, stretches);
    let link = |stretches: &Vec<Stretch>| {
        let solid = stretches.iter().find(|stretch| stretch.weight == SOLID);
        let costs = stretches.iter().map(|stretch| stretch.weight * stretch.length);
        LinkCost {
            length: length(stretches),
            cost: if solid.is_some() { SOLID } else { compensated_sum(costs) },
            enters: solid.map(|stretch| ground.label(stretch.owner)),
            lengths_by_weight: by_weight(stretches.clone()),
            measures: Vec::new(),
        }
    };
    Ok(Costing {
        links: by_link.iter().map(link).collect(),
        lengths_by_weight: by_weight(by_link.concat()),
        junctions: paid_junctions(routed, ground),
    })
}

/// One node of each place that pays the junction cost, and what they cost together.
pub(super) fn paid_junctions(routed: &RoutedTree, ground: &Ground) -> (Vec<usize>, f64) {
    let junctions = match ground.junction_cost > 0.0 {
        true => Contacts::new(routed.tree(), ground).paid_junctions(routed.tree()),
        false => Vec::new(),
    };
    let price = ground.price_of(junctions.len());
    (junctions, price)
}

fn length(stretches: &[Stretch]) -> f64 {
    compensated_sum(stretches.iter().map(|it| it.length))
}

fn by_weight(mut stretches: Vec<Stretch>) -> Vec<(f64, f64)> {
    stretches.sort_by_number(|it| it.weight);
    let total = |alike: &[Stretch]| (alike[0].weight, length(alike));
    stretches.chunk_by(|a, b| a.weight == b.weight).map(total).collect()
}
