//! The centres of the cells as a graph, with an edge in each of 16 or 32 directions. The costs of the edges are worked
//! out tile by tile, when a search first gets there.

use std::sync::{Arc, OnceLock};

use crate::ground::terrain::Grid;
use crate::network::geometry::{Matrix, Vec2, bounds};
use crate::solve::terrain::continuum::{Field, Spot};
use crate::{Point, parallel};

/// Half of the directions. The first eight make a route at most 2.8% too long, and all sixteen 1.3%.
const DIRECTIONS: [[i32; 2]; 16] = [
    [1, 0],
    [0, 1],
    [1, 1],
    [-1, 1],
    [2, 1],
    [1, 2],
    [-1, 2],
    [-2, 1],
    [3, 1],
    [3, 2],
    [2, 3],
    [1, 3],
    [-1, 3],
    [-2, 3],
    [-3, 2],
    [-3, 1],
];
/// The longest step along an axis. So many rows of nodes without edges lie round the others, which spares a test.
const RIM: usize = 3;
const TILE: usize = 8;

// These were set by judgement, and trade time and memory for cost.
/// Above this many nodes, only every second or third cell gets one.
const MOST_NODES: f64 = 3.2e7;
/// Up to this many, nodes are put between the centres where the sites are dense.
const MOST_REFINED: f64 = 4e6;
/// Up to this many among the sites, all directions are used.
const MOST_IN_ALL_DIRECTIONS: f64 = 1e5;

type Stencil = Vec<([isize; 2], f64)>;

pub(in crate::solve::terrain) struct Lattice {
    grid: Arc<Grid>,
    /// The first node that has edges, and the step between nodes, in grid coordinates.
    origin: Vec2,
    step: f64,
    /// About the step in the plane.
    pub spacing: f64,
    pub size: [usize; 2],
    directions: usize,
    /// Where weights are all that there is and each cell has a node: for each direction, the cells that make up the mean
    /// weight along an edge, and the share of each. That takes a tenth of the time of a walk.
    stencils: Option<Vec<Stencil>>,
    tiles: Vec<OnceLock<Box<[f32]>>>,
}

impl Lattice {
    /// It follows the finer raster. There is none without a raster.
    pub fn new(field: &Field, terminals: &[Point<2>]) -> Option<Self> {
        let grid = Arc::clone(
            field
                .ground
                .terrain
                .grids()
                .into_iter()
                .flatten()
                .min_by(|a, b| a.cell().total_cmp(&b.cell()))?,
        );
        let [low, high] = grid.reach;
        let cells = (high - low).product();
        let parts =
            (grid.cell() / field.scale).round().min((MOST_REFINED / cells).sqrt().floor()).max(1.0);
        let step = (cells / MOST_NODES).sqrt().ceil().max(1.0) / parts;
        let origin = low.map(|it| 1.0 + step * ((it - 1.0) / step).ceil());
        let size = [0, 1].map(|axis| ((high[axis] - origin[axis]) / step) as usize + 1 + 2 * RIM);
        let ([from, to], spacing) = (bounds(terminals), step * grid.cell());
        let among_sites = (to[0] - from[0]) * (to[1] - from[1]) / (spacing * spacing);
        let directions = if among_sites <= MOST_IN_ALL_DIRECTIONS || field.max_grade.is_finite() {
            16
        } else {
            8
        };
        let tiles =
            (0..size[0].div_ceil(TILE) * size[1].div_ceil(TILE)).map(|_| OnceLock::new()).collect();
        let has_stencils = step == 1.0 && field.grids()[1].is_none();
        let stencils = has_stencils
            .then(|| DIRECTIONS[..directions].iter().map(|&way| stencil(way)).collect());
        Some(Self { grid, origin, step, spacing, size, directions, stencils, tiles })
    }

    pub fn len(&self) -> usize {
        self.size[0] * self.size[1]
    }

    /// A node's column and row.
    #[inline]
    pub fn indices(&self, node: u32) -> [usize; 2] {
        let width = self.size[0] as u32;
        [(node % width) as usize, (node / width) as usize]
    }

