//! The files in `tests/cases`: each stands for a kind that planners publish.

use crate::support::Sandbox;

/// The pumps tree, on the ground.
const PUMPS: &str = "8 terminals, 4 Steiner points\nlength 15462.523";

fn sandbox() -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.copy_from("tests/cases", "");
    sandbox
}

#[test]
fn each_gives_its_right_result() {
    let sandbox = sandbox();
    let pumps = "geom.tsp pumps-epsg6706.geojson pumps-compound-crs.geojson pumps-epsg4093.geojson \
        pumps-epsg3857.geojson pumps-epsg4277.geojson tree-reprojected.geojson pumps.geojsonl pumps.ods pumps.xls";
    let in_gis = "pumps.shp.zip pumps.gpkg pumps.kml pumps.kmz";
    let pumps = pumps.split(' ').chain(in_gis.split(' ').filter(|_| cfg!(feature = "gis")));
    let others = [
        ("pumps-epsg27700.geojson", "length 15458.170"),
        ("crs-on-feature.geojson", "length 67.664"),
        ("proj-line-degrees.csv", "length 9771.59"),
        ("no-node-numbers.stp", "length 6.898979"),
        ("some-nodes-are-terminals.stp", "3 terminals, 1 Steiner point\nlength 1.93185165"),
        ("repeated-names.csv", "4 terminals, 2 Steiner points\nlength 14518.159"),
        ("repeated-name-unique-code.csv", "names from Station"),
        ("stations-hash-header.txt", "length 43158.74"),
        ("two-row-header.csv", "from X-LON, Y-LAT; names from Name\nprojection"),
        ("xlong-ylat.csv", "from xlong, ylat; names from case_id\nprojection"),
        ("chart-degrees-no-header.txt", "from column 3, column 2; names from column 1\nprojection"),
        ("single-quoted-cells.csv", "from x, y; names from bus_id\n3 terminals"),
        ("lat-lon-height-no-header.csv --lonlat --columns 3,2", "length 29092.57"),
        ("mixed-point-polygon.geojson", "1 polygon stands at its centroid"),
        ("points-and-existing-line.geojson", "warning: 1 line was passed over"),
        ("lost-minus-sign.csv", "warning: CCC is far from all the other sites"),
        ("all-at-zero.csv", "warning: all 3 sites coincide"),
    ];
    for (file, expected) in pumps.map(|file| (file, PUMPS)).chain(others) {
        let run = sandbox.succeed(&format!("solve {file}"));
        assert!((run.out.clone() + &run.err).contains(expected), "{file}\n{}{}", run.out, run.err);
    }
    sandbox.succeed("solve fractional-ids.xlsx -o ids.json");
    assert_eq!(sandbox.json("ids.json")["names"][0], "1.1");
    sandbox.succeed("solve mixed-point-polygon.geojson -o yard.json");
    let yard: [f64; 2] =
        serde_json::from_value(sandbox.json("yard.json")["terminals"][2].clone()).unwrap();
    assert!((yard[0] - 10.18).abs() + (yard[1] - 50.12).abs() < 1e-9);
}

#[test]
fn each_refusal_names_its_cause() {
    let sandbox = sandbox();
    for (file, expected) in [
        ("failed-formula.csv", "line 4: x is \"#BEZUG!\""),
        ("failed-formula.xlsx", "line 4: x is \"#CALC!\""),
        ("formula-without-value.xlsx", "line 4: x is \"a formula that was never calculated\""),
        ("pumps.gpx", "cannot read GPX; convert it"),
        ("layout.yaml", "cannot read YAML; save its sites"),
    ] {
        let run = sandbox.run(&format!("solve {file}"));
        assert!(run.code == 2 && run.err.contains(expected), "{file}\n{}", run.err);
    }
}

