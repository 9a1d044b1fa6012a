//! `solve`: points in, the shortest tree out.

use super::ground::Applied;
use super::observer::watched;
use super::request::Solve;
use super::{Network, Observer, Result, domain, terrain, words};
use crate::SolveOptions;
use crate::io::{Contents, read_all};

pub fn run(request: &Solve, observer: &dyn Observer) -> Result<Network> {
    solve(read(request)?, request, observer)
}

pub(super) fn read(request: &Solve) -> Result<Contents> {
    let Solve { sites, more_sites, reading, ground, .. } = request;
    ground.check(reading.surface)?;
    Ok(read_all(&Vec::from_iter([sites].into_iter().chain(more_sites)), reading)?)
}

pub(super) fn solve(
    contents: Contents,
    request: &Solve,
    observer: &dyn Observer,
) -> Result<Network> {
    let Solve { sites: source, ground: options, search, supply, .. } = request;
    let mut remembered = match &contents {
        Contents::Tree(file) => Some(file.ground().map_err(|error| error.in_file(source.name()))?),
        Contents::Sites(_) => None,
    };
    remembered.iter_mut().for_each(|it| terrain::recall(&mut it.terrain, source.name()));
    let mut sites = contents.into_sites();
    supply.apply(&mut sites)?;
    let Applied { ground, started, accounts } = options.applied(&sites, remembered, observer)?;
    let (ground, search) =
        (options.with_exits(ground, &sites)?, &SolveOptions { started, ..search.clone() });
    supply.check(&sites, &ground)?;
    let mut lines = vec![format!("read {}", sites.source())];
    lines.extend(accounts);
    lines.extend(words::caveats(&sites, observer));
    let domain = domain::of(&sites, (!ground.is_empty()).then_some(ground));
    let outcome = watched(observer, &search.control, || domain.solve(&sites, search))?;
    outcome.tree.doubts(&sites).iter().for_each(|doubt| observer.warn(doubt));
    Ok(Network::described(lines, sites, outcome))
}
