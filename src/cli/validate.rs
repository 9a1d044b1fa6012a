//! `validate`: the harness, on the built-in suite or on the user's networks.

use std::path::{Path, PathBuf};

use steiner_adapt::ground::Ground;
use steiner_adapt::harness::{Findings, Settings, examine, examine_among, examine_on, validate};
use steiner_adapt::io::{Contents, read};
use steiner_adapt::report::write_report;
use steiner_adapt::solve::{solve_among, solve_on};
use steiner_adapt::{FirstOrder, SolveOptions, solve};

use crate::input::Input;
use crate::obstacles::{self, Obstacles};
use crate::surface::Surface;
use crate::{Failure, Outcome, console, in_dimension};

#[derive(clap::Args)]
#[command(
    after_help = "Examples:\n  steiner-adapt validate\n  steiner-adapt validate tree.json sites.csv --out report --magnitudes 1e-4,1e-3,1e-2"
)]
pub struct Arguments {
    /// Your own trees, or point files to solve first; without any, the built-in suite and the paper's claims
    #[arg(value_name = "FILE")]
    files: Vec<PathBuf>,
    /// The folder for the report
    #[arg(long, value_name = "DIR", default_value = "reports")]
    out: PathBuf,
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
    surface: Surface,
    #[command(flatten)]
    obstacles: Obstacles,
    #[command(flatten)]
    input: Input,
}

pub fn run(arguments: &Arguments) -> Outcome {
    let mut settings = Settings::default();
    settings.magnitudes.clone_from(&arguments.magnitudes);
    settings.step_counts.clone_from(&arguments.steps);
    (settings.step_magnitude, settings.samples, settings.seed) =
        (arguments.step_magnitude, arguments.samples, arguments.seed);

    settings.exact_samples = arguments.exact_samples;

    if arguments.files.is_empty() && arguments.obstacles.are_given() {
        return Err(Failure::Usage("obstacles go with a file of sites or a tree".to_owned()));
    }
    if arguments.files.is_empty() && arguments.surface.is_given() {
        return Err(Failure::Usage("--surface goes with a file of sites or a tree".to_owned()));
    }
    // Every file is read before the first long experiment starts.
    let files = arguments
        .files
        .iter()
        .map(|path| read(path, &arguments.surface.options(&arguments.input)))
        .collect::<Result<Vec<_>, _>>()?;
    let mut findings = if files.is_empty() {
        validate(FirstOrder::steps, &settings)?
    } else {
        Findings::default()
    };
    for (index, (path, file)) in arguments.files.iter().zip(&files).enumerate() {
        let name = network_name(&arguments.files, index);
        console::note(&format!("examining {name}: read {}", file.sites().source()));
        console::caveats(file.sites()).iter().for_each(|line| console::note(line));
        if let Some(among) = among_obstacles(arguments, path, &name, file, &settings)? {
            findings.extend(among);
            continue;
        }
        if !console::is_flat(file.sites()) {
            findings.extend(on_surface(path, &name, file, &settings)?);
            continue;
        }
        findings.extend(in_dimension!(
            file.sites().dimension(),
            examine_file(path, &name, file, &settings)
        )?);
    }
    console::say(&summary(&findings, &arguments.out))?;
    write_report(&findings, &arguments.out)?;
    Ok(findings.passed())
}

fn summary(findings: &Findings, folder: &Path) -> String {
    let tally = findings.tally().rows.into_iter().map(|row| {
        format!("{:<24}{:>4} passed {:>3} failed {:>3} not judged", row[0], row[1], row[2], row[3])
    });
    let failures = findings.failures().map(|failure| {
        let (subject, check) = (&failure.subject, &failure.check);
        format!(
            "FAIL {subject}: {check}: expected {}, measured {}",
            failure.expected, failure.measured
        )
    });
    let report = format!("report: {}", folder.join("index.html").display());
    tally.chain(failures).chain([report]).collect::<Vec<_>>().join("\n")
}

/// If there are any. A tree is solved again unless it stays on its own ground.
fn among_obstacles(
    arguments: &Arguments,
    path: &Path,
    name: &str,
    file: &Contents,
    settings: &Settings,
) -> Result<Option<Findings>, Failure> {
    let (sites, are_given) = (file.sites(), arguments.obstacles.are_given());
    let (own, remembered) = match file {
        Contents::Tree(file) if file.is_routed() => {
            Some(obstacles::routed(file, path, are_given)?).unzip()
        }
        _ => (None, None::<Ground>),
    };
    let ground = arguments.obstacles.ground(sites, remembered.unwrap_or_default())?;
    if ground.is_empty() {
        return Ok(None);
    }
    let terminals = sites.points()?;
    let examine = || {
        let solved = || {
            solve_among(&terminals, &ground, &SolveOptions::default()).map(|solution| solution.tree)
        };
        examine_among(
            name,
            &own.filter(|_| !are_given).map_or_else(solved, Ok)?,
            &ground,
            FirstOrder::steps,
            settings,
        )
    };
    examine().map(Some).map_err(|error| obstacles::explain(error, sites))
}

fn on_surface(
    path: &Path,
    name: &str,
    file: &Contents,
    settings: &Settings,
) -> Result<Findings, Failure> {
    let (terminals, surface) = file.sites().on_surface()?;
    let tree = match file {
        Contents::Tree(file) => file.on_surface().map_err(|error| error.in_file(path))?,
        _ => solve_on(&terminals, surface, &SolveOptions::default())?.tree,
    };
    Ok(examine_on(name, &tree, FirstOrder::steps, settings)?)
}

fn examine_file<const D: usize>(
    path: &Path,
    name: &str,
    file: &Contents,
    settings: &Settings,
) -> Result<Findings, Failure> {
    let tree = match file {
        Contents::Tree(file) => file.tree::<D>().map_err(|error| error.in_file(path))?,
        points => solve(&points.sites().points::<D>()?, &SolveOptions::default())?.tree,
    };
    Ok(examine(name, &tree, FirstOrder::steps, settings)?)
}

/// The file's stem, numbered if an earlier file has the same.
fn network_name(files: &[PathBuf], index: usize) -> String {
    let stem = files[index].file_stem().unwrap_or_default();
    match files[..index].iter().filter(|earlier| earlier.file_stem() == Some(stem)).count() {
        0 => stem.display().to_string(),
        earlier => format!("{} ({})", stem.display(), earlier + 1),
    }
}
