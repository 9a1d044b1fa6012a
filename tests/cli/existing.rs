//! Existing networks, phases, slack, junction costs and quantities.

use std::collections::BTreeMap;

use crate::support::Sandbox;

type Row = BTreeMap<String, String>;

fn rows(sandbox: &Sandbox, name: &str) -> Vec<Row> {
    csv::Reader::from_path(sandbox.path(name)).unwrap().deserialize().map(Result::unwrap).collect()
}

fn number(row: &Row, column: &str) -> f64 {
    row[column].parse().unwrap()
}

fn with_village() -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox
        .write("sites.csv", "name,x,y,kW\nA,0,200,5\nB,100,220,7\nC,190,400,1.5\nD,900,-50,\n")
        .write("main.csv", "name,WKT\nmain,\"LINESTRING (-500 0, 800 0)\"\n")
        .write("new.csv", "name,x,y,kW\nE,400,450,2\n")
        .write("square.csv", "name,x,y\nA,0,0\nB,100,0\nC,100,100\nD,0,100\n")
        .write("shift.csv", "name,dx,dy\nB,3,1\n");
    sandbox
}

#[test]
fn summaries() {
    insta::assert_snapshot!(with_village().transcript(&[
        "solve sites.csv --existing main.csv --load kW -o one.json",
        "check one.json",
        "adapt one.json shift.csv",
        "adapt one.json shift.csv --method first-order",
        "sensitivity one.json",
        "adapt one.json --add new.csv --remove D --built -o two.json",
        "sensitivity two.json",
        "solve square.csv --junction-cost 13 -o cross.json",
        "check cross.json --junction-cost 30",
        "adapt cross.json --junction-cost never",
        "adapt fixtures/pumps.json fixtures/pumps-moved.csv --slack 3%",
        "solve fixtures/tetrahedron.csv --junction-cost 0.05",
    ]));
}

#[test]
fn refusals() {
    insta::assert_snapshot!(with_village().transcript(&[
        "solve sites.csv --existing main.csv --junction-cost never",
        "solve sites.csv --junction-cost -1",
        "solve sites.csv --load kW",
        "solve sites.csv --source Z",
        "solve square.csv --source A --load kW",
        "solve fixtures/tetrahedron.csv --existing main.csv",
        "adapt fixtures/pacific.json --built --add fixtures/pumps-new.csv",
        "adapt fixtures/pumps.json fixtures/pumps-moved.csv --slack 5",
        "adapt fixtures/pumps.json fixtures/pumps-moved.csv --slack 5% --built",
        "adapt fixtures/pumps.json fixtures/pumps-moved.csv --built --method newton",
    ]));
}

#[test]
fn each_link_says_what_it_serves() {
    let sandbox = with_village();
    let served = |flags: &str, from: &str, to: &str| {
        sandbox.succeed(&format!("solve sites.csv {flags} --load kW -o links.csv"));
        let links = rows(&sandbox, "links.csv");
        let link = links.iter().find(|it| it["from_name"] == from && it["to_name"] == to).unwrap();
        ["distance_from_source", "sites_served", "load_served"].map(|column| number(link, column))
    };
    let fed_by_c = "--source C --junction-cost never";
    assert_eq!(served(fed_by_c, "B", "C"), [90_f64.hypot(180.0), 2.0, 12.0]);
    assert_eq!(served(fed_by_c, "A", "B"), [90_f64.hypot(180.0) + 100_f64.hypot(20.0), 1.0, 5.0]);
    assert_eq!(served("--existing main.csv", "D", ""), [100_f64.hypot(50.0), 1.0, 0.0]);
    assert_eq!(served("--existing main.csv", "", "")[1..], [3.0, 13.5]);
}

#[test]
fn a_link_in_the_same_place_is_kept_whatever_its_nodes() {
    let sandbox = with_village();
    sandbox
        .write("row.csv", "name,x,y\nA,0,0\nB,500,0\nC,900,0\nD,900,600\n")
        .write("hair.csv", "name,dx,dy\nD,0.0001,0\n")
        .succeed("solve row.csv -o tree.json --junction-cost never");
    for change in ["--remove B", "hair.csv"] {
        let run = sandbox.succeed(&format!("adapt tree.json {change} -o links.csv"));
        assert!(rows(&sandbox, "links.csv").iter().all(|it| it["status"] == "kept"), "{}", run.out);
        assert!(!run.out.contains("to take out: 1") && !run.out.contains("to take out: 2"));
    }
    assert!(sandbox.succeed("adapt tree.json hair.csv --built").out.contains("to build: nothing"));
}

#[test]
fn lengths_in_each_kind_of_ground_add_up() {
    let sandbox = Sandbox::new();
    sandbox.write("new.csv", "name,x (m),y (m)\nCroft,600,2000\n");
    sandbox.succeed("adapt fixtures/valley.json --add new.csv -o links.csv");
    for link in rows(&sandbox, "links.csv") {
        let by_weight = link.keys().filter_map(|key| {
            let weight = key.strip_prefix("length_at_")?;
            Some((weight.parse::<f64>().unwrap(), number(&link, key)))
        });
        let (length, cost) =
            by_weight.fold((0.0, 0.0), |sum, it| (sum.0 + it.1, sum.1 + it.0 * it.1));
        assert!((length - number(&link, "length")).abs() < 1e-6);
        assert!((cost - number(&link, "cost")).abs() < 1e-6);
    }
}

