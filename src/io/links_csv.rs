//! A tree's links as CSV, for a spreadsheet.

use std::borrow::Cow;
use std::io::{self, Write};

use super::Document;

impl<const D: usize> Document<'_, D> {
    /// One row for each link: its ends by number and by name, its length, and where its ends are.
    pub fn write_links_csv(&self, out: &mut dyn Write) -> io::Result<()> {
        let positions = self.positions()?;
        let (length, axes) = if self.projection().is_some() {
            ("length_m", &["lon", "lat"][..])
        } else {
            ("length", &["x", "y", "z"][..D])
        };
        let mut writer = csv::Writer::from_writer(out);
        let places = ["from", "to"]
            .into_iter()
            .flat_map(|end| axes.iter().map(move |axis| format!("{end}_{axis}")));
        writer.write_record(
            ["from", "to", "from_name", "to_name", length]
                .map(String::from)
                .into_iter()
                .chain(places),
        )?;
        for (&ends, length) in self.tree.edges().iter().zip(self.tree.edge_lengths()) {
            let names = ends.map(|node| as_text(self.name(node).unwrap_or_default()).into_owned());
            let numbers = std::iter::once(length)
                .chain(ends.into_iter().flat_map(|node| positions[node]))
                .map(|number| format!("{number:?}"));
            writer.write_record(
                ends.map(|node| node.to_string()).into_iter().chain(names).chain(numbers),
            )?;
        }
        writer.flush()
    }
}

/// An apostrophe keeps a spreadsheet from running a name as a formula.
pub(crate) fn as_text(name: &str) -> Cow<'_, str> {
    if name.trim_start().starts_with(['=', '+', '-', '@']) || name.starts_with(['\t', '\r']) {
        format!("'{name}").into()
    } else {
        name.into()
    }
}
