//! A tree that follows a series of changes.

use std::sync::Arc;

use super::domain::{self, Tracking};
use super::observer::{Warnings, watched};
use super::request::{Adapt, GroundOptions, Method};
use super::{Network, Observer, Result, adapt};
use crate::io::Sites;
use crate::solve::control::Budget;

/// A [`Network`] that follows a series of changes.
///
/// It keeps a [`Tracker`](crate::Tracker) or a [`RoutedTracker`](crate::adapt::among::RoutedTracker), so small changes
/// cost far less than one [`Network::adapt`] each. That tries no proof and lists no changes. Over terrain it keeps the
/// components of its search. On a curved surface, with an existing network or a junction cost but no terrain, and with a
/// slack, another method or a new ground, a change is such a call.
pub struct Follower {
    /// The tree as it was when it was last asked for.
    network: Arc<Network>,
    tracker: Option<(Box<dyn Tracking>, Sites)>,
    is_ahead_of_network: bool,
}

impl Follower {
    /// Starts from this tree.
    pub fn new(network: impl Into<Arc<Network>>) -> Result<Self> {
        let network = network.into();
        let saved = network.saved()?;
        let domain = domain::of(saved.sites(), saved.ground(&GroundOptions::default())?);
        let tracker = domain
            .tracker(&saved, &Budget::default())?
            .map(|tracker| (tracker, saved.sites().clone()));
        Ok(Self { network, tracker, is_ahead_of_network: false })
    }

    /// Makes a change, and returns its warnings. After an error nothing has changed.
    pub fn change(&mut self, request: &Adapt) -> Result<Vec<String>> {
        let (warnings, ()) = Warnings::during(|observer| self.change_for(request, observer))?;
        Ok(warnings)
    }

    #[doc(hidden)]
    pub fn change_for(&mut self, request: &Adapt, observer: &dyn Observer) -> Result<()> {
        request.check()?;
        let keeps_ground = !request.ground.are_given() && !request.ground.let_out;
        let is_plain = keeps_ground && !request.is_built && request.slack.is_none();
        let limits = match &request.method {
            Method::Track(it) if is_plain && it.full_proof().is_none() => Some(it.options()),
            _ => None,
        };
        if limits.is_some() && self.tracker.is_none() {
            *self = Self::new(Arc::clone(&self.network))?;
        }
        let Some(((tracker, sites), limits)) = self.tracker.as_mut().zip(limits) else {
            let network = adapt::run(&*self.network()?.saved()?, request, observer)?;
            network.warnings().iter().for_each(|warning| observer.warn(warning));
            *self = Self { network: network.into(), tracker: None, is_ahead_of_network: false };
            return Ok(());
        };
        sites.warnings.clear();
        let (after, removed, _) = request.revised(sites, observer)?;
        watched(observer, &limits.control, || tracker.revise(&removed, &after, &limits.budget()))?;
        *sites = after;
        self.is_ahead_of_network = true;
        Ok(())
    }

    /// The sites as they are now.
    pub fn sites(&self) -> &Sites {
        self.tracker.as_ref().map_or(self.network.sites(), |(_, sites)| sites)
    }

    /// The tree as it is now.
    pub fn network(&mut self) -> Result<Arc<Network>> {
        if let Some((tracker, sites)) = self.tracker.as_ref().filter(|_| self.is_ahead_of_network) {
            self.network =
                Arc::new(Network::described(Vec::new(), sites.clone(), tracker.outcome()?));
            self.is_ahead_of_network = false;
        }
        Ok(Arc::clone(&self.network))
    }
}
