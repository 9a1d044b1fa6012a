//! A *wiring* is a tree in the making, whose nodes may have any number of links.

use smallvec::SmallVec;

use super::{Point, Tree};
use crate::Result;

/// The inner points of each link.
type Routes = Vec<Vec<Point<2>>>;

#[derive(Debug, Clone)]
pub(crate) struct Wire {
    pub ends: [usize; 2],
    pub route: Vec<Point<2>>,
}

#[derive(Debug, Clone)]
pub(crate) struct Wiring<const D: usize> {
    /// The terminals come first.
    pub nodes: Vec<Point<D>>,
    pub terminal_count: usize,
    pub wires: Vec<Wire>,
    /// The nodes that lie on the existing network, in any order.
    pub taps: Vec<usize>,
}

impl<const D: usize> Wiring<D> {
    pub fn new(terminals: &[Point<D>]) -> Self {
        let (wires, taps) = Default::default();
        Self { nodes: terminals.to_vec(), terminal_count: terminals.len(), wires, taps }
    }

    pub fn add_node(&mut self, at: Point<D>) -> usize {
        self.nodes.push(at);
        self.nodes.len() - 1
    }

    pub fn add_tap(&mut self, at: Point<D>) -> usize {
        self.taps.push(self.nodes.len());
        self.add_node(at)
    }

    pub fn link(&mut self, ends: [usize; 2]) {
        self.wires.push(Wire { ends, route: Vec::new() });
    }

    /// The tree, with its taps last. What leads to no terminal is left out, a node with two links becomes a point of a
    /// route, and a junction of more than three links becomes several in one place.
    pub fn finish(mut self) -> Result<(Tree<D>, Routes)> {
        let mut is_tap = vec![false; self.nodes.len()];
        self.taps.iter().for_each(|&tap| is_tap[tap] = true);
        let mut graph =
            Graph { wires_at: vec![SmallVec::new(); self.nodes.len()], wires: Vec::new() };
        std::mem::take(&mut self.wires).into_iter().for_each(|wire| graph.add(wire));
        let count = self.terminal_count;
        let is_inner = |node: usize| node >= count && is_tap.get(node) != Some(&true);
        for mut node in count..self.nodes.len() {
            while let (&[only], true) = (&graph.wires_at[node][..], is_inner(node)) {
                node = graph.detach(only, node);
            }
        }
        let mut node = count;
        while node < self.nodes.len() {
            if is_inner(node) && graph.wires_at[node].len() > 3 {
                graph.split(node, self.add_node(self.nodes[node]));
            }
            node += 1;
        }
        let is_bend = |node: usize| is_inner(node) && graph.wires_at[node].len() == 2;
        let is_key = |&node: &usize| !is_bend(node) && !graph.wires_at[node].is_empty();
        let (junctions, taps): (Vec<usize>, Vec<usize>) =
            (count..self.nodes.len()).filter(is_key).partition(|&node| is_inner(node));
        let keys: Vec<usize> = (0..count).chain(junctions).chain(taps).collect();
        let mut numbers = vec![0; self.nodes.len()];
        keys.iter().enumerate().for_each(|(number, &node)| numbers[node] = number);
        let (mut edges, mut routes) = (Vec::new(), Vec::new());
        for (&start, &first) in
            keys.iter().flat_map(|it| graph.wires_at[*it].iter().map(move |wire| (it, wire)))
        {
            let (mut wire, mut route) = (first, Vec::new());
            let mut node = graph.follow(wire, start, &mut route);
            while is_bend(node) {
                route.push([self.nodes[node][0], self.nodes[node][1]]);
                wire = graph.wires_at[node][usize::from(graph.wires_at[node][0] == wire)];
                node = graph.follow(wire, node, &mut route);
            }
            if numbers[start] < numbers[node] {
                edges.push([numbers[start], numbers[node]]);
                routes.push(route);
            }
        }
        let taps = (0..keys.len()).filter(|&it| is_tap.get(keys[it]) == Some(&true)).collect();
        let mut terminals: Vec<Point<D>> = keys.iter().map(|&node| self.nodes[node]).collect();
        let steiner = terminals.split_off(count);
        Ok((Tree::tapped(terminals, steiner, edges, taps)?, routes))
    }
}

struct Graph {
    wires: Vec<Wire>,
    wires_at: Vec<SmallVec<[usize; 3]>>,
}

impl Graph {
    fn add(&mut self, wire: Wire) {
        wire.ends.iter().for_each(|&end| self.wires_at[end].push(self.wires.len()));
        self.wires.push(wire);
    }

    /// Appends a wire's route, as it runs from one end, and returns the other end.
    fn follow(&self, wire: usize, from: usize, points: &mut Vec<Point<2>>) -> usize {
        let Wire { ends, route } = &self.wires[wire];
        if ends[0] == from {
            points.extend(route)
        } else {
            points.extend(route.iter().rev())
        }
        ends[usize::from(ends[0] == from)]
    }

    /// Takes a wire off both its ends, and returns the far one.
    fn detach(&mut self, wire: usize, from: usize) -> usize {
        let ends = self.wires[wire].ends;
        ends.iter().for_each(|&end| self.wires_at[end].retain(|other| *other != wire));
        ends[usize::from(ends[0] == from)]
    }

    /// Hands all wires of a node but two over to a new `twin` in the same place.
    fn split(&mut self, node: usize, twin: usize) {
        let handed = self.wires_at[node].clone().into_iter().skip(2);
        self.wires_at.push(SmallVec::new());
        self.add(Wire { ends: [node, twin], route: Vec::new() });
        for wire in handed {
            let mut route = Vec::new();
            self.follow(wire, node, &mut route);
            let ends = [twin, self.detach(wire, node)];
            self.add(Wire { ends, route });
        }
    }
}
