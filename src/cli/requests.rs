//! The flags of each command, and the request that they make.

use std::path::PathBuf;
use std::time::Duration;

use clap::Args;

use super::flags::{
    GROUND_FILES, GroundFlags, ReadingFlags, SupplyFlags, SurfaceFlag, TableFlags, TerrainFlags,
    TimeLimitFlag, one_of,
};
use super::values::{self, MethodName};
use crate::commands::request::{Adapt, Check, Deviations, GroundOptions, Solve, TerrainOptions};
use crate::commands::{Result, validate};
use crate::harness::Settings;
use crate::io::{Revision, Source};
use crate::{ANGLE_TOLERANCE_DEGREES, SolveOptions, solve};

#[derive(Args)]
pub struct SolveFlags {
    /// The terminals: delimited text, a workbook, GeoJSON, a shapefile, GeoPackage, KML, TSPLIB, OR-Library
    /// or STP; `-` reads standard input. FILE:LAYER picks a layer or a sheet. May be several
    #[arg(required = true)]
    points: Vec<Source>,
    /// Proof or speed
    #[arg(long, value_parser = one_of(values::SEARCHES), default_value = "auto")]
    method: solve::Method,
    #[command(flatten)]
    surface: SurfaceFlag,
    #[command(flatten)]
    limit: TimeLimitFlag,
    #[command(flatten)]
    ground: GroundFlags,
    #[command(flatten)]
    supply: SupplyFlags,
    #[command(flatten)]
    reading: ReadingFlags,
}

impl SolveFlags {
    pub fn request(mut self) -> Solve {
        let reading = self.reading.options(self.surface.surface);
        let search = values::search(self.method, self.limit.time_limit);
        Solve {
            sites: self.points.remove(0),
            more_sites: self.points,
            reading,
            ground: self.ground.into(),
            search,
            supply: self.supply.into(),
        }
    }
}

#[derive(Args)]
pub struct AdaptFlags {
    /// New positions, or shifts as dx and dy: of all terminals in the tree's order, or of some by name
    #[arg(required_unless_present_any = ["add", "remove", "add_obstacles", "source", "load"], required_unless_present_any = GROUND_FILES)]
    moved: Option<Source>,
    /// For track: a file of sites to add. May be repeated
    #[arg(long, value_name = "FILE")]
    add: Vec<Source>,
    /// For track: sites to remove, by name, or by number from 0 if they have none. May be repeated
    #[arg(long, value_name = "NAME,...")]
    remove: Vec<String>,
    /// For track: MOVED is the whole new list, so new names are added and missing ones removed
    #[arg(long, requires = "moved")]
    whole_list: bool,
    /// For track: a file of obstacles to add to the tree's own, which --obstacles replaces. May be repeated
    #[arg(long, value_name = "FILE")]
    add_obstacles: Vec<Source>,
    /// For track: the tree is built, so nothing is taken out and the result is the new work. A moved site counts as
    /// removed and added
    #[arg(long)]
    built: bool,
    /// For track: cost at most this much more than the best tree found, and change as few links as possible
    #[arg(long, value_name = "P%", value_parser = values::slack, allow_hyphen_values = true)]
    slack: Option<f64>,
    /// How to update the tree
    #[arg(long, value_parser = one_of(values::METHODS), default_value = "track")]
    method: MethodName,
    /// For first-order and second-order: the number of equal steps [default: 1]
    #[arg(long, value_name = "K")]
    steps: Option<usize>,
    /// For continuation: the position error allowed, in typical edges [default: 1e-9]
    #[arg(long, value_name = "T")]
    tolerance: Option<f64>,
    /// For track: finish with the exact solver
    #[arg(long)]
    prove: bool,
    #[command(flatten)]
    limit: TimeLimitFlag,
    #[command(flatten)]
    ground: GroundFlags,
    #[command(flatten)]
    supply: SupplyFlags,
    #[command(flatten)]
    reading: ReadingFlags,
}

impl AdaptFlags {
    pub fn request(self) -> Result<Adapt> {
        let Self { moved, add, remove, whole_list, steps, tolerance, prove, .. } = self;
        Ok(Adapt {
            revision: Revision { moved, is_whole_list: whole_list, add, remove },
            reading: self.reading.options(None),
            ground: GroundOptions { add_obstacles: self.add_obstacles, ..self.ground.into() },
            method: self.method.with(steps, tolerance, prove, self.limit.time_limit)?,
            is_built: self.built,
            slack: self.slack,
            supply: self.supply.into(),
        })
    }
}

