//! `solve`: points in, the shortest tree out.

use std::path::PathBuf;

use steiner_adapt::ground::Ground;
use steiner_adapt::io::{Cause, Contents, Document, Error, Figure, Sites, read};
use steiner_adapt::report::Picture;
use steiner_adapt::solve::{self, solve, solve_among, solve_on};

use crate::input::Input;
use crate::obstacles::{self, Obstacles};
use crate::output::Outputs;
use crate::search::TimeLimit;
use crate::surface::Surface;
use crate::tree_output::{TreeOutput, write_tree};
use crate::{Outcome, console, in_dimension};

const EXAMPLES: &str = "\
Examples:
  steiner-adapt solve sites.xlsx -o tree.json -o tree.svg
  steiner-adapt solve estein100.txt --instance 3 --method exact
  steiner-adapt solve farm.gpkg --layer turbines -o cables.geojson
  steiner-adapt solve towns.geojson --obstacles lakes.shp --weight 2 -o tree.svg
  steiner-adapt solve ports.geojson --surface ellipsoid -o cables.svg
  steiner-adapt solve poles.csv --crs EPSG:27700 -o poles.geojson
  steiner-adapt solve wells.csv --columns X,Y --lonlat -o wells.geojson";

#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Arguments {
    /// The terminals: delimited text, a workbook, GeoJSON, a shapefile, GeoPackage, KML, TSPLIB, OR-Library
    /// or STP; `-` reads standard input
    points: PathBuf,
    /// Proof or speed
    #[arg(long, value_enum, default_value_t = Method::Auto)]
    method: Method,
    #[command(flatten)]
    surface: Surface,
    #[command(flatten)]
    limit: TimeLimit,
    #[command(flatten)]
    output: TreeOutput,
    #[command(flatten)]
    obstacles: Obstacles,
    #[command(flatten)]
    input: Input,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Method {
    /// Try for a proof for up to 20 seconds, less if it is out of reach; above 10,000 terminals, use the heuristic
    Auto,
    /// Run until there is a proof (in 3-D, up to 14 terminals; among obstacles, if all are solid; on a
    /// surface, until there is one in a projection, for a lower bound)
    Exact,
    /// Near-linear time, no proof
    Heuristic,
}

pub fn run(arguments: &Arguments) -> Outcome {
    let outputs = arguments.output.check()?;
    let options = arguments.surface.options(&arguments.input);
    let curved = options.surface.filter(|&figure| figure != Figure::Plane);
    if let Some(figure) = curved.filter(|_| arguments.obstacles.are_given()) {
        return Err(Error::from(Cause::ObstaclesOnSurface(figure)).into());
    }
    let contents = read(&arguments.points, &options)?;
    let remembered = match &contents {
        Contents::Tree(file) if file.is_routed() => {
            file.routed().map_err(|error| error.in_file(&arguments.points))?.1
        }
        _ => Ground::default(),
    };
    let sites = contents.sites();
    let ground = arguments.obstacles.ground(sites, remembered)?;
    if !console::is_flat(sites) {
        run_on_surface(arguments, sites, &outputs)
    } else if ground.is_empty() {
        in_dimension!(sites.dimension(), run_in(arguments, sites, &outputs))
    } else {
        run_among(arguments, sites, &ground, &outputs)
    }
}

impl From<Method> for solve::Method {
    fn from(method: Method) -> Self {
        match method {
            Method::Auto => Self::Auto,
            Method::Exact => Self::Exact,
            Method::Heuristic => Self::Heuristic,
        }
    }
}

fn run_among(arguments: &Arguments, sites: &Sites, ground: &Ground, outputs: &Outputs) -> Outcome {
    let terminals = sites.points()?;
    let mut lines = vec![format!("read {}", sites.source())];
    lines.extend(console::caveats(sites));
    let solution = arguments
        .limit
        .watch(arguments.method.into(), |options| solve_among(&terminals, ground, options));
    let solution = solution.map_err(|error| obstacles::explain(error, sites))?;
    lines.push(obstacles::describe(&solution.tree, &solution.costing, ground, sites));
    lines.push(obstacles::standing(&solution, sites));
    write_tree(
        outputs,
        &lines.join("\n"),
        sites,
        Document::among(&solution, ground),
        Picture::among(&solution, ground),
    )?;
    Ok(true)
}

fn run_on_surface(arguments: &Arguments, sites: &Sites, outputs: &Outputs) -> Outcome {
    let (terminals, surface) = sites.on_surface()?;
    let mut lines = vec![format!("read {}", sites.source())];
    lines.extend(console::caveats(sites));
    let solution = arguments
        .limit
        .watch(arguments.method.into(), |options| solve_on(&terminals, surface, options))?;
    let length = solution.tree.length();
    lines.push(console::size(solution.tree.in_space()));
    lines.push(format!("length {}", console::length(length, sites)));
    lines.push(console::standing(solution.optimality, length, solution.lower_bound, None, sites));
    let (document, picture) =
        (Document::on_surface(&solution, sites), Picture::on_surface(&solution.tree, surface));
    write_tree(outputs, &lines.join("\n"), sites, document, picture)?;
    Ok(true)
}

fn run_in<const D: usize>(arguments: &Arguments, sites: &Sites, outputs: &Outputs) -> Outcome {
    let terminals = sites.points::<D>()?;
    let mut lines = vec![format!("read {}", sites.source())];
    lines.extend(console::caveats(sites));
    let solution =
        arguments.limit.watch(arguments.method.into(), |options| solve(&terminals, options))?;
    let length = solution.tree.length();
    lines.push(console::size(&solution.tree));
    lines.push(format!("length {}", console::length(length, sites)));
    lines.push(console::standing(
        solution.optimality,
        length,
        solution.lower_bound,
        solution.proven_up_to,
        sites,
    ));
    write_tree(outputs, &lines.join("\n"), sites, (&solution).into(), Picture::of(&solution.tree))?;
    Ok(true)
}
