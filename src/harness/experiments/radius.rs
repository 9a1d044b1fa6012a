//! The radii against exact re-solves from both sides, and how the joint radius falls with the number of terminals.
//!
//! The ground truth is the exact solver and `truth`'s optimum of the old topology, which know nothing of radii.

use std::f64::consts::TAU;

use crate::adapt::{Margin, Radius, Sensitivity, Stability};
use crate::harness::grounds::euclidean::{Move, Network};
use crate::harness::parallel::in_parallel;
use crate::harness::problem::Problem;
use crate::harness::series::{JOINT_RADIUS, Series};
use crate::harness::table::{Table, fixed, floored};
use crate::harness::{Findings, Outcome, Settings, suite};
use crate::network::geometry::{Vector, shifted};
use crate::solve::PROOF_TOLERANCE;
use crate::sorting::Sort;
use crate::statistics::{gaussian, median, power_law, random_stream};
use crate::{Optimality, Point, Result, SolveOptions, Tree, solve};

const EXPERIMENT: &str = "radius";
/// A move of this share of a radius must leave the tree the shortest, and one of that share must not.
const INSIDE: f64 = 0.99;
const OUTSIDE: f64 = 1.05;
// These were set by judgement, and trade evidence for running time.
const MOST_TERMINALS: usize = 200;
const PROOF_WORK: usize = 100_000_000;
const TERMINALS_TRIED: usize = 6;
const DIRECTIONS_TRIED: usize = 8;
const SIZES: [usize; 6] = [4, 8, 16, 32, 64, 128];
const MEMBERS_PER_EXACT_SAMPLE: usize = 6;
/// The controls are tried on a random network of this size.
const CONTROL_SIZE: usize = 20;
/// Under this many typical edges, the twentieth by which a move passes a radius is lost in a proof's tolerance.
const LEAST_JUDGED: f64 = 1e-5;

/// A distance, and the directions in which some terminals are said to end the tree just beyond it.
#[derive(Clone)]
struct Claim {
    radius: f64,
    end: f64,
    directions: Vec<(usize, Point<3>)>,
}

/// Whether some move within the radius ended the tree, and whether the move beyond it did not.
struct Faults {
    is_too_large: bool,
    is_too_small: bool,
}

/// Judges the radii of a planar network that has guarantees.
pub(in crate::harness) fn run<const D: usize>(
    name: &str,
    tree: &Tree<D>,
    settings: &Settings,
) -> Result<Findings> {
    if D != 2
        || settings.exact_samples == 0
        || tree.terminals().len() > MOST_TERMINALS
        || !tree.meets_conditions()
    {
        return Ok(Findings::default());
    }
    let stability = Sensitivity::new(tree)?.guarantees(PROOF_WORK)?;
    judged(name, &[(tree, &stability)], settings.seed)
}

