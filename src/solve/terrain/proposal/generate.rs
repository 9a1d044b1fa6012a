//! From branches to full components. Every tree has a junction at which no branch holds more than half of its vertices, so
//! branches of two vertices give all components of up to five, and those of three up to seven.

use std::collections::{BTreeMap, BTreeSet, HashMap};
use std::sync::{Mutex, PoisonError};

use super::Lattice;
use super::branch::{Branch, LEEWAY, Seed, Visit, cherry, draw, draw_way};
use super::dijkstra::Search;
use super::mesh::Mesh;
use super::voronoi::Voronoi;
use crate::solve::concatenation::{Hyperedge, Hypergraph, Vertices, undominated};
use crate::solve::control::Budget;
use crate::solve::terrain::continuum::{Field, Role, Sketch};
use crate::sorting::Sort;
use crate::{Error, Point, Result, parallel};

// These were set by judgement, and trade time for cost.
/// A way between two vertices is proposed if it costs at most this many times their bottleneck distance.
const NEAR_TIE: f32 = 1.05;
/// At most this many branches of one size are grown for each vertex, since sites in rows have endless ties.
const MOST_BRANCHES: usize = 8;
/// Components meet at a node from at most so many branches, those that gain the most.
const MOST_AT_NODE: usize = 24;
/// Where the grid is small, a component is proposed though smaller ones beat it by this share of one connection, and so is
/// another topology on the same vertices that is as near. The lattice is about that unfair on steep ground.
const DOUBT: f32 = 0.03;
const LEAST_JOB: usize = 512;

/// A full component as the grid has it, and its cost there.
pub(in crate::solve::terrain) struct Proposal {
    pub sketch: Sketch,
    pub cost: f64,
}

struct Generator<'a> {
    mesh: &'a Mesh<'a>,
    voronoi: Voronoi,
    /// The share of a connection by which the lattice may be wrong, as far as that is heeded.
    doubt: f32,
    branches: Vec<Branch>,
    /// The visits of all branches, by node.
    visits: Vec<Visit>,
}

/// Components for some terminals, none of which lies on the existing network. Those with two vertices span them all.
/// Branches of two vertices and of three are grown if the Voronoi regions have at most so many nodes.
pub(in crate::solve::terrain) fn propose(
    terminals: &[Point<2>],
    (field, lattice): (&Field, &Lattice),
    most_areas: [usize; 2],
    budget: &Budget,
) -> Result<Vec<Proposal>> {
    budget.report("costing the grid".to_owned());
    lattice.prepare(terminals, field, || budget.is_spent());
    let mesh = Mesh::new(field, lattice, terminals)?;
    budget.report("joining the sites on the grid".to_owned());
    let cut_off = |vertex: u32| Error::CutOff {
        terminal: vertex as usize,
        obstacle: "solid ground".to_owned(),
    };
    let voronoi = Voronoi::new(&mesh).map_err(cut_off)?;
    let affordable = 1 + most_areas.iter().filter(|&&most| voronoi.area <= most).count();
    let doubt = if affordable == 3 { DOUBT } else { 0.0 };
    let has_junctions = field.ground.junction_cost.is_finite() && mesh.vertex_count > 2;
    let largest = if has_junctions { (mesh.vertex_count / 2).min(affordable) } else { 0 };
    let mut generator =
        Generator { mesh: &mesh, voronoi, doubt, branches: Vec::new(), visits: Vec::new() };
    for size in (1..=largest).take_while(|_| !budget.is_spent()) {
        budget.report(format!("growing branches of size {size} on the grid"));
        generator.grow(generator.seeded(size), budget);
    }
    let mut proposals = generator.pairs();
    proposals.extend(generator.components(budget));
    Ok(proposals)
}

