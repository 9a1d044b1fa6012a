//! Datums, and the choice of a shift from one to another among those in the EPSG registry.

use std::sync::{Arc, LazyLock};

use proj_core::{
    AreaOfUse, Coord, CoordinateOperation, CoordinateOperationId, CrsDef, DatumToWgs84, Ellipsoid,
    GeographicCrsDef, HelmertParams, SelectionOptions, Transform, ellipsoid, lookup_datum_epsg,
    lookup_operation,
};

use super::model::Step;
use crate::Point;

pub(super) const WGS_84: Datum =
    Datum { code: Some(6326), ellipsoid: ellipsoid::WGS84, declared: None };

/// Each prime meridian other than Greenwich, in degrees east of it. With it come the datums that count from it, each
/// beside the same datum as it is listed for Greenwich, which is the one that has the shifts.
const MERIDIANS: [(&str, f64, &[[u32; 2]]); 13] = [
    ("athens", 23.716_337_5, &[[6815, 6120]]),
    ("bern", 7.439_583_333_333, &[[6801, 6149]]),
    ("bogota", -74.080_916_666_667, &[[6802, 6218]]),
    ("brussels", 4.367_975, &[[6809, 6215]]),
    (
        "ferro",
        -17.666_666_666_667,
        &[[6805, 6312], [6818, 6156], [1055, 1052], [1188, 1188], [1189, 1189]],
    ),
    ("jakarta", 106.807_719_444_444, &[[6804, 6257], [6808, 6280], [6813, 6211], [6820, 6613]]),
    ("lisbon", -9.131_906_111_111, &[[6803, 6207], [6904, 6666]]),
    ("madrid", -3.687_375, &[[6903, 6903]]),
    ("oslo", 10.722_916_666_667, &[[6817, 6273]]),
    (
        "paris",
        2.337_229_17,
        &[
            [6807, 6275],
            [6810, 6297],
            [6811, 6304],
            [6816, 6223],
            [6819, 6307],
            [6821, 6671],
            [6902, 6902],
        ],
    ),
    ("paris_rgs", 2.337_208_333_333, &[[6901, 6901]]),
    ("rome", 12.452_333_333_333, &[[6806, 6265]]),
    ("stockholm", 18.058_277_777_778, &[[6814, 6308]]),
];

/// The shifts that are current and need no grid. A withdrawn one may be far out: the Swiss one was by 18 km.
static SHIFTS: LazyLock<Vec<CoordinateOperation>> = LazyLock::new(|| {
    let all = (1000..32768).map(CoordinateOperationId).filter_map(lookup_operation);
    all.filter(|shift| !shift.deprecated && !shift.uses_grids()).collect()
});

#[derive(Debug, Clone, Copy)]
pub(super) struct Datum {
    pub code: Option<u32>,
    pub ellipsoid: Ellipsoid,
    /// The shift to WGS 84 that its definition gives. As in GDAL, the registry's shifts come first.
    pub declared: Option<HelmertParams>,
}

/// How well a place carries over from one datum to another, from the best case to the worst.
#[derive(Debug, Clone, Copy, PartialEq, PartialOrd)]
pub(super) enum Accuracy {
    Metres(f64),
    /// The shift is the definition's own.
    Declared,
    /// No shift is known to hold at the place.
    Unknown,
}

/// The steps from degrees on one datum to degrees on another.
#[derive(Clone)]
pub(super) struct Shift {
    steps: Vec<Arc<Step>>,
    pub accuracy: Accuracy,
}

/// A shift of the registry, taken from one of its datums to the other.
#[derive(Clone, Copy)]
struct Leg {
    shift: &'static CoordinateOperation,
    to: u32,
}

pub(super) fn meridian_of(city: &str) -> Option<f64> {
    MERIDIANS.iter().find(|known| known.0 == city).map(|known| known.1)
}

