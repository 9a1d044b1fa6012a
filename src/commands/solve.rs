//! `solve`: points in, the shortest tree out.

use super::input::Input;
use super::obstacles::{self, Obstacles};
use super::search::TimeLimit;
use super::surface::Surface;
use super::{Network, Observer, Result, Saved, in_dimension, solutions, words};
use crate::ground::Ground;
use crate::io::{Contents, Sites, Source};
use crate::solve::{self, solve, solve_among, solve_on};

#[derive(clap::Args)]
pub struct Request {
    /// The terminals: delimited text, a workbook, GeoJSON, a shapefile, GeoPackage, KML, TSPLIB, OR-Library
    /// or STP; `-` reads standard input
    points: Source,
    /// Proof or speed
    #[arg(long, value_enum, default_value_t = Method::Auto)]
    method: Method,
    #[command(flatten)]
    surface: Surface,
    #[command(flatten)]
    limit: TimeLimit,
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

pub fn run(request: &Request, observer: &dyn Observer) -> Result<Network> {
    let options = request.surface.options(&request.input, &request.obstacles)?;
    let (sites, remembered) = match request.points.read(&options)? {
        Contents::Tree(file) if file.is_routed() => {
            (file.sites().clone(), Saved::new(file, &request.points).routed(true)?.1)
        }
        other => (other.into_sites(), Ground::default()),
    };
    let ground = request.obstacles.ground(&sites, remembered, observer)?;
    let mut lines = vec![format!("read {}", sites.source())];
    lines.extend(words::caveats(&sites, observer));
    let (limit, method) = (&request.limit, request.method.into());
    if !words::is_flat(&sites) {
        let (terminals, surface) = sites.on_surface()?;
        let solution =
            limit.watch(method, observer, |options| solve_on(&terminals, surface, options))?;
        Ok(solutions::curved(lines, sites, solution, surface))
    } else if ground.is_empty() {
        in_dimension!(sites.dimension(), run_in(request, lines, sites, observer))
    } else {
        let terminals = sites.points()?;
        let solution =
            limit.watch(method, observer, |options| solve_among(&terminals, &ground, options));
        let solution = solution.map_err(|error| obstacles::explain(error, &sites))?;
        Ok(solutions::routed(lines, sites, solution, ground))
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

fn run_in<const D: usize>(
    request: &Request,
    lines: Vec<String>,
    sites: Sites,
    observer: &dyn Observer,
) -> Result<Network> {
    let terminals = sites.points::<D>()?;
    let solution = request
        .limit
        .watch(request.method.into(), observer, |options| solve(&terminals, options))?;
    Ok(solutions::straight(lines, sites, solution))
}