#[derive(Args)]
pub struct CheckFlags {
    /// How far under 120° an angle may be
    #[arg(long, value_name = "DEGREES", default_value_t = ANGLE_TOLERANCE_DEGREES, value_parser = values::not_negative)]
    angle_tolerance: f64,
    /// List every fault, and not only the first few
    #[arg(long)]
    all_faults: bool,
    #[command(flatten)]
    limit: TimeLimitFlag,
    #[command(flatten)]
    ground: GroundFlags,
}

impl CheckFlags {
    pub fn request(self) -> Check {
        let search = values::search(solve::Method::Auto, self.limit.time_limit);
        Check {
            angle_tolerance: self.angle_tolerance,
            ground: self.ground.into(),
            search,
            lists_all_faults: self.all_faults,
        }
    }
}

#[derive(Args)]
pub struct SensitivityFlags {
    /// The standard deviation of each coordinate (in the unit of the tree's length): one number, or a file with one for each terminal
    #[arg(long, value_name = "NUMBER|FILE", allow_negative_numbers = true)]
    sigma: Option<String>,
    /// Stop after this long and leave out the margins and radii that are not found by then, as Ctrl-C does
    #[arg(long, value_name = "SECONDS", value_parser = values::seconds)]
    time_limit: Option<Duration>,
    #[command(flatten)]
    terrain: TerrainFlags,
    #[command(
        flatten,
        next_help_heading = "Reading the file of --sigma (needed only where a message asks)"
    )]
    table: TableFlags,
}

impl SensitivityFlags {
    pub fn limits(&self) -> SolveOptions {
        values::search(solve::Method::Auto, self.time_limit)
    }

    pub fn request(self) -> (Option<Deviations>, TerrainOptions) {
        (self.sigma.map(|word| values::deviations(&word, self.table.into())), self.terrain.into())
    }
}

#[derive(Args)]
pub struct ValidateFlags {
    /// Your own trees, or point files to solve first; without any, the built-in suite and the paper's claims
    #[arg(value_name = "FILE")]
    files: Vec<Source>,
    /// The folder for the report
    #[arg(long, value_name = "DIR", default_value = "reports")]
    pub out: PathBuf,
    /// The methods to test [default: all that work on the ground]
    #[arg(long, value_parser = one_of(values::TESTED), value_delimiter = ',')]
    method: Vec<validate::BuiltIn>,
    /// Sizes of the moves, in typical edges (tree length ÷ terminals)
    #[arg(long, value_name = "σ,…", value_delimiter = ',', default_values_t = Settings::default().magnitudes)]
    magnitudes: Vec<f64>,
    /// Step counts for the sweep against steps
    #[arg(long, value_name = "K,…", value_delimiter = ',', default_values_t = Settings::default().step_counts)]
    steps: Vec<usize>,
    /// Size of the move for the sweep against steps
    #[arg(long, value_name = "σ", default_value_t = Settings::default().step_magnitude)]
    step_magnitude: f64,
    /// Random moves for each network, motion and size
    #[arg(long, value_name = "N", default_value_t = Settings::default().samples)]
    samples: usize,
    /// Seed of the random moves
    #[arg(long, default_value_t = Settings::default().seed)]
    seed: u64,
    /// Moves of each size that are solved again from scratch; 0 skips that experiment
    #[arg(long, value_name = "N", default_value_t = Settings::default().exact_samples)]
    exact_samples: usize,
    #[command(flatten)]
    surface: SurfaceFlag,
    #[command(flatten)]
    ground: GroundFlags,
    #[command(flatten)]
    reading: ReadingFlags,
}

impl ValidateFlags {
    pub fn request(self) -> validate::Request {
        let Self {
            magnitudes,
            steps: step_counts,
            step_magnitude,
            samples,
            exact_samples,
            seed,
            ..
        } = self;
        let settings = Settings {
            magnitudes,
            step_counts,
            step_magnitude,
            samples,
            exact_samples,
            seed,
            order: 1,
        };
        let reading = self.reading.options(self.surface.surface);
        let (files, methods) = (self.files, self.method);
        validate::Request { files, reading, ground: self.ground.into(), settings, methods }
    }
}
