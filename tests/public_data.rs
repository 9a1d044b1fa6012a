//! Tests on public instances, which are not part of the repository: see `docs/testing.md`.

#[path = "public_data/terrain.rs"]
mod terrain;

use std::path::PathBuf;

use steiner_adapt::ground::Ground;
use steiner_adapt::harness::suite::noisy;
use steiner_adapt::harness::{Findings, Outcome, Settings, examine, examine_among};
use steiner_adapt::io::{GroundFiles, ReadOptions, Sites, Source, read_sites, read_tree};
use steiner_adapt::request::Solve;
use steiner_adapt::solve::{Method, RoutedSolution, solve_among, solve_on};
use steiner_adapt::{
    Adapter, FirstOrder, Network, Optimality, Point, SolveOptions, Track, Tree, solve,
};

fn data(path: &str) -> PathBuf {
    PathBuf::from(
        std::env::var_os("STEINER_ADAPT_DATA").expect("STEINER_ADAPT_DATA names the data folder"),
    )
    .join(path)
}

fn files(folder: &str) -> Vec<PathBuf> {
    let files: Vec<PathBuf> =
        std::fs::read_dir(data(folder)).unwrap().map(|entry| entry.unwrap().path()).collect();
    assert!(!files.is_empty());
    files
}

/// Every check must have been judged, but for those of ends, which a move need not have.
fn assert_all_pass(findings: &Findings, network: &str) {
    for verdict in findings.verdicts() {
        let is_open =
            (verdict.experiment, verdict.outcome) == ("ends of the range", Outcome::NotJudged);
        assert!(verdict.outcome == Outcome::Pass || is_open, "{network}: {verdict:?}");
    }
}

#[test]
#[ignore = "needs STEINER_ADAPT_DATA"]
fn real_networks_pass_every_check() {
    for path in files("trees") {
        let tree = read_tree(&path).unwrap().tree::<2>().unwrap();
        assert!(tree.meets_conditions(), "{path:?}");
        let mut settings = Settings::default();
        settings.exact_samples = usize::from(tree.terminals().len() < 200);
        let findings = examine("real", &tree, FirstOrder::steps, &settings).unwrap();
        assert_all_pass(&findings, &path.display().to_string());
    }
}

#[derive(Debug, serde::Deserialize)]
struct Listed {
    file: String,
    instance: usize,
    length: f64,
    relative_tolerance: f64,
    geosteiner_seconds: Option<f64>,
}

impl Listed {
    fn all() -> Vec<Self> {
        csv::Reader::from_path(data("optima.csv"))
            .unwrap()
            .deserialize()
            .map(Result::unwrap)
            .collect()
    }

    fn sites(&self) -> Sites {
        let mut options = ReadOptions::default();
        options.instance = Some(self.instance);
        read_sites(&data(&self.file), &options).unwrap()
    }

    /// Our length ÷ the listed one − 1.
    fn excess<const D: usize>(&self, method: Method, claim: Optimality) -> f64 {
        let points = self.sites().points::<D>().unwrap();
        let solution = solve(&points, &SolveOptions::new(method)).unwrap();
        assert!(solution.optimality == claim && solution.tree.meets_conditions(), "{self:?}");
        assert_eq!(solution.tree.terminals(), points);
        solution.tree.length() / self.length - 1.0
    }

    fn check(&self) {
        let excess = match self.sites().dimension() {
            2 => self.excess::<2>(Method::Exact, Optimality::Proven),
            _ => self.excess::<3>(Method::Exact, Optimality::Proven),
        };
        assert!(excess.abs() <= self.relative_tolerance, "{self:?}: off by {excess:e}");
    }
}

#[test]
#[ignore = "needs STEINER_ADAPT_DATA"]
fn quick_optima_are_matched_with_proof() {
    Listed::all()
        .iter()
        .filter(|listed| listed.geosteiner_seconds.unwrap_or(0.0) < 7.0)
        .for_each(Listed::check);
}

#[test]
#[ignore = "needs STEINER_ADAPT_DATA"]
fn slow_all_optima_are_matched_with_proof() {
    let all = Listed::all();
    all.iter().for_each(Listed::check);
    println!("{} instances proven", all.len());
}

#[test]
#[ignore = "needs STEINER_ADAPT_DATA"]
fn the_heuristic_averages_within_five_parts_in_ten_thousand() {
    let thousands =
        Listed::all().into_iter().filter(|listed| listed.file.ends_with("estein1000.txt"));
    let excesses: Vec<f64> =
        thousands.map(|listed| listed.excess::<2>(Method::Heuristic, Optimality::Local)).collect();
    let mean = excesses.iter().sum::<f64>() / 15.0;
    println!("mean above the listed optima: {mean:.1e}");
    assert!(excesses.len() == 15 && mean < 5e-4, "{excesses:?}");
}

