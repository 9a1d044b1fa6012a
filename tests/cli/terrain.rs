//! Solving and adapting over rasters.

use std::fmt::Write;

use serde_json::Value;
use steiner_adapt::harness::suite::random_points;
use steiner_adapt::{Point, SolveOptions, solve};

use crate::support::{Sandbox, assert_near};

const HILLS: &str = "solve fixtures/hills.csv --elevation fixtures/hills.asc --cost-raster fixtures/hills-cover.asc \
    --classes fixtures/hills-classes.csv";

fn table(points: &[Point<2>]) -> String {
    points.iter().fold("x,y\n".to_owned(), |mut text, [x, y]| {
        writeln!(text, "{x},{y}").map(|()| text).unwrap()
    })
}

fn scattered(count: usize, seed: u64) -> Vec<Point<2>> {
    random_points(count, seed).iter().map(|it: &Point<2>| it.map(|it| 50.0 + 300.0 * it)).collect()
}

fn shortest(points: &[Point<2>]) -> f64 {
    solve(points, &SolveOptions::default()).unwrap().tree.length()
}

fn points(list: &Value) -> Vec<Point<2>> {
    serde_json::from_value(list.clone()).unwrap()
}

fn paths(tree: &Value) -> Vec<Vec<Point<2>>> {
    let nodes = [points(&tree["terminals"]), points(&tree["steiner"])].concat();
    let edges: Vec<[usize; 2]> = serde_json::from_value(tree["edges"].clone()).unwrap();
    let path = |(link, &[a, b]): (usize, &[usize; 2])| {
        [vec![nodes[a]], points(&tree["routes"][link]), vec![nodes[b]]].concat()
    };
    edges.iter().enumerate().map(path).collect()
}

#[test]
fn even_ground_and_an_even_slope_give_the_optimum_of_the_plane() {
    let sandbox = Sandbox::new();
    sandbox.grid("even.asc", 40, 10.0, |_, _| 2.5).grid("slope.asc", 40, 10.0, |_, y| 0.75 * y);
    for (count, seed) in [(2, 1), (3, 2), (9, 3), (25, 4), (60, 5)] {
        let mut sites = scattered(count, seed);
        sites.push(sites[0]);
        sandbox.write("sites.csv", table(&sites));
        assert_near(
            sandbox.cost("solve sites.csv --cost-raster even.asc"),
            2.5 * shortest(&sites),
            1e-12,
        );
        assert_eq!(sandbox.json("costed.json")["optimality"], "local");
        let unrolled = Vec::from_iter(sites.iter().map(|&[x, y]| [x, 1.25 * y]));
        assert_near(
            sandbox.cost("solve sites.csv --cost-raster even.asc --elevation slope.asc"),
            2.5 * shortest(&unrolled),
            1e-5,
        );
    }
}

#[test]
fn the_stated_cost_is_that_of_the_written_routes() {
    // Both functions are bilinear, so the rasters hold them exactly, though their cells differ.
    let (weight, height) =
        (|x: f64, y: f64| 1.0 + x * y / 4e4, |x: f64, y: f64| (x - 150.0) * (y - 250.0) / 200.0);
    let sandbox = Sandbox::new();
    sandbox
        .grid("weights.asc", 40, 10.0, weight)
        .grid("heights.asc", 57, 7.0, height)
        .write("sites.csv", table(&scattered(7, 1)));
    let cost = sandbox
        .cost("solve sites.csv --cost-raster weights.asc --elevation heights.asc -o links.csv");
    let (mut summed, mut on_ground) = (0.0, 0.0);
    for pair in paths(&sandbox.json("costed.json")).iter().flat_map(|path| path.windows(2)) {
        let at = |step: f64| {
            [0, 1].map(|axis| pair[0][axis] + (pair[1][axis] - pair[0][axis]) * step / 500.0)
        };
        for [[x, y], [mx, my], [u, v]] in
            (0..500).map(|step| [0.0, 0.5, 1.0].map(|it| at(f64::from(step) + it)))
        {
            let length = (u - x).hypot(v - y).hypot(height(u, v) - height(x, y));
            (summed, on_ground) = (summed + length * weight(mx, my), on_ground + length);
        }
    }
    assert_near(cost, summed, 1e-8);
    let links = sandbox.read("links.csv");
    assert!(links.lines().next().unwrap().ends_with("ground_length,steepest_grade_degrees"));
    assert_near(
        links
            .lines()
            .skip(1)
            .map(|row| row.rsplit(',').nth(1).unwrap().parse::<f64>().unwrap())
            .sum(),
        on_ground,
        1e-8,
    );
}

