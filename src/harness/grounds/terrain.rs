//! A network over terrain, held against the optimum of the same unknowns.

use std::rc::Rc;
use std::sync::Arc;

use crate::adapt::Continuation;
use crate::adapt::terrain::{Dense, continuation, first_order};
use crate::ground::terrain::{Freedom, Grid};
use crate::ground::{Ground, RoutedTree};
use crate::harness::entrant::{CONTINUATION, Entrant, LEFT_IN_PLACE, Maker, Role};
use crate::harness::perturb::Motion;
use crate::harness::problem::{
    Answer, Frame, GroundKind, Part, Place, Plan, Problem, Testbed, Truth, rounding_floor,
};
use crate::harness::{Findings, Settings, examination};
use crate::network::geometry::{Vec2, magnitude, part_way};
use crate::solve::terrain::continuum::{Field, Piece, Sketch};
use crate::sorting::Sort;
use crate::truth::terrain::{Integrator, cost, optimum};
use crate::{FirstOrder, Point, Result};

pub(crate) const TERRAIN: GroundKind = GroundKind {
    experiments: ["errors over terrain"; 2],
    tables: ["terrain_by_size", "terrain_by_steps"],
    objective: "cost",
};

// These were set by judgement.
/// The ground truth integrates each segment some tens of times, and the dense step takes cubic time.
const MOST_SAMPLES: usize = 4;
const MOST_DENSE_POINTS: usize = 600;
/// A component holds up to this strain. A little above it, the methods give its routes new bends.
const MOST_STRAIN: f64 = 0.4;
/// A small excess is measured with the error enlarged to this share of the shortest segment.
const ENLARGED: f64 = 1e-3;

pub(crate) struct Network {
    /// The tree is at the optimum of its unknowns.
    tree: RoutedTree,
    field: Field,
    on_top: Ground,
    floor: f64,
}

pub(crate) struct TerrainMove {
    network: Arc<Network>,
    moved: Vec<Point<2>>,
}

/// Runs the experiments on one network, for the paper's method.
#[cfg(feature = "report")]
pub(crate) fn examine(
    harness: &crate::harness::Harness,
    name: &str,
    tree: &RoutedTree,
    ground: &Ground,
) -> Result<Findings> {
    harness.examine_first_order(by_first_order(), |methods, settings| {
        run(name, (tree, ground), methods, settings)
    })
}

pub(in crate::harness) fn run<'a>(
    name: &str,
    (tree, ground): (&RoutedTree, &Ground),
    methods: &[Entrant<'a, TerrainMove>],
    settings: &Settings,
) -> Result<Findings> {
    let network = Arc::new(Network::new(tree, ground)?);
    let pose = |sigma: f64, sample: usize| {
        let tree = network.tree.tree();
        let mut moved = Motion::All.apply(tree, sigma, settings.seed, sample);
        tree.topology().tied_terminals().iter().for_each(|&it| moved[it] = tree.terminals()[it]);
        TerrainMove { network: Arc::clone(&network), moved }
    };
    let (motions, samples) = (&[Motion::All], settings.samples.min(MOST_SAMPLES));
    let plan =
        Plan { ground: TERRAIN, network: name, floor: network.floor, motions, samples, settings };
    let testbed = Testbed { plan, pose: Box::new(|_, sigma, sample| Ok(pose(sigma, sample))) };
    let references = [
        Entrant::reference(LEFT_IN_PLACE, Role::Baseline, by(|it, _| it.left_in_place())),
        Entrant::reference(
            CONTINUATION,
            Role::Exact,
            by(|it, _| {
                Ok(continuation(
                    Continuation::default(),
                    &it.network.tree,
                    &it.moved,
                    &it.network.field,
                )?
                .tree)
            }),
        ),
    ];
    let mut findings = examination::sweeps(&testbed, methods, &references)?;
    let apart = pose(settings.step_magnitude / 10.0, 0).dense_step_apart()?;
    findings.checks("derivatives", name).at_most(
        "O(k) step against the dense one, over terrain",
        apart,
        network.floor,
    );
    Ok(findings)
}

pub(in crate::harness) fn by_first_order<'a>() -> Maker<'a, TerrainMove> {
    by(|it, steps| {
        Ok(first_order(FirstOrder::steps(steps), &it.network.tree, &it.moved, &it.network.field)?
            .tree)
    })
}

fn by<'a>(method: fn(&TerrainMove, usize) -> Result<RoutedTree>) -> Maker<'a, TerrainMove> {
    Rc::new(move |steps| Box::new(move |problem| problem.answer(&method(problem, steps)?)))
}

/// The nodes of a tree, and then its bends.
fn places(sketch: &Sketch) -> Vec<Place> {
    let nodes = sketch.nodes.iter().map(|node| &node.at);
    nodes.chain(sketch.links.iter().flat_map(|link| &link.bends)).map(|at| at.push(0.0)).collect()
}