#[derive(Debug, serde::Deserialize)]
struct Layout {
    file: String,
    length: f64,
    kind: String,
    source: String,
}

impl Layout {
    fn all() -> Vec<Self> {
        let rows = csv::Reader::from_path(data("layouts.csv")).unwrap().into_deserialize();
        let all: Vec<Self> = rows.map(Result::unwrap).collect();
        assert_eq!(all.len(), 30);
        all
    }

    fn points(&self) -> Vec<[f64; 2]> {
        read_sites(&data(&self.file), &ReadOptions::default()).unwrap().points().unwrap()
    }

    #[track_caller]
    fn assert_within(&self, excess: f64, tree: &Tree<2>) {
        let found = tree.length() / self.length - 1.0;
        assert!(tree.meets_conditions() && found <= excess, "{self:?}: {found:e}");
        assert!(self.kind != "optimal" || found >= -1e-9, "{self:?} is not optimal: {found:e}");
    }

    fn is_proven_by_default(&self) -> bool {
        let solution = solve(&self.points(), &SolveOptions::default()).unwrap();
        self.assert_within(1e-9, &solution.tree);
        solution.optimality == Optimality::Proven
    }
}

#[test]
#[ignore = "needs STEINER_ADAPT_DATA"]
fn radii_on_wind_farms_hold_against_exact_solves() {
    let mut settings = Settings::default();
    (settings.samples, settings.exact_samples) = (1, 1);
    (settings.magnitudes, settings.step_counts) = (vec![1e-4], vec![1]);
    for farm in ["anholt", "dantysk", "gode-wind-1", "horns-rev-3", "moray-west"] {
        let sites = read_sites(&data(&format!("layouts/{farm}.csv")), &ReadOptions::default());
        let tree = solve(&sites.unwrap().points::<2>().unwrap(), &SolveOptions::default());
        let findings = examine(farm, &tree.unwrap().tree, FirstOrder::steps, &settings).unwrap();
        let own = findings.verdicts().iter().filter(|it| it.experiment == "radius");
        assert_eq!(Vec::from_iter(own.map(|it| it.outcome)), [Outcome::Pass; 4], "{farm}");
    }
}

#[test]
#[ignore = "needs STEINER_ADAPT_DATA"]
fn quick_layouts_are_proven() {
    let is_quick = |layout: &&Layout| {
        layout.kind == "optimal" && layout.source.starts_with("steiner-adapt")
            || ["grid-6x6", "skewed", "borssele"].iter().any(|name| layout.file.contains(name))
    };
    for layout in Layout::all().iter().filter(is_quick) {
        let solution = solve(&layout.points(), &SolveOptions::new(Method::Exact)).unwrap();
        assert_eq!(solution.optimality, Optimality::Proven, "{layout:?}");
        layout.assert_within(1e-9, &solution.tree);
    }
}

#[test]
#[ignore = "needs STEINER_ADAPT_DATA"]
fn the_heuristic_and_track_are_within_a_thousandth_on_every_layout() {
    for layout in Layout::all() {
        let heuristic = |points: &[[f64; 2]]| {
            solve(points, &SolveOptions::new(Method::Heuristic)).unwrap().tree
        };
        let tree = heuristic(&layout.points());
        layout.assert_within(1e-3, &tree);
        let elsewhere = heuristic(&noisy(&tree, 0.1, 1));
        layout.assert_within(
            1e-3,
            &Track::default().adapt(&elsewhere, tree.terminals()).unwrap().tree,
        );
    }
}

#[test]
#[ignore = "needs STEINER_ADAPT_DATA"]
fn slow_every_layout_is_matched_and_twenty_farms_are_proven() {
    let is_farm = |layout: &&Layout| !layout.file.contains("grid") && !layout.file.contains("tsp");
    let proven: Vec<Layout> =
        Layout::all().into_iter().filter(Layout::is_proven_by_default).collect();
    let farms = proven.iter().filter(is_farm).count();
    println!("{} layouts proven, {farms} of them farms", proven.len());
    assert!(farms >= 20);
}

