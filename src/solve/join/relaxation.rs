//! Warme's linear relaxation of the spanning tree in a hypergraph, in variables that suit simplex.
//!
//! The usual form has a variable for every edge and hyperedge, and starts far from feasible. Here each
//! cluster C of Kruskal's algorithm gets a variable s_C ≥ 0, the slack of its subtour constraint, and
//! the tree edge e that merges A and B into C is eliminated:
//!
//! ```text
//! x_e = 1 − Σ { x_F : e is a bottleneck edge of F } + s_A + s_B − s_C ≥ 0
//! ```
//!
//! So n sparse rows state n subtour constraints of all sizes, all zeros is the minimum spanning tree,
//! and the objective is the gain over it. Other subtour constraints are added as they are violated.

use std::sync::Arc;
use std::time::Duration;

use microlp::{ComparisonOp, OptimizationDirection, Problem, Solution, SolveOutcome, Variable};

use super::separate::{LEAST_VIOLATION, NEGLIGIBLE, violated_sets};
use super::{Hypergraph, Incidence, Vertices};
use crate::network::DisjointSets;
use crate::solve::control::Budget;

/// How long the LP solver runs between looks at the budget.
const TIME_SLICE: Duration = Duration::from_millis(200);
const MOST_ROWS_ADDED_WARM: usize = 100;

/// Σ coefficient·column ≤ limit.
#[derive(Debug, Clone, PartialEq)]
pub(super) struct Row {
    terms: Vec<(usize, f64)>,
    limit: f64,
}

impl Row {
    fn slack(&self, values: &[f64]) -> f64 {
        self.limit
            - self
                .terms
                .iter()
                .map(|&(column, coefficient)| coefficient * values[column])
                .sum::<f64>()
    }
}

/// What stays the same throughout the search. Columns are the hyperedges, then the clusters.
pub(super) struct Model<'a> {
    graph: &'a Hypergraph,
    /// In units of `unit`, so that the solver's tolerances mean the same at any scale.
    objective: Vec<f64>,
    unit: f64,
    /// The slack of each is the value of a tree edge.
    edge_rows: Vec<Row>,
    hyperedges_at: Incidence,
    edges_at: Incidence,
}

/// Why a relaxation has no solution.
pub(super) enum Halt {
    Infeasible,
    /// The budget is spent, or the LP solver failed. Nothing follows from it.
    Unsolved,
}

/// A solved relaxation.
#[derive(Clone)]
pub(super) struct Relaxation {
    solution: Solution,
    variables: Arc<[Variable]>,
    cuts: Vec<Arc<Row>>,
    fixed: Vec<(usize, f64)>,
    pub values: Vec<f64>,
    /// No choice that obeys the fixings gains more.
    pub gain: f64,
}

impl<'a> Model<'a> {
    pub fn new(graph: &'a Hypergraph) -> Self {
        let (bottlenecks, mut objective) = graph.gains();
        let mut edge_rows = vec![Row { terms: Vec::new(), limit: 1.0 }; graph.tree.len()];
        for (column, edges) in bottlenecks.iter().enumerate() {
            edges.iter().for_each(|&edge| edge_rows[edge as usize].terms.push((column, 1.0)));
        }
        let mut clusters = DisjointSets::new(graph.vertex_count());
        let mut formed_by: Vec<Option<usize>> = vec![None; graph.vertex_count()];
        for (index, edge) in graph.tree.iter().enumerate() {
            let [a, b] = edge.ends.map(|end| clusters.find(end as usize));
            for part in [formed_by[a], formed_by[b]].into_iter().flatten() {
                edge_rows[part].terms.push((objective.len(), 1.0));
                edge_rows[index].terms.push((objective.len(), -1.0));
                objective.push(graph.tree[part].length - edge.length);
            }
            clusters.join(a, b);
            formed_by[a.min(b)] = Some(index);
        }
        let unit =
            1e-3 * graph.tree.iter().map(|edge| edge.length).sum::<f64>() / graph.tree.len() as f64;
        objective.iter_mut().for_each(|gain| *gain /= unit);
        let count = graph.vertex_count();
        let hyperedges_at = Incidence::of_lists(
            count,
            graph.hyperedges.iter().map(|hyperedge| &hyperedge.vertices),
        );
        let edges_at = Incidence::from_pairs(
            count,
            (0..).zip(&graph.tree).map(|(index, edge)| (edge.ends[0], index)),
        );
        Self { graph, objective, unit, edge_rows, hyperedges_at, edges_at }
    }

    /// The subtour constraints that the solution violates.
    pub fn separate(&self, relaxation: &Relaxation) -> Vec<Row> {
        let values = &relaxation.values;
        let hyperedges =
            self.graph.hyperedges.iter().zip(values).map(|(h, &value)| (h.vertices.clone(), value));
        let edges = (self.graph.tree.iter().zip(&self.edge_rows))
            .map(|(edge, row)| (Vertices::from_slice(&edge.ends), row.slack(values)));
        let support: Vec<(Vertices, f64)> =
            hyperedges.chain(edges).filter(|&(_, value)| value > NEGLIGIBLE).collect();
        let rows = violated_sets(self.graph.vertex_count(), &support)
            .into_iter()
            .map(|set| self.subtour_row(&set));
        rows.filter(|row| row.slack(values) < -LEAST_VIOLATION).collect()
    }

