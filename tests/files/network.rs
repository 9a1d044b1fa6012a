//! The calls of `Network`, which are the same on every ground.

use steiner_adapt::adapt::among::RoutedSensitivity;
use steiner_adapt::adapt::surface::SurfaceSensitivity;
use steiner_adapt::adapt::{Continuation, Reoptimise, Sensitivity};
use steiner_adapt::ground::{Obstacle, SOLID};
use steiner_adapt::io::{Document, Figure, Source, read_tree};
use steiner_adapt::io::{RoutedSensitivityReport, SensitivityReport, SurfaceSensitivityReport};
use steiner_adapt::report::Picture;
use steiner_adapt::request::{Adapt, Check, Deviations, Solve};
use steiner_adapt::solve::{SolveOptions, solve, solve_among, solve_on};
use steiner_adapt::{Error, Failure, FirstOrder, Follower, Network, Optimality};

const TRIANGLE: [[f64; 2]; 3] = [[0.0, 0.0], [8.0, 0.0], [4.0, 7.0]];
const MOVED: [[f64; 2]; 3] = [[0.01, 0.0], [8.0, 0.02], [4.0, 7.0]];

fn strip(weight: f64) -> Obstacle {
    Obstacle::new(vec![vec![[1.0, -9.0], [2.0, -9.0], [2.0, 9.0], [1.0, 9.0]]], weight)
}

/// Each with a small move.
fn grounds() -> Vec<(&'static str, Network, Adapt)> {
    let in_space = |points: [[f64; 2]; 3]| points.map(|[x, y]| [x, y, x - y]);
    let mut in_degrees = Solve::sites(TRIANGLE);
    in_degrees.reading.crs = Some("EPSG:4326".to_owned());
    let requests = [
        ("plane", Solve::sites(TRIANGLE), Adapt::to(MOVED)),
        ("space", Solve::sites(in_space(TRIANGLE)), Adapt::to(in_space(MOVED))),
        ("degrees", in_degrees.clone(), Adapt::to(MOVED)),
        ("obstacles", Solve::sites(TRIANGLE).among(strip(1.2)), Adapt::to(MOVED)),
        ("obstacles in degrees", in_degrees.among(strip(1.2)), Adapt::to(MOVED)),
        ("sphere", Solve::sites(TRIANGLE).on(Figure::Sphere), Adapt::to(MOVED)),
    ];
    requests.map(|(name, solve, adapt)| (name, Network::solve(&solve).unwrap(), adapt)).into()
}

#[test]
fn every_ground_takes_the_same_calls() {
    for (name, tree, request) in grounds() {
        assert_eq!(tree.edges().len(), 3, "{name}");
        assert_eq!(tree.cost() > tree.length() * 1.001, name.contains("obstacles"), "{name}");
        let checked = tree.check(&Check::default()).unwrap();
        assert!(checked.faults.is_empty(), "{name}: {}", checked.summary);
        assert!((checked.best.unwrap() / tree.cost() - 1.0).abs() < 1e-9, "{name}");

        let tracked = tree.adapt(&request).unwrap();
        assert!(tracked.changes().unwrap().keeps_topology(), "{name}");
        let estimate = tree.adapt(&request.by(FirstOrder::steps(4))).unwrap();
        assert_eq!(estimate.optimality(), Optimality::Estimate, "{name}");
        assert!((estimate.cost() / tracked.cost() - 1.0).abs() < 1e-8, "{name}");
        assert!((tree.cost() / tracked.cost() - 1.0).abs() > 1e-5, "{name}");

        let analysis = tree.sensitivity(Some(&Deviations::Uniform(0.01))).unwrap();
        let deviation = analysis.uncertainty().unwrap().length_deviation;
        assert!((deviation - 0.01 * 3.0_f64.sqrt()).abs() < 1e-9, "{name}");
        assert!(analysis.margins().iter().all(|margin| margin.unwrap() > 0.0), "{name}");
    }
}

