use geographiclib_rs::{Geodesic, InverseGeodesic};
use steiner_adapt::io::{Contents, Document, ReadOptions, Sites, parse, read_moved};
use steiner_adapt::{SolveOptions, solve};

use crate::{read, read_with};

fn layer(crs: &str, points: &[[f64; 2]]) -> String {
    let crs = serde_json::json!({ "type": "name", "properties": { "name": crs } });
    serde_json::json!({ "type": "MultiPoint", "crs": crs, "coordinates": points }).to_string()
}

fn moved(before: &Sites, text: &str) -> Sites {
    let file = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&file, text).unwrap();
    read_moved(file.path(), before, &ReadOptions::default()).unwrap()
}

/// The tree file and the GeoJSON of the shortest tree.
fn written(sites: &Sites) -> [Vec<u8>; 2] {
    let solution = solve(&sites.points::<2>().unwrap(), &SolveOptions::default()).unwrap();
    let (document, mut json, mut geojson) =
        (Document::from(&solution).with_sites(sites), Vec::new(), Vec::new());
    document.write_json(&mut json).and(document.write_geojson(&mut geojson)).unwrap();
    [json, geojson]
}

fn terminals(sites: &Sites) -> Vec<[f64; 2]> {
    let file: serde_json::Value = serde_json::from_slice(&written(sites)[0]).unwrap();
    serde_json::from_value(file["terminals"].clone()).unwrap()
}

#[test]
fn conversions_agree_with_gdal_both_ways() {
    let rows: Vec<&str> = include_str!("gdal.csv").lines().skip(2).collect();
    assert!(rows.len() > 30);
    for row in rows {
        let values: Vec<f64> = row.split(',').map(|cell| cell.parse().unwrap()).collect();
        let (code, place, point) =
            (format!("EPSG:{}", values[0]), [values[1], values[2]], [values[3], values[4]]);
        let metres_off = |[longitude, latitude]: [f64; 2]| -> f64 {
            Geodesic::wgs84().inverse(place[1], place[0], latitude, longitude)
        };
        // A conversion snaps to where a site was, so the sites start elsewhere.
        let elsewhere = read(layer("CRS84", &[place.map(|value| value + 0.01)])).unwrap();
        let there = terminals(&moved(&elsewhere, &layer(&code, &[point])))[0];
        // The registry has several shifts for these datums, none better than a metre, and GDAL takes another.
        let metres =
            if [5514.0, 21781.0, 31370.0, 31467.0].contains(&values[0]) { 1.0 } else { 0.005 };
        assert!(metres_off(there) < metres, "{code}: {} m", metres_off(there));

        let is_angle = point[0].abs() < 400.0;
        let (step, tolerance) = if is_angle { (0.01, 1e-7) } else { (1000.0, 3.0 * metres) };
        let elsewhere = read(layer(&code, &[point.map(|value| value + step)])).unwrap();
        let back = terminals(&moved(&elsewhere, &layer("CRS84", &[place])))[0];
        assert!((back[0] - point[0]).hypot(back[1] - point[1]) < tolerance, "{code}: {back:?}");
    }
}