/// Judges the radii of random networks, and measures them against their size.
pub(in crate::harness) fn by_size(settings: &Settings) -> Result<Findings> {
    let (mut findings, members) =
        (Findings::default(), MEMBERS_PER_EXACT_SAMPLE * settings.exact_samples);
    let columns = "terminals networks joint_median joint_low joint_high witness_median radius_median margin_median rival_first";
    let mut table = Table::new("radius_by_size", columns);
    let labels =
        ["margin of a terminal", "radius of a terminal", "joint move that ends it", "joint radius"];
    let mut series =
        labels.map(|label| Series { samples: members, ..Series::new(JOINT_RADIUS, "", label, []) });
    let mut joints: Vec<(f64, f64)> = Vec::new();
    for size in SIZES.into_iter().filter(|_| members > 0) {
        let networks = suite::ensemble::<2>(size, members, settings.seed)?;
        let study = |index: usize| {
            let sensitivity = Sensitivity::new(&networks[index].tree)?;
            Ok((sensitivity.margins(), sensitivity.guarantees(PROOF_WORK)?))
        };
        let studies = in_parallel(members, study)?;
        let pairs: Vec<_> =
            networks.iter().zip(&studies).map(|(network, it)| (&*network.tree, &it.1)).collect();
        findings.extend(judged(&format!("{size} random terminals"), &pairs, settings.seed)?);

        let (mut figures, mut rivals): ([Vec<f64>; 4], usize) = Default::default();
        for (Network { unit, .. }, (margins, stability)) in networks.iter().zip(&studies) {
            figures[0].extend(margins.iter().filter_map(|it| Some(it.distance()? / unit)));
            figures[1].extend(stability.radii.iter().flatten().map(|it| it.distance / unit));
            figures[2].extend(stability.joint.iter().map(|it| it.witness / unit));
            figures[3].extend(stability.joint.iter().map(|it| it.distance / unit));
            rivals += stability.radii.iter().flatten().filter(|it| it.rival.is_some()).count();
        }
        joints.extend(figures[3].iter().filter(|&&it| it > 0.0).map(|&it| (size as f64, it)));
        let share = fixed(rivals as f64 / figures[1].len() as f64, 2);
        let [Some(margin), Some(radius), Some(witness), Some(joint)] = figures.map(median) else {
            continue;
        };
        for (series, it) in series.iter_mut().zip([margin, radius, witness, joint]) {
            series.points.push((size as f64, it.value));
        }
        let values =
            [joint.value, joint.low, joint.high, witness.value, radius.value, margin.value];
        table.push_with(
            &[&size, &members],
            &[&values.map(|it| floored(it, 1e-9))[..], &[share]].concat(),
        );
    }
    let Some((power, last)) = power_law(&joints).zip(series[2].points.last().copied()) else {
        return Ok(findings);
    };
    let computed = format!(
        "the joint radius goes as n^{} ({} to {}); at {} terminals, a median move of {} typical edges ends the topology",
        fixed(power.value, 1),
        fixed(power.low, 1),
        fixed(power.high, 1),
        last.0,
        floored(last.1, 1e-9)
    );
    let cells =
        ["the shortest tree keeps its topology", "for a sufficiently small move", &computed];
    let finding = "holds, but the move that is small enough shrinks fast as the network grows";
    findings.add_claim(
        "The theorem's hypothesis",
        cells,
        finding,
        power.high < 0.0 && joints.len() == SIZES.len() * members,
    );
    findings.add_rows(table);
    findings.series.extend(series);
    findings.extend(controls()?);
    Ok(findings)
}

fn judged<const D: usize>(
    name: &str,
    networks: &[(&Tree<D>, &Stability)],
    seed: u64,
) -> Result<Findings> {
    let [mut alone, mut together] = [Vec::new(), Vec::new()];
    for &(tree, stability) in networks {
        let is_judged =
            |it: &&Radius| it.is_guaranteed && it.distance > LEAST_JUDGED * tree.typical_edge();
        let mut radii: Vec<&Radius> = stability.radii.iter().flatten().filter(is_judged).collect();
        radii.sort_by_number(|it| it.distance);
        let spread = radii.iter().step_by(radii.len().div_ceil(TERMINALS_TRIED).max(1));
        alone.extend(spread.map(|it| (tree, Claim::of(it, it.distance))));
        together.extend(
            stability.joint.iter().filter(is_judged).map(|it| (tree, Claim::of(it, it.witness))),
        );
    }
    let mut findings = Findings::default();
    let alone = in_parallel(alone.len(), |it| alone[it].1.faults(alone[it].0, None))?;
    let together =
        in_parallel(together.len(), |it| together[it].1.faults(together[it].0, Some(seed)))?;
    let mut checks = findings.checks(EXPERIMENT, name);
    let names = [
        ["radii within which the tree ends", "radii just past which it holds"],
        ["joint radii within which the tree ends", "joint witnesses just past which it holds"],
    ];
    for (faults, [too_large, too_small]) in
        [alone, together].iter().zip(names).filter(|it| !it.0.is_empty())
    {
        checks.none(too_large, faults.iter().map(|it| it.is_too_large).collect());
        checks.none(too_small, faults.iter().map(|it| it.is_too_small).collect());
    }
    Ok(findings)
}

