use steiner_adapt::harness::suite::random_points;

use crate::support::Sandbox;

fn grid(side: u32) -> String {
    (0..side * side).map(|i| format!("{},{}\n", i / side, i % side)).collect()
}

#[test]
fn benchmark_formats() {
    let sandbox = Sandbox::new();
    let stp = |rows: &str| {
        format!(
            "33D32945 STP File\nSECTION Graph\nNodes 2\nEND\nSECTION Coordinates\n{rows}END\nEOF\n"
        )
    };
    let tsp = |size: &str, rest: &str| {
        format!("NAME : two\nDIMENSION: {size}\nEDGE_WEIGHT_TYPE : EUC_2D\n{rest}EOF\n")
    };
    sandbox
        .write("sets.txt", " 2\n 2\n 0 0\n 3 4\n 2\n .5 0\n 2.5 0\n")
        .write("sets.stp", stp("DD 1 0 0\nDD 2 3 4\n") + &stp("DDD 1 0 0 0\nDDD 2 1 2 2\n"))
        .write("two.tsp", tsp("2", "NODE_COORD_SECTION\n1 0 0\n2 3e0 4e0\n"))
        .write("huge.tsp", tsp("9000000000000", "NODE_COORD_SECTION\n1 0 0\n"))
        .write("huge.txt", "1\n9000000000000\n0 0\n")
        .write("table.tsp", tsp("2", "EDGE_WEIGHT_SECTION\n0 5 0\n"));
    insta::assert_snapshot!(sandbox.transcript(&[
        "solve sets.txt",
        "solve sets.txt --instance 2",
        "solve sets.txt --instance 3",
        "solve sets.stp --instance 2",
        "solve two.tsp --method heuristic",
        "solve two.tsp --instance 2",
        "solve huge.tsp",
        "solve huge.txt",
        "solve table.tsp",
    ]));
}

#[test]
fn a_time_limit_gives_a_local_tree() {
    let sandbox = Sandbox::new();
    sandbox
        .write("grid.csv", grid(30))
        .succeed("solve grid.csv --method exact --time-limit 0.2 -o tree.json");
    assert_eq!(sandbox.json("tree.json")["optimality"], "local");
    assert!(sandbox.succeed("check tree.json --time-limit 0").out.contains("no proof"));
}

#[test]
fn short_of_a_proof_the_summary_says_what_was_searched() {
    let sandbox = Sandbox::new();
    let summary = sandbox.write("grid.csv", grid(16)).succeed("solve grid.csv").out;
    assert!(summary.contains("length 232.2243186\nlocal: "), "{summary}");
    assert!(summary.contains("terminals through junctions alone") && !summary.contains("bound"));
}

#[cfg(target_os = "linux")]
#[test]
fn ctrl_c_gives_the_best_tree_so_far() {
    // If the tests run as a background job, the child would otherwise inherit an ignored Ctrl-C.
    ctrlc::set_handler(|| std::process::exit(130)).unwrap();
    let sandbox = Sandbox::new();
    let mut child =
        sandbox.write("grid.csv", grid(30)).command("solve grid.csv --method exact -o tree.json");
    let child = child.stdout(std::process::Stdio::piped()).spawn().unwrap();
    let catches_interrupts = || {
        let status = std::fs::read_to_string(format!("/proc/{}/status", child.id())).unwrap();
        let mask = status.lines().find_map(|line| line.strip_prefix("SigCgt:")).unwrap();
        u64::from_str_radix(mask.trim(), 16).unwrap() & 2 != 0
    };
    assert!((0..3000).any(|_| {
        std::thread::sleep(std::time::Duration::from_millis(10));
        catches_interrupts()
    }));
    std::process::Command::new("sh")
        .args(["-c", &format!("kill -INT {}", child.id())])
        .status()
        .unwrap();
    assert!(child.wait_with_output().unwrap().status.success());
    assert_eq!(sandbox.json("tree.json")["optimality"], "local");
}

#[test]
fn the_file_is_the_same_on_any_number_of_threads() {
    let sandbox = Sandbox::new();
    sandbox.write(
        "points.csv",
        random_points(150, 1).iter().map(|[x, y]| format!("{x},{y}\n")).collect::<String>(),
    );
    let [one, three] = [1, 3]
        .map(|threads| sandbox.succeed(&format!("solve points.csv --threads {threads} -o -")).out);
    assert_eq!(one, three);
}

#[test]
fn validate_solves_a_point_file_first() {
    let sandbox = Sandbox::new();
    sandbox.succeed("validate fixtures/rectangle.csv --out out --samples 2");
    assert!(sandbox.read("out/networks.csv").contains("rectangle,2,4,2,1,2,3.732051e0,yes"));
}
