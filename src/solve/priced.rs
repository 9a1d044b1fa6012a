//! A junction cost in space and on a surface. The method is this project's own, and proves nothing.
//!
//! The candidates are the components of the shortest tree, and *stars*: one junction of three or four terminals that
//! lie together in that tree or in the spanning tree. They are concatenated with the price in their lengths.

use std::collections::BTreeSet;

use super::concatenation::{
    Edge, Effort, Hyperedge, Hypergraph, Vertices, concatenate, spanning_tree,
};
use super::control::Budget;
use super::plane::sweep;
use crate::draft::{Draft, Geometry, spanning_draft};
use crate::network::geometry::{Matrix, Vector};
use crate::network::{Junction, Wiring, retain_flagged};
use crate::{Point, Tree};

// These were set by judgement, as a guard against a stall and a margin above rounding.
const MOST_STEPS: usize = 60;
const BALANCED: f64 = 1e-10;
/// A terminal with more links than this has repeats.
const MOST_AT_TERMINAL: usize = 12;

enum Form<'a> {
    Component(&'a [Junction]),
    Star(Point<3>),
}

/// A cheap tree on the terminals of `shortest`, where each junction costs `price`.
pub(crate) fn cheapest(
    shortest: &Tree<3>,
    price: f64,
    geometry: &dyn Geometry<3>,
    budget: &Budget,
) -> Wiring<3> {
    let (terminals, nodes) = (shortest.terminals(), shortest.nodes());
    let length = |a: usize, b: usize| geometry.toward(nodes[a], nodes[b]).norm();
    let (spanning, plain) = (spanning_draft(terminals), Draft::from_tree(shortest));
    let mut groups = neighbourhoods(&plain);
    groups.extend(neighbourhoods(&spanning));
    // Straight through space, the order of two nearly equal geodesics can be the wrong one.
    let near =
        groups.iter().flat_map(|it| it.iter().flat_map(|&a| it.iter().map(move |&b| [a, b])));
    let pairs =
        spanning.edges().map(|ends| ends.map(|end| end as u32)).chain(near.filter(|[a, b]| a < b));
    let edges = pairs.map(|ends @ [a, b]| Edge { ends, length: length(a as usize, b as usize) });
    let mut graph = Hypergraph {
        tree: spanning_tree(terminals.len(), edges.collect()),
        hyperedges: Vec::new(),
    };
    let mut forms = Vec::new();
    for junctions in shortest.topology().components().filter(|_| price.is_finite()) {
        let links =
            || junctions.iter().flat_map(|it| it.neighbours().map(|other| (it.node, other)));
        let leaves = links().map(|it| it.1).filter(|&node| node < terminals.len());
        let own: f64 =
            links().filter(|(node, other)| other < node).map(|(a, b)| length(a, b)).sum();
        let (vertices, cost) =
            (leaves.map(|it| it as u32).collect(), own + price * junctions.len() as f64);
        graph.hyperedges.push(Hyperedge { vertices, length: cost });
        forms.push(Form::Component(junctions));
    }
    for vertices in groups.into_iter().filter(|_| price.is_finite() && !budget.is_spent()) {
        let ends: Vec<Point<3>> = vertices.iter().map(|&it| terminals[it as usize]).collect();
        if let Some(centre) = geometric_median(&ends, geometry) {
            let own: f64 = ends.iter().map(|&end| geometry.toward(centre, end).norm()).sum();
            graph.hyperedges.push(Hyperedge { vertices, length: own + price });
            forms.push(Form::Star(centre));
        }
    }
    let gainful: Vec<bool> = graph.gains().1.iter().map(|&gain| gain > 0.0).collect();
    retain_flagged(&mut graph.hyperedges, &gainful);
    retain_flagged(&mut forms, &gainful);
    let mut chosen = vec![false; forms.len()];
    concatenate(&graph, &mut chosen, &sweep(terminals), Effort::QUICK, budget);
    let mut wiring = Wiring { nodes: nodes.to_vec(), ..Wiring::new(terminals) };
    graph.complete(&mut chosen).iter().for_each(|it| wiring.link(it.ends.map(|end| end as usize)));
    for ((form, hyperedge), _) in forms.iter().zip(&graph.hyperedges).zip(chosen).filter(|it| it.1)
    {
        match *form {
            Form::Component(junctions) => {
                let links =
                    junctions.iter().flat_map(|it| it.neighbours().map(|other| [other, it.node]));
                links.filter(|[other, node]| other < node).for_each(|ends| wiring.link(ends));
            }
            Form::Star(centre) => {
                let centre = wiring.add_node(centre);
                hyperedge.vertices.iter().for_each(|&end| wiring.link([end as usize, centre]));
            }
        }
    }
    wiring
}