#[test]
fn a_chain_of_changes_in_memory_ends_on_the_same_bits_as_one_through_files() {
    for (name, tree, request) in grounds() {
        let reopened = |tree: &Network| {
            Network::open(Source::bytes("saved", tree.to_json().unwrap().into())).unwrap()
        };
        let estimate = request.clone().by(FirstOrder::default());
        let in_memory = tree.adapt(&estimate).unwrap().adapt(&request).unwrap();
        let saved = reopened(&reopened(&tree).adapt(&estimate).unwrap()).adapt(&request).unwrap();
        assert_eq!(in_memory.to_json().unwrap(), saved.to_json().unwrap(), "{name}");
        assert_eq!(in_memory.summary(), saved.summary(), "{name}");
        assert_eq!(in_memory.warnings(), saved.warnings(), "{name}");
    }
}

#[test]
fn every_ground_refuses_a_bad_tolerance_and_melzak_alike() {
    for (name, tree, request) in grounds() {
        let careless = request.clone().by(Continuation::with_tolerance(f64::NAN));
        assert!(
            matches!(tree.adapt(&careless), Err(Failure::Input(Error::Setting { .. }))),
            "{name}"
        );
        let refusal = tree.adapt(&request.by(Reoptimise::Melzak)).err().map(|it| it.to_string());
        assert_eq!(refusal.is_none(), ["plane", "degrees"].contains(&name), "{name}");
        assert!(
            refusal.is_none_or(|it| it.contains("only in the plane with no obstacles")),
            "{name}"
        );
    }
}

#[test]
fn a_follower_ends_where_adapt_does_and_outlives_an_error() {
    for (name, tree, request) in grounds() {
        let expected = tree.adapt(&request).unwrap().cost();
        let mut follower = Follower::new(tree).unwrap();
        follower.change(&request).unwrap();
        assert!(follower.change(&Adapt::to([[0.0, 0.0]])).is_err(), "{name}");
        assert!((follower.network().unwrap().cost() / expected - 1.0).abs() < 1e-12, "{name}");
        follower.change(&request.by(FirstOrder::default())).unwrap();
        assert_eq!(follower.network().unwrap().optimality(), Optimality::Estimate, "{name}");
    }
}

#[test]
fn results_come_in_the_coordinates_of_the_sites() {
    let lake = Obstacle::new(vec![vec![[4.0, 3.0], [3.0, -9.0], [5.0, -9.0]]], SOLID);
    let tree = Network::solve(&Solve::sites([[0.0, 0.0], [8.0, 0.0]]).among(lake)).unwrap();
    assert_eq!((tree.cost(), tree.routes().unwrap()), (10.0, vec![vec![[4.0, 3.0]]]));

    let octant = [[0.0, 0.0], [90.0, 0.0], [0.0, 90.0]];
    let tree = Network::solve(&Solve::sites(octant).on(Figure::Ellipsoid)).unwrap();
    assert_eq!(tree.terminals::<2>().unwrap(), octant);
    assert!((tree.steiner::<2>().unwrap()[0][0] - 45.0).abs() < 1e-9);
    assert!(matches!(tree.steiner::<3>(), Err(Failure::File(_))));
}

#[test]
fn a_move_out_of_range_comes_with_its_warning() {
    let tree = Network::solve(&Solve::sites([[0.0, 0.0], [1.0, 0.0], [0.0, 1.0]])).unwrap();
    let far = Adapt::to([[1.0, 0.0], [1.0, 0.0], [0.0, 1.0]]).by(Continuation::default());
    let ended = tree.adapt(&far).unwrap();
    assert!((ended.topology_ends().unwrap() - 1.0 / 3.0_f64.sqrt()).abs() < 1e-8);
    assert!(ended.is_out_of_range() && ended.warnings()[0].contains("leaves the range"));
}

