//! A *sketch* is an editable piece of a tree: straight segments between terminals, corners, crossings and
//! junctions.

use std::collections::HashMap;

use smallvec::SmallVec;

use crate::ground::{Map, Place, price_of};
use crate::network::geometry::Vec2;
use crate::solve::concatenation::Vertices;

#[derive(Debug, Clone)]
pub(super) struct Node {
    pub at: Vec2,
    pub place: Place,
    /// Its neighbours. A node that has been taken out has none.
    pub next: SmallVec<[usize; 4]>,
    /// A digest of its place and its neighbours', from when no change round it was found to gain.
    pub settled: u64,
}

impl Node {
    pub fn is_terminal(&self) -> bool {
        matches!(self.place, Place::Terminal(_))
    }

    pub fn is_junction(&self) -> bool {
        self.next.len() > 2 && !self.is_terminal()
    }
}

#[derive(Debug, Clone, Default)]
pub(super) struct Sketch {
    pub nodes: Vec<Node>,
}

impl Sketch {
    /// Adds a node, perhaps joined to another.
    pub fn extend_from(&mut self, from: Option<usize>, (at, place): (Vec2, Place)) -> usize {
        let node = self.nodes.len();
        self.nodes.push(Node { at, place, next: SmallVec::new(), settled: 0 });
        from.into_iter().for_each(|from| self.link(from, node));
        node
    }

    pub fn link(&mut self, a: usize, b: usize) {
        self.nodes[a].next.push(b);
        self.nodes[b].next.push(a);
    }

    pub fn unlink(&mut self, a: usize, b: usize) {
        self.nodes[a].next.retain(|&mut other| other != b);
        self.nodes[b].next.retain(|&mut other| other != a);
    }

    /// Leads the segment from `a` to `b` through further nodes.
    pub fn divert(&mut self, [a, b]: [usize; 2], through: impl IntoIterator<Item = (Vec2, Place)>) {
        self.unlink(a, b);
        let last = through.into_iter().fold(a, |from, stop| self.extend_from(Some(from), stop));
        self.link(last, b);
    }

    /// Hands the segments to some neighbours over to a new node in the same place.
    pub fn branch_off(&mut self, node: usize, ends: impl IntoIterator<Item = usize>) -> usize {
        let twin = self.extend_from(Some(node), (self.nodes[node].at, Place::Free));
        for other in ends {
            self.unlink(node, other);
            self.link(twin, other);
        }
        twin
    }

    /// Takes out a leaf, and the nodes that led only to it.
    pub fn prune(&mut self, mut leaf: usize) {
        self.nodes[leaf].place = Place::Free;
        while let (&[next], false) = (&self.nodes[leaf].next[..], self.nodes[leaf].is_terminal()) {
            self.unlink(leaf, next);
            leaf = next;
        }
    }

    /// Hands all segments of `gone` to `kept`.
    pub fn merge(&mut self, kept: usize, gone: usize) {
        for other in self.nodes[gone].next.clone() {
            self.unlink(gone, other);
            if other != kept {
                self.link(kept, other);
            }
        }
    }

    /// Adds another sketch, which shares one terminal with this one. If that is the network, it takes this one's tap.
    pub fn absorb(&mut self, other: &Self, map: &Map) {
        let offset = self.nodes.len();
        let shifted = |node: &Node| Node {
            next: node.next.iter().map(|next| next + offset).collect(),
            ..node.clone()
        };
        self.nodes.extend(other.nodes.iter().map(shifted));
        for (gone, _) in (offset..).zip(&other.nodes).filter(|(_, node)| node.is_terminal()) {
            let place = self.nodes[gone].place;
            if let Some(kept) = (0..offset).find(|&node| self.nodes[node].place == place) {
                if self.nodes[gone].at != self.nodes[kept].at {
                    self.drag(gone, self.nodes[kept].at, map);
                }
                self.merge(kept, gone);
            }
        }
        self.compact();
    }

    /// Drops the nodes that were taken out, and numbers the rest so that each follows its parent.
    pub fn compact(&mut self) {
        let is_root = |node: &Node| node.is_terminal() && !node.next.is_empty();
        let Some(root) = self.nodes.iter().position(is_root) else { return };
        let mut ordered = Self { nodes: Vec::with_capacity(self.nodes.len()) };
        let mut open = vec![(root, root, None)];
        while let Some((old, old_parent, parent)) = open.pop() {
            let node = &self.nodes[old];
            let new = ordered.extend_from(parent, (node.at, node.place));
            ordered.nodes[new].settled = node.settled;
            let children = node.next.iter().filter(|&&next| next != old_parent);
            open.extend(children.map(|&next| (next, old, Some(new))));
        }
        *self = ordered;
    }

