//! Replacing a file whole or not at all.

use std::fs;
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};

use super::Error;

/// New contents for a file, complete in a temporary file beside it. Dropping it leaves the old file
/// untouched. A link is followed, and a device or pipe is written to directly.
#[derive(Debug)]
#[must_use = "nothing is replaced until it is committed"]
pub struct Staged(Option<(tempfile::NamedTempFile, PathBuf)>);

impl Staged {
    /// Lets `write` fill the temporary file.
    pub fn write(
        path: &Path,
        write: impl FnOnce(&mut dyn Write) -> io::Result<()>,
    ) -> Result<Self, Error> {
        stage(path, write).map_err(|error| Error::from(error).in_file(path))
    }

    /// Renames it into place.
    pub fn commit(self) -> Result<(), Error> {
        let Some((temporary, target)) = self.0 else { return Ok(()) };
        temporary
            .persist(&target)
            .map(drop)
            .map_err(|failure| Error::from(failure.error).in_file(&target))
    }
}

fn stage(path: &Path, write: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> io::Result<Staged> {
    let fill = |file: &fs::File| {
        let mut buffered = BufWriter::with_capacity(1 << 16, file);
        write(&mut buffered)?;
        buffered.flush()
    };
    let existing = fs::metadata(path).ok();
    if existing.as_ref().is_some_and(|metadata| !metadata.is_file()) {
        return fill(&fs::OpenOptions::new().write(true).open(path)?).map(|()| Staged(None));
    }
    let target = fs::canonicalize(path).unwrap_or_else(|_| path.to_owned());
    let folder =
        target.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."));
    // Created like any other file, because tempfile's own are readable by their owner alone.
    let temporary = tempfile::Builder::new().make_in(folder, |name| fs::File::create_new(name))?;
    if let Some(metadata) = existing {
        temporary.as_file().set_permissions(metadata.permissions())?;
    }
    fill(temporary.as_file())?;
    temporary.as_file().sync_data()?;
    Ok(Staged(Some((temporary, target))))
}
