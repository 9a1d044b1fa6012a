//! Encodings of text, by their labels and by the numbers that dBASE and Windows give them.

use std::borrow::Cow;

use encoding_rs::Encoding;
use oem_cp::code_table::DECODING_TABLE_CP_MAP;
use oem_cp::code_table_type::TableType;

#[derive(Clone, Copy)]
pub(super) enum Charset {
    Web(&'static Encoding),
    /// A code page of DOS. The web has no use for most of them, so `encoding_rs` lacks them.
    Dos(&'static TableType),
}

impl Charset {
    /// A label such as `UTF-8`, `1251`, `ANSI 1252`, `CP850` or `88595`.
    pub fn labelled(label: &str) -> Option<Self> {
        let digits: String = label.chars().filter(char::is_ascii_digit).collect();
        let iso =
            || Encoding::for_label(format!("iso-8859-{}", digits.strip_prefix("8859")?).as_bytes());
        let named = Encoding::for_label(label.as_bytes()).or_else(iso).map(Self::Web);
        named.or_else(|| Self::code_page(digits.parse().ok()?))
    }

    pub fn code_page(number: u16) -> Option<Self> {
        let dos = || DECODING_TABLE_CP_MAP.get(&number).map(Self::Dos);
        codepage::to_encoding(number).map(Self::Web).or_else(dos)
    }

    pub fn decode(self, bytes: &[u8]) -> Cow<'_, str> {
        match self {
            Self::Web(encoding) => encoding.decode_without_bom_handling(bytes).0,
            Self::Dos(table) => table.decode_string_lossy(bytes).into(),
        }
    }
}