fn track_against_the_optimum(wanted: impl Fn(&Listed) -> bool, seeds: u64) {
    let shortest =
        |points: &[[f64; 2]]| solve(points, &SolveOptions::new(Method::Exact)).unwrap().tree;
    let trees: Vec<_> = Listed::all()
        .iter()
        .filter(|listed| wanted(listed))
        .map(|listed| shortest(&listed.sites().points().unwrap()))
        .collect();
    for sigma in [Some(0.01), Some(0.03), Some(0.1), Some(0.3), None] {
        let mut excesses = Vec::new();
        for (seed, tree) in (0..).zip(trees.iter().flat_map(|tree| (0..seeds).map(move |_| tree))) {
            let moved =
                sigma.map_or_else(|| far_move(tree, seed), |sigma| noisy(tree, sigma, seed));
            let adapted = Track::default().adapt(tree, &moved).unwrap();
            assert_eq!(adapted.optimality, Optimality::Local);
            excesses.push(adapted.tree.length() / shortest(&moved).length() - 1.0);
        }
        let (mean, worst) = (
            excesses.iter().sum::<f64>() / excesses.len() as f64,
            excesses.iter().copied().fold(0.0, f64::max),
        );
        let optimal = excesses.iter().filter(|&&excess| excess <= 1e-9).count();
        println!(
            "σ {sigma:?}: mean {mean:.1e}, worst {worst:.1e}, optimal in {optimal} of {}",
            excesses.len()
        );
        assert!(mean <= 1e-4 && worst <= 1e-3);
    }
}

#[test]
#[ignore = "needs STEINER_ADAPT_DATA"]
fn track_stays_near_the_optimum_on_small_networks() {
    track_against_the_optimum(
        |listed| {
            ["estein100.", "berlin52", "bier127"].iter().any(|name| listed.file.contains(name))
        },
        3,
    );
}

#[test]
#[ignore = "needs STEINER_ADAPT_DATA"]
fn slow_track_stays_near_the_optimum_on_large_networks() {
    track_against_the_optimum(
        |listed| ["estein1000.", "att532", "nrw1379"].iter().any(|name| listed.file.contains(name)),
        1,
    );
}

/// One terminal, moved most of the way to the terminal farthest from it.
fn far_move(tree: &Tree<2>, seed: u64) -> Vec<[f64; 2]> {
    let mut moved = tree.terminals().to_vec();
    let chosen = (31 * seed as usize + 7) % moved.len();
    let from = moved[chosen];
    let away = |point: &[f64; 2]| (point[0] - from[0]).hypot(point[1] - from[1]);
    let far = *moved.iter().max_by(|a, b| away(a).total_cmp(&away(b))).unwrap();
    moved[chosen] = [0, 1].map(|axis| from[axis] + 0.87 * (far[axis] - from[axis]));
    moved
}

#[test]
#[ignore = "needs STEINER_ADAPT_DATA"]
fn every_point_file_loads_but_the_one_without_coordinates() {
    for path in ["orlib", "stp", "tsplib", "trees"].into_iter().flat_map(files) {
        match read_sites(&path, &ReadOptions::default()) {
            Ok(sites) => assert!(
                sites.count() > 2 && sites.projection().is_some() == path.ends_with("burma14.tsp"),
                "{path:?}"
            ),
            Err(error) => assert!(
                path.ends_with("gr17.tsp") && error.to_string().contains("no coordinates"),
                "{error}"
            ),
        }
    }
}

#[derive(Debug, serde::Deserialize)]
struct AmongObstacles {
    terminals_file: String,
    obstacles_file: String,
    terminals: usize,
    best_verified: f64,
}

fn read_files(sites: &str, obstacles: &str, weight: Option<f64>) -> (Vec<Point<2>>, Ground) {
    let (sites, mut files) =
        (read_sites(&data(sites), &ReadOptions::default()).unwrap(), GroundFiles::default());
    (files.obstacles, files.weight) = (vec![data(obstacles).into()], weight);
    let (terminals, mut ground) = (sites.points().unwrap(), files.read(&sites).unwrap().0);
    ground.let_out(&terminals).unwrap();
    (terminals, ground)
}

fn solve_files(
    sites: &str,
    obstacles: &str,
    weight: Option<f64>,
    method: Method,
) -> RoutedSolution {
    let (terminals, ground) = read_files(sites, obstacles, weight);
    solve_among(&terminals, &ground, &SolveOptions::new(method)).unwrap()
}

#[test]
#[ignore = "needs STEINER_ADAPT_DATA"]
fn orders_among_published_obstacles_are_those_of_theory() {
    let mut settings = Settings::default();
    settings.exact_samples = 0;
    for number in [1, 2, 4, 5, 9, 12, 15, 21, 23, 27, 29, 33] {
        let [sites, obstacles] = ["terminals", "obstacles"]
            .map(|part| format!("gecco/SoftObstacles/{part}{number}.csv"));
        let (terminals, ground) = read_files(&sites, &obstacles, None);
        let tree =
            solve_among(&terminals, &ground, &SolveOptions::new(Method::Heuristic)).unwrap().tree;
        let findings = examine_among("published", &tree, &ground, FirstOrder::steps, &settings);
        assert_all_pass(&findings.unwrap(), &number.to_string());
    }
}

