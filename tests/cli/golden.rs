//! Every command on every kind of ground, with all that it prints and writes.

use crate::support::Sandbox;

const MILLS: &str = "name,x (m),y (m)\nWeir,0,0\nMill,300,2000\nFarm,3000,100\nQuarry,3200,1900\n";
const MARSH: &str = r#"name,weight,WKT
Marsh,1.6,"POLYGON ((1400 -500, 1800 -500, 1700 2500, 1300 2500, 1400 -500))"
Lake,solid,"POLYGON ((2500 1350, 3300 1000, 3400 1450, 2500 1350))"
"#;

struct Case {
    /// The arguments of `solve`.
    sites: &'static str,
    /// A move that keeps the topology, and one that ends it.
    near: &'static str,
    far: &'static str,
    added: &'static str,
    removed: &'static str,
    sigma: f64,
}

#[test]
fn in_the_plane() {
    let outputs = every_command(Case {
        sites: "fixtures/rectangle.csv",
        near: "dx,dy\n0.01,0.02\n0,0\n-0.03,0.01\n0,0\n",
        far: "dx,dy\n0.8,0.1\n0.8,0\n-0.8,0\n-0.7,0\n",
        added: "x,y\n3,2\n",
        removed: "1",
        sigma: 0.01,
    });
    insta::assert_snapshot!(outputs);
}

#[test]
fn in_space() {
    let outputs = every_command(Case {
        sites: "fixtures/tetrahedron.json",
        near: "dx,dy,dz\n0.01,0.02,0.03\n0,0,0\n-0.03,0.01,0\n0,0,0\n",
        far: "dx,dy,dz\n-0.9,-1.1,-1.2\n0,0.1,0\n0,0,0\n0,0,0\n",
        added: "x,y,z\n3,2,1\n",
        removed: "1",
        sigma: 0.01,
    });
    insta::assert_snapshot!(outputs);
}

#[test]
fn in_degrees() {
    let outputs = every_command(Case {
        sites: "fixtures/pumps.csv",
        near: "name,dx,dy\nQuarry,9,6\n",
        far: "name,dx,dy\nQuarry,900,650\nOld Weir,-700,-500\n",
        added: "name,lon,lat\nFord,-3.4,55.94\n",
        removed: "Quarry",
        sigma: 20.0,
    });
    insta::assert_snapshot!(outputs);
}

#[test]
fn among_obstacles() {
    let outputs = every_command(Case {
        sites: "mills.csv --obstacles marsh.csv",
        near: "name,dx,dy\nMill,4,-3\n",
        far: "name,dx,dy\nMill,900,-1400\n",
        added: "name,x,y\nFord,-500,900\n",
        removed: "Mill",
        sigma: 5.0,
    });
    insta::assert_snapshot!(outputs);
}

#[test]
fn on_the_ellipsoid() {
    let outputs = every_command(Case {
        sites: "fixtures/pacific.csv --surface ellipsoid",
        near: "name,dx,dy\nCoral,9000,6000\n",
        far: "name,dx,dy\nReef,-1500000,2000000\n",
        added: "name,lon,lat\nShoal,170,5\n",
        removed: "Reef",
        sigma: 1000.0,
    });
    insta::assert_snapshot!(outputs);
}

fn every_command(case: Case) -> String {
    let Case { sites, near, far, added, removed, sigma } = case;
    let sandbox = Sandbox::new();
    sandbox.write("near.csv", near).write("far.csv", far).write("added.csv", added);
    sandbox.write("mills.csv", MILLS).write("marsh.csv", MARSH);
    let all = |name: &str| format!("-o {name}.json -o {name}.geojson -o {name}.csv -o {name}.svg");
    let mut commands = vec![
        format!("solve {sites} {}", all("tree")),
        "check tree.json".to_owned(),
        format!(
            "sensitivity tree.json --sigma {sigma} --time-limit 600 -o x.json -o x.csv -o x.svg --terminals t.csv"
        ),
        format!("adapt tree.geojson far.csv {}", all("tracked")),
        format!("adapt tree.json --add added.csv --remove {removed} {}", all("revised")),
        "adapt tree.json near.csv --method first-order --steps 3 -o estimate.json".to_owned(),
        format!("adapt tree.json far.csv --method continuation {}", all("ended")),
        "check ended.json".to_owned(),
        "adapt tree.json near.csv --method continuation --tolerance=-1".to_owned(),
    ];
    let methods =
        ["continuation --tolerance 1e-6", "melzak", "newton", "bfgs", "second-order --steps 2"];
    commands.extend(methods.map(|method| format!("adapt tree.json near.csv --method {method}")));
    let quick = "--samples 2 --exact-samples 1 --magnitudes 1e-4,1e-3 --steps 8,16";
    commands.push(format!("validate tree.json --out report {quick}"));
    commands.iter().map(|command| with_outputs(&sandbox, command)).collect::<Vec<_>>().join("\n")
}

/// Pictures and GeoJSON are long, so a digest stands for each.
fn with_outputs(sandbox: &Sandbox, command: &str) -> String {
    let mut text = sandbox.transcript(&[command]);
    let words: Vec<&str> = command.split(' ').collect();
    let outputs = words.windows(2).filter_map(|pair| match pair {
        ["-o" | "--terminals", name] => Some(*name),
        ["--out", _] => Some("report/verdicts.csv"),
        _ => None,
    });
    for name in outputs {
        let contents = rounded(&sandbox.read(name));
        text += &if name.ends_with(".svg") || name.ends_with(".geojson") {
            format!("--- {name}: {} lines, {:016x}\n", contents.lines().count(), fnv_1a(&contents))
        } else {
            format!("--- {name}\n{contents}")
        };
    }
    text
}

/// Cuts long numbers to seven digits, since the last ones depend on the system's sine and cosine.
fn rounded(text: &str) -> String {
    let is_break = |c: char| ",:[]{}() \n\"".contains(c);
    let round = |piece: &str| {
        let word = piece.trim_end_matches(is_break);
        match word.parse::<f64>() {
            Ok(number) if number.abs() < 1e-8 => piece.replacen(word, "0", 1),
            Ok(number) if word.len() > 10 => piece.replacen(word, &format!("{number:.6e}"), 1),
            _ => piece.to_owned(),
        }
    };
    text.split_inclusive(is_break).map(round).collect()
}

fn fnv_1a(text: &str) -> u64 {
    let mix = |hash: u64, byte: u8| (hash ^ u64::from(byte)).wrapping_mul(0x0100_0000_01b3);
    text.bytes().fold(0xcbf2_9ce4_8422_2325, mix)
}