#[test]
fn all_other_ground_goes_with_a_raster() {
    let sandbox = Sandbox::new();
    // One far cell is dearer, so that the ground is not handed to the solver of the plane.
    sandbox
        .grid("even.asc", 40, 10.0, |x, y| if x + y < 15.0 { 3.0 } else { 2.0 })
        .write("sites.csv", table(&scattered(8, 6)));
    sandbox.write("lakes.csv", "WKT,weight\n\"POLYGON((150 150,230 170,210 260,140 230,150 150))\",solid\n\"POLYGON((240 60,330 60,330 300,240 60))\",1.4\n");
    sandbox.write("line.csv", "WKT\n\"LINESTRING(30 380,190 210,380 190)\"\n");
    for (flags, in_plane) in [
        ("--obstacles lakes.csv --let-out", "--obstacles lakes.csv --let-out"),
        ("--barriers line.csv", "--barriers line.csv"),
        (
            "--corridors line.csv --corridor-weight 1.2",
            "--corridors line.csv --corridor-weight 0.6",
        ),
        ("--existing line.csv", "--existing line.csv"),
        ("--existing line.csv --junction-cost 30", "--existing line.csv --junction-cost 15"),
        ("--junction-cost 6", "--junction-cost 3"),
        ("--junction-cost never", "--junction-cost never"),
    ] {
        let expected = 2.0 * sandbox.cost(&format!("solve sites.csv {in_plane}"));
        assert_near(
            sandbox.cost(&format!("solve sites.csv --cost-raster even.asc {flags}")),
            expected,
            1e-5,
        );
        sandbox.succeed("check costed.json");
    }
    sandbox.write("square.csv", "x,y\n100,100\n300,100\n300,300\n100,300\n");
    assert_near(
        sandbox.cost("solve square.csv --cost-raster even.asc --junction-cost 52"),
        52.0 + 800.0 * 2_f64.sqrt(),
        1e-9,
    );
}

#[test]
fn no_method_makes_a_link_steeper_than_the_limit() {
    let sandbox = Sandbox::new();
    let steepest = |command: &str| {
        sandbox.succeed(&format!("{command} -o links.csv"));
        sandbox
            .read("links.csv")
            .lines()
            .skip(1)
            .map(|row| row.rsplit(',').next().unwrap().parse().unwrap())
            .fold(0.0, f64::max)
    };
    assert!(steepest(&format!("{HILLS} -o free.json")) > 25.0);
    assert!(steepest(&format!("{HILLS} --max-slope 12 -o tree.json")) <= 12.0);
    sandbox.write("moved.csv", "name,dx,dy\nMast,20,-15\n");
    for method in ["track", "first-order", "continuation", "newton"] {
        assert!(
            steepest(&format!("adapt tree.json moved.csv --method {method}")) <= 12.0,
            "{method}"
        );
    }
    let check = sandbox.run("check free.json --max-slope 12");
    assert!(check.code == 1 && check.out.contains("where the limit is 12°"), "{}", check.out);
}

