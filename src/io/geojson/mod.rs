//! GeoJSON: a layer of points in, and a tree in or out.

mod read;
mod write;

pub(super) use read::parse;

/// The member of a collection that holds what GeoJSON has no place for.
const OUR_MEMBER: &str = "steiner_adapt";

/// Whether the name of a coordinate system means degrees. EPSG numbers its geographic systems from
/// 4000 to 4999, but for a few recent ones.
pub(super) fn is_geographic_crs(name: &str) -> bool {
    let code = name
        .trim()
        .rsplit(|c: char| !c.is_ascii_digit())
        .next()
        .and_then(|digits| digits.parse().ok());
    let is_projected = matches!(code, Some(4647 | 4839 | 4087 | 4088 | 4484..=4489 | 4491..=4554));
    name.contains("CRS84")
        || (matches!(code, Some(4000..=4999 | 6318 | 6668 | 7844)) && !is_projected)
}