#[test]
fn bad_requests_are_refused_and_write_nothing() {
    for weight in [f64::NAN, -1.0, 0.0] {
        assert!(Network::solve(&Solve::sites(TRIANGLE).among(strip(weight))).is_err(), "{weight}");
    }
    assert!(Network::solve(&Solve::sites([[0.0, f64::NAN]])).is_err());
    assert!(Network::solve(&Solve::sites(Vec::<[f64; 2]>::new())).is_err());
    assert!(Network::solve(&Solve::sites([[0.0; 4]; 2])).is_err());

    let (tree, folder) =
        (Network::solve(&Solve::sites(TRIANGLE)).unwrap(), tempfile::tempdir().unwrap());
    let mut careless = Check::default();
    careless.angle_tolerance = f64::NAN;
    assert!(tree.check(&careless).is_err());
    for second in [folder.path().join("tree.txt"), "-".into()] {
        assert!(tree.write(&[folder.path().join("tree.json"), second]).is_err());
    }
    assert_eq!(folder.path().read_dir().unwrap().count(), 0);
}

#[test]
fn the_released_writers_agree_with_a_network() {
    let folder = tempfile::tempdir().unwrap();
    for (name, tree, _) in grounds() {
        let paths = ["tree.json", "tree.svg", "x.json", "x.csv"].map(|it| folder.path().join(it));
        tree.write(&paths[..2]).unwrap();
        tree.sensitivity(None).unwrap().write(&paths[2..]).unwrap();
        let (sites, options) = (tree.sites(), SolveOptions::default());
        let [mut json, mut figures, mut matrix] = [(); 3].map(|()| Vec::new());
        macro_rules! written {
            ($document:expr, $picture:expr, $report:expr) => {{
                $document.with_sites(sites).write_json(&mut json).unwrap();
                $report.write_json(sites, &mut figures).unwrap();
                $report.write_matrix_csv(sites, &mut matrix).unwrap();
                $picture.with_sites(sites).svg().unwrap().into_bytes()
            }};
        }
        let file = read_tree(&paths[0]).unwrap();
        let svg = match name {
            "plane" => {
                let it = solve(&TRIANGLE, &options).unwrap();
                let found = Sensitivity::new(&it.tree).unwrap();
                written!(
                    Document::from(&it),
                    Picture::of(&it.tree),
                    SensitivityReport::new(&found, None)
                )
            }
            "obstacles" => {
                let (routed, ground) = file.routed().unwrap();
                let it = solve_among(&TRIANGLE, &ground, &options).unwrap();
                let found = RoutedSensitivity::new(&routed, &ground).unwrap();
                let report = RoutedSensitivityReport::new(&found, None).unwrap();
                written!(Document::among(&it, &ground), Picture::among(&it, &ground), report)
            }
            "sphere" => {
                let (terminals, sphere) = sites.on_surface().unwrap();
                let it = solve_on(&terminals, sphere, &options).unwrap();
                let found = SurfaceSensitivity::new(&file.on_surface().unwrap()).unwrap();
                let report = SurfaceSensitivityReport::new(&found, None);
                written!(
                    Document::on_surface(&it, sites),
                    Picture::on_surface(&it.tree, sphere),
                    report
                )
            }
            _ => continue,
        };
        let [tree, picture, all, x] = paths.map(|path| std::fs::read(path).unwrap());
        assert!([json, svg, matrix] == [tree, picture, x], "{name}");
        // The released reports do not study the radii.
        let [figures, mut all] =
            [figures, all].map(|it| serde_json::from_slice::<serde_json::Value>(&it).unwrap());
        let is_new = |key: &str| {
            ["radius", "joint_", "next_best", "takes_over"].iter().any(|it| key.starts_with(it))
        };
        all.as_object_mut().unwrap().retain(|key, _| !is_new(key));
        for terminal in all["terminals"].as_array_mut().unwrap() {
            terminal.as_object_mut().unwrap().retain(|key, _| !is_new(key));
        }
        assert_eq!(figures, all, "{name}");
    }
}
