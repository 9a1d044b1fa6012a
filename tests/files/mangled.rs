use steiner_adapt::harness::suite::random_points;
use steiner_adapt::io::{Contents, Document, ReadOptions, parse, read_sites};
use steiner_adapt::{SolveOptions, solve};

use crate::{read, workbook};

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
