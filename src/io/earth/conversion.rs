//! Converting between a system's coordinates and longitude and latitude on WGS 84, with `proj-core`.

use geographiclib_rs::{Geodesic, InverseGeodesic};

use super::System;
use super::datum::{Accuracy, Shift, WGS_84};
use super::model::{Locator, Model, wrapped};
use super::projection::check_degrees;
use crate::Point;
use crate::io::Cause;

/// The step of the finite differences that measure a system's scale, in its own unit. It was set by judgement, far
/// above rounding and far below the distances over which a scale changes.
const SCALE_STEP: f64 = 1.0;
/// A conversion that may be off by this many metres gets a warning. It was set by judgement, as about the
/// width of a road.
const LEAST_WARNED: f64 = 10.0;
/// The rounds of fixed-point iteration that refine an inverse conversion. Each gains some five digits.
const CORRECTIONS: usize = 2;

pub(in crate::io) struct Conversion<'a> {
    system: &'a System,
    model: &'a Model,
    /// WGS 84 itself needs none.
    locator: Option<Locator>,
    /// It leads to WGS 84. Its accuracy is that toward the system which the conversion was made for.
    shift: Shift,
    /// The warnings on converting from or to the two systems.
    caveats: Vec<String>,
}

impl<'a> Conversion<'a> {
    /// A datum may have a shift for each region, and the one for the place of `site` is taken.
    pub fn at(system: &'a System, site: Point<2>) -> Result<Self, Cause> {
        let (model, locator) = parts(system)?;
        let place = place_of(site, system, &locator)?;
        let locator = (*system != System::wgs84()).then_some(locator);
        let caveats = Vec::from_iter(system.caveat());
        Ok(Self { system, model, locator, shift: model.datum.shift_to_wgs84(place), caveats })
    }

    /// The conversion for points of another system that are to stand beside this one's, near a `place` on WGS 84. If
    /// the registry has a shift between the two datums, they take that, and from there the same way as this one's.
    pub fn for_points_in<'b>(
        &self,
        system: &'b System,
        place: Point<2>,
    ) -> Result<Conversion<'b>, Cause> {
        let (model, locator) = parts(system)?;
        // This one's own shift is the way from WGS 84, and going there and back would only add rounding.
        let is_on_wgs84 = model.datum.code == WGS_84.code;
        let direct = model.datum.listed_shift(&self.model.datum, place).filter(|_| !is_on_wgs84);
        let shift = direct.map(|it| it.followed_by(&self.shift)).unwrap_or_else(|| {
            let mut shift = model.datum.shift_to_wgs84(place);
            shift.accuracy = shift.accuracy.and(self.shift.accuracy);
            shift
        });
        let locator = (*system != System::wgs84()).then_some(locator);
        let caveats = system.caveat().into_iter().chain(self.caveats.clone()).collect();
        Ok(Conversion { system, model, locator, shift, caveats })
    }

    pub fn to_wgs84(&self, point: Point<2>) -> Result<Point<2>, Cause> {
        let Some(locator) = &self.locator else { return check_degrees(point).map(|()| point) };
        self.shift.there(place_of(point, self.system, locator)?).ok_or_else(|| self.outside(point))
    }

    /// Undoes [`Self::to_wgs84`] to rounding. The transform back would miss by millimetres, since a shift
    /// of datum drops the height, and that is enough to spoil an angle of 120°.
    pub fn to_system(&self, place: Point<2>) -> Result<Point<2>, Cause> {
        let Some(locator) = &self.locator else { return Ok(place) };
        let back = |place: Point<2>| {
            let point = self.shift.back(place).and_then(|it| locator.to_file(it));
            point.ok_or_else(|| self.outside(place))
        };
        let first = back(wrapped(place))?;
        (0..CORRECTIONS).try_fold(first, |point, _| {
            let again = back(self.to_wgs84(point)?)?;
            Ok([0, 1].map(|axis| point[axis] + (first[axis] - again[axis])))
        })
    }

    /// What a summary says of the conversion, and a warning for each way in which it may be far off.
    pub fn note(&self) -> (String, Vec<String>) {
        let (clause, is_quiet) = match self.shift.accuracy {
            Accuracy::Metres(0.0) => (String::new(), true),
            Accuracy::Metres(metres) => {
                (format!(", to about {:.0} m", metres.ceil()), metres < LEAST_WARNED)
            }
            Accuracy::Declared => (
                ", by a definition's own shift of datum, whose accuracy is not stated".into(),
                true,
            ),
            Accuracy::Unknown => (
                ", with no known shift of datum here, so perhaps hundreds of metres off".into(),
                false,
            ),
        };
        let note = format!("converted from {}{clause}", self.system);
        let warning = (!is_quiet).then(|| format!("positions were {note}"));
        (note, warning.into_iter().chain(self.system.doubt()).chain(self.caveats.clone()).collect())
    }

    /// The most by which a short length at `point` differs from its length on the ground, as a fraction.
    pub fn scale_error(&self, point: Point<2>, earth: &Geodesic) -> Result<f64, Cause> {
        let metres = SCALE_STEP * self.system.unit().map_or(1.0, |unit| unit.metres);
        let [x, y] = point;
        let start = self.to_wgs84(point)?;
        let squared = |end: Point<2>| {
            let end = self.to_wgs84(end)?;
            let length: f64 = earth.inverse(start[1], start[0], end[1], end[0]);
            Ok::<f64, Cause>((length / metres).powi(2))
        };
        let (east, north) = (squared([x + SCALE_STEP, y])?, squared([x, y + SCALE_STEP])?);
        let mixed = (squared([x + SCALE_STEP, y + SCALE_STEP])? - east - north) / 2.0;
        // The eigenvalues of the metric are the squared ground lengths of a unit step, at most and least.
        let (mean, spread) = ((east + north) / 2.0, libm::hypot((east - north) / 2.0, mixed));
        let errors = [mean + spread, mean - spread].map(|square| square.sqrt().recip() - 1.0);
        let error = errors[0].abs().max(errors[1].abs());
        if error.is_finite() { Ok(error) } else { Err(self.outside(point)) }
    }

    fn outside(&self, point: Point<2>) -> Cause {
        Cause::OutsideSystem { point, system: self.system.to_string() }
    }
}

fn parts(system: &System) -> Result<(&Model, Locator), Cause> {
    let known = system.model.as_ref().and_then(|model| Some((model, model.locator()?)));
    known.ok_or_else(|| Cause::Unsupported(format!("coordinates in {system}: it is not known")))
}

/// A point in degrees on its own datum, which is within some hundred metres of WGS 84.
fn place_of(point: Point<2>, system: &System, locator: &Locator) -> Result<Point<2>, Cause> {
    if system.is_geographic() {
        check_degrees(point)?;
    }
    locator
        .to_degrees(point)
        .ok_or_else(|| Cause::OutsideSystem { point, system: system.to_string() })
}
