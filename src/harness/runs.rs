//! Which experiments are run, and in what order. No function here knows the type of a method under test.

use super::entrant::Entrant;
use super::experiments::{
    agreement, claims, closed_forms, conjecture, constants, curvature, derivatives, figures,
    limits, networks, projection, radius, sequences, stepwise, summit, survival, taps, terrain,
    uncertainty, work,
};
use super::grounds::euclidean::{self, Move, Network};
use super::grounds::obstacles;
use super::grounds::routed_move::RoutedMove;
use super::grounds::surface::{self, SurfaceMove};
use super::{Findings, Settings, controls, examination, suite};
use crate::ground::{Ground, RoutedTree};
use crate::surface::SurfaceTree;
use crate::{Result, Tree};

/// The suite's largest network has hundreds of components in each sample, so it gets this share of the samples.
const LARGE_NETWORK_SHARE: usize = 8;

pub(super) fn euclidean<const D: usize>(
    name: &str,
    tree: &Tree<D>,
    methods: &[Entrant<Move<D>>],
    settings: &Settings,
) -> Result<Findings> {
    let network = Network::new(tree)?;
    let testbed = network.testbed(name, settings);
    let mut findings = networks::run(name, tree, &network)?;
    findings.extend(examination::run(&testbed, methods, &network.references())?);
    findings.extend(networks::tracked(name, &findings));
    findings.extend(work::run(name, &network, methods, settings)?);
    findings.extend(uncertainty::run(name, &network, settings.seed)?);
    findings.extend(radius::run(name, &network.tree, settings)?);
    findings.extend(agreement::run(name, &network, settings)?);
    findings.extend(derivatives::run(name, &network.tree, settings.seed)?);
    findings.extend(survival::run(&testbed, settings.exact_samples, methods)?);
    Ok(findings)
}

pub(super) fn obstacles(
    name: &str,
    tree: &RoutedTree,
    ground: &Ground,
    methods: &[Entrant<RoutedMove>],
    settings: &Settings,
) -> Result<Findings> {
    let network = obstacles::Network::new(tree, ground)?;
    let mut findings =
        examination::run(&network.testbed(name, settings), methods, &obstacles::references())?;
    findings.extend(network.cross_check(name, settings)?);
    if settings.exact_samples > 0 && !ground.has_rules() {
        findings.extend(stepwise::run(name, &network)?);
    }
    Ok(findings)
}

pub(super) fn surface(
    name: &str,
    tree: &SurfaceTree,
    methods: &[Entrant<SurfaceMove>],
    settings: &Settings,
) -> Result<Findings> {
    let network = surface::Network::new(tree)?;
    let mut findings =
        examination::run(&network.testbed(name, settings), methods, &surface::references())?;
    findings.extend(network.cross_check(name, settings)?);
    Ok(findings)
}

pub(super) fn whole_suite(
    in_plane: &[Entrant<Move<2>>],
    in_space: &[Entrant<Move<3>>],
    among_obstacles: &[Entrant<RoutedMove>],
    on_surfaces: &[Entrant<SurfaceMove>],
    settings: &Settings,
) -> Result<Findings> {
    let (planar, large) = (suite::planar()?, suite::large()?);
    let mut findings = limits::run()?;
    findings.extend(figures::run()?);
    findings.extend(claims::run(&planar, &findings.series)?);
    for (name, tree) in &planar {
        findings.extend(euclidean(name, tree, in_plane, settings)?);
    }
    let [samples, exact_samples] =
        [settings.samples, settings.exact_samples].map(|it| it.div_ceil(LARGE_NETWORK_SHARE));
    findings.extend(euclidean(
        large.0,
        &large.1,
        in_plane,
        &Settings { samples, exact_samples, ..settings.clone() },
    )?);
    for (name, tree) in &suite::spatial()? {
        findings.extend(euclidean(name, tree, in_space, settings)?);
    }
    findings.extend(ensembles(in_plane, in_space, settings)?);
    findings.extend(radius::by_size(settings)?);
    findings.extend(sequences::run(settings)?);
    findings.extend(closed_forms::run()?);
    for (name, tree, ground) in &suite::with_obstacles()? {
        findings.extend(obstacles(name, tree, ground, among_obstacles, settings)?);
    }
    findings.extend(stepwise::in_ensemble(settings)?);
    findings.extend(conjecture::run(&findings)?);
    findings.extend(taps::run()?);
    for (name, tree, ground) in &suite::with_taps()? {
        findings.extend(obstacles(name, tree, ground, &[obstacles::stand_in()], settings)?);
    }
    for (name, tree) in &suite::on_surfaces()? {
        findings.extend(surface(name, tree, on_surfaces, settings)?);
    }
    findings.extend(projection::run(settings)?);
    findings.extend(curvature::run()?);
    findings.extend(terrain::run(settings)?);
    findings.extend(summit::run()?);
    findings.extend(controls::run(&large.1)?);
    Ok(findings)
}

/// The experiments that the advice rests on.
fn ensembles(
    in_plane: &[Entrant<Move<2>>],
    in_space: &[Entrant<Move<3>>],
    settings: &Settings,
) -> Result<Findings> {
    let (mut findings, solved) =
        (Findings::default(), suite::MEMBERS_PER_EXACT_SAMPLE * settings.exact_samples);
    for size in suite::ENSEMBLE_SIZES {
        let name = format!("{size} random terminals");
        let networks = suite::ensemble(size, settings.samples.max(solved), settings.seed)?;
        let testbed = euclidean::ensemble(&name, &networks, settings);
        findings.extend(examination::by_size(&testbed, in_plane, &[euclidean::baseline()])?);
        findings.extend(survival::run(&testbed, solved, in_plane)?);
        if Some(&size) == suite::ENSEMBLE_SIZES.last() {
            findings.extend(constants::run(&name, &networks, in_plane, settings)?);
        }
    }
    let networks = suite::ensemble(suite::SPATIAL_ENSEMBLE_SIZE, settings.samples, settings.seed)?;
    let name = format!("{} random terminals in space", suite::SPATIAL_ENSEMBLE_SIZE);
    let testbed = euclidean::ensemble(&name, &networks, settings);
    findings.extend(examination::by_size(&testbed, in_space, &[euclidean::baseline()])?);
    findings.extend(constants::run(&name, &networks, in_space, settings)?);
    Ok(findings)
}
