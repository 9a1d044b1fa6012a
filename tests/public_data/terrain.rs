//! Rasters as GDAL reads them, and trees over terrain against their references.

use std::fs;
use std::path::Path;

use serde_json::{Value, json};
use steiner_adapt::io::Source;
use steiner_adapt::request::{Solve, TerrainOptions};
use steiner_adapt::{Failure, Network, Optimality, Point};

use super::data;

fn solved(case: &Value, folder: &Path) -> Network {
    let write = |key: &str| {
        let rows: Vec<Vec<f64>> = serde_json::from_value(case.get(key)?.clone()).unwrap();
        let header = format!(
            "ncols {}\nnrows {}\nxllcorner 0\nyllcorner 0\ncellsize {}\n",
            rows[0].len(),
            rows.len(),
            case["cell"]
        );
        let cells: String = rows.iter().rev().flatten().map(|value| format!("{value} ")).collect();
        fs::write(folder.join(key), header + &cells).unwrap();
        Some(folder.join(key))
    };
    let mut request =
        Solve::sites(serde_json::from_value::<Vec<Point<2>>>(case["points"].clone()).unwrap());
    (request.ground.terrain.cost_raster, request.ground.terrain.elevation) =
        (write("weights"), write("elevation"));
    Network::solve(&request).unwrap()
}

#[test]
#[ignore = "needs STEINER_ADAPT_DATA"]
fn the_exact_references_are_met_and_the_others_beaten() {
    let cases: Vec<Value> =
        serde_json::from_slice(&fs::read(data("references/terrain.json")).unwrap()).unwrap();
    let folder = tempfile::tempdir().unwrap();
    for mut case in cases {
        if case["name"] == "catenary" {
            // The listed catenary is only a local optimum. It is cheaper to go down to the lowest centres, at y = c, and
            // along them, as in Goldschmidt's solution. The weight is y/500.
            let [[left, height], [right, _]]: [Point<2>; 2] =
                serde_json::from_value(case["points"].clone()).unwrap();
            let c = 15.0_f64;
            let least = (c * (right - left) + height * (height * height - c * c).sqrt()
                - c * c * (height / c).acosh())
                / 500.0;
            assert!((solved(&case, folder.path()).cost() / least - 1.0).abs() < 1e-4);
            // Without that way down, it is the optimum.
            case["weights"].as_array_mut().unwrap()[..12].fill(json!(vec![5.0; 80]));
        }
        let network = solved(&case, folder.path());
        let excess = network.cost() / case["cost"].as_f64().unwrap() - 1.0;
        assert!(
            if case["exact"] == true { excess.abs() < 1e-4 } else { excess < 0.0 },
            "{}: {excess}",
            case["name"]
        );
        assert_eq!(network.optimality(), Optimality::Local);
    }
}

#[derive(serde::Deserialize)]
struct Expected {
    file: String,
    width: usize,
    height: usize,
    epsg: Option<u32>,
    west: f64,
    north: f64,
    sum_of_all_cells: f64,
}

/// The sum of a raster's cells, from the costs of links that run along its rows from edge to edge.
fn sum_of_cells(raster: &Expected, [across, down]: [f64; 2]) -> Result<f64, Failure> {
    let ends = [1e-6, raster.width as f64 - 1e-6].map(|cells| raster.west + across * cells);
    let terminals = (0..raster.height)
        .flat_map(|row| ends.map(|x| [x, raster.north - down * (row as f64 + 0.5)]));
    let rungs = (0..raster.height).map(|row| [2 * row, 2 * row + 1]);
    let edges = rungs.chain((1..raster.height).map(|row| [2 * row - 2, 2 * row]));
    let crs = raster.epsg.filter(|&code| code != 4326).map(|code| format!("EPSG:{code}"));
    let tree = json!({ "terminals": Vec::from_iter(terminals), "steiner": [], "edges": Vec::from_iter(edges), "crs": crs });
    let (mut rasters, folder) = (TerrainOptions::default(), tempfile::tempdir().unwrap());
    rasters.cost_raster = Some(data("rasters").join(&raster.file));
    Network::open_over(Source::bytes("rows", tree.to_string().into_bytes()), &rasters)?
        .write(&[folder.path().join("links.csv")])?;
    let mut links = csv::Reader::from_path(folder.path().join("links.csv")).unwrap();
    let column = links.headers().unwrap().iter().position(|it| it == "cost").unwrap();
    Ok(links
        .records()
        .take(raster.height)
        .map(|row| row.unwrap()[column].parse::<f64>().unwrap() / across)
        .sum())
}

#[test]
#[ignore = "needs STEINER_ADAPT_DATA"]
fn rasters_read_as_gdal_reads_them() {
    for raster in csv::Reader::from_path(data("rasters/expected.csv"))
        .unwrap()
        .deserialize::<Expected>()
        .map(Result::unwrap)
    {
        let cell = match &*raster.file {
            "boulder-srtm.asc" => [0.000_833_333_333; 2],
            "zion-nlcd.tif" => [31.530_298_224_786_595, 31.524_658_701_787_93],
            // Its rows are not straight in any plane, and the next test has it.
            "burundi-costs.tif" => continue,
            _ => [30.85; 2],
        };
        match (&*raster.file, sum_of_cells(&raster, cell)) {
            ("encodings/f32-lzma.tif", found) => {
                assert!(found.unwrap_err().to_string().contains("LZMA"))
            }
            ("encodings/f32-sparse.tif", found) => assert_eq!(found.unwrap(), f64::INFINITY),
            (file, found) => {
                assert!((found.unwrap() / raster.sum_of_all_cells - 1.0).abs() < 5e-8, "{file}")
            }
        }
    }
}

#[test]
#[ignore = "needs STEINER_ADAPT_DATA"]
fn burundi_is_tied_to_its_grid_along_its_roads() {
    let mut request = Solve::sites(data("existing/burundi-settlements.csv"))
        .tied_to(data("existing/burundi-grid.geojson"));
    request.ground.terrain.cost_raster = Some(data("rasters/burundi-costs.tif"));
    let network = Network::solve(&request).unwrap();
    // A spanning tree of scikit-image's routes costs this by the same rule, as the benchmark `terrain` finds.
    assert!(network.cost() < 0.8 * 158_331.0 && network.cost() > network.length() / 9.0);
    assert!(network.check(&Default::default()).unwrap().faults.is_empty());
}
