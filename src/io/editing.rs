//! Changes to one site at a time, as a hand makes them.

use super::earth::check_degrees;
use super::moved::refitted;
use super::{Cause, Error, Sites};
use crate::Point;

impl Sites {
    /// The same sites with one at this position, which is in their own coordinates. The site may be one past the last.
    pub(crate) fn with_site(&self, site: usize, position: &[f64]) -> Result<Self, Error> {
        let mut one = Self::new(position.len(), position.to_vec(), "")?;
        one.check_dimension(self.dimension)?;
        if self.frame.is_in_degrees() {
            check_degrees(one.places()[0])?;
        }
        if site == self.count() && !self.names.is_empty() {
            let mut names = (1..).map(|number| format!("New {number}"));
            one.names.extend(names.find(|name| !self.names.contains(name)));
        }
        self.edited(|sites| sites.set(site, &one, 0))
    }

    pub(crate) fn without_site(&self, site: usize) -> Result<Self, Error> {
        self.edited(|sites| {
            sites.remove(&[site]);
            if sites.count() == 0 { Err(Cause::NoSiteLeft) } else { Ok(()) }
        })
    }

    /// The first two coordinates of a place that is given in the plane of the sites, or on a curved figure in degrees.
    pub(crate) fn coordinates_of(&self, place: Point<2>) -> Result<Point<2>, Error> {
        Ok(match self.frame.is_curved() {
            true => self.frame.to_system(&[place])?[0],
            false => self.frame.unprojector()?(place)?,
        })
    }

    /// What each coordinate is called.
    pub(crate) fn axes(&self) -> Vec<String> {
        if self.frame.is_in_degrees() {
            return vec!["longitude".to_owned(), "latitude".to_owned()];
        }
        let unit = self.frame.unit.as_ref().map_or(String::new(), |it| format!(" ({})", it.symbol));
        ["x", "y", "z"][..self.dimension].iter().map(|axis| format!("{axis}{unit}")).collect()
    }

    fn edited(&self, edit: impl FnOnce(&mut Self) -> Result<(), Cause>) -> Result<Self, Error> {
        let mut after = Self { warnings: Vec::new(), ..self.clone() };
        edit(&mut after)?;
        refitted(after, self)
    }
}