#[test]
fn every_spelling_of_a_system_is_the_same_system() {
    let esri = r#"PROJCS["DHDN_3_Degree_Gauss_Zone_3",GEOGCS["GCS_Deutsches_Hauptdreiecksnetz",DATUM["D_Deutsches_Hauptdreiecksnetz",SPHEROID["Bessel_1841",6377397.155,299.1528128]],PRIMEM["Greenwich",0.0],UNIT["Degree",0.0174532925199433]],PROJECTION["Gauss_Kruger"],PARAMETER["False_Easting",3500000.0],PARAMETER["False_Northing",0.0],PARAMETER["Central_Meridian",9.0],PARAMETER["Scale_Factor",1.0],PARAMETER["Latitude_Of_Origin",0.0],UNIT["Meter",1.0]]"#;
    let definition = |sites: Sites| sites.system().unwrap().definition().to_owned();
    for name in [
        "31467",
        "epsg:31467",
        "EPSG:31467+5783",
        "+init=epsg:31467",
        "urn:ogc:def:crs:EPSG:6.6:31467",
        "urn:ogc:def:crs,crs:EPSG::31467,crs:EPSG::5783",
        "http://www.opengis.net/def/crs/EPSG/0/31467",
    ] {
        assert_eq!(
            definition(read(layer(name, &[[3.5e6, 5.4e6]])).unwrap()),
            "EPSG:31467",
            "{name}"
        );
    }
    // The registry has this grid twice, and 5677 is the one with easting first.
    assert_eq!(definition(read(layer(esri, &[[3.5e6, 5.4e6]])).unwrap()), "EPSG:5677");
    for table in [
        "# Coordinates in EPSG:31467, heights in EPSG:5783\nx,y\n3500000,5400000\n",
        "From EPSG:4326 to EPSG:31467\nx,y\n3500000,5400000\n",
        "X (EPSG:31467),Y (EPSG:31467)\n3500000,5400000\n",
        "x,y,epsg\n3500000,5400000,31467\n",
        "geom\nSRID=31467;POINT(3500000 5400000)\n",
    ] {
        assert_eq!(definition(read(table).unwrap()), "EPSG:31467", "{table}");
    }
    assert!(read("EPSG:31467\nx,y,lon,lat\n3500000,5400000,9,48\n").unwrap().system().is_none());
}

#[test]
fn a_grid_is_solved_in_only_while_its_scale_is_true_to_a_thousandth() {
    // UTM's scale is 0.9996 at easting 500 km, and passes 1.001 some 338 km from there.
    let at = |easting: f64| {
        read(layer("EPSG:32632", &[[easting, 5.6e6], [easting + 300.0, 5.6e6 + 400.0]])).unwrap()
    };
    let length = |sites: &Sites| {
        solve(&sites.points::<2>().unwrap(), &SolveOptions::default()).unwrap().tree.length()
    };
    let (middle, edge, beyond) = (at(500e3), at(830e3), at(850e3));
    assert!((middle.scale_error().unwrap() - 4e-4).abs() < 1e-7);
    assert_eq!((length(&middle), length(&edge), edge.unit()), (500.0, 500.0, Some("m")));
    assert!((length(&beyond) * (1.0 + beyond.scale_error().unwrap()) - 500.0).abs() < 0.01);
    assert!(length(&beyond) < 499.5);
}

#[test]
fn a_tree_solved_on_the_ground_reads_back_as_the_same_steiner_tree() {
    for (code, [x, y], size) in [
        ("EPSG:3857", [-380e3, 7548e3], 1e3),
        ("EPSG:4301", [139.7, 35.7], 1e-3),
        ("EPSG:27700", [20e3, 800e3], 10.0),
        ("EPSG:3031", [-100.0, -100.0], 300.0),
        ("EPSG:4807", [1.0, 52.0], 0.1),
    ] {
        let sites =
            read(layer(code, &[[x, y], [x + size, y], [x + size / 2.0, y + size]])).unwrap();
        assert!(sites.projection().is_some(), "{code}");
        for bytes in written(&sites) {
            let Ok(Contents::Tree(file)) = parse(&bytes, &ReadOptions::default()) else {
                panic!("{code}")
            };
            let tree = file.tree::<2>().unwrap();
            assert!(tree.meets_conditions() && tree.steiner().len() == 1, "{code}");
            assert_eq!(
                (tree.terminals(), file.sites().system()),
                (&sites.points().unwrap()[..], sites.system())
            );
        }
    }
}

#[test]
fn a_system_in_doubt_stops_the_run() {
    let error = |text: &str, crs: Option<&str>| {
        read_with(text, |options| options.crs = crs.map(str::to_owned)).unwrap_err().to_string()
    };
    insta::assert_snapshot!(
        [
            error(&layer("EPSG:99999", &[[10.0, 50.0]]), None),
            error(&layer("EPSG:4978", &[[10.0, 50.0]]), None),
            error(&layer("+proj=longlat +R=3396190", &[[10.0, 50.0]]), None),
            error(&layer("EPSG:27700", &[[3e5, 6e5]]), Some("4326")),
            error(&layer("EPSG:32632", &[[1e12, 1e12]]), None),
            error("x,y\n1,2\n", Some("EPSG:1")),
            error("lon,lat\n1,2\n", Some("27700")),
            error("x (km),y (km)\n300,600\n", Some("27700")),
            error("x,y,srid\n3e5,6e5,27700\n3e5,6e5,25832\n", None),
        ]
        .join("\n")
    );
}

