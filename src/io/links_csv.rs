//! A tree's links as CSV, for a spreadsheet.

use std::borrow::Cow;
use std::io::{self, Write};

use super::earth::Frame;
use super::writer::Quantities;
use super::{Sites, TreeWriter, properties};
use crate::Point;
use crate::layout::Links;

impl TreeWriter<'_> {
    /// One row for each link: its ends by number and by name, its length, and where its ends are. Among
    /// obstacles its cost and its route follow, the latter as WKT. Then come the unit and the system, if
    /// they are known and the headings do not give them, and last the [`Quantities`].
    pub fn write_links_csv(&self, out: &mut dyn Write) -> io::Result<()> {
        let (layout, positions) = (self.layout, self.positions()?);
        let in_degrees = self.frame().is_some_and(Frame::is_in_degrees);
        let (length, axes) = (if in_degrees { "length_m" } else { "length" }, self.axes());
        let [unit, system] = self.sites.map_or([None; 2], Sites::notes);
        // A definition in WKT is too long for every row.
        let title = self.sites.and_then(Sites::system).map(ToString::to_string).unwrap_or_default();
        let system =
            system.map(|(key, text)| (key, if text.contains('"') { &*title } else { text }));
        let notes = [unit.filter(|_| !in_degrees), system].into_iter().flatten();
        let (quantities, has_routes) =
            (Quantities::of(*self), matches!(layout.links, Links::Polylines(_)));
        let mut writer = csv::Writer::from_writer(out);
        let places = ["from", "to"]
            .into_iter()
            .flat_map(|end| axes.iter().map(move |axis| format!("{end}_{axis}")));
        writer.write_record(
            ["from", "to", "from_name", "to_name", length]
                .map(String::from)
                .into_iter()
                .chain(places)
                .chain(layout.costs.map(|_| "cost".to_owned()))
                .chain(has_routes.then(|| "WKT".to_owned()))
                .chain(notes.clone().map(|(key, _)| key.to_owned()))
                .chain(quantities.keys.iter().cloned()),
        )?;
        for (link, (&ends, course)) in
            layout.edges().iter().zip(self.courses(&positions)?).enumerate()
        {
            let (length, cost) = layout.measure(link);
            let places = [course[0], course[course.len() - 1]];
            let numbers = places.iter().flat_map(|place| &place[..layout.dimension]);
            let mut cells = Vec::from(ends.map(|node| node.to_string()));
            cells
                .extend(ends.map(|node| as_text(self.name(node).unwrap_or_default()).into_owned()));
            cells.extend([&length].into_iter().chain(numbers).map(|number| format!("{number:?}")));
            cells.extend(cost.map(|cost| format!("{cost:?}")));
            cells.extend(has_routes.then(|| line_string(&course)));
            cells.extend(notes.clone().map(|(_, note)| as_text(note).into_owned()));
            cells.extend(quantities.values(link).iter().map(properties::as_text));
            writer.write_record(cells)?;
        }
        writer.flush()
    }
}

fn line_string(course: &[Point<3>]) -> String {
    let points: Vec<String> =
        course.iter().map(|point| format!("{:?} {:?}", point[0], point[1])).collect();
    format!("LINESTRING ({})", points.join(", "))
}

/// An apostrophe keeps a spreadsheet from running a name as a formula.
pub(crate) fn as_text(name: &str) -> Cow<'_, str> {
    if name.trim_start().starts_with(['=', '+', '-', '@']) || name.starts_with(['\t', '\r']) {
        format!("'{name}").into()
    } else {
        name.into()
    }
}
