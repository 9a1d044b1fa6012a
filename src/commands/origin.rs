//! The tree that a network was adapted from. What can cost more than the update waits until it is read.

use std::sync::{Arc, OnceLock};

use super::domain::{Edit, Embedding};
use super::{kept, summary};
use crate::ground::Ground;
use crate::io::Sites;
use crate::layout::Layout;
use crate::works::Works;

pub(super) struct Origin {
    pub tree: Arc<dyn Embedding>,
    pub sites: Arc<Sites>,
    pub removed: Vec<usize>,
    pub way: Way,
    pub works: OnceLock<Works>,
    /// What the summary says of the slack, if there is any.
    #[cfg_attr(not(feature = "view"), allow(dead_code, reason = "only the page shows it apart"))]
    pub on_slack: Option<String>,
    /// The summary with its [last word](Self::last_word).
    pub full_summary: OnceLock<String>,
}

/// How the tree was updated.
pub(super) enum Way {
    /// It holds what keeping the old design would have cost.
    Track(OnceLock<Option<f64>>),
    Phase,
    FirstOrder,
    KeepingTopology,
}

impl Origin {
    pub fn works(&self, new: Layout) -> Option<&Works> {
        if self.works.get().is_none() {
            let works = Works::between(
                self.tree.layout(),
                &self.removed,
                new,
                self.sites.metres_per_unit(),
            );
            _ = self.works.set(works.ok()?);
        }
        self.works.get()
    }

    pub fn kept_cost(&self, new: Layout, sites: &Sites) -> Option<f64> {
        let Way::Track(cost) = &self.way else { return None };
        *cost.get_or_init(|| {
            let open = Ground::default();
            let edit =
                Edit { sites, removed: &self.removed, ground: new.ground().unwrap_or(&open) };
            kept::cost(&*self.tree, new, &edit)
        })
    }

    /// What keeping the old design would have cost, or after the paper's formula, the verdict on its hypothesis.
    pub fn last_word(&self, new: Layout, sites: &Sites, is_out_of_range: bool) -> Option<String> {
        match self.way {
            Way::Track(_) => Some(kept::describe(self.kept_cost(new, sites), new.cost(), sites)),
            Way::FirstOrder => Some(summary::hypothesis(&*self.tree, sites, is_out_of_range)),
            Way::Phase | Way::KeepingTopology => None,
        }
    }
}
