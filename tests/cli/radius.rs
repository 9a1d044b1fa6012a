use crate::support::Sandbox;

const RECTANGLE: &str = "name,x,y\nA,0,0\nB,1.02,0\nC,0,1\nD,1.02,1\n";

#[test]
fn the_summary_leads_with_the_radii() {
    let sandbox = Sandbox::new();
    sandbox.write("wide.csv", RECTANGLE).write("square.csv", RECTANGLE.replace("1.02", "1"));
    sandbox
        .write("near.csv", "name,dx,dy\nB,-0.01,0\n")
        .write("past.csv", "name,dx,dy\nB,-0.06,0\n");
    sandbox.write("far.csv", "name,dx,dy\nB,-0.6,0.5\n");
    insta::assert_snapshot!(sandbox.transcript(&[
        "solve wide.csv -o wide.json",
        "sensitivity wide.json --sigma 0.03",
        "adapt wide.json near.csv --method first-order",
        "adapt wide.json past.csv --method first-order -o beaten.json",
        "adapt wide.json far.csv --method first-order",
        "adapt beaten.json near.csv --method first-order",
        "sensitivity beaten.json",
        "solve square.csv -o square.json",
        "sensitivity square.json --sigma 0.00001",
    ]));
}

#[test]
fn the_files_have_the_radii_and_the_rival() {
    let sandbox = Sandbox::new();
    sandbox.write("wide.csv", RECTANGLE).succeed("solve wide.csv -o t.json");
    sandbox.succeed("sensitivity t.json -o s.json -o s.svg --next-best r.svg --terminals s.csv");
    let json = sandbox.json("s.json");
    let first = &json["terminals"][0];
    assert!(
        (0.028..0.0285).contains(&first["radius"].as_f64().unwrap())
            && first["margin"].as_f64() > Some(0.56)
    );
    assert!(first["radius_guaranteed"] == true && first["takes_over"]["kind"] == "rival");
    assert!(json["joint_radius"].as_f64() < json["joint_witness"]["distance"].as_f64());
    assert!(
        sandbox.read("s.svg").contains("radius, to scale")
            && sandbox.read("r.svg").contains("The next-best tree")
    );
    assert!(sandbox.read("s.csv").contains("another tree wins, with other links at A, B, C and D"));
}

#[test]
fn what_the_time_did_not_reach_is_null() {
    let sandbox = Sandbox::new();
    sandbox.write("wide.csv", RECTANGLE).succeed("solve wide.csv -o t.json");
    sandbox.succeed("sensitivity t.json --sigma 0.1 --time-limit 1e-9 -o s.json");
    let json = sandbox.json("s.json");
    let figures = [
        &json["terminals"][0]["radius"],
        &json["joint_radius"],
        &json["next_best"],
        &json["survival"],
    ];
    assert!(figures.iter().all(|it| it.is_null()));
}

/// The link passes a lake 0.2 above its axis. The other way round wins once a site is as far below.
#[test]
fn the_other_way_round_a_lake_is_found() {
    let sandbox = Sandbox::new();
    sandbox
        .write("sites.csv", "x,y\n0,0.2\n10,0\n")
        .write("lake.csv", "WKT\n\"POLYGON ((5 -2, 6 0, 5 2, 4 0, 5 -2))\"\n");
    sandbox.succeed("solve sites.csv --obstacles lake.csv -o t.json");
    let run = sandbox.succeed("sensitivity t.json -o s.json");
    let first = &sandbox.json("s.json")["terminals"][0];
    assert!(
        (first["radius"].as_f64().unwrap() - 0.2).abs() < 1e-3
            && first["radius_guaranteed"] == false,
        "{first}"
    );
    assert!(
        run.out.contains("estimates from a search")
            && run.out.contains("the same links on other routes")
    );
}
