//! ∫ weight ds along a straight line, by Gauss quadrature. It shares no walk or interpolation with the solver.

use crate::ground::terrain::{Grid, Raster};
use crate::ground::{Ground, RoutedTree, SOLID};
use crate::network::geometry::Vec2;
use crate::sorting::Sort;
use crate::truth::rings::RingTracer;

/// Gauss and Legendre's rule of four points on the unit interval: each place, and its share.
const RULE: [(f64, f64); 4] = [
    (0.069_431_844_202_973_71, 0.173_927_422_568_726_93),
    (0.330_009_478_207_571_9, 0.326_072_577_431_273_07),
    (0.669_990_521_792_428_1, 0.326_072_577_431_273_07),
    (0.930_568_155_797_026_3, 0.173_927_422_568_726_93),
];
/// A piece is cut into parts over which its grade changes by no more than this. The rule is then good to 1e-12.
const MOST_CHANGE: f64 = 0.1;
const MOST_PARTS: f64 = 4096.0;

pub(crate) struct Integrator<'a> {
    ground: &'a Ground,
    tracer: Option<RingTracer<'a>>,
}

#[derive(Default)]
pub(crate) struct Sum {
    /// The length on the ground.
    pub length: f64,
    pub cost: f64,
    /// The greatest rise or fall per unit of length in plan.
    pub steepest: f64,
    /// The first solid ground that it enters, in words.
    pub enters: Option<String>,
}

/// A line that lies within one cell and one patch of each raster.
#[derive(Clone, Copy)]
struct Piece {
    from: Vec2,
    way: Vec2,
    /// The weight of the polygon or the corridor.
    weight: f64,
    is_corridor: bool,
}

impl<'a> Integrator<'a> {
    /// It serves lines near the tree. `on_top` is the ground [with its corridors on top](Ground::with_corridors_on_top).
    pub fn new(routed: &RoutedTree, ground: &'a Ground, on_top: &'a Ground) -> Self {
        Self { ground, tracer: ground.has_outlines().then(|| RingTracer::new(routed, on_top)) }
    }

    pub fn along(&self, from: Vec2, to: Vec2) -> Sum {
        let (mut sum, way) = (Sum::default(), to - from);
        let Some(ahead) = way.try_normalize(0.0) else { return sum };
        let Some(tracer) = &self.tracer else {
            self.add_stretch(Piece { from, way, weight: 1.0, is_corridor: false }, &mut sum);
            return sum;
        };
        let mut from = from;
        for stretch in tracer.stretches(from.into(), to.into()) {
            let corridor = stretch.owner.filter(|&owner| self.ground.is_corridor(owner));
            let weight = corridor.map_or(stretch.weight, |owner| self.ground.weight_of(owner));
            if weight == SOLID {
                sum.enters.get_or_insert_with(|| self.ground.label(stretch.owner));
            }
            let way = ahead * stretch.length;
            self.add_stretch(
                Piece { from, way, weight, is_corridor: corridor.is_some() },
                &mut sum,
            );
            from += way;
        }
        sum
    }

    fn rasters(&self) -> impl Iterator<Item = (&Raster, &Grid)> {
        self.ground.terrain.rasters().filter_map(|raster| Some((raster, &**raster.grid.as_ref()?)))
    }

    /// Cuts a stretch of one polygon's weight at the centres and the edges of all cells.
    fn add_stretch(&self, stretch: Piece, sum: &mut Sum) {
        let mut cuts = vec![0.0, 1.0];
        for (raster, grid) in self.rasters() {
            let is_off = |share: f64| {
                !grid.reaches(stretch.in_grid(grid, share), grid.placement.tolerance())
            };
            if !stretch.is_corridor && (is_off(0.0) || is_off(1.0)) {
                sum.enters.get_or_insert_with(|| {
                    format!("the ground beyond the edge of {}", raster.name())
                });
            }
            add_cuts(grid, stretch, &mut cuts);
        }
        cuts.sort_by_number(|&it| it);
        cuts.dedup();
        for pair in cuts.windows(2) {
            let piece = stretch.part(pair[0], pair[1]);
            let gap = self
                .rasters()
                .find(|(_, grid)| !piece.is_corridor && is_in_gap(grid, piece.in_grid(grid, 0.5)));
            if let Some((raster, _)) = gap {
                sum.enters.get_or_insert_with(|| name_gap(raster, self.ground));
            }
            self.add_piece(piece, sum);
        }
    }

