//! Full components as linear forms, and the Steiner conditions on a set of them.

use std::collections::BTreeMap;

use super::form::{Complex, Condition, Form, Shifts, complex, modulus, unit};
use crate::Point;
use crate::network::geometry::{SQRT_3, between};
use crate::solve::concatenation::{Hyperedge, Vertices};
use crate::solve::plane::branch::{FORK, Shape};

/// A turn of 60° to the left.
const TURN: Complex = Complex::new(0.5, SQRT_3 / 2.0);

/// A full component, which may be a single edge.
#[derive(Debug, Clone)]
pub(super) struct Full {
    pub shape: Shape,
    /// Its Simpson line, from one equilateral point to the other. The modulus is its length wherever its conditions
    /// hold, and less elsewhere.
    pub span: Form,
    /// For each edge, a form whose part along the span is that edge's length.
    edges: Vec<Form>,
}

/// What is the same for all ways of writing one component.
#[derive(PartialEq, Eq, Hash)]
pub(super) struct Identity {
    /// For each edge, the sites on the side that lacks the first site.
    sides: Vec<Vertices>,
    /// For each site, a code for the sixths of a turn between its edge and that of the first site.
    directions: Vec<(u32, i8)>,
}

/// A subtree whose open edge runs along the positive real axis.
struct Subtree {
    eq_point: Form,
    /// The part of this along the open edge is the distance from the equilateral point to the top.
    diameter: Form,
    edges: Vec<Form>,
}

impl Full {
    pub fn new(shape: Shape, points: &[Point<2>]) -> Self {
        let (origin, mut tops) = (points[shape[0] as usize], Vec::<Subtree>::new());
        for &token in &shape {
            let top = if token == FORK {
                let children = tops.split_off(tops.len() - 2);
                Subtree::fork(&children[0], &children[1])
            } else {
                let position = complex(between(origin, points[token as usize]));
                let eq_point = Form::of_site(token, position);
                Subtree { eq_point, diameter: Form::default(), edges: Vec::new() }
            };
            tops.push(top);
        }
        let (a, b, one) = (&tops[0], &tops[1], Complex::ONE);
        let span = b.eq_point.plus(-one, &a.eq_point);
        let last = span.plus(-one, &a.diameter).plus(one, &b.diameter);
        let others = a.edges.iter().cloned().chain(b.edges.iter().map(|edge| edge.times(-one)));
        Self { edges: others.chain([last]).collect(), span, shape }
    }

    pub fn length(&self) -> f64 {
        modulus(self.span.value)
    }

    pub fn size(&self) -> usize {
        self.span.terms.len()
    }

    pub fn sites(&self) -> impl Iterator<Item = u32> {
        self.span.terms.iter().map(|it| it.0)
    }

    pub fn hyperedge(&self) -> Hyperedge {
        Hyperedge { vertices: self.sites().collect(), length: self.length() }
    }

    /// The gradient of its length.
    pub fn gradient(&self) -> Shifts {
        let heading = unit(self.span.value);
        self.span.terms.iter().map(|&(site, term)| (site, term.conj() * heading)).collect()
    }

    /// The shift of a site at which the length would be zero. The length is the distance from there.
    pub fn focus(&self, site: u32) -> Complex {
        -self.span.value / self.span.coefficient(site)
    }

    /// A form that points along its edge at a site, away from the site.
    pub fn leaving(&self, site: u32) -> Form {
        self.span.times(-self.span.coefficient(site).conj())
    }

    /// That no edge has shrunk through zero.
    pub fn conditions(&self) -> impl Iterator<Item = Condition> {
        let edges = self.edges.iter().filter(|_| self.size() > 2);
        edges.map(|edge| Condition::new(self.span.clone(), edge.clone()))
    }

    pub fn identity(&self) -> Identity {
        let (first, reference) = self.span.terms[0];
        let (mut tops, mut sides) = (Vec::<Vertices>::new(), Vec::new());
        for &token in &self.shape {
            let below: Vertices = match token {
                FORK => tops.drain(tops.len() - 2..).flatten().collect(),
                site => Vertices::from_slice(&[site]),
            };
            let is_across = |site: &u32| below.contains(site) != below.contains(&first);
            sides.push(self.sites().filter(is_across).collect::<Vertices>());
            tops.push(below);
        }
        sides.sort_unstable();
        sides.dedup();
        let sixths = |turn: Complex| (2.0 * turn.re).round() as i8 * 4 + turn.im.round() as i8;
        let directions = self.span.terms.iter().map(|it| (it.0, sixths(it.1 / reference)));
        Identity { sides, directions: directions.collect() }
    }
}

impl Subtree {
    fn fork(a: &Self, b: &Self) -> Self {
        let base = b.eq_point.plus(-Complex::ONE, &a.eq_point);
        let mut edges = Vec::new();
        for (child, side, turn) in [(a, 1.0, TURN), (b, -1.0, TURN.conj())] {
            let to_fork = base.times(Complex::new(side, -1.0 / SQRT_3));
            edges.extend(child.edges.iter().map(|edge| edge.times(turn.conj())));
            edges.push(to_fork.plus(-turn.conj(), &child.diameter));
        }
        let diameter = base.times(Complex::new(0.0, -2.0 / SQRT_3));
        Self { eq_point: a.eq_point.plus(TURN, &base), diameter, edges }
    }
}

/// That two edges, which leave a site along these forms, are 120° apart on both sides.
pub(super) fn wide_angle(a: &Form, b: &Form) -> [Condition; 2] {
    [0.5, -0.5].map(|side| Condition::new(a.clone(), b.times(Complex::new(-SQRT_3 / 2.0, side))))
}

/// The numbers of the components at each site.
pub(super) fn by_site<'a>(fulls: impl Iterator<Item = &'a Full>) -> BTreeMap<u32, Vec<usize>> {
    let mut meetings: BTreeMap<u32, Vec<usize>> = BTreeMap::new();
    for (index, full) in fulls.enumerate() {
        full.sites().for_each(|site| meetings.entry(site).or_default().push(index));
    }
    meetings
}

/// The Steiner conditions in which the first `count` of these components take part.
pub(super) fn conditions(fulls: &[&Full], count: usize) -> Vec<Condition> {
    let mut all: Vec<Condition> = fulls[..count].iter().flat_map(|it| it.conditions()).collect();
    for (site, meeting) in by_site(fulls.iter().copied()) {
        for (place, &a) in meeting.iter().enumerate().filter(|it| *it.1 < count) {
            for &b in &meeting[place + 1..] {
                all.extend(wide_angle(&fulls[a].leaving(site), &fulls[b].leaving(site)));
            }
        }
    }
    all
}
