//! What makes a picture a map: its title, names, scale bar, source, grounds and frame.

use crate::support::{Sandbox, assert_near};

fn map(sandbox: &Sandbox, arguments: &str) -> String {
    sandbox.succeed(&format!("{arguments} -o map.svg"));
    sandbox.read("map.svg")
}

fn elements<'a>(svg: &'a str, name: &str) -> Vec<&'a str> {
    svg.split(&format!("<{name} ")).skip(1).map(|it| it.split('<').next().unwrap()).collect()
}

fn number(element: &str, attribute: &str) -> f64 {
    let value = format!(" {element}").split_once(&format!(" {attribute}=\"")).unwrap().1.to_owned();
    value.split_once('"').unwrap().0.parse().unwrap()
}

fn texts(svg: &str) -> Vec<&str> {
    elements(svg, "text").into_iter().map(|it| it.split_once('>').unwrap().1.trim()).collect()
}

#[test]
fn a_title_stays_text_and_the_source_is_marked() {
    let sandbox = Sandbox::new();
    let svg = map(&sandbox, "solve fixtures/pumps.csv --title <b>R&D</b> --source Intake");
    assert!(texts(&svg).contains(&"&lt;b&gt;R&amp;D&lt;/b&gt;"), "{svg}");
    assert!(texts(&svg).contains(&"source"));
    assert!(!texts(&map(&sandbox, "solve fixtures/pumps.csv")).contains(&"source"));
}

#[test]
fn labels_name_all_sites_or_none_or_those_with_room() {
    let sandbox = Sandbox::new();
    let row = |it: u32| format!("Pump {it},{},{}\n", it % 8 * 3 + it / 40 * 300, it / 8 * 3);
    sandbox.write("crowd.csv", String::from("name,x,y\n") + &String::from_iter((0..42).map(row)));
    let named = |labels: &str| {
        let svg = map(&sandbox, &format!("solve crowd.csv --method heuristic --labels {labels}"));
        let texts = texts(&svg);
        let note = texts.iter().find(|it| it.ends_with("had no room")).map(ToString::to_string);
        (texts.iter().filter(|it| it.starts_with("Pump ")).count(), note)
    };
    assert_eq!(named("none"), (0, None));
    assert_eq!(named("all"), (42, None));
    let (count, note) = named("auto");
    assert_eq!(note, Some(format!("{} of 42 names had no room", 42 - count)));
    assert!(count >= 2);
}

#[test]
fn the_scale_bar_is_true_and_the_frame_has_the_shape_of_the_network() {
    let sandbox = Sandbox::new();
    for (east, north) in [(9000.0, 1200.0), (1200.0, 9000.0)] {
        sandbox.write("pair.csv", format!("x (m),y (m)\n0,0\n{east},{north}\n"));
        let svg = map(&sandbox, "solve pair.csv");
        let sheet = elements(&svg, "svg")[0];
        assert_eq!(number(sheet, "width") > number(sheet, "height"), east > north);

        let tree = svg.split_once("<g transform=\"scale(0.1)\">").unwrap().1;
        let [one, other] = elements(tree, "circle")[..] else { panic!("{tree}") };
        let pixel = east / (0.1 * (number(other, "cx") - number(one, "cx")));
        let bars = elements(&svg, "rect").into_iter().filter(|it| number(it, "height") == 6.0);
        let bar = bars.map(|it| number(it, "width")).fold(0.0, f64::max);
        let kilometres = texts(&svg).iter().find_map(|it| it.strip_suffix(" km")?.parse().ok());
        assert_near(bar * pixel / 1000.0, kilometres.unwrap(), 0.01);
    }
}

#[test]
fn solid_grounds_are_told_apart() {
    let sandbox = Sandbox::new();
    let square = |x: u32| format!("\"POLYGON (({x} -1, {x}.5 -1, {x}.5 1, {x} 1, {x} -1))\"");
    sandbox.write("ground.csv", format!("name,WKT\nLake,{}\nPark,{}\n", square(2), square(6)));
    sandbox.write("ends.csv", "x,y\n0,0\n9,0\n");
    let svg = map(&sandbox, "solve ends.csv --obstacles ground.csv");
    assert!(["Lake (solid)", "Park (solid)"].iter().all(|it| texts(&svg).contains(it)));
    let fills = elements(&svg, "path").into_iter().filter_map(|it| it.split_once("fill=\"#"));
    let colours = std::collections::HashSet::<_>::from_iter(fills.map(|it| &it.1[..6]));
    assert_eq!(colours.len(), 2);
}

#[test]
fn long_names_keep_the_end_that_tells_them_apart() {
    let (sandbox, works) = (Sandbox::new(), "Northern District Water Treatment Works");
    sandbox.write("long.csv", format!("name,x,y\n{works} Inlet 1,0,0\n{works} Inlet 2,900,500\n"));
    let svg = map(&sandbox, "solve long.csv --labels all");
    for inlet in [1, 2] {
        let name = format!("Northern District Water …t Works Inlet {inlet}");
        assert!(texts(&svg).contains(&&*name), "{svg}");
    }
}

#[test]
fn an_existing_line_that_goes_on_reaches_the_frame() {
    let sandbox = Sandbox::new();
    sandbox.write("main.csv", "WKT\n\"LINESTRING (-20000 0, 20000 0)\"\n");
    sandbox.write("pair.csv", "x,y\n0,300\n1000,800\n");
    let svg = map(&sandbox, "solve pair.csv --existing main.csv");
    let widest = |part: &str| {
        let span = |line: &str| {
            let points = line.split_once("points=\"").unwrap().1.split_whitespace();
            let across = points.filter_map(|it| it.split_once(',')?.0.parse::<f64>().ok());
            across.clone().fold(f64::MIN, f64::max) - across.fold(f64::MAX, f64::min)
        };
        elements(part, "polyline").into_iter().map(span).fold(0.0, f64::max)
    };
    let (axes, tree) = svg.split_once("<g transform=\"scale(0.1)\">").unwrap();
    assert_near(0.1 * widest(tree), widest(axes), 0.005);
}