#[test]
fn a_system_and_properties_reach_every_output_and_outlast_a_move() {
    let sandbox = sandbox();
    sandbox.write("move.csv", "name,dx (ft),dy (ft)\nB,100,0\n");
    sandbox.succeed("solve projected-crs.geojson -o first.json");
    sandbox.succeed("adapt first.json move.csv -o second.geojson");
    sandbox.succeed("adapt second.geojson move.csv -o t.json -o t.geojson -o t.csv -o t.svg");
    sandbox.succeed("sensitivity t.json -o s.json");
    let layer = sandbox.json("t.geojson");
    assert_eq!(layer["crs"]["properties"]["name"], "urn:ogc:def:crs:EPSG::25832");
    assert_eq!(layer["features"][1]["properties"]["demand_kw"], 20);
    let moved = layer["features"][1]["geometry"]["coordinates"][0].as_f64().unwrap();
    assert!((moved - 500_460.96).abs() < 1e-6);
    for json in ["t.json", "s.json"].map(|name| sandbox.json(name)) {
        assert!(json["crs"] == "EPSG:25832" && json["length_unit"] == "m");
    }
    assert!(sandbox.read("t.csv").contains(",m,EPSG:25832,"));
    assert!(sandbox.read("t.svg").contains("x (m), in EPSG:25832"));
}

#[test]
fn the_same_sites_in_another_system_have_not_moved() {
    let sandbox = sandbox();
    let files = [27700, 3857, 4277, 4093].map(|code| format!("pumps-epsg{code}.geojson"));
    let files: Vec<&str> = files.iter().map(String::as_str).chain(["pumps.geojsonl"]).collect();
    for (tree, format) in files.iter().zip(["json", "geojson"].iter().cycle()) {
        sandbox.succeed(&format!("solve {tree} -o tree.{format}"));
        assert!(sandbox.succeed(&format!("check tree.{format}")).out.contains("proven"));
        for moved in &files {
            let run = sandbox.succeed(&format!("adapt tree.{format} {moved}"));
            assert!(run.out.contains("0 terminals moved"), "{tree} {moved}\n{}", run.out);
        }
    }
}

#[test]
fn only_a_move_by_a_repeated_name_is_refused() {
    let sandbox = sandbox();
    sandbox.succeed("solve repeated-names.csv -o tree.json");
    assert_eq!(sandbox.json("tree.json")["names"][2], "Ashford");
    sandbox
        .write("one.csv", "name,dx,dy\nCray,5,5\n")
        .write("twin.csv", "name,dx,dy\nAshford,5,5\n");
    assert!(sandbox.succeed("adapt tree.json one.csv").out.contains("1 terminal moved"));
    assert!(
        sandbox.succeed("adapt tree.json repeated-names.csv").out.contains("0 terminals moved")
    );
    assert!(
        sandbox
            .run("adapt tree.json twin.csv")
            .err
            .contains("line 2: the name \"Ashford\" is repeated")
    );

    // In this shorter list no name repeats, and yet the tree goes by the codes.
    sandbox.succeed("solve repeated-name-unique-code.csv -o coded.json");
    sandbox.write("coded.csv", "Station,Name,dx,dy\nK03,Town Hall,5,5\n");
    assert!(sandbox.succeed("adapt coded.json coded.csv").out.contains("1 terminal moved"));
}

/// The flags that a message suggests, each with its value. `open` gives values where it leaves them open.
fn suggestions(message: &str, open: &[(&str, &str)]) -> Vec<String> {
    let clauses = message.lines().flat_map(|line| line.split([';', '(']));
    let clauses =
        clauses.flat_map(|clause| clause.split(", ")).flat_map(|clause| clause.split(" or "));
    let complete = |clause: &str| {
        let mut words = clause[clause.find("--")?..].split(' ').peekable();
        let mut flags = Vec::new();
        while let Some(flag) = words.next_if(|word| word.starts_with("--")) {
            let is_value = |word: &&str| {
                ["point", "comma"].contains(word) || word.starts_with(char::is_numeric)
            };
            let given = open.iter().find(|(known, _)| *known == flag).map(|(_, value)| *value);
            flags.extend([flag].into_iter().chain(words.next_if(is_value).or(given)));
        }
        Some(flags.join(" "))
    };
    clauses.filter_map(complete).collect()
}

