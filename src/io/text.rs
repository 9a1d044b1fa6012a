//! From a file to its bytes, and from bytes to text.

use std::borrow::Cow;
use std::collections::BTreeSet;
use std::ffi::OsString;
use std::fs::File;
use std::io::Read;
use std::path::{Path, PathBuf};

use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
use encoding_rs::{
    Encoding, ISO_8859_2, ISO_8859_4, ISO_8859_13, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1250,
    WINDOWS_1257,
};

use super::charset::Charset;
use super::{Cause, MOST_BYTES, ReadOptions, foreign};

/// Reads a whole file. The path `-` is standard input.
pub(super) fn bytes_of(path: &Path) -> Result<Vec<u8>, Cause> {
    let mut bytes = Vec::new();
    if path == Path::new("-") {
        std::io::stdin().take(MOST_BYTES + 1).read_to_end(&mut bytes)?;
    } else if path.is_dir() {
        return Err(foreign::folder(path));
    } else {
        let file = File::open(path)?;
        check_size(file.metadata()?.len())?;
        file.take(MOST_BYTES + 1).read_to_end(&mut bytes)?;
    }
    check_size(bytes.len() as u64).map(|()| bytes)
}

/// The file beside `path` that differs from it in its extension, which may be in either case, or by an ending such as
/// `-wal`. If `path` is a symbolic link, the file may be beside its target.
pub(super) fn beside(path: &Path, ending: &str) -> Result<Option<Vec<u8>>, Cause> {
    let candidates = |path: PathBuf| {
        [ending.to_owned(), ending.to_uppercase()].map(|ending| match ending.starts_with('-') {
            true => PathBuf::from(OsString::from_iter([path.as_os_str(), ending.as_ref()])),
            false => path.with_extension(ending),
        })
    };
    let target = path.is_symlink().then(|| path.canonicalize().ok()).flatten();
    let mut paths = [path.to_owned()].into_iter().chain(target).flat_map(candidates);
    paths.find(|it| it.is_file() && it != path).map(|path| bytes_of(&path)).transpose()
}

pub(super) fn check_size(bytes: u64) -> Result<(), Cause> {
    Cause::check_limit("bytes", bytes, MOST_BYTES)
}

/// Returns the text with `\n` for every line end, and a warning if its encoding had to be guessed.
pub(super) fn decode<'a>(
    bytes: &'a [u8],
    options: &ReadOptions,
) -> Result<(Cow<'a, str>, Option<String>), Cause> {
    let known = stated_encoding(options)?.or_else(|| marked_encoding(bytes).map(Charset::Web));
    let (charset, warning) = known.map_or_else(|| detect(bytes), |known| (known, None));
    let text = match charset {
        // `decode` lets a byte-order mark overrule the encoding that it is given.
        Charset::Web(encoding) => match encoding.decode(bytes) {
            (_, encoding, true) if warning.is_none() => {
                return Err(Cause::malformed(
                    encoding.name(),
                    "it is cut short or holds stray bytes",
                ));
            }
            (text, ..) => text,
        },
        dos => dos.decode(bytes),
    };
    if text.contains('\r') {
        return Ok((text.replace("\r\n", "\n").replace('\r', "\n").into(), warning));
    }
    Ok((text, warning))
}

pub(super) fn stated_encoding(options: &ReadOptions) -> Result<Option<Charset>, Cause> {
    let chosen = |label: &String| {
        Charset::labelled(label)
            .ok_or_else(|| Cause::Unsupported(format!("the encoding {label:?}")))
    };
    options.encoding.as_ref().map(chosen).transpose()
}

/// The encoding that is shown by a byte-order mark, the pattern of UTF-16, or an XML declaration.
fn marked_encoding(bytes: &[u8]) -> Option<&'static Encoding> {
    // Digits and separators in UTF-16 have a zero in every other byte.
    let start = &bytes[..bytes.len().min(1000)];
    let zeros =
        |parity: usize| start.iter().skip(parity).step_by(2).filter(|&&byte| byte == 0).count();
    let declared = || {
        let declaration = start.strip_prefix(b"<?xml")?.split(|&byte| byte == b'>').next()?;
        let (_, rest) = str::from_utf8(declaration).ok()?.split_once("encoding")?;
        let label = rest.split(['"', '\'']).nth(1)?;
        Encoding::for_label(label.as_bytes())
            .filter(|encoding| encoding.is_ascii_compatible() && *encoding != UTF_8)
    };
    match (Encoding::for_bom(bytes), [0, 1].map(|parity| zeros(parity) > start.len() / 4)) {
        (Some((encoding, _)), _) => Some(encoding),
        (_, [false, true]) => Some(UTF_16LE),
        (_, [true, false]) => Some(UTF_16BE),
        _ => declared(),
    }
}

/// Returns UTF-8 if the bytes are that, or else the likeliest legacy encoding and a warning.
pub(super) fn detect(bytes: &[u8]) -> (Charset, Option<String>) {
    if str::from_utf8(bytes).is_ok() {
        return (Charset::Web(UTF_8), None);
    }
    // Legacy text is seldom valid UTF-8 by chance, so if most of it is, the rest are stray bytes.
    let balance = bytes.utf8_chunks().map(|chunk| {
        chunk.valid().chars().filter(|c| !c.is_ascii()).count() as i64
            - chunk.invalid().len() as i64
    });
    if balance.sum::<i64>() >= 0 {
        let warning = "the text is UTF-8 but for stray bytes, which were replaced; if names look wrong, pass --encoding";
        return (Charset::Web(UTF_8), Some(warning.to_owned()));
    }
    let mut detector = EncodingDetector::new(Iso2022JpDetection::Deny);
    detector.feed(bytes, true);
    let guess = |domain: Option<&[u8]>| detector.guess(domain, Utf8Detection::Deny);
    // A few accents hardly tell Western text from Central European or Baltic text, and Western is the most common.
    let accents: BTreeSet<&u8> = bytes.iter().filter(|byte| !byte.is_ascii()).collect();
    let is_doubtful = accents.len() <= 3
        && [WINDOWS_1250, WINDOWS_1257, ISO_8859_2, ISO_8859_4, ISO_8859_13].contains(&guess(None));
    let encoding = guess(is_doubtful.then_some(b"fr"));
    let name = encoding.name().replace("windows", "Windows");
    let warning = format!(
        "the text is not UTF-8 and was read as {name}; if names look wrong, pass --encoding"
    );
    (Charset::Web(encoding), Some(warning))
}

/// The name of the first element, if the text is XML.
pub(super) fn xml_root(text: &str) -> Option<&str> {
    let text = text.trim_start();
    let is_xml = text.starts_with("<?xml") || (text.starts_with('<') && text.contains("</"));
    let tags = is_xml.then_some(text)?.split('<').skip(1).take(100);
    let mut names =
        tags.filter_map(|tag| tag.split(['>', '/', ' ', '\t', '\n']).next()?.rsplit(':').next());
    names
        .clone()
        .find(|&name| name == "kml")
        .or(names.find(|name| name.starts_with(char::is_alphabetic)))
}
