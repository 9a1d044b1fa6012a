//! Experiments that hold an adapter against exact recomputation, and their verdicts.
//!
//! ```
//! use steiner_adapt::harness::{Settings, examine};
//! use steiner_adapt::{FirstOrder, SolveOptions, solve};
//!
//! let tree = solve(&[[0.0, 0.0], [1.0, 0.0], [0.0, 1.0]], &SolveOptions::default())?.tree;
//! let findings = examine("triangle", &tree, FirstOrder::steps, &Settings::default())?;
//! assert!(findings.passed());
//! # Ok::<(), steiner_adapt::Error>(())
//! ```

mod agreement;
mod claims;
pub(crate) mod convergence;
mod derivatives;
pub(crate) mod figures;
mod findings;
pub(crate) mod limits;
mod measure;
mod obstacles;
mod paper;
pub(crate) mod perturb;
mod settings;
pub mod suite;
pub(crate) mod survival;
pub(crate) mod sweep;
pub(crate) mod table;
mod uncertainty;
pub(crate) mod work;

pub use findings::{Findings, Outcome, Verdict};
pub use settings::Settings;
pub use table::Table;

use crate::network::geometry::between;
use crate::{Adapter, Point, Result, Tree, truth};

/// Runs the sweeps and the cross-checks on one network. `method(K)` is the adapter under test, set
/// to take K steps. The tables call it `first order`, whatever it is.
pub fn examine<const D: usize, A: Adapter<D> + Sync>(
    name: &str,
    tree: &Tree<D>,
    method: impl Fn(usize) -> A,
    settings: &Settings,
) -> Result<Findings> {
    settings.check()?;
    let network = Network::new(name, tree)?;
    let mut findings = Findings::default();
    findings.add_network(&network, tree);
    sweep::run(&network, &method, settings, &mut findings)?;
    work::run(&network, &method, settings, &mut findings)?;
    uncertainty::run(&network, settings, &mut findings)?;
    agreement::run(&network, settings, &mut findings)?;
    derivatives::run(&network, settings, &mut findings)?;
    survival::run(
        name,
        &vec![&network.tree; settings.exact_samples],
        &method,
        settings,
        &mut findings,
    )?;
    Ok(findings)
}

/// The whole harness: the paper's claims, the limits, and [`examine`] on each network of the [`suite`].
pub fn validate<A: Adapter<2> + Adapter<3> + Sync>(
    method: impl Fn(usize) -> A,
    settings: &Settings,
) -> Result<Findings> {
    settings.check()?;
    let planar = suite::planar()?;
    let mut findings =
        Findings { limits: limits::run()?, figures: figures::run(&method)?, ..Findings::default() };
    findings.add_rows(limits::table(&findings.limits));
    claims::run(&method, &planar, &mut findings)?;
    for (name, trees) in suite::random_families(settings)? {
        survival::run(&name, &trees.iter().collect::<Vec<_>>(), &method, settings, &mut findings)?;
    }
    for (name, tree) in &planar {
        findings.extend(examine(name, tree, &method, settings)?);
    }
    for (name, tree) in &suite::spatial()? {
        findings.extend(examine(name, tree, &method, settings)?);
    }
    obstacles::run(&mut findings)?;
    Ok(findings)
}

/// A tree made ready for experiments.
struct Network<'a, const D: usize> {
    name: &'a str,
    /// Shifted to the origin and optimised, so that neither survey coordinates nor the rounding of
    /// a file pass for error of the method.
    tree: Tree<D>,
    /// The typical edge, in which moves and position errors are measured.
    unit: f64,
    /// Position errors under this many units are rounding noise.
    floor: f64,
}

impl<'a, const D: usize> Network<'a, D> {
    fn new(name: &'a str, tree: &Tree<D>) -> Result<Self> {
        let origin = tree.terminals()[0];
        let nodes: Vec<Point<D>> =
            tree.nodes().iter().map(|&node| between(origin, node).into()).collect();
        let local = tree.with_nodes(nodes)?;
        let tree = truth::optimise(&local, local.terminals())?.tree;
        let unit = if tree.length() > 0.0 { tree.typical_edge() } else { 1.0 };
        let noise = 100.0 * f64::EPSILON * (tree.extent() / unit).max(10.0);
        Ok(Self { name, tree, unit, floor: libm::exp10(libm::log10(noise).ceil()) })
    }
}
