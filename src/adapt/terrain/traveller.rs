//! A full component on its way through a move.

use crate::adapt::among::{End, Ending};
use crate::ground::RoutedTree;
use crate::ground::terrain::Structure;
use crate::network::geometry::Vec2;
use crate::solve::control::Budget;
use crate::solve::terrain::continuum::{
    Field, Finish, Link, Model, Piece, Role, Sketch, perfect, settle,
};
use crate::{Point, parallel};

// These were set by judgement.
/// A bend is overtaken when a step leaves under this share of its segment.
const OVERTAKEN: f64 = 0.25;
/// Routes get their bends anew once a segment has changed by this share of itself.
const MOST_STRAIN: f64 = 0.5;

#[derive(Clone)]
pub(super) struct Traveller {
    pub piece: Piece,
    structure: Structure,
    /// The points of the structure when it was made.
    start: Vec<Vec2>,
    /// Whether bends have been dropped since the routes were last optimised.
    has_lost_bends: bool,
}

impl Traveller {
    /// The components of a tree in which a terminal moves.
    pub fn all(tree: &RoutedTree, moved: &[Point<2>], field: &Field) -> Vec<Self> {
        parallel::consume(
            Sketch::of(tree).pieces().into_iter().filter(|it| moves(it, moved)),
            |piece| Self::new(piece, field),
        )
    }

    pub fn new(piece: Piece, field: &Field) -> Self {
        let structure = piece.sketch.structure(field);
        Self { piece, start: structure.points.clone(), structure, has_lost_bends: false }
    }

    /// The tree with these components where they are now, and all terminals at these places.
    pub fn gathered(all: &[Self], tree: &RoutedTree, terminals: &[Point<2>]) -> Sketch {
        let mut whole = Sketch::of(tree);
        all.iter().for_each(|it| whole.take(&it.piece));
        whole.nodes.iter_mut().zip(terminals).for_each(|(node, &at)| node.at = at.into());
        whole
    }

    /// Takes one first-order step to these terminals. It returns the ends that it met, with their fractions of the step.
    pub fn predict(&mut self, terminals: &[Point<2>], field: &Field) -> Vec<End> {
        let (before, mut ends) = (self.piece.sketch.clone(), Vec::new());
        let mut shifts = vec![Vec2::zeros(); self.structure.points.len()];
        before.terminals().for_each(|(node, it)| {
            shifts[node] = Vec2::from(terminals[it as usize]) - before.nodes[node].at
        });
        let model = Model::new(&self.structure, field);
        let (shifts, unstable) = (model.response(shifts), model.unstable);
        ends.extend(
            unstable.map(|point| self.end(Ending::Singular, 0.0, point, self.link_of(point))),
        );
        for (point, shift) in shifts.into_iter().enumerate().filter(|it| it.1 != Vec2::zeros()) {
            let from = self.structure.points[point];
            let to = match before.nodes.get(point).map(|it| it.role) {
                Some(Role::Terminal(terminal)) => terminals[terminal as usize].into(),
                Some(Role::Tap) => field.slid_tap(from, from + shift),
                _ => from + shift,
            };
            self.structure.points[point] = to;
            if (to - from - shift).norm() > 1e-3 * shift.norm() + field.tolerance {
                ends.push(self.end(
                    Ending::TapReachesVertex,
                    (to - from).norm() / shift.norm(),
                    point,
                    self.link_of(point),
                ));
            }
        }
        self.piece.sketch.place(&self.structure.points, field);
        let mut has_lost_bends = false;
        for (number, link) in before.links.iter().enumerate() {
            let (old, new) =
                (before.path(link), self.piece.sketch.path(&self.piece.sketch.links[number]));
            let [was, now] = [&old, &new]
                .map(|path| (path[path.len() - 1] - path[0]).dot(&(old[old.len() - 1] - old[0])));
            let inner = link.ends.into_iter().find(|&end| before.nodes[end].role == Role::Junction);
            ends.extend(
                inner
                    .filter(|_| now <= 0.0 && was > 0.0)
                    .map(|it| self.end(Ending::Collapses, was / (was - now), it, number)),
            );
            let bends = not_overtaken(&old, &new);
            has_lost_bends |= bends.len() < link.bends.len();
            self.piece.sketch.links[number].bends = bends;
        }
        if has_lost_bends {
            *self = Self { has_lost_bends, ..Self::new(self.piece.clone(), field) };
        }
        ends
    }

    /// Goes to the optimum for these terminals: by the first-order step and Newton's method, or where those fail, by all
    /// the means of the search.
    pub fn follow(&mut self, terminals: &[Point<2>], field: &Field) {
        let before = self.piece.clone();
        self.predict(terminals, field);
        if self.piece.sketch.cost(field).is_infinite() {
            self.piece = before;
            return self.refit(terminals, field);
        }
        let has_settled =
            !self.has_lost_bends && settle(&mut self.structure, &self.piece.sketch, field);
        self.piece.sketch.place(&self.structure.points, field);
        let is_strained = |&[a, b]: &[usize; 2]| {
            let [old, new] =
                [&self.start, &self.structure.points].map(|points| points[b] - points[a]);
            (new - old).norm() > MOST_STRAIN * old.norm()
        };
        if !has_settled || self.structure.segments.iter().any(is_strained) {
            self.refit(terminals, field);
        }
    }

    /// Puts the terminals in their places, and optimises the rest.
    pub fn refit(&mut self, terminals: &[Point<2>], field: &Field) {
        let sketch = &mut self.piece.sketch;
        for (node, terminal) in Vec::from_iter(sketch.terminals()) {
            sketch.drag(node, terminals[terminal as usize].into(), field);
        }
        perfect(sketch, Finish::KEEPING, field, &Budget::default());
        *self = Self::new(self.piece.clone(), field);
    }

    fn end(&self, kind: Ending, fraction: f64, point: usize, link: usize) -> End {
        End {
            kind,
            fraction,
            at: self.structure.points[point].into(),
            edge: self.piece.links[link],
            obstacle: None,
        }
    }

    /// A link that a point of the structure lies on.
    fn link_of(&self, point: usize) -> usize {
        let Sketch { nodes, links } = &self.piece.sketch;
        let mut past = nodes.len();
        let holds = |link: &Link| {
            past += link.bends.len();
            link.ends.contains(&point) || (nodes.len()..past).contains(&point)
        };
        links.iter().position(holds).unwrap_or(0)
    }
}

/// Whether a terminal of a component is not yet in its place.
pub(super) fn moves(Piece { sketch, .. }: &Piece, moved: &[Point<2>]) -> bool {
    sketch
        .terminals()
        .any(|(node, terminal)| sketch.nodes[node].at != Vec2::from(moved[terminal as usize]))
}

/// The bends of a path after a step, less those that it would have to turn back for.
fn not_overtaken(old: &[Vec2], new: &[Vec2]) -> Vec<Vec2> {
    let goes_on = |from: usize, to: usize, along: usize| {
        let way = old[along + 1] - old[along];
        (new[to] - new[from]).dot(&way) >= OVERTAKEN * way.norm_squared()
    };
    let (mut kept, last) = (vec![0], new.len() - 1);
    for bend in 1..last {
        kept.extend(goes_on(kept[kept.len() - 1], bend, bend - 1).then_some(bend));
    }
    while kept.pop_if(|&mut bend| bend > 0 && !goes_on(bend, last, bend)).is_some() {}
    kept[1..].iter().map(|&bend| new[bend]).collect()
}
