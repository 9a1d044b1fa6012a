//! What a map or a workbook shows beside a tree: the existing network, and the links that were taken out. Their `kind`
//! is not `link`, so they do not count toward its length.

use std::io;

use serde_json::{Value, json};

use super::TreeWriter;
use super::courses::cut;
use super::records::Records;
use crate::Point;
use crate::network::geometry::padded;
use crate::works::Stretch;

/// A table of things, each with the parts that a map draws of it. A point is one part of one point.
pub(in crate::io) struct Context {
    pub records: Records,
    pub shapes: Vec<Vec<Vec<Point<3>>>>,
}

impl TreeWriter<'_> {
    /// The existing lines, the existing points and the removed links, as far as there are any.
    pub(in crate::io) fn context(&self) -> io::Result<Vec<Context>> {
        let stretches = Stretch::all_of(self.layout);
        let (points, lines): (Vec<_>, Vec<_>) =
            stretches.iter().partition(|it| it.asset.point().is_some());
        let mut all =
            vec![self.existing("existing", &lines)?, self.existing("existing_points", &points)?];
        all.extend(self.removed()?);
        all.retain(|it| !it.shapes.is_empty());
        Ok(all)
    }

    fn existing(&self, name: &'static str, stretches: &[&Stretch]) -> io::Result<Context> {
        let row = |it: &&Stretch| {
            let kind = if it.is_spare { "spare" } else { "existing" };
            vec![json!(kind), json!(it.asset.name), json!(it.asset.is_built), json!(it.length())]
        };
        let records = Records::new(
            name,
            &["kind", "name", "built", "length"],
            stretches.iter().map(row).collect(),
        );
        if stretches.is_empty() {
            return Ok(Context { records, shapes: Vec::new() });
        }
        let (place, seam) = (self.placer().map_err(io::Error::other)?, self.seam());
        let shape = |it: &&Stretch| {
            let points = &it.asset.points
                [..if it.asset.point().is_some() { 1 } else { it.asset.points.len() }];
            let course =
                points.iter().map(|&at| place(at).map(|at| padded(&at))).collect::<Result<_, _>>();
            Ok(cut(course.map_err(io::Error::other)?, seam))
        };
        Ok(Context { records, shapes: stretches.iter().map(shape).collect::<io::Result<_>>()? })
    }

    fn removed(&self) -> io::Result<Option<Context>> {
        let Some((works, layout, sites)) = self.works.filter(|it| !it.0.removed.is_empty()) else {
            return Ok(None);
        };
        let old =
            TreeWriter { sites: Some(sites), ..TreeWriter::new(layout, self.optimality, None) };
        let mut lines = old.lines(&old.positions()?)?;
        let row = |&(link, reused): &(usize, f64)| -> Vec<Value> {
            let [from, to] = layout.edges()[link];
            let length = layout.link_length(link);
            vec![
                json!("removed"),
                json!(from),
                json!(to),
                json!(old.name(from)),
                json!(old.name(to)),
                json!(length),
                json!(reused),
            ]
        };
        let columns = ["kind", "from", "to", "from_name", "to_name", "length", "reused_length"];
        Ok(Some(Context {
            records: Records::new("removed", &columns, works.removed.iter().map(row).collect()),
            shapes: works
                .removed
                .iter()
                .map(|&(link, _)| std::mem::take(&mut lines[link]))
                .collect(),
        }))
    }
}
