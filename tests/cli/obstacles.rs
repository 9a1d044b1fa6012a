use serde_json::{Value, json};

use crate::support::Sandbox;

const SQUARE: &str = "POLYGON ((4 -3, 6 -3, 6 3, 4 3, 4 -3))";

fn sandbox() -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.write("ends.csv", "name,x,y\nWest,0,0\nEast,10,0\n");
    sandbox
}

fn solved(sandbox: &Sandbox, arguments: &str) -> Value {
    sandbox.succeed(&format!("solve {arguments} -o tree.json"));
    sandbox.json("tree.json")
}

fn cost(sandbox: &Sandbox, arguments: &str) -> f64 {
    solved(sandbox, arguments)["cost"].as_f64().unwrap()
}

fn rectangles(boxes: &[[f64; 4]]) -> String {
    let polygon = |&[west, south, east, north]: &[f64; 4]| {
        json!([[[west, south], [east, south], [east, north], [west, north], [west, south]]])
    };
    json!({ "type": "MultiPolygon", "coordinates": boxes.iter().map(polygon).collect::<Vec<_>>() })
        .to_string()
}

#[test]
fn a_tree_among_obstacles_goes_through_every_command() {
    let sandbox = sandbox();
    sandbox.write("moves.csv", "name,dx,dy\nFarm,-150,200\n");
    sandbox.write("marsh.csv", "POLYGON ((200 2100, 1900 2700, 2200 3300, 100 2800, 200 2100))");
    insta::assert_snapshot!(sandbox.transcript(&[
        "solve fixtures/valley.csv --obstacles fixtures/valley-ground.csv -o valley.json",
        "check fixtures/valley.json",
        "adapt valley.json moves.csv -o moved.json -o moved.svg",
        "adapt valley.json moves.csv --method first-order --steps 4 -o estimate.json",
        "adapt valley.json moves.csv --method melzak",
        "sensitivity valley.json --sigma 5 --time-limit 600 -o figures.json -o x.csv -o ellipses.svg",
        "validate valley.json --out report --exact-samples 0 --samples 3",
        "solve fixtures/valley.csv -o plain.json",
        "check plain.json --obstacles fixtures/valley-ground.csv",
        "adapt plain.json --obstacles fixtures/valley-ground.csv --method first-order",
        "adapt plain.json --obstacles marsh.csv --weight 3 --method continuation",
    ]));
    assert_eq!(
        [sandbox.json("valley.json"), sandbox.json("plain.json")].map(|it| it["format"].clone()),
        ["steiner-adapt/2", "steiner-adapt/1"]
    );
}

#[test]
fn every_form_of_a_polygon_gives_the_same_cost() {
    let sandbox = sandbox();
    let ring = "[[[4,-3],[6,-3],[6,3],[4,3],[4,-3]]]";
    let feature = |weight: &str| {
        format!(
            r#"{{"type":"Feature","properties":{{"Weight":{weight}}},"geometry":{{"type":"Polygon","coordinates":{ring}}}}}"#
        )
    };
    // Round it costs 12.
    for (text, flags, expected) in [
        (format!("{SQUARE}\n"), "", 12.0),
        (format!("WKT\n\"{SQUARE}\"\n"), "--weight 1.5", 11.0),
        (format!("name,weight,geometry\n#1,1.5,\"{SQUARE}\"\n"), "--weight solid", 11.0),
        (format!("WKT;weight\n{SQUARE};1,25\n"), "", 10.5),
        (format!("WKT\tweight\n{SQUARE}\t\n"), "--weight 0.5", 9.0),
        (
            "max,\r\n4,-3\r\n6,-3\r\n6,3\r\n4,3\r\n,\r\n2,\r\n0,7\r\n1,7\r\n0,8\r\n".to_owned(),
            "",
            12.0,
        ),
        ("1.5\n4,-3\n6,-3\n6,3\n4,3\n\n".to_owned(), "", 11.0),
        (
            "name,weight,wkt\nlake,solid,\"POLYGON((4 -3,6 -3,6 3,4 3,4 -3))\"\n".to_owned(),
            "",
            12.0,
        ),
        (feature("1.5"), "", 11.0),
        (feature("\"Solid\""), "--weight 1.1", 12.0),
        (feature("null"), "--weight 1.5", 11.0),
    ] {
        sandbox.write("ground", &text);
        let found = cost(&sandbox, &format!("ends.csv --obstacles ground {flags}"));
        assert!((found - expected).abs() < 1e-12, "{text}: {found}");
    }
    sandbox.write("none", "").write(
        "border",
        rectangles(&[[0.0, 0.0, 4.0, 4.0], [3.0, 3.0, 7.0, 4.0], [6.0, 0.0, 10.0, 4.0]]),
    );
    assert_eq!(solved(&sandbox, "ends.csv --obstacles none")["format"], "steiner-adapt/1");
    assert_eq!(cost(&sandbox, "ends.csv --within border"), 12.0);
}