/// Wrong radii, which the same checks must catch.
fn controls() -> Result<Findings> {
    let tree = solve(&suite::random_points::<2>(CONTROL_SIZE, 1), &SolveOptions::default())?.tree;
    let sensitivity = Sensitivity::new(&tree)?;
    let (stability, mut findings) = (sensitivity.guarantees(PROOF_WORK)?, Findings::default());
    let margin = |(terminal, margin): (usize, &Margin<2>)| {
        let Margin::Limited { distance, direction: [x, y], .. } = *margin else { return None };
        Some(Claim { radius: distance, end: distance, directions: vec![(terminal, [x, y, 0.0])] })
    };
    let margins: Vec<Claim> = sensitivity.margins().iter().enumerate().filter_map(margin).collect();
    let scaled = |factor: f64| {
        let claims = stability.radii.iter().flatten().map(|it| Claim::of(it, it.distance * factor));
        claims.map(|it| Claim { radius: it.end, ..it }).collect::<Vec<Claim>>()
    };
    let tightest =
        stability.radii.iter().flatten().map(|it| it.distance).fold(f64::INFINITY, f64::min);
    let joint =
        stability.joint.iter().map(|it| Claim { radius: tightest, ..Claim::of(it, it.witness) });
    for (name, claims, seed) in [
        ("the margin as the radius", margins, None),
        ("a radius 5% too large", scaled(1.05), None),
        ("a radius 10% too small", scaled(0.9), None),
        ("the tightest radius as the joint radius", joint.collect(), Some(1)),
    ] {
        let faults = in_parallel(claims.len(), |it| claims[it].faults(&tree, seed))?;
        let caught = faults.iter().filter(|it| it.is_too_large || it.is_too_small).count();
        let result = (format!("caught in {caught} of {}", claims.len()), Outcome::of(caught > 0));
        findings.checks(EXPERIMENT, "wrong radii").judge(name, "caught", result);
    }
    Ok(findings)
}

impl Claim {
    fn of(radius: &Radius, end: f64) -> Self {
        Self { radius: radius.distance, end, directions: radius.directions.clone() }
    }

    /// Tries its own directions, and then others: all round for one terminal, or with a seed at random for all.
    fn faults<const D: usize>(&self, tree: &Tree<D>, seed: Option<u64>) -> Result<Faults> {
        let own = self
            .directions
            .iter()
            .map(|(terminal, to)| (*terminal, Vector::<D>::from_column_slice(&to[..D])));
        let own: Vec<(usize, Vector<D>)> = own.collect();
        let other = |trial: usize| match seed {
            None => {
                let (sine, cosine) = libm::sincos(TAU * trial as f64 / DIRECTIONS_TRIED as f64);
                vec![(own[0].0, Vector::<D>::from_column_slice(&[cosine, sine, 0.0][..D]))]
            }
            Some(seed) => {
                let mut random = random_stream(seed, trial);
                (0..tree.terminals().len())
                    .map(|it| (it, gaussian::<D>(&mut random).normalize()))
                    .collect()
            }
        };
        let mut is_too_large = false;
        for directions in (0..DIRECTIONS_TRIED).map(other).chain([own.clone()]) {
            is_too_large |= holds(tree, &directions, INSIDE * self.radius)? == Some(false);
        }
        Ok(Faults {
            is_too_large,
            is_too_small: holds(tree, &own, OUTSIDE * self.end)? == Some(true),
        })
    }
}

/// Whether the topology is in range and the shortest after a move. `None` if that cannot be proven.
fn holds<const D: usize>(
    tree: &Tree<D>,
    directions: &[(usize, Vector<D>)],
    distance: f64,
) -> Result<Option<bool>> {
    let mut moved = tree.terminals().to_vec();
    directions
        .iter()
        .for_each(|&(terminal, to)| moved[terminal] = shifted(moved[terminal], to * distance));
    let shortest = solve(&moved, &SolveOptions::default())?;
    let truth = Move { tree: tree.clone().into(), moved }.ground_truth()?;
    let holds =
        truth.in_range && truth.cost <= shortest.tree.length() * (1.0 + PROOF_TOLERANCE / 4.0);
    Ok(Some(holds).filter(|_| !holds || shortest.optimality == Optimality::Proven))
}
