//! The `-o` flag.

use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};

use steiner_adapt::io::{Document, Error, write_file, write_tree_json};

use crate::{Failure, console};

#[derive(clap::Args)]
pub struct Output {
    /// Write the tree to this .json file; `-` writes it to standard output
    #[arg(short = 'o', long = "output", value_name = "FILE")]
    files: Vec<PathBuf>,
}

impl Output {
    pub fn write<const D: usize>(&self, document: &Document<D>) -> Result<(), Failure> {
        for path in &self.files {
            write_to(path, |out| write_tree_json(document, out))?;
        }
        Ok(())
    }

    /// The summary makes way when standard output carries JSON.
    pub fn summarise(&self, text: &str) {
        if self.files.iter().any(|path| is_standard(path)) {
            console::note(text)
        } else {
            console::say(text)
        }
    }
}

fn is_standard(path: &Path) -> bool {
    path == Path::new("-")
}

fn write_to(
    path: &Path,
    write: impl FnOnce(&mut dyn Write) -> io::Result<()>,
) -> Result<(), Error> {
    if !is_standard(path) {
        return write_file(path, write);
    }
    let mut out = BufWriter::new(io::stdout().lock());
    match write(&mut out).and_then(|()| out.flush()) {
        Err(error) if error.kind() != io::ErrorKind::BrokenPipe => Err(error.into()),
        _ => Ok(()),
    }
}
