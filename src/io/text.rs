//! From a file to its bytes, and from bytes to text.

use std::borrow::Cow;
use std::fs::File;
use std::io::Read;
use std::path::Path;

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

use super::{Cause, MOST_BYTES, ReadOptions};

/// The path `-` is standard input.
pub(super) fn bytes_of(path: &Path) -> Result<Vec<u8>, Cause> {
    let mut bytes = Vec::new();
    if path == Path::new("-") {
        std::io::stdin().take(MOST_BYTES + 1).read_to_end(&mut bytes)?;
    } else {
        let file = File::open(path)?;
        check_size(file.metadata()?.len())?;
        file.take(MOST_BYTES + 1).read_to_end(&mut bytes)?;
    }
    check_size(bytes.len() as u64).map(|()| bytes)
}

pub(super) fn check_size(bytes: u64) -> Result<(), Cause> {
    if bytes > MOST_BYTES {
        Err(Cause::TooLarge { what: "bytes", limit: MOST_BYTES })
    } else {
        Ok(())
    }
}

/// The text with `\n` for every line end, and a warning if its encoding had to be guessed.
pub(super) fn decode<'a>(
    bytes: &'a [u8],
    options: &ReadOptions,
) -> Result<(Cow<'a, str>, Option<String>), Cause> {
    if bytes.starts_with(&[0xD0, 0xCF, 0x11, 0xE0]) {
        return Err(Cause::Unsupported(
            "an old .xls workbook, or one with a password; save it as .xlsx or CSV".to_owned(),
        ));
    }
    let chosen = |label: &String| {
        Encoding::for_label(label.as_bytes())
            .ok_or_else(|| Cause::Unsupported(format!("the encoding {label:?}")))
    };
    let stated = options.encoding.as_ref().map(chosen).transpose()?;
    // `decode` lets a byte-order mark overrule the encoding that it is given.
    let (text, encoding, malformed) = stated.unwrap_or_else(|| guess(bytes)).decode(bytes);
    if malformed {
        return Err(Cause::malformed(encoding.name(), "it is cut short or holds stray bytes"));
    }
    let warning = (stated.is_none() && encoding == WINDOWS_1252)
        .then(|| "the text is not UTF-8 and was read as Windows-1252; if names look wrong, pass --encoding".to_owned());
    Ok((
        if text.contains('\r') {
            text.replace("\r\n", "\n").replace('\r', "\n").into()
        } else {
            text
        },
        warning,
    ))
}

fn guess(bytes: &[u8]) -> &'static Encoding {
    // Digits and separators in UTF-16 have a zero in every other byte.
    let start = &bytes[..bytes.len().min(1000)];
    let zeros =
        |parity: usize| start.iter().skip(parity).step_by(2).filter(|&&byte| byte == 0).count();
    match [0, 1].map(|parity| zeros(parity) > start.len() / 4) {
        [false, true] => UTF_16LE,
        [true, false] => UTF_16BE,
        _ if std::str::from_utf8(bytes).is_ok() => UTF_8,
        _ => WINDOWS_1252,
    }
}
