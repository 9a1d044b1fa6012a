//! Reading a definition in WKT or PROJJSON as GDAL reads it. proj-wkt passes over what it does not know, and can then
//! be thousands of kilometres out. Here whatever is not understood makes the system unknown, or is kept as a doubt.

use proj_core::{
    Ellipsoid, HelmertParams, LinearUnit, lookup_datum_code_for_crs, lookup_datum_code_for_name,
    lookup_datum_epsg,
};

use super::datum::{self, Datum};
use super::method::{self, Parameters, Projection, Quantity};
use super::model::{Axes, Grid, Model};
use super::node::{Node, letters};
use super::proj_string;

const GEOGRAPHIC: &str = "GEOGCS GEOGCRS GEOGRAPHICCRS GEODCRS GEODETICCRS BASEGEOGCRS BASEGEODCRS";
const PROJECTED: &str = "PROJCS PROJCRS PROJECTEDCRS";
const DATUM: &str = "DATUM GEODETICDATUM TRF ENSEMBLE";
/// The other parts of a system that are read, or that have no bearing on a position.
const UNDERSTOOD: &str = "PRIMEM PRIMEMERIDIAN UNIT ANGLEUNIT LENGTHUNIT LINUNIT CS AXIS PROJECTION \
    CONVERSION PARAMETER AUTHORITY ID USAGE SCOPE AREA BBOX REMARK METADATA DYNAMIC VERTICALEXTENT TIMEEXTENT";
/// These names of Web Mercator came with parameters that describe the ordinary Mercator, some 20 km away.
const WEB_MERCATOR: [&str; 4] = ["pseudomercator", "webmercator", "googlemaps", "popularvisuali"];
const DEGREE: f64 = std::f64::consts::PI / 180.0;

/// The horizontal system within a compound or a bound one.
pub(super) fn horizontal(node: &Node) -> &Node {
    match node.children.first() {
        Some(first) if node.is("COMPD_CS COMPOUNDCRS BOUNDCRS SOURCECRS HVCOORDSYS") => {
            horizontal(first)
        }
        _ => node,
    }
}

pub(super) fn model(whole: &Node) -> Option<Model> {
    let node = horizontal(whole);
    let mut model = if node.is(PROJECTED) { projected(node)? } else { geographic(node)? };
    if let Some(shift) = whole.child("ABRIDGEDTRANSFORMATION TRANSFORMATION") {
        model.datum.declared = bound_shift(shift);
        model
            .doubts
            .extend(model.datum.declared.is_none().then(|| "its shift of datum".to_owned()));
    }
    model.checked()
}

fn geographic(node: &Node) -> Option<Model> {
    let is_in_angles = node.child("CS").is_none_or(|it| letters(it.name()) == "ellipsoidal");
    let given = node.child(DATUM).filter(|_| node.is(GEOGRAPHIC) && is_in_angles)?;
    let shape = given.child("SPHEROID ELLIPSOID")?;
    let radius = shape.number()? * shape.unit().unwrap_or(1.0);
    let ellipsoid = match shape.numbers.get(1).filter(|it| it.is_normal()) {
        Some(&inverse_flattening) => Ellipsoid::from_a_rf(radius, inverse_flattening).ok()?,
        None => Ellipsoid::sphere(radius).ok()?,
    };
    let name = given.name();
    let by_name = [name, name.trim_start_matches("D_"), name.trim_end_matches(" ensemble")];
    let codes = (given.code().into_iter())
        .chain(node.code().and_then(lookup_datum_code_for_crs))
        .chain(by_name.into_iter().filter_map(lookup_datum_code_for_name));
    // A datum on another ellipsoid than its own is no longer that datum.
    let fits = |&code: &u32| {
        lookup_datum_epsg(code).is_some_and(|it| (it.ellipsoid().b() - ellipsoid.b()).abs() < 1.0)
    };
    let declared = given.child("TOWGS84").and_then(|shift| helmert(&shift.numbers));
    let (datum, _) = Datum::new(codes.into_iter().find(fits), ellipsoid, declared);
    let unit = axis_unit(node).unwrap_or(DEGREE);
    let meridian = node.child("PRIMEM PRIMEMERIDIAN").or(given.child("PRIMEM"));
    let meridian = meridian.map_or(Some(0.0), |it| {
        // GDAL and Esri give it in degrees, and the standard in the system's own unit.
        let in_degrees = datum::is_meridian(it.number()?);
        Some(degrees(it.number()?, it.unit().unwrap_or(if in_degrees { DEGREE } else { unit })))
    })?;
    let (axes, doubts) = (Axes::scaled(degrees(1.0, unit)), strangers(node).collect());
    unit.is_normal().then(|| Model { meridian, axes, doubts, ..Model::in_degrees(datum) })
}

