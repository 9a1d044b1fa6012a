use std::io::{Cursor, Read};

use steiner_adapt::io::{Document, ReadOptions, Sites, read_sites};
use steiner_adapt::{SolveOptions, solve};

use crate::{case, read, read_with, zipped};

fn in_layer(file: &str, layer: &str) -> Sites {
    read_with(case(file), |options| options.layer = Some(layer.into())).unwrap()
}

fn first_properties(sites: &Sites) -> serde_json::Value {
    let solution = solve(&sites.points::<2>().unwrap(), &SolveOptions::default()).unwrap();
    let mut out = Vec::new();
    Document::from(&solution).with_sites(sites).write_geojson(&mut out).unwrap();
    serde_json::from_slice::<serde_json::Value>(&out).unwrap()["features"][0]["properties"].clone()
}

pub fn part(name: &str) -> Vec<u8> {
    let mut bytes = Vec::new();
    let mut archive = zip::ZipArchive::new(Cursor::new(case("layers.shp.zip"))).unwrap();
    archive.by_name(name).unwrap().read_to_end(&mut bytes).unwrap();
    bytes
}

#[test]
fn a_layer_keeps_its_system_its_encoding_and_its_properties() {
    for file in ["layers.shp.zip", "layers.gpkg"] {
        let feet = in_layer(file, "feet");
        assert_eq!(
            (feet.system().unwrap().definition(), feet.unit()),
            ("EPSG:2263", Some("US survey ft"))
        );
        assert!(feet.warnings().is_empty());
        let expected = serde_json::json!({ "kind": "terminal", "name": "Мост", "node": 0, "source_kind": "hub", "kw": 1.5 });
        assert_eq!(first_properties(&feet), expected);

        // A square of 400 m less a triangle of 15,000 m², and two squares alike.
        let yards = in_layer(file, "yards").points::<2>().unwrap();
        let centroid = (160_000.0 * 200.0 - 15_000.0 * 100.0) / 145_000.0;
        assert!((yards[0][0] - 500_000.0 - centroid).abs() < 1e-6, "{yards:?}");
        assert_eq!(yards[1], [501_150.0, 5_600_050.0]);
    }
    assert_eq!(in_layer("layers.shp.zip", "p27572").system().unwrap().definition(), "EPSG:27572");
}

#[test]
fn a_bare_shapefile_finds_its_parts_and_skips_deleted_rows() {
    let folder = tempfile::tempdir().unwrap();
    let write =
        |name: &str, bytes: Vec<u8>| std::fs::write(folder.path().join(name), bytes).unwrap();
    let open = || read_sites(&folder.path().join("a.b.shp"), &ReadOptions::default()).unwrap();
    write("a.b.shp", part("feet.shp"));
    assert!(open().system().is_none() && open().warnings()[0].contains("no .dbf"));

    let mut table = part("feet.dbf");
    let first_row = usize::from(u16::from_le_bytes([table[8], table[9]]));
    table[first_row] = b'*';
    write("a.b.DBF", table);
    write("a.b.prj", part("feet.prj"));
    let sites = open();
    assert_eq!((sites.count(), sites.name(0)), (2, Some("Парк")));
    assert_eq!(
        sites.points::<2>().unwrap(),
        in_layer("layers.shp.zip", "feet").points().unwrap()[1..]
    );
    assert!(sites.system().is_some() && sites.warnings()[0].contains("Windows-1251"));
}

pub const KML: &str = r#"<?xml version="1.0"?><kml xmlns="http://www.opengis.net/kml/2.2"><Document>
<Schema name="s"><SimpleField name="kw" type="double"/></Schema>
<Folder><name>Built</name>
<Placemark><name><![CDATA[A <1>]]></name><LookAt><longitude>0</longitude><latitude>0</latitude></LookAt>
<ExtendedData><Data name="owner"><displayName>Owner</displayName><value>B &amp; C</value></Data>
<SchemaData><SimpleData name="kw">2.5</SimpleData></SchemaData></ExtendedData>
<Point><coordinates> 179.9, -17.1, 4 </coordinates></Point></Placemark>
<Placemark><name>Mast</name><Model><Location><longitude>179.8</longitude><latitude>-17</latitude></Location></Model></Placemark>
</Folder><Folder><name>Planned</name>
<Placemark><name>Field</name><MultiGeometry><Polygon><outerBoundaryIs><LinearRing><coordinates>
179.9,-17 -179.7,-17 -179.7,-16.8 179.9,-16.8 179.9,-17</coordinates></LinearRing></outerBoundaryIs></Polygon></MultiGeometry></Placemark>
<Placemark><LineString><coordinates>0,0 1,1</coordinates></LineString></Placemark>
</Folder></Document></kml>"#;