pub(super) fn is_meridian(degrees: f64) -> bool {
    MERIDIANS.iter().any(|known| (known.1 - degrees).abs() < 0.01)
}

impl Datum {
    /// Returns it with its prime meridian.
    pub fn of(datum: &proj_core::Datum) -> (Self, f64) {
        let declared = match datum.to_wgs84() {
            _ if datum.epsg() != 0 => None,
            DatumToWgs84::Identity => Some(HelmertParams::identity()),
            _ => datum.helmert_to_wgs84().copied(),
        };
        Self::new(Some(datum.epsg()).filter(|&code| code != 0), datum.ellipsoid(), declared)
    }

    /// Returns it with the prime meridian that its code implies.
    pub fn new(
        code: Option<u32>,
        ellipsoid: Ellipsoid,
        declared: Option<HelmertParams>,
    ) -> (Self, f64) {
        let sibling = MERIDIANS.iter().find_map(|(_, meridian, datums)| {
            Some((Some(datums.iter().find(|pair| Some(pair[0]) == code)?[1]), *meridian))
        });
        let (code, meridian) = sibling.unwrap_or((code, 0.0));
        (Self { code, ellipsoid, declared }, meridian)
    }

    #[cfg(feature = "gis")]
    pub fn for_proj_core(&self) -> Option<proj_core::Datum> {
        self.code.and_then(lookup_datum_epsg).or_else(|| self.as_declared())
    }

    fn as_declared(&self) -> Option<proj_core::Datum> {
        let shift = self.declared.map_or(DatumToWgs84::Unknown, DatumToWgs84::Helmert);
        proj_core::Datum::new(self.ellipsoid, shift).ok()
    }

    /// The registry's most accurate shift to another datum at a place: a direct one, or else one by way of a third datum.
    pub fn listed_shift(&self, other: &Self, place: Point<2>) -> Option<Shift> {
        let is_same = self.code == other.code
            && (self.code.is_some()
                || (self.declared == other.declared && self.ellipsoid.b() == other.ellipsoid.b()));
        if is_same {
            return Some(Shift::none(Accuracy::Metres(0.0)));
        }
        let (from, to) = (self.code?, other.code?);
        let here = move |from: u32| legs(from).filter(move |leg| leg.area_round(place).is_some());
        let direct = here(from).filter(|leg| leg.to == to).map(|leg| vec![leg]);
        let indirect = here(from).flat_map(|first| {
            here(first.to).filter(move |leg| leg.to == to).map(move |second| vec![first, second])
        });
        let way = best(direct, place).or_else(|| best(indirect, place))?;
        let metres = way.iter().map(|leg| Some(leg.shift.accuracy?.meters)).sum::<Option<f64>>();
        // A shift that is exact by definition is not so here, where heights are left out.
        Shift::along(&way, metres.map_or(Accuracy::Unknown, |it| Accuracy::Metres(it.max(0.1))))
    }

    /// Where nothing better is known, it is the shift for the nearest region, or none at all.
    pub fn shift_to_wgs84(&self, place: Point<2>) -> Shift {
        let declared = || {
            let degrees = in_degrees(self.declared.and(self.as_declared())?);
            let there = proj_wkt::transform_from_crs_strings(
                &proj_wkt::to_wkt2(&degrees).ok()?,
                "EPSG:4326",
            );
            let steps = vec![Step::new(there.ok()?)?.into()];
            Some(Shift { steps, accuracy: Accuracy::Declared })
        };
        let nearest = || {
            let direct = legs(self.code?).filter(|leg| Some(leg.to) == WGS_84.code);
            let leg = direct.min_by(|a, b| a.remoteness(place).total_cmp(&b.remoteness(place)))?;
            Shift::along(&[leg], Accuracy::Unknown)
        };
        let found = self.listed_shift(&WGS_84, place).or_else(declared).or_else(nearest);
        found.unwrap_or(Shift::none(Accuracy::Unknown))
    }
}

