//! A projection from its name and its parameters, as EPSG, GDAL and Esri each spell them.

use proj_core::ProjectionMethod::{self, *};

use super::model::Axes;
use super::node::letters;
use crate::Point;

// Each role has the spellings of its parameter, as `letters` gives them.
const LONGITUDE: &str = "centralmeridian longitudeofnaturalorigin longitudeoffalseorigin longitudeoforigin \
    longitudeofcenter longitudeofprojectioncenter straightverticallongitudefrompole";
const LATITUDE: &str = "latitudeoforigin latitudeofnaturalorigin latitudeoffalseorigin latitudeofcenter \
    latitudeofprojectioncenter";
const FIRST_PARALLEL: &str =
    "standardparallel1 standardparallel latitudeof1ststandardparallel latitudeofstandardparallel";
const SECOND_PARALLEL: &str = "standardparallel2 latitudeof2ndstandardparallel";
const PSEUDO_PARALLEL: &str = "pseudostandardparallel1 latitudeofpseudostandardparallel";
const SCALE: &str = "scalefactor scalefactoratnaturalorigin scalefactoratprojectioncenter \
    scalefactoratprojectionorigin scalefactoroninitialline scalefactoronpseudostandardparallel \
    ellipsoidscalingfactor";
const EASTING: &str = "falseeasting eastingatfalseorigin eastingatprojectioncenter";
const NORTHING: &str = "falsenorthing northingatfalseorigin northingatprojectioncenter";
const AZIMUTH: &str = "azimuth azimuthofinitialline azimuthinitialline azimuthatprojectioncenter colatitudeofconeaxis";
const SKEW: &str = "rectifiedgridangle anglefromrectifiedtoskewgrid xyplanerotation";
const HEIGHT: &str = "height projectionplaneoriginheight";

/// What a parameter measures, as its name shows.
pub(super) enum Quantity {
    Length,
    Angle,
    Ratio,
}

/// The parameters that no role has taken yet, each with its name, in degrees and metres.
pub(super) struct Parameters(pub Vec<(String, f64)>);

pub(super) struct Projection {
    pub method: ProjectionMethod,
    /// The axes that the method implies.
    pub axes: Axes,
    /// Whether it projects a sphere with the radius of the equator, in place of the ellipsoid.
    pub is_spherical: bool,
}

fn spelling(name: &str) -> String {
    letters(name).replace("centre", "center")
}

impl Quantity {
    pub fn of(name: &str) -> Self {
        let name = spelling(name);
        let has = |words: &[&str]| words.iter().any(|word| name.contains(word));
        if has(&["scal", "type", "option", "direction"]) {
            Self::Ratio
        } else if has(&["easting", "northing", "height", "shift"]) {
            Self::Length
        } else {
            Self::Angle
        }
    }
}

impl Parameters {
    fn take(&mut self, role: &str) -> Option<f64> {
        let place = |wanted: &str| self.0.iter().position(|(name, _)| spelling(name) == wanted);
        let index = role.split_whitespace().find_map(place)?;
        Some(self.0.remove(index).1)
    }

    fn or_zero(&mut self, role: &str) -> f64 {
        self.take(role).unwrap_or(0.0)
    }

    fn scale(&mut self) -> f64 {
        self.take(SCALE).unwrap_or(1.0)
    }

    /// The names of those that are left over, and could change a position.
    pub fn unused(self) -> impl Iterator<Item = String> {
        let neutral = |name: &str| if spelling(name).contains("scal") { 1.0 } else { 0.0 };
        self.0.into_iter().filter(move |(name, value)| *value != neutral(name)).map(|it| it.0)
    }
}

