//! The radii, the next-best tree and the draws, as parts of a [`Sheet`].

use serde_json::{Value, json};

use super::sheet::{AXES, Limit, Sheet};
#[cfg(feature = "report")]
use crate::adapt::stability::{self, Arena, Range, Scope};
use crate::adapt::{Estimate, Radius, Rival, Stability};
use crate::io::Sites;
#[cfg(feature = "report")]
use crate::solve::control::Budget;

/// A rival is told by at most this many of the terminals at which it differs.
const MOST_NAMED: usize = 5;
/// A margin names what ends a radius if it is within this share of that end.
const SAME_END: f64 = 2e-3;

impl Sheet {
    /// Fills in the stability, and returns the next-best tree.
    #[cfg(feature = "report")]
    pub fn study<A: Arena>(
        &mut self,
        arena: &A,
        scope: Scope,
        budget: &Budget,
    ) -> crate::Result<Option<A::Tree>> {
        let range = |margin: &Limit| match *margin {
            Limit::At { distance, direction, .. } => Range::Ends(distance, direction),
            Limit::Unlimited => Range::Endless,
            Limit::NotComputed => Range::Unknown,
        };
        let (found, next_best) = stability::study(
            arena,
            &Vec::from_iter(self.margins.iter().map(range)),
            scope,
            budget,
        )?;
        (self.stability, self.is_studied) = (found, true);
        Ok(next_best)
    }

    /// What happens at a terminal's radius, in words.
    pub fn ending(&self, terminal: usize, sites: &Sites) -> String {
        let Some(radius) = &self.stability.radii[terminal] else { return String::new() };
        match (&radius.rival, self.margin_at(radius)) {
            (Some(rival), _) => format!("another tree wins, {}", self.difference(rival, sites)),
            (None, Some((_, words))) => words.to_owned(),
            (None, None) => "the topology's range ends".to_owned(),
        }
    }

    /// Where a rival differs, in words.
    pub fn difference(&self, rival: &Rival, sites: &Sites) -> String {
        let terminals = rival.terminals(self.margins.len());
        let named = if terminals.len() > MOST_NAMED { MOST_NAMED - 1 } else { terminals.len() };
        let mut names: Vec<String> = terminals[..named].iter().map(|&it| sites.label(it)).collect();
        names
            .extend((named < terminals.len()).then(|| format!("{} more", terminals.len() - named)));
        match &names[..] {
            [] if rival.links_added.is_empty() => "with the same links on other routes".to_owned(),
            [] => "with other links between junctions".to_owned(),
            [only] => format!("with other links at {only}"),
            [first @ .., last] => format!("with other links at {} and {last}", first.join(", ")),
        }
    }

    pub(super) fn stability_json(&self) -> Vec<(&'static str, Value)> {
        let Stability { joint, next_best, survival, .. } = &self.stability;
        let witness = joint.as_ref().map(|joint| {
            let moves = joint.directions.iter().map(|(terminal, to)| json!({ "terminal": terminal, "direction": to[..self.dimension] }));
            json!({ "distance": joint.witness, "moves": Vec::from_iter(moves), "takes_over": self.takes_over(joint) })
        });
        let next_best = next_best.as_ref().map(|it| {
            json!({ "gap": it.gap, "proven": it.is_proven, "links_removed": it.rival.links_removed, "links_added": it.rival.links_added })
        });
        let interval = |it: Estimate| json!({ "value": it.value, "low": it.low, "high": it.high });
        let survival = survival.map(|it| json!({ "draws": it.draws, "proven": it.is_proven, "chance": interval(it.chance), "loss": interval(it.loss) }));
        let mut fields = vec![
            ("joint_radius", json!(joint.as_ref().map(|it| it.distance))),
            ("joint_radius_guaranteed", json!(joint.as_ref().map(|it| it.is_guaranteed))),
            ("joint_witness", json!(witness)),
            ("next_best", json!(next_best)),
        ];
        fields.extend(self.uncertainty.as_ref().map(|_| ("survival", json!(survival))));
        fields
    }

    pub(super) fn add_radius(&self, terminal: usize, entry: &mut Value) {
        let radius = self.stability.radii[terminal].as_ref();
        entry["radius"] = json!(radius.map(|it| it.distance));
        entry["radius_direction"] = json!(radius.and_then(|it| self.direction(it)));
        if let Some(radius) = radius {
            entry["radius_guaranteed"] = json!(radius.is_guaranteed);
            entry["takes_over"] = self.takes_over(radius);
        }
    }

    pub(super) fn radius_header(&self) -> Vec<String> {
        let direction =
            AXES[..self.dimension].iter().map(|axis| format!("radius_direction_{axis}"));
        ["radius", "radius_guaranteed", "takes_over"]
            .map(String::from)
            .into_iter()
            .chain(direction)
            .collect()
    }

    pub(super) fn radius_cells(&self, terminal: usize, sites: &Sites) -> Vec<String> {
        let mut cells = Vec::new();
        if let Some(radius) = &self.stability.radii[terminal] {
            cells.extend([
                format!("{:?}", radius.distance),
                radius.is_guaranteed.to_string(),
                self.ending(terminal, sites),
            ]);
            cells.extend(self.direction(radius).into_iter().flatten().map(|it| format!("{it:?}")));
        }
        cells.resize(3 + self.dimension, String::new());
        cells
    }

    fn direction<'a>(&self, radius: &'a Radius) -> Option<&'a [f64]> {
        radius.directions.first().map(|it| &it.1[..self.dimension])
    }

    fn takes_over(&self, radius: &Radius) -> Value {
        match (&radius.rival, self.margin_at(radius)) {
            (Some(it), _) => {
                json!({ "kind": "rival", "links_removed": it.links_removed, "links_added": it.links_added })
            }
            (None, Some((json, _))) => json.clone(),
            (None, None) => json!({ "kind": "range" }),
        }
    }

    /// What breaks at the margin of the one terminal that moves, if that is where the radius ends.
    fn margin_at(&self, radius: &Radius) -> Option<(&Value, &str)> {
        let [(terminal, _)] = radius.directions[..] else { return None };
        let Limit::At { distance, json, words, .. } = &self.margins[terminal] else { return None };
        (*distance <= radius.witness * (1.0 + SAME_END)).then_some((json, words))
    }
}