/// The sets of three or four terminals that lie round a node or round an edge.
fn neighbourhoods(tree: &Draft<3>) -> BTreeSet<Vertices> {
    let nearest_beyond = |mut from: usize, mut node: usize| {
        while !tree.is_terminal(node) {
            let onward = tree.neighbours(node).filter(|&next| next != from);
            let rank = |next: usize| (!tree.is_terminal(next), tree.distance(node, next).to_bits());
            (from, node) = (node, onward.min_by_key(|&next| rank(next)).unwrap_or(from));
        }
        node as u32
    };
    // Each way to take two terminals at a node, which are not beyond its neighbour `apart`.
    let pairs = |node: usize, apart: usize| -> Vec<[u32; 2]> {
        let mut ends =
            tree.neighbours(node).filter(|&it| it != apart).map(|it| nearest_beyond(node, it));
        match tree.is_terminal(node) {
            true => ends.take(MOST_AT_TERMINAL).map(|end| [node as u32, end]).collect(),
            false => Vec::from_iter(ends.next().zip(ends.next()).map(Into::into)),
        }
    };
    let mut sets = BTreeSet::new();
    for [a, b] in tree.edges().flat_map(|[a, b]| [[a, b], [b, a]]) {
        for own in pairs(a, b) {
            let beyond = pairs(b, a).into_iter().map(|theirs| [own, theirs].concat());
            for mut set in beyond.chain([vec![own[0], own[1], nearest_beyond(a, b)]]) {
                set.sort_unstable();
                sets.insert(Vertices::from_vec(set));
            }
        }
    }
    sets
}

/// The point at which the pulls of links to these ends balance, unless that is one of the ends. It takes Newton's step
/// where that gains, and else Weiszfeld's.
pub(crate) fn geometric_median(ends: &[Point<3>], geometry: &dyn Geometry<3>) -> Option<Point<3>> {
    let arms = |at: Point<3>| ends.iter().map(move |&end| geometry.toward(at, end));
    let pull = |at: Point<3>| arms(at).filter_map(|arm| arm.try_normalize(0.0)).sum::<Vector<3>>();
    if ends.iter().any(|&end| pull(end).norm() <= 1.0) {
        return None;
    }
    let total = |at: Point<3>| arms(at).map(|arm| arm.norm()).sum::<f64>();
    let mut at = geometry.travel(ends[0], arms(ends[0]).sum::<Vector<3>>() / ends.len() as f64);
    for _ in 0..MOST_STEPS {
        let force = pull(at);
        if force.norm() <= BALANCED {
            return Some(at);
        }
        let spring = |arm: Vector<3>| {
            (Matrix::identity() - arm * arm.transpose() / arm.norm_squared()) / arm.norm()
        };
        let by_newton =
            geometry.travel(at, arms(at).map(spring).sum::<Matrix<3>>().try_inverse()? * force);
        let by_weiszfeld = force / arms(at).map(|arm| arm.norm().recip()).sum::<f64>();
        let gains = total(by_newton) <= total(at) * (1.0 + 1e-13);
        at = if gains { by_newton } else { geometry.travel(at, by_weiszfeld) };
    }
    (pull(at).norm() <= 1e3 * BALANCED).then_some(at)
}