#[cfg(feature = "gis")]
#[test]
fn a_layer_of_polygons_is_found_and_converted() {
    let sandbox = sandbox();
    sandbox.copy_from("tests/cases", "");
    sandbox.write("grid.csv", "# EPSG:25832\nx,y\n499900,5600380\n500500,5600380\n");
    sandbox.write("degrees.csv", "lon,lat\n8.998588,50.555356\n9.007058,50.555356\n");
    for file in ["layers.gpkg", "layers.gpkg:yards", "layers.shp.zip"] {
        let [grid, degrees] = ["grid", "degrees"]
            .map(|sites| cost(&sandbox, &format!("{sites}.csv --obstacles {file}")));
        assert!((grid - 400.0 - 2.0 * 100.0_f64.hypot(20.0)).abs() < 1e-2, "{file}: {grid}");
        assert!((degrees - grid).abs() < 1.0, "{file}: {degrees}");
    }
}

#[test]
fn in_degrees_a_long_side_keeps_its_course_and_a_shared_wall_stays_shut() {
    let sandbox = sandbox();
    for shift in [0.0, 175.0] {
        let east = |longitude: f64| (longitude + shift + 180.0) % 360.0 - 180.0;
        sandbox.write("towns.csv", format!("lon,lat\n{},60\n{},60\n", east(0.0), east(10.0)));
        // The straight line in the plane bulges some 10 km to the north of the parallel.
        sandbox.write("north", rectangles(&[[east(0.0), 60.0, east(10.0), 62.0]]));
        let tree = solved(&sandbox, "towns.csv --obstacles north -o tree.geojson");
        let route = tree["routes"][0].as_array().unwrap();
        assert!(
            route.len() > 30
                && route.iter().all(|point| (point[1].as_f64().unwrap() - 60.0).abs() < 1e-9)
        );
        assert!((tree["cost"].as_f64().unwrap() / 558_000.0 - 1.0).abs() < 1e-3);
        assert_eq!(
            sandbox.succeed("check tree.geojson").out,
            sandbox.succeed("check tree.json").out
        );

        sandbox.write("south", rectangles(&[[east(1.0), 59.0, east(3.3), 60.0]]));
        assert!(cost(&sandbox, "towns.csv --obstacles north --obstacles south") > 650_000.0);
    }
}

