//! TSPLIB. Coordinates are taken as they stand, without the format's rounding of distances.

use super::{Cause, Coordinates, Error, ReadOptions, Sites, records};

const FORMAT: &str = "TSPLIB";

pub(super) fn recognises(text: &str) -> bool {
    let is_keyword =
        |line: &str| line.starts_with("NODE_COORD_SECTION") || line.starts_with("EDGE_WEIGHT_TYPE");
    records::lines(text).take(200).any(|(_, line)| is_keyword(line))
}

pub(super) fn parse(text: &str, options: &ReadOptions) -> Result<Sites, Error> {
    let (mut announced, mut in_coordinates, mut is_geographic) = (None, false, false);
    let (mut dimension, mut coordinates) = (0, Vec::new());
    for (line, content) in records::lines(text) {
        let (keyword, value) = content.split_once(':').unwrap_or((content, ""));
        match keyword.trim() {
            "EOF" => break,
            section if section.ends_with("_SECTION") => {
                in_coordinates = section == "NODE_COORD_SECTION"
            }
            _ if in_coordinates => {
                records::push_point(
                    content.split_whitespace().skip(1),
                    line,
                    &mut dimension,
                    &mut coordinates,
                )?;
            }
            "EDGE_WEIGHT_TYPE" => is_geographic = value.trim() == "GEO",
            "DIMENSION" => announced = Some(records::count(value, line, FORMAT)?),
            _ => {}
        }
    }
    if coordinates.is_empty() {
        return Err(Cause::NoCoordinates(
            "it has no NODE_COORD_SECTION, and a table of distances places no points",
        )
        .into());
    }
    records::check_count("points", announced, coordinates.len() / dimension)?;
    if !is_geographic || options.coordinates == Some(Coordinates::Planar) {
        return Sites::new(dimension, coordinates, "TSPLIB coordinates");
    }
    // GEO lists latitude first, as degrees and minutes: 16.47 is 16° 47′.
    let degrees = |value: f64| value.trunc() + value.fract() * 100.0 / 60.0;
    let coordinates = coordinates
        .chunks(dimension)
        .flat_map(|site| [degrees(site[1]), degrees(site[0])])
        .collect();
    Sites::new(2, coordinates, "TSPLIB latitudes and longitudes")?.in_degrees(None)
}