fn projected(node: &Node) -> Option<Model> {
    let base_node = node.child(GEOGRAPHIC)?;
    let base = geographic(base_node)?;
    // GDAL goes by this alone, and writes it where the rest of the definition is wrong.
    if let Some(extension) = node.all("EXTENSION").find(|it| it.name() == "PROJ4") {
        let stated = proj_string::model(extension.texts.get(1)?)?;
        let is_shifted = stated.datum.code.is_some() || stated.datum.declared.is_some();
        return Some(if is_shifted { stated } else { Model { datum: base.datum, ..stated } });
    }
    let conversion = node.child("CONVERSION").unwrap_or(node);
    let (metres, radians) = (axis_unit(node)?, axis_unit(base_node).unwrap_or(DEGREE));
    let parameter = |it: &Node| {
        let value = match Quantity::of(it.name()) {
            Quantity::Length => it.number()? * it.unit().unwrap_or(metres),
            Quantity::Angle => degrees(it.number()?, it.unit().unwrap_or(radians)),
            Quantity::Ratio => it.number()? * it.unit().unwrap_or(1.0),
        };
        Some((it.name().to_owned(), value))
    };
    let mut given = Parameters(conversion.all("PARAMETER").map(parameter).collect::<Option<_>>()?);
    let name = conversion.child("PROJECTION METHOD")?.name();
    let Projection { method, axes, is_spherical } = method::projection(name, &mut given)?;
    let is_for_the_web = letters(name).starts_with("mercator")
        && (WEB_MERCATOR.iter().any(|it| letters(node.name()).contains(it))
            || node.code() == Some(3857));
    let (mut datum, mut ellipsoid) = (base.datum, base.datum.ellipsoid);
    if is_spherical || is_for_the_web {
        ellipsoid = Ellipsoid::sphere(ellipsoid.semi_major_axis()).ok()?;
    }
    if is_for_the_web && ellipsoid.semi_major_axis() == datum::WGS_84.ellipsoid.semi_major_axis() {
        datum = if datum.ellipsoid.flattening() == 0.0 { datum::WGS_84 } else { datum };
    }
    let unused = given.unused().map(|name| format!("the parameter {name:.60}"));
    Some(Model {
        datum,
        grid: Some(Grid {
            method,
            ellipsoid,
            unit: LinearUnit::from_meters_per_unit(metres).ok()?,
        }),
        axes: stated_axes(node).unwrap_or(axes),
        doubts: base.doubts.iter().cloned().chain(strangers(node)).chain(unused).collect(),
        ..base
    })
}

/// An angle in degrees. A unit that is a degree or a grad but for rounding counts as exactly that.
fn degrees(value: f64, radians: f64) -> f64 {
    let size = radians / DEGREE;
    value * [1.0, 0.9].into_iter().find(|it| (size / it - 1.0).abs() < 1e-8).unwrap_or(size)
}

fn axis_unit(node: &Node) -> Option<f64> {
    node.unit().or_else(|| node.child("AXIS")?.unit())
}

fn stated_axes(node: &Node) -> Option<Axes> {
    let initial = |axis: &Node| axis.texts.last()?.to_lowercase().chars().next();
    let mut initials = node.all("AXIS").map(initial);
    Some(Axes::pointing([initials.next()??, initials.next()??]))
}

fn strangers(node: &Node) -> impl Iterator<Item = String> {
    let is_known = |it: &&Node| [GEOGRAPHIC, DATUM, UNDERSTOOD].iter().any(|known| it.is(known));
    let describe = |it: &Node| format!("the part {:.40}[{:.40}]", it.keyword, it.name());
    node.children.iter().filter(move |it| !is_known(it)).map(describe)
}

/// Three translations, and perhaps three rotations of the position vector and a change of scale.
fn helmert(given: &[f64]) -> Option<HelmertParams> {
    match *given {
        [x, y, z] => HelmertParams::translation(x, y, z).ok(),
        [x, y, z, a, b, c, scale] => HelmertParams::new(x, y, z, a, b, c, scale).ok(),
        _ => None,
    }
}

fn bound_shift(shift: &Node) -> Option<HelmertParams> {
    let mut given: Vec<f64> = shift.all("PARAMETER").map(Node::number).collect::<Option<_>>()?;
    if let [_, _, _, rotations @ .., scale] = &mut given[..] {
        if letters(shift.child("METHOD")?.name()).contains("coordinateframe") {
            rotations.iter_mut().for_each(|it| *it = -*it);
        }
        // The abridged form has the scale itself, and not its excess in parts per million.
        if shift.is("ABRIDGEDTRANSFORMATION") {
            *scale = (*scale - 1.0) * 1e6;
        }
    }
    helmert(&given)
}