#[test]
fn a_planar_tree_with_small_coordinates_stays_planar_in_geojson() {
    let [_, geojson] = written(&read("x,y\n10.123,50.5\n11,50\n10.5,51.25\n").unwrap());
    assert!(read(geojson).unwrap().projection().is_none());
}

#[test]
fn a_tree_saved_without_its_datum_takes_that_of_its_own_sites() {
    let before = read("lon,lat\n-1.5,53.5\n-1.6,53.6\n").unwrap();
    let after = moved(&before, &layer("EPSG:4277", &[[-1.5, 53.5], [-1.7, 53.6]]));
    assert_eq!(terminals(&after), [[-1.5, 53.5], [-1.7, 53.6]]);
    assert!(after.warnings()[0].contains("was taken to be in EPSG:4277"));
}

#[test]
fn a_planar_tree_that_a_gis_has_labelled_as_degrees_stays_planar() {
    let sites = read("x,y\n0,0\n1,0\n0,1\n").unwrap();
    let mut file: serde_json::Value = serde_json::from_slice(&written(&sites)[1]).unwrap();
    file.as_object_mut().unwrap().remove("steiner_adapt");
    file["crs"] = serde_json::json!({ "type": "name", "properties": { "name": "EPSG:4326" } });
    assert_eq!(read(file.to_string()).unwrap().points::<2>().unwrap(), sites.points().unwrap());
}

#[test]
fn no_remedy_contradicts_what_is_stated() {
    let error = read_with("x,y\n430000,250000\n", |options| options.crs = Some("4326".into()));
    assert!(!error.unwrap_err().to_string().contains("--"));
    let unknown = read(layer("EPSG:6933", &[[1e6, 5e6], [1.1e6, 5e6]])).unwrap();
    assert!(unknown.warnings()[0].ends_with("may not be those on the ground"));
}

/// Where a point of a system is put beside sites on WGS 84, and what is said of that.
fn converted(crs: &str, point: [f64; 2], near: [f64; 2]) -> ([f64; 2], Sites) {
    let elsewhere = read(layer("CRS84", &[near.map(|value| value * 0.999 + 0.01)])).unwrap();
    let after = moved(&elsewhere, &layer(crs, &[point]));
    (terminals(&after)[0], after)
}

fn metres_between(from: [f64; 2], to: [f64; 2]) -> f64 {
    Geodesic::wgs84().inverse(from[1], from[0], to[1], to[0])
}

#[test]
fn every_kind_of_system_agrees_with_proj_in_every_spelling() {
    let rows: Vec<&str> = include_str!("proj.tsv").lines().skip(2).collect();
    assert!(rows.len() > 30);
    let mut faults = Vec::new();
    for row in rows {
        let cells: Vec<&str> = row.split('\t').collect();
        let [longitude, latitude, x, y] = [0, 1, 2, 3].map(|it| cells[it].parse().unwrap());
        for (spelling, crs) in cells[4..].iter().enumerate() {
            let (place, sites) = converted(crs, [x, y], [longitude, latitude]);
            let off = metres_between(place, [longitude, latitude]);
            // The registry has several shifts for the Czech datum, none better than a metre.
            let metres = if cells[4] == "EPSG:5513" { 0.1 } else { 0.01 };
            if off > metres || sites.warnings().iter().any(|it| it.contains("was read without")) {
                faults.push(format!("{} {spelling}: {off} m, {:?}", cells[4], sites.warnings()));
            }
        }
    }
    assert_eq!(faults, [""; 0]);
}