#[test]
fn kml_gives_points_models_and_polygons_across_the_date_line() {
    let sites = read(KML).unwrap();
    let plain = read("lon,lat\n179.9,-17.1\n179.8,-17\n-179.9,-16.9\n").unwrap();
    let pairs = sites.points::<2>().unwrap().into_iter().zip(plain.points::<2>().unwrap());
    assert_eq!(pairs.filter(|(a, b)| (a[0] - b[0]).hypot(a[1] - b[1]) < 1e-6).count(), 3);
    let expected = serde_json::json!({ "kind": "terminal", "name": "A <1>", "node": 0, "owner": "B & C", "kw": 2.5 });
    assert_eq!(first_properties(&sites), expected);
    assert!(sites.warnings()[0].starts_with("1 line was passed over"));
    let kmz = zipped(&[("doc.kml", KML.as_bytes())]);
    assert_eq!(read_with(kmz, |options| options.layer = Some("built".into())).unwrap().count(), 2);
}

#[test]
fn a_view_that_never_ends_is_refused() {
    let file = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&file, case("pumps.gpkg")).unwrap();
    let endless = "DROP TABLE pumps; CREATE VIEW pumps AS WITH RECURSIVE n(i) AS \
        (SELECT 1 UNION ALL SELECT i + 1 FROM n) SELECT NULL AS geom FROM n WHERE i < 0";
    rusqlite::Connection::open(&file).unwrap().execute_batch(endless).unwrap();
    let error = read_sites(file.path(), &ReadOptions::default()).unwrap_err();
    assert!(error.to_string().contains("interrupted"), "{error}");
}

#[test]
fn a_curved_geometry_is_read_as_its_curve() {
    let file = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&file, case("pumps.gpkg")).unwrap();
    let start =
        |kind: u32, count: u32| [&[1][..], &kind.to_le_bytes(), &count.to_le_bytes()].concat();
    let path = |kind: u32, points: &[[f64; 2]]| {
        let numbers = points.as_flattened().iter().flat_map(|it| it.to_le_bytes());
        [start(kind, points.len() as u32), numbers.collect()].concat()
    };
    // Half a disc each way round, as an arc and a line, and then a whole one. The centroid shows the curve.
    let half = |[from, to]: [[f64; 2]; 2]| {
        [start(9, 2), path(8, &[from, [10.0, 51.0], to]), path(2, &[to, from])].concat()
    };
    let ([west, east], height) = ([[9.0, 50.0], [11.0, 50.0]], 4.0 / 3.0 / std::f64::consts::PI);
    for (ring, y) in [
        (half([west, east]), height),
        (half([east, west]), height),
        (path(8, &[west, east, west]), 0.0),
    ] {
        let blob = [&b"GP\0\x01\0\0\0\0"[..], &start(12, 1), &start(10, 1), &ring].concat();
        let database = rusqlite::Connection::open(&file).unwrap();
        database.execute_batch("DROP TABLE pumps; CREATE TABLE pumps (geom)").unwrap();
        database.execute("INSERT INTO pumps VALUES (?1)", [blob]).unwrap();
        drop(database);
        let mut options = ReadOptions::default();
        options.coordinates = Some(steiner_adapt::io::Coordinates::Planar);
        let [centroid] = read_sites(file.path(), &options).unwrap().points::<2>().unwrap()[..]
        else {
            panic!()
        };
        assert!((centroid[0] - 10.0).hypot(centroid[1] - 50.0 - y) < 2e-5, "{centroid:?}");
    }
}