#[test]
fn a_phase_comes_back_whole_from_every_tree_file() {
    let formats = ["json", "geojson", "gpkg"];
    let sandbox = Sandbox::new();
    sandbox.write("last.csv", "name,longitude,latitude\nPier,-3.335,55.99\n");
    sandbox.succeed("solve fixtures/pumps.csv --source Intake --junction-cost 5 -o one.json");
    let next = |format: &&str| {
        let file = format!("two.{format}");
        sandbox.succeed(&format!(
            "adapt one.json --add fixtures/pumps-new.csv --remove Harbour --built -o {file}"
        ));
        assert!(sandbox.succeed(&format!("check {file}")).out.contains("proven"));
        sandbox.succeed(&format!("adapt {file} --add last.csv --built")).out
    };
    let all: Vec<String> =
        formats[..2 + usize::from(cfg!(feature = "gis"))].iter().map(next).collect();
    assert!(all.iter().all(|it| *it == all[0]), "{all:#?}");
    assert!(["fed from Intake", "spare", "at 5 m each"].iter().all(|it| all[0].contains(it)));
    let features = sandbox.json("two.geojson")["features"].as_array().unwrap().clone();
    let count = |kind: &str| features.iter().filter(|it| it["properties"]["kind"] == kind).count();
    assert_eq!(count("link"), sandbox.json("two.json")["edges"].as_array().unwrap().len());
    assert!(count("spare") > 0 && count("existing") > 0);
}

#[test]
fn a_saved_tree_is_an_existing_network() {
    let sandbox = Sandbox::new();
    sandbox.succeed("adapt fixtures/pumps.json --add fixtures/pumps-new.csv --built -o phase.json");
    let expected = sandbox.json("phase.json")["cost"].as_f64().unwrap();
    for file in ["fixtures/pumps.json", "fixtures/pumps.geojson"] {
        sandbox.succeed(&format!("solve fixtures/pumps-new.csv --existing {file} -o new.json"));
        assert!((sandbox.json("new.json")["cost"].as_f64().unwrap() / expected - 1.0).abs() < 1e-6);
    }
}

#[test]
fn flags_that_a_gis_has_made_numbers_or_text_still_count() {
    let sandbox = with_village();
    sandbox.succeed("solve sites.csv --existing main.csv -o one.json");
    sandbox
        .write("new.csv", "name,x,y\nE,-90,70\n")
        .succeed("adapt one.json --add new.csv --built -o two.geojson");
    let (saved, expected) = (sandbox.read("two.geojson"), sandbox.succeed("check two.geojson").out);
    for set in [":1.0", ":1", ":\"True\""] {
        assert!(saved.contains("\"tap\":true") && saved.contains("\"built\":true"));
        sandbox.write("converted.geojson", saved.replace(":true", set));
        assert_eq!(sandbox.succeed("check converted.geojson").out, expected);
    }
}

#[test]
fn loads_are_read_with_one_decimal_mark() {
    let sandbox = Sandbox::new();
    let solved = |x: &str, loads: [&str; 2]| {
        let [b, c] = loads;
        sandbox.write("sites.csv", format!("name;x;y;kW\nA;{x};0;\nB;10;0;{b}\nC;20;0;{c}\n"));
        sandbox.run("solve sites.csv --source A --load kW")
    };
    for (x, loads, sum) in [
        ("0,5", ["5,5", "1.200"], "1205.5"),
        ("0,5", ["5", "1.200"], "1205"),
        ("0.5", ["5", "1.200"], "6.2"),
        ("0.5", ["5.5", "1,200"], "1205.5"),
        ("0,5", ["5", "1 200"], "1205"),
    ] {
        assert!(solved(x, loads).out.contains(&format!("on a link is {sum}\n")), "{x} {loads:?}");
    }
    for loads in [["5", "1,200"], ["5.5", "1,5"], ["5", "lots"], ["5", "2m"]] {
        let run = solved("0", loads);
        assert!(run.code == 2 && run.err.contains("the \"kW\" of "), "{loads:?}: {}", run.err);
    }
}

#[test]
fn existing_points_come_in_any_list_of_sites() {
    let sandbox = with_village();
    let plain = "name,x,y\nP,10,20\nQ,700,30\n";
    let costs = ["", "Substations, 2026\n\n", "sep=,\n"].map(|title| {
        sandbox.write("points.csv", format!("{title}{plain}"));
        sandbox.succeed("solve sites.csv --existing points.csv -o tree.json");
        sandbox.json("tree.json")["cost"].clone()
    });
    assert!(costs.iter().all(|cost| *cost == costs[0]));
}

#[test]
fn a_damaged_tree_file_is_refused() {
    let sandbox = with_village();
    sandbox.succeed("solve sites.csv --existing main.csv -o one.json");
    for (field, value) in [
        ("existing", serde_json::json!([{"name": "main", "built": true, "points": []}])),
        ("taps", serde_json::json!([99])),
        ("taps", serde_json::json!([4, 5, 6])),
        ("junction_cost", serde_json::json!(-1)),
    ] {
        let mut tree = sandbox.json("one.json");
        tree[field] = value;
        let run =
            sandbox.write("bad.json", tree.to_string()).run("adapt bad.json --remove B --built");
        assert!(run.code == 2 && run.err.starts_with("error: bad.json"), "{field}: {}", run.err);
    }
}
