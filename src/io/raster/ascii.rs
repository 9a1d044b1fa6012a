//! Esri's ASCII grid: a few lines of keys and values, and then the cells from the north-west corner, row by row.

use std::collections::HashMap;
use std::fs::File;
use std::io::{BufRead, BufReader};
use std::path::{Path, PathBuf};

use super::{Format, Header, Window};
use crate::io::{Cause, Error};
use crate::network::geometry::{Matrix, Vec2};

const FORMAT: &str = "as an ASCII grid";
const KEYS: [&str; 10] = [
    "ncols",
    "nrows",
    "xllcorner",
    "yllcorner",
    "xllcenter",
    "yllcenter",
    "cellsize",
    "dx",
    "dy",
    "nodata_value",
];
const BYTE_ORDER_MARK: &[u8] = b"\xEF\xBB\xBF";
/// No number is longer, so a file without spaces is not read into memory.
const LONGEST_WORD: usize = 400;

pub(super) struct AsciiGrid {
    path: PathBuf,
    header: Header,
    /// The words before the first cell.
    header_words: usize,
    no_data: f64,
}

/// The words of a file, one after another.
struct Words {
    file: BufReader<File>,
    word: Vec<u8>,
    line: usize,
}

pub(super) fn recognises(start: &[u8]) -> bool {
    let start = start
        .strip_prefix(BYTE_ORDER_MARK)
        .unwrap_or(start)
        .trim_ascii_start()
        .to_ascii_lowercase();
    KEYS.iter().any(|key| {
        start
            .strip_prefix(key.as_bytes())
            .and_then(<[u8]>::first)
            .is_some_and(u8::is_ascii_whitespace)
    })
}

impl AsciiGrid {
    pub fn open(path: &Path) -> Result<Self, Error> {
        let (mut words, mut stated, mut header_words) = (Words::of(path)?, HashMap::new(), 0);
        while words.advance()?
            && let Some(key) =
                KEYS.into_iter().find(|key| words.word.eq_ignore_ascii_case(key.as_bytes()))
        {
            words.advance()?;
            stated.insert(key, words.number(key)?);
            header_words += 2;
        }
        let get = |key: &str| {
            stated
                .get(key)
                .copied()
                .ok_or_else(|| Cause::malformed(FORMAT, format!("its header has no {key}")))
        };
        let count = |key: &str| match get(key)? {
            count if count.fract() == 0.0 && (1.0..=f64::from(u32::MAX)).contains(&count) => {
                Ok(count as usize)
            }
            count => Err(Cause::malformed(FORMAT, format!("its {key} is {count}"))),
        };
        let size = [count("ncols")?, count("nrows")?];
        let [width, height] = [get("dx").or(get("cellsize"))?, get("dy").or(get("cellsize"))?];
        if width <= 0.0 || height <= 0.0 {
            return Err(
                Cause::malformed(FORMAT, format!("its cellsize is {}", width.min(height))).into()
            );
        }
        let west = get("xllcenter").map(|it| it - width / 2.0).or(get("xllcorner"))?;
        let south = get("yllcenter").map(|it| it - height / 2.0).or(get("yllcorner"))?;
        let header = Header {
            size,
            corner: Vec2::new(west, south + height * size[1] as f64),
            steps: Matrix::<2>::new(width, 0.0, 0.0, -height),
            system: None,
            height_unit: None,
            warnings: Vec::new(),
        };
        let no_data = get("nodata_value").unwrap_or(f64::NAN);
        Ok(Self { path: path.to_owned(), header: header.completed(path)?, header_words, no_data })
    }
}

impl Format for AsciiGrid {
    fn header(&self) -> &Header {
        &self.header
    }

    /// Every cell is passed, since only the count of them all shows that none is missing.
    fn unpacked(&self, _: &Window) -> u64 {
        self.header.size[0] as u64 * self.header.size[1] as u64
    }

    fn cells(&self, [columns, rows]: &Window) -> Result<Vec<f64>, Error> {
        let (mut words, mut cells, mut found) = (Words::of(&self.path)?, Vec::new(), 0);
        (0..self.header_words).try_for_each(|_| words.advance().map(drop))?;
        let [width, height] = self.header.size;
        while words.advance()? {
            if columns.contains(&(found % width)) && rows.contains(&(found / width)) {
                let value = words.number("a cell")?;
                // The header may give the mark with more digits than the cells do.
                let is_mark = value == self.no_data
                    || (value.abs() > 1e30 && (value / self.no_data - 1.0).abs() < 1e-5);
                cells.push(if is_mark { f64::NAN } else { value });
            }
            found += 1;
        }
        match width * height {
            announced if announced == found => Ok(cells),
            announced => Err(Cause::WrongCount { what: "cells", announced, found }.into()),
        }
    }
}

impl Words {
    fn of(path: &Path) -> Result<Self, Error> {
        let mut file = BufReader::with_capacity(1 << 16, File::open(path)?);
        if file.fill_buf()?.starts_with(BYTE_ORDER_MARK) {
            file.consume(BYTE_ORDER_MARK.len());
        }
        Ok(Self { file, word: Vec::new(), line: 1 })
    }

    /// Moves on to the next word, and says whether there is one.
    fn advance(&mut self) -> Result<bool, Error> {
        self.word.clear();
        while let &[byte, ..] = self.file.fill_buf()? {
            // Old editors end a file with Ctrl-Z.
            match byte.is_ascii_whitespace() || byte == 0x1A {
                true if !self.word.is_empty() => break,
                true => self.line += usize::from(byte == b'\n'),
                false if self.word.len() < LONGEST_WORD => self.word.push(byte),
                false => {
                    return Err(
                        Cause::malformed(FORMAT, "a word is too long for a number").at(self.line)
                    );
                }
            }
            self.file.consume(1);
        }
        Ok(!self.word.is_empty())
    }

    /// Only spaces part the cells, so a comma is a decimal mark.
    fn number(&self, what: &str) -> Result<f64, Error> {
        let word = String::from_utf8_lossy(&self.word);
        word.parse()
            .or_else(|_| word.replace(',', ".").parse())
            .map_err(|_| Cause::not_a_number(what, &word).at(self.line))
    }
}
