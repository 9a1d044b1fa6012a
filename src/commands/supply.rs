//! The source and the loads of a tree: what a request asks for, and what the summary says.

use super::request::Supply;
use super::{Result, refuse, words};
use crate::ground::Ground;
use crate::io::Sites;
use crate::layout::Layout;
use crate::works::{self, Service};

impl Supply {
    pub(super) fn apply(&self, sites: &mut Sites) -> Result<()> {
        Ok(sites.supply_from(self.source.as_deref(), self.load.as_deref())?)
    }

    pub(super) fn check(&self, sites: &Sites, ground: &Ground) -> Result<()> {
        let is_fed = sites.supply.source.is_some() || !ground.existing.is_empty();
        refuse(
            self.load.is_some() && !is_fed,
            "--load needs --source NAME or an existing network, to tell which way each link feeds",
        )
    }
}

/// What each link of a tree serves, with a line for the summary and any warnings.
#[derive(Default)]
pub(super) struct Metering {
    pub services: Option<Vec<Service>>,
    pub summary: Option<String>,
    pub warnings: Vec<String>,
}

impl Metering {
    pub fn of(tree: Layout, sites: &Sites) -> Self {
        let mut warnings = Vec::new();
        let stated = sites.loads().unwrap_or_else(|error| {
            warnings.push(format!("all loads are taken as 0: {error}"));
            Vec::new()
        });
        let loads: Vec<f64> = stated.iter().map(|it| it.unwrap_or(0.0)).collect();
        let Some(services) = works::services(tree, sites.supply.source, &loads) else {
            return Self::default();
        };
        let unstated = (0..stated.len())
            .filter(|&site| stated[site].is_none() && Some(site) != sites.supply.source);
        let unstated: Vec<String> = unstated.map(|site| sites.label(site)).collect();
        if !unstated.is_empty() {
            warnings.push(words::sample(
                "a site that states no load counts as 0:",
                unstated.into_iter(),
            ));
        }
        let unknown = services.iter().filter(|it| it.distance.is_none()).count();
        if unknown > 0 {
            let links = words::count(unknown, "link");
            warnings.push(format!("no existing line leads from the source to {links}, so the distance there is left empty"));
        }
        let at_sites = services.iter().filter(|it| it.far_end < sites.count());
        let farthest = at_sites
            .filter_map(|it| Some((it.distance?, it.far_end)))
            .max_by(|a, b| a.0.total_cmp(&b.0));
        let farthest = farthest.map(|(distance, site)| {
            format!(
                "the farthest that a link reaches is {}, at {}",
                sites.label(site),
                words::amount(distance, sites)
            )
        });
        let heaviest =
            services.iter().map(|it| it.load).reduce(f64::max).zip(sites.supply.load.as_ref());
        let heaviest = heaviest.map(|(load, column)| {
            format!("the most {column:?} on a link is {}", (load * 1e9).round() / 1e9)
        });
        let source =
            sites.supply.source.map_or("the existing network".to_owned(), |site| sites.label(site));
        let parts: Vec<String> =
            [format!("fed from {source}")].into_iter().chain(farthest).chain(heaviest).collect();
        Self {
            summary: (parts.len() > 1).then(|| parts.join("; ")),
            services: Some(services),
            warnings,
        }
    }
}
