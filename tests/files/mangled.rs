use steiner_adapt::harness::suite::random_points;
use steiner_adapt::io::{Contents, Document, ReadOptions, parse, read_sites};
use steiner_adapt::{SolveOptions, solve};

use crate::{case, read, workbook, zipped};

fn samples() -> Vec<Vec<u8>> {
    let named = "Survey\nname,lon,lat,note\nÅ,1.5,2.5,\"a, b\"\nB,1°30'E,3.5,\nC,2.5,2,x\n";
    let sites = read(named).unwrap();
    let solution = solve(&sites.points::<2>().unwrap(), &SolveOptions::default()).unwrap();
    let (document, mut json, mut geojson) =
        (Document::from(&solution).with_sites(&sites), Vec::new(), Vec::new());
    document.write_json(&mut json).and(document.write_geojson(&mut geojson)).unwrap();
    let texts = [
        named,
        "name x (m) y (m)\n# note\nDam Road 1.200,5 3\n\"B\" 4 5e1\n",
        "id;WKT\n1;POINT (1 2)\n2;\"SRID=25832;POINT Z (3 4 5)\"\n",
        "2\n2\n0 0\n1 1\n1\n.5 .5\n",
        "NAME: a\nDIMENSION: 2\nEDGE_WEIGHT_TYPE: GEO\nNODE_COORD_SECTION\n1 16.47 96.1\n2 17.2 95.3\nEOF\n",
        "33D32945 STP\nSECTION Graph\nNodes 2\nEND\nDDD 1 0 0 0\nDDD 2 1 1 1\nEOF\n",
    ];
    let utf16 = format!("\u{FEFF}{named}").encode_utf16().flat_map(u16::to_le_bytes).collect();
    texts
        .map(Vec::from)
        .into_iter()
        .chain([json, geojson, utf16, workbook(&[("Sites", "x,y\n1,2.5\n3,4")])])
        .chain(
            ["pumps.geojsonl", "pumps-epsg4277.geojson", "mixed-point-polygon.geojson"].map(case),
        )
        .collect()
}

/// Returns whether the bytes were accepted. Whatever is accepted must be usable.
fn try_reading(bytes: &[u8]) -> bool {
    fn check<const D: usize>(contents: &Contents) {
        assert!(
            contents
                .sites()
                .points::<D>()
                .unwrap()
                .as_flattened()
                .iter()
                .all(|value| value.is_finite())
        );
        if let Contents::Tree(file) = contents {
            assert!(file.tree::<D>().map_or(true, |tree| tree.length().is_finite()));
        }
    }
    let contents = parse(bytes, &ReadOptions::default());
    contents
        .map(|contents| {
            if contents.sites().dimension() == 2 {
                check::<2>(&contents)
            } else {
                check::<3>(&contents)
            }
        })
        .is_ok()
}

#[test]
fn cut_and_mangled_files_give_an_error_and_never_a_panic() {
    const TROUBLE: [&str; 16] = [
        "",
        "\"",
        "\n",
        ",",
        " ",
        "-",
        "é",
        "#",
        "(",
        "[",
        "}",
        "e999",
        "99999999999999999999",
        "\0",
        ".",
        "°",
    ];
    for (seed, sample) in (0..).zip(samples()) {
        assert!(try_reading(&sample));
        let mut refused = (0..sample.len())
            .step_by(sample.len().div_ceil(600))
            .filter(|&cut| !try_reading(&sample[..cut]))
            .count();
        for edits in random_points::<3>(3 * 1500, seed).chunks(3) {
            let mut bytes = sample.clone();
            for &[place, span, pick] in &edits[..1 + (edits[0][0] * 1e6) as usize % 3] {
                let start = (place * bytes.len() as f64) as usize;
                let end = (start + (span * 4.0) as usize).min(bytes.len());
                let random_byte = [(pick * 1e6) as u32 as u8];
                bytes.splice(
                    start..end,
                    TROUBLE
                        .get((pick * 20.0) as usize)
                        .map_or(&random_byte[..], |text| text.as_bytes())
                        .to_vec(),
                );
            }
            refused += usize::from(!try_reading(&bytes));
        }
        assert!(refused > 100, "sample {seed}: only {refused} refused");
    }
}

#[test]
fn limits_are_refused_by_name() {
    assert!(read("[".repeat(100_000)).unwrap_err().to_string().contains("128 levels of nesting"));
    assert!(read("0,0\n".repeat(10_001_000)).unwrap_err().to_string().contains("10000000 sites"));
    let sparse = tempfile::NamedTempFile::new().unwrap();
    sparse.as_file().set_len(3 << 30).unwrap();
    assert!(
        read_sites(sparse.path(), &ReadOptions::default())
            .unwrap_err()
            .to_string()
            .contains("2147483648 bytes")
    );
}

