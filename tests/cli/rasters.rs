//! Reading rasters. The GeoTIFFs in `tests/rasters` were written by GDAL. Each ramp rises 7.5 m in a cell of 10 m.

use std::fs;

use crate::support::{Sandbox, assert_near};

fn with_rasters() -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.copy_from("tests/rasters", ".");
    sandbox.write("pair.csv", "name,x,y\nWest,500050,5000200\nEast,500350,5000200\n");
    sandbox
}

#[test]
fn a_ramp_is_the_same_in_every_unit_and_system() {
    let sandbox = with_rasters();
    for ramp in ["scaled", "feet", "vertical-system", "no-system", "own-system", "turned"] {
        assert_near(
            sandbox.cost(&format!("solve pair.csv --crs 32632 --elevation ramp-{ramp}.tif")),
            375.0,
            1e-6,
        );
    }
    // The zone's scale on its central meridian is 0.9996, and sites in degrees are solved in true metres.
    sandbox.write("degrees.csv", "lon,lat\n9.0006,45.155\n9.0044,45.155\n");
    let cost = sandbox.cost("solve degrees.csv --elevation ramp-feet.tif");
    assert_near(
        cost / sandbox.json("costed.json")["length"].as_f64().unwrap(),
        f64::hypot(1.0, 0.75 * 0.9996),
        1e-6,
    );
}

#[test]
fn an_ascii_grid_may_be_written_in_many_ways() {
    let sandbox = Sandbox::new();
    sandbox.write("pair.csv", "x,y\n10,5\n30,5\n");
    for text in [
        "ncols 2\nnrows 2\nxllcorner 0\nyllcorner 0\ncellsize 20\n9 9\n1.5 2.5\n",
        "\u{FEFF}NCOLS 2\r\nNROWS 2\r\nXLLCENTER 10\r\nYLLCENTER 10\r\nCELLSIZE 20\r\nNODATA_VALUE -1\r\n-1 9 1,5\r\n2,5\x1A",
        "nrows 1\nncols 2\nxllcorner 0\nyllcorner 0\ndx 20\ndy 8\n\t15e-1\t2.5",
    ] {
        assert_near(
            sandbox
                .write("costs.txt", text)
                .cost("solve pair.csv --planar --cost-raster costs.txt"),
            40.0,
            1e-12,
        );
    }
}

#[test]
fn a_prj_file_gives_the_system_and_the_unit_of_the_heights() {
    let sandbox = with_rasters();
    let rows = "0 984.251968503937\n".repeat(2);
    sandbox.write(
        "ramp.asc",
        format!("ncols 2\nnrows 2\nxllcorner 499800\nyllcorner 5000000\ncellsize 400\n{rows}"),
    );
    sandbox.write("ramp.prj", "Projection UTM\nZone 32\nDatum WGS84\nZunits FEET\nUnits METERS\n");
    assert_near(sandbox.cost("solve pair.csv --crs 32632 --elevation ramp.asc"), 375.0, 1e-9);
    sandbox.refuse(
        "solve pair.csv --crs 32633 --elevation ramp.asc",
        "West, at 500050, 5000200, lies off the raster",
    );
}

#[test]
fn a_missing_tile_is_solid() {
    let sandbox = with_rasters();
    sandbox.write("pair.csv", "x,y\n500100,5000240\n500380,5000240\n");
    assert_near(
        sandbox.cost("solve pair.csv --crs 32632 --cost-raster sparse.tif"),
        2.0 * (100.0 + 160.0 + 100.0),
        1e-9,
    );
}

#[test]
fn a_raster_in_degrees_may_lie_across_the_date_line() {
    let sandbox = with_rasters();
    sandbox.write("pair.csv", "lon,lat\n179.955,60\n-179.955,60\n");
    // The weight rises evenly from 16 to 25 between the sites.
    let cost = sandbox.cost("solve pair.csv --cost-raster degrees.tif");
    assert_near(cost / sandbox.json("costed.json")["length"].as_f64().unwrap(), 20.5, 1e-5);
    sandbox
        .write("plain.csv", "x,y\n500,600\n700,800\n")
        .refuse("solve plain.csv --cost-raster degrees.tif", "--crs");
}

#[test]
fn only_a_window_of_a_vast_raster_is_read() {
    let sandbox = with_rasters();
    assert!(
        sandbox
            .succeed("solve pair.csv --crs 32632 --elevation vast.tif -o tree.json")
            .out
            .contains("a window of its 20000 × 20000")
    );
    sandbox.write("far.csv", "name,dx,dy\nWest,-30000,0\nEast,-30000,400\n");
    assert_near(sandbox.cost("adapt tree.json far.csv"), 500.0, 1e-9);
    sandbox.write("wide.csv", "x,y\n410000,4910000\n590000,5090000\n");
    sandbox.refuse("solve wide.csv --crs 32632 --elevation vast.tif", "more than 50000000 cells");
}