    fn subtour_row(&self, set: &[u32]) -> Row {
        let mut coefficients = vec![0.0; self.objective.len()];
        let mut touched = vec![false; self.graph.hyperedges.len()];
        let mut limit = set.len() as f64 - 1.0;
        for &vertex in set {
            for &hyperedge in self.hyperedges_at.of(vertex) {
                coefficients[hyperedge as usize] +=
                    f64::from(std::mem::replace(&mut touched[hyperedge as usize], true));
            }
            for &edge in self.edges_at.of(vertex) {
                if set.binary_search(&self.graph.tree[edge as usize].ends[1]).is_ok() {
                    limit -= 1.0;
                    self.edge_rows[edge as usize]
                        .terms
                        .iter()
                        .for_each(|&(column, c)| coefficients[column] -= c);
                }
            }
        }
        Row {
            terms: coefficients.into_iter().enumerate().filter(|&(_, c)| c != 0.0).collect(),
            limit,
        }
    }

    pub fn solve(
        &self,
        cuts: Vec<Arc<Row>>,
        fixed: Vec<(usize, f64)>,
        budget: &Budget,
    ) -> Result<Relaxation, Halt> {
        let mut bounds = vec![(0.0, 1.0); self.graph.hyperedges.len()];
        bounds.resize(self.objective.len(), (0.0, f64::INFINITY));
        fixed.iter().for_each(|&(column, value)| bounds[column] = (value, value));
        let mut problem = Problem::new(OptimizationDirection::Maximize);
        problem.set_time_limit(TIME_SLICE);
        let variables: Arc<[Variable]> = self
            .objective
            .iter()
            .zip(bounds)
            .map(|(&gain, bounds)| problem.add_var(gain, bounds))
            .collect();
        for row in self.edge_rows.iter().chain(cuts.iter().map(|cut| &**cut)) {
            problem.add_constraint(expression(row, &variables), ComparisonOp::Le, row.limit);
        }
        let solution = finish(problem.solve(), &fixed, budget)?;
        Ok(self.read(solution, variables, cuts, fixed))
    }

    /// The solver takes rows one at a time and refactors for each, so many are better met by a fresh
    /// start, which also sheds the cuts that have gone slack.
    pub fn tighten(
        &self,
        mut relaxation: Relaxation,
        rows: Vec<Row>,
        budget: &Budget,
    ) -> Result<Relaxation, Halt> {
        if rows.len() > MOST_ROWS_ADDED_WARM {
            relaxation.cuts.retain(|cut| cut.slack(&relaxation.values) < 0.1);
            relaxation.cuts.extend(rows.into_iter().map(Arc::new));
            return self.solve(relaxation.cuts, relaxation.fixed, budget);
        }
        for row in rows.into_iter().take_while(|_| !budget.is_spent()) {
            if row.slack(&relaxation.values) < -LEAST_VIOLATION {
                let terms = expression(&row, &relaxation.variables);
                let outcome =
                    relaxation.solution.add_constraint(terms, ComparisonOp::Le, row.limit);
                relaxation.cuts.push(Arc::new(row));
                relaxation = self.resume(
                    outcome,
                    relaxation.variables,
                    relaxation.cuts,
                    relaxation.fixed,
                    budget,
                )?;
            }
        }
        Ok(relaxation)
    }

    pub fn fix(
        &self,
        mut relaxation: Relaxation,
        column: usize,
        value: f64,
        budget: &Budget,
    ) -> Result<Relaxation, Halt> {
        let outcome = relaxation.solution.fix_var(relaxation.variables[column], value);
        relaxation.fixed.push((column, value));
        self.resume(outcome, relaxation.variables, relaxation.cuts, relaxation.fixed, budget)
    }

    /// Finishes a warm start. One that fails numerically is tried again from cold.
    fn resume(
        &self,
        outcome: Result<SolveOutcome, microlp::Error>,
        variables: Arc<[Variable]>,
        cuts: Vec<Arc<Row>>,
        fixed: Vec<(usize, f64)>,
        budget: &Budget,
    ) -> Result<Relaxation, Halt> {
        match finish(outcome, &fixed, budget) {
            Err(Halt::Unsolved) if !budget.is_spent() => self.solve(cuts, fixed, budget),
            solved => Ok(self.read(solved?, variables, cuts, fixed)),
        }
    }

    fn read(
        &self,
        solution: Solution,
        variables: Arc<[Variable]>,
        cuts: Vec<Arc<Row>>,
        fixed: Vec<(usize, f64)>,
    ) -> Relaxation {
        let values = variables.iter().map(|&variable| solution.var_value(variable)).collect();
        Relaxation {
            gain: solution.objective() * self.unit,
            solution,
            variables,
            cuts,
            fixed,
            values,
        }
    }
}

fn expression(row: &Row, variables: &[Variable]) -> Vec<(Variable, f64)> {
    row.terms.iter().map(|&(column, coefficient)| (variables[column], coefficient)).collect()
}

fn finish(
    mut outcome: Result<SolveOutcome, microlp::Error>,
    fixed: &[(usize, f64)],
    budget: &Budget,
) -> Result<Solution, Halt> {
    loop {
        outcome = match outcome {
            Ok(done) if done.is_optimal() => {
                return done.into_solution().map_err(|_| Halt::Unsolved);
            }
            Ok(paused) if !budget.is_spent() => paused.resume(),
            // With nothing forced in, the spanning tree is feasible, so that verdict would be a failure.
            Err(microlp::Error::Infeasible) if fixed.iter().any(|&(_, value)| value > 0.0) => {
                return Err(Halt::Infeasible);
            }
            _ => return Err(Halt::Unsolved),
        }
    }
}
