//! Whether a move stays within the *range* of the old topology, in which its optimum is a Steiner tree of the same
//! shape. Each place where it does not is a [`Breach`].

use crate::draft::Relaxer;
use crate::network::geometry::{between, cross};
use crate::network::{ANGLE_TOLERANCE_DEGREES, Junction, Violation};
use crate::truth::melzak::Construction;
use crate::{Point, Result, Tree};

/// Planar components of more Steiner points are not optimised by iteration, which costs some forty first-order
/// steps where an edge collapses. The size was set by judgement, between that time and naming the right edge.
const LARGEST_RELAXED: usize = 10_000;

/// A place where the old topology no longer gives a Steiner tree of the same shape.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub enum Breach {
    /// An edge at a Steiner point has shrunk to length zero.
    Collapsed {
        /// Its two nodes.
        edge: [usize; 2],
    },
    /// An edge at a Steiner point had length zero, and now needs a length.
    Opened {
        /// Its two nodes.
        edge: [usize; 2],
    },
    /// Two edges meet at a terminal at under 120°.
    Angle {
        /// Where they meet.
        terminal: usize,
        /// Their far ends.
        between: [usize; 2],
        /// The angle between them.
        degrees: f64,
    },
    /// In the plane, a Steiner point's neighbours now go round it the other way, so one of its edges
    /// collapsed along the way.
    Mirrored {
        /// The Steiner point's node.
        node: usize,
    },
}

impl Breach {
    /// One sentence for a person, with `name` turning a node's number into words.
    pub fn describe(&self, name: impl Fn(usize) -> String) -> String {
        match *self {
            Self::Collapsed { edge: [a, b] } => {
                format!("the edge from {} to {} collapses", name(a), name(b))
            }
            Self::Opened { edge: [a, b] } => {
                format!("the zero-length edge from {} to {} opens", name(a), name(b))
            }
            Self::Angle { terminal, between: [a, b], degrees } => format!(
                "the angle at {} between {} and {} falls to {:.3}°",
                name(terminal),
                name(a),
                name(b),
                // Rounded down, so that an angle under 120° never reads as 120°.
                (degrees * 1e3).floor() / 1e3
            ),
            Self::Mirrored { node } => format!("{} turns inside out", name(node)),
        }
    }
}

/// The breaches of a move. They are judged from the exact optimum, because near a collapse the estimate can be
/// on either side of it. In a very large planar component, Melzak's construction still says whether an edge
/// collapses, but the estimate says which.
pub(super) fn check<const D: usize>(before: &Tree<D>, estimate: &Tree<D>) -> Result<Vec<Breach>> {
    let (mut relaxer, mut construction) = (Relaxer::default(), Construction::default());
    let resolution = before.resolution();
    let after = estimate.placed(estimate.terminals(), |component| {
        let old_edge = |edge: [usize; 2]| {
            let [from, to] = edge.map(|node| before.nodes()[component.tree_nodes[node]]);
            between(from, to)
        };
        if D != 2
            || component.junctions.len() <= LARGEST_RELAXED
            || component.edges().any(|edge| old_edge(edge).norm() <= resolution)
        {
            return relaxer.relax(component);
        }
        // `kept` is the share of its old length that each edge keeps in the estimate, indexed by its child.
        let mut kept = vec![f64::INFINITY; component.points.len()];
        for edge in component.edges() {
            let old = old_edge(edge);
            kept[edge[0]] = component.edge(edge).dot(&old) / old.norm_squared();
        }
        let estimated = component.points.clone();
        if !construction.place(component) {
            let worst = kept.iter().copied().fold(f64::INFINITY, f64::min);
            component.points = estimated;
            component.contract(|[child, _], _| kept[child] <= worst.max(0.0));
        }
    })?;
    Ok(breaches(before, &after))
}

/// The optimum of the tree's topology for the moved terminals.
pub(crate) fn relaxed<const D: usize>(tree: &Tree<D>, moved: &[Point<D>]) -> Result<Tree<D>> {
    let mut relaxer = Relaxer::default();
    tree.placed(moved, |component| relaxer.relax(component))
}

/// The tree itself if it is a Steiner tree, else its topology's optimum: a file's Steiner points may be
/// rounded, or an estimate.
pub(super) fn at_optimum<const D: usize>(tree: &Tree<D>) -> Result<Tree<D>> {
    if tree.meets_conditions() { Ok(tree.clone()) } else { relaxed(tree, tree.terminals()) }
}

/// Compares a tree with the optimum of its topology after a move.
pub(crate) fn breaches<const D: usize>(before: &Tree<D>, after: &Tree<D>) -> Vec<Breach> {
    let terminal_count = before.terminals().len();
    let resolutions = [before.resolution(), after.resolution()];
    let has_length = |edge: [usize; 2]| {
        [before.edge_length(edge) > resolutions[0], after.edge_length(edge) > resolutions[1]]
    };
    let mut breaches = Vec::new();
    let mut explained = Vec::new();
    for &edge in before.edges().iter().filter(|edge| edge[0].max(edge[1]) >= terminal_count) {
        match has_length(edge) {
            [true, false] => {
                breaches.push(Breach::Collapsed { edge });
                explained.extend(edge);
            }
            [false, true] => breaches.push(Breach::Opened { edge }),
            _ => {}
        }
    }
    explained.sort_unstable();
    for Violation { node, between, degrees } in after.violations(ANGLE_TOLERANCE_DEGREES) {
        if node < terminal_count && explained.binary_search(&node).is_err() {
            breaches.push(Breach::Angle { terminal: node, between, degrees });
        }
    }
    if D == 2 {
        let mirrored = before.topology().junctions.iter().filter(|junction| {
            let stays_open = |other: usize| has_length([junction.node, other]) == [true; 2];
            handedness(before, junction) * handedness(after, junction) < 0.0
                && junction.neighbours().into_iter().all(stays_open)
        });
        breaches.extend(mirrored.map(|junction| Breach::Mirrored { node: junction.node }));
    }
    breaches
}

fn handedness<const D: usize>(tree: &Tree<D>, junction: &Junction) -> f64 {
    let [a, b, c] = junction.neighbours().map(|node| tree.nodes()[node]);
    cross(between(a, b), between(a, c)).signum()
}