/// The place among those of each point of a piece's own structure.
fn numbers(whole: &Sketch, piece: &Piece) -> Vec<usize> {
    let start = |link: usize| {
        whole.nodes.len() + whole.links[..link].iter().map(|it| it.bends.len()).sum::<usize>()
    };
    let bends = piece.links.iter().flat_map(|&link| start(link)..start(link + 1));
    piece.nodes.iter().copied().chain(bends).collect()
}

/// The creases at which the ground bends under a line, in order, each by its axis and its number.
fn creases_crossed(grid: &Grid, ends: [Vec2; 2]) -> Vec<(usize, i64)> {
    let ([from, to], near) =
        (ends.map(|end| grid.placement.to_grid(end)), grid.placement.tolerance());
    let lines = |axis: usize| {
        (from[axis].min(to[axis]) - near).ceil() as i64
            ..=(from[axis].max(to[axis]) + near).floor() as i64
    };
    let mut all = Vec::from_iter((0..2).flat_map(|axis| lines(axis).map(move |line| (axis, line))));
    let share = |&(axis, line): &(usize, i64)| (line as f64 - from[axis]) / (to[axis] - from[axis]);
    all.retain(|crease @ &(axis, line)| {
        let across =
            from[1 - axis] + (to[1 - axis] - from[1 - axis]) * share(crease).clamp(0.0, 1.0);
        [across.floor(), across.ceil()].into_iter().any(|row| {
            let [before, on, after] = [line - 1, line, line + 1].map(|column| {
                let cell = if axis == 0 {
                    [column as usize, row as usize]
                } else {
                    [row as usize, column as usize]
                };
                grid.value([0, 1].map(|it| cell[it].min(grid.size[it] + 1)))
            });
            (before - 2.0 * on + after).abs() > 1e-12 * (grid.range[1] - grid.range[0])
        })
    });
    all.sort_by_number(share);
    all
}

impl Network {
    fn new(tree: &RoutedTree, ground: &Ground) -> Result<Self> {
        let field = Field::new(ground, tree.tree().terminals())?;
        // The truth takes differences over a ten-thousandth of a segment, which magnifies the rounding of coordinates.
        let noise = 1e4 * f64::EPSILON * magnitude(tree.tree().nodes()) / field.scale;
        let is_warped = ground
            .terrain
            .grids()
            .into_iter()
            .flatten()
            .any(|grid| grid.placement.straight().is_finite());
        let floor = rounding_floor(noise.max(if is_warped { 1e-6 } else { 1e-8 }));
        let mut network =
            Self { tree: tree.clone(), field, on_top: ground.with_corridors_on_top(), floor };
        // The bends slide across their routes, and those turn a little as they settle.
        for _ in 0..3 {
            network.tree = network.optimum(tree.tree().terminals()).0.to_tree(tree)?;
        }
        Ok(network)
    }

    fn unit(&self) -> f64 {
        Some(self.tree.tree().typical_edge()).filter(|&it| it > 0.0).unwrap_or(1.0)
    }

    fn integrator(&self) -> Integrator<'_> {
        Integrator::new(&self.tree, &self.field.ground, &self.on_top)
    }

    /// The optimum for these terminals, and its components.
    fn optimum(&self, moved: &[Point<2>]) -> (Sketch, Vec<Part>) {
        let (start, integrator) = (Sketch::of(&self.tree), self.integrator());
        let (mut whole, mut found) = (start.clone(), Vec::new());
        whole.nodes.iter_mut().zip(moved).for_each(|(node, &at)| node.at = at.into());
        for mut piece in start.pieces() {
            let (mut structure, numbers) =
                (piece.sketch.structure(&self.field), numbers(&start, &piece));
            let before = structure.points.clone();
            piece
                .sketch
                .terminals()
                .for_each(|(node, it)| structure.points[node] = moved[it as usize].into());
            let (points, has_converged) =
                optimum(&structure, &integrator, self.floor * self.unit());
            piece.sketch.place(&points, &self.field);
            whole.take(&piece);
            let crossed = |points: &[Vec2], ends: [usize; 2]| {
                self.field.grids()[1].map(|grid| creases_crossed(grid, ends.map(|it| points[it])))
            };
            let is_smooth = has_converged
                && structure
                    .segments
                    .iter()
                    .all(|&ends| crossed(&before, ends) == crossed(&points, ends));
            let free = (0..numbers.len())
                .filter(|&it| structure.freedoms[it] != Freedom::Fixed)
                .map(|it| numbers[it]);
            let weight = |[a, b]: [usize; 2]| {
                integrator.along(before[a], before[b]).cost / (before[a] - before[b]).norm()
            };
            let segments =
                structure.segments.iter().map(|&ends| (ends.map(|it| numbers[it]), weight(ends)));
            found.push((Vec::from_iter(free), Vec::from_iter(segments), is_smooth));
        }
        let [before, after] = [&start, &whole].map(places);
        let part = |(free, segments, is_smooth)| {
            let part = Part::new(free, segments, [&before, &after], self.field.tolerance);
            let is_held = is_smooth && part.strain <= MOST_STRAIN;
            Part { is_held, strain: if is_held { part.strain } else { f64::INFINITY }, ..part }
        };
        (whole, found.into_iter().filter(|it| !it.0.is_empty()).map(part).collect())
    }
}