fn beats_the_genetic_algorithm(is_wanted: fn(usize) -> bool) {
    let mut table = csv::Reader::from_path(data("gecco.csv")).unwrap();
    let rows = table.deserialize::<AmongObstacles>().map(Result::unwrap);
    let mut excesses = Vec::new();
    for row in rows.filter(|row| is_wanted(row.terminals)) {
        let [best, quick] = [Method::Auto, Method::Heuristic]
            .map(|method| solve_files(&row.terminals_file, &row.obstacles_file, None, method));
        assert!(best.costing.cost() <= row.best_verified * (1.0 + 1e-7), "{row:?}");
        assert!(
            best.optimality == Optimality::Proven || row.terminals_file.contains("Soft"),
            "{row:?}"
        );
        assert!(
            best.optimality != Optimality::Estimate && quick.optimality != Optimality::Estimate,
            "{row:?}"
        );
        excesses.push(quick.costing.cost() / row.best_verified - 1.0);
    }
    assert!(excesses.iter().sum::<f64>() < 5e-4 * excesses.len() as f64);
}

#[test]
#[ignore = "needs STEINER_ADAPT_DATA"]
fn small_trees_among_obstacles_are_no_dearer_than_the_published_ones() {
    beats_the_genetic_algorithm(|terminals| terminals <= 20);
}

#[test]
#[ignore = "needs STEINER_ADAPT_DATA"]
fn slow_large_trees_among_obstacles_are_no_dearer_than_the_published_ones() {
    beats_the_genetic_algorithm(|terminals| terminals > 20);
}

#[test]
#[ignore = "needs STEINER_ADAPT_DATA"]
fn towns_among_real_lakes_get_a_balanced_tree() {
    for name in ["finland", "great_lakes", "lake_victoria", "us_southwest_parks"] {
        let [sites, obstacles] =
            ["sites", "obstacles"].map(|part| format!("regions/{name}_{part}.geojson"));
        for weight in [None, Some(2.0)] {
            assert_eq!(
                solve_files(&sites, &obstacles, weight, Method::Heuristic).optimality,
                Optimality::Local,
                "{name}"
            );
        }
    }
}

#[test]
#[ignore = "needs STEINER_ADAPT_DATA"]
fn the_worlds_cities_and_ports_get_a_steiner_tree_on_the_ellipsoid() {
    for name in ["regions/world_cities.geojson", "regions/world_ports.geojson"] {
        let (sites, earth) =
            read_sites(&data(name), &ReadOptions::default()).unwrap().on_surface().unwrap();
        let tree = solve_on(&sites, earth, &SolveOptions::default()).unwrap().tree;
        assert!(tree.meets_conditions(), "{name}");
        let optimum = steiner_adapt::truth::newton_on(&tree, &sites).unwrap();
        assert!((optimum.tree.length() / tree.length() - 1.0).abs() < 1e-12, "{name}");
    }
}

#[test]
#[ignore = "needs STEINER_ADAPT_DATA"]
fn existing_networks_and_junction_costs_meet_their_references() {
    #[derive(serde::Deserialize)]
    struct Case {
        name: String,
        points: Vec<Point<2>>,
        existing: Option<Vec<Vec<Point<2>>>>,
        junction_cost: Option<f64>,
        cost: f64,
    }
    let cases = std::fs::read(data("references/built.json")).unwrap();
    let cases: Vec<Case> = serde_json::from_slice(&cases).unwrap();
    assert_eq!(cases.len(), 12);
    for case in cases {
        let mut request = Solve::sites(&case.points[..]);
        let lines = |it| serde_json::json!({"type": "MultiLineString", "coordinates": it});
        request
            .ground
            .existing
            .extend(case.existing.map(|it| Source::shapes("lines", lines(it).to_string())));
        request.ground.junction_cost = case.junction_cost;
        let network = Network::solve(&request).unwrap();
        assert_eq!(network.optimality(), Optimality::Proven, "{}", case.name);
        assert!((network.cost() / case.cost - 1.0).abs() < 1e-7, "{}", case.name);
    }
}

#[test]
#[ignore = "needs STEINER_ADAPT_DATA"]
fn the_settlements_of_burundi_are_tied_to_its_grid_with_proof() {
    let sites = Solve::sites(data("existing/burundi-settlements.csv"));
    let network = Network::solve(&sites.tied_to(data("existing/burundi-grid.geojson"))).unwrap();
    assert_eq!(network.optimality(), Optimality::Proven);
    assert!((network.cost() - 537_550.67).abs() < 0.01);
}
