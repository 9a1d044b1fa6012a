//! A *sketch* is a part of a tree over terrain, in a form that can be edited.

use smallvec::SmallVec;

use super::Field;
use crate::ground::RoutedTree;
use crate::network::DisjointSets;
use crate::network::geometry::Vec2;
use crate::{Point, Result};

/// A terminal that has moved is linked anew to one of about this many bends. It was set by judgement.
const MOST_TRIED: usize = 24;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Role {
    Terminal(u32),
    Junction,
    Tap,
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Node {
    pub at: Vec2,
    pub role: Role,
}

#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Link {
    pub ends: [usize; 2],
    pub bends: Vec<Vec2>,
}

/// A node may have any number of links.
#[derive(Debug, Clone, Default, PartialEq)]
pub(crate) struct Sketch {
    pub nodes: Vec<Node>,
    pub links: Vec<Link>,
}

/// A full component of a tree, with the numbers that its nodes and links have there.
#[derive(Debug, Clone, Default)]
pub(crate) struct Piece {
    pub sketch: Sketch,
    pub nodes: Vec<usize>,
    pub links: Vec<usize>,
}

impl Link {
    /// The same link as it runs from one of its ends.
    pub fn from(&self, end: usize) -> Self {
        let [first, second] = self.ends;
        if end == first {
            self.clone()
        } else {
            Self { ends: [second, first], bends: self.bends.iter().rev().copied().collect() }
        }
    }
}

impl Sketch {
    /// A whole tree, with its nodes and links in their order.
    pub fn of(routed: &RoutedTree) -> Self {
        let tree = routed.tree();
        let role = |node: usize| match node < tree.terminals().len() {
            true => Role::Terminal(node as u32),
            false if tree.topology().is_tap(node) => Role::Tap,
            false => Role::Junction,
        };
        let node = |(node, &at): (usize, &Point<2>)| Node { at: at.into(), role: role(node) };
        let link = |(&ends, route): (&[usize; 2], &Vec<Point<2>>)| Link {
            ends,
            bends: route.iter().map(|&it| it.into()).collect(),
        };
        Self {
            nodes: tree.nodes().iter().enumerate().map(node).collect(),
            links: tree.edges().iter().zip(routed.routes()).map(link).collect(),
        }
    }

    /// The tree that it was made [of](Self::of), at its own positions.
    pub fn to_tree(&self, old: &RoutedTree) -> Result<RoutedTree> {
        let tree = old.tree().with_nodes(self.nodes.iter().map(|it| it.at.into()).collect())?;
        RoutedTree::new(
            tree,
            self.links
                .iter()
                .map(|link| link.bends.iter().map(|&it| it.into()).collect())
                .collect(),
        )
    }

    /// Cuts it at its terminals.
    pub fn pieces(&self) -> Vec<Piece> {
        let mut groups = DisjointSets::new(self.links.len());
        for (node, links) in self.nodes.iter().zip(self.links_at()) {
            let shared = links.iter().filter(|_| !matches!(node.role, Role::Terminal(_)));
            shared.for_each(|&link| _ = groups.join(links[0], link));
        }
        let mut pieces = vec![Piece::default(); self.links.len()];
        for (number, Link { ends, bends }) in self.links.iter().enumerate() {
            let Piece { sketch, nodes, links } = &mut pieces[groups.find(number)];
            let ends = ends.map(|end| {
                nodes.iter().position(|&it| it == end).unwrap_or_else(|| {
                    nodes.push(end);
                    sketch.add_node(self.nodes[end].at, self.nodes[end].role)
                })
            });
            sketch.links.push(Link { ends, bends: bends.clone() });
            links.push(number);
        }
        pieces.retain(|piece| !piece.links.is_empty());
        pieces
    }

    /// Takes the positions of one of its [pieces](Self::pieces).
    pub fn take(&mut self, Piece { sketch, nodes, links }: &Piece) {
        nodes.iter().zip(&sketch.nodes).for_each(|(&number, node)| self.nodes[number].at = node.at);
        links
            .iter()
            .zip(&sketch.links)
            .for_each(|(&number, link)| self.links[number].bends.clone_from(&link.bends));
    }

    pub fn add_node(&mut self, at: Vec2, role: Role) -> usize {
        self.nodes.push(Node { at, role });
        self.nodes.len() - 1
    }

    pub fn links_at(&self) -> Vec<SmallVec<[usize; 3]>> {
        let mut all = vec![SmallVec::new(); self.nodes.len()];
        for (number, link) in self.links.iter().enumerate() {
            link.ends.iter().for_each(|&end| all[end].push(number));
        }
        all
    }

    /// Each node that is a terminal, with the number of that.
    pub fn terminals(&self) -> impl Iterator<Item = (usize, u32)> {
        self.nodes.iter().enumerate().filter_map(|(node, it)| {
            if let Role::Terminal(own) = it.role { Some((node, own)) } else { None }
        })
    }

    pub fn path(&self, link: &Link) -> Vec<Vec2> {
        [&[self.nodes[link.ends[0]].at], &link.bends[..], &[self.nodes[link.ends[1]].at]].concat()
    }

