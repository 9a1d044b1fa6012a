//! A saved tree as a [`Network`] again.

use std::sync::Arc;

use serde::Deserialize;

use super::domain::{self, Outcome};
use super::request::{GroundOptions, TerrainOptions};
use super::{Network, Observer, Result, Saved, words};
use crate::Optimality;
use crate::io::Source;
use crate::layout::Layout;
use crate::solve::PROOF_TOLERANCE;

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
    fn holds(&self, tree: Layout) -> bool {
        let is_near = |stated: f64, found: f64| (stated - found).abs() <= PROOF_TOLERANCE * found;
        is_near(self.length, tree.length())
            && self.cost.is_none_or(|stated| is_near(stated, tree.cost()))
    }

    fn optimality(&self) -> Optimality {
        let named = [Optimality::Proven, Optimality::Local]
            .into_iter()
            .find(|it| it.to_string() == self.optimality);
        named.unwrap_or(Optimality::Estimate)
    }
}

/// The tree keeps the optimality that its file claims, as long as it has the length that is stated there.
pub fn open(source: &Source, observer: &dyn Observer) -> Result<Network> {
    open_over(source, &TerrainOptions::default(), observer)
}

/// As [`open`], with these rasters in the place of the tree's own.
pub fn open_over(
    source: &Source,
    rasters: &TerrainOptions,
    observer: &dyn Observer,
) -> Result<Network> {
    let (saved, bytes) =
        (Saved::read(source)?.over(rasters.clone()), source.contents().unwrap_or_default());
    let in_json = serde_json::from_slice::<Claim>(&bytes).ok();
    let is_json = in_json.is_some();
    let claim =
        in_json.or_else(|| Some(serde_json::from_slice::<GeoJson>(&bytes).ok()?.steiner_adapt));
    #[cfg(feature = "gis")]
    let claim = claim.or_else(|| Claim::deserialize(crate::io::saved_in_geopackage(&bytes)?).ok());
    let lines = words::caveats(saved.sites(), observer);
    let tree = domain::of(saved.sites(), saved.ground(&GroundOptions::default())?).open(&saved)?;
    let (claim, has_costs) =
        (claim.filter(|it| it.holds(tree.layout())), tree.layout().costs.is_some());
    let outcome = match &claim {
        Some(claim) => Outcome::new(tree, claim.optimality(), claim.lower_bound),
        None => Outcome::judged(tree),
    };
    let mut network = Network::described(lines, saved.sites().clone(), outcome);
    if let Some(claim) = claim {
        // A tree in degrees comes back with other last digits.
        network.length = claim.length;
        network.cost = claim.cost.unwrap_or(if has_costs { network.cost } else { claim.length });
        network.json = (is_json && !rasters.are_given()).then(|| bytes.into_owned());
    }
    network.saved = Arc::new(saved).into();
    Ok(network)
}
