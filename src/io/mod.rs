//! Files to points and trees, and back.

mod atomic;
mod delimited;
mod error;
mod sites;
mod tree_json;

use std::io::Read;
use std::path::Path;

pub use atomic::write_file;
pub use error::{Cause, Error};
pub use sites::{Sites, TreeFile};
pub use tree_json::{Document, write_tree_json};

/// Reads terminals from a point file or a tree file. The path `-` is standard input.
pub fn read_sites(path: &Path) -> Result<Sites, Error> {
    let text = read_text(path)?;
    let parsed = if text.trim_start().starts_with('{') {
        tree_json::parse(&text).map(|file| file.sites)
    } else {
        delimited::parse(&text)
    };
    parsed.map_err(|error| error.in_file(path))
}

/// Reads a tree file. The path `-` is standard input.
pub fn read_tree(path: &Path) -> Result<TreeFile, Error> {
    tree_json::parse(&read_text(path)?).map_err(|error| error.in_file(path))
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