    pub fn position(&self, [x, y]: [usize; 2]) -> Vec2 {
        self.grid.placement.to_plane(
            self.origin + Vec2::new(x as f64, y as f64).add_scalar(-(RIM as f64)) * self.step,
        )
    }

    /// A point's column and row, with their fractions.
    fn place(&self, point: Vec2) -> Vec2 {
        ((self.grid.placement.to_grid(point) - self.origin) / self.step).add_scalar(RIM as f64)
    }

    pub fn holds(&self, point: Vec2) -> bool {
        self.grid.reaches(self.grid.placement.to_grid(point), 1e-6)
    }

    /// The box round it in the plane.
    pub fn bounds(&self) -> [Vec2; 2] {
        let [low, high] = self.grid.reach;
        let corners = [low, high, Vec2::new(low.x, high.y), Vec2::new(high.x, low.y)];
        bounds(&corners.map(|it| self.grid.placement.to_plane(it).into())).map(Vec2::from)
    }

    /// The nodes within so many steps of a point.
    pub fn nodes_near(&self, point: Vec2, steps: f64) -> impl Iterator<Item = u32> {
        let place = self.place(point);
        let span = move |axis: usize| {
            ((place[axis] - steps).ceil() as usize).max(RIM)
                ..((place[axis] + steps + 1.0) as usize).min(self.size[axis] - RIM)
        };
        let all = span(1).flat_map(move |y| span(0).map(move |x| [x, y]));
        all.filter(move |&[x, y]| (Vec2::new(x as f64, y as f64) - place).norm() <= steps)
            .map(|[x, y]| (y * self.size[0] + x) as u32)
    }

    /// Works out the tiles in the box round some points, on all threads.
    pub fn prepare(
        &self,
        points: &[Point<2>],
        field: &Field,
        is_stopped: impl Fn() -> bool + Sync,
    ) {
        let [low, high] =
            bounds(&Vec::from_iter(points.iter().map(|&it| self.place(it.into()).into())));
        let span = |axis: usize| {
            (low[axis] as usize..(high[axis] as usize).min(self.size[axis])).step_by(TILE)
        };
        let rows: Vec<usize> = span(1).collect();
        parallel::map(&rows, |&y| {
            span(0).take_while(|_| !is_stopped()).for_each(|x| _ = self.costs([x, y], field))
        });
    }

    /// Calls `visit` with the far end and the cost of each edge of a node, which may be infinite.
    #[inline]
    pub fn edges(&self, node: u32, field: &Field, mut visit: impl FnMut(u32, f32)) {
        let [x, y] = self.indices(node);
        let own = self.costs([x, y], field);
        for (direction, (&[right, up], &cost)) in DIRECTIONS.iter().zip(own).enumerate() {
            let offset = up * self.size[0] as i32 + right;
            visit(node.wrapping_add_signed(offset), cost);
            let behind = [x.wrapping_add_signed(-right as isize), y - up as usize];
            visit(node.wrapping_add_signed(-offset), self.costs(behind, field)[direction]);
        }
    }

    /// The costs of the edges that leave a node in the [`DIRECTIONS`]. The first two are along the axes.
    #[inline]
    pub fn costs(&self, [x, y]: [usize; 2], field: &Field) -> &[f32] {
        let tile = &self.tiles[y / TILE * self.size[0].div_ceil(TILE) + x / TILE];
        let all = tile.get_or_init(|| self.tile([x - x % TILE, y - y % TILE], field));
        &all[(y % TILE * TILE + x % TILE) * self.directions..][..self.directions]
    }

    #[cold]
    fn tile(&self, corner: [usize; 2], field: &Field) -> Box<[f32]> {
        let is_inner = (0..2).all(|axis| {
            corner[axis] >= 2 * RIM && corner[axis] + TILE + 2 * RIM <= self.size[axis]
        });
        let [middle, east, north] = [[0, 0], [1, 0], [0, 1]]
            .map(|[x, y]| self.position([corner[0] + TILE / 2 + x, corner[1] + TILE / 2 + y]));
        let steps = Matrix::from_columns(&[east - middle, north - middle]);
        let reach = (TILE / 2 + RIM) as f64 * ((east - middle).norm() + (north - middle).norm());
        let even = reach.is_finite().then(|| field.even_weight(middle, reach)).flatten();
        let quick =
            even.filter(|_| is_inner).and_then(|weight| self.by_stencils(corner, steps, weight));
        quick.unwrap_or_else(|| self.by_walks(corner, even, field)).into()
    }