const GRID: &str = r#"PROJCS["Own",GEOGCS["Own",DATUM["Own",SPHEROID["Airy",6377563.396,299.3249646]SHIFT],PRIMEM["Greenwich",0],UNIT["degree",0.0174532925199433]],PROJECTION["Transverse_Mercator"],PARAMETER["latitude_of_origin",49],PARAMETER["central_meridian",-2],PARAMETER["scale_factor",0.9996012717],PARAMETER["false_easting",400000],PARAMETER["false_northing",-100000],UNIT["metre",1]MORE]"#;

#[test]
fn no_part_of_a_definition_is_passed_over_in_silence() {
    for (more, expected) in [
        (r#",PARAMETER["Spin",3]"#, "without the parameter Spin"),
        (r#",EXTENSION["LOCAL_WARP","yes"]"#, "without the part EXTENSION[LOCAL_WARP]"),
        (
            r#",AUTHORITY["EPSG","32630"]"#,
            "without its code EPSG:32630, which has other parameters",
        ),
        (r#",EXTENSION["PROJ4","+proj=moll +R=6371000"]"#, "is not known"),
    ] {
        let definition = GRID.replace("SHIFT", "").replace("MORE", more);
        let sites = read(layer(&definition, &[[4e5, 3e5], [4.1e5, 3e5]])).unwrap();
        assert!(sites.warnings().concat().contains(expected), "{more}: {:?}", sites.warnings());
    }
    let whole = GRID.replace("SHIFT", "").replace("MORE", r#",PARAMETER["Spin",0]"#);
    assert_eq!(read(layer(&whole, &[[4e5, 3e5], [4.1e5, 3e5]])).unwrap().warnings(), [""; 0]);
}

#[test]
fn a_definitions_own_shift_is_taken_and_a_missing_one_is_warned_of() {
    let (point, near) = ([4e5, 3e5], [-2.0, 52.6]);
    let (listed, sites) = converted("EPSG:27700", point, near);
    assert!(sites.source().ends_with("to about 2 m") && sites.warnings().is_empty());
    let bare = GRID.replace("MORE", "");
    let shift = [446.448, -125.157, 542.06, 0.15, 0.247, 0.842, -20.489];
    let in_wkt1 = bare.replace("SHIFT", &format!(",TOWGS84{shift:?}"));
    let parameters = shift.map(|it| if it == shift[6] { 1.0 + it * 1e-6 } else { it });
    let in_wkt2 = format!(
        r#"BOUNDCRS[SOURCECRS[{}],ABRIDGEDTRANSFORMATION["",METHOD["Position Vector"]{}]]"#,
        bare.replace("SHIFT", ""),
        parameters.map(|it| format!(r#",PARAMETER["",{it}]"#)).concat()
    );
    for definition in [in_wkt1, in_wkt2] {
        let (place, sites) = converted(&definition, point, near);
        assert!(metres_between(place, listed) < 0.01, "{definition}");
        assert!(sites.source().ends_with("whose accuracy is not stated"));
    }
    let (place, sites) = converted(&bare.replace("SHIFT", ""), point, near);
    assert!(metres_between(place, listed) > 50.0);
    assert!(sites.warnings()[0].ends_with("perhaps hundreds of metres off"));
}

#[test]
fn a_mangled_definition_is_no_panic() {
    let whole = GRID.replace("SHIFT", ",TOWGS84[1,2,3]").replace("MORE", "");
    let nested = "A[".repeat(100_000);
    let cut = (0..whole.len()).step_by(7).map(|at| [&whole[..at], &whole[at + 1..]].concat());
    for definition in cut.chain([nested, whole.replace("0.9996012717", "0")]) {
        let sites = read(layer(&definition, &[[4e5, 3e5], [4.1e5, 3e5]]));
        let points = sites.and_then(|it| it.points::<2>()).unwrap_or_default();
        assert!(points.as_flattened().iter().all(|it| it.is_finite()));
    }
}

#[test]
fn cassini_far_from_its_meridian_agrees_with_proj() {
    let (point, place) = ([-3122414.498126947, 1582186.4245546053], [-28.8, 12.6]);
    let (found, _) = converted("+proj=cass +datum=WGS84", point, place);
    assert!(metres_between(found, place) < 0.01, "{found:?}");
}