fn in_degrees(datum: proj_core::Datum) -> CrsDef {
    CrsDef::Geographic(GeographicCrsDef::new(0, datum, ""))
}

fn legs(from: u32) -> impl Iterator<Item = Leg> {
    SHIFTS.iter().filter_map(move |shift| {
        let [source, target] = [shift.source_datum_epsg?, shift.target_datum_epsg?];
        let to = if source == from { target } else { (target == from).then_some(source)? };
        (to != from).then_some(Leg { shift, to })
    })
}

/// As in PROJ, the most accurate way is taken, and of two that tie the newer, or the one for the smaller region.
fn best(ways: impl Iterator<Item = Vec<Leg>>, place: Point<2>) -> Option<Vec<Leg>> {
    let merit = |way: &[Leg]| {
        let metres = |leg: &Leg| leg.shift.accuracy.map_or(f64::MAX, |it| it.meters);
        let areas = way.iter().filter_map(|leg| leg.area_round(place));
        let is_superseded = way.iter().any(|leg| leg.shift.superseded);
        (way.iter().map(metres).sum::<f64>(), is_superseded, areas.map(size).sum::<f64>())
    };
    ways.reduce(|best, next| if merit(&next) < merit(&best) { next } else { best })
}

fn size(area: &AreaOfUse) -> f64 {
    let width = area.east - area.west + if area.east < area.west { 360.0 } else { 0.0 };
    width * (libm::sin(area.north.to_radians()) - libm::sin(area.south.to_radians()))
}

impl Leg {
    fn area_round(&self, [longitude, latitude]: Point<2>) -> Option<&'static AreaOfUse> {
        self.shift.areas_of_use.iter().find(|it| it.contains_point(Coord::new(longitude, latitude)))
    }

    /// About how many degrees its region is from a place outside it.
    fn remoteness(&self, [longitude, latitude]: Point<2>) -> f64 {
        let gap = |value: f64, low: f64, high: f64| (low - value).max(value - high).max(0.0);
        let away =
            |it: &AreaOfUse| gap(longitude, it.west, it.east) + gap(latitude, it.south, it.north);
        self.shift.areas_of_use.iter().map(away).fold(f64::MAX, f64::min)
    }

    fn step(&self) -> Option<Step> {
        let degrees = |code: Option<u32>| Some(in_degrees(lookup_datum_epsg(code?)?));
        let (source, target) = (self.shift.source_datum_epsg, self.shift.target_datum_epsg);
        let options = SelectionOptions::new().with_operation(self.shift.id?);
        let there = Transform::from_crs_defs_with_selection_options(
            &degrees(source)?,
            &degrees(target)?,
            options,
        );
        let step = Step::new(there.ok()?)?;
        Some(if target == Some(self.to) { step } else { step.reversed() })
    }
}

impl Shift {
    fn none(accuracy: Accuracy) -> Self {
        Self { steps: Vec::new(), accuracy }
    }

    fn along(way: &[Leg], accuracy: Accuracy) -> Option<Self> {
        let steps = way.iter().map(|leg| leg.step().map(Arc::new)).collect::<Option<_>>()?;
        Some(Self { steps, accuracy })
    }

    /// It goes on with another shift, and keeps its own accuracy.
    pub fn followed_by(mut self, next: &Self) -> Self {
        self.steps.extend_from_slice(&next.steps);
        self
    }

    pub fn there(&self, place: Point<2>) -> Option<Point<2>> {
        self.steps.iter().try_fold(place, |place, step| step.there(place))
    }

    pub fn back(&self, place: Point<2>) -> Option<Point<2>> {
        self.steps.iter().rev().try_fold(place, |place, step| step.back(place))
    }
}

impl Accuracy {
    pub fn and(self, other: Self) -> Self {
        match (self, other) {
            (Self::Metres(own), Self::Metres(more)) => Self::Metres(own + more),
            _ if self < other => other,
            _ => self,
        }
    }
}
