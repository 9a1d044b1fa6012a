//! The built-in networks. All are generated, so the harness needs no files.

use rand::RngExt;

use super::grounds::euclidean::Network;
use super::paper::{rectangle, shortest, triangle};
use super::parallel::in_parallel;
use super::perturb::Motion;
use crate::ground::terrain::{Raster, Terrain};
use crate::ground::{Asset, Barrier, Corridor, Ground, Obstacle, RoutedTree, SOLID};
use crate::network::geometry::SQRT_3;
use crate::solve::{Method, solve, solve_among, solve_on, terrain};
use crate::statistics::random_stream;
use crate::surface::{Ellipsoid, SurfaceTree};
use crate::{Error, Point, Result, SolveOptions, Tree};

/// The planar networks, by name.
pub fn planar() -> Result<Vec<(&'static str, Tree<2>)>> {
    let ladder: Vec<Point<2>> = (0..8).map(|i| [f64::from(i / 2), f64::from(i % 2)]).collect();
    let turbine = |row: f64, place: f64| [560.0 * place + 68.0 * row, 556.0 * row];
    let rows: Vec<Point<2>> =
        (0..25).map(|i| turbine(f64::from(i / 5), f64::from(i % 5))).collect();
    let on_terminal = Tree::new(wedge(130.0), vec![[0.0, 0.0]], vec![[0, 3], [1, 3], [2, 3]])?;
    Ok(vec![
        ("paper-triangle", shortest(&triangle(0.0))?),
        ("paper-rectangle", shortest(&rectangle(0.0, 0.0))?),
        ("triangle-115", shortest(&wedge(115.0))?),
        ("triangle-119.5", shortest(&wedge(119.5))?),
        ("zero-length-edge", on_terminal),
        ("near-square", shortest(&rectangle(0.49, 0.49))?),
        ("ladder-2x4", shortest(&ladder)?),
        ("skewed-grid-5x5", shortest(&rows)?),
        ("chain-40", chain(40)?),
        ("random-10", shortest(&random_points(10, 1))?),
        ("random-100", shortest(&random_points(100, 1))?),
    ])
}

/// A planar network that is large enough to have very short edges, and to show what depends on size.
pub(super) fn large() -> Result<(&'static str, Tree<2>)> {
    Ok(("random-1000", shortest(&random_points(1000, 1))?))
}

/// The three-dimensional networks, by name.
pub fn spatial() -> Result<Vec<(&'static str, Tree<3>)>> {
    let tetrahedron = [[1.0, 1.0, 1.0], [1.0, -1.0, -1.0], [-1.0, 1.0, -1.0], [-1.0, -1.0, 1.0]];
    Ok(vec![
        ("tetrahedron", shortest(&tetrahedron)?),
        ("random-3d-9", shortest(&random_points(9, 2))?),
    ])
}

pub(super) fn block([left, right]: [f64; 2], [bottom, top]: [f64; 2], weight: f64) -> Obstacle {
    Obstacle::new(vec![vec![[left, bottom], [right, bottom], [right, top], [left, top]]], weight)
}

/// The networks among obstacles, by name.
pub(super) fn with_obstacles() -> Result<Vec<(&'static str, RoutedTree, Ground)>> {
    let shape = |ring: &[Point<2>], weight: f64| Obstacle::new(vec![ring.to_vec()], weight);
    let marsh = shape(&[[0.9, -0.65], [1.5, -0.75], [1.7, 0.0], [1.4, 1.25], [0.8, 1.05]], 1.2);
    let bank = block([-9.0, 9.0], [-9.0, 0.0], 2.0);
    let lake = shape(&[[0.3, 0.3], [0.55, 0.2], [0.6, 0.5], [0.4, 0.6]], SOLID);
    let fields = vec![
        lake,
        block([0.65, 1.1], [0.1, 0.7], 1.3),
        block([-0.1, 0.8], [0.65, 0.8], 1.6),
        block([-0.1, 0.25], [0.0, 0.5], 0.8),
    ];
    let street = Corridor::new(vec![[-2.0, -0.2], [2.6, 0.0], [7.0, 0.5]], 0.6);
    let fence = Barrier::new(vec![[4.2, 0.9], [4.0, 3.0]]);
    let houses = vec![[0.0, 1.0], [1.9, -0.9], [3.4, 1.9], [5.0, 1.9], [5.9, 1.2]];
    let networks = [
        ("strip", triangle(0.0), Ground::new(vec![block([0.5, 0.7], [-9.0, 9.0], 1.5)])),
        ("marsh", vec![[0.0, 0.0], [0.1, 1.0], [2.4, 0.1], [2.3, 0.7]], Ground::new(vec![marsh])),
        ("bank", vec![[0.0, -0.5], [2.1, -0.6], [4.0, -0.4], [4.5, 1.0]], Ground::new(vec![bank])),
        (
            "street",
            houses,
            Ground { corridors: vec![street], barriers: vec![fence], ..Ground::default() },
        ),
        ("fields", random_points(9, 4), Ground::new(fields)),
    ];
    in_parallel(networks.len(), |index| {
        let (name, terminals, ground) = &networks[index];
        let mut ground = ground.clone();
        ground.let_out(terminals)?;
        Ok((*name, solve_among(terminals, &ground, &SolveOptions::default())?.tree, ground))
    })
}