#[test]
fn a_polygon_round_the_far_side_of_the_earth_keeps_its_inside() {
    let sandbox = sandbox();
    let sea = "[[-180,-90],[180,-90],[180,90],[-180,90],[-180,-90]],[[9,49],[11,49],[11,51],[9,51],[9,49]]";
    sandbox.write("sea", format!(r#"{{"type":"Polygon","coordinates":[{sea}]}}"#));
    sandbox
        .write("land.csv", "lon,lat\n10,49.5\n10,50.5\n")
        .write("buoy.csv", "lon,lat\n10,49.5\n10,50.5\n10,52\n");
    assert!((cost(&sandbox, "land.csv --obstacles sea") - 111_229.0).abs() < 1.0);
    assert!(
        sandbox
            .run("solve buoy.csv --obstacles sea")
            .err
            .contains("terminal 2 lies in solid ground")
    );

    // Here the far side lies between the corners, but not inside.
    sandbox
        .write("strait", rectangles(&[[179.9, -1.0, -179.9, 1.0]]))
        .write("shores.csv", "lon,lat\n179,0\n-179,0\n");
    assert!(
        (cost(&sandbox, "shores.csv --obstacles strait --weight 2") - 2.2 * 111_319.49).abs() < 1.0
    );
}

#[test]
fn each_output_gives_the_routes_and_reads_back() {
    let sandbox = sandbox();
    sandbox.write("ground", "POLYGON ((4 -9, 6 -9, 6 3, 4 3, 4 -9))");
    let tree = solved(&sandbox, "ends.csv --obstacles ground -o tree.geojson -o tree.csv");
    assert_eq!(
        (&tree["routes"], &tree["length"]),
        (&json!([[[4.0, 3.0], [6.0, 3.0]]]), &json!(12.0))
    );
    let link = &sandbox.json("tree.geojson")["features"][2];
    assert_eq!(
        link["geometry"]["coordinates"],
        json!([[0.0, 0.0], [4.0, 3.0], [6.0, 3.0], [10.0, 0.0]])
    );
    assert_eq!([&link["properties"]["length"], &link["properties"]["cost"]], [12.0, 12.0]);
    assert!(
        sandbox
            .read("tree.csv")
            .ends_with(",12.0,\"LINESTRING (0.0 0.0, 4.0 3.0, 6.0 3.0, 10.0 0.0)\",new,12.0\n")
    );
    assert_eq!(solved(&sandbox, "tree.geojson"), tree);

    let mut converted = sandbox.json("tree.geojson");
    converted.as_object_mut().unwrap().remove("steiner_adapt");
    sandbox.write("converted.geojson", converted.to_string());
    assert_eq!(sandbox.run("check converted.geojson").code, 2);
}

#[test]
fn only_a_stranded_site_is_let_out() {
    let sandbox = sandbox();
    sandbox.write("lake", SQUARE).write("buoys.csv", "x,y\n5,0\n5,0\n");
    assert_eq!(cost(&sandbox, "buoys.csv --obstacles lake --let-out"), 0.0);
    let mut tree = solved(&sandbox, "ends.csv --obstacles lake");
    (tree["routes"], tree["exits"]) = (json!([[]]), json!([{ "terminal": 0, "to": [10, 0] }]));
    assert_eq!(sandbox.write("forged.json", tree.to_string()).run("check forged.json").code, 1);
}

#[test]
fn a_doubtful_polygon_gets_a_warning() {
    for rings in [
        "(0 1, 1 1, 1 2, 0 1, 1 1, 1 2, 0 1)",
        "(0 1, 1 1, 2 1, 0 1)",
        "(0 1, 1 1, 1 2, 0 1), (3 1, 4 1, 4 2, 3 1)",
    ] {
        let run = sandbox()
            .write("odd", format!("POLYGON ({rings})"))
            .succeed("solve ends.csv --obstacles odd");
        assert!(run.err.contains("odd number of times"), "{rings}");
    }
}

#[test]
fn faulty_obstacles_and_stranded_sites() {
    let sandbox = sandbox();
    sandbox
        .write("lake.csv", format!("name,WKT\nMere,\"{SQUARE}\"\n"))
        .write("wet.csv", "name,x,y\nWest,0,0\nPier,4.5,0\n")
        .write("wall.csv", "name,WKT\nMoat,\"POLYGON ((8 -2, 12 -2, 12 2, 8 2, 8 -2), (9 -1, 11 -1, 11 1, 9 1, 9 -1))\"\n")
        .write("bow.csv", "name,WKT\nBow,\"POLYGON ((4 -3, 6 3, 4 3, 6 -3, 4 -3))\"\nFence,\"LINESTRING (1 -1, 1 1)\"\n")
        .write("free.csv", format!("weight,WKT\n2,\"{SQUARE}\"\n0,\"{SQUARE}\"\n"))
        .write("short.csv", "2\n0,1\n1,1\n")
        .write("unweighted.csv", "2\n0,1\n1,1\n1,2\n\n5,5\n6,5\n6,6\n")
        .write("far.csv", "POLYGON ((500 0, 501 0, 501 1, 500 0))")
        .write("degrees.csv", format!("SRID=4326;{SQUARE}"));
    insta::assert_snapshot!(sandbox.transcript(&[
        "solve wet.csv --obstacles lake.csv",
        "solve wet.csv --obstacles lake.csv --let-out -o wet.json",
        "check wet.json",
        "solve ends.csv --obstacles wall.csv",
        "solve ends.csv --within lake.csv",
        "solve ends.csv --obstacles bow.csv",
        "solve ends.csv --obstacles free.csv",
        "solve ends.csv --obstacles short.csv",
        "solve ends.csv --obstacles unweighted.csv",
        "solve ends.csv --obstacles ends.csv",
        "solve ends.csv --obstacles far.csv",
        "solve ends.csv --obstacles degrees.csv",
        "solve ends.csv --obstacles lake.csv --weight -1",
        "solve fixtures/tetrahedron.csv --obstacles lake.csv",
    ]));
}
