//! Files to points and trees, and back.

mod atomic;
mod delimited;
mod error;
mod orlib;
mod records;
mod sensitivity;
mod sites;
mod stp;
mod tree_json;
mod tsplib;

use std::io::Read;
use std::path::Path;

pub use atomic::Staged;
pub use error::{Cause, Error};
pub use sensitivity::SensitivityReport;
pub use sites::{Sites, TreeFile};
pub use tree_json::{Document, write_tree_json};

/// What to assume where a file does not say.
#[derive(Debug, Clone, Default)]
#[non_exhaustive]
pub struct ReadOptions {
    /// Which of several instances to read, counted from 1. The default is the first.
    pub instance: Option<usize>,
}

/// What a file turned out to hold.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub enum Contents {
    /// Terminals alone.
    Sites(Sites),
    /// A tree.
    Tree(TreeFile),
}

impl Contents {
    /// The terminals, in either case.
    pub fn sites(&self) -> &Sites {
        match self {
            Self::Sites(sites) => sites,
            Self::Tree(file) => &file.sites,
        }
    }

    fn into_sites(self) -> Sites {
        match self {
            Self::Sites(sites) => sites,
            Self::Tree(file) => file.sites,
        }
    }
}

/// Reads a file of any known format, which it tells by the contents. The path `-` is standard input.
pub fn read(path: &Path, options: &ReadOptions) -> Result<Contents, Error> {
    let text = read_text(path)?;
    let parsed = if text.trim_start().starts_with('{') {
        tree_json::parse(&text).map(Contents::Tree)
    } else if stp::recognises(&text) {
        stp::parse(&text, options).map(Contents::Sites)
    } else if tsplib::recognises(&text) {
        tsplib::parse(&text).map(Contents::Sites)
    } else if orlib::recognises(&text) {
        orlib::parse(&text, options).map(Contents::Sites)
    } else {
        delimited::parse(&text).map(Contents::Sites)
    };
    let checked = parsed.and_then(|contents| match options.instance {
        Some(wanted) if wanted != 1 && !stp::recognises(&text) && !orlib::recognises(&text) => {
            Err(Cause::NoSuchInstance { wanted, count: 1 }.into())
        }
        _ => Ok(contents),
    });
    checked.map_err(|error| error.in_file(path))
}

/// Reads the terminals from a point file or a tree file.
pub fn read_sites(path: &Path, options: &ReadOptions) -> Result<Sites, Error> {
    read(path, options).map(Contents::into_sites)
}

/// Reads a tree file. The path `-` is standard input.
pub fn read_tree(path: &Path) -> Result<TreeFile, Error> {
    tree_json::parse(&read_text(path)?).map_err(|error| error.in_file(path))
}

/// Reads one position error for each terminal.
pub fn read_deviations(path: &Path, _sites: &Sites) -> Result<Vec<f64>, Error> {
    records::lines(&read_text(path)?)
        .map(|(line, word)| {
            word.parse().map_err(|_| Cause::not_a_number("sigma", word).at(line).in_file(path))
        })
        .collect()
}

fn read_text(path: &Path) -> Result<String, Error> {
    let mut text = String::new();
    let read = if path == Path::new("-") {
        std::io::stdin().read_to_string(&mut text)
    } else {
        std::fs::File::open(path).and_then(|mut file| file.read_to_string(&mut text))
    };
    read.map(|_| text).map_err(|error| Error::from(error).in_file(path))
}
