use geographiclib_rs::{Geodesic, InverseGeodesic};
use steiner_adapt::io::{Contents, Coordinates, Document, ReadOptions, parse};
use steiner_adapt::{Optimality, SolveOptions, solve};

use crate::{read, read_with};

#[test]
fn every_spelling_gives_the_same_plane() {
    let clean = read("lon,lat\n-3.5,55.25\n-3.25,55.5\n").unwrap().points::<2>().unwrap();
    let feature = |position: &str| {
        format!(
            r#"{{"type":"Feature","properties":null,"geometry":{{"type":"Point","coordinates":{position}}}}}"#
        )
    };
    for text in [
        "Latitude (°N);Longitude (°E);Alt\n55,25;-3,5;10\n55,5;-3,25;20\n",
        "lat,lng,z\n55.25,-3.5,1\n55.5,-3.25,2\n",
        "x (deg),y (deg)\n-3.5,55.25\n-3.25,55.5\n",
        "decimalLongitude\tdecimalLatitude\n3°30'W\t55°15'00\"N\nW3.25\t55.5°\n",
        "stop_id,stop_lat,stop_lon\n7,55.25,-3.5\n9,55.5,-3.25\n",
        "x,y\ndegrees_east,degrees_north\n-3.5,55.25\n-3.25,55.5\n",
        "A;55 15.0 N;003 30.0 W\nB;55 30.0 N;003 15.0 W\n",
        "lat_deg,lat_min,NS,lon_deg,lon_min,EW\n55,15,N,3,30,W\n55,30,N,3,15,W\n",
        "Latitude,,Longitude,\ndeg,min,deg,min\n55,15,-3,30\n55,30,-3,15\n",
        "easting,northing,gps_lon,gps_lat\n1,2,-3.5,55.25\n3,4,-3.25,55.5\n",
        "geom\nSRID=4326;POINT(-3.5 55.25)\nSRID=4326;POINT(-3.25 55.5)\n",
        &format!(
            r#"{{"type":"FeatureCollection","features":[{},{}]}}"#,
            feature("[-3.5,55.25,12]"),
            feature("[-3.25,55.5]")
        ),
    ] {
        assert_eq!(
            read(text).unwrap_or_else(|error| panic!("{text}\n{error}")).points().unwrap(),
            clean,
            "{text}"
        );
    }
    let bare = "-3.5001,55.25\n-3.25,55.5\n";
    assert!(read(bare).unwrap().warnings()[0].contains("--lonlat"));
    assert!(
        read_with(bare, |options| options.coordinates = Some(Coordinates::LonLat))
            .unwrap()
            .projection()
            .is_some()
    );
}

/// Near the equator, across the date line in both conventions, round the pole, and across a continent.
const PLACES: [&str; 5] = [
    "10.0,0.1\n10.1,0.0\n10.0,-0.1\n10.0000001,-0.1000002\n",
    "179.9,-17.0\n-179.9,-17.1\n179.95,-17.2\n-179.8,-16.9\n",
    "179.9,-17.0\n180.1,-17.1\n179.95,-17.2\n180.2,-16.9\n",
    "0,89.9\n120,89.9\n-120,89.8\n60,89.7\n",
    "-9,38\n24,60\n23,38\n-3,55\n",
];

#[test]
fn lengths_are_geodesic_within_the_reported_distortion_and_trees_read_back() {
    for place in PLACES {
        let sites = read(format!("lon,lat\n{place}")).unwrap();
        let solution = solve(&sites.points::<2>().unwrap(), &SolveOptions::default()).unwrap();
        assert!(solution.optimality == Optimality::Proven && !solution.tree.steiner().is_empty());
        let (document, mut json, mut geojson) =
            (Document::from(&solution).with_sites(&sites), Vec::new(), Vec::new());
        document.write_json(&mut json).and(document.write_geojson(&mut geojson)).unwrap();

        let file: serde_json::Value = serde_json::from_slice(&json).unwrap();
        let nodes: Vec<[f64; 2]> = ["terminals", "steiner"]
            .iter()
            .flat_map(|key| serde_json::from_value::<Vec<_>>(file[key].clone()).unwrap())
            .collect();
        let geodesic = |&[a, b]: &[usize; 2]| -> f64 {
            Geodesic::wgs84().inverse(nodes[a][1], nodes[a][0], nodes[b][1], nodes[b][0])
        };
        let excess =
            solution.tree.length() / solution.tree.edges().iter().map(geodesic).sum::<f64>() - 1.0;
        assert!(
            (-1e-11..=sites.projection().unwrap().distortion + 1e-11).contains(&excess),
            "{place}: {excess}"
        );

        let wraps = solution
            .tree
            .edges()
            .iter()
            .filter(|&&[a, b]| (nodes[a][0] - nodes[b][0]).abs() > 180.0)
            .count();
        assert_eq!(String::from_utf8_lossy(&geojson).matches("MultiLineString").count(), wraps);
        assert!(place != PLACES[1] || wraps > 0);
        for bytes in [json, geojson] {
            let Contents::Tree(back) = parse(&bytes, &ReadOptions::default()).unwrap() else {
                panic!("a tree was written")
            };
            let tree = back.tree::<2>().unwrap();
            assert_eq!(
                (tree.terminals(), tree.edges()),
                (solution.tree.terminals(), solution.tree.edges())
            );
            assert!(tree.meets_conditions() && tree.distance_to(&solution.tree) < 1e-6);
        }
    }
}