    /// The point that a link leads to first, from one of its ends.
    pub fn next_point(&self, link: usize, from: usize) -> Vec2 {
        let Link { ends, bends } = &self.links[link];
        let (bend, far) =
            if ends[0] == from { (bends.first(), ends[1]) } else { (bends.last(), ends[0]) };
        bend.copied().unwrap_or(self.nodes[far].at)
    }

    /// What its links, its junctions and its taps cost.
    pub fn cost(&self, field: &Field) -> f64 {
        let (links_at, price) = (self.links_at(), field.ground.junction_cost);
        let is_twin = |node: usize| {
            let mut ends = links_at[node].iter().flat_map(|&link| self.links[link].ends);
            ends.any(|other| {
                other != node
                    && self.are_twins([other, node], field)
                    && (other < node || self.nodes[other].role != Role::Junction)
            })
        };
        let price = |(node, &Node { at, role }): (usize, &Node)| match (role, &field.existing) {
            (Role::Junction, _) if !is_twin(node) => price,
            (Role::Tap, Some(existing)) => existing.price_at(at),
            _ => 0.0,
        };
        let links: f64 = self.links.iter().map(|link| field.path_cost(&self.path(link))).sum();
        links + self.nodes.iter().enumerate().map(price).sum::<f64>()
    }

    /// Whether two nodes lie in one place, and one is a junction.
    pub fn are_twins(&self, ends: [usize; 2], field: &Field) -> bool {
        let [a, b] = ends.map(|end| self.nodes[end]);
        (a.at - b.at).norm() <= field.tolerance
            && (a.role == Role::Junction || b.role == Role::Junction)
    }

    /// Moves a node, and leads each of its links from there to the bend that serves best.
    pub fn drag(&mut self, node: usize, to: Vec2, field: &Field) {
        let (reach, spot) = (2.0 * (to - self.nodes[node].at).norm(), field.spot(to));
        for number in self.links_at()[node].clone() {
            let path = self.path(&self.links[number].from(node));
            let near =
                path[1..].iter().take_while(|&point| (point - path[0]).norm() <= reach).count();
            let (last, mut passed, mut best) =
                ((near + 1).min(path.len() - 1), 0.0, (f64::INFINITY, 1));
            for index in 1..=last {
                if (last - index).is_multiple_of(last.div_ceil(MOST_TRIED)) {
                    let cost = field.estimate(&spot, &field.spot(path[index])) - passed;
                    best = if cost < best.0 { (cost, index) } else { best };
                }
                passed += path.get(index + 1).map_or(0.0, |&next| field.cost(path[index], next));
            }
            let Link { ends, bends } = &mut self.links[number];
            let dropped = best.1 - 1;
            bends.drain(if ends[0] == node {
                0..dropped
            } else {
                bends.len() - dropped..bends.len()
            });
        }
        self.nodes[node].at = to;
    }

    /// Merges each junction into a node that it lies on, and leaves out those with fewer than three links.
    pub fn tidy(&mut self, field: &Field) {
        while let Some(number) = self.links.iter().position(|it| self.are_twins(it.ends, field)) {
            let [a, b] = self.links.remove(number).ends;
            let (kept, gone) = if self.nodes[b].role == Role::Junction { (a, b) } else { (b, a) };
            self.links
                .iter_mut()
                .flat_map(|link| &mut link.ends)
                .filter(|end| **end == gone)
                .for_each(|end| *end = kept);
        }
        let is_idle =
            |node: &Node, links: usize| node.role == Role::Junction && (1..3).contains(&links);
        while let Some((node, links)) = self
            .links_at()
            .into_iter()
            .enumerate()
            .find(|(node, links)| is_idle(&self.nodes[*node], links.len()))
        {
            let gone: Vec<Link> =
                links.iter().rev().map(|&link| self.links.remove(link).from(node)).collect();
            if let [first, second] = &gone[..] {
                let bends =
                    first.bends.iter().rev().chain([&self.nodes[node].at]).chain(&second.bends);
                self.links.push(Link {
                    ends: [first.ends[1], second.ends[1]],
                    bends: bends.copied().collect(),
                });
            }
        }
        let (mut used, mut numbers) = (Vec::new(), Vec::new());
        for (&node, links) in self.nodes.iter().zip(self.links_at()) {
            numbers.push(used.len());
            used.extend((!links.is_empty()).then_some(node));
        }
        self.links.iter_mut().for_each(|link| link.ends = link.ends.map(|end| numbers[end]));
        self.nodes = used;
    }

    /// It and another sketch, as one, which meet at the terminals that they share.
    pub fn joined(&self, other: &Self) -> Self {
        let mut whole = self.clone();
        let mut number = |node: &Node| {
            let shared = self
                .nodes
                .iter()
                .position(|it| it.role == node.role && matches!(it.role, Role::Terminal(_)));
            shared.unwrap_or_else(|| whole.add_node(node.at, node.role))
        };
        let numbers: Vec<usize> = other.nodes.iter().map(&mut number).collect();
        whole.links.extend(
            other
                .links
                .iter()
                .map(|link| Link { ends: link.ends.map(|end| numbers[end]), ..link.clone() }),
        );
        whole
    }
}
