//! Seeded ground of the kinds that real layers have, on a square of side 100.

use steiner_adapt::Point;
use steiner_adapt::ground::{Barrier, Corridor, Ground, Obstacle, SOLID};
use steiner_adapt::harness::suite::random_points;

pub const SURVEY_OFFSET: Point<2> = [512_345.0, 6_123_456.0];

pub struct Dice(std::vec::IntoIter<f64>);

impl Dice {
    pub fn new(seed: u64) -> Self {
        Self(random_points::<2>(2000, seed).concat().into_iter())
    }

    pub fn between(&mut self, low: f64, high: f64) -> f64 {
        low + (high - low) * self.0.next().unwrap()
    }

    pub fn one_of<T: Copy>(&mut self, choices: &[T]) -> T {
        choices[self.between(0.0, choices.len() as f64) as usize]
    }

    pub fn point(&mut self) -> Point<2> {
        self.near([50.0; 2], 50.0)
    }

    pub fn near(&mut self, point: Point<2>, reach: f64) -> Point<2> {
        point.map(|it| it + self.between(-reach, reach))
    }

    /// A winding line across the square.
    fn line(&mut self, sides: usize) -> Vec<Point<2>> {
        let (from, to) = (self.point(), self.point());
        let at = |step: usize| {
            let share = 1.6 * step as f64 / sides as f64 - 0.3;
            [0, 1].map(|axis| from[axis] + share * (to[axis] - from[axis]))
        };
        (0..=sides).map(|step| self.near(at(step), 20.0 / sides as f64)).collect()
    }
}

/// Parcels that were each drawn on their own, so that neighbours overlap or part by up to `slip`.
pub fn parcels(dice: &mut Dice, weights: &[f64], slip: f64) -> Vec<Obstacle> {
    let corner = |index: usize| [index % 5, index / 5].map(|it| 30.0 * it as f64 - 10.0);
    let corners: Vec<Point<2>> = (0..25).map(|index| dice.near(corner(index), 11.0)).collect();
    let parcel = |first: usize| {
        let ring = [0, 1, 6, 5].map(|step| dice.near(corners[first + step], slip));
        Obstacle::new(vec![ring.to_vec()], dice.one_of(weights))
    };
    let all = (0..20).filter(|first| first % 5 < 4).map(parcel);
    all.filter(|parcel| parcel.weight != 1.0).collect()
}

/// A long, winding polygon.
pub fn strip(dice: &mut Dice, weight: f64, width: f64) -> Obstacle {
    let line = dice.line(4);
    let [dx, dy] = [0, 1].map(|axis| line[4][axis] - line[0][axis]);
    let scale = width / dx.hypot(dy);
    let back = line.iter().rev().map(|[x, y]| [x - dy * scale, y + dx * scale]);
    Obstacle::new(vec![line.iter().copied().chain(back).collect()], weight)
}

/// The kind of ground goes with the seed.
pub fn awkward(seed: u64) -> (Vec<Point<2>>, Ground) {
    let dice = &mut Dice::new(seed);
    let slip = dice.one_of(&[0.0, 1e-9, 1e-7, 1e-5, 1e-3, 1e-2]);
    let strips = |dice: &mut Dice| {
        let strip = |_| {
            let weight = dice.one_of(&[SOLID, 0.01, 0.3, 3.0, 1e3, 1e6]);
            let width = dice.one_of(&[1.0, 1e-2, 1e-4]);
            strip(dice, weight, width)
        };
        (0..4).map(strip).collect()
    };
    let mut ground = Ground::new(match seed % 6 {
        0 => parcels(dice, &[SOLID, SOLID, 1.0], slip),
        1 => parcels(dice, &[SOLID, 0.3, 0.5, 1.0, 1.5, 2.0], slip),
        2 => parcels(dice, &[1.0, 1.0, 2.0, 1e3, 1e6], slip),
        3 => strips(dice),
        _ => parcels(dice, &[SOLID, 1.0, 1.0, 1.0, 2.0], 0.0),
    });
    for _ in 0..if seed % 6 == 4 { 4 } else { 0 } {
        let weight = dice.one_of(&[0.01, 0.3, 0.3, 0.8]);
        ground.corridors.push(Corridor::new(dice.line(5), weight));
    }
    if seed % 6 == 5 {
        ground.barriers.extend([(); 2].map(|()| Barrier::new(dice.line(4))));
        ground.corridors.push(Corridor::new(dice.line(2), 0.5));
    }
    ((0..3 + seed % 7).map(|_| dice.point()).collect(), ground)
}

/// The same terminals and ground, turned about the origin and then shifted.
pub fn placed(
    (terminals, ground): &(Vec<Point<2>>, Ground),
    angle: f64,
    offset: Point<2>,
) -> (Vec<Point<2>>, Ground) {
    let (mut terminals, mut ground, (sine, cosine)) =
        (terminals.clone(), ground.clone(), angle.sin_cos());
    let paths = (ground.obstacles.iter_mut().flat_map(|it| &mut it.rings))
        .chain(ground.corridors.iter_mut().map(|it| &mut it.points))
        .chain(ground.barriers.iter_mut().map(|it| &mut it.points))
        .chain([&mut terminals]);
    for [x, y] in paths.flatten() {
        [*x, *y] = [cosine * *x - sine * *y + offset[0], sine * *x + cosine * *y + offset[1]];
    }
    (terminals, ground)
}

/// Parcels and roads, as polygons or as corridors, with nothing solid.
pub fn farmland(dice: &mut Dice, has_corridors: bool) -> Ground {
    let mut ground = Ground::new(parcels(dice, &[0.3, 0.8, 1.0, 1.0, 1.5, 2.0], 0.0));
    for _ in 0..2 {
        match has_corridors {
            true => ground.corridors.push(Corridor::new(dice.line(5), 0.3)),
            false => ground.obstacles.push(strip(dice, 0.2, 0.5)),
        }
    }
    ground
}

/// Three narrow, winding roads across the unit square, of which one crosses the others.
pub fn roads(corners: usize, weight: f64) -> Vec<Obstacle> {
    let road = |number: u32| {
        let (steps, phase) = (corners / 6, f64::from(number));
        let at = |step: usize, aside: f64| {
            let x = step as f64 / steps as f64;
            let y = 0.25 * (phase + 1.0)
                + 0.09 * (5.0 * x + phase).sin()
                + 0.02 * (23.0 * x + 2.0 * phase).sin()
                + aside;
            if number == 1 { [y, x] } else { [x, y] }
        };
        let ring = (0..=steps)
            .map(|step| at(step, 0.0))
            .chain((0..=steps).rev().map(|step| at(step, 1e-3)));
        Obstacle::new(vec![ring.collect()], weight)
    };
    (0..3).map(road).collect()
}
