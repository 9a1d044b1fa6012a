//! What differs between a tree and its successor, and numbering the successor to match.
//!
//! Steiner points are matched greedily, in one pass from the leaves and one back. The rule is this project's own.

use std::collections::HashSet;

#[cfg(feature = "io")]
use rstar::{RTree, primitives::GeomWithData};

use super::Adapted;
use crate::draft::Draft;
use crate::network::geometry::distance;
use crate::network::{Junction, survivors};
use crate::{Error, Result, Tree};

/// The junctions and links that changed. A junction is the same one if two of its three neighbours are.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Changes {
    /// For each node of the old tree, its number in the new one, unless it was removed.
    pub successors: Vec<Option<usize>>,
    /// Steiner points that stayed and moved, as nodes of the new tree.
    pub moved: Vec<usize>,
    /// New Steiner points, as nodes of the new tree.
    pub added: Vec<usize>,
    /// Steiner points that are gone, as nodes of the old tree.
    pub removed: Vec<usize>,
    /// Edges of the new tree that the old one lacks.
    pub links_added: Vec<[usize; 2]>,
    /// Edges of the old tree that the new one lacks.
    pub links_removed: Vec<[usize; 2]>,
    /// New terminals, as nodes of the new tree.
    pub terminals_added: Vec<usize>,
    /// Terminals that are gone, as nodes of the old tree.
    pub terminals_removed: Vec<usize>,
}

impl Changes {
    /// Compares two trees whose terminals correspond by number.
    pub fn between<const D: usize>(old: &Tree<D>, new: &Tree<D>) -> Result<Self> {
        Error::check_count("terminals", old.terminals().len(), new.terminals().len())?;
        Self::across(old, &[], new)
    }

    /// Compares a tree with one that lacks its `removed` terminals, and may have new ones after the rest.
    pub fn across<const D: usize>(old: &Tree<D>, removed: &[usize], new: &Tree<D>) -> Result<Self> {
        Ok(Self::given(successors(old, removed, new)?, [old, new], new.resolution()))
    }

    /// As [`Changes::across`], where a junction is also the same one if it is in the same place. A shift of up to
    /// `tolerance` is none.
    #[cfg(feature = "io")]
    pub(crate) fn within(
        old: &Tree<3>,
        removed: &[usize],
        new: &Tree<3>,
        tolerance: f64,
    ) -> Result<Self> {
        let mut successors = successors(old, removed, new)?;
        let mut is_taken = vec![false; new.nodes().len()];
        successors.iter().flatten().for_each(|&node| is_taken[node] = true);
        let spare = (new.terminals().len()..is_taken.len()).filter(|&node| !is_taken[node]);
        let in_plan = |[x, y, _]: [f64; 3]| [x, y];
        let entry = |node: usize| GeomWithData::new(in_plan(new.nodes()[node]), node);
        let spare = RTree::bulk_load(spare.map(entry).collect());
        for (node, heir) in successors.iter_mut().enumerate().skip(old.terminals().len()) {
            let at = old.nodes()[node];
            let is_same = |&it: &usize| !is_taken[it] && distance(at, new.nodes()[it]) <= tolerance;
            *heir = heir.or_else(|| {
                let near = spare.locate_within_distance(in_plan(at), tolerance * tolerance);
                near.map(|it| it.data).filter(is_same).min()
            });
            heir.iter().for_each(|&it| is_taken[it] = true);
        }
        Ok(Self::given(successors, [old, new], tolerance.max(new.resolution())))
    }

    fn given<const D: usize>(
        successors: Vec<Option<usize>>,
        [old, new]: [&Tree<D>; 2],
        resolution: f64,
    ) -> Self {
        let mut predecessors = vec![None; new.nodes().len()];
        for (node, next) in successors.iter().enumerate() {
            if let Some(next) = *next {
                predecessors[next] = Some(node);
            }
        }
        let unmatched = |tree: &Tree<D>, map: &[Option<usize>], other: &Tree<D>| {
            let edges = edge_set(other);
            let has_match = |&[a, b]: &[usize; 2]| {
                map[a].zip(map[b]).is_some_and(|(a, b)| edges.contains(&[a.min(b), a.max(b)]))
            };
            let nodes = (0..map.len()).filter(|&node| map[node].is_none());
            let nodes = nodes.partition(|&node| node < tree.terminals().len());
            (nodes, tree.edges().iter().copied().filter(|edge| !has_match(edge)).collect())
        };
        let ((terminals_removed, removed), links_removed) = unmatched(old, &successors, new);
        let ((terminals_added, added), links_added) = unmatched(new, &predecessors, old);
        let has_moved = |&node: &usize| {
            predecessors[node]
                .is_some_and(|was| distance(old.nodes()[was], new.nodes()[node]) > resolution)
        };
        let moved = (new.terminals().len()..new.nodes().len()).filter(has_moved).collect();
        Self {
            successors,
            moved,
            added,
            removed,
            links_added,
            links_removed,
            terminals_added,
            terminals_removed,
        }
    }

    /// Whether no terminal came or went.
    pub fn keeps_terminals(&self) -> bool {
        self.terminals_added.is_empty() && self.terminals_removed.is_empty()
    }

    /// Whether every link is still there.
    pub fn keeps_topology(&self) -> bool {
        self.links_added.is_empty() && self.links_removed.is_empty()
    }
}

