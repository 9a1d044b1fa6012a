//! The files that a command writes.

use std::io::{self, Write};
use std::path::{Path, PathBuf};

use steiner_adapt::io::{Error, Staged};

use crate::{Failure, console};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Format {
    Json,
    GeoJson,
    Csv,
    Svg,
    TerminalsCsv,
}

impl Format {
    fn extension(self) -> &'static str {
        match self {
            Self::Json => "json",
            Self::GeoJson => "geojson",
            Self::Csv | Self::TerminalsCsv => "csv",
            Self::Svg => "svg",
        }
    }
}

/// Checked before the work starts, so that a slip in a name does not cost a long solve.
pub struct Outputs(Vec<(PathBuf, Format)>);

impl Outputs {
    /// Each file gets the format, among `known`, that its extension names.
    pub fn new(paths: &[PathBuf], known: &[Format]) -> Result<Self, Failure> {
        let mut outputs = Self(Vec::new());
        for path in paths {
            let extension = if is_standard(path) {
                "json".as_ref()
            } else {
                path.extension().unwrap_or_default()
            };
            let Some(&format) =
                known.iter().find(|format| extension.eq_ignore_ascii_case(format.extension()))
            else {
                let known: Vec<&str> = known.iter().map(|format| format.extension()).collect();
                return Err(Failure::Usage(format!(
                    "{}: the extension must be one of .{}",
                    path.display(),
                    known.join(", .")
                )));
            };
            outputs.add(Some(path), format)?;
        }
        Ok(outputs)
    }

    pub fn add(&mut self, path: Option<&Path>, format: Format) -> Result<(), Failure> {
        let Some(path) = path else { return Ok(()) };
        if let Some(folder) =
            path.parent().filter(|folder| !folder.as_os_str().is_empty() && !folder.is_dir())
        {
            return Err(Failure::Usage(format!(
                "{}: there is no folder {}",
                path.display(),
                folder.display()
            )));
        }
        if self.0.iter().any(|(earlier, its_format)| earlier == path && *its_format != format) {
            return Err(Failure::Usage(format!("{}: two outputs have this name", path.display())));
        }
        if !is_standard(path) {
            Staged::check(path)?;
        }
        self.0.push((path.to_owned(), format));
        Ok(())
    }

    /// No file is replaced until all have been written, and the summary too. It makes way when standard
    /// output carries data.
    pub fn write(
        &self,
        summary: &str,
        write: impl Fn(Format, &mut dyn Write) -> io::Result<()>,
    ) -> Result<(), Error> {
        let (standard, files): (Vec<_>, Vec<_>) =
            self.0.iter().partition(|(path, _)| is_standard(path));
        let staged =
            files.iter().map(|(path, format)| Staged::write(path, |out| write(*format, out)));
        let staged = staged.collect::<Result<Vec<_>, _>>()?;
        if standard.is_empty() {
            console::say(summary)?;
        } else {
            console::print(|out| standard.iter().try_for_each(|(_, format)| write(*format, out)))?;
            console::note(summary);
        }
        staged.into_iter().try_for_each(Staged::commit)
    }
}

fn is_standard(path: &Path) -> bool {
    path == Path::new("-")
}
