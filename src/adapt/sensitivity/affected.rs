//! The part of a tree that follows one terminal, and what a move of that terminal breaks in it.

use smallvec::SmallVec;

use super::margin::LARGEST_COMPONENT;
use crate::adapt::Breach;
use crate::draft::{Draft, Relaxer};
use crate::network::geometry::{Vector, between, cross};
use crate::network::{ANGLE_TOLERANCE_DEGREES, Component, Junction, hang};
use crate::truth::melzak::Construction;

/// The full components at one terminal, which are all that moves with it, and the edges next to them.
pub(super) struct AffectedPart<'a, const D: usize> {
    draft: &'a Draft<D>,
    terminal: usize,
    /// The full components at the terminal, each hanging from it.
    components: Vec<Component<D>>,
    trial: Component<D>,
    construction: Construction<D>,
    relaxer: Relaxer<D>,
}

impl<'a, const D: usize> AffectedPart<'a, D> {
    /// Returns `None` if a component is too large to search.
    pub fn new(draft: &'a Draft<D>, terminal: usize) -> Option<Self> {
        let mut components = Vec::new();
        for top in draft.neighbours(terminal).filter(|&node| !draft.is_terminal(node)) {
            draft.component_terminals(terminal, top, LARGEST_COMPONENT + 2)?;
            let (mut junctions, mut component) = (Vec::new(), Component::default());
            let neighbours = |node: usize| draft.three_neighbours(node);
            let is_junction = |node: usize| !draft.is_terminal(node);
            hang([top, terminal], is_junction, neighbours, &mut Vec::new(), &mut junctions);
            component.load(&draft.points, draft.first_steiner, &junctions);
            components.push(component);
        }
        let (trial, construction, relaxer) = Default::default();
        Some(Self { draft, terminal, components, trial, construction, relaxer })
    }

    /// What is broken at the exact optimum after the terminal has moved by `shift`, if anything.
    pub fn breach(&mut self, shift: Vector<D>) -> Option<Breach> {
        let (draft, terminal) = (self.draft, self.terminal);
        let mut rays: SmallVec<[(usize, Vector<D>); 3]> = SmallVec::new();
        for other in draft.neighbours(terminal).filter(|&node| draft.is_terminal(node)) {
            let edge = between(draft.points[terminal], draft.points[other]) - shift;
            rays.push((other, edge));
            if let Some(breach) = angle_with_fixed_edges(draft, other, (terminal, -edge)) {
                return Some(breach);
            }
        }
        for index in 0..self.components.len() {
            if let Some(breach) = self.reoptimise(index, shift) {
                return Some(breach);
            }
            let top = self.trial.points.len() - 1;
            rays.push((self.trial.tree_nodes[top], self.trial.edge([0, top])));
        }
        (0..rays.len())
            .flat_map(|a| (0..a).map(move |b| (a, b)))
            .find_map(|(a, b)| closed_angle(terminal, rays[b], rays[a]))
    }

    /// Optimises one component for the shift, leaves the optimum in `trial`, and returns what is broken in it.
    fn reoptimise(&mut self, index: usize, shift: Vector<D>) -> Option<Breach> {
        let (start, trial) = (&self.components[index], &mut self.trial);
        trial.copy_from(start);
        trial.points[1..].iter_mut().for_each(|point| *point -= shift);
        let exists = if D == 2 {
            let keeps_side = |it: &Junction, trial: &Component<D>| {
                handedness(start, it.neighbours()) == handedness(trial, it.neighbours())
            };
            self.construction.place(trial) && start.junctions.iter().all(|it| keeps_side(it, trial))
        } else {
            self.relaxer.relax(trial);
            trial.edges().all(|edge| trial.edge(edge) != Vector::<D>::zeros())
        };
        if !exists {
            // The search takes its answer from just past the break, where the shortest edge is the collapsed one.
            let square = |edge: [usize; 2]| trial.edge(edge).norm_squared();
            let edge = trial.edges().min_by(|&a, &b| square(a).total_cmp(&square(b)))?;
            let [a, b] = edge.map(|node| trial.tree_nodes[node]);
            return Some(Breach::Collapsed { edge: [a.min(b), a.max(b)] });
        }
        let mut outer = trial.edges().filter(|edge| edge[0] < trial.terminal_count());
        outer.find_map(|edge| {
            let [leaf, steiner] = edge.map(|node| trial.tree_nodes[node]);
            angle_with_fixed_edges(self.draft, leaf, (steiner, trial.edge(edge)))
        })
    }
}

fn handedness<const D: usize>(component: &Component<D>, [a, b, c]: [usize; 3]) -> bool {
    cross(component.edge([a, b]), component.edge([a, c])) > 0.0
}

/// A closed angle at `terminal`, where one edge has changed. `turned` is that edge's far end and new vector.
fn angle_with_fixed_edges<const D: usize>(
    draft: &Draft<D>,
    terminal: usize,
    turned: (usize, Vector<D>),
) -> Option<Breach> {
    (draft.neighbours(terminal).filter(|&other| other != turned.0))
        .map(|other| (other, between(draft.points[terminal], draft.points[other])))
        .filter(|(_, edge)| edge.norm() > draft.resolution)
        .find_map(|fixed| closed_angle(terminal, turned, fixed))
}

fn closed_angle<const D: usize>(
    terminal: usize,
    a: (usize, Vector<D>),
    b: (usize, Vector<D>),
) -> Option<Breach> {
    let cosine = a.1.dot(&b.1) / (a.1.norm_squared() * b.1.norm_squared()).sqrt();
    let closed = cosine > -0.5 + 0.1 * ANGLE_TOLERANCE_DEGREES.to_radians();
    closed.then_some(Breach::Angle { terminal, between: [a.0, b.0], degrees: 120.0 })
}
