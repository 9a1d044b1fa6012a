//! `adapt`: a tree and a change in, the updated tree out.

use super::change::{Change, Start};
use super::domain::Domain;
use super::request::{Adapt, Method};
use super::{Network, Observer, Result, Saved, refuse, words};
use crate::Error;
use crate::adapt::Reoptimise;
use crate::io::{Revision, Sites};

pub fn run(saved: &Saved, request: &Adapt, observer: &dyn Observer) -> Result<Network> {
    request.check()?;
    let start = Start::open(saved, request)?;
    let (sites, removed, lines) = request.revised(saved.sites(), observer)?;
    let change = Change::new(&start, request, (sites, removed), lines, observer)?;
    let best = change.search(observer)?;
    change.finish(best, observer)
}

impl Adapt {
    pub(super) fn changes_sites(&self) -> bool {
        let Revision { is_whole_list, add, remove, .. } = &self.revision;
        *is_whole_list || !add.is_empty() || !remove.is_empty()
    }

    pub(super) fn is_tracked(&self) -> bool {
        matches!(self.method, Method::Track(_))
    }

    pub(super) fn check(&self) -> Result<()> {
        self.ground.check(None)?;
        let lacks_list = self.revision.is_whole_list && self.revision.moved.is_none();
        refuse(lacks_list, "the following required arguments were not provided: <MOVED>")?;
        let is_share = self.slack.is_none_or(|share| (0.0..1e15).contains(&share));
        Error::require(is_share, "the slack", "a share of 0 or more")?;
        refuse(
            self.is_built && self.slack.is_some(),
            "--slack is for a design that is not built yet, and --built changes no link",
        )?;
        refuse(
            (self.is_built || self.slack.is_some()) && !self.is_tracked(),
            "--built and --slack go with --method track; the other methods keep the tree's links, and slide any taps",
        )?;
        refuse(
            self.changes_sites() && !self.is_tracked(),
            "this method keeps the topology, which cannot gain or lose a site; --add, --remove and --whole-list go with --method track",
        )
    }

    /// The sites afterwards, the numbers of those that are gone, and the first lines of the summary.
    pub(super) fn revised(
        &self,
        before: &Sites,
        observer: &dyn Observer,
    ) -> Result<(Sites, Vec<usize>, Vec<String>)> {
        let (mut sites, removed) = self.revision.read(before, &self.reading)?;
        self.supply.apply(&mut sites)?;
        words::warn_of_lost_source(before, &sites, observer);
        let source = (!sites.source().is_empty()).then(|| format!("read {}", sites.source()));
        let lines = source.into_iter().chain(words::caveats(&sites, observer)).collect();
        Ok((sites, removed, lines))
    }
}

impl Method {
    pub(super) fn check(&self, domain: &dyn Domain, sites: &Sites) -> Result<()> {
        let is_open_plane = domain.is_euclidean() && sites.dimension() == 2;
        refuse(
            matches!(self, Self::Reoptimise(Reoptimise::Melzak)) && !is_open_plane,
            "Melzak's construction works only in the plane with no obstacles; --method newton finds the same optimum on any ground",
        )
    }
}