/// Takes from `given` what the projection of this name needs, if it is known.
pub(super) fn projection(name: &str, given: &mut Parameters) -> Option<Projection> {
    let (lon0, false_easting, false_northing) =
        (given.or_zero(LONGITUDE), given.or_zero(EASTING), given.or_zero(NORTHING));
    // Most methods have these three fields, under the same names.
    macro_rules! about_origin {
        ($method:ident { $($field:tt)* }) => {
            $method { lon0, false_easting, false_northing, $($field)* }
        };
    }
    let (mut axes, mut is_spherical) = (Axes::USUAL, false);
    let key = spelling(name).replace("conicconformal", "conformalconic");
    let method = match &*key {
        "transversemercator"
        | "gausskruger"
        | "transversemercatorcomplex"
        | "transversemercator3d"
        | "transversemercatorsouthorientated" => {
            // Esri turns a grid to the south and west by a negative scale.
            let k0 = given.scale();
            if k0 < 0.0 || key.contains("south") {
                axes = Axes::pointing(['w', 's']);
            }
            about_origin!(TransverseMercator { lat0: given.or_zero(LATITUDE), k0: k0.abs() })
        }
        "lambertconformalconic1spvariantb" => about_origin!(LambertConformalConic1SPVariantB {
            lat_false_origin: given.or_zero("latitudeoffalseorigin"),
            lat0: given.or_zero(LATITUDE),
            k0: given.scale(),
        }),
        "lambertconformalconic"
        | "lambertconformalconic1sp"
        | "lambertconformalconic2sp"
        | "lambertconformalconic2spmichigan" => {
            let (origin, first, k0) =
                (given.take(LATITUDE), given.take(FIRST_PARALLEL), given.scale());
            let (lat0, lat1) = (origin.unwrap_or(0.0), first.or(origin)?);
            match given.take(SECOND_PARALLEL).unwrap_or(lat1) {
                lat2 if lat2 != lat1 && k0 != 1.0 => about_origin!(LambertConformalConicMichigan {
                    lat0,
                    lat1,
                    lat2,
                    ellipsoid_scaling_factor: k0,
                }),
                lat2 => about_origin!(LambertConformalConic { lat0, lat1, lat2, k0 }),
            }
        }
        "albers" | "albersequalarea" | "albersequalareaconic" | "albersconicequalarea" => {
            about_origin!(AlbersEqualArea {
                lat0: given.or_zero(LATITUDE),
                lat1: given.take(FIRST_PARALLEL)?,
                lat2: given.take(SECOND_PARALLEL)?,
            })
        }
        "lambertazimuthalequalarea" | "lambertazimuthalequalareaellipsoidal" => {
            about_origin!(LambertAzimuthalEqualArea { lat0: given.or_zero(LATITUDE) })
        }
        "lambertazimuthalequalareaspherical" => {
            about_origin!(LambertAzimuthalEqualAreaSpherical { lat0: given.or_zero(LATITUDE) })
        }
        "obliquestereographic" | "doublestereographic" => {
            about_origin!(ObliqueStereographic { lat0: given.or_zero(LATITUDE), k0: given.scale() })
        }
        "stereographic"
        | "polarstereographic"
        | "polarstereographicvarianta"
        | "polarstereographicvariantb"
        | "stereographicnorthpole"
        | "stereographicsouthpole" => {
            let lat_ts = given.take(FIRST_PARALLEL).or(given.take(LATITUDE))?;
            let is_polar = key != "stereographic" || lat_ts.abs() == 90.0;
            is_polar.then(|| about_origin!(PolarStereographic { lat_ts, k0: given.scale() }))?
        }
        "polarstereographicvariantc" => PolarStereographicVariantC {
            lon0,
            lat_ts: given.take(FIRST_PARALLEL)?,
            easting_false_origin: false_easting,
            northing_false_origin: false_northing,
        },
        "hotineobliquemercator"
        | "hotineobliquemercatorvarianta"
        | "hotineobliquemercatorazimuthnaturalorigin"
        | "rectifiedskeworthomorphic"
        | "rectifiedskeworthomorphicnaturalorigin"
        | "obliquemercator"
        | "hotineobliquemercatorvariantb"
        | "hotineobliquemercatorazimuthcenter"
        | "rectifiedskeworthomorphiccenter" => {
            let azimuth = given.take(AZIMUTH)?;
            HotineObliqueMercator {
                latc: given.or_zero(LATITUDE),
                lonc: lon0,
                azimuth,
                rectified_grid_angle: given.take(SKEW).unwrap_or(azimuth),
                k0: given.scale(),
                false_easting,
                false_northing,
                variant_b: key == "obliquemercator"
                    || key.ends_with("center")
                    || key.ends_with('b'),
            }
        }
        "labordeobliquemercator" => about_origin!(LabordeObliqueMercator {
            lat0: given.or_zero(LATITUDE),
            azimuth: given.take(AZIMUTH)?,
            k0: given.scale(),
        }),
        "mercator" | "mercator1sp" | "mercator2sp" | "mercatorvarianta" | "mercatorvariantb" => {
            about_origin!(Mercator { lat_ts: given.or_zero(FIRST_PARALLEL), k0: given.scale() })
        }
        "mercatorauxiliarysphere"
        | "mercator1spspherical"
        | "popularvisualisationpseudomercator"
        | "popularvisualizationpseudomercator"
        | "pseudomercator"
        | "webmercator" => {
            is_spherical = true;
            about_origin!(Mercator { lat_ts: given.or_zero(FIRST_PARALLEL), k0: given.scale() })
        }
        "equirectangular"
        | "platecarree"
        | "equidistantcylindrical"
        | "equidistantcylindricalspherical"
        | "equidistantcylindricalellipsoidal" => {
            // With a blank it is EPSG's method for the ellipsoid, and with an underscore Esri's for a sphere.
            is_spherical = name != "Equidistant Cylindrical" && !key.ends_with("ellipsoidal");
            about_origin!(EquidistantCylindrical { lat_ts: given.or_zero(FIRST_PARALLEL) })
        }
        "krovak" | "krovaknorthorientated" | "krovakmodified" | "krovakmodifiednorthorientated" => {
            axes = krovak_axes(&key, given)?;
            let (lat0, k0) = (given.or_zero(LATITUDE), given.scale());
            let co_latitude_cone_axis = given.take(AZIMUTH)?;
            let lat_pseudo_standard_parallel = given.take(PSEUDO_PARALLEL)?;
            match key.contains("modified") {
                true => about_origin!(KrovakModifiedNorthOrientated {
                    lat0,
                    k0,
                    co_latitude_cone_axis,
                    lat_pseudo_standard_parallel,
                }),
                false => about_origin!(KrovakNorthOrientated {
                    lat0,
                    k0,
                    co_latitude_cone_axis,
                    lat_pseudo_standard_parallel,
                }),
            }
        }
        "cassini" | "cassinisoldner" => {
            about_origin!(CassiniSoldner { lat0: given.or_zero(LATITUDE) })
        }
        "colombiaurban" | "igacplanocartesiano" => {
            about_origin!(ColombiaUrban { lat0: given.or_zero(LATITUDE), h0: given.take(HEIGHT)? })
        }
        "polyconic" | "americanpolyconic" => {
            about_origin!(AmericanPolyconic { lat0: given.or_zero(LATITUDE) })
        }
        "azimuthalequidistant" | "modifiedazimuthalequidistant" => {
            about_origin!(AzimuthalEquidistant { lat0: given.or_zero(LATITUDE) })
        }
        "guamprojection" => about_origin!(GuamProjection { lat0: given.or_zero(LATITUDE) }),
        "equalearth" => about_origin!(EqualEarth {}),
        _ => return None,
    };
    Some(Projection { method, axes, is_spherical })
}

