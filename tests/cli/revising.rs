//! `adapt` with sites that come and go.

use serde_json::json;

use crate::support::Sandbox;

fn with_square() -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.write("sites.csv", "name,x,y\nMill,0,0\nDam,4,0\nForge,4,3\nWeir,0,3\n");
    sandbox.write("new.csv", "name,x,y\nKiln,8,0\nBarn,8,3\n");
    sandbox.succeed("solve sites.csv -o tree.json");
    sandbox
}

#[test]
fn the_summary_says_what_to_build_and_what_to_take_out() {
    let sandbox = with_square();
    sandbox.write("moved.csv", "name,dx,dy\nForge,0,1\n");
    sandbox.write("station.csv", "name,lat,lon\nLagoon,55.93,-3.52\n");
    sandbox.write("fourth.csv", "2,2,2\n");
    insta::assert_snapshot!(sandbox.transcript(&[
        "adapt tree.json moved.csv --add new.csv --remove Mill -o new.json -o new.svg",
        "adapt tree.json --remove Mill,Dam --remove Weir -o one.json",
        "adapt one.json --add new.csv",
        "adapt fixtures/pumps.json --add station.csv --remove Quarry",
        "adapt fixtures/tetrahedron.json --add fourth.csv --remove 0",
    ]));
    let tree = sandbox.json("new.json");
    assert_eq!(tree["names"], json!(["Dam", "Forge", "Weir", "Kiln", "Barn"]));
    assert_eq!(tree["changes"]["terminals_removed"], json!([0]));
    assert_eq!(tree["changes"]["terminals_added"], json!([3, 4]));
    let picture = sandbox.read("new.svg");
    assert!(picture.contains("to build") && picture.contains("to take out"));
}

#[test]
fn a_whole_list_is_the_same_as_the_flags() {
    let sandbox = with_square();
    sandbox.write("moved.csv", "name,x,y\nForge,4,4\n");
    sandbox.write("all.csv", "name,x,y\nKiln,8,0\nWeir,0,3\nForge,4,4\nBarn,8,3\nDam,4,0\n");
    assert_eq!(
        sandbox.succeed("adapt tree.json all.csv --whole-list -o -").out,
        sandbox.succeed("adapt tree.json moved.csv --add new.csv --remove Mill -o -").out
    );
}

#[test]
fn sites_come_and_go_among_obstacles() {
    let sandbox = with_square();
    sandbox.write("wall.csv", "WKT\n\"POLYGON((5 -1,6 -1,6 5,5 5,5 -1))\"\n");
    sandbox.write("after.csv", "name,x,y\nDam,4,0\nForge,4,3\nWeir,0,3\nKiln,8,0\nBarn,8,3\n");
    sandbox.succeed("solve sites.csv --obstacles wall.csv -o walled.json");
    sandbox.succeed("adapt walled.json --add new.csv --remove Mill -o tracked.json");
    sandbox.succeed("solve after.csv --obstacles wall.csv -o solved.json");
    let [tracked, solved] = ["tracked.json", "solved.json"].map(|name| sandbox.json(name));
    assert_eq!(tracked["names"], solved["names"]);
    assert!((tracked["cost"].as_f64().unwrap() - solved["cost"].as_f64().unwrap()).abs() < 1e-9);
}

#[test]
fn faulty_revisions_change_no_file() {
    let sandbox = with_square();
    sandbox.write("again.csv", "name,x,y\nDam,9,9\n").write("solid.csv", "name,x,y,z\nPit,1,1,1\n");
    sandbox.write("shifts.csv", "name,dx,dy\nPit,1,1\n");
    let before = sandbox.read("tree.json");
    let commands = [
        "adapt tree.json --remove Mill,Froge -o tree.json",
        "adapt tree.json --remove 2 -o tree.json",
        "adapt tree.json --remove Mill,Dam,Forge,Weir -o tree.json",
        "adapt tree.json --add again.csv -o tree.json",
        "adapt tree.json --add solid.csv -o tree.json",
        "adapt tree.json --add shifts.csv -o tree.json",
        "adapt tree.json new.csv -o tree.json",
        "adapt tree.json --add new.csv --method melzak -o tree.json",
        "adapt fixtures/triangle.json --remove 3 -o tree.json",
    ];
    let transcript = sandbox.transcript(&commands);
    assert_eq!(transcript.matches("exit 2").count(), commands.len(), "{transcript}");
    insta::assert_snapshot!(transcript);
    assert_eq!(sandbox.read("tree.json"), before);
}