    /// `steps` lead to the next nodes in the plane, and `weight` is that of the polygons. It serves only where there is no gap.
    fn by_stencils(&self, corner: [usize; 2], steps: Matrix<2>, weight: f64) -> Option<Vec<f32>> {
        let (stencils, first) = (
            self.stencils.as_ref()?,
            [0, 1].map(|axis| self.origin[axis] as usize + corner[axis] - RIM),
        );
        let cells = |[left, bottom]: [usize; 2], side: usize| {
            (bottom..bottom + side).flat_map(move |y| (left..left + side).map(move |x| [x, y]))
        };
        if self.grid.has_gaps()
            && cells(first.map(|it| it - RIM), TILE + 2 * RIM).any(|cell| self.grid.is_gap(cell))
        {
            return None;
        }
        let lengths =
            DIRECTIONS.map(|way| weight * (steps * Vec2::from(way.map(f64::from))).norm());
        let mut costs = Vec::with_capacity(TILE * TILE * self.directions);
        for [x, y] in cells(first, TILE) {
            let part = |&([right, up], share): &([isize; 2], f64)| {
                share * self.grid.value([x.wrapping_add_signed(right), y.wrapping_add_signed(up)])
            };
            costs.extend(
                stencils.iter().zip(lengths).map(|(stencil, length)| {
                    (length * stencil.iter().map(part).sum::<f64>()) as f32
                }),
            );
        }
        Some(costs)
    }

    /// `even` is the weight of the polygons, if that is one throughout.
    fn by_walks(&self, [left, bottom]: [usize; 2], even: Option<f64>, field: &Field) -> Vec<f32> {
        const WIDTH: usize = TILE + 2 * RIM;
        let spot = |index: usize| {
            let at = [(left + index % WIDTH).checked_sub(RIM)?, bottom + index / WIDTH];
            (0..2)
                .all(|axis| (RIM..self.size[axis] - RIM).contains(&at[axis]))
                .then(|| field.spot(self.position(at)))
        };
        let spots: Vec<Option<Spot>> = (0..WIDTH * (TILE + RIM)).map(spot).collect();
        let cost = |from: usize, [right, up]: [i32; 2]| {
            let to = from.wrapping_add_signed(up as isize * WIDTH as isize + right as isize);
            let (Some(from), Some(to)) = (&spots[from], &spots[to]) else { return f32::INFINITY };
            even.map_or_else(
                || field.estimate(from, to),
                |weight| weight * field.estimate_over_rasters(from, to),
            ) as f32
        };
        let mut costs = Vec::with_capacity(TILE * TILE * self.directions);
        for node in (0..TILE * TILE).map(|it| it / TILE * WIDTH + it % TILE + RIM) {
            costs.extend(DIRECTIONS[..self.directions].iter().map(|&way| cost(node, way)));
        }
        costs
    }
}

/// Every edge crosses its creases at sixths of its length, so Simpson's rule on twelve steps is exact.
fn stencil([right, up]: [i32; 2]) -> Stencil {
    let tent = |offset: f64| (1.0 - offset.abs()).max(0.0);
    let share = |[x, y]: [i32; 2]| -> f64 {
        let term = |step: i32| {
            let (time, factor) =
                (f64::from(step) / 12.0, if step % 12 == 0 { 1 } else { 2 + 2 * (step % 2) });
            f64::from(factor) / 36.0
                * tent(f64::from(right) * time - f64::from(x))
                * tent(f64::from(up) * time - f64::from(y))
        };
        (0..=12).map(term).sum()
    };
    let cells = (0..=up).flat_map(|y| (right.min(0)..=right.max(0)).map(move |x| [x, y]));
    cells.map(|cell| (cell.map(|it| it as isize), share(cell))).filter(|it| it.1 > 1e-12).collect()
}
