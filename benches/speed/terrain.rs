//! Terrain: the heuristic against scikit-image, its growth with size, and a tracker against it.

use std::fmt::Write;
use std::path::PathBuf;

use steiner_adapt::harness::suite::random_points;
use steiner_adapt::io::Source;
use steiner_adapt::request::{Adapt, Solve};
use steiner_adapt::solve::Method;
use steiner_adapt::{Follower, Network, Point, SolveOptions};

use crate::timer::{Timer, duration, once, scratch};
use crate::{interpreter, process};

/// The weights of Zion's eight classes of land cover are invented.
const ZION_CLASSES: &str = "class,weight\n1,10\n2,1\n3,2\n4,4\n5,2\n6,1.5\n7,3\n8,8\n";
/// A small move is this share of a typical link.
const SMALL: f64 = 0.01;
const MOVES: usize = 30;

pub fn run(timer: &mut Timer) {
    let [small, large] = [(500, 30), (1581, 300)].map(|(side, sites)| generated(side, sites));
    let [few, many] = [&small, &large].map(|request| solved(request).1);
    timer.ratio(
        "heuristic over terrain, 300 sites on 2.5 million cells ÷ a tenth of each",
        many,
        few,
    );
    follow(timer, "30 sites on 250,000 cells", &small);
    follow(timer, "300 sites on 2.5 million cells", &large);
    let Some(data) = std::env::var_os("STEINER_ADAPT_DATA").map(PathBuf::from) else { return };
    let classes = scratch().join("classes.csv");
    std::fs::write(&classes, ZION_CLASSES).expect("the target folder is writable");
    let mut zion = over(
        Solve::sites(data.join("rasters/zion-points.gpkg")),
        data.join("rasters/zion-nlcd.tif"),
    );
    zion.ground.terrain.classes = Some(classes.into());
    let burundi = Solve::sites(data.join("existing/burundi-settlements.csv"))
        .tied_to(data.join("existing/burundi-grid.geojson"));
    for (name, request) in
        [("Zion", zion), ("Burundi", over(burundi, data.join("rasters/burundi-costs.tif")))]
    {
        compare(timer, name, &request);
        follow(timer, name, &request);
    }
}

fn over(mut request: Solve, raster: PathBuf) -> Solve {
    request.ground.terrain.cost_raster = Some(raster);
    request.search = SolveOptions::new(Method::Heuristic);
    request
}

/// Random sites on cells of size 1, whose weights are a sum of waves from 6 to 200 cells long.
fn generated(side: usize, sites: usize) -> Solve {
    let waves: Vec<Point<3>> = random_points(12, 1);
    let mut text = format!("ncols {side}\nnrows {side}\nxllcorner 0\nyllcorner 0\ncellsize 1\n");
    for [x, y] in (0..side * side).map(|cell| [(cell % side) as f64, (cell / side) as f64]) {
        let wave = |&[angle, length, phase]: &Point<3>| {
            let (sine, cosine) = (7.0 * angle).sin_cos();
            ((x * cosine + y * sine) / 33_f64.powf(length) + 7.0 * phase).sin()
        };
        writeln!(text, "{:.2}", (1.0 + waves.iter().map(wave).sum::<f64>() / 5.0).exp())
            .expect("a string takes any text");
    }
    let path = scratch().join(format!("waves-{side}.asc"));
    std::fs::write(&path, text).expect("the target folder is writable");
    let points: Vec<Point<2>> =
        random_points(sites, 2).iter().map(|it: &Point<2>| it.map(|it| it * side as f64)).collect();
    over(Solve::sites(points), path)
}

/// The tree, and the best of three times. They include reading the files.
fn solved(request: &Solve) -> (Network, f64) {
    let runs = (0..3).map(|_| once(|| Network::solve(request).expect("valid sites")));
    runs.min_by(|a, b| a.1.total_cmp(&b.1)).expect("there were three")
}

fn compare(timer: &mut Timer, name: &str, request: &Solve) {
    let ((network, seconds), [ours, theirs]) =
        (solved(request), ["ours.json", "peer.json"].map(|it| scratch().join(it)));
    network.write(&[&ours]).expect("the target folder is writable");
    let (by_default, memory) = process::run_watching_memory("solve", &[&ours]);
    timer.report(format!("{name}, the command by default: {}, {memory}", duration(by_default)));
    let tree: serde_json::Value =
        serde_json::from_str(&network.to_json().expect("a tree")).expect("as JSON");
    let case = serde_json::json!({ "tree": tree, "out": theirs });
    let Some(times) = interpreter::run(
        "skimage, rasterio, shapely, pyproj",
        include_str!("scikit_mcp.py"),
        &case,
    ) else {
        return timer.report("scikit-image with rasterio, Shapely and pyproj: not found (PYTHON names the interpreter)".to_owned());
    };
    timer.ratio(&format!("{name}, scikit-image from each site ÷ heuristic"), times[0], seconds);
    timer.ratio(
        &format!("{name}, scikit-image from all sites at once ÷ heuristic"),
        times[1],
        seconds,
    );
    let peer = Network::open(theirs).expect("the script saves a tree").cost();
    timer.report(format!(
        "{name}: {:.0} against {peer:.0}, {:.1}% cheaper",
        network.cost(),
        100.0 * (1.0 - network.cost() / peer)
    ));
}

/// One site after another takes a small step, and each time the tree is asked for.
fn follow(timer: &mut Timer, name: &str, request: &Solve) {
    let (network, seconds) = solved(request);
    let mut places: Vec<Point<2>> = network.terminals().expect("in the plane").to_vec();
    let metres_per_unit = if network.sites().projection().is_some() { 111_000.0 } else { 1.0 };
    let step = SMALL * network.length() / places.len() as f64 / metres_per_unit;
    let mut follower = Follower::new(network).expect("a tree");
    let times = Vec::from_iter(random_points(MOVES, 3).into_iter().enumerate().map(
        |(turn, [angle, _]): (usize, Point<2>)| {
            let (site, (sine, cosine)) = (7 * turn % places.len(), (7.0 * angle).sin_cos());
            places[site] = [places[site][0] + step * cosine, places[site][1] + step * sine];
            let request = Adapt::to(&places[..]);
            once(|| {
                follower.change(&request).and_then(|_| follower.network()).expect("a valid move")
            })
            .1
        },
    ));
    timer.ratio(
        &format!("{name}, heuristic ÷ a small move"),
        seconds,
        times.iter().sum::<f64>() / MOVES as f64,
    );
    let last = follower.network().expect("a tree");
    let fresh = cost_afresh(&last, Method::Heuristic);
    timer.report(format!(
        "{name}: after {MOVES} moves it costs {:.2}% more than the heuristic's",
        100.0 * (last.cost() / fresh - 1.0)
    ));
    let by_default = cost_afresh(&last, Method::Auto);
    timer.report(format!(
        "{name}: the heuristic's tree costs {:.2}% more than the default's",
        100.0 * (fresh / by_default - 1.0)
    ));
}

/// What a fresh search finds for the sites and the ground of a tree.
fn cost_afresh(tree: &Network, method: Method) -> f64 {
    let mut request =
        Solve::sites(Source::bytes("tree", tree.to_json().expect("a tree").into_bytes()));
    request.search = SolveOptions::new(method);
    Network::solve(&request).expect("valid sites").cost()
}
