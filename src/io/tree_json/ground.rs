//! The ground, as the tree file holds it.

use serde::{Deserialize, Serialize};
use serde_json::value::{RawValue, to_raw_value};

use crate::Point;
use crate::ground::terrain::{Raster, Terrain};
use crate::ground::{
    Asset, Barrier, Corridor, Ground, NEVER, Obstacle, Opening, Rings, SOLID, Zone,
};

#[derive(Serialize, Deserialize, Default)]
#[serde(default)]
pub(in crate::io) struct StoredGround {
    pub obstacles: Vec<StoredObstacle>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub within: Vec<Rings>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub exits: Vec<Exit>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    openings: Vec<StoredOpening>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    corridors: Vec<StoredCorridor>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    barriers: Vec<StoredBarrier>,
    #[serde(skip_serializing_if = "Option::is_none")]
    clearance: Option<Clearance>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    existing: Vec<StoredAsset>,
    #[serde(skip_serializing_if = "Option::is_none")]
    junction_cost: Option<Price>,
    #[serde(skip_serializing_if = "Option::is_none")]
    terrain: Option<StoredTerrain>,
}

#[derive(Serialize, Deserialize, Default)]
#[serde(default)]
struct StoredTerrain {
    #[serde(skip_serializing_if = "Option::is_none")]
    cost_raster: Option<StoredRaster>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    classes: Vec<(f64, Weight)>,
    #[serde(skip_serializing_if = "Option::is_none")]
    elevation: Option<StoredRaster>,
    #[serde(skip_serializing_if = "Option::is_none")]
    max_slope: Option<f64>,
}

#[derive(Serialize, Deserialize)]
struct StoredRaster {
    path: String,
    checksum: Option<String>,
}

impl From<Terrain> for StoredTerrain {
    fn from(Terrain { weights, classes, heights, max_slope, .. }: Terrain) -> Self {
        let [cost_raster, elevation] = [weights, heights].map(|raster| {
            raster.map(|it| StoredRaster {
                path: it.path.display().to_string(),
                checksum: it.checksum,
            })
        });
        let classes = each(classes, |(class, weight)| (class, Weight::of(weight)));
        Self { cost_raster, classes, elevation, max_slope }
    }
}

impl From<StoredTerrain> for Terrain {
    fn from(StoredTerrain { cost_raster, classes, elevation, max_slope }: StoredTerrain) -> Self {
        let [weights, heights] = [cost_raster, elevation].map(|raster| {
            raster.map(|it| Raster {
                path: it.path.into(),
                checksum: it.checksum,
                ..Raster::default()
            })
        });
        let classes = each(classes, |(class, weight)| (class, weight.value()));
        Self { weights, classes, heights, max_slope, is_revised: false }
    }
}

#[derive(Serialize, Deserialize)]
struct StoredAsset {
    #[serde(default)]
    name: String,
    #[serde(default)]
    built: bool,
    points: Vec<Point<2>>,
}

#[derive(Serialize, Deserialize)]
#[serde(rename_all = "lowercase", expecting = "a junction cost: a number or \"never\"")]
pub(in crate::io) enum Price {
    Never,
    #[serde(untagged)]
    Finite(f64),
}

impl Price {
    /// There is none if junctions are free.
    pub fn of(ground: &Ground) -> Option<Self> {
        let price = ground.junction_cost;
        (price > 0.0).then_some(if price == NEVER { Self::Never } else { Self::Finite(price) })
    }

    pub fn value(self) -> f64 {
        if let Self::Finite(price) = self { price } else { NEVER }
    }
}

#[derive(Serialize, Deserialize)]
struct StoredOpening {
    through: Vec<Option<usize>>,
    ring: Vec<Point<2>>,
}

#[derive(Serialize, Deserialize)]
struct StoredCorridor {
    #[serde(default)]
    name: String,
    weight: f64,
    points: Vec<Point<2>>,
}

#[derive(Serialize, Deserialize)]
struct StoredBarrier {
    #[serde(default)]
    name: String,
    points: Vec<Point<2>>,
}

#[derive(Serialize, Deserialize)]
struct Clearance {
    distance: f64,
    zones: Vec<StoredZone>,
}

#[derive(Serialize, Deserialize)]
struct StoredZone {
    round: Option<usize>,
    rings: Rings,
}

#[derive(Serialize, Deserialize)]
pub(in crate::io) struct StoredObstacle {
    #[serde(default)]
    name: String,
    weight: Weight,
    rings: Rings,
}

