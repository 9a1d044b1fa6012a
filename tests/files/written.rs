//! Trees as GeoPackages and workbooks.

use calamine::{Data, Reader};
use steiner_adapt::Network;
use steiner_adapt::io::{Figure, Source};
use steiner_adapt::request::Solve;

fn text(name: &str, contents: &str) -> Source {
    Source::bytes(name, contents.into())
}

fn fixture(name: &str) -> Solve {
    Solve::sites(&*format!("{}/fixtures/{name}", env!("CARGO_MANIFEST_DIR")))
}

/// A house to be let out of, a marsh with a hole, a border, a road, a fence and a clearance.
fn among_everything() -> Solve {
    let mut request = Solve::sites(text("s", "name,x,y\nA,1,1\nB,30,2\nC,15,25\n"));
    let polygons = "weight,wkt\nsolid,\"POLYGON((0 0,3 0,3 3,0 3,0 0))\"\n\
        2,\"POLYGON((10 5,20 5,20 15,10 15,10 5),(12 7,14 7,14 9,12 7))\"\n";
    request.ground.obstacles.push(text("o", polygons));
    request.ground.within = Some(text("w", "POLYGON((-9 -9,40 -9,40 40,-9 40,-9 -9))"));
    request.ground.corridors.push(text("c", "weight,wkt\n0.5,\"LINESTRING(5 0,25 0)\"\n"));
    request.ground.barriers.push(text("b", "LINESTRING(12 20,18 20)"));
    (request.ground.let_out, request.ground.clearance) = (true, Some(0.5));
    request
}

#[test]
fn a_geopackage_reads_back_as_the_tree_on_every_ground() {
    let folder = tempfile::tempdir().unwrap();
    let mut own_grid = Solve::sites(text("s", "x,y\n100,2000\n900,2000\n500,2900\n"));
    own_grid.reading.crs = Some("+proj=tmerc +lon_0=9.5 +k=1 +ellps=GRS80".to_owned());
    let requests = [
        Solve::sites([[0.0, 0.0]]),
        Solve::sites([[0.0, 0.0], [1.0, 0.0], [0.0, 1.0]]),
        Solve::sites([[0.0, 0.0, 0.0], [1.0, 0.0, 0.5], [0.0, 1.0, 2.0]]),
        Solve::sites(text(
            "s",
            "name,lon,lat,kW,Cost\n007,179,0,1.5,a\n=B,-179,1,,b\nC,179.5,3,2,\n",
        ))
        .on(Figure::Ellipsoid),
        fixture("pumps.csv"),
        own_grid,
        among_everything(),
    ];
    for (number, request) in requests.iter().enumerate() {
        let [json, package] = ["t.json", "t.gpkg"].map(|name| folder.path().join(name));
        Network::solve(request).unwrap().write(&[&json, &package]).unwrap();
        let [first, second] = [json, package].map(|path| Network::open(path).unwrap());
        assert_eq!(second.warnings(), first.warnings(), "{number}");
        assert_eq!((second.optimality(), second.edges()), (first.optimality(), first.edges()));
        assert_eq!(
            (second.cost(), second.routes().unwrap()),
            (first.cost(), first.routes().unwrap())
        );
        let [first, second] = [first, second]
            .map(|it| serde_json::from_str::<serde_json::Value>(&it.to_json().unwrap()).unwrap());
        let keys = "format terminals names crs surface obstacles within corridors barriers clearance openings";
        keys.split(' ').for_each(|key| assert_eq!(second[key], first[key], "{number}: {key}"));
    }
}

#[test]
fn an_edit_to_a_geopackages_ground_is_taken_and_said() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("t.gpkg");
    Network::solve(&among_everything()).unwrap().write(&[&path]).unwrap();
    let database = rusqlite::Connection::open(&path).unwrap();
    database.execute_batch("DELETE FROM ground WHERE weight IS NULL").unwrap();
    let edited = Network::open(path.clone()).unwrap();
    assert!(edited.summary().contains("1 obstacle, 0 solid"), "{}", edited.summary());
    assert!(edited.warnings()[0].contains("its ground was edited"));
    let layer = Network::solve(&Solve::sites(&*format!("{}:junctions", path.display())));
    assert!(layer.is_err_and(|it| it.to_string().contains("states no coordinate system")));
}

#[test]
fn names_stay_text_in_a_workbook() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("t.xlsx");
    let sites = "name,x,y,serial\n007,0,0,1234567890123456789\n=1+1,3,0,2\n1-2,3,4,3\n";
    let network = Network::solve(&Solve::sites(text("s", sites))).unwrap();
    network.write(&[&path]).unwrap();
    let mut workbook = calamine::open_workbook_auto(&path).unwrap();
    let mut column = |sheet: &str, heading: &str| -> Vec<Data> {
        let range = workbook.worksheet_range(sheet).unwrap();
        let place = range.headers().unwrap().iter().position(|it| it == heading).unwrap();
        range.rows().skip(1).map(|row| row[place].clone()).collect()
    };
    assert_eq!(column("sites", "name"), ["007", "=1+1", "1-2"].map(|it| Data::String(it.into())));
    assert_eq!(column("sites", "serial")[0], Data::String("1234567890123456789".into()));
    let lengths =
        column("links", "length").into_iter().map(|it| calamine::DataType::get_float(&it).unwrap());
    assert!((lengths.sum::<f64>() - network.length()).abs() < 1e-12);
    let again = Network::solve(&Solve::sites(&*format!("{}:sites", path.display()))).unwrap();
    assert_eq!((again.length(), again.sites().name(0)), (network.length(), Some("007")));
}
