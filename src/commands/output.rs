//! The files that a command writes.

use std::io::{self, Write};
use std::path::{Path, PathBuf};

use super::{Failure, refuse};
use crate::io::{Error, Staged};
use crate::report::MapOptions;

/// What a command makes.
pub trait Product {
    fn summary(&self) -> &str;

    /// These warnings are about the result, so they are shown after the summary.
    fn warnings(&self) -> &[String];

    fn write_as(&self, format: Format, map: &MapOptions, out: &mut dyn Write) -> io::Result<()>;

    fn to_text(&self, format: Format, map: &MapOptions) -> io::Result<String> {
        let mut bytes = Vec::new();
        self.write_as(format, map, &mut bytes)?;
        Ok(String::from_utf8_lossy(&bytes).into_owned())
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Format {
    Json,
    GeoJson,
    #[cfg(feature = "gis")]
    GeoPackage,
    Workbook,
    Csv,
    Svg,
    TerminalsCsv,
    NextBestSvg,
}

impl Format {
    pub(crate) fn extension(self) -> &'static str {
        match self {
            Self::Json => "json",
            Self::GeoJson => "geojson",
            #[cfg(feature = "gis")]
            Self::GeoPackage => "gpkg",
            Self::Workbook => "xlsx",
            Self::Csv | Self::TerminalsCsv => "csv",
            Self::Svg | Self::NextBestSvg => "svg",
        }
    }
}

/// The files that a command will write. They are checked before the work starts,
/// so that a slip in a name does not cost a long solve.
pub struct Outputs(Vec<(PathBuf, Format)>);

impl Outputs {
    /// Each file gets the format, among `known`, that its extension names.
    pub fn new(paths: &[impl AsRef<Path>], known: &[Format]) -> Result<Self, Failure> {
        let mut outputs = Self(Vec::new());
        for path in paths.iter().map(AsRef::as_ref) {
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
            let problem = format!("there is no folder {}", folder.display());
            return Err(Error::from(io::Error::new(io::ErrorKind::NotFound, problem))
                .in_file(path)
                .into());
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

    /// Writes each file beside its target. None is replaced until it is committed.
    pub fn stage(&self, product: &dyn Product, map: &MapOptions) -> Result<Vec<Staged>, Error> {
        let files = self.0.iter().filter(|(path, _)| !is_standard(path));
        files
            .map(|(path, format)| Staged::write(path, |out| product.write_as(*format, map, out)))
            .collect()
    }

    /// Writes the files, and refuses to write to standard output, which is the command line's.
    pub fn write(&self, product: &dyn Product, map: &MapOptions) -> Result<(), Failure> {
        refuse(!self.standard().is_empty(), "`-` stands for standard output, and is no file")?;
        Ok(self.stage(product, map)?.into_iter().try_for_each(Staged::commit)?)
    }

    pub fn has_picture(&self) -> bool {
        self.0.iter().any(|it| matches!(it.1, Format::Svg | Format::NextBestSvg))
    }

    /// What was asked for on standard output.
    pub fn standard(&self) -> Vec<Format> {
        self.0.iter().filter(|(path, _)| is_standard(path)).map(|&(_, format)| format).collect()
    }
}

fn is_standard(path: &Path) -> bool {
    path == Path::new("-")
}
