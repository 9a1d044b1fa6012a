//! The radius of one site of the first tree.

use super::Base;
use super::step::Key;
use crate::adapt::stability::{MOST_TERMINALS, Scope};
use crate::commands::domain::Derivatives;
use crate::commands::{Result, refuse, summary, words};
use crate::report::screen::Trace;
use crate::report::{Amount, Painter};
use crate::solve::Control;
use crate::solve::control::Budget;

impl Base {
    /// Its circle, and what it means. The error says why there is none.
    pub fn radius(&self, site: Key, control: &Control) -> Result<(Vec<Trace>, String)> {
        self.check_has_radius(site)?;
        let (sites, budget) = (&*self.start.sites, Budget::new(self.limits.time_limit, control));
        let scope = Scope { deviations: None, only: Some(site) };
        let Derivatives { tree, sheet, .. } = self.start.tree.derivatives(scope, sites, &budget)?;
        let (name, best) = (sites.label(site), summary::terms(tree.layout()).best);
        let mut radii = vec![None; sites.count()];
        radii[site].clone_from(&sheet.stability.radii[site]);
        let Some(radius) = &radii[site] else {
            return Ok((Vec::new(), format!("No radius was found for {name}.")));
        };
        let distance = Amount::new(radius.distance, sites.unit()).floored().with_digits(3);
        let standing = if radius.is_guaranteed { "guaranteed" } else { "an estimate" };
        // The page shows no numbers of junctions. The greatest goes first, since a smaller one may be the start of it.
        let ending = tree.layout().steiner().rev().fold(sheet.ending(site, sites), |text, node| {
            text.replace(&sites.label(node), &words::end(node, tree.layout(), sites))
        });
        let words = format!(
            "{name} has a radius of {distance} ({standing}). If it alone moves, and no further than that from its start, \
             the {best} tree keeps its links. Further out in the worst direction, {ending}."
        );
        let painter = Painter { radii: &radii, ..Painter::new(tree.layout(), Some(sites)) };
        Ok((self.screen.radii(painter), words))
    }

    fn check_has_radius(&self, site: Key) -> Result<()> {
        let (count, ground) = (self.start.sites.count(), self.start.ground.as_ref());
        let reasons = [
            (site >= count, "A new site has no radius.".to_owned()),
            (
                count > MOST_TERMINALS,
                format!("There are no radii among more than {MOST_TERMINALS} sites."),
            ),
            (
                ground.is_some_and(|it| !it.terrain.is_empty()),
                "There are no radii over terrain.".to_owned(),
            ),
            (
                ground.is_some_and(|it| it.has_rules()),
                "There are no radii with an existing network or a junction cost.".to_owned(),
            ),
        ];
        reasons.iter().try_for_each(|(holds, reason)| refuse(*holds, reason))
    }
}
