//! The tree that a command ends on, whatever its dimension and its ground.

use std::fmt;
use std::io::{self, Write};
use std::path::Path;
use std::sync::{Arc, OnceLock};

use super::domain::Outcome;
use super::origin::{Origin, Way};
use super::supply::Metering;
use super::{Failure, Format, Outputs, Product, Result, Saved, summary, works};
use crate::adapt::Changes;
use crate::io::{Sites, TreeWriter};
use crate::report::{MapOptions, Painter};
use crate::works::Service;
use crate::{Optimality, Point};

/// A tree that joins its sites, on any ground. It never changes: [`Network::adapt`] makes another.
///
/// Positions are in the coordinates that the sites were given in. Nodes count from 0, terminals first.
pub struct Network {
    pub(super) length: f64,
    pub(super) cost: f64,
    pub(super) warnings: Vec<String>,
    summary: String,
    /// Where in the summary its standing starts.
    standing_from: usize,
    sites: Sites,
    pub(super) outcome: Outcome,
    services: Option<Vec<Service>>,
    pub(super) origin: Option<Origin>,
    /// The file that it was opened from, if that is JSON and tells the truth.
    pub(super) json: Option<Vec<u8>>,
    pub(super) saved: OnceLock<Arc<Saved>>,
}

impl Network {
    /// The formats that a file's extension can ask for.
    #[doc(hidden)]
    pub const FORMATS: &[Format] = &[
        Format::Json,
        Format::GeoJson,
        #[cfg(feature = "gis")]
        Format::GeoPackage,
        Format::Workbook,
        Format::Csv,
        Format::Svg,
    ];

    /// The summary is `lines`, what is spare and what is served, and then the standing.
    pub(super) fn new(mut lines: Vec<String>, sites: Sites, outcome: Outcome) -> Self {
        let tree = outcome.tree.layout();
        let Metering { services, summary, warnings } = Metering::of(tree, &sites);
        lines.extend(works::spare(tree, &sites).into_iter().chain(summary));
        let standing_from = lines.iter().map(|line| line.len() + 1).sum();
        lines.push(summary::standing(&outcome, &sites));
        let (length, cost, summary) = (tree.length(), tree.cost(), lines.join("\n"));
        let (origin, json, saved) = Default::default();
        Self {
            length,
            cost,
            warnings,
            summary,
            standing_from,
            sites,
            outcome,
            services,
            origin,
            json,
            saved,
        }
    }

    /// As [`Network::new`], with the tree described after `lines`.
    pub(super) fn described(mut lines: Vec<String>, sites: Sites, outcome: Outcome) -> Self {
        lines.push(summary::describe(outcome.tree.layout(), &sites));
        Self::new(lines, sites, outcome)
    }

    /// The sites, with their names, their dimension and the unit of length.
    pub fn sites(&self) -> &Sites {
        &self.sites
    }

    /// The positions of the sites, if they have `D` coordinates.
    pub fn terminals<const D: usize>(&self) -> Result<&[Point<D>]> {
        self.sites.check_dimension(D).map_err(|cause| Failure::File(cause.into()))?;
        Ok(self.sites.coordinates.as_chunks().0)
    }

    /// The positions of the junctions and the taps, if they have `D` coordinates.
    pub fn steiner<const D: usize>(&self) -> Result<Vec<Point<D>>> {
        let count = self.terminals::<D>()?.len();
        Ok(match self.saved.get() {
            Some(saved) => saved.file.links.steiner.as_chunks().0.to_vec(),
            None => self.writer().positions()?.as_chunks().0[count..].to_vec(),
        })
    }

    /// The two nodes of each link.
    pub fn edges(&self) -> &[[usize; 2]] {
        self.outcome.tree.layout().edges()
    }

    /// The nodes that lie on the existing network, in ascending order. Each piece of the tree has one.
    pub fn taps(&self) -> &[usize] {
        &self.outcome.tree.layout().topology.taps
    }

    /// For each link, the corners and crossings between its ends. There are some only among obstacles.
    pub fn routes(&self) -> Result<Vec<Vec<Point<2>>>> {
        Ok(self.writer().routes()?.unwrap_or_else(|| vec![Vec::new(); self.edges().len()]))
    }

    /// The total length, in the [unit](Sites::unit) of the sites.
    pub fn length(&self) -> f64 {
        self.length
    }

    /// The length weighted by the obstacles, and the price of the junctions. It is infinite if a link enters solid ground.
    pub fn cost(&self) -> f64 {
        self.cost
    }

    /// Whether it is known to be the best tree.
    pub fn optimality(&self) -> Optimality {
        self.outcome.optimality
    }

    /// No tree costs less than this, if a search found a bound.
    pub fn lower_bound(&self) -> Option<f64> {
        self.outcome.lower_bound
    }

    /// After [`Track`](crate::Track): the nodes and links that moved, came and went.
    pub fn changes(&self) -> Option<&Changes> {
        let origin =
            self.origin.as_ref().filter(|it| matches!(it.way, Way::Track(_) | Way::Phase))?;
        Some(&origin.works.get()?.changes)
    }

