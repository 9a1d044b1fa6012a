//! A saved tree as a [`Network`] again.

use std::sync::Arc;

use serde::Deserialize;

use super::{Network, Nodes, Observer, Result, Saved, in_dimension, solutions, words};
use crate::io::Source;
use crate::solve::{PROOF_TOLERANCE, RoutedSolution, SurfaceSolution};
use crate::{Optimality, Solution, truth};

/// What a file says of its tree.
#[derive(Deserialize)]
struct Claim {
    length: f64,
    cost: Option<f64>,
    optimality: String,
    lower_bound: Option<f64>,
}

#[derive(Deserialize)]
struct GeoJson {
    steiner_adapt: Claim,
}

impl Claim {
    /// A file that has been edited or reprojected no longer has the length and the cost that it states.
    fn holds(&self, length: f64, cost: f64) -> bool {
        let is_near = |stated: f64, found: f64| (stated - found).abs() <= PROOF_TOLERANCE * found;
        is_near(self.length, length) && self.cost.is_none_or(|stated| is_near(stated, cost))
    }

    fn standing(&self) -> (Optimality, Option<f64>) {
        let named = [Optimality::Proven, Optimality::Local]
            .into_iter()
            .find(|it| it.to_string() == self.optimality);
        (named.unwrap_or(Optimality::Estimate), self.lower_bound)
    }
}

/// It keeps the optimality that its file claims, as long as it has the length that is stated there.
pub fn open(source: &Source, observer: &dyn Observer) -> Result<Network> {
    let (saved, bytes) = (Saved::read(source)?, source.contents().unwrap_or_default());
    let in_json = serde_json::from_slice::<Claim>(&bytes).ok();
    let is_json = in_json.is_some();
    let claim =
        in_json.or_else(|| Some(serde_json::from_slice::<GeoJson>(&bytes).ok()?.steiner_adapt));
    let lines = words::caveats(saved.sites(), observer);
    let mut network = build(&saved, lines.clone(), None)?;
    let claim = claim.filter(|claim| claim.holds(network.standing.length, network.standing.cost));
    if let Some(claim) = &claim {
        network = build(&saved, lines, Some(claim.standing()))?;
        // A tree in degrees comes back with other last digits.
        let standing = &mut network.standing;
        standing.length = claim.length;
        standing.cost =
            claim.cost.unwrap_or(if saved.is_routed() { standing.cost } else { claim.length });
    }
    let (links, terminals) = (&saved.file.links, saved.sites().coordinates.clone());
    let nodes = Nodes { terminals, steiner: links.steiner.clone(), edges: links.edges.clone() };
    network.written = Some((nodes, claim.filter(|_| is_json).map(|_| bytes.into_owned())));
    network.saved = Arc::new(saved).into();
    Ok(network)
}

fn build(
    saved: &Saved,
    lines: Vec<String>,
    claim: Option<(Optimality, Option<f64>)>,
) -> Result<Network> {
    let sites = saved.sites().clone();
    if saved.is_routed() {
        let (tree, ground) = saved.routed(false)?;
        let (costing, (optimality, lower_bound)) =
            (truth::cost(&tree, &ground)?, claim.unwrap_or((Optimality::Estimate, None)));
        Ok(solutions::routed(
            lines,
            sites,
            RoutedSolution { tree, costing, optimality, lower_bound },
            ground,
        ))
    } else if words::is_flat(&sites) {
        in_dimension!(sites.dimension(), straight(saved, lines, claim))
    } else {
        let (mut solution, (_, surface)) =
            (SurfaceSolution::judged(saved.on_surface()?, None), sites.on_surface()?);
        (solution.optimality, solution.lower_bound) = claim.unwrap_or((solution.optimality, None));
        Ok(solutions::curved(lines, sites, solution, surface))
    }
}

fn straight<const D: usize>(
    saved: &Saved,
    lines: Vec<String>,
    claim: Option<(Optimality, Option<f64>)>,
) -> Result<Network> {
    let mut solution = Solution::judged(saved.tree::<D>()?, None);
    (solution.optimality, solution.lower_bound) = claim.unwrap_or((solution.optimality, None));
    Ok(solutions::straight(lines, saved.sites().clone(), solution))
}
