//! The part of the ground that lies near a tree. The rest then costs no more than reading it.

use rstar::primitives::Rectangle;
use rstar::{AABB, Envelope, RTree};

use super::{Ground, envelope, sides};
use crate::Point;

/// Nothing is left out unless that saves this many corners. It was set by judgement: fewer cost little.
const LEAST_SAVING: usize = 1000;

type Window = AABB<Point<2>>;

pub(crate) struct Vicinity {
    /// The ground, in which what was left out keeps its number and has no shape. The border is always whole.
    pub ground: Ground,
    /// The boxes of what was left out.
    left_out: RTree<Rectangle<Point<2>>>,
}

impl Vicinity {
    /// Keeps each polygon and line whose box meets a window.
    pub fn new(ground: &Ground, windows: Vec<Window>) -> Self {
        let windows = RTree::bulk_load(windows.into_iter().map(Rectangle::from_aabb).collect());
        let (mut near, mut left_out, mut saving) = (ground.clone(), Vec::new(), 0);
        let mut leaves_out = |points: &[Point<2>]| {
            let own = envelope(points, ground.clearance * 1.01);
            let is_far =
                !points.is_empty() && windows.locate_in_envelope_intersecting(own).next().is_none();
            left_out.extend(is_far.then(|| Rectangle::from_aabb(own)));
            saving += if is_far { points.len() } else { 0 };
            is_far
        };
        let polygons = near.obstacles.iter_mut().map(|obstacle| &mut obstacle.rings);
        for rings in polygons.chain(near.zones.iter_mut().map(|zone| &mut zone.rings)) {
            if leaves_out(&rings.concat()) {
                *rings = Vec::new();
            }
        }
        let corridors = near.corridors.iter_mut().map(|corridor| &mut corridor.points);
        for points in corridors.chain(near.barriers.iter_mut().map(|barrier| &mut barrier.points)) {
            if leaves_out(points) {
                *points = Vec::new();
            }
        }
        match saving {
            ..LEAST_SAVING => Self::whole(ground),
            _ => Self { ground: near, left_out: RTree::bulk_load(left_out) },
        }
    }

    /// Keeps what meets a window, and all that a chain of touching boxes joins to that. If the windows are connected,
    /// what is left out can enclose all of them or none, so it cuts nothing there off from anything else.
    pub fn with_all_attached(ground: &Ground, mut windows: Vec<Window>, reach: f64) -> Self {
        let polygons = ground.obstacles.iter().map(|it| &it.rings);
        let polygons = polygons.chain(ground.zones.iter().map(|it| &it.rings));
        let lines = ground.corridors.iter().map(|it| &it.points);
        let lines = lines.chain(ground.barriers.iter().map(|it| &it.points));
        let shapes = polygons.map(|rings| rings.concat()).chain(lines.cloned());
        let boxes = shapes.filter(|it| !it.is_empty()).map(|it| envelope(&it, reach));
        let mut boxes = RTree::bulk_load(boxes.map(Rectangle::from_aabb).collect());
        // The border is kept whole, so anything may be attached to it.
        windows
            .extend(ground.within.iter().flat_map(|it| sides(it)).map(|it| envelope(&it, reach)));
        let mut next = 0;
        while let Some(&window) = windows.get(next) {
            let touching = boxes.drain_in_envelope_intersecting(window);
            windows.extend(touching.map(|it| AABB::from_corners(it.lower(), it.upper())));
            next += 1;
        }
        Self::new(ground, windows)
    }

    pub fn whole(ground: &Ground) -> Self {
        Self { ground: ground.clone(), left_out: RTree::new() }
    }

    pub fn is_whole(&self) -> bool {
        self.left_out.size() == 0
    }

    /// Whether nothing that was left out comes near this box.
    pub fn covers(&self, window: Window) -> bool {
        self.left_out.locate_in_envelope_intersecting(window).next().is_none()
    }

    /// The boxes of the corridors and the cheap polygons that a tree of this cost could reach from `start`.
    ///
    /// A tree that strays from its terminals crosses each gap twice, and pays at least 1 where nothing is cheap.
    pub fn cheap_ground(ground: &Ground, mut start: Window, cost: f64) -> Vec<Window> {
        let polygons = ground.obstacles.iter().filter(|it| it.weight < 1.0);
        let polygons = polygons.map(|it| (it.rings.concat(), it.weight));
        let all = polygons.chain(ground.corridors.iter().map(|it| (it.points.clone(), it.weight)));
        let (mut lowest, mut boxes) = (1.0_f64, Vec::new());
        for (points, weight) in all.filter(|(points, _)| !points.is_empty()) {
            lowest = lowest.min(weight);
            boxes.push(Rectangle::from_aabb(envelope(&points, 0.0)));
        }
        let widened = |window: Window, by: f64| envelope(&[window.lower(), window.upper()], by);
        let (farthest, mut boxes) = (widened(start, cost / 2.0 / lowest), RTree::bulk_load(boxes));
        let mut reached: Vec<Window> = Vec::new();
        loop {
            let count = reached.len();
            let near = boxes.drain_in_envelope_intersecting(widened(start, cost / 2.0));
            let near = near.map(|it| AABB::from_corners(it.lower(), it.upper()));
            reached.extend(near.filter(|own| own.intersects(&farthest)));
            if reached.len() == count {
                return reached;
            }
            reached[count..].iter().for_each(|own| start.merge(own));
        }
    }
}
