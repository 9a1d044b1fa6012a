//! The files in `tests/layers`, most of which GDAL wrote. The expected figures are closed forms, or PROJ's.

use serde_json::json;

use crate::support::Sandbox;

fn sandbox() -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.copy_from("tests/layers", "");
    sandbox
}

#[track_caller]
fn assert_says(sandbox: &Sandbox, command: &str, code: i32, expected: &[&str]) {
    let run = sandbox.run(command);
    let said = run.out + &run.err;
    assert!(run.code == code && expected.iter().all(|it| said.contains(it)), "{command}\n{said}");
}

#[test]
fn every_system_puts_its_shapes_in_their_place() {
    let sandbox = sandbox();
    for (arguments, expected) in [
        ("merc_old.shp", ["length 14847.95", "EPSG:3857"]),
        (
            "merc_wgs84.geojson --obstacles merc_lake.shp",
            ["cost 16098.378", "converted from EPSG:3857"],
        ),
        ("utm32.geojson --obstacles yard_dbref.shp", ["cost 1006.225", "(E-N)), to about 1 m"]),
        ("albers.csv --crs albers_wkt2.prj", ["length 16585.739", "on the ground"]),
        ("albers.csv --crs ESRI:102600", ["length 16585.739", "ESRI:102600"]),
        ("albers_na.gpkg", ["length 11103.559", "ESRI:102008"]),
        ("austria_31251.shp", ["EPSG:31251", "its scale is off by at most"]),
        ("carree.gpkg", ["length 11113.275", "EPSG:32662"]),
        ("sidecar.csv", ["length 1484.896", "system from the .prj beside it"]),
    ] {
        assert_says(&sandbox, &format!("solve {arguments}"), 0, &expected);
    }
    sandbox.succeed("solve ferro_31289.geojson -o ferro.json");
    assert_says(
        &sandbox,
        "adapt ferro.json ferro_wgs84.geojson",
        0,
        &["to about 2 m", "0 terminals moved"],
    );
}