impl Generator<'_> {
    fn pairs(&self) -> Vec<Proposal> {
        let is_near_tie = |&(&[a, b], &(cost, _)): &(&[u32; 2], &(f32, [u32; 2]))| {
            cost <= NEAR_TIE * self.voronoi.bottleneck(&[a], &[b])
        };
        let proposal = |(&[first, _], &(cost, bridge)): (&[u32; 2], &(f32, [u32; 2]))| {
            let (mut way, mut sketch) = (self.voronoi.way_over(bridge), Sketch::default());
            if self.mesh.vertex_of(way[0]) != Some(first) {
                way.reverse();
            }
            let start = sketch.add_node(self.mesh.position(way[0]), Role::Terminal(first));
            draw_way(&way, start, self.mesh, &mut sketch);
            Proposal { sketch, cost: cost.into() }
        };
        self.voronoi.bridges.iter().filter(is_near_tie).map(proposal).collect()
    }

    fn branch(&self, visit: Visit) -> &Branch {
        &self.branches[visit.branch as usize]
    }

    /// What a branch costs at a node, above the bottleneck edges that it replaces.
    fn excess(&self, visit: Visit) -> f32 {
        visit.cost - self.branch(visit).replaced
    }

    /// What a junction of these visits costs, if it may be there. One that lies on another is free, and of use only for that.
    fn price(&self, visits: &[Visit]) -> Option<f32> {
        let price = self.mesh.field.ground.junction_cost as f32;
        match visits.iter().filter(|it| it.is_at_origin).count() {
            0 => Some(price),
            1 if price > 0.0 => Some(0.0),
            _ => None,
        }
    }

    /// The bottleneck distance between two branches, if they have no vertex in common and can meet at this node.
    fn apart(&self, pair: [Visit; 2], known: &mut HashMap<[u32; 2], Option<f32>>) -> Option<f32> {
        let distance = (*known.entry(pair.map(|it| it.branch)).or_insert_with(|| {
            let [some, others] = pair.map(|it| &self.branch(it).vertices);
            some.iter()
                .all(|it| !others.contains(it))
                .then(|| self.voronoi.bottleneck(some, others))
        }))?;
        (self.excess(pair[0]).max(self.excess(pair[1])) <= LEEWAY * distance).then_some(distance)
    }

    fn union(&self, visits: &[Visit]) -> Vertices {
        let mut all: Vertices =
            visits.iter().flat_map(|&it| &self.branch(it).vertices).copied().collect();
        all.sort_unstable();
        all
    }

    /// The pairs of vertices that share a junction where three branches meet. They tell one topology from another.
    fn cherries(&self, three: &[Visit; 3]) -> BTreeSet<Vertices> {
        let singles: Vec<Visit> =
            three.iter().copied().filter(|&it| self.branch(it).vertices.len() == 1).collect();
        let inner = three.iter().filter_map(|&it| cherry(it, &self.branches));
        inner.chain((singles.len() > 1).then(|| self.union(&singles))).collect()
    }

    /// Runs a job on the visits of each node, with a state for each range of nodes.
    fn at_each_node<S: Default + Send>(&self, job: impl Fn(&[Visit], &mut S) + Sync) -> Vec<S> {
        let nodes: Vec<&[Visit]> =
            self.visits.chunk_by(|a, b| a.node == b.node).filter(|it| it.len() > 1).collect();
        parallel::in_ranges(nodes.len(), LEAST_JOB, |range| {
            let mut state = S::default();
            nodes[range]
                .iter()
                .for_each(|visits| job(&visits[..visits.len().min(MOST_AT_NODE)], &mut state));
            vec![state]
        })
    }

    /// The branches of this many vertices, with their seeds.
    fn seeded(&self, size: usize) -> Vec<Branch> {
        if size == 1 {
            return (0..self.mesh.vertex_count as u32)
                .map(|it| Branch::new([it].into_iter().collect(), Vec::new(), &self.voronoi))
                .collect();
        }
        let found = self.at_each_node(|visits, (known, seeds): &mut (_, Vec<Seed>)| {
            for (index, &first) in visits.iter().enumerate() {
                let fits = |&&second: &&Visit| {
                    self.branch(first).vertices.len() + self.branch(second).vertices.len() == size
                };
                for parts in visits[..index].iter().filter(fits).map(|&second| [first, second]) {
                    let price = self.apart(parts, known).and_then(|_| self.price(&parts));
                    seeds.extend(
                        price.map(|price| Seed {
                            cost: parts[0].cost + parts[1].cost + price,
                            parts,
                        }),
                    );
                }
            }
        });
        let mut by_vertices = BTreeMap::<Vertices, Vec<Seed>>::new();
        for seed in found.into_iter().flat_map(|it| it.1) {
            let seeds = by_vertices.entry(self.union(&seed.parts)).or_default();
            match seeds.last_mut().filter(|last| last.parts[0].node == seed.parts[0].node) {
                Some(last) if seed.cost < last.cost => *last = seed,
                Some(_) => {}
                None => seeds.push(seed),
            }
        }
        let waste = |(vertices, seeds): &(Vertices, Vec<Seed>)| {
            seeds.iter().map(|it| it.cost).fold(f32::INFINITY, f32::min)
                / self.voronoi.replaced(vertices)
        };
        let mut all = Vec::from_iter(by_vertices);
        all.sort_by_number(|it| waste(it).into());
        all.truncate(MOST_BRANCHES * self.mesh.vertex_count);
        all.into_iter()
            .map(|(vertices, seeds)| Branch::new(vertices, seeds, &self.voronoi))
            .collect()
    }

    fn grow(&mut self, mut branches: Vec<Branch>, budget: &Budget) {
        // A search's memory is as large as the mesh, so each thread passes it on.
        let searches = Mutex::new(Vec::new());
        let idle = || searches.lock().unwrap_or_else(PoisonError::into_inner);
        let grown = parallel::consume(
            branches.iter_mut().zip(self.branches.len() as u32..),
            |(branch, number)| {
                let spare = idle().pop();
                let mut search = spare.unwrap_or_else(|| Search::new(self.mesh));
                let visits = (!budget.is_spent())
                    .then(|| branch.grow(number, (self.mesh, &self.voronoi), &mut search, budget));
                idle().push(search);
                visits.unwrap_or_default()
            },
        );
        self.branches.append(&mut branches);
        let mut visits = [std::mem::take(&mut self.visits), grown.concat()].concat();
        visits.sort_unstable_by(|a, b| {
            a.node.cmp(&b.node).then_with(|| {
                self.excess(*a).total_cmp(&self.excess(*b)).then(a.branch.cmp(&b.branch))
            })
        });
        self.visits = visits;
    }

    /// For each set of vertices the cheapest meeting of three branches, unless smaller components do as well.
    fn components(&self, budget: &Budget) -> Vec<Proposal> {
        type Best = HashMap<[u32; 3], (f32, [Visit; 3])>;
        let found = self.at_each_node(|visits, (known, best): &mut (_, Best)| {
            let mut apart = [[None; MOST_AT_NODE]; MOST_AT_NODE];
            for (first, second) in (0..visits.len())
                .take_while(|_| !budget.is_spent())
                .flat_map(|it| (0..it).map(move |other| (it, other)))
            {
                apart[first][second] = self.apart([visits[first], visits[second]], known);
                let Some(a) = apart[first][second] else { continue };
                for (third, (&b, &c)) in
                    apart[first].iter().zip(&apart[second]).enumerate().take(second)
                {
                    let (Some(b), Some(c)) = (b, c) else {
                        continue;
                    };
                    let three = [first, second, third].map(|it| visits[it]);
                    let Some(price) = self.price(&three) else { continue };
                    if three.iter().map(|&it| self.excess(it)).sum::<f32>() + price
                        <= LEEWAY * (a + b + c - a.max(b).max(c))
                    {
                        let (cost, mut key) = (
                            three.iter().map(|it| it.cost).sum::<f32>() + price,
                            three.map(|it| it.branch),
                        );
                        key.sort_unstable();
                        let known = best.entry(key).or_insert((cost, three));
                        *known = if cost < known.0 { (cost, three) } else { *known };
                    }
                }
            }
        });
        let mut meetings: Vec<(Vertices, f32, [Visit; 3])> = found
            .iter()
            .flat_map(|it| it.1.values())
            .map(|&(cost, three)| (self.union(&three), cost, three))
            .collect();
        let rank = |three: &[Visit; 3]| (three[0].node, three.map(|it| it.branch));
        meetings.sort_in_order(|a, b| {
            a.0.cmp(&b.0).then(a.1.total_cmp(&b.1)).then(rank(&a.2).cmp(&rank(&b.2)))
        });
        let rivals = |alike: &[(Vertices, f32, [Visit; 3])]| {
            let (limit, mut seen) =
                (alike[0].1 * (1.0 + self.doubt / (alike[0].0.len() - 1) as f32), BTreeSet::new());
            Vec::from_iter(
                alike
                    .iter()
                    .filter(|it| it.1 <= limit && seen.insert(self.cherries(&it.2)))
                    .cloned(),
            )
        };
        let meetings: Vec<_> = meetings.chunk_by(|a, b| a.0 == b.0).flat_map(rivals).collect();
        let hyperedge = |(vertices, cost, _): &(Vertices, f32, _)| Hyperedge {
            vertices: vertices.clone(),
            length: (*cost).into(),
        };
        let graph = Hypergraph {
            tree: self.voronoi.tree.clone(),
            hyperedges: meetings.iter().map(hyperedge).collect(),
        };
        let proposal = |((_, cost, three), _): (&(Vertices, f32, [Visit; 3]), bool)| {
            let mut sketch = Sketch::default();
            let junction = sketch.add_node(self.mesh.position(three[0].node), Role::Junction);
            three
                .iter()
                .for_each(|&visit| draw(visit, junction, (self.mesh, &self.branches), &mut sketch));
            Proposal { sketch, cost: (*cost).into() }
        };
        meetings
            .iter()
            .zip(undominated(&graph, self.doubt.into()))
            .filter(|it| it.1)
            .map(proposal)
            .collect()
    }
}
