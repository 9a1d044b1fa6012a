//! A shapefile's table of properties, which is a dBASE file (.dbf).
//!
//! The `dbase` crate rounds ArcGIS's numbers to single precision, and refuses a file for one odd date. The cells are
//! text of fixed widths, so they are cut out here.

use serde_json::Value;

use crate::io::charset::Charset;
use crate::io::properties::{Key, Properties, as_number};
use crate::io::{Cause, ReadOptions, text};

/// The bytes in the file's header, and in the descriptor of each field after it. A descriptor has the field's name in
/// its first 11 bytes, its type at index 11 and its width at index 16.
const DESCRIPTOR_SIZE: usize = 32;
const END_OF_FIELDS: u8 = 0x0D;
const LANGUAGE_DRIVER: usize = 29;
const DELETED: u8 = b'*';

/// Returns a record for each shape, or `None` where it was deleted, and a warning if the encoding was guessed.
pub(super) fn read(
    bytes: &[u8],
    code_page: Option<&[u8]>,
    options: &ReadOptions,
) -> Result<(Vec<Option<Properties>>, Option<String>), Cause> {
    let broken = || Cause::malformed("as a shapefile", "its .dbf is cut short or damaged");
    let &[_, _, _, _, a, b, c, d, e, f, g, h] = bytes.first_chunk().ok_or_else(broken)?;
    let count = u32::from_le_bytes([a, b, c, d]) as usize;
    let [start, width] = [[e, f], [g, h]].map(|pair| usize::from(u16::from_le_bytes(pair)));
    let descriptors =
        bytes.get(DESCRIPTOR_SIZE..start).ok_or_else(broken)?.as_chunks::<DESCRIPTOR_SIZE>().0;
    let descriptors: Vec<_> =
        descriptors.iter().take_while(|field| field[0] != END_OF_FIELDS).collect();
    let used = 1 + descriptors.iter().map(|field| usize::from(field[16])).sum::<usize>();
    let records = bytes[start..].get(..count.saturating_mul(width));
    let records =
        records.filter(|_| used <= width && descriptors.iter().all(|field| field[16] > 0));
    let records = records.ok_or_else(broken)?;

    let labelled = code_page.and_then(|label| Charset::labelled(&String::from_utf8_lossy(label)));
    // Programs that write UTF-8 often leave the header as it was.
    let in_header =
        code_page_of(bytes[LANGUAGE_DRIVER]).filter(|_| str::from_utf8(records).is_err());
    let stated =
        text::stated_encoding(options)?.or(labelled).or(in_header.and_then(Charset::code_page));
    let (encoding, warning) = stated.map_or_else(|| text::detect(records), |known| (known, None));
    let decode = |bytes: &[u8]| {
        let bytes = bytes.split(|&byte| byte == 0).next().unwrap_or_default();
        encoding.decode(bytes).trim().to_owned()
    };
    let keys: Vec<Key> = descriptors.iter().map(|field| decode(&field[..11]).into()).collect();
    let record = |record: &[u8]| {
        let mut rest = &record[1..];
        let cells = descriptors.iter().zip(&keys).map(|(field, key)| {
            let cell = rest.split_off(..usize::from(field[16])).unwrap_or_default();
            (key.clone(), value(field[11], decode(cell)))
        });
        (record[0] != DELETED).then(|| cells.collect())
    };
    Ok((records.chunks(width).map(record).collect(), warning))
}

fn value(kind: u8, text: String) -> Value {
    let real = || text.replace(',', ".").parse::<f64>().ok().map(Value::from);
    match kind {
        _ if text.is_empty() => Value::Null,
        b'N' | b'F' => as_number(&text).or_else(real).unwrap_or_default(),
        b'L' if text != "?" => text.contains(['T', 't', 'Y', 'y']).into(),
        b'D' if text.len() == 8 && text.is_ascii() && text != "00000000" => {
            format!("{}-{}-{}", &text[..4], &text[4..6], &text[6..]).into()
        }
        b'C' => text.into(),
        _ => Value::Null,
    }
}

/// The code page of the *language driver* that the header names.
fn code_page_of(driver: u8) -> Option<u16> {
    Some(match driver {
        0x01 | 0x09 | 0x0B | 0x0D | 0x0F | 0x11 | 0x15 | 0x18 | 0x19 | 0x1B => 437,
        0x02 | 0x0A | 0x0E | 0x10 | 0x12 | 0x14 | 0x16 | 0x1A | 0x1D | 0x25 | 0x37 => 850,
        0x1F | 0x22 | 0x23 | 0x40 | 0x64 | 0x87 => 852,
        0x08 | 0x17 | 0x66 => 865,
        0x26 | 0x65 => 866,
        0x1C | 0x6C => 863,
        0x24 => 860,
        0x67 => 861,
        0x6A | 0x86 => 737,
        0x6B | 0x88 => 857,
        0x50 | 0x7C => 874,
        0x13 | 0x7B => 932,
        0x4D | 0x7A => 936,
        0x4E | 0x79 => 949,
        0x4F | 0x78 => 950,
        0xC8 => 1250,
        0xC9 => 1251,
        0x03 | 0x58 | 0x59 => 1252,
        0xCB => 1253,
        0xCA => 1254,
        0x7D => 1255,
        0x7E => 1256,
        0xCC => 1257,
        // 0x57 stands for whichever code page the writer's Windows had.
        _ => return None,
    })
}
