//! Reading each GIS format: a million features against a hundred thousand.

use std::fs::File;
use std::io::Write;
use std::path::{Path, PathBuf};
use std::time::Instant;

use shapefile::dbase::{FieldValue, Record, TableWriterBuilder};
use steiner_adapt::Point;
use steiner_adapt::harness::suite::random_points;
use steiner_adapt::io::{ReadOptions, read_sites};

use crate::timer::Timer;

const FILES: [&str; 7] = ["a.geojson", "a.geojsonl", "a.shp", "a.zip", "a.gpkg", "a.kml", "a.kmz"];

pub fn run(timer: &mut Timer) {
    let [small, large] = [100_000, 1_000_000].map(|count| {
        let folder = tempfile::tempdir().expect("a scratch folder");
        let sites: Vec<Point<2>> =
            random_points(count, 1).iter().map(|[x, y]| [10.0 + x, 50.0 + y]).collect();
        write_all(folder.path(), &sites).expect("the files can be written");
        FILES.map(|name| seconds(&folder.path().join(name), count))
    });
    for (name, (large, small)) in FILES.iter().zip(large.into_iter().zip(small)) {
        timer.ratio(&format!("reading {}, 1,000,000 ÷ 100,000", &name[1..]), large, small);
    }
}

/// The best of three.
fn seconds(path: &Path, count: usize) -> f64 {
    let once = |_| {
        let start = Instant::now();
        assert_eq!(
            read_sites(path, &ReadOptions::default()).expect("it can be read").count(),
            count
        );
        start.elapsed().as_secs_f64()
    };
    (0..3).map(once).fold(f64::INFINITY, f64::min)
}

type Written = Result<(), Box<dyn std::error::Error>>;

/// Each site has a name and a load.
fn write_all(folder: &Path, sites: &[Point<2>]) -> Written {
    let path = |extension: &str| folder.join("a").with_extension(extension);
    let each = |write: fn(usize, Point<2>) -> String| {
        (0..).zip(sites).map(|(n, &site)| write(n, site)).collect::<Vec<_>>()
    };
    let features = each(|n, [x, y]| {
        format!(
            r#"{{"type":"Feature","properties":{{"name":"S{n}","kw":{n}}},"geometry":{{"type":"Point","coordinates":[{x},{y}]}}}}"#
        )
    });
    std::fs::write(path("geojsonl"), features.join("\n"))?;
    std::fs::write(
        path("geojson"),
        format!(r#"{{"type":"FeatureCollection","features":[{}]}}"#, features.join(",")),
    )?;
    let placemarks = each(|n, [x, y]| {
        format!(
            r#"<Placemark><name>S{n}</name><ExtendedData><Data name="kw"><value>{n}</value></Data></ExtendedData><Point><coordinates>{x},{y}</coordinates></Point></Placemark>"#
        )
    });
    std::fs::write(
        path("kml"),
        format!("<kml><Document>{}</Document></kml>", placemarks.join("\n")),
    )?;
    write_shapefile(&path("shp"), sites)?;
    write_geopackage(&path("gpkg"), sites)?;
    write_zip(&path("kmz"), &[path("kml")])?;
    write_zip(&path("zip"), &["shp", "shx", "dbf", "prj"].map(path))
}

fn write_shapefile(path: &Path, sites: &[Point<2>]) -> Written {
    let table = TableWriterBuilder::new()
        .add_character_field("name".try_into()?, 12)
        .add_numeric_field("kw".try_into()?, 10, 0);
    let mut writer = shapefile::Writer::from_path(path, table)?;
    for (n, &[x, y]) in (0_u32..).zip(sites) {
        let mut record = Record::default();
        record.insert("name".to_owned(), FieldValue::Character(Some(format!("S{n}"))));
        record.insert("kw".to_owned(), FieldValue::Numeric(Some(n.into())));
        writer.write_shape_and_record(&shapefile::Point::new(x, y), &record)?;
    }
    Ok(std::fs::write(path.with_extension("prj"), "EPSG:4326")?)
}

fn write_geopackage(path: &Path, sites: &[Point<2>]) -> Written {
    std::fs::copy(Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/cases/layers.gpkg"), path)?;
    let database = rusqlite::Connection::open(path)?;
    database.execute_batch(
        "BEGIN; DELETE FROM gpkg_geometry_columns WHERE table_name != 'pumps'; DELETE FROM pumps; ALTER TABLE pumps ADD kw",
    )?;
    let mut insert = database.prepare("INSERT INTO pumps (geom, name, kw) VALUES (?1, ?2, ?3)")?;
    for (n, [x, y]) in (0_u32..).zip(sites) {
        let point =
            [&b"GP\0\x01\xE6\x10\0\0\x01\x01\0\0\0"[..], &x.to_le_bytes(), &y.to_le_bytes()]
                .concat();
        insert.execute((point, format!("S{n}"), n))?;
    }
    Ok(database.execute_batch("COMMIT")?)
}

fn write_zip(path: &Path, files: &[PathBuf]) -> Written {
    let mut archive = zip::ZipWriter::new(File::create(path)?);
    for file in files {
        let name = file.file_name().unwrap_or_default().to_string_lossy();
        archive.start_file(
            name,
            zip::write::SimpleFileOptions::default().compression_level(Some(1)),
        )?;
        archive.write_all(&std::fs::read(file)?)?;
    }
    Ok(archive.finish().map(drop)?)
}