    fn add_piece(&self, piece: Piece, sum: &mut Sum) {
        let (terrain, length) = (&self.ground.terrain, piece.way.norm());
        let [weights, heights] = terrain.grids();
        // A corridor is level where it bridges ground of no known height.
        let heights = heights.filter(|grid| {
            let at = piece.in_grid(grid, 0.5);
            grid.reaches(at, grid.placement.tolerance())
                && !(piece.is_corridor && is_in_gap(grid, at))
        });
        let grade = |share: f64| {
            heights.map_or(0.0, |grid| {
                let slope = bilinear(grid, piece.in_grid(grid, 0.5), piece.in_grid(grid, share)).1;
                slope.dot(&(grid.placement.jacobian(piece.from + piece.way * share) * piece.way))
                    / length
            })
        };
        let weight = |share: f64| match weights.filter(|_| !piece.is_corridor) {
            Some(grid) => {
                piece.weight
                    * bilinear(grid, piece.in_grid(grid, 0.5), piece.in_grid(grid, share)).0
            }
            None => piece.weight,
        };
        let [first, last] = [grade(0.0), grade(1.0)];
        // Rounding can carry the end of a line just over a crease.
        if let Some(grid) = heights.filter(|it| {
            (piece.in_grid(it, 1.0) - piece.in_grid(it, 0.0)).amax() > it.placement.tolerance()
        }) {
            let steepest = first.abs().max(last.abs());
            sum.steepest = sum.steepest.max(steepest);
            if !piece.is_corridor
                && steepest > terrain.max_grade() * (1.0 + grid.placement.tolerance())
            {
                let [found, limit] =
                    [libm::atan(steepest).to_degrees(), terrain.max_slope.unwrap_or(90.0)];
                sum.enters.get_or_insert_with(|| {
                    format!("a grade of {found:.2}°, where the limit is {limit}°")
                });
            }
        }
        let parts = ((first - last).abs() / MOST_CHANGE).ceil().clamp(1.0, MOST_PARTS);
        for (place, share) in (0..parts as u32).flat_map(|part| {
            RULE.map(|(at, share)| ((f64::from(part) + at) / parts, share / parts))
        }) {
            let step = share * length * (1.0 + grade(place).powi(2)).sqrt();
            sum.length += step;
            sum.cost += step * weight(place);
        }
    }
}

impl Piece {
    fn in_grid(self, grid: &Grid, share: f64) -> Vec2 {
        grid.placement.to_grid(self.from + self.way * share)
    }

    fn part(self, start: f64, end: f64) -> Self {
        Self { from: self.from + self.way * start, way: self.way * (end - start), ..self }
    }
}

/// What messages call a raster's gaps.
pub(crate) fn name_gap(raster: &Raster, ground: &Ground) -> String {
    let is_classed = ground.terrain.weights.as_ref() == Some(raster)
        && ground.terrain.classes.iter().any(|it| it.1 == SOLID);
    format!(
        "a cell of {} that has no data{}",
        raster.name(),
        if is_classed { " or a solid class" } else { "" }
    )
}

/// Adds the shares of a stretch at which a coordinate of the grid passes a multiple of one half.
fn add_cuts(grid: &Grid, stretch: Piece, cuts: &mut Vec<f64>) {
    let parts = (4.0 * stretch.way.norm() / grid.placement.straight()).ceil().clamp(1.0, 1e6);
    for part in 0..parts as u32 {
        let [start, end] = [part, part + 1].map(|it| f64::from(it) / parts);
        let [from, to] = [start, end].map(|share| stretch.in_grid(grid, share));
        for axis in (0..2).filter(|&axis| (from[axis] - to[axis]).abs() > 0.0) {
            let rate = (end - start) / (to[axis] - from[axis]);
            let (low, high) = (
                from[axis].min(to[axis]).max(0.0),
                from[axis].max(to[axis]).min(grid.reach[1][axis]),
            );
            for line in
                ((2.0 * low).ceil() as i64..=(2.0 * high).floor() as i64).map(|it| it as f64 / 2.0)
            {
                let closer = |share: f64| {
                    (share + (line - stretch.in_grid(grid, share)[axis]) * rate).max(start).min(end)
                };
                cuts.push(closer(closer(start)));
            }
        }
    }
}

/// Whether a point is inside the gaps, and not just on their border.
fn is_in_gap(grid: &Grid, at: Vec2) -> bool {
    let is_gap = |aside: [f64; 2]| {
        let near = at + Vec2::from(aside) * grid.placement.tolerance();
        grid.is_gap([0, 1].map(|axis| (near[axis].round() as usize).min(grid.size[axis] + 1)))
    };
    [[1.0, 1.0], [1.0, -1.0], [-1.0, 1.0], [-1.0, -1.0]].into_iter().all(is_gap)
}

/// The value and its gradient at a point, on the patch that holds `inside`.
fn bilinear(grid: &Grid, inside: Vec2, at: Vec2) -> (f64, Vec2) {
    let [x, y] = [0, 1].map(|axis| (inside[axis] as usize).min(grid.size[axis]));
    let [u, v] = [at.x - x as f64, at.y - y as f64];
    let mix = |from: f64, to: f64, share: f64| from + (to - from) * share;
    let [low, high] = [y, y + 1].map(|row| mix(grid.value([x, row]), grid.value([x + 1, row]), u));
    let [left, right] =
        [x, x + 1].map(|column| mix(grid.value([column, y]), grid.value([column, y + 1]), v));
    (mix(low, high, v), Vec2::new(right - left, high - low))
}