    pub fn segments(&self) -> Vec<[usize; 2]> {
        let nodes = self.nodes.iter().enumerate();
        let all = nodes.flat_map(|(a, node)| node.next.iter().map(move |&b| [a, b]));
        all.filter(|[a, b]| a < b).collect()
    }

    pub fn offset(&self, from: usize, to: usize) -> Vec2 {
        self.nodes[to].at - self.nodes[from].at
    }

    /// The offsets from a node to its neighbours.
    pub fn spokes(&self, node: usize) -> impl Iterator<Item = Vec2> {
        self.nodes[node].next.iter().map(move |&other| self.offset(node, other))
    }

    pub fn length(&self) -> f64 {
        self.segments().into_iter().map(|[a, b]| self.offset(a, b).norm()).sum()
    }

    /// The cost of its segments and its junctions. That of a tap is not in it.
    pub fn cost(&self, map: &Map) -> f64 {
        let cost = |[a, b]: [usize; 2]| match self.wall_under([a, b], map) {
            Some(wall) => map.along(wall).0 * self.offset(a, b).norm(),
            None => map.cost(self.nodes[a].at, self.nodes[b].at),
        };
        let junctions = self.nodes.iter().filter(|node| node.is_junction()).count();
        self.segments().into_iter().map(cost).sum::<f64>() + price_of(junctions, map.junction_cost)
    }

    /// The wall that a segment follows from end to end. Such a segment needs no tracing.
    pub fn wall_under(&self, [a, b]: [usize; 2], map: &Map) -> Option<u32> {
        map.wall_between(self.nodes[a].place, self.nodes[b].place)
    }

    /// Whether a node is a bend that follows the only two walls at its corner, and cutting it would cost more.
    pub fn is_taut(&self, node: usize, map: &Map) -> bool {
        let (&[a, b], Place::Corner(corner)) = (&self.nodes[node].next[..], self.nodes[node].place)
        else {
            return false;
        };
        let walls = self.wall_under([a, node], map).zip(self.wall_under([node, b], map));
        walls.is_some_and(|(first, second)| {
            let [arriving, leaving] =
                [self.offset(a, node), self.offset(node, b)].map(|it| it.normalize());
            let is_inside_left =
                (arriving.perp(&leaving) > 0.0) == (map.walls[first as usize].ends[1] == corner);
            let inside = map.sides_of(first)[usize::from(!is_inside_left)].0;
            let along = map.along(first).0;
            map.walls_at[corner as usize].len() == 2
                && along == map.along(second).0
                && inside * (arriving + leaving).norm() > 2.0 * along
        })
    }

    /// The nodes of each piece that is left when the sketch is cut at these nodes. A cut belongs to all pieces at it.
    pub fn pieces(&self, is_cut: impl Fn(&Node) -> bool) -> Vec<Vec<usize>> {
        let (mut pieces, mut is_taken) = (Vec::new(), vec![false; self.nodes.len()]);
        for (cut, node) in self.nodes.iter().enumerate().filter(|(_, node)| is_cut(node)) {
            is_taken[cut] = true;
            for &first in &node.next {
                let mut members = vec![cut];
                let mut open = Vec::from_iter((!is_taken[first]).then_some((first, cut)));
                while let Some((member, from)) = open.pop() {
                    members.push(member);
                    if !is_cut(&self.nodes[member]) {
                        is_taken[member] = true;
                        let onward = self.nodes[member].next.iter().filter(|&&next| next != from);
                        open.extend(onward.map(|&next| (next, member)));
                    }
                }
                pieces.extend((members.len() > 1).then_some(members));
            }
        }
        pieces
    }

    /// A copy of some nodes, in the given order, with the segments between them.
    pub fn part(&self, members: &[usize]) -> Self {
        let numbers: HashMap<usize, usize> = members.iter().copied().zip(0..).collect();
        let copy = |&member: &usize| {
            let next = self.nodes[member].next.iter().filter_map(|next| numbers.get(next).copied());
            Node { next: next.collect(), ..self.nodes[member].clone() }
        };
        Self { nodes: members.iter().map(copy).collect() }
    }

    /// Its terminals, in ascending order.
    pub fn terminals(&self) -> Vertices {
        let number = |node: &Node| {
            if let Place::Terminal(terminal) = node.place { Some(terminal) } else { None }
        };
        let mut terminals: Vertices = self.nodes.iter().filter_map(number).collect();
        terminals.sort_unstable();
        terminals
    }
}
