//! Every command on the ellipsoid and the sphere.

use serde_json::Value;
use steiner_adapt::surface::{Ellipsoid, Surface};

use crate::support::Sandbox;

#[test]
fn every_command_works_on_a_surface() {
    let sandbox = Sandbox::new();
    sandbox.write("moved.csv", "name,dx,dy\nAtoll,100000,-50000\n");
    sandbox.write("far.csv", "name,lon,lat\nStrait,150,10\n");
    sandbox.write("new.csv", "name,lon,lat\nPole,0,-90\n");
    sandbox.write("wide.csv", "lon,lat\n0,0\n120,5\n-120,0\n");
    sandbox.write("grid.csv", "easting,northing\n400000,300000\n400400,300000\n400100,300300\n");
    insta::assert_snapshot!(sandbox.transcript(&[
        "solve fixtures/pacific.csv --surface ellipsoid -o tree.json -o tree.svg",
        "solve fixtures/pacific.csv --surface sphere",
        "solve fixtures/pumps.csv --surface ellipsoid",
        "solve grid.csv --crs EPSG:27700 --surface ellipsoid -o grid.geojson",
        "check grid.geojson",
        "solve wide.csv",
        "check tree.json",
        "adapt tree.json moved.csv --method first-order --steps 4",
        "adapt tree.json moved.csv --method newton",
        "adapt tree.json moved.csv --method bfgs",
        "adapt tree.json far.csv --method continuation",
        "adapt tree.json moved.csv --add new.csv --remove Sound -o new.json -o new.svg",
        "sensitivity tree.json --sigma 1000 --time-limit 600 -o x.csv -o x.json -o x.svg",
    ]));
    for name in ["tree.json", "new.json"] {
        let tree = sandbox.json(name);
        assert_eq!([&tree["format"], &tree["surface"]], ["steiner-adapt/2", "ellipsoid"]);
    }
    assert_eq!(sandbox.read("tree.svg"), include_str!("../../docs/pacific.svg"));
}

/// The file as a tree on a surface was first written. It must open in every later release.
#[test]
fn a_saved_tree_still_opens() {
    let summary = Sandbox::new().succeed("check fixtures/pacific.json").out;
    assert!(summary.contains("ellipsoid") && summary.contains("length 30000671.16 m"), "{summary}");
}

#[test]
fn what_a_surface_cannot_do_is_refused() {
    let sandbox = Sandbox::new();
    sandbox.write("wide.csv", "lon,lat\n0,0\n120,5\n-120,0\n");
    sandbox.write("plan.csv", "easting,northing\n400000,300000\n400400,300000\n");
    sandbox.write("away.csv", "name,lon,lat\nQuarry,170,-50\n");
    sandbox.succeed("solve wide.csv -o tree.json");
    sandbox.write("torus.json", sandbox.read("tree.json").replace("ellipsoid", "torus"));
    let commands = [
        "solve wide.csv --surface plane",
        "solve plan.csv --surface sphere",
        "solve fixtures/valley.csv --obstacles fixtures/valley-ground.csv --surface ellipsoid",
        "solve fixtures/valley.json --surface ellipsoid",
        "adapt tree.json --obstacles fixtures/valley-ground.csv",
        "check tree.json --obstacles fixtures/valley-ground.csv",
        "adapt tree.json wide.csv --method melzak",
        "adapt fixtures/pumps.json away.csv",
        "check torus.json",
    ];
    let transcript = sandbox.transcript(&commands);
    assert_eq!(transcript.matches("exit 2").count(), commands.len(), "{transcript}");
    insta::assert_snapshot!(transcript);
}

#[test]
fn geojson_follows_the_geodesics_and_reads_back() {
    let (sandbox, earth) = (Sandbox::new(), Ellipsoid::wgs84());
    sandbox.write("polar.csv", "lon,lat\n10,70\n190,70\n350,40\n");
    sandbox.write("mixed.csv", "lon,lat\n200,10\n-150,20\n170,25\n-5,60\n10,62\n");
    for sites in ["fixtures/pacific.csv", "polar.csv", "mixed.csv"] {
        sandbox.succeed(&format!("solve {sites} --surface ellipsoid -o a.json -o a.geojson"));
        let mut drawing = sandbox.json("a.geojson");
        let features = drawing["features"].as_array().unwrap();
        for link in features.iter().filter(|it| it["properties"]["kind"] == "link") {
            let coordinates = link["geometry"]["coordinates"].clone();
            let is_cut = link["geometry"]["type"] == "MultiLineString";
            let parts = if is_cut { coordinates } else { Value::Array(vec![coordinates]) };
            let parts: Vec<Vec<[f64; 2]>> = serde_json::from_value(parts).unwrap();
            // A map draws straight lines in degrees, so that is what is measured.
            let drawn = |pair: &[[f64; 2]]| -> f64 {
                let at =
                    |step: u32| {
                        earth.point([0, 1].map(|i| {
                            pair[0][i] + (pair[1][i] - pair[0][i]) * f64::from(step) / 8.0
                        }))
                    };
                (0..8).map(|step| earth.geodesic(at(step), at(step + 1)).length).sum()
            };
            let length: f64 = parts.iter().flat_map(|part| part.windows(2).map(drawn)).sum();
            let excess = length / link["properties"]["length"].as_f64().unwrap() - 1.0;
            assert!((-1e-12..1e-4).contains(&excess), "{sites}: {excess:e}");
        }
        // As a GIS saves it.
        drawing.as_object_mut().unwrap().remove("steiner_adapt");
        sandbox.write("saved.geojson", drawing.to_string());
        for file in ["a.json", "a.geojson", "saved.geojson"] {
            sandbox.succeed(&format!("adapt {file} {sites} --method first-order -o b.json"));
            let [a, b] = ["a.json", "b.json"].map(|name| sandbox.json(name));
            ["surface", "terminals", "edges"]
                .iter()
                .for_each(|key| assert_eq!(a[key], b[key], "{file}"));
            assert!((a["length"].as_f64().unwrap() - b["length"].as_f64().unwrap()).abs() < 1e-6);
        }
    }
}
