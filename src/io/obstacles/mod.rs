//! Obstacles, borders and lines from files, in the plane of some sites.

mod drawing;
#[cfg(feature = "report")]
mod existing;
mod place;
mod weights;

use super::{Cause, Error, Sites, Source};
use crate::ground::{Barrier, Corridor, Ground, MOST_CORNERS, Obstacle};
use drawing::{Drawing, Part};
#[cfg(feature = "report")]
pub(crate) use existing::read_existing;

/// The files that make a [`Ground`]. Each may be any format of polygons or lines. `FILE:LAYER` picks one of several
/// layers, sheets or folders.
#[derive(Debug, Clone, Default)]
#[non_exhaustive]
pub struct GroundFiles {
    /// The files of obstacles. A polygon's weight is its property `weight`.
    pub obstacles: Vec<Source>,
    /// The weight of an obstacle that states none. By default it is solid.
    pub weight: Option<f64>,
    /// The file of the border. Everything outside its polygons is solid.
    pub within: Option<Source>,
    /// The files of corridors. A line's weight is its property `weight`.
    pub corridors: Vec<Source>,
    /// The weight of a corridor that states none. By default it is 1.
    pub corridor_weight: Option<f64>,
    /// The files of barriers.
    pub barriers: Vec<Source>,
    /// The property to take for the weight, in the files that have it.
    pub weight_column: Option<String>,
}

impl GroundFiles {
    /// Returns the ground in the plane of [`Sites::points`], and any warnings. A file that states no coordinate system
    /// is in that of the sites.
    pub fn read(&self, sites: &Sites) -> Result<(Ground, Vec<String>), Error> {
        self.read_with_accounts(sites).map(|(ground, warnings, _)| (ground, warnings))
    }

    /// As [`GroundFiles::read`], with a line for the summary on each file of which a layer was taken or that was converted.
    pub(crate) fn read_with_accounts(
        &self,
        sites: &Sites,
    ) -> Result<(Ground, Vec<String>, Vec<String>), Error> {
        sites
            .check_dimension(2)
            .map_err(|_| crate::Error::PlanarOnly { method: "a search among obstacles" })?;
        if sites.frame.is_curved() {
            return Err(Cause::ObstaclesOnSurface(sites.figure()).into());
        }
        let parts = [
            (&self.obstacles[..], Part::Obstacles(self.weight)),
            (self.within.as_slice(), Part::Border),
            (&self.corridors[..], Part::Corridors(self.corridor_weight)),
            (&self.barriers[..], Part::Barriers),
        ];
        let column = self.weight_column.as_deref();
        let files =
            parts.iter().flat_map(|&(sources, part)| sources.iter().map(move |it| (it, part)));
        let drawings = files.map(|(source, part)| Drawing::read(source, part, column, sites));
        let mut drawings = drawings.collect::<Result<Vec<_>, _>>()?;
        column.map_or(Ok(()), |column| check_column(column, &drawings))?;
        let found = drawings.iter().map(|drawing| drawing.corners().count()).sum();
        if found > MOST_CORNERS {
            return Err(crate::Error::TooManyCorners { limit: MOST_CORNERS, found }.into());
        }
        place::in_plane(&mut drawings, sites)?;
        let mut warnings: Vec<String> =
            drawings.iter().flat_map(Drawing::located_warnings).collect();
        let accounts = drawings.iter().filter_map(Drawing::account).collect();
        let mut ground = Ground::default();
        for Drawing { part, obstacles, .. } in drawings {
            for Obstacle { name, rings, weight } in obstacles {
                match part {
                    Part::Obstacles(_) => ground.obstacles.push(Obstacle { name, rings, weight }),
                    Part::Border => ground.within.push(rings),
                    Part::Corridors(_) => {
                        ground.corridors.push(Corridor { name, points: rings.concat(), weight })
                    }
                    Part::Barriers | Part::Existing => {
                        ground.barriers.push(Barrier { name, points: rings.concat() })
                    }
                }
            }
        }
        warnings.extend(join_lines(&mut ground, sites)?);
        ground.stored_magnitude = sites.stored_magnitude();
        Ok((ground, warnings, accounts))
    }
}

/// Joins the lines that nearly meet, and returns a warning if there were any.
pub(crate) fn join_lines(ground: &mut Ground, sites: &Sites) -> Result<Option<String>, Error> {
    let gaps = ground.join_lines(&sites.points()?);
    let (count, unit) = (gaps.len(), sites.unit().map_or(String::new(), |unit| format!(" {unit}")));
    let ends = if count == 1 {
        "1 end of a line was".to_owned()
    } else {
        format!("{count} ends of lines were")
    };
    let warning = |widest: f64| format!("{ends} joined to what lay within {widest:.1e}{unit}");
    Ok(gaps.into_iter().reduce(f64::max).map(warning))
}

/// Refuses a column of weights that no file has.
fn check_column(wanted: &str, drawings: &[Drawing]) -> Result<(), Cause> {
    let all: Vec<String> = drawings.iter().flat_map(|drawing| drawing.columns.clone()).collect();
    match all.iter().any(|column| column.to_lowercase() == wanted.trim().to_lowercase()) {
        true => Ok(()),
        false => Err(Cause::no_such("column of weights", wanted, all)),
    }
}
