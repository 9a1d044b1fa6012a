//! What `sensitivity` ends on.

use std::io::{self, Write};

use crate::commands::{Format, Product};

type Writer = dyn Fn(Format, &mut dyn Write) -> io::Result<()> + Send + Sync;

pub struct Analysis {
    summary: String,
    warnings: Vec<String>,
    sheets: Sheets,
    /// X and the picture can be large, so they wait until they are asked for.
    write_large: Box<Writer>,
}

pub(super) struct Sheets {
    json: Vec<u8>,
    terminals: Vec<u8>,
}

impl Sheets {
    pub fn new(
        write_json: impl FnOnce(&mut dyn Write) -> io::Result<()>,
        write_terminals: impl FnOnce(&mut dyn Write) -> io::Result<()>,
    ) -> io::Result<Self> {
        let (mut json, mut terminals) = (Vec::new(), Vec::new());
        write_json(&mut json)?;
        write_terminals(&mut terminals)?;
        Ok(Self { json, terminals })
    }
}

impl Analysis {
    /// The formats that a file's extension can ask for.
    pub const FORMATS: &[Format] = &[Format::Json, Format::Csv, Format::Svg];

    pub(super) fn new(
        summary: &[String],
        warnings: impl IntoIterator<Item = String>,
        sheets: Sheets,
        write_large: impl Fn(Format, &mut dyn Write) -> io::Result<()> + Send + Sync + 'static,
    ) -> Self {
        let (summary, warnings) = (summary.join("\n"), warnings.into_iter().collect());
        Self { summary, warnings, sheets, write_large: Box::new(write_large) }
    }
}

impl Product for Analysis {
    fn summary(&self) -> &str {
        &self.summary
    }

    fn warnings(&self) -> &[String] {
        &self.warnings
    }

    fn write(&self, format: Format, out: &mut dyn Write) -> io::Result<()> {
        match format {
            Format::Csv | Format::Svg => (self.write_large)(format, out),
            Format::TerminalsCsv => out.write_all(&self.sheets.terminals),
            _ => out.write_all(&self.sheets.json),
        }
    }
}
