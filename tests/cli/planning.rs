use std::io::Write;
use std::process::Stdio;

use crate::support::Sandbox;

fn with_pumps() -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.succeed("solve fixtures/pumps.csv -o tree.json");
    sandbox
}

#[test]
fn the_readme_walks_from_sites_to_a_picture() {
    let readme = include_str!("../../README.md");
    let commands = readme.lines().filter_map(|line| line.strip_prefix("steiner-adapt "));
    // `view` runs until it is interrupted, and has tests of its own.
    let commands = Vec::from_iter(commands.filter(|it| !it.starts_with("view ")));
    assert_eq!(commands.len(), 7);
    let sandbox = Sandbox::new();
    let transcript = sandbox.transcript(&commands);
    assert_eq!(transcript.matches("exit 0").count(), 7);
    let quoted = readme.split("```text\n").nth(1).unwrap().split("```").next().unwrap();
    assert!(quoted.lines().all(|line| line.trim() == "…" || transcript.contains(line)));
    insta::assert_snapshot!(transcript);
    assert_eq!(sandbox.read("move.svg"), include_str!("../../docs/move.svg"));
    assert_eq!(sandbox.read("phase2.svg"), include_str!("../../docs/phase2.svg"));
    assert_eq!(sandbox.read("valley.svg"), include_str!("../../docs/valley.svg"));
    assert!(sandbox.read("hills.svg") == include_str!("../../docs/hills.svg"));
}

#[test]
fn moves_by_name_by_shift_and_in_order_agree() {
    let sandbox = Sandbox::new();
    sandbox
        .write("sites.csv", "name,x,y\nA,0,0\nB,1,0\nCafé,0,1\n")
        .succeed("solve sites.csv -o tree.json");
    let trees = [
        "0.25,0\n1,0\n0,1.5\n",
        "name,x,y\nCafe\u{301},0,1.5\nA,0.25,0\n",
        "dy;dx;site\n0;0,25;A\n0,5;0;Café\n",
    ]
    .map(|moved| sandbox.write("moved.csv", moved).succeed("adapt tree.json moved.csv -o -").out);
    assert!(trees.iter().all(|tree| *tree == trees[0]
        && tree.contains(r#""terminals": [[0.25,0.0],[1.0,0.0],[0.0,1.5]]"#)));
}

#[test]
fn faulty_moves_and_outputs() {
    let sandbox = with_pumps();
    sandbox
        .write("unknown.csv", "name,dx,dy\nQuarry,1,1\nharbour,2,2\n")
        .write("repeated.csv", "name,dx,dy\nQuarry,1,1\nQuarry,2,2\n")
        .write("short.csv", "lon,lat\n-3.4,55.9\n")
        .write("grid.csv", "name,easting,northing\nQuarry,315000,675000\n")
        .write("far.csv", "name,lat,lon\nQuarry,48.85,2.35\n");
    insta::assert_snapshot!(sandbox.transcript(&[
        "adapt tree.json unknown.csv",
        "adapt tree.json repeated.csv",
        "adapt tree.json short.csv",
        "adapt tree.json grid.csv",
        "adapt tree.json far.csv --method melzak",
        "adapt fixtures/triangle.json short.csv",
        "adapt fixtures/pumps.csv short.csv",
        "solve fixtures/pumps.csv -o tree.pdf",
        "solve fixtures/pumps.csv -o nowhere/tree.json",
    ]));
}

#[test]
fn names_stay_text_in_every_output() {
    let sandbox = Sandbox::new();
    sandbox.write("=<b>.csv", "name,x,y\n<script>&,0,0\n=1+1,1,0\n\"a\u{1b}[2J,\"\"b\",0,1\n");
    sandbox.succeed("solve =<b>.csv -o t.json -o t.svg -o t.csv -o t.geojson");
    let run = sandbox.succeed("sensitivity t.geojson --terminals terminals.csv -o x.csv");
    assert!(run.out.contains("<script>&") && !run.out.contains('\u{1b}'));
    assert_eq!(
        sandbox.json("t.json")["names"],
        serde_json::json!(["<script>&", "=1+1", "a\u{1b}[2J,\"b"])
    );
    let svg = sandbox.read("t.svg");
    assert!(
        svg.contains("&lt;script&gt;&amp;") && !svg.contains("<script") && !svg.contains('\u{1b}')
    );
    for table in ["t.csv", "terminals.csv", "x.csv"].map(|name| sandbox.read(name)) {
        assert!(table.contains(",'=1+1") && !table.contains(",=1+1"));
    }
    sandbox.succeed("validate =<b>.csv --out out --samples 2");
    assert!(
        !sandbox.read("out/index.html").contains("<b>")
            && sandbox.read("out/networks.csv").contains("\n'=<b>,")
    );
}

#[test]
fn a_file_is_replaced_whole_or_not_at_all() {
    let sandbox = with_pumps();
    let before = sandbox.read("tree.json");
    std::fs::create_dir(sandbox.path("folder.svg")).unwrap();
    assert_eq!(
        sandbox.run("adapt tree.json fixtures/pumps-moved.csv -o tree.json -o folder.svg").code,
        2
    );
    assert_eq!(sandbox.read("tree.json"), before);
    assert_eq!(std::fs::read_dir(sandbox.path("")).unwrap().count(), 3);

    let expected = sandbox.succeed("adapt tree.json fixtures/pumps-moved.csv -o -").out;
    sandbox.succeed("adapt tree.json fixtures/pumps-moved.csv -o tree.json");
    assert_eq!(sandbox.read("tree.json"), expected);
}

#[test]
fn standard_input_is_read_and_a_closed_pipe_is_no_crash() {
    for arguments in ["solve - -o -", "solve -"] {
        let sandbox = Sandbox::new();
        let mut child = sandbox
            .command(arguments)
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .stderr(Stdio::piped())
            .spawn()
            .unwrap();
        drop((child.stdout.take(), child.stderr.take()));
        child.stdin.take().unwrap().write_all(b"0 0\n1 0\n0 1\n").unwrap();
        assert!(child.wait().unwrap().success());
    }
}

/// Files as version 1 of the format was first written. They must open in every later release.
#[test]
fn saved_trees_still_open() {
    for file in ["triangle.json", "tetrahedron.json", "pumps.json", "pumps.geojson"] {
        assert!(Sandbox::new().succeed(&format!("check fixtures/{file}")).out.contains("proven"));
    }
}