impl TerrainMove {
    fn left_in_place(&self) -> Result<RoutedTree> {
        let tree = &self.network.tree;
        RoutedTree::new(
            tree.tree().with_positions(&self.moved, tree.tree().steiner())?,
            tree.routes().to_vec(),
        )
    }

    /// A link that has other bends than before has no places for the old ones.
    fn answer(&self, tree: &RoutedTree) -> Result<Answer> {
        let mut places: Vec<Option<Place>> =
            tree.tree().nodes().iter().map(|&at| Some(Vec2::from(at).push(0.0))).collect();
        for (old, new) in self.network.tree.routes().iter().zip(tree.routes()) {
            places.extend(
                (0..old.len())
                    .map(|bend| (old.len() == new.len()).then(|| Vec2::from(new[bend]).push(0.0))),
            );
        }
        Ok(Answer {
            places,
            cost: cost(tree, &self.network.field.ground)?.cost(),
            ..Answer::default()
        })
    }

    /// How far the dense step is from the one by leaf elimination, in typical edges, where both exist.
    fn dense_step_apart(&self) -> Result<Option<f64>> {
        let Network { tree, field, .. } = &*self.network;
        let (fast, dense) = (
            first_order(FirstOrder::default(), tree, &self.moved, field)?,
            Dense::new(tree, field),
        );
        let old = places(&Sketch::of(tree));
        if old.len() > MOST_DENSE_POINTS || !fast.ends.is_empty() || field.max_grade.is_finite() {
            return Ok(None);
        }
        let (_, [hessian, by_terminal]) = dense.matrices()?;
        let shifts = tree
            .tree()
            .terminals()
            .as_flattened()
            .iter()
            .zip(self.moved.as_flattened())
            .map(|(from, to)| from - to);
        let pulls = by_terminal * nalgebra::DVector::from_vec(shifts.collect());
        let Some(delta_s) = hessian.cholesky().map(|it| it.solve(&pulls)) else { return Ok(None) };
        let [fast, slow] = [fast.tree, dense.displaced(&self.moved, delta_s.as_slice())?]
            .map(|it| places(&Sketch::of(&it)));
        let farthest = fast.iter().zip(&slow).map(|(a, b)| (a - b).norm()).fold(0.0, f64::max);
        Ok((fast.len() == slow.len()).then(|| farthest / self.network.unit()))
    }
}

impl Problem for TerrainMove {
    fn ground_truth(&self) -> Result<Truth> {
        let (network, (exact, parts)) = (&self.network, self.network.optimum(&self.moved));
        Ok(Truth {
            cost: cost(&exact.to_tree(&network.tree)?, &network.field.ground)?.cost(),
            exact: places(&exact),
            terminal_count: self.moved.len(),
            unit: network.unit(),
            in_range: parts.iter().all(|part| part.is_held),
            parts,
        })
    }

    fn part_way(&self, fraction: f64) -> Result<Self> {
        let moved = part_way(self.network.tree.tree().terminals(), &self.moved, fraction);
        Ok(Self { network: Arc::clone(&self.network), moved })
    }

    /// A raster has one size and one place.
    fn in_frame(&self, _: &Frame) -> Result<Option<Self>> {
        Ok(None)
    }

    /// A small excess would drown in rounding. It goes as the square of the error, so it is measured at a larger one.
    fn excess(&self, part: &Part, estimate: &[Place], exact: &[Place]) -> f64 {
        let integrator = self.network.integrator();
        let cost_at = |factor: f64| -> f64 {
            let at = |point: usize| (exact[point] + (estimate[point] - exact[point]) * factor).xy();
            part.segments.iter().map(|&([a, b], _)| integrator.along(at(a), at(b)).cost).sum()
        };
        let error =
            part.free.iter().map(|&it| (estimate[it] - exact[it]).norm()).fold(0.0, f64::max);
        let excess = match ENLARGED * part.shortest / error {
            factor if factor > 1.0 && part.is_held => {
                (cost_at(factor) + cost_at(-factor) - 2.0 * cost_at(0.0)) / (2.0 * factor * factor)
            }
            _ => cost_at(1.0) - cost_at(0.0),
        };
        if error > 0.0 && excess.is_finite() { excess } else { 0.0 }
    }
}
