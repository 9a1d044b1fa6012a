//! The tree that `view` starts from.

use crate::Track;
use crate::commands::request::{Adapt, Solve, Supply};
use crate::commands::{Network, Observer, Result, Saved, adapt, open, solve};
use crate::io::Contents;
use crate::solve::Method;

/// Solves sites, opens a tree, or adapts a tree to another ground. A tree is solved anew only if the request says how.
pub fn open_or_solve(mut request: Solve, observer: &dyn Observer) -> Result<Network> {
    request.sites = request.sites.rereadable()?;
    let (contents, Solve { reading, search, .. }) = (solve::read(&request)?, &request);
    let says_how = search.method != Method::Auto
        || reading.surface.is_some()
        || !reading.conditions.is_empty();
    let file = match contents {
        Contents::Tree(file) if !says_how => file,
        other => return solve::solve(other, &request, observer),
    };
    let Solve { sites, ground, supply, search, .. } = request;
    let is_fed_anew = !matches!(supply, Supply { source: None, load: None });
    if !(ground.are_given() || ground.let_out || ground.junction_cost.is_some() || is_fed_anew) {
        return open(&sites, observer);
    }
    let change = Adapt { ground, supply, ..Adapt::default() };
    let change = change.by(Track::proving_if_quick().within(&search));
    adapt::run(&Saved::new(file, sites.name()), &change, observer)
}
