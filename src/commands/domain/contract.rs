//! What a kind of ground must do, and the plain values that it answers with.

use std::io::{self, Write};

use crate::adapt::Breach;
use crate::adapt::among::End;
use crate::adapt::dense::{DMatrix, DVector};
use crate::adapt::hypothesis::Hypothesis;
use crate::adapt::stability::Scope;
use crate::commands::request::Method;
use crate::commands::{Observer, Result, Saved, words};
use crate::ground::{Ground, NEVER, RoutedTree};
use crate::harness::{Findings, Harness};
use crate::io::{Sheet, Sites};
use crate::layout::Layout;
use crate::network::Wiring;
use crate::solve::control::Budget;
use crate::truth::{Contacts, LinkCost};
use crate::{Optimality, SolveOptions, Tree, Violation};

pub(super) const NO_SECOND_ORDER: &str = "--method second-order works only in the plane with no obstacles, and in space; \
    --method continuation follows the topology on any ground";

pub trait Domain {
    fn solve(&self, sites: &Sites, options: &SolveOptions) -> Result<Outcome>;

    fn open(&self, saved: &Saved) -> Result<Box<dyn Embedding>>;

    /// Whether it is the open plane or space, where every link is straight and costs its length.
    fn is_euclidean(&self) -> bool {
        false
    }

    /// What follows a series of changes faster than one `adapt` each, if there is such a thing.
    fn tracker(&self, _saved: &Saved, _budget: &Budget) -> Result<Option<Box<dyn Tracking>>> {
        Ok(None)
    }

    /// Runs a [batch](crate::commands::batch::run) in vector lanes, and says whether it could.
    fn batch(
        &self,
        _saved: &Saved,
        _method: &Method,
        _moved: &[f64],
        _steiner: &mut [f64],
        _observer: &dyn Observer,
    ) -> Result<bool> {
        Ok(false)
    }
}

pub trait Embedding: Send + Sync {
    fn layout(&self) -> Layout<'_>;

    /// What can be claimed for the tree with no search.
    fn optimality(&self) -> Optimality;

    fn adapt(&self, method: &Method, edit: &Edit) -> Result<Outcome>;

    /// The same design at its best for this edit, which adds and removes no site.
    fn refitted(&self, edit: &Edit) -> Result<Box<dyn Embedding>>;

    /// Another tree on the same kind of ground.
    fn rewired(&self, wiring: Wiring<3>, ground: &Ground) -> Result<Box<dyn Embedding>>;

    /// Whether its topology is the best both now and at these sites, as far as that is quick to tell.
    fn hypothesis(&self, _moved: &Sites) -> Result<Hypothesis> {
        Ok(Hypothesis::Unknown)
    }

    /// `tolerance` is an angle in degrees.
    fn faults(&self, tolerance: f64, sites: &Sites) -> Result<Faults>;

    /// Warnings that the ground may not be what was meant.
    fn doubts(&self, _sites: &Sites) -> Vec<String> {
        Vec::new()
    }

    fn derivatives(&self, scope: Scope, sites: &Sites, budget: &Budget) -> Result<Derivatives>;

    fn matrices(&self) -> Result<Matrices>;

    /// δt for these sites, in the order of the columns of the mixed partials.
    fn displacement(&self, sites: &Sites) -> Result<Vec<f64>>;

    /// The tree for this edit, with its unknowns moved by `delta_s`, which is in the order of the rows of H.
    fn displaced(&self, edit: &Edit, delta_s: &[f64]) -> Result<Box<dyn Embedding>>;

    /// Runs the harness on the tree.
    fn examine(&self, trial: &Trial) -> Result<Findings>;
}

pub trait Tracking: Send {
    fn revise(&mut self, removed: &[usize], sites: &Sites, budget: &Budget) -> Result<()>;

    fn outcome(&self) -> Result<Outcome>;

    /// Makes later searches brief, for a caller who needs an answer at once and has other means to improve it.
    #[cfg(feature = "view")]
    fn hurry(&mut self) {}
}

/// The sites and the ground that a tree is wanted for.
pub struct Edit<'a> {
    /// The survivors in their order, and then the new ones.
    pub sites: &'a Sites,
    /// The old numbers of the terminals that are gone.
    pub removed: &'a [usize],
    pub ground: &'a Ground,
}

/// A tree that was solved or adapted, and what is known about it.
pub struct Outcome {
    pub tree: Box<dyn Embedding>,
    pub optimality: Optimality,
    pub lower_bound: Option<f64>,
    /// A shorter tree would need a full component of more terminals than this.
    pub proven_up_to: Option<usize>,
    /// Where a method that keeps the topology left its range.
    pub breaches: Vec<Breach>,
    /// Where a method that keeps the structure among obstacles left its range.
    pub ends: Vec<End>,
    /// The fraction of the change at which that range ends.
    pub topology_ends: Option<f64>,
    /// How far a method that optimises stayed from the optimum, by each measure that it names.
    pub residuals: Vec<(&'static str, f64)>,
    /// About how far each Steiner point is from the optimum of its topology.
    pub error_estimates: Option<Vec<f64>>,
}

impl Outcome {
    pub fn new(tree: Box<dyn Embedding>, optimality: Optimality, lower_bound: Option<f64>) -> Self {
        let (breaches, ends, residuals) = Default::default();
        Self {
            tree,
            optimality,
            lower_bound,
            proven_up_to: None,
            breaches,
            ends,
            topology_ends: None,
            residuals,
            error_estimates: None,
        }
    }

