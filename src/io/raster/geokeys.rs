//! A raster's system and the unit of its heights, from GeoKeys (OGC 19-008r4) or from a .prj file.

use geotiff_core::GeoKeyDirectory;

use crate::io::earth::{System, Unit};

const USER_DEFINED: u16 = 32767;
const MODEL_TYPE: u16 = 1024;
const CITATIONS: [u16; 3] = [3073, 1026, 2049];
const GEODETIC_SYSTEM: u16 = 2048;
const DATUM: u16 = 2050;
const SEMI_MAJOR_AXIS: u16 = 2057;
const SEMI_MINOR_AXIS: u16 = 2058;
const INVERSE_FLATTENING: u16 = 2059;
const TO_WGS_84: u16 = 2062;
const PROJECTED_SYSTEM: u16 = 3072;
const PROJECTION: u16 = 3074;
const METHOD: u16 = 3075;
const LINEAR_UNIT: u16 = 3076;
const LINEAR_UNIT_SIZE: u16 = 3077;
const VERTICAL_SYSTEM: u16 = 4096;
const VERTICAL_UNIT: u16 = 4099;

/// The methods of projection that are known, by their code and their name in PROJ.
const METHODS: [(u16, &str); 7] =
    [(1, "tmerc"), (7, "merc"), (8, "lcc"), (9, "lcc"), (10, "laea"), (11, "aea"), (16, "sterea")];
/// Each parameter of PROJ, with the keys that may hold it.
const PARAMETERS: [(&str, &[u16]); 5] = [
    ("lat_1", &[3078]),
    ("lat_2", &[3079]),
    ("lon_0", &[3080, 3084, 3088]),
    ("lat_0", &[3081, 3085, 3089]),
    ("k_0", &[3092, 3093]),
];
const OFFSETS: [(&str, &[u16]); 2] = [("x_0", &[3082, 3086, 3090]), ("y_0", &[3083, 3087, 3091])];

pub(super) fn system(keys: &GeoKeyDirectory) -> Option<System> {
    let (model, projected) = (keys.get_short(MODEL_TYPE), keys.get_short(PROJECTED_SYSTEM));
    let is_projected = model == Some(1) || projected.is_some();
    let mut citations = CITATIONS.iter().filter_map(|&key| keys.get_ascii(key));
    if let Some(code) = code(keys, if is_projected { PROJECTED_SYSTEM } else { GEODETIC_SYSTEM }) {
        return Some(System::coded(code.into()));
    }
    if let Some((_, wkt)) = citations.clone().find_map(|it| it.split_once("ESRI PE String = ")) {
        return Some(System::parse(wkt.trim_end_matches('|')));
    }
    let projection = match is_projected {
        true => projection(keys),
        false => Some((model == Some(2)).then(|| "+proj=longlat".to_owned())?),
    };
    let defined =
        projection.zip(datum(keys)).map(|(projection, datum)| format!("{projection} {datum}"));
    // A system that is not known still tells the raster's coordinates from those of the sites.
    Some(System::parse(defined.as_deref().or(citations.next()).unwrap_or("the raster's own")))
}

fn code(keys: &GeoKeyDirectory, key: u16) -> Option<u16> {
    keys.get_short(key).filter(|code| (1..USER_DEFINED).contains(code))
}

fn number(keys: &GeoKeyDirectory, candidates: &[u16]) -> Option<f64> {
    candidates.iter().find_map(|&key| keys.get_double(key)?.first().copied())
}

/// A projection that the file spells out, as the start of a PROJ string.
fn projection(keys: &GeoKeyDirectory) -> Option<String> {
    let coded = code(keys, LINEAR_UNIT).map(|code| unit_coded(code).map(|it| it.metres));
    let metres = coded.unwrap_or(number(keys, &[LINEAR_UNIT_SIZE]).or(Some(1.0)))?;
    let mut words = match code(keys, PROJECTION) {
        Some(code @ 16001..=16060) => format!("+proj=utm +zone={}", code - 16000),
        Some(code @ 16101..=16160) => format!("+proj=utm +zone={} +south", code - 16100),
        _ => {
            let &(method, name) = METHODS.iter().find(|it| Some(it.0) == keys.get_short(METHOD))?;
            let mut words = format!("+proj={name}");
            let all =
                PARAMETERS.iter().map(|it| (it, 1.0)).chain(OFFSETS.iter().map(|it| (it, metres)));
            for (&(key, candidates), factor) in all {
                let key = if (name, key) == ("merc", "lat_1") { "lat_ts" } else { key };
                // A cone with one standard parallel has it at its origin.
                let candidates = if (method, key) == (9, "lat_1") { &[3081] } else { candidates };
                words.extend(
                    number(keys, candidates).map(|value| format!(" +{key}={}", value * factor)),
                );
            }
            words
        }
    };
    words += &format!(" +to_meter={metres}");
    Some(words)
}

