//! TSPLIB. Coordinates are taken as they stand, without the format's rounding of distances.

use super::{Cause, Error, Sites, records};

const FORMAT: &str = "TSPLIB";

pub(super) fn recognises(text: &str) -> bool {
    let is_keyword =
        |line: &str| line.starts_with("NODE_COORD_SECTION") || line.starts_with("EDGE_WEIGHT_TYPE");
    records::lines(text).take(200).any(|(_, line)| is_keyword(line))
}

pub(super) fn parse(text: &str) -> Result<Sites, Error> {
    let (mut announced, mut in_coordinates) = (None, false);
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
    Ok(Sites::new(dimension, coordinates, "TSPLIB coordinates"))
}
