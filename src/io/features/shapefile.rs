//! Reading a .shp and the files of the same name beside it, as the "ESRI Shapefile Technical Description" (1998)
//! defines them.

use std::io::Cursor;

use geo::{Area, Contains, Geometry, LineString, MultiPolygon, Polygon};
use shapefile::record::traits::HasXY;
use shapefile::{PolygonRing, Shape, ShapeReader};

use super::{Feature, Layer, dbase};
use crate::io::earth::System;
use crate::io::properties::Properties;
use crate::io::{Cause, Error, ReadOptions};

fn broken(problem: impl ToString) -> Cause {
    Cause::malformed("as a shapefile", problem)
}

/// `companion` gives the file with another extension, if there is one.
pub(in crate::io) fn read(
    shp: &[u8],
    mut companion: impl FnMut(&str) -> Result<Option<Vec<u8>>, Cause>,
    options: &ReadOptions,
) -> Result<Layer, Error> {
    let shapes = shapes(shp, companion("shx")?)?;
    let definition = companion("prj")?.map(|bytes| String::from_utf8_lossy(&bytes).into_owned());
    let system = definition.filter(|text| !text.trim().is_empty()).map(|text| System::parse(&text));
    let (records, warning) = match companion("dbf")? {
        Some(table) => dbase::read(&table, companion("cpg")?.as_deref(), options)?,
        None => (
            vec![Some(Properties::default()); shapes.len()],
            Some("no .dbf was found beside it, so it has no names or other properties".to_owned()),
        ),
    };
    if records.len() != shapes.len() {
        let (shapes, records) = (shapes.len(), records.len());
        return Err(broken(format!("it has {shapes} shapes, and its .dbf {records} rows")).into());
    }
    let mut layer = Layer { title: "shapefile".to_owned(), system, ..Layer::default() };
    layer.warnings.extend(warning);
    for (feature, properties) in shapes.into_iter().zip(records) {
        properties.map_or(Ok(()), |properties| layer.push(Feature { properties, ..feature }))?;
    }
    Ok(layer)
}

/// An edited file can hold dead shapes, and live ones out of order. Only its index tells them apart.
fn shapes(shp: &[u8], index: Option<Vec<u8>>) -> Result<Vec<Feature>, Error> {
    let convert = |(number, shape): (usize, Result<Shape, shapefile::Error>)| {
        shape.map(feature).map_err(|error| broken(error).in_feature(number))
    };
    let Some(index) = index else {
        let mut reader = ShapeReader::new(Cursor::new(shp)).map_err(broken)?;
        if 2 * i64::from(reader.header().file_length) != shp.len() as i64 {
            return Err(broken("its size is not the one that its header states").into());
        }
        return reader.iter_shapes().enumerate().map(convert).collect();
    };
    let mut reader = ShapeReader::with_shx(Cursor::new(shp), Cursor::new(index))
        .map_err(|error| broken(format!("{error}, in it or its .shx")))?;
    (0..).map_while(|number| reader.read_nth_shape(number)).enumerate().map(convert).collect()
}

fn feature(shape: Shape) -> Feature {
    let height = match &shape {
        Shape::PointZ(point) => Some(point.z),
        Shape::MultipointZ(points) => points.points().iter().map(|it| it.z).find(|&z| z != 0.0),
        _ => None,
    };
    let geometry = match shape {
        Shape::Polygon(polygon) => Some(polygons(polygon.rings())),
        Shape::PolygonM(polygon) => Some(polygons(polygon.rings())),
        Shape::PolygonZ(polygon) => Some(polygons(polygon.rings())),
        other => other.try_into().ok(),
    };
    Feature { geometry, height, ..Feature::default() }
}

/// Rings come in any order, and some programs wind an outline as if it were a hole.
fn polygons(rings: &[PolygonRing<impl HasXY>]) -> Geometry {
    let line = |ring: &PolygonRing<_>| -> LineString {
        ring.points().iter().map(|point| (HasXY::x(point), HasXY::y(point))).collect()
    };
    let (outlines, holes): (Vec<_>, Vec<_>) =
        rings.iter().partition(|ring| matches!(ring, PolygonRing::Outer(_)));
    let mut polygons: Vec<Polygon> =
        outlines.into_iter().map(|ring| Polygon::new(line(ring), Vec::new())).collect();
    // A ring that starts at NaN never closes, and geo asserts that it does.
    let outlines = polygons
        .iter()
        .map(|it| it.exterior().is_closed().then(|| (it.clone(), it.unsigned_area())));
    let outlines: Vec<Option<(Polygon, f64)>> =
        outlines.take(if holes.is_empty() { 0 } else { usize::MAX }).collect();
    for hole in holes.into_iter().map(line) {
        // An island in a lake may have a pond of its own, so a hole goes to the smallest outline round it.
        let area = Polygon::new(hole.clone(), Vec::new()).unsigned_area();
        let holds = |(number, outline): (usize, &Option<(Polygon, f64)>)| {
            let (outline, own) = outline.as_ref().filter(|it| it.1 > area)?;
            let middles = hole.lines().map(|side| geo::Point((side.start + side.end) / 2.0));
            hole.points()
                .take(3)
                .chain(middles.take(3))
                .any(|it| outline.contains(&it))
                .then_some((number, *own))
        };
        match outlines.iter().enumerate().filter_map(holds).min_by(|a, b| a.1.total_cmp(&b.1)) {
            Some((number, _)) => polygons[number].interiors_push(hole),
            None => polygons.push(Polygon::new(hole, Vec::new())),
        }
    }
    MultiPolygon(polygons).into()
}