#[test]
fn bad_cells_and_sites_are_named() {
    let sandbox = Sandbox::new();
    let marked = |mark: f64| move |x: f64, y: f64| if (x, y) == (25.0, 75.0) { mark } else { 1.0 };
    sandbox.grid("zero.asc", 10, 10.0, marked(0.0)).grid("gap.asc", 10, 10.0, marked(f64::NAN));
    sandbox.grid("wall.asc", 10, 10.0, |x, y| if x == y { f64::NAN } else { 1.0 });
    sandbox
        .write("sites.csv", "name,x,y\nMill,90,10\nDam,25,75\nInn,80,10\n")
        .write("off.csv", "name,x,y\nMill,90,10\nFar,101,5\n");
    sandbox
        .write("one.csv", "1,2\n")
        .write("twice.csv", "class,weight\n0,2\n1,3\n0,4\n")
        .write("free.csv", "1,0\n");
    for (flags, words) in [
        (
            "sites.csv --cost-raster zero.asc",
            "zero.asc: the cell in row 3, column 3 (at 25.0, 75.0) has the weight 0",
        ),
        (
            "sites.csv --cost-raster zero.asc --classes one.csv",
            "(at 25.0, 75.0) has the class 0, which has no weight",
        ),
        ("sites.csv --cost-raster zero.asc --classes twice.csv", "twice.csv, line 4"),
        ("sites.csv --cost-raster zero.asc --classes free.csv", "free.csv, line 1"),
        (
            "sites.csv --cost-raster gap.asc",
            "Dam lies in solid ground: a cell of gap.asc that has no data",
        ),
        ("sites.csv --cost-raster wall.asc", "Dam is cut off"),
        ("off.csv --elevation zero.asc", "Far, at 101, 5, lies off the raster"),
        ("sites.csv --elevation sites.csv", "no GeoTIFF and no ASCII grid"),
        ("sites.csv --classes one.csv", "--cost-raster"),
        ("sites.csv --cost-raster gap.asc --max-slope 10", "--elevation"),
        ("sites.csv --elevation zero.asc --max-slope 90", "under 90"),
        ("fixtures/tetrahedron.csv --elevation zero.asc", "only in the plane"),
    ] {
        sandbox.refuse(&format!("solve {flags}"), words);
    }
}

#[test]
fn cut_and_mangled_rasters_never_crash() {
    let sandbox = with_rasters();
    sandbox.grid("ramp.asc", 12, 1e6, |x, _| x);
    for name in ["ramp-scaled.tif", "ramp-own-system.tif", "sparse.tif", "ramp.asc"] {
        let whole = fs::read(sandbox.path(name)).unwrap();
        for turn in 1..12 {
            let (place, command) =
                (turn * whole.len() / 13, "solve pair.csv --crs 32632 --elevation bad");
            sandbox.write("bad", &whole[..place / 2]).refuse(command, "error: bad");
            let mut mangled = whole.clone();
            mangled[place / 3..][..2].fill(0xFF - turn as u8);
            assert!(
                [0, 2].contains(&sandbox.write("bad", mangled).run(command).code),
                "{name}, {turn}"
            );
        }
    }
}

#[test]
fn a_tree_says_when_its_raster_has_moved_or_changed() {
    let sandbox = Sandbox::new();
    let cost = sandbox
        .cost("solve fixtures/hills.csv --elevation fixtures/hills.asc -o fixtures/tree.json");
    sandbox.write("moved.csv", "name,dx,dy\nMill,0,0\n");
    fs::rename(sandbox.path("fixtures"), sandbox.path("project")).unwrap();
    sandbox.succeed("check project/tree.json");
    fs::rename(sandbox.path("project/hills.asc"), sandbox.path("heights.asc")).unwrap();
    for command in [
        "check project/tree.json",
        "sensitivity project/tree.json",
        "adapt project/tree.json moved.csv --method first-order",
    ] {
        sandbox.refuse(command, "has moved or is missing; pass --elevation");
        assert!(
            !sandbox
                .succeed(&format!("{command} --elevation heights.asc"))
                .err
                .contains("not the raster")
        );
    }
    assert_eq!(sandbox.cost("adapt project/tree.json --elevation heights.asc -o tree.json"), cost);
    sandbox.grid("heights.asc", 8, 400.0, |_, _| 0.0);
    sandbox
        .refuse("check tree.json", "has changed since the tree was made; pass --elevation again");
    sandbox.refuse(
        "adapt tree.json --elevation heights.asc --method first-order",
        "not the tree's own",
    );
    assert!(
        sandbox
            .succeed("adapt tree.json --elevation heights.asc -o flat.json")
            .err
            .contains("not the raster")
    );
    sandbox.succeed("solve project/hills.csv -o plane.json");
    assert_near(
        sandbox.json("flat.json")["cost"].as_f64().unwrap(),
        sandbox.json("plane.json")["length"].as_f64().unwrap(),
        1e-9,
    );
}