/// The grid's own axes point south and west. Esri turns them to the east and north by three further parameters.
fn krovak_axes(key: &str, given: &mut Parameters) -> Option<Axes> {
    let turn = [given.take("xscale"), given.take("yscale"), given.take("xyplanerotation")];
    match turn {
        [None, None, None] if key.contains("north") => Some(Axes::USUAL),
        [Some(-1.0), Some(1.0), Some(90.0)] => Some(Axes::USUAL),
        [None, None, None] | [Some(1.0), Some(1.0), Some(0.0)] => Some(Axes::pointing(['s', 'w'])),
        _ => None,
    }
}

/// A place at which a projection holds, in degrees from its own meridian.
pub(super) fn origin(method: ProjectionMethod) -> Point<2> {
    match method {
        TransverseMercator { lon0, lat0, .. }
        | LambertConformalConic { lon0, lat1: lat0, .. }
        | LambertConformalConicMichigan { lon0, lat0, .. }
        | LambertConformalConic1SPVariantB { lon0, lat0, .. }
        | AlbersEqualArea { lon0, lat1: lat0, .. }
        | LambertAzimuthalEqualArea { lon0, lat0, .. }
        | LambertAzimuthalEqualAreaSpherical { lon0, lat0, .. }
        | ObliqueStereographic { lon0, lat0, .. }
        | PolarStereographic { lon0, lat_ts: lat0, .. }
        | PolarStereographicVariantC { lon0, lat_ts: lat0, .. }
        | HotineObliqueMercator { lonc: lon0, latc: lat0, .. }
        | LabordeObliqueMercator { lon0, lat0, .. }
        | KrovakNorthOrientated { lon0, lat0, .. }
        | KrovakModifiedNorthOrientated { lon0, lat0, .. }
        | CassiniSoldner { lon0, lat0, .. }
        | ColombiaUrban { lon0, lat0, .. }
        | AmericanPolyconic { lon0, lat0, .. }
        | AzimuthalEquidistant { lon0, lat0, .. }
        | GuamProjection { lon0, lat0, .. } => [lon0, lat0],
        Mercator { lon0, .. } | EquidistantCylindrical { lon0, .. } | EqualEarth { lon0, .. } => {
            [lon0, 0.0]
        }
        _ => [0.0; 2],
    }
}