#[test]
fn the_error_of_first_order_goes_as_the_square_of_the_move() {
    let (sandbox, sites) =
        (Sandbox::new(), [[63.0, 91.0], [72.0, 276.0], [334.0, 122.0], [317.0, 303.0]]);
    sandbox
        .grid("saddle.asc", 40, 10.0, |x, y| (x - 150.0) * (y - 250.0) / 300.0)
        .write("sites.csv", table(&sites));
    sandbox.succeed("solve sites.csv --elevation saddle.asc -o tree.json");
    let error = |size: f64| {
        let moved = sites
            .iter()
            .zip(random_points::<2>(4, 9))
            .map(|(at, by)| [0, 1].map(|it| at[it] + size * by[it]));
        sandbox.write("moved.csv", table(&Vec::from_iter(moved)));
        let [estimate, exact] = ["first-order", "continuation"].map(|method| {
            sandbox.succeed(&format!("adapt tree.json moved.csv --method {method} -o next.json"));
            points(&sandbox.json("next.json")["steiner"]).concat()
        });
        estimate.iter().zip(exact).map(|(a, b)| (a - b).abs()).fold(0.0, f64::max)
    };
    assert_near((error(0.3) / error(0.03)).log10(), 2.0, 0.02);
}

#[test]
fn track_keeps_what_it_can_and_matches_a_fresh_search() {
    let sandbox = Sandbox::new();
    sandbox.succeed(&format!("{HILLS} -o tree.json"));
    sandbox
        .write("moved.csv", "name,dx,dy\nQuarry,-60,90\n")
        .write("new.csv", "name,x,y\nBarn,300,2200\n");
    for change in ["moved.csv", "--remove Mill", "--add new.csv", "--max-slope 25"] {
        let tracked = sandbox.cost(&format!("adapt tree.json {change} -o next.json"));
        assert!(tracked <= sandbox.cost("solve next.json") * 1.002, "{change}");
        sandbox.succeed("check next.json");
    }
    assert!(
        sandbox
            .succeed("adapt tree.json moved.csv -o links.csv")
            .out
            .contains("keeping the old design")
    );
    assert!(sandbox.read("links.csv").contains(",kept,"));
    assert!(sandbox.cost("adapt tree.json --add new.csv --built") < 1500.0);
}

#[test]
fn a_tree_is_the_same_on_any_number_of_threads_and_opens_from_each_format() {
    let sandbox = Sandbox::new();
    let formats =
        ["json", "geojson", "gpkg"].into_iter().filter(|&it| it != "gpkg" || cfg!(feature = "gis"));
    let outputs: String = formats.clone().map(|it| format!(" -o tree.{it}")).collect();
    let cost = sandbox.cost(&format!("{HILLS} --max-slope 20 --threads 3{outputs}"));
    sandbox.succeed(&format!("{HILLS} --max-slope 20 --threads 1 -o alone.json"));
    assert_eq!(sandbox.read("alone.json"), sandbox.read("tree.json"));
    assert_eq!(sandbox.json("tree.json")["format"], "steiner-adapt/3");
    sandbox.write("still.csv", "name,dx,dy\nMill,0,0\n");
    for format in formats {
        assert_eq!(
            sandbox.cost(&format!("adapt tree.{format} still.csv --method first-order")),
            cost
        );
        assert_eq!(sandbox.json("costed.json")["terrain"], sandbox.json("tree.json")["terrain"]);
    }
}

#[test]
fn check_finds_a_junction_out_of_place_and_a_search_without_time_claims_nothing() {
    let sandbox = Sandbox::new();
    sandbox.succeed(&format!("{HILLS} -o tree.json"));
    let mut tree = sandbox.json("tree.json");
    tree["steiner"][0][0] = (tree["steiner"][0][0].as_f64().unwrap() + 40.0).into();
    let check = sandbox.write("edited.json", tree.to_string()).run("check edited.json");
    assert!(check.code == 1 && check.out.contains("small shifts would save"), "{}", check.out);
    assert!(sandbox.cost(&format!("{HILLS} --time-limit 0")) > tree["cost"].as_f64().unwrap());
    assert_eq!(sandbox.json("costed.json")["optimality"], "estimate");
}

#[test]
fn validate_takes_a_network_over_terrain() {
    let sandbox = Sandbox::new();
    sandbox
        .grid("ramp.asc", 40, 10.0, |_, y| 300.0 + y)
        .write("sites.csv", table(&scattered(4, 2)));
    sandbox.succeed("validate sites.csv --cost-raster ramp.asc --samples 2 --out report");
    assert!(sandbox.read("report/README.md").contains("| 2.00, 4.00 | -1.00, -2.00 |"));
}