    /// A tree for which no search was made.
    pub fn judged(tree: Box<dyn Embedding>) -> Self {
        let optimality = tree.optimality();
        Self::new(tree, optimality, None)
    }
}

/// What `check` holds against a tree.
pub struct Faults {
    pub each: Vec<String>,
    /// What stands over the list, or in its place if it is empty.
    heading: String,
    /// Whether the tree cannot be built as it is, so that its cost means nothing.
    pub are_fatal: bool,
}

impl Faults {
    pub(super) fn new(each: Vec<String>, if_none: &str, heading: &str) -> Self {
        Self {
            heading: if each.is_empty() { if_none } else { heading }.to_owned(),
            each,
            are_fatal: false,
        }
    }

    /// There are none if the list is empty.
    pub(super) fn fatal(each: Vec<String>, heading: &str) -> Option<Self> {
        (!each.is_empty()).then(|| Self { each, heading: heading.to_owned(), are_fatal: true })
    }

    /// What keeps a tree with routes from being built, if anything does.
    pub(super) fn of_routes(routed: &RoutedTree, tree: Layout, sites: &Sites) -> Option<Self> {
        let (costing, ground) = tree.costs?;
        let enters = |(&ends, it): (&[usize; 2], &LinkCost)| {
            Some(format!("{} enters {}", words::link(ends, sites), it.enters.as_ref()?))
        };
        let entering = tree.edges().iter().zip(&costing.links).filter_map(enters).collect();
        let loose = || loose_ends(routed.tree(), ground, sites);
        Self::fatal(entering, "in solid ground:")
            .or_else(|| Self::fatal(loose(), "not tied on to the existing network:"))
            .or_else(|| Self::of_forbidden_junctions(tree, sites))
    }

    /// The junctions of a tree whose ground allows none.
    pub(super) fn of_forbidden_junctions(tree: Layout, sites: &Sites) -> Option<Self> {
        let (costing, _) = tree.costs.filter(|(_, ground)| ground.junction_cost == NEVER)?;
        let each = costing.junctions.0.iter().map(|&node| format!("at {}", sites.label(node)));
        Self::fatal(each.collect(), "it has junctions, and none is allowed:")
    }

    pub fn summary(&self, lists_all: bool) -> String {
        match lists_all {
            true => words::whole_list(&self.heading, self.each.iter().cloned()),
            false => {
                words::list(&self.heading, self.each.iter().cloned(), "--all-faults lists them")
            }
        }
    }

    pub(super) fn of_angles(violations: &[Violation], sites: &Sites) -> Self {
        let describe = |Violation { node, between, degrees, .. }: &Violation| {
            let [a, b] = between.map(|node| sites.label(node));
            format!("{degrees:.6}° at {} between {a} and {b}", sites.label(*node))
        };
        let each = violations.iter().map(describe).collect();
        Self::new(each, "a Steiner tree: no two edges meet at under 120°", "not a Steiner tree:")
    }
}

/// The taps that do not lie on the existing network, or the whole tree if nothing of it does.
fn loose_ends(tree: &Tree<2>, ground: &Ground, sites: &Sites) -> Vec<String> {
    let contacts = Contacts::new(tree, ground);
    let off = tree.taps().iter().filter(|&&tap| !contacts.is_on_network(tree.nodes()[tap]));
    let mut loose: Vec<String> =
        off.map(|&it| format!("{} lies off it", sites.label(it))).collect();
    let touches = || tree.nodes().iter().any(|&at| contacts.is_on_network(at));
    if tree.taps().is_empty() && !ground.existing.is_empty() && !touches() {
        loose.push("the tree has no tap".to_owned());
    }
    loose
}

/// A tree's sensitivity.
pub struct Derivatives {
    /// The tree that was analysed, which is at the optimum of its topology.
    pub tree: Box<dyn Embedding>,
    pub sheet: Sheet,
    /// The tree of the sheet's next-best.
    pub next_best: Option<Box<dyn Embedding>>,
    /// X can be large, so it is worked out only when it is written.
    pub write_matrix: Box<MatrixWriter>,
    /// A part of the summary that only this ground has.
    pub remark: Option<String>,
    pub warnings: Vec<String>,
}

type MatrixWriter = dyn Fn(&Sites, &mut dyn Write) -> io::Result<()> + Send + Sync;

impl Derivatives {
    pub(super) fn new(
        tree: Box<dyn Embedding>,
        sheet: Sheet,
        next_best: Option<Box<dyn Embedding>>,
        write_matrix: Box<MatrixWriter>,
    ) -> Self {
        Self { tree, sheet, next_best, write_matrix, remark: None, warnings: Vec::new() }
    }
}

/// The derivatives of a tree's cost J by its unknowns s, its terminals t and its obstacles' weights w.
pub struct Matrices {
    /// ∂J/∂s.
    pub gradient: DVector<f64>,
    /// ∂²J/∂s².
    pub hessian: DMatrix<f64>,
    /// ∂²J/∂t∂s.
    pub by_terminal: DMatrix<f64>,
    /// ∂²J/∂w∂s.
    pub by_weight: DMatrix<f64>,
}

impl Matrices {
    pub(super) fn without_weights(
        gradient: DVector<f64>,
        hessian: DMatrix<f64>,
        by_terminal: DMatrix<f64>,
    ) -> Self {
        Self { by_weight: DMatrix::zeros(gradient.len(), 0), gradient, hessian, by_terminal }
    }
}

/// A run of the harness on one of the user's networks.
pub struct Trial<'a, 'm> {
    pub name: &'a str,
    pub sites: &'a Sites,
    pub harness: &'a Harness<'m>,
}