#[test]
fn no_layer_ring_height_or_route_is_lost() {
    let sandbox = sandbox();
    let among = "solve two.geojson --obstacles";
    for (command, code, expected) in [
        (
            &*format!("{among} multisurface.gpkg"),
            2,
            &[r#"["lakes", "woods"]"#, "multisurface.gpkg:NAME"][..],
        ),
        (&format!("{among} multisurface.gpkg:lakes"), 0, &["cost 1121.110", r#"layer "lakes""#]),
        (&format!("{among} nested.shp"), 0, &["cost 1080.000"]),
        (&format!("{among} ewkt_z.csv"), 0, &["cost 1024.621"]),
        (
            "solve north_south.geojson --obstacles band.geojson",
            0,
            &["cost 668506.", "the long way round"],
        ),
        ("check space.gpkg", 0, &["length 2390.402"]),
        ("check prop_cost_tree.gpkg", 2, &["length 1677.551", "pass --obstacles"]),
        ("check prop_cost_tree.gpkg --obstacles pond.geojson", 0, &["cost 1677.551"]),
        ("solve tour_move.kml", 0, &["3 terminals", "length 1484.896"]),
        ("solve tour_balloon.kml", 0, &["3 terminals", "length 1484.896"]),
        ("solve two.geojson:lakes", 2, &["a layer of a file that has none"]),
    ] {
        assert_says(&sandbox, command, code, expected);
    }
    sandbox.write("high.csv", "name,wkt\nA,POINT Z (500 500 7)\nB,POINT Z (900 500 9)\n");
    assert_says(&sandbox, "solve high.csv", 0, &["heights are not used", "length 400.0"]);
}

#[test]
fn a_side_crosses_the_date_line_only_where_that_is_plainly_meant() {
    let sandbox = sandbox();
    let ring = "179,60 179,70 -179,70 -179,60 179,60";
    let kml = format!(
        "<kml><Placemark><Polygon><outerBoundaryIs><LinearRing><coordinates>{ring}</coordinates></LinearRing></outerBoundaryIs></Polygon></Placemark></kml>"
    );
    sandbox.write("band.kml", kml);
    assert_says(
        &sandbox,
        "solve north_south.geojson --obstacles band.kml --weight 2",
        0,
        &["cost 445648."],
    );
    sandbox.write("near.csv", "lon,lat\n179.5,58\n179.5,62\n");
    sandbox
        .write("turned.csv", "weight,wkt\n2,\"POLYGON((179 60,-179 60,-179 70,179 70,179 60))\"\n");
    for (files, expected) in [
        ("near.csv --obstacles band.geojson", ["cost 445648.", "the long way"]),
        ("north_south.geojson --obstacles turned.csv", ["cost 668506.", "the long way"]),
        ("near.csv --obstacles turned.csv", ["at weight 2", "taken to cross the date line"]),
    ] {
        assert_says(&sandbox, &format!("solve {files}"), 0, &expected);
    }
}

#[cfg(unix)]
#[test]
fn a_symbolic_link_is_read_with_the_files_beside_its_target() {
    let sandbox = sandbox();
    for (target, link) in [("live.gpkg", "link.gpkg"), ("merc_old.shp", "link.shp")] {
        std::os::unix::fs::symlink(target, sandbox.path(link)).unwrap();
    }
    assert_says(&sandbox, "solve link.gpkg", 2, &["still in its -wal file"]);
    assert_says(&sandbox, "solve link.shp", 0, &["names from name", "length 14847.95"]);
}

#[test]
fn names_in_old_code_pages_are_read() {
    let sandbox = sandbox();
    sandbox.write("dos.csv", b"name,x,y\nK\x94ln,0,0\nStra\xE1e,1,0\nUlm,2,2\n");
    for (arguments, names) in [
        ("cp850.shp", ["Mühle", "Köln", "Straße"]),
        ("ldid.shp", ["Łódka", "Brzeg", "Opole"]),
        ("dos.csv --encoding cp850", ["Köln", "Straße", "Ulm"]),
    ] {
        sandbox.succeed(&format!("solve {arguments} -o t.json"));
        assert_eq!(sandbox.json("t.json")["names"], json!(names));
    }
}

#[test]
fn a_sites_properties_collide_with_no_field_in_any_case() {
    let sandbox = sandbox();
    sandbox.write("more.csv", "name,x,y,FID,Type,type,source_cost\nD,434000,234000,7,a,b,1\n");
    sandbox.succeed("solve prop_cost.geojson prop_length.geojson more.csv --obstacles pond.geojson -o t.geojson");
    let features = sandbox.json("t.geojson")["features"].clone();
    let keys = features
        .as_array()
        .unwrap()
        .iter()
        .flat_map(|it| it["properties"].as_object().unwrap().keys());
    assert_eq!(
        Vec::from_iter(std::collections::BTreeSet::from_iter(keys.map(String::as_str))).join(" "),
        "Type cost from from_name kind length length_at_1 name node source_FID source_Length source_cost \
            source_source_cost source_type status to to_name"
    );
    assert_eq!(features[0]["properties"]["source_source_cost"], "hi");
}

#[test]
fn sites_are_chosen_and_gathered() {
    let sandbox = sandbox();
    sandbox.write("kinds.csv", "name,x,y,kv\nA,0,0,11\nB,3,0,33.0\nC,3,4,33\nD,,,66\nE,3,9,\n");
    let nowhere = json!({ "type": "Feature", "properties": { "name": "Fog" }, "geometry": null });
    let mut layer = sandbox.json("two.geojson");
    layer["features"].as_array_mut().unwrap().push(nowhere);
    sandbox.write("fog.geojson", layer.to_string());
    sandbox.write("bare.csv", "name,x,y\nPlant,449940,5600050\n");
    insta::assert_snapshot!(sandbox.transcript(&[
        "solve unplaced.csv",
        "solve unplaced.csv --skip-unplaced",
        "solve fog.geojson",
        "solve fog.geojson --skip-unplaced",
        "solve mixed-kinds.geojson --where type=Building",
        "solve mixed-kinds.geojson --where type=House",
        "solve mixed-kinds.geojson --where sort=Building",
        "solve kinds.csv --where KV=33",
        "solve kinds.csv --where kv=33 --where kv=11 --where name!=C",
        "solve two-layers.gpkg:consumers two-layers.gpkg:plant",
        "solve bare.csv mixed-kinds.geojson --where type=Building",
        "solve bare.csv two.geojson --where type=Building",
        "solve bare.csv two-layers.gpkg",
        "solve bare.csv bare.csv",
        "solve ferro_wgs84.geojson ferro_31289.geojson",
    ]));
}

#[test]
fn ids_that_repeat_between_files_go_by_their_source() {
    let sandbox = sandbox();
    let (consumers, plant) = ("two-layers.gpkg:consumers", "two-layers.gpkg:plant");
    assert_says(
        &sandbox,
        &format!("solve {consumers} {plant} -o both.json"),
        0,
        &["length 311.752"],
    );
    assert_eq!(
        sandbox.json("both.json")["names"],
        json!(["consumers:0", "1", "2", "3", "plant:0"])
    );
    sandbox
        .write("plant.csv", "id,dx,dy\n0,-10,0\n")
        .succeed("adapt both.json plant.csv -o moved.json");
    assert_eq!(sandbox.json("moved.json")["terminals"][4], json!([449_930.0, 5_600_050.0]));

    sandbox.succeed(&format!("solve {consumers} -o first.json"));
    let added = format!("adapt first.json --add {plant} -o added.json");
    assert_says(&sandbox, &added, 0, &["311.752", "were named plant:ID"]);
    assert_says(
        &sandbox,
        &format!("adapt added.json --add {plant}"),
        2,
        &["already has a site named"],
    );
    assert_says(
        &sandbox,
        &format!("adapt first.json --add {consumers}"),
        2,
        &["already has a site named"],
    );
}

#[test]
fn a_format_that_is_not_read_is_named_with_a_way_on() {
    let sandbox = sandbox();
    std::fs::create_dir(sandbox.path("town.gdb")).unwrap();
    sandbox.write("town.osm.pbf", b"\0\0\0\x0D\x0A\x09OSMHeader\x18\x2F");
    sandbox.write("hill.asc", "ncols 2\nnrows 2\nxllcorner 0\nyllcorner 0\ncellsize 1\n1 2\n3 4\n");
    for (file, expected) in [
        ("water.inp", ["EPANET", "[COORDINATES]"]),
        ("cost.tif", ["GeoTIFF", "gdal_polygonize"]),
        ("hill.asc", ["ASCII grid", "gdal_polygonize"]),
        ("town.osm.pbf", ["OpenStreetMap", "ogr2ogr"]),
        ("town.gdb", ["file geodatabase", "ogr2ogr"]),
        ("nested.shx", ["index", "give the .shp"]),
    ] {
        assert_says(&sandbox, &format!("solve {file}"), 2, &expected);
        assert_says(&sandbox, &format!("solve two.geojson --obstacles {file}"), 2, &expected);
    }
}