/// A ground with these existing lines, and this price for a junction.
pub(super) fn with_lines(lines: &[&[Point<2>]], junction_cost: f64) -> Ground {
    let asset = |points: &&[Point<2>]| Asset {
        name: String::new(),
        points: points.to_vec(),
        is_built: false,
    };
    Ground { existing: lines.iter().map(asset).collect(), junction_cost, ..Ground::default() }
}

/// The networks with taps or priced junctions, by name.
pub(super) fn with_taps() -> Result<Vec<(&'static str, RoutedTree, Ground)>> {
    let main: &[Point<2>] = &[[-1.0, 0.1], [2.6, -0.1], [6.0, 0.4]];
    let spur: &[Point<2>] = &[[7.5, 0.0], [6.2, 2.6]];
    let villages =
        vec![[0.0, 1.2], [0.8, 1.3], [3.6, -1.1], [4.4, -1.5], [3.7, -2.0], [5.6, 3.4], [4.6, 1.0]];
    let marsh = block([-0.5, 1.6], [0.25, 0.55], 1.4);
    let yards = vec![
        [0.0, 0.0],
        [1.0, 0.03],
        [1.02, 1.0],
        [0.01, 0.98],
        [2.3, 1.6],
        [3.6, 1.5],
        [3.0, 2.8],
    ];
    let networks = [
        ("villages", villages.clone(), with_lines(&[main, spur], 0.0)),
        (
            "villages-marsh",
            villages,
            Ground { obstacles: vec![marsh], ..with_lines(&[main, spur], 0.0) },
        ),
        ("shared-tap", vec![[0.0, 0.7], [1.1, 0.6], [0.6, -0.8]], with_lines(&[main], 0.6)),
        ("four-way", yards, with_lines(&[], 0.12)),
    ];
    let solved = |(name, terminals, ground): (&'static str, Vec<Point<2>>, Ground)| {
        Ok((name, solve_among(&terminals, &ground, &SolveOptions::default())?.tree, ground))
    };
    networks.into_iter().map(solved).collect()
}

/// The ground of these rasters of weights and of heights.
pub(super) fn over(weights: Option<Raster>, heights: Option<Raster>) -> Ground {
    Ground { terrain: Terrain { weights, heights, ..Terrain::default() }, ..Ground::default() }
}

/// The cheapest tree that the search finds over terrain.
pub(super) fn solved(terminals: &[Point<2>], ground: &Ground) -> Result<RoutedTree> {
    terrain::search(terminals, ground, &SolveOptions::default())
}

/// The networks on a surface, by name.
pub(super) fn on_surfaces() -> Result<Vec<(&'static str, SurfaceTree)>> {
    let (earth, sphere) = (Ellipsoid::wgs84(), Ellipsoid::wgs84().mean_sphere());
    let arctic =
        [[10.0, 78.0], [70.0, 72.0], [150.0, 76.0], [-150.0, 71.0], [-80.0, 80.0], [-30.0, 70.0]];
    let networks: [(&str, Ellipsoid, &[Point<2>]); 3] = [
        ("octant", sphere, &[[0.0, 0.0], [90.0, 0.0], [0.0, 90.0]]),
        ("date-line", earth, &[[150.0, -20.0], [155.0, 18.0], [-140.0, 25.0], [-135.0, -10.0]]),
        ("arctic", earth, &arctic),
    ];
    let solved = |(name, surface, sites): (&'static str, Ellipsoid, &[Point<2>])| {
        let terminals: Vec<Point<3>> = sites.iter().map(|&site| surface.point(site)).collect();
        Ok((name, solve_on(&terminals, surface, &SolveOptions::default())?.tree))
    };
    networks.into_iter().map(solved).collect()
}