#[derive(Serialize, Deserialize)]
#[serde(rename_all = "lowercase", expecting = "a weight: a number or \"solid\"")]
enum Weight {
    Solid,
    #[serde(untagged)]
    Finite(f64),
}

impl Weight {
    fn of(weight: f64) -> Self {
        if weight == SOLID { Self::Solid } else { Self::Finite(weight) }
    }

    fn value(self) -> f64 {
        if let Self::Finite(weight) = self { weight } else { SOLID }
    }
}

#[derive(Serialize, Deserialize)]
pub(in crate::io) struct Exit {
    terminal: usize,
    to: Point<2>,
}

impl StoredGround {
    /// Whether a reader of the second format would pass over a part of this ground.
    pub fn needs_third_format(ground: &Ground) -> bool {
        ground.corridors.len() + ground.barriers.len() + ground.openings.len() > 0
            || ground.clearance > 0.0
            || ground.needs_network()
    }

    /// The fields that it adds to the tree file, in their order there.
    pub fn fields(self) -> serde_json::Result<Vec<(&'static str, Box<RawValue>)>> {
        let all = [
            ("obstacles", to_raw_value(&self.obstacles)?),
            ("within", to_raw_value(&self.within)?),
            ("exits", to_raw_value(&self.exits)?),
            ("openings", to_raw_value(&self.openings)?),
            ("corridors", to_raw_value(&self.corridors)?),
            ("barriers", to_raw_value(&self.barriers)?),
            ("clearance", to_raw_value(&self.clearance)?),
            ("existing", to_raw_value(&self.existing)?),
            ("junction_cost", to_raw_value(&self.junction_cost)?),
            ("terrain", to_raw_value(&self.terrain)?),
        ];
        let is_wanted = |(name, value): &(&str, Box<RawValue>)| {
            *name == "obstacles" || !["[]", "null"].contains(&value.get())
        };
        Ok(all.into_iter().filter(is_wanted).collect())
    }
}

fn each<A, B>(all: Vec<A>, convert: impl Fn(A) -> B) -> Vec<B> {
    all.into_iter().map(convert).collect()
}

impl From<Ground> for StoredGround {
    fn from(ground: Ground) -> Self {
        let junction_cost = Price::of(&ground);
        let zones = each(ground.zones, |Zone { owner, rings }| StoredZone { round: owner, rings });
        Self {
            obstacles: each(ground.obstacles, |Obstacle { name, rings, weight }| StoredObstacle {
                name,
                rings,
                weight: Weight::of(weight),
            }),
            within: ground.within,
            exits: ground.exits.into_iter().map(|(terminal, to)| Exit { terminal, to }).collect(),
            openings: each(ground.openings, |Opening { ring, through }| StoredOpening {
                through,
                ring,
            }),
            corridors: each(ground.corridors, |Corridor { name, points, weight }| StoredCorridor {
                name,
                weight,
                points,
            }),
            barriers: each(ground.barriers, |Barrier { name, points }| StoredBarrier {
                name,
                points,
            }),
            clearance: (ground.clearance > 0.0)
                .then_some(Clearance { distance: ground.clearance, zones }),
            existing: each(ground.existing, |Asset { name, points, is_built }| StoredAsset {
                name,
                built: is_built,
                points,
            }),
            junction_cost,
            terrain: (!ground.terrain.is_empty()).then(|| ground.terrain.into()),
        }
    }
}

impl From<StoredGround> for Ground {
    fn from(stored: StoredGround) -> Self {
        let (clearance, zones) =
            stored.clearance.map(|it| (it.distance, it.zones)).unwrap_or_default();
        Self {
            obstacles: each(stored.obstacles, |StoredObstacle { name, weight, rings }| Obstacle {
                name,
                rings,
                weight: weight.value(),
            }),
            within: stored.within,
            exits: stored.exits.into_iter().map(|Exit { terminal, to }| (terminal, to)).collect(),
            openings: each(stored.openings, |StoredOpening { through, ring }| Opening {
                ring,
                through,
            }),
            corridors: each(stored.corridors, |StoredCorridor { name, weight, points }| Corridor {
                name,
                points,
                weight,
            }),
            barriers: each(stored.barriers, |StoredBarrier { name, points }| Barrier {
                name,
                points,
            }),
            clearance,
            zones: each(zones, |StoredZone { round, rings }| Zone { owner: round, rings }),
            existing: each(stored.existing, |StoredAsset { name, built, points }| Asset {
                name,
                points,
                is_built: built,
            }),
            junction_cost: stored.junction_cost.map_or(0.0, Price::value),
            terrain: stored.terrain.unwrap_or_default().into(),
            stored_magnitude: 0.0,
        }
    }
}
