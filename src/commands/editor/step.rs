//! One state of the editor, and what an edit asks of the next.

use std::io;
use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::Base;
use crate::Point;
use crate::commands::{Failure, Network, Result};
use crate::io::Sites;
use crate::report::screen::Trace;

/// A place that is pointed at is rounded to a power of ten of at most this share of a pixel.
const FINEST: f64 = 0.25;

/// A site keeps its key while others come and go. Those at the start have their numbers for keys.
pub type Key = usize;

#[derive(Clone)]
pub struct Step {
    pub network: Arc<Network>,
    /// The key of each site, in ascending order.
    pub keys: Arc<[Key]>,
    pub switches: Switches,
    /// No site in this step or before it has had this key, or a greater one.
    next_key: Key,
    pub(super) is_settled: bool,
}

/// They stand for `--slack` and `--built`.
#[derive(Debug, Clone, Copy, Default, PartialEq, Serialize, Deserialize)]
pub struct Switches {
    pub slack: Option<f64>,
    #[serde(rename = "built")]
    pub is_built: bool,
}

#[derive(Debug, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Edit {
    Move { site: Key, to: Place },
    Add(Place),
    Remove(Key),
    Switch(Switches),
}

#[derive(Debug, Deserialize)]
#[serde(untagged)]
pub enum Place {
    /// A place on the map, and the length of a pixel there.
    Pointed { at: Point<2>, pixel: f64 },
    /// The sites' own coordinates.
    Typed(Vec<f64>),
}

/// A step that has no tree yet.
pub(super) struct Plan {
    pub sites: Sites,
    pub keys: Arc<[Key]>,
    pub switches: Switches,
    next_key: Key,
}

impl Step {
    pub(super) fn first(base: &Base) -> Self {
        let (network, count) = (Arc::clone(&base.network), base.start.sites.count());
        let (keys, switches) = ((0..count).collect(), Switches::default());
        Self { network, keys, switches, next_key: count, is_settled: true }
    }

    pub(super) fn is_first(&self, base: &Base) -> bool {
        Arc::ptr_eq(&self.network, &base.network)
    }

    /// Its layers, which show how it differs from the start.
    pub fn traces(&self, base: &Base) -> io::Result<Vec<Trace>> {
        base.screen.tree(if self.is_first(base) { base.painter() } else { self.network.painter() })
    }

    /// Where its sites lie on the map.
    pub fn places(&self, base: &Base) -> Vec<Point<2>> {
        base.screen.terminals(self.network.outcome.tree.layout())
    }

    pub(super) fn own_plan(&self) -> Plan {
        self.with_sites(self.network.sites().clone())
    }

    pub(super) fn plan(&self, edit: &Edit, base: &Base) -> Result<Plan> {
        let sites = self.network.sites();
        let number = |key: &Key| {
            let gone = |_| Failure::Usage("that site is no longer there".to_owned());
            self.keys.binary_search(key).map_err(gone)
        };
        let placed = |site: usize, place: &Place| -> Result<Plan> {
            Ok(self.with_sites(sites.with_site(site, &place.position(site, sites, base)?)?))
        };
        Ok(match edit {
            Edit::Move { site, to } => placed(number(site)?, to)?,
            Edit::Add(place) => Plan {
                keys: self.keys.iter().copied().chain([self.next_key]).collect(),
                next_key: self.next_key + 1,
                ..placed(sites.count(), place)?
            },
            Edit::Remove(key) => Plan {
                keys: self.keys.iter().copied().filter(|it| it != key).collect(),
                ..self.with_sites(sites.without_site(number(key)?)?)
            },
            &Edit::Switch(switches) => Plan { switches, ..self.own_plan() },
        })
    }

    fn with_sites(&self, sites: Sites) -> Plan {
        Plan {
            sites,
            keys: Arc::clone(&self.keys),
            switches: self.switches,
            next_key: self.next_key,
        }
    }
}

impl Plan {
    /// The sites of the start that it lacks.
    pub fn removed(&self, base: &Base) -> Vec<usize> {
        (0..base.start.sites.count()).filter(|key| self.keys.binary_search(key).is_err()).collect()
    }

    pub fn into_step(self, network: Network, is_settled: bool) -> Step {
        let Self { keys, switches, next_key, .. } = self;
        Step { network: network.into(), keys, switches, next_key, is_settled }
    }
}

impl Place {
    /// In space a site that is pointed at keeps its height, and a new one gets that of the last.
    fn position(&self, site: usize, sites: &Sites, base: &Base) -> Result<Vec<f64>> {
        let (at, pixel) = match self {
            Self::Typed(position) => return Ok(position.clone()),
            &Self::Pointed { at, pixel } => (at, pixel),
        };
        let coordinates = |at: Point<2>| -> Result<Point<2>> {
            let off_earth = || Failure::Usage("that place is off the Earth".to_owned());
            Ok(sites.coordinates_of(base.screen.place(at).ok_or_else(off_earth)?)?)
        };
        // Northward a pixel spans the fewest degrees, so rounding to it is fine enough for both coordinates.
        let (here, above) = (coordinates(at)?, coordinates([at[0], at[1] + pixel]));
        let span = above.map_or(0.0, |it| (it[1] - here[1]).abs());
        let mut position = sites.position(site.min(sites.count() - 1)).to_vec();
        position[..2].copy_from_slice(&here.map(|it| rounded(it, FINEST * span)));
        Ok(position)
    }
}

/// Rounds to the greatest power of ten that is no more than `step`, so that a file does not get digits that no hand meant.
fn rounded(value: f64, step: f64) -> f64 {
    let power = step.log10().floor();
    let short = format!("{}e{power}", (value / libm::exp10(power)).round());
    short.parse().ok().filter(|it: &f64| it.is_finite()).map_or(value, |it| it + 0.0)
}