/// Points spread evenly over the globe, by their normals. They are the same on every machine.
pub fn random_places(surface: &Ellipsoid, count: usize, seed: u64) -> Vec<Point<3>> {
    let place =
        |[u, v]: Point<2>| surface.point([360.0 * u, libm::asin(2.0 * v - 1.0).to_degrees()]);
    random_points(count, seed).into_iter().map(place).collect()
}

/// The numbers of terminals in the ensembles. They were set by judgement, and trade evidence for running time.
pub(super) const ENSEMBLE_SIZES: [usize; 3] = [10, 30, 100];
pub(super) const SPATIAL_ENSEMBLE_SIZE: usize = 30;
pub(super) const MEMBERS_PER_EXACT_SAMPLE: usize = 16;

/// Trees on random points. In the plane they are the shortest, and in space the heuristic's.
pub(super) fn ensemble<const D: usize>(
    size: usize,
    count: usize,
    seed: u64,
) -> Result<Vec<Network<D>>> {
    let options = SolveOptions::new(if D == 2 { Method::Exact } else { Method::Heuristic });
    in_parallel(count, |index| {
        let terminals =
            random_points(size, seed.wrapping_mul(1_000_003).wrapping_add(index as u64));
        Network::new(&solve(&terminals, &options)?.tree)
    })
}

/// Points uniform in the unit square or cube, the same on every machine.
pub fn random_points<const D: usize>(count: usize, seed: u64) -> Vec<Point<D>> {
    let mut random = random_stream(seed, usize::MAX >> 1);
    (0..count).map(|_| std::array::from_fn(|_| random.random())).collect()
}

/// The tree's terminals with seeded Gaussian noise of `sigma` typical edges on each coordinate.
pub fn noisy<const D: usize>(tree: &Tree<D>, sigma: f64, seed: u64) -> Vec<Point<D>> {
    Motion::All.apply(tree, sigma, seed, 0)
}

/// A single full component of any size: a zigzag of Steiner points with a leg at each. It meets the
/// Steiner conditions, but need not be the shortest tree for its terminals.
pub fn chain(terminal_count: usize) -> Result<Tree<2>> {
    Error::require(terminal_count >= 3, "the size of a chain", "at least 3")?;
    let zigzag = |i: usize| [i as f64 * SQRT_3 / 2.0, (i % 2) as f64 / 2.0];
    let last = terminal_count - 1;
    let leg = |i: usize| if i % 2 == 1 { 1.0 } else { -1.0 } * (0.5 + 0.1 * (i * i % 7) as f64);
    let terminal =
        |i: usize| [zigzag(i)[0], zigzag(i)[1] + if i == 0 || i == last { 0.0 } else { leg(i) }];
    let spine = |i: usize| if i == 0 || i == last { i } else { last + i };
    let edges = (0..last).map(|i| [spine(i), spine(i + 1)]).chain((1..last).map(|i| [i, spine(i)]));
    Tree::new((0..=last).map(terminal).collect(), (1..last).map(zigzag).collect(), edges.collect())
}

/// Three terminals with the given angle at the first.
fn wedge(degrees: f64) -> Vec<Point<2>> {
    let (sine, cosine) = libm::sincos(degrees.to_radians());
    vec![[0.0, 0.0], [1.0, 0.0], [0.8 * cosine, 0.8 * sine]]
}

#[cfg(test)]
mod tests {
    #[test]
    fn the_priced_networks_have_the_junctions_that_they_are_named_for() {
        let all = super::with_taps().unwrap();
        let tree = |name: &str| all.iter().find(|it| it.0 == name).unwrap().1.tree();
        assert_eq!(
            (tree("four-way").steiner().len(), tree("four-way").junction_places().len()),
            (3, 2)
        );
        assert_eq!((tree("shared-tap").taps(), tree("shared-tap").edges().len()), (&[3][..], 3));
    }
}