    /// After [`Track`](crate::Track): what the old design would have cost, with its junctions at their best and each new
    /// site tied on. There is none if it does not fit the new sites or the new ground.
    pub fn kept_cost(&self) -> Option<f64> {
        self.origin.as_ref()?.kept_cost(self.outcome.tree.layout(), &self.sites)
    }

    /// Whether the method kept the topology through a change that left its range. A warning says where.
    pub fn is_out_of_range(&self) -> bool {
        !(self.outcome.breaches.is_empty() && self.outcome.ends.is_empty())
    }

    /// After a [continuation](crate::adapt::Continuation): the fraction of the change at which the topology
    /// ends, if it does.
    pub fn topology_ends(&self) -> Option<f64> {
        self.outcome.topology_ends
    }

    /// After [`FirstOrder`](crate::FirstOrder) in the open plane or in space: about how far each junction is from
    /// the optimum of its topology, in the unit of length. It holds for the junctions that stayed in range.
    pub fn error_estimates(&self) -> Option<&[f64]> {
        self.outcome.error_estimates.as_deref()
    }

    /// What the command line prints for it.
    pub fn summary(&self) -> &str {
        let Some(origin) = &self.origin else { return &self.summary };
        origin.full_summary.get_or_init(|| {
            let word =
                origin.last_word(self.outcome.tree.layout(), &self.sites, self.is_out_of_range());
            let (lines, standing) = self.summary.split_at(self.standing_from);
            format!("{lines}{}{standing}", word.map_or(String::new(), |it| it + "\n"))
        })
    }

    /// Guesses about the input, and limits on the result.
    pub fn warnings(&self) -> &[String] {
        &self.warnings
    }

    /// Writes it as .json, .geojson, .gpkg, .xlsx, .csv (its links) or .svg. No file is replaced until all are complete.
    pub fn write(&self, paths: &[impl AsRef<Path>]) -> Result<()> {
        self.write_with(paths, &MapOptions::default())
    }

    /// As [`Self::write`], with this title and these labels on a picture.
    pub fn write_with(&self, paths: &[impl AsRef<Path>], map: &MapOptions) -> Result<()> {
        Outputs::new(paths, Self::FORMATS)?.write(self, map)
    }

    /// The tree file, which [`Network::open`] and the command line read.
    pub fn to_json(&self) -> Result<String> {
        Ok(self.to_text(Format::Json, &MapOptions::default())?)
    }

    /// What the next command starts from.
    #[doc(hidden)]
    pub fn saved(&self) -> Result<Arc<Saved>> {
        if let Some(saved) = self.saved.get() {
            return Ok(Arc::clone(saved));
        }
        let saved = Saved::new(self.writer().to_file(&self.sites)?, "the tree".as_ref());
        Ok(Arc::clone(self.saved.get_or_init(|| Arc::new(saved))))
    }

    pub(super) fn writer(&self) -> TreeWriter<'_> {
        let Outcome { tree, optimality, lower_bound, breaches, ends, topology_ends, .. } =
            &self.outcome;
        TreeWriter {
            breaches,
            ends,
            topology_ends: *topology_ends,
            changes: self.changes(),
            sites: Some(&self.sites),
            services: self.services.as_deref(),
            ..TreeWriter::new(tree.layout(), *optimality, *lower_bound)
        }
    }

    /// The writer of the formats that give each link its status.
    fn tabulator(&self) -> TreeWriter<'_> {
        let (origin, new) = (self.origin.as_ref(), self.outcome.tree.layout());
        let works = origin.and_then(|it| Some((it.works(new)?, it.tree.layout(), &*it.sites)));
        TreeWriter { works, ..self.writer() }
    }

    pub(super) fn painter(&self) -> Painter<'_> {
        let painter = Painter::new(self.outcome.tree.layout(), Some(&self.sites));
        let Some(origin @ Origin { tree, removed, .. }) = &self.origin else { return painter };
        Painter {
            before: Some(tree.layout()),
            removed,
            works: origin.works(painter.layout),
            ..painter
        }
    }
}

impl fmt::Debug for Network {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.debug_tuple("Network").field(&self.summary).finish()
    }
}

impl Product for Network {
    fn summary(&self) -> &str {
        self.summary()
    }

    fn warnings(&self) -> &[String] {
        &self.warnings
    }

    fn write_as(&self, format: Format, map: &MapOptions, out: &mut dyn Write) -> io::Result<()> {
        match (format, &self.json) {
            (Format::Svg | Format::NextBestSvg, _) => {
                out.write_all(self.painter().svg(map)?.as_bytes())
            }
            (Format::GeoJson, _) => self.tabulator().write_geojson(out),
            #[cfg(feature = "gis")]
            (Format::GeoPackage, _) => self.tabulator().write_geopackage(out),
            (Format::Workbook, _) => self.tabulator().write_workbook(out),
            (Format::Csv | Format::TerminalsCsv, _) => self.tabulator().write_links_csv(out),
            (Format::Json, Some(json)) => out.write_all(json),
            (Format::Json, None) => self.writer().write_json(out),
        }
    }
}