impl<const D: usize> Adapted<D> {
    /// What differs from `before`, the tree that was adapted.
    pub fn changes_from(&self, before: &Tree<D>) -> Result<Changes> {
        Changes::between(before, &self.tree)
    }
}

fn edge_set<const D: usize>(tree: &Tree<D>) -> HashSet<[usize; 2]> {
    tree.edges().iter().map(|&[a, b]| [a.min(b), a.max(b)]).collect()
}

/// For each node of `old`, the node of `new` that is the same one, if any.
fn successors<const D: usize>(
    old: &Tree<D>,
    removed: &[usize],
    new: &Tree<D>,
) -> Result<Vec<Option<usize>>> {
    let terminal_count = new.terminals().len();
    let mut successors = survivors(old.terminals().len(), removed, terminal_count)?;
    if removed.is_empty() && old.topology() == new.topology() {
        return Ok((0..old.nodes().len()).map(Some).collect());
    }
    successors.resize(old.nodes().len(), None);
    let links = Draft::from_tree(new);
    let mut taken = vec![false; new.nodes().len()];
    let junctions = &old.topology().junctions;
    for junction @ Junction { node, .. } in junctions.iter().chain(junctions.iter().rev()) {
        let [a, b, c] = junction.neighbours().map(|neighbour| successors[neighbour]);
        let joining = |(first, second): (usize, usize)| {
            links.neighbours(first).find(|&middle| {
                middle >= terminal_count
                    && !taken[middle]
                    && !new.topology().is_tap(middle)
                    && links.three_neighbours(middle).contains(&second)
            })
        };
        if successors[*node].is_none()
            && let Some(same) =
                [a.zip(b), a.zip(c), b.zip(c)].into_iter().flatten().find_map(joining)
        {
            (successors[*node], taken[same]) = (Some(same), true);
        }
    }
    // A tap is the same one if its link has the same far end, and has turned by little.
    let ends = old.edges().iter().flat_map(|&[a, b]| [[a, b], [b, a]]);
    for [tap, far] in ends.filter(|ends| old.topology().is_steiner_tap(ends[0])) {
        let is_same = |&next: &usize| {
            let shift = distance(old.nodes()[tap], new.nodes()[next]);
            new.topology().is_steiner_tap(next)
                && !taken[next]
                && shift <= old.edge_length([tap, far])
        };
        let heir = successors[far].filter(|_| successors[tap].is_none());
        if let Some(same) = heir.and_then(|heir| links.neighbours(heir).find(is_same)) {
            (successors[tap], taken[same]) = (Some(same), true);
        }
    }
    Ok(successors)
}

/// `new`, numbered as much like `old` as can be. Junctions that moved only by rounding keep their old coordinates.
pub(super) fn numbered_like<const D: usize>(
    old: &Tree<D>,
    removed: &[usize],
    new: &Tree<D>,
) -> Result<Tree<D>> {
    let (terminal_count, count) = (new.terminals().len(), new.nodes().len());
    let successors = successors(old, removed, new)?;
    // A Steiner point keeps its place among the Steiner points.
    let mut heirs = successors[old.terminals().len()..].to_vec();
    heirs.resize(count - terminal_count, None);
    let mut numbers: Vec<Option<usize>> =
        (0..count).map(|node| (node < terminal_count).then_some(node)).collect();
    let places = || (terminal_count..).zip(&heirs);
    for (place, heir) in places() {
        if let Some(heir) = *heir {
            numbers[heir] = Some(place);
        }
    }
    let mut free = places().filter(|(_, heir)| heir.is_none()).map(|(place, _)| place);
    let numbers: Vec<usize> =
        numbers.into_iter().filter_map(|number| number.or_else(|| free.next())).collect();

    let mut nodes = new.nodes().to_vec();
    numbers.iter().zip(new.nodes()).for_each(|(&number, &point)| nodes[number] = point);
    let rounding = new.resolution() / 16.0;
    for (&point, next) in old.nodes().iter().zip(&successors).skip(old.terminals().len()) {
        if let Some(next) = next.filter(|&next| distance(point, new.nodes()[next]) <= rounding) {
            nodes[numbers[next]] = point;
        }
    }
    let mut unplaced = edge_set(new);
    let surviving = old.edges().iter().filter_map(|&[a, b]| Some([successors[a]?, successors[b]?]));
    let edges = surviving
        .chain(new.edges().iter().copied())
        .filter(|&[a, b]| unplaced.remove(&[a.min(b), a.max(b)]));
    let edges = edges.map(|edge| edge.map(|node| numbers[node])).collect();
    let steiner = nodes.split_off(terminal_count);
    Tree::new(nodes, steiner, edges)
}

/// `new`, renumbered. The Steiner points that it shares with `old` come first, in their old order.
pub(super) fn ordered_like<const D: usize>(old: &Tree<D>, new: &Tree<D>) -> Result<Tree<D>> {
    let mut numbers: Vec<Option<usize>> = vec![None; new.nodes().len()];
    let mut nodes = Vec::with_capacity(numbers.len());
    for node in successors(old, &[], new)?.into_iter().flatten().chain(0..new.nodes().len()) {
        numbers[node].get_or_insert_with(|| {
            nodes.push(new.nodes()[node]);
            nodes.len() - 1
        });
    }
    let edges =
        new.edges().iter().map(|edge| edge.map(|node| numbers[node].unwrap_or(node))).collect();
    let steiner = nodes.split_off(new.terminals().len());
    Tree::new(nodes, steiner, edges)
}