/// The datum as the end of a PROJ string.
fn datum(keys: &GeoKeyDirectory) -> Option<String> {
    let named = match (code(keys, GEODETIC_SYSTEM), code(keys, DATUM)) {
        (Some(4326), _) | (_, Some(6326)) => Some("+datum=WGS84"),
        (Some(4269), _) | (_, Some(6269)) => Some("+datum=NAD83"),
        (Some(4267), _) | (_, Some(6267)) => Some("+datum=NAD27"),
        (Some(4277), _) | (_, Some(6277)) => Some("+datum=OSGB36"),
        (Some(4258), _) | (_, Some(6258)) => Some("+ellps=GRS80 +towgs84=0,0,0"),
        _ => None,
    };
    named.map(str::to_owned).or_else(|| {
        let flattened = number(keys, &[INVERSE_FLATTENING])
            .filter(|&it| it > 0.0)
            .map(|it| format!("+rf={it}"));
        let minor = flattened.or_else(|| {
            Some(format!("+b={}", number(keys, &[SEMI_MINOR_AXIS, SEMI_MAJOR_AXIS])?))
        })?;
        let shift = keys
            .get_double(TO_WGS_84)
            .map(|all| Vec::from_iter(all.iter().map(f64::to_string)).join(","));
        let shift = shift.map_or(String::new(), |it| format!(" +towgs84={it}"));
        Some(format!("+a={} {minor}{shift}", number(keys, &[SEMI_MAJOR_AXIS])?))
    })
}

pub(super) fn height_unit(keys: &GeoKeyDirectory) -> Option<Unit> {
    let of_system = || proj_core::lookup_vertical_epsg(code(keys, VERTICAL_SYSTEM)?.into());
    code(keys, VERTICAL_UNIT)
        .and_then(unit_coded)
        .or_else(|| Some(Unit::of(of_system()?.linear_unit_to_meter())))
}

fn unit_coded(code: u16) -> Option<Unit> {
    let known = [
        (9001, "m"),
        (9002, "ft"),
        (9003, "US survey ft"),
        (9036, "km"),
        (1033, "cm"),
        (1025, "mm"),
    ];
    Unit::named(known.iter().find(|it| it.0 == code)?.1)
}

/// A unit of length by any of its usual names.
pub(super) fn unit_named(name: &str) -> Option<Unit> {
    let name = name.to_lowercase().replace("meter", "metre").replace("feet", "foot");
    match name.trim_end_matches('s') {
        "metre" => Unit::named("m"),
        "decimetre" | "dm" => Some(Unit::of(0.1)),
        "centimetre" => Unit::named("cm"),
        "millimetre" => Unit::named("mm"),
        "kilometre" => Unit::named("km"),
        _ if name.contains("foot") || name.contains("ft") => {
            Unit::named(if name.contains("us") { "US survey ft" } else { "ft" })
        }
        _ => Unit::named(&name),
    }
}

/// Reads WKT, which may have a part for the heights, or the lines of keys that ArcInfo wrote beside its grids.
pub(super) fn of_prj(text: &str) -> (Option<System>, Option<Unit>) {
    let setting = |key: &str| {
        let mut lines = text.lines().filter_map(|line| line.trim().split_once(char::is_whitespace));
        lines.find(|line| line.0.eq_ignore_ascii_case(key)).map(|line| line.1.trim().to_uppercase())
    };
    let Some(projection) = setting("projection") else {
        let vertical =
            ["VERTCS[", "VERT_CS[", "VERTCRS["].iter().find_map(|mark| text.split_once(mark));
        let size =
            || vertical?.1.split_once("UNIT[")?.1.split([',', ']']).nth(1)?.trim().parse().ok();
        // Esri writes the system of heights after the other, with nothing round the two.
        let horizontal =
            text.split_once("],VERTCS[").map_or(text, |(before, _)| &text[..=before.len()]);
        let system = (!text.trim().is_empty()).then(|| System::parse(horizontal));
        return (system, size().filter(|it: &f64| it.is_normal() && *it > 0.0).map(Unit::of));
    };
    let datum = setting("datum").or(setting("spheroid")).unwrap_or_default();
    let is_south = setting("yshift").is_some_and(|it| it.starts_with("10000000"));
    let definition = match (&*projection, setting("zone")) {
        ("GEOGRAPHIC", _) if datum == "WGS84" => "EPSG:4326".to_owned(),
        ("GEOGRAPHIC", _) => format!("+proj=longlat +datum={datum}"),
        ("UTM", Some(zone)) if setting("units").is_none_or(|it| it == "METERS") => {
            let south = if is_south || zone.starts_with('-') { " +south" } else { "" };
            format!("+proj=utm +zone={}{south} +datum={datum}", zone.trim_start_matches('-'))
        }
        _ => projection,
    };
    (Some(System::parse(&definition)), setting("zunits").and_then(|it| unit_named(&it)))
}
