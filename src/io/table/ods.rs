//! Measuring an OpenDocument workbook before it is opened.
//!
//! Its reader fills every cell between the corners of a sheet, and a few bytes can repeat a row a million times.

use quick_xml::Reader;
use quick_xml::events::{BytesStart, Event};

use crate::io::Cause;

/// The cells from the first to the last that is filled, in all sheets together.
pub(super) fn extent(content: &[u8]) -> Result<u64, Cause> {
    let repeats = |element: &BytesStart, key: &str| {
        let value = element.try_get_attribute(key).ok().flatten();
        value.and_then(|value| value.value.parse::<u32>().ok()).map_or(1, u64::from)
    };
    let is_filled = |cell: &BytesStart| {
        cell.attributes()
            .flatten()
            .any(|it| it.key.as_ref().starts_with("office:") || it.key.as_ref() == "table:formula")
    };
    let (mut total, mut rows, mut columns, mut span) = (0_u64, 0_u64, 0_u64, [0_u64; 2]);
    let mut reader = Reader::from_reader(content);
    loop {
        match reader.read_event().map_err(|error| Cause::malformed("as a workbook", error))? {
            Event::Start(element) | Event::Empty(element) => match element.name().as_ref() {
                "table:table" => {
                    (total, rows, span) =
                        (total.saturating_add(span[0].saturating_mul(span[1])), 0, [0; 2])
                }
                "table:table-row" => {
                    (rows, columns) = (rows + repeats(&element, "table:number-rows-repeated"), 0)
                }
                "table:table-cell" | "table:covered-table-cell" => {
                    columns += repeats(&element, "table:number-columns-repeated");
                    if is_filled(&element) {
                        span = [rows, span[1].max(columns)];
                    }
                }
                _ => {}
            },
            Event::Eof => return Ok(total.saturating_add(span[0].saturating_mul(span[1]))),
            _ => {}
        }
    }
}