/// Overwrites a few bytes, so that the offsets in a binary file still lead somewhere. `wrap` packs the result.
fn overwrite(sample: &[u8], wrap: impl Fn(&[u8]) -> Vec<u8>) {
    const TROUBLE: [&[u8]; 5] =
        [&[0], &[0xFF; 4], &[0xFF, 0xFF, 0xFF, 0x7F], &[0x7F, 0xFF, 0xFF, 0xFF], b"9"];
    let rounds = std::env::var("STEINER_ADAPT_SEEDS").map_or(300, |count| count.parse().unwrap());
    assert!(try_reading(&wrap(sample)));
    let cuts = (0..sample.len()).step_by(sample.len().div_ceil(100));
    let mut refused = cuts.filter(|&cut| !try_reading(&wrap(&sample[..cut]))).count();
    let used: Vec<usize> = (0..sample.len())
        .filter(|&at| sample[at.saturating_sub(8)..=at].iter().any(|&byte| byte != 0))
        .collect();
    for edits in random_points::<2>(2 * rounds, sample.len() as u64).chunks(2) {
        let mut bytes = sample.to_vec();
        for &[place, pick] in edits {
            let random_byte = [(pick * 1e6) as u32 as u8];
            let new = TROUBLE.get((pick * 10.0) as usize).copied().unwrap_or(&random_byte);
            let start = used[(place * used.len() as f64) as usize];
            bytes[start..].iter_mut().zip(new).for_each(|(old, new)| *old = *new);
        }
        refused += usize::from(!try_reading(&wrap(&bytes)));
    }
    assert!(refused > 20, "only {refused} refused");
}

/// Mangles each file in an archive in turn, under a sound checksum.
fn overwrite_inside(archive: &[u8], is_wanted: fn(&str) -> bool, is_mangled: fn(&str) -> bool) {
    let mut archive = zip::ZipArchive::new(std::io::Cursor::new(archive)).unwrap();
    let mut files = Vec::new();
    for index in 0..archive.len() {
        let (mut file, mut bytes) = (archive.by_index(index).unwrap(), Vec::new());
        std::io::copy(&mut file, &mut bytes).unwrap();
        files.extend(
            Some((file.name().unwrap().into_owned(), bytes)).filter(|(name, _)| is_wanted(name)),
        );
    }
    for (target, sample) in files.iter().filter(|(name, _)| is_mangled(name)) {
        overwrite(sample, |mangled| {
            let files = files
                .iter()
                .map(|(name, bytes)| (&**name, if name == target { mangled } else { bytes }));
            zipped(&files.collect::<Vec<_>>())
        });
    }
}

#[test]
fn mangled_workbooks_never_panic() {
    overwrite(&case("pumps.xls"), <[u8]>::to_vec);
    overwrite(&case("pumps.ods"), <[u8]>::to_vec);
    overwrite_inside(&case("pumps.ods"), |_| true, |name| name == "content.xml");
    overwrite_inside(&case("fractional-ids.xlsx"), |_| true, |name| name.ends_with("sheet1.xml"));
}

#[cfg(feature = "gis")]
#[test]
fn mangled_gis_files_never_panic() {
    for sample in
        [case("pumps.gpkg"), case("pumps.kmz"), case("pumps.shp.zip"), crate::gis::KML.into()]
    {
        overwrite(&sample, <[u8]>::to_vec);
    }
    let is_data = |name: &str| [".shp", ".shx", ".dbf"].iter().any(|ending| name.ends_with(ending));
    overwrite_inside(
        &case("layers.shp.zip"),
        |name| name.starts_with("yards") && !name.ends_with("prj"),
        is_data,
    );
    overwrite_inside(&case("layers.shp.zip"), |name| name == "feet.shp", is_data);
}

#[test]
fn an_archive_is_counted_as_it_unpacks() {
    // Every entry is the same 64 MiB.
    let mut one = zip::ZipWriter::new_stream(Vec::new());
    one.start_file("zeros", zip::write::SimpleFileOptions::default()).unwrap();
    std::io::copy(&mut std::io::Read::take(std::io::repeat(0), 64 << 20), &mut one).unwrap();
    let mut one =
        zip::ZipArchive::new(std::io::Cursor::new(one.finish().unwrap().into_inner())).unwrap();
    let mut all = zip::ZipWriter::new_stream(Vec::new());
    for name in (0..32).map(|index| format!("{index}.csv")).chain(["xl/workbook.xml".into()]) {
        all.raw_copy_file_rename(one.by_index(0).unwrap(), name).unwrap();
    }
    let mut bytes = all.finish().unwrap().into_inner();
    // The flag that says "sizes follow the data", which makes the archive's own total unknown.
    let directory = bytes.windows(4).position(|word| word == b"PK\x01\x02").unwrap();
    bytes[directory + 8] |= 8;
    assert_eq!(
        zip::ZipArchive::new(std::io::Cursor::new(&bytes)).unwrap().decompressed_size(),
        None
    );
    let error = read(bytes).unwrap_err().to_string();
    assert!(error.contains("2147483648 bytes"), "{error}");

    let cell = r#"<table:table-cell table:number-columns-repeated="16000" office:value="1"/>"#;
    let content =
        format!(r#"<table:table><table:table-row table:number-rows-repeated="1000000">{cell}"#);
    assert!(
        read(zipped(&[("content.xml", content.as_bytes())]))
            .unwrap_err()
            .to_string()
            .contains("16777216 cells")
    );
}