#[test]
fn every_suggested_flag_exists_on_its_command_and_works_on_its_file() {
    let sandbox = sandbox();
    let layer = |crs: &str, points: &str| {
        format!(
            r#"{{"type":"MultiPoint","crs":{{"type":"name","properties":{{"name":"{crs}"}}}},"coordinates":{points}}}"#
        )
    };
    sandbox
        .write("thousands.csv", "x;y\n1.234;5.678\n2.345;6.789\n")
        .write("unnamed.csv", "a,b,c,d\n1.5,2,3,4.5\n2.5,1,7,3.5\n")
        .write("gis.csv", "POINT_X,POINT_Y\n13.4051,52.5203\n13.4102,52.5311\n")
        .write("latitude-first.csv", "35.6812,139.7671\n35.6586,139.7454\n")
        .write("mislabelled.csv", "lon,lat\n35.68,139.76\n35.65,139.74\n")
        .write("heights.csv", "x,y,z\n13.4051,52.5203,30\n13.4102,52.5311,35\n")
        .write("legacy.csv", b"name,x,y\nM\xFChle,0,0\nWehr,1,1\n")
        .write("two-systems.csv", "EPSG:25832 or EPSG:25833\nx,y\n500000,5600000\n500100,5600000\n")
        .write("mercator.csv", "# EPSG:3857\nx,y,z\n500000,7600000,1\n500100,7600000,2\n")
        .write("unknown.geojson", layer("EPSG:99999", "[[10.5,50.5],[10.6,50.7]]"))
        .write("unknown-grid.geojson", layer("site grid", "[[500000,5600000],[500100,5600000]]"))
        .write("not-degrees.geojson", layer("EPSG:4326", "[[500000,5600000],[500100,5600000]]"))
        .write("not-metres.geojson", layer("EPSG:3857", "[[10.512,50.534],[10.612,50.789]]"))
        .write("grid.csv", "name,easting,northing\nQuarry,315000,675000\n")
        .write("degrees.csv", "name,x,y\nQuarry,-3.3491,55.9607\n")
        .write("sigma.csv", "name;sigma\nQuarry;1.234\n");
    sandbox.succeed("solve fixtures/pumps.csv -o degrees.json");
    sandbox.succeed("solve pumps-epsg27700.geojson -o grid.json");
    let mut commands = vec![
        ("solve thousands.csv", ("", "")),
        ("validate thousands.csv --samples 1 --out out", ("", "")),
        ("solve unnamed.csv", ("--columns", "a,b")),
        ("solve gis.csv", ("", "")),
        ("solve latitude-first.csv", ("", "")),
        ("solve mislabelled.csv", ("", "")),
        ("solve heights.csv", ("", "")),
        ("solve lat-lon-height-no-header.csv", ("--columns", "2,3")),
        ("solve single-quoted-cells.csv", ("", "")),
        ("solve legacy.csv", ("--encoding", "windows-1250")),
        ("solve two-systems.csv", ("--crs", "25832")),
        ("solve mercator.csv", ("", "")),
        ("solve unknown.geojson", ("--crs", "4258")),
        ("solve unknown-grid.geojson", ("--crs", "25832")),
        ("solve not-degrees.geojson", ("", "")),
        ("solve not-metres.geojson", ("", "")),
        ("adapt degrees.json grid.csv", ("--crs", "27700")),
        ("adapt grid.json degrees.csv", ("", "")),
        ("sensitivity degrees.json --sigma sigma.csv", ("", "")),
    ];
    if cfg!(feature = "gis") {
        commands.extend([
            ("solve layers.gpkg", ("--layer", "feet")),
            ("solve layers.shp.zip", ("--layer", "yards")),
        ]);
    }
    for (command, open) in commands {
        let message = sandbox.run(command).err;
        let suggested = suggestions(&message, &[open]);
        assert!(!suggested.is_empty(), "{command}\n{message}");
        for flags in suggested {
            assert_ne!(
                sandbox.run(&format!("{command} {flags}")).code,
                2,
                "{command} {flags}\n{message}"
            );
        }
        // A tree is read with no flags, so there no message may suggest one.
        let file = command.split(' ').rfind(|word| word.contains('.')).unwrap();
        for command in [format!("check {file}"), format!("adapt {file} gis.csv")] {
            assert!(!sandbox.run(&command).err.contains("--"), "{command}");
        }
    }
}
