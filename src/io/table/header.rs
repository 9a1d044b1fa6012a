//! What a column's heading says that it holds.

use crate::io::words::{is_among, words};

/// Columns that belong together as coordinates.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Family {
    /// dx, dy and dz.
    Shift,
    ShiftInDegrees,
    Degrees,
    /// Easting and northing, which are never degrees.
    Grid,
    /// x, y and z.
    Plain,
    /// POINT_X and the like, which a GIS writes for degrees and for metres alike.
    Gis,
}

/// By family, the words for its first, second and third axis.
const AXIS_WORDS: [(Family, [&str; 3]); 5] = [
    (
        Family::Shift,
        [
            "dx deltax xshift shiftx xoffset offsetx deast deasting δx",
            "dy deltay yshift shifty yoffset offsety dnorth dnorthing δy",
            "dz deltaz zshift shiftz δz",
        ],
    ),
    (Family::ShiftInDegrees, ["dlon dlong dlng deltalon δlon", "dlat deltalat δlat", ""]),
    (
        Family::Degrees,
        [
            "lon long lng longitude longitud longitudine lengengrad langengrad laengengrad lange laenge",
            "lat latitude latitud latitudine breitengrad breite",
            "",
        ],
    ),
    (
        Family::Grid,
        [
            "easting eastings east e rechtswert ostwert",
            "northing northings north n hochwert nordwert",
            "",
        ],
    ),
    (Family::Plain, ["x", "y", "z"]),
];
const GIS_WORDS: [&str; 8] =
    ["coordinates", "coordinate", "coords", "coord", "koordinate", "point", "centroid", "geometry"];
const FILLER_WORDS: &str =
    "position pos location loc site station new gps geo utm wgs wgs84 84 decimal value map";
const DEGREE_UNITS: &str = "deg degree degrees dd ddeg °";
const LENGTH_UNITS: &str = "m km cm mm ft mi metre metres meter meters feet miles unit units";

/// Headings of name columns, the likeliest first. The first `FIRM_NAMES` must not repeat a name.
const NAME_WORDS: [&str; 4] = [
    "name names nom nombre nome naam",
    "site station terminal label",
    "id code key ref",
    "place city town location title point node fid objectid no nr",
];
pub(in crate::io) const FIRM_NAMES: usize = 3;

/// The family and the axis that a heading names.
pub(super) fn axis(heading: &str) -> Option<(Family, usize)> {
    let [outside, inside] = words(heading);
    let is_filler = |word: &&String| {
        word.as_str() == "in"
            || [FILLER_WORDS, DEGREE_UNITS, LENGTH_UNITS].iter().any(|list| is_among(word, list))
    };
    let core: String = outside.iter().filter(|word| !is_filler(word)).map(String::as_str).collect();
    let bare =
        GIS_WORDS.iter().find_map(|word| core.strip_prefix(word).or(core.strip_suffix(word)));
    let lookup = |word: &str| {
        AXIS_WORDS.iter().find_map(|(family, axes)| {
            Some((*family, axes.iter().position(|list| is_among(word, list))?))
        })
    };
    let fused = || {
        FILLER_WORDS
            .split(' ')
            .find_map(|word| lookup(core.strip_prefix(word).or(core.strip_suffix(word))?))
    };
    let (family, axis) = lookup(bare.unwrap_or(&core)).or_else(fused)?;
    let says = |list: &str| outside.iter().chain(&inside).any(|word| is_among(word, list));
    let in_degrees = says(DEGREE_UNITS) || says("wgs84 lon long longitude lat latitude");
    Some(match family {
        Family::Plain | Family::Grid if in_degrees => (Family::Degrees, axis),
        Family::Shift if says(DEGREE_UNITS) => (Family::ShiftInDegrees, axis),
        // "Länge (m)" and "Breite (m)" are a length and a width.
        Family::Degrees if says(LENGTH_UNITS) => return None,
        Family::Plain if bare.is_some() && !says(LENGTH_UNITS) => (Family::Gis, axis),
        _ => (family, axis),
    })
}

/// The unit of length that a heading states, spelt one way.
pub(super) fn length_unit(heading: &str) -> Option<&'static str> {
    let spellings = ["m metre metres meter meters", "km", "cm", "mm", "ft feet", "mi miles"];
    words(heading)
        .concat()
        .iter()
        .find_map(|word| spellings.into_iter().find(|list| is_among(word, list))?.split(' ').next())
}

/// Whether a cell under a heading is only its unit.
pub(super) fn is_unit(cell: &str) -> bool {
    let words = words(cell).concat();
    !words.is_empty()
        && words.iter().all(|word| {
            [DEGREE_UNITS, LENGTH_UNITS, "decimal"].iter().any(|list| is_among(word, list))
        })
}

pub(super) fn is_elevation(heading: &str) -> bool {
    axis(heading).is_some_and(|(_, axis)| axis == 2)
        || words(heading)[0]
            .iter()
            .any(|word| is_among(word, "elevation elev altitude alt height hohe depth"))
}

pub(super) fn is_deviation(heading: &str) -> bool {
    words(heading)[0]
        .iter()
        .any(|word| is_among(word, "sigma σ sd std stdev deviation error accuracy"))
}

/// How likely a heading is to stand over the sites' names; 0 is likeliest.
pub(in crate::io) fn name_rank(heading: &str) -> Option<usize> {
    let [words, _] = words(heading);
    let rank = |word: &str| NAME_WORDS.iter().position(|list| is_among(word, list));
    let joined = words.concat();
    match &words[..] {
        // "site name" is the site's, "owner name" is not for certain.
        [owner, last] => rank(last)
            .map(|rank_of_last| if rank(owner).is_some() { rank_of_last } else { FIRM_NAMES }),
        _ => rank(&joined)
            .or_else(|| rank(joined.strip_prefix("site").or(joined.strip_prefix("station"))?)),
    }
}
