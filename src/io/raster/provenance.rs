//! Telling whether a raster is still the one that a tree was made on.

use std::fs::File;
use std::io::{BufRead, BufReader};
use std::path::{Path, PathBuf};

use crate::ground::terrain::Raster;
use crate::io::{Cause, Error, text};

/// The files beside a raster that can say where it lies.
const SIDECARS: [&str; 2] = ["prj", "tfw"];

/// The CRC-32 of the file and then of its sidecars. It is part of the tree file's format.
fn checksum(path: &Path) -> Result<String, Cause> {
    let (mut file, mut sum) =
        (BufReader::with_capacity(1 << 16, File::open(path)?), crc32fast::Hasher::new());
    while let bytes @ [_, ..] = file.fill_buf()? {
        let count = bytes.len();
        sum.update(bytes);
        file.consume(count);
    }
    for ending in SIDECARS {
        sum.update(&text::beside(path, ending)?.unwrap_or_default());
    }
    Ok(format!("crc32:{:08x}", sum.finalize()))
}

pub(super) fn check_is_there(raster: &Raster, flag: &str) -> Result<(), Error> {
    if raster.is_named || raster.path.exists() {
        return Ok(());
    }
    let problem = Cause::Terrain("the tree's raster has moved or is missing".to_owned());
    Err(problem.with_remedy(&format!("pass {flag} with its new place")))
}

/// The raster with its whole path and the checksum that it has now. Only one that was just named may have changed.
pub(super) fn verified(raster: &Raster, flag: &str) -> Result<Raster, Error> {
    let now = checksum(&raster.path)?;
    let is_changed = raster.checksum.as_ref().is_some_and(|then| *then != now);
    if is_changed && !raster.is_named {
        let problem = Cause::Terrain("the raster has changed since the tree was made".to_owned());
        return Err(problem.with_remedy(&format!("pass {flag} again to take it as it is now")));
    }
    Ok(Raster {
        path: std::path::absolute(&raster.path)?,
        checksum: Some(now),
        grid: None,
        is_named: false,
        is_changed: is_changed || raster.is_changed,
    })
}

/// Where a raster lies, if it was moved or copied together with the file of its tree.
pub(crate) fn find_beside(raster: &Raster, tree: &Path) -> Option<PathBuf> {
    let is_it = |path: &PathBuf| path.is_file() && checksum(path).ok() == raster.checksum;
    if raster.grid.is_some() || raster.is_named || raster.path.exists() {
        return None;
    }
    // The path may have been written on another system.
    let whole = raster.path.to_str()?;
    let tails = whole.rmatch_indices(['/', '\\']).map(|(at, _)| whole[at + 1..].replace('\\', "/"));
    let folder = tree.parent()?;
    tails.flat_map(|tail| [folder.join(&tail), folder.join("..").join(&tail)]).find(is_it)
}
